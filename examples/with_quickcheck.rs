//! Syncrete's generator as a quickcheck `Arbitrary`. It needs the feature `quickcheck`.
//!
//! `cargo run --example with_quickcheck -- --bug` shows a shrunk case.

mod while_engine;

use quickcheck::{QuickCheck, TestResult};
use std::sync::LazyLock;
use syncrete::{CaseOf, Cases, Language, Spec};
use while_engine::Stepper;

static SPEC: LazyLock<Spec> = LazyLock::new(|| Spec::bundled("while").unwrap());

/// quickcheck generates by type, so the language needs one.
struct While;

impl Language for While {
    fn cases() -> &'static Cases {
        static CASES: LazyLock<Cases> = LazyLock::new(|| Cases::new(&SPEC).unwrap());
        &CASES
    }
}

fn conforms(engine: Stepper, case: &CaseOf<While>) -> TestResult {
    let report = engine.check(&SPEC, case);
    match report.findings() {
        [] if report.ok() => TestResult::passed(),
        [] => TestResult::discard(),
        [finding, ..] => TestResult::error(finding.to_string()),
    }
}

type Property = fn(CaseOf<While>) -> TestResult;

fn main() {
    let property: Property = |case| conforms(Stepper::from_args(), &case);
    QuickCheck::new().min_tests_passed(100).quickcheck(property);
    println!("passed");
}

#[test]
fn the_stepper_passes() {
    let property: Property = |case| conforms(Stepper { forgets_sigma: false }, &case);
    let passed = QuickCheck::new().rng(quickcheck::Gen::from_size_and_seed(100, 1)).tests(100).quicktest(property);
    assert_eq!(passed.unwrap(), 100);
}

#[test]
fn quickcheck_shrinks_the_bug() {
    // quickcheck gives the case that it ends with only as text.
    static LAST_FAILURE: std::sync::Mutex<Option<CaseOf<While>>> = std::sync::Mutex::new(None);
    let property: Property = |case| {
        let result = conforms(Stepper { forgets_sigma: true }, &case);
        if result.is_failure() {
            *LAST_FAILURE.lock().unwrap() = Some(case);
        }
        result
    };
    for seed in 0..5 {
        let failure = QuickCheck::new().rng(quickcheck::Gen::from_size_and_seed(100, seed)).quicktest(property);
        let case = LAST_FAILURE.lock().unwrap().take().unwrap();
        assert!(format!("{:?}", failure.unwrap_err()).contains(&format!("{:?}", case.to_string())));
        assert!(case.program().size() <= 7 && case.states().len() == 1, "{case:?}");
    }
}
