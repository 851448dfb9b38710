//! Simpler values and states.

use super::input::{UNROLL, weight};
use super::{Editor, Input};
use crate::semantics::CHECK_FUEL;
use crate::term::{Arena, Sort, Val};
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};

/// Simpler values of the same sort, the simplest first.
pub(super) fn simpler_values(value: &Val) -> Vec<Val> {
    let sort = value.sort();
    let mut simpler: Vec<Val> = match (value.items(), value.integer()) {
        (Some(items), _) => {
            let prefixes = (0..items.len()).map(|length| items[..length].to_vec());
            let without = (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat());
            let changed = (0..items.len()).flat_map(|at| {
                let with = |item| [&items[..at], &[item], &items[at + 1..]].concat();
                simpler_values(&items[at]).into_iter().take(6).map(with).collect::<Vec<_>>()
            });
            let lists = prefixes.chain(without).chain(changed).filter(|items| !(sort.is_stream() && items.is_empty()));
            lists.map(|items| Val::list(sort, items)).collect()
        }
        (_, Some(number)) => {
            let (size, sign) = (number.clone().abs(), number.signum());
            let powers = (2..size.bit_len()).filter(|bits| bits % 8 == 7 || bits % 8 == 0 || bits + 2 > size.bit_len());
            let edges = powers.flat_map(|bits| [(IBig::ONE << bits) - 1, IBig::ONE << bits]).map(|edge| edge * &sign);
            let steps = (1..size.bit_len().min(6)).map(|shift| &number - (&size >> shift) * &sign);
            let near = [0, 1, -1, 2, -2, 3].map(IBig::from).into_iter().chain([size.clone()]).chain(edges).chain(steps);
            near.chain([&number - &sign]).map(|number| Val::number(sort, number)).collect()
        }
        _ if sort == Sort::Rat => {
            let half = Val::Rat(dashu_ratio::RBig::from_parts(1.into(), 2u8.into()));
            vec![Val::zero(sort), Val::number(sort, 1), half]
        }
        _ => vec![Val::zero(sort)],
    };
    let own = weight(value);
    simpler.retain(|other| weight(other) < own);
    simpler.dedup();
    simpler
}

impl Editor<'_> {
    /// The case with a simpler initial state, or with the default bounds.
    pub fn simpler_states(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let mut out = Vec::new();
        if input.unroll != UNROLL || input.fuel != CHECK_FUEL {
            out.push(Input { unroll: UNROLL, fuel: CHECK_FUEL, ..input.clone() });
        }
        for var in 0..input.sigma.len() {
            let variable = arena.vars()[var].clone();
            let Some(value) = arena.heap.unpack(input.states[var], variable.sort) else { continue };
            let default = Some(variable.default_value()).filter(|default| weight(default) < weight(&value));
            for simpler in default.into_iter().chain(simpler_values(&value)).filter(|simpler| variable.allows(simpler))
            {
                let mut case = input.clone();
                case.states[var] = arena.heap.pack(simpler);
                out.push(case);
            }
        }
        out
    }
}
