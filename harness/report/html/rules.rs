//! The rules on the page, each as a fraction with how often it was applied.

use crate::check::{Report, RuleCount};
use crate::report::typeset::{Fraction, Glyph, Glyphs, fraction, rule_order};
use crate::report::{grouped, summary};
use maud::{Markup, html};

fn formula(formula: &Glyphs) -> Markup {
    html! {
        span.formula {
            @for glyph in formula {
                @match glyph {
                    Glyph::Keyword(word) => b { (word) },
                    Glyph::Name(name) => i { (name.replace('\'', "′")) },
                    Glyph::Function(text) | Glyph::Plain(text) => (text),
                    Glyph::Sign(sign) => (sign.unicode),
                    Glyph::Space => " ",
                }
            }
        }
    }
}

fn rule(counts: &RuleCount, set: Option<Fraction<'_>>, most: u64) -> Markup {
    // Counts differ by orders of magnitude.
    let share = 100.0 * (counts.count as f64).ln_1p() / (most.max(1) as f64).ln_1p();
    html! {
        figure.rule.unused[counts.count == 0] {
            @if let Some(Fraction { above, below, .. }) = set {
                div.fraction {
                    div.above { @for premise in &above { (formula(premise)) } }
                    div { (formula(&below)) }
                }
            }
            figcaption {
                span.label { (counts.name) } " "
                span.soft {
                    @if counts.count == 0 { "never applied" } @else { "applied " (grouped(counts.count)) }
                    @if let Some(refused) = counts.refused { ", trigger false " (grouped(refused)) }
                }
            }
            div.meter aria-hidden="true" style={ "width:" (format!("{share:.0}")) "%" } {}
        }
    }
}

/// A report that was read from a file has only the names of the rules.
pub fn rules(report: &Report) -> Markup {
    let counts = &report.coverage.rules;
    let language = report.source.as_ref().map(|spec| &*spec.0).filter(|language| language.rules.len() == counts.len());
    let most = counts.iter().map(|rule| rule.count).max().unwrap_or(0);
    html! {
        p { "Covered: " (summary::covered(report)) "." }
        div.rules {
            @if let Some(language) = language {
                @for id in rule_order(language) {
                    (rule(&counts[id.index()], Some(fraction(language, &language.rules[id])), most))
                }
            } @else {
                @for each in counts { (rule(each, None, most)) }
            }
        }
    }
}
