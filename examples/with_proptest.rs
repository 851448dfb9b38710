//! Syncrete's generator as a proptest `Strategy`. It needs the feature `proptest`.
//!
//! `cargo run --example with_proptest -- --bug` shows a shrunk case.

mod while_engine;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use syncrete::{Case, Cases, Spec};
use while_engine::Stepper;

fn test(engine: Stepper, rng_seed: RngSeed) -> Result<(), TestError<Case>> {
    let spec = Spec::bundled("while").unwrap();
    let config = Config { rng_seed, failure_persistence: None, ..Config::default() };
    TestRunner::new(config).run(&Cases::new(&spec).unwrap(), |case| {
        let report = engine.check(&spec, &case);
        match report.findings() {
            [] if report.ok() => Ok(()),
            [] => Err(TestCaseError::reject(report.to_string())),
            [finding, ..] => Err(TestCaseError::fail(finding.to_string())),
        }
    })
}

fn main() {
    match test(Stepper::from_args(), RngSeed::Random) {
        Ok(()) => println!("passed"),
        Err(failure) => {
            eprintln!("{failure}");
            std::process::exit(1);
        }
    }
}

#[test]
fn the_stepper_passes() {
    test(Stepper { forgets_sigma: false }, RngSeed::Fixed(1)).unwrap();
}

#[test]
fn proptest_shrinks_the_bug() {
    for seed in 0..5 {
        let Err(TestError::Fail(_, case)) = test(Stepper { forgets_sigma: true }, RngSeed::Fixed(seed)) else {
            panic!("the bug was missed")
        };
        assert!(case.program().size() <= 7 && case.states().len() == 1, "{case}");
    }
}
