//! The test that a check is called from.

use super::Report;
use super::budget::DEFAULT_CASES;
use std::io::Write;

const RERUN: &str = "cargo test";

/// Where a check was called.
#[derive(Clone, Default)]
pub enum Caller {
    /// The test with this name, in a harness that takes the arguments of libtest.
    Test(String),
    /// A program's own `main`.
    Main,
    #[default]
    Unknown,
}

impl Caller {
    /// Libtest gives each test a thread with its name.
    pub fn of_this_thread() -> Caller {
        match std::thread::current().name() {
            Some("main") => Caller::Main,
            Some(name) => Caller::Test(name.into()),
            None => Caller::Unknown,
        }
    }

    /// What makes `cargo test` run only this test.
    fn filter(&self) -> String {
        let Caller::Test(name) = self else { return String::new() };
        let was_ignored = std::env::args_os().any(|arg| arg == "--ignored" || arg == "--include-ignored");
        format!(" {} -- --exact{}", shell_words::quote(name), if was_ignored { " --include-ignored" } else { "" })
    }

    /// Makes each command of [`rerun_tests`] in a report name the test. Other threads wrote them, which do not know it.
    pub fn sign(&self, report: &mut Report) {
        for finding in report.findings.iter_mut().filter(|finding| finding.replay.ends_with(RERUN)) {
            finding.replay += &self.filter();
        }
    }

    /// Writes past the capture of a test's output, which an abort would lose.
    pub fn announce(&self, seed: u64) {
        let line = format!("syncrete: seed {seed}; to repeat: {}{}\n", rerun_tests(seed, 0), self.filter());
        let _ = std::io::stderr().write_all(line.as_bytes());
    }
}

/// The command that repeats a check under `cargo test`, given how many cases it took.
pub fn rerun_tests(seed: u64, cases: u64) -> String {
    if cases > DEFAULT_CASES {
        format!("SYNCRETE_SEED={seed} SYNCRETE_CASES={cases} {RERUN}")
    } else {
        format!("SYNCRETE_SEED={seed} {RERUN}")
    }
}
