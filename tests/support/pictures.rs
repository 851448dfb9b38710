//! Drawing an execution tree, and reading the picture back.

use super::syncrete;

/// A program of the markup language.
pub const MARKUP: &str = r"<script> x </script> ]]> % \input &lt ^^ $ \N é λ 字";

pub fn picture(spec: &str, program: &str, format: &str) -> String {
    let output = syncrete(&["explore", spec, "-e", program, "--solver", "none", "--format", format]);
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

/// The lines of each group of this class in an SVG picture.
pub fn labels(svg: &str, class: &str) -> Vec<String> {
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
