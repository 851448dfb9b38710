use crate::check::{Report, RunProblem};
use crate::{Spec, check};
use serde_json::{from_value, json};

#[test]
fn a_report_that_is_written_and_read_says_the_same() {
    let text = "language T extends \"while\" claim never: while(true, skip) == while(true, seq(skip, skip))
        op f(e: Int) rule f: (f(e), s) => s  rule dead: (f(e), s) => s when e < e";
    let report = check(&Spec::parse(text).unwrap()).laws(["claim"]).cases(200).seed(1).execute().unwrap();
    let read: Report = from_value(json!(report)).unwrap();
    assert!(report.to_string().contains("warning[dead-rule]") && report.to_string().contains("vacuous"), "{report}");
    assert_eq!(read.to_string(), report.to_string());
    assert_eq!(read.laws(), report.laws());
    assert_eq!(json!(read), json!(report));
}

#[test]
fn names_and_words_of_a_later_release_are_kept() {
    let law = json!({
        "name": "new-law", "status": "skipped", "checks": 0, "discarded": 0, "undecided": 0, "excused": 0,
        "replies": 0, "subject": "new subject", "reason": "a new reason", "applies": false,
    });
    let finding = json!({"law": "new-law", "kind": "new kind", "also": ["step-correct", "newer-law"]});
    let problems = json!(["a new problem", "nothing was checked"]);
    let report: Report = from_value(json!({"laws": [law], "failures": [finding], "problems": problems})).unwrap();
    assert_eq!(report.problems[1], RunProblem::NothingChecked);
    let written = json!(report);
    assert_eq!(written["laws"][0], law);
    assert_eq!(written["problems"], problems);
    for key in ["law", "kind", "also"] {
        assert_eq!(written["failures"][0][key], finding[key]);
    }
}
