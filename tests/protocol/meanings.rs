//! The `functions` and the `fresh` symbols of a reply.

use crate::mock::mock;
use crate::support::Schema;
use crate::support::syncrete;
use crate::{check, finding, passes, text};
use serde_json::{Map, Value, json};

/// Writes each product as an application of `mul`, and says that this means `operator`.
pub fn with_uninterpreted_products(operator: &str, reply: &mut Value) {
    fn rewrite(json: &mut Value, symbols: &mut Map<String, Value>) {
        match json {
            Value::Array(items) => items.iter_mut().for_each(|item| rewrite(item, symbols)),
            Value::Object(entries) => entries.values_mut().for_each(|item| rewrite(item, symbols)),
            _ => return,
        }
        if json[0] == "*" {
            let number = symbols.len();
            symbols.insert(format!("a{number}"), json[1].take());
            symbols.insert(format!("b{number}"), json[2].take());
            *json = json!(["smt", format!("(mul a{number} b{number})")]);
        }
    }
    let mut symbols = Map::new();
    rewrite(reply, &mut symbols);
    reply["symbols"] = symbols.into();
    reply["functions"] = json!({"mul": {"params": ["y", "x"], "body": ["smt", format!("({operator} y x)")]}});
}

/// Gives `x` the fresh symbol `t` on each path, which that path defines as the true result plus `offset`.
pub fn with_fresh_results(offset: &str, reply: &mut Value) {
    let key = if reply["next"].is_array() { "next" } else { "paths" };
    for path in reply.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten() {
        let result = path["state"]["x"].clone();
        if !result.is_null() {
            path["pc"] = json!(["&&", path["pc"], ["=", ["+", result, ["int", offset]], ["smt", "t"]]]);
            path["state"]["x"] = json!(["smt", "t"]);
        }
    }
    reply["fresh"] = json!({"t": "Int"});
}

/// What becomes of this reply to `explore` for `x := x * y + 1`: `passed`, a finding, or a refusal.
pub fn verdict_on(reply: &Value) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_string_lossy().into_owned();
    let case = "syncrete-case 1\nprogram: x := x * y + 1\nstate: {x: 3, y: 5}\nstate: {x: -2, y: 7}\n";
    std::fs::write(path("a.case"), case).unwrap();
    std::fs::write(path("reply"), format!("{reply}\n")).unwrap();
    let script = r#"read -r _; echo '{"protocol":1,"ops":["explore"]}'; while read -r _; do cat "$0"; done"#;
    let engine = shell_words::join(["sh", "-c", script, &path("reply")]);
    let output = syncrete(&["replay", "while", &path("a.case"), "--engine", &engine, "--format", "json"]);
    let report = output.json();
    if let Some(found) = report["failures"].get(0) {
        format!("{}: {}", text(&found["law"]), text(&found["message"]))
    } else if let Some(refusal) = report["coverage"]["unsupported"].get(0) {
        format!("unsupported: {}", text(&refusal["name"]))
    } else {
        assert_eq!(output.status, 0, "{report}");
        Schema::named("reply").check(reply);
        "passed".into()
    }
}

/// A reply with one path, whose condition and `x` are in SMT-LIB.
fn one_path(pc: &str, x: &str) -> Value {
    json!({"paths": [{"outcome": "done", "pc": ["smt", pc], "state": {"x": ["smt", x]}}]})
}

#[track_caller]
fn assert_verdict(reply: &Value, wanted: &str) {
    let verdict = verdict_on(reply);
    assert!(verdict.contains(wanted), "wanted `{wanted}`, got `{verdict}`");
}

#[test]
fn a_function_with_the_right_meaning_passes_and_one_with_another_fails() {
    let report = passes(check("while", &mock("while", "ops=explore,step,simplify mul-means=*"), 200, &[]));
    assert_eq!(report["coverage"]["unsupported"], json!([]));
    let found = finding(check("while", &mock("while", "ops=explore mul-means=+"), 500, &[]));
    assert!(found["law"] == "run-correct" && text(&found["program"]).contains('*'), "{found}");
}

