//! `check --shard` and `merge`.

use crate::support::project;
use crate::{Folder, RARELY_WRONG, serve};
use serde_json::Value as Json;

/// Writes the reports `1.json` to `N.json`, and gives their names with the last first.
fn shards(folder: &Folder, line: &str, more: &[&str], count: u64) -> String {
    let write = |number: u64| {
        let report = folder.run(&format!("{line} --no-corpus --format json --shard {number}/{count}"), more);
        folder.write(&format!("{number}.json"), report.stdout);
        format!("{number}.json")
    };
    (1..=count).rev().map(write).collect::<Vec<_>>().join(" ")
}

/// The report of one run, and that of its shards. Their exit status is `status`.
fn both(folder: &Folder, line: &str, more: &[&str], count: u64, status: i32) -> [Json; 2] {
    let whole = folder.run(&format!("{line} --no-corpus --format json"), more);
    let merged = folder.run(&format!("merge --format json {}", shards(folder, line, more, count)), &[]);
    [whole, merged].map(|output| {
        let mut report = output.expect(status, &[]).json();
        report["seconds"].take();
        report
    })
}

#[test]
fn merged_shards_of_a_pass_are_the_report_of_one_run() {
    let folder = Folder::new();
    // The last has more shards than blocks of cases.
    for (spec, cases, count) in [("while", 1000, 3), ("arrays", 333, 2), ("sampling", 500, 4), ("while", 100, 6)] {
        let [whole, merged] = both(&folder, &format!("check {spec} --seed 7 --cases {cases}"), &[], count, 0);
        assert_eq!((&merged, &merged["cases"]), (&whole, &cases.into()));
    }
    let [whole, merged] = both(&folder, "check while --seed 7 --cases 640", &["--engine", &serve("while")], 2, 0);
    assert!(merged == whole && merged["coverage"]["rewrites"] != 0, "{merged:#}\n{whole:#}");
}

#[test]
fn merged_shards_give_the_first_finding_of_one_run() {
    let folder = Folder::new();
    folder.write("wrong.sos", RARELY_WRONG);
    let engine = serve("wrong.sos");
    let spec = |name: &str| project(&format!("tests/specs/{name}.sos")).to_string_lossy().into_owned();
    for (seed, more) in [
        (1, vec!["while", "--law", "step-correct", "--engine", &engine]),
        (2, vec!["while", "--law", "step-correct", "--engine", &engine]),
        (3, vec![&spec("wrong/claim-swap-with-itself")]),
        (4, vec![&spec("wrong/definedness-one-past-the-end")]),
        (5, vec![&spec("wrong/example-inverted-until")]),
    ] {
        let [whole, merged] = both(&folder, &format!("check --cases 6000 --seed {seed}"), &more, 3, 1);
        assert_eq!(merged["failures"].as_array().unwrap().len(), 1);
        for key in ["law", "text", "index", "replay"] {
            assert_eq!(merged["failures"][0][key], whole["failures"][0][key]);
        }
        assert_eq!((&merged["cases"], &merged["problems"]), (&whole["cases"], &whole["problems"]));
    }
    let [whole, merged] = both(&folder, "check --seed 1", &[&spec("violations/rule-gap-2-boundary")], 2, 1);
    assert_eq!(merged, whole);
}

#[test]
fn vacuity_is_judged_on_the_merged_shards() {
    let folder = Folder::new();
    folder.write(
        "never.sos",
        "language Never\nextends \"while\"\nclaim endless(p: Stmt): while(true, p) == while(true, skip)",
    );
    let names = shards(&folder, "check never.sos --seed 1 --cases 200", &[], 2);
    assert!(folder.read("1.json").contains("\"ok\": true"));
    folder.run(&format!("merge {names}"), &[]).expect(1, &["vacuous", "the claim `endless`"]);
}

