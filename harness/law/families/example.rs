//! A spec's examples: each ends as it says.

use super::oracle;
use crate::case::Input;
use crate::law::court::Checked;
use crate::law::evidence::Row;
use crate::law::exhibits::{TRACE_STEPS, clip};
use crate::law::{Court, Evidence, Law, choice};
use crate::semantics::{Halt, LONG_FUEL};
use crate::spec::Example;
use crate::term::{Arena, Id, Importer, Val, Value};
use std::ops::ControlFlow;

/// An example as a case, in `arena`, which must declare its extra variables.
pub fn example_input(arena: &mut Arena, example: &Example) -> Option<Input> {
    let program = Importer::default().term(arena, &example.program).ok()?;
    let mut input = Input { states: arena.default_state(), lanes: 1, fuel: LONG_FUEL, ..Input::new(arena, program) };
    for (name, value) in example.from.iter() {
        input.states[arena.var_named(name)?] = arena.heap.pack(value.0.clone());
    }
    Some(input)
}

pub fn check(court: &mut Court<'_>, example: &Example) -> Checked {
    let Some(input) = example_input(&mut court.arena, example) else { return Ok(()) };
    let ([ending], false) = (&example.endings[..], court.language.chooses(&court.arena, input.program)) else {
        return choice::example::check(court, example, &input);
    };
    let run =
        court.concrete.run_observed(&mut court.arena, input.program, &input.states, input.fuel, &mut |step, _, _| {
            court.stats.count_rules(&step.applied);
            ControlFlow::Continue(())
        });
    court.stats.tallies[Law::Example as usize].checks += 1;
    if run.end == Ok(ending.outcome) && ending.values.iter().all(|(name, said)| has_value(court, name, said)) {
        return Ok(());
    }

    let place = court.language.place(example.span);
    let message = format!("the example `{}` ({place}) does not end as it says", example.label);
    let mut evidence = Evidence::new(message).headings("example", "run");
    evidence.row("outcome", court.show(ending.outcome), show_end(court, run.end));
    evidence.rows.extend(ending.values.iter().filter_map(|(name, value)| variable_row(court, name, value)));
    oracle::compare_steps(court, input.program, &input.states, oracle::fuel_to_confirm(&run, input.fuel), 0)?;
    let trace = court.concrete_trace(input.program, &input.states, input.fuel, TRACE_STEPS);
    evidence.traces_to_the_end(Vec::new(), trace);
    Err(court.violation(Law::Example, 0, |_| evidence))
}

fn show_end(court: &Court<'_>, end: Result<Id, Halt>) -> String {
    match end {
        Ok(outcome) => court.show(outcome),
        Err(Halt::Limit(limit)) => format!("cut: {limit}"),
        Err(Halt::Stuck(statement)) => format!("no rule applies to `{}`", court.show(statement)),
    }
}

/// Whether a variable is as the example says, in the last state of the run.
fn has_value(court: &Court<'_>, name: &str, said: &Value) -> bool {
    let found = |var: usize| court.arena.heap.view(court.concrete.state()[var], said.sort());
    court.arena.var_named(name).is_none_or(|var| found(var).as_deref() == Some(&said.0))
}

fn variable_row(court: &Court<'_>, name: &str, said: &Value) -> Option<Row> {
    let var = court.arena.var_named(name)?;
    let word = court.concrete.state()[var];
    let found = court.arena.heap.unpack(word, said.sort());
    let differs = !has_value(court, name, said);
    if differs && let (Val::Map(said), Some(Val::Map(found))) = (&said.0, &found) {
        let [said, found] = said.differences(found).map(clip);
        return Some(Row { differs, ..Row::new(name, said, found) });
    }
    // One stream has many spellings.
    let actual = if differs { court.arena.show_value(var, word) } else { said.to_string() };
    Some(Row { differs, ..Row::new(name, said.to_string(), clip(actual)) })
}
