//! An exploration as text and as JSON.

use super::{clip, count, grouped};
use crate::explore::{CONFIDENCE, Chance, Chances, Cut, Exploration, Options, Path, Reach};
use crate::spec::LanguageDef;
use crate::term::{Arena, Exporter, Head, Id, Op, PRINTED_NODES, Sort, Variable, Word, operand_text};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use std::io::{self, Write};

/// The most characters of a term in a text report. JSON has it whole.
const WIDTH: usize = 1000;

/// An exploration with all that is needed to show it.
pub struct Explored<'a> {
    pub language: &'a LanguageDef,
    pub options: &'a Options,
    pub result: &'a Exploration,
    pub chances: &'a Chances,
    /// The query as it was typed.
    pub query: Option<&'a str>,
    pub texts: Texts<'a>,
}

/// Paths share most of their terms and values, so each is printed once.
pub struct Texts<'a> {
    pub(super) arena: &'a mut Arena,
    terms: FxHashMap<(Id, u8), String>,
    values: FxHashMap<(Sort, Word), String>,
    variables: FxHashMap<Id, Vec<usize>>,
}

impl<'a> Texts<'a> {
    pub fn new(arena: &'a mut Arena) -> Texts<'a> {
        Texts { arena, terms: FxHashMap::default(), values: FxHashMap::default(), variables: FxHashMap::default() }
    }

    /// A term, in brackets if it binds looser than `context`.
    pub(super) fn term(&mut self, id: Id, context: u8) -> &str {
        let print = || operand_text(&Exporter::default().term(self.arena, id), context);
        self.terms.entry((id, context)).or_insert_with(print)
    }

    fn value(&mut self, var: usize, word: Word) -> &str {
        self.values.entry((self.arena.vars()[var].sort, word)).or_insert_with(|| self.arena.show_value(var, word))
    }

    fn condition(&mut self, conditions: &[Id]) -> String {
        let size: u64 = conditions.iter().map(|&id| u64::from(self.arena.size(id))).sum();
        if conditions.len() < 2 || size > u64::from(PRINTED_NODES) {
            let whole = conditions.iter().fold(Id::TRUE, |all, &id| self.arena.and(all, id));
            return self.arena.show(whole);
        }
        let (mut text, context) = (String::with_capacity(6 * size as usize), Op::And.precedence().unwrap_or(0));
        for &id in conditions {
            text.push_str(if text.is_empty() { "" } else { " && " });
            text.push_str(self.term(id, context));
        }
        text
    }

    /// The argument of `--set` that makes `run` take the path. It leaves out what `run` would choose anyway.
    fn setting(&mut self, path: &Path, input: &[Word], defaults: &[Word]) -> String {
        let mut shown: Vec<bool> = (0..input.len())
            .map(|var| {
                self.arena.vars()[var].distribution.is_some() || !self.arena.heap.same(input[var], defaults[var])
            })
            .collect();
        for &condition in &path.conditions {
            let variable = |id| if let Head::Var(var) = self.arena.head(id) { Some(var as usize) } else { None };
            let read = || self.arena.subterms(&[condition]).into_iter().filter_map(variable).collect();
            self.variables.entry(condition).or_insert_with(read).iter().for_each(|&var| shown[var] = true);
        }
        let mut text = String::with_capacity(8 * input.len());
        for var in (0..input.len()).filter(|&var| shown[var]) {
            text.extend([if text.is_empty() { "" } else { ", " }, &self.arena.vars()[var].name, "="]);
            text.push_str(self.value(var, input[var]));
        }
        if text.is_empty() { "any".into() } else { format!("--set {}", shell_words::quote(&text)) }
    }
}

fn decimal(value: f64) -> String {
    if value == 0.0 || value >= 0.001 { format!("{value:.4}") } else { format!("{value:.2e}") }
}

fn fraction(value: &RBig) -> String {
    let (exact, near) = (value.to_string(), decimal(value.to_f64().value()));
    match exact.len() {
        0..=5 => exact,
        6..=60 => format!("{exact} ({near})"),
        _ => format!("{near} (rounded)"),
    }
}

pub(super) fn chance_text(chance: &Chance) -> String {
    match chance {
        Chance::Exact(value) => fraction(value),
        Chance::Between(low, high) => format!("between {} and {}", fraction(low), fraction(high)),
        &Chance::Estimate { value, low, high } => {
            format!("about {} ({} to {})", decimal(value), decimal(low), decimal(high))
        }
    }
}

/// The key and the value for a chance. Only an exact one goes under `name` itself.
fn chance_json(name: &str, chance: &Chance) -> (String, Value) {
    match chance {
        Chance::Exact(value) => (name.into(), value.to_string().into()),
        Chance::Between(low, high) => {
            (format!("{name}_bounds"), json!({"low": low.to_string(), "high": high.to_string()}))
        }
        Chance::Estimate { value, low, high } => {
            (format!("{name}_estimate"), json!({"value": value, "low": low, "high": high}))
        }
    }
}

fn string(out: &mut Vec<u8>, before: &str, text: &str) -> io::Result<()> {
    out.extend_from_slice(before.as_bytes());
    Ok(serde_json::to_writer(out, text)?)
}

impl<'a> Explored<'a> {
    pub(super) fn outcome(&self, end: Option<Id>) -> &str {
        end.map_or("cut", |outcome| self.texts.arena.name(self.texts.arena.head(outcome)))
    }

