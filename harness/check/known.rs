//! The saved cases of bugs that are not mended yet. They are replayed, so that the run can steer round them.

use super::Report;
use super::diagnose::same_kind;
use super::outcome::{KnownCase, KnownStatus};
use super::worker::SpecWorker;
use crate::Error;
use crate::case::{Saved, corpus};
use crate::law::Law;
use std::path::Path;

impl SpecWorker<'_, '_> {
    pub fn replay_known(&mut self, report: &mut Report) -> Result<(), Error> {
        for folder in &self.session.check.known {
            if !folder.is_dir() {
                return Err(Error::Usage(format!(
                    "the known bugs are a folder of cases, and `{}` is none",
                    folder.display()
                )));
            }
            for path in corpus::list(folder)? {
                let is_listed = report.known.iter().any(|known| known.case() == path);
                if !is_listed
                    && !self.session.is_cancelled()
                    && let Some(saved) = self.read_saved(&path, report)
                {
                    self.uncounted(|worker| worker.replay_one_known(&saved, &path, report));
                }
            }
        }
        Ok(())
    }

    fn replay_one_known(&mut self, saved: &Saved, path: &Path, report: &mut Report) {
        let decided_before = self.judge.court.stats.decided;
        let saved_for = Law::named(&saved.law);
        let status = match self.first_failure(saved, Some(path), report) {
            Some(case) if saved_for.is_none_or(|law| same_kind(law, case.violation.law)) => {
                self.add_saved_bug(&case);
                KnownStatus::Fails
            }
            // A wrong result that has become a crash is not the bug that was known.
            Some(case) => return self.report_replayed(case, Some(path), report),
            None if self.judge.court.stats.decided > decided_before => {
                report.warn(format!("the known bug `{}` now passes; move it to the corpus", path.display()));
                KnownStatus::Passes
            }
            None => {
                report.warn(format!(
                    "the known bug `{}` could not be checked, so it is not steered round",
                    path.display()
                ));
                KnownStatus::Unchecked
            }
        };
        let (_, subject) = self.subject(saved);
        report.known.push(KnownCase {
            case: path.to_string_lossy().into_owned(),
            law: saved.law.clone(),
            program: self.session.language.show(&self.judge.court.arena, subject),
            status: status.into(),
        });
    }
}
