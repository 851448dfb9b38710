//! What a broken law shows: the two sides next to each other, as text in the spec's own notation.

use super::Judge;
use crate::case::Input;
use crate::engine::{Answer, Operation, Request};
use crate::semantics::{CUT, Concrete};
use crate::spec::LanguageDef;
use crate::term::{Arena, Id, PRINTED_NODES, Word};
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

/// The steps that a trace shows.
const TRACE_STEPS: usize = 200;
/// The successors or paths that are listed.
const LISTED: usize = 8;

/// One thing that the two sides should agree on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub concrete: String,
    pub symbolic: String,
    pub differs: bool,
}

/// One configuration of a run, and the rule that led to it where that is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TraceRow {
    pub rule: String,
    pub program: String,
    pub state: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Evidence {
    /// What went wrong in this case.
    pub message: String,
    /// The rules of the concrete step, outermost first, and where the innermost is written.
    pub rule: Option<String>,
    /// What the two sides of `rows` and `traces` are called.
    pub headings: [String; 2],
    pub rows: Vec<Row>,
    /// Further lines, such as each successor's path condition.
    pub details: Vec<String>,
    /// Both start at the case. The second ends at the step where they part, and has empty rows for steps that the
    /// engine does not show.
    pub traces: [Vec<TraceRow>; 2],
    /// The first index at which the traces differ.
    pub parted: Option<usize>,
    /// The request whose reply was wrong, as one line of the engine protocol.
    pub request: Option<String>,
    pub stderr: Option<String>,
}

impl Evidence {
    pub fn new(message: impl Into<String>) -> Evidence {
        Evidence { message: message.into(), headings: ["concrete".into(), "symbolic".into()], ..Evidence::default() }
    }

    pub fn headings(self, first: &str, second: &str) -> Evidence {
        Evidence { headings: [first.into(), second.into()], ..self }
    }

    pub fn row(&mut self, name: &str, concrete: String, symbolic: String) {
        self.rows.push(Row { name: name.into(), differs: concrete != symbolic, concrete, symbolic });
    }

    pub fn traces(&mut self, first: Vec<TraceRow>, second: Vec<TraceRow>) {
        let same =
            first.iter().zip(&second).take_while(|(a, b)| (&a.program, &a.state) == (&b.program, &b.state)).count();
        self.parted = (same < first.len().max(second.len())).then_some(same);
        self.traces = [first, second];
    }
}

