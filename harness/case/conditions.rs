//! Generating conditions: what pruners and range analyses reason about.
//!
//! A pruner is wrong only about a path that some state takes. So many conditions are built around a state that is
//! chosen first, the planted one, and hold there as narrowly as they can.

use super::Generator;
use super::grammar::{BOOL, Production};
use super::values::{Spread, nudge};
use crate::term::{Arena, Args, Head, Id, Op, Sort, Word};

impl<'a> Generator<'a> {
    /// A condition of about `size` nodes.
    pub(super) fn condition(&mut self, arena: &mut Arena, size: usize) -> Id {
        let choice = self.choices.below(32);
        if choice == 31 {
            return self.leaf(arena, BOOL);
        }
        // One that is correlated with an earlier one.
        if choice >= 31 - self.style.correlated_odds && !self.guards.is_empty() {
            let earlier = self.guards[self.choices.below(self.guards.len())];
            return (0..[0, 1, 1, 2][self.choices.below(4)]).fold(earlier, |term, _| self.tweak(arena, term));
        }
        let special = match self.choices.below(16) {
            choice if choice + self.style.planted_odds >= 16 => self.planted_condition(arena),
            0..5 => None,
            5 | 6 if size > 4 => self.bundle(arena, BOOL),
            5..9 => self.pattern(arena, BOOL),
            9..11 => self.window(arena),
            _ => self.bound(arena),
        };
        let condition = special.unwrap_or_else(|| self.expression(arena, BOOL, size.max(3)));
        self.guards.push(condition);
        condition
    }

    /// Chooses the planted state, unless the case has one. Its arrays are not empty, so that reads can be defined.
    pub(super) fn plant(&mut self, arena: &mut Arena) {
        let vars = self.language.arena.vars();
        for (variable, &kind) in vars.iter().zip(&self.grammar.var_kinds).skip(self.planted.len()) {
            let word = match (variable.sort, self.choices.below(32)) {
                _ if variable.distribution.is_some() || variable.sort.is_stream() => {
                    arena.heap.pack(variable.default_value())
                }
                (Sort::Array(_), _) => self.array(arena, variable.sort, Spread::Small, 3),
                (_, 0..4) => self.value(arena, kind, Spread::Tiny),
                (_, 4..8) if self.grammar.partial => self.value(arena, kind, Spread::Tiny),
                (sort, choice @ 13..) => nudge(arena, Word::ZERO, sort, choice as i64 - 22),
                _ => self.value(arena, kind, Spread::Mixed),
            };
            self.planted.push(word);
        }
    }

    /// The value of a term in the planted state, if it is defined there.
    pub(super) fn planted_value(&mut self, arena: &mut Arena, term: Id) -> Option<Word> {
        self.plant(arena);
        self.eval.defined_value(arena, term, &self.planted)
    }

