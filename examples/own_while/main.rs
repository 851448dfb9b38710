//! A symbolic executor for While over its own types, checked with each of the three libraries.
//!
//! The executor is that of `benches/peers`, and `semantics.rs` connects it to syncrete. To see one of its twelve bugs
//! found, run `cargo run --example own_while -- guard-stale`.

mod for_arbitrary;
mod for_quickcheck;
#[allow(dead_code)]
#[path = "../../benches/peers/proptest/src/lang.rs"]
mod lang;
mod semantics;
#[path = "../../benches/peers/proptest/src/strategies.rs"]
mod strategies;

use lang::{Bug, Engine};
use proptest::strategy::Strategy;
use std::process::ExitCode;
use syncrete::{Report, check_executor};

const LIBRARIES: [&str; 3] = ["proptest", "quickcheck", "arbitrary"];

fn reports(bug: Bug, cases: u64) -> [Report; 3] {
    let check = || check_executor(move || Engine { bug }).cases(cases).seed(1);
    [
        check().proptest(|| strategies::stmt().prop_map(Some), strategies::state).run(),
        check().quickcheck().run(),
        check().arbitrary().run(),
    ]
}

fn main() -> ExitCode {
    let name = std::env::args().nth(1).unwrap_or("none".into());
    let Some(bug) = Bug::named(&name) else {
        eprintln!("there is no bug `{name}`; benches/peers/README.md lists them");
        return ExitCode::from(2);
    };
    let reports = reports(bug, 10_000);
    for (library, report) in LIBRARIES.iter().zip(&reports) {
        println!("with {library}, {report}");
    }
    u8::from(!reports.iter().all(Report::ok)).into()
}

#[test]
fn it_passes_under_each_library() {
    for report in reports(Bug::None, 1_000) {
        assert_eq!(report.verdict(), syncrete::Verdict::Passed, "{report}");
        assert_eq!(report.laws().iter().filter(|law| law.checks() > 1_000).count(), 8, "{report}");
    }
}

#[test]
fn each_library_finds_each_bug_and_shrinks_it() {
    let bugs = "assign-stale guard-stale else-unnegated pc-dropped seq-drops-state not-lt-flipped sub-self-one \
                sub-assoc mul-cancel fold-wraps-32 fold-wraps-64 eq-const-miss";
    for name in bugs.split(' ') {
        for (library, report) in LIBRARIES.iter().zip(reports(Bug::named(name).unwrap(), 100_000)) {
            let [finding] = report.findings() else { panic!("{name}, with {library}: {report}") };
            // Each node has at most one pair of parentheses.
            let is_small = finding.program().matches('(').count() <= 24;
            assert!(is_small && !finding.is_flaky(), "{name}, with {library}: {report}");
        }
    }
}
