//! One instance of what is under test. Its panics become violations, and its hangs are named.

use super::case::{Case, values};
use super::plan::Rules;
use super::referee::{Calls, OpenCase, Referee, RunEnd, fault};
use super::source::Item;
use super::subject::{Factory, Subject};
use crate::engine::{Watch, catch};
use crate::law::{Stats, Violation};
use std::fmt::Debug;
use std::sync::Arc;

/// Cases for a new instance, in order. The last is the one that counts, and the others are its history.
pub type Story<P, S> = Vec<Case<P, S>>;

/// What has come of a case or of a story.
pub struct Outcome<T> {
    /// What was judged in the end: direct, unless the interpreter panicked on the way there.
    pub judged: T,
    pub violation: Option<Box<Violation>>,
}

pub struct Instance<'c, 'a, P, S> {
    factory: &'c Factory<'a, P, S>,
    /// It is made for the first case, and again after a panic or a restart.
    subject: Option<Box<dyn Subject<P, S> + 'a>>,
    watch: Arc<Watch<OpenCase>>,
    pub rules: Rules,
}

impl<'c, 'a, P: Debug, S: Debug> Instance<'c, 'a, P, S> {
    pub fn new(factory: &'c Factory<'a, P, S>, rules: Rules) -> Self {
        Instance { factory, subject: None, watch: Watch::start(), rules }
    }

    /// A panic in the drop is not told, since no case is to blame for it, and it would hide the finding at hand.
    pub fn restart(&mut self) {
        let subject = self.subject.take();
        let _ = catch(|| drop(subject));
    }

    /// Checks a case, and adds what it checked to `stats`.
    pub fn check(&mut self, case: &Case<P, S>, stats: &mut Stats) -> Outcome<Case<P, S>> {
        let judged = match self.make_direct(case) {
            Ok(direct) => direct,
            Err(violation) => return Outcome { judged: case.clone(), violation: Some(violation) },
        };
        let rules = self.rules;
        let checked = self.guarded(&judged, |subject, calls| {
            subject.judge(&values(&judged.programs), &values(&judged.states), &mut Referee { rules, stats, calls })
        });
        Outcome { violation: checked.and_then(|checked| checked).err(), judged }
    }

    /// Checks a story on a new instance, and adds what its last case checked to `stats`.
    pub fn tell(&mut self, story: &[Case<P, S>], stats: &mut Stats) -> Outcome<Story<P, S>> {
        self.restart();
        let mut told = Outcome { judged: Vec::new(), violation: None };
        let mut uncounted = RunEnd::blank_stats();
        for (place, case) in story.iter().enumerate() {
            let outcome = self.check(case, if place + 1 == story.len() { &mut *stats } else { &mut uncounted });
            told.judged.push(outcome.judged);
            told.violation = outcome.violation;
        }
        self.restart();
        told
    }

    /// Lets the interpreter go first, as far as it can.
    fn make_direct(&mut self, case: &Case<P, S>) -> Result<Case<P, S>, Box<Violation>> {
        if case.is_direct() {
            return Ok(case.clone());
        }
        self.guarded(case, |subject, calls| {
            let mut direct = Case::direct(case.programs.clone(), case.states.clone());
            if let Some(lead) = &case.lead {
                for (lane, state) in direct.states.iter_mut().enumerate() {
                    if let Some(end) = subject.end_state(&lead.value, (lane, &state.value), calls) {
                        *state = Item::of(end);
                    }
                }
            }
            if case.skipped > 0
                && let Some(first) = direct.programs.first_mut()
                && let Some((rest, states)) = subject.skip(&first.value, &values(&direct.states), case.skipped, calls)
            {
                *first = Item::of(rest);
                direct.states = states.into_iter().map(Item::of).collect();
            }
            direct
        })
    }

    /// Runs the author's code on `case`.
    fn guarded<T>(
        &mut self,
        case: &Case<P, S>,
        work: impl FnOnce(&dyn Subject<P, S>, Calls<'_>) -> T,
    ) -> Result<T, Box<Violation>> {
        let programs = case.lead.iter().chain(&case.programs).map(|program| program.text.clone()).collect();
        let states = case.states.iter().map(|state| state.text.clone()).collect();
        let result = self.watch.during(OpenCase::new(programs, states), |open| {
            let calls = Calls { watch: &self.watch, open };
            catch(|| work(&**self.subject.get_or_insert_with(self.factory), calls))
                .map_err(|panic| fault(open.lane(), format!("in {}, the semantics {panic}", open.method())))
        });
        if result.is_err() {
            self.restart();
        }
        result
    }
}
