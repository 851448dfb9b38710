//! The corpus, shards, baselines, `init`, the library's entry points, and the commands in the manual.

#[path = "../support/mod.rs"]
mod support;

mod architecture;
mod bench;
mod corpus;
mod in_tests;
mod init;
mod isolated;
mod library;
mod machines;
mod own;
mod saved;
mod searching;
mod shards;
mod shrinking;
#[cfg(unix)]
mod stalls;
mod tutorial;
mod without;

use std::path::{Path, PathBuf};
use support::{Output, serve};

/// While, but its `if` takes the wrong branch when the condition holds and `x` is 3 more than `y`.
const RARELY_WRONG: &str = r#"language While
extends "while" without if-T
rule if-T:     (if(b, p, q), s) -> (p, s)  when b && !(x = y + 3)
rule if-wrong: (if(b, p, q), s) -> (q, s)  when b && x = y + 3
"#;

/// A temporary folder, whose path has a space and a letter beyond ASCII, to run commands in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::Builder::new().prefix("syncrete tëst ").tempdir().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, hidden ones too.
    fn list(&self, name: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `syncrete` with the words of `line`, and then `more` as they are.
    fn run(&self, line: &str, more: &[&str]) -> Output {
        support::syncrete_in(self.0.path(), &[&line.split(' ').collect::<Vec<_>>(), more].concat())
    }
}

impl Output {
    /// Asserts the exit status, and that the output holds each of `parts`.
    #[track_caller]
    fn expect(self, status: i32, parts: &[&str]) -> Output {
        let text = format!("{}{}", self.stdout, self.stderr);
        assert_eq!(self.status, status, "{text}");
        parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
        self
    }
}
