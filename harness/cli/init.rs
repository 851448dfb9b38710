//! `syncrete init`.

use super::common::{ExitStatus, open_spec, print};
use super::interrupt::catch_interrupt;
use crate::Error;
use crate::scaffold::{Dependency, PROFILES, new_crate, new_python_project};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Flags {
    /// The folder of the new project. No file in it is replaced
    dir: PathBuf,
    /// Start a Python project, with an engine and tests for pytest
    #[arg(long)]
    python: bool,
    /// The spec to copy, with those that it extends: a .sos file, or a bundled language
    #[arg(long, value_name = "SPEC", default_value = "while")]
    from: PathBuf,
    /// Depend on syncrete from this git repository [default: the source that built this program]
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
    /// Depend on syncrete from this folder
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
}

pub fn main(args: Flags) -> Result<ExitStatus, Error> {
    let dependency = match (&args.git, &args.path) {
        (Some(url), _) => Dependency::git(url)?,
        (None, Some(path)) => Dependency::path(path)?,
        (None, None) => Dependency::of_this_program()?,
    };
    let spec = open_spec(&args.from)?;
    // The writing takes a moment, and a signal must not leave it half done.
    catch_interrupt();
    let folder = args.dir.to_string_lossy();
    if args.python {
        print_files(&args.dir, &new_python_project(&args.dir, &spec, &dependency)?);
        print(&format!("\nnext:\n  cd {}\n  pip install -e .\n  pytest", shell_words::quote(&folder)));
        return Ok(ExitStatus::Fine);
    }
    let written = new_crate(&args.dir, &spec, &dependency)?;
    print_files(&args.dir, &written.files);
    if let Some(manifest) = &written.workspace {
        let manifest = manifest.display();
        print(&format!("\nit is a member of a workspace; for quicker checks, add this to `{manifest}`:\n\n{PROFILES}"));
    }
    print(&format!("\nnext:\n  cd {}\n  cargo test", shell_words::quote(&folder)));
    print("  SYNCRETE_SAVE=1 cargo test --release --test speed");
    Ok(ExitStatus::Fine)
}

fn print_files(folder: &Path, files: &[PathBuf]) {
    let listed: String = files.iter().map(|path| format!("  {}\n", path.display())).collect();
    print(&format!("wrote in `{}`:\n{listed}", folder.display()));
}
