//! Terms of two levels over very few leaves: the left sides of rewrite rules, and their near misses.

use super::Generator;
use super::grammar::{BOOL, Production};
use crate::term::{Arena, Args, Head, Id, Op};

impl<'a> Generator<'a> {
    /// Leaves for an operator: each mix of variables and literals, and one variable twice.
    fn leaves(&mut self, arena: &mut Arena, production: &Production) -> Args {
        let (mut args, mix) = (Args::new(), self.choices.below(if self.style.literal_odds > 8 { 24 } else { 16 }));
        for (place, &kind) in production.operands.iter().enumerate() {
            let scalar = self.grammar.kinds[kind].sort.scalar().is_some();
            args.push(match (mix, place) {
                _ if kind == BOOL => self.expression(arena, BOOL, 3),
                (_, 1) if matches!(production.head, Head::Op(Op::Select | Op::Store)) => self.index(arena, kind, 1),
                (3..6, 1) if kind == production.operands[0] => args[0],
                (6..11, 1) | (11..13, 0) | (13.., _) if scalar => self.telling_literal(arena, kind),
                _ => self.variable(kind).unwrap_or_else(|| self.literal(arena, kind)),
            });
        }
        args
    }

    /// A literal, less often 0 or 1, which the first rule of any simplifier takes out of the pattern.
    fn telling_literal(&mut self, arena: &mut Arena, kind: usize) -> Id {
        let first = self.literal(arena, kind);
        let plain = arena.word(first).as_small().is_some_and(|value| value == 0 || value == 1);
        if plain && self.choices.chance(2, 3) { self.literal(arena, kind) } else { first }
    }

    fn applied(&mut self, arena: &mut Arena, production: &Production, kind: usize, args: Args) -> Id {
        let choice = if args.len() == 1 { self.choices.below(1 << 10) } else { 0 };
        self.grammar.build(arena, production, kind, args, choice)
    }

    /// One operator over leaves.
    pub(super) fn flat(&mut self, arena: &mut Arena, kind: usize) -> Option<Id> {
        let production = self.production(kind, 3)?;
        let args = self.leaves(arena, production);
        Some(self.applied(arena, production, kind, args))
    }

    /// A production, and often one that can be undefined, since a rewrite of what is around it may erase it.
    fn hazard(&mut self, kind: usize) -> Option<&'a Production> {
        let first = self.production(kind, 3)?;
        let safe = matches!(first.head, Head::Op(op) if !op.is_partial());
        if self.grammar.partial && safe { self.production(kind, 3) } else { Some(first) }
    }

    /// Two applications of one operator that share all operands, or all but one, as cancelling and factoring need.
    fn twins(&mut self, arena: &mut Arena, kind: usize) -> Option<Args> {
        let production = self.hazard(kind)?;
        let args = self.leaves(arena, production);
        let (mut other, mut place) = (args.clone(), self.choices.below(args.len()));
        if arena.head(*args.get(place)?) == Head::Lit && self.choices.chance(1, 2) {
            place = (place + 1) % args.len();
        }
        if !self.choices.chance(1, 8) {
            *other.get_mut(place)? = self.tweak(arena, *args.get(place)?);
        }
        if matches!(production.operands[..], [a, b] if a == b) && self.choices.chance(1, 5) {
            other.swap(0, 1);
        }
        Some([args, other].into_iter().map(|args| self.applied(arena, production, kind, args)).collect())
    }

    /// The operands of `outer` in `outer(inner(x, m), n)`, with literals that a simplifier would like to join.
    fn constants(&mut self, arena: &mut Arena, outer: &'a Production, result: usize) -> Option<Args> {
        let kind = outer.operands[0];
        let inner = if result == kind && self.choices.chance(1, 2) { outer } else { self.hazard(kind)? };
        let mut args = self.leaves(arena, inner);
        if inner.operands[..] == [kind, kind] && self.grammar.kinds[kind].sort.is_numeric() {
            args = [self.variable(kind).unwrap_or(args[0]), self.telling_literal(arena, kind)][..].into();
            args.rotate_left(usize::from(self.choices.chance(1, 5)));
        }
        let mut args = Args::from_slice(&[self.applied(arena, inner, kind, args), self.literal(arena, kind)]);
        args.rotate_left(usize::from(self.choices.chance(1, 5)));
        Some(args)
    }

    /// Several patterns joined by an operator that cancels, so that a wrong value of any one shows in the whole.
    /// One request then tests them all, and a language with many operators gets more at once.
    pub(super) fn bundle(&mut self, arena: &mut Arena, kind: usize) -> Option<Id> {
        let grammar = self.grammar;
        let joins: &[Op] = if kind == BOOL { &[Op::Eq, Op::Ne] } else { &[Op::BvXor, Op::Add, Op::Sub] };
        let join = joins.iter().find_map(|&op| grammar.production(op, kind, kind))?;
        let operators = grammar.kinds.iter().map(|kind| kind.productions.len()).max()?;
        let mut all = self.pattern(arena, kind)?;
        for _ in 0..1 + self.choices.below(operators.clamp(4, 20) / 2) {
            // A part that is undefined would have the whole discarded.
            let part =
                self.pattern(arena, kind).filter(|&part| !grammar.partial || self.planted_value(arena, part).is_some());
            all = part.map_or(all, |part| grammar.build(arena, join, kind, [part, all][..].into(), 0));
        }
        Some(all)
    }

    pub(super) fn pattern(&mut self, arena: &mut Arena, kind: usize) -> Option<Id> {
        let compares = kind == BOOL && self.choices.chance(3, 4);
        let outer = if compares { self.comparison() } else { None }.or_else(|| self.production(kind, 7))?;
        let args = match outer.operands[..] {
            [inner, other] if inner == other && self.choices.chance(if compares { 3 } else { 1 }, 5) => {
                self.twins(arena, inner)?
            }
            [inner, other] if inner == other && inner != BOOL && self.choices.chance(2, 5) => {
                self.constants(arena, outer, kind)?
            }
            _ => {
                let (mut args, place) = (self.leaves(arena, outer), self.choices.below(outer.operands.len()));
                let own = *outer.operands.get(place)?;
                let production = self.hazard(own)?;
                let leaves = self.leaves(arena, production);
                let inner = self.applied(arena, production, own, leaves);
                args[place] = inner;
                // An operand beside it is often one of its own.
                let (beside, own) = ((place + 1) % args.len(), *self.choices.pick(arena.args(inner))?);
                if beside != place && arena.kind(own) == arena.kind(args[beside]) && self.choices.chance(1, 3) {
                    args[beside] = own;
                }
                args
            }
        };
        let term = self.applied(arena, outer, kind, args);
        self.pool[kind].push(term);
        Some(term)
    }
}
