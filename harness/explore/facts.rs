//! A path condition, and the simple reasoning that needs no solver.
//!
//! Numbers are known by bounds on a term or on the difference of two. Any other condition is known only as it is
//! written. Each question takes a bounded number of operations, however long the path is.

use super::simplify::{Simplifier, applied, negation, offset, truth};
use crate::interval::Interval;
use crate::search::shift;
use crate::term::{Arena, Args, Head, Id, Op, Sort};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// Facts are copied at each fork, so past this many those about large terms are forgotten. That is always sound.
const MOST_FACTS: usize = 512;
/// The nodes at the top of a term that are looked at.
const REACH: u32 = 48;
/// How many operators deep bounds are worked out from those of the arguments.
const DEPTH: u32 = 4;
/// A larger conjunction is kept whole.
const SPLIT_UP_TO: u32 = 1024;

/// A term, less another if there is one.
type Difference = (Id, Option<Id>);

#[derive(Clone, Debug, Default)]
struct Bounds {
    range: Interval,
    /// Where the conditions state a lower and an upper bound, so that a tighter one can take its place.
    stated: [Option<u32>; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The path condition is their conjunction.
    conditions: Vec<Id>,
    /// Shared with the paths that this one has forked from, until it learns more.
    bounds: FxHashMap<Difference, Rc<Bounds>>,
    truths: FxHashMap<Id, bool>,
}

/// A comparison of numbers as `difference op bound`.
fn inequality(arena: &mut Arena, id: Id) -> Option<(Difference, Op, RBig)> {
    let (Head::Op(op), [a, b, _]) = (arena.head(id), arena.operands(id)) else { return None };
    let sort = Some(arena.sort(a)).filter(|sort| op.is_comparison() && matches!(sort, Sort::Int | Sort::Rat))?;
    let ((left, first), (right, second)) = (offset(arena, a), offset(arena, b));
    let bound = match second.as_small().zip(first.as_small()) {
        Some((second, first)) => RBig::from(second - first),
        None => arena.heap.view(second, sort)?.ratio()? - arena.heap.view(first, sort)?.ratio()?,
    };
    match left {
        // The order of ids only picks one of two equivalent forms, so no result depends on it.
        Some(left) if right.is_none_or(|right| left.index() < right.index()) => Some(((left, right), op, bound)),
        _ => {
            let mirrors = [(Op::Lt, Op::Gt), (Op::Gt, Op::Lt), (Op::Le, Op::Ge), (Op::Ge, Op::Le)];
            let mirrored = mirrors.iter().find(|(from, _)| *from == op).map_or(op, |(_, to)| *to);
            Some(((right?, left), mirrored, -bound))
        }
    }
}

fn satisfying(op: Op, bound: &RBig, sort: Sort) -> Interval {
    let all = Interval::satisfying(op, bound);
    if sort == Sort::Int { all.integers() } else { all }
}

impl Facts {
    pub fn conditions(&self) -> impl DoubleEndedIterator<Item = Id> {
        self.conditions.iter().copied().filter(|&condition| condition != Id::TRUE)
    }

    /// Bounds on a number that hold wherever the conditions do.
    pub fn range(&self, arena: &Arena, id: Id) -> Interval {
        self.range_to(arena, id, DEPTH)
    }

    fn range_to(&self, arena: &Arena, id: Id, depth: u32) -> Interval {
        let [a, b, _] = arena.operands(id);
        let of = |arg: Id| self.range_to(arena, arg, depth - 1);
        let law = |id: Id| {
            if let Head::Var(var) = arena.head(id) { arena.vars()[var as usize].distribution.as_ref() } else { None }
        };
        let mut range = match arena.head(id) {
            Head::Lit => {
                return arena.value(id).and_then(|value| value.ratio()).map(Interval::point).unwrap_or_default();
            }
            Head::Var(_) => law(id).map(Interval::support).unwrap_or_default(),
            Head::Op(Op::Head | Op::Nth) => {
                shift(arena, id).and_then(|(stream, _)| law(stream)).map(Interval::support).unwrap_or_default()
            }
            _ if depth == 0 || matches!(arena.sort(id), Sort::Bv(_)) => Interval::default(),
            Head::Op(Op::Len | Op::ToNat | Op::Rem) => Interval::not_negative(),
            Head::Op(Op::ToRat) => of(a),
            Head::Op(Op::Neg) => of(a).negated(),
            Head::Op(Op::Add) => of(a).plus(of(b)),
            Head::Op(Op::Sub) => of(a).plus(of(b).negated()),
            Head::Op(Op::Mul) if a == b => {
                let factor = of(a);
                let mut square = factor.times(&factor);
                square.meet(&Interval::not_negative());
                square
            }
            Head::Op(Op::Mul) => of(a).times(&of(b)),
            _ => Interval::default(),
        };
        self.bounds.get(&(id, None)).into_iter().for_each(|known| range.meet(&known.range));
        range
    }

