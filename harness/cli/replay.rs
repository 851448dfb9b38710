//! `syncrete replay`.

use super::common::{ExitStatus, open_spec};
use super::engine::EngineArgs;
use super::interrupt::catch_interrupt;
use super::output::OutputArgs;
use crate::Error;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language
    spec: PathBuf,
    /// Saved cases, or folders of them
    #[arg(required = true, value_name = "CASE")]
    cases: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// Check only this law; may be repeated
    #[arg(long = "law", value_name = "NAME", value_delimiter = ',')]
    laws: Vec<String>,
    /// Shrink each case that fails further, and save the result beside it
    #[arg(long)]
    shrink: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    // No seed matters to a replay, and with a fixed one its report repeats.
    let mut check =
        args.engine.apply(crate::check(&open_spec(&args.spec)?)).laws(args.laws).shrink_given(args.shrink).seed(0);
    for path in &args.cases {
        check = check.replay_all(path)?;
    }
    Ok(args.output.finish_one(check.cancel(catch_interrupt()).execute()?))
}
