//! Asking an engine about many concrete states in one request.

use super::court::{Checked, Lost};
use super::{Court, Law, Violation};
use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::semantics::Config;
use crate::term::{Id, Lanes, lanes};

/// One operation on one program or term, to be asked of states of a case.
pub struct Batched<'b> {
    pub law: Law,
    pub operation: Operation,
    pub subject: Id,
    pub input: &'b Input,
    /// Rules on the engine's result for the state in a lane.
    pub judge: &'b dyn Fn(&mut Court<'_>, &Config, usize) -> Checked,
}

impl Batched<'_> {
    pub fn check(&self, court: &mut Court<'_>, wanted: Lanes) -> Checked {
        let mut left = wanted;
        while left != 0 {
            let batch = first(left, court.engine.largest_batch);
            left &= !batch;
            self.check_and_narrow(court, batch)?;
        }
        Ok(())
    }

    fn check_and_narrow(&self, court: &mut Court<'_>, batch: Lanes) -> Checked {
        match self.check_batch(court, batch) {
            Err(fault) if fault.law == Law::EngineFault && batch.count_ones() > 1 => self.narrow(court, batch, fault),
            checked => checked,
        }
    }

    fn check_batch(&self, court: &mut Court<'_>, batch: Lanes) -> Checked {
        let mut states = Vec::new();
        for lane in lanes(batch) {
            states.extend(court.arena.state_literals(self.input.state(lane)));
        }
        let request = Request::batch(self.operation, self.subject, &states, batch.count_ones() as usize);
        if let Err(why) = court.ask(&request, batch)? {
            court.count_lost(&[self.law], Lost::unanswered(batch, why));
            return Ok(());
        }
        let results = std::mem::take(&mut court.engine.answer.batch);
        let mut reasons = Vec::new();
        for (lane, result) in lanes(batch).zip(&results) {
            match &result.config {
                Ok(given) => (self.judge)(court, given, lane).map_err(|violation| noted(violation, &result.note))?,
                Err(why) => {
                    court.count_lost(&[self.law], Lost { excused: 1 << lane, ..Lost::default() });
                    if !reasons.contains(&why) {
                        reasons.push(why);
                        court.stats.count_unsupported(why, 1);
                    }
                }
            }
        }
        Ok(())
    }

    /// A finding has one state, and a fault does not say which it was. So the batch is asked again in parts.
    fn narrow(&self, court: &mut Court<'_>, batch: Lanes, mut fault: Box<Violation>) -> Checked {
        let size = batch.count_ones() as usize;
        if court.engine.backend.is_down() {
            // This takes more requests than halving, but only one more process.
            lanes(batch).try_for_each(|lane| self.check_batch(court, 1 << lane))?;
        } else {
            let half = first(batch, size / 2);
            self.check_and_narrow(court, half)?;
            self.check_and_narrow(court, batch & !half)?;
        }
        if fault.timed_out {
            // Each state has had its answer in time, so there were only too many of them.
            court.engine.largest_batch = size / 2;
            return Ok(());
        }
        fault.evidence.details.push(format!("it failed on a batch of {size} states, but not when they were split up"));
        Err(fault)
    }
}

fn first(states: Lanes, count: usize) -> Lanes {
    lanes(states).take(count).fold(0, |taken, lane| taken | 1 << lane)
}

/// The note of one result says more than that of the whole reply.
fn noted(mut violation: Box<Violation>, note: &Option<String>) -> Box<Violation> {
    if note.is_some() {
        violation.evidence.note.clone_from(note);
    }
    violation
}
