//! A way to make a loop go round a chosen number of times: a counter that moves by ones, and how the loop's test learns
//! that it has reached its end.

use super::roles::{AssignmentRole, Test};
use super::{Grammar, Production, ProductionId};
use crate::term::{Arena, Id, Op, Val};

#[derive(Clone, Debug)]
pub struct Counting {
    /// Sets the counter.
    pub assignment: AssignmentRole,
    pub counts_down: bool,
    /// The place of the loop's blank that holds its body.
    pub(super) body: usize,
    pub(super) guard: Guard,
    /// Without one, the guard is the loop's test.
    pub(super) flag: Option<Flag>,
}

/// An expression that changes when the counter reaches its end.
#[derive(Clone, Copy, Debug)]
pub enum Guard {
    /// The counter itself, which then ends at zero.
    Counter,
    /// An operator or a `fun` of the counter and its end.
    Applied { production: ProductionId, end_first: bool, negated: bool },
}

/// A second variable, which the loop tests, and which each round ends by setting from the guard.
#[derive(Clone, Debug)]
pub struct Flag {
    pub assignment: AssignmentRole,
    /// The value that keeps the loop going.
    pub first: Val,
    /// Without one, the flag is assigned the guard.
    pub branch: Option<FlagBranch>,
}

/// `flag := before`, and then a branch on the guard with `flag := within` in one arm.
#[derive(Clone, Debug)]
pub struct FlagBranch {
    pub test: Test,
    /// The place of that arm.
    pub arm: usize,
    pub before: Val,
    pub within: Val,
}

/// The parts of one counted loop.
pub struct Counted {
    /// The counter's first value.
    pub start: Id,
    /// The statement that moves it on.
    pub step: Id,
    loop_test: Test,
    body: usize,
    /// What the loop tests.
    tested: Id,
    /// The statements that set the flag, before the loop and at the end of its body.
    before: Vec<Id>,
    after: Vec<Id>,
}

impl Grammar {
    /// The operator that moves the counter of this assignment, if programs have it.
    pub(super) fn counter_step(&self, assignment: AssignmentRole, counts_down: bool) -> Option<&Production> {
        self.production(if counts_down { Op::Sub } else { Op::Add }, assignment.category, assignment.category)
    }
}

impl Counting {
    /// The parts with which the loop of `test` counts `rounds` in `counter`, unless the language lacks one.
    pub fn parts(
        &self,
        grammar: &Grammar,
        arena: &mut Arena,
        test: Test,
        counter: Id,
        rounds: usize,
    ) -> Option<Counted> {
        let category = self.assignment.category;
        let moves = grammar.counter_step(self.assignment, self.counts_down)?;
        let rounds = rounds.max(self.least_rounds(grammar)) as i64;
        let (start, end) = match (self.counts_down, self.guard) {
            (true, _) => (rounds, 0),
            (false, Guard::Counter) => (-rounds, 0),
            (false, Guard::Applied { .. }) => (0, rounds),
        };
        let [start, end, one] = [start, end, 1].map(|number| arena.lit(Val::number(grammar.sort(category), number)));
        let next = moves.apply(arena, &[counter, one]);
        let mut counted = Counted {
            start,
            step: grammar.assign(arena, self.assignment, counter, next),
            loop_test: test,
            body: self.body,
            tested: self.guard.term(grammar, arena, counter, end)?,
            before: Vec::new(),
            after: Vec::new(),
        };
        if let Some(flag) = &self.flag {
            let variable = grammar.categories[test.category].vars.iter().copied().find(|&other| other != counter)?;
            counted.before.push(flag.set_to(grammar, arena, variable, &flag.first));
            counted.after = flag.set_from(grammar, arena, variable, counted.tested);
            counted.tested = variable;
        }
        Some(counted)
    }

    /// A flag is first set from the guard after one round, and a partial guard may divide by the end.
    fn least_rounds(&self, grammar: &Grammar) -> usize {
        let is_partial = match self.guard {
            Guard::Counter => false,
            Guard::Applied { production, .. } => grammar.arena.is_partial(grammar.productions[production].head),
        };
        usize::from(is_partial || self.flag.is_some())
    }
}

impl Guard {
    fn term(self, grammar: &Grammar, arena: &mut Arena, counter: Id, end: Id) -> Option<Id> {
        let Guard::Applied { production, end_first, negated } = self else { return Some(counter) };
        let operands = if end_first { [end, counter] } else { [counter, end] };
        let applied = grammar.productions[production].apply(arena, &operands);
        if negated { grammar.not(arena, applied) } else { Some(applied) }
    }
}

impl Flag {
    fn set_to(&self, grammar: &Grammar, arena: &mut Arena, variable: Id, value: &Val) -> Id {
        let literal = arena.lit(value.clone());
        grammar.assign(arena, self.assignment, variable, literal)
    }

    fn set_from(&self, grammar: &Grammar, arena: &mut Arena, variable: Id, guard: Id) -> Vec<Id> {
        let Some(FlagBranch { test, arm, before, within }) = &self.branch else {
            return vec![grammar.assign(arena, self.assignment, variable, guard)];
        };
        let before = self.set_to(grammar, arena, variable, before);
        let within = self.set_to(grammar, arena, variable, within);
        vec![before, grammar.fill_with_zeros(arena, &grammar.forms[test.form], &[(test.place, guard), (*arm, within)])]
    }
}

impl Counted {
    /// The loop round `statements`, among which is the step.
    pub fn around(&self, grammar: &Grammar, arena: &mut Arena, statements: &[Id]) -> Id {
        let body = grammar.sequence(arena, &[statements, &self.after].concat());
        let given = [(self.loop_test.place, self.tested), (self.body, body)];
        let repeated = grammar.fill_with_zeros(arena, &grammar.forms[self.loop_test.form], &given);
        grammar.sequence(arena, &[&self.before[..], &[repeated]].concat())
    }
}
