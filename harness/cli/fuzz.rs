//! `syncrete fuzz`.

use super::common::{ExitStatus, Format, SolverArg, counter};
use super::engine::seconds;
use super::interrupt::catch_interrupt;
use super::output::print_report;
use crate::cancel::Cancel;
use crate::check::{Budget, Report};
use crate::fuzz::hunt::{DEFAULT_CASES, hunt};
use crate::fuzz::random::campaign::Campaign;
use crate::{Error, lint, report};
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_SPECS: u64 = 1000;

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language. Without one, syncrete tests itself on random specs
    spec: Option<PathBuf>,
    /// How many cases, or random specs, to try [default: 200000 cases or 1000 specs]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// How long to go on
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The seed [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    solver: SolverArg,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Flags {
    fn budget(&self, default_cases: u64) -> Budget {
        let budget = Budget { cases: self.cases, time: self.time, seed: self.seed, jobs: self.jobs.map(usize::from) };
        budget.or_cases(default_cases)
    }

    fn hunt(&self, name: &Path, cancel: Cancel) -> Result<Report, Error> {
        let budget = self.budget(DEFAULT_CASES);
        let options = lint::LintOptions { solver: self.solver.choice(), cancel: cancel.clone(), ..Default::default() };
        let (spec, lint) = lint::lint_spec(name, options)?;
        let Some(spec) = spec else {
            return Ok(Report::of_diagnostics(&name.to_string_lossy(), budget.seed_or_default(None), lint.diagnostics));
        };
        let bar = counter(budget.cases, "cases");
        let report = hunt(crate::check(&spec).progress(|cases| bar.set_position(cases)), &spec, budget, cancel);
        bar.finish_and_clear();
        report
    }
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let cancel = catch_interrupt();
    if let Some(name) = &args.spec {
        return Ok(print_report(args.hunt(name, cancel)?, args.format));
    }
    let campaign = Campaign { budget: args.budget(DEFAULT_SPECS), cancel };
    let bar = counter(campaign.budget.cases, "specs");
    let result = campaign.run(|specs| bar.set_position(specs));
    bar.finish_and_clear();
    let result = result?;
    args.format.print(&result, report::campaign_text, report::campaign_json);
    Ok(ExitStatus::of(result.ok()))
}
