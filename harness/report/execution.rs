//! The end of a concrete run, as people read it.

use super::count;
use super::wide::readable;
use crate::run::Execution;
use crate::term::Value;
use std::fmt;

pub(super) fn value_text(value: &Option<Value>) -> String {
    value.as_ref().map_or("(too large)".into(), Value::to_string)
}

impl fmt::Display for Execution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} after {}", self.outcome().unwrap_or("cut"), count(self.steps, "step"))?;
        if let Some(reason) = self.cut_reason() {
            write!(f, ": {reason}")?;
        }
        if let Some(seed) = self.seed {
            write!(f, " (--seed {seed})")?;
        }
        writeln!(f)?;
        for (name, value) in self.state.iter().filter(|(name, _)| !self.unsaid.iter().any(|unsaid| unsaid == name)) {
            writeln!(f, "{name} = {}", readable(&value_text(value)))?;
        }
        if !self.unsaid.is_empty() {
            writeln!(f, "({} at the default)", count(self.unsaid.len() as u64, "more variable"))?;
        }
        Ok(())
    }
}
