//! The execution tree as an SVG picture.
//!
//! A tree needs no graph layout: each subtree gets a column as wide as its widest row, so nothing can overlap.

use super::Untrusted;
use super::paths::Explored;
use super::tree::{Kind, Vertex};
use maud::{PreEscaped, html};

/// The advance of a 12px monospace letter, rounded up, and the height of a line.
const LETTER: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 8.0;
const GAP: f64 = 16.0;
/// From a box down to the bar that its edges hang from.
const STEM: f64 = 12.0;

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

fn width<'a>(lines: impl IntoIterator<Item = &'a String>) -> f64 {
    // Letters beyond the Latin, Greek and Cyrillic blocks may take two columns.
    let columns = |line: &String| line.chars().map(|letter| if letter < '\u{2e80}' { 1.0 } else { 2.0 }).sum::<f64>();
    (lines.into_iter().map(columns).fold(0.0, f64::max) * LETTER / 2.0).ceil() * 2.0 + 2.0 * PADDING
}

fn edge_lines(vertex: &Vertex) -> impl Iterator<Item = &String> {
    [&vertex.rule].into_iter().chain(&vertex.condition)
}

/// The middle of a box's top side, and the bottom of the box.
#[derive(Clone, Copy, Default)]
struct Place {
    x: f64,
    top: f64,
    bottom: f64,
}

/// The places of the boxes, and the width of the whole.
fn arrange(vertices: &[Vertex]) -> (Vec<Place>, f64) {
    let (mut column, mut below) = (vec![0.0; vertices.len()], vec![0.0; vertices.len()]);
    for (index, vertex) in vertices.iter().enumerate().rev() {
        column[index] = (width(vertex.lines.iter().chain(edge_lines(vertex))) + GAP).max(below[index]);
        below[vertex.parent] += if index == 0 { 0.0 } else { column[index] };
    }
    let (mut places, mut next) = (Vec::<Place>::new(), vec![0.0; vertices.len()]);
    for (index, vertex) in vertices.iter().enumerate() {
        let (left, top) = match places.get(vertex.parent) {
            Some(parent) => {
                (next[vertex.parent], parent.bottom + 2.0 * STEM + 6.0 + LINE * edge_lines(vertex).count() as f64)
            }
            None => (GAP / 2.0, GAP),
        };
        next[vertex.parent] = left + column[index];
        next[index] = left + (column[index] - below[index]) / 2.0;
        places.push(Place {
            x: left + column[index] / 2.0,
            top,
            bottom: top + LINE * vertex.lines.len() as f64 + PADDING,
        });
    }
    (places, column.first().unwrap_or(&0.0) + GAP)
}

impl Explored<'_> {
    /// The execution tree, with the rule and the condition on each edge.
    pub fn svg(&mut self) -> String {
        let vertices = self.vertices();
        let (places, whole) = arrange(&vertices);
        let height = places.iter().map(|place| place.bottom).fold(0.0, f64::max) + GAP;
        let picture = html! {
            svg xmlns="http://www.w3.org/2000/svg" role="img" width=(whole) height=(height) viewBox={ "0 0 " (whole) " " (height) } {
                title { "The execution tree of a " (self.language.name) " program" }
                style { (PreEscaped(STYLE)) }
                rect width="100%" height="100%" {}
                @for (index, (vertex, place)) in vertices.iter().zip(&places).enumerate() {
                    @if index > 0 {
                        @let from = places[vertex.parent];
                        @let bar = from.bottom + STEM;
                        g.edge {
                            path d=(format!("M{} {}V{bar}H{}v6M{2} {}V{}m-3 -5l3 5l3 -5", from.x, from.bottom, place.x, place.top - STEM + 2.0, place.top)) {}
                            text.rule x=(place.x) y=(bar + 2.0 + LINE) { (Untrusted::from(&vertex.rule)) }
                            @if let Some(condition) = &vertex.condition {
                                text.condition x=(place.x) y=(bar + 2.0 + 2.0 * LINE) { (Untrusted::from(condition)) }
                            }
                        }
                    }
                    @let across = width(&vertex.lines);
                    g.box.done[vertex.kind == Kind::Done].abrupt[vertex.kind == Kind::Abrupt].cut[vertex.kind == Kind::Cut] {
                        rect x=(place.x - across / 2.0) y=(place.top) width=(across) height=(place.bottom - place.top) rx="5" {}
                        @for (row, line) in (1u8..).zip(&vertex.lines) {
                            text x=(place.x) y=(place.top + LINE * f64::from(row)) { (Untrusted::from(line)) }
                        }
                    }
                    "\n"
                }
            }
        };
        picture.into_string()
    }
}
