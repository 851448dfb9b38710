//! Programs and states alone, with σ and φ from stepping.

use super::machine::{Flaw, Instruction, Machine, check, instruction, programs, states, unsourced};
use super::{assert_says, finding};
use proptest::prelude::*;
use syncrete::{Executor, Mode, Semantics, Status, Verdict, check_executor, check_substitution};

#[test]
fn a_right_executor_passes_every_law_from_any_seed() {
    for seed in 0..5 {
        let report = check(Flaw::None).seed(seed).run();
        assert_eq!((report.verdict(), report.checks()), (Verdict::Passed, 500 * 16), "{report}");
        assert_eq!(report.laws().iter().filter(|law| law.checks() > 1000).count(), 8, "{report}");
    }
}

#[test]
fn each_mistake_breaks_its_law_on_a_short_program() {
    for (flaw, law, instructions) in [
        (Flaw::DropsBranch, "pc-coverage", 1),
        (Flaw::RepeatsBranch, "pc-disjoint", 1),
        (Flaw::ForgetsPc, "pc-refinement", 2),
        (Flaw::ForgetsSigma, "step-correct", 2),
        (Flaw::RunsPastTheEnd, "step-correct", 1),
        (Flaw::Panics, "engine-fault", 1),
        (Flaw::NoIdentity, "engine-fault", 1),
    ] {
        let report = check(flaw).jobs(1).run();
        let found = finding(&report);
        assert!(found.law() == law && !found.is_flaky(), "{flaw:?}: {report}");
        assert!(found.program().split(", ").count() <= instructions, "{flaw:?}: {report}");
        assert_eq!(check(flaw).jobs(3).run().findings(), report.findings());
    }
}

#[test]
fn each_law_fails_when_it_is_the_only_one() {
    for (law, flaw) in [
        ("step-complete", Flaw::ForgetsSigma),
        ("step-correct", Flaw::AddsBranch),
        ("pc-coverage", Flaw::DropsBranch),
        ("pc-refinement", Flaw::ForgetsPc),
        ("pc-disjoint", Flaw::RepeatsBranch),
        ("run-complete", Flaw::DropsBranch),
        ("run-correct", Flaw::ForgetsSigma),
        ("run-disjoint", Flaw::RepeatsBranch),
        ("run-disjoint", Flaw::ForgetsPc),
    ] {
        assert_eq!(finding(&check(flaw).laws([law]).run()).law(), law);
        check(Flaw::None).laws([law]).assert();
    }
    check(Flaw::RepeatsBranch).laws(["step-correct", "run-complete"]).assert();
}

#[test]
fn a_finding_shows_one_small_state() {
    assert_says(&check(Flaw::RepeatsBranch).run(), false, "\n  initial state: [0, 0]\n\n");
    assert_says(&check(Flaw::Panics).run(), false, "in `symbolic_step`, the semantics panicked at");
}

#[test]
fn programs_of_one_instruction_are_stepped_from_each_others_ends() {
    for flaw in [Flaw::ForgetsSigma, Flaw::ForgetsPc, Flaw::WrongAfterGuards(2)] {
        let single =
            || instruction().prop_filter("no loop", |one| *one != Instruction::CountUp).prop_map(|one| vec![one]);
        let report = unsourced(flaw).proptest(single, states).cases(5_000).run();
        assert!(finding(&report).program().contains("], then ["), "{report}");
    }
}

#[test]
fn wide_random_states_still_meet_an_equality() {
    let only = || Just(vec![Instruction::CountUp]);
    finding(&unsourced(Flaw::LessOrEqual).proptest(only, states).run());
    // These states are never equal and cannot be simplified, but a run of `Copy` ends in one that is.
    let apart = || (0..100, 1000..2000).prop_map(<[i32; 2]>::from).no_shrink();
    let either = move || prop_oneof![only(), Just(vec![Instruction::Copy])];
    finding(&unsourced(Flaw::LessOrEqual).proptest(either, apart).steps(1).laws(["step-correct"]).run());
}

#[test]
fn a_mode_excuses_only_its_own_laws() {
    check(Flaw::DropsBranch).mode(Mode::Under).laws(["step-correct", "pc-coverage", "run-correct"]).assert();
    check(Flaw::AddsBranch).mode(Mode::Over).assert();
    finding(&check(Flaw::AddsBranch).mode(Mode::Under).run());
    assert_eq!(finding(&check(Flaw::DropsBranch).mode(Mode::Over).run()).law(), "pc-coverage");
    let strict = check(Flaw::DropsBranch).mode(Mode::Under).laws(["step-correct"]).min_decided(0.99).run();
    assert_says(&strict, false, "and must decide 99%");
}

