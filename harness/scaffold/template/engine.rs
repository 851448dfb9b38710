//! The engine under test, for the tests and the benchmark.
//!
//! It starts with two operations that suit any language. To test a symbolic step, add `Operation::Step` to the offer
//! and write `Engine::step`.

use syncrete::{Engine, Offer, Operation, Reply, State, Term, Value, View};

pub struct MyEngine;

impl MyEngine {
    pub fn new() -> MyEngine {
        MyEngine
    }
}

impl Engine for MyEngine {
    fn offer(&self) -> Offer {
        Offer::new("my engine", [Operation::Substitute, Operation::Simplify])
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.simplify(&term.substitute(state))
    }

    /// Folds constants. Add a rewrite, right or wrong, and run `cargo test`.
    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(term.fold(|node, args: &[Term]| {
            let values: Option<Vec<Value>> = args.iter().map(|arg| arg.value().cloned()).collect();
            let folded = match (node.view(), values) {
                (View::Op(op, _), Some(values)) => op.apply(&values),
                _ => None,
            };
            folded.map_or_else(|| node.with_args(args.iter().cloned()), Term::from)
        }))
    }
}
