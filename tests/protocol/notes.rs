//! The `note` of a reply, and what `serve` says of itself.

use crate::mock::mock;
use crate::support::{BINARY, Output, Schema, syncrete};
use crate::{check, finding, passes, text};
use serde_json::{Value, json};
use std::process::Command;

#[test]
fn a_finding_has_the_note_of_its_own_reply_clipped() {
    passes(check("while", &mock("while", "ops=simplify note=0"), 100, &[]));
    let output = check("while", &mock("while", "ops=simplify on-product=error note=5000"), 5000, &[]);
    Schema::named("report").check(&output.json());
    let found = finding(output);
    let request: Value = serde_json::from_str(text(&found["request"])).unwrap();
    let note = text(&found["note"]);
    assert!(note.contains(&format!("ran {}.", request["term"])) && note.chars().count() == 2001, "{found}");
    assert!(finding(check("while", &mock("while", "ops=simplify on-product=error"), 5000, &[]))["note"].is_null());
}

#[test]
fn text_and_html_show_a_note_as_untrusted() {
    let engine = mock("while", "ops=evaluate on-negative=zero note=0");
    let page = tempfile::NamedTempFile::new().unwrap();
    let args = ["check", "while", "--engine", &engine, "--seed", "1", "--cases", "500", "--no-corpus", "--html"];
    let shown = syncrete(&[&args[..], &[page.path().to_str().unwrap()]].concat()).stdout;
    assert!(shown.lines().any(|line| line.trim().starts_with("note") && line.contains(" ran [")), "{shown}");
    let page = std::fs::read_to_string(page).unwrap();
    assert!(page.contains("&lt;b&gt;") && !page.contains('\u{1b}') && !shown.contains('\u{1b}'));
}

#[test]
fn serve_lists_nothing_new_and_cuts_only_at_unroll() {
    let input = tempfile::NamedTempFile::new().unwrap();
    let forks = json!(["while", ["bool", true], ["if", ["<", ["var", "x"], ["var", "y"]], ["skip"], ["skip"]]]);
    let requests = [
        json!({"op": "hello", "protocol": 1}),
        json!({"op": "reset", "id": 1}),
        json!({"op": "explore", "program": forks, "unroll": 2}),
        json!({"op": "explore", "program": forks, "unroll": 30}),
    ];
    std::fs::write(&input, requests.map(|request| request.to_string()).join("\n")).unwrap();
    let output = Output::of(Command::new(BINARY).args(["serve", "while"]).stdin(input.reopen().unwrap()));
    let replies: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(replies[0]["ops"], json!(["step", "explore", "concrete-step", "run", "substitute", "simplify"]));
    assert_eq!((&replies[0]["cuts"], &replies[0]["batch"]), (&json!("unroll"), &Value::Null));
    assert_eq!(replies[1], json!({"id": 1}));
    assert!(replies[2]["paths"].is_array() && replies[3]["unsupported"].is_string());
}
