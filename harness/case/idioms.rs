//! Programs of the shapes that engines get wrong, built from the roles that a language's statements have.
//! Each gives `None` if the language lacks what it needs.

use super::Generator;
use super::grammar::{BOOL, Form};
use super::roles::Assignment;
use super::values::Spread;
use crate::spec::Hole;
use crate::term::{Arena, Args, Id, Op, Sort, Val};

/// Makes the statement with this number among those of a form.
type Arm<'f, 'a> = &'f mut dyn FnMut(&mut Generator<'a>, &mut Arena, usize) -> Id;

impl<'a> Generator<'a> {
    fn pick_form(&mut self, role: &[usize]) -> Option<&'a Form> {
        Some(&self.grammar.forms[*self.choices.pick(role)?])
    }

    /// A statement with no statement in it, whose expressions are leaves.
    fn brief(&mut self, arena: &mut Arena) -> Id {
        let expressions = std::mem::replace(&mut self.style.expressions, 1);
        let statement = self.leaf_statement(arena);
        self.style.expressions = expressions;
        statement
    }

    /// A statement that leaves a mark on the state.
    fn effect(&mut self, arena: &mut Arena) -> Id {
        let Some(&role) = self.choices.pick(&self.grammar.roles.assignments) else { return self.brief(arena) };
        let variable = self.argument(arena, (Hole::Var(self.grammar.kinds[role.kind].sort), role.kind));
        let value = self.leaf(arena, role.kind);
        self.written = Some(variable);
        self.assign(arena, role, variable, value)
    }

    /// A statement of a form that has none of the known roles, with an effect in each arm.
    pub(super) fn unusual_form(&mut self, arena: &mut Arena) -> Option<Id> {
        let form = self.pick_form(&self.grammar.roles.others)?;
        let expressions = std::mem::replace(&mut self.style.expressions, 2);
        let statement = self.with_arms(arena, form, None, &mut |generator, arena, _| generator.effect(arena));
        self.style.expressions = expressions;
        Some(statement)
    }

    /// A statement of `form` with this condition, and what `arm` gives for each of its statements by number.
    fn with_arms(&mut self, arena: &mut Arena, form: &Form, condition: Option<Id>, arm: Arm<'_, 'a>) -> Id {
        let (mut args, mut arms) = (Args::new(), 0..);
        for &hole in &form.holes {
            args.push(match (hole.0, condition) {
                (Hole::Stmt, _) => arm(self, arena, arms.next().unwrap_or(0)),
                (Hole::Expr(Sort::Bool), Some(condition)) => condition,
                _ => self.argument(arena, hole),
            });
        }
        arena.stmt(form.operator, &args)
    }

    fn sequence(&self, arena: &mut Arena, statements: Args) -> Option<Id> {
        statements.into_iter().rev().reduce(|rest, first| self.grammar.then(arena, first, rest))
    }

    /// One branch with next to nothing in it, so that its condition is what a step is about.
    pub(super) fn decision(&mut self, arena: &mut Arena) -> Option<Id> {
        let form = self.pick_form(&self.grammar.roles.branches)?;
        Some(self.with_arms(arena, form, None, &mut |generator, arena, _| {
            let exit =
                generator.choices.pick(&generator.grammar.roles.exits).filter(|_| generator.choices.chance(1, 2));
            exit.map(|exit| generator.exit(arena, exit.form)).unwrap_or_else(|| generator.brief(arena))
        }))
    }

    /// One test or one assignment of many patterns.
    pub(super) fn bundled(&mut self, arena: &mut Arena) -> Option<Id> {
        if let Some(form) = self.pick_form(&self.grammar.roles.branches).filter(|_| self.choices.chance(1, 2)) {
            let test = self.bundle(arena, BOOL).or_else(|| self.pattern(arena, BOOL));
            return Some(self.with_arms(arena, form, test, &mut |generator, arena, _| generator.brief(arena)));
        }
        let assignment = *self.choices.pick(&self.grammar.roles.assignments)?;
        let (variable, value) = (self.variable(assignment.kind)?, self.bundle(arena, assignment.kind)?);
        Some(self.assign(arena, assignment, variable, value))
    }

    /// Branches in and after each other, with statements before and after them.
    pub(super) fn branching(&mut self, arena: &mut Arena, depth: usize) -> Id {
        let Some(form) = self.pick_form(&self.grammar.roles.branches).filter(|_| depth > 0) else {
            let count = 1 + self.choices.below(5) / 4;
            return self.chain(arena, count);
        };
        let before = self.choices.below(4).saturating_sub(1);
        let before = (before > 0).then(|| self.chain(arena, before));
        let deeper = self.choices.below(form.statements + 1);
        let mut program = self.with_arms(arena, form, None, &mut |generator, arena, arm| {
            generator.branching(arena, if arm + 1 == deeper { depth - 1 } else { 0 })
        });
        if self.choices.chance(1, 2) {
            let after = self.branching(arena, if deeper == 0 { depth - 1 } else { 0 });
            program = self.grammar.then(arena, program, after);
        }
        before.map_or(program, |before| self.grammar.then(arena, before, program))
    }

    /// One statement done to several variables, and then a test of one with nearly the same test in its arms.
    pub(super) fn ladder(&mut self, arena: &mut Arena) -> Option<Id> {
        let (roles, mut statements) = (&self.grammar.roles, Args::new());
        self.style.variables = usize::MAX;
        let drawing = !roles.drawing.is_empty() && self.choices.chance(2, 3);
        let setter = self.pick_form(if drawing { &roles.drawing } else { &roles.straight });
        if let Some(form) = setter.filter(|_| drawing || self.choices.chance(1, 2)) {
            let place = form.holes.iter().position(|(hole, _)| matches!(hole, Hole::Var(_)));
            for &var in place.iter().flat_map(|&place| self.grammar.kinds[form.holes[place].1].vars.iter().take(3)) {
                let argument = |(at, &hole)| if Some(at) == place { var } else { self.argument(arena, hole) };
                let args: Args = form.holes.iter().enumerate().map(argument).collect();
                statements.push(arena.stmt(form.operator, &args));
            }
        }
        let (form, test) =
            (self.pick_form(&roles.branches)?, self.bound(arena).unwrap_or_else(|| self.leaf(arena, BOOL)));
        self.guards.push(test);
        let ladder = self.with_arms(arena, form, Some(test), &mut |generator, arena, _| {
            if generator.choices.chance(1, 4) {
                return generator.brief(arena);
            }
            let near = generator.tweak_leaf(arena, test);
            generator.with_arms(arena, form, Some(near), &mut |generator, arena, _| generator.brief(arena))
        });
        statements.push(ladder);
        self.sequence(arena, statements)
    }

    /// A statement around others that end abruptly, always or under a condition, with effects before and after.
    pub(super) fn exits(&mut self, arena: &mut Arena, depth: usize) -> Option<Id> {
        let exit = self.choices.pick(&self.grammar.roles.exits)?;
        let host = match self.pick_form(&exit.handlers).filter(|_| self.choices.chance(2, 3)) {
            Some(handler) => handler,
            None => &self.grammar.forms[*self.choices.pick(&self.grammar.compounds)? as usize],
        };
        let program = self.with_arms(arena, host, None, &mut |generator, arena, _| {
            let nested = (depth > 0 && generator.choices.chance(1, 4)).then(|| generator.exits(arena, depth - 1));
            nested.flatten().or_else(|| generator.leaving(arena, exit.form)).unwrap_or_else(|| generator.brief(arena))
        });
        let mut statements = Args::from_slice(&[program]);
        statements.extend(self.choices.chance(1, 4).then(|| self.brief(arena)));
        self.sequence(arena, statements)
    }

    /// A statement that can end abruptly, and often one that is sure to.
    fn exit(&mut self, arena: &mut Arena, form: usize) -> Id {
        let fixed = self.choices.chance(2, 3).then(|| [Id::FALSE, Id::FALSE, Id::TRUE][self.choices.below(3)]);
        self.with_arms(arena, &self.grammar.forms[form], fixed, &mut |generator, arena, _| generator.brief(arena))
    }

    /// A block that the statement `form` may leave early.
    fn leaving(&mut self, arena: &mut Arena, form: usize) -> Option<Id> {
        let (mut block, shape) = (Args::new(), self.choices.below(16));
        block.extend((shape % 2 == 1).then(|| self.effect(arena)));
        let written = self.written;
        block.push(self.exit(arena, form));
        block.extend(self.choices.chance(1, 5).then(|| self.effect(arena)));
        let block = self.sequence(arena, block).filter(|_| shape < 14)?;
        let Some(branch) = self.pick_form(&self.grammar.roles.branches).filter(|_| shape >= 6) else {
            return Some(block);
        };
        // A test of what the block writes goes the other way if the block is entered again.
        let test = written.and_then(|var| self.test_of(arena, var)).or_else(|| self.bound(arena));
        let taken = self.choices.below(branch.statements);
        Some(self.with_arms(arena, branch, test, &mut |generator, arena, arm| {
            if arm == taken { block } else { generator.grammar.least(arena, (Hole::Stmt, 0)) }
        }))
    }

    /// Writes to one array and then reads of it, at so few indexes that they coincide.
    pub(super) fn accesses(&mut self, arena: &mut Arena) -> Option<Id> {
        let (grammar, mut statements) = (self.grammar, Args::new());
        let write = self.pick_form(&grammar.roles.array_writes)?;
        let kind = write.holes.iter().find(|(hole, _)| matches!(hole, Hole::Var(Sort::Array(_))))?.1;
        let array = *self.choices.pick(&grammar.kinds[kind].vars)?;
        let (element, number) = (grammar.kind_of(grammar.kinds[kind].sort.element()?)?, grammar.kind_of(Sort::Int)?);
        let read = grammar.production(Op::Select, kind, element)?;
        let assignment = *grammar.roles.assignments.iter().find(|role| role.kind == element)?;
        let literal = arena.int(self.choices.below(3) as i64 / 2);
        let indexes = [literal, self.variable(number).unwrap_or(literal), self.index(arena, number, 3)];
        let count = 3 + self.choices.below(3);
        self.style.literals = Spread::Small;
        for place in 0..count {
            let index = indexes[self.choices.below(7) / 3];
            statements.push(if place + 1 == count || self.choices.chance(1, 5) {
                let (value, vars) = (
                    arena.node(read.head, Some(grammar.kinds[element].sort), &[array, index]),
                    &grammar.kinds[element].vars,
                );
                let variable = *self.choices.pick(vars)?;
                self.assign(arena, assignment, variable, value)
            } else {
                let argument = |(at, &hole): (usize, &(Hole, usize))| match hole.0 {
                    Hole::Var(Sort::Array(_)) => array,
                    Hole::Expr(Sort::Int) if at > 0 && write.holes[at - 1].1 == kind => index,
                    Hole::Expr(sort) if sort.is_numeric() && self.choices.chance(2, 3) => {
                        arena.lit(Val::number(sort, place + 1))
                    }
                    _ => self.argument(arena, hole),
                };
                let args: Args = write.holes.iter().enumerate().map(argument).collect();
                arena.stmt(write.operator, &args)
            });
        }
        self.sequence(arena, statements)
    }

    /// One operator, or one statement, nested in itself `depth` times.
    pub(super) fn tower(&mut self, arena: &mut Arena, depth: usize) -> Option<Id> {
        let grammar = self.grammar;
        if self.choices.chance(1, 3) {
            let form = &grammar.forms[*self.choices.pick(&grammar.compounds)? as usize];
            let (place, core) = (self.choices.below(form.statements), self.brief(arena));
            return Some((0..depth.min(12)).fold(core, |inner, _| {
                self.with_arms(arena, form, None, &mut |generator, arena, arm| {
                    if arm == place { inner } else { generator.brief(arena) }
                })
            }));
        }
        let assignment = *self.choices.pick(&grammar.roles.assignments)?;
        let (kind, side) = (assignment.kind, self.choices.below(2));
        let production = self.production(kind, 3).filter(|production| production.operands[..] == [kind, kind])?;
        let (variable, core) = (self.variable(kind)?, self.leaf(arena, kind));
        let value = (0..depth).fold(core, |inner, _| {
            let mut args = Args::from_slice(&[inner, self.leaf(arena, kind)]);
            args.rotate_left(side);
            grammar.build(arena, production, kind, args, 0)
        });
        Some(self.assign(arena, assignment, variable, value))
    }

    fn assign(&self, arena: &mut Arena, role: Assignment, variable: Id, value: Id) -> Id {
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
