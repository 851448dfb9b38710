//! Running the `syncrete` binary as a user would.

#![allow(dead_code)] // Each test binary uses its own part of this.

mod tools;

#[allow(unused_imports)]
pub use tools::installed;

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

/// The `.sos` files in a folder of the repository, as paths from its root.
pub fn specs_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<String> = entries.map(|name| format!("{folder}/{}", name.to_string_lossy())).collect();
    names.retain(|name| name.ends_with(".sos"));
    names.sort();
    assert!(!names.is_empty());
    names
}
