//! Generating statements of any form that the language has.

use super::Generator;
use super::grammar::{BOOL, Form};
use crate::spec::Hole;
use crate::term::{Arena, Args, Head, Id, Sort};

impl<'a> Generator<'a> {
    fn form(&mut self, lottery: &[u32]) -> Option<&'a Form> {
        let mut form = None;
        for _ in 0..3 {
            form = Some(&self.grammar.forms[*self.choices.pick(lottery)? as usize]);
            if form?.feature & self.style.swarm != 0 {
                break;
            }
        }
        form
    }

    /// The size of the next expression.
    #[inline]
    pub(super) fn expression_size(&mut self) -> usize {
        1 + self.choices.below(self.style.expressions)
    }

    /// What stands in a hole that is no statement.
    pub(super) fn argument(&mut self, arena: &mut Arena, (hole, kind): (Hole, usize)) -> Id {
        let size = self.expression_size();
        match hole {
            Hole::Var(_) => {
                let symbolic = std::mem::replace(&mut self.symbolic, false);
                let vars = &self.grammar.kinds[kind].vars;
                let chosen = self.variable(kind);
                self.symbolic = symbolic;
                let other = vars.iter().copied().find(|&var| Some(var) != self.counter);
                chosen.filter(|&var| Some(var) != self.counter).or(other).or(chosen).unwrap_or(Id::FALSE)
            }
            Hole::Const(_) => self.literal(arena, kind),
            _ if kind == BOOL => self.condition(arena, size + 2),
            _ if self.grammar.partial && self.choices.chance(1, 4) => {
                self.pattern(arena, kind).unwrap_or_else(|| self.expression(arena, kind, size))
            }
            _ => self.expression(arena, kind, size),
        }
    }

    /// A statement of `form`, with about `inner` statements in it.
    pub(super) fn instance(&mut self, arena: &mut Arena, form: &Form, mut inner: usize) -> Id {
        let (mut args, mut left, mut written) = (Args::new(), form.statements, None);
        for (place, &(hole, kind)) in form.holes.iter().enumerate() {
            let after_array = place > 0 && matches!(form.holes[place - 1].0.sort(), Some(Sort::Array(_)));
            args.push(match hole {
                Hole::Stmt => {
                    // Uneven shares make lopsided branches.
                    left -= 1;
                    let share = if left == 0 { inner } else { self.choices.below(inner + 1) };
                    inner -= share;
                    self.statement(arena, share)
                }
                Hole::Expr(Sort::Int) if after_array => self.index(arena, kind, 3),
                _ => self.argument(arena, (hole, kind)),
            });
            written = written.or(matches!(hole, Hole::Var(_)).then_some(args[place]));
        }
        self.written = written.or(self.written);
        arena.stmt(form.operator, &args)
    }

    /// A statement that holds about `count` statements with none in them.
    pub(super) fn statement(&mut self, arena: &mut Arena, count: usize) -> Id {
        let grammar = self.grammar;
        let choice = self.choices.below(32);
        if count <= 1 && choice < 29 {
            return self.leaf_statement(arena);
        }
        if count > 1 && choice < 8 + count.min(8) && grammar.roles.sequence.is_some() {
            let first = 1 + self.choices.below(if choice < 4 { count - 1 } else { 1 });
            let (first, rest) = (self.statement(arena, first), self.statement(arena, count - first));
            return self.grammar.then(arena, first, rest);
        }
        let Some(form) = self.form(&grammar.compounds).filter(|_| self.nesting < 12) else {
            return self.leaf_statement(arena);
        };
        self.nesting += 1;
        // Few loops with a random condition go round and then end.
        let loops = grammar.roles.loops.iter().any(|role| grammar.forms[role.form].operator == form.operator);
        let rounds = self.choices.below(5);
        let counted = (loops && self.choices.chance(1, 2)).then(|| self.counted(arena, rounds, count / 2)).flatten();
        let statement = counted.unwrap_or_else(|| self.instance(arena, form, count));
        self.nesting -= 1;
        statement
    }

    pub(super) fn leaf_statement(&mut self, arena: &mut Arena) -> Id {
        let statement = match (self.previous, self.choices.below(32)) {
            // A statement again, with the state changed or not, is what a cache confuses.
            (Some(previous), 29..) if self.counter.is_none() => previous,
            (Some(previous), 26..) if self.counter.is_none() => self.tweak(arena, previous),
            _ => self.form(&self.grammar.leaves).map_or(Id::DONE, |form| self.instance(arena, form, 0)),
        };
        self.previous =
            Some(statement).filter(|_| self.previous.is_none() || self.choices.chance(1, 2)).or(self.previous);
        statement
    }

    pub(super) fn tweak_statement(&mut self, arena: &mut Arena, id: Id) -> Id {
        let mut args = Args::from_slice(arena.args(id));
        let (Head::Stmt(operator), place) = (arena.head(id), self.choices.below(args.len())) else { return id };
        let Some(param) = self.language.operators[operator].params.get(place) else { return id };
        args[place] = match (param.hole, param.hole.sort().and_then(|sort| self.grammar.kind_of(sort))) {
            (hole @ (Hole::Var(_) | Hole::Const(_)), Some(kind)) if !self.language.operators[operator].internal => {
                self.argument(arena, (hole, kind))
            }
            (Hole::Stmt | Hole::Expr(_), _) => self.tweak(arena, args[place]),
            _ => args[place],
        };
        arena.with_args(id, &args)
    }

    /// `count` statements with none in them, one after another.
    pub(super) fn chain(&mut self, arena: &mut Arena, count: usize) -> Id {
        let statements: Args = (0..count.max(1)).map(|_| self.leaf_statement(arena)).collect();
        statements.into_iter().rev().reduce(|rest, first| self.grammar.then(arena, first, rest)).unwrap_or(Id::DONE)
    }
}
