//! Counts as a column chart in inline SVG, with the same numbers as a table.

use crate::check::Count;
use crate::report::words::{clip, grouped, width};
use maud::{Markup, html};

const WIDTH: f64 = 340.0;
/// The left edge of the columns, the top of the tallest, and their base.
const LEFT: f64 = 8.0;
const TOP: f64 = 22.0;
const BASE: f64 = 130.0;
/// The baselines of the names and of the unit, and the bottom of the picture.
const NAMES: f64 = BASE + 14.0;
const UNIT: f64 = BASE + 31.0;
const HEIGHT: f64 = BASE + 36.0;
/// A column fills this share of its room, up to this width.
const FILL: f64 = 0.8;
const WIDEST: f64 = 56.0;
/// How far a count stands above its column, and its middle from the edge of the picture.
const COUNT_RISE: f64 = 5.0;
const COUNT_MARGIN: f64 = 26.0;
/// The width of a letter of a label, rounded up.
const LETTER: f64 = 6.5;
const NAME_LETTERS: usize = 10;
/// A chart of more columns than this leaves out the empty ones at its end.
const FEW_COLUMNS: usize = 10;

/// Nothing if all counts are zero. `unit` says what the names are.
pub fn columns(title: &str, unit: &str, counts: &[Count]) -> Markup {
    let Some(last) = counts.iter().rposition(|bar| bar.count > 0) else { return html! {} };
    let counts = if counts.len() > FEW_COLUMNS { &counts[..=last] } else { counts };
    html! {
        figure.plot {
            figcaption { (title) }
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(title) {
                (bars(counts))
                path d={ "M" (LEFT) " " (BASE) "H" (WIDTH - LEFT) } {}
                text x=(WIDTH / 2.0) y=(UNIT) { (unit) }
            }
            details {
                summary { "As a table" }
                table { @for bar in counts { tr { th scope="row" { (bar.name) } td.number { (grouped(bar.count)) } } } }
            }
        }
    }
}

/// The columns, with as many of their names and counts as there is room for.
fn bars(counts: &[Count]) -> Markup {
    let most = counts.iter().map(|bar| bar.count).max().unwrap_or(1);
    let tallest = counts.iter().position(|bar| bar.count == most);
    let room = (WIDTH - 2.0 * LEFT) / counts.len() as f64;
    let bar_width = (FILL * room).min(WIDEST);
    let widest =
        |text: fn(&Count) -> String| counts.iter().map(|bar| width(&text(bar))).max().unwrap_or(1) as f64 * LETTER;
    let named_every = (widest(name) / room).ceil().max(1.0) as usize;
    let all_counted = widest(|bar| grouped(bar.count)) <= room;
    let at = |value: f64| format!("{value:.1}");
    html! {
        @for (place, bar) in counts.iter().enumerate() {
            @let middle = LEFT + room * (place as f64 + 0.5);
            @let height = bar_height(bar.count, most);
            rect x=(at(middle - bar_width / 2.0)) y=(at(BASE - height)) width=(at(bar_width)) height=(at(height)) {
                title { (bar.name) ": " (grouped(bar.count)) }
            }
            @if all_counted || tallest == Some(place) {
                @let inside = middle.clamp(COUNT_MARGIN, WIDTH - COUNT_MARGIN);
                text x=(at(inside)) y=(at(BASE - height - COUNT_RISE)) { (grouped(bar.count)) }
            }
            @if place % named_every == 0 { text x=(at(middle)) y=(NAMES) { (name(bar)) } }
        }
    }
}

fn name(bar: &Count) -> String {
    clip(&bar.name, NAME_LETTERS)
}

/// Any count but zero can be seen.
fn bar_height(count: u64, most: u64) -> f64 {
    if count == 0 { 0.0 } else { ((BASE - TOP) * count as f64 / most as f64).max(1.0) }
}
