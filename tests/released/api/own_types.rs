//! The laws for an author's own types.

use proptest::strategy::Strategy;
use std::fmt::Debug;
use std::time::Duration;
use syncrete::{OwnCheck, Report, Sample, Semantics, check_semantics};

#[allow(dead_code)]
fn semantics_items<S: Semantics>() {
    fn compared<T: Clone + Debug + PartialEq>() {}
    fn shown<T: Clone + Debug>() {}
    compared::<S::Program>();
    compared::<S::State>();
    shown::<S::SymbolicState>();
    shown::<S::PathCondition>();
    let _: fn(&S, &S::Program, &S::State) -> Option<(S::Program, S::State)> = S::step;
    let _: fn(
        &S,
        &S::Program,
        &S::SymbolicState,
        &S::PathCondition,
    ) -> Vec<(S::Program, S::SymbolicState, S::PathCondition)> = S::symbolic_step;
    let _: fn(&S, &S::State, &S::SymbolicState) -> S::State = S::after;
    let _: fn(&S, &S::State, &S::PathCondition) -> bool = S::holds;
    let _: fn(&S, &S::Program) -> S::Program = S::translate;
    let _: fn(&S, &S::Program, &S::Program) -> bool = S::related;
    let _: fn(Sample<S>) -> (S::Program, S::SymbolicState, S::PathCondition, S::State) = std::convert::identity;
}

/// Asks no more of its four types than the trait does, and implements only the required methods.
#[allow(dead_code)]
struct Least<A, B>(A, B);

impl<A: Clone + Debug + PartialEq, B: Clone + Debug> Semantics for Least<A, B> {
    type Program = A;
    type State = A;
    type SymbolicState = B;
    type PathCondition = B;

    fn step(&self, _: &A, _: &A) -> Option<(A, A)> {
        None
    }

    fn symbolic_step(&self, _: &A, _: &B, _: &B) -> Vec<(A, B, B)> {
        Vec::new()
    }

    fn after(&self, state: &A, _: &B) -> A {
        state.clone()
    }

    fn holds(&self, _: &A, _: &B) -> bool {
        true
    }
}

#[allow(dead_code)]
fn builder_methods<'a, S: Semantics>(factory: impl Fn() -> S + Sync + 'a) -> OwnCheck<'a, S> {
    let _: fn(OwnCheck<'a, S>, u64) -> OwnCheck<'a, S> = OwnCheck::cases;
    let _: fn(OwnCheck<'a, S>, Duration) -> OwnCheck<'a, S> = OwnCheck::time;
    let _: fn(OwnCheck<'a, S>, u64) -> OwnCheck<'a, S> = OwnCheck::seed;
    let _: fn(OwnCheck<'a, S>, usize) -> OwnCheck<'a, S> = OwnCheck::jobs;
    let _: fn(OwnCheck<'a, S>) -> Report = OwnCheck::run;
    let _: fn(OwnCheck<'a, S>) = OwnCheck::assert;
    check_semantics::<S>(factory)
}

fn with_proptest<'a, S, T>(check: OwnCheck<'a, S>, strategy: impl Fn() -> T + Sync + 'a) -> OwnCheck<'a, S>
where
    S: Semantics,
    T: Strategy<Value = Sample<S>> + 'a,
{
    check.proptest::<T>(strategy)
}

fn with_quickcheck<S: Semantics>(check: OwnCheck<'_, S>) -> OwnCheck<'_, S>
where
    Sample<S>: quickcheck::Arbitrary,
{
    check.quickcheck()
}

fn with_arbitrary<S: Semantics>(check: OwnCheck<'_, S>) -> OwnCheck<'_, S>
where
    Sample<S>: for<'b> arbitrary::Arbitrary<'b>,
{
    check.arbitrary()
}

/// A program is a number of rounds, and each round adds one to the state. φ says whether the initial state is even.
struct Counter {
    /// What the symbolic side adds in a round.
    stride: u8,
}

impl Semantics for Counter {
    type Program = u8;
    type State = u8;
    type SymbolicState = u8;
    type PathCondition = bool;

    fn step(&self, rounds: &u8, state: &u8) -> Option<(u8, u8)> {
        Some((rounds.checked_sub(1)?, state.wrapping_add(1)))
    }

    fn symbolic_step(&self, rounds: &u8, added: &u8, even: &bool) -> Vec<(u8, u8, bool)> {
        match rounds.checked_sub(1) {
            Some(rest) => vec![(rest, added.wrapping_add(self.stride), *even)],
            None => Vec::new(),
        }
    }

    fn after(&self, state: &u8, added: &u8) -> u8 {
        state.wrapping_add(*added)
    }

    fn holds(&self, state: &u8, even: &bool) -> bool {
        state.is_multiple_of(2) == *even
    }
}

fn reports(stride: u8) -> [Report; 3] {
    let check = || check_semantics(move || Counter { stride }).cases(300).seed(1).jobs(1);
    [
        with_proptest(check(), proptest::arbitrary::any::<Sample<Counter>>).run(),
        with_quickcheck(check()).run(),
        with_arbitrary(check()).run(),
    ]
}

#[test]
fn a_right_executor_passes_with_each_library() {
    reports(1).iter().for_each(Report::assert);
}

#[test]
fn a_wrong_executor_fails_with_each_library() {
    for report in reports(2) {
        assert!(!report.ok());
        assert!(!report.findings().is_empty());
    }
}

#[test]
fn a_check_with_no_source_of_cases_fails() {
    assert!(!check_semantics(|| Counter { stride: 1 }).run().ok());
}

#[test]
fn a_program_is_its_own_translation_by_default() {
    let counter = Counter { stride: 1 };
    assert_eq!(counter.translate(&3), 3);
    assert!(counter.related(&3, &3));
    assert!(!counter.related(&3, &4));
}
