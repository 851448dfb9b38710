//! How many requests it takes to find a machine with one wrong instruction: `cargo bench --bench mutants [-- COUNT SPEC…]`.
//!
//! Each engine is `syncrete serve` of a random mutant that passes the lint, and each has a seed of its own.

use serde_json::Value;
use std::path::Path;
use syncrete::Spec;
use syncrete::internals::{MutantFiles, mutants};

const BINARY: &str = env!("CARGO_BIN_EXE_syncrete");
const MOST_REQUESTS: u64 = 500;
/// A mutant that passes this many cases is taken to mean what the spec does.
const CASES: u64 = 3000;

/// The requests up to the first failure, if there is one.
fn requests_to_find(spec: &Spec, mutant: &MutantFiles, seed: u64, folder: &Path) -> Option<u64> {
    for (name, text) in &mutant.files {
        std::fs::write(folder.join(name), text).expect("the folder can be written");
    }
    let engine = shell_words::join([BINARY, "serve", &folder.join(&mutant.files[0].0).to_string_lossy()]);
    let report = syncrete::check(spec).command(&engine).seed(seed).cases(CASES).jobs(1).shrink(false).run();
    let json: Value = serde_json::to_value(&report).expect("a report is JSON");
    assert!(report.ok() || !report.findings().is_empty(), "{report}");
    json["coverage"]["requests"].as_u64().filter(|_| !report.ok())
}

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let count = args.first().map_or(100, |count| count.parse().expect("the first argument is a count"));
    let names = if args.len() > 1 { args[1..].to_vec() } else { vec!["rv64im".into(), "evm".into()] };
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    for name in names {
        let spec = Spec::bundled(&name).expect("the language is bundled");
        let mut found = Vec::new();
        for (seed, mutant) in (1..).zip(mutants(&spec, 1).take(count)) {
            match requests_to_find(&spec, &mutant, seed, folder.path()) {
                Some(requests) if requests <= MOST_REQUESTS => found.push(requests),
                Some(requests) => {
                    println!("  after {requests} requests: {}", mutant.fault);
                    found.push(requests);
                }
                None => println!("  no difference found: {}", mutant.fault),
            }
        }
        found.sort_unstable();
        let soon = found.partition_point(|&requests| requests <= MOST_REQUESTS);
        let median = found.get(found.len() / 2).copied().unwrap_or(0);
        println!(
            "{name}: {soon} of {} mutants that differ within {MOST_REQUESTS} requests; median {median}",
            found.len()
        );
    }
}
