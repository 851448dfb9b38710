//! Measures syncrete on the catalogue of faults. `throughput` and `hunt` have the command line of the peers.

mod several;
mod table;

use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;
use serde_json::json;
use std::process::ExitCode;
use std::time::Duration;
use syncrete::{Check, Operation, Report, Spec, Verdict};
use syncrete_engines::faults::Fault;
use syncrete_engines::{Executor, Language};

/// The laws that the peers check.
const STEP_LAWS: [&str; 5] = ["pc-refinement", "pc-coverage", "step-complete", "step-correct", "pc-disjoint"];

#[derive(Parser)]
enum Command {
    /// Check While without bugs for this many seconds, and print the speed as JSON
    Throughput {
        seconds: f64,
        /// Whose steps are checked
        #[arg(long, value_enum, default_value = "derived")]
        engine: Subject,
        /// Check every law, not only the five that the peers check
        #[arg(long)]
        all_laws: bool,
        #[arg(long, default_value_t = 1)]
        jobs: usize,
    },
    /// Check an engine with one fault, or `none`, until a law fails or the time is up, and print JSON
    Hunt { bug: String, seed: u64, timeout: f64 },
    /// Hunt every fault from many seeds with the default settings, and print a table
    Table(table::Args),
    /// Count the findings that each fault gets in a run that keeps going. One is right
    Group {
        #[arg(long, default_value_t = 2000)]
        cases: u64,
        /// Only these faults
        faults: Vec<String>,
    },
    /// Check engines that have three to five faults each, and count those that one run reports
    Several(several::Args),
    /// Speak the engine protocol as a correct engine, or as one with a fault, for `syncrete check --engine`
    Serve { engine_or_fault: String },
    /// Check every correct engine, and fail on any alarm
    Soak {
        #[arg(long, default_value_t = 1_000_000)]
        cases: u64,
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// Let the engines offer one operation only, as many real ones do
        #[arg(long, value_enum)]
        only: Option<Only>,
        /// Only these engines
        engines: Vec<String>,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Subject {
    HandWritten,
    Derived,
}

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    Step,
    Explore,
    Simplify,
}

fn restricted(engine: Executor, only: Option<Only>) -> Executor {
    match only {
        Some(Only::Step) => engine.offering(&[Operation::Step]),
        Some(Only::Explore) => engine.offering(&[Operation::Explore]),
        Some(Only::Simplify) => engine.offering(&[Operation::Simplify]),
        None => engine,
    }
}

/// A spec whose format has been checked already, since the peers do not count start-up.
fn ready(language: Language) -> Spec {
    let spec = language.spec();
    spec.lint();
    spec
}

/// The report, and the CPU seconds that the whole process took for it.
fn timed(check: Check<'_>) -> (Report, f64) {
    let start = ProcessTime::now();
    (check.run(), start.elapsed().as_secs_f64())
}

fn duration(seconds: f64) -> Result<Duration, String> {
    Duration::try_from_secs_f64(seconds).map_err(|_| format!("`{seconds}` is not a number of seconds"))
}

fn throughput(seconds: f64, subject: Subject, all_laws: bool, jobs: usize) -> Result<bool, String> {
    let spec = ready(Language::Plain);
    let mut check = syncrete::check(&spec).laws(if all_laws { &[][..] } else { &STEP_LAWS }.iter().copied());
    if subject == Subject::HandWritten {
        check = check.engine(|| Language::Plain.engine(&spec));
    }
    let (report, seconds) = timed(check.seed(1).jobs(jobs).time(duration(seconds)?));
    let (cases, checks, mean_nodes) = (report.cases(), report.checks(), report.mean_nodes());
    let result =
        json!({"peer": "syncrete", "cases": cases, "seconds": seconds, "mean_nodes": mean_nodes, "checks": checks});
    if report.ok() {
        println!("{result}")
    } else {
        eprintln!("{report}")
    }
    Ok(report.ok())
}

fn hunt(bug: &str, seed: u64, timeout: Duration) -> Result<bool, String> {
    let fault = Fault::named(bug);
    if fault.is_none() && bug != "none" {
        return Err(format!("there is no fault `{bug}`; `syncrete-hunt table` lists them"));
    }
    let language = fault.map_or(Language::Plain, |fault| fault.language);
    let spec = ready(language);
    let engine = || fault.map_or_else(|| language.engine(&spec), |fault| fault.engine(&spec));
    let laws = if language == Language::Plain { &STEP_LAWS[..] } else { &[] };
    let check = || syncrete::check(&spec).engine(engine).laws(laws.iter().copied()).seed(seed).jobs(1);
    let (first, seconds) = timed(check().time(timeout).shrink(false));
    // The same seed fails at the same case, so a second run takes the first one's time and the shrinking.
    let shrunk = (!first.findings().is_empty()).then(|| timed(check().cases(first.cases().max(1))));
    let finding = shrunk.as_ref().and_then(|(report, _)| report.findings().first());
    let result = json!({
        "peer": "syncrete", "bug": bug, "found": finding.is_some(), "seconds": seconds, "cases": first.cases(),
        "seconds_shrunk": shrunk.as_ref().map(|(_, total)| total.max(seconds)),
        "nodes": finding.map(|finding| finding.nodes()),
        "law": finding.map(|finding| finding.law()),
        "case": finding.map(|finding| finding.text()),
    });
    println!("{result}");
    Ok(true)
}

/// The faults with these names, or with none given all.
fn chosen(names: &[String]) -> Result<Vec<&'static Fault>, String> {
    let named = |name: &String| Fault::named(name).ok_or(format!("there is no fault `{name}`"));
    if names.is_empty() { Ok(Fault::all().collect()) } else { names.iter().map(named).collect() }
}

