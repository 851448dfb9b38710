//! Shrinking a failure to a small program and one small state.
//!
//! The values are the author's, so only their library can simplify one. What is done here helps that along. A program is
//! shrunk in many states, so that it is not tied to the one that failed first. The interpreter takes the first steps,
//! which lifts a statement out of those around it where the library cannot. Small new programs are tried in its place.

use super::case::Case;
use super::deck::Deck;
use super::instance::{Instance, Story};
use super::referee::RunEnd;
use super::source::{Answer, Item, Source};
use crate::check::deadlines::has_passed;
use crate::check::diagnose::same_kind;
use crate::law::Violation;
use crate::term::Lanes;
use rustc_hash::FxHashSet;
use std::fmt::Debug;
use std::rc::Rc;
use std::time::Instant;

/// The cases that shrinking may check, and how many more for each case of a history.
const TRIALS: usize = 50_000;
const TRIALS_PER_EARLIER_CASE: usize = 12;
/// The cases of a longer history are not simplified.
const MOST_SIMPLIFIED: usize = 4;
const MOST_ROUNDS: usize = 4;
const MOST_SKIPPED: usize = 64;
const SPARE_PROGRAMS: u64 = 256;
const SPARE_STATES: u64 = 32;
/// The spare states that a program is shrunk in, besides those that it needs. Each makes every trial slower.
const ADDED_STATES: usize = 6;

/// A story whose last case fails.
pub struct Failure<P, S> {
    pub story: Story<P, S>,
    /// The same, as it was judged.
    pub judged: Story<P, S>,
    pub violation: Box<Violation>,
}

pub struct Shrinker<'s, 'c, 'a, P, S> {
    instance: &'s mut Instance<'c, 'a, P, S>,
    deck: &'s Deck<'a, P, S>,
    best: Failure<P, S>,
    trials: usize,
    deadline: Option<Instant>,
}

impl<'s, 'c, 'a, P: Debug, S: Debug> Shrinker<'s, 'c, 'a, P, S> {
    pub fn new(
        instance: &'s mut Instance<'c, 'a, P, S>,
        deck: &'s Deck<'a, P, S>,
        failure: Failure<P, S>,
        deadline: Option<Instant>,
    ) -> Self {
        let trials = TRIALS + TRIALS_PER_EARLIER_CASE * failure.story.len();
        Shrinker { instance, deck, best: failure, trials, deadline }
    }

    pub fn run(mut self) -> Failure<P, S> {
        self.drop_history();
        if self.best.story.len() > MOST_SIMPLIFIED + 1 {
            return self.best;
        }
        let spare_states = self.deck.spare_states(SPARE_STATES);
        let spare_programs = self.deck.spare_programs(SPARE_PROGRAMS);
        for _ in 0..MOST_ROUNDS {
            let before = self.size();
            for place in (0..self.best.story.len()).rev() {
                self.shrink_case(place, &spare_programs, &spare_states);
            }
            self.drop_history();
            if self.size() >= before {
                break;
            }
        }
        self.best
    }

    fn size(&self) -> usize {
        self.best.judged.iter().map(Case::size).sum()
    }

    fn is_spent(&self) -> bool {
        self.trials == 0 || has_passed(self.deadline)
    }

    /// How `story` fails, if it does so in the way of the best one.
    fn trial(&mut self, story: Story<P, S>) -> Option<Failure<P, S>> {
        if self.is_spent() {
            return None;
        }
        self.trials = self.trials.saturating_sub(story.len());
        let outcome = self.instance.tell(&story, &mut RunEnd::blank_stats());
        let violation = outcome.violation.filter(|found| same_kind(self.best.violation.law, found.law))?;
        Some(Failure { story, judged: outcome.judged, violation })
    }

    /// Whether `story` fails, and so is now the best.
    fn attempt(&mut self, story: Story<P, S>) -> bool {
        self.trial(story).map(|failure| self.best = failure).is_some()
    }

    fn changed(&self, place: usize, change: impl FnOnce(&mut Case<P, S>)) -> Story<P, S> {
        let mut story = self.best.story.clone();
        change(&mut story[place]);
        story
    }

    fn attempt_change(&mut self, place: usize, change: impl FnOnce(&mut Case<P, S>)) -> bool {
        self.attempt(self.changed(place, change))
    }

    /// Drops halves of the history, then quarters, and so on down to single cases.
    fn drop_history(&mut self) {
        let mut length = self.best.story.len() - 1;
        while length > 0 {
            let mut start = 0;
            while start + 1 < self.best.story.len() && !self.is_spent() {
                let mut shorter = self.best.story.clone();
                shorter.drain(start..(start + length).min(shorter.len() - 1));
                if !self.attempt(shorter) {
                    start += length;
                }
            }
            length = if length == 1 { 0 } else { length.div_ceil(2) };
        }
    }

