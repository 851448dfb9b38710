//! A catalogue of faults. Each swaps a part of a correct engine for one that is wrong in one way.

mod blind;
mod choice;
mod evm;
mod flat;
mod laws;
mod memory;
mod missed;
mod mixed;
mod numbers;
mod paths;
mod peers;
mod riscv;
mod unseen;

pub use mixed::Mixture;

use crate::any::AnyExecutor;
use crate::executor::Executor;
use crate::languages::Language;
use crate::machines::{self, Machine};
use crate::parts::Parts;
use crate::simplify;
use syncrete::{Spec, Term};

/// Where a fault comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// One of the twelve bugs that the harnesses in `benches/peers` hunt too.
    Peers,
    /// The public report of a bug in another tool, which has this mechanism or one like it.
    Report(&'static str),
    /// Made to break this law.
    Law(&'static str),
    /// Written after the generators, to see whether they are tuned to the rest.
    Blind,
    /// A mistake that only an engine for flat code can make, written without a look at the generators.
    Machine,
    /// A mistake that only an engine for a language with choice can make.
    Choice,
    /// Has a narrow trigger, which a generator has missed.
    Missed,
    /// The public report of a bug in another tool, re-created without a look at the generators and without a hunt.
    Unseen(&'static str),
}

/// One wrong engine.
#[derive(Clone, Copy)]
pub struct Fault {
    /// Its name in the benchmark and in the corpus.
    pub name: &'static str,
    /// The engine that it is put into.
    pub language: Language,
    /// Where it comes from.
    pub source: Source,
    switch: Switch,
}

/// Swaps a part of the kind of engine that the fault's language has.
#[derive(Clone, Copy)]
enum Switch {
    Statements(fn(&mut Parts)),
    Machine(fn(&mut machines::Parts)),
}

const fn fault(name: &'static str, language: Language, source: Source, switch: fn(&mut Parts)) -> Fault {
    Fault { name, language, source, switch: Switch::Statements(switch) }
}

const fn machine_fault(name: &'static str, language: Language, switch: fn(&mut machines::Parts)) -> Fault {
    Fault { name, language, source: Source::Machine, switch: Switch::Machine(switch) }
}

impl Fault {
    /// The whole catalogue.
    pub fn all() -> impl Iterator<Item = &'static Fault> {
        let of_statements =
            [peers::FAULTS, numbers::FAULTS, memory::FAULTS, paths::FAULTS, laws::FAULTS, blind::FAULTS];
        of_statements
            .into_iter()
            .chain([choice::FAULTS, riscv::FAULTS, evm::FAULTS, missed::FAULTS, unseen::FAULTS])
            .flatten()
    }

    /// The fault of this name.
    pub fn named(name: &str) -> Option<&'static Fault> {
        Fault::all().find(|fault| fault.name == name)
    }

    /// Whether it stands apart from the faults that are mixed, and that the tests shrink.
    pub fn is_held_out(&self) -> bool {
        matches!(self.source, Source::Missed | Source::Unseen(_))
    }

    /// The engine with this fault, for the variables of `spec`.
    pub fn engine(&self, spec: &Spec) -> AnyExecutor {
        if let (Switch::Machine(switch), Some(mut parts)) = (self.switch, self.language.machine_parts()) {
            switch(&mut parts);
            return AnyExecutor::of_machine(Machine::new(self.name, parts, spec));
        }
        AnyExecutor::of_statements(Executor::new(self.name, self.language, self.parts(), spec))
    }

    fn put_into(&self, parts: &mut Parts) {
        if let Switch::Statements(switch) = self.switch {
            switch(parts);
        }
    }

    fn parts(&self) -> Parts {
        let mut parts = self.language.parts();
        self.put_into(&mut parts);
        parts
    }

    /// The smallest known case that shows it, as a path from the root of the repository.
    pub fn witness(&self) -> String {
        format!("corpus/{}/{}.case", self.language.spec_name(), self.name)
    }
}

/// The simplifier with one more rewrite, which is tried first.
fn also(term: &Term, wrong: impl FnOnce() -> Option<Term>) -> Term {
    wrong().unwrap_or_else(|| simplify::rewrite(term))
}

/// An expression with `change` applied to each node where it gives something, from the leaves up.
fn edited(expression: &Term, mut change: impl FnMut(&Term) -> Option<Term>) -> Term {
    expression.fold(|node, args: &[Term]| {
        let node = node.with_args(args.iter().cloned());
        change(&node).unwrap_or(node)
    })
}
