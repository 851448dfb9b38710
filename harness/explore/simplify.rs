//! Rewriting terms so that they read well.
//!
//! Path conditions are evaluated totally, so each rewrite keeps a term's value in every state, also where the term
//! is undefined. That is why `x / x` stays, and why reading what was just stored asks whether the store was in bounds.

use crate::search::shift;
use crate::term::{Arena, Args, Head, Id, Op, Sort, Word, deep, grow};
use dashu_int::ops::BitTest;
use smallvec::SmallVec;

/// How many writes a read looks past, so that its cost does not grow with the array's history.
const LOOK_BACK: usize = 32;

/// Remembers each result, so a term costs only what is new in it.
#[derive(Debug, Default)]
pub struct Simplifier {
    /// By term: one more than the epoch in which it was simplified, and the result.
    memo: Vec<(u64, Id)>,
    epoch: u64,
    /// How often an operator on literals was left as it is, because its value is too large.
    pub(super) overflows: u64,
    /// Whether every call of a `fun` is written out, so that reasoning sees into it.
    inlines: bool,
}

impl Simplifier {
    /// A simplifier whose results hold no calls.
    #[cfg(feature = "cli")]
    pub(super) fn inlining() -> Simplifier {
        Simplifier { inlines: true, ..Simplifier::default() }
    }

    /// Must be called when the arena is rolled back past a term that has been simplified.
    pub fn forget(&mut self) {
        self.epoch += 1;
    }

    /// A term with the same value as `id` in every state.
    pub fn simplify(&mut self, arena: &mut Arena, id: Id) -> Id {
        if arena.size(id) == 1 {
            return id;
        }
        if let Some(&(_, known)) = self.memo.get(id.index()).filter(|(epoch, _)| *epoch == self.epoch + 1) {
            return known;
        }
        let mut args = Args::from_slice(arena.args(id));
        for arg in &mut args {
            *arg = deep(arena.size(id), || self.simplify(arena, *arg));
        }
        let closed = args.iter().all(|&arg| is_literal(arena, arg));
        let rewritten = match arena.head(id) {
            Head::Op(op) if closed => {
                let value = fold(arena, op, &args, arena.sort(id));
                self.overflows += u64::from(value.is_none());
                value
            }
            Head::Op(op) => self.rewrite(arena, op, &args, arena.sort(id)),
            Head::Call(_) if closed || self.inlines => {
                let call = arena.with_args(id, &args);
                let body = arena.inline(call);
                Some(grow(|| self.simplify(arena, body))).filter(|&body| self.inlines || is_literal(arena, body))
            }
            _ => None,
        };
        let result = rewritten.unwrap_or_else(|| arena.with_args(id, &args));
        if self.memo.len() <= id.index().max(result.index()) {
            self.memo.resize(arena.node_count() + 64, (0, id));
        }
        self.memo[id.index()] = (self.epoch + 1, result);
        self.memo[result.index()] = (self.epoch + 1, result);
        result
    }

    fn build(&mut self, arena: &mut Arena, op: Op, args: &[Id]) -> Id {
        let term = arena.op(op, args);
        deep(arena.size(term), || self.simplify(arena, term))
    }

    /// Something simpler for `op` on simple arguments, not all of which are literals.
    fn rewrite(&mut self, arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
        use Op::*;
        let (a, b) = (args[0], args[args.len().min(2) - 1]);
        let is = |id: Id, number: i64| is_literal(arena, id) && arena.word(id).as_small() == Some(number);
        match op {
            Add | Sub => self.sum(arena, op, a, b),
            Mul | BvAnd if is(a, 0) || is(b, 0) => Some(arena.zero(sort)),
            Mul if is(a, 1) => Some(b),
            Mul | Div | BvUdiv | Pow if is(b, 1) => Some(a),
            Mul => self.product(arena, a, b),
            Div | Rem if is(a, 0) || is(b, 0) || is(b, 1) => Some(arena.zero(sort)),
            Neg | BvNot => applied(arena, a, op).map(|[inner, ..]| inner),
            Floor => applied(arena, a, ToRat).map(|[inner, ..]| inner),
            BvAnd | BvOr if a == b => Some(a),
            BvXor if a == b => Some(arena.zero(sort)),
            BvOr | BvXor if is(a, 0) => Some(b),
            BvOr | BvXor | BvShl | BvLshr | BvAshr if is(b, 0) => Some(a),
            Extract | ZeroExtend | SignExtend if arena.sort(a) == sort => Some(a),
            Not => negation(arena, a),
            And | Or => connective(arena, op, a, b),
            Ite => self.choice(arena, a, b, args[2]),
            Len | Select | Store | Pop => self.array(arena, op, args, sort),
            Head | Tail | Nth | Drop => stream(arena, op, args),
            _ if op.is_comparison() => self.comparison(arena, op, a, b),
            _ => None,
        }
    }

