//! What no run of a source program may do: meet an undefined operation, or take a draw twice.

use crate::case::Input;
use crate::law::court::{Checked, Lost};
use crate::law::ruling::Ruling;
use crate::law::runs::{Ration, Reuse, RunSets, Runs};
use crate::law::{Court, Evidence, Law};
use crate::term::{Arena, Take, Word};

/// The steps that are listed in the text of a finding.
const LISTED_STEPS: usize = 12;

pub fn check(court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
    let RunSets { ended, endless, undefined, unspecified, drew, reused, .. } = runs.sets;
    let (ended, undefined) = (ended | unspecified, undefined & !unspecified);
    court.count_lost(&[Law::Definedness], Lost::undecided(endless));
    court.count_lost(&[Law::FreshSamples], Lost::undecided(drew & !ended & !reused));
    let rulings = [
        Ruling::new(Law::Definedness, ended | undefined, 0, undefined),
        Ruling::new(Law::FreshSamples, (drew & ended) | reused, 0, reused),
    ];
    court.settle(&rulings, |court, law, lane| explain(court, input, law, lane).unwrap_or_default())
}

fn explain(court: &mut Court<'_>, input: &Input, law: Law, lane: usize) -> Option<Evidence> {
    let state = input.state(lane);
    let audited = Ration::new(input).run(court, input.program, state, lane).ok()?;
    if law == Law::FreshSamples
        && let Some(reuse) = audited.reused
    {
        let message = reuse_message(&court.arena, state, reuse);
        return Some(with_steps(court, input, lane, reuse.step, message));
    }
    let applied = *court.concrete.undefined()?;
    let step = audited.run.steps;
    let label = &court.language.rules[applied.rule].label;
    let statement = court.show(applied.source);
    let message = format!(
        "in step {step}, rule `{label}` applies to `{statement}` and meets an undefined operation; guard it with \
         `defined(…)`"
    );
    Some(Evidence { rule: Some(court.show_rule(applied.rule)), ..with_steps(court, input, lane, step, message) })
}

fn reuse_message(arena: &Arena, state: &[Word], Reuse { take, step }: Reuse) -> String {
    let mut name = "a stream";
    let mut position = take.position;
    for (&word, variable) in state.iter().zip(arena.vars()) {
        let first = arena.heap.view(word, variable.sort).and_then(|value| Take::of(&value, 0));
        if let Some(first) = first.filter(|first| first.stream == take.stream) {
            name = &variable.name;
            position = take.position - first.position;
            break;
        }
    }
    format!(
        "step {step} takes element {position} of `{name}`, which was taken before; a rule that reads a draw must move \
         the stream past it"
    )
}

/// Evidence that shows the run up to the step at fault.
fn with_steps(court: &mut Court<'_>, input: &Input, lane: usize, steps: u64, message: String) -> Evidence {
    let mut evidence = Evidence::new(message);
    let trace = court.concrete_trace(input.program, input.state(lane), input.fuel, steps as usize);
    evidence.rule = court.show_last_rule();
    for (step, row) in trace.iter().enumerate().skip(1).take(LISTED_STEPS) {
        evidence.details.push(format!("step {step}, by {}: `{}` in {}", row.rule, row.program, row.state));
    }
    evidence.traces_to_the_end(trace, Vec::new());
    evidence
}
