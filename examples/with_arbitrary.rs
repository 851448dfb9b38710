//! Syncrete's generator behind `arbitrary`, for cargo-fuzz. It needs the feature `arbitrary`.
//!
//! A fuzz target is `fuzz_target!(|case: CaseOf<While>| assert!(!fails(engine, &case)))`. Here random bytes stand in
//! for the fuzzer. `cargo run --example with_arbitrary -- --bug` shows a shrunk case.

mod while_engine;

use arbitrary::{Arbitrary, Unstructured};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::LazyLock;
use syncrete::{Case, CaseOf, Cases, Language, Spec};
use while_engine::Stepper;

static SPEC: LazyLock<Spec> = LazyLock::new(|| Spec::bundled("while").unwrap());

/// `arbitrary` generates by type, so the language needs one.
struct While;

impl Language for While {
    fn cases() -> &'static Cases {
        static CASES: LazyLock<Cases> = LazyLock::new(|| Cases::new(&SPEC).unwrap());
        &CASES
    }
}

fn fails(engine: Stepper, case: &Case) -> bool {
    !engine.check(&SPEC, case).findings().is_empty()
}

fn inputs() -> impl Iterator<Item = CaseOf<While>> {
    (0..300).map(|run| {
        let byte = |place| BuildHasherDefault::<DefaultHasher>::new().hash_one((run, place)) as u8;
        let bytes: Vec<u8> = (0..run * 3).map(byte).collect();
        CaseOf::<While>::arbitrary(&mut Unstructured::new(&bytes)).unwrap()
    })
}

/// The first failing case. `arbitrary` has no shrinker, so this uses syncrete's.
fn fuzz(engine: Stepper) -> Option<Case> {
    let mut case = Case::clone(&*inputs().find(|case| fails(engine, case))?);
    while let Some(simpler) = case.shrink().find(|case| fails(engine, case)) {
        case = simpler;
    }
    Some(case)
}

fn main() {
    let engine = Stepper::from_args();
    match fuzz(engine) {
        None => println!("passed"),
        Some(case) => {
            eprintln!("{case}\n{}", engine.check(&SPEC, &case));
            std::process::exit(1);
        }
    }
}

#[test]
fn the_stepper_passes() {
    inputs().for_each(|case| Stepper { forgets_sigma: false }.check(&SPEC, &case).assert());
}

#[test]
fn the_bug_is_found_and_shrunk() {
    let case = fuzz(Stepper { forgets_sigma: true }).unwrap();
    assert!(case.program().size() <= 7 && case.states().len() == 1, "{case}");
}
