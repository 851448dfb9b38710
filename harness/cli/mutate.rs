//! `syncrete mutate`.

use super::common::{ExitStatus, Format, SolverArg, counter, note};
use super::engine::EngineArgs;
use super::interrupt::catch_interrupt;
use super::output::print_report;
use crate::check::Report;
use crate::fuzz::mutate::{DEFAULT_CASES, DEFAULT_SEED, Mutated, Mutation, WithEngine};
use crate::{Error, lint, report};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language
    spec: PathBuf,
    #[command(flatten)]
    engine: EngineArgs,
    /// Change only this rule or fun; may be repeated
    #[arg(long = "rule", value_name = "LABEL", value_delimiter = ',')]
    rules: Vec<String>,
    /// How many cases each mutant is checked on
    #[arg(long, value_name = "N", default_value_t = DEFAULT_CASES)]
    cases: u64,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// How many threads, and engines, to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// List every mutant, and not only the survivors
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    solver: SolverArg,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    if args.engine.transcript.is_some() {
        return Err(Error::Usage("`mutate` starts an engine for each mutant, so it writes no transcript".into()));
    }
    let (spec, lint) =
        lint::lint_spec(&args.spec, lint::LintOptions { solver: args.solver.choice(), ..Default::default() })?;
    let Some(spec) = spec else {
        let report = Report::of_diagnostics(&args.spec.to_string_lossy(), args.seed, lint.diagnostics);
        return Ok(print_report(report, args.format));
    };
    let with_engine: WithEngine<'_> = &|check| args.engine.apply(check);
    let mutation = Mutation {
        rules: &args.rules,
        seed: args.seed,
        cases: args.cases,
        jobs: args.jobs.map(usize::from),
        engine: args.engine.command.is_some().then_some(with_engine),
        cancel: catch_interrupt(),
    };
    let bar = counter(Some(0), "changes");
    let mutated = mutation.run(&spec, |done, total| {
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        })
    });
    bar.finish_and_clear();
    match mutated? {
        Mutated::Unfit(report) => {
            let status = print_report(*report, args.format);
            note("no mutant was tried: this check must pass first");
            Ok(status)
        }
        Mutated::Done(result) => {
            args.format.print(&result, |result| report::mutation_text(result, args.all), report::mutation_json);
            Ok(ExitStatus::of(result.ok()))
        }
    }
}
