//! The command line: one file for each command. It is not part of the library's API.

mod bench;
mod check;
mod common;
mod engine;
mod explain;
mod explore;
mod fuzz;
mod init;
mod interrupt;
mod lint;
mod merge;
mod mutate;
mod output;
mod replay;
mod run;
mod serve;
mod show;

use crate::Error;
use clap::{CommandFactory, Parser, Subcommand};
use common::{ExitStatus, note, print, print_error};
use std::process::ExitCode;

/// Tests that a symbolic execution engine agrees with a language's rules.
#[derive(Parser)]
#[command(
    name = "syncrete",
    version,
    after_help = format!("SPEC is a .sos file, or a bundled language: {}.", crate::spec::bundled_names())
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Lint a spec, replay its corpus, then check every law on generated cases
    Check(check::Flags),
    /// Check that a spec is in the rule format
    Lint(lint::Flags),
    /// Run a program concretely
    Run(run::Flags),
    /// Run a program symbolically, and list its paths
    Explore(explore::Flags),
    /// Typeset a spec's rules
    Show(show::Flags),
    /// Check saved cases
    Replay(replay::Flags),
    /// Offer a spec's derived semantics through the engine protocol
    Serve(serve::Flags),
    /// Join the JSON reports of shards
    Merge(merge::Flags),
    /// Hunt for format violations in a spec; with none, test the harness on random specs
    Fuzz(fuzz::Flags),
    /// Seed faults in the rules, and report which of them the checks notice
    Mutate(mutate::Flags),
    /// Explain a diagnostic or a law
    Explain(explain::Flags),
    /// Time the step functions, and compare with a baseline
    Bench(bench::Flags),
    /// Start a crate or a Python project, with a spec, an engine and conformance tests
    Init(init::Flags),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn dispatch(command: Command) -> Result<ExitStatus, Error> {
    match command {
        Command::Check(args) => check::main(args),
        Command::Replay(args) => replay::main(args),
        Command::Serve(args) => serve::main(args),
        Command::Merge(args) => merge::main(args),
        Command::Lint(args) => lint::main(args),
        Command::Run(args) => run::main(args),
        Command::Explore(args) => explore::main(args),
        Command::Show(args) => show::main(args),
        Command::Fuzz(args) => fuzz::main(args),
        Command::Mutate(args) => mutate::main(args),
        Command::Explain(args) => explain::main(args),
        Command::Bench(args) => bench::main(args),
        Command::Init(args) => init::main(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "syncrete", &mut script);
            print(&String::from_utf8_lossy(&script));
            Ok(ExitStatus::Fine)
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    crate::solver::watch_solvers(|trouble| note(&format!("warning: {trouble}")));
    ExitCode::from(dispatch(Cli::parse().command).unwrap_or_else(|error| print_error(&error)) as u8)
}
