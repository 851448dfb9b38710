//! The pieces from which each family makes its [`Evidence`]: rows, lists and traces, in the spec's own notation.

use super::evidence::Row;
use super::{Court, Evidence, TraceRow};
use crate::engine::Answer;
use crate::semantics::{CUT, Config, Halt};
use crate::spec::{LanguageDef, RuleId};
use crate::term::{Arena, Head, Id, PRINTED_NODES, Value, Word};
use std::ops::ControlFlow;

/// The steps that a trace shows.
pub(super) const TRACE_STEPS: usize = 200;
/// The successors or paths that are listed.
const LISTED: usize = 8;
/// The characters that are shown of one term or state.
const SHOWN_CHARACTERS: usize = 400;

pub(super) fn clip(text: String) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// A term's text, clipped. A trace shows a program at each step, so a huge one is not even printed.
fn shown(language: &LanguageDef, arena: &Arena, id: Id) -> String {
    if arena.kind(id).is_none() && arena.size(id) > PRINTED_NODES && arena.as_code(id).is_none() {
        return format!("(a program of {} nodes)", arena.size(id));
    }
    clip(language.show_briefly(arena, id))
}

/// The labels of the rules of a step, which come innermost first, from the outermost in. One that repeats is named
/// once.
pub(super) fn rule_labels(language: &LanguageDef, rules: impl DoubleEndedIterator<Item = RuleId>) -> String {
    let mut labels: Vec<&str> = rules.rev().map(|rule| &*language.rules[rule].label).collect();
    labels.dedup();
    clip(labels.join(", "))
}

