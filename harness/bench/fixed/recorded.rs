//! The requests that the first release timed for each of its bundled languages. They are never recorded again.

use super::Call;
use crate::case::corpus::fingerprint;
use crate::engine::{Offer, Operation, read_request};
use crate::spec::{LanguageDef, Source};

pub struct Recording {
    name: &'static str,
    /// Of the text of the spec in the first release, so that a user's copy of it is known.
    fingerprint: u64,
    /// What an engine had to read to be given these requests.
    operators: &'static str,
    /// Lines of the engine protocol.
    requests: &'static str,
}

static RECORDINGS: [Recording; 7] = [
    Recording {
        name: "while",
        fingerprint: 0x0bc1_1863_9ee3_90b0,
        operators: "+ - * < = ! &&",
        requests: include_str!("recorded/while.jsonl"),
    },
    Recording {
        name: "arrays",
        fingerprint: 0x2e36_ca1a_15b3_8625,
        operators: "+ - * < = ! && select len store",
        requests: include_str!("recorded/arrays.jsonl"),
    },
    Recording {
        name: "sampling",
        fingerprint: 0xcd42_44d4_c3ac_fe52,
        operators: "+ - * < = ! && head tail",
        requests: include_str!("recorded/sampling.jsonl"),
    },
    Recording {
        name: "division",
        fingerprint: 0x9b5d_7c5c_31c4_b57c,
        operators: "+ - * < = ! && / %",
        requests: include_str!("recorded/division.jsonl"),
    },
    Recording {
        name: "machine",
        fingerprint: 0x6de8_9e43_9654_fa6d,
        operators: "+ - * neg = ! && bvand bvor bvxor bvnot bvshl bvlshr bvashr \
            bvudiv bvurem bvsdiv bvsrem bvult bvule bvslt bvsle extract zero_extend sign_extend quotient",
        requests: include_str!("recorded/machine.jsonl"),
    },
    Recording {
        name: "control",
        fingerprint: 0x4be5_3cca_4e37_b6d4,
        operators: "+ - * < = ! &&",
        requests: include_str!("recorded/control.jsonl"),
    },
    Recording {
        name: "observe",
        fingerprint: 0x3dda_0c6d_37f4_dc62,
        operators: "+ - * < = ! && || head tail",
        requests: include_str!("recorded/observe.jsonl"),
    },
];

impl Recording {
    /// The recording of what the first release asked of this engine for this spec, if there is one.
    pub fn find(language: &LanguageDef, offer: &Offer) -> Option<&'static Recording> {
        let (own, extended) = language.sources.split_first()?;
        let recording = Recording::of(own)?;
        let extends_only_while =
            extended.iter().all(|source| Recording::of(source).is_some_and(|it| it.name == "while"));
        if !own.bundled && !extends_only_while {
            return None;
        }
        if let Some(listed) = &offer.operators
            && !recording.operators.split(' ').all(|operator| listed.iter().any(|name| name == operator))
        {
            return None;
        }
        Some(recording)
    }

    fn of(source: &Source) -> Option<&'static Recording> {
        if source.bundled {
            return RECORDINGS.iter().find(|recording| recording.name == &*source.name);
        }
        let own = fingerprint(&source.text);
        RECORDINGS.iter().find(|recording| recording.fingerprint == own)
    }

    pub fn calls(&self, language: &LanguageDef, operation: Operation) -> Vec<Call> {
        let start = format!(r#"{{"op":"{}","#, operation.name());
        let mut arena = language.arena.clone();
        let mut calls = Vec::new();
        for line in self.requests.lines().filter(|line| line.starts_with(&start)) {
            if let Ok(stored) = read_request(&mut arena, line) {
                calls.extend(stored.with(&mut arena, |arena, request| Call::new(arena, request)));
            }
        }
        calls
    }
}
