//! Looking for a case by evaluation, and making it small.

use super::eliminate::Point;
use super::linear::Quantity;
use super::question::{Case, Question};
use crate::term::{Batch, Choices, Distribution, Head, Id, Op, Sort, Val, Variable, lanes};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

/// The longest array, or period of a stream, that is tried.
const MAX_LENGTH: usize = 1 << 10;
/// The most batches in one search.
const MAX_ROUNDS: usize = 512;
/// The most values that are tried in shrinking.
const MAX_SHRINKS: usize = 4096;

pub enum Found {
    Case(Case),
    /// There are finitely many cases, and none fits.
    Impossible,
    /// Nothing among this many samples.
    Nothing(usize),
}

/// A number as a value of a scalar sort, rounded or wrapped to fit.
fn scalar(sort: Sort, number: &RBig) -> Val {
    match sort {
        Sort::Bool => Val::Bool(!number.is_zero()),
        Sort::Rat => Val::Rat(number.clone()),
        _ => Val::number(sort, number.floor()),
    }
}

fn place(number: &RBig) -> Option<usize> {
    number.floor().try_into().ok().filter(|&place| place <= MAX_LENGTH)
}

/// One item of each list. Counting up goes through all choices, with the last place changing fastest.
pub fn combination<T: Clone>(lists: &[Vec<T>], mut number: usize) -> Vec<T> {
    let mut items = Vec::new();
    for list in lists.iter().rev() {
        items.push(list[number % list.len()].clone());
        number /= list.len();
    }
    items.reverse();
    items
}

/// All values of a variable that has few.
fn domain(variable: &Variable) -> Option<Vec<Val>> {
    let (low, high) = match (&variable.distribution, variable.sort) {
        (_, Sort::Bool) => (IBig::ZERO, IBig::ONE),
        (Some(Distribution::Uniform(low, high)), Sort::Int | Sort::Bv(_)) => (low.integer()?, high.integer()?),
        (_, Sort::Bv(width)) => (IBig::ZERO, (IBig::ONE << usize::from(width)) - 1),
        _ => return None,
    };
    let span = u16::try_from(high - &low).ok()?;
    let values = (0..=span).map(|step| scalar(variable.sort, &(&low + step).into()));
    Some(values.filter(|value| variable.allows(value)).collect())
}

impl Question<'_> {
    /// A case in which the quantities of `point` have their values, as far as setting unknowns brings that about.
    pub fn case_at(&mut self, point: &Point, quantities: &[Quantity]) -> Case {
        let mut case = self.simplest();
        let mut wishes: Vec<(Id, &RBig)> =
            point.iter().filter_map(|(quantity, number)| Some((quantities[*quantity].term?, number))).collect();
        // A remainder's wish gives way to its dividend's own, and an element's needs its index and its array's length.
        wishes.sort_by_key(|(term, _)| match self.arena.head(*term) {
            Head::Op(Op::Rem) => 0,
            Head::Var(_) => 1,
            _ => 2,
        });
        for (term, number) in wishes {
            let inner = self.arena.args(term).first().map(|&first| self.arena.head(first));
            let (var, index) = match (self.arena.head(term), inner) {
                (Head::Var(var), _) | (Head::Op(Op::Rem), Some(Head::Var(var))) => (var as usize, None),
                (Head::Op(Op::Select | Op::Nth), Some(Head::Var(var))) => {
                    let second = self.arena.args(term)[1];
                    let Some(index) = self.value(second, &case).and_then(|index| place(&index.ratio()?)) else {
                        continue;
                    };
                    (var as usize, Some(index))
                }
                _ => continue,
            };
            let variable = &self.arena.vars()[var];
            let value = match (case[var].items(), variable.sort.element()) {
                (Some(mut items), Some(element)) => {
                    let filler = variable.distribution.as_ref().map_or(Val::zero(element), Distribution::nearest_zero);
                    items.resize(index.map_or(place(number).unwrap_or(0), |at| items.len().max(at + 1)), filler);
                    index.into_iter().for_each(|index| items[index] = scalar(element, number));
                    Val::list(variable.sort, items)
                }
                _ => scalar(variable.sort, number),
            };
            if variable.allows(&value) {
                case[var] = value;
            }
        }
        case
    }

    fn first(&mut self, goal: Id, cases: &[Case]) -> Option<Case> {
        cases.chunks(Batch::MAX).find_map(|batch| lanes(self.test(goal, batch).0).next().map(|at| batch[at].clone()))
    }

    /// Tries the `seeds`, then all cases if they are few, or else samples. Takes the nodes evaluated from `reserve`.
    pub fn search(&mut self, goal: Id, seeds: &[Case], choices: &mut Choices, reserve: &mut usize) -> Found {
        if let Some(case) = self.first(goal, seeds) {
            return Found::Case(case);
        }
        let nodes = self.arena.subterms(&[goal]);
        let round = Batch::MAX * (nodes.len() + 8 * self.unknowns.len());
        let rounds = ((*reserve).min(1 << 23) / round).max(1);
        if let Some(found) = self.exhaust(goal, rounds, &mut || *reserve = reserve.saturating_sub(round)) {
            return found;
        }
        let literals = nodes.iter().filter_map(|&id| self.arena.value(id));
        let scalars = literals.chain(seeds.iter().flatten().cloned()).flat_map(|v| v.items().unwrap_or(vec![v]));
        let numbers = scalars.filter_map(|value| value.ratio()).collect();
        let mut sampler = Sampler { choices, numbers };
        let (simplest, variables) = (self.simplest(), self.arena.vars().to_vec());
        for _ in 0..rounds.min(MAX_ROUNDS) {
            *reserve = reserve.saturating_sub(round);
            let cases: Vec<Case> = (0..Batch::MAX).map(|_| sampler.case(&variables, seeds, &simplest)).collect();
            if let Some(case) = self.first(goal, &cases) {
                return Found::Case(case);
            }
        }
        Found::Nothing(rounds.min(MAX_ROUNDS) * Batch::MAX)
    }

    /// `None` if the cases do not fit in `rounds` batches.
    fn exhaust(&mut self, goal: Id, rounds: usize, charge: &mut dyn FnMut()) -> Option<Found> {
        let (mut domains, mut count) = (Vec::new(), 1usize);
        for variable in self.arena.vars() {
            let values = domain(variable)?;
            count = count.checked_mul(values.len()).filter(|&count| count <= rounds * Batch::MAX)?;
            domains.push(values);
        }
        for start in (0..count).step_by(Batch::MAX) {
            charge();
            let mut cases: Vec<Case> =
                (start..count.min(start + Batch::MAX)).map(|number| combination(&domains, number)).collect();
            match self.test(goal, &cases) {
                (0, 0) => {}
                (0, _) => return None,
                (holds, _) => return Some(Found::Case(cases.swap_remove(holds.trailing_zeros() as usize))),
            }
        }
        Some(Found::Impossible)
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
                case = self.first(goal, &cases).unwrap_or(case);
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
    let mut values: Vec<Val> = small.chain(nearer).map(|number| scalar(sort, &number)).collect();
    values.retain(|other| rank(other) < rank(value));
    values.sort_by_key(rank);
    values.dedup();
    values
}

