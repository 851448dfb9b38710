//! The workload of [`benchmark`](crate::benchmark), which is the same in every release.
//!
//! A criterion baseline holds times and no requests, so any change here would pass for a change in a user's engine.
//! Nothing in this folder may use the generator of cases. `tests/released/workload.rs` pins the requests.

mod recorded;
mod sampled;
mod sampler;
mod vocabulary;

use crate::engine::{Offer, Operation, Request};
use crate::spec::LanguageDef;
use crate::term::{Arena, Exporter, State, Term, Value};
use recorded::Recording;
use vocabulary::Vocabulary;

/// A request as the engine takes it, so that no conversion is timed.
#[derive(PartialEq)]
pub struct Call {
    pub subject: Term,
    pub sigma: State,
    pub values: State<Value>,
    pub pc: Term,
    pub unroll: u32,
}

impl Call {
    fn new(arena: &Arena, request: &Request<'_>) -> Call {
        let mut exporter = Exporter::default();
        let sigma = exporter.sigma(arena, request.sigma);
        Call {
            subject: exporter.term(arena, request.subject),
            values: sigma.iter().filter_map(|(name, term)| Some((name, term.value()?.clone()))).collect(),
            sigma,
            pc: exporter.term(arena, request.pc),
            unroll: request.unroll,
        }
    }
}

pub enum FixedWorkload {
    Recorded(&'static Recording),
    Sampled(Vocabulary),
}

impl FixedWorkload {
    pub fn new(language: &LanguageDef, offer: &Offer) -> FixedWorkload {
        match Recording::find(language, offer) {
            Some(recording) => FixedWorkload::Recorded(recording),
            None => FixedWorkload::Sampled(Vocabulary::new(language, offer)),
        }
    }

    /// Fewer calls than usual, or none, if the language has few programs that suit the operation.
    pub fn calls(&self, language: &LanguageDef, operation: Operation) -> Vec<Call> {
        match self {
            FixedWorkload::Recorded(recording) => recording.calls(language, operation),
            FixedWorkload::Sampled(vocabulary) => sampled::calls(language, vocabulary, operation),
        }
    }
}
