//! The ways in which the mock avoids work.

use serde_json::{Value, json};

/// Changes a reply as `way` says, which is like `cut:while`.
///
/// After the colon stands a statement, an operator or an outcome. The way applies to each request that holds that
/// statement or operator, and to each successor or path with that outcome.
pub fn shirk(way: &str, request: &Value, reply: &mut Value) {
    let (how, what) = way.split_once(':').unwrap();
    let is_in_request = holds(&request["program"], what) || holds(&request["term"], what);
    let is_hit = |config: &Value| is_in_request || config["outcome"] == what || config["program"][0] == what;
    let key = if request["op"] == "step" { "next" } else { "paths" };
    let Some(configs) = reply.get_mut(key).and_then(Value::as_array_mut) else {
        if is_hit(reply) {
            shirk_single(how, reply);
        }
        return;
    };
    match how {
        "refuse" if configs.iter().any(is_hit) => *reply = json!({"unsupported": what}),
        "drop" => configs.retain(|config| !is_hit(config)),
        _ => configs.iter_mut().filter(|config| is_hit(config)).for_each(|config| shirk_config(how, config)),
    }
}

fn holds(term: &Value, name: &str) -> bool {
    term.as_array().is_some_and(|parts| parts[0] == name || parts[1..].iter().any(|part| holds(part, name)))
}

/// A condition that is true, but only by way of a value past the limit.
fn huge_truth() -> Value {
    let large = json!(["int", "9".repeat(1200)]);
    json!(["<", ["int", "0"], ["*", large, large]])
}

fn shirk_config(how: &str, config: &mut Value) {
    match how {
        "cut" => *config = json!({"outcome": "cut", "pc": config["pc"]}),
        "omit" => config["state"] = Value::Null,
        "huge" => config["pc"] = json!(["&&", config["pc"], huge_truth()]),
        "huge-state" => config["state"]["x"] = json!(["ite", huge_truth(), ["int", "0"], ["int", "1"]]),
        _ => {}
    }
}

fn shirk_single(how: &str, reply: &mut Value) {
    match how {
        "huge" | "huge-state" if !reply["term"].is_null() => {
            reply["term"] = json!(["ite", huge_truth(), reply["term"], reply["term"]]);
        }
        "omit" => *reply = json!({"outcome": reply["outcome"], "program": reply["program"]}),
        _ => *reply = json!({"unsupported": "this"}),
    }
}

/// A program with `skip` for each loop whose body is `skip`.
pub fn without_empty_loops(term: &Value) -> Value {
    let Some(parts) = term.as_array() else { return term.clone() };
    let parts: Vec<Value> = parts.iter().map(without_empty_loops).collect();
    if parts[0] == "while" && parts[2] == json!(["skip"]) { json!(["skip"]) } else { parts.into() }
}
