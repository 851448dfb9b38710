//! One line for each case, in the JSON-lines format that Tyche reads.

use crate::Error;
use crate::case::{Input, Saved};
use crate::law::{Family, Judge, Stats, Tally, Violation};
use crate::term::Id;
use serde_json::json;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

pub struct Observations {
    path: PathBuf,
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

    /// Adds a line for a case that has just been checked. `before` is what the judge had counted until then.
    pub fn note(
        &self,
        judge: &mut Judge<'_>,
        input: &Input,
        number: u64,
        before: &[Tally],
        violation: Option<&Violation>,
    ) {
        let gained = |count: fn(&Tally) -> u64| {
            judge.court.stats.tallies.iter().map(count).sum::<u64>() - before.iter().map(count).sum::<u64>()
        };
        let (checks, discarded, undecided) = (gained(|t| t.checks), gained(|t| t.discarded), gained(|t| t.undecided));
        let (status, reason) = match violation {
            Some(violation) => ("failed", violation.law.name()),
            None if checks == 0 => ("gave_up", "every state was discarded or undecided"),
            None => ("passed", ""),
        };
        let (arena, parts) = (&mut judge.court.arena, Family::Step.parts());
        let saved = Saved {
            law: reason.into(),
            input: input.only(violation.map_or(0, |v| v.lane)),
            parts,
            history: Vec::new(),
        };
        let line = json!({
            "type": "test_case", "run_start": self.run_start, "property": self.property,
            "status": status, "status_reason": reason,
            "representation": saved.text(judge.court.language, arena, ""),
            "arguments": {"program": judge.court.language.show(arena, input.program), "pc": arena.show(input.pc)},
            "how_generated": "generate",
            "features": {
                "nodes": input.nodes(arena, parts), "statement": arena.name(arena.head(input.program)),
                "sigma entries": input.changed(arena).count(), "path condition": if input.pc == Id::TRUE { "true" } else { "other" },
                "checks": checks, "discarded": discarded, "undecided": undecided,
            },
            "coverage": null, "timing": {}, "metadata": {"case": number},
        });
        judge.court.stats.observations.push_str(&format!("{line}\n"));
    }

    /// Moves the lines that have come in order to the file.
    pub fn write(&self, stats: &mut Stats) {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(Err(error)) = file.as_mut().map(|file| file.write_all(stats.observations.as_bytes())) {
            *file = Err(error);
        }
        stats.observations.clear();
    }

    pub fn trouble(&self) -> Option<String> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.as_ref()
            .err()
            .map(|error| format!("the observations in `{}` are incomplete: {error}", self.path.display()))
    }
}
