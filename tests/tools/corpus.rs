//! Saved cases: writing them, reading them as people leave them, and losing none.

use crate::support::{BINARY, project, specs_in};
use crate::{Folder, RARELY_WRONG, serve};
use serde_json::Value as Json;
use std::process::{Command, Stdio};

/// A swap by sums, with a claim that fails when a variable is swapped with itself.
const SWAP: &str = r#"language Swap
extends "while"
op swap(v: var Int, w: var Int)  "swap v, w"
rule swap: (swap(v, w), s) -> (seq(assign(v, v + w), seq(assign(w, v - w), assign(v, v - w))), s)
claim undone(v: var Int, w: var Int): seq(swap(v, w), swap(v, w)) == skip
"#;

/// It fails on the engine of `RARELY_WRONG`, and only if every one of its fields is read.
const CASE: &str = "syncrete-case 1
// a comment
language: While
law: step-correct
program: if !(z < 0) && 0 < 2 * y then x := 1 else skip
sigma: {x: z + 1}
pc: 0 < y
state: {x: 0, y: 40, z: 42}
";

fn with_swap() -> Folder {
    let folder = Folder::new();
    folder.write("swap.sos", SWAP);
    folder
}

#[test]
fn a_finding_of_each_wrong_spec_is_saved_and_fails_again() {
    let (folder, mut saved) = (Folder::new(), 0);
    for spec in specs_in("tests/specs/wrong").iter().map(|spec| project(spec).to_string_lossy().into_owned()) {
        let report = folder.run("check --seed 1 --format json", &[&spec]).expect(1, &[]).json();
        let finding = &report["failures"][0];
        // An example that fails is in the spec already.
        let Some(case) = finding["case"].as_str() else { continue };
        saved += 1;
        assert_eq!(folder.read(case), finding["text"]);
        let command = shell_words::split(finding["replay"].as_str().unwrap()).unwrap();
        assert_eq!(command, ["syncrete", "replay", &spec, case]);
        let replayed = folder.run("replay --format json", &[&spec, case]).expect(1, &[]).json();
        let again = folder.run("check --seed 2 --format json", &[&spec]).expect(1, &[]).json();
        for key in ["law", "program", "state", "nodes"] {
            assert_eq!([&replayed["failures"][0][key], &again["failures"][0][key]], [&finding[key]; 2], "{spec}");
        }
    }
    assert!(saved >= 4);
}

#[test]
fn the_corpus_comes_first_and_outlives_the_repair() {
    let folder = with_swap();
    folder.run("check swap.sos --seed 1", &[]).expect(1, &["failed[claim]", "corpus/swap/claim-"]);
    let cases = folder.list("corpus/swap");
    folder.run("check swap.sos --cases 1", &[]).expect(1, &["1 saved case replayed", &cases[0]]);
    folder.run("check swap.sos --cases 1 --no-corpus", &[]).expect(0, &[]);
    let rule = SWAP.lines().find(|line| line.starts_with("rule")).unwrap();
    folder.write("swap.sos", SWAP.replace(rule, "rule swap: (swap(v, w), s) => s[v := s(w), w := s(v)]"));
    folder.run("check swap.sos --cases 300 --seed 1", &[]).expect(0, &["1 saved case replayed"]);
    folder.run("replay swap.sos corpus/swap", &[]).expect(0, &["passed"]);
    assert_eq!(folder.list("corpus/swap"), cases);
}

#[test]
fn an_engine_fails_on_its_case_and_a_right_one_passes() {
    let folder = Folder::new();
    folder.write("wrong.sos", RARELY_WRONG);
    folder.run("check while --seed 1 --cases 20000 --engine", &[&serve("wrong.sos")]).expect(1, &["corpus/while/"]);
    folder.run("replay while corpus/while --engine", &[&serve("wrong.sos")]).expect(1, &["failed["]);
    folder.run("replay while corpus/while --engine", &[&serve("while")]).expect(0, &["passed"]);
}