#[test]
fn steps_says_how_far_a_run_is_followed_and_the_report_what_was_not() {
    let looping = || Just(vec![Instruction::CountUp, Instruction::Add(1)]);
    let check = || unsourced(Flaw::WrongAfterGuards(20)).proptest(looping, || [0..30, 0..30]);
    assert_says(&check().run(), true, "% of the runs were not followed beyond step 12");
    assert_eq!(finding(&check().steps(40).run()).law(), "step-correct");
}

#[test]
fn a_check_of_nothing_does_not_pass() {
    assert_says(&unsourced(Flaw::None).run(), false, "call `proptest`");
    assert_says(&check(Flaw::None).cases(0).run(), false, "nothing was checked");
    assert_says(&check(Flaw::None).steps(0).run(), false, "`steps` must be at least 1");
    assert_says(&check(Flaw::None).min_decided(2.0).run(), false, "from 0 to 1");
    assert_says(&check(Flaw::None).laws(["subst-expr"]).run(), false, "`check_executor` has no law `subst-expr`");
    assert_says(&check(Flaw::None).laws(["pc-coverage"]).mode(Mode::Under).run(), false, "nothing was checked");
    assert_says(&unsourced(Flaw::None).proptest(|| Just(Vec::new()), states).run(), false, "vacuous");
    let straight = unsourced(Flaw::None).proptest(|| Just(vec![Instruction::Swap]), states).run();
    assert_says(&straight, false, "leave `pc-refinement` out");
}

/// A program is a number of rounds, each of which doubles the state. The term for it doubles too, and the state also
/// counts the rounds, which a run must start without.
struct Doubling;

impl Semantics for Doubling {
    type Program = u32;
    type State = (u8, u32);
    /// As many bytes as the state has been added up, and the rounds.
    type SymbolicState = (String, u32);
    type PathCondition = ();

    fn step(&self, rounds: &u32, (value, done): &(u8, u32)) -> Option<(u32, (u8, u32))> {
        assert!(rounds + done == 2 || rounds + done == 100, "a run has started in the middle of another");
        Some((rounds.checked_sub(1)?, (value.wrapping_mul(2), done + 1)))
    }

    fn symbolic_step(&self, rounds: &u32, (sum, done): &(String, u32), (): &()) -> Vec<(u32, (String, u32), ())> {
        assert!(sum.len() < 1 << 20, "the term is too large");
        rounds.checked_sub(1).map(|rest| (rest, (sum.repeat(2), done + 1), ())).into_iter().collect()
    }

    fn after(&self, (value, _): &(u8, u32), (sum, done): &(String, u32)) -> (u8, u32) {
        (value.wrapping_mul(sum.len() as u8), *done)
    }

    fn holds(&self, _: &(u8, u32), (): &()) -> bool {
        true
    }
}

impl Executor for Doubling {
    fn identity(&self) -> ((String, u32), ()) {
        (("x".into(), 0), ())
    }
}

#[test]
fn a_run_starts_only_where_the_identity_fits_and_ends_before_its_terms_explode() {
    let check = check_executor(|| Doubling).proptest(|| prop_oneof![Just(2), Just(100)], || (any::<u8>(), Just(0)));
    let report = check.laws(["step-correct", "run-correct"]).steps(200).seed(1).cases(100).run();
    assert_says(&report, true, "since σ and φ grew too large");
}

#[test]
fn each_substitution_lemma_fails_on_its_own_mistake() {
    let sum = || (0..2usize, any::<i32>());
    let with_terms = || (programs(), sum(), (sum(), sum(), any::<bool>()));
    let check = |flaw| check_substitution(move || Machine::new(flaw)).proptest(with_terms, states).seed(1).cases(500);
    let right = check(Flaw::None).run();
    let passed: Vec<_> = right.laws().iter().filter(|law| law.status() == Status::Passed).collect();
    assert!(right.ok() && passed.len() == 2 && passed.iter().all(|law| law.checks() > 1000), "{right}");
    for (flaw, law) in [(Flaw::SumKeepsRegister, "subst-expr"), (Flaw::GuardKeepsRight, "subst-bool")] {
        let report = check(flaw).run();
        assert!(finding(&report).law() == law && !finding(&report).program().contains(','), "{report}");
    }
    let unmoved =
        check(Flaw::None).proptest(|| (Just(vec![Instruction::SkipIfLess]), sum(), (sum(), sum(), Just(true))), states);
    assert_says(&unmoved.run(), false, "vacuous");
}