impl Court<'_> {
    pub(super) fn show(&self, id: Id) -> String {
        shown(self.language, &self.arena, id)
    }

    /// As [`Court::show`], but all of a program of flat code.
    pub(super) fn show_whole(&self, id: Id) -> String {
        if self.arena.as_code(id).is_some() { clip(self.language.show(&self.arena, id)) } else { self.show(id) }
    }

    /// A successor's program, or a path's outcome.
    pub(super) fn show_target(&self, id: Id) -> String {
        if id == CUT { "cut".into() } else { self.show(id) }
    }

    pub(super) fn show_rule(&self, rule: RuleId) -> String {
        let rule = &self.language.rules[rule];
        format!("{} ({})", rule.label, self.language.place(rule.span))
    }

    /// The rules of the last concrete step, and where the innermost is written.
    pub(super) fn show_last_rule(&self) -> Option<String> {
        let applied = &self.concrete.applied;
        let innermost = &self.language.rules[applied.first()?.rule];
        let labels = rule_labels(self.language, applied.iter().map(|applied| applied.rule));
        Some(format!("{labels} ({})", self.language.place(innermost.span)))
    }

    pub(super) fn admits(&mut self, pc: Id, lane: usize) -> bool {
        self.batch.value(&mut self.arena, pc, lane) == Word::TRUE
    }

    /// The configurations of the last answer that admit the state `lane`.
    pub(super) fn admitting(&mut self, lane: usize) -> Vec<Config> {
        let answer = &self.engine.answer.configs;
        let mut configs: Vec<Config> = answer.list.iter().map(|next| answer.config(next)).collect();
        configs.retain(|config| self.admits(config.pc, lane));
        configs
    }

    /// A row that compares a concrete value with a term's value in the state `lane`.
    pub(super) fn value_row(&mut self, name: &str, expected: Word, term: Id, lane: usize) -> Row {
        let actual = self.batch.value(&mut self.arena, term, lane);
        let [concrete, value] = self.arena.show_pair([expected, actual], self.arena.sort(term)).map(clip);
        let shown = self.show(term);
        let is_literal = self.arena.head(term) == Head::Lit;
        let symbolic =
            if is_literal || shown == value || shown == name { value } else { format!("{value}  (from {shown})") };
        Row { name: name.into(), concrete, symbolic, differs: !self.arena.heap.same(expected, actual) }
    }

    /// A row for each variable that `sigma` speaks of.
    pub(super) fn state_rows(&mut self, expected: &[Word], sigma: &[Id], lane: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        for (var, (&word, &term)) in expected.iter().zip(sigma).enumerate() {
            if term == Answer::UNSTATED {
                continue;
            }
            let variable = self.arena.vars()[var].clone();
            let row = self.value_row(&variable.name, word, term, lane);
            let value = self.arena.heap.unpack(word, variable.sort);
            let is_computed = self.arena.size(term) > 1;
            if row.differs
                || is_computed
                || !value.is_some_and(|value| self.arena.goes_unsaid(&variable.name, &Value(value)))
            {
                rows.push(row);
            }
        }
        rows
    }

    /// Rows that compare the concrete result `(target, state)` with one configuration of the engine's.
    pub(super) fn config_rows(&mut self, target: Id, state: &[Word], given: &Config, lane: usize) -> Vec<Row> {
        let both_ended = self.arena.is_outcome(target) && self.arena.is_outcome(given.program);
        let name = if both_ended { "outcome" } else { "program" };
        let mut rows = vec![Row::new(name, self.show(target), self.show_target(given.program))];
        if !rows[0].differs && target != given.program {
            rows[0] = Row::new(name, self.show_whole(target), self.show_whole(given.program));
        }
        let stated =
            |(var, &term): (usize, &Id)| if self.arena.compares(target, var) { term } else { Answer::UNSTATED };
        let sigma: Vec<Id> = given.sigma.iter().enumerate().map(stated).collect();
        rows.extend(self.state_rows(state, &sigma, lane));
        rows
    }

    /// Lists the configurations of the last answer, each with what its condition says of the state `lane`.
    pub(super) fn list_answer(&mut self, evidence: &mut Evidence, noun: &str, lane: usize) {
        let configs = self.engine.answer.configs.list.clone();
        let admits: Vec<bool> = configs.iter().map(|config| self.admits(config.pc, lane)).collect();
        let mut listed: Vec<usize> = (0..configs.len()).collect();
        listed.sort_by_key(|&place| !admits[place]);
        listed.truncate(LISTED);
        listed.sort_unstable();
        for place in listed {
            let target = self.show_target(configs[place].program);
            let pc = self.show(configs[place].pc);
            let line = format!("{noun} {}: `{target}` if `{pc}`, which is {} here", place + 1, admits[place]);
            evidence.details.push(line);
        }
        if configs.is_empty() {
            evidence.details.push(format!("the engine gave no {noun}"));
        } else if configs.len() > LISTED {
            evidence.details.push(format!("and {} more", configs.len() - LISTED));
        }
    }

    /// The start of the concrete run of `program`, and up to `steps` steps of it.
    pub(super) fn concrete_trace(&mut self, program: Id, state: &[Word], fuel: u64, steps: usize) -> Vec<TraceRow> {
        let language = self.language;
        let row = |arena: &Arena, rule: String, program: Id, state: &[Word]| TraceRow {
            rule,
            program: shown(language, arena, program),
            state: clip(arena.show_state(state)),
        };
        let mut rows = vec![row(&self.arena, String::new(), program, state)];
        self.concrete.run_observed(&mut self.arena, program, state, fuel, &mut |step, arena, target| {
            let labels = rule_labels(language, step.applied.iter().map(|applied| applied.rule));
            rows.push(row(arena, labels, target, step.state()));
            if rows.len() > steps.min(TRACE_STEPS) {
                ControlFlow::Break(Halt::Stuck(target))
            } else {
                ControlFlow::Continue(())
            }
        });
        rows
    }

    /// A symbolic configuration as it looks from the state `lane`. What the engine leaves unsaid is as in `rest`.
    pub(super) fn symbolic_row(&mut self, config: &Config, rest: &[Word], lane: usize) -> TraceRow {
        let mut state = rest.to_vec();
        for (word, &term) in state.iter_mut().zip(&config.sigma) {
            if term != Answer::UNSTATED {
                *word = self.batch.value(&mut self.arena, term, lane);
            }
        }
        let program = self.show_target(config.program);
        TraceRow { rule: String::new(), program, state: clip(self.arena.show_state(&state)) }
    }
}
