//! `syncrete bench`.

use super::common::{ExitStatus, Format, note, open_spec};
use super::engine::{EngineArgs, seconds};
use crate::bench::Benchmark;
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
    /// How much slower than the baseline an operation may be
    #[arg(long, value_name = "PERCENT", default_value = "12", value_parser = percent)]
    threshold: f64,
    /// How long to measure; up to ten times that if a time looks worse [default: 3, but 12 for a new baseline]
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
    let benchmark = Benchmark {
        spec: &open_spec(&args.spec)?,
        command: args.engine.command.as_deref(),
        timeout: args.engine.timeout,
        transcript: args.engine.transcript.as_deref(),
        baseline: args.baseline.as_deref(),
        is_saved: args.save.is_some(),
        threshold: args.threshold,
        time: args.time,
    };
    let result = benchmark.run()?;
    args.format.print(&result, report::timings_text, report::timings_json);
    if let Some(warning) = &result.warning {
        note(&format!("warning: {warning}"));
    }
    match &args.save {
        Some(path) if result.ok() => result.run.write(path)?,
        // Saving would make the next run pass, and lose what it should be compared with.
        Some(path) => {
            note(&format!("`{}` was not saved; to accept a regression, save without --baseline", path.display()))
        }
        None => {}
    }
    Ok(ExitStatus::of(result.ok()))
}
