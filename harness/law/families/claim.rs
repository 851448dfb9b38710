//! A spec's claims: two programs end with the same outcome and visible variables.

use crate::case::Input;
use crate::law::court::Checked;
use crate::law::exhibits::TRACE_STEPS;
use crate::law::runs::Ration;
use crate::law::{Court, Evidence, Law, choice};
use crate::spec::{Claim, ClaimId};
use crate::term::{Arena, Evaluator, Id, Lanes, Word, lanes, lanes_where};

/// How the run of one side ends.
struct SideEnd {
    /// `None` if it provably never does.
    outcome: Option<Id>,
    state: Vec<Word>,
}

/// The two programs of the case's claim.
pub fn sides(court: &mut Court<'_>, input: &Input) -> Option<[Id; 2]> {
    let claim = &court.language.claims[input.claim?];
    Some(claim.sides.map(|side| Claim::instance(&mut court.arena, side, &input.arguments)))
}

pub fn condition(court: &mut Court<'_>, input: &Input, claim: ClaimId) -> Id {
    Claim::instance(&mut court.arena, court.language.claims[claim].condition, &input.arguments)
}

/// The states in which the claim's condition is defined and holds. The others are discarded.
fn states_of(court: &mut Court<'_>, input: &Input, claim: ClaimId) -> Lanes {
    let condition = condition(court, input, claim);
    let mut evaluator = Evaluator::default();
    let holds = |lane| evaluator.defined_value(&mut court.arena, condition, input.state(lane)) == Some(Word::TRUE);
    let states = lanes_where(input.all_states(), holds);
    court.stats.claim(claim).discarded += u64::from((input.all_states() & !states).count_ones());
    states
}

pub fn check(court: &mut Court<'_>, input: &Input) -> Checked {
    let Some(claim) = input.claim else { return Ok(()) };
    let Some(sides) = sides(court, input) else { return Ok(()) };
    let states = states_of(court, input, claim);
    if sides.iter().any(|&side| court.language.chooses(&court.arena, side)) {
        return choice::claim::check(court, input, claim, sides, states);
    }
    let mut ration = Ration::new(input);
    for lane in lanes(states) {
        let mut run = |court: &mut Court<'_>, side: Id| -> Checked<Option<SideEnd>> {
            let audited = ration.run(court, side, input.state(lane), lane)?;
            if audited.has_ended() || audited.never_ends() {
                return Ok(Some(SideEnd { outcome: audited.run.end.ok(), state: court.concrete.state().to_vec() }));
            } else if audited.undefined || audited.unspecified {
                court.stats.claim(claim).discarded += 1;
            } else {
                court.stats.claim(claim).undecided += 1;
            }
            Ok(None)
        };
        let Some(left) = run(court, sides[0])? else { continue };
        let Some(right) = run(court, sides[1])? else { continue };
        if left.outcome.is_none() && right.outcome.is_none() {
            court.stats.claim(claim).undecided += 1;
            continue;
        }
        court.stats.claim(claim).checks += 1;
        if !left.is_like(&right, &court.arena) {
            return Err(
                court.violation(Law::Claim, lane, |court| explain(court, input, claim, sides, [left, right], lane))
            );
        }
    }
    Ok(())
}

/// The variables that count after an outcome.
fn compared(arena: &Arena, outcome: Option<Id>) -> impl Iterator<Item = usize> {
    let counts =
        move |&var: &usize| arena.vars()[var].is_observed() && outcome.is_none_or(|it| arena.compares(it, var));
    (0..arena.vars().len()).filter(counts)
}

impl SideEnd {
    fn is_like(&self, other: &SideEnd, arena: &Arena) -> bool {
        let is_same = |var: usize| arena.heap.same(self.state[var], other.state[var]);
        self.outcome == other.outcome && compared(arena, self.outcome).all(is_same)
    }
}

fn explain(
    court: &mut Court<'_>,
    input: &Input,
    claim: ClaimId,
    sides: [Id; 2],
    [left, right]: [SideEnd; 2],
    lane: usize,
) -> Evidence {
    let claim = &court.language.claims[claim];
    let message = format!("the sides of `{}` ({}) end differently", claim.label, court.language.place(claim.span));
    let mut evidence = Evidence::new(message).headings("left", "right");
    evidence.details =
        vec![format!("left: {}", court.show_whole(sides[0])), format!("right: {}", court.show_whole(sides[1]))];
    let show = |end: &SideEnd| end.outcome.map_or("(never ends)".into(), |outcome| court.show(outcome));
    evidence.row("outcome", show(&left), show(&right));
    if left.outcome.is_some() && right.outcome.is_some() {
        let arena = &court.arena;
        for var in compared(arena, left.outcome) {
            let variable = &arena.vars()[var];
            let [own, other] = arena.show_pair([left.state[var], right.state[var]], variable.sort);
            evidence.row(&variable.name, own, other);
        }
    }
    let [first, second] = sides.map(|side| court.concrete_trace(side, input.state(lane), input.fuel, TRACE_STEPS));
    evidence.traces_to_the_end(first, second);
    evidence
}
