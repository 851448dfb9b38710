//! An exploration as people read it.

use super::{TermTexts, chance_text, changed, cuts, end_name, listed, reason};
use crate::explore::{
    CONFIDENCE, Chance, Chances, Exploration, FollowedPath, Reachability, UndefinedAssumption, UndefinedQuery,
};
use crate::report::wide::readable;
use crate::report::{clip, count, grouped};
use crate::term::{Head, Id, Val, Variable, Word};
use rustc_hash::FxHashMap;
use std::fmt::{self, Formatter};

/// The most characters of a term. JSON has it whole.
const WIDTH: usize = 1000;
/// The paths that a sentence names.
const PATHS_NAMED: usize = 5;
const ANY_INPUT: &str = "any";

impl fmt::Display for Exploration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut writer = PathsWriter {
            exploration: self,
            texts: TermTexts::new(&self.arena),
            defaults: self.arena.vars().iter().map(Variable::default_value).collect(),
            variables: FxHashMap::default(),
        };
        for (number, (path, chance)) in (1..).zip(listed(self)) {
            writer.path(f, number, path, chance)?;
        }
        writer.tally(f)?;
        writer.doubts(f)?;
        if let Some(undefined) = &self.undefined_assumption {
            writer.left_out(f, undefined)?;
        }
        writer.probabilities(f)?;
        match self.sought {
            Some(outcome) => writer.answer(f, outcome),
            None => Ok(()),
        }
    }
}

struct PathsWriter<'a> {
    exploration: &'a Exploration,
    texts: TermTexts<'a>,
    defaults: Vec<Val>,
    /// Those that each condition reads.
    variables: FxHashMap<Id, Vec<usize>>,
}

