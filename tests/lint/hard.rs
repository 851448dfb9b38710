//! Inputs that are huge, deep or not text. Each gets a result or a clear refusal, within 2 GB.

use crate::support::{self, Output};

const MILLION: usize = 1_000_000;

/// Runs a command in a folder with these files, with its memory limited where the shell can do that.
fn limited(files: &[(&str, &[u8])], args: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Output::of(support::limited(args).current_dir(folder.path()))
}

#[track_caller]
fn expect(output: Output, status: i32, words: &str) {
    let text = output.stdout + &output.stderr;
    assert!(text.len() < 10_000, "the message has {} bytes", text.len());
    assert!(output.status == status && text.contains(words), "status {}: {text}", output.status);
}

#[track_caller]
fn program(text: impl AsRef<[u8]>, options: &[&str], status: i32, words: &str) {
    expect(limited(&[("p", text.as_ref())], &[&["run", "while", "p"], options].concat()), status, words);
}

/// Every command that reads a spec must answer so.
#[track_caller]
fn refused(text: impl AsRef<[u8]>, status: i32, words: &str) {
    for args in [&["lint", "t.sos"][..], &["check", "t.sos", "--no-corpus"], &["run", "t.sos", "-e", "skip"]] {
        expect(limited(&[("t.sos", text.as_ref())], args), status, words);
    }
}

/// The spec is in the format, passes a short check, and runs `program` to a state with `value`.
#[track_caller]
fn accepted(text: &str, program: &str, value: &str) {
    let files = [("t.sos", text.as_bytes())];
    expect(limited(&files, &["lint", "t.sos"]), 0, "t.sos: ok");
    expect(limited(&files, &["check", "t.sos", "--no-corpus", "--seed", "1", "--cases", "20"]), 0, "passed");
    expect(limited(&files, &["run", "t.sos", "-e", program]), 0, value);
}

fn extension(items: &str) -> String {
    format!("language T extends \"while\"\n{items}")
}

/// `text` for each number in turn, with the number in the place of `#`.
fn each(numbers: std::ops::Range<usize>, text: &str, between: &str) -> String {
    numbers.map(|number| text.replace('#', &number.to_string())).collect::<Vec<_>>().join(between)
}

#[test]
fn a_million_statements() {
    program("x := x + 1;\n".repeat(MILLION), &[], 0, "done after 1,000,000 steps\nx = 1000000\n");
    program(";".repeat(17 * MILLION), &[], 2, "the limit of 2^24 tokens");
    program(each(0..20_000, "v# := 1", ";"), &[], 2, "the limit of 10000 variables");
    refused(extension(&format!("example long: \"{}\" ends done", "skip;".repeat(60_000))), 1, "at most 100000 nodes");
}

#[test]
fn a_million_nested_brackets() {
    let nested = |open: &str, inner: &str, close: &str, depth| open.repeat(depth) + inner + &close.repeat(depth);
    let deep = "nested deeper than the limit";
    program(format!("x := {}", nested("(", "1", ")", MILLION)), &[], 2, deep);
    program(nested("{", "skip", "}", MILLION), &[], 2, deep);
    program(nested("{", "", "", MILLION), &[], 2, deep);
    program(format!("x := {}", nested("(1 + ", "1", ")", 4000)), &[], 0, "x = 4001");
    refused(extension(&format!("op f rule f: (f, s) => s[x := {}]", nested("(", "1", ")", MILLION))), 1, deep);
}

#[test]
fn endless_squaring() {
    let text = "while true do x := x * x";
    program(text, &["--set", "x=0"], 0, "it never ends");
    let output = limited(&[], &["run", "while", "-e", text, "--set", "x=2", "--format", "json"]).json();
    assert!(output["outcome"] == "cut" && output["reason"].as_str().unwrap().contains("a value grew past the limit"));
}