    pub(super) fn reason(&self, cut: Cut) -> String {
        match cut {
            Cut::Steps => format!("it reached the limit of {} (--steps)", count(self.options.steps, "step")),
            Cut::Paths => {
                format!("it would fork past the limit of {} (--paths)", count(self.options.paths as u64, "path"))
            }
            Cut::Limit(limit) => limit.to_string(),
            Cut::Stuck => "no rule applies, so the spec has a gap".into(),
        }
    }

    /// With `--find`, only the paths that have the outcome. Each comes with its probability.
    fn listed(&self) -> impl Iterator<Item = (&'a Path, Option<&'a Chance>)> + use<'a> {
        let (find, chances) = (self.options.find, self.chances);
        let all = self
            .result
            .paths
            .iter()
            .enumerate()
            .map(|(at, path)| (path, chances.paths.get(at).and_then(Option::as_ref)));
        all.filter(move |(path, _)| find.is_none_or(|outcome| path.end == Ok(outcome)))
    }

    /// How many paths were cut for each reason.
    fn cuts(&self) -> Vec<(Cut, u64)> {
        let mut cuts: Vec<(Cut, u64)> = Vec::new();
        for cut in self.result.cut() {
            match cuts.iter_mut().find(|(known, _)| *known == cut) {
                Some((_, paths)) => *paths += 1,
                None => cuts.push((cut, 1)),
            }
        }
        cuts
    }

