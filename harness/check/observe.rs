//! One line for each case, in the JSON-lines format that Tyche reads.

use super::count::total;
use crate::Error;
use crate::case::{Input, Saved};
use crate::law::{Court, Family, Stats, Tally, Violation};
use crate::term::Id;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

pub struct Observations {
    path: PathBuf,
    /// After an error, nothing more is written.
    file: Mutex<io::Result<File>>,
    property: String,
    run_start: f64,
}

impl Observations {
    pub fn create(path: &Path, language: &str) -> Result<Observations, Error> {
        let file = File::create(path).map_err(Error::file("write", path))?;
        let run_start = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0.0, |since| since.as_secs_f64());
        Ok(Observations { path: path.into(), file: Mutex::new(Ok(file)), property: language.into(), run_start })
    }

    /// Adds the line of a case to the court's counts, with which it is put in order. `before` is their total before it.
    pub fn add(&self, court: &mut Court<'_>, input: &Input, number: u64, before: Tally, violation: Option<&Violation>) {
        let after = total(&court.stats);
        let gained = Tally {
            checks: after.checks - before.checks,
            discarded: after.discarded - before.discarded,
            undecided: after.undecided - before.undecided,
            ..Tally::default()
        };
        let line = self.line(court, input, number, gained, violation);
        court.stats.observations += &format!("{line}\n");
    }

    fn line(
        &self,
        court: &mut Court<'_>,
        input: &Input,
        number: u64,
        tally: Tally,
        violation: Option<&Violation>,
    ) -> Value {
        let (status, reason) = match violation {
            Some(violation) => ("failed", violation.law.name()),
            None if tally.checks == 0 => ("gave_up", "every state was discarded or undecided"),
            None => ("passed", ""),
        };
        let arena = &mut court.arena;
        let parts = Family::Step.parts();
        let lane = violation.map_or(0, |violation| violation.lane);
        let saved = Saved { law: reason.into(), input: input.only(lane), parts, history: Vec::new() };
        json!({
            "type": "test_case",
            "run_start": self.run_start,
            "property": self.property,
            "status": status,
            "status_reason": reason,
            "representation": saved.text(court.language, arena, ""),
            "arguments": {"program": court.language.show(arena, input.program), "pc": arena.show(input.pc)},
            "how_generated": "generate",
            "features": {
                "nodes": input.nodes(arena, parts),
                "statement": arena.name(arena.head(input.program)),
                "sigma entries": input.changed(arena).count(),
                "path condition": if input.pc == Id::TRUE { "true" } else { "other" },
                "checks": tally.checks,
                "discarded": tally.discarded,
                "undecided": tally.undecided,
            },
            "coverage": null,
            "timing": {},
            "metadata": {"case": number},
        })
    }

    /// Moves the lines that have come in order to the file.
    pub fn write(&self, stats: &mut Stats) {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(open) = &mut *file
            && let Err(error) = open.write_all(stats.observations.as_bytes())
        {
            *file = Err(error);
        }
        stats.observations.clear();
    }

    pub fn trouble(&self) -> Option<String> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let error = file.as_ref().err()?;
        Some(format!("the observations in `{}` are incomplete: {error}", self.path.display()))
    }
}