    /// Gathers the constants of a sum at its end.
    fn sum(&mut self, arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
        let sort = arena.sort(a);
        let ((left, first), (right, second)) = (offset(arena, a), offset(arena, b));
        let constant = calculate(arena, op, sort, first, second)?;
        let rest = match (op, left, right) {
            (_, Some(rest), None) | (Op::Add, None, Some(rest)) => Some(rest),
            (Op::Sub, _, _) if left == right => None,
            (_, None, Some(taken)) => {
                let from = arena.word_lit(constant, sort);
                return Some(match applied(arena, taken, Op::Sub).filter(|parts| is_literal(arena, parts[0])) {
                    Some([start, inner, _]) => {
                        let constant = calculate(arena, Op::Sub, sort, constant, arena.word(start))?;
                        shifted(arena, inner, constant)?
                    }
                    None => arena.op(Op::Sub, &[from, taken]),
                });
            }
            (_, Some(left), Some(right)) => {
                let undone = applied(arena, left, if op == Op::Add { Op::Sub } else { Op::Add });
                let kept = match undone {
                    Some([kept, gone, _]) if gone == right => kept,
                    Some([gone, kept, _]) if gone == right && op == Op::Sub => kept,
                    _ => {
                        let rest = arena.op(op, &[left, right]);
                        return shifted(arena, rest, constant);
                    }
                };
                let constant = arena.word_lit(constant, sort);
                return Some(self.build(arena, Op::Add, &[kept, constant]));
            }
            (_, None, None) => None,
        };
        match rest {
            Some(rest) => shifted(arena, rest, constant),
            None => Some(arena.word_lit(constant, sort)),
        }
    }

    /// Joins the two constants of `2 * (3 * x)`.
    fn product(&mut self, arena: &mut Arena, a: Id, b: Id) -> Option<Id> {
        let scaled = |arena: &Arena, a: Id, b: Id| [(a, b), (b, a)].into_iter().find(|(k, _)| is_literal(arena, *k));
        let (outer, rest) = scaled(arena, a, b)?;
        let [a, b, _] = applied(arena, rest, Op::Mul)?;
        let (inner, rest) = scaled(arena, a, b)?;
        let factor = fold(arena, Op::Mul, &[outer, inner], arena.sort(rest))?;
        Some(self.build(arena, Op::Mul, &[factor, rest]))
    }

    fn comparison(&mut self, arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
        let (sort, is_equation) = (arena.sort(a), matches!(op, Op::Eq | Op::Ne));
        if a == b {
            return Some(truth(matches!(op, Op::Eq | Op::Le | Op::Ge | Op::BvUle | Op::BvSle)));
        }
        if sort == Sort::Bool {
            let (known, other) = [(a, b), (b, a)].into_iter().find(|(known, _)| is_literal(arena, *known))?;
            return Some(if known == truth(op == Op::Eq) { other } else { self.build(arena, Op::Not, &[other]) });
        }
        // Adding to both sides keeps an equation between bit vectors, but not their order.
        if !(matches!(sort, Sort::Int | Sort::Rat) || (sort.is_numeric() && is_equation)) {
            return None;
        }
        match (offset(arena, a), offset(arena, b)) {
            ((left, first), (right, second)) if left == right => {
                Some(truth(calculate(arena, op, sort, first, second)? == Word::TRUE))
            }
            ((Some(rest), moved), (None, bound)) | ((None, bound), (Some(rest), moved)) if moved != Word::ZERO => {
                let bound = calculate(arena, Op::Sub, sort, bound, moved)?;
                let bound = arena.word_lit(bound, sort);
                Some(arena.op(op, &if is_literal(arena, a) { [bound, rest] } else { [rest, bound] }))
            }
            _ => None,
        }
    }

    fn choice(&mut self, arena: &mut Arena, test: Id, yes: Id, no: Id) -> Option<Id> {
        match (test, yes, no) {
            (Id::TRUE, ..) => Some(yes),
            (Id::FALSE, ..) => Some(no),
            _ if yes == no => Some(yes),
            (_, _, Id::FALSE) => Some(self.build(arena, Op::And, &[test, yes])),
            (_, Id::TRUE, _) => Some(self.build(arena, Op::Or, &[test, no])),
            (_, Id::FALSE, Id::TRUE) => Some(self.build(arena, Op::Not, &[test])),
            _ => applied(arena, test, Op::Not).map(|[test, ..]| self.build(arena, Op::Ite, &[test, no, yes])),
        }
    }

