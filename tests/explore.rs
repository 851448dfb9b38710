//! `syncrete explore`: paths, inputs, limits and probabilities.

mod support;

use serde_json::{Value, json};
use support::exploring::{example, explore, paths, run};
use support::{Schema, syncrete};

/// One key of each path that has this outcome.
fn column<'a>(report: &'a Value, outcome: &str, key: &str) -> Vec<&'a str> {
    paths(report).iter().filter(|path| path["outcome"] == outcome).map(|path| path[key].as_str().unwrap()).collect()
}

fn branches(count: usize) -> String {
    (0..count).map(|at| format!("if v{at} < 0 then x := x + 1 else skip")).collect::<Vec<_>>().join("; ")
}

#[test]
fn abs_has_the_two_paths_of_the_paper() {
    let report = explore("while", &example("abs"), &[]);
    assert_eq!(column(&report, "done", "pc"), ["x < 0", "x >= 0"]);
    assert_eq!(report["paths"][0]["state"], json!({"x": "0 - x", "y": "y", "z": "z"}));
    assert_eq!(report["complete"], true);
    let text = syncrete(&["explore", "while", "languages/programs/abs.while"]).stdout;
    assert!(
        text.starts_with("path 1: done after 2 steps\n  when   x < 0\n  state  x = 0 - x\n  input  --set "),
        "{text}"
    );
    assert!(text.ends_with("\n2 paths: 2 done\n"), "{text}");
}

#[test]
fn each_input_takes_its_path_in_run() {
    for (spec, program, count) in [
        ("while", "if 3 * x + 1 = y + 22 && y < -4 then z := 1 else if y < x then z := 2 else skip", 3),
        ("arrays", "a[x] := 7; if a[x] = a[2] + 1 then y := a[x] else skip", 4),
        ("division", "z := x / y; if z = 3 then x := 0 else skip", 3),
        ("machine", "idiv x by y", 3),
        ("control", "try { assert x < 5; if x = 2 then throw y else break } catch z then skip", 3),
        ("sampling", "x ~ rnd; y ~ rnd; if x + y = 17 then z := 1 else skip", 2),
        ("observe", "c ~ flip(0.1); d ~ flip(0.9); observe c || !d; if c then x := 1 else skip", 3),
    ] {
        let report = explore(spec, program, &[]);
        assert_eq!(paths(&report).len(), count, "{report:#}");
        for path in paths(&report) {
            assert_eq!(path["confirmed"], true, "{program}: {path}");
            let concrete = run(spec, program, &path["input"]);
            assert_eq!((&concrete["outcome"], &concrete["steps"]), (&path["outcome"], &path["steps"]), "{program}");
        }
    }
}

#[test]
fn set_and_assume_narrow_the_inputs() {
    let fixed = explore("while", &example("abs"), &["--set", "x=-42"]);
    assert_eq!((paths(&fixed).len(), &fixed["paths"][0]["state"]["x"]), (1, &json!("42")));
    let assumed = explore("while", &example("abs"), &["--assume", "y < 0", "--assume", "x < 3"]);
    assert_eq!(column(&assumed, "done", "pc"), ["y < 0 && x < 0", "y < 0 && x < 3 && x >= 0"]);
    assert_eq!(column(&explore("while", &example("abs"), &["--assume", "-5 > x"]), "done", "pc"), ["-5 > x"]);
    assert!(paths(&explore("while", "skip", &["--assume", "x < 0", "--set", "x=1"])).is_empty());
    assert!(column(&explore("arrays", "y := a[x]", &["--assume", "0 <= x && x < len(a)"]), "error", "pc").is_empty());
}

#[test]
fn the_order_decides_which_path_ends_first() {
    let program = "if x < 0 then { if y < 0 then skip else skip } else skip";
    let first = |order| explore("while", program, &["--order", order])["paths"][0]["pc"].clone();
    assert_eq!([first("depth"), first("breadth")], ["x < 0 && y < 0", "x >= 0"]);
}

