//! Initial values that take a path, by a short search. A path may go without.

use crate::executor::{DRAWS, Executor};
use crate::prune::{Facts, conjuncts};
use crate::simplify::number;
use syncrete::{Op, Scalar, Sort, State, Term, Value, View};

const LARGEST_CONDITION: u32 = 40;

/// The variables and draws that a term mentions.
pub fn unknowns(term: &Term) -> Vec<Term> {
    let (mut open, mut found) = (vec![term], Vec::new());
    while let Some(term) = open.pop() {
        match term.view() {
            View::Var(_) | View::Op(Op::Nth, _) if !found.contains(term) => found.push(term.clone()),
            View::Op(Op::Nth, _) => {}
            _ => open.extend(term.args()),
        }
    }
    found
}

/// Which draw an unknown is, if it is one.
pub fn draw_index(unknown: &Term) -> Option<usize> {
    let View::Op(Op::Nth, [_, index]) = unknown.view() else { return None };
    number(index)?.try_into().ok()
}

/// Tries each unknown at its bound nearest to zero, and then one of them a little higher.
pub fn find(executor: &Executor, pc: &Term) -> Option<State<Value>> {
    if pc.size() > LARGEST_CONDITION {
        return None;
    }
    let (unknowns, facts) = (unknowns(pc), Facts::new(executor, &conjuncts(&[pc])));
    let lowest: Vec<i128> = unknowns.iter().map(|unknown| facts.of(unknown).nearest_zero()).collect();
    let attempt = |raised: usize| {
        let values = lowest.iter().enumerate().map(|(at, value)| value.saturating_add((at + 1 == raised).into()));
        state(unknowns.iter().zip(values)).filter(|state| pc.eval(state) == Some(true.into()))
    };
    (0..=unknowns.len()).find_map(attempt)
}

/// An array's number is its length.
fn state<'a>(values: impl Iterator<Item = (&'a Term, i128)>) -> Option<State<Value>> {
    let (mut state, mut draws) = (State::new(), Vec::new());
    for (unknown, value) in values {
        match (unknown.view(), unknown.sort()?) {
            (View::Var(name), Sort::Array(element)) => {
                state.set(name, Value::array(element, (0..value).map(|_| Value::zero(element.into())))?);
            }
            (View::Var(name), Sort::Bool) => state.set(name, Value::from(value != 0)),
            (View::Var(name), sort) => state.set(name, Value::number(sort, value)),
            _ => {
                let index = draw_index(unknown)?;
                draws.resize(draws.len().max(index + 1), Value::from(0));
                draws[index] = Value::number(Sort::Int, value.clamp(0, 9));
            }
        }
    }
    Some(Value::stream(Scalar::Int, draws).into_iter().fold(state, |state, stream| state.with(DRAWS, stream)))
}
