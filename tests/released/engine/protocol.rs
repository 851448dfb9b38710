//! Checks of the engine in `child`, and what it is sent.

use super::child::{self, LOG};
use super::while_json::{args, tag};
use super::{ENGINE_LAWS, FUNS};
use crate::api::OPS;
use crate::support::{Folder, LANGUAGES, assert_keeps, items, law, parse_json, read_data};
use serde_json::{Value as Json, json};

const LITERALS: [&str; 7] = ["var", "int", "bool", "rat", "bv", "array", "stream"];
const WHILE_STATEMENTS: [&str; 5] = ["skip", "assign", "seq", "if", "while"];

/// Checks an engine, and gives the report and the requests that the engine got.
#[track_caller]
fn check(spec: &str, kind: &str, cases: u32, status: i32) -> (Json, Vec<Json>) {
    let folder = Folder::new();
    let line =
        format!("check {spec} --cases {cases} --seed 1 --jobs 1 --no-corpus --solver none --format json --engine");
    let report = folder.run(&line, &[&child::command(kind)]).exits(status).json();
    (report, requests(&folder))
}

fn requests(folder: &Folder) -> Vec<Json> {
    folder.read(LOG).lines().map(parse_json).collect()
}

/// The tags of all terms in some requests.
fn tags(requests: &[Json]) -> Vec<&str> {
    let mut terms: Vec<&Json> = Vec::new();
    for request in requests {
        terms.extend(["program", "term", "pc"].iter().filter_map(|key| request.get(key)));
        if let Some(state) = request["state"].as_object() {
            terms.extend(state.values());
        }
    }
    let mut tags = std::collections::BTreeSet::new();
    while let Some(term) = terms.pop() {
        tags.insert(tag(term));
        terms.extend(args(term));
    }
    tags.into_iter().collect()
}

fn is_released(tag: &str) -> bool {
    let is_operator = OPS.iter().any(|(_, name)| *name == tag);
    is_operator || LITERALS.contains(&tag) || FUNS.contains(&tag) || WHILE_STATEMENTS.contains(&tag)
}

/// The schema lets a request have more keys, since an engine must ignore those.
#[track_caller]
fn assert_readable(requests: &[Json]) {
    let mut schemas = boon::Schemas::new();
    let mut compiler = boon::Compiler::new();
    compiler.add_resource("urn:request", parse_json(&read_data("request.schema.json"))).unwrap();
    let schema = compiler.compile("urn:request", &mut schemas).unwrap();
    for request in requests {
        if let Err(error) = schemas.validate(request, schema) {
            panic!("{error:#}\n{request}");
        }
    }
    for tag in tags(requests) {
        assert!(is_released(tag), "the engine was sent `{tag}`, which it never said that it reads");
    }
}

#[test]
fn an_engine_with_every_operation_passes() {
    let (report, requests) = check("while", "whole", 160, 0);
    assert_eq!(report["engine"], "frozen");
    for name in ENGINE_LAWS {
        assert_eq!(law(&report, name)["status"], "passed", "{name}");
    }
    for operation in ["step", "explore", "concrete-step", "run", "substitute", "simplify"] {
        assert!(requests.iter().any(|request| request["op"] == operation), "`{operation}` was never asked");
    }
    assert_readable(&requests);
}

#[test]
fn an_engine_that_lists_no_operators_gets_no_new_ones() {
    for name in LANGUAGES {
        let cases = if name == "machine" { 300 } else { 32 };
        assert_readable(&check(name, "echo", cases, 0).1);
    }
    assert_readable(&check("specs/machine.sos", "echo", 100, 0).1);
}

#[test]
fn hello_describes_the_language() {
    let (_, requests) = check("specs/sampling.sos", "echo", 32, 0);
    let hello = json!({
        "op": "hello",
        "protocol": 1,
        "language": "Sampling",
        "vars": {"x": "Int", "y": "Int", "z": "Int", "draws": "Stream<Int>"},
        "hidden": {"draws": "uniform(0, 9)"},
    });
    assert_keeps(&requests[0], &hello, "hello");
    for operator in ["+", "-", "*", "<", "=", "!", "&&", "head", "tail"] {
        assert!(items(&requests[0]["operators"]).contains(&operator.into()), "{operator}");
    }
}

#[test]
fn an_engine_gets_only_the_operators_that_it_lists() {
    let (_, requests) = check("while", "no-products", 64, 0);
    for tag in tags(&requests) {
        assert!(LITERALS.contains(&tag) || tag == "+" || tag == "<", "the engine was sent `{tag}`");
    }
}

#[test]
fn every_form_of_a_reply_is_read() {
    let (report, _) = check("while", "respells", 128, 0);
    assert_eq!(law(&report, "simplify-sound")["status"], "passed");
    assert_eq!(report["coverage"]["unsupported"], json!([]));

    let (report, _) = check("while", "models", 32, 0);
    assert_eq!(law(&report, "path-model")["status"], "passed");
}

#[test]
fn a_mode_excuses_dropped_or_added_paths() {
    let (report, _) = check("while", "under", 64, 0);
    assert_eq!(law(&report, "step-complete")["status"], "skipped");
    let (report, _) = check("while", "over", 32, 0);
    assert_eq!(law(&report, "pc-disjoint")["status"], "skipped");
}

#[test]
fn a_broken_engine_fails() {
    let (report, requests) = check("while", "forgets-pc", 5_000, 1);
    assert!(!items(&report["failures"]).is_empty());
    assert_ne!(report["failures"][0]["law"], "engine-fault");
    assert_readable(&requests);

    let (report, _) = check("while", "errs", 200, 1);
    assert_eq!(report["failures"][0]["law"], "engine-fault");

    let (report, _) = check("while", "refuses", 200, 1);
    assert_eq!(law(&report, "simplify-sound")["status"], "vacuous");
}

#[test]
fn the_saved_cases_tell_the_engines_apart() {
    let folder = Folder::with_corpus();
    folder.run("replay while corpus/while --engine", &[&child::command("whole")]).exits(0);
    assert_readable(&requests(&folder));
    folder.run("replay while corpus/while/pc-dropped.case --engine", &[&child::command("forgets-pc")]).exits(1);
}

#[test]
fn a_baseline_sends_the_requests_that_it_stored() {
    let folder = Folder::new();
    let mut baseline = parse_json(&folder.read("samples/baseline.json"));
    baseline["optimized"] = json!(!cfg!(debug_assertions));
    baseline["engine"] = json!("frozen");
    folder.write("base.json", &baseline.to_string());
    // The counts are another engine's, so there may be a regression.
    let output = folder.run("bench while --baseline base.json --time 0.001 --engine", &[&child::command("whole")]);
    assert!(matches!(output.status, Some(0 | 1)), "{}", output.stderr);

    let sent = requests(&folder);
    for line in items(&baseline["workload"]) {
        let stored = parse_json(line.as_str().unwrap());
        let keys = ["op", "program", "term", "state", "pc", "unroll"];
        assert!(sent.iter().any(|request| keys.iter().all(|key| request[key] == stored[key])), "{stored}");
    }
}
