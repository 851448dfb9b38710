//! Finding a [`Counting`] for a loop: each that the language can write is run, the plainest first, until one counts.

use super::counting::{Counting, Flag, FlagBranch, Guard};
use super::roles::{AssignmentRole, Test};
use super::trials::TrialRuns;
use super::{BOOL, Blank, CategoryId, Grammar};
use crate::term::{Head, Id, Op, Val};

/// How many branches are tried to set a flag, and how many arms of a branch or a loop.
const FLAG_BRANCHES: usize = 2;
const MOST_ARMS: usize = 4;

pub struct CountingSearch<'a> {
    pub grammar: &'a Grammar,
    pub branches: &'a [Test],
    /// That of the loop.
    pub test: Test,
    /// Values of the test: the loop goes on for the first, and ends for the second.
    pub values: [Val; 2],
}

impl CountingSearch<'_> {
    /// At most one for each assignment and direction.
    pub fn countings(&self, runs: &mut TrialRuns<'_>) -> Vec<Counting> {
        let mut found = Vec::new();
        for &assignment in &self.grammar.roles.assignments {
            for counts_down in [false, true] {
                if runs.countings_left > 0 && self.grammar.counter_step(assignment, counts_down).is_some() {
                    let mut candidates = self.candidates(assignment, counts_down).into_iter().take(runs.countings_left);
                    found.extend(candidates.find(|counting| self.counts(runs, counting)));
                }
            }
        }
        found
    }

    /// Whether each further round that is asked for makes the run longer by the same steps.
    fn counts(&self, runs: &mut TrialRuns<'_>, counting: &Counting) -> bool {
        runs.countings_left -= 1;
        let mut steps = |rounds: usize| {
            let counter = *self.grammar.categories[counting.assignment.category].vars.first()?;
            let counted = counting.parts(self.grammar, &mut runs.arena, self.test, counter, rounds)?;
            let program = counted.around(self.grammar, &mut runs.arena, &[counted.step]);
            let run = runs.run(program, Some((counter, counted.start))).run;
            (run.end == Ok(Id::DONE)).then_some(run.steps)
        };
        let Some(one) = steps(1) else { return false };
        let Some(two) = steps(2).filter(|&two| two > one) else { return false };
        steps(3) == Some(two + (two - one))
    }

    fn candidates(&self, assignment: AssignmentRole, counts_down: bool) -> Vec<Counting> {
        let mut candidates = Vec::new();
        for flag in std::iter::once(None).chain(self.flags().into_iter().map(Some)) {
            // Where the guard stands, unless it is assigned.
            let host = flag.as_ref().map_or(Some(self.test), |flag| flag.branch.as_ref().map(|branch| branch.test));
            let mut guards = self.guards(assignment.category, host.unwrap_or(self.test).category, counts_down);
            if host.is_some_and(|host| matches!(self.grammar.forms[host.form].blanks[host.place], Blank::Var(_))) {
                guards.retain(|guard| matches!(guard, Guard::Counter));
            }
            for body in self.arms(self.test) {
                let counting = |&guard: &Guard| Counting { assignment, counts_down, body, guard, flag: flag.clone() };
                candidates.extend(guards.iter().map(counting));
            }
        }
        candidates
    }

    /// The guards of one category over a counter of another: orders, equations, the counter, and then any operator.
    fn guards(&self, counter: CategoryId, result: CategoryId, counts_down: bool) -> Vec<Guard> {
        let mut ranked = Vec::new();
        if counter == result {
            ranked.push((GuardRank::Counter, Guard::Counter));
        }
        for &id in &self.grammar.categories[result].productions {
            let production = &self.grammar.productions[id];
            if !production.in_programs || production.pair() != Some(counter) {
                continue;
            }
            for (end_first, negated) in [(false, false), (true, false), (false, true), (true, true)] {
                let rank = match production.head {
                    _ if negated && result != BOOL => continue,
                    // No unsigned counter gets below zero.
                    Head::Op(Op::Lt | Op::BvUlt | Op::BvSlt) if negated || (counts_down && !end_first) => {
                        GuardRank::Other
                    }
                    Head::Op(Op::Lt | Op::BvUlt) => GuardRank::Order,
                    Head::Op(Op::BvSlt) => GuardRank::SignedOrder,
                    Head::Op(Op::Eq) => GuardRank::Equation,
                    _ => GuardRank::Other,
                };
                ranked.push((rank, Guard::Applied { production: id, end_first, negated }));
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, guard)| guard).collect()
    }

    fn flags(&self) -> Vec<Flag> {
        let roles = &self.grammar.roles;
        let assignment = roles.assignments.iter().find(|role| role.category == self.test.category);
        let (Some(&assignment), Some(_)) = (assignment, roles.sequence) else { return Vec::new() };
        let [goes_on, ends] = &self.values;
        let flag = |branch: Option<FlagBranch>| Flag { assignment, first: goes_on.clone(), branch };
        let mut flags = vec![flag(None)];
        for &test in self.branches.iter().take(FLAG_BRANCHES) {
            for arm in self.arms(test) {
                for (before, within) in [(goes_on, ends), (ends, goes_on)] {
                    flags.push(flag(Some(FlagBranch { test, arm, before: before.clone(), within: within.clone() })));
                }
            }
        }
        flags
    }

    /// The places of the statements in the form of `test`.
    fn arms(&self, test: Test) -> impl Iterator<Item = usize> {
        let blanks = &self.grammar.forms[test.form].blanks;
        (0..blanks.len()).filter(|&place| blanks[place] == Blank::Stmt).take(MOST_ARMS)
    }
}

/// The order in which guards are tried. With an order, a loop also ends if its counter starts past its end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum GuardRank {
    Order,
    SignedOrder,
    Equation,
    Counter,
    Other,
}
