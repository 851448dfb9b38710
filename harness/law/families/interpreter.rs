//! An engine's interpreter against Definition 4.

use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::law::batches::Batched;
use crate::law::court::{Checked, Lost};
use crate::law::exhibits::TRACE_STEPS;
use crate::law::expected::{Expected, Steps};
use crate::law::ruling::{Admitted, Ruling};
use crate::law::runs::Runs;
use crate::law::{Court, Evidence, Law, TraceRow};
use crate::semantics::Config;
use crate::term::{Lanes, lanes};

const LAW: Law = Law::ConcreteAgreement;
/// Where each state is a request of its own, only these go to an interpreter: an aimed one, a mixed one and a wide one.
const SAMPLED: Lanes = 0b1001_0010;

#[derive(Default)]
pub struct InterpreterLaw {
    expected: Expected,
}

/// One operation of an interpreter on one case, and what it should give.
struct Trial<'t> {
    operation: Operation,
    input: &'t Input,
    expected: &'t Expected,
}

impl InterpreterLaw {
    pub fn step(&mut self, court: &mut Court<'_>, input: &Input) -> Checked {
        let sampled = states_for(court, input);
        let steps = self.expected.step_all(court, input.program, &input.states, sampled)?;
        Trial { operation: Operation::ConcreteStep, input, expected: &self.expected }.check(court, sampled, steps)
    }

    pub fn run(court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
        let sampled = states_for(court, input);
        let steps = Steps { taken: runs.sets.ended & sampled, undefined: runs.sets.undefined & sampled };
        Trial { operation: Operation::Run, input, expected: &runs.ends }.check(court, sampled, steps)
    }
}

fn takes_batches(court: &Court<'_>) -> bool {
    court.engine.backend.offer().batches
}

/// The states of a case that go to the interpreter.
pub fn states_for(court: &Court<'_>, input: &Input) -> Lanes {
    if takes_batches(court) { court.batch.all() } else { court.sampled(input, SAMPLED) }
}

/// Asks the interpreter about each of some states, and has `judge` rule on each result.
pub fn ask_each(
    court: &mut Court<'_>,
    operation: Operation,
    input: &Input,
    states: Lanes,
    judge: &dyn Fn(&mut Court<'_>, &Config, usize) -> Checked,
) -> Checked {
    if takes_batches(court) {
        return Batched { law: LAW, operation, subject: input.program, input, judge }.check(court, states);
    }
    for lane in lanes(states) {
        let state = court.arena.state_literals(input.state(lane));
        if let Err(why) = court.ask(&Request::new(operation, input.program, &state), 1 << lane)? {
            court.count_lost(&[LAW], Lost::unanswered(1 << lane, why));
            continue;
        }
        let answer = &court.engine.answer.configs;
        let given = answer.config(&answer.list[0]);
        judge(court, &given, lane)?;
    }
    Ok(())
}

impl Trial<'_> {
    fn check(&self, court: &mut Court<'_>, sampled: Lanes, steps: Steps) -> Checked {
        let undecided = sampled & !steps.taken & !steps.undefined;
        court.count_lost(&[LAW], Lost { discarded: steps.undefined, undecided, excused: 0 });
        ask_each(court, self.operation, self.input, steps.taken, &|court, given, lane| self.judge(court, given, lane))
    }

    /// Rules on the interpreter's result for one state.
    fn judge(&self, court: &mut Court<'_>, given: &Config, lane: usize) -> Checked {
        let only = 1 << lane;
        let mut seen = Admitted::default();
        self.expected.compare(&mut court.arena, &mut court.batch, given.program, &given.sigma, only, &mut seen);
        court.settle(&[Ruling::new(LAW, only, 0, seen.wrong)], |court, _, _| self.explain(court, given, lane))
    }

    fn explain(&self, court: &mut Court<'_>, given: &Config, lane: usize) -> Evidence {
        let Trial { operation, input, expected } = *self;
        let message = format!("the interpreter's `{}` differs from the spec's", operation.name());
        let mut evidence = Evidence::new(message).headings("spec", "interpreter");
        evidence.rows = court.config_rows(expected.program(lane), expected.state(lane), given, lane);
        let steps = if operation == Operation::Run { TRACE_STEPS } else { 1 };
        let concrete = court.concrete_trace(input.program, input.state(lane), input.fuel, steps);
        if concrete.len() == 2 {
            evidence.rule = court.show_last_rule();
        }
        // The interpreter shows no steps, so its result stands beside the end of the concrete run.
        let mut theirs = concrete[..1].to_vec();
        theirs.resize(concrete.len().max(2) - 1, TraceRow::default());
        theirs.push(court.symbolic_row(given, expected.state(lane), lane));
        evidence.traces_to_the_end(concrete, theirs);
        evidence
    }
}
