//! `syncrete merge`.

use super::check::Output;
use super::common::ExitStatus;
use crate::Error;
use crate::check::merge::{merge, read};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// What `check --shard K/N --format json` printed, for every K
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let shards = args.reports.iter().map(|path| Ok((path.to_string_lossy().into_owned(), read(path)?)));
    let report = merge(shards.collect::<Result<_, Error>>()?)?;
    args.output.progress(&report, true);
    args.output.finish(&[report])
}
