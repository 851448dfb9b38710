//! Generating statements: any form of the language, and idioms built from the roles that its statements have.

use super::Generator;
use super::grammar::{BOOL, Form};
use super::roles::Assignment;
use crate::spec::Hole;
use crate::term::{Arena, Args, Head, Id, Op, Sort, Val};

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
            _ => self.expression(arena, kind, size),
        }
    }

    /// A statement of `form`, with about `inner` statements in it.
    fn instance(&mut self, arena: &mut Arena, form: &Form, mut inner: usize) -> Id {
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

    fn leaf_statement(&mut self, arena: &mut Arena) -> Id {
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
        let Some(param) = self.language.operators[operator as usize].params.get(place) else { return id };
        args[place] = match (param.hole, param.hole.sort().and_then(|sort| self.grammar.kind_of(sort))) {
            (hole @ (Hole::Var(_) | Hole::Const(_)), Some(kind))
                if !self.language.operators[operator as usize].internal =>
            {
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

    /// Branches in and after each other, with statements before and after them.
    pub(super) fn branching(&mut self, arena: &mut Arena, depth: usize) -> Id {
        let Some(&form) = self.choices.pick(&self.grammar.roles.branches).filter(|_| depth > 0) else {
            let count = 1 + self.choices.below(5) / 4;
            return self.chain(arena, count);
        };
        let form = &self.grammar.forms[form];
        let before = self.choices.below(4).saturating_sub(1);
        let before = (before > 0).then(|| self.chain(arena, before));
        let (deeper, mut place) = (self.choices.below(form.statements + 1), 0);
        let mut args = Args::new();
        for &hole in &form.holes {
            place += usize::from(hole.0 == Hole::Stmt);
            args.push(match hole.0 {
                Hole::Stmt => self.branching(arena, if place == deeper { depth - 1 } else { 0 }),
                _ => self.argument(arena, hole),
            });
        }
        let mut program = arena.stmt(form.operator, &args);
        if self.choices.chance(1, 2) {
            let after = self.branching(arena, if deeper == 0 { depth - 1 } else { 0 });
            program = self.grammar.then(arena, program, after);
        }
        before.map_or(program, |before| self.grammar.then(arena, before, program))
    }

    pub(super) fn assign(&self, arena: &mut Arena, role: Assignment, variable: Id, value: Id) -> Id {
        self.grammar.fill(arena, &self.grammar.forms[role.form], &[(role.variable, variable), (role.value, value)])
    }

    /// A loop that counts `rounds` rounds and ends, with about `count` more statements in its body. One that is long
    /// has a body that does not branch, so that its paths stay few.
    pub(super) fn counted(&mut self, arena: &mut Arena, rounds: usize, count: usize) -> Option<Id> {
        let grammar = self.grammar;
        let (role, assignment) =
            (*self.choices.pick(&grammar.roles.loops)?, *self.choices.pick(&grammar.roles.assignments)?);
        let (kind, sort, long) = (assignment.kind, grammar.kinds[assignment.kind].sort, rounds > 16);
        let counter = self.argument(arena, (Hole::Var(sort), kind));
        let down = self.choices.chance(1, 3);
        let op = [Op::Add, Op::Sub][usize::from(down)];
        let step = grammar.production(op, kind, kind).filter(|_| Some(counter) != self.counter)?.head;
        let [zero, one, end] = [0, 1, rounds].map(|number| arena.lit(Val::number(sort, number)));
        let (start, end) = if down { (end, zero) } else { (zero, end) };
        let order = [Op::Lt, Op::BvUlt, Op::BvSlt].into_iter().find(|&op| grammar.production(op, kind, BOOL).is_some());
        let condition = match (order, role.repeats_on) {
            (Some(less), true) => arena.op(less, &if down { [end, counter] } else { [counter, end] }),
            (Some(less), false) if !down => arena.op(less, &[end, counter]),
            (_, repeats_on) => {
                let reached =
                    arena.node(grammar.production(Op::Eq, kind, BOOL)?.head, Some(Sort::Bool), &[counter, end]);
                if repeats_on {
                    arena.node(grammar.production(Op::Not, BOOL, BOOL)?.head, Some(Sort::Bool), &[reached])
                } else {
                    reached
                }
            }
        };
        let next = arena.node(step, Some(sort), &[counter, one]);
        let mut body = self.assign(arena, assignment, counter, next);
        if count > 0 && !(long && grammar.kinds[kind].vars.len() < 2) {
            let outer = self.counter.replace(counter);
            let more = match self.choices.pick(&grammar.roles.straight).filter(|_| long) {
                Some(&form) => self.instance(arena, &grammar.forms[form], 0),
                None => self.statement(arena, count),
            };
            self.counter = outer;
            body = if self.choices.chance(1, 3) {
                self.grammar.then(arena, body, more)
            } else {
                self.grammar.then(arena, more, body)
            };
        }
        let form = &grammar.forms[role.form];
        let repeated = grammar.fill(arena, form, &[(role.condition, condition), (role.body, body)]);
        if !long && self.choices.chance(2, 5) {
            return Some(repeated);
        }
        let start = self.assign(arena, assignment, counter, start);
        Some(self.grammar.then(arena, start, repeated))
    }
}
