//! The command line that `compare.py` expects. See ../README.md.

use crate::lang::Bug;
use std::process::ExitCode;

pub struct Run {
    pub cases: u64,
    pub mean_nodes: f64,
    /// CPU seconds until the first failure, or until the time ran out.
    pub seconds: f64,
    pub failure: Option<Failure>,
}

/// A shrunk case.
#[derive(Debug)]
pub struct Failure {
    pub law: String,
    pub case: String,
    pub nodes: usize,
    /// CPU seconds, with the shrinking.
    pub seconds: f64,
}

/// Checks the engine with a bug, from a seed, for up to so many seconds.
type Harness = fn(Bug, u64, f64) -> Run;

fn command(run: Harness, args: &[&str]) -> Option<String> {
    Some(match *args {
        ["throughput", seconds] => {
            let Run { cases, mean_nodes, seconds, failure } = run(Bug::None, 0, seconds.parse().ok()?);
            assert!(failure.is_none(), "the engine without bugs fails: {failure:?}");
            format!(r#""cases": {cases}, "seconds": {seconds:.6}, "mean_nodes": {mean_nodes:.2}"#)
        }
        ["hunt", bug, seed, timeout] => {
            let Run { cases, seconds, failure, .. } = run(Bug::named(bug)?, seed.parse().ok()?, timeout.parse().ok()?);
            let found = failure.is_some();
            let rest = match failure {
                Some(Failure { law, case, nodes, seconds }) => {
                    format!(r#""seconds_shrunk": {seconds:.6}, "nodes": {nodes}, "law": "{law}", "case": "{case}""#)
                }
                None => r#""seconds_shrunk": null, "nodes": null, "law": null, "case": null"#.into(),
            };
            format!(r#""bug": "{bug}", "found": {found}, "seconds": {seconds:.6}, "cases": {cases}, {rest}"#)
        }
        _ => return None,
    })
}

pub fn main(peer: &str, run: Harness) -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let Some(fields) = command(run, &args) else {
        eprintln!("usage: peer-{peer} throughput SECONDS | hunt BUG SEED TIMEOUT");
        return ExitCode::from(2);
    };
    println!(r#"{{"peer": "{peer}", {fields}}}"#);
    ExitCode::SUCCESS
}
