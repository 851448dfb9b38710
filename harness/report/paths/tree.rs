//! The execution tree: recording it, and labelling its boxes and edges.

use super::{TermTexts, chance_text, changed, reason};
use crate::explore::{Exploration, TreeRecorder};
use crate::report::{clip, count};
use crate::semantics::Transition;
use crate::spec::RuleId;
use crate::term::{Arena, Exporter, Head, Id, Term};

/// The most characters in a line of a label.
const WIDTH: usize = 44;
/// The most variables that a leaf shows, and the most rules that an edge does.
const VARIABLES: usize = 6;
const RULES: usize = 4;
/// Steps in a row with no fork that each get an edge. Later ones share the last edge.
const OWN_EDGES: u32 = 3;

/// A configuration, with the steps that lead to it from its parent.
#[derive(Default)]
struct TreeNode {
    parent: usize,
    /// Those of the first few steps.
    rules: Vec<RuleId>,
    steps: u64,
    /// What the first step asks of the initial state, if it is one side of a fork.
    guard: Option<Id>,
    program: Id,
    /// The edges since the last fork.
    straight: u32,
}

pub struct ExecutionTree {
    /// The root is first, and is its own parent. Any other node comes after its parent.
    nodes: Vec<TreeNode>,
    /// For each path, the node at which it ends.
    ends: Vec<usize>,
}

impl TreeRecorder for ExecutionTree {
    fn fork(&mut self, from: usize, step: &Transition) -> usize {
        let guard = if step.guard == Id::TRUE { None } else { Some(step.guard) };
        self.nodes.push(TreeNode { parent: from, guard, ..TreeNode::default() });
        self.lengthen(self.nodes.len() - 1, step)
    }

    fn go_straight(&mut self, from: usize, step: &Transition) -> usize {
        let straight = self.nodes[from].straight;
        if straight == OWN_EDGES {
            return self.lengthen(from, step);
        }
        self.nodes.push(TreeNode { parent: from, straight: straight + 1, ..TreeNode::default() });
        self.lengthen(self.nodes.len() - 1, step)
    }

    fn end(&mut self, at: usize) {
        self.ends.push(at);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VertexKind {
    Running,
    Done,
    /// Any outcome but `done`.
    Abrupt,
    Cut,
}

/// The labels of a node and of the edge that leads to it.
pub(super) struct Vertex {
    /// An earlier vertex. The first has none.
    pub parent: Option<usize>,
    pub kind: VertexKind,
    pub lines: Vec<String>,
    pub rule: String,
    pub condition: Option<String>,
}

impl Vertex {
    pub fn edge_lines(&self) -> impl Iterator<Item = &String> {
        [&self.rule].into_iter().chain(&self.condition)
    }
}

impl ExecutionTree {
    pub fn new(program: Id) -> ExecutionTree {
        ExecutionTree { nodes: vec![TreeNode { program, ..TreeNode::default() }], ends: Vec::new() }
    }

    /// Adds a step to the edge that leads to a node.
    fn lengthen(&mut self, at: usize, step: &Transition) -> usize {
        let node = &mut self.nodes[at];
        node.program = step.program;
        node.steps += 1;
        if node.rules.len() < RULES {
            node.rules.push(step.rule);
        }
        at
    }

    pub(super) fn vertices(&self, exploration: &Exploration) -> Vec<Vertex> {
        let mut texts = TermTexts::new(&exploration.arena);
        let mut vertices = Vec::new();
        for node in &self.nodes {
            vertices.push(Vertex {
                parent: if vertices.is_empty() { None } else { Some(node.parent) },
                kind: VertexKind::Running,
                lines: vec![opening(exploration, node.program)],
                rule: rules_label(exploration, node),
                condition: node.guard.map(|guard| clip(texts.term(guard), WIDTH)),
            });
        }
        for (path, &node) in self.ends.iter().enumerate() {
            describe_end(&mut vertices[node], exploration, path, &mut texts);
        }
        vertices
    }
}

fn rules_label(exploration: &Exploration, node: &TreeNode) -> String {
    let labels: Vec<&str> = node.rules.iter().map(|&rule| &*exploration.spec.0.rules[rule].label).collect();
    let mut text = labels.join(", ");
    if node.steps > labels.len() as u64 {
        text = format!("{}… ({})", clip(&text, WIDTH / 2).trim_end_matches('…'), count(node.steps, "step"));
    }
    clip(&text, WIDTH)
}

/// Makes a vertex the end of the path at `place`.
fn describe_end(vertex: &mut Vertex, exploration: &Exploration, place: usize, texts: &mut TermTexts<'_>) {
    let path = &exploration.paths[place];
    vertex.kind = match path.end {
        Ok(Id::DONE) => VertexKind::Done,
        Ok(_) => VertexKind::Abrupt,
        Err(_) => VertexKind::Cut,
    };
    if let Err(cutoff) = path.end {
        vertex.lines.push(format!("cut: {}", reason(exploration, cutoff)));
    }
    let mut changed = changed(exploration, path);
    for (name, term) in changed.by_ref().take(VARIABLES) {
        vertex.lines.push(clip(&format!("{name} = {}", texts.term(term)), WIDTH));
    }
    if changed.next().is_some() {
        vertex.lines.push("…".into());
    }
    if let Some(chance) = exploration.chances.of_path(place) {
        vertex.lines.push(clip(&format!("probability {}", chance_text(chance)), WIDTH));
    }
    if path.input.is_none() {
        vertex.lines.push("(may be infeasible)".into());
    }
}

/// The start of a program's text. Only as much of it is printed as can show, since it may be a million statements.
fn opening(exploration: &Exploration, program: Id) -> String {
    if exploration.spec.0.code.is_some() {
        return clip(&exploration.spec.0.show_briefly(&exploration.arena, program), WIDTH);
    }
    let mut statements = 2 * WIDTH;
    let short = first_statements(&exploration.arena, program, &mut statements);
    clip(&exploration.spec.show(&short), WIDTH)
}

fn first_statements(arena: &Arena, id: Id, left: &mut usize) -> Term {
    let head @ Head::Stmt(_) = arena.head(id) else { return Exporter::default().term(arena, id) };
    *left = left.saturating_sub(1);
    if *left == 0 {
        // What stands in for the rest lies past the end of the line.
        return Term::outcome("done");
    }
    Term::stmt(arena.name(head), arena.args(id).iter().map(|&arg| first_statements(arena, arg, left)))
}
