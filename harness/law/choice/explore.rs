//! The laws about runs under choice, from an engine's `explore`.

use super::allowed::Allowed;
use super::compare::{Comparison, Reply};
use super::{Verdict, lanes_of, meaningful};
use crate::case::Input;
use crate::engine::Request;
use crate::law::court::{Checked, Lost};
use crate::law::families::explore::{check_models, start_of_first};
use crate::law::families::spec_paths::SpecPaths;
use crate::law::{Court, Family};
use crate::semantics::Limit;
use crate::term::{Batch, Id, has_lane};

pub fn check(
    court: &mut Court<'_>,
    input: &Input,
    runs: &[Allowed],
    identity: &[Id],
    spec_paths: &mut SpecPaths<'_>,
) -> Checked {
    let (mut unchecked, discarded) = meaningful(runs);
    court.count_lost(Family::Iterate.laws(), Lost { discarded, ..Lost::default() });
    let mut start = identity.to_vec();
    while !unchecked.is_empty() {
        let alike = start_of_first(&mut court.arena, input, lanes_of(&unchecked), &mut start);
        let states: Vec<&Allowed> = unchecked.extract_if(.., |allowed| has_lane(alike, allowed.lane)).collect();
        let is_too_large =
            states.iter().flat_map(|allowed| &allowed.trials).any(|trial| trial.limit == Some(Limit::Value));
        let affordable = if is_too_large {
            None
        } else {
            spec_paths.affordable(&mut court.arena, input.program, &start, input.unroll)
        };
        match affordable {
            Some(affordable) => {
                check_to(court, input, &states, &Request::explore(input.program, &start, affordable.unroll))?
            }
            None => court.count_lost(Family::Iterate.laws(), Lost::undecided(alike)),
        }
    }
    Ok(())
}

fn check_to(court: &mut Court<'_>, input: &Input, states: &[&Allowed], request: &Request<'_>) -> Checked {
    if let Err(why) = court.ask(request, lanes_of(states))? {
        court.count_lost(Family::Iterate.laws(), Lost::unanswered(lanes_of(states), why));
        return Ok(());
    }
    let answer = &court.engine.answer;
    // The paths that it has left out may admit a state that others do too.
    let if_missing = if answer.cuts_the_rest { Verdict::Excused } else { Verdict::Broken };
    let paths = answer.configs.clone();
    let reply = Reply { unroll: request.unroll.into(), if_missing, ..Reply::new(&court.arena, &paths) };
    let compared: Vec<Comparison<'_>> =
        states.iter().map(|&allowed| reply.compare(court, allowed, input.state(allowed.lane))).collect();
    reply.settle_runs(court, &compared)?;
    check_models(court, &mut Batch::default())
}
