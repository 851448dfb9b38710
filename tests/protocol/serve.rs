//! `syncrete serve`. It reads terms with the code that reads an engine's replies, so it also shows how those are read.

use crate::support::{
    BINARY, Output, changed_spec, languages_with_programs, languages_with_statements, number, serve, syncrete,
};
use crate::{check, finding, laws, passes, text};
use serde_json::{Value, json};
use std::process::Command;

const LISTS: &str = "tests/support/lists.sos";

#[test]
fn every_bundled_spec_passes_against_itself() {
    for spec in languages_with_programs().iter().map(String::as_str).chain([LISTS]) {
        // A machine's first cases ask only for `step`.
        let is_machine = spec != LISTS && !languages_with_statements().iter().any(|other| other == spec);
        let report = passes(check(spec, &serve(spec), if is_machine { 380 } else { 120 }, &[]));
        assert!(laws(&report, "skipped").iter().all(|law| law.starts_with("path-")), "{}", report["laws"]);
    }
}

#[test]
fn a_changed_copy_fails_with_a_shrunk_case_and_so_does_its_replay() {
    for (spec, from, to, nodes) in [
        ("while", "(while(b, p), s) -> (seq(p, while(b, p)), s)", "(while(b, p), s) -> (p, s)", 3),
        ("arrays", "s(store(m, i, e))]", "s(store(m, 0, e))]", 4),
        ("sampling", ", draws := s(tail(draws))", "", 2),
        ("division", "(error, s)    when !defined(e)", "(done, s) when !defined(e)", 5),
        ("machine", "w := s(v)]", "w := s(w)]", 3),
        ("control", "(pass(p, q), s) => s'", "(pass(p, q), s) -> (q, s')", 3),
        ("observe", "s(head(unit) < p)", "s(head(unit) <= p)", 3),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (engine, corpus) = (serve(&changed_spec(folder.path(), spec, from, to)), folder.path().to_str().unwrap());
        let args = ["check", spec, "--engine", &engine, "--seed", "1", "--cases", "20000", "--format", "json"];
        let found = finding(syncrete(&[&args[..], &["--corpus", corpus]].concat()));
        assert!(number(&found["nodes"]) <= nodes && text(&found["law"]) != "engine-fault", "{found}");
        let printed = shell_words::split(text(&found["replay"])).unwrap();
        let replay = Output::of(Command::new(BINARY).args(&printed[1..]).args(["--format", "json"]));
        assert_eq!(finding(replay)["program"], found["program"]);
        passes(syncrete(&["replay", spec, text(&found["case"]), "--engine", &serve(spec), "--format", "json"]));
    }
}

/// The replies to some lines.
fn replies(lines: &[String]) -> Vec<Value> {
    replies_of(LISTS, lines)
}

