//! Running the `syncrete` binary as a user would.

#![allow(dead_code)] // Each test binary uses its own part of this.

pub mod engines;
pub mod exploring;
pub mod linting;
pub mod pictures;
pub mod scene;
mod schema;

#[allow(unused_imports)]
pub use schema::Schema;

use std::path::{Path, PathBuf};
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_syncrete");

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().expect("the command starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Output {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// A count in a report. One that is missing fails the test, where `as_u64` would compare as less than any.
#[track_caller]
pub fn number(value: &serde_json::Value) -> u64 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no count"))
}

/// A path in the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Runs `syncrete` in `folder`.
pub fn syncrete_in(folder: &Path, args: &[&str]) -> Output {
    Output::of(Command::new(BINARY).args(args).current_dir(folder))
}

/// Runs `syncrete` in the root of the repository.
pub fn syncrete(args: &[&str]) -> Output {
    syncrete_in(&project(""), args)
}

/// The command that runs `syncrete` with 2 GB of address space, where the system can limit that.
pub fn limited(args: &[&str]) -> Command {
    let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { BINARY });
    if cfg!(target_os = "linux") {
        command.args(["-c", r#"ulimit -v 2000000; exec "$0" "$@""#, BINARY]);
    }
    command.args(args).current_dir(project(""));
    command
}

/// As [`syncrete`], but [`limited`].
pub fn syncrete_limited(args: &[&str]) -> Output {
    Output::of(&mut limited(args))
}

/// The command of the engine that a spec's own rules give.
pub fn serve(spec: &str) -> String {
    shell_words::join([BINARY, "serve", spec])
}

/// Writes a copy of a bundled spec with one change, and gives its path.
pub fn changed_spec(folder: &Path, name: &str, from: &str, to: &str) -> String {
    let text = std::fs::read_to_string(project(&format!("languages/{name}.sos"))).unwrap();
    assert!(text.contains(from), "{name} has no `{from}`");
    let path = folder.join("changed.sos");
    std::fs::write(&path, text.replace(from, to).replace("\"while.sos\"", "\"while\"")).unwrap();
    path.to_string_lossy().into_owned()
}

/// The `.sos` files in a folder of the repository, as paths from its root.
pub fn specs_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<String> = entries.map(|name| format!("{folder}/{}", name.to_string_lossy())).collect();
    names.retain(|name| name.ends_with(".sos"));
    names.sort();
    assert!(!names.is_empty());
    names
}

/// The files of the bundled languages that have programs.
pub fn languages_with_programs() -> Vec<String> {
    specs_in("languages").into_iter().filter(|file| !file.ends_with("words.sos")).collect()
}

/// Those of them that are no flat code.
pub fn languages_with_statements() -> Vec<String> {
    let is_machine = |file: &str| ["rv32im", "rv64im", "evm"].iter().any(|name| file.contains(name));
    languages_with_programs().into_iter().filter(|file| !is_machine(file)).collect()
}