#[test]
fn a_case_reads_the_same_however_it_was_saved() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{CASE}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let texts = [
        CASE.to_string(),
        format!("\u{feff}{CASE}"),
        CASE.replace('\n', "\r\n"),
        CASE.replace('\n', "\r"),
        CASE.replace(' ', "\t"),
        CASE.replace(' ', "\u{a0}"),
        CASE.trim_end().into(),
        CASE.replace('\n', ";\n"),
        CASE.replace('\n', " ; \n\n"),
        CASE.replace('\n', "; // why {\n"),
        CASE.replace('\n', "\n    "),
        format!("\n// kept from a review\n{CASE}\x1a"),
        CASE.replace("&&", "∧").replace('!', "¬").replace(":=", "≔").replace('*', "×"),
        CASE.replace(" then", "\n  then").replace(" else", "\nelse").replace("x := 1", "\nx := 1"),
        CASE.replace("{x: 0, y: 40, z: 42}", "{\n  y: 40,\n  z: 42\n}"),
        CASE.replace("{x: 0, y: 40, z: 42}", "{x: 0,\ny: 40,\nz: 42}"),
    ];
    let folder = Folder::new();
    folder.write("wrong.sos", RARELY_WRONG);
    let variants = texts.into_iter().map(String::into_bytes).chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]);
    let count = variants.enumerate().map(|(n, bytes)| folder.write(&format!("cases/é {n:02}.case"), bytes)).count();
    let report = folder.run("replay while cases --format json --engine", &[&serve("wrong.sos")]).expect(1, &[]).json();
    let texts: Vec<&Json> = report["failures"].as_array().unwrap().iter().map(|finding| &finding["text"]).collect();
    assert_eq!(texts, vec![texts[0]; count]);
    assert!(texts[0].as_str().unwrap().ends_with(&CASE[CASE.find("program").unwrap()..]), "{}", texts[0]);
}

#[test]
fn a_damaged_case_is_refused_with_its_cause_and_place() {
    let folder = Folder::new();
    for (text, cause, place) in [
        (String::new(), "it is empty", ""),
        ("x := 1".into(), "should start with `syncrete-case 1`", ":1:1"),
        (CASE.replace("case 1", "case 0"), "should start with", ":1:1"),
        (CASE.replace("case 1", "case 7"), "format version 7", ":1:1"),
        (CASE.replace("sigma:", "sigam:"), "`sigma`", ":6:1"),
        (CASE.replace("x := 1", "w := 1"), "`w`", ":5:40"),
        (CASE.replace("pc: 0 < y", "pc: y"), "Bool", ":7:5"),
        (CASE.replace("y: 40", "y: true"), "Int", ":8:18"),
        (format!("{CASE}pc: true"), "given twice", ":9:5"),
        (format!("{CASE}fuel: lots"), "whole number", ":9:7"),
        (format!("{CASE}history: {{"), "cannot be read", ":9:10"),
        (format!("{CASE}claim: nothing"), "no claim `nothing`", ":9:8"),
        (format!("{CASE}claim: unroll\nargument: true"), "more arguments", ":10:"),
        (format!("{CASE}{}", "state: {}\n".repeat(100)), "at most 64 states", ":72:"),
        ("syncrete-case 1\nstate: {x: 1}".into(), "needs a `program`", ":2:"),
        ("syncrete-case 1\nprogram:".into(), "expected", ":2:"),
        ("\0\0\0\u{1}".into(), "binary", ""),
    ] {
        folder.write("bad.case", &text);
        folder.run("replay while bad.case", &[]).expect(2, &[cause, &format!("bad.case{place}")]);
    }
    folder.run("replay while absent.case", &[]).expect(2, &["cannot read `absent.case`"]);
    folder.write("empty/notes.txt", "");
    folder.run("replay while empty", &[]).expect(2, &["holds no .case file"]);
}

#[test]
fn a_case_that_checks_nothing_does_not_pass() {
    let folder = Folder::new();
    folder.write("undefined.case", "syncrete-case 1\nterm: a[5]\nstate: {a: []}");
    folder.run("replay arrays undefined.case", &[]).expect(1, &["nothing could be checked"]);
}

