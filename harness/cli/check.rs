//! `syncrete check`.

use super::common::{CiFormat, ExitStatus, SolverArg, counter, lint_spec, print, print_error, print_json};
use super::engine::{EngineArgs, seconds};
use crate::cancel::Cancel;
use crate::check::Report;
use crate::term::Choices;
use crate::{Error, Spec, lint, report};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    /// .sos files, or bundled languages
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// How many cases to check [default: 10000, but with --engine a time]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// How long to check [default with --engine: 10]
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
    shard: Option<[u64; 2]>,
    /// Go on after a failure, and report each bug once
    #[arg(long)]
    keep_going: bool,
    /// The most rule applications in one run [default: 1024]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// The share of a law's states that the engine must decide
    #[arg(long, value_name = "SHARE", default_value_t = 0.5)]
    min_decided: f64,
    #[command(flatten)]
    solver: SolverArg,
    /// Write a line about each case, in the JSON-lines format of Tyche
    #[arg(long, value_name = "FILE")]
    observations: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

/// Where and how reports are written.
#[derive(clap::Args)]
pub struct Output {
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: CiFormat,
    /// Also write the report as one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write the report as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

/// Writes a file, and makes its folder if there is none.
fn write(path: &Path, text: std::io::Result<String>) -> ExitStatus {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let written = folder.and(text).and_then(|text| std::fs::write(path, text));
    written.map_or_else(|error| print_error(&Error::file("write", path)(error)), |()| ExitStatus::Fine)
}

impl Output {
    /// Prints one report as soon as it is there, if the format allows.
    pub fn progress(&self, report: &Report, first: bool) {
        if self.format != CiFormat::Json {
            print(&format!("{}{}", if first { "" } else { "\n" }, report::text(report, true)));
        }
        if self.format == CiFormat::Github {
            print(&report::annotations(report).join("\n"));
        }
    }

    /// Writes what needs all reports, and gives the exit status. A file that cannot be written costs no other.
    pub fn finish(&self, reports: &[Report]) -> Result<ExitStatus, Error> {
        if self.format == CiFormat::Json {
            print_json(&report::json(reports));
        }
        let html = self.html.as_deref().map(|path| write(path, Ok(report::html(reports))));
        let junit = self.junit.as_deref().map(|path| write(path, report::junit(reports)));
        Ok(html.into_iter().chain(junit).fold(ExitStatus::of(reports.iter().all(Report::ok)), ExitStatus::max))
    }
}

fn shard(text: &str) -> Result<[u64; 2], String> {
    let numbers = text.split_once('/').and_then(|(number, of)| Some([number.parse().ok()?, of.parse().ok()?]));
    numbers.filter(|[number, of]| (1..=*of).contains(number)).ok_or_else(|| "write K/N, with K from 1 to N".into())
}

/// Makes the first Ctrl-C or `SIGTERM` end the run with its report so far, and a later one end the process.
pub fn catch_interrupt() -> Cancel {
    let interrupted = Arc::new(AtomicBool::new(false));
    let impatient = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_shutdown(signal, 128 + signal, impatient.clone());
        let _ = flag::register(signal, interrupted.clone());
    }
    let cancel = Cancel::watching(interrupted.clone());
    // `timeout` sends its signal twice, to the process and to the group, which must count as once.
    let _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        while !interrupted.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(100));
        }
        std::thread::sleep(Duration::from_millis(500));
        impatient.store(true, Ordering::Relaxed);
    });
    cancel
}

/// The folder of a spec's own cases, and then the corpus itself, where cases may lie too.
fn corpus_folders(corpus: &Path, spec: &Spec, only_spec: bool) -> Vec<PathBuf> {
    let stem = Path::new(spec.0.argument()).file_stem().unwrap_or_default();
    if corpus.file_name() == Some(stem) {
        return vec![corpus.into()];
    }
    [corpus.join(stem)].into_iter().chain(only_spec.then(|| corpus.into())).collect()
}

impl Args {
    fn check(&self, spec: &Spec, seed: Option<u64>, cancel: &Cancel) -> Result<Report, Error> {
        let mut check = self
            .engine
            .apply(crate::check(spec))
            .laws(&self.laws)
            .keep_going(self.keep_going)
            .min_decided(self.min_decided);
        (check.budget.cases, check.budget.time, check.budget.seed) = (self.cases, self.time, seed);
        check.cancel = cancel.clone();
        check.budget.jobs = self.jobs.map(|jobs| jobs as usize);
        (check.shard, check.fuel, check.observations) = (self.shard, self.fuel, self.observations.clone());
        if !self.no_corpus {
            check.corpus = corpus_folders(&self.corpus, spec, self.specs.len() == 1);
        }
        let timed = self.cases.is_none() && (self.time.is_some() || self.engine.command.is_some());
        let total = (!timed).then(|| self.cases.unwrap_or(10_000) / self.shard.map_or(1, |[_, of]| of));
        let bar = counter(total, "cases").with_message(format!("{}{} ", spec.name(), if timed { ":" } else { "" }));
        let shown = bar.clone();
        check.progress = Some(Box::new(move |cases| shown.set_position(cases)));
        let report = check.execute();
        bar.finish_and_clear();
        report
    }
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let one_file = [
        ("--shard", args.shard.is_some()),
        ("--transcript", args.engine.transcript.is_some()),
        ("--observations", args.observations.is_some()),
    ];
    if let Some((flag, _)) = one_file.iter().find(|(_, given)| *given && args.specs.len() > 1) {
        return Err(Error::Usage(format!("{flag} takes one spec at a time")));
    }
    let options = lint::Options { solver: args.solver.choice(), ..lint::Options::default() };
    let specs: Vec<_> = args.specs.iter().map(|name| lint_spec(name, options.clone())).collect::<Result<_, _>>()?;
    let seed = args.seed.or(args.shard.is_none().then(Choices::fresh_seed));
    let cancel = catch_interrupt();
    let mut reports = Vec::new();
    for ((spec, lint), name) in specs.into_iter().zip(&args.specs) {
        let blank = Report { shard: args.shard, ..Report::start(&name.to_string_lossy(), seed.unwrap_or(1)) };
        let report = match spec {
            // A spec that was not reached is in the report too, so that no file says that all has passed.
            _ if cancel.is_set() => {
                let problem = format!("the run was interrupted before `{}` was checked", name.display());
                Report { interrupted: true, problems: vec![problem], ..blank }
            }
            Some(spec) => args.check(&spec, seed, &cancel)?,
            None => Report { diagnostics: lint.diagnostics, ..blank },
        };
        args.output.progress(&report, reports.is_empty());
        reports.push(report);
    }
    args.output.finish(&reports)
}
