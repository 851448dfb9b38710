//! `syncrete bench`. No verdict here rests on a clock: a time is made to differ by editing the baseline.

use crate::support::number;
use crate::{Folder, serve};
use serde_json::{Value as Json, json};
use std::time::Duration;

/// As few rounds as there can be, and a threshold that no noise reaches.
const BENCH: &str = "bench --time 0.001 --threshold 1e6";

fn read(folder: &Folder, name: &str) -> Json {
    serde_json::from_str(&folder.read(name)).unwrap()
}

fn edit(folder: &Folder, change: impl FnOnce(&mut Json)) {
    let mut baseline = read(folder, "base.json");
    change(&mut baseline);
    folder.write("edited.json", baseline.to_string());
}

/// Makes the first operation of a baseline so many times quicker, on the same machine.
fn speed_up(baseline: &mut Json, factor: f64) {
    for key in ["ratio", "nanoseconds"] {
        let time = &mut baseline["measures"][0][key];
        *time = json!(time.as_f64().unwrap() / factor);
    }
}

fn counts(report: &Json) -> Vec<[&Json; 5]> {
    let measures = report["measures"].as_array().unwrap().iter();
    measures.map(|measure| ["operation", "requests", "refused", "results", "nodes"].map(|key| &measure[key])).collect()
}

#[test]
fn every_bundled_language_repeats_its_counts_from_its_baseline() {
    let folder = Folder::new();
    for spec in ["while", "arrays", "sampling", "division", "machine", "control", "observe"] {
        let first = folder.run(&format!("{BENCH} {spec} --format json --save base.json"), &[]).expect(0, &[]).json();
        let again =
            folder.run(&format!("{BENCH} {spec} --format json --baseline base.json"), &[]).expect(0, &[]).json();
        assert_eq!((counts(&first).len(), counts(&first)), (6, counts(&again)));
        assert!(counts(&first).iter().all(|[_, requests, _, results, _]| number(&results[0]) >= number(requests)));
    }
}

#[test]
fn the_workload_comes_from_the_baseline() {
    let folder = Folder::new();
    folder.run(&format!("{BENCH} while --save base.json"), &[]).expect(0, &[]);
    let request = json!({"op": "step", "program": ["if", ["<", ["var", "x"], ["int", "0"]], ["skip"], ["skip"]], "state": {}, "pc": ["bool", true]});
    edit(&folder, |baseline| {
        baseline["workload"] = json!([request.to_string()]);
        baseline["measures"].as_array_mut().unwrap().truncate(1);
        baseline["measures"][0]["requests"] = json!(1);
    });
    let report = folder.run(&format!("{BENCH} while --baseline edited.json --format json"), &[]).expect(0, &[]).json();
    // `skip` under `x < 0`, and `skip` under `!(x < 0)`.
    assert_eq!(json!(counts(&report)), json!([["step", 1, [0, 0], [2, 2], [9, 9]]]));
}

#[test]
fn a_slower_run_fails_and_is_not_saved() {
    let folder = Folder::new();
    folder.run(&format!("{BENCH} while --save base.json"), &[]).expect(0, &[]);
    edit(&folder, |baseline| speed_up(baseline, 1e12));
    let before = folder.read("edited.json");
    let parts = ["regression in `step`", "% slower", "failed: 1 regression", "was not saved"];
    folder.run(&format!("{BENCH} while --baseline edited.json --save edited.json"), &[]).expect(1, &parts);
    assert_eq!(folder.read("edited.json"), before);
}

