//! The prover against evaluation: it may fail to rule a case out, but must never rule out one that exists.

use super::prover::survey;
use super::translate::normalized;
use crate::solver::samples::{arena, evaluate, state, term};
use crate::term::{Arena, Args, Choices, Head, Id, Op, Scalar, Sort, Val, Word};

const SORTS: [Sort; 4] = [Sort::Int, Sort::Rat, Sort::Bv(4), Sort::Bv(8)];

/// A number, mostly from the operators that the prover looks into.
fn number(arena: &mut Arena, choices: &mut Choices, sort: Sort, depth: usize) -> Id {
    let Some(depth) = depth.checked_sub(1) else { return term(arena, choices, sort, 0) };
    let [a, b] = [depth, choices.below(depth + 1)].map(|depth| number(arena, choices, sort, depth));
    match (choices.below(10), sort) {
        (0 | 1, _) => arena.op(Op::Add, &[a, b]),
        (2, _) => arena.op(Op::Sub, &[a, b]),
        (3 | 4, _) => arena.op(Op::Mul, &[a, b]),
        (5, _) => arena.op(Op::Neg, &[a]),
        (6, _) => {
            let test = comparison(arena, choices, depth);
            arena.op(Op::Ite, &[test, a, b])
        }
        (7, Sort::Int) => arena.op(Op::Rem, &[a, b]),
        (7, Sort::Rat) => arena.op(Op::Div, &[a, b]),
        (7, _) => arena.op(Op::BvNot, &[a]),
        (8, Sort::Int) => {
            let array = term(arena, choices, Sort::Array(Scalar::Int), 2);
            arena.op(Op::Len, &[array])
        }
        _ => term(arena, choices, sort, 2),
    }
}

fn comparison(arena: &mut Arena, choices: &mut Choices, depth: usize) -> Id {
    let sort = SORTS[choices.below(SORTS.len())];
    let sides = [(); 2].map(|()| number(arena, choices, sort, depth));
    let fitting: Vec<Op> =
        Op::ALL.iter().copied().filter(|op| op.is_comparison() && op.sort(&[(sort, None); 2]).is_some()).collect();
    arena.op(fitting[choices.below(fitting.len())], &sides)
}

fn test(arena: &mut Arena, choices: &mut Choices) -> Id {
    let depth = choices.below(3);
    if choices.chance(1, 4) { term(arena, choices, Sort::Bool, 3) } else { comparison(arena, choices, depth) }
}

/// The term as a question would spell it.
fn normal(arena: &mut Arena, id: Id) -> Id {
    let Head::Op(op) = arena.head(id) else { return id };
    let args = Args::from_slice(arena.args(id)).into_iter().map(|arg| normal(arena, arg)).collect();
    normalized(arena, op, args)
}

/// That a term has the value which it has in the state.
fn pinned(arena: &mut Arena, id: Id, state: &[Word]) -> Id {
    let value = evaluate(arena, id, state);
    let value = arena.lit(value);
    arena.op(Op::Eq, &[id, value])
}

#[test]
fn facts_that_hold_in_one_state_are_never_refuted() {
    let mut arena = arena();
    let mut refuted = 0;
    for seed in 0..4000 {
        let mark = arena.mark();
        let mut choices = Choices::seeded(seed, 0);
        let state = state(&mut arena, &mut choices);
        let tests: Vec<Id> = (0..=choices.below(4)).map(|_| test(&mut arena, &mut choices)).collect();
        // Fixing subterms leaves the prover no slack in which a wrong translation could hide.
        let mut parts = arena.subterms(&tests);
        parts.retain(|&part| arena.sort(part).is_numeric() && seed % 4 != 0 && choices.chance(3, 4));
        let facts: Vec<Id> = parts.into_iter().chain(tests.clone()).map(|id| pinned(&mut arena, id, &state)).collect();
        let all = facts.iter().fold(Id::TRUE, |all, &fact| arena.and(all, fact));
        let holds = normal(&mut arena, all);
        assert_eq!(evaluate(&mut arena, holds, &state), Val::Bool(true), "{}", arena.show(all));
        let result = survey(&arena, &[holds], &mut 0);
        assert!(!result.complete || result.applies[0].is_some(), "{} in {}", arena.show(all), arena.show_state(&state));

        let denied = arena.not(facts[facts.len() - 1]);
        let fails = facts[..facts.len() - 1].iter().fold(denied, |all, &fact| arena.and(fact, all));
        let fails = normal(&mut arena, fails);
        let result = survey(&arena, &[fails], &mut 0);
        refuted += usize::from(result.complete && result.applies[0].is_none());
        arena.rollback(mark);
    }
    assert!(refuted > 1500, "the prover refutes only {refuted} of the false conjunctions");
}

#[test]
fn every_gap_and_overlap_that_a_state_shows_is_in_the_survey() {
    let mut arena = arena();
    let mut proofs = 0;
    for seed in 0..1500 {
        let mark = arena.mark();
        let mut choices = Choices::seeded(seed, 1);
        let tests: Vec<Id> = (0..3).map(|_| test(&mut arena, &mut choices)).collect();
        // A chain of `if` and `else`, in which a test is now and then left out.
        let mut conditions = Vec::new();
        let mut rest = Id::TRUE;
        for test in tests {
            let test = normal(&mut arena, test);
            let slips = choices.chance(1, 6);
            conditions.push(arena.and(rest, test));
            let fails = arena.not(test);
            rest = if slips { rest } else { arena.and(rest, fails) };
        }
        if choices.chance(5, 6) {
            conditions.push(rest);
        }
        let result = survey(&arena, &conditions, &mut (1 << 16));
        proofs += usize::from(result.is_proof());
        let states = if result.complete { 16 } else { 0 };
        for _ in 0..states {
            let state = state(&mut arena, &mut choices);
            let holds = |&rule: &usize| evaluate(&mut arena, conditions[rule], &state) == Val::Bool(true);
            let applying: Vec<usize> = (0..conditions.len()).filter(holds).collect();
            assert!(!applying.is_empty() || !result.gaps.is_empty(), "seed {seed}");
            assert!(applying.len() < 2 || !result.overlaps.is_empty(), "seed {seed}");
            for &rule in &applying {
                assert!(result.applies[rule].is_some() && (applying.len() == 1 || result.sharing[rule]), "seed {seed}");
            }
        }
        arena.rollback(mark);
    }
    assert!(proofs > 600, "only {proofs} proofs");
}
