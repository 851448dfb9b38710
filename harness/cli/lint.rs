//! `syncrete lint`.

use super::common::{CiFormat, ExitStatus, SolverArg, print, print_error, print_json};
use crate::Error;
use crate::lint::{LintOptions, lint_spec};
use crate::report::linted::{LintedFile, linted_json};
use crate::solver::{Choice, Solver};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Flags {
    /// .sos files, or bundled languages
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,
    /// Reject what goes beyond the paper's format
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    solver: SolverArg,
    #[arg(long, value_enum, default_value_t)]
    format: CiFormat,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let options = LintOptions { strict: args.strict, solver: args.solver.choice(), ..LintOptions::default() };
    // The lint starts a solver only if it needs one, but asking for one that is missing is always a mistake.
    if options.solver != Choice::Any {
        Solver::start(options.solver, &options.cancel)?;
    }
    let mut status = ExitStatus::Fine;
    let mut files = Vec::new();
    for path in &args.specs {
        let file = match lint_spec(path, options.clone()) {
            Ok((_, lint)) => LintedFile { path, lint },
            Err(error) => {
                status = status.max(print_error(&error));
                continue;
            }
        };
        status = status.max(ExitStatus::of(file.is_ok()));
        match args.format {
            CiFormat::Text => print(&file.text()),
            CiFormat::Github => args.format.print_text(&file.annotated()),
            CiFormat::Json => files.push(file),
        }
    }
    if args.format == CiFormat::Json {
        print_json(&linted_json(&files, status == ExitStatus::Fine));
    }
    Ok(status)
}
