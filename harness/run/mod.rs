//! Concrete execution of one program, from values that are given or drawn.

mod draws;
mod public;
mod setup;

pub use draws::drawn_value;
pub use public::{Execution, RunOptions};
pub use setup::Setup;

use crate::Error;
use crate::semantics::{Concrete, Halt};
use crate::spec::{Code, LanguageDef, Problem};
use crate::term::{Arena, Head, Id, State, Value, Word};
use std::ops::ControlFlow;

/// The most characters of a state in a message.
const SHOWN_STATE: usize = 200;

/// A state in which a value past the limit on size is `None`.
pub type ShownState = State<Option<Value>>;

/// Is shown each step: its derivation, its target and a way to get its output. To stop the run, it gives the reason.
pub type StepObserver<'o> = &'o mut dyn FnMut(&Concrete<'_>, &Arena, Id, &dyn Fn() -> ShownState) -> ControlFlow<Halt>;

/// Runs a program for at most `fuel` rule applications. What has a distribution and is not set is drawn from `seed`.
pub fn run(
    language: &LanguageDef,
    mut setup: Setup,
    fuel: u64,
    seed: u64,
    observe: StepObserver<'_>,
) -> Result<Execution, Error> {
    let drawn = setup.drawn_variables();
    let draws = if drawn.is_empty() { 0 } else { draws::needed(language, &mut setup, seed, fuel) };
    let state = draws::initial_state(&mut setup, seed, draws);
    let Setup { mut arena, program, .. } = setup;
    let mut concrete = Concrete::new(language);
    let run = concrete.run_observed(&mut arena, program, &state, fuel, &mut |step, arena, target| {
        observe(step, arena, target, &|| shown(arena, step.state(), &drawn))
    });
    let end = match run.end {
        Ok(outcome) => Ok(arena.name(arena.head(outcome)).to_string()),
        Err(Halt::Limit(limit)) => Err(limit.to_string()),
        Err(Halt::Stuck(statement)) => return Err(gap(language, &arena, statement, concrete.state())),
    };
    let seed = if drawn.is_empty() { None } else { Some(seed) };
    let state = shown(&arena, concrete.state(), &drawn);
    let is_unsaid = |name: &str, value: &Option<Value>| {
        let is_named = |var: usize| arena.mentions(program, &|head| head == Head::Var(var as u32));
        value.as_ref().is_some_and(|value| arena.goes_unsaid(name, value))
            && !arena.var_named(name).is_some_and(is_named)
    };
    let unsaid = state.iter().filter(|(name, value)| is_unsaid(name, value)).map(|(name, _)| name.into()).collect();
    Ok(Execution { end, steps: run.steps, state, unsaid, seed })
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
