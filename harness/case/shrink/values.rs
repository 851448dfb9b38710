//! Which values are simpler in a case, and the few that are tried in place of one.
//!
//! Small values are ordered by [`Val::weight`]. A wide number is simpler for being easy to name, so `-1` and `2^255`
//! come before a smaller number of no particular form. Walking down to that would take a request for each of its bits.

use crate::term::{FEW_ITEMS, Sort, Val};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A number of up to this many bits is small.
const SMALL_BITS: usize = 10;
/// So is a word that is the negation of a number of up to this many bits.
const NEGATIVE_BITS: usize = 4;
/// What any wide number is first tried as.
const SIMPLEST: [i64; 5] = [0, 1, 2, -1, -2];
/// The simpler values that are tried for a wide item of a list.
const ITEM_CANDIDATES: usize = 12;

/// The simplest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Small,
    /// A word such as all ones.
    SmallNegative,
    /// The least or the greatest signed word.
    SignedEnd,
    /// A power of two, the mask below one, or the negation of either.
    Edge,
    Arbitrary,
}

/// The place of a value in the order of its sort. Smaller is simpler.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    length: usize,
    /// One for a scalar, and one for each item of a list. A map has its default, and each key and value.
    scalars: Vec<(Tier, UBig)>,
}

impl Rank {
    pub fn of(value: &Val) -> Rank {
        let scalars: Vec<(Tier, UBig)> = match (value, value.items()) {
            (Val::Map(map), _) => {
                let entries = map.entries().flat_map(|(key, value)| [key, value]);
                [map.default_value()].into_iter().chain(entries).map(|scalar| scalar_rank(&scalar)).collect()
            }
            (_, Some(items)) => items.iter().map(scalar_rank).collect(),
            (_, None) => vec![scalar_rank(value)],
        };
        Rank { length: scalars.len(), scalars }
    }
}

fn scalar_rank(value: &Val) -> (Tier, UBig) {
    match wide_number(value) {
        Some(number) => (tier(value.sort(), &number), Val::Int(number).weight()),
        None if value.bits() <= SMALL_BITS => (Tier::Small, value.weight()),
        None => (Tier::Arbitrary, value.weight()),
    }
}

/// A whole number that is not small. A word is read as signed.
fn wide_number(value: &Val) -> Option<IBig> {
    if value.bits() <= SMALL_BITS {
        return None;
    }
    let number = value.integer()?;
    match value.sort().width() {
        Some(width) if number.bit(width as usize - 1) => Some(number - power(width as usize)),
        _ => Some(number),
    }
}

fn tier(sort: Sort, number: &IBig) -> Tier {
    let size = number.unsigned_abs();
    if *number < IBig::ZERO && size.bit_len() <= NEGATIVE_BITS {
        Tier::SmallNegative
    } else if signed_ends(sort).contains(number) {
        Tier::SignedEnd
    } else if is_power(&size) || is_mask(&size) {
        Tier::Edge
    } else {
        Tier::Arbitrary
    }
}

fn power(exponent: usize) -> IBig {
    IBig::ONE << exponent
}

fn is_power(size: &UBig) -> bool {
    size.count_ones() == 1
}

fn is_mask(size: &UBig) -> bool {
    size.count_ones() == size.bit_len()
}

fn signed_ends(sort: Sort) -> Vec<IBig> {
    let Some(width) = sort.width() else { return Vec::new() };
    let sign_bit = power(width as usize - 1);
    vec![&sign_bit - 1, -sign_bit]
}

/// Some simpler values of the same sort, the boldest steps first.
pub(super) fn simpler(value: &Val) -> Vec<Val> {
    let mut values = match (value, wide_number(value)) {
        (Val::Map(map), _) => map.reductions(simpler),
        (_, Some(number)) => for_wide_number(value.sort(), &number),
        (_, None) => value.simpler(),
    };
    values.extend(with_wide_items_simpler(value));
    let own = Rank::of(value);
    values.retain(|other| Rank::of(other) < own);
    values
}

fn for_wide_number(sort: Sort, number: &IBig) -> Vec<Val> {
    let mut numbers: Vec<IBig> = SIMPLEST.map(IBig::from).into();
    // The width is the least count that shifts everything out.
    numbers.extend(sort.width().map(IBig::from));
    numbers.extend(signed_ends(sort));
    let size = number.unsigned_abs();
    let sizes = match tier(sort, number) {
        Tier::Small | Tier::SmallNegative | Tier::SignedEnd => Vec::new(),
        Tier::Edge => lower_edges(&size),
        Tier::Arbitrary => plainer_sizes(&size),
    };
    numbers.extend(sizes.into_iter().map(|size| size * number.signum()));
    numbers.push(size.into());
    let mut values: Vec<Val> = numbers.into_iter().map(|number| Val::number(sort, number)).collect();
    values.sort_by_cached_key(Rank::of);
    values.dedup();
    values
}

/// The edge just below, and edges of the same form whose exponent is less by a half, a quarter, and so on.
fn lower_edges(size: &UBig) -> Vec<IBig> {
    let (exponent, less) = if is_power(size) { (size.bit_len() - 1, 0) } else { (size.bit_len(), 1) };
    let mut edges = vec![if is_power(size) { power(exponent) - 1 } else { power(exponent - 1) }];
    let mut step = exponent / 2;
    while step > 0 {
        edges.push(power(exponent - step) - less);
        step /= 2;
    }
    edges
}

/// The edges on either side of a number, its lowest bit and its lowest byte, and the number with half of its bits.
fn plainer_sizes(size: &UBig) -> Vec<IBig> {
    let length = size.bit_len();
    let lowest = size.trailing_zeros().unwrap_or(0);
    let number = IBig::from(size.clone());
    let low_half = &number % power(lowest.midpoint(length));
    let mut sizes = vec![power(length - 1), power(length) - 1, power(length)];
    sizes.extend([power(lowest), &number % power(8)]);
    sizes.extend([&number - &low_half, low_half]);
    sizes
}

/// A short list with each wide item simpler. There is nothing for a scalar.
fn with_wide_items_simpler(list: &Val) -> Vec<Val> {
    let items = list.items().filter(|items| items.len() <= FEW_ITEMS).unwrap_or_default();
    let mut lists = Vec::new();
    for (at, item) in items.iter().enumerate().filter(|(_, item)| wide_number(item).is_some()) {
        for other in simpler(item).into_iter().take(ITEM_CANDIDATES) {
            lists.push(Val::list(list.sort(), [&items[..at], &[other], &items[at + 1..]].concat()));
        }
    }
    lists
}
