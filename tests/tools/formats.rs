//! Files that version 1 of each format wrote. They are never regenerated: users have files like them.

use crate::support::project;
use crate::{Folder, RARELY_WRONG, serve};

fn frozen(name: &str) -> String {
    project(&format!("tests/tools/frozen/{name}")).to_string_lossy().into_owned()
}

#[test]
fn a_frozen_case_replays() {
    let folder = Folder::new();
    folder.write("wrong.sos", RARELY_WRONG);
    folder.run("replay while", &[&frozen("step.case"), &frozen("term-and-claim.case")]).expect(0, &["2 saved cases"]);
    let report = folder.run("replay while --format json", &[&frozen("step.case"), "--engine", &serve("wrong.sos")]);
    let text = report.expect(1, &[]).json()["failures"][0]["text"].as_str().unwrap().to_string();
    let fields = |text: &str| text.lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
    assert_eq!(fields(&text), fields(&folder.read(frozen("step.case"))));
}

#[test]
fn frozen_reports_merge() {
    let shards = [frozen("shard-1.json"), frozen("shard-2.json")];
    let parts = ["failed[claim]", "swap x, x; swap x, x", "failed: 1 finding"];
    Folder::new().run("merge", &[&shards[0], &shards[1]]).expect(1, &parts);
}

#[test]
fn a_report_has_every_key_of_the_frozen_one() {
    fn assert_covers(new: &serde_json::Value, old: &serde_json::Value) {
        for (key, old) in old.as_object().into_iter().flatten() {
            assert_covers(new.get(key).unwrap_or_else(|| panic!("`{key}` is gone from {new}")), old);
        }
        old.get(0).zip(new.get(0)).inspect(|(old, new)| assert_covers(new, old));
    }
    let (folder, spec) = (Folder::new(), project("tests/specs/wrong/claim-swap-with-itself.sos"));
    let report = folder.run("check --seed 1 --no-corpus --format json", &[&spec.to_string_lossy()]).json();
    assert_covers(&report, &serde_json::from_str(&folder.read(frozen("shard-1.json"))).unwrap());
}

#[test]
fn a_frozen_baseline_is_compared() {
    let folder = Folder::new();
    let text = folder.read(frozen("baseline.json"));
    folder.write(
        "base.json",
        text.replace("\"optimized\": false", &format!("\"optimized\": {}", !cfg!(debug_assertions))),
    );
    let report = folder.run("bench while --baseline base.json --time 0.001 --threshold 1e6 --format json", &[]);
    assert_eq!(report.expect(0, &[]).json()["comparisons"].as_array().unwrap().len(), 6);
}