#[test]
fn a_literal_of_a_million_digits() {
    let (digits, refusal) = ("9".repeat(MILLION), "this number has 1000000 digits");
    program(format!("x := {digits}"), &[], 2, refusal);
    program(format!("x := 1{0} - {1}", "0".repeat(100_000), &digits[..100_000]), &[], 0, "x = 1\n");
    refused(extension(&format!("op f rule f: (f, s) => s[x := {digits}]")), 1, refusal);
}

#[test]
fn ten_thousand_rules() {
    accepted(&extension(&each(0..10_000, "op f# rule f#: (f#, s) => s[x := #]", "\n")), "f9999", "x = 9999");
    let rules = each(0..10_000, "rule f#: (f(e), s) => s[x := #] when e = #", "\n");
    accepted(
        &extension(&format!("op f(e: Int) {rules} rule rest: (f(e), s) => s when otherwise")),
        "f(9999)",
        "x = 9999",
    );
}

#[test]
fn thirty_premises() {
    let (source, ended) =
        (format!("(f({}), s)", each(0..30, "p#", ", ")), |count| each(0..count, "(p#, s) => t#", " "));
    let all = format!("op f({}) rule all: {} --- {source} => t29\n", each(0..30, "p#: Stmt", ", "), ended(30));
    refused(extension(&all), 1, "error[rule-gap]");
    refused(extension(&format!("{all} rule rest: {source} => s when otherwise")), 1, "over 4096 ways");
    let first = |at: usize| format!("rule f{at}: {} (p{at}, s) -> (q, u) --- {source} -> (q, u)\n", ended(at));
    let whole = all + &(0..30).map(first).collect::<String>();
    accepted(&extension(&whole), &format!("f({})", each(0..30, "x := #", ", ")), "x = 29");
}

#[test]
fn funs_that_double_sixty_times() {
    let funs = |body: &str| {
        let fun = |at: usize| format!("fun d{}(n: Int): Int = {}\n", at + 1, body.replace('#', &at.to_string()));
        let funs: String = (0..60).map(fun).collect();
        extension(&format!("fun d0(n: Int): Int = n {funs} op f rule f: (f, s) => s[x := s(d60(x + 1))]"))
    };
    refused(funs("d#(n) + d#(n)"), 1, "and the limit is 10000");
    refused(funs("d#(d#(n))"), 1, "and the limit is 10000");
    accepted(&funs("d#(n + n)"), "f", &format!("x = {}", 1u64 << 60));
}

#[test]
fn a_program_that_doubles_at_each_step() {
    let rules = "op f(p: Stmt, q: Stmt)  op g(p: Stmt)
        rule g-T:  (g(p), s) -> (g(f(p, p)), s[x := s(x + 1)])  when x < 40
        rule g-F:  (g(p), s) -> (f(skip, p), s)                 when otherwise
        rule f-0:  (p, s) => t                        ---  (f(p, q), s) => t
        rule f-n0: (p, s) -> (p', t)  (q, s) => u      ---  (f(p, q), s) -> (p', t)
        rule f-nn: (p, s) -> (p', t)  (q, s) -> (q', u)  ---  (f(p, q), s) -> (f(p', q'), t)";
    let args = ["check", "t.sos", "--no-corpus", "--seed", "1", "--cases", "200"];
    expect(limited(&[("t.sos", extension(rules).as_bytes())], &args), 0, "passed");
}

#[test]
fn a_cycle_of_extends() {
    refused(r#"language T extends "t.sos""#, 1, "forms a cycle: t.sos extends t.sos");
    let files = [("a.sos", &br#"language A extends "b.sos""#[..]), ("b.sos", br#"language B extends "./a.sos""#)];
    expect(limited(&files, &["lint", "a.sos"]), 1, "forms a cycle: a.sos extends b.sos extends");
    refused(r#"language T extends ".""#, 1, "is not a file");
}

#[test]
fn an_empty_and_a_binary_file() {
    let binary: Vec<u8> = (0..100_000u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    refused("", 1, "expected `language`, found the end of the text");
    refused(&binary, 2, "it is a binary file");
    program("", &[], 2, "expected a statement, found the end of the text");
    program(&binary, &[], 2, "it is a binary file");
}