    fn difference(&self, arena: &Arena, (left, right): Difference) -> Interval {
        let Some(taken) = right else { return self.range(arena, left) };
        let mut range = self.range(arena, left).plus(self.range(arena, taken).negated());
        self.bounds.get(&(left, right)).into_iter().for_each(|known| range.meet(&known.range));
        range
    }

    fn decide(&self, arena: &mut Arena, id: Id) -> Option<bool> {
        self.truths.get(&id).copied().or_else(|| {
            let (difference, op, bound) = inequality(arena, id)?;
            self.difference(arena, difference).holds(op, &bound)
        })
    }

    /// A simple term with the same value as `id` wherever the conditions hold, without the tests that they settle.
    pub fn narrow(&self, arena: &mut Arena, simplifier: &mut Simplifier, id: Id) -> Id {
        let simple = simplifier.simplify(arena, id);
        let settled = self.settle(arena, simple, &mut { REACH });
        simplifier.simplify(arena, settled)
    }

    fn settle(&self, arena: &mut Arena, id: Id, reach: &mut u32) -> Id {
        if *reach == 0 || arena.head(id) == Head::Lit {
            return id;
        }
        *reach -= 1;
        if let Some(holds) = (arena.sort(id) == Sort::Bool).then(|| self.decide(arena, id)).flatten() {
            return truth(holds);
        }
        // What a step has just added to a term is mostly in its last arguments.
        let mut args = Args::from_slice(arena.args(id));
        let tested = usize::from(arena.head(id) == Head::Op(Op::Ite));
        let (test, rest) = args.split_at_mut(tested);
        test.iter_mut().chain(rest.iter_mut().rev()).for_each(|arg| *arg = self.settle(arena, *arg, reach));
        arena.with_args(id, &args)
    }

    /// Learns that a simple `condition` holds, and says `false` if it is found that it cannot. Unless the condition is
    /// `implied` by the others, it joins them.
    pub fn assume(&mut self, arena: &mut Arena, simplifier: &mut Simplifier, condition: Id, implied: bool) -> bool {
        let mut open: SmallVec<[Id; 4]> = smallvec![condition];
        while let Some(id) = open.pop() {
            let neither = applied(arena, id, Op::Not).and_then(|[inner, ..]| applied(arena, inner, Op::Or));
            match (applied(arena, id, Op::And), neither) {
                (Some([a, b, _]), _) if arena.size(id) <= SPLIT_UP_TO => open.extend([b, a]),
                (_, Some([a, b, _])) if arena.size(id) <= SPLIT_UP_TO => {
                    let denied = [b, a].map(|part| arena.not(part));
                    open.extend(denied.map(|part| simplifier.simplify(arena, part)));
                }
                _ => match self.narrow(arena, simplifier, id) {
                    Id::FALSE => return false,
                    // What follows from this may be too deep to work out again at the next step.
                    Id::TRUE => self.learn(arena, id, true),
                    narrowed if narrowed == id => self.learn(arena, id, implied),
                    narrowed => open.push(narrowed),
                },
            }
        }
        true
    }

    fn learn(&mut self, arena: &mut Arena, id: Id, implied: bool) {
        if self.bounds.len() + self.truths.len() > MOST_FACTS {
            self.forget(arena);
        }
        let mut place = self.conditions.len() as u32;
        match inequality(arena, id) {
            Some((difference, op, bound)) if op != Op::Ne => {
                let learnt = satisfying(op, &bound, arena.sort(difference.0));
                let known = Rc::make_mut(self.bounds.entry(difference).or_default());
                known.range.meet(&learnt);
                let states = [&learnt.low, &learnt.high].map(|end| end.is_some() && !implied);
                let sides = || (0..2).filter(|&side| states[side]);
                for looser in sides().filter_map(|side| known.stated[side]) {
                    self.conditions[looser as usize] = Id::TRUE;
                    place = place.min(looser);
                }
                sides().for_each(|side| known.stated[side] = Some(place));
            }
            unequal => {
                if let Some((difference, _, hole)) = unequal {
                    self.exclude(arena, difference, &hole);
                }
                self.truths.insert(id, true);
                self.truths.extend(negation(arena, id).map(|opposite| (opposite, false)));
            }
        }
        match self.conditions.get_mut(place as usize) {
            _ if implied => {}
            Some(looser) => *looser = id,
            None => self.conditions.push(id),
        }
    }

