//! `syncrete merge`.

use super::common::ExitStatus;
use super::output::OutputArgs;
use crate::Error;
use crate::check::merge::merge;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Flags {
    /// What `check --shard K/N --format json` printed, for every K
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    /// Exit with 1 if the run passes only in part
    #[arg(long)]
    fail_partial: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    Ok(args.output.finish_one(merge(&args.reports, args.fail_partial)?))
}
