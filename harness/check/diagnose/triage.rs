//! What a run does about a failing case: report it, put it down to a known bug, or count it as undecided.

use super::{Diagnosis, FailingCase, NewBug, Provenance};
use crate::check::Report;
use crate::check::bugs::{Showing, signature};
use crate::check::schedule::{FailedCase, Triage};
use crate::check::worker::SpecWorker;
use crate::law::Violation;

/// A run that keeps going ends after this many findings.
const MOST_FINDINGS: usize = 100;
/// How often one case is looked into. It may show several bugs, and shrinking keeps only one.
const MOST_LOOKS: usize = 4;

impl SpecWorker<'_, '_> {
    pub fn look_into(&mut self, failed: FailedCase<'_>, report: &mut Report) -> Triage {
        let provenance = Provenance { number: failed.number, blocks: failed.blocks };
        // Another thread may have found a bug since this case was steered.
        let mut violation =
            if self.take_latest_bugs() { self.check_again(failed.number) } else { Some(failed.violation) };
        let mut triage = Triage::GoOn;
        for _ in 0..MOST_LOOKS {
            let Some(found) = violation else { break };
            match self.look_once(found, provenance, report) {
                Triage::Steered => triage = Triage::Steered,
                Triage::GoOn => break,
                Triage::Stop => return Triage::Stop,
            }
            self.take_latest_bugs();
            violation = self.check_again(failed.number);
        }
        triage
    }

    fn look_once(&mut self, violation: Box<Violation>, provenance: Provenance<'_>, report: &mut Report) -> Triage {
        let family = violation.family;
        let diagnosis = self.uncounted(|worker| worker.diagnose(violation, Some(provenance)));
        if let Diagnosis::SlowOnce = diagnosis {
            self.judge.count_unanswered(&self.input, family);
        }
        self.act_on(diagnosis, report)
    }

    pub fn act_on(&mut self, diagnosis: Diagnosis, report: &mut Report) -> Triage {
        match diagnosis {
            Diagnosis::New(new) => self.add_bug(*new, report),
            Diagnosis::Known(bug, Some(pattern))
                if self.session.change_bugs(|bugs| bugs.learn(&self.tracer, bug, pattern.clone())) =>
            {
                Triage::Steered
            }
            Diagnosis::Known(..) => Triage::GoOn,
            Diagnosis::SlowOnce => {
                self.warn_of_slowness(report);
                Triage::GoOn
            }
        }
    }

    pub fn warn_of_slowness(&self, report: &mut Report) {
        report.warn(format!(
            "the engine took over {} s for a request, and not when it was asked again; such a case is undecided",
            self.session.check.timeout.as_secs_f64()
        ));
    }

    fn add_bug(&mut self, new: NewBug, report: &mut Report) -> Triage {
        let NewBug { mut finding, pattern, showing, timed_out } = new;
        if !self.session.check.keep_going {
            self.session.publish(finding, timed_out, report);
            return Triage::Stop;
        }
        if showing == Showing::Unshrunk && self.session.bugs().showing(showing, pattern.law).is_some() {
            report.warn("more cases fail, and were not shrunk; they may show other bugs than these findings".into());
            return Triage::GoOn;
        }
        finding.signature = signature(&self.tracer, &pattern);
        self.session.publish(finding, timed_out, report);
        self.session.change_bugs(|bugs| bugs.add(pattern, showing));
        if report.findings.len() < MOST_FINDINGS {
            return Triage::Steered;
        }
        report.warn(format!(
            "the run stopped at {MOST_FINDINGS} findings; mend them or give them as known, and run again"
        ));
        Triage::Stop
    }

    /// Takes a saved case that fails for a bug to steer round. Gives its signature, unless the bug is known already.
    pub fn add_saved_bug(&mut self, case: &FailingCase) -> Option<String> {
        let (pattern, showing) = self.pattern_of_saved(case);
        let bugs = self.session.bugs();
        let same = match showing {
            Showing::AfterOthers => bugs.showing(showing, pattern.law),
            Showing::Alone | Showing::Unshrunk => bugs.same_as(&self.tracer, &pattern),
        };
        let signature = same.is_none().then(|| signature(&self.tracer, &pattern));
        self.session.change_bugs(|bugs| bugs.add(pattern, showing));
        signature
    }
}
