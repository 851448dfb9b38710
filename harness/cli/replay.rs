//! `syncrete replay`.

use super::check::{Output, catch_interrupt};
use super::common::{ExitStatus, open_spec};
use super::engine::EngineArgs;
use crate::Error;
use crate::case::corpus;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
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
    #[command(flatten)]
    output: Output,
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let mut check = args.engine.apply(crate::check(&open_spec(&args.spec)?)).laws(args.laws).seed(0);
    for path in args.cases {
        let files = if path.is_dir() { corpus::list(&path)? } else { vec![path.clone()] };
        if files.is_empty() {
            return Err(Error::Usage(format!("the folder `{}` holds no .case file", path.display())));
        }
        check = files.into_iter().fold(check, crate::Check::replay);
    }
    check.cancel = catch_interrupt();
    let report = check.execute()?;
    args.output.progress(&report, true);
    args.output.finish(&[report])
}
