//! The evidence against a law under choice: the result that one side lacks, beside the nearest that it has.

use super::compare::{Comparison, Reply};
use super::matching::End;
use crate::law::evidence::Row;
use crate::law::exhibits::{TRACE_STEPS, clip, rule_labels};
use crate::law::{Court, Evidence, Family, Law, TraceRow};
use crate::semantics::{Edge, Reach, Reached, schedule_of};
use crate::term::{Id, Word};

/// The results of one side that are listed.
const LISTED: usize = 6;

/// A concrete result in the first column, and `other` in the second, with the variables that count for that.
pub fn rows(court: &Court<'_>, concrete: &Reached, other: &End) -> Vec<Row> {
    let arena = &court.arena;
    let name =
        if arena.is_outcome(concrete.program) && arena.is_outcome(other.program) { "outcome" } else { "program" };
    let mut rows = vec![Row::new(name, court.show(concrete.program), court.show(other.program))];
    for ((&own, value), variable) in concrete.state.iter().zip(&other.values).zip(arena.vars()) {
        if let Some(value) = *value {
            let [own, value] = arena.show_pair([own, value], variable.sort).map(clip);
            rows.push(Row::new(&variable.name, own, value));
        }
    }
    rows
}

pub fn distance(court: &Court<'_>, concrete: &Reached, other: &End) -> (bool, usize) {
    (concrete.program != other.program, other.differences(&court.arena, &concrete.state))
}

/// The result of `runs` that is most like `end`, and `end`.
pub fn beside_nearest(court: &Court<'_>, end: &End, runs: &Reach) -> Vec<Row> {
    match runs.ends().min_by_key(|result| distance(court, result, end)) {
        Some(nearest) => rows(court, nearest, end),
        None => vec![Row::new("outcome", "(does not end)".into(), court.show(end.program))],
    }
}

pub fn mirror(rows: &mut [Row]) {
    for row in rows {
        std::mem::swap(&mut row.concrete, &mut row.symbolic);
    }
}

fn show_end(court: &Court<'_>, end: &End) -> String {
    let arena = &court.arena;
    let entry = |(var, value): (usize, &Option<Word>)| {
        Some(format!("{}: {}", arena.vars()[var].name, arena.show_value(var, (*value)?)))
    };
    let entries: Vec<String> = end.values.iter().enumerate().filter_map(entry).collect();
    clip(format!("`{}` {{{}}}", court.show(end.program), entries.join(", ")))
}

fn listed(owner: &str, results: impl Iterator<Item = String>) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for result in results {
        if distinct.len() == LISTED && !distinct.contains(&result) {
            distinct.push("more".into());
            break;
        } else if !distinct.contains(&result) {
            distinct.push(result);
        }
    }
    format!("{owner} has {}", if distinct.is_empty() { "no result".into() } else { distinct.join(" or ") })
}

pub fn results_of(court: &Court<'_>, owner: &str, runs: &Reach) -> String {
    let results = runs.ends().map(|result| show_end(court, &End::of(&court.arena, result)));
    let line = listed(owner, results.chain(runs.has_cycle.then(|| "a run that never ends".into())));
    if runs.took_any { line + ", with the values of `any` that were tried" } else { line }
}

/// The trace of the run whose last step is `last`. The evidence gets its schedule.
pub fn run_of(court: &mut Court<'_>, evidence: &mut Evidence, runs: &Reach, last: Option<Edge>) -> Vec<TraceRow> {
    let steps = runs.steps_to(&mut court.concrete, &mut court.arena, last);
    let schedule = schedule_of(court.language, &court.arena, &steps);
    if !schedule.is_empty() {
        evidence.details.push(clip(format!("that run has the schedule {}", shell_words::quote(&schedule))));
    }
    let row = |rule: String, program: Id, state: &[Word]| TraceRow {
        rule,
        program: court.show(program),
        state: clip(court.arena.show_state(state)),
    };
    let mut trace = vec![row(String::new(), runs.reached[0].program, &runs.reached[0].state)];
    for step in steps.iter().take(TRACE_STEPS) {
        trace.push(row(
            rule_labels(court.language, step.applied.iter().map(|applied| applied.rule)),
            step.target,
            &step.state,
        ));
    }
    trace
}

/// The engine has given `end`, which no choice of the spec's does.
pub fn of_stray(court: &Court<'_>, message: String, runs: &Reach, end: &End) -> Evidence {
    let mut evidence = Evidence::new(message);
    evidence.rows = beside_nearest(court, end, runs);
    evidence.details.push(results_of(court, "the spec", runs));
    evidence
}

pub fn of_reply(
    court: &mut Court<'_>,
    reply: &Reply<'_>,
    compared: &[Comparison<'_>],
    law: Law,
    lane: usize,
) -> Evidence {
    let noun = if court.family == Family::Step { "successor" } else { "path" };
    let found = compared.iter().find(|one| one.allowed.lane == lane);
    let mut evidence = match (law, found) {
        (Law::StepCorrect | Law::RunCorrect, Some(one @ Comparison { stray: Some((trial, end)), .. })) => {
            let message = format!("a {noun} that admits the state has a result that no choice of the spec's has");
            of_stray(court, message, &one.allowed.trials[*trial], end)
        }
        (Law::StepComplete | Law::RunComplete, Some(one @ Comparison { missing: Some((trial, result)), .. })) => {
            let message = format!("the spec has a result that no {noun} which admits the state can have");
            of_missing(court, message, (reply, one.state), &one.allowed.trials[*trial], result)
        }
        (Law::PcRefinement, _) => Evidence::new("the state violates φ, and yet a successor admits it"),
        (Law::PcCoverage, _) => Evidence::new("the state satisfies φ, and no successor admits it"),
        _ => Evidence::new(format!("more than one {noun} admits the state, though the spec makes no choice from it")),
    };
    list_paths(court, &mut evidence, reply, noun);
    evidence
}

fn of_missing(
    court: &mut Court<'_>,
    message: String,
    (reply, state): (&Reply<'_>, &[Word]),
    runs: &Reach,
    result: &Reached,
) -> Evidence {
    let mut evidence = Evidence::new(message);
    let given = court.matcher.evaluate(&mut court.arena, state, reply.paths, (&reply.symbols, &runs.values));
    evidence.rows = match given.ends.iter().min_by_key(|end| distance(court, result, end)) {
        Some(nearest) => rows(court, result, nearest),
        None => vec![Row::new("outcome", court.show(result.program), "(none)".into())],
    };
    let trace = run_of(court, &mut evidence, runs, result.by);
    evidence.traces_to_the_end(trace, Vec::new());
    evidence.details.push(results_of(court, "the spec", runs));
    evidence.details.push(listed("the engine", given.ends.iter().map(|end| show_end(court, end))));
    evidence
}

/// The first paths of a reply, with their conditions and the terms that hold symbols.
fn list_paths(court: &Court<'_>, evidence: &mut Evidence, reply: &Reply<'_>, noun: &str) {
    let (arena, paths) = (&court.arena, reply.paths);
    for (number, path) in (1..).zip(&paths.list).take(LISTED) {
        let mut line = format!("{noun} {number}: `{}` if `{}`", court.show_target(path.program), court.show(path.pc));
        for (&term, variable) in paths.sigma(path).iter().zip(arena.vars()).filter(|(term, _)| arena.has_symbol(**term))
        {
            line += &format!(", {} = {}", variable.name, court.show(term));
        }
        evidence.details.push(line);
    }
    if paths.list.len() > LISTED {
        evidence.details.push(format!("and {} more", paths.list.len() - LISTED));
    }
}
