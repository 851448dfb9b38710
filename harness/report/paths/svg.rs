//! The execution tree as an SVG picture.
//!
//! A tree needs no graph layout: each subtree gets a column as wide as its widest row, so nothing can overlap.

use super::tree::{ExecutionTree, Vertex, VertexKind};
use crate::explore::Exploration;
use crate::report::Untrusted;
use maud::{Markup, PreEscaped, html};

/// The advance of a 12px monospace letter, rounded up, and the height of a line.
const LETTER: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 8.0;
const GAP: f64 = 16.0;
/// From a box down to the bar that its edges hang from.
const STEM: f64 = 12.0;
/// From that bar down to the label of an edge, and the room around the label.
const STUB: f64 = 6.0;
const MARGIN: f64 = 2.0;
/// Letters from here on, beyond the Latin, Greek and Cyrillic blocks, may take two columns.
const FIRST_WIDE: char = '\u{2e80}';

const STYLE: &str = "
svg { --paper: #fff; --ink: #1f2328; --soft: #59636e; --box: #f6f8fa; --good: #1a7f37; --bad: #cf222e; --test: #0550ae }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --soft: #9198a1; --box: #151b23; --good: #3fb950; --bad: #ff7b72; --test: #79c0ff }
}
text { font: 12px ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; text-anchor: middle; fill: #1f2328; fill: var(--ink, #1f2328) }
path { fill: none; stroke: #59636e; stroke: var(--soft, #59636e) }
rect { fill: #fff; fill: var(--paper, #fff) }
.box rect { fill: #f6f8fa; fill: var(--box, #f6f8fa); stroke: #59636e; stroke: var(--soft, #59636e) }
.rule { fill: var(--soft, #59636e); font-style: italic }
.condition { fill: var(--test, #0550ae) }
.done rect { stroke: var(--good, #1a7f37); stroke-width: 2 }
.abrupt rect { stroke: var(--bad, #cf222e); stroke-width: 2 }
.done text:first-of-type, .abrupt text:first-of-type { font-weight: bold }
.cut rect { stroke-dasharray: 5 3 }
";

/// The width of a box around some lines. It is even, so that the middle of the box is on a pixel.
fn width<'a>(lines: impl IntoIterator<Item = &'a String>) -> f64 {
    let columns = |line: &String| line.chars().map(|letter| if letter < FIRST_WIDE { 1.0 } else { 2.0 }).sum::<f64>();
    let widest = lines.into_iter().map(columns).fold(0.0, f64::max);
    (widest * LETTER / 2.0).ceil() * 2.0 + 2.0 * PADDING
}

/// The room of a subtree.
#[derive(Clone, Copy, Default)]
struct SubtreeColumn {
    width: f64,
    /// That of the columns of its children together.
    children: f64,
}

fn columns(vertices: &[Vertex]) -> Vec<SubtreeColumn> {
    let mut columns = vec![SubtreeColumn::default(); vertices.len()];
    for (index, vertex) in vertices.iter().enumerate().rev() {
        let own = width(vertex.lines.iter().chain(vertex.edge_lines())) + GAP;
        columns[index].width = own.max(columns[index].children);
        if let Some(parent) = vertex.parent {
            columns[parent].children += columns[index].width;
        }
    }
    columns
}

#[derive(Clone, Copy)]
struct BoxPosition {
    middle: f64,
    top: f64,
    bottom: f64,
}

fn arrange(vertices: &[Vertex], columns: &[SubtreeColumn]) -> Vec<BoxPosition> {
    let mut positions: Vec<BoxPosition> = Vec::new();
    // For each vertex, where the column of its next child begins.
    let mut next_left: Vec<f64> = Vec::new();
    for (vertex, column) in vertices.iter().zip(columns) {
        let mut left = GAP / 2.0;
        let mut top = GAP;
        if let Some(parent) = vertex.parent {
            left = next_left[parent];
            top = positions[parent].bottom + 2.0 * STEM + STUB + LINE * vertex.edge_lines().count() as f64;
            next_left[parent] += column.width;
        }
        next_left.push(left + (column.width - column.children) / 2.0);
        let bottom = top + LINE * vertex.lines.len() as f64 + PADDING;
        positions.push(BoxPosition { middle: left + column.width / 2.0, top, bottom });
    }
    positions
}

/// The execution tree, with the rule and the condition on each edge.
pub fn picture(exploration: &Exploration, tree: &ExecutionTree) -> String {
    let vertices = tree.vertices(exploration);
    let columns = columns(&vertices);
    let positions = arrange(&vertices, &columns);
    let width = columns[0].width + GAP;
    let height = positions.iter().map(|position| position.bottom).fold(0.0, f64::max) + GAP;
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" role="img" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
            title { "The execution tree of a " (exploration.spec.name()) " program" }
            style { (PreEscaped(STYLE)) }
            rect width="100%" height="100%" {}
            @for (vertex, &position) in vertices.iter().zip(&positions) {
                @if let Some(parent) = vertex.parent {
                    (edge(vertex, positions[parent], position))
                }
                (labelled_box(vertex, position))
                "\n"
            }
        }
    };
    picture.into_string()
}

fn edge(vertex: &Vertex, from: BoxPosition, to: BoxPosition) -> Markup {
    let bar = from.bottom + STEM;
    let to_label = format!("M{} {}V{bar}H{}v{STUB}", from.middle, from.bottom, to.middle);
    let arrow = format!("M{} {}V{}m-3 -5l3 5l3 -5", to.middle, to.top - STEM + MARGIN, to.top);
    html! {
        g.edge {
            path d={ (to_label) (arrow) } {}
            text.rule x=(to.middle) y=(bar + MARGIN + LINE) { (Untrusted::from(&vertex.rule)) }
            @if let Some(condition) = &vertex.condition {
                text.condition x=(to.middle) y=(bar + MARGIN + 2.0 * LINE) { (Untrusted::from(condition)) }
            }
        }
    }
}

fn labelled_box(vertex: &Vertex, BoxPosition { middle, top, bottom }: BoxPosition) -> Markup {
    let across = width(&vertex.lines);
    let class = match vertex.kind {
        VertexKind::Running => "box",
        VertexKind::Done => "box done",
        VertexKind::Abrupt => "box abrupt",
        VertexKind::Cut => "box cut",
    };
    html! {
        g class=(class) {
            rect x=(middle - across / 2.0) y=(top) width=(across) height=(bottom - top) rx="5" {}
            @for (row, line) in (1u8..).zip(&vertex.lines) {
                text x=(middle) y=(top + LINE * f64::from(row)) { (Untrusted::from(line)) }
            }
        }
    }
}
