//! An engine in Rust as a child process: the test binary, which runs the test again as far as the check, and serves
//! the engine there.
//!
//! A test may have several isolated checks. The child is sent the reports of the earlier ones, and gives those back in
//! place of running them, so the test takes the same way as in the parent.

use super::Report;
use super::caller::Caller;
use crate::Error;
use crate::engine::{Factory, Launch, serve_and_exit};
use crate::process::Program;
use crate::spec::LanguageDef;
use std::cell::{Cell, RefCell};
use std::ffi::OsString;
use std::panic::Location;
use std::time::Duration;

/// In a child: how many reports come before `hello`, and where its check is.
const EARLIER: &str = "SYNCRETE_ISOLATED_AFTER";
const PLACE: &str = "SYNCRETE_ISOLATED_AT";
/// The test harness and the engine write to standard output too. A reply is a line of its own that begins with the mark.
const MARK: &str = "@syncrete ";

thread_local! {
    /// In a parent: those of this test's isolated checks so far, as JSON.
    static REPORTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// In a child: how many of them it has read.
    static SKIPPED: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone)]
pub struct Isolation {
    /// Of the call of `isolated`.
    place: String,
    earlier: Vec<String>,
}

impl Isolation {
    pub fn at(place: &Location<'_>) -> Isolation {
        Isolation { place: place.to_string(), earlier: Vec::new() }
    }

    /// In a child that is on its way to a later check: the report that this one had in the parent.
    pub fn skipped_report() -> Option<Result<Report, Error>> {
        let earlier: usize = std::env::var(EARLIER).ok()?.parse().ok()?;
        if SKIPPED.get() >= earlier {
            return None;
        }
        SKIPPED.set(SKIPPED.get() + 1);
        let line = std::io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
        Some(
            serde_json::from_str(&line).map_err(|error| Error::Start(format!("an earlier report is damaged: {error}"))),
        )
    }

    /// Notes which checks of this thread a child will have to pass by.
    pub fn recall(&mut self) {
        self.earlier = REPORTS.with_borrow(Clone::clone);
    }

    pub fn remember(report: &Report) {
        REPORTS.with_borrow_mut(|reports| reports.push(serde_json::json!(report).to_string()));
    }

    /// In a child, this does not return.
    pub fn serve_if_child(&self, factory: &Factory<'_>) {
        let Ok(wanted) = std::env::var(PLACE) else { return };
        if wanted == self.place {
            serve_and_exit(factory, &format!("\n{MARK}"));
        }
        let reached = &self.place;
        eprintln!("syncrete: run again, the test reached the check at {reached} in place of the one at {wanted}");
        std::process::exit(2);
    }

    pub fn launch<'a>(
        &self,
        language: &'a LanguageDef,
        caller: &Caller,
        timeout: Duration,
    ) -> Result<Launch<'a>, Error> {
        let binary = std::env::current_exe().map_err(Error::file("find", "the test binary"))?;
        let (args, title): (Vec<OsString>, String) = match caller {
            Caller::Test(name) => (
                [name, "--exact", "--include-ignored", "--nocapture", "--test-threads=1"].map(Into::into).into(),
                format!("the engine of the test `{name}`, which `isolated` runs again,"),
            ),
            Caller::Main => (
                std::env::args_os().skip(1).collect(),
                "the engine of this program, which `isolated` runs again,".into(),
            ),
            Caller::Unknown => {
                return Err(Error::Usage(
                    "`isolated` cannot tell which test to run again: run the check on the test's own thread".into(),
                ));
            }
        };
        let program = Program {
            words: [binary.into()].into_iter().chain(args).collect(),
            environment: vec![(EARLIER, self.earlier.len().to_string()), (PLACE, self.place.clone())],
            prelude: self.earlier.clone(),
            mark: MARK,
        };
        Ok(Launch::new(language, program, title, timeout))
    }
}
