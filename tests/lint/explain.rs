//! `syncrete explain`, and the snippets of the page that it prints.

use crate::support::{project, syncrete, syncrete_in};
use std::fs;
use std::path::Path;

/// An entry of the page, under the heading of its kind.
struct Entry {
    kind: String,
    name: String,
    text: String,
}

impl Entry {
    fn all(kind: &str) -> Vec<Entry> {
        let page = fs::read_to_string(project("docs/diagnostics.md")).unwrap();
        let mut entries = Vec::new();
        for section in page.split("\n## ").skip(1) {
            for (name, text) in section.split("\n### ").skip(1).filter_map(|entry| entry.split_once('\n')) {
                let kind = section.lines().next().unwrap().into();
                entries.push(Entry { kind, name: name.into(), text: text.into() });
            }
        }
        entries.retain(|entry| entry.kind.starts_with(kind));
        assert!(!entries.is_empty());
        entries
    }

    fn block(&self, info: &str) -> Option<&str> {
        self.text.split_once(&format!("```{info}\n"))?.1.split("```").next()
    }

    /// A folder with the entry's case, and with one of its blocks as `file`.
    fn folder(&self, info: &str, file: &str) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(file), self.block(info).expect(&self.name)).unwrap();
        fs::write(folder.path().join("shown.case"), self.block("case").unwrap_or_default()).unwrap();
        folder
    }
}

/// One field of each entry of a list in a command's JSON report.
fn listed(folder: &Path, command: &str, list: &str, key: &str) -> Vec<String> {
    let args: Vec<&str> = command.split(' ').chain(["--format", "json"]).collect();
    let report = syncrete_in(folder, &args).json();
    let mut names: Vec<String> =
        report[list].as_array().unwrap().iter().map(|x| x[key].as_str().unwrap().into()).collect();
    names.dedup();
    assert!(!names.is_empty() || report["ok"] == true, "{report:#}");
    names
}

#[test]
fn each_wrong_spec_gets_its_code_and_its_repair_none() {
    for entry in Entry::all("Diagnostics") {
        let strict = if entry.name == "beyond-paper" { " --strict" } else { "" };
        let lint = format!("lint t.sos --solver none{strict}");
        let codes = |info: &str| listed(entry.folder(info, "t.sos").path(), &lint, "diagnostics", "code");
        assert_eq!((codes("sos wrong"), codes("sos repaired")), (vec![entry.name.clone()], vec![]));
    }
}

#[test]
fn each_wrong_language_breaks_its_law_and_its_repair_none() {
    for entry in Entry::all("Laws of a language") {
        let check = "check t.sos --no-corpus --seed 1 --cases 1000";
        let command = if entry.block("case").is_some() { "replay t.sos shown.case" } else { check };
        let laws = |info: &str| listed(entry.folder(info, "t.sos").path(), command, "failures", "law");
        if entry.block("case").is_some() {
            // The command line asks a solver first, which would find the gap.
            let folder = entry.folder("sos wrong", "t.sos");
            let spec = syncrete::Spec::load(folder.path().join("t.sos")).unwrap();
            let report = syncrete::check(&spec).replay(folder.path().join("shown.case")).run();
            assert_eq!(report.findings().first().map(|finding| finding.law()), Some(&*entry.name), "{report}");
        } else {
            assert_eq!(laws("sos wrong"), [&*entry.name]);
        }
        assert_eq!(laws("sos repaired"), [""; 0], "{}", entry.name);
    }
    for entry in Entry::all("Laws of the derivation") {
        let spec = syncrete::Spec::parse(entry.block("sos").unwrap()).unwrap();
        // It has no counts of its own, so a run of it alone has checked nothing.
        let law = if entry.name == "oracle-agreement" { "step-correct" } else { &entry.name };
        syncrete::check(&spec).laws([law]).seed(1).cases(200).assert();
    }
}

#[test]
#[cfg(unix)]
fn each_wrong_reply_breaks_its_law_and_its_repair_keeps_it() {
    for entry in Entry::all("Laws of an engine") {
        let after = |lead: &str, end: char| entry.text.split_once(lead).unwrap().1.split(end).next().unwrap();
        let spec = syncrete::Spec::bundled(&after("language: ", '\n').to_lowercase()).unwrap();
        let hello = format!(r#"{{"protocol": 1, "ops": ["{}"]}}"#, after("reply to `", '`'));
        let law = if entry.name == "engine-fault" { "step-correct" } else { &entry.name };
        let check = |info: &str| {
            let (folder, reply) = (entry.folder(info, "engine.sh"), entry.block(info).unwrap().replace('\n', " "));
            let script = folder.path().join("engine.sh");
            fs::write(&script, format!("read -r _; echo '{hello}'; while read -r _; do echo '{reply}'; done")).unwrap();
            let check = syncrete::check(&spec).command(&format!("sh '{}'", script.display())).laws([law]);
            check.replay(folder.path().join("shown.case")).run()
        };
        let wrong = check("json wrong");
        assert_eq!(wrong.findings().first().map(|finding| finding.law()), Some(&*entry.name), "{wrong}");
        check("json repaired").assert();
    }
}

#[test]
fn every_code_and_law_is_explained() {
    // Each is declared by a macro that takes a variant and its name.
    let declared =
        [("harness/spec/diagnostic.rs", "\ncodes! {"), ("harness/law/catalog.rs", "\nlaws! {")].map(|(file, start)| {
            let source = fs::read_to_string(project(file)).unwrap();
            let list = source.split_once(start).unwrap().1.split("\n}").next().unwrap();
            list.split('"').skip(1).step_by(2).filter(|name| !name.contains(' ')).map(String::from).collect::<Vec<_>>()
        });
    let listing = syncrete(&["explain"]).stdout;
    assert_eq!(listing.lines().count(), declared.concat().len());
    for name in declared.concat() {
        let output = syncrete(&["explain", &name]);
        assert!(output.stdout.starts_with(&format!("{name}\n")) && !output.stdout.contains("```"), "{output:#?}");
    }
}

#[test]
fn a_pasted_or_misspelt_code_is_understood() {
    assert_eq!(syncrete(&["explain", "error[rule-gap]:"]).stdout, syncrete(&["explain", "rule-gap"]).stdout);
    let output = syncrete(&["explain", "rule-gaps"]);
    assert!(output.status == 2 && output.stderr.contains("did you mean `rule-gap`?"), "{output:#?}");
}
