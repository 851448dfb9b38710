//! Execution trees and typeset rules, read back by the programs that they are meant for.

use crate::support::pictures::{MARKUP, labels, picture};
use crate::support::scene::MARKUP_SPEC;
use crate::support::{Output, languages_with_programs, syncrete};
use std::process::Command;

/// What Graphviz draws of a graph.
fn graphviz(dot: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dot).unwrap();
    let output = Output::of(Command::new("dot").arg("-Tsvg").arg(file.path()));
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

pub fn each_edge_has_its_rule_and_condition() {
    let dot = picture("while", "if x < 0 then x := 0 - x else skip", "dot");
    assert_eq!(labels(&graphviz(&dot), "edge"), ["if-T | x < 0", "if-F | x >= 0", "assign", "skip"]);
}

pub fn markup_in_a_notation_stays_text_in_a_tree() {
    let shown: String = MARKUP.chars().take(44).chain(['…']).collect();
    assert_eq!(labels(&graphviz(&picture(MARKUP_SPEC, MARKUP, "dot")), "node")[0], shown);
}

/// The text of the page that pdfLaTeX makes of a spec, without its spaces.
fn compiled(spec: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rules.tex"), syncrete(&["show", spec, "--format", "latex"]).stdout).unwrap();
    let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "rules.tex"];
    let output = Output::of(Command::new("pdflatex").args(flags).current_dir(&folder));
    assert!(output.status == 0 && !output.stdout.contains("Overfull"), "{spec}: {}", output.stdout);
    Output::of(Command::new("pdftotext").args(["-raw", "rules.pdf", "-"]).current_dir(&folder))
        .stdout
        .split_whitespace()
        .collect()
}

pub fn every_language_compiles_and_markup_stays_text_in_latex() {
    let page = compiled(MARKUP_SPEC);
    assert!(page.contains(r"<script>e</script>]]>%\input&lt^^$\N") && page.contains("over_and_out"), "{page}");
    for spec in languages_with_programs() {
        let page = compiled(&spec);
        assert!(["seq-0", "beq-T", "JUMPI-T"].iter().any(|label| page.contains(label)), "{spec}");
    }
}
