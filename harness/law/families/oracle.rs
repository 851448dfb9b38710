//! The fast concrete side against the plain [`Oracle`].
//!
//! Every other law takes the fast side for the truth, and that shares its plan with the derived symbolic step. So a
//! violation stands only if the oracle agrees with the fast side on its case. That keeps a fault of the harness from
//! being a false alarm, and comparing them on a share of all cases keeps it from being a false pass.

use super::claim;
use crate::case::Input;
use crate::law::court::Checked;
use crate::law::exhibits::{clip, rule_labels};
use crate::law::{Court, Evidence, Law, Violation, choice};
use crate::semantics::oracle::{Oracle, Step};
use crate::semantics::{CHECK_FUEL, Halt, Run};
use crate::term::{Evaluator, Id, Take, Val, Word};

const LAW: Law = Law::OracleAgreement;
/// The rule applications for which the oracle follows a case that has broken no law.
const SAMPLE_FUEL: u64 = 12;
/// The nodes that the oracle may look at: this many for each unit of fuel, and `SPARE_WORK` more.
const WORK_PER_FUEL: u64 = 64;
const SPARE_WORK: u64 = 1 << 21;
/// Under choice, the steps of one configuration are compared for this much fuel.
const FUEL_PER_CONFIGURATION: u64 = 6;

/// Compares the first steps of a case, from one of its states.
pub fn check(court: &mut Court<'_>, input: &Input) -> Checked {
    if court.thorough {
        return (0..input.lanes)
            .try_for_each(|lane| confirm_run(court, input.program, input.state(lane), input.fuel, lane));
    }
    let Some(lane) = (court.arena.size(input.program) as usize).checked_rem(input.lanes) else { return Ok(()) };
    compare_steps(court, input.program, input.state(lane), SAMPLE_FUEL, lane)
}

/// The violation itself if the oracle agrees with the fast side on its case, and otherwise that disagreement.
#[cold]
pub fn confirm(court: &mut Court<'_>, input: &Input, violation: Box<Violation>) -> Box<Violation> {
    if matches!(violation.law, Law::EngineFault | Law::OracleAgreement) {
        return violation;
    }
    confirm_case(court, input, violation.lane).err().unwrap_or(violation)
}

/// Compares all that the family at hand has had of the concrete side in one state.
fn confirm_case(court: &mut Court<'_>, input: &Input, lane: usize) -> Checked {
    let parts = court.family.parts();
    let initial = input.state(lane);
    let mut start = initial.to_vec();
    if parts.sigma {
        for (word, &term) in start.iter_mut().zip(&input.sigma) {
            *word = confirm_value(court, term, initial, lane)?;
        }
    }
    if parts.pc {
        confirm_value(court, input.pc, initial, lane)?;
    }
    if parts.term {
        confirm_value(court, input.term, &start, lane)?;
    }
    if parts.program {
        if court.family.is_about_runs() {
            confirm_run(court, input.program, &start, input.fuel, lane)?;
        } else {
            compare_steps(court, input.program, &start, 1, lane)?;
        }
    }
    if parts.claim
        && let Some(sides) = claim::sides(court, input)
    {
        for side in sides {
            confirm_run(court, side, &start, input.fuel, lane)?;
        }
    }
    Ok(())
}

/// The fast side's value of an expression, unless the oracle has another.
fn confirm_value(court: &mut Court<'_>, expression: Id, state: &[Word], lane: usize) -> Checked<Word> {
    let mut eval = Evaluator::default();
    eval.load(state);
    let word = eval.eval(&mut court.arena, expression, 0);
    if let Some(values) = court.arena.unpack_state(state)
        && let Some(fast) = court.arena.heap.unpack(word, court.arena.sort(expression))
        && let Ok(plain) = Oracle::new(court.language, SPARE_WORK).evaluate(&court.arena, expression, &values)
        && (plain.value != fast || plain.undefined != eval.undefined)
    {
        let mut evidence = disagreement(court, "the value", expression, state);
        evidence.row("value", clip(plain.value.to_string()), clip(fast.to_string()));
        evidence.row("undefined", plain.undefined.to_string(), eval.undefined.to_string());
        return Err(violation(court, lane, evidence));
    }
    Ok(word)
}

/// Compares the run that the fast side has with `fuel`.
pub fn confirm_run(court: &mut Court<'_>, program: Id, start: &[Word], fuel: u64, lane: usize) -> Checked {
    let run = court.concrete.run(&mut court.arena, program, start, fuel);
    compare_steps(court, program, start, fuel_to_confirm(&run, fuel), lane)
}

/// All of a run that had `fuel` is compared, but only the start of one that met a limit.
pub fn fuel_to_confirm(run: &Run, fuel: u64) -> u64 {
    match run.end {
        Ok(_) | Err(Halt::Stuck(_)) => fuel,
        Err(Halt::Limit(_)) => fuel.min(CHECK_FUEL),
    }
}

