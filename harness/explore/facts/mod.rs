//! A path condition, and the simple reasoning that needs no solver.
//!
//! Numbers are known by bounds on a term or on the difference of two. Any other condition is known only as it is
//! written. Each question takes a bounded number of operations, however long the path is.

mod bounds;
#[cfg(test)]
mod tests;

use crate::interval::Interval;
use crate::simplify::Simplifier;
use crate::simplify::shapes::{applied, is_literal, negation, truth};
use crate::term::{Arena, Args, Head, Id, Op, Sort};
use bounds::{BoundTest, TermDifference};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// Facts are copied at each fork, so past this many those about large terms are forgotten. That is always sound.
const MOST_FACTS: usize = 512;
/// The nodes of a term whose bounds outlast that: a variable, or its length.
const SMALL_TERM: u32 = 2;
/// The nodes at the top of a term that are looked at.
const REACH: u32 = 48;
/// A larger conjunction is kept whole.
const SPLIT_UP_TO: u32 = 1024;

/// Why a condition holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Footing {
    /// It is a part of the path condition.
    Stated,
    /// It follows from the path condition.
    Implied,
}

#[derive(Clone, Debug, Default)]
struct KnownBounds {
    interval: Interval,
    /// Which of the conditions state a lower and an upper bound, so that a tighter one can take their place.
    low_stated_by: Option<usize>,
    high_stated_by: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The path condition is their conjunction. One that has given way to a tighter one is `true`.
    conditions: Vec<Id>,
    /// Shared with the paths that this one has forked from, until it learns more.
    bounds: FxHashMap<TermDifference, Rc<KnownBounds>>,
    truths: FxHashMap<Id, bool>,
}

impl Facts {
    pub fn conditions(&self) -> impl Iterator<Item = Id> {
        self.conditions.iter().copied().filter(|&condition| condition != Id::TRUE)
    }

    fn decide(&self, arena: &mut Arena, id: Id) -> Option<bool> {
        if let Some(&known) = self.truths.get(&id) {
            return Some(known);
        }
        let BoundTest { difference, op, bound } = BoundTest::of(arena, id)?;
        self.interval_of_difference(arena, difference).holds(op, &bound)
    }

    /// A simple term with the same value as `id` wherever the conditions hold, without the tests that they settle.
    pub fn narrow(&self, arena: &mut Arena, simplifier: &mut Simplifier, id: Id) -> Id {
        let simple = simplifier.simplify(arena, id);
        let mut reach = REACH;
        let settled = self.settle(arena, simple, &mut reach);
        simplifier.simplify(arena, settled)
    }

    fn settle(&self, arena: &mut Arena, id: Id, reach: &mut u32) -> Id {
        if *reach == 0 || is_literal(arena, id) {
            return id;
        }
        *reach -= 1;
        if arena.sort(id) == Sort::Bool
            && let Some(holds) = self.decide(arena, id)
        {
            return truth(holds);
        }
        // What a step has just added to a term is mostly in its last arguments, or in the test of an `ite`.
        let mut args = Args::from_slice(arena.args(id));
        let (test, rest) = args.split_at_mut(usize::from(arena.head(id) == Head::Op(Op::Ite)));
        for arg in test.iter_mut().chain(rest.iter_mut().rev()) {
            *arg = self.settle(arena, *arg, reach);
        }
        arena.with_args(id, &args)
    }

    /// Learns that a simple `condition` holds, and says `false` if it is found that it cannot.
    pub fn assume(&mut self, arena: &mut Arena, simplifier: &mut Simplifier, condition: Id, footing: Footing) -> bool {
        let mut open: SmallVec<[Id; 4]> = smallvec![condition];
        while let Some(id) = open.pop() {
            if let Some([first, second]) = conjuncts(arena, simplifier, id) {
                open.extend([second, first]);
                continue;
            }
            match self.narrow(arena, simplifier, id) {
                Id::FALSE => return false,
                // What follows from this may be too deep to work out again at the next step.
                Id::TRUE => self.learn(arena, id, Footing::Implied),
                narrowed if narrowed == id => self.learn(arena, id, footing),
                narrowed => open.push(narrowed),
            }
        }
        true
    }

    fn learn(&mut self, arena: &mut Arena, id: Id, footing: Footing) {
        if self.bounds.len() + self.truths.len() > MOST_FACTS {
            self.forget(arena);
        }
        let test = BoundTest::of(arena, id);
        if let Some(test) = &test
            && test.op != Op::Ne
        {
            let interval = test.satisfying(arena, test.op);
            self.known_mut(test.difference).interval.meet(&interval);
            if footing == Footing::Stated {
                self.state_bound(id, test.difference, &interval);
            }
            return;
        }
        if let Some(unequal) = &test {
            self.exclude(arena, unequal);
        }
        self.truths.insert(id, true);
        if let Some(opposite) = negation(arena, id) {
            self.truths.insert(opposite, false);
        }
        if footing == Footing::Stated {
            self.conditions.push(id);
        }
    }

    fn known_mut(&mut self, difference: TermDifference) -> &mut KnownBounds {
        Rc::make_mut(self.bounds.entry(difference).or_default())
    }

    /// Adds a condition that keeps `difference` within `interval`, in the place of those that state looser bounds.
    fn state_bound(&mut self, condition: Id, difference: TermDifference, interval: &Interval) {
        let known = Rc::make_mut(self.bounds.entry(difference).or_default());
        let mut ends = SmallVec::<[&mut Option<usize>; 2]>::new();
        if interval.low.is_some() {
            ends.push(&mut known.low_stated_by);
        }
        if interval.high.is_some() {
            ends.push(&mut known.high_stated_by);
        }
        let mut place = self.conditions.len();
        for looser in ends.iter().filter_map(|stated_by| **stated_by) {
            self.conditions[looser] = Id::TRUE;
            place = place.min(looser);
        }
        for stated_by in ends {
            *stated_by = Some(place);
        }
        match self.conditions.get_mut(place) {
            Some(looser) => *looser = condition,
            None => self.conditions.push(condition),
        }
    }

    /// A number that differs from one end of its interval lies within that end.
    fn exclude(&mut self, arena: &Arena, unequal: &BoundTest) {
        let interval = self.interval_of_difference(arena, unequal.difference);
        for (weak, strict) in [(Op::Ge, Op::Gt), (Op::Le, Op::Lt)] {
            if interval.holds(weak, &unequal.bound) == Some(true) {
                self.known_mut(unequal.difference).interval.meet(&unequal.satisfying(arena, strict));
            }
        }
    }

    fn forget(&mut self, arena: &Arena) {
        self.truths.clear();
        self.bounds.retain(|difference, _| difference.less.is_none() && arena.size(difference.term) <= SMALL_TERM);
        if self.bounds.len() > MOST_FACTS / 2 {
            self.bounds.clear();
        }
    }
}

/// The two parts of `a && b` or of `!(a || b)`.
fn conjuncts(arena: &mut Arena, simplifier: &mut Simplifier, id: Id) -> Option<[Id; 2]> {
    if arena.size(id) > SPLIT_UP_TO {
        return None;
    }
    if let Some([a, b, _]) = applied(arena, id, Op::And) {
        return Some([a, b]);
    }
    let [denied, ..] = applied(arena, id, Op::Not)?;
    let [a, b, _] = applied(arena, denied, Op::Or)?;
    Some([a, b].map(|part| arena.not(part)).map(|part| simplifier.simplify(arena, part)))
}
