//! What became of the mutants of a spec, as text.

use super::page::Page;
use super::{count, grouped};
use crate::fuzz::mutate::{Fate, Mutated, MutationReport, MutationScore, Tried};
use crate::law::Law;
use std::collections::BTreeMap;
use std::fmt;

impl fmt::Display for MutationScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = match &self.mutated {
            Err(error) => return write!(f, "failed: {error}"),
            Ok(Mutated::Unfit(report)) => {
                return write!(f, "{report}\nno mutant was tried: this check must pass first");
            }
            Ok(Mutated::Done(report)) => mutants(report, false),
        };
        match self.score() {
            None => page.line("failed: there was nothing to change"),
            Some(score) => page.line(format!(
                "{}: the score is {score:.3} ({} of {} noticed), and must be at least {}",
                if self.ok() { "passed" } else { "failed" },
                self.noticed(),
                self.noticed() + self.survivors(),
                self.min_score
            )),
        };
        f.write_str(&page.finish())
    }
}

pub fn mutants(report: &MutationReport, lists_noticed: bool) -> Page {
    let mut page = Page::new(false);
    page.line(format!("{}: {}", report.spec.name(), count(report.tried.len() as u64, "mutant")));
    page.gap();
    table(&mut page, report);
    page.gap();
    let mut section = |heading: &str, mutants: Vec<&Tried>| {
        if !mutants.is_empty() {
            page.line(heading);
            for tried in mutants {
                page.indent().line(line(report, tried));
            }
            page.gap();
        }
    };
    if lists_noticed {
        section("Noticed:", report.having(|fate| fate.noticed_by().is_some()));
    }
    section("No run was found that tells these from the spec:", report.having(|fate| *fate == Fate::Alike));
    section("Too few cases reached these to say whether they differ from the spec:", report.barely_tried());
    section("These differ from the spec, and the engine's check passes them:", report.escapes());
    endless_runs(&mut page, report);
    suggestions(&mut page, report);
    page
}

fn table(page: &mut Page, report: &MutationReport) {
    let mut row = |number: usize, label: &str| page.line(format!("{:>7}  {label}", grouped(number as u64)));
    let linted = report.having(|fate| matches!(fate, Fate::Linted(_))).len();
    row(linted, "noticed by the lint");
    // An author can add examples and claims, so their rows are there even if they notice nothing.
    let mut by_law = BTreeMap::from([(Law::Example.name(), 0), (Law::Claim.name(), 0)]);
    for tried in &report.tried {
        if let Fate::Noticed(law) = tried.fate {
            *by_law.entry(law.name()).or_default() += 1;
        }
    }
    for (law, number) in by_law {
        row(number, &format!("noticed by `{law}`"));
    }
    row(report.survivors().len(), "survived, and can be told from the spec");
    row(report.having(|fate| *fate == Fate::Alike).len(), "survived, with no difference found");
    let barely_tried = report.barely_tried().len();
    if barely_tried > 0 {
        row(barely_tried, "survived, but were tried too little");
    }
    if report.has_engine {
        let told = report.tried.iter().filter(|tried| tried.engine_fails.is_some()).count();
        let run = report.tried.len() - linted;
        row(told, &format!("told apart by the engine's check, of the {run} that pass the lint"));
    }
}

fn line(report: &MutationReport, Tried { mutant, fate, engine_fails }: &Tried) -> String {
    let mut text = format!("{} ({}): {}", mutant.owner, report.spec.0.place(mutant.span()), mutant.change);
    if let Some(name) = fate.noticed_by() {
        text += &format!(" [{name}]");
    }
    if let Fate::BarelyTried { reached } = fate {
        text += &format!(" [reached by {}]", count(*reached, "case"));
    }
    if let Some(law) = engine_fails {
        text += &format!(" [engine: {}]", law.name());
    }
    text
}

/// The start of a run that never ends in the spec, and ends in the mutant.
pub fn endless_run(fate: &Fate) -> Option<&str> {
    let distinction = fate.distinction()?;
    distinction.is_endless.then_some(&distinction.run)
}

fn endless_runs(page: &mut Page, report: &MutationReport) {
    let survivors = report.having(|fate| endless_run(fate).is_some());
    if survivors.is_empty() {
        return;
    }
    page.line("Survivors that end where the spec never does. No example can say that, but a claim can:");
    for tried in survivors {
        page.indent().line(line(report, tried));
        page.indent().indent().line(format!("it ends on {}", endless_run(&tried.fate).unwrap_or_default()));
    }
    page.gap();
}

fn suggestions(page: &mut Page, report: &MutationReport) {
    if !report.suggestions.is_empty() {
        page.line("Survivors, with examples that would notice them. Paste each that says what you mean:");
        page.gap();
    }
    for suggestion in &report.suggestions {
        for tried in report.having(|fate| fate.distinction() == Some(&suggestion.distinction)) {
            page.line(format!("// {}", line(report, tried)));
        }
        page.block(&suggestion.line);
        page.gap();
    }
}
