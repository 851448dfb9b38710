//! `syncrete run`.

use super::common::{ExitStatus, Format, Program, ProgramArgs, open_spec, output_closed, print, print_json};
use crate::Error;
use crate::semantics::{Applied, Concrete, Halt, Limit, RUN_FUEL};
use crate::spec::{Code, LanguageDef, Problem};
use crate::term::{Arena, Choices, Head, Val, Word};
use serde_json::{Map, Value, json};
use std::ops::ControlFlow;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// Show the derivation of each step
    #[arg(long)]
    trace: bool,
    /// The most rule applications
    #[arg(long, value_name = "N", default_value_t = RUN_FUEL)]
    fuel: u64,
    /// The seed for hidden variables that have a law and no --set [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The first draws made for a stream. A run that takes more is started again with more.
const FIRST_DRAWS: usize = 1 << 10;
const MOST_DRAWS: usize = 1 << 22;

/// The initial state. A longer stream from one seed begins as the shorter one does.
fn initial_state(program: &mut Program, seed: u64, draws: usize) -> Vec<Word> {
    let mut values: Vec<Val> = Vec::new();
    for (index, var) in (0..).zip(program.arena.vars()) {
        let mut choices = Choices::seeded(seed, index);
        values.push(match &var.distribution {
            Some(law) if var.sort.is_stream() => Val::list(var.sort, (0..draws).map(|_| choices.sample(law)).collect()),
            Some(law) => choices.sample(law),
            None => var.default_value(),
        });
    }
    program.set.iter().for_each(|(var, value)| values[*var] = value.clone());
    values.into_iter().map(|value| program.arena.heap.pack(value)).collect()
}

/// How many draws the run needs so that no stream that was drawn for it repeats.
fn draws_needed(language: &LanguageDef, program: &mut Program, seed: u64, fuel: u64) -> usize {
    let mut draws = FIRST_DRAWS;
    while draws < MOST_DRAWS {
        let (mark, state) = (program.arena.mark(), initial_state(program, seed, draws));
        let mut furthest = 0;
        Concrete::new(language).run_observed(&mut program.arena, program.id, &state, fuel, &mut |step, _, _| {
            furthest = step.takes().iter().map(|take| take.position).fold(furthest, u64::max);
            if furthest < draws as u64 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(Halt::Limit(Limit::Fuel))
            }
        });
        program.arena.rollback(mark);
        if furthest < draws as u64 {
            break;
        }
        draws *= 16;
    }
    draws
}

/// The rules of a step from the outermost in, each with its depth in the derivation.
fn derivation(language: &LanguageDef, applied: &[Applied]) -> Vec<(usize, Applied)> {
    let (mut open, mut lines) = (Vec::<usize>::new(), Vec::new());
    for &rule in applied.iter().rev() {
        while open.pop_if(|left| *left == 0).is_some() {}
        lines.push((open.len(), rule));
        open.last_mut().into_iter().for_each(|left| *left -= 1);
        open.push(language.rules[rule.rule].premises.len());
    }
    lines
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.program.spec)?;
    let (language, seed) = (&*spec.0, args.seed.unwrap_or_else(crate::term::Choices::fresh_seed));
    let mut program = args.program.read(language)?;
    let is_set = |var: usize| program.set.iter().any(|(set, _)| *set == var);
    let drawn: Vec<usize> = (0..program.arena.vars().len())
        .filter(|&var| program.arena.vars()[var].distribution.is_some() && !is_set(var))
        .collect();
    let draws = if drawn.is_empty() { 0 } else { draws_needed(language, &mut program, seed, args.fuel) };
    let state = initial_state(&mut program, seed, draws);
    // A stream that was drawn is thousands of values long, and says nothing that the seed does not.
    let entries = |arena: &Arena, state: &[Word]| -> Vec<(String, String)> {
        let shown = (0..state.len()).filter(|var| !(drawn.contains(var) && arena.vars()[*var].sort.is_stream()));
        shown.map(|var| (arena.vars()[var].name.to_string(), arena.show_value(var, state[var]))).collect()
    };
    let object =
        |entries: Vec<(String, String)>| entries.into_iter().map(|(k, v)| (k, v.into())).collect::<Map<_, _>>();

    let (mut concrete, mut trace, mut steps) = (Concrete::new(language), Vec::<Value>::new(), 0);
    let run = concrete.run_observed(&mut program.arena, program.id, &state, args.fuel, &mut |step, arena, target| {
        steps += 1;
        if args.trace && args.format == Format::Json {
            let rules = derivation(language, &step.applied);
            let rules: Vec<&str> = rules.iter().map(|(_, applied)| &*language.rules[applied.rule].label).collect();
            let state = object(entries(arena, step.state()));
            trace.push(json!({"rules": rules, "program": language.show(arena, target), "state": state}));
        } else if args.trace {
            let mut text = format!("step {steps}\n");
            for (depth, Applied { rule, source, target, .. }) in derivation(language, &step.applied) {
                let [source, target] = [source, target].map(|id| crate::report::clip(&language.show(arena, id), 200));
                text += &format!(
                    "  {}[{}] {source}  ->  {target}\n",
                    "  ".repeat(depth.min(40)),
                    language.rules[rule].label
                );
            }
            let state: Vec<String> = entries(arena, step.state()).iter().map(|(k, v)| format!("{k}: {v}")).collect();
            print(&format!("{text}  {{{}}}", state.join(", ")));
        }
        if output_closed() { ControlFlow::Break(Halt::Limit(Limit::Fuel)) } else { ControlFlow::Continue(()) }
    });

    let arena = &program.arena;
    let (outcome, reason) = match run.end {
        Ok(outcome) => (arena.name(arena.head(outcome)), None),
        Err(Halt::Limit(limit)) => ("cut", Some(limit.to_string())),
        Err(Halt::Stuck(statement)) => {
            let operator = if let Head::Stmt(index) = arena.head(statement) { index } else { Default::default() };
            let (shown, state) = (language.show(arena, statement), arena.show_state(concrete.state()));
            let message = format!("no rule applies to `{shown}` in {}", crate::report::clip(&state, 200));
            let problem = Problem::new(Code::RuleGap, language.operators[operator].span, message);
            return Err(Error::Spec(vec![language.locate(problem)]));
        }
    };
    let last = entries(arena, concrete.state());
    if args.format == Format::Json {
        let mut result = json!({"outcome": outcome, "steps": run.steps, "state": object(last)});
        let extra = [("reason", reason.map(Value::from)), ("seed", (!drawn.is_empty()).then(|| seed.into()))];
        for (key, value) in extra.into_iter().chain([("trace", args.trace.then_some(trace.into()))]) {
            value.into_iter().for_each(|value| result[key] = value);
        }
        print_json(&result);
    } else {
        let reason = reason.map_or(String::new(), |reason| format!(": {reason}"));
        let seeded = if drawn.is_empty() { String::new() } else { format!(" (--seed {seed})") };
        let values: String = last.iter().map(|(name, value)| format!("{name} = {value}\n")).collect();
        print(&format!("{outcome} after {}{reason}{seeded}\n{values}", crate::report::count(run.steps, "step")));
    }
    Ok(ExitStatus::Fine)
}
