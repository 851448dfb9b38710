//! The operation `evaluate`, and specs with no statements.

use crate::batches::passes_with_requests;
use crate::mock::mock;
use crate::support::{serve, syncrete};
use crate::{check, finding, laws, passes, text};
use serde_json::json;
use syncrete::{Engine, Offer, Op, Operation, Reply, Spec, State, Term, Value, View};

const TERMS: &str = "language Terms\nvars x, y: Int\nuses + - * < = ! &&\nfun twice(a: Int): Int = a + a\n";

fn spec_file(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(".sos").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn a_right_evaluator_passes_with_one_request_a_case() {
    let (report, requests) = passes_with_requests("while", &mock("while", "ops=evaluate on-negative=null"), 100);
    assert_eq!((laws(&report, "passed"), requests.len()), (vec!["simplify-sound"], 101));
    // `serve` has no value where a term is undefined, so no such state was sent.
    let report = passes(check("division", &mock("division", "ops=evaluate"), 200, &[]));
    assert_eq!(report["coverage"]["unsupported"], json!([]));
}

#[test]
fn a_wrong_or_ill_formed_value_is_a_shrunk_finding() {
    for (quirk, law, message) in [
        ("on-negative=zero", "simplify-sound", "the engine evaluates"),
        ("on-negative=variable", "engine-fault", "a value is not a literal"),
        ("short", "engine-fault", "the number of `values` is 0"),
    ] {
        let found = finding(check("while", &mock("while", &format!("ops=simplify,evaluate {quirk}")), 500, &[]));
        assert_eq!((text(&found["law"]), &found["nodes"], &found["flaky"]), (law, &json!(1), &json!(false)), "{found}");
        assert!(text(&found["message"]).contains(message), "{found}");
    }
}

#[test]
fn simplify_does_not_make_up_for_an_evaluate_with_no_values() {
    let output = check("while", &mock("while", "ops=simplify,evaluate no-values"), 100, &[]);
    assert_eq!((output.status, laws(&output.json(), "vacuous")), (1, vec!["simplify-sound"]));
}

#[test]
fn a_spec_with_no_statements_has_its_terms_checked() {
    let file = spec_file(TERMS);
    let spec = file.path().to_str().unwrap();
    passes(syncrete(&["check", spec, "--cases", "20000", "--no-corpus", "--format", "json"]));
    let report = passes(check(spec, &serve(spec), 100, &[]));
    assert_eq!(laws(&report, "passed"), ["subst-expr", "subst-bool", "simplify-sound"]);
    passes(check(spec, &mock(spec, "ops=evaluate"), 100, &[]));
    let found = finding(check(spec, &mock(spec, "ops=evaluate,substitute,step on-negative=zero"), 500, &[]));
    assert_eq!(found["law"], "simplify-sound");
    assert_eq!(check(spec, &mock(spec, "ops=step"), 100, &[]).status, 1);
}

#[test]
fn statements_that_cannot_be_generated_are_still_a_problem() {
    let file = spec_file(&format!("{TERMS}op wrap(p: Stmt) \"wrap p\"\nrule wrap: (wrap(p), s) -> (p, s)\n"));
    let args = ["check", file.path().to_str().unwrap(), "--cases", "200", "--no-corpus"];
    let output = syncrete(&args);
    assert!(output.status == 1 && output.stdout.contains("no program can be generated"), "{output:#?}");
    assert_eq!(syncrete(&[&args[..], &["--law", "simplify-sound"]].concat()).status, 0);
}

/// Knows the value of a variable and of a literal. If it is rash, it takes a difference for its first operand.
struct Leaves {
    is_rash: bool,
}

impl Engine for Leaves {
    fn offer(&self) -> Offer {
        Offer::new("leaves", [Operation::Evaluate])
    }

    fn evaluate(&mut self, term: &Term, states: &[State<Value>]) -> Reply<Vec<Option<Value>>> {
        let term = match term.view() {
            View::Op(Op::Sub, [first, _]) if self.is_rash => first,
            _ => term,
        };
        Ok(states.iter().map(|state| term.value().or(state.get(&term.to_string())).cloned()).collect())
    }
}

#[test]
fn an_engine_in_rust_can_evaluate() {
    let spec = Spec::bundled("while").unwrap();
    let run = |is_rash| syncrete::check(&spec).engine(move || Leaves { is_rash }).seed(1).cases(2000).min_decided(0.0);
    run(false).assert();
    let report = run(true).run();
    assert_eq!((report.findings()[0].law(), report.findings()[0].nodes()), ("simplify-sound", 3));
}
