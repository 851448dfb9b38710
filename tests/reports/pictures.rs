//! Execution trees and typeset rules, as text. `tests/external/pictures.rs` has Graphviz and TeX read them.

use crate::MARKUP_SPEC;
use crate::support::pictures::{MARKUP, labels, picture};
use crate::support::syncrete;

#[test]
fn each_edge_has_its_rule_and_condition() {
    let program = "if x < 0 then x := 0 - x else skip";
    let (svg, edges) = (picture("while", program, "svg"), ["if-T | x < 0", "if-F | x >= 0", "assign", "skip"]);
    assert_eq!(labels(&svg, "edge"), edges);
    assert_eq!(labels(&svg, "box"), [program, "x := 0 - x", "skip", "done | x = 0 - x", "done"]);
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

#[test]
fn markup_stays_text_in_latex() {
    let latex = syncrete(&["show", MARKUP_SPEC, "--format", "latex"]).stdout;
    let rule = latex.lines().find(|line| line.contains("script")).unwrap();
    assert!(!rule.contains("\\input") && !rule.trim_end_matches('%').contains(['%', '&', '$', '^']), "{rule}");
}
