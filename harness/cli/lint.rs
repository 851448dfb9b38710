//! `syncrete lint`.

use super::common::{CiFormat, ExitStatus, SolverArg, lint_spec, print, print_error, print_json};
use crate::Error;
use crate::lint::{Lint, Options};
use crate::report::{annotation, clip, count, diagnostic_json};
use crate::solver::{Choice, Solver};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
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

fn summary(path: &Path, lint: &Lint) -> String {
    let errors = lint.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() as u64;
    let warnings = lint.diagnostics.len() as u64 - errors;
    let mut text = format!("{}: {}", path.display(), if errors == 0 { "ok".into() } else { count(errors, "error") });
    if warnings > 0 {
        text += &format!(", {}", count(warnings, "warning"));
    }
    for (names, verdict) in [(&lint.proved, "proved total and deterministic"), (&lint.tested, "only tested")] {
        if !names.is_empty() {
            text +=
                &format!("\n  {} {verdict}: {}", count(names.len() as u64, "operator"), clip(&names.join(", "), 200));
        }
    }
    text
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let options = Options { strict: args.strict, solver: args.solver.choice(), ..Options::default() };
    // The lint starts a solver only if it needs one, but asking for one that is missing is always a mistake.
    if options.solver != Choice::Any {
        Solver::start(options.solver, &options.cancel)?;
    }
    let (mut status, mut diagnostics, mut specs) = (ExitStatus::Fine, Vec::new(), Vec::new());
    for path in &args.specs {
        let (spec, lint) = match lint_spec(path, options.clone()) {
            Ok(linted) => linted,
            Err(error) => {
                status = status.max(print_error(&error));
                continue;
            }
        };
        status = status.max(ExitStatus::of(spec.is_some()));
        if args.format == CiFormat::Json {
            diagnostics.extend(lint.diagnostics.iter().map(diagnostic_json));
            let file = path.to_string_lossy();
            specs.push(json!({"file": file, "ok": spec.is_some(), "proved": lint.proved, "tested": lint.tested}));
        } else {
            for diagnostic in &lint.diagnostics {
                if args.format == CiFormat::Github {
                    print(&annotation(diagnostic));
                }
                print(&format!("{}\n\n", diagnostic.render(true)));
            }
            print(&summary(path, &lint));
        }
    }
    if args.format == CiFormat::Json {
        print_json(&json!({"ok": status == ExitStatus::Fine, "diagnostics": diagnostics, "specs": Value::from(specs)}));
    }
    Ok(status)
}
