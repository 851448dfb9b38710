//! `syncrete run`.

use super::common::{ExitStatus, Format, ProgramArgs, open_spec, output_closed, print, print_json};
use crate::Error;
use crate::report::trace::{TracedStep, all_runs_json, execution_json};
use crate::run::{AllRuns, run, run_all};
use crate::semantics::{Halt, Limit, RUN_FUEL};
use crate::term::Choices;
use std::ops::ControlFlow;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    program: ProgramArgs,
    /// Show the derivation of each step
    #[arg(long)]
    trace: bool,
    /// List the distinct results over all choices
    #[arg(long, conflicts_with_all = ["trace", "schedule"])]
    all: bool,
    /// The first choices, as --all and `explore` print them
    #[arg(long, value_name = "CHOICES")]
    schedule: Option<String>,
    /// The most rule applications, or with --all configurations
    #[arg(long, value_name = "N", default_value_t = RUN_FUEL)]
    fuel: u64,
    /// The seed for choices, and for hidden variables that have a law and no --set [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.program.spec)?;
    let language = &*spec.0;
    let setup = args.program.read(language)?;
    let seed = args.seed.unwrap_or_else(Choices::fresh_seed);
    if args.all {
        args.format.print(&run_all(language, setup, args.fuel, seed)?, AllRuns::to_string, all_runs_json);
        return Ok(ExitStatus::Fine);
    }
    let picks = (seed, args.schedule.as_deref().unwrap_or_default());
    let mut trace = Vec::new();
    let mut steps = 0;
    let execution = run(language, setup, args.fuel, picks, &mut |concrete, arena, target, output| {
        if args.trace {
            steps += 1;
            let step = TracedStep { language, arena, applied: &concrete.applied, target, output: output() };
            match args.format {
                Format::Text => print(&step.text(steps)),
                Format::Json => trace.push(step.json()),
            }
        }
        if output_closed() { ControlFlow::Break(Halt::Limit(Limit::Fuel)) } else { ControlFlow::Continue(()) }
    })?;
    match args.format {
        Format::Text => print(&execution.to_string()),
        Format::Json => print_json(&execution_json(&execution, args.trace.then_some(trace))),
    }
    Ok(ExitStatus::Fine)
}
