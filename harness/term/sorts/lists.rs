//! `Array<E>` and `Stream<E>`. A stream stands as one period of its elements.

use super::carrier::{Carrier, Samples};
use crate::term::{Choices, MAX_WIDTH, Scalar, Sort, Stream, Val};
use dashu_int::UBig;
use std::fmt;
use std::sync::Arc;

/// An item weighs this many bits besides its own, which is more than any word, so that shorter lists are simpler.
pub(super) const ITEM_BITS: usize = MAX_WIDTH as usize + 44;
/// The simpler values that are tried for each item.
const ITEM_CANDIDATES: usize = 6;
/// A longer list is not made simpler item by item, which would take the square of its length.
pub const FEW_ITEMS: usize = 64;
const LONGEST_ARBITRARY: usize = 8;

fn arbitrary(sort: Sort, element: Scalar, shortest: usize, choices: &mut Choices) -> Val {
    let length = shortest + choices.below(LONGEST_ARBITRARY + 1 - shortest);
    Val::list(sort, (0..length).map(|_| Sort::from(element).arbitrary(choices)).collect())
}

fn weight<'v>(items: impl Iterator<Item = &'v Val>) -> UBig {
    items.map(|item| item.weight() + (UBig::ONE << ITEM_BITS)).sum()
}

fn candidates(sort: Sort, items: &[Val], shortest: usize) -> Vec<Val> {
    let lists = if items.len() <= FEW_ITEMS { changed_by_items(items) } else { changed_by_stretches(items) };
    lists.into_iter().filter(|list| list.len() >= shortest).map(|list| Val::list(sort, list)).collect()
}

/// Each prefix, the list without each item, and the list with each item simpler.
fn changed_by_items(items: &[Val]) -> Vec<Vec<Val>> {
    let mut lists: Vec<Vec<Val>> = (0..items.len()).map(|length| items[..length].to_vec()).collect();
    for at in 0..items.len() {
        lists.push([&items[..at], &items[at + 1..]].concat());
    }
    for (at, item) in items.iter().enumerate() {
        for simpler in item.simpler().into_iter().take(ITEM_CANDIDATES) {
            lists.push([&items[..at], &[simpler], &items[at + 1..]].concat());
        }
    }
    lists
}

/// The list with a stretch at either end left out, or else made zero. The longest stretches come first.
fn changed_by_stretches(items: &[Val]) -> Vec<Vec<Val>> {
    let zeros = vec![Val::zero(items[0].sort()); items.len()];
    let kept = (0..=items.len().ilog2()).map(|power| (1 << power) - 1);
    let dropped = (0..items.len().ilog2()).rev().map(|power| 1 << power);
    let counts: Vec<usize> = kept.chain(dropped.map(|count: usize| items.len() - count)).collect();
    let mut lists = Vec::new();
    for &count in &counts {
        lists.extend([items[..count].to_vec(), items[items.len() - count..].to_vec()]);
    }
    for &count in &counts {
        lists.push([&items[..count], &zeros[count..]].concat());
        lists.push([&zeros[count..], &items[items.len() - count..]].concat());
    }
    lists
}

fn write<'v>(items: impl Iterator<Item = &'v Val>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let items: Vec<String> = items.map(Val::to_string).collect();
    write!(f, "[{}]", items.join(", "))
}

/// The item at `index`, by halving. The first of `items` is at `first`.
fn smt_lookup(items: &[Val], first: usize, index: &str) -> String {
    if let [only] = items {
        return only.smt();
    }
    let (low, high) = items.split_at(items.len() / 2);
    let middle = first + low.len();
    format!("(ite (< {index} {middle}) {} {})", smt_lookup(low, first, index), smt_lookup(high, middle, index))
}

/// Those with elements of this sort.
pub struct Arrays(pub Scalar);

impl Carrier for Arrays {
    type Value = Arc<[Val]>;

    fn zero(&self) -> Val {
        Val::Array(self.0, Arc::default())
    }

    fn samples(&self) -> Samples {
        Samples::Lists { element: self.0.into(), shortest: 0 }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        arbitrary(Sort::Array(self.0), self.0, 0, choices)
    }

    fn weight(&self, items: &Arc<[Val]>) -> UBig {
        weight(items.iter())
    }

    fn candidates(&self, items: &Arc<[Val]>) -> Vec<Val> {
        candidates(Sort::Array(self.0), items, 0)
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Array<{}>", Sort::from(self.0))
    }

    fn write_value(&self, items: &Arc<[Val]>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(items.iter(), f)
    }

    fn smt_sort(&self) -> String {
        Sort::from(self.0).smt()
    }

    fn smt_value(&self, items: &Arc<[Val]>) -> String {
        if items.is_empty() { Val::zero(self.0.into()).smt() } else { smt_lookup(items, 0, "i") }
    }
}

/// Those with elements of this sort.
pub struct Streams(pub Scalar);

impl Carrier for Streams {
    type Value = Stream;

    fn zero(&self) -> Val {
        Val::Stream(self.0, Stream { items: [Val::zero(self.0.into())].into(), offset: 0 })
    }

    fn samples(&self) -> Samples {
        Samples::Lists { element: self.0.into(), shortest: 1 }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        arbitrary(Sort::Stream(self.0), self.0, 1, choices)
    }

    fn weight(&self, stream: &Stream) -> UBig {
        weight(stream.period())
    }

    fn candidates(&self, stream: &Stream) -> Vec<Val> {
        candidates(Sort::Stream(self.0), &stream.period().cloned().collect::<Vec<_>>(), 1)
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stream<{}>", Sort::from(self.0))
    }

    fn write_value(&self, stream: &Stream, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(stream.period(), f)
    }

    fn smt_sort(&self) -> String {
        Sort::from(self.0).smt()
    }

    fn smt_value(&self, stream: &Stream) -> String {
        let period: Vec<Val> = stream.period().cloned().collect();
        smt_lookup(&period, 0, &format!("(mod i {})", period.len()))
    }
}