    fn array(&mut self, arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
        let Head::Op(inner) = arena.head(args[0]) else { return None };
        let [before, place, _] = arena.operands(args[0]);
        match (op, inner) {
            (Op::Len, Op::Store) => Some(self.build(arena, Op::Len, &[before])),
            (Op::Len, Op::Push) => {
                let (length, one) = (self.build(arena, Op::Len, &[before]), arena.int(1));
                Some(self.build(arena, Op::Add, &[length, one]))
            }
            (Op::Pop, Op::Push) => Some(before),
            (Op::Store, Op::Store) if place == args[1] => Some(self.build(arena, op, &[before, place, args[2]])),
            (Op::Select, Op::Push) => (self.build(arena, Op::Len, &[before]) == args[1]).then_some(place),
            (Op::Select, Op::Store) => self.read(arena, args[0], args[1], sort),
            _ => None,
        }
    }

    /// `array[index]`, past the writes that are known to be elsewhere.
    fn read(&mut self, arena: &mut Arena, mut array: Id, index: Id, sort: Sort) -> Option<Id> {
        for _ in 0..LOOK_BACK {
            let Some([before, place, value]) = applied(arena, array, Op::Store) else {
                return Some(self.build(arena, Op::Select, &[array, index]));
            };
            match self.build(arena, Op::Eq, &[place, index]) {
                Id::FALSE => array = before,
                Id::TRUE => {
                    let (zero, length) = (arena.zero(Sort::Int), arena.op(Op::Len, &[before]));
                    let (above, below) = (arena.op(Op::Le, &[zero, index]), arena.op(Op::Lt, &[index, length]));
                    let (inside, outside) = (arena.and(above, below), arena.zero(sort));
                    return Some(self.build(arena, Op::Ite, &[inside, value, outside]));
                }
                _ => break,
            }
        }
        Some(arena.op(Op::Select, &[array, index]))
    }
}

pub(super) fn is_literal(arena: &Arena, id: Id) -> bool {
    arena.head(id) == Head::Lit
}

pub(super) fn truth(holds: bool) -> Id {
    if holds { Id::TRUE } else { Id::FALSE }
}

/// The arguments of `id`, if it applies `op`.
pub(super) fn applied(arena: &Arena, id: Id, op: Op) -> Option<[Id; 3]> {
    (arena.head(id) == Head::Op(op)).then(|| arena.operands(id))
}

/// An operator on literals, unless the value is past the limit on its size.
fn fold(arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
    let word = if let [a, b] = *args
        && arena.sort(a) == arena.sort(b)
    {
        calculate(arena, op, arena.sort(a), arena.word(a), arena.word(b))?
    } else {
        let values: SmallVec<[_; 3]> = args.iter().map(|&arg| (arena.word(arg), arena.sort(arg))).collect();
        arena.heap.apply(op, &values).0
    };
    (word != Word::LIMIT).then(|| arena.word_lit(word, sort))
}

fn calculate(arena: &mut Arena, op: Op, sort: Sort, a: Word, b: Word) -> Option<Word> {
    let word = Word::fast(op, sort, a, b).unwrap_or_else(|| arena.heap.apply(op, &[(a, sort), (b, sort)]).0);
    (word != Word::LIMIT).then_some(word)
}

/// A simple number as a term plus a constant. A literal has no term.
pub(super) fn offset(arena: &mut Arena, id: Id) -> (Option<Id>, Word) {
    let [rest, last, _] = arena.operands(id);
    let constant = match arena.head(id) {
        Head::Lit => return (None, arena.word(id)),
        Head::Op(Op::Add | Op::Sub) if is_literal(arena, rest) || !is_literal(arena, last) => None,
        Head::Op(Op::Add) => Some(arena.word(last)),
        Head::Op(Op::Sub) => calculate(arena, Op::Sub, arena.sort(id), Word::ZERO, arena.word(last)),
        _ => None,
    };
    constant.map_or((Some(id), Word::ZERO), |constant| (Some(rest), constant))
}

/// `rest + constant`, written with `-` if the constant is negative.
fn shifted(arena: &mut Arena, rest: Id, constant: Word) -> Option<Id> {
    if constant == Word::ZERO {
        return Some(rest);
    }
    let sort = arena.sort(rest);
    let negative = match sort {
        Sort::Bv(width) => arena.heap.view(constant, sort)?.integer()?.bit(usize::from(width) - 1) && width > 1,
        _ => calculate(arena, Op::Lt, sort, constant, Word::ZERO)? == Word::TRUE,
    };
    let amount = if negative { calculate(arena, Op::Sub, sort, Word::ZERO, constant)? } else { constant };
    let amount = arena.word_lit(amount, sort);
    Some(arena.op(if negative { Op::Sub } else { Op::Add }, &[rest, amount]))
}

