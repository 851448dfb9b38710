//! Concrete execution of one program, from values that are given or drawn.

mod all;
mod draws;
mod public;
mod schedule;
mod setup;

pub use all::{AllRuns, run_all};
pub use draws::drawn_value;
pub use public::{Execution, RunOptions};
pub use setup::Setup;

use crate::Error;
use crate::semantics::{Concrete, Halt, Limit};
use crate::spec::{Code, LanguageDef, Problem};
use crate::term::{Arena, Head, Id, State, Value, Word};
use schedule::Scheduler;
use std::ops::ControlFlow;

/// The most characters of a state in a message.
const SHOWN_STATE: usize = 200;

/// A state in which a value past the limit on size is `None`.
pub type ShownState = State<Option<Value>>;

/// Is shown each step: its derivation, its target and a way to get its output. To stop the run, it gives the reason.
pub type StepObserver<'o> = &'o mut dyn FnMut(&Concrete<'_>, &Arena, Id, &dyn Fn() -> ShownState) -> ControlFlow<Halt>;

/// Runs a program for at most `fuel` rule applications. What has a distribution and is not set is drawn from `seed`,
/// and so are the choices after those of the `schedule`.
pub fn run(
    language: &LanguageDef,
    mut setup: Setup,
    fuel: u64,
    (seed, schedule): (u64, &str),
    observe: StepObserver<'_>,
) -> Result<Execution, Error> {
    let drawn = setup.drawn_variables();
    let draws = if drawn.is_empty() { 0 } else { draws::needed(language, &mut setup, seed, fuel) };
    let state = draws::initial_state(&mut setup, seed, draws);
    let Setup { mut arena, program, .. } = setup;
    let mut concrete = Concrete::new(language);
    let mut scheduler = Scheduler::new(language, &mut arena, schedule, seed);
    let observe = &mut |step: &Concrete<'_>, arena: &Arena, target| {
        observe(step, arena, target, &|| shown(arena, step.state(), &drawn))
    };
    let run = if language.chooses(&arena, program) {
        let advance =
            |concrete: &mut Concrete<'_>, arena: &mut Arena, program| scheduler.advance(concrete, arena, program);
        concrete.run_by(&mut arena, (program, &state), fuel, advance, observe)
    } else {
        concrete.run_observed(&mut arena, program, &state, fuel, observe)
    };
    let end = match run.end {
        Ok(outcome) => Ok(outcome),
        Err(Halt::Limit(limit)) => Err(limit),
        Err(Halt::Stuck(statement)) => return Err(gap(language, &arena, statement, concrete.state())),
    };
    let has_picked = scheduler.finish(matches!(end, Ok(_) | Err(Limit::Cycle)))?;
    let seed = (has_picked || !drawn.is_empty()).then_some(seed);
    Ok(Execution { seed, ..ending(&arena, program, (end, run.steps), concrete.state(), &drawn) })
}

/// How a run of `program` has ended after so many steps.
fn ending(
    arena: &Arena,
    program: Id,
    (end, steps): (Result<Id, Limit>, u64),
    state: &[Word],
    drawn: &[usize],
) -> Execution {
    let end = end.map(|outcome| arena.name(arena.head(outcome)).to_string()).map_err(|limit| limit.to_string());
    let state = shown(arena, state, drawn);
    let is_unsaid = |name: &str, value: &Option<Value>| {
        let is_named = |var: usize| arena.mentions(program, &|head| head == Head::Var(var as u32));
        value.as_ref().is_some_and(|value| arena.goes_unsaid(name, value))
            && !arena.var_named(name).is_some_and(is_named)
    };
    let unsaid = state.iter().filter(|(name, value)| is_unsaid(name, value)).map(|(name, _)| name.into()).collect();
    Execution { end, steps, state, unsaid, seed: None, schedule: None }
}

/// A stream that was drawn is left out: it is thousands of values long, and says nothing that the seed does not.
fn shown(arena: &Arena, state: &[Word], drawn: &[usize]) -> ShownState {
    let mut entries = Vec::new();
    for (var, variable) in arena.vars().iter().enumerate() {
        if !(variable.sort.is_stream() && drawn.contains(&var)) {
            entries.push((variable.name.clone(), arena.heap.unpack(state[var], variable.sort).map(Value)));
        }
    }
    State::of(entries)
}

/// The error for a statement to which no rule applies, which the lint has missed.
fn gap(language: &LanguageDef, arena: &Arena, statement: Id, state: &[Word]) -> Error {
    let operator = if let Head::Stmt(operator) = arena.head(statement) { operator } else { Default::default() };
    let mut state = arena.show_state(state);
    if let Some((end, _)) = state.char_indices().nth(SHOWN_STATE) {
        state.replace_range(end.., "…");
    }
    let message = format!("no rule applies to `{}` in {state}", language.show(arena, statement));
    Error::Spec(vec![language.locate(Problem::new(Code::RuleGap, language.operators[operator].span, message))])
}