    /// A comparison of two numbers that programs may hold.
    pub(super) fn comparison(&mut self) -> Option<&'a Production> {
        let grammar = self.grammar;
        Some(&grammar.kinds[BOOL].productions[*self.choices.pick(&grammar.comparisons)?])
    }

    /// An order on one kind of number, or failing that any comparison of it.
    fn order(&mut self, kind: usize) -> Option<&'a Production> {
        let (productions, places) = (&self.grammar.kinds[BOOL].productions, &self.grammar.comparisons);
        let (skipped, all) = (self.choices.below(places.len()), places.iter().map(|&place| &productions[place]));
        let mut own = all.cycle().skip(skipped).take(places.len()).filter(|p| p.operands[0] == kind);
        own.clone().find(|p| !matches!(p.head, Head::Op(Op::Eq | Op::Ne))).or(own.next())
    }

    fn compare(&mut self, arena: &mut Arena, comparison: &Production, subject: Id, limit: Id) -> Id {
        let sides = if self.choices.chance(2, 5) { [limit, subject] } else { [subject, limit] };
        arena.node(comparison.head, Some(Sort::Bool), &sides)
    }

    fn negated(&self, arena: &mut Arena, term: Id) -> Option<Id> {
        Some(arena.node(self.grammar.production(Op::Not, BOOL, BOOL)?.head, Some(Sort::Bool), &[term]))
    }

    fn conjoined(&self, arena: &mut Arena, first: Id, second: Id) -> Option<Id> {
        Some(arena.node(self.grammar.production(Op::And, BOOL, BOOL)?.head, Some(Sort::Bool), &[first, second]))
    }

    /// A variable, or now and then a small term.
    fn subject(&mut self, arena: &mut Arena, kind: usize) -> Option<Id> {
        if self.choices.chance(1, 4) { self.flat(arena, kind) } else { self.variable(kind) }
    }

    /// One comparison with a literal.
    pub(super) fn bound(&mut self, arena: &mut Arena) -> Option<Id> {
        let comparison = self.comparison()?;
        let (subject, limit) =
            (self.subject(arena, comparison.operands[0])?, self.literal(arena, comparison.operands[0]));
        let atom = self.compare(arena, comparison, subject, limit);
        if self.choices.chance(1, 4) { self.negated(arena, atom) } else { Some(atom) }
    }

    /// Two bounds that lie close together, on one term or on two that are nearly the same.
    fn window(&mut self, arena: &mut Arena) -> Option<Id> {
        let kind = self.comparison()?.operands[0];
        let (subject, low) = (self.subject(arena, kind)?, self.literal(arena, kind));
        let (sort, gap) = (arena.sort(low), [0, 1, 1, 1, 2, 2, -1, 3][self.choices.below(8)]);
        let high = nudge(arena, arena.word(low), sort, gap);
        let (high, head) = (arena.word_lit(high, sort), self.order(kind)?.head);
        let other = if self.choices.chance(1, 2) { self.tweak(arena, subject) } else { subject };
        // Each end is written outright, or as the negation of the opposite order. Half-open ranges are the most common.
        let negations =
            [[false, false], [true, false], [true, false], [false, true], [true, true]][self.choices.below(5)];
        let [lower, upper] =
            [(negations[0], [low, subject]), (negations[1], [other, high])].map(|(negated, [a, b])| {
                let atom = arena.node(head, Some(Sort::Bool), &if negated { [b, a] } else { [a, b] });
                if negated { self.negated(arena, atom) } else { Some(atom) }
            });
        let [first, second] = if self.choices.chance(1, 4) { [upper?, lower?] } else { [lower?, upper?] };
        self.conjoined(arena, first, second)
    }

    /// A comparison of `subject` with `limit` that holds in the planted state.
    fn holding(&mut self, arena: &mut Arena, comparison: &Production, subject: Id, limit: Word) -> Option<Id> {
        let limit = arena.word_lit(limit, arena.sort(subject));
        let atom = self.compare(arena, comparison, subject, limit);
        if self.planted_value(arena, atom)? == Word::TRUE { Some(atom) } else { self.negated(arena, atom) }
    }

    /// Claims about the planted state. All hold there, so each is tested with none hiding another, and a language
    /// with many operators gets more at once.
    fn planted_condition(&mut self, arena: &mut Arena) -> Option<Id> {
        // The first comes with bounds on its operands, so it should have some that are not literals.
        let open = |arena: &Arena, subject: Id| arena.args(subject).iter().any(|&arg| arena.head(arg) != Head::Lit);
        let first = self.planted_fact(arena).filter(|&(subject, _)| open(arena, subject));
        let (subject, mut all) = first.or_else(|| self.planted_fact(arena))?;
        let mut operands = Args::from_slice(arena.args(subject));
        operands.dedup();
        for operand in operands.into_iter().rev() {
            for _ in 0..[0, 1, 1, 1, 1, 2][self.choices.below(6)] {
                all = self
                    .planted_bound(arena, operand)
                    .and_then(|bound| self.conjoined(arena, bound, all))
                    .unwrap_or(all);
            }
        }
        let operators =
            self.grammar.kind_of(arena.sort(subject)).map_or(0, |kind| self.grammar.kinds[kind].productions.len());
        for _ in 0..self.choices.below(1 + operators.min(20) / 2) {
            all = self.planted_fact(arena).and_then(|(_, fact)| self.conjoined(arena, all, fact)).unwrap_or(all);
        }
        Some(all)
    }

    /// A small term, and a comparison that gives its value in the planted state, or nearly.
    fn planted_fact(&mut self, arena: &mut Arena) -> Option<(Id, Id)> {
        let (mut comparison, symbolic) = (self.comparison()?, std::mem::replace(&mut self.symbolic, false));
        let (kind, equality) = (comparison.operands[0], Head::Op(Op::Eq));
        if self.choices.chance(1, 3) {
            comparison = self.grammar.production(Op::Eq, kind, BOOL).unwrap_or(comparison);
        }
        let subject = if self.choices.chance(1, 6) { self.pattern(arena, kind) } else { self.flat(arena, kind) };
        self.symbolic = symbolic;
        let (subject, sort) = (subject?, self.grammar.kinds[kind].sort);
        let value = self.planted_value(arena, subject)?;
        arena.heap.view(value, sort).filter(|value| value.bits() <= 256)?;
        let miss = if comparison.head == equality { 0 } else { [0, 1, -1][self.choices.below(3)] };
        let limit = nudge(arena, value, sort, miss);
        Some((subject, self.holding(arena, comparison, subject, limit)?))
    }

    /// A bound on a term that is no literal: near zero, or near its value.
    fn planted_bound(&mut self, arena: &mut Arena, term: Id) -> Option<Id> {
        let kind = self.grammar.kind_of(arena.sort(term)).filter(|_| arena.head(term) != Head::Lit)?;
        let (order, own) = (self.order(kind)?, self.planted_value(arena, term)?);
        let (from, by) = (if self.choices.chance(1, 4) { own } else { Word::ZERO }, self.choices.below(9));
        let limit = nudge(arena, from, arena.sort(term), [0, 0, -1, 1, -2, 2, -3, -2, 4][by]);
        self.holding(arena, order, term, limit)
    }

    /// A comparison of a variable with a literal.
    pub(super) fn test_of(&mut self, arena: &mut Arena, variable: Id) -> Option<Id> {
        let comparison =
            self.comparison().filter(|found| self.grammar.kinds[found.operands[0]].sort == arena.sort(variable))?;
        let limit = self.literal(arena, comparison.operands[0]);
        Some(self.compare(arena, comparison, variable, limit))
    }
}