/// Compares a run step by step, until it ends, has used `fuel`, or meets a limit on either side.
pub fn compare_steps(court: &mut Court<'_>, mut program: Id, start: &[Word], fuel: u64, lane: usize) -> Checked {
    if court.language.chooses(&court.arena, program) {
        choice::oracle::compare_from(
            court,
            program,
            start,
            fuel.min(CHECK_FUEL).div_ceil(FUEL_PER_CONFIGURATION) as usize,
            lane,
        )?;
    }
    let Some(mut values) = court.arena.unpack_state(start) else { return Ok(()) };
    let mut oracle = Oracle::new(court.language, fuel.saturating_mul(WORK_PER_FUEL).saturating_add(SPARE_WORK));
    let mut state = start.to_vec();
    let values_before = court.arena.heap.mark();
    let mut used = 0;
    while used < fuel && !court.arena.is_outcome(program) {
        let plain = oracle.step(&mut court.arena, program, &values);
        let fast = court.concrete.step(&mut court.arena, program, &state);
        let step = match (plain, fast) {
            (Err(Halt::Limit(_)), _) | (_, Err(Halt::Limit(_))) | (Err(_), Err(_)) => break,
            (Ok(step), Ok(target)) if is_last_step(court, &step, target) => step,
            (plain, fast) => {
                let fast = fast.ok().and_then(|target| last_step(court, target));
                let evidence = explain_step(court, program, &state, [plain.ok(), fast]);
                return Err(violation(court, lane, evidence));
            }
        };
        used += step.rules.len() as u64;
        program = step.target;
        values = step.output;
        // A step makes no literal, so no term refers to the values of the states before.
        court.arena.heap.rollback(values_before);
        for (word, value) in state.iter_mut().zip(&values) {
            *word = court.arena.heap.pack(value.clone());
        }
    }
    Ok(())
}

/// The last step of the fast side, in the oracle's form.
fn last_step(court: &Court<'_>, target: Id) -> Option<Step> {
    let fast = &court.concrete;
    Some(Step {
        target,
        output: court.arena.unpack_state(fast.state())?,
        rules: fast.applied.iter().map(|applied| applied.rule).collect(),
        undefined: fast.undefined().is_some(),
        takes: fast.takes().to_vec(),
    })
}

fn is_last_step(court: &Court<'_>, plain: &Step, target: Id) -> bool {
    last_step(court, target).is_some_and(|fast| {
        fast.target == plain.target
            && fast.output == plain.output
            && fast.undefined == plain.undefined
            && same_members(&fast.rules, &plain.rules)
            && same_members(&fast.takes, &plain.takes)
    })
}

/// The premises of a rule may be stepped in any order.
fn same_members<T: Ord + Clone>(first: &[T], second: &[T]) -> bool {
    let sorted = |items: &[T]| {
        let mut items = items.to_vec();
        items.sort_unstable();
        items
    };
    first == second || sorted(first) == sorted(second)
}

pub fn violation(court: &mut Court<'_>, lane: usize, evidence: Evidence) -> Box<Violation> {
    // The engine has no part in it.
    let mut violation = court.violation(LAW, lane, |_| evidence);
    violation.evidence.request = None;
    violation.evidence.note = None;
    violation.evidence.stderr = None;
    violation
}

pub fn disagreement(court: &Court<'_>, what: &str, term: Id, state: &[Word]) -> Evidence {
    let term = court.show(term);
    let state = clip(court.arena.show_state(state));
    let message = format!("syncrete's two interpreters differ on {what} of `{term}` in {state}");
    let mut evidence = Evidence::new(message).headings("Definition 4", "fast step");
    evidence.details.push("this is a bug of syncrete, not of the spec or the engine; please report it".into());
    evidence
}

/// `None` stands for a side that found no rule.
fn explain_step(court: &Court<'_>, program: Id, state: &[Word], steps: [Option<Step>; 2]) -> Evidence {
    let mut evidence = disagreement(court, "the step", program, state);
    let mut row = |name: &str, show: &dyn Fn(&Step) -> String| {
        let [plain, fast] = steps.each_ref().map(|step| step.as_ref().map_or("(no step)".into(), show));
        evidence.row(name, plain, fast);
    };
    row("rules", &|step| rule_labels(court.language, step.rules.iter().copied()));
    row("program", &|step| court.show(step.target));
    for (var, variable) in court.arena.vars().iter().enumerate() {
        row(&variable.name, &|step| clip(Val::to_string(&step.output[var])));
    }
    row("undefined", &|step| step.undefined.to_string());
    row("draws", &|step| positions(&step.takes));
    evidence
}

fn positions(takes: &[Take]) -> String {
    let positions: Vec<String> = takes.iter().map(|take| take.position.to_string()).collect();
    format!("[{}]", positions.join(", "))
}