impl PathsWriter<'_> {
    fn path(
        &mut self,
        f: &mut Formatter<'_>,
        number: usize,
        path: &FollowedPath,
        chance: Option<&Chance>,
    ) -> fmt::Result {
        let exploration = self.exploration;
        write!(f, "path {number}: {} after {}", end_name(exploration, path.end.ok()), count(path.steps, "step"))?;
        if let Some(chance) = chance {
            write!(f, ", probability {}", chance_text(chance))?;
        }
        if let Err(cutoff) = path.end {
            write!(f, ": {}", reason(exploration, cutoff))?;
        }
        writeln!(f, "\n  when   {}", shown(&self.texts.condition(path)))?;
        for (row, (name, term)) in changed(exploration, path).enumerate() {
            let label = if row == 0 { "state" } else { "" };
            writeln!(f, "  {label:5}  {name} = {}", shown(self.texts.term(term)))?;
        }
        let input = match &path.input {
            Some(input) if path.confirmed => self.flags(path, input),
            Some(input) => self.setting(&path.conditions, input) + "  (a concrete run did not confirm it)",
            None => "none found, so the path may be infeasible".into(),
        };
        writeln!(f, "  input  {input}\n")
    }

    /// The flags that make `run` take a path.
    fn flags(&mut self, path: &FollowedPath, input: &[Word]) -> String {
        let setting = self.setting(&path.conditions, input);
        match path.schedule.as_deref().map(shell_words::quote) {
            Some(schedule) if setting == ANY_INPUT => format!("--schedule {schedule}"),
            Some(schedule) => format!("{setting} --schedule {schedule}"),
            None => setting,
        }
    }

    /// The argument of `--set` that makes `run` take the path with these conditions.
    fn setting(&mut self, conditions: &[Id], input: &[Word]) -> String {
        let shown = self.worth_setting(conditions, input);
        let mut text = String::new();
        for var in (0..input.len()).filter(|&var| shown[var]) {
            if !text.is_empty() {
                text.push_str(", ");
            }
            text.extend([&self.exploration.arena.vars()[var].name, "=", self.texts.value(var, input[var])]);
        }
        if text.is_empty() { ANY_INPUT.into() } else { format!("--set {}", shell_words::quote(&text)) }
    }

    /// For each variable, whether the path condition reads it or `run` would choose another value.
    fn worth_setting(&mut self, conditions: &[Id], input: &[Word]) -> Vec<bool> {
        let arena = &self.exploration.arena;
        let differs = |(var, variable): (usize, &Variable)| {
            let is_default =
                |&word: &Word| arena.heap.view(word, variable.sort).as_deref() == Some(&self.defaults[var]);
            variable.distribution.is_some() || !input.get(var).is_some_and(is_default)
        };
        let mut shown: Vec<bool> = arena.vars().iter().enumerate().map(differs).collect();
        let variable = |id| if let Head::Var(var) = arena.head(id) { Some(var as usize) } else { None };
        for &condition in conditions {
            let read = || arena.subterms(&[condition]).into_iter().filter_map(variable).collect();
            for &var in self.variables.entry(condition).or_insert_with(read).iter() {
                shown[var] = true;
            }
        }
        shown
    }

    /// How many paths have each outcome.
    fn tally(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Exploration { spec, paths, pruned, joined, .. } = self.exploration;
        let joined = joined.unwrap_or(0);
        if paths.is_empty() && joined > 0 {
            return writeln!(f, "0 paths: every run comes back to a configuration, so none ends");
        }
        if paths.is_empty() {
            return writeln!(f, "0 paths: no input satisfies what is assumed");
        }
        let mut parts = Vec::new();
        for end in spec.0.outcomes.iter().map(|(outcome, _)| Some(*outcome)).chain([None]) {
            let ending_so = paths.iter().filter(|path| path.end.ok() == end).count();
            if ending_so > 0 {
                parts.push(format!("{} {}", grouped(ending_so as u64), end_name(self.exploration, end)));
            }
        }
        write!(f, "{}: {}", count(paths.len() as u64, "path"), parts.join(", "))?;
        if *pruned > 0 {
            write!(f, "; {} pruned", count(*pruned, "infeasible step"))?;
        }
        if joined > 0 {
            write!(f, "; {} joined another path", count(joined, "step"))?;
        }
        writeln!(f)
    }

    /// The paths that were cut, and those that have no input.
    fn doubts(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (reason, paths) in cuts(self.exploration) {
            writeln!(f, "{} cut: {reason}", count(paths, "path"))?;
        }
        let undecided = self.exploration.paths.iter().filter(|path| path.input.is_none()).count();
        if undecided > 0 {
            let why = self.exploration.solver.trouble.as_deref().unwrap_or("a solver (z3 or cvc5) would tell more");
            writeln!(f, "{} may be infeasible: {why}", count(undecided as u64, "path"))?;
        }
        Ok(())
    }

    /// The inputs for which the assumption is undefined.
    fn left_out(&mut self, f: &mut Formatter<'_>, undefined: &UndefinedAssumption) -> fmt::Result {
        if undefined.condition == Id::TRUE {
            return writeln!(f, "what is assumed is undefined for every input");
        }
        let condition = shown(self.texts.term(undefined.condition));
        write!(f, "left out: what is assumed is undefined when {condition}")?;
        match &undefined.input {
            Some(input) => writeln!(f, ", as with {}", self.setting(&[undefined.condition], input)),
            None => writeln!(f, ", which may never be so"),
        }
    }

    fn probabilities(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Chances { ends, posterior, undefined, needs, samples, .. } = &self.exploration.chances;
        let is_undefined = undefined.as_ref().is_some_and(|undefined| undefined.is_certain);
        for (end, chance) in ends {
            writeln!(f, "P({}) = {}", end_name(self.exploration, *end), chance_text(chance))?;
        }
        match self.exploration.settings.query.as_ref().zip(posterior.as_ref()) {
            Some((query, _)) if is_undefined => writeln!(f, "P({} | done) is undefined", query.text)?,
            Some((query, Ok(chance))) => writeln!(f, "P({} | done) = {}", query.text, chance_text(chance))?,
            Some((query, Err(why))) => writeln!(f, "P({} | done) is unknown: {why}", query.text)?,
            None if needs.is_empty() => {}
            None => writeln!(f, "some paths have no probability until --set fixes {}", needs.join(", "))?,
        }
        if let Some(undefined) = undefined {
            undefined_query(f, undefined)?;
        }
        if *samples > 0 {
            write!(f, "\"about\" marks an estimate from {}, ", count(*samples as u64, "sample"))?;
            writeln!(f, "with its {CONFIDENCE}% interval: no exact answer was in reach")?;
        }
        Ok(())
    }

    /// Whether some input reaches the outcome that was sought.
    fn answer(&mut self, f: &mut Formatter<'_>, outcome: Id) -> fmt::Result {
        let name = self.exploration.outcome_name(outcome);
        match self.exploration.reachability(outcome) {
            Reachability::Found { path, input } => {
                writeln!(f, "found: `{name}` is reached with the input {}", self.flags(path, input))
            }
            Reachability::Never if self.exploration.is_narrowed => {
                writeln!(f, "none: no input that is set or assumed reaches `{name}`")
            }
            Reachability::Never => writeln!(f, "none: no input reaches `{name}`"),
            Reachability::Unknown { cut, unconfirmed } => {
                write!(f, "unknown: no input was found that reaches `{name}`, but one may: ")?;
                let cut = count(cut as u64, "path");
                writeln!(f, "{cut} cut, and {} with that outcome undecided", grouped(unconfirmed as u64))
            }
        }
    }
}

fn shown(term: &str) -> String {
    clip(&readable(term), WIDTH)
}

fn undefined_query(
    f: &mut Formatter<'_>,
    UndefinedQuery { paths, is_certain, chance }: &UndefinedQuery,
) -> fmt::Result {
    let verb = if *is_certain { "is" } else { "may be" };
    let noun = if paths.len() == 1 { "path" } else { "paths" };
    let numbers: Vec<String> = paths.iter().take(PATHS_NAMED).map(|place| (place + 1).to_string()).collect();
    write!(f, "the query {verb} undefined at the end of {noun} {}", numbers.join(", "))?;
    if paths.len() > PATHS_NAMED {
        write!(f, " and {} more", grouped((paths.len() - PATHS_NAMED) as u64))?;
    }
    if let Some(chance) = chance {
        write!(f, ", with probability {} given `done`", chance_text(chance))?;
    }
    writeln!(f, "; put a test before what can be undefined, and join them with `&&`")
}
