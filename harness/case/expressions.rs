//! Generating expressions, with the shapes that simplifiers and pruners get wrong.

use super::Generator;
use super::grammar::{BOOL, Production};
use super::values::{Spread, nudge};
use crate::term::{Arena, Args, Head, Id, Op, Sort};

impl<'a> Generator<'a> {
    pub(super) fn variable(&mut self, kind: usize) -> Option<Id> {
        let kind = &self.grammar.kinds[kind];
        if !kind.hidden.is_empty() && self.symbolic && (kind.vars.is_empty() || self.choices.chance(1, 6)) {
            return self.choices.pick(&kind.hidden).copied();
        }
        // A definition followed by its use.
        match self.written.filter(|var| kind.vars.contains(var)) {
            Some(written) if self.choices.chance(1, 4) => Some(written),
            _ => self.choices.pick(&kind.vars[..kind.vars.len().min(self.style.variables)]).copied(),
        }
    }

    pub(super) fn literal(&mut self, arena: &mut Arena, kind: usize) -> Id {
        let sort = self.grammar.kinds[kind].sort;
        let word = match sort {
            Sort::Array(_) | Sort::Stream(_) => self.array(arena, sort, Spread::Small, 1),
            _ => self.value(arena, kind, self.style.literals),
        };
        self.seen[kind].push(word);
        arena.word_lit(word, sort)
    }

    pub(super) fn leaf(&mut self, arena: &mut Arena, kind: usize) -> Id {
        let odds = match self.grammar.kinds[kind].sort {
            Sort::Stream(_) => 0,
            Sort::Array(_) => 1,
            _ => self.style.literal_odds,
        };
        let variable = if self.choices.chance(odds, 16) { None } else { self.variable(kind) };
        variable.unwrap_or_else(|| self.literal(arena, kind))
    }