fn replies_of(spec: &str, lines: &[String]) -> Vec<Value> {
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&input, lines.join("\n")).unwrap();
    let output = Output::of(crate::support::limited(&["serve", spec]).stdin(input.reopen().unwrap()));
    assert_eq!((output.status, output.stdout.lines().count()), (0, lines.len()), "{}", output.stderr);
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A request whose reply is its own term. `rest` may go on with other keys.
fn echo(rest: &str) -> String {
    format!(r#"{{"op": "substitute", "state": {{}}, "term": {}}}"#, rest.replace('\'', "\""))
}

#[test]
fn each_form_of_a_term_means_what_it_should() {
    let (x, none) = (json!(["var", "x"]), json!(["array"]));
    let table = [
        ("['int', -123456789012345678901234567890]", json!(["int", "-123456789012345678901234567890"])),
        ("['int', 18446744073709551615]", json!(["int", "18446744073709551615"])),
        ("['int', 3.0]", json!(["int", "3"])),
        ("['rat', '2/-4']", json!(["rat", "-1/2"])),
        ("['rat', 2]", json!(["rat", "2/1"])),
        ("['&&']", json!(["bool", true])),
        ("['||']", json!(["bool", false])),
        ("['*', ['var', 'x']]", x.clone()),
        ("['+', ['var', 'x'], ['+'], ['*']]", json!(["+", ["+", x, ["int", "0"]], ["int", "1"]])),
        ("['=', ['*'], ['bv', 3, 8]]", json!(["=", ["bv", "1", 8], ["bv", "3", 8]])),
        ("['pow', ['var', 'x'], 2]", json!(["pow", x, ["int", "2"]])),
        ("['defined', ['/', ['int', 1], ['var', 'x']]]", json!(["!=", x, ["int", "0"]])),
        ("['!', ['select', ['pop', ['array']], ['var', 'x']]]", json!(["!", ["select", ["pop", none], x]])),
        ("['=', ['select', ['array'], ['var', 'x']], ['bv', 1, 8]]", json!(["=", ["select", none, x], ["bv", "1", 8]])),
        ("['<', ['smt', '1'], ['smt', '(/ 1.0 3.0)']]", json!(["<", ["rat", "1/1"], ["rat", "1/3"]])),
        ("['concat', ['smt', '#x01'], ['smt', '#b1']]", json!(["concat", ["bv", "1", 8], ["bv", "1", 1]])),
        ("['extract', ['smt', '#x0f'], 3, 0]", json!(["extract", ["bv", "15", 8], ["int", "3"], ["int", "0"]])),
        ("['smt', '(let ((|a b| (- 2))) (* |a b| x))']", json!(["*", ["int", "-2"], x])),
        ("['sized', ['smt', 'a'], ['smt', 'n']], 'symbols': {'n': ['len', ['var', 'a']]}", json!(["var", "a"])),
        ("['sized', ['smt', '((as const (Array Int Int)) 7)'], 1]", json!(["array", ["int", "7"]])),
        ("['sized', ['ref', 0], 2], 'defs': [['smt', 'a']]", json!(["sized", ["var", "a"], ["int", "2"]])),
        (
            "['ref', 1], 'defs': [['var', 'x'], ['neg', ['smt', 'p']]], 'symbols': {'p': ['smt', 'q'], 'q': ['ref', 0]}",
            json!(["neg", x]),
        ),
    ];
    for ((term, expected), reply) in table.iter().zip(replies(&table.each_ref().map(|(term, _)| echo(term)))) {
        assert_eq!(reply["term"], *expected, "{term}: {reply}");
    }
}

#[test]
fn each_form_of_a_map_means_what_it_should() {
    let byte = |number: &str| json!(["bv", number, 8]);
    let (mem, x) = (json!(["var", "mem"]), json!(["var", "x"]));
    let sevens = json!(["map", "Int", ["int", "7"]]);
    let table = [
        (
            "['map', 'Bv<8>', ['bv', 9, 8], [['bv', 2, 8], ['bv', 5, 8]], [['bv', 1, 8], ['bv', 9, 8]]]",
            json!(["map", "Bv<8>", byte("9"), [byte("2"), byte("5")]]),
        ),
        ("['load_be', ['var', 'mem'], ['var', 'x'], 2]", json!(["load_be", mem, x, ["int", "2"]])),
        ("['smt', '(store mem x (select mem x))']", json!(["store", mem, x, ["select", mem, x]])),
        ("['smt', '((as const (Array (_ BitVec 32) (_ BitVec 8))) #x07)']", json!(["map", "Bv<32>", byte("7")])),
        ("['smt', '(= slots ((as const (Array Int Int)) 7))']", json!(["=", ["var", "slots"], sevens])),
        ("['ref', 0], 'defs': [['smt', '((as const (Array Int Int)) 7)']]", sevens.clone()),
        (
            "['sized', ['ref', 0], 1], 'defs': [['smt', '((as const (Array Int Int)) 7)']]",
            json!(["array", ["int", "7"]]),
        ),
    ];
    let flawed = ["['map', 'Int', ['int', 0], [['bool', true], ['int', 1]]]", "['map', 'Bv<0>', ['int', 0]]"];
    let lines: Vec<String> = table.iter().map(|(term, _)| *term).chain(flawed).map(echo).collect();
    let replies = replies_of("tests/support/memory.sos", &lines);
    for ((term, expected), reply) in table.iter().zip(&replies) {
        assert_eq!(reply["term"], *expected, "{term}: {reply}");
    }
    for reply in &replies[table.len()..] {
        assert!(reply["error"].as_str().is_some_and(|error| error.contains("is not a map")), "{reply}");
    }
}

#[test]
fn each_flaw_of_a_term_is_named() {
    let table = [
        ("'x'", "is not a term, which is a list that starts with a tag"),
        ("['var', 'w']", "is not a variable of the spec"),
        ("['int', 1.5]", "is not a literal"),
        ("['int', 1e30]", "is not a literal"),
        ("['bv', '256', 8]", "is not a literal"),
        ("['rat', '1/0']", "is not a literal"),
        ("['stream']", "is not a literal"),
        ("['array', ['int', 1], ['bool', true]]", "is not a literal"),
        ("['sqrt', ['var', 'x']]", "is not a term of this language"),
        ("['-', ['var', 'x']]", "`-` takes 2 arguments, but is given 1"),
        ("['&&', ['var', 'x']]", "`&&` takes two `Bool`s"),
        ("['<', ['int', 1], ['rat', '1/2']]", "but is given (Int, Rat)"),
        ("['neg', ['skip']]", "takes expressions, not statements"),
        ("['sized', ['skip'], 1]", "takes expressions, not statements"),
        ("['seq', ['done'], ['skip']]", "the outcome `done` stands inside `seq`"),
        ("['pow', ['var', 'x'], -1]", "a literal exponent of at least 0"),
        ("['ref', 0], 'defs': [['sized', ['ref', 0], 1]]", "is not an earlier entry of `defs`"),
        ("['smt', 'p'], 'symbols': {'p': ['smt', 'q'], 'q': ['smt', 'p']}", "is defined in terms of itself"),
        ("['var', 'x'], 'symbols': {'unused': ['smt', '(+ true 1)']}", "`+` cannot be applied to (Bool, Int)"),
        ("['smt', 'a']", "give it one with `sized`"),
        ("['smt', '(+ x']", "a `(` is not closed"),
    ];
    for ((term, flaw), reply) in table.iter().zip(replies(&table.map(|(term, _)| echo(term)))) {
        assert!(reply["error"].as_str().is_some_and(|error| error.contains(flaw)), "{term}: {reply}");
    }
}

#[test]
fn an_unknown_constant_is_unsupported() {
    let reply = &replies(&[echo("['smt', '(+ x fresh!7)']")])[0];
    assert!(reply["unsupported"].as_str().is_some_and(|why| why.contains("constant `fresh!7`")), "{reply}");
}

#[test]
fn messages_at_the_limits_are_read_in_bounded_memory() {
    let doubling: String = (0..200).map(|at| format!(", ['+', ['ref', {at}], ['ref', {at}]]")).collect();
    let replies = replies(&[
        echo(&format!("{}['var', 'x']{}", "['neg',".repeat(9_999), "]".repeat(9_999))),
        echo(&format!("['ref', 200], 'defs': [['var', 'x']{doubling}]")),
        echo(&format!("['var', 'x'], 'padding': [{}0]", "[[[[[[[0]]]]]]],".repeat(1_000_000))),
        "[".repeat(20 << 20),
        r#"{"op": "dance", "id": "last"}"#.into(),
    ]);
    assert!(replies[..3].iter().all(|reply| reply["term"].is_array()) && replies[3]["error"].is_string());
    assert_eq!(replies[4], json!({"id": "last", "unsupported": "the operation \"dance\""}));
}

#[test]
fn a_hello_with_another_law_is_refused_however_it_is_spelled() {
    let folder = tempfile::tempdir().unwrap();
    let other = changed_spec(folder.path(), "sampling", "uniform(0, 9)", "uniform(0, 8)");
    let refused = check("sampling", &serve(&other), 100, &[]);
    assert!(refused.status == 2 && refused.stderr.contains("uniform(0, 8)"), "{refused:#?}");

    for (sort, law, agrees) in [
        ("Stream<Rat>", json!("uniform(0.0, 1.0)"), true),
        ("Stream<Rat>", json!("uniform( 0,rat(2, 2) )"), true),
        ("Stream<Rat>", json!("uniform(0, 2)"), false),
        ("Stream<Int>", json!("uniform(0, 1)"), false),
        ("Stream<Rat>", json!("normal("), false),
        ("Stream<Rat>", json!(7), false),
        ("Stream<Rat>", Value::Null, false),
    ] {
        let hello = json!({"op": "hello", "id": 0, "protocol": 1, "vars": {"unit": sort}, "hidden": {"unit": law}});
        let input = folder.path().join("hello");
        std::fs::write(&input, hello.to_string()).unwrap();
        let output =
            Output::of(Command::new(BINARY).args(["serve", "observe"]).stdin(std::fs::File::open(input).unwrap()));
        assert_eq!(output.json()["error"].is_null(), agrees, "{hello}: {output:#?}");
    }
}