    fn shrink_case(&mut self, place: usize, spare_programs: &[Rc<Item<P>>], spare_states: &[Rc<Item<S>>]) {
        // Steps are skipped for few states, which all take them alike. Such a case only has its values simplified.
        if self.best.story[place].skipped == 0 {
            self.drop_programs(place);
            self.drop_states(place);
            self.add_states(place, spare_states.iter().step_by(spare_states.len().div_ceil(ADDED_STATES).max(1)));
            self.replace_programs(place, spare_programs);
            self.shrink_programs(place);
            self.drop_programs(place);
            self.add_states(place, spare_states);
            self.drop_states(place);
        } else {
            self.shrink_programs(place);
        }
        self.shrink_states(place);
        self.skip_steps(place);
    }

    fn drop_programs(&mut self, place: usize) {
        if let Some(lead) = self.best.story[place].lead.clone()
            && !self.attempt_change(place, |case| case.lead = None)
        {
            // The interpreter may have panicked on the lead itself.
            self.attempt_change(place, |case| *case = Case::direct(vec![lead], case.states.clone()));
        }
        for part in (0..self.best.story[place].programs.len()).rev() {
            if self.best.story[place].programs.len() > 1 {
                self.attempt_change(place, |case| drop(case.programs.remove(part)));
            }
        }
    }

    fn shrink_programs(&mut self, place: usize) {
        let source = &*self.deck.programs;
        for (part, program) in self.best.story[place].programs.clone().iter().enumerate().rev() {
            self.shrink_item(place, source, program, &|case, simpler| case.programs[part] = simpler);
        }
        if let Some(lead) = self.best.story[place].lead.clone() {
            self.shrink_item(place, source, &lead, &|case, simpler| case.lead = Some(simpler));
        }
    }

    /// Tries each shorter one of `spares` in place of all the programs, and then in place of each.
    fn replace_programs(&mut self, place: usize, spares: &[Rc<Item<P>>]) {
        let case = self.best.story[place].clone();
        for spare in spares.iter().take_while(|spare| spare.text.len() < case.size()) {
            if self.attempt_change(place, |case| *case = Case::direct(vec![spare.clone()], case.states.clone())) {
                return;
            }
        }
        if case.programs.len() > 1 {
            for (part, program) in case.programs.iter().enumerate() {
                let mut shorter = spares.iter().take_while(|spare| spare.text.len() < program.text.len());
                shorter.any(|spare| self.attempt_change(place, |case| case.programs[part] = spare.clone()));
            }
        }
    }

    fn add_states<'i>(&mut self, place: usize, spares: impl IntoIterator<Item = &'i Rc<Item<S>>>)
    where
        S: 'i,
    {
        self.attempt_change(place, |case| {
            case.states.extend(spares.into_iter().cloned());
            case.states.truncate(Lanes::BITS as usize);
        });
    }

    /// Keeps the smallest state that fails alone. Where none does, as when one must take a path and another must not,
    /// keeps as few as it can.
    fn drop_states(&mut self, place: usize) {
        let mut states = self.best.story[place].states.clone();
        states.sort_by_key(|state| state.text.len());
        if states.iter().any(|state| self.attempt_change(place, |case| case.states = vec![state.clone()])) {
            return;
        }
        for state in states.iter().rev() {
            let mut fewer = self.best.story[place].states.clone();
            if let Some(lane) = fewer.iter().position(|own| Rc::ptr_eq(own, state))
                && fewer.len() > 1
            {
                fewer.remove(lane);
                self.attempt_change(place, |case| case.states = fewer);
            }
        }
    }

    fn shrink_states(&mut self, place: usize) {
        let Some(source) = self.deck.states.as_deref() else { return };
        for (lane, state) in self.best.story[place].states.clone().iter().enumerate() {
            self.shrink_item(place, source, state, &|case, simpler| case.states[lane] = simpler);
        }
    }

    /// Lets the interpreter take as many of the first steps as leaves the shortest program that fails.
    fn skip_steps(&mut self, place: usize) {
        for skipped in 1..self.instance.rules.steps.min(MOST_SKIPPED) {
            if let Some(failure) = self.trial(self.changed(place, |case| case.skipped = skipped))
                && failure.judged[place].size() < self.best.judged[place].size()
            {
                self.best = failure;
            }
        }
    }

    /// Has the library shrink `item`. `put` puts a simpler one in its place.
    fn shrink_item<T: Debug>(&mut self, place: usize, source: &dyn Source<T>, item: &Item<T>, put: &Put<'_, P, S, T>) {
        let Some(input) = &item.input else { return };
        let mut shortest = item.text.len();
        let mut refused = FxHashSet::default();
        source.shrink(input, &mut |value, input| {
            if self.is_spent() {
                return Answer::Enough;
            }
            let offered = Item::drawn((value, input));
            let text = offered.text.clone();
            if refused.contains(&text) {
                self.trials -= 1;
                return Answer::Refused;
            }
            let Some(failure) = self.trial(self.changed(place, |case| put(case, offered))) else {
                refused.insert(text);
                return Answer::Refused;
            };
            // The library's way to a simpler value may lead through longer ones.
            if text.len() <= shortest {
                shortest = text.len();
                self.best = failure;
            }
            Answer::Kept
        });
    }
}

type Put<'p, P, S, T> = dyn Fn(&mut Case<P, S>, Rc<Item<T>>) + 'p;
