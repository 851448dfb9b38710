//! The end of a concrete run, as people read it.

use super::count;
use super::wide::readable;
use crate::run::{AllRuns, Execution};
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
        if let Some(schedule) = &self.schedule {
            write!(f, " (--schedule {})", shell_words::quote(schedule))?;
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

impl fmt::Display for AllRuns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for result in &self.results {
            writeln!(f, "{result}")?;
        }
        write!(f, "{}", count(self.results.len() as u64, "result"))?;
        if let Some(seed) = self.seed {
            write!(f, " (--seed {seed})")?;
        }
        writeln!(f, "{}", if self.may_never_end { "; a run may also never end" } else { "" })?;
        if let Some((runs, reason)) = &self.cut {
            writeln!(f, "{} cut, so there may be more: {reason}", count(*runs as u64, "run"))?;
        }
        if !self.values.is_empty() {
            let values: Vec<String> = self.values.iter().map(Value::to_string).collect();
            writeln!(f, "`any` took only {}; `explore` has every value", values.join(", "))?;
        }
        Ok(())
    }
}