#[test]
fn what_was_just_stored_is_read_back() {
    let report = explore("arrays", "a[0] := x; a[1] := y; z := a[0] + a[1] + len(a)", &["--assume", "len(a) > 1"]);
    assert_eq!((paths(&report).len(), &report["paths"][0]["state"]["z"]), (1, &json!("x + y + len(a)")));
}

#[test]
fn every_cut_has_its_reason() {
    let report = explore("while", &branches(40), &[]);
    assert_eq!((paths(&report).len(), &report["complete"]), (1024, &json!(false)));
    assert_eq!(report["cuts"][0]["reason"], "it would fork past the limit of 1,024 paths (--paths)");
    assert_eq!(explore("while", &branches(10), &[])["complete"], true);
    for (program, args, reason) in [
        ("while true do x := x * x", &[][..], "the limit of 10,000 steps"),
        ("while 0 < x do x := x * x", &[], "the limit of 10,000 steps"),
        ("while true do skip", &["--steps", "7"], "the limit of 7 steps"),
        ("while true do x := x * x", &["--set", "x=2"], "a value grew past the limit"),
        ("while 0 < x do x := x - 1", &["--paths", "5"], "the limit of 5 paths"),
    ] {
        let report = explore("while", program, args);
        assert!(matches!(column(&report, "cut", "reason")[..], [only] if only.contains(reason)), "{program}");
    }
}

#[test]
fn the_published_models_have_their_path_counts_and_posteriors() {
    for (name, query, kept, rejected, posterior) in [
        ("burglar-alarm", "burglary = 1", 4, 12, "2969983/992160802"),
        ("two-coins", "first = 1", 3, 1, "1/3"),
        ("piranha", "first = 1", 3, 1, "2/3"),
        ("noisy-or", "n31 = 1 || n32 = 1 || n33 = 1", 256, 0, "130307/160000"),
    ] {
        let report = explore("observe", &example(name), &["--query", query]);
        let counts = ["done", "rejected"].map(|outcome| column(&report, outcome, "probability").len());
        assert_eq!(
            (counts, &report["posterior"], &report["cut_mass"]),
            ([kept, rejected], &json!(posterior), &json!("0"))
        );
    }
    let alarm = explore("observe", &example("burglar-alarm"), &[]);
    let published = ["7/125000000", "6993/125000000", "2969703/5000000000", "988911099/5000000000"];
    assert_eq!(column(&alarm, "done", "probability"), published);
}

#[test]
fn coins_that_do_not_fork_give_the_same_posteriors() {
    let alarm = "e ~ flip(0.0001); u ~ flip(0.001); if e then c ~ flip(0.7) else c ~ flip(0.99);
        if e then d ~ flip(0.8) else if u then d ~ flip(0.6) else d ~ flip(0.2); observe c && d";
    assert_eq!(explore("observe", alarm, &["--query", "u"])["posterior"], "2969983/992160802");
    let coins = explore("observe", "c ~ flip(0.5); d ~ flip(0.5); observe !(c && d)", &["--query", "c"]);
    assert_eq!((column(&coins, "done", "probability"), &coins["posterior"]), (vec!["3/4"], &json!("1/3")));
    assert_eq!(explore("sampling", "x ~ rnd; y ~ rnd", &["--query", "x + y = 9"])["posterior"], "1/10");
}

#[test]
fn cut_mass_turns_a_posterior_into_bounds() {
    let report = explore("observe", &example("geometric"), &["--paths", "4", "--query", "x = 0"]);
    assert_eq!(column(&report, "done", "probability"), ["1/2", "1/4", "1/8"]);
    assert_eq!((&report["cut_mass"], report.get("posterior")), (&json!("1/8"), None));
    assert_eq!(report["posterior_bounds"], json!({"low": "1/2", "high": "5/8"}));
}

#[test]
fn a_probability_that_an_input_decides_is_not_given() {
    let program = "y ~ rnd; if y < x then z := 1 else z := 0";
    let open = explore("sampling", program, &["--query", "z = 1"]);
    assert!(open.get("posterior").is_none() && paths(&open).iter().all(|path| path.get("probability").is_none()));
    assert_eq!(open["posterior_unknown"], "it depends on the initial value of x; give one with --set");
    assert_eq!(explore("sampling", program, &["--query", "z = 1", "--set", "x=3"])["posterior"], "3/10");
    let impossible = explore("observe", "observe false", &["--query", "true"]);
    assert_eq!(impossible["posterior_unknown"], "the run ends `done` with probability 0");
}

