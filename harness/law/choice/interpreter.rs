//! An interpreter under choice: its result is one of the spec's.

use super::allowed::Allowed;
use super::matching::Match;
use super::{Verdict, exhibits, lanes_of, meaningful, ruling};
use crate::case::Input;
use crate::engine::Operation;
use crate::law::court::{Checked, Lost};
use crate::law::families::interpreter::{ask_each, states_for};
use crate::law::{Court, Law};
use crate::semantics::{AnyValues, Config, Successors};
use crate::term::{Lanes, lanes};

const LAW: Law = Law::ConcreteAgreement;

pub fn step(court: &mut Court<'_>, input: &Input) -> Checked {
    let all = lanes(states_for(court, input)).map(|lane| Allowed::steps(court, input.program, input.state(lane), lane));
    let all: Vec<Allowed> = all.collect::<Checked<_>>()?;
    let (states, discarded) = meaningful(&all);
    let (whole, others) = states.into_iter().partition(|allowed| allowed.is_whole());
    check(court, input, Operation::ConcreteStep, [whole, others], discarded)
}

/// It is asked only where every choice ends, since it may take any.
pub fn run(court: &mut Court<'_>, input: &Input, runs: &[Allowed]) -> Checked {
    let (states, discarded) = meaningful(runs);
    let (ending, others) = states.into_iter().partition(|allowed| allowed.may_never_end(court) == Match::RuledOut);
    check(court, input, Operation::Run, [ending, others], discarded)
}

fn check(
    court: &mut Court<'_>,
    input: &Input,
    operation: Operation,
    [asked, others]: [Vec<&Allowed>; 2],
    discarded: Lanes,
) -> Checked {
    court.count_lost(&[LAW], Lost { discarded, ..Lost::undecided(lanes_of(&others)) });
    ask_each(court, operation, input, lanes_of(&asked), &|court, given, lane| {
        asked
            .iter()
            .filter(|allowed| allowed.lane == lane)
            .try_for_each(|allowed| judge(court, operation, allowed, given))
    })
}

fn judge(court: &mut Court<'_>, operation: Operation, allowed: &Allowed, given: &Config) -> Checked {
    let mut result = Successors::default();
    result.push_end(given.program, given);
    let evaluated =
        court.matcher.evaluate(&mut court.arena, &allowed.start().state, &result, (&[], &AnyValues::default()));
    let Some(end) = evaluated.ends.first() else { return Ok(()) };
    let verdict = match allowed.has(court, end) {
        Match::Found => Verdict::Holds,
        Match::Unknown => Verdict::Unknown,
        Match::RuledOut => Verdict::Broken,
    };
    let rulings = [ruling(court, LAW, [(allowed.lane, verdict)].into_iter())];
    court.settle(&rulings, |court, _, _| {
        let message =
            format!("the interpreter's `{}` gives a result that no choice of the spec's does", operation.name());
        exhibits::of_stray(court, message, &allowed.trials[0], end).headings("spec", "interpreter")
    })
}
