//! A failing case as text, in the spec's own notation.

use super::FailingCase;
use crate::case::Saved;
use crate::check::outcome::{Binding, CaseKind, Finding};
use crate::check::worker::SpecWorker;
use crate::engine::request_line;
use crate::term::{Exporter, Id, State, Value};

pub fn bindings(state: &State<Value>) -> Vec<Binding> {
    state.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

impl SpecWorker<'_, '_> {
    pub fn describe(&mut self, case: &FailingCase) -> Finding {
        let FailingCase { saved, violation } = case;
        let Saved { input, parts, .. } = saved;
        let language = self.session.language;
        let (kind, subject) = self.subject(saved);
        let arena = &mut self.judge.court.arena;
        let law = violation.law.name();
        let comment = format!("{law}: {}", violation.evidence.message);
        let mut finding = Finding {
            program: language.show(arena, subject),
            kind: kind.into(),
            state: bindings(&Exporter::default().state(arena, input.state(0))),
            nodes: input.nodes(arena, *parts),
            text: Saved { law: law.into(), ..saved.clone() }.text(language, arena, &comment),
            ..Finding::new(violation)
        };
        if parts.sigma {
            let entry = |var: usize| (arena.vars()[var].name.to_string(), arena.show(input.sigma[var]));
            finding.sigma = input.changed(arena).map(entry).collect();
        }
        if parts.pc {
            finding.pc = Some(arena.show(input.pc));
        }
        for stored in &saved.history {
            stored.with(arena, |arena, request| {
                finding.nodes += request.nodes(arena);
                finding.history.extend(request_line(language, arena, request, 1));
            });
        }
        // Only an engine in a child process can be sent the line by hand.
        if !self.session.check.under_test.is_command() {
            finding.evidence.request = None;
        }
        finding
    }

    /// What a case is about. For a claim that is its left side.
    fn subject(&mut self, saved: &Saved) -> (CaseKind, Id) {
        let input = &saved.input;
        if saved.parts.claim {
            (CaseKind::Claim, self.judge.sides(input).map_or(input.program, |[left, _]| left))
        } else if saved.parts.term {
            (CaseKind::Term, input.term)
        } else {
            (CaseKind::Program, input.program)
        }
    }
}
