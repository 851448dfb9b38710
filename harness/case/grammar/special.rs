//! The few values of each sort that the sweep tries in every place, and the pairs of them.

use crate::term::{Sort, Val};
use dashu_int::IBig;

/// An `Int` is likely to be kept in a machine word of one of these widths.
const MACHINE_WIDTHS: [usize; 2] = [32, 64];
/// What an edge is split by, into two factors.
const FACTORS: [i64; 3] = [2, -2, 4];

/// 0, 1, all ones, the signed ends, a mask and a shift that leaves nothing. A list or a map has none.
pub fn values(sort: Sort) -> Vec<Val> {
    let mut numbers: Vec<IBig> = [0, 1, -1, 2].map(IBig::from).into();
    match sort {
        Sort::Bool => return vec![Val::Bool(false), Val::Bool(true)],
        Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => return Vec::new(),
        Sort::Int | Sort::Rat => numbers.extend([IBig::from(-2), IBig::from(3), power(31), power(63)]),
        Sort::Bv(width) => {
            let width = usize::from(width);
            numbers.extend([power(width - 1), power(width - 1) - 1, power(width / 2) - 1, width.into()]);
        }
    }
    without_repeats(numbers.into_iter().map(|number| Val::number(sort, number)))
}

/// Every two special values, and two that are chosen together so that their sum or product lands on an edge.
pub fn pairs(sort: Sort) -> Vec<[Val; 2]> {
    let special = values(sort);
    let mut pairs: Vec<[Val; 2]> = Vec::new();
    for first in &special {
        pairs.extend(special.iter().map(|second| [first.clone(), second.clone()]));
    }
    for edge in edges(sort) {
        let mut splits = vec![[&edge / 2, &edge / 2], [&edge - 3, IBig::from(3)]];
        splits.extend(FACTORS.map(|factor| [factor.into(), &edge / factor]));
        for split in splits {
            let [first, second] = split.map(|number| Val::number(sort, number));
            pairs.extend([[first.clone(), second.clone()], [second, first]]);
        }
    }
    without_repeats(pairs.into_iter())
}

/// The least signed number, and the first that are too large when signed and when not.
fn edges(sort: Sort) -> Vec<IBig> {
    let widths = match sort {
        Sort::Bv(width) => vec![usize::from(width)],
        Sort::Int => MACHINE_WIDTHS.into(),
        Sort::Bool | Sort::Rat | Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => Vec::new(),
    };
    widths.into_iter().flat_map(|width| [-power(width - 1), power(width - 1), power(width)]).collect()
}

fn power(exponent: usize) -> IBig {
    IBig::ONE << exponent
}

fn without_repeats<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}
