//! The step of each language. Each handles its own statements, and leaves the rest to While's.

pub mod arrays;
pub mod basic;
pub mod control;
pub mod division;
pub mod machine;
pub mod sampling;

use crate::any::AnyExecutor;
use crate::executor::Executor;
use crate::machines;
use crate::parts::Parts;
use crate::plain;
use syncrete::Spec;

/// A language that has a hand-written engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `while.sos`, with the small engine that the peers have: it offers only `step`.
    Plain,
    /// `while.sos`.
    While,
    /// `arrays.sos`.
    Arrays,
    /// `division.sos`.
    Division,
    /// `sampling.sos`.
    Sampling,
    /// `machine.sos`.
    Machine,
    /// `control.sos`.
    Control,
    /// `rv32im.sos`.
    Rv32im,
    /// `evm.sos`.
    Evm,
}

impl Language {
    /// Every engine.
    pub const ALL: [Language; 9] = {
        use Language::*;
        [Plain, While, Arrays, Division, Sampling, Machine, Control, Rv32im, Evm]
    };

    /// The name of the bundled spec.
    pub fn spec_name(self) -> &'static str {
        ["while", "while", "arrays", "division", "sampling", "machine", "control", "rv32im", "evm"][self as usize]
    }

    /// The name of the engine.
    pub fn name(self) -> &'static str {
        if self == Language::Plain { "plain" } else { self.spec_name() }
    }

    /// The bundled spec.
    pub fn spec(self) -> Spec {
        Spec::bundled(self.spec_name()).expect("each of these languages is bundled")
    }

    /// The correct engine, for the variables of `spec`.
    pub fn engine(self, spec: &Spec) -> AnyExecutor {
        match self.machine_parts() {
            Some(parts) => AnyExecutor::of_machine(machines::Machine::new(self.name(), parts, spec)),
            None => AnyExecutor::of_statements(Executor::new(self.name(), self, self.parts(), spec)),
        }
    }

    /// Whether its programs are flat code. Such an engine has no `simplify` or `substitute`, and no mixtures.
    pub fn is_flat(self) -> bool {
        self.machine_parts().is_some()
    }

    pub(crate) fn machine_parts(self) -> Option<machines::Parts> {
        match self {
            Language::Rv32im => Some(machines::Parts::riscv()),
            Language::Evm => Some(machines::Parts::evm()),
            _ => None,
        }
    }

    /// The parts of the engine for a language of statements.
    pub(crate) fn parts(self) -> Parts {
        match self {
            Language::Plain => plain::parts(),
            Language::While => Parts::new(basic::statement),
            Language::Arrays => Parts::new(arrays::statement),
            Language::Division => Parts::new(division::statement),
            Language::Sampling => Parts::new(sampling::statement),
            Language::Machine => Parts::new(machine::statement),
            Language::Control => Parts::new(control::statement),
            Language::Rv32im | Language::Evm => unreachable!("flat code has the parts of a machine"),
        }
    }
}
