//! A claim under choice: the results of its sides are the same set, or those of the left are among those of the right.
//! Never ending is a result.

use super::allowed::{Allowed, Ration};
use super::exhibits;
use super::matching::{End, Match};
use crate::case::Input;
use crate::law::court::Checked;
use crate::law::{Court, Evidence, Law};
use crate::semantics::{Reach, Reached};
use crate::spec::ClaimId;
use crate::term::{Arena, Id, Lanes, lanes};

/// The states of a case in which the sides are compared, unless the court is thorough.
const STATES: usize = 4;
const SIDES: [&str; 2] = ["left", "right"];

enum Inclusion<'i> {
    Holds,
    Unknown,
    /// The other side lacks this result, or with none, that of never ending.
    Lacks(Option<(&'i Reach, &'i Reached)>),
}

/// `states` are those in which the claim's condition holds.
pub fn check(court: &mut Court<'_>, input: &Input, claim: ClaimId, programs: [Id; 2], states: Lanes) -> Checked {
    let stride = if court.thorough { 1 } else { (states.count_ones() as usize).div_ceil(STATES).max(1) };
    let directions = if court.language.claims[claim].refines { 1 } else { 2 };
    let mut ration = Ration::new(input);
    for lane in lanes(states).step_by(stride) {
        let [left, right] = programs.map(|side| ration.runs(court, [side, programs[0]], input.state(lane), lane));
        let sides = [left?, right?];
        if !sides.iter().all(|side| side.has_meaning) {
            court.stats.claim(claim).discarded += 1;
            continue;
        }
        let mut is_decided = true;
        for from in 0..directions {
            match inclusion(court, &sides[from], &sides[1 - from]) {
                Inclusion::Holds => {}
                Inclusion::Unknown => is_decided = false,
                Inclusion::Lacks(result) => {
                    court.stats.claim(claim).checks += 1;
                    return Err(court.violation(Law::Claim, lane, |court| explain(court, claim, &sides, from, result)));
                }
            }
        }
        let tally = court.stats.claim(claim);
        *(if is_decided { &mut tally.checks } else { &mut tally.undecided }) += 1;
    }
    Ok(())
}

/// A result without its hidden variables.
fn observed(arena: &Arena, result: &Reached) -> End {
    let mut end = End::of(arena, result);
    for (value, variable) in end.values.iter_mut().zip(arena.vars()) {
        *value = value.filter(|_| variable.is_observed());
    }
    end
}

fn inclusion<'i>(court: &mut Court<'_>, part: &'i Allowed, whole: &Allowed) -> Inclusion<'i> {
    let mut is_known = part.is_whole();
    for trial in &part.trials {
        for result in trial.ends() {
            match whole.has(court, &observed(&court.arena, result)) {
                Match::Found => {}
                Match::Unknown => is_known = false,
                Match::RuledOut => return Inclusion::Lacks(Some((trial, result))),
            }
        }
    }
    let goes_round = part.trials.iter().any(|trial| trial.has_cycle);
    match if goes_round { whole.may_never_end(court) } else { Match::Found } {
        Match::RuledOut => Inclusion::Lacks(None),
        Match::Found if is_known => Inclusion::Holds,
        _ => Inclusion::Unknown,
    }
}

/// The side `from` has a result that the other lacks.
fn explain(
    court: &mut Court<'_>,
    claim: ClaimId,
    sides: &[Allowed; 2],
    from: usize,
    result: Option<(&Reach, &Reached)>,
) -> Evidence {
    let claim = &court.language.claims[claim];
    let what = if result.is_some() {
        "has a result that the other has not"
    } else {
        "may never end, and the other always does"
    };
    let place = court.language.place(claim.span);
    let mut evidence = Evidence::new(format!("the {} side of `{}` ({place}) {what}", SIDES[from], claim.label));
    for (name, side) in SIDES.iter().zip(sides) {
        evidence.details.push(format!("{name}: {}", court.show_whole(side.start().program)));
    }
    for (name, side) in SIDES.iter().zip(sides) {
        evidence.details.push(exhibits::results_of(court, &format!("the {name}"), &side.trials[0]));
    }
    if let Some((trial, result)) = result {
        evidence.rows = exhibits::beside_nearest(court, &observed(&court.arena, result), &sides[1 - from].trials[0]);
        let mut traces = [Vec::new(), Vec::new()];
        traces[from] = exhibits::run_of(court, &mut evidence, trial, result.by);
        let [left, right] = traces;
        evidence.traces_to_the_end(left, right);
    } else {
        evidence.row("outcome", "(always ends)".into(), "(never ends)".into());
    }
    if from == 0 {
        exhibits::mirror(&mut evidence.rows);
    }
    evidence.headings(SIDES[0], SIDES[1])
}
