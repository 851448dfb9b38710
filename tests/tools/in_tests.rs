//! What the library does for a test: what it prints there, and `fuzz` and `mutate`.

use crate::Output;
use crate::support::project;
use syncrete::{Engine, Offer, Operation, Reply, Spec, Term};

const CLAMP: &str = r#"language Clamp extends "while"
op clamp(v: var Int, e: Int)  "clamp v to e"
rule over:  (clamp(v, e), s) => s[v := s(e), z := s(z + 1)]  when e < v
rule under: (clamp(v, e), s) => s                            when v <= e
example lowered: "clamp x to 3" from {x: 5} ends done {x: 3, z: 1}
"#;

struct Identity;

impl Engine for Identity {
    fn offer(&self) -> Offer {
        Offer::new("identity", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        if std::env::var_os("ENGINE_EXITS").is_some() {
            std::process::exit(9);
        }
        Ok(term.clone())
    }
}

#[test]
fn a_check_without_a_seed() {
    syncrete::check(&Spec::bundled("while").unwrap()).engine(|| Identity).cases(200).assert();
}

fn run_that_test(more: &[&str], environment: &[(&str, &str)]) -> Output {
    let mut test = std::process::Command::new(std::env::current_exe().unwrap());
    Output::of(test.args(["in_tests::a_check_without_a_seed", "--exact"]).args(more).envs(environment.iter().copied()))
}

#[test]
fn the_seed_outlives_an_engine_that_takes_the_process_down() {
    let replay = " cargo test in_tests::a_check_without_a_seed -- --exact";
    run_that_test(&[], &[("ENGINE_EXITS", "1")]).expect(9, &["to repeat: SYNCRETE_SEED=", replay]);
    run_that_test(&[], &[("ENGINE_EXITS", "1"), ("SYNCRETE_SEED", "77")]).expect(9, &["SYNCRETE_SEED=77 "]);
}

#[test]
fn a_pass_is_summed_up_unless_the_output_is_captured() {
    run_that_test(&["--nocapture"], &[]).expect(0, &["200 cases", "simplify-sound", "pairs of nested operators"]);
    assert!(!run_that_test(&[], &[]).expect(0, &[]).stderr.contains("200 cases"));
}

#[test]
fn a_hunt_finds_what_is_wrong_with_a_spec() {
    syncrete::fuzz(&Spec::parse(CLAMP).unwrap()).cases(500).seed(1).assert();
    assert!(!syncrete::fuzz(&Spec::parse(CLAMP).unwrap()).cases(0).fail_partial(true).run().ok());
    let hunt = |path: &str| syncrete::fuzz(&Spec::load(project(path)).unwrap()).seed(1).run();
    let gap = hunt("tests/specs/violations/rule-gap-2-boundary.sos");
    assert!(!gap.ok() && gap.diagnostics()[0].code() == "rule-gap", "{gap}");
    assert_eq!(hunt("tests/released/data/probes/definedness.sos").findings()[0].law(), "definedness");
}

#[test]
fn the_examples_are_held_to_a_score() {
    let mutate = |text: &str| syncrete::mutate(&Spec::parse(text).unwrap()).rules(["under"]).cases(300);
    let weak = mutate(CLAMP).run();
    assert_eq!((weak.ok(), weak.noticed(), weak.survivors(), weak.score()), (false, 3, 1, Some(0.75)));
    mutate(CLAMP).min_score(0.75).assert();
    assert!(!mutate(CLAMP).min_score(0.76).run().ok());

    let text = weak.to_string();
    let suggested = text.lines().find(|line| line.starts_with("example ")).unwrap();
    mutate(&format!("{CLAMP}{suggested}")).assert();
}

#[test]
fn a_mutation_test_that_tried_nothing_never_passes() {
    let spec = Spec::parse(CLAMP).unwrap();
    let wrong = Spec::parse(&CLAMP.replace("z: 1", "z: 2")).unwrap();
    for (mutate, cause) in [
        (syncrete::mutate(&wrong).min_score(0.0), "this check must pass first"),
        (syncrete::mutate(&spec).rules(["undr"]).min_score(0.0), "`under`"),
        (syncrete::mutate(&spec).min_score(80.0), "from 0 to 1"),
    ] {
        let score = mutate.run();
        assert!(!score.ok() && score.to_string().contains(cause), "{score}");
    }
}
