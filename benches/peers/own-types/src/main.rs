//! The proptest peer's language and strategies, checked by `syncrete::check_executor`. See ../../README.md.

#[path = "../../proptest/src/contract.rs"]
mod contract;
#[path = "../../proptest/src/lang.rs"]
mod lang;
#[path = "../../../../examples/own_while/semantics.rs"]
mod semantics;
#[path = "../../proptest/src/strategies.rs"]
mod strategies;

use contract::{Failure, Run};
use cpu_time::ProcessTime;
use lang::{Bug, Engine, State, Stmt};
use proptest::strategy::Strategy;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use syncrete::{ProgramCheck, Report};

/// Those of all programs that have been drawn.
static NODES: AtomicUsize = AtomicUsize::new(0);

fn check(bug: Bug, seed: u64) -> ProgramCheck<'static, Option<Stmt>, State> {
    let counted = |program: Stmt| {
        NODES.fetch_add(program.nodes(), Relaxed);
        Some(program)
    };
    let programs = move || strategies::stmt().prop_map(counted);
    syncrete::check_executor(move || Engine { bug }).proptest(programs, strategies::state).seed(seed).jobs(1)
}

fn timed(check: ProgramCheck<'_, Option<Stmt>, State>) -> (Report, f64) {
    let start = ProcessTime::now();
    let report = check.run();
    (report, start.elapsed().as_secs_f64())
}

/// As [`Stmt::nodes`], from the `Debug` form of programs. Each that follows another counts as a sequence.
fn nodes(text: &str) -> usize {
    let of_word = |word: &str| match word {
        "Assign" => 2,
        "Some" | "None" | "true" | "false" | "" => 0,
        _ => 1,
    };
    text.split(|letter: char| !letter.is_ascii_alphabetic()).map(of_word).sum()
}

/// One run stops at the first failure, and a second repeats it with the shrinking.
fn run(bug: Bug, seed: u64, timeout: f64) -> Run {
    let (first, seconds) = timed(check(bug, seed).time(Duration::from_secs_f64(timeout)).shrink(false));
    let cases = first.cases();
    let mean_nodes = NODES.load(Relaxed) as f64 / cases as f64;
    if first.findings().is_empty() {
        first.assert();
        return Run { cases, mean_nodes, seconds, failure: None };
    }
    let (second, seconds_shrunk) = timed(check(bug, seed).cases(cases));
    let failure = second.findings().first().map(|finding| Failure {
        law: finding.law().into(),
        case: finding.program().into(),
        nodes: nodes(finding.program()),
        seconds: seconds_shrunk,
    });
    Run { cases, mean_nodes, seconds, failure }
}

fn main() -> ExitCode {
    contract::main("own-types", run)
}
