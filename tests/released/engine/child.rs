//! An engine that speaks version 1 of the protocol. It is this test binary, run as a child.

use super::while_json::{self, Config, tag};
use crate::support::command_line;
use serde_json::{Value as Json, json};
use std::fs::File;
use std::io::Write;

/// The file in the current folder to which the engine adds each request.
pub const LOG: &str = "requests.log";

const OPERATIONS: [&str; 6] = ["step", "explore", "concrete-step", "run", "substitute", "simplify"];

/// The command of an engine. `hello` and `reply` say how each kind behaves.
pub fn command(kind: &str) -> String {
    // The test harness prints to standard output, so the replies go through another descriptor.
    let script = r#"RELEASED_ENGINE=$1 exec "$0" --exact engine::child::main --nocapture 3>&1 >/dev/null"#;
    command_line(&["sh", "-c", script, std::env::current_exe().unwrap().to_str().unwrap(), kind])
}

/// Does nothing, unless [`command`] started it.
#[test]
fn main() {
    let Ok(kind) = std::env::var("RELEASED_ENGINE") else { return };
    let mut replies = File::options().append(true).open("/dev/fd/3").unwrap();
    let mut log = File::options().append(true).create(true).open(LOG).unwrap();
    for line in std::io::stdin().lines() {
        let line = line.unwrap() + "\n";
        log.write_all(line.as_bytes()).unwrap();
        let request: Json = serde_json::from_str(&line).unwrap();
        let reply = if request["op"] == "hello" { hello(&kind) } else { reply(&kind, &request) };
        replies.write_all(format!("{reply}\n").as_bytes()).unwrap();
    }
    std::process::exit(0);
}

fn hello(kind: &str) -> Json {
    match kind {
        "whole" => json!({"protocol": 1, "name": "frozen", "ops": OPERATIONS}),
        "forgets-pc" => json!({"protocol": 1, "ops": ["step"]}),
        "under" | "over" => json!({"protocol": 1, "ops": ["step"], "mode": kind}),
        "models" => json!({"protocol": 1, "ops": ["explore"]}),
        "no-products" => json!({"protocol": 1, "ops": ["simplify"], "operators": ["+", "<"]}),
        "echo" => json!({"protocol": 1, "ops": ["simplify", "substitute"]}),
        "respells" | "refuses" | "errs" => json!({"protocol": 1, "ops": ["simplify"], "unknown": 1, "mode": null}),
        _ => panic!("there is no engine `{kind}`"),
    }
}

fn reply(kind: &str, request: &Json) -> Json {
    let program = &request["program"];
    let state = &request["state"];
    let too_large = json!({"unsupported": "a large number or a long run"});
    match request["op"].as_str().unwrap() {
        _ if kind == "refuses" => json!({"unsupported": "everything"}),
        _ if kind == "errs" => json!({"error": "broken"}),
        "step" => json!({"id": request["id"], "next": successors(kind, request)}),
        "explore" => json!({"paths": paths(kind, request)}),
        "concrete-step" => match while_json::concrete_step(program, state) {
            Some(next) => json!({"program": next.program, "state": next.state}),
            None => too_large,
        },
        "run" => match while_json::run(program, state) {
            Some(last) => json!({"outcome": "done", "state": last}),
            None => too_large,
        },
        "substitute" => json!({"term": while_json::substitute(&request["term"], state)}),
        "simplify" if kind == "respells" => respell(&request["term"], request["id"].as_u64().unwrap()),
        "simplify" => json!({"term": request["term"]}),
        other => panic!("the engine did not offer `{other}`"),
    }
}

fn successors(kind: &str, request: &Json) -> Vec<Json> {
    let pc = if kind == "forgets-pc" { &json!(["bool", true]) } else { &request["pc"] };
    let mut successors = while_json::step(&Config::new(&request["program"], &request["state"], pc));
    if kind == "under" && tag(&request["program"]) == "while" {
        successors.remove(0);
    }
    if kind == "over" {
        successors.push(successors[0].clone());
    }
    successors.iter().map(|next| json!({"program": next.program, "state": next.state, "pc": next.pc})).collect()
}

fn paths(kind: &str, request: &Json) -> Vec<Json> {
    let mut paths = while_json::explore(&request["program"], request["unroll"].as_u64().unwrap());
    // Any values take the only path.
    if kind == "models" && paths.len() == 1 && paths[0]["outcome"] == "done" {
        paths[0]["model"] = json!({"x": ["int", "3"]});
    }
    paths
}

/// A reply with the value of a term of While, in one of the forms that only replies have.
fn respell(term: &Json, turn: u64) -> Json {
    if matches!(tag(term), "bool" | "<" | "=" | "!" | "&&") {
        return json!({"term": ["||", ["&&", term, ["bool", true], ["&&"]], ["bool", false], ["||"]]});
    }
    match turn % 5 {
        0 => json!({"term": ["ref", 1], "defs": [term, ["neg", ["neg", ["ref", 0]]]]}),
        1 => json!({"term": ["+", term, ["int", 0], ["+"]]}),
        2 => json!({"term": ["pow", term, 1]}),
        3 => json!({"term": ["smt", "(let ((a |the term|)) (+ a (- x x)))"], "symbols": {"the term": term}}),
        _ => {
            json!({"term": ["select", ["push", ["sized", ["array", ["int", "7"]], ["int", "2"]], term], ["int", "2"]]})
        }
    }
}