#[test]
fn what_has_no_exact_answer_is_estimated_and_marked() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("darts.sos").to_string_lossy().into_owned();
    let text = r#"language Darts extends "observe" vars u, w: Rat op draw(v: var Rat) "v ~ uniform"
        rule draw: (draw(v), s) => s[v := s(head(unit)), unit := s(tail(unit))]"#;
    std::fs::write(&spec, text).unwrap();
    let program = "u ~ uniform; w ~ uniform; observe u * u + w * w < 1";
    let report = explore(&spec, program, &["--query", "u < w"]);
    let quarter_circle = std::f64::consts::FRAC_PI_4;
    for (estimate, truth) in
        [(&report["paths"][0]["probability_estimate"], quarter_circle), (&report["posterior_estimate"], 0.5)]
    {
        let [low, high] = ["low", "high"].map(|end| estimate[end].as_f64().unwrap());
        assert!(low < truth && truth < high && high - low < 0.03, "{estimate}");
    }
    assert!(report.get("posterior").is_none() && report["paths"][0].get("probability").is_none());
    let text = syncrete(&["explore", &spec, "-e", program, "--solver", "none"]).stdout;
    assert!(text.contains("probability about 0.7") && text.contains("no exact answer was in reach"), "{text}");
}

#[test]
fn find_says_none_only_if_nothing_was_cut_or_undecided() {
    let status = |program: &str, args: &[&str]| {
        explore("control", program, &[args, &["--find", "failed"]].concat())["find"]["status"].clone()
    };
    assert_eq!(status("if x < 0 then assert x < 5 else skip", &[]), "none");
    let late = "for x := 0 to 50 do skip; assert false";
    assert_eq!([status(late, &["--steps", "20"]), status(late, &[])], ["unknown", "found"]);
    let cycle = "assert !(x < y && y < z && z < x)";
    assert_eq!(status(cycle, &[]), "unknown");
}

#[test]
fn bad_arguments_are_explained() {
    for (args, message) in [
        (&["--find", "eror"][..], "Arrays has no outcome `eror`; did you mean `error`?"),
        (&["--assume", "x + 1"], "--assume:1:1"),
        (&["--query", "nothing = 1"], "unknown name `nothing`"),
        (&["--paths", "0"], "--paths"),
        (&["--timeout", "nan"], "a number of seconds"),
    ] {
        let output = syncrete(&[&["explore", "arrays", "-e", "skip"], args].concat());
        assert!(output.status == 2 && output.stdout.is_empty() && output.stderr.contains(message), "{output:#?}");
    }
}

#[test]
fn hard_programs_end_in_bounded_memory_with_a_result_or_a_refusal() {
    let many = |count: usize, statement: fn(usize) -> String| (0..count).map(statement).collect::<Vec<_>>().join("; ");
    for (program, status, said) in [
        ("while true do x := x * x".into(), 0, "1 path cut: it reached the limit of 10,000 steps"),
        ("x := 2; while true do x := x * x".into(), 0, "1 path cut: a value grew past the limit"),
        (many(1_000_000, |_| "skip".into()), 0, "1 path cut: it reached the limit of 10,000 steps"),
        (many(10_000, |at| format!("v{at} := 1")), 2, "error[limit]"),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, program).unwrap();
        let output =
            support::syncrete_limited(&["explore", "while", file.path().to_str().unwrap(), "--solver", "none"]);
        assert!(output.status == status && (output.stdout + &output.stderr).contains(said), "{said}");
    }
}

