//! The values that are tried where no comparison points to one: the sort's own, and those near the condition's.

use super::Origins;
use super::location::{list_index, of_number};
use crate::term::{Arena, Choices, Distribution, Head, Id, Map, Op, Samples, Scalar, Sort, Val, Variable};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// How many of a sort's small values a repair tries.
const COMMON_VALUES: usize = 3;
/// Most sampled lists are shorter than this.
const SHORT_LIST: usize = 5;
/// The length of the longest sampled list.
const LONG_LIST: usize = 64;
/// The bits of the longest sampled number, since samples are made from each other.
const LONG_NUMBER: usize = 2048;

const MOST_FACTORED: usize = 16;
const LARGEST_TRIED_DIVISOR: i64 = 1 << 17;

/// How a number is drawn. A *known* one is a literal, a guess, or the value or length of another variable.
#[derive(Clone, Copy)]
enum NumberKind {
    /// At most this far from zero.
    Within(usize),
    Known,
    NearKnown,
    NearNegated,
    /// The sum, difference, product or quotient of two that are known.
    Combined,
    /// A divisor of one that is known, which is what an equation with a product needs.
    Divisor,
}

/// Each kind as often as it is to be drawn.
const NUMBER_KINDS: [NumberKind; 14] = {
    use NumberKind::*;
    let [tiny, small, large] = [Within(3), Within(48), Within(1 << 16)];
    [
        tiny,
        tiny,
        small,
        small,
        small,
        large,
        Known,
        Known,
        NearKnown,
        NearKnown,
        NearNegated,
        Combined,
        Divisor,
        Divisor,
    ]
};

/// The few values of a scalar sort that turn the most conditions, zero aside.
pub(super) fn common(sort: Sort) -> Vec<Val> {
    let Samples::Scalars { small, .. } = sort.samples() else { return Vec::new() };
    let mut common: Vec<Val> = small.into_iter().skip(1).take(COMMON_VALUES).collect();
    if let Sort::Bv(width) = sort {
        // A signed comparison turns there, and has no boundary that a move could find.
        common.push(Val::bv(width, IBig::ONE << usize::from(width - 1)));
    }
    common
}

/// With both signs. They are found by trial, so one is missed only if both it and its cofactor are large.
fn divisors(arena: &Arena, condition: Id) -> Vec<RBig> {
    if !arena.mentions(condition, &|head| head == Head::Op(Op::Mul)) {
        return Vec::new();
    }
    let literals = arena.subterms(&[condition]).into_iter().filter_map(|id| arena.value(id)?.integer());
    let mut divisors = Vec::new();
    for number in literals.filter_map(|number| i64::try_from(number).ok()).take(MOST_FACTORED) {
        let small =
            (2..=LARGEST_TRIED_DIVISOR).take_while(|own: &i64| own.pow(2).unsigned_abs() <= number.unsigned_abs());
        for divisor in small.filter(|divisor| number % divisor == 0) {
            divisors.extend([divisor, number / divisor, -divisor, -(number / divisor)].map(RBig::from));
        }
    }
    divisors
}

pub(super) struct StateSampler<'a> {
    choices: &'a mut Choices,
    guesses: &'a [Vec<Val>],
    variables: Vec<Variable>,
    simplest: Vec<Val>,
    /// Those that the condition and the guesses hold.
    numbers: Vec<RBig>,
    /// Those of the literals, if the condition multiplies.
    divisors: Vec<RBig>,
    of_sorts: FxHashMap<Sort, Samples>,
}

