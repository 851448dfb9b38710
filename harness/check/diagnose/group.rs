//! Several bugs in one run, each reported once.

use super::{Provenance, ShrinkReach, same_kind};
use crate::case::{Input, Parts, Saved, is_alike, parse, resembles};
use crate::check::schedule::FailedCase;
use crate::check::worker::SpecWorker;
use crate::check::{Finding, Report};
use crate::law::{Family, Law, Violation};
use crate::spec::Source;
use crate::term::{Arena, Head};
use rustc_hash::FxHashMap;

/// The failing cases that are shrunk in a run that keeps going.
const MOST_SHRUNK: usize = 400;
/// The findings that it reports, and those that it reports once it is cancelled.
const MOST_FINDINGS: usize = 25;
const MOST_FINDINGS_CANCELLED: usize = 5;
/// How often cases with one symptom may shrink to a known finding. One frequent bug must not use up the shrinking.
const MOST_REPEATS: usize = 12;

/// What can be seen of a failure before it is shrunk.
#[derive(PartialEq, Eq, Hash)]
struct Symptom {
    law: Law,
    family: Family,
    outermost: Head,
}

/// Whether the second of two cases most likely shows the bug of the first, which is shrunk.
type Likeness = fn(&mut Arena, (&Input, Parts), (&Input, Parts)) -> bool;

const BEFORE_SHRINKING: Likeness = |arena, known, new| resembles(arena, known, new);
const AFTER_SHRINKING: Likeness = |arena, known, new| resembles(arena, known, new) || is_alike(arena, known, new);

impl SpecWorker<'_, '_> {
    /// Turns the failing cases, which come in order, into findings.
    pub fn diagnose_all(&mut self, failures: Vec<FailedCase>, report: &mut Report) {
        let keep_going = self.session.check.keep_going;
        let reach = if keep_going { ShrinkReach::SameBug } else { ShrinkReach::AnyBug };
        let mut shrunk = 0;
        let mut repeats: FxHashMap<Symptom, usize> = FxHashMap::default();
        for FailedCase { number, violation, blocks } in failures {
            self.generate(number);
            let repeated = repeats.entry(self.symptom(&violation)).or_default();
            let input = self.input.clone();
            if *repeated >= MOST_REPEATS || (keep_going && self.is_known(&input, &violation, BEFORE_SHRINKING, report))
            {
                continue;
            }
            if self.has_had_enough(shrunk, report) {
                return report
                    .warnings
                    .push("more cases fail than were looked at; mend these findings, and run again".into());
            }
            shrunk += 1;
            let diagnosis = self.diagnose(violation, Some(Provenance { number, blocks: &blocks }), reach);
            let case = &diagnosis.case;
            if keep_going && self.is_known(&case.saved.input, &case.violation, AFTER_SHRINKING, report) {
                *repeated += 1;
            } else {
                self.session.publish(diagnosis, report);
            }
        }
    }

    fn symptom(&self, violation: &Violation) -> Symptom {
        let subject = if violation.family.parts().term { self.input.term } else { self.input.program };
        Symptom { law: violation.law, family: violation.family, outermost: self.judge.court.arena.head(subject) }
    }

    fn has_had_enough(&self, shrunk: usize, report: &Report) -> bool {
        let is_hurried = self.session.is_cancelled() && shrunk > 0;
        let most_findings = if is_hurried { MOST_FINDINGS_CANCELLED } else { MOST_FINDINGS };
        shrunk == MOST_SHRUNK || report.findings.len() >= most_findings
    }

    /// Whether a case most likely shows the same bug as one of the findings so far.
    fn is_known(&mut self, input: &Input, violation: &Violation, is_like: Likeness, report: &Report) -> bool {
        let is_of_its_kind = |known: &&Finding| known.law.known().is_some_and(|law| same_kind(law, violation.law));
        report.findings.iter().filter(is_of_its_kind).any(|known| {
            let known = parse(self.session.language, self.arena(), &Source::text("", &known.text));
            let Ok(Saved { input: known, parts, .. }) = known else { return false };
            is_like(self.arena(), (&known, parts), (input, violation.family.parts()))
        })
    }
}
