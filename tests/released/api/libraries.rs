//! The generator in other libraries, the suite, the benchmark helper, and the cargo features that they need.

use crate::support::{Folder, Output, frozen_spec, own_test, parse_json, read_data};
use arbitrary::Unstructured;
use proptest::strategy::{Strategy, ValueTree};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::sync::LazyLock;
use syncrete::{Case, CaseOf, Cases, Check, Engine, Error, Language, Spec, State, Term, Value};

const _: fn(&Spec) -> Result<Cases, Error> = Cases::new;
const _: fn(&Cases, u64) -> Case = Cases::sample;
const _: fn(&Cases, &mut Unstructured<'_>) -> arbitrary::Result<Case> = Cases::arbitrary;

const _: fn(&Case) -> &Term = Case::program;
const _: fn(&Case) -> &State = Case::sigma;
const _: fn(&Case) -> &Term = Case::pc;
const _: fn(&Case) -> &[State<Value>] = Case::states;

/// The iterator does not borrow the case that it came from.
fn simpler(case: Case) -> impl Iterator<Item = Case> + Send + Sync + 'static {
    case.shrink()
}

#[allow(dead_code)]
fn by_type<L: Language>() {
    fn drawn<T: quickcheck::Arbitrary + for<'a> arbitrary::Arbitrary<'a>>() {}
    let _: fn() -> &'static Cases = L::cases;
    let _ = std::any::TypeId::of::<L>();
    drawn::<CaseOf<L>>();
}

#[allow(dead_code)]
fn benchmark<E: Engine>(criterion: &mut criterion::Criterion, spec: &Spec, factory: impl Fn() -> E) {
    syncrete::benchmark::<E>(criterion, spec, factory)
}

fn suite(
    folder: impl AsRef<Path>,
    configure: impl Fn(&str, &Spec) -> Check<'static> + Send + Sync + 'static,
) -> ExitCode {
    syncrete::suite(folder, configure)
}

struct While;

impl Language for While {
    fn cases() -> &'static Cases {
        static CASES: LazyLock<Cases> = LazyLock::new(|| Cases::new(&frozen_spec("while")).unwrap());
        &CASES
    }
}

#[track_caller]
fn assert_is_of_while(case: &Case) {
    let spec = frozen_spec("while");
    assert_eq!(&spec.program(&spec.show(case.program())).unwrap(), case.program());
    assert_eq!(case.pc().sort(), Some(syncrete::Sort::Bool));
    for (name, _) in spec.variables() {
        assert!(case.sigma().get(name).is_some());
        assert!(case.states()[0].get(name).is_some());
    }
    assert!(syncrete::check(&spec).case(case).run().findings().is_empty());
}

#[test]
fn a_seed_gives_a_case_that_prints_as_a_corpus_file() {
    let case = While::cases().sample(1);
    assert_is_of_while(&case);
    assert_eq!(case.to_string(), While::cases().sample(1).to_string());

    let folder = Folder::new();
    folder.write("drawn.case", &case.to_string());
    let report = folder.run("replay while drawn.case --format json", &[]).json();
    assert_eq!(report["replayed"], 1);

    for simpler in simpler(case).take(2) {
        assert_is_of_while(&simpler);
    }
}

#[test]
fn proptest_draws_and_shrinks_cases() {
    let mut tree = While::cases().new_tree(&mut proptest::test_runner::TestRunner::deterministic()).unwrap();
    assert_is_of_while(&tree.current());
    tree.simplify();
    tree.complicate();
    assert_is_of_while(&tree.current());
}

#[test]
fn quickcheck_draws_and_shrinks_cases() {
    use quickcheck::Arbitrary;
    let case = CaseOf::<While>::arbitrary(&mut quickcheck::Gen::from_size_and_seed(10, 1));
    assert_is_of_while(&case);
    for simpler in Arbitrary::shrink(&case).take(1) {
        assert_is_of_while(&simpler);
    }
}

#[test]
fn arbitrary_draws_cases() {
    let bytes: Vec<u8> = (0..=255).collect();
    assert_is_of_while(&While::cases().arbitrary(&mut Unstructured::new(&bytes)).unwrap());
    assert_is_of_while(&Unstructured::new(&bytes).arbitrary::<CaseOf<While>>().unwrap());
}

/// A suite reads the arguments of its process. So this test and the spec share a name, and one filter selects both.
#[test]
fn suite_in_a_child() {
    if let Some(folder) = std::env::var_os("RELEASED_SUITE") {
        let status = suite(folder, |_, spec| syncrete::check(spec).cases(64).seed(1));
        assert_eq!(status, ExitCode::SUCCESS);
        return;
    }
    let folder = Folder::new();
    folder.write("suite_in_a_child.sos", &read_data("specs/while.sos"));
    let output = Output::of(own_test("suite_in_a_child").env("RELEASED_SUITE", folder.path("")), "").exits(0);
    for test in ["suite_in_a_child::format", "suite_in_a_child::step-correct"] {
        assert!(output.stdout.contains(test), "`{test}` is not in:\n{}", output.stdout);
    }
}

#[test]
fn the_cargo_features_keep_their_names() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version", "1"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata = parse_json(&Output::of(&mut cargo, "").exits(0).stdout);
    let packages = metadata["packages"].as_array().unwrap();
    let features = &packages.iter().find(|package| package["name"] == "syncrete").unwrap()["features"];
    for name in ["cli", "proptest", "quickcheck", "arbitrary", "criterion", "suite"] {
        assert!(features[name].is_array(), "the feature `{name}` is gone");
    }
    assert!(features["default"].as_array().unwrap().contains(&"cli".into()));
}
