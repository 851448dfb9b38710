//! One step under choice.

use super::allowed::Allowed;
use super::compare::{Comparison, Reply};
use super::{Verdict, exhibits, lanes_of, meaningful, ruling};
use crate::case::Input;
use crate::engine::{Mode, Request};
use crate::law::court::{Checked, Lost};
use crate::law::families::step::INSIDE_LAWS;
use crate::law::starts::Starts;
use crate::law::{Court, Family, Law, Miss};
use crate::semantics::AnyValues;
use crate::term::{Lanes, lanes};

/// The states of a case whose steps are compared, unless the court is thorough.
const SAMPLED: Lanes = 0xffff;

pub fn check(court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
    let sampled = court.sampled(input, SAMPLED);
    let all = lanes(starts.inside & sampled)
        .map(|lane| Allowed::steps(court, input.program, starts.state(input, lane), lane));
    let all: Vec<Allowed> = all.collect::<Checked<_>>()?;
    let (mut inside, discarded) = meaningful(&all);
    inside.retain(|allowed| allowed.is_whole());
    let outside = starts.outside & sampled;
    let wanted = lanes_of(&inside) | outside;
    let discarded = (starts.discarded & sampled) | discarded;
    court.count_lost(Family::Step.laws(), Lost { discarded, undecided: sampled & !wanted & !discarded, excused: 0 });
    if wanted == 0 {
        return Ok(());
    }
    if let Err(why) = court.ask(&Request::step(input.program, &input.sigma, input.pc), wanted)? {
        court.count_lost(&[Law::PcRefinement], Lost::unanswered(outside, why));
        court.count_lost(&INSIDE_LAWS, Lost::unanswered(lanes_of(&inside), why));
        return Ok(());
    }
    let successors = court.engine.answer.configs.clone();
    let reply = Reply::new(&court.arena, &successors);
    let compared: Vec<Comparison<'_>> =
        inside.iter().map(|&allowed| reply.compare(court, allowed, input.state(allowed.lane))).collect();
    let refined: Vec<(usize, Verdict)> =
        lanes(outside).map(|lane| (lane, refinement(court, input, &reply, lane))).collect();
    if court.mode == Mode::Under {
        let dropped = compared.iter().filter(|one| !one.is_admitted && !one.is_huge);
        court.fates.miss(Miss::Dropped, dropped.fold(0, |set, one| set | 1 << one.allowed.lane));
    }
    let has_free_condition = successors.list.iter().any(|next| next.taken > 0 && court.arena.has_symbol(next.pc));
    let coverage = |one: &Comparison<'_>| match one {
        Comparison { is_admitted: true, .. } => Verdict::Holds,
        Comparison { is_huge: true, .. } => Verdict::Excused,
        _ if has_free_condition => Verdict::Unknown,
        _ => Verdict::Broken,
    };
    let rulings = [
        ruling(court, Law::PcRefinement, refined.into_iter()),
        ruling(court, Law::PcCoverage, compared.iter().map(|one| (one.allowed.lane, coverage(one)))),
        ruling(court, Law::StepCorrect, compared.iter().map(|one| (one.allowed.lane, one.correct))),
        ruling(court, Law::StepComplete, compared.iter().map(|one| (one.allowed.lane, one.complete))),
        ruling(court, Law::PcDisjoint, compared.iter().filter_map(|one| Some((one.allowed.lane, one.disjoint?)))),
    ];
    court.settle(&rulings, |court, law, lane| exhibits::of_reply(court, &reply, &compared, law, lane))
}

/// No successor admits a state that violates φ.
fn refinement(court: &mut Court<'_>, input: &Input, reply: &Reply<'_>, lane: usize) -> Verdict {
    let values = AnyValues::pool(court.language, &mut court.arena, 0, input.program, input.state(lane));
    let given = court.matcher.evaluate(&mut court.arena, input.state(lane), reply.paths, (&reply.symbols, &values));
    match (given.ends.is_empty(), given.is_huge) {
        (false, _) => Verdict::Broken,
        (true, true) => Verdict::Excused,
        (true, false) => Verdict::Holds,
    }
}
