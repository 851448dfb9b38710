//! `syncrete serve`.

use super::common::{ExitStatus, open_spec};
use crate::Error;
use std::io::{ErrorKind, stdin, stdout};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language
    spec: PathBuf,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    match crate::engine::serve_derived(&open_spec(&args.spec)?.0, stdin().lock(), stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::file("use", "standard input and output")(error))
        }
        _ => Ok(ExitStatus::Fine),
    }
}