    /// Mostly a production that the swarm has switched on, and that `size` has room for.
    pub(super) fn production(&mut self, kind: usize, size: usize) -> Option<&'a Production> {
        let (kind, mut fallback) = (&self.grammar.kinds[kind], None);
        for attempt in 0..6 {
            let production = &kind.productions[*self.choices.pick(&kind.lottery)? as usize];
            if production.in_programs || self.symbolic {
                let roomy = production.least <= size + 1 || attempt == 5;
                if roomy && production.feature & self.style.swarm != 0 {
                    return Some(production);
                }
                fallback = Some(production).filter(|_| roomy).or(fallback).or(Some(production));
            }
        }
        fallback
    }

    /// An expression of about `size` nodes.
    pub(super) fn expression(&mut self, arena: &mut Arena, kind: usize, size: usize) -> Id {
        let pattern = if size >= 4 && self.choices.chance(1, 4) { self.pattern(arena, kind) } else { None };
        pattern.unwrap_or_else(|| self.operand(arena, kind, size, None))
    }

    fn operand(&mut self, arena: &mut Arena, kind: usize, size: usize, parent: Option<&'a Production>) -> Id {
        if size < 2 {
            return self.leaf(arena, kind);
        }
        let choice = self.choices.below(32);
        if choice >= 28
            && let Some(&earlier) = self.choices.pick(&self.pool[kind])
            && arena.size(earlier) as usize <= 2 * size
        {
            return if choice >= 30 { earlier } else { self.tweak(arena, earlier) };
        }
        // Chains of one operator.
        let chained = parent.filter(|parent| (22..28).contains(&choice) && parent.least <= size + 1);
        let Some(production) = chained.or_else(|| self.production(kind, size)) else { return self.leaf(arena, kind) };
        let args = self.operands(arena, production, kind, size - 1);
        let choice = if args.len() == 1 { self.choices.below(1 << 10) } else { 0 };
        let term = self.grammar.build(arena, production, kind, args, choice);
        // What is symbolic comes last in a case, so nothing of it reaches a program through the pool.
        self.pool[kind].push(term);
        term
    }

    fn operands(&mut self, arena: &mut Arena, production: &'a Production, result: usize, size: usize) -> Args {
        let parent = |kind: usize| (kind == result).then_some(production);
        if let [kind, other] = production.operands[..]
            && kind == other
        {
            let half = size.div_ceil(2);
            let (first, second) = match self.choices.below(32) {
                // The same subterm again: whole, or nearly.
                choice @ 24.. => {
                    let first = self.operand(arena, kind, half, parent(kind));
                    let changes = [0, 0, 1, 1, 1, 1, 2, 3][choice - 24];
                    (first, (0..changes).fold(first, |term, _| self.tweak(arena, term)))
                }
                22.. if kind != BOOL && size <= 4 => (self.literal(arena, kind), self.literal(arena, kind)),
                12..22 if kind != BOOL => {
                    (self.operand(arena, kind, size - 1, parent(kind)), self.literal(arena, kind))
                }
                _ => {
                    let left = if kind == BOOL { half } else { 1 + self.choices.below(size - 1) };
                    let first = self.operand(arena, kind, left, parent(kind));
                    (first, self.operand(arena, kind, size - left, parent(kind)))
                }
            };
            return Args::from_slice(&if self.choices.chance(2, 5) { [second, first] } else { [first, second] });
        }
        let share = size.div_ceil(production.operands.len().max(1));
        let indexed = matches!(production.head, Head::Op(Op::Select | Op::Store));
        let operand = |(place, &kind): (usize, &usize)| match place {
            1 if indexed => self.index(arena, kind, share),
            _ if kind == BOOL => self.operand(arena, kind, share.max(3), parent(kind)),
            _ => self.operand(arena, kind, share, parent(kind)),
        };
        production.operands.iter().enumerate().map(operand).collect()
    }

    /// An index that is mostly in bounds, and often equal to another in value though not in syntax.
    pub(super) fn index(&mut self, arena: &mut Arena, kind: usize, size: usize) -> Id {
        let literals = self.style.literals;
        if self.choices.chance(7, 8) {
            self.style.literals = Spread::Tiny;
        }
        let size = if self.choices.chance(1, 5) { size.max(3) } else { 1 };
        let index = self.expression(arena, kind, size);
        self.style.literals = literals;
        index
    }

    /// The term with one of its leaves changed, mostly a variable.
    pub(super) fn tweak_leaf(&mut self, arena: &mut Arena, id: Id) -> Id {
        let mut args = Args::from_slice(arena.args(id));
        let operands = arena.operand_count(id);
        let mut place = self.choices.below(operands);
        if operands == 0 {
            return self.tweak(arena, id);
        } else if arena.head(args[place]) == Head::Lit && self.choices.chance(1, 2) {
            place = (place + 1) % operands;
        }
        args[place] = self.tweak_leaf(arena, args[place]);
        arena.with_args(id, &args)
    }

    /// The term with one small change: a variable, a literal by one, an operator, an order, or a negation.
    pub(super) fn tweak(&mut self, arena: &mut Arena, id: Id) -> Id {
        let (grammar, head) = (self.grammar, arena.head(id));
        let mut args = Args::from_slice(arena.args(id));
        let Some(sort) = arena.kind(id) else { return self.tweak_statement(arena, id) };
        let Some(kind) = grammar.kind_of(sort).filter(|_| !sort.is_stream()) else { return id };
        let operands = arena.operand_count(id);
        let choice = self.choices.below(16);
        match head {
            Head::Lit if sort.is_numeric() && choice < 12 => {
                let word = nudge(arena, arena.word(id), sort, if choice.is_multiple_of(2) { 1 } else { -1 });
                arena.word_lit(word, sort)
            }
            Head::Var(_) if choice < 12 && grammar.kinds[kind].vars.len() > 1 => {
                let vars = &grammar.kinds[kind].vars;
                let own = vars.iter().position(|&var| var == id).unwrap_or(0);
                vars[(own + 1 + self.choices.below(vars.len() - 1)) % vars.len()]
            }
            _ if operands == 0 => self.leaf(arena, kind),
            Head::Op(Op::Not) if choice >= 11 => args[0],
            _ if kind == BOOL && choice >= 13 && grammar.production(Op::Not, BOOL, BOOL).is_some() => {
                arena.op(Op::Not, &[id])
            }
            Head::Op(_) if choice == 12 && operands == 2 && arena.kind(args[0]) == arena.kind(args[1]) => {
                arena.with_args(id, &[args[1], args[0]])
            }
            _ if choice == 11 => {
                let fits = |p: &&Production| {
                    p.operands.iter().map(|&kind| grammar.kinds[kind].sort).eq(args.iter().map(|&arg| arena.sort(arg)))
                };
                self.production(kind, 8).filter(fits).map_or(id, |other| grammar.build(arena, other, kind, args, 0))
            }
            _ => {
                let place = self.choices.below(operands);
                args[place] = self.tweak(arena, args[place]);
                arena.with_args(id, &args)
            }
        }
    }
}
