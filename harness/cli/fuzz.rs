//! `syncrete fuzz`.

use super::check::catch_interrupt;
use super::common::{ExitStatus, Format, SolverArg, counter, lint_spec, print, print_json};
use super::engine::seconds;
use crate::cancel::Cancel;
use crate::check::Report;
use crate::fuzz::hunt;
use crate::fuzz::random::campaign::{Campaign, Failure, Fault, Summary};
use crate::report::{self, count, grouped};
use crate::term::Choices;
use crate::{Error, lint};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const DEFAULT_CASES: u64 = 200_000;
const DEFAULT_SPECS: u64 = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// A .sos file, or a bundled language. Without one, syncrete tests itself on random specs
    spec: Option<PathBuf>,
    /// How many cases, or random specs, to try [default: 200000 cases or 1000 specs]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// How long to go on
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The seed [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    solver: SolverArg,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// Prints the report of a check, and gives its exit status.
pub fn print_report(report: Report, format: Format) -> ExitStatus {
    let status = ExitStatus::of(report.ok());
    match format {
        Format::Text => print(&report::text(&report, true)),
        Format::Json => print_json(&report::json(&[report])),
    }
    status
}

impl Args {
    fn total(&self, default: u64) -> Option<u64> {
        self.cases.or(self.time.is_none().then_some(default))
    }

    fn hunt(&self, name: &Path, seed: u64, cancel: Cancel) -> Result<ExitStatus, Error> {
        let (spec, lint) =
            lint_spec(name, lint::Options { strict: false, solver: self.solver.choice(), cancel: cancel.clone() })?;
        let Some(spec) = spec else {
            let report = Report { diagnostics: lint.diagnostics, ..Report::start(&name.to_string_lossy(), seed) };
            return Ok(print_report(report, self.format));
        };
        let bar = counter(self.total(DEFAULT_CASES), "cases");
        let report = hunt(&spec, seed, |check| {
            (check.budget.cases, check.budget.time) = (self.total(DEFAULT_CASES), self.time);
            check.budget.jobs = self.jobs.map(usize::from);
            check.cancel = cancel;
            check.progress = Some(Box::new(|cases| bar.set_position(cases)));
        });
        bar.finish_and_clear();
        Ok(print_report(report?, self.format))
    }

    fn random_specs(&self, seed: u64, cancel: Cancel) -> Result<ExitStatus, Error> {
        let (start, total) = (Instant::now(), self.total(DEFAULT_SPECS));
        let campaign = Campaign {
            seed,
            specs: total.unwrap_or(u64::MAX),
            time: self.time,
            jobs: self.jobs.map(usize::from),
            cancel,
        };
        let bar = counter(total, "specs");
        let summary = campaign.run(&|specs| bar.set_position(specs));
        bar.finish_and_clear();
        let (summary, seconds) = (summary?, start.elapsed().as_secs_f64());
        match self.format {
            Format::Text => print(&text(&summary, seed, seconds)),
            Format::Json => print_json(&object(&summary, seed, seconds)),
        }
        Ok(ExitStatus::of(summary.ok()))
    }
}

/// What went wrong, in a line and then in full.
fn explanation(fault: &Fault) -> (String, String) {
    let joined = |parts: Vec<String>| parts.join("\n\n");
    match fault {
        Fault::FalseAlarm(diagnostics) => (
            "the lint refuses a spec in the format".into(),
            joined(diagnostics.iter().map(ToString::to_string).collect()),
        ),
        Fault::Missed(code, errors) => (
            format!("the lint must reject this spec with `{}` and no other error", code.name()),
            joined(errors.iter().map(ToString::to_string).collect()),
        ),
        Fault::Law(report) => (
            "the derived semantics break a law".into(),
            joined(report.findings().iter().map(ToString::to_string).collect()),
        ),
        Fault::Panic(message) => ("syncrete panics on this spec".into(), message.clone()),
    }
}

fn text(summary: &Summary, seed: u64, seconds: f64) -> String {
    let (specs, cases) = (count(summary.specs, "random spec"), count(summary.cases, "case"));
    let mut text = format!("{specs}, {cases}, {}, {seconds:.2} s, seed {seed}\n\n", count(summary.checks, "check"));
    if let Some(Failure { text: spec, fault }) = &summary.failure {
        let (headline, details) = explanation(fault);
        text += &format!("// random.sos: {headline}\n{spec}\n{details}\n\n");
    } else {
        for (name, checks) in &summary.laws {
            text += &format!("  {name:<20}{:>15} checks\n", grouped(*checks));
        }
        for (code, rejected) in &summary.codes {
            text += &format!("  {code:<20}{:>15} rejected\n", grouped(*rejected));
        }
        text += &format!("  {} had an operator that was only tested\n\n", count(summary.unproved, "spec"));
    }
    let verdict = match summary.failure {
        _ if summary.ok() => "passed",
        Some(_) => "failed: this is a bug in syncrete",
        None if summary.interrupted => "failed: the run was interrupted",
        None => "failed: nothing was checked",
    };
    text + &format!("{verdict} (to repeat this run: --seed {seed} --cases {})", summary.specs)
}

fn object(summary: &Summary, seed: u64, seconds: f64) -> Value {
    let failure = |Failure { text, fault }: &Failure| {
        let (message, details) = explanation(fault);
        json!({"kind": fault.name(), "message": message, "details": details, "spec": text})
    };
    json!({
        "version": 1,
        "ok": summary.ok(),
        "seed": seed,
        "cases": summary.specs,
        "checks": summary.checks,
        "seconds": seconds,
        "laws": summary.laws.iter().map(|(name, checks)| json!({"name": name, "checks": checks})).collect::<Value>(),
        "rejected": summary.codes,
        "unproved": summary.unproved,
        "failures": summary.failure.iter().map(failure).collect::<Value>(),
    })
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let seed = args.seed.unwrap_or_else(Choices::fresh_seed);
    let cancel = catch_interrupt();
    match &args.spec {
        Some(name) => args.hunt(name, seed, cancel),
        None => args.random_specs(seed, cancel),
    }
}
