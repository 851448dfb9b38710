//! The search for loops that go round a chosen number of times: a way to count down, and a jump unless at zero.

use super::bench::{Bench, Course, TRIED_DEPTH};
use super::{JumpRole, Machine, Pattern, Slot, Via};
use crate::term::{Id, Val, Word};
use dashu_int::IBig;

/// How many ways to count down are kept for a slot.
const MOST_DECREMENTS: usize = 2;
/// How many instructions are tried between the count and the jump.
const MOST_PREPARATIONS: usize = 256;
const TRIED_COUNTS: [i64; 4] = [0, 1, 2, 5];

/// Patterns, each with its number.
pub type Steps = Vec<(Pattern, IBig)>;

#[derive(Clone, Debug)]
pub struct Countdown {
    pub slot: Slot,
    /// They take one from the count, and make it ready for the test.
    pub steps: Steps,
    pub test: Pattern,
    pub jump: JumpRole,
}

pub(super) fn find(bench: &mut Bench<'_>, machine: &Machine) -> Vec<Countdown> {
    let mut slots: Vec<Slot> = Vec::new();
    for loader in &machine.loaders {
        if !slots.contains(&loader.slot) {
            slots.push(loader.slot);
        }
    }
    let mut countdowns = Vec::new();
    for slot in slots {
        let tests = tests(bench, machine, slot);
        for decrement in decrements(bench, machine, slot) {
            for test in &tests {
                countdowns.push(Countdown { steps: [&decrement[..], &test.steps].concat(), ..test.clone() });
            }
        }
    }
    countdowns
}

fn counting_from(bench: &mut Bench<'_>, slot: Slot, count: i64) -> Vec<Word> {
    let mut state = bench.marked_state(TRIED_DEPTH);
    bench.set(&mut state, slot, count);
    state
}

fn after(bench: &mut Bench<'_>, steps: &Steps, state: &[Word]) -> Option<Vec<Word>> {
    let instructions: Vec<Id> = steps.iter().map(|(pattern, number)| bench.build(*pattern, number.clone())).collect();
    bench.after(&instructions, state)
}

/// Whether the slot holds `count`, and the stack is as deep as it was.
fn is_at(bench: &Bench<'_>, state: &[Word], slot: Slot, count: i64) -> bool {
    bench.holds(state, slot, count) && [0, TRIED_DEPTH].contains(&bench.items(state).len())
}

/// The step that pushes a number.
fn pushing(bench: &Bench<'_>, machine: &Machine, number: i64) -> Option<(Pattern, IBig)> {
    let value = Val::number(bench.grammar.sort(machine.stack?.category), number);
    let mut pushes = machine.loaders.iter().filter(|loader| loader.slot == Slot::Stack);
    pushes.find_map(|loader| Some((loader.pattern, loader.literal_for(&value)?)))
}

fn decrements(bench: &mut Bench<'_>, machine: &Machine, slot: Slot) -> Vec<Steps> {
    let mut found = Vec::new();
    for &form in machine.operations.iter().flatten() {
        for number in [-1, 1] {
            let operand = if machine.needs[form] == 2 { pushing(bench, machine, number) } else { None };
            let steps: Steps = operand.into_iter().chain([(Pattern::all_subject(form), number.into())]).collect();
            let counts_down = TRIED_COUNTS.into_iter().all(|count| {
                let before = counting_from(bench, slot, count + 1);
                after(bench, &steps, &before).is_some_and(|state| is_at(bench, &state, slot, count))
            });
            if counts_down && found.len() < MOST_DECREMENTS {
                found.push(steps);
            }
        }
    }
    found
}

/// Loops that lack their decrement. A jump may need an instruction before it, to copy the count or to set a flag.
fn tests(bench: &mut Bench<'_>, machine: &Machine, slot: Slot) -> Vec<Countdown> {
    let forms = machine.operations.iter().flatten().take(MOST_PREPARATIONS);
    let preparations = forms.map(|&form| vec![(Pattern::all_subject(form), IBig::ZERO)]);
    for steps in [Vec::new()].into_iter().chain(preparations) {
        let mut found = Vec::new();
        for jump in
            machine.jumps.iter().filter(|jump| jump.is_conditional && matches!(jump.via, None | Some(Via::Stack(0))))
        {
            for test in Pattern::each(bench.grammar, jump.form) {
                let countdown = Countdown { slot, steps: steps.clone(), test, jump: jump.clone() };
                if TRIED_COUNTS.into_iter().all(|count| jumps_at(bench, machine, &countdown, count) == Some(count != 0))
                {
                    found.push(countdown);
                }
            }
        }
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// Whether the test jumps, if it leaves the count as it was.
fn jumps_at(bench: &mut Bench<'_>, machine: &Machine, countdown: &Countdown, count: i64) -> Option<bool> {
    let mut steps = countdown.steps.clone();
    if countdown.jump.via.is_some() {
        steps.push(pushing(bench, machine, 0)?);
    }
    let before = counting_from(bench, countdown.slot, count);
    let ready = after(bench, &steps, &before)?;
    let test = bench.build(countdown.test, 0);
    let step = bench.step(test, &ready).filter(|step| step.course != Course::Ends)?;
    is_at(bench, &step.state, countdown.slot, count).then_some(step.course != Course::GoesOn)
}
