//! The steps of a concrete run as text, and the run as JSON.

use super::clip;
use super::execution::value_text;
use super::wide::readable;
use crate::run::{AllRuns, Execution, ShownState};
use crate::semantics::Applied;
use crate::spec::LanguageDef;
use crate::term::{Arena, Id, State};
use serde_json::{Value, json};

/// The most characters of a program in a line, and the deepest premise that is indented further than its rule.
const WIDTH: usize = 200;
const DEEPEST: usize = 40;

/// One step of a run.
pub struct TracedStep<'a> {
    pub language: &'a LanguageDef,
    pub arena: &'a Arena,
    /// Each rule after those of its premises.
    pub applied: &'a [Applied],
    pub target: Id,
    pub output: ShownState,
}

impl TracedStep<'_> {
    /// Each rule above its premises, and then the output.
    pub fn text(&self, number: u64) -> String {
        let mut text = format!("step {number}\n");
        for (depth, applied) in self.derivation() {
            let indent = "  ".repeat(depth.min(DEEPEST));
            let label = &self.language.rules[applied.rule].label;
            let [source, target] = [applied.source, applied.target]
                .map(|id| clip(&readable(&self.language.show_briefly(self.arena, id)), WIDTH));
            text += &format!("  {indent}[{label}] {source}  ->  {target}\n");
        }
        let is_said = |(name, value): &(&str, &Option<_>)| {
            !value.as_ref().is_some_and(|value| self.arena.goes_unsaid(name, value))
        };
        let said = self.output.iter().filter(is_said).map(|(name, value)| (name, readable(&value_text(value))));
        text + &format!("  {}", said.collect::<State<_>>())
    }

    pub fn json(&self) -> Value {
        let rules: Vec<&str> =
            self.applied.iter().rev().map(|applied| &*self.language.rules[applied.rule].label).collect();
        let program = self.language.show_briefly(self.arena, self.target);
        json!({"rules": rules, "program": program, "state": state_json(&self.output)})
    }

    /// The rules from the outermost in, each with its depth.
    fn derivation(&self) -> Vec<(usize, &Applied)> {
        let mut lines = Vec::new();
        // The depth of each premise whose rule is still to come.
        let mut pending = vec![0];
        for applied in self.applied.iter().rev() {
            let depth = pending.pop().unwrap_or(0);
            lines.push((depth, applied));
            pending.extend(std::iter::repeat_n(depth + 1, self.language.rules[applied.rule].premises.len()));
        }
        lines
    }
}

fn state_json(state: &ShownState) -> Value {
    state.iter().map(|(name, value)| (name, value_text(value))).collect()
}

/// `trace` holds [`TracedStep::json`] of each step, if that was asked for.
pub fn execution_json(execution: &Execution, trace: Option<Vec<Value>>) -> Value {
    let outcome = execution.outcome().unwrap_or("cut");
    let mut object = json!({"outcome": outcome, "steps": execution.steps, "state": state_json(&execution.state)});
    if let Some(reason) = execution.cut_reason() {
        object["reason"] = reason.into();
    }
    if let Some(seed) = execution.seed {
        object["seed"] = seed.into();
    }
    if let Some(schedule) = execution.schedule() {
        object["schedule"] = schedule.into();
    }
    if let Some(trace) = trace {
        object["trace"] = trace.into();
    }
    object
}

pub fn all_runs_json(all: &AllRuns) -> Value {
    let mut object = json!({
        "complete": all.is_complete(),
        "may_never_end": all.may_never_end,
        "cut": all.cut(),
        "results": all.results.iter().map(|result| execution_json(result, None)).collect::<Value>(),
    });
    if let Some((_, reason)) = &all.cut {
        object["reason"] = reason.as_str().into();
    }
    if !all.values.is_empty() {
        object["values"] = all.values.iter().map(ToString::to_string).collect();
    }
    if let Some(seed) = all.seed {
        object["seed"] = seed.into();
    }
    object
}