#[test]
fn each_form_of_a_function_is_read_or_refused_with_its_reason() {
    let function = |params: Value, body: Value| json!({"f": {"params": params, "body": body}});
    let binary = |body: Value| function(json!(["a", "b"]), body);
    for (functions, wanted) in [
        (binary(json!(["*", ["var", "a"], ["var", "b"]])), "passed"),
        (binary(json!(["smt", "(* a y)"])), "passed"),
        (binary(json!(["smt", "(* a a)"])), "run-correct"),
        (json!({}), "unsupported: the SMT-LIB operator `f`"),
        (binary(json!(["smt", "(f a b)"])), "unsupported: the SMT-LIB operator `f`"),
        (binary(json!(["smt", "(* a c)"])), "unsupported: the SMT-LIB constant `c`"),
        (binary(json!(["!", ["var", "a"]])), "in the body of `f`"),
        (binary(json!(["skip"])), "neither a number"),
        (binary(Value::Null), "the function `f` needs a `body`"),
        (function(json!(["a"]), json!(["var", "a"])), "`f` has 1 `params`, but is given 2"),
        (function(json!(["a", "a"]), json!(["var", "a"])), "two `params` of one name"),
        (function(json!("a"), json!(["var", "a"])), "needs `params`"),
        (json!([]), "`functions` is an object"),
    ] {
        let mut reply = one_path("true", "(+ (f x y) 1)");
        reply["functions"] = functions;
        assert_verdict(&reply, wanted);
    }
}

#[test]
fn a_long_body_that_is_applied_often_is_refused() {
    let applications: String = (0..40).map(|number| format!("(f {number}) ")).collect();
    let mut reply = one_path("true", &format!("(+ {applications})"));
    reply["functions"] = json!({"f": {"params": ["a"], "body": ["smt", format!("a{}", " ".repeat(1 << 20))]}});
    assert_verdict(&reply, "unsupported: `functions` that expand");
}

#[test]
fn a_fresh_symbol_with_the_right_equation_passes_and_one_with_another_fails() {
    for ops in ["step", "explore"] {
        let report = passes(check("while", &mock("while", &format!("ops={ops} fresh-plus=0")), 200, &[]));
        assert_eq!(report["coverage"]["unsupported"], json!([]));
        let found = finding(check("while", &mock("while", &format!("ops={ops} fresh-plus=1")), 200, &[]));
        assert!(text(&found["law"]).ends_with("-correct"), "{found}");
    }
}

#[test]
fn only_an_equation_that_the_path_asserts_defines_a_symbol() {
    let undefined = "unsupported: the fresh symbol";
    for (pc, wanted) in [
        ("(= t (+ (* x y) 1))", "passed"),
        ("(and (= t (+ u 1)) (and true (= (* x y) u)))", "passed"),
        ("(and (= t u) (= u (+ (* x y) 1)) (= t (+ 1 (* y x))))", "passed"),
        ("(and (= t (+ (* x y) 1)) (= t 16))", "run-complete"),
        ("(= t (* x y))", "run-correct"),
        ("true", undefined),
        ("(or (= t (+ (* x y) 1)) (= x 0))", undefined),
        ("(not (= t 0))", undefined),
        ("(= t (+ t 0))", undefined),
        ("(and (= t u) (= u t))", undefined),
        ("(and (= t (+ (* x y) 1)) (< u 0))", undefined),
    ] {
        let mut reply = one_path(pc, "t");
        reply["fresh"] = json!({"t": "Int", "u": "Int"});
        assert_verdict(&reply, wanted);
    }
}

#[test]
fn a_symbol_that_is_ill_declared_or_stands_in_a_model_is_a_fault() {
    for (fresh, wanted) in [
        (json!({"t": "Int", "x": "Int"}), "`x` is in `fresh`, but is a variable"),
        (json!({"t": "Word"}), r#"the sort of the fresh `t` is Int, Rat, Bool or Bv<N>, not "Word""#),
        (json!({"t": "Bv<8>"}), "engine-fault"),
        (json!(["t"]), "`fresh` is an object of sorts"),
    ] {
        let mut reply = one_path("(= t (+ (* x y) 1))", "t");
        reply["fresh"] = fresh;
        assert_verdict(&reply, wanted);
    }
    let mut reply = one_path("(= t (+ (* x y) 1))", "t");
    reply["fresh"] = json!({"t": "Int"});
    reply["paths"][0]["model"] = json!({"x": ["smt", "(+ t 1)"]});
    assert_verdict(&reply, "the value of `x` is not one");
}
