//! Execution trees and typeset rules, read back by the programs that they are meant for.

use crate::MARKUP_SPEC;
use crate::support::{Output, installed, specs_in, syncrete};
use std::process::Command;

const MARKUP: &str = r"<script> x </script> ]]> % \input &lt ^^ $ \N é λ 字";

fn picture(spec: &str, program: &str, format: &str) -> String {
    let output = syncrete(&["explore", spec, "-e", program, "--solver", "none", "--format", format]);
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

/// The lines of each group of this class in an SVG picture.
fn labels(svg: &str, class: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let groups = document
        .descendants()
        .filter(|node| node.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class)));
    let lines = |group: roxmltree::Node<'_, '_>| {
        group
            .children()
            .filter(|node| node.has_tag_name("text"))
            .filter_map(|node| node.text())
            .collect::<Vec<_>>()
            .join(" | ")
    };
    groups.map(lines).collect()
}

/// What Graphviz draws of a graph.
fn graphviz(dot: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dot).unwrap();
    let output = Output::of(Command::new("dot").arg("-Tsvg").arg(file.path()));
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

#[test]
fn each_edge_has_its_rule_and_condition() {
    let program = "if x < 0 then x := 0 - x else skip";
    let (svg, edges) = (picture("while", program, "svg"), ["if-T | x < 0", "if-F | x >= 0", "assign", "skip"]);
    assert_eq!(labels(&svg, "edge"), edges);
    assert_eq!(labels(&svg, "box"), [program, "x := 0 - x", "skip", "done | x = 0 - x", "done"]);
    if installed("dot") {
        assert_eq!(labels(&graphviz(&picture("while", program, "dot")), "edge"), edges);
    }
}

#[test]
fn a_long_stretch_is_one_edge_and_a_cut_says_why() {
    let svg = picture("while", "while true do x := x + 1", "svg");
    assert!(matches!(&labels(&svg, "edge")[..], [_, _, last] if last.ends_with("… (9,998 steps)")), "{svg}");
    assert!(labels(&svg, "cut")[0].contains("cut: it reached the limit of 10,000 steps"), "{svg}");
}

#[test]
fn no_two_boxes_overlap() {
    let svg = picture(
        "observe",
        &std::fs::read_to_string(crate::support::project("languages/programs/burglar-alarm.while")).unwrap(),
        "svg",
    );
    let document = roxmltree::Document::parse(&svg).unwrap();
    let boxes = document.descendants().filter(|node| node.has_attribute("rx"));
    let boxes: Vec<[f64; 4]> = boxes
        .map(|node| ["x", "y", "width", "height"].map(|key| node.attribute(key).unwrap().parse().unwrap()))
        .collect();
    assert!(boxes.len() > 31);
    for (index, a) in boxes.iter().enumerate() {
        let meets =
            |b: &[f64; 4]| (0..2).all(|axis| a[axis] < b[axis] + b[axis + 2] && b[axis] < a[axis] + a[axis + 2]);
        assert!(a[0] >= 0.0 && !boxes[..index].iter().any(meets), "{a:?}");
    }
}

#[test]
fn markup_in_a_notation_stays_text_in_a_tree() {
    let shown: String = MARKUP.chars().take(44).chain(['…']).collect();
    assert_eq!(labels(&picture(MARKUP_SPEC, MARKUP, "svg"), "box")[0], shown);
    if installed("dot") {
        let dot = picture(MARKUP_SPEC, MARKUP, "dot");
        assert_eq!(labels(&graphviz(&dot), "node")[0], shown);
    }
}

#[test]
fn rules_are_set_as_fractions() {
    let text = syncrete(&["show", "while"]).stdout;
    assert!(text.contains("      (p, s) => s'\n  -------------------- seq-0\n  (p; q, s) -> (q, s')\n"), "{text}");
    let latex = syncrete(&["show", "while", "--format", "latex"]).stdout;
    assert_eq!(latex.matches("\n\\sosrule{").count(), 8);
    let while_false = r"{{\neg}b}
  {(\texttt{while}\ b\ \texttt{do}\ p{,}\ s)\ {\downarrow}\ s}";
    assert!(latex.contains(while_false) && latex.contains(r"s[v\ {\mapsto}\ s(e)]"), "{latex}");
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

#[test]
fn every_language_compiles_and_markup_stays_text_in_latex() {
    let latex = syncrete(&["show", MARKUP_SPEC, "--format", "latex"]).stdout;
    let rule = latex.lines().find(|line| line.contains("script")).unwrap();
    assert!(!rule.contains("\\input") && !rule.trim_end_matches('%').contains(['%', '&', '$', '^']), "{rule}");
    if installed("pdflatex") && installed("pdftotext") {
        let page = compiled(MARKUP_SPEC);
        assert!(page.contains(r"<script>e</script>]]>%\input&lt^^$\N") && page.contains("over_and_out"), "{page}");
        specs_in("languages").iter().for_each(|spec| assert!(compiled(spec).contains("seq-0"), "{spec}"));
    }
}
