//! One type for the engines of both kinds: for languages of statements, and for flat code.

use crate::executor::Executor;
use crate::machines::Machine;
use syncrete::{Engine, Offer, Operation, Path, Reply, State, Successor, Term, Value};

/// A symbolic executor and an interpreter for one [`Language`](crate::Language).
pub struct AnyExecutor(Kind);

enum Kind {
    Statements(Executor),
    Machine(Machine),
}

impl AnyExecutor {
    pub(crate) fn of_statements(executor: Executor) -> AnyExecutor {
        AnyExecutor(Kind::Statements(executor))
    }

    pub(crate) fn of_machine(machine: Machine) -> AnyExecutor {
        AnyExecutor(Kind::Machine(machine))
    }

    /// The same engine, with only these operations on offer. A machine has no `simplify` or `substitute` to offer.
    #[must_use]
    pub fn offering(mut self, operations: &'static [Operation]) -> AnyExecutor {
        match &mut self.0 {
            Kind::Statements(executor) => executor.parts.offered = operations,
            Kind::Machine(machine) => machine.offered.retain(|operation| operations.contains(operation)),
        }
        self
    }

    fn engine(&mut self) -> &mut dyn Engine {
        match &mut self.0 {
            Kind::Statements(executor) => executor,
            Kind::Machine(machine) => machine,
        }
    }
}

impl Engine for AnyExecutor {
    fn offer(&self) -> Offer {
        match &self.0 {
            Kind::Statements(executor) => executor.offer(),
            Kind::Machine(machine) => machine.offer(),
        }
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.engine().step(program, state, pc)
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.engine().explore(program, unroll)
    }

    fn explore_from(&mut self, program: &Term, concrete: &State<Value>, unroll: u32) -> Reply<Vec<Path>> {
        self.engine().explore_from(program, concrete, unroll)
    }

    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        self.engine().concrete_step(program, state)
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        self.engine().run(program, state)
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.engine().substitute(term, state)
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.engine().simplify(term)
    }
}
