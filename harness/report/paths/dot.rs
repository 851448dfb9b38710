//! The execution tree in Graphviz's DOT.

use super::tree::{ExecutionTree, VertexKind};
use crate::explore::Exploration;
use crate::report::Untrusted;
use std::io::{self, Write};

const OPENING: &str = "digraph paths {
  node [shape=box, style=rounded, fontname=monospace, fontsize=11];
  edge [fontname=monospace, fontsize=10];";

pub fn write(exploration: &Exploration, tree: &ExecutionTree, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{OPENING}")?;
    for (index, vertex) in tree.vertices(exploration).iter().enumerate() {
        let look = match vertex.kind {
            VertexKind::Running => "",
            VertexKind::Done => ", color=darkgreen, penwidth=2",
            VertexKind::Abrupt => ", color=firebrick, penwidth=2",
            VertexKind::Cut => ", style=\"rounded,dashed\"",
        };
        writeln!(out, "  n{index} [label=\"{}\"{look}];", label(vertex.lines.iter()))?;
        if let Some(parent) = vertex.parent {
            writeln!(out, "  n{parent} -> n{index} [label=\"{}\"];", label(vertex.edge_lines()))?;
        }
    }
    writeln!(out, "}}")
}

/// In a label a backslash starts an escape such as `\N`, and `&` an entity.
fn label<'a>(lines: impl Iterator<Item = &'a String>) -> String {
    let escape =
        |line| Untrusted::from(line).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    lines.map(escape).collect::<Vec<_>>().join("\\n")
}