#[test]
fn a_query_that_is_undefined_has_no_probability() {
    for (spec, program, query, share) in [
        ("division", "x := 0", "6 / x = 0", "1"),
        ("division", "x := 0", "6 / x = y", "1"),
        ("sampling", "x ~ rnd", "6 / x = 6 / x", "1/10"),
        ("arrays", "x := 1", "[7][x] = 0", "1"),
        ("machine", "x := 0", "quotient(1, x) = 0", "1"),
    ] {
        let report = explore(spec, program, &["--query", query]);
        assert_eq!(report["query_undefined"], json!({"certain": true, "paths": [0], "probability": share}), "{query}");
        assert!(report["posterior"].is_null() && report["posterior_unknown"].is_string(), "{report}");
        Schema::named("explore").check(&report);
    }
    let text = syncrete(&["explore", "division", "-e", "x := 0", "--query", "6 / x = 0"]).stdout;
    assert!(text.contains("| done) is undefined\nthe query is undefined at the end of path 1,"), "{text}");
}

#[test]
fn a_query_that_an_input_can_make_undefined_says_so() {
    let report = explore("division", "skip", &["--query", "6 / x = 6 / x"]);
    assert!(report["query_undefined"]["certain"] == false && report["posterior"].is_null(), "{report}");
}

#[test]
fn a_query_that_is_guarded_is_answered() {
    for (program, args, answer) in [
        ("x ~ rnd", &["--query", "x != 0 && 6 / x = 6"][..], "1/10"),
        ("x ~ rnd; if x = 0 then x := 1 else skip", &["--query", "6 / x = 6"], "1/5"),
        ("skip", &["--query", "6 / x = 6 / x", "--assume", "0 < x"], "1"),
    ] {
        let report = explore("sampling", program, args);
        assert!(report["posterior"] == answer && report["query_undefined"].is_null(), "{report}");
    }
}

#[test]
fn inputs_for_which_an_assumption_is_undefined_are_left_out_and_named() {
    let report = explore("division", "y := 1 / x", &["--assume", "6 / x = 0", "--find", "error"]);
    assert_eq!(report["find"]["status"], "none");
    let undefined = &report["assumption_undefined"];
    assert_eq!((&undefined["when"], &undefined["input"]["x"]), (&json!("x = 0"), &json!("0")));
    Schema::named("explore").check(&report);

    let nowhere = explore("division", "skip", &["--assume", "6 / x = 0", "--set", "x=0"]);
    assert!(paths(&nowhere).is_empty() && nowhere["assumption_undefined"]["when"] == "true", "{nowhere}");
    for [first, second] in [["0 < x", "6 / x = 2"], ["6 / x = 2", "0 < x"], ["x != 0 && 6 / x = 2", "true"]] {
        let guarded = explore("division", "skip", &["--assume", first, "--assume", second]);
        assert!(guarded["assumption_undefined"].is_null(), "{guarded}");
    }
}

#[test]
fn the_library_names_where_an_assumption_is_undefined() {
    use syncrete::{ExploreOptions, Spec};
    let spec = Spec::bundled("division").unwrap();
    let program = spec.program("if 6 / x = 0 then skip else skip").unwrap();
    let undefined = |options| spec.explore(&program, options).unwrap().undefined_assumption();
    assert_eq!(undefined(ExploreOptions::new().assume(program.args()[0].clone())).unwrap().to_string(), "x = 0");
    assert!(undefined(ExploreOptions::new()).is_none());
}

#[test]
fn wide_words_are_readable_in_text_but_not_where_they_are_read_back() {
    let program = "if x = -65536 then y := -2 else skip";
    let text = syncrete(&["explore", "machine", "-e", program, "--solver", "none"]).stdout;
    let path = "  when   x = 0xffff_0000#32\n  state  y = -2#32\n  input  --set 'x=4294901760#32'\n";
    assert!(text.contains(path), "{text}");
    let report = explore("machine", program, &[]);
    assert_eq!(report["paths"][0]["pc"], "x = 4294901760#32");
    assert_eq!(run("machine", program, &report["paths"][0]["input"])["state"]["y"], "4294967294#32");
    let text = syncrete(&["run", "machine", "-e", "x := 2147483647", "--trace"]).stdout;
    assert!(text.contains("\nx = (2^31 - 1)#32\n") && !text.contains("2147483647"), "{text}");
}
