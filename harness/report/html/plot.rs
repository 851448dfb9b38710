//! Counts as a column chart in inline SVG, with the same numbers as a table.

use crate::check::Count;
use crate::report::{clip, grouped};
use maud::{Markup, html};

const WIDTH: f64 = 340.0;
/// The left edge of the columns, the top of the tallest, and their base.
const LEFT: f64 = 8.0;
const TOP: f64 = 22.0;
const BASE: f64 = 130.0;
/// The width of a letter of a label, rounded up.
const LETTER: f64 = 6.5;

/// Nothing if all counts are zero. `unit` says what the names are.
pub fn columns(title: &str, unit: &str, counts: &[Count]) -> Markup {
    let Some(last) = counts.iter().rposition(|bar| bar.count > 0) else { return html! {} };
    let counts = if counts.len() > 10 { &counts[..=last] } else { counts };
    let most = counts.iter().map(|bar| bar.count).max().unwrap_or(1);
    let tallest = counts.iter().position(|bar| bar.count == most);
    let step = (WIDTH - 2.0 * LEFT) / counts.len() as f64;
    let longest =
        |text: fn(&Count) -> String| counts.iter().map(|bar| text(bar).chars().count()).max().unwrap_or(1) as f64;
    let named_every = (longest(|bar| clip(&bar.name, 10)) * LETTER / step).ceil().max(1.0) as usize;
    let all_counted = longest(|bar| grouped(bar.count)) * LETTER <= step;
    let number = |value: f64| format!("{value:.1}");
    html! {
        figure.plot {
            figcaption { (title) }
            svg viewBox={ "0 0 " (WIDTH) " " (BASE + 36.0) } role="img" aria-label=(title) {
                @for (place, bar) in counts.iter().enumerate() {
                    @let middle = LEFT + step * (place as f64 + 0.5);
                    @let height = ((BASE - TOP) * bar.count as f64 / most as f64).max(f64::from(bar.count > 0));
                    @let width = (0.8 * step).min(56.0);
                    rect x=(number(middle - width / 2.0)) y=(number(BASE - height)) width=(number(width)) height=(number(height)) {
                        title { (bar.name) ": " (grouped(bar.count)) }
                    }
                    @if all_counted || tallest == Some(place) {
                        text x=(number(middle.clamp(26.0, WIDTH - 26.0))) y=(number(BASE - height - 5.0)) { (grouped(bar.count)) }
                    }
                    @if place % named_every == 0 { text x=(number(middle)) y=(BASE + 14.0) { (clip(&bar.name, 10)) } }
                }
                path d={ "M" (LEFT) " " (BASE) "H" (WIDTH - LEFT) } {}
                text x=(WIDTH / 2.0) y=(BASE + 31.0) { (unit) }
            }
            details {
                summary { "As a table" }
                table { @for bar in counts { tr { th scope="row" { (bar.name) } td.number { (grouped(bar.count)) } } } }
            }
        }
    }
}
