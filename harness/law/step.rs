//! One step: Definition 8 and Proposition 1.

use super::judge::{Checked, Expected};
use super::verdict::{self, Admitted};
use super::{Evidence, Family, Judge, Law};
use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::term::Word;

impl Judge<'_> {
    pub(super) fn step(&mut self, input: &Input) -> Checked {
        let (laws, outside) = (Family::Step.laws(), self.starts.outside);
        let starts = std::mem::take(&mut self.starts.words);
        let stepped = self.step_all(input.program, &starts, self.starts.inside);
        self.starts.words = starts;
        let (inside, undefined) = stepped?;
        let (wanted, discarded) = (inside | outside, self.starts.discarded | undefined);
        self.count_lost(laws, discarded, self.batch.all() & !wanted & !discarded, 0);
        if wanted == 0 {
            return Ok(());
        }
        let request = Request { pc: input.pc, ..Request::new(Operation::Step, input.program, &input.sigma) };
        if let Err(excused) = self.ask(&request, wanted)? {
            self.count_lost(&laws[..1], 0, outside, excused & outside);
            self.count_lost(&laws[1..], 0, inside, excused & inside);
            return Ok(());
        }
        let (expected, mut seen) = (Expected { programs: &self.targets, states: &self.outputs }, Admitted::default());
        for successor in &self.answer.configs.list {
            let (admitted, unknown) = self.batch.test(&mut self.arena, successor.pc, wanted);
            seen.admit(admitted);
            seen.unknown |= unknown;
            let config = (successor.program, self.answer.configs.sigma(successor));
            expected.compare(&mut self.arena, &mut self.batch, config, admitted & inside, &mut seen);
        }
        self.settle(&verdict::step(self.mode, inside, outside, &seen), |judge, law, lane| {
            judge.explain_step(input, law, lane)
        })
    }

    /// The engine's successors that have not ended, those that admit the case's first state first.
    pub fn unfinished(&mut self, input: &Input) -> Vec<Input> {
        if self.send(&Request { pc: input.pc, ..Request::new(Operation::Step, input.program, &input.sigma) }).is_err() {
            return Vec::new();
        }
        self.batch.load(&input.states, input.lanes);
        let configs = &self.answer.configs;
        let open = configs.list.iter().filter(|next| !self.arena.is_outcome(next.program));
        let mut next: Vec<Input> = open
            .map(|next| Input {
                program: next.program,
                sigma: configs.sigma(next).to_vec(),
                pc: next.pc,
                ..input.clone()
            })
            .collect();
        next.sort_by_cached_key(|next| self.batch.value(&mut self.arena, next.pc, 0) != Word::TRUE);
        next
    }

    fn explain_step(&mut self, input: &Input, law: Law, lane: usize) -> Evidence {
        let mut evidence = Evidence::new(match law {
            Law::PcRefinement => "the state violates φ, and yet a successor admits it",
            Law::PcCoverage => "the state satisfies φ, and no successor admits it",
            Law::PcDisjoint => "more than one successor admits the state",
            Law::StepComplete => "no successor that admits the state matches the concrete step",
            _ => "a successor that admits the state does not match the concrete step",
        });
        self.list_answer(&mut evidence, "successor", lane);
        let start = self.start_of(lane);
        let Ok(target) = self.concrete.step(&mut self.arena, input.program, &start) else { return evidence };
        let (output, configs) = (self.concrete.state().to_vec(), self.answer.configs.clone());
        evidence.rule = self.show_last_rule();
        let concrete = self.concrete_trace(input.program, &start, input.fuel, 1);
        let (mut symbolic, mut rows) = (concrete[..1].to_vec(), Vec::new());
        for successor in &configs.list {
            if self.batch.value(&mut self.arena, successor.pc, lane) == Word::TRUE {
                let mut own = Evidence::default();
                self.config_rows(&mut own, (target, &output), (successor.program, configs.sigma(successor)), lane);
                if rows.is_empty() || own.rows.iter().any(|row| row.differs) {
                    symbolic.truncate(1);
                    symbolic.push(self.symbolic_row(successor.program, configs.sigma(successor), &output, lane));
                    rows = own.rows;
                }
            }
        }
        if rows.is_empty() {
            evidence.row("next", self.show(target), "(none)".into());
        } else if law != Law::PcRefinement {
            let elsewhere = rows[0].differs && rows[0].name == "program" && !rows[1..].iter().any(|row| row.differs);
            evidence.details.extend(elsewhere.then(|| {
                "a successor's program must be the one that the rules give, node for node; an engine that takes \
                 other steps than the spec's should offer `explore` and `run` instead"
                    .to_string()
            }));
            evidence.rows = rows;
        }
        evidence.traces(concrete, symbolic);
        evidence
    }
}
