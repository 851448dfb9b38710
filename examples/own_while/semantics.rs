//! All that syncrete is told of the language. A program that has ended is `None`.

use crate::lang::{self, Cond, Engine, Expr, Sigma, State, Stmt};

impl syncrete::Semantics for Engine {
    type Program = Option<Stmt>;
    type State = State;
    type SymbolicState = Sigma;
    type PathCondition = Cond;

    fn step(&self, program: &Option<Stmt>, state: &State) -> Option<(Option<Stmt>, State)> {
        Some(lang::step(program.as_ref()?, state.clone()))
    }

    fn symbolic_step(&self, program: &Option<Stmt>, sigma: &Sigma, pc: &Cond) -> Vec<(Option<Stmt>, Sigma, Cond)> {
        let successors = program.iter().flat_map(|stmt| self.step(stmt, sigma, pc));
        successors.map(|successor| (successor.next, successor.sigma, successor.pc)).collect()
    }

    fn after(&self, state: &State, sigma: &Sigma) -> State {
        State(sigma.each_ref().map(|term| term.eval(state)))
    }

    fn holds(&self, state: &State, pc: &Cond) -> bool {
        pc.holds(state)
    }
}

impl syncrete::Executor for Engine {
    fn identity(&self) -> (Sigma, Cond) {
        ([0, 1, 2].map(Expr::Var), Cond::Lit(true))
    }
}