#[test]
fn merge_refuses_shards_that_are_not_one_whole_run() {
    let folder = Folder::new();
    shards(&folder, "check while --seed 1 --cases 200", &[], 3);
    folder.run("merge 1.json 2.json 3.json", &[]).expect(0, &["200 cases", "passed"]);
    folder.run("merge 1.json 3.json", &[]).expect(2, &["missing: 2/3"]);
    folder.run("merge 1.json 2.json 3.json 2.json", &[]).expect(2, &["2/3 is repeated"]);

    folder.write(
        "while.sos",
        std::fs::read_to_string(project("languages/while.sos")).unwrap().replace("x, y, z", "x, y"),
    );
    let third = folder.read("3.json");
    let run = |line: &str, more: &[&str]| folder.run(&format!("check --no-corpus --format json {line}"), more).stdout;
    let version = format!("\"syncrete\": \"{}\"", env!("CARGO_PKG_VERSION"));
    for (report, cause) in [
        (run("arrays --seed 1 --cases 200 --shard 3/3", &[]), "different specs"),
        (run("while.sos --seed 1 --cases 200 --shard 3/3", &[]), "different specs"),
        (third.replace("\"seed\": 1", "\"seed\": 2"), "different seeds"),
        (third.replace(&version, "\"syncrete\": \"0.0.1\""), "different versions"),
        (run("while --seed 1 --cases 200 --shard 3/4", &[]), "different numbers of shards"),
        (run("while --seed 1 --cases 300 --shard 3/3", &[]), "different settings"),
        (run("while --seed 1 --cases 200 --shard 3/3 --law claim", &[]), "different settings"),
        (run("while --seed 1 --cases 200 --shard 3/3 --engine", &[&serve("while")]), "or engines"),
        (run("while --seed 1 --cases 200", &[]), "not the report of a shard"),
        (third.replace("\"version\": 1", "\"version\": 9"), "format version 9"),
        (third.replace("\"ok\": true", "\"ok\": false"), "damaged"),
        (third[..third.len() / 2].into(), "is not a report"),
        (String::new(), "did not finish"),
    ] {
        folder.write("other.json", report);
        folder.run("merge 1.json 2.json other.json", &[]).expect(2, &[cause, "other.json"]);
    }
}

#[test]
fn an_interrupted_shard_fails_the_merge() {
    let folder = Folder::new();
    shards(&folder, "check while --seed 1 --cases 200", &[], 2);
    folder.write("2.json", folder.read("2.json").replace("\"interrupted\": false", "\"interrupted\": true"));
    folder.run("merge 1.json 2.json", &[]).expect(1, &["interrupted"]);
}

#[test]
fn a_shard_that_makes_no_sense_is_refused() {
    for shard in ["0/2", "3/2", "2", "1/0", "1/2 --time 1"] {
        Folder::new().run(&format!("check while --shard {shard}"), &[]).expect(2, &["--shard"]);
    }
}

#[test]
fn a_law_that_only_a_later_release_knows_is_merged_and_judged() {
    let folder = Folder::new();
    let names = shards(&folder, "check while --cases 200", &[], 2);
    let merged = |status: i32| folder.run(&format!("merge --format json {names}"), &[]).expect(status, &[]).json();
    let renamed = |text: String| text.replace("step-correct", "new-law").replace("no rule draws from a stream", "new");
    let mut known = merged(0);
    known["seconds"].take();
    for name in names.split(' ') {
        folder.write(name, renamed(folder.read(name)));
    }
    let mut later = merged(0);
    later["seconds"].take();
    assert_eq!(later.to_string(), renamed(known.to_string()));

    let mut shard: Json = serde_json::from_str(&folder.read("2.json")).unwrap();
    shard["failures"] = serde_json::json!([{"law": "new-law", "index": 40}]);
    folder.write("2.json", shard.to_string());
    let failed = merged(1);
    let law = failed["laws"].as_array().unwrap().iter().find(|law| law["name"] == "new-law").unwrap();
    assert_eq!(law["status"], "failed");
}