    /// A number that differs from one end of its range lies within that end.
    fn exclude(&mut self, arena: &Arena, difference: Difference, hole: &RBig) {
        let range = self.difference(arena, difference);
        for (weak, strict) in [(Op::Ge, Op::Gt), (Op::Le, Op::Lt)] {
            if range.holds(weak, hole) == Some(true) {
                let tighter = satisfying(strict, hole, arena.sort(difference.0));
                Rc::make_mut(self.bounds.entry(difference).or_default()).range.meet(&tighter);
            }
        }
    }

    fn forget(&mut self, arena: &Arena) {
        self.truths.clear();
        self.bounds.retain(|(left, right), _| right.is_none() && arena.size(*left) <= 2);
        if self.bounds.len() > MOST_FACTS / 2 {
            self.bounds.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Bench, value};
    use super::*;
    use crate::term::Val;

    /// The conditions that are left of `texts`, or `None` if they are found to conflict.
    fn conjoin(texts: &[&str]) -> Option<String> {
        let (mut bench, mut simplifier, mut facts) = (Bench::new(0), Simplifier::default(), Facts::default());
        for text in texts {
            let term = bench.read(text);
            let simple = simplifier.simplify(&mut bench.arena, term);
            facts.assume(&mut bench.arena, &mut simplifier, simple, false).then_some(())?;
        }
        Some(facts.conditions().map(|id| bench.arena.show(id)).collect::<Vec<_>>().join(" && "))
    }

    #[test]
    fn plain_conflicts_are_found() {
        for texts in [
            &["x < 0", "0 < x"][..],
            &["0 < x", "x < 1"],
            &["x < y", "y < x + 1"],
            &["len(a) < 0"],
            &["head(t) + nth(t, 1) > 4"],
            &["head(unit) >= 1.0"],
            &["0 < x", "x * x <= 0"],
            &["!(b || w = 1#8)", "w = 1#8"],
            &["x >= 0", "x != 0", "x < 1"],
        ] {
            assert_eq!(conjoin(texts), None, "{texts:?}");
        }
    }

    #[test]
    fn a_tighter_bound_takes_the_place_of_a_looser() {
        assert_eq!(conjoin(&["0 < x", "b", "0 < x - 1", "x < 9", "0 < x"]).unwrap(), "1 < x && b && x < 9");
        assert_eq!(conjoin(&["0 < x", "x < 9", "x = 4"]).unwrap(), "x = 4");
        assert_eq!(conjoin(&["0.0 < r", "r < 1.0"]).unwrap(), "0.0 < r && r < 1.0");
    }

    #[test]
    fn the_conditions_hold_exactly_where_all_that_was_assumed_does() {
        let (mut bench, mut simplifier, mut conflicts) = (Bench::new(3), Simplifier::default(), 0);
        for round in 0..4000 {
            let (mut facts, mut assumed, mut possible) = (Facts::default(), Vec::new(), true);
            while possible && assumed.len() < 4 {
                assumed.push(bench.term(Sort::Bool, 1 + round % 3));
                let simple = simplifier.simplify(&mut bench.arena, assumed[assumed.len() - 1]);
                possible = facts.assume(&mut bench.arena, &mut simplifier, simple, false);
            }
            conflicts += usize::from(!possible);
            let kept: Vec<Id> = facts.conditions().chain([truth(possible)]).collect();
            for _ in 0..12 {
                let (state, arena) = (bench.state(), &mut bench.arena);
                let [before, after] =
                    [&assumed, &kept].map(|all| all.iter().all(|&id| value(arena, id, &state) == Val::Bool(true)));
                assert_eq!(before, after, "{:?}", assumed.iter().map(|&id| arena.show(id)).collect::<Vec<_>>());
            }
        }
        assert!((400..3600).contains(&conflicts), "{conflicts}");
    }
}
