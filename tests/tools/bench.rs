//! `syncrete bench`. No verdict here rests on a clock: a time is made to differ by editing the baseline.

use crate::support::number;
use crate::{Folder, serve};
use serde_json::{Value as Json, json};

/// As few rounds as there can be, and a threshold that no noise reaches.
const BENCH: &str = "bench --time 0.001 --threshold 1e6";

fn edit(folder: &Folder, change: impl FnOnce(&mut Json)) {
    let mut baseline: Json = serde_json::from_str(&folder.read("base.json")).unwrap();
    change(&mut baseline);
    folder.write("edited.json", baseline.to_string());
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
    });
    let report = folder.run(&format!("{BENCH} while --baseline edited.json --format json"), &[]).expect(0, &[]).json();
    // `skip` under `x < 0`, and `skip` under `!(x < 0)`.
    assert_eq!(json!(counts(&report)), json!([["step", 1, [0, 0], [2, 2], [9, 9]]]));
}

#[test]
fn a_slower_run_fails_and_is_not_saved() {
    let folder = Folder::new();
    folder.run(&format!("{BENCH} while --save base.json"), &[]).expect(0, &[]);
    edit(&folder, |baseline| baseline["measures"][0]["ratio"] = json!(1e-12));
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
    for (key, value, cause) in [
        ("version", json!(2), "format version 2"),
        ("optimized", json!(cfg!(debug_assertions)), "build of syncrete"),
        ("workload", json!([r#"{"op":"simplify","term":["var","w"]}"#]), "no longer fits the spec"),
        ("workload", json!([]), "damaged"),
        ("measures", json!([]), "damaged"),
        ("measures", json!(3), "damaged"),
    ] {
        edit(&folder, |baseline| baseline[key] = value);
        folder.run("bench while --baseline edited.json", &[]).expect(2, &[cause, "edited.json"]);
    }
}
