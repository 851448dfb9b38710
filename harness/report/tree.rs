//! The execution tree as labelled boxes and edges, and as Graphviz's DOT.

use super::paths::{Explored, chance_text};
use super::{Untrusted, clip, count};
use crate::term::{Exporter, Head, Id};
use std::fmt::Write;

/// The most characters in a line of a label.
const WIDTH: usize = 44;
/// The most variables that a leaf shows.
const VARIABLES: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Running,
    Done,
    /// Any outcome but `done`.
    Abrupt,
    Cut,
}

/// A configuration, and the edge that leads to it. The root is first, and each other comes after its parent.
pub(super) struct Vertex {
    pub parent: usize,
    pub kind: Kind,
    pub lines: Vec<String>,
    pub rule: String,
    pub condition: Option<String>,
}

impl Explored<'_> {
    /// The start of a program's text. Only as much of it is printed as can show, since it may be a million statements.
    fn opening(&mut self, program: Id) -> String {
        let arena = &mut *self.texts.arena;
        let mut left = 2 * WIDTH;
        let short = arena.replace(program, &mut |arena, id| {
            let is_statement = matches!(arena.head(id), Head::Stmt(_));
            left = left.saturating_sub(usize::from(is_statement));
            // What stands in for the rest lies past the end of the line.
            if is_statement { (left == 0).then_some(Id::DONE) } else { Some(id) }
        });
        clip(&self.language.show_term(&Exporter::default().term(arena, short)), WIDTH)
    }

    pub(super) fn vertices(&mut self) -> Vec<Vertex> {
        let (language, result) = (self.language, self.result);
        let mut vertices = Vec::new();
        for node in &result.tree {
            let mut rule = node.rules.iter().map(|&rule| &*language.rules[rule].label).collect::<Vec<_>>().join(", ");
            if node.steps > node.rules.len() as u64 {
                rule = format!("{}… ({})", clip(&rule, WIDTH / 2).trim_end_matches('…'), count(node.steps, "step"));
            }
            let condition = (node.guard != Id::TRUE).then(|| clip(self.texts.term(node.guard, 0), WIDTH));
            let lines = vec![self.opening(node.program)];
            vertices.push(Vertex {
                parent: node.parent,
                kind: Kind::Running,
                lines,
                rule: clip(&rule, WIDTH),
                condition,
            });
        }
        for (index, path) in result.paths.iter().enumerate() {
            let vertex = &mut vertices[path.node];
            vertex.kind =
                path.end.map_or(Kind::Cut, |outcome| if outcome == Id::DONE { Kind::Done } else { Kind::Abrupt });
            vertex.lines.extend(path.end.err().map(|cut| format!("cut: {}", self.reason(cut))));
            let changed =
                |&(var, &term): &(usize, &Id)| term != result.start[var] && !self.texts.arena.sort(term).is_stream();
            let changed: Vec<_> = path.sigma.iter().enumerate().filter(changed).collect();
            for &(var, &term) in changed.iter().take(VARIABLES) {
                let name = self.texts.arena.vars()[var].name.clone();
                vertex.lines.push(clip(&format!("{name} = {}", self.texts.term(term, 0)), WIDTH));
            }
            vertex.lines.extend((changed.len() > VARIABLES).then(|| "…".into()));
            let chance = self.chances.paths.get(index).and_then(Option::as_ref);
            vertex.lines.extend(chance.map(|chance| clip(&format!("probability {}", chance_text(chance)), WIDTH)));
            vertex.lines.extend(path.input.is_none().then(|| "(may be infeasible)".into()));
        }
        vertices
    }

    /// The execution tree for Graphviz.
    pub fn dot(&mut self) -> String {
        // In a label a backslash starts an escape such as `\N`, and `&` an entity.
        let label = |lines: &[&String]| {
            let escape = |line: &&String| {
                Untrusted::from(*line).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            };
            lines.iter().map(escape).collect::<Vec<_>>().join("\\n")
        };
        let mut out = String::from(
            "digraph paths {\n  node [shape=box, style=rounded, fontname=monospace, fontsize=11];\n  edge [fontname=monospace, fontsize=10];\n",
        );
        for (index, vertex) in self.vertices().iter().enumerate() {
            let look = match vertex.kind {
                Kind::Running => "",
                Kind::Done => ", color=darkgreen, penwidth=2",
                Kind::Abrupt => ", color=firebrick, penwidth=2",
                Kind::Cut => ", style=\"rounded,dashed\"",
            };
            let _ = writeln!(out, "  n{index} [label=\"{}\"{look}];", label(&vertex.lines.iter().collect::<Vec<_>>()));
            if index > 0 {
                let edge: Vec<&String> = [&vertex.rule].into_iter().chain(&vertex.condition).collect();
                let _ = writeln!(out, "  n{} -> n{index} [label=\"{}\"];", vertex.parent, label(&edge));
            }
        }
        out + "}\n"
    }
}