/// `!id` without the `!`, if it can be written so.
pub(super) fn negation(arena: &mut Arena, id: Id) -> Option<Id> {
    use Op::*;
    let (crate::term::Head::Op(op), [a, b, _]) = (arena.head(id), arena.operands(id)) else { return None };
    let opposites = [(Lt, Ge), (Le, Gt), (Eq, Ne), (BvUlt, BvUle), (BvSlt, BvSle)];
    let Some(&(one, other)) = opposites.iter().find(|(one, other)| op == *one || op == *other) else {
        return (op == Not).then_some(a);
    };
    let args = if matches!(one, BvUlt | BvSlt) { [b, a] } else { [a, b] };
    Some(arena.op(if op == one { other } else { one }, &args))
}

fn connective(arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
    let (neutral, absorbing) = (truth(op == Op::And), truth(op == Op::Or));
    if a == absorbing || b == absorbing {
        Some(absorbing)
    } else if a == neutral {
        Some(b)
    } else if b == neutral || a == b || applied(arena, a, op).is_some_and(|parts| parts[..2].contains(&b)) {
        Some(a)
    } else {
        (negation(arena, a) == Some(b) || applied(arena, b, Op::Not).is_some_and(|parts| parts[0] == a))
            .then_some(absorbing)
    }
}

fn stream(arena: &mut Arena, op: Op, args: &[Id]) -> Option<Id> {
    let own = args.get(1).map_or(Some(u32::from(op == Op::Tail)), |&count| arena.count(count))?;
    let (stream, before) = shift(arena, args[0]).unwrap_or((args[0], 0));
    Some(match (matches!(op, Op::Head | Op::Nth), before.checked_add(own)?) {
        (true, 0) => arena.op(Op::Head, &[stream]),
        (false, 0) => stream,
        (false, 1) => arena.op(Op::Tail, &[stream]),
        (reads, places) => {
            let places = arena.int(places.into());
            arena.op(if reads { Op::Nth } else { Op::Drop }, &[stream, places])
        }
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Bench, value};
    use super::*;

    #[test]
    fn terms_read_as_a_person_would_write_them() {
        let mut bench = Bench::new(0);
        for (given, expected) in [
            ("0 - x", "0 - x"),
            ("x < 0", "x < 0"),
            ("!(x < 0)", "x >= 0"),
            ("x + 1 + 1", "x + 2"),
            ("1 + x - 3", "x - 2"),
            ("0 - (0 - x)", "x"),
            ("x + 1 + y - (y + 1)", "x"),
            ("0 < x - 1 - 1", "2 < x"),
            ("x + 1 < x", "false"),
            ("2 * (x * 3)", "6 * x"),
            ("x / x", "x / x"),
            ("w - 1#8 - 1#8", "w - 2#8"),
            ("bvult(w + 1#8, w)", "bvult(w + 1#8, w)"),
            ("head(tail(t))", "nth(t, 1)"),
            ("tail(drop(tail(t), 2))", "drop(t, 4)"),
            ("len(store(push(a, 1), x, y))", "len(a) + 1"),
            ("store(a, x, 7)[x + 1]", "a[x + 1]"),
            ("store(a, 1, y)[1]", "ite(1 < len(a), y, 0)"),
            ("x < y && !(x < y)", "false"),
            ("half(9) + half(x)", "half(x) + 4"),
        ] {
            let term = bench.read(given);
            let simple = Simplifier::default().simplify(&mut bench.arena, term);
            assert_eq!(bench.arena.show(simple), expected, "{given}");
        }
    }

    #[test]
    fn a_term_keeps_its_value_even_where_it_is_undefined() {
        let (mut bench, mut simplifier, mut changed) = (Bench::new(1), Simplifier::default(), 0);
        for round in 0..30_000 {
            let mark = bench.arena.mark();
            let term = bench.term(Bench::SORTS[round % Bench::SORTS.len()], 4);
            let simple = simplifier.simplify(&mut bench.arena, term);
            changed += usize::from(simple != term);
            for _ in 0..4 {
                let (state, arena) = (bench.state(), &mut bench.arena);
                let (before, after) = (value(arena, term, &state), value(arena, simple, &state));
                assert_eq!(
                    before,
                    after,
                    "{} => {} in {}",
                    arena.show(term),
                    arena.show(simple),
                    arena.show_state(&state)
                );
            }
            bench.arena.rollback(mark);
            simplifier.forget();
        }
        assert!(changed > 10_000, "{changed}");
    }
}
