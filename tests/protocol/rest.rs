//! `"rest": "cut"` in a reply to `explore`.

use crate::meanings::verdict_on;
use crate::mock::mock;
use crate::{check, finding, laws, passes};
use serde_json::json;

#[test]
fn an_engine_that_drops_its_cut_paths_passes_only_if_it_says_so() {
    for spec in ["while", "sampling"] {
        let report = passes(check(spec, &mock(spec, "ops=explore silent-cuts rest"), 300, &[]));
        assert!(laws(&report, "passed").contains(&"run-complete"), "{report}");
    }
    let found = finding(check("while", &mock("while", "ops=explore silent-cuts"), 300, &[]));
    assert_eq!(found["law"], "run-complete");
}

#[test]
fn it_counts_as_a_cut_does() {
    let output = check("while", &mock("while", "ops=explore drops-all rest may-cut"), 200, &[]);
    assert_eq!(output.status, 1);
    assert!(laws(&output.json(), "vacuous").contains(&"run-complete"), "{}", output.stdout);

    // This one declares that it cuts only at `unroll`.
    let found = finding(check("while", &mock("while", "ops=explore silent-cuts drops rest"), 300, &[]));
    assert_eq!(found["law"], "run-complete");
}

#[test]
fn it_excuses_no_wrong_path_and_has_one_value() {
    let wrong = json!([{"outcome": "done", "pc": ["bool", true], "state": {}}]);
    assert!(verdict_on(&json!({"paths": wrong, "rest": "cut"})).starts_with("run-correct"));
    assert!(verdict_on(&json!({"paths": [], "rest": "done"})).contains(r#"`rest` is "cut" or absent, not "done""#));
}
