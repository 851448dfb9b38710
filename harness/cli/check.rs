//! `syncrete check`.

use super::common::{ExitStatus, SolverArg, counter};
use super::engine::{EngineArgs, seconds};
use super::interrupt::catch_interrupt;
use super::output::OutputArgs;
use crate::cancel::Cancel;
use crate::check::{Budget, Report, Shard};
use crate::{Error, Spec, lint};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Flags {
    /// .sos files, or bundled languages
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// How many cases to check [default: 10000, but with --engine a time]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// How long to check; shrinking gets a fifth more at most [default with --engine: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The seed [default: random, but 1 with --shard]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many threads, and engines, to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1024))]
    jobs: Option<u64>,
    /// Check only this law; may be repeated
    #[arg(long = "law", value_name = "NAME", value_delimiter = ',')]
    laws: Vec<String>,
    /// Where cases are saved and replayed from, in a folder for each spec
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
    /// Neither replay nor save cases
    #[arg(long, conflicts_with = "corpus")]
    no_corpus: bool,
    /// Check part K of N of the cases; `syncrete merge` joins the JSON reports
    #[arg(long, value_name = "K/N", value_parser = shard, conflicts_with = "time")]
    shard: Option<Shard>,
    /// Go on after a failure, and report each bug once
    #[arg(long)]
    keep_going: bool,
    /// Saved cases of bugs that are not mended yet: they are steered round, and do not fail the run
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Keep these statements and operators out of generation
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', allow_hyphen_values = true)]
    without: Vec<String>,
    /// Exit with 1 if the run passes only in part; with no budget, go on until it is not thin
    #[arg(long)]
    fail_partial: bool,
    /// The most rule applications in one run [default: 1024]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// The share of a law's states that the engine must decide
    #[arg(long, value_name = "SHARE", default_value_t = 0.5)]
    min_decided: f64,
    /// Ask the solver whether each case is right in all states [default cases: 1000]
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    solver: SolverArg,
    /// Write a line about each case, in the JSON-lines format of Tyche
    #[arg(long, value_name = "FILE")]
    observations: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

fn shard(text: &str) -> Result<Shard, String> {
    let shard = text
        .split_once('/')
        .and_then(|(number, of)| Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? }));
    shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or_else(|| "write K/N, with K from 1 to N".into())
}

impl Flags {
    /// These flags each make one file, or one part of one run.
    fn refuse_several_specs(&self) -> Result<(), Error> {
        let flags = [
            ("--shard", self.shard.is_some()),
            ("--transcript", self.engine.transcript.is_some()),
            ("--observations", self.observations.is_some()),
        ];
        match flags.into_iter().find(|&(_, is_given)| is_given) {
            Some((flag, _)) if self.specs.len() > 1 => Err(Error::Usage(format!("{flag} takes one spec at a time"))),
            _ => Ok(()),
        }
    }

    fn budget(&self) -> Budget {
        Budget { cases: self.cases, time: self.time, seed: self.seed, jobs: self.jobs.map(|jobs| jobs as usize) }
    }

    fn check(&self, spec: &Spec, seed: u64, cancel: &Cancel) -> Result<Report, Error> {
        let bar;
        let mut check = self
            .engine
            .apply(crate::check(spec))
            .budget(self.budget())
            .seed(seed)
            .shard(self.shard)
            .laws(&self.laws)
            .keep_going(self.keep_going)
            .without(&self.without)
            .fail_partial(self.fail_partial)
            .min_decided(self.min_decided)
            .fuel(self.fuel)
            .prove_with(self.prove.then(|| self.solver.choice()))
            .observations(self.observations.clone())
            .cancel(cancel.clone());
        if !self.no_corpus {
            check = check.corpus_under(&self.corpus);
            // With one spec, a case that lies in the corpus itself can only be meant for it.
            if self.specs.len() == 1 {
                check = check.also_corpus(&self.corpus);
            }
        }
        for folder in &self.known {
            check = check.known_under(folder);
        }
        let total = check.expected_cases();
        bar =
            counter(total, "cases").with_message(format!("{}{} ", spec.name(), if total.is_none() { ":" } else { "" }));
        let shown = bar.clone();
        if self.keep_going {
            check = check.on_finding(|finding| bar.suspend(|| self.output.print_finding(finding)));
        }
        let report = check.progress(move |cases| shown.set_position(cases)).execute();
        bar.finish_and_clear();
        report
    }
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    args.refuse_several_specs()?;
    let options = lint::LintOptions { solver: args.solver.choice(), ..lint::LintOptions::default() };
    let specs: Vec<_> =
        args.specs.iter().map(|name| lint::lint_spec(name, options.clone())).collect::<Result<_, _>>()?;
    // All specs get one seed, so that one flag repeats the run.
    let seed = args.budget().seed_or_default(args.shard);
    let cancel = catch_interrupt();
    let mut reports = Vec::new();
    for ((spec, lint), path) in specs.into_iter().zip(&args.specs) {
        let name = path.to_string_lossy();
        let report = if cancel.is_set() {
            Report::of_unreached(&name, seed).in_shard(args.shard)
        } else if let Some(spec) = spec {
            args.check(&spec, seed, &cancel)?
        } else {
            Report::of_diagnostics(&name, seed, lint.diagnostics).in_shard(args.shard)
        };
        args.output.print_early(&report, reports.is_empty(), args.keep_going);
        reports.push(report);
    }
    Ok(args.output.finish(&reports))
}
