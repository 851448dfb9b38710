//! `syncrete bench`.

use super::common::{ExitStatus, Format, note, open_spec, print, print_json};
use super::engine::{EngineArgs, seconds};
use crate::Error;
use crate::bench::{Baseline, Comparison, CountRange, Measure, Meter, Target, VERSION};
use crate::engine::Transcript;
use crate::report::{clip, count, grouped, printable};
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

/// How often the measuring goes on when a time looks worse, since a disturbance passes and a regression stays.
const RETRIES: usize = 9;

#[derive(clap::Args)]
pub struct Args {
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

fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e3 => format!("{nanoseconds:.0} ns"),
        ..1e6 => format!("{:.1} µs", nanoseconds / 1e3),
        _ => format!("{:.1} ms", nanoseconds / 1e6),
    }
}

fn range([least, most]: CountRange) -> String {
    if least == most { grouped(least) } else { format!("{}-{}", grouped(least), grouped(most)) }
}

fn table(run: &Baseline, comparisons: &[Comparison]) -> String {
    let engine =
        run.engine.as_ref().map_or("the derived engine".into(), |name| format!("the engine `{}`", clip(name, 60)));
    let mut text = format!("{}: {}, {}\n\n", run.language, printable(&engine), count(run.rounds, "round"));
    let mut row = |[name, requests, refused, results, nodes, time, ratio, change]: [&str; 8]| {
        let line =
            format!("  {name:<14}{requests:>9}{refused:>9}{results:>9}{nodes:>11}{time:>11}{ratio:>10}{change:>9}");
        let _ = writeln!(text, "{}", line.trim_end());
    };
    row([
        "operation",
        "requests",
        "refused",
        "results",
        "nodes",
        "each",
        "ratio",
        if comparisons.is_empty() { "" } else { "change" },
    ]);
    for Measure { operation, requests, nanoseconds, ratio, refused, results, nodes, .. } in &run.measures {
        let change = comparisons.iter().find(|comparison| comparison.operation == *operation).and_then(|it| it.change);
        row([
            operation,
            &grouped(*requests),
            &range(*refused),
            &range(*results),
            &range(*nodes),
            &duration(*nanoseconds),
            &format!("{ratio:.4}"),
            &change.map_or(String::new(), |change| format!("{change:+.1}%")),
        ]);
    }
    text
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.spec)?;
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    let transcript = args.engine.transcript.as_deref().map(Transcript::create).transpose()?;
    let time = args.time.unwrap_or(Duration::from_secs(if args.save.is_some() && baseline.is_none() { 12 } else { 3 }));
    let (command, timeout) = (args.engine.command.as_deref(), args.engine.timeout);
    let target = Target { language: &spec.0, command, timeout, transcript: transcript.as_ref() };
    let mut meter = Meter::new(target, args.baseline.as_deref().zip(baseline.as_ref()))?;
    let (mut run, mut comparisons) = (Baseline::default(), Vec::new());
    for _ in 0..=RETRIES {
        meter.run(time)?;
        run = meter.result();
        comparisons = baseline.iter().flat_map(|baseline| baseline.compare(&run.measures, args.threshold)).collect();
        let certain = comparisons.iter().any(|comparison| !comparison.doubtful && !comparison.regressions.is_empty());
        if certain || !comparisons.iter().any(|comparison| comparison.doubtful) {
            break;
        }
    }
    let answered = run.measures.iter().any(|measure| measure.refused[0] < measure.requests);
    if !answered && baseline.is_none() {
        return Err(Error::Usage("there is nothing to time: the engine answered no request".into()));
    }
    let regressions: Vec<String> = comparisons
        .iter()
        .flat_map(|comparison| comparison.regressions.iter().map(|what| format!("`{}`: {what}", comparison.operation)))
        .collect();
    if args.format == Format::Json {
        print_json(&serde_json::json!({
            "version": VERSION,
            "ok": regressions.is_empty(),
            "language": run.language,
            "engine": run.engine,
            "rounds": run.rounds,
            "threshold": args.threshold,
            "measures": run.measures,
            "comparisons": comparisons,
            "regressions": regressions,
        }));
    } else {
        print(&table(&run, &comparisons));
        match regressions.len() as u64 {
            0 if baseline.is_none() => {}
            0 => print("\npassed: no regression"),
            many => {
                let lines: String =
                    regressions.iter().map(|what| format!("regression in {}\n", printable(what))).collect();
                print(&format!("\n{lines}failed: {}", count(many, "regression")));
            }
        }
    }
    transcript.as_ref().and_then(Transcript::trouble).inspect(|trouble| note(&format!("warning: {trouble}")));
    match &args.save {
        // Saving would make the next run pass, and lose what it should be compared with.
        Some(path) if !regressions.is_empty() => {
            note(&format!("`{}` was not saved; to accept a regression, save without --baseline", path.display()));
        }
        Some(path) => run.write(path)?,
        None => {}
    }
    Ok(ExitStatus::of(regressions.is_empty()))
}
