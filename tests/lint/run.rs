//! `syncrete run`.

use crate::support::syncrete;
use serde_json::{Value, json};

fn run(spec: &str, program: &str, args: &[&str]) -> Value {
    let output = syncrete(&[&["run", spec, "-e", program, "--format", "json"], args].concat());
    assert_eq!(output.status, 0, "{output:#?}");
    output.json()
}

#[test]
fn abs_takes_the_two_steps_of_the_paper() {
    let output = syncrete(&["run", "while", "languages/programs/abs.while", "--set", "x=-42"]);
    assert_eq!(output.stdout, "done after 2 steps\nx = 42\ny = 0\nz = 0\n");
}

#[test]
fn a_trace_shows_each_rule_above_its_premises() {
    let program = "if x < 0 then x := 1 else skip; y := x";
    let output = syncrete(&["run", "while", "-e", program, "--set", "x=-1", "--trace"]);
    let expected = "\
step 1
  [seq-n] if x < 0 then x := 1 else skip; y := x  ->  x := 1; y := x
    [if-T] if x < 0 then x := 1 else skip  ->  x := 1
  {x: -1, y: 0, z: 0}
step 2
  [seq-0] x := 1; y := x  ->  y := x
    [assign] x := 1  ->  done
  {x: 1, y: 0, z: 0}
step 3
  [assign] y := x  ->  done
  {x: 1, y: 1, z: 0}
done after 3 steps
";
    assert!(output.stdout.starts_with(expected), "{}", output.stdout);
    assert_eq!(run("while", program, &["--trace"])["trace"][0]["rules"], json!(["seq-n", "if-F"]));
}

#[test]
fn the_example_programs_sort_and_search() {
    let sorted = syncrete(&["run", "arrays", "languages/programs/bubble-sort.while", "--set", "a=[3, -1, 2, 2, 0]"]);
    assert!(sorted.stdout.contains("a = [-1, 0, 2, 2, 3]\n"), "{sorted:#?}");
    for (key, found) in [("1", "0"), ("9", "3"), ("5", "-1")] {
        let [spec, program] = ["indexing.sos", "binary-search.while"].map(|name| format!("languages/programs/{name}"));
        let output = syncrete(&["run", &spec, &program, "--set", &format!("a=[1, 4, 6, 9], key={key}")]);
        assert!(output.stdout.contains(&format!("found = {found}\n")), "{output:#?}");
    }
}

#[test]
fn an_outcome_or_a_limit_is_a_result_and_not_an_error() {
    assert_eq!(run("arrays", "x := a[0]", &[])["outcome"], "error");
    for (program, args, reason) in [
        ("while true do x := x + 1", &["--fuel", "100"][..], "the fuel ran out"),
        ("while true do x := x * x", &["--set", "x=2"], "a value grew past the limit on its size"),
        ("while true do skip", &[], "it repeats a configuration, so it never ends"),
    ] {
        let report = run("while", program, args);
        assert_eq!((&report["outcome"], &report["reason"]), (&json!("cut"), &json!(reason)));
    }
}

#[test]
fn a_seed_repeats_its_draws() {
    let program = "while z < 2000 do { y ~ rnd; x := x + y; z := z + 1 }";
    let sum = |seed| run("sampling", program, &["--seed", seed])["state"]["x"].clone();
    assert_eq!(sum("1"), sum("1"));
    assert_ne!(sum("1"), sum("2"));
    assert_eq!(run("sampling", program, &["--set", "draws=[1, 2]"])["state"]["x"], "3000");
}
