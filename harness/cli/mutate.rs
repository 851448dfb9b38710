//! `syncrete mutate`.

use super::check::catch_interrupt;
use super::common::{ExitStatus, Format, SolverArg, counter, lint_spec, note, print, print_json};
use super::engine::EngineArgs;
use super::fuzz::print_report;
use crate::check::Report;
use crate::fuzz::mutate::{Difference, Fate, Mutant, Mutation, WithEngine};
use crate::report::{count, grouped};
use crate::spec::{LanguageDef, did_you_mean};
use crate::{Error, lint};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A .sos file, or a bundled language
    spec: PathBuf,
    #[command(flatten)]
    engine: EngineArgs,
    /// Change only this rule or fun; may be repeated
    #[arg(long = "rule", value_name = "LABEL", value_delimiter = ',')]
    rules: Vec<String>,
    /// How many cases each mutant is checked on
    #[arg(long, value_name = "N", default_value_t = 2000)]
    cases: u64,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many threads, and engines, to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// List every mutant, and not only the survivors
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    solver: SolverArg,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Results<'a> {
    language: &'a LanguageDef,
    fates: Vec<(Mutant, Fate)>,
    /// Each distinct difference, with its `example` line under a label that is free.
    examples: Vec<(Difference, String)>,
    with_engine: bool,
    interrupted: bool,
}

impl Fate {
    /// Whether the engine's check passed a mutant that is known to differ from the spec.
    fn escapes_engine(&self) -> bool {
        !self.linted && self.engine.is_none() && (self.noticed_by.is_some() || self.difference.is_some())
    }
}