    pub fn write_text(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let defaults = self.texts.arena.default_state();
        for (number, (path, chance)) in (1..).zip(self.listed()) {
            write!(out, "path {number}: {} after {}", self.outcome(path.end.ok()), count(path.steps, "step"))?;
            chance.map_or(Ok(()), |chance| write!(out, ", probability {}", chance_text(chance)))?;
            path.end.err().map_or(Ok(()), |cut| write!(out, ": {}", self.reason(cut)))?;
            writeln!(out, "\n  when   {}", clip(&self.texts.condition(&path.conditions), WIDTH))?;
            let mut label = "state";
            for (var, &term) in path.sigma.iter().enumerate().filter(|&(var, &term)| term != self.result.start[var]) {
                if !self.texts.arena.sort(term).is_stream() {
                    let text = clip(self.texts.term(term, 0), WIDTH);
                    writeln!(
                        out,
                        "  {:5}  {} = {text}",
                        std::mem::take(&mut label),
                        self.texts.arena.vars()[var].name
                    )?;
                }
            }
            let input = path.input.as_ref().map(|input| self.texts.setting(path, input, &defaults));
            let doubt = if path.confirmed || input.is_none() { "" } else { "  (a concrete run did not confirm it)" };
            writeln!(
                out,
                "  input  {}{doubt}\n",
                input.as_deref().unwrap_or("none found, so the path may be infeasible")
            )?;
        }
        self.summary().iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    fn summary(&mut self) -> Vec<String> {
        let Exploration { paths, pruned, solver, .. } = self.result;
        let ends: Vec<_> = self.language.outcomes.iter().map(|(outcome, _)| Some(*outcome)).chain([None]).collect();
        let tally = ends.into_iter().map(|end| (paths.iter().filter(|path| path.end.ok() == end).count(), end));
        let tally: Vec<String> = tally
            .filter(|(paths, _)| *paths > 0)
            .map(|(paths, end)| format!("{} {}", grouped(paths as u64), self.outcome(end)))
            .collect();
        let mut lines = vec![match (&paths[..], pruned) {
            ([], _) => "0 paths: no input satisfies what is assumed".to_string(),
            (_, 0) => format!("{}: {}", count(paths.len() as u64, "path"), tally.join(", ")),
            _ => format!(
                "{}: {}; {} pruned",
                count(paths.len() as u64, "path"),
                tally.join(", "),
                count(*pruned, "infeasible step")
            ),
        }];
        lines.extend(
            self.cuts().into_iter().map(|(cut, paths)| format!("{} cut: {}", count(paths, "path"), self.reason(cut))),
        );
        if let unknown @ 1.. = paths.iter().filter(|path| path.input.is_none()).count() {
            let why = solver.trouble.as_deref().unwrap_or("a solver (z3 or cvc5) would tell more");
            lines.push(format!("{} may be infeasible: {why}", count(unknown as u64, "path")));
        }
        let Chances { ends, posterior, needs, samples, .. } = self.chances;
        lines.extend(ends.iter().map(|(end, chance)| format!("P({}) = {}", self.outcome(*end), chance_text(chance))));
        match self.query.zip(posterior.as_ref()) {
            Some((query, Ok(chance))) => lines.push(format!("P({query} | done) = {}", chance_text(chance))),
            Some((query, Err(why))) => lines.push(format!("P({query} | done) is unknown: {why}")),
            None if needs.is_empty() => {}
            None => {
                let names: Vec<&str> = needs.iter().map(|&var| &*self.texts.arena.vars()[var].name).collect();
                lines.push(format!("some paths have no probability until --set fixes {}", names.join(", ")));
            }
        }
        if *samples > 0 {
            let samples = count(*samples as u64, "sample");
            lines.push(format!("\"about\" marks an estimate from {samples}, with its {CONFIDENCE}% interval: no exact answer was in reach"));
        }
        if let Some(outcome) = self.options.find {
            let (name, defaults) = (self.outcome(Some(outcome)).to_string(), self.texts.arena.default_state());
            lines.push(match self.result.reach(outcome) {
                Reach::Found(path) => {
                    let input = path.input.as_deref().unwrap_or(&defaults);
                    format!("found: `{name}` is reached with the input {}", self.texts.setting(path, input, &defaults))
                }
                Reach::Never => {
                    let narrowed = self.options.assume != Id::TRUE || !self.options.set.is_empty();
                    format!("none: no input{} reaches `{name}`", if narrowed { " that is set or assumed" } else { "" })
                }
                Reach::Unknown { cut, unconfirmed } => format!(
                    "unknown: no input was found that reaches `{name}`, but one may: {} cut, and {} with that outcome undecided",
                    count(cut as u64, "path"),
                    grouped(unconfirmed as u64)
                ),
            });
        }
        lines
    }

    /// Everything but the paths.
    fn head(&mut self) -> Map<String, Value> {
        let Exploration { paths, pruned, solver, stopped_early, .. } = self.result;
        let cuts: Vec<Value> =
            self.cuts().into_iter().map(|(cut, paths)| json!({"reason": self.reason(cut), "paths": paths})).collect();
        let mut head = Map::from_iter([
            ("complete".into(), (cuts.is_empty() && !stopped_early).into()),
            ("explored".into(), paths.len().into()),
            ("pruned".into(), (*pruned).into()),
            ("cuts".into(), cuts.into()),
            ("solver".into(), json!({"name": solver.name, "calls": solver.calls, "trouble": solver.trouble})),
        ]);
        let Chances { ends, posterior, samples, .. } = self.chances;
        if !ends.is_empty() {
            let entry = |(end, chance): &(_, _)| {
                (self.outcome(*end).into(), Map::from_iter([chance_json("probability", chance)]).into())
            };
            head.insert("outcomes".into(), Value::Object(ends.iter().map(entry).collect()));
            head.extend(
                ends.iter().filter(|(end, _)| end.is_none()).map(|(_, chance)| chance_json("cut_mass", chance)),
            );
        }
        head.extend(posterior.iter().map(|posterior| match posterior {
            Ok(chance) => chance_json("posterior", chance),
            Err(why) => ("posterior_unknown".into(), why.as_str().into()),
        }));
        if *samples > 0 {
            head.insert("sampling".into(), json!({"samples": samples, "confidence": f64::from(CONFIDENCE) / 100.0}));
        }
        if let Some(outcome) = self.options.find {
            let (status, input) = match self.result.reach(outcome) {
                Reach::Found(path) => ("found", path.input.as_ref()),
                Reach::Never => ("none", None),
                Reach::Unknown { .. } => ("unknown", None),
            };
            let arena = &*self.texts.arena;
            let entry =
                |(var, &word): (usize, _)| (arena.vars()[var].name.to_string(), arena.show_value(var, word).into());
            let input = input.map(|input| input.iter().enumerate().map(entry).collect::<Map<_, _>>());
            head.insert(
                "find".into(),
                json!({"outcome": self.outcome(Some(outcome)), "status": status, "input": input}),
            );
        }
        head
    }

    /// One path a line, written as it is made: there can be a hundred megabytes of them.
    pub fn write_json(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{\n")?;
        self.head().into_iter().try_for_each(|(key, value)| writeln!(out, "  {}: {value},", Value::from(key)))?;
        out.write_all(b"  \"paths\": [")?;
        let key = |(var, variable): (usize, &Variable)| {
            format!("{}{}:", if var == 0 { "" } else { "," }, Value::from(&*variable.name))
        };
        let keys: Vec<String> = self.texts.arena.vars().iter().enumerate().map(key).collect();
        let mut line = Vec::new();
        for (index, (path, chance)) in self.listed().enumerate() {
            line.clear();
            line.extend((index > 0).then_some(b','));
            string(&mut line, "\n    {\"outcome\":", self.outcome(path.end.ok()))?;
            path.end.err().map_or(Ok(()), |cut| string(&mut line, ",\"reason\":", &self.reason(cut)))?;
            string(&mut line, ",\"pc\":", &self.texts.condition(&path.conditions))?;
            line.extend_from_slice(b",\"state\":{");
            keys.iter()
                .zip(&path.sigma)
                .try_for_each(|(key, &term)| string(&mut line, key, self.texts.term(term, 0)))?;
            line.extend_from_slice(if path.input.is_some() { b"},\"input\":{" } else { b"},\"input\":null" });
            if let Some(input) = &path.input {
                (0..input.len())
                    .try_for_each(|var| string(&mut line, &keys[var], self.texts.value(var, input[var])))?;
                line.push(b'}');
            }
            if let Some((key, value)) = chance.map(|chance| chance_json("probability", chance)) {
                write!(line, ",\"{key}\":{value}")?;
            }
            write!(line, ",\"confirmed\":{},\"steps\":{}}}", path.confirmed, path.steps)?;
            out.write_all(&line)?;
        }
        out.write_all(b"\n  ]\n}\n")
    }
}
