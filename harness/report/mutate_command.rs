//! What `syncrete mutate` prints: the mutants with a verdict, or JSON.

use super::count;
use super::mutation::{endless_run, mutants};
use crate::fuzz::mutate::{Fate, LEAST_REACHED, MutationReport, MutationVerdict, Tried};
use crate::law::Law;
use serde_json::{Value, json};

/// With `lists_noticed`, the mutants that were noticed are listed too.
pub fn mutation_text(report: &MutationReport, lists_noticed: bool) -> String {
    let mut page = mutants(report, lists_noticed);
    page.line(verdict(report.verdict()));
    page.finish()
}

fn verdict(verdict: MutationVerdict) -> String {
    match verdict {
        MutationVerdict::Passed => "passed: no survivor can be told from the spec".into(),
        MutationVerdict::Interrupted => "failed: the run was interrupted".into(),
        MutationVerdict::NothingToChange => "failed: there was nothing to change".into(),
        MutationVerdict::Survivors(many) => format!("failed: {} can be told from the spec", count(many, "survivor")),
        MutationVerdict::Escapes(many) => format!("failed: the engine's check passes {}", count(many, "mutant")),
        MutationVerdict::TriedTooLittle(many) => format!(
            "failed: the run tried too little: for {}, under {LEAST_REACHED} cases reached the fault; raise --cases",
            count(many, "survivor")
        ),
    }
}

pub fn mutation_json(report: &MutationReport) -> Value {
    json!({
        "version": 1,
        "ok": report.ok(),
        "seed": report.seed,
        "survivors": report.survivors().len(),
        "tried_too_little": report.barely_tried().len(),
        "interrupted": report.verdict() == MutationVerdict::Interrupted,
        "mutants": report.tried.iter().map(|tried| mutant_json(report, tried)).collect::<Value>(),
    })
}

fn mutant_json(report: &MutationReport, Tried { mutant, fate, engine_fails }: &Tried) -> Value {
    let span = mutant.span();
    let source = &report.spec.0.sources[span.file as usize];
    let (line, _) = source.position(span.start);
    let suggestion = report.suggestions.iter().find(|suggestion| fate.distinction() == Some(&suggestion.distinction));
    let status = match fate {
        Fate::Linted(_) | Fate::Noticed(_) => "noticed",
        Fate::Survived(_) => "survived",
        Fate::Alike | Fate::BarelyTried { .. } => "alike",
    };
    let reached = if let Fate::BarelyTried { reached } = fate { Some(reached) } else { None };
    json!({
        "rule": &*mutant.owner,
        "file": &*source.name,
        "line": line,
        "change": mutant.change,
        "status": status,
        "noticed_by": fate.noticed_by(),
        "program": fate.distinction().map(|distinction| &distinction.program),
        "example": suggestion.map(|suggestion| &suggestion.line),
        "never_ends": endless_run(fate),
        "reached_only": reached,
        "engine": engine_fails.map(Law::name),
    })
}