struct Sampler<'c> {
    choices: &'c mut Choices,
    /// Those that the triggers and the seeds hold.
    numbers: Vec<RBig>,
}

impl Sampler<'_> {
    /// A seed with a few values changed, or a new case.
    fn case(&mut self, variables: &[Variable], seeds: &[Case], simplest: &Case) -> Case {
        let mut case = self.choices.pick(seeds).unwrap_or(simplest).clone();
        let afresh = self.choices.chance(1, 2);
        for (at, variable) in variables.iter().enumerate() {
            if afresh || self.choices.chance(2, variables.len().max(4)) {
                case[at] = self.value(variable, &case);
            }
        }
        case
    }

    fn value(&mut self, variable: &Variable, others: &Case) -> Val {
        let twin = self.choices.pick(others).filter(|other| other.sort() == variable.sort && variable.allows(other));
        if let Some(twin) = twin.filter(|_| self.choices.chance(1, 6)) {
            return twin.clone();
        }
        let Some(element) = variable.sort.element() else {
            return self.scalar(variable.sort, &variable.distribution, others);
        };
        let long = self.choices.chance(1, 8).then(|| place(&self.number(others)).filter(|&length| length <= 64));
        let length = long.flatten().unwrap_or(self.choices.below(5)).max(variable.sort.is_stream().into());
        Val::list(variable.sort, (0..length).map(|_| self.scalar(element, &variable.distribution, others)).collect())
    }

    fn scalar(&mut self, sort: Sort, law: &Option<Distribution>, others: &Case) -> Val {
        let value = match (sort, self.choices.below(8)) {
            (Sort::Bool, bits) => Val::Bool(bits % 2 == 1),
            (Sort::Bv(width), 0) => {
                Val::bv(width, self.choices.big_below(&(dashu_int::UBig::ONE << usize::from(width))))
            }
            (Sort::Bv(width), 1) => {
                let place =
                    if self.choices.chance(1, 2) { usize::from(width - 1) } else { self.choices.below(width.into()) };
                Val::bv(width, (IBig::ONE << place) + self.choices.below(3) - 1)
            }
            (Sort::Rat, 0..=2) => {
                Val::Rat((self.number(others) + self.number(others)) / RBig::from(self.choices.below(4) + 1))
            }
            _ => scalar(sort, &self.number(others)),
        };
        law.as_ref().filter(|law| !law.supports(&value)).map_or(value, |law| self.choices.sample(law))
    }

    /// A small number, or one near to a literal, to a value or length of another unknown, or to what two of these give.
    fn number(&mut self, others: &Case) -> RBig {
        let known = |choices: &mut Choices| {
            let other = choices.pick(others).filter(|_| choices.chance(1, 3));
            let other = other.and_then(|other| other.ratio().or(other.items().map(|items| items.len().into())));
            other.or_else(|| choices.pick(&self.numbers).cloned()).unwrap_or_default()
        };
        let within =
            |choices: &mut Choices, radius: usize| RBig::from(choices.below(2 * radius + 1) as i64 - radius as i64);
        let choices = &mut *self.choices;
        let number = match choices.below(12) {
            0 | 1 => within(choices, 3),
            2..=4 => within(choices, 48),
            5 => within(choices, 1 << 16),
            6 | 7 => known(choices),
            8 | 9 => known(choices) + within(choices, 1),
            10 => -known(choices) + within(choices, 1),
            _ => match (known(choices), known(choices), choices.below(4)) {
                (a, b, 0) if !b.is_zero() => a / b,
                (a, b, 1) => a * b,
                (a, b, 2) => a + b,
                (a, b, _) => a - b,
            },
        };
        if super::linear::is_short(&number) { number } else { known(choices) }
    }
}
