//! Small expressions that are undefined.

use super::{WitnessBuilder, combinations};
use crate::term::{Args, Evaluator, Head, Id, Op, Sort, Val};

/// How deep operators are nested.
const ROUNDS: usize = 3;
/// The most literals, and the most undefined expressions, that serve as arguments.
const MOST_LITERALS: usize = 10;
const MOST_NESTED: usize = 4;
/// The most that are collected, each with another value, and the most that are given.
const MOST_COLLECTED: usize = 64;
const MOST_GIVEN: usize = 2;

struct UndefinedExpression {
    term: Id,
    /// What it evaluates to all the same.
    value: Option<Val>,
}

impl WitnessBuilder<'_> {
    /// Small undefined expressions of the sort of `value`, first those that evaluate to it all the same.
    pub(super) fn undefined_expressions(&mut self, value: &Val) -> Vec<Id> {
        let mut found = self.collect_undefined(value);
        found.retain(|found| self.arena.sort(found.term) == value.sort());
        found.sort_by_key(|found| found.value.as_ref() != Some(value));
        found.into_iter().take(MOST_GIVEN).map(|found| found.term).collect()
    }

    fn collect_undefined(&mut self, wanted: &Val) -> Vec<UndefinedExpression> {
        let state = self.packed_state();
        let literals = self.literals(wanted);
        // A rule's target may build what programs cannot.
        let heads = [&self.language.uses[..], &[Op::Div, Op::Eq, Op::Add].map(Head::Op)].concat();
        let mut evaluator = Evaluator::default();
        let mut found: Vec<UndefinedExpression> = Vec::new();
        for head in heads.repeat(ROUNDS) {
            let nested = found.iter().take(MOST_NESTED).map(|found| found.term);
            let parts: Vec<Id> = nested.chain(literals.iter().copied()).collect();
            for term in self.applications(head, parts) {
                evaluator.load(&state);
                let word = evaluator.eval(&mut self.arena, term, 0);
                let value = self.arena.heap.unpack(word, self.arena.sort(term));
                if evaluator.undefined && found.len() < MOST_COLLECTED && found.iter().all(|known| known.value != value)
                {
                    found.push(UndefinedExpression { term, value });
                }
            }
        }
        found
    }

    /// Zero and one of the sorts that the spec has, and `wanted`.
    fn literals(&mut self, wanted: &Val) -> Vec<Id> {
        let mut sorts: Vec<Sort> = self.arena.vars().iter().map(|var| var.sort).collect();
        sorts.push(Sort::Int);
        sorts.extend(self.arena.funs().iter().flat_map(|fun| &fun.params));
        sorts.sort_unstable();
        sorts.dedup();
        let zeros = sorts.iter().map(|&sort| Val::zero(sort));
        let ones = sorts.iter().filter(|sort| sort.is_numeric()).map(|&sort| Val::number(sort, 1));
        zeros.chain(ones).chain([wanted.clone()]).take(MOST_LITERALS).map(|value| self.arena.lit(value)).collect()
    }

    /// The first well-sorted applications of an operator or a `fun` to some of `parts`.
    fn applications(&mut self, head: Head, parts: Vec<Id>) -> Vec<Id> {
        let arity = if let Head::Op(op) = head { op.arity() } else { self.arena.holes(head).len() };
        let apply = |args: Args| match head {
            Head::Op(op) => self.arena.try_op(op, &args).ok(),
            _ => self.arena.try_named(head, &args).ok(),
        };
        combinations(&vec![parts; arity]).filter_map(apply).collect()
    }
}