impl<'a> StateSampler<'a> {
    pub fn new(arena: &Arena, condition: Id, Origins { guesses, choices }: Origins<'a>) -> StateSampler<'a> {
        let literals = arena.subterms(&[condition]).into_iter().filter_map(|id| arena.value(id));
        let values = literals.chain(guesses.iter().flatten().cloned());
        let scalars = values.flat_map(|value| value.items().unwrap_or(vec![value]));
        StateSampler {
            divisors: divisors(arena, condition),
            choices,
            guesses,
            variables: arena.vars().to_vec(),
            simplest: arena.vars().iter().map(Variable::default_value).collect(),
            numbers: scalars.filter_map(|value| value.ratio()).collect(),
            of_sorts: FxHashMap::default(),
        }
    }

    /// A guess with a few values changed, or a new state.
    pub fn state(&mut self) -> Vec<Val> {
        let mut state = self.choices.pick(self.guesses).unwrap_or(&self.simplest).clone();
        let afresh = self.choices.chance(1, 2);
        for var in 0..state.len() {
            if afresh || self.choices.chance(2, state.len().max(4)) {
                state[var] = self.value(&self.variables[var].clone(), &state);
            }
        }
        state
    }

    fn value(&mut self, variable: &Variable, others: &[Val]) -> Val {
        if let Some(twin) = self.choices.pick(others)
            && twin.sort() == variable.sort
            && variable.allows(twin)
            && self.choices.chance(1, 6)
        {
            return twin.clone();
        }
        if let Sort::Map(key, value) = variable.sort {
            return self.map(key, value, others);
        }
        let distribution = variable.distribution.as_ref();
        let Some(element) = variable.sort.element() else { return self.drawn(variable.sort, distribution, others) };
        let length = self.length(others).max(variable.sort.is_stream().into());
        Val::list(variable.sort, (0..length).map(|_| self.drawn(element, distribution, others)).collect())
    }

    fn map(&mut self, key: Scalar, value: Scalar, others: &[Val]) -> Val {
        let default = self.scalar(value.into(), others);
        let count = self.choices.below(SHORT_LIST);
        let entries = (0..count).map(|_| (self.scalar(key.into(), others), self.scalar(value.into(), others)));
        Val::Map(Map::new(key, default, entries).unwrap_or_else(|| Map::zero(key, value)))
    }

    fn length(&mut self, others: &[Val]) -> usize {
        let long = if self.choices.chance(1, 8) { list_index(&self.number(others), LONG_LIST) } else { None };
        let short = self.choices.below(SHORT_LIST);
        long.unwrap_or(short)
    }

    /// A scalar that `distribution` can give.
    fn drawn(&mut self, sort: Sort, distribution: Option<&Distribution>, others: &[Val]) -> Val {
        let value = self.scalar(sort, others);
        match distribution {
            Some(distribution) if !distribution.supports(&value) => self.choices.sample(distribution),
            _ => value,
        }
    }

    fn scalar(&mut self, sort: Sort, others: &[Val]) -> Val {
        let eighth = self.choices.below(8);
        match sort {
            Sort::Bool => Val::Bool(eighth % 2 == 1),
            Sort::Bv(_) if eighth == 0 => sort.arbitrary(self.choices),
            Sort::Bv(width) if eighth == 1 => self.edge(width),
            Sort::Rat if eighth < 3 => {
                let sum = self.number(others) + self.number(others);
                Val::Rat(sum / RBig::from(self.choices.below(4) + 1))
            }
            Sort::Int | Sort::Rat | Sort::Bv(_) => of_number(sort, self.number(others)),
            Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => sort.arbitrary(self.choices),
        }
    }

    /// One of the sort's own edges, or any power of two or its neighbour.
    fn edge(&mut self, width: u16) -> Val {
        if self.choices.chance(1, 2)
            && let Samples::Scalars { edges, .. } =
                self.of_sorts.entry(Sort::Bv(width)).or_insert_with_key(|sort| sort.samples())
            && let Some(edge) = self.choices.pick(edges)
        {
            return edge.clone();
        }
        Val::bv(width, (IBig::ONE << self.choices.below(width.into())) + self.choices.below(3) - 1)
    }

    fn number(&mut self, others: &[Val]) -> RBig {
        let number = match NUMBER_KINDS[self.choices.below(NUMBER_KINDS.len())] {
            NumberKind::Within(radius) => self.within(radius),
            NumberKind::Known => self.known(others),
            NumberKind::NearKnown => self.known(others) + self.within(1),
            NumberKind::NearNegated => -self.known(others) + self.within(1),
            NumberKind::Combined => self.combined(others),
            NumberKind::Divisor => self.choices.pick(&self.divisors).cloned().unwrap_or_else(|| self.known(others)),
        };
        let bits = number.numerator().bit_len() + number.denominator().bit_len();
        if bits <= LONG_NUMBER { number } else { self.known(others) }
    }

    fn within(&mut self, radius: usize) -> RBig {
        RBig::from(self.choices.below(2 * radius + 1) as i64 - radius as i64)
    }

    fn known(&mut self, others: &[Val]) -> RBig {
        if let Some(other) = self.choices.pick(others)
            && self.choices.chance(1, 3)
            && let Some(number) = other.ratio().or_else(|| Some(other.items()?.len().into()))
        {
            return number;
        }
        self.choices.pick(&self.numbers).cloned().unwrap_or_default()
    }

    fn combined(&mut self, others: &[Val]) -> RBig {
        let a = self.known(others);
        let b = self.known(others);
        match self.choices.below(4) {
            0 if !b.is_zero() => a / b,
            1 => a * b,
            2 => a + b,
            _ => a - b,
        }
    }
}
