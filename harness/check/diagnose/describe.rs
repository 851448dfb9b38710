//! A failing case as text, in the spec's own notation.

use super::FailingCase;
use crate::case::Saved;
use crate::check::outcome::{Binding, CaseKind, Finding};
use crate::check::worker::SpecWorker;
use crate::engine::request_line;
use crate::spec::LanguageDef;
use crate::term::{Arena, Exporter, Head, Id, State, Value};
use rustc_hash::FxHashSet;

pub fn bindings(state: &State<Value>) -> Vec<Binding> {
    state.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

/// The variables that have their default values, and that neither a case nor the rules of its statements speak of.
fn untouched(language: &LanguageDef, arena: &Arena, saved: &Saved, subject: Id) -> Vec<String> {
    let input = &saved.input;
    let mut roots = input.terms(arena, saved.parts);
    roots.push(subject);
    roots.extend(input.concrete_in(saved.parts).iter().map(|&var| input.sigma[var]));
    for term in arena.subterms(&roots) {
        if let Head::Stmt(operator) = arena.head(term) {
            for rule in language.rules_of(operator) {
                roots.extend([rule.trigger, rule.target]);
                roots.extend(rule.updates.iter().flat_map(|update| [update.variable, update.value]));
            }
        }
    }
    let mentioned: FxHashSet<Head> = arena.subterms(&roots).into_iter().map(|term| arena.head(term)).collect();
    let mut names = Vec::new();
    for (var, (variable, &word)) in (0..).zip(arena.vars().iter().zip(input.state(0))) {
        let is_default = arena.heap.unpack(word, variable.sort) == Some(variable.default_value());
        let is_in_sigma = saved.parts.sigma && arena.head(input.sigma[var as usize]) != Head::Var(var);
        if is_default && !is_in_sigma && !mentioned.contains(&Head::Var(var)) {
            names.push(variable.name.to_string());
        }
    }
    names
}

impl SpecWorker<'_, '_> {
    pub fn describe(&mut self, case: &FailingCase) -> Finding {
        let FailingCase { saved, violation } = case;
        // The judge sets the initial values itself, so shrinking may have left others there.
        let mut saved = saved.clone();
        saved.input.start(self.arena(), violation.family.start());
        let saved = &saved;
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
            untouched: untouched(language, arena, saved, subject),
            text: Saved { law: law.into(), ..saved.clone() }.text(language, arena, &comment),
            ..Finding::new(violation)
        };
        if parts.sigma {
            let entry = |var: usize| (arena.vars()[var].name.to_string(), arena.show(input.sigma[var]));
            finding.sigma = input.changed(arena).map(entry).collect();
        }
        for &var in input.concrete_in(*parts) {
            finding.sigma.push((arena.vars()[var].name.to_string(), arena.show_value(var, input.state(0)[var])));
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
        // Only an engine in a child process can be sent the line by hand, and only if it needs no spec first.
        if !self.session.check.has_child() || self.judge.offer().wants_spec {
            finding.evidence.request = None;
        }
        finding
    }

    /// What a case is about. For a claim that is its left side.
    pub fn subject(&mut self, saved: &Saved) -> (CaseKind, Id) {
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
