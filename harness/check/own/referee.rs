//! What a case is judged before: the laws that are on, the counts, and a note of which of the author's methods is running.

use super::plan::Rules;
use crate::engine::{Question, Watch};
use crate::law::ruling::Ruling;
use crate::law::{Evidence, Family, Law, Stats, Violation};
use crate::term::{Lanes, has_lane};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A case is followed until the first law that it breaks.
pub type Checked<T = ()> = Result<T, Box<Violation>>;

macro_rules! methods {
    ($($variant:ident $name:literal,)*) => {
        /// A function of the author's.
        #[derive(Clone, Copy)]
        pub enum Method { $($variant,)* }

        const METHOD_NAMES: &[&str] = &[$($name,)*];
    };
}

methods! {
    Factory "the factory",
    Identity "`identity`",
    Step "`step`",
    SymbolicStep "`symbolic_step`",
    After "`after`",
    Holds "`holds`",
    Translate "`translate`",
    Related "`related`",
    Run "`run`",
    Explore "`explore`",
    Substitute "`substitute`",
    Evaluate "`evaluate`",
    SubstituteCondition "`substitute_condition`",
    EvaluateCondition "`evaluate_condition`",
}

/// The case that is being checked, as the thread that watches for a hang sees it.
pub struct OpenCase {
    programs: Vec<Arc<str>>,
    states: Vec<Arc<str>>,
    method: AtomicUsize,
    lane: AtomicUsize,
}

impl OpenCase {
    pub fn new(programs: Vec<Arc<str>>, states: Vec<Arc<str>>) -> OpenCase {
        OpenCase { programs, states, method: AtomicUsize::new(Method::Factory as usize), lane: AtomicUsize::new(0) }
    }

    pub fn method(&self) -> &'static str {
        METHOD_NAMES[self.method.load(Relaxed)]
    }

    /// The state for which the method was called.
    pub fn lane(&self) -> usize {
        self.lane.load(Relaxed)
    }
}

impl Question for OpenCase {
    fn unanswered(&self, seconds: u32) -> String {
        let mut text = format!("syncrete: {} has not returned in {seconds} s\n", self.method());
        for (place, program) in self.programs.iter().enumerate() {
            text += &format!("  {:<8} {program}\n", if place == 0 { "program" } else { "then" });
        }
        if let Some(state) = self.states.get(self.lane()) {
            text += &format!("  state    {state}\n");
        }
        text + "  It may never return, and a thread cannot be stopped.\n"
    }
}

/// Where a hang or a panic is put down to one call.
#[derive(Clone, Copy)]
pub struct Calls<'w> {
    pub watch: &'w Watch<OpenCase>,
    pub open: &'w OpenCase,
}

impl Calls<'_> {
    /// Notes that `method` is about to be called, for the state in `lane`.
    #[inline]
    pub fn enter(self, method: Method, lane: usize) {
        self.open.method.store(method as usize, Relaxed);
        self.open.lane.store(lane, Relaxed);
        self.watch.renew();
    }
}

/// Why a run was followed no further. Each has its place in [`Stats::outcomes`].
#[derive(Clone, Copy)]
pub enum RunEnd {
    Ended,
    OutOfSteps,
    TooLarge,
    /// No successor that admits its state matches it, and the laws that are on allow that.
    Lost,
}

impl RunEnd {
    pub fn blank_stats() -> Stats {
        Stats { outcomes: vec![0; RunEnd::Lost as usize + 1], ..Stats::new(None) }
    }
}

pub struct Referee<'r> {
    pub rules: Rules,
    pub stats: &'r mut Stats,
    pub calls: Calls<'r>,
}

impl Referee<'_> {
    pub fn count(&mut self, rulings: &[Ruling]) {
        for ruling in rulings.iter().filter(|ruling| self.rules.laws.contains(ruling.law)) {
            let tally = &mut self.stats.tallies[ruling.law as usize];
            tally.checks += size(ruling.checked);
            tally.undecided += size(ruling.excused);
            tally.excused += size(ruling.excused);
            tally.replies += u64::from(ruling.checked | ruling.excused != 0);
        }
    }

    /// Counts states that did not meet the premise of these laws.
    pub fn discard(&mut self, laws: &[Law], states: Lanes) {
        for &law in laws.iter().filter(|&&law| self.rules.laws.contains(law)) {
            self.stats.tallies[law as usize].discarded += size(states);
        }
    }

    /// Counts states whose run met a limit, which is no doing of the symbolic side.
    pub fn leave_runs_undecided(&mut self, states: Lanes) {
        for &law in Family::Iterate.laws().iter().filter(|&&law| self.rules.laws.contains(law)) {
            self.stats.tallies[law as usize].undecided += size(states);
        }
    }

    pub fn end_runs(&mut self, end: RunEnd, states: Lanes) {
        self.stats.outcomes[end as usize] += size(states);
    }

    /// The first of `rulings` that is on and broken, in its first state, with no evidence yet.
    pub fn first_broken(&self, rulings: &[Ruling]) -> Option<Box<Violation>> {
        let mut broken = rulings.iter().filter(|ruling| ruling.failed != 0 && self.rules.laws.contains(ruling.law));
        let first = broken.next()?;
        let lane = first.failed.trailing_zeros() as usize;
        let mut violation = Violation::new(first.law, Family::Step, lane, Evidence::default());
        violation.also = broken.filter(|ruling| has_lane(ruling.failed, lane)).map(|ruling| ruling.law).collect();
        Some(violation)
    }
}

pub fn fault(lane: usize, message: String) -> Box<Violation> {
    Violation::new(Law::EngineFault, Family::Step, lane, Evidence::new(message))
}

pub fn size(states: Lanes) -> u64 {
    states.count_ones().into()
}

/// The set of the first `count` states, of which there are from 1 to 64.
pub fn first_lanes(count: usize) -> Lanes {
    Lanes::MAX >> (Lanes::BITS as usize - count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_that_does_not_return_is_named_with_its_programs_and_its_state() {
        let watch = Watch::<OpenCase>::default();
        let open = OpenCase::new(vec!["Loop".into(), "Skip".into()], vec!["[0]".into(), "[7]".into()]);
        let said = watch.during(open, |open| {
            let calls = Calls { watch: &watch, open };
            // A case may take long, so long as each of its calls returns.
            for _ in 0..100 {
                calls.enter(Method::Step, 0);
                assert_eq!(watch.tick(), None);
            }
            calls.enter(Method::SymbolicStep, 1);
            (0..100).filter_map(|_| watch.tick()).collect::<Vec<_>>()
        });
        let expected = "`symbolic_step` has not returned in 10 s\n  program  Loop\n  then     Skip\n  state    [7]\n";
        assert!(matches!(&said[..], [once] if once.contains(expected)), "{said:?}");
    }
}