fn group(cases: u64, names: &[String]) -> Result<bool, String> {
    let mut counts = Vec::new();
    for fault in chosen(names)? {
        let spec = fault.language.spec();
        let report = syncrete::check(&spec).engine(|| fault.engine(&spec)).keep_going(true).seed(1).cases(cases).run();
        let programs: Vec<&str> = report.findings().iter().map(|finding| finding.program()).collect();
        println!("{}: {} {programs:?}", fault.name, programs.len());
        counts.extend(Some(programs.len()).filter(|&count| count > 0));
    }
    let once = counts.iter().filter(|&&count| count == 1).count();
    println!("{once} of {} faults are reported once, in {} findings.", counts.len(), counts.iter().sum::<usize>());
    Ok(true)
}

fn language_named(name: &str) -> Result<Language, String> {
    Language::ALL.into_iter().find(|language| language.name() == name).ok_or(format!("there is no engine `{name}`"))
}

fn serve(name: &str) -> Result<bool, String> {
    let fault = Fault::named(name);
    let language = fault.map_or_else(|| language_named(name), |fault| Ok(fault.language))?;
    let spec = language.spec();
    syncrete::serve(|| fault.map_or_else(|| language.engine(&spec), |fault| fault.engine(&spec)))
}

fn soak(cases: u64, seed: u64, only: Option<Only>, names: &[String]) -> Result<bool, String> {
    let named = |name: &String| language_named(name);
    let languages =
        if names.is_empty() { Language::ALL.into() } else { names.iter().map(named).collect::<Result<Vec<_>, _>>()? };
    let mut all_pass = true;
    for language in languages {
        if language.is_flat() && names.is_empty() && matches!(only, Some(Only::Simplify)) {
            continue;
        }
        let spec = language.spec();
        let engine = || restricted(language.engine(&spec), only);
        let report = syncrete::check(&spec).engine(engine).seed(seed).cases(cases).run();
        println!("{report}");
        all_pass &= report.verdict() == Verdict::Passed;
    }
    Ok(all_pass)
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Throughput { seconds, engine, all_laws, jobs } => throughput(seconds, engine, all_laws, jobs),
        Command::Hunt { bug, seed, timeout } => duration(timeout).and_then(|timeout| hunt(&bug, seed, timeout)),
        Command::Table(args) => table::print(&args),
        Command::Group { cases, faults } => group(cases, &faults),
        Command::Several(args) => several::print(&args),
        Command::Serve { engine_or_fault } => serve(&engine_or_fault),
        Command::Soak { cases, seed, only, engines } => soak(cases, seed, only, &engines),
    };
    done.map_or_else(
        |message| {
            eprintln!("error: {message}");
            ExitCode::from(2)
        },
        |ok| ExitCode::from(u8::from(!ok)),
    )
}
