//! `const`, `type`, tables, `let`, initial values, `fixed`, `output`, and outcomes that say less.

use crate::support::{Output, serve, syncrete_in};
use syncrete::{RunOptions, Spec, Value};

const REGISTERS: &str = include_str!("../support/registers.sos");

/// Runs the command with `a.sos` as the machine, and `b.sos` as the machine with `from` changed to `to`.
fn with_changed(from: &str, to: &str, args: &[&str]) -> Output {
    assert!(REGISTERS.contains(from), "{from}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.sos"), REGISTERS).unwrap();
    std::fs::write(folder.path().join("b.sos"), REGISTERS.replace(from, to)).unwrap();
    syncrete_in(folder.path(), args)
}

#[track_caller]
fn expect(output: Output, status: i32, parts: &[&str]) {
    let text = output.stdout + &output.stderr;
    assert_eq!(output.status, status, "{text}");
    parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
}

const CHECK: [&str; 6] = ["--no-corpus", "--seed", "1", "--cases", "1500", "--fail-partial"];

fn check_changed(from: &str, to: &str) -> Output {
    with_changed(from, to, &[&["check", "b.sos"], &CHECK[..]].concat())
}

fn check_against_changed(from: &str, to: &str) -> Output {
    with_changed(from, to, &[&["check", "a.sos", "--engine", &serve("b.sos")], &CHECK[..]].concat())
}

#[test]
fn the_machine_passes_alone_and_against_itself() {
    expect(check_changed("", ""), 0, &["passed: "]);
    expect(check_against_changed("", ""), 0, &["passed: "]);
}

#[test]
fn runs_start_at_the_initial_values_and_steps_anywhere() {
    let unstarted =
        with_changed("depth: Int = 0", "depth: Int", &["check", "b.sos", "--no-corpus", "--law", "definedness"]);
    expect(unstarted, 1, &["failed[definedness]"]);
    // No run from the start is long enough to show this.
    let deep = "depth := s(ite(depth < 1000, depth + 1, 0))";
    expect(check_against_changed("depth := s(depth + 1)", deep), 1, &["program   save"]);
}

#[test]
fn a_claim_starts_hidden_variables_and_compares_outputs() {
    let claim = |text: &str| check_changed("example zero", &format!("claim c(a: var Word): {text}\nexample zero"));
    expect(claim("seq(li(a, 1), print(a)) == li(a, 1)"), 1, &["failed[claim]", "printed"]);
    // This would hold if the stack started empty.
    expect(claim("seq(save(a), restore(a)) == shl1(r0)"), 1, &["the sides of `c`"]);
    // This fails only where `print` is wild.
    expect(claim("seq(print(a), li(r0, 1)) == print(a)"), 0, &[]);
    expect(check_changed("comparing {printed}", ""), 1, &["nothing-saved"]);
}

#[test]
fn an_engine_that_writes_to_a_fixed_variable_fails() {
    expect(check_against_changed("fixed r0", "vars r0"), 1, &["r0"]);
}

#[test]
fn an_engine_is_free_only_in_what_an_outcome_leaves_open() {
    expect(check_against_changed("s[d := s(0xff)]", "s[d := s(3)]"), 0, &[]);
    expect(check_against_changed("s[d := s(0xff)]", "s[printed := s(push(printed, d))]"), 1, &["printed"]);
    expect(check_against_changed("-> (wild, s) ", "=> s[a := s(1)] "), 0, &[]);
    expect(check_against_changed("-> (aborted, s[d := s(0xff)])", "-> (wild, s)"), 1, &["wild"]);
}

#[test]
fn run_and_explore_start_there_too() {
    let run = |args: &[&str]| with_changed("", "", args);
    let explored = run(&["explore", "a.sos", "-e", "restore r1", "--format", "json"]).json();
    assert_eq!(explored["paths"].as_array().map(Vec::len), Some(1), "{explored}");
    expect(run(&["run", "a.sos", "-e", "restore r1", "--set", "depth=1,stack=[0x21]"]), 0, &["33"]);
    expect(run(&["run", "a.sos", "-e", "save r0", "--set", "r0=1"]), 2, &["`r0` is fixed at 0#8"]);
}

#[test]
fn a_literal_that_wraps_is_warned_of() {
    let output = with_changed("", "", &["run", "a.sos", "-e", "li r1, 255; li r2, -128; li r3, 300"]);
    assert_eq!(output.stderr, "warning: -e:1:33: 300 does not fit in `Bv<8>`, and is read as 44#8\n");
}

#[test]
fn hello_says_where_variables_start() {
    let transcript = tempfile::NamedTempFile::new().unwrap();
    let path = transcript.path().to_str().unwrap();
    with_changed("", "", &["check", "a.sos", "--cases", "1", "--engine", &serve("a.sos"), "--transcript", path]);
    let text = std::fs::read_to_string(path).unwrap();
    let hello: serde_json::Value = serde_json::from_str(&text.lines().next().unwrap()[2..]).unwrap();
    let told = serde_json::json!([hello["initial"]["r0"], hello["initial"]["stack"], hello["fixed"], hello["outputs"]]);
    assert_eq!(told.to_string(), r#"[["bv","0",8],["array"],["r0"],["printed"]]"#);
}

#[test]
fn an_extension_changes_a_const_everywhere() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.sos"), REGISTERS).unwrap();
    let wide = "language Wide extends \"a.sos\" without op shl2\nconst BITS = 0x10\nconst a = 1";
    std::fs::write(folder.path().join("b.sos"), wide).unwrap();
    let spec = Spec::load(folder.path().join("b.sos")).unwrap();
    let run = spec.run(&spec.program("li r1, 0xff; shl1 r1").unwrap(), RunOptions::new()).unwrap();
    assert_eq!(run.state().get("r1"), Some(&Value::number(syncrete::Sort::Bv(16), 0x1fe)));
    assert!(spec.program("shl2 r1").is_err());
}

