//! `syncrete explain`.

use super::common::{ExitStatus, print};
use crate::{Error, report};

#[derive(clap::Args)]
pub struct Flags {
    /// A diagnostic code such as rule-gap, or a law such as step-correct. Without one, they are listed
    code: Option<String>,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    match &args.code {
        Some(code) => print(&report::explanation(code)?),
        None => print(&report::explanations()),
    }
    Ok(ExitStatus::Fine)
}
