//! Looking for a case by evaluation, and making it small.

use super::eliminate::Point;
use super::linear::Quantity;
use super::question::{Case, Question};
use crate::search::{Effort, Place, SearchEnd, Starts, of_number};
use crate::term::{Batch, Choices, Head, Id, Op, Sort, Val};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

/// The most values that are tried in shrinking.
const MAX_SHRINKS: usize = 4096;

pub enum Found {
    Case(Case),
    /// There are finitely many cases, and none fits.
    Impossible,
    /// Nothing among this many samples.
    Nothing(usize),
}

impl Question<'_> {
    /// A case in which the quantities of `point` have their values, as far as setting unknowns brings that about.
    pub fn case_at(&mut self, point: &Point, quantities: &[Quantity]) -> Case {
        let mut wishes: Vec<(Id, &RBig)> =
            point.iter().filter_map(|(quantity, number)| Some((quantities[*quantity].term?, number))).collect();
        // A remainder's wish gives way to its dividend's own, and an element's needs its index and its array's length.
        wishes.sort_by_key(|(term, _)| match self.arena.head(*term) {
            Head::Op(Op::Rem) => 0,
            Head::Var(_) => 1,
            _ => 2,
        });
        let mark = self.arena.mark();
        let mut state = self.arena.default_state();
        for (term, number) in wishes {
            if self.arena.args(term).first().is_some_and(|&first| !matches!(self.arena.head(first), Head::Var(_))) {
                continue;
            }
            let read = match (self.arena.head(term), self.arena.sort(term)) {
                (Head::Op(Op::Rem), _) => self.arena.operands(term)[0],
                (Head::Var(_), Sort::Array(_)) => self.arena.op(Op::Len, &[term]),
                _ => term,
            };
            if let Some(place) = Place::read_by(&self.arena, read) {
                let value = self.arena.heap.pack(of_number(self.arena.sort(read), number.clone()));
                self.search.set(&mut self.arena, place, value, &mut state);
            }
        }
        let case = self.arena.unpack_state(&state).unwrap_or_else(|| self.simplest());
        self.arena.rollback(mark);
        case
    }

    /// Takes the nodes that it evaluates from `reserve`.
    pub fn search(&mut self, goal: Id, guesses: &[Case], choices: &mut Choices, reserve: &mut usize) -> Found {
        let cost = Batch::MAX * (self.arena.subterms(&[goal]).len() + 8 * self.unknowns.len());
        let batches = ((*reserve).min(1 << 23) / cost).max(1);
        let mut effort = Effort { batches, moves: (batches / 8).min(64) as u32, depth: 4 };
        let mut state = self.arena.default_state();
        let end = self.search.find(&mut self.arena, goal, Starts { guesses, choices }, &mut state, &mut effort);
        let spent = batches - effort.batches;
        *reserve = reserve.saturating_sub(spent * cost);
        match (end, self.arena.unpack_state(&state)) {
            (SearchEnd::Found, Some(case)) => Found::Case(case),
            (SearchEnd::Impossible, _) => Found::Impossible,
            _ => Found::Nothing(spent * Batch::MAX),
        }
    }

    /// Simplifies a case for as long as `goal` holds. A premise changes as little of the state as it can.
    pub fn shrink(&mut self, goal: Id, mut case: Case) -> Case {
        let size = self.arena.subterms(&[goal]).len() + case.len();
        let mut tries = MAX_SHRINKS.min((1 << 22) / size);
        let inputs: Vec<Option<usize>> = (self.unknowns.iter().take(tries))
            .map(|own| self.unknowns.iter().position(|&other| own.state() != 0 && other == own.at_input()))
            .collect();
        loop {
            let before = case.clone();
            for (at, &input) in inputs.iter().enumerate() {
                let unchanged = input.map(|input| case[input].clone());
                if unchanged.as_ref() == Some(&case[at]) {
                    continue;
                }
                let variable = self.arena.vars()[at].clone();
                let values = unchanged.into_iter().chain(simpler(&case[at])).filter(|value| variable.allows(value));
                // Unknowns that are equal often have to stay so.
                let changed = |value: &Val, together: bool| -> Case {
                    let own = |other: usize| other == at || (together && case[other] == case[at]);
                    let fits = |other: usize| own(other) && self.arena.vars()[other].allows(value);
                    (0..case.len()).map(|other| if fits(other) { value } else { &case[other] }.clone()).collect()
                };
                let cases = values.flat_map(|value| [changed(&value, false), changed(&value, true)]);
                let cases: Vec<Case> = cases.take(tries).collect();
                tries -= cases.len();
                case = self.search.first(&mut self.arena, goal, &cases).cloned().unwrap_or(case);
            }
            if case == before {
                return case;
            }
        }
    }
}

/// Values nearer to zero, the simplest first.
fn simpler(value: &Val) -> Vec<Val> {
    let sort = value.sort();
    if let Some(items) = value.items() {
        let shorter = [0, 1, items.len() / 2, items.len().saturating_sub(1)].into_iter().filter(|&n| n < items.len());
        let mut lists: Vec<Vec<Val>> = shorter.map(|length| items[..length].to_vec()).collect();
        lists.push(vec![Val::zero(sort.element().unwrap_or(sort)); items.len()]);
        for (at, item) in items.iter().enumerate().take(16) {
            lists
                .extend(simpler(item).into_iter().take(8).map(|new| [&items[..at], &[new], &items[at + 1..]].concat()));
        }
        return lists.into_iter().map(|items| Val::list(sort, items)).filter(|list| list != value).collect();
    }
    let number = value.ratio().unwrap_or(u8::from(*value == Val::Bool(true)).into());
    let (whole, half) = (number.trunc(), RBig::from_parts(1.into(), 2u8.into()));
    let nearer = (1..=value.bits().min(64)).map(|halvings| RBig::from(&whole - &whole / (IBig::ONE << halvings)));
    let small = [0, 1, -1, 2].map(RBig::from).into_iter().chain([half, whole.clone().into(), -&number]);
    let rank = |value: &Val| {
        let number = value.ratio().unwrap_or(u8::from(*value == Val::Bool(true)).into());
        (number.denominator().clone(), number.clone().abs(), number < RBig::ZERO)
    };
    let mut values: Vec<Val> = small.chain(nearer).map(|number| of_number(sort, number)).collect();
    values.retain(|other| rank(other) < rank(value));
    values.sort_by_key(rank);
    values.dedup();
    values
}