pub fn clip(text: String) -> String {
    text.char_indices().nth(400).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

/// A term's text, clipped. A trace shows a program at each step, so a huge one is not even printed.
fn shown(language: &LanguageDef, arena: &Arena, id: Id) -> String {
    if arena.kind(id).is_none() && arena.size(id) > PRINTED_NODES {
        return format!("(a program of {} nodes)", arena.size(id));
    }
    clip(language.show(arena, id))
}

/// The labels of the rules of the last step, from the outermost in. A rule that repeats is named once.
fn applied_rules(step: &Concrete<'_>) -> String {
    let mut labels: Vec<&str> =
        step.applied.iter().rev().map(|applied| &*step.language.rules[applied.rule].label).collect();
    labels.dedup();
    clip(labels.join(", "))
}

impl Judge<'_> {
    pub(super) fn show(&self, id: Id) -> String {
        shown(self.language, &self.arena, id)
    }

    /// A successor's program, or a path's outcome.
    pub(super) fn show_target(&self, id: Id) -> String {
        if id == CUT { "cut".into() } else { self.show(id) }
    }

    pub(super) fn show_last_rule(&self) -> Option<String> {
        let innermost = &self.language.rules[self.concrete.applied.first()?.rule];
        Some(format!("{} ({})", applied_rules(&self.concrete), self.language.place(innermost.span)))
    }

    /// A row that compares a concrete value with a term's value in the state `lane`.
    pub(super) fn value_row(&mut self, evidence: &mut Evidence, name: &str, expected: Word, term: Id, lane: usize) {
        let (sort, actual) = (self.arena.sort(term), self.batch.value(&mut self.arena, term, lane));
        let [concrete, value] = [expected, actual]
            .map(|word| self.arena.heap.view(word, sort).map_or("(too large)".into(), |v| clip(v.to_string())));
        let differs = !self.arena.heap.same(expected, actual);
        let shown = self.show(term);
        let symbolic = if shown == value || shown == name { value } else { format!("{value}  (from {shown})") };
        evidence.rows.push(Row { name: name.into(), concrete, symbolic, differs });
    }

    /// Rows for a concrete result and one configuration of the engine's.
    pub(super) fn config_rows(
        &mut self,
        evidence: &mut Evidence,
        expected: (Id, &[Word]),
        given: (Id, &[Id]),
        lane: usize,
    ) {
        let name =
            if self.arena.is_outcome(expected.0) && self.arena.is_outcome(given.0) { "outcome" } else { "program" };
        evidence.row(name, self.show(expected.0), self.show_target(given.0));
        for (var, (&word, &term)) in
            expected.1.iter().zip(given.1).enumerate().filter(|(_, (_, term))| **term != Answer::UNSTATED)
        {
            self.value_row(evidence, &self.arena.vars()[var].name.clone(), word, term, lane);
        }
    }

    /// Lists the configurations of the last answer, each with what its condition says of the state `lane`.
    pub(super) fn list_answer(&mut self, evidence: &mut Evidence, noun: &str, lane: usize) {
        let configs = self.answer.configs.list.clone();
        let admits: Vec<bool> =
            configs.iter().map(|config| self.batch.value(&mut self.arena, config.pc, lane) == Word::TRUE).collect();
        let mut order: Vec<usize> = (0..configs.len()).collect();
        order.sort_by_key(|&place| !admits[place]);
        order.truncate(LISTED);
        order.sort_unstable();
        for place in order {
            let (target, pc) = (self.show_target(configs[place].program), self.show(configs[place].pc));
            evidence.details.push(format!(
                "{noun} {}: `{target}` if `{pc}`, which is {} here",
                place + 1,
                admits[place]
            ));
        }
        match configs.len() {
            0 => evidence.details.push(format!("the engine gave no {noun}")),
            count if count > LISTED => evidence.details.push(format!("and {} more", count - LISTED)),
            _ => {}
        }
    }

    /// The concrete run of `program`, from its start.
    pub(super) fn concrete_trace(&mut self, program: Id, state: &[Word], fuel: u64, steps: usize) -> Vec<TraceRow> {
        let language = self.language;
        let row = |arena: &Arena, rule: String, program: Id, state: &[Word]| TraceRow {
            rule,
            program: shown(language, arena, program),
            state: clip(arena.show_state(state)),
        };
        let mut rows = vec![row(&self.arena, String::new(), program, state)];
        self.concrete.run_observed(&mut self.arena, program, state, fuel, &mut |step, arena, target| {
            rows.push(row(arena, applied_rules(step), target, step.state()));
            if rows.len() > steps.min(TRACE_STEPS) {
                ControlFlow::Break(crate::semantics::Halt::Stuck(target))
            } else {
                ControlFlow::Continue(())
            }
        });
        rows
    }

    /// A symbolic configuration as it looks from the state `lane`. What the engine leaves unsaid is as in `rest`.
    pub(super) fn symbolic_row(&mut self, program: Id, sigma: &[Id], rest: &[Word], lane: usize) -> TraceRow {
        let value = |(&term, &word): (&Id, &Word)| {
            if term == Answer::UNSTATED { word } else { self.batch.value(&mut self.arena, term, lane) }
        };
        let state: Vec<Word> = sigma.iter().zip(rest).map(value).collect();
        TraceRow { rule: String::new(), program: self.show_target(program), state: clip(self.arena.show_state(&state)) }
    }

    /// Follows the engine's steps along the state `lane`, until they part from the concrete run.
    pub(super) fn follow(&mut self, input: &Input, lane: usize, evidence: &mut Evidence) {
        let concrete = self.concrete_trace(input.program, input.state(lane), input.fuel, TRACE_STEPS);
        let (mut rows, mut config) = (concrete[..1].to_vec(), (input.program, self.identity.clone(), Id::TRUE));
        while rows.len() < concrete.len() {
            let request = Request { pc: config.2, ..Request::new(Operation::Step, config.0, &config.1) };
            if self.send(&request).is_err() {
                break;
            }
            let configs = self.answer.configs.clone();
            let admitting: Vec<_> = configs
                .list
                .iter()
                .filter(|next| self.batch.value(&mut self.arena, next.pc, lane) == Word::TRUE)
                .collect();
            let (step, expected) = (rows.len(), &concrete[rows.len()]);
            let seen: Vec<TraceRow> = admitting
                .iter()
                .map(|next| self.symbolic_row(next.program, configs.sigma(next), input.state(lane), lane))
                .collect();
            let odd = seen.iter().position(|row| (&row.program, &row.state) != (&expected.program, &expected.state));
            rows.extend(seen.get(odd.unwrap_or(0)).cloned());
            if let ([next], None) = (&admitting[..], odd) {
                config = (next.program, configs.sigma(next).to_vec(), next.pc);
                continue;
            }
            evidence.details.push(format!("the runs part at step {step}, from `{}`", concrete[step - 1].program));
            evidence.rule = Some(expected.rule.clone());
            self.list_answer(evidence, "successor", lane);
            break;
        }
        evidence.traces(concrete, rows);
    }
}