#[test]
fn a_stale_or_newer_case_is_reported_and_kept() {
    let folder = Folder::new();
    let stale = CASE.replace("x := 1", "swap x, y");
    folder.write("corpus/while/stale.case", &stale);
    folder.write("corpus/while/newer.case", CASE.replace("case 1", "case 2"));
    folder.write("corpus/while/good.case", CASE);
    let parts = ["stale.case:5:", "newer.case:1:1", "format version 2", "1 saved case replayed", "2 problems"];
    folder.run("check while --cases 200 --seed 1", &[]).expect(1, &parts);
    assert_eq!(folder.read("corpus/while/stale.case"), stale);
}

#[test]
fn renaming_a_language_keeps_its_cases_and_a_foreign_case_is_named() {
    let folder = with_swap();
    folder.run("check swap.sos --seed 1", &[]).expect(1, &[]);
    folder.write("swap.sos", SWAP.replace("Swap", "Exchange"));
    folder.write("corpus/foreign.case", "syncrete-case 1\nlanguage: Arrays\nprogram: a[0] := 1");
    folder.run("check swap.sos --cases 1", &[]).expect(1, &["failed[claim]", "foreign.case` is a case of Arrays"]);
}

#[test]
fn runs_that_share_a_corpus_leave_whole_cases() {
    let folder = with_swap();
    // What a kill during a write leaves behind.
    folder.write("corpus/swap/.Ab12Cd.tmp", "syncrete-case 1\nprogr");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| folder.run("check swap.sos --seed 1 --jobs 1", &[]).expect(1, &["failed: 1 finding\n"]));
        }
    });
    assert_eq!(folder.list("corpus/swap").len(), 2);
    folder.run("replay swap.sos corpus/swap", &[]).expect(1, &["failed: 1 finding\n"]);
}

#[test]
fn an_edited_case_is_not_overwritten() {
    let folder = with_swap();
    folder.run("check swap.sos --seed 1", &[]).expect(1, &[]);
    let case = format!("corpus/swap/{}", folder.list("corpus/swap")[0]);
    let edited: Vec<u8> = "\u{feff}syncrete-case 1\nprogram: skip".encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write(&case, &edited);
    folder.run("check swap.sos --seed 1", &[]).expect(1, &["-1.case"]);
    assert_eq!(std::fs::read(folder.path(case)).unwrap(), edited);
}

#[cfg(unix)]
#[test]
fn a_finding_that_cannot_be_saved_is_printed_whole() {
    let folder = with_swap();
    // With no room for any file, not even root can save it.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" check swap.sos --seed 1";
    let output = crate::Output::of(Command::new("sh").args(["-c", script, BINARY]).current_dir(folder.path("")));
    let output = output.expect(1, &["failed[claim]", "was not saved"]);
    let text = &output.stdout[output.stdout.find("syncrete-case").unwrap()..output.stdout.rfind("failed:").unwrap()];
    folder.write("copied.case", text);
    folder.run("replay swap.sos copied.case", &[]).expect(1, &["failed[claim]"]);
}

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_no_case() {
    // With no room for any file, the first write fails as on a full disk, or else kills the process.
    for (trap, ending) in [("trap '' XFSZ", Some(1)), ("ulimit -c 0", None)] {
        let folder = with_swap();
        let script = format!("{trap}; ulimit -f 0; exec \"$0\" check swap.sos --seed 1");
        let output = Command::new("sh").args(["-c", &script, BINARY]).current_dir(folder.path("")).output().unwrap();
        assert_eq!(output.status.code(), ending);
        assert_eq!(String::from_utf8_lossy(&output.stdout).contains("claim: undone"), ending.is_some());
        folder.run("replay swap.sos corpus/swap", &[]).expect(2, &["holds no .case file"]);
        folder.run("check swap.sos --seed 1", &[]).expect(1, &["failed: 1 finding\n"]);
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly_and_keeps_the_finding() {
    let folder = with_swap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(BINARY);
    command
        .args(["check", "swap.sos", "--seed", "1"])
        .current_dir(folder.path(""))
        .stdout(writer)
        .stderr(Stdio::piped());
    let output = command.output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(1), &b""[..]));
    assert_eq!(folder.list("corpus/swap").len(), 1);
}
