//! The laws as conditions on the initial state, for a solver. `law/ruling.rs` says the same of sets of states.

use crate::case::Input;
use crate::engine::{Answer, Mode};
use crate::law::{Court, Family, Law};
use crate::semantics::{CUT, Successors, Transition};
use crate::term::{Arena, Id, Op};

/// With more pairs of one path from each side, a case is only tested.
const MOST_PATH_PAIRS: usize = 1024;

pub struct Question {
    /// Holds in the states that break a law.
    pub broken: Id,
    /// Holds in those on which no law rules, as when a path is cut. With one such state there is no proof.
    pub open: Id,
}

fn any(arena: &mut Arena, conditions: impl IntoIterator<Item = Id>) -> Id {
    conditions.into_iter().fold(Id::FALSE, |all, condition| arena.or(all, condition))
}

fn differs(arena: &mut Arena, first: Id, second: Id) -> Id {
    if first == second { Id::FALSE } else { arena.op(Op::Ne, &[first, second]) }
}

/// One successor or path, with its state.
#[derive(Clone, Copy)]
struct End<'s> {
    program: Id,
    sigma: &'s [Id],
    pc: Id,
}

/// Those that are not cut, and then those that are.
fn ends(successors: &Successors) -> (Vec<End<'_>>, Vec<End<'_>>) {
    let end = |own: &Transition| End { program: own.program, sigma: successors.sigma(own), pc: own.pc };
    successors.list.iter().map(end).partition(|end| end.program != CUT)
}

fn admitted(arena: &mut Arena, ends: &[End<'_>]) -> Id {
    any(arena, ends.iter().map(|end| end.pc))
}

/// That two ends differ in their programs, or in one of the variables that count.
fn disagree(arena: &mut Arena, first: End<'_>, second: End<'_>, counts: fn(&Arena, usize) -> bool) -> Id {
    if first.program != second.program {
        return Id::TRUE;
    }
    let mut some = Id::FALSE;
    for (var, (&own, &other)) in first.sigma.iter().zip(second.sigma).enumerate() {
        if other != Answer::UNSTATED && counts(arena, var) && arena.compares(first.program, var) {
            let differs = differs(arena, own, other);
            some = arena.or(some, differs);
        }
    }
    some
}

pub fn of_reply(court: &mut Court<'_>, input: &Input, family: Family, truth: &Successors) -> Option<Question> {
    let reply = &court.engine.answer.configs;
    let arena = &mut court.arena;
    let mut question = if family.parts().term {
        let wrong = differs(arena, truth.list[0].program, reply.list[0].program);
        Question { broken: arena.and(truth.list[0].pc, wrong), open: Id::FALSE }
    } else if reply.list.len() * reply.list.len().max(truth.list.len()) <= MOST_PATH_PAIRS {
        let is_on = |step: Law, run: Law| court.laws.contains(if family == Family::Step { step } else { run });
        let asked = Asked {
            correct: is_on(Law::StepCorrect, Law::RunCorrect),
            complete: is_on(Law::StepComplete, Law::RunComplete),
            disjoint: is_on(Law::PcDisjoint, Law::RunDisjoint),
            may_drop: court.mode == Mode::Under,
        };
        of_paths(arena, truth, reply, asked)
    } else {
        return None;
    };
    if family == Family::Step && court.laws.contains(Law::PcRefinement) {
        let outside = arena.not(input.pc);
        let admitted = admitted(arena, &ends(reply).0);
        let forgets = arena.and(outside, admitted);
        question.broken = arena.or(question.broken, forgets);
    }
    if family.parts().sigma {
        let pc = if family.parts().pc { input.pc } else { Id::TRUE };
        for term in input.sigma.iter().copied().chain([pc]) {
            let defined = arena.defined(term);
            question =
                Question { broken: arena.and(defined, question.broken), open: arena.and(defined, question.open) };
        }
    }
    Some(question)
}

/// The laws that are on.
struct Asked {
    correct: bool,
    complete: bool,
    disjoint: bool,
    may_drop: bool,
}

fn of_paths(arena: &mut Arena, truth: &Successors, reply: &Successors, asked: Asked) -> Question {
    let (mut right_ends, unfinished) = ends(truth);
    right_ends.retain(|end| !arena.is_discarded(end.program));
    let (given, cut) = ends(reply);
    let cut = admitted(arena, &cut);
    let mut broken = Id::FALSE;
    for &right in &right_ends {
        let mut is_wrong = Id::FALSE;
        let mut is_matched = cut;
        for &own in &given {
            let disagrees = disagree(arena, right, own, |_, _| true);
            let agrees = arena.not(disagrees);
            let [wrong, matched] = [disagrees, agrees].map(|fact| arena.and(own.pc, fact));
            is_wrong = arena.or(is_wrong, wrong);
            is_matched = arena.or(is_matched, matched);
        }
        let is_missed = arena.not(is_matched);
        let faults = [(asked.correct, is_wrong), (asked.complete, is_missed)];
        let fault = any(arena, faults.into_iter().filter(|&(is_on, _)| is_on).map(|(_, fault)| fault));
        let fault = arena.and(right.pc, fault);
        broken = arena.or(broken, fault);
    }
    let ruled = admitted(arena, &right_ends);
    if asked.disjoint {
        let twice = admitted_twice(arena, reply);
        let twice = arena.and(ruled, twice);
        broken = arena.or(broken, twice);
    }
    let answered = admitted(arena, &given);
    let excused = if asked.may_drop { arena.not(answered) } else { cut };
    let excused = arena.and(ruled, excused);
    let unfinished = admitted(arena, &unfinished);
    // Without a law that compares results, nothing would be proved of them.
    let open = if asked.correct || asked.complete { arena.or(unfinished, excused) } else { Id::TRUE };
    Question { broken, open }
}

fn admitted_twice(arena: &mut Arena, reply: &Successors) -> Id {
    let mut once = Id::FALSE;
    let mut twice = Id::FALSE;
    for path in &reply.list {
        let again = arena.and(once, path.pc);
        twice = arena.or(twice, again);
        once = arena.or(once, path.pc);
    }
    twice
}

pub fn of_claim(arena: &mut Arena, [left, right]: &[Successors; 2]) -> Option<Question> {
    if left.list.len() * right.list.len() > MOST_PATH_PAIRS {
        return None;
    }
    let [(left, left_cut), (right, right_cut)] = [left, right].map(ends);
    let mut broken = Id::FALSE;
    for &first in &left {
        for &second in &right {
            if !arena.is_discarded(first.program) && !arena.is_discarded(second.program) {
                let disagree = disagree(arena, first, second, |arena, var| arena.vars()[var].is_observed());
                let both = arena.and(first.pc, second.pc);
                let fault = arena.and(both, disagree);
                broken = arena.or(broken, fault);
            }
        }
    }
    Some(Question { broken, open: admitted(arena, &[left_cut, right_cut].concat()) })
}
