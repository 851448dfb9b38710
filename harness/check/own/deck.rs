//! Dealing cases from an author's generators.
//!
//! Drawing costs more than checking, so the cases of a *hand* share what is drawn: each has a new program, takes its
//! states from the hand's pool, and may use the hand's earlier programs again. A case still depends only on the seed
//! and its number.

use super::case::Case;
use super::plan::{Plan, Way};
use super::source::{Item, Source};
use crate::term::Choices;
use std::fmt::Debug;
use std::rc::Rc;

/// The cases of a hand. It is as long as a block of the schedule, so no thread draws what another has drawn.
const HAND: u64 = 32;
/// The states in a hand's pool. Every other one is simplified.
const POOL: u64 = 64;
const STATES_IN_A_CASE: usize = 16;
/// How many programs follow a case's own, by turns. They give short programs a σ and a φ to start from.
const SEQUELS: [usize; 8] = [0, 1, 0, 0, 0, 1, 0, 4];
/// One case in so many starts from the states in which a program has ended.
const LED_EVERY: u64 = 5;

/// What a seed is drawn for. A program's seed comes from the stream with its number.
#[derive(Clone, Copy)]
enum Purpose {
    Program,
    State,
    Deal,
    Spare,
}

/// The values of one hand, each drawn when it is first wanted. The inner `None` is one that was rejected.
type Drawn<T> = Vec<Option<Option<Rc<Item<T>>>>>;

pub struct Deck<'a, P, S> {
    pub programs: Box<dyn Source<P> + 'a>,
    pub states: Option<Box<dyn Source<S> + 'a>>,
    way: Way,
    seed: u64,
    hand: Option<u64>,
    hand_programs: Drawn<P>,
    pool: Drawn<S>,
}

impl<'a, P: Debug, S: Debug> Deck<'a, P, S> {
    /// `None` if the author has named no library.
    pub fn new(plan: &Plan<'a, P, S>, seed: u64) -> Option<Self> {
        Some(Deck {
            programs: plan.programs.start()?,
            states: plan.states.start(),
            way: plan.way,
            seed,
            hand: None,
            hand_programs: Vec::new(),
            pool: Vec::new(),
        })
    }

    /// `None` if the generators have rejected its program, or all of its states.
    pub fn deal(&mut self, number: u64) -> Option<Case<P, S>> {
        let hand = number / HAND;
        if self.hand != Some(hand) {
            self.hand = Some(hand);
            self.hand_programs = vec![None; HAND as usize];
            self.pool = vec![None; POOL as usize];
        }
        let mut case = Case::direct(vec![self.program(number)?], Vec::new());
        if self.way == Way::Samples {
            return Some(case);
        }
        let mut choices = choices(self.seed, Purpose::Deal, number);
        let mut places: Vec<u64> = (0..POOL).collect();
        for _ in 0..STATES_IN_A_CASE {
            let place = places.swap_remove(choices.below(places.len()));
            case.states.extend(self.state(hand.wrapping_mul(POOL) + place));
        }
        let mut earlier = || number - choices.below((number % HAND) as usize + 1) as u64;
        if self.way != Way::Explorer {
            for _ in 0..SEQUELS[number as usize % SEQUELS.len()] {
                case.programs.extend(self.program(earlier()));
            }
        }
        if number % LED_EVERY == LED_EVERY - 1 {
            case.lead = self.program(earlier());
        }
        (!case.states.is_empty()).then_some(case)
    }

    fn program(&mut self, number: u64) -> Option<Rc<Item<P>>> {
        let seed = choices(self.seed, Purpose::Program, number).bits();
        let slot = &mut self.hand_programs[(number % HAND) as usize];
        slot.get_or_insert_with(|| self.programs.draw(seed, number).map(Item::drawn)).clone()
    }

    fn state(&mut self, number: u64) -> Option<Rc<Item<S>>> {
        let source = self.states.as_deref()?;
        let seed = choices(self.seed, Purpose::State, number).bits();
        self.pool[(number % POOL) as usize].get_or_insert_with(|| draw_by_turns(source, seed, number)).clone()
    }

    /// Programs of no case, the shortest first, for a shrinker to try.
    pub fn spare_programs(&self, count: u64) -> Vec<Rc<Item<P>>> {
        spares(&*self.programs, self.seed, count)
    }

    pub fn spare_states(&self, count: u64) -> Vec<Rc<Item<S>>> {
        self.states.as_deref().map_or(Vec::new(), |source| spares(source, self.seed, count))
    }
}

fn choices(seed: u64, purpose: Purpose, number: u64) -> Choices {
    Choices::seeded(seed, number ^ ((purpose as u64) << 62))
}

fn draw_by_turns<T: Debug>(source: &dyn Source<T>, seed: u64, number: u64) -> Option<Rc<Item<T>>> {
    let drawn = if number % 2 == 1 { source.draw_simple(seed, number / 2) } else { source.draw(seed, number / 2) };
    drawn.map(Item::drawn)
}

fn spares<T: Debug>(source: &dyn Source<T>, seed: u64, count: u64) -> Vec<Rc<Item<T>>> {
    let draw = |number| draw_by_turns(source, choices(seed, Purpose::Spare, number).bits(), number);
    let mut spares: Vec<_> = (0..count).filter_map(draw).collect();
    spares.sort_by(|a, b| (a.text.len(), &a.text).cmp(&(b.text.len(), &b.text)));
    spares.dedup_by(|a, b| a.text == b.text);
    spares
}
