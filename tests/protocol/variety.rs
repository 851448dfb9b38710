//! Engines that keep to the protocol in unusual ways pass, and those that decide too little do not.

use crate::mock::mock;
use crate::{check, finding, laws, passes, text};
use serde_json::{Value, json};

const STEP: [&str; 5] = ["step-complete", "step-correct", "pc-coverage", "pc-refinement", "pc-disjoint"];
const RUN: [&str; 3] = ["run-complete", "run-correct", "run-disjoint"];

#[test]
fn each_operation_alone_checks_its_own_laws() {
    for (operation, expected) in [
        ("step", [&STEP[..], &RUN].concat()),
        ("explore", RUN.to_vec()),
        ("concrete-step", vec!["concrete-agreement"]),
        ("run", vec!["concrete-agreement"]),
        ("substitute", vec!["subst-expr", "subst-bool"]),
        ("simplify", vec!["simplify-sound"]),
    ] {
        let engine = mock("division", &format!("ops={operation},an-operation-of-the-future"));
        assert_eq!(laws(&passes(check("division", &engine, 100, &[])), "passed"), expected);
    }
}

#[test]
fn an_engine_that_offers_nothing_does_not_pass() {
    let output = check("while", &mock("while", "ops=setp"), 100, &[]);
    assert_eq!((output.status, &output.json()["problems"]), (1, &json!(["no law of the engine was checked"])));
}

#[test]
fn every_spelling_of_a_term_is_read() {
    for (spec, spelling) in [
        ("machine", "numbers"),
        ("arrays", "numbers"),
        ("machine", "n-ary"),
        ("observe", "defs"),
        ("while", "pow"),
        ("arrays", "smt"),
        ("observe", "smt"),
    ] {
        let report = passes(check(spec, &mock(spec, &format!("spelling={spelling}")), 100, &["--fuel", "64"]));
        assert_eq!(report["coverage"]["unsupported"], json!([]), "{spelling}");
    }
}

#[test]
fn order_splits_dead_paths_and_unknown_keys_do_not_matter() {
    passes(check("control", &mock("control", "ops=step,explore splits infeasible chatty"), 100, &[]));
}

#[test]
fn a_flood_on_standard_error_is_no_fault() {
    passes(check("while", &mock("while", "ops=simplify flood"), 100, &[]));
}

#[test]
fn a_hidden_variable_may_be_left_out_of_a_path_but_not_of_a_step() {
    passes(check("sampling", &mock("sampling", "ops=explore hides"), 100, &[]));
    assert_eq!(finding(check("sampling", &mock("sampling", "ops=step hides"), 1000, &[]))["program"], "x ~ rnd");
}

#[test]
fn a_mode_excuses_only_its_own_direction() {
    for operation in ["step", "explore"] {
        let run =
            |quirks: &str| check("while", &mock("while", &format!("ops={operation} {quirks}")), 100, &["--fuel", "64"]);
        let under = passes(run("drops mode=under"));
        assert!(laws(&under, "skipped").contains(&"run-complete") && laws(&under, "passed").contains(&"run-correct"));
        let over = passes(run("adds mode=over"));
        assert!(laws(&over, "skipped").contains(&"run-correct") && laws(&over, "passed").contains(&"run-complete"));
        for quirks in ["drops", "drops mode=over", "adds", "adds mode=under"] {
            assert_ne!(crate::text(&finding(run(quirks))["law"]), "engine-fault", "{operation} {quirks}");
        }
    }
}

#[test]
fn an_engine_that_cuts_drops_or_refuses_nearly_everything_does_not_pass() {
    for (quirks, law) in [
        ("ops=explore cuts", "run-correct"),
        ("ops=explore,step cuts", "run-correct"),
        ("ops=explore cuts mode=over", "run-complete"),
        ("ops=explore drops-all mode=under", "run-correct"),
        ("ops=step drops-all mode=under", "step-correct"),
        ("ops=step refuses", "step-correct"),
        ("ops=run refuses", "concrete-agreement"),
        ("ops=simplify refuses", "simplify-sound"),
    ] {
        let output = check("while", &mock("while", quirks), 100, &[]);
        let report = output.json();
        assert_eq!((output.status, &report["failures"]), (1, &json!([])), "{quirks}");
        assert!(laws(&report, "vacuous").contains(&law), "{quirks}: {}", report["laws"]);
    }
    passes(check("while", &mock("while", "ops=simplify refuses"), 200, &["--min-decided", "0.05"]));
}

#[test]
fn refusals_and_unknown_smt_operators_are_counted_by_reason() {
    for (quirk, reason) in [("refuse", "no products"), ("sine", "the SMT-LIB operator `sin`")] {
        let engine = mock("while", &format!("ops=simplify on-product={quirk}"));
        let report = passes(check("while", &engine, 300, &["--min-decided", "0.1"]));
        assert_eq!(report["coverage"]["unsupported"][0]["name"], reason);
    }
}

#[test]
fn generation_keeps_to_the_operators_of_the_engine() {
    let report = passes(check("while", &mock("while", "operators=+,<,! on-product=exit"), 300, &[]));
    assert!(laws(&report, "passed").contains(&"simplify-sound"));
}

#[test]
fn a_model_must_satisfy_its_path() {
    let finding = finding(check("while", &mock("while", "ops=explore zero-model"), 1000, &[]));
    assert_eq!(finding["law"], "path-model");
    assert!(text(&finding["message"]).starts_with("the model {x: 0, y: 0, z: 0} does not satisfy"), "{finding}");
}

fn depth(json: &Value) -> usize {
    let inner = json.as_array().into_iter().flatten().chain(json.as_object().into_iter().flat_map(|all| all.values()));
    inner.map(|item| depth(item) + 1).max().unwrap_or(0)
}

#[test]
fn a_transcript_has_each_request_with_its_reply_and_requests_are_plain() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let engine = mock("arrays", "spelling=smt");
    let report = passes(check("arrays", &engine, 100, &["--transcript", file.path().to_str().unwrap()]));
    let transcript = std::fs::read_to_string(&file).unwrap();
    let lines: Vec<&str> = transcript.lines().collect();
    assert!(lines.len() as u64 >= 2 * report["coverage"]["requests"].as_u64().unwrap() * 9 / 10);
    let schemas = ["request", "reply"].map(crate::support::Schema::named);
    for pair in lines.chunks(2) {
        let [request, reply] = [(0, "> "), (1, "< ")]
            .map(|(side, lead)| serde_json::from_str::<Value>(pair[side].strip_prefix(lead).unwrap()).unwrap());
        assert_eq!(request["id"], reply["id"]);
        assert!(depth(&request) < 100 && request.get("program").is_some() == request.get("source").is_some());
        assert!(!["ref", "smt", "defined"].iter().any(|tag| pair[0].contains(&format!("[\"{tag}\""))), "{request}");
        schemas[0].check(&request);
        schemas[1].check(&reply);
    }
}
