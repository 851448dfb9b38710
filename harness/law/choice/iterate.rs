//! The laws about runs under choice, by iterating an engine's `step`. A request holds no symbol, so each gets its value
//! of the first pool as soon as it is taken.

use super::allowed::Allowed;
use super::compare::{Comparison, Reply};
use super::{Verdict, lanes_of, meaningful};
use crate::case::Input;
use crate::engine::Request;
use crate::law::court::{Checked, Lost};
use crate::law::{Court, Family};
use crate::semantics::{AnyValues, Config, Order, Successors, Walk};
use crate::term::{Id, Lanes, has_lane};
use rustc_hash::FxHashSet;

/// The requests for one case, and the configurations of a state for which they are worth making.
const REQUESTS: usize = 64;
const MOST_CONFIGURATIONS: usize = 48;

/// The ends of the paths that some state admits.
#[derive(Default)]
struct Followed {
    paths: Successors,
    /// The states with a path that the harness did not follow to its end, and those with one that the engine did not.
    skipped: Lanes,
    refused: Lanes,
}

pub fn check(court: &mut Court<'_>, input: &Input, runs: &[Allowed], identity: &[Id]) -> Checked {
    let (mut states, discarded) = meaningful(runs);
    let all = lanes_of(&states);
    states.retain(|allowed| allowed.is_whole() && allowed.trials[0].reached.len() <= MOST_CONFIGURATIONS);
    court.count_lost(Family::Iterate.laws(), Lost { discarded, ..Lost::undecided(all & !lanes_of(&states)) });
    let Some(first) = states.first() else { return Ok(()) };
    let root = Config::new(input.program, identity, Id::TRUE);
    let Followed { paths, skipped, refused } = follow(court, root, lanes_of(&states), &first.trials[0].values)?;
    let mut reply = Reply::new(&court.arena, &paths);
    let mut compared: Vec<Comparison<'_>> = Vec::new();
    for allowed in states {
        reply.if_missing = if has_lane(refused, allowed.lane) {
            Verdict::Excused
        } else if allowed.took_any() || has_lane(skipped, allowed.lane) {
            Verdict::Unknown
        } else {
            Verdict::Broken
        };
        compared.push(reply.compare(court, allowed, input.state(allowed.lane)));
    }
    reply.settle_runs(court, &compared)
}

fn follow(court: &mut Court<'_>, root: Config, states: Lanes, values: &AnyValues) -> Checked<Followed> {
    let mut followed = Followed::default();
    let mut seen = FxHashSet::default();
    let mut requests = 0..REQUESTS;
    let mut walk = Walk::new(Order::BreadthFirst);
    walk.start(root, states);
    while let Some((config, states)) = walk.next() {
        if court.arena.is_outcome(config.program) {
            followed.paths.push(config.program, &config.sigma, config.pc);
        } else if !seen.insert((config.program, config.sigma.clone(), config.pc, config.taken, states)) {
            continue;
        } else if requests.next().is_none() {
            followed.skipped |= states;
        } else if let Err(why) = court.ask(&Request::step(config.program, &config.sigma, config.pc), states)? {
            followed.refused |= why.excuses(states);
            followed.skipped |= states;
        } else {
            let taken = usize::from(config.taken);
            let mut successors = court.engine.answer.configs.clone();
            successors.replace_symbols(&mut court.arena, 0, |arena, number, sort| {
                arena.word_lit(values.at(taken + number, sort)[0], sort)
            });
            let mut next = Vec::new();
            for step in &successors.list {
                let (admitted, unknown) = court.batch.test(&mut court.arena, step.pc, states);
                followed.skipped |= unknown;
                if admitted != 0 {
                    next.push((
                        Config { taken: config.taken.saturating_add(step.taken), ..successors.config(step) },
                        admitted,
                    ));
                }
            }
            walk.fork(next.into_iter());
        }
    }
    Ok(followed)
}
