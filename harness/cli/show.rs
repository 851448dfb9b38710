//! `syncrete show`.

use super::common::{ExitStatus, open_spec, print};
use crate::Error;
use crate::report::{rules_latex, rules_text};
use std::path::PathBuf;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum ShowFormat {
    #[default]
    Text,
    /// A whole document, for pdflatex
    Latex,
}

#[derive(clap::Args)]
pub struct Flags {
    /// A .sos file, or a bundled language
    spec: PathBuf,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: ShowFormat,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let spec = open_spec(&args.spec)?;
    print(&match args.format {
        ShowFormat::Text => rules_text(&spec.0),
        ShowFormat::Latex => rules_latex(&spec.0),
    });
    Ok(ExitStatus::Fine)
}
