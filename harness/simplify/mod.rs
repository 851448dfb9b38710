//! Rewriting terms so that they read well.
//!
//! Path conditions are evaluated totally, so each rewrite keeps a term's value in every state, also where the term
//! is undefined. That is why `x / x` stays, and why reading what was just stored asks whether the store was in bounds.
//! An operator with no rewrite here is still folded on literals.

mod lists;
mod maps;
mod numbers;
pub mod shapes;

use crate::term::{Arena, Args, Head, Id, Op, Sort, Val, deep, grow};
use shapes::{applied, fold, is_literal, negation, truth};

/// The memo grows by this many entries beyond the arena's nodes, since simplifying adds some.
const MEMO_SLACK: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Remembered {
    epoch: u64,
    simple: Id,
}

/// Remembers each result, so a term costs only what is new in it.
#[derive(Debug)]
pub struct Simplifier {
    /// By term. Only the entries of the current epoch hold.
    memo: Vec<Remembered>,
    epoch: u64,
    /// How often an operator on literals was left as it is, because its value is too large.
    pub overflows: u64,
    /// Whether every call of a `fun` is written out, so that reasoning sees into it.
    inlines: bool,
}

impl Default for Simplifier {
    fn default() -> Simplifier {
        Simplifier { memo: Vec::new(), epoch: 1, overflows: 0, inlines: false }
    }
}

impl Simplifier {
    /// A simplifier whose results hold no calls.
    pub fn inlining() -> Simplifier {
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
        if let Some(known) = self.memo.get(id.index())
            && known.epoch == self.epoch
        {
            return known.simple;
        }
        let mut args = Args::from_slice(arena.args(id));
        for arg in &mut args {
            *arg = deep(arena.size(id), || self.simplify(arena, *arg));
        }
        let simple = self.outermost(arena, id, &args).unwrap_or_else(|| arena.with_args(id, &args));
        if self.memo.len() <= id.index().max(simple.index()) {
            self.memo.resize(arena.node_count() + MEMO_SLACK, Remembered { epoch: 0, simple });
        }
        let remembered = Remembered { epoch: self.epoch, simple };
        self.memo[id.index()] = remembered;
        self.memo[simple.index()] = remembered;
        simple
    }

    /// Something simpler for the head of `id` on these arguments, which are simple already.
    #[inline]
    fn outermost(&mut self, arena: &mut Arena, id: Id, args: &[Id]) -> Option<Id> {
        let closed = args.iter().all(|&arg| is_literal(arena, arg));
        match arena.head(id) {
            Head::Op(op) if closed => {
                let value = fold(arena, op, args, arena.sort(id));
                self.overflows += u64::from(value.is_none());
                value
            }
            Head::Op(op) => self.rewrite(arena, op, args, arena.sort(id)),
            Head::Call(_) if closed || self.inlines => {
                let call = arena.with_args(id, args);
                let body = arena.inline(call);
                let simple = grow(|| self.simplify(arena, body));
                (self.inlines || is_literal(arena, simple)).then_some(simple)
            }
            _ => None,
        }
    }

    fn build(&mut self, arena: &mut Arena, op: Op, args: &[Id]) -> Id {
        let term = arena.op(op, args);
        deep(arena.size(term), || self.simplify(arena, term))
    }

    /// Something simpler for `op` on simple arguments, not all of which are literals.
    fn rewrite(&mut self, arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
        use Op::*;
        let a = args[0];
        let b = args.get(1).copied().unwrap_or(a);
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
            BvShl | BvLshr if is(a, 0) || shifts_all_out(arena, b) => Some(arena.zero(sort)),
            BvAnd => literal_first(arena, a, b).filter(|&[mask, _]| is_all_ones(arena, mask)).map(|[_, kept]| kept),
            Extract | ZeroExtend | SignExtend if arena.sort(a) == sort => Some(a),
            Not => negation(arena, a),
            And | Or => connective(arena, op, a, b),
            Ite => self.choice(arena, a, b, args[2]),
            Select | LoadLe | LoadBe if arena.sort(a).is_map() => self.read_of_map(arena, op, args, sort),
            Store | StoreLe | StoreBe if sort.is_map() => self.write_to_map(arena, op, args),
            Len | Select | Store | Pop => self.array(arena, op, args, sort),
            Head | Tail | Nth | Drop => lists::stream(arena, op, args),
            Eq | Le | Ge | BvUle | BvSle if a == b => Some(Id::TRUE),
            Ne | Lt | Gt | BvUlt | BvSlt if a == b => Some(Id::FALSE),
            Eq | Ne if arena.sort(a) == Sort::Bool => self.equivalence(arena, op, a, b),
            // Adding to both sides keeps an equation between bit vectors, but not their order.
            Lt | Le | Gt | Ge | Eq | Ne if arena.sort(a).is_numeric() => numbers::comparison(arena, op, a, b),
            _ => None,
        }
    }

    /// `=` or `!=` between a truth value and a literal.
    fn equivalence(&mut self, arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
        let [known, other] = literal_first(arena, a, b)?;
        Some(if known == truth(op == Op::Eq) { other } else { self.build(arena, Op::Not, &[other]) })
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
}

/// The two terms with a literal first, if one of them is a literal.
fn literal_first(arena: &Arena, a: Id, b: Id) -> Option<[Id; 2]> {
    [[a, b], [b, a]].into_iter().find(|[first, _]| is_literal(arena, *first))
}

fn shifts_all_out(arena: &Arena, amount: Id) -> bool {
    matches!(arena.value(amount), Some(Val::Bv(width, amount)) if amount >= width.into())
}

fn is_all_ones(arena: &Arena, mask: Id) -> bool {
    arena.value(mask).is_some_and(|mask| mask == Val::number(mask.sort(), -1))
}

fn connective(arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
    let neutral = truth(op == Op::And);
    let absorbing = truth(op == Op::Or);
    if a == absorbing || b == absorbing {
        Some(absorbing)
    } else if a == neutral {
        Some(b)
    } else if b == neutral || a == b || applied(arena, a, op).is_some_and(|parts| parts[..2].contains(&b)) {
        Some(a)
    } else if negation(arena, a) == Some(b) || applied(arena, b, Op::Not).is_some_and(|[denied, ..]| denied == a) {
        Some(absorbing)
    } else {
        None
    }
}
