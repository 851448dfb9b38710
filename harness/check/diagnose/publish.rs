//! Saving a finding, and saying how to see it again.

use crate::case::corpus;
use crate::check::builder::UnderTest;
use crate::check::caller::rerun_tests;
use crate::check::session::Session;
use crate::check::{Finding, Report};
use crate::law::{Evidence, Family, Law, Violation};
use std::path::Path;

impl Session<'_, '_> {
    /// Saves a finding, and adds it to the report. If it cannot be saved, the report still holds all of it.
    pub fn publish(&self, mut finding: Finding, timed_out: bool, report: &mut Report) {
        // A replayed case that has been shrunk further goes beside the old one.
        let beside = finding.case.take().map(|old| Path::new(&old).with_file_name(""));
        if let Some(folder) = beside.as_ref().or(self.check.corpus.first()) {
            if self.check.known.contains(folder) {
                report.warn(format!(
                    "findings are saved among the known bugs in `{}`, so the next run will not fail for them",
                    folder.display()
                ));
            }
            match corpus::save(folder, finding.law(), &finding.text) {
                Ok(path) => finding.case = Some(path.to_string_lossy().into_owned()),
                Err(error) => {
                    report.warnings.push(format!("the case was not saved: {error}\nits text is:\n{}", finding.text));
                }
            }
        }
        finding.replay = self.replay_command(&finding, timed_out);
        self.announce(finding, report);
    }

    /// Adds a finding that is complete to the report, and shows it at once to whoever watches the run.
    pub fn announce(&self, finding: Finding, report: &mut Report) {
        if let Some(show) = &self.check.on_finding {
            show(&finding);
        }
        report.findings.push(finding);
    }

    /// No case is to blame for this, so none is saved.
    pub fn announce_drop_panic(&self, panic: &str, report: &mut Report) {
        let evidence = Evidence::new(format!("when the engine was dropped, it {panic}"));
        let finding = Finding::new(&Violation::new(Law::EngineFault, Family::Step, 0, evidence));
        self.announce(Finding { replay: rerun_tests(self.seed, report.cases), ..finding }, report);
    }

    pub fn replay_command(&self, finding: &Finding, timed_out: bool) -> String {
        let spec = self.language.argument();
        let cases = finding.index.map_or(1, |index| index + 1);
        // The command line can name neither an engine in Rust nor a spec that was parsed from a string.
        if matches!(self.check.under_test, UnderTest::Rust(_)) || spec.starts_with('<') {
            return rerun_tests(self.seed, cases);
        }
        let mut command = match &finding.case {
            Some(case) if finding.out_of_time => shell_words::join(["syncrete", "replay", spec, case, "--shrink"]),
            Some(case) => shell_words::join(["syncrete", "replay", spec, case]),
            None => self.check_command(cases),
        };
        if let UnderTest::Command(engine) = &self.check.under_test {
            command += &format!(" --engine {}", shell_words::quote(engine));
            if timed_out {
                command += &format!(" --timeout {}", self.check.timeout.as_secs_f64());
            }
        }
        command
    }

    /// The command that generates the first `cases` of this run again.
    fn check_command(&self, cases: u64) -> String {
        let spec = shell_words::quote(self.language.argument());
        let mut command = format!("syncrete check {spec} --no-corpus --seed {} --cases {cases}", self.seed);
        if let Some(fuel) = self.check.fuel {
            command += &format!(" --fuel {fuel}");
        }
        for law in &self.check.laws {
            command += &format!(" --law {law}");
        }
        if !self.check.without.is_empty() {
            command += &format!(" --without={}", shell_words::quote(&self.check.without.join(",")));
        }
        for folder in &self.check.known {
            command += &format!(" --known {}", shell_words::quote(&folder.to_string_lossy()));
        }
        if let Some(solver) = &self.prover {
            command += &format!(" --prove --solver {}", solver.name());
        }
        if self.check.keep_going {
            command += " --keep-going";
        }
        command
    }
}
