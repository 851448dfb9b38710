//! `syncrete bench`.

use super::common::{ExitStatus, Format, note, open_spec};
use super::engine::{EngineArgs, seconds};
use crate::bench::{BenchVerdict, Benchmark, Contender, Standard};
use crate::engine::Transcript;
use crate::{Error, report};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language
    spec: PathBuf,
    #[command(flatten)]
    engine: EngineArgs,
    /// Save this run, with its workload, as a baseline
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Run the workload of this baseline, and exit with 1 on a regression
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Time this older engine in turns with the one of --engine, and exit with 1 on a regression
    #[arg(long, value_name = "COMMAND", requires = "command", conflicts_with = "baseline")]
    against: Option<String>,
    /// How much slower an operation may be [default: 12, but 5 with --against]
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    threshold: Option<f64>,
    /// How long to measure; up to ten times that while it is inconclusive [default: 3 for each engine, but 12 for a new baseline]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn percent(text: &str) -> Result<f64, String> {
    let number = text.trim_end_matches('%').parse::<f64>().ok().filter(|number| (0.0..1e12).contains(number));
    number.ok_or_else(|| "write a number of percent, such as 12".into())
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.spec)?;
    let transcript = args.engine.transcript.as_deref().map(Transcript::create).transpose()?;
    let standard = match (&args.baseline, &args.against, &args.save) {
        (Some(path), ..) => Standard::Baseline(path),
        (_, Some(command), _) => Standard::Against(command),
        (.., Some(_)) => Standard::NewBaseline,
        (None, None, None) => Standard::Nothing,
    };
    let benchmark = Benchmark {
        spec: &spec,
        contender: args.engine.command.as_deref().map_or(Contender::Derived, Contender::Command),
        timeout: args.engine.timeout,
        transcript: transcript.as_ref(),
        standard,
        threshold: args.threshold,
        time: args.time,
    };
    let result = benchmark.run()?;
    args.format.print(&result, report::timings_text, report::timings_json);
    for warning in &result.warnings {
        note(&format!("warning: {}", report::Untrusted::from(warning).behind_bars(0)));
    }
    match &args.save {
        Some(path) if result.verdict() == BenchVerdict::Passed => result.run.write(path)?,
        // Saving would make the next run pass, and lose what it should be compared with.
        Some(path) => note(&format!("`{}` was not saved; to accept this run, use --save alone", path.display())),
        None => {}
    }
    Ok(ExitStatus::of(result.ok()))
}
