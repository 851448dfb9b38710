//! What `hello` says of `fun`s, and `simplify` of its term.

use crate::support::Schema;
use crate::support::serve;
use crate::{check, passes, text};
use serde_json::{Value, json};

const HALVES: &str = "language Halves
vars x, y: Int
uses + < half above
fun half(n: Int): Int = n / 2 requires 0 < n
fun above(a: Int, b: Int): Bool = half(b) < a requires 0 < b
";

/// The requests of a check of this spec against itself.
fn requests(spec_text: &str) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_string_lossy().into_owned();
    std::fs::write(path("a.sos"), spec_text).unwrap();
    passes(check(&path("a.sos"), &serve(&path("a.sos")), 100, &["--transcript", &path("traffic")]));
    let traffic = std::fs::read_to_string(path("traffic")).unwrap();
    let lines = traffic.lines().filter_map(|line| line.strip_prefix("> "));
    let requests: Vec<Value> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    Schema::named("request").check(&requests[0]);
    requests
}

#[test]
fn hello_gives_each_fun_over_its_parameters() {
    let funs = json!([
        {
            "name": "half", "params": ["n"], "sorts": ["Int"], "result": "Int",
            "body": ["/", ["var", "n"], ["int", "2"]], "requires": ["<", ["int", "0"], ["var", "n"]],
        },
        {
            "name": "above", "params": ["a", "b"], "sorts": ["Int", "Int"], "result": "Bool",
            "body": ["<", ["half", ["var", "b"]], ["var", "a"]], "requires": ["<", ["int", "0"], ["var", "b"]],
        },
    ]);
    assert_eq!(requests(HALVES)[0]["funs"], funs);
}

#[test]
fn a_body_that_is_too_deep_for_a_request_is_left_out() {
    let deep = format!("{HALVES}fun deep(n: Int): Int = n{}", " + 1".repeat(120));
    let hello = &requests(&deep)[0];
    assert!(hello["funs"][0]["body"].is_array());
    assert_eq!((text(&hello["funs"][2]["name"]), &hello["funs"][2]["body"]), ("deep", &Value::Null));
}

#[test]
fn simplify_gives_the_sort_of_its_term() {
    let requests = requests(HALVES);
    let schema = Schema::named("request");
    let mut sorts = std::collections::BTreeSet::new();
    for request in requests.iter().filter(|request| request["op"] == "simplify") {
        schema.check(request);
        let is_condition = ["<", "above", "bool"].contains(&text(&request["term"][0]));
        assert_eq!(request["sort"], if is_condition { "Bool" } else { "Int" }, "{request}");
        sorts.insert(text(&request["sort"]));
    }
    assert_eq!(sorts.len(), 2);
}
