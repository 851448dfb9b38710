//! What no run of a source program may do, whatever it chooses.

use super::allowed::Allowed;
use super::{Verdict, exhibits, ruling};
use crate::law::court::Checked;
use crate::law::{Court, Evidence, Law};
use crate::semantics::{Edge, Reach};

/// The first step that breaks the law, and its runs.
fn flaw(allowed: &Allowed, law: Law) -> Option<(&Reach, Edge)> {
    allowed
        .trials
        .iter()
        .find_map(|trial| Some((trial, if law == Law::Definedness { trial.undefined? } else { trial.reused? })))
}

pub fn check(court: &mut Court<'_>, runs: &[Allowed]) -> Checked {
    let verdict = |allowed: &Allowed, law: Law| match flaw(allowed, law) {
        Some(_) => (allowed.lane, Verdict::Broken),
        None => (allowed.lane, if allowed.is_whole() { Verdict::Holds } else { Verdict::Unknown }),
    };
    let drawing = runs.iter().filter(|allowed| allowed.trials.iter().any(|trial| trial.drew));
    let rulings = [
        ruling(court, Law::Definedness, runs.iter().map(|allowed| verdict(allowed, Law::Definedness))),
        ruling(court, Law::FreshSamples, drawing.map(|allowed| verdict(allowed, Law::FreshSamples))),
    ];
    court.settle(&rulings, |court, law, lane| {
        let found = runs.iter().filter(|allowed| allowed.lane == lane).find_map(|allowed| flaw(allowed, law));
        found.and_then(|(trial, edge)| explain(court, law, trial, edge)).unwrap_or_default()
    })
}

fn explain(court: &mut Court<'_>, law: Law, trial: &Reach, edge: Edge) -> Option<Evidence> {
    let steps = trial.steps_to(&mut court.concrete, &mut court.arena, Some(edge));
    let last = steps.last()?;
    let applied = last.applied.iter().find(|applied| applied.undefined).unwrap_or(last.applied.first()?);
    let what = match law {
        Law::Definedness => "meets an undefined operation; guard it with `defined(…)`",
        _ => {
            "takes an element of a stream that was taken before; a rule that reads a draw must move the stream past it"
        }
    };
    let (label, statement) = (&court.language.rules[applied.rule].label, court.show(applied.source));
    let mut evidence =
        Evidence::new(format!("in step {}, rule `{label}` applies to `{statement}` and {what}", steps.len()));
    evidence.rule = Some(court.show_rule(applied.rule));
    let trace = exhibits::run_of(court, &mut evidence, trial, Some(edge));
    evidence.traces_to_the_end(trace, Vec::new());
    Some(evidence)
}