#[test]
fn an_engine_with_more_successors_or_larger_terms_fails() {
    let folder = Folder::new();
    let skips = "rule low: (skip, s) => s when x < 0\nrule high: (skip, s) => s when !(x < 0)";
    folder.write("split.sos", format!("language While\nextends \"while\" without skip\n{skips}"));
    folder
        .run(&format!("{BENCH} while --save base.json --engine"), &[&serve("while")])
        .expect(0, &["derived from While"]);
    let line = format!("{BENCH} while --baseline base.json --engine");
    folder.run(&line, &[&serve("while")]).expect(0, &["no regression"]);
    folder
        .run(&line, &[&serve("split.sos")])
        .expect(1, &["`explore`: results went from", "`explore`: nodes went from"]);
}

#[cfg(unix)]
#[test]
fn an_engine_does_not_get_faster_by_refusing_or_failing() {
    let folder = Folder::new();
    let engine = |reply: &str| {
        let script =
            format!(r#"read l; echo '{{"protocol":1,"ops":["simplify"]}}'; while read l; do echo '{reply}'; done"#);
        shell_words::join(["sh", "-c", &script])
    };
    let refuses = engine(r#"{"unsupported":"no"}"#);
    folder.run(&format!("{BENCH} while --save base.json --engine"), &[&refuses]).expect(2, &["nothing to time"]);
    folder.run(&format!("{BENCH} while --save base.json --engine"), &[&engine("oops")]).expect(2, &["cannot be timed"]);
    assert!(folder.list("").is_empty());
    folder.run(&format!("{BENCH} while --save base.json --engine"), &[&serve("while")]).expect(0, &[]);
    let parts = ["`step`: the engine no longer offers it", "`simplify`: refused went from 0 to 64"];
    folder.run(&format!("{BENCH} while --baseline base.json --engine"), &[&refuses]).expect(1, &parts);
}

#[test]
fn a_baseline_that_cannot_be_compared_is_refused() {
    let folder = Folder::new();
    folder.run(&format!("{BENCH} while --save base.json"), &[]).expect(0, &[]);
    folder.run("bench arrays --baseline base.json", &[]).expect(2, &["is of While, not of Arrays"]);
    folder.run("bench while --baseline base.json --engine", &[&serve("while")]).expect(2, &["derived engine"]);
    folder.run("bench while --baseline absent.json", &[]).expect(2, &["cannot read `absent.json`"]);
    folder.run("bench while --threshold nan", &[]).expect(2, &["percent"]);
    let workload: Vec<String> = serde_json::from_value(read(&folder, "base.json")["workload"].take()).unwrap();
    let with_each = |change: &dyn Fn(&str) -> Json| workload.iter().map(|line| change(line)).collect::<Json>();
    for (key, value, cause) in [
        ("version", json!(2), "format version 2"),
        ("optimized", json!(cfg!(debug_assertions)), "build of syncrete"),
        ("workload", with_each(&|line| json!(line.replace("\"x\"", "\"w\""))), "no longer fits the spec"),
        (
            "workload",
            json!(workload.iter().step_by(2).collect::<Vec<_>>()),
            "are of 64 requests, and its workload has 32",
        ),
        ("workload", with_each(&|_| json!("{")), "request 1 is unreadable"),
        ("workload", json!([]), "damaged"),
        ("measures", json!([]), "damaged"),
        ("measures", json!(3), "damaged"),
    ] {
        edit(&folder, |baseline| baseline[key] = value);
        folder.run("bench while --baseline edited.json", &[]).expect(2, &[cause, "edited.json"]);
    }
}

#[test]
fn where_the_noise_hides_the_answer_it_says_so_passes_and_saves_nothing() {
    let folder = Folder::new();
    folder.run(&format!("{BENCH} while --save base.json"), &[]).expect(0, &[]);
    // The engine's own time is the same, on a machine whose reference is a million times as quick.
    edit(&folder, |baseline| {
        let time = &mut baseline["measures"][0]["ratio"];
        *time = json!(time.as_f64().unwrap() / 1e6);
    });
    let line = format!("{BENCH} while --baseline edited.json --save new.json");
    let parts =
        ["the threshold was raised from 1000000% to", "reference workload's time", "inconclusive: ", "not saved"];
    folder.run(&line, &[]).expect(0, &parts);
    let report = folder.run(&line, &["--format", "json"]).expect(0, &[]).json();
    assert_eq!((&report["ok"], &report["verdict"]), (&json!(true), &json!("inconclusive")));
    assert_eq!(folder.list(""), ["base.json", "edited.json"]);
}

#[cfg(unix)]
#[test]
fn an_engine_that_gives_no_successors_is_refused_and_another_name_is_a_warning() {
    let folder = Folder::new();
    let engine = |name: &str, next: &str| {
        let hello = format!(r#"{{"protocol":1,"name":"{name}","ops":["step"]}}"#);
        let script = format!(r#"read l; echo '{hello}'; while read l; do echo '{{"next":[{next}]}}'; done"#);
        shell_words::join(["sh", "-c", &script])
    };
    let one = r#"{"program":["done"],"state":{},"pc":["bool",true]}"#;
    folder
        .run(&format!("{BENCH} while --save base.json --engine"), &[&engine("a", "")])
        .expect(2, &["nothing to time"]);
    folder.run(&format!("{BENCH} while --save base.json --engine"), &[&engine("a", one)]).expect(0, &[]);
    let before = folder.read("base.json");
    let line = format!("{BENCH} while --baseline base.json --save base.json --engine");
    folder.run(&line, &[&engine("a", "")]).expect(1, &["the results fell from 64 to none", "not saved"]);
    assert_eq!(folder.read("base.json"), before);
    folder.run(&line, &[&engine("b", one)]).expect(0, &["warning: the baseline is of another engine, `a`"]);
}

#[test]
fn two_engines_are_compared_in_one_run_without_a_baseline() {
    let folder = Folder::new();
    let skips = "rule low: (skip, s) => s when x < 0\nrule high: (skip, s) => s when !(x < 0)";
    folder.write("split.sos", format!("language While\nextends \"while\" without skip\n{skips}"));
    let (plain, split) = (serve("while"), serve("split.sos"));
    let run = |old: &str, new: &str| folder.run(&format!("{BENCH} while"), &["--against", old, "--engine", new]);
    run(&plain, &plain).expect(0, &["against the engine", "passed: no regression"]);
    run(&plain, &split).expect(1, &["`explore`: results went from"]);
    run(&split, &plain).expect(0, &["warning: `explore`: the results fell from"]);
    run("no-such-engine", &plain).expect(2, &["`no-such-engine` did not start"]);
    folder.run("bench while --against x", &[]).expect(2, &["--engine"]);
    folder.run("bench while --against x --engine y --baseline z", &[]).expect(2, &["cannot be used with"]);
}

#[test]
fn a_test_gates_an_engine_in_its_process() {
    let folder = Folder::new();
    let language = syncrete_engines::Language::While;
    let spec = language.spec();
    let bench = || syncrete::bench(&spec).engine(|| language.engine(&spec)).time(Duration::ZERO).threshold(1e6);
    let failure = |report: syncrete::BenchReport| {
        assert!(!report.ok(), "{report}");
        report.to_string()
    };
    assert!(failure(bench().run()).contains("nothing to compare with"));
    assert!(failure(bench().baseline(folder.path("base.json")).run()).contains("nothing was compared"));
    bench().baseline(folder.path("base.json")).assert();
    assert!(failure(bench().baseline(folder.path("base.json")).threshold(f64::NAN).run()).contains("percent"));

    edit(&folder, |baseline| speed_up(baseline, 1e12));
    assert!(failure(bench().baseline(folder.path("edited.json")).run()).contains("regression in `step`"));
    edit(&folder, |baseline| baseline["method"]["profile"] = json!("other"));
    assert!(failure(bench().baseline(folder.path("edited.json")).run()).contains("the profile `other`"));
    folder.run("bench while --baseline base.json", &[]).expect(2, &["an engine in the process"]);
}
