//! Specs, cases, reports and baselines that were stored with the first release.

use crate::support::{Folder, LANGUAGES, assert_keeps, frozen_spec, items, law, parse_json, read_data, serve};
use serde_json::json;
use syncrete::{Severity, Spec};

/// How many cases were saved for each language that has any.
const SAVED: [(&str, u64); 6] =
    [("while", 37), ("arrays", 8), ("sampling", 6), ("division", 5), ("machine", 9), ("control", 5)];

#[test]
fn the_specs_are_in_the_format() {
    let folder = Folder::new();
    for name in LANGUAGES.into_iter().chain(["forms", "names"]) {
        folder.run(&format!("lint specs/{name}.sos --solver none"), &[]).exits(0);
        let spec = frozen_spec(name);
        assert!(spec.lint().iter().all(|diagnostic| diagnostic.severity() != Severity::Error), "{name}");
    }
}

#[test]
fn the_specs_pass_a_check_with_their_corpus() {
    let folder = Folder::with_corpus();
    for name in LANGUAGES {
        let line = format!("check specs/{name}.sos --cases 64 --seed 1 --solver none --format json");
        let report = folder.run(&line, &[]).exits(0).json();
        let saved = SAVED.iter().find(|(language, _)| *language == name).map_or(0, |(_, count)| *count);
        assert_eq!(report["replayed"], saved, "{name}");
        assert_eq!(law(&report, "example")["status"], "passed", "{name}");
    }
}

#[test]
fn every_form_of_the_spec_language_means_what_it_did() {
    let folder = Folder::new();
    for name in ["forms", "names"] {
        let line = format!("check specs/{name}.sos --law example --cases 8 --solver none --format json");
        let report = folder.run(&line, &[]).exits(0).json();
        assert_eq!(law(&report, "example")["status"], "passed", "{name}");
    }
}

#[test]
fn a_spec_may_be_utf16_with_other_line_endings() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", read_data("specs/while.sos").replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path("wide.sos"), bytes).unwrap();
    folder.run("lint wide.sos --solver none", &[]).exits(0);
}

#[test]
fn the_cases_replay_with_the_frozen_and_the_bundled_language() {
    let folder = Folder::with_corpus();
    for (name, saved) in SAVED {
        for spec in [&format!("specs/{name}.sos"), name] {
            let report = folder.run(&format!("replay {spec} corpus/{name} --format json"), &[]).exits(0).json();
            assert_eq!(report["replayed"], saved, "{spec}");
            assert!(report["checks"].as_u64().unwrap() >= saved, "{spec}");
        }
    }
}

#[test]
fn the_bundled_languages_keep_their_names_and_variables() {
    for name in LANGUAGES {
        let bundled = Spec::bundled(name).unwrap();
        let frozen = frozen_spec(name);
        assert_eq!(bundled.name(), frozen.name());
        for variable in frozen.variables() {
            assert!(bundled.variables().any(|own| own == variable), "{name} has lost {variable:?}");
        }
    }
}

/// The labels of a spec's items of one kind, such as `rule`.
fn labels<'a>(text: &'a str, kind: &str) -> Vec<&'a str> {
    let rests = text.lines().filter_map(|line| line.strip_prefix(kind)?.strip_prefix(' '));
    rests.filter_map(|rest| rest.split([':', '(']).next()).collect()
}

/// A user's spec may name any label after `without`.
#[test]
fn the_bundled_languages_keep_their_labels() {
    for name in LANGUAGES {
        let text = read_data(&format!("specs/{name}.sos"));
        let labels = [labels(&text, "rule"), labels(&text, "example"), labels(&text, "claim")].concat();
        let extension = format!("language Less extends \"{name}\" without {}", labels.join(", "));
        if let Err(syncrete::Error::Spec(diagnostics)) = Spec::parse(&extension) {
            // So many rules are gone that other faults are to be expected.
            let unknown = |code| code == "bad-extends" || code == "unknown-name";
            assert!(!diagnostics.iter().any(|diagnostic| unknown(diagnostic.code())), "{diagnostics:?}");
        }
    }
}

#[test]
fn the_bundled_languages_agree_with_the_frozen_rules() {
    for name in LANGUAGES {
        let check = syncrete::check(&frozen_spec(name)).command(&serve(name));
        let report = check.laws(["step-correct", "step-complete"]).cases(64).seed(1).jobs(1).run();
        assert!(report.ok(), "{name}\n{report}");
    }
}

#[test]
fn every_field_of_a_case_is_read() {
    let folder = Folder::new();
    let both = "replay while samples/step.case samples/term-and-claim.case --format json";
    let report = folder.run(both, &[]).exits(0).json();
    assert_eq!(report["replayed"], 2);
    for name in ["step-correct", "subst-expr", "claim"] {
        assert_eq!(law(&report, name)["status"], "passed", "{name}");
    }

    let engine = serve("probes/rarely-wrong.sos");
    let report = folder.run("replay while samples/step.case --format json --engine", &[&engine]).exits(1).json();
    let text = report["failures"][0]["text"].as_str().unwrap();
    for field in read_data("samples/step.case").lines().skip(2) {
        assert!(text.lines().any(|line| line == field), "`{field}` is not in:\n{text}");
    }
}

#[test]
fn the_reports_of_failed_shards_merge() {
    let line = "merge samples/shard-1.json samples/shard-2.json --format json --html page.html --junit tests.xml";
    let merged = Folder::new().run(line, &[]).exits(1).json();
    let first = parse_json(&read_data("samples/shard-1.json"));
    assert_keeps(&merged["failures"], &first["failures"], "failures");
    assert_eq!(law(&merged, "claim")["status"], "failed");
}

#[test]
fn the_reports_of_passed_shards_merge() {
    let merged =
        Folder::new().run("merge samples/passed-1.json samples/passed-2.json --format json", &[]).exits(0).json();
    let then = parse_json(&read_data("samples/passed-merged.json"));
    for key in ["ok", "seed", "cases", "checks", "coverage", "language", "spec", "fingerprint", "settings"] {
        assert_keeps(&merged[key], &then[key], key);
    }
    for old in items(&then["laws"]) {
        assert_keeps(law(&merged, old["name"].as_str().unwrap()), old, "laws[]");
    }
}

#[test]
fn the_reports_of_an_engine_and_of_a_faulty_spec_merge() {
    for (name, key) in [("engine", "failures"), ("diagnostics", "diagnostics")] {
        let merged = Folder::new().run(&format!("merge samples/{name}.json --format json"), &[]).exits(1).json();
        let then = parse_json(&read_data(&format!("samples/{name}.json")));
        assert_keeps(&merged[key], &then[key], key);
    }
}

#[test]
fn a_baseline_is_compared() {
    let folder = Folder::new();
    let mut baseline = parse_json(&folder.read("samples/baseline.json"));
    baseline["optimized"] = json!(!cfg!(debug_assertions));
    folder.write("base.json", &baseline.to_string());
    let line = "bench while --baseline base.json --time 0.001 --threshold 1e6 --format json";
    let report = folder.run(line, &[]).exits(0).json();
    for old in items(&baseline["measures"]) {
        let is_same = |entry: &&serde_json::Value| entry["operation"] == old["operation"];
        assert_eq!(items(&report["measures"]).iter().find(is_same).unwrap()["requests"], old["requests"]);
        assert!(items(&report["comparisons"]).iter().find(is_same).unwrap()["change"].is_number());
    }
}
