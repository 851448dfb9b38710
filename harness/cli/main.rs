//! The `syncrete` command.

fn main() -> std::process::ExitCode {
    syncrete::cli::main()
}