#[test]
fn the_rules_are_shown_written_out_and_in_their_notation() {
    expect(with_changed("", "", &["show", "a.sos"]), 0, &["(p; q, s) -> (q, s')", "s[d := s(a - b), r0 := 0#8]"]);
}

#[test]
fn each_row_of_a_table_is_mutated() {
    let args = ["mutate", "a.sos", "--rule", "sub,restore", "--cases", "100", "--all"];
    expect(with_changed("", "", &args), 1, &["sub (a.sos:29)", "example sub-1", "in `let last`, `depth - 1` becomes"]);
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (from, to, code, line, words) in [
        ("a - b", "a - c", "unknown-name", 29, "in the row `(sub, a - c)` of line 25"),
        ("(sub,  a - b)", "(sub)", "arity", 25, "columns are 2"),
        ("(sub,  a - b)", "(add, a)", "duplicate-name", 28, "row `(add, a)`"),
        ("n in 1..2", "n in 2..1", "limit", 33, "a range holds"),
        ("n in 1..2", "n, n in 1..2", "duplicate-name", 33, "two columns"),
        ("n))]\n}", "n))]", "syntax", 33, "never closed"),
        ("  op shl$n", "for m in 1..2 { } op shl$n", "syntax", 34, "in a table"),
        ("(li(d, k), s) => s[d := s(k)]", "(li(d, k), s) => s[d := s(j)]", "unknown-name", 39, "`j`"),
        ("BITS = 8", "BITS = 8 / 0", "sort-mismatch", 4, "an integer"),
        ("BITS = 8", "BITS = TOP", "sort-mismatch", 4, "earlier"),
        ("BITS = 8", "BITS = 0", "syntax", 6, "a width"),
        ("const TOP", "const BITS", "duplicate-name", 5, "twice"),
        ("type Double", "type Int", "duplicate-name", 7, "is a sort"),
        ("vars r1..r3", "vars TOP, r1..r3", "duplicate-name", 10, "is a `const`"),
        ("r1..r3", "r3..r1", "syntax", 10, "upwards"),
        ("r0: Word = 0", "r0: Word", "syntax", 10, "`=`"),
        ("depth: Int = 0", "depth: Int = true", "sort-mismatch", 12, "`Int`"),
        ("{printed}", "{printd}", "unknown-name", 15, "`printd`"),
        ("last = depth - 1", "last = last - 1", "unknown-name", 47, "only those before"),
        ("last = depth - 1", "last = depth - 1, d = 1", "duplicate-name", 47, "another `d`"),
        ("depth := s(last)]", "depth := last]", "bare-variable", 47, "`depth`"),
        ("from {r1: 5}", "from {r0: 5}", "sort-mismatch", 55, "fixed at"),
    ] {
        assert!(REGISTERS.contains(from), "{from}");
        let Err(syncrete::Error::Spec(faults)) = Spec::parse(&REGISTERS.replace(from, to)) else { panic!("{to}") };
        let first = &faults[0];
        assert_eq!((first.code(), first.line()), (code, line), "{first}");
        assert!(first.message().contains(words), "{first}");
    }
}

#[test]
fn a_few_lines_cannot_stand_for_too_much() {
    let doubling: String = (1..40).map(|n| format!(" let e{n} = e{0} + e{0}", n - 1)).collect();
    let lets = format!("language L vars x: Int op a rule a: (a, s) => s[x := s(e39)] let e0 = x {doubling}");
    let table = format!("language L for n in 1..10000 {{ {} }}", "n ".repeat(5000));
    for text in [lets, table] {
        let Err(syncrete::Error::Spec(faults)) = Spec::parse(&text) else { panic!() };
        assert_eq!(faults[0].code(), "limit");
    }
}

#[test]
fn the_new_words_are_still_names() {
    let spec = Spec::parse(
        "language Old vars type, output, fixed, let, in: Int final discarded, comparing
        op for(v: var Int) rule for: (for(v), s) => s[type := s(output + let)] when fixed < in
        rule let: (for(v), s) -> (discarded, s) when otherwise
        claim type: for(type) == for(output)",
    );
    syncrete::check(&spec.unwrap()).seed(1).cases(200).assert();
}

#[test]
fn a_literal_may_be_worked_out_or_repeated() {
    let with = |from: &str| {
        Spec::parse(&format!(
            r#"language L  const N = 3  vars a: Array<Bv<8>>  vars x: Bv<8>  op skip  rule skip: (skip, s) => s
            example e: "skip" from {{{from}}} ends done {{a: [7, 7], x: 255}}"#
        ))
    };
    let passes = |from| syncrete::check(&with(from).unwrap()).laws(["example"]).cases(1).run().findings().is_empty();
    assert!(passes("a: [2 * N + 1; N - 1], x: N - 4"));
    assert!(!passes("a: [7; N], x: 255") && !passes("a: [7; 0], x: 255"));
    assert!(Spec::parse("language L  vars r: Rat = 1 / 2").is_err(), "it must not be taken for 0");
    let too_many = format!("a: [{}]", "[0; 65536], ".repeat(17));
    for (from, message) in [
        ("a: [7; -1]", "a count is a constant from 0 to 65536"),
        ("a: [7; 65537]", "a count is a constant from 0 to 65536"),
        ("a: [7; x]", "a count is a constant from 0 to 65536"),
        ("a: [x; 2]", "expected a literal"),
        (&too_many, "add up to over the limit"),
    ] {
        let error = with(from).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
