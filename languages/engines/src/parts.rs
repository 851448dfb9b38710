//! The parts of an engine. A language picks its `statement`; the rest is shared.

use crate::executor::{Config, Executor};
use crate::languages::guarded;
use crate::prune::{Facts, Range};
use crate::{defined, explore, model, prune, simplify};
use syncrete::{Operation, Path, State, Term, Value};

/// The configurations that follow one.
pub type Next = fn(&mut Executor, &Config) -> Vec<Config>;

#[derive(Clone, Copy)]
pub struct Parts {
    pub offered: &'static [Operation],
    /// One step of the language.
    pub statement: Next,
    /// One step of the interpreter.
    pub interpret: Next,
    /// The two sides of a test, where they are feasible.
    pub fork: fn(&mut Executor, &Config, &Term) -> [Option<Config>; 2],
    /// The path after it has chosen a value, and that value.
    pub havoc: fn(&Config) -> (Config, Term),
    pub substitute: fn(&Term, &State) -> Term,
    /// An expression of the program, as a term over the initial values.
    pub value: fn(&mut Executor, &Term, &State) -> Term,
    /// The condition under which an expression has a value.
    pub defined: fn(&mut Executor, &Term) -> Term,
    pub simplify: fn(&mut Executor, &Term) -> Term,
    /// Simplifies a node whose arguments are simple already.
    pub rewrite: fn(&Term) -> Term,
    /// What the interpreter makes of an operator over literals.
    pub evaluate: fn(&Term) -> Term,
    /// False only if no state satisfies both the path condition and the guard.
    pub feasible: fn(&Executor, &Term, &Term) -> bool,
    /// Bounds on a number, from those on its operands.
    pub range: fn(&Facts, &Term) -> Range,
    pub explore: fn(&mut Executor, &Term) -> Vec<Path>,
    /// One stride of `explore`, which may be many steps.
    pub advance: Next,
    /// Joins the ends of the two arms of the branch that starts at the first configuration.
    pub merge: fn(&mut Executor, &Config, [Config; 2]) -> Config,
    pub model: fn(&Executor, &Term) -> Option<State<Value>>,
}

impl Parts {
    pub fn new(statement: Next) -> Parts {
        use Operation::*;
        Parts {
            offered: &[Step, Explore, ConcreteStep, Run, Substitute, Simplify],
            statement,
            interpret: statement,
            fork: Executor::split,
            havoc: guarded::new_symbol,
            substitute: Term::substitute,
            value: Executor::substitute_and_simplify,
            defined: defined::condition,
            simplify: simplify::cached,
            rewrite: simplify::rewrite,
            evaluate: simplify::fold,
            feasible: prune::feasible,
            range: prune::range,
            explore: explore::paths,
            advance: explore::advance,
            merge: explore::merge,
            model: model::find,
        }
    }
}
