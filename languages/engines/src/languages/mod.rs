//! The step of each language. Each handles its own statements, and leaves the rest to While's.

pub mod arrays;
pub mod basic;
pub mod control;
pub mod division;
pub mod flags;
pub mod funs;
pub mod guarded;
pub mod machine;
pub mod parallel;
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
    /// `guarded.sos`.
    Guarded,
    /// `parallel.sos`.
    Parallel,
    /// `rv32im.sos`.
    Rv32im,
    /// `evm.sos`.
    Evm,
    /// `specs/flags.sos` of this crate.
    Flags,
    /// `specs/fees.sos` of this crate.
    Fees,
    /// `specs/underflow.sos` of this crate.
    Underflow,
}

impl Language {
    /// Every engine.
    pub const ALL: [Language; 14] = {
        use Language::*;
        [
            Plain, While, Arrays, Division, Sampling, Machine, Control, Guarded, Parallel, Rv32im, Evm, Flags, Fees,
            Underflow,
        ]
    };

    /// The name of the spec.
    pub fn spec_name(self) -> &'static str {
        match self {
            Language::Plain | Language::While => "while",
            Language::Arrays => "arrays",
            Language::Division => "division",
            Language::Sampling => "sampling",
            Language::Machine => "machine",
            Language::Control => "control",
            Language::Guarded => "guarded",
            Language::Parallel => "parallel",
            Language::Rv32im => "rv32im",
            Language::Evm => "evm",
            Language::Flags => "flags",
            Language::Fees => "fees",
            Language::Underflow => "underflow",
        }
    }

    /// The name of the engine.
    pub fn name(self) -> &'static str {
        if self == Language::Plain { "plain" } else { self.spec_name() }
    }

    /// The spec, which is bundled or one of this crate's.
    pub fn spec(self) -> Spec {
        let spec = match self {
            Language::Flags => Spec::parse(include_str!("../../specs/flags.sos")),
            Language::Fees => Spec::parse(include_str!("../../specs/fees.sos")),
            Language::Underflow => Spec::parse(include_str!("../../specs/underflow.sos")),
            _ => Spec::bundled(self.spec_name()),
        };
        spec.expect("each of these languages has a valid spec")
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

    /// Whether its programs may choose.
    pub fn has_choice(self) -> bool {
        matches!(self, Language::Guarded | Language::Parallel)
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
            Language::Guarded => guarded::parts(),
            Language::Parallel => parallel::parts(),
            Language::Flags => Parts::new(flags::statement),
            Language::Fees => funs::parts(basic::statement),
            Language::Underflow => funs::parts(machine::statement),
            Language::Rv32im | Language::Evm => unreachable!("flat code has the parts of a machine"),
        }
    }
}
