//! An engine's interpreter against Definition 4.

use super::judge::{Checked, Expected};
use super::verdict::{Admitted, Verdict};
use super::{Evidence, Family, Judge, Law};
use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::term::{Id, Lanes, lanes};

/// Each state is a request of its own, so only these go to an interpreter: an aimed one, a mixed one and a wide one.
const SAMPLED: Lanes = 0b1001_0010;

impl Judge<'_> {
    pub(super) fn interpret(&mut self, input: &Input) -> Checked {
        let law = [Law::ConcreteAgreement];
        let sampled = self.batch.all() & if self.thorough || input.lanes < 8 { Lanes::MAX } else { SAMPLED };
        let (operation, (wanted, undefined)) = match self.family {
            Family::Run => (Operation::Run, (self.runs.ended & sampled, self.runs.undefined & sampled)),
            _ => (Operation::ConcreteStep, self.step_all(input.program, &input.states, sampled)?),
        };
        self.count_lost(&law, undefined, sampled & !wanted & !undefined, 0);
        for lane in lanes(wanted) {
            let literal = |(var, &word): (usize, _)| self.arena.word_lit(word, self.arena.vars()[var].sort);
            let state: Vec<Id> = input.state(lane).iter().enumerate().map(literal).collect();
            if let Err(excused) = self.ask(&Request::new(operation, input.program, &state), 1 << lane)? {
                self.count_lost(&law, 0, 1 << lane, excused);
                continue;
            }
            let expected = match operation {
                Operation::Run => Expected { programs: &self.runs.outcomes, states: &self.runs.finals },
                _ => Expected { programs: &self.targets, states: &self.outputs },
            };
            let (configs, mut seen) = (&self.answer.configs, Admitted::default());
            let given = (configs.list[0].program, configs.sigma(&configs.list[0]).to_vec());
            expected.compare(&mut self.arena, &mut self.batch, (given.0, &given.1), 1 << lane, &mut seen);
            let right = (expected.programs[lane], expected.states[lane * state.len()..][..state.len()].to_vec());
            self.settle(&[Verdict::new(law[0], 1 << lane, 0, seen.wrong)], |judge, _, _| {
                let message = format!("the interpreter's `{}` differs from the spec's", operation.name());
                let mut evidence = Evidence::new(message).headings("spec", "interpreter");
                judge.config_rows(&mut evidence, (right.0, &right.1), (given.0, &given.1), lane);
                let steps = if operation == Operation::Run { usize::MAX } else { 1 };
                let concrete = judge.concrete_trace(input.program, input.state(lane), input.fuel, steps);
                evidence.rule = judge.show_last_rule().filter(|_| concrete.len() == 2);
                let mut theirs = concrete[..1].to_vec();
                theirs.resize(concrete.len().max(2) - 1, Default::default());
                theirs.push(judge.symbolic_row(given.0, &given.1, &right.1, lane));
                (evidence.parted, evidence.traces) = (Some(theirs.len() - 1), [concrete, theirs]);
                evidence
            })?;
        }
        Ok(())
    }
}
