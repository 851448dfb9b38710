//! One path through flat code.

use super::words::{apply, not};
use crate::simplify::truth;
use syncrete::{Op, State, Term, View};

#[derive(Clone)]
pub struct Thread {
    /// That of the instruction which runs next.
    pub address: u64,
    pub outcome: Option<&'static str>,
    pub state: State,
    /// The path condition, not the program counter.
    pub pc: Term,
    /// How often it has jumped back.
    pub rounds: u32,
}

impl Thread {
    pub fn new(address: u64, state: State, pc: Term) -> Thread {
        Thread { address, outcome: None, state, pc, rounds: 0 }
    }

    pub fn get(&self, name: &str) -> &Term {
        self.state.get(name).expect("a request lists every variable of the spec")
    }

    pub fn with(mut self, name: &str, value: Term) -> Thread {
        self.state.set(name, value);
        self
    }

    pub fn end(self, outcome: &'static str) -> Thread {
        Thread { outcome: Some(outcome), ..self }
    }

    /// The side where `test` holds and the side where it does not, without one that is plainly infeasible.
    pub fn fork(self, test: &Term) -> [Option<Thread>; 2] {
        match truth(test).or_else(|| verdict(&self.pc, test)) {
            Some(true) => [Some(self), None],
            Some(false) => [None, Some(self)],
            None => [Some(self.clone().assume(test.clone())), Some(self.assume(not(test)))],
        }
    }

    fn assume(self, guard: Term) -> Thread {
        Thread { pc: apply(Op::And, [&self.pc, &guard]), ..self }
    }
}

/// What one of the conjuncts of a path condition says of a test.
fn verdict(mut pc: &Term, test: &Term) -> Option<bool> {
    while let View::Op(Op::And, [earlier, last]) = pc.view() {
        if let Some(holds) = implied(last, test) {
            return Some(holds);
        }
        pc = earlier;
    }
    implied(pc, test)
}

fn implied(fact: &Term, test: &Term) -> Option<bool> {
    match (fact.view(), test.view()) {
        _ if fact == test => Some(true),
        (_, View::Op(Op::Not, [opposite])) => implied(fact, opposite).map(|holds| !holds),
        (View::Op(Op::Not, [opposite]), _) if opposite == test => Some(false),
        (View::Op(Op::Eq, [a, m]), View::Op(Op::Eq, [b, n])) if a == b => Some(m.value()? == n.value()?),
        _ => None,
    }
}
