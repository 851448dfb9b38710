//! `syncrete fuzz`, with a spec and without.

use crate::support::{project, specs_in, syncrete};
use serde_json::Value;

fn fuzz(args: &[&str]) -> Value {
    let output = syncrete(&[&["fuzz", "--seed", "1", "--format", "json"], args].concat());
    assert_eq!(output.status, i32::from(output.json()["ok"] != true), "{output:#?}");
    output.json()
}

#[test]
fn each_wrong_spec_is_caught_by_its_law() {
    for file in specs_in("tests/specs/wrong") {
        let text = std::fs::read_to_string(project(&file)).unwrap();
        let law = text.lines().next().unwrap().strip_prefix("// expect: ").unwrap();
        assert_eq!(fuzz(&[&file])["failures"][0]["law"], law, "{file}");
    }
}

#[test]
fn a_violation_is_reported_with_its_witness() {
    let report = fuzz(&["tests/specs/violations/rule-overlap-2-boundary.sos"]);
    assert!(report["diagnostics"][0]["code"] == "rule-overlap" && report["diagnostics"][0]["witness"].is_object());
}

#[test]
fn a_correct_spec_passes_and_an_empty_run_does_not() {
    let report = fuzz(&["observe", "--cases", "1000"]);
    let passed = report["laws"].as_array().unwrap().iter().filter(|law| law["status"] == "passed");
    let names: Vec<&Value> = passed.map(|law| &law["name"]).collect();
    assert!(report["ok"] == true && report["cases"] == 1000, "{report:#}");
    assert_eq!(names, ["definedness", "fresh-samples", "example", "claim"]);
    assert_eq!(fuzz(&["observe", "--cases", "0"])["ok"], false);
    assert_eq!(fuzz(&["--cases", "0"])["ok"], false);
}

#[test]
fn random_specs_give_one_report_on_any_number_of_threads() {
    let [mut one, three] = ["1", "3"].map(|jobs| fuzz(&["--cases", "40", "--jobs", jobs]));
    one["seconds"] = three["seconds"].clone();
    assert!(one["ok"] == true && one["cases"] == 40, "{one:#}");
    assert_eq!(one, three);
}

#[test]
fn the_seeds_of_the_fuzz_targets_pass_them() {
    use syncrete::fuzz_parsers::{case, program, reply, spec};
    let targets = [
        ("tests/specs/violations", spec as fn(&[u8])),
        ("fuzz/seeds/program", program),
        ("fuzz/seeds/case", case),
        ("fuzz/seeds/reply", reply),
    ];
    for (folder, target) in targets {
        for entry in std::fs::read_dir(project(folder)).unwrap() {
            target(&std::fs::read(entry.unwrap().path()).unwrap());
        }
    }
}
