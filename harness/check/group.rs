//! Several bugs in one run, each reported once.

use super::Report;
use super::runner::Bench;
use super::schedule::Failed;
use crate::case::{Input, Saved, is_alike, parse, resembles};
use crate::law::{Family, Law};
use crate::spec::Source;
use crate::term::Head;
use rustc_hash::FxHashMap;

/// The failing cases that are shrunk in a run that keeps going, and the findings that it reports.
const MOST_SHRUNK: usize = 400;
const MOST_FINDINGS: usize = 25;
/// How often cases with one law and one outermost operator may shrink to a known finding.
const MOST_REPEATS: usize = 12;

impl Bench<'_, '_> {
    /// Whether a case most likely shows the same bug as one of the findings so far.
    fn is_known(&mut self, input: &Input, parts: crate::case::Parts, law: Law, shrunk: bool, report: &Report) -> bool {
        report
            .findings
            .iter()
            .filter(|known| Law::named(&known.law).is_some_and(|known| super::diagnose::same_kind(known, law)))
            .any(|known| {
                let arena = &mut self.judge.court.arena;
                let known = parse(self.session.language, arena, &Source::text("", &known.text));
                known.is_ok_and(|known: Saved| {
                    let (known, new) = ((&known.input, known.parts), (input, parts));
                    resembles(arena, known, new) || (shrunk && is_alike(arena, known, new))
                })
            })
    }

    /// Turns the failing cases, which come in order, into findings.
    pub fn diagnose_all(&mut self, failures: Vec<Failed>, report: &mut Report) {
        let (keep_going, mut shrunk) = (self.session.check.keep_going, 0);
        // One frequent bug must not use up the shrinking, so cases like those that showed nothing new are passed over.
        let mut repeats: FxHashMap<(Law, Family, Head), usize> = FxHashMap::default();
        for Failed { number, violation, blocks } in failures {
            let law = violation.law;
            self.generate(number);
            let subject = if violation.family.parts().term { self.input.term } else { self.input.program };
            let repeated = repeats.entry((law, violation.family, self.judge.court.arena.head(subject))).or_default();
            if *repeated >= MOST_REPEATS
                || (keep_going && self.is_known(&self.input.clone(), violation.family.parts(), law, false, report))
            {
                continue;
            }
            if shrunk == MOST_SHRUNK
                || report.findings.len() >= MOST_FINDINGS
                || (self.session.check.cancel.is_set() && shrunk > 0 && report.findings.len() >= 5)
            {
                return report
                    .warnings
                    .push("more cases fail than were looked at; mend these findings, and run again".into());
            }
            shrunk += 1;
            let (finding, saved) = self.diagnose(Some(number), violation, &blocks, !keep_going);
            let law = Law::named(&finding.law).unwrap_or(law);
            if keep_going && self.is_known(&saved.input, saved.parts, law, true, report) {
                *repeated += 1;
            } else {
                self.publish(finding, report);
            }
        }
    }
}