impl<'a> Results<'a> {
    fn new(language: &'a LanguageDef, fates: Vec<(Mutant, Fate)>, with_engine: bool) -> Results<'a> {
        let labels = language.rules.iter().map(|rule| &rule.label).chain(language.claims.iter().map(|c| &c.label));
        let mut taken: HashSet<String> =
            labels.chain(language.examples.iter().map(|e| &e.label)).map(|l| l.to_string()).collect();
        let mut examples: Vec<(Difference, String)> = Vec::new();
        for (mutant, difference) in fates.iter().filter_map(|(mutant, fate)| Some((mutant, fate.difference.as_ref()?)))
        {
            if examples.iter().all(|(known, _)| known != difference) {
                let mut labels = (1..).map(|number| format!("{}-{number}", mutant.owner));
                let label = labels.find(|label| taken.insert(label.clone())).unwrap_or_default();
                examples.push((difference.clone(), format!("example {label}: {}", difference.example)));
            }
        }
        Results { language, fates, examples, with_engine, interrupted: false }
    }

    fn having(&self, test: impl Fn(&Fate) -> bool) -> Vec<&(Mutant, Fate)> {
        self.fates.iter().filter(|(_, fate)| test(fate)).collect()
    }

    fn survivors(&self) -> u64 {
        self.having(|fate| fate.difference.is_some()).len() as u64
    }

    fn escapes(&self) -> Vec<&(Mutant, Fate)> {
        self.having(|fate| self.with_engine && fate.escapes_engine())
    }

    fn ok(&self) -> bool {
        !self.fates.is_empty() && self.examples.is_empty() && self.escapes().is_empty() && !self.interrupted
    }

    fn line(&self, (mutant, fate): &(Mutant, Fate)) -> String {
        let noticed = fate.noticed_by.iter().map(|name| format!(" [{name}]"));
        let told: String = noticed.chain(fate.engine.iter().map(|law| format!(" [engine: {law}]"))).collect();
        format!("{} ({}): {}{told}\n", mutant.owner, self.language.place(mutant.edits[0].0), mutant.change)
    }

    fn section(&self, heading: &str, entries: Vec<&(Mutant, Fate)>) -> String {
        let lines: String = entries.into_iter().map(|entry| format!("  {}", self.line(entry))).collect();
        if lines.is_empty() { lines } else { format!("{heading}\n{lines}\n") }
    }

    fn table(&self) -> String {
        let mut laws: BTreeMap<&str, usize> = [("example", 0), ("claim", 0)].into();
        let run = self.fates.iter().filter(|(_, fate)| !fate.linted);
        run.clone().flat_map(|(_, fate)| &fate.noticed_by).for_each(|law| *laws.entry(law).or_default() += 1);
        let mut rows = vec![("noticed by the lint".to_string(), self.having(|fate| fate.linted).len())];
        rows.extend(laws.into_iter().map(|(law, number)| (format!("noticed by `{law}`"), number)));
        rows.push(("survived, and can be told from the spec".into(), self.survivors() as usize));
        rows.push(("survived, with no difference found".into(), self.having(is_alike).len()));
        if self.with_engine {
            let label = format!("told apart by the engine's check, of the {} that pass the lint", run.count());
            rows.push((label, self.having(|fate| fate.engine.is_some()).len()));
        }
        rows.into_iter().map(|(label, number)| format!("{:>7}  {label}\n", grouped(number as u64))).collect()
    }

    fn text(&self, all: bool) -> String {
        let mut text =
            format!("{}: {}\n\n{}\n", self.language.name, count(self.fates.len() as u64, "mutant"), self.table());
        text += &self.section("Noticed:", self.having(|fate| all && fate.noticed_by.is_some()));
        text += &self.section("No run was found that tells these from the spec:", self.having(is_alike));
        text += &self.section("These differ from the spec, and the engine's check passes them:", self.escapes());
        if !self.examples.is_empty() {
            text += "Survivors, with examples that would notice them. Paste each that says what you mean:\n\n";
        }
        for (difference, example) in &self.examples {
            let told = self.having(|fate| fate.difference.as_ref() == Some(difference));
            text.extend(told.into_iter().map(|entry| format!("// {}", self.line(entry))));
            text += &format!("{example}\n\n");
        }
        text + &match (self.survivors(), self.escapes().len() as u64) {
            _ if self.ok() => "passed: no survivor can be told from the spec".into(),
            _ if self.interrupted => "failed: the run was interrupted".into(),
            (0, 0) => "failed: there was nothing to change".into(),
            (0, escapes) => format!("failed: the engine's check passes {}", count(escapes, "mutant")),
            (survivors, _) => format!("failed: {} can be told from the spec", count(survivors, "survivor")),
        }
    }

    fn json(&self, seed: u64) -> Value {
        let entry = |(mutant, fate): &(Mutant, Fate)| {
            let (span, example) =
                (mutant.edits[0].0, self.examples.iter().find(|(d, _)| fate.difference.as_ref() == Some(d)));
            let source = &self.language.sources[span.file as usize];
            json!({
                "rule": &*mutant.owner,
                "file": &*source.name,
                "line": source.position(span.start).0,
                "change": mutant.change,
                "status": if fate.noticed_by.is_some() { "noticed" } else if is_alike(fate) { "alike" } else { "survived" },
                "noticed_by": fate.noticed_by,
                "program": example.map(|(difference, _)| &difference.program),
                "example": example.map(|(_, line)| line),
                "engine": fate.engine,
            })
        };
        let mutants: Value = self.fates.iter().map(entry).collect();
        json!({"version": 1, "ok": self.ok(), "seed": seed, "survivors": self.survivors(), "mutants": mutants})
    }
}

fn is_alike(fate: &Fate) -> bool {
    fate.noticed_by.is_none() && fate.difference.is_none()
}

/// Keeps the mutants of the rules that were asked for, if any were.
fn select(mut mutants: Vec<Mutant>, rules: &[String]) -> Result<Vec<Mutant>, Error> {
    let owners = || mutants.iter().map(|mutant| &*mutant.owner);
    if let Some(unknown) = rules.iter().find(|rule| owners().all(|owner| owner != *rule)) {
        let hint = did_you_mean(unknown, owners()).map_or(String::new(), |hint| format!("; {hint}"));
        return Err(Error::Usage(format!("the spec has no rule or `fun` `{unknown}`{hint}")));
    }
    mutants.retain(|mutant| rules.is_empty() || rules.iter().any(|rule| **rule == *mutant.owner));
    Ok(mutants)
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    if args.engine.transcript.is_some() {
        return Err(Error::Usage("`mutate` starts an engine for each mutant, so it writes no transcript".into()));
    }
    let (spec, lint) = lint_spec(&args.spec, lint::Options { solver: args.solver.choice(), ..Default::default() })?;
    let Some(spec) = spec else {
        let report = Report { diagnostics: lint.diagnostics, ..Report::start(&args.spec.to_string_lossy(), args.seed) };
        return Ok(print_report(report, args.format));
    };
    let with_engine: WithEngine<'_> = &|check| args.engine.apply(check);
    let mut mutation = Mutation::new(&spec, args.seed, args.cases, args.engine.command.as_ref().map(|_| with_engine));
    let mutants = select(mutation.mutants(), &args.rules)?;
    mutation.cancel = catch_interrupt();
    if let Some(report) = mutation.failing_baseline()? {
        let status = print_report(report, args.format);
        note("no mutant was tried: this check must pass first");
        return Ok(status);
    }
    let bar = counter(Some(mutants.len() as u64), "changes");
    let fates = mutation.run(mutants, args.jobs.map(usize::from), &|| bar.inc(1));
    bar.finish_and_clear();
    let mut results = Results::new(mutation.language(), fates?, args.engine.command.is_some());
    results.interrupted = mutation.cancel.is_set();
    match args.format {
        Format::Text => print(&results.text(args.all)),
        Format::Json => print_json(&results.json(args.seed)),
    }
    Ok(ExitStatus::of(results.ok()))
}
