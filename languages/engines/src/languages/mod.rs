//! The step of each language. Each handles its own statements, and leaves the rest to While's.

pub mod arrays;
pub mod basic;
pub mod control;
pub mod division;
pub mod machine;
pub mod sampling;

use crate::executor::Executor;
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
}

impl Language {
    /// Every engine.
    pub const ALL: [Language; 7] = {
        use Language::*;
        [Plain, While, Arrays, Division, Sampling, Machine, Control]
    };

    /// The name of the bundled spec.
    pub fn spec_name(self) -> &'static str {
        ["while", "while", "arrays", "division", "sampling", "machine", "control"][self as usize]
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
    pub fn engine(self, spec: &Spec) -> Executor {
        Executor::new(self.name(), self, self.parts(), spec)
    }

    pub(crate) fn parts(self) -> Parts {
        match self {
            Language::Plain => plain::parts(),
            Language::While => Parts::new(basic::statement),
            Language::Arrays => Parts::new(arrays::statement),
            Language::Division => Parts::new(division::statement),
            Language::Sampling => Parts::new(sampling::statement),
            Language::Machine => Parts::new(machine::statement),
            Language::Control => Parts::new(control::statement),
        }
    }
}
