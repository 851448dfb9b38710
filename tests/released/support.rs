//! The frozen files, and running the `syncrete` binary beside a copy of them.

use serde_json::Value as Json;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use syncrete::Spec;

/// The bundled languages of the first release.
pub const LANGUAGES: [&str; 7] = ["while", "arrays", "sampling", "division", "machine", "control", "observe"];

const BINARY: &str = env!("CARGO_BIN_EXE_syncrete");

/// The path of a frozen file.
pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/data").join(name)
}

pub fn read_data(name: &str) -> String {
    std::fs::read_to_string(data(name)).unwrap()
}

pub fn frozen_spec(name: &str) -> Spec {
    Spec::load(data(&format!("specs/{name}.sos"))).unwrap()
}

/// One command line from its words, quoted as `--engine` reads them.
pub fn command_line(words: &[&str]) -> String {
    let quoted: Vec<String> = words.iter().map(|word| format!("'{}'", word.replace('\'', r"'\''"))).collect();
    quoted.join(" ")
}

/// The command of the engine that a spec's own rules give.
pub fn serve(spec: &str) -> String {
    command_line(&[BINARY, "serve", spec])
}

#[track_caller]
pub fn parse_json(text: &str) -> Json {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in:\n{text}"))
}

#[track_caller]
pub fn items(list: &Json) -> &[Json] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

/// The entry of a report's `laws` that has this name.
#[track_caller]
pub fn law<'a>(report: &'a Json, name: &str) -> &'a Json {
    let found = items(&report["laws"]).iter().find(|law| law["name"] == name);
    found.unwrap_or_else(|| panic!("the law `{name}` is not in {report}"))
}

/// Asserts that `new` says all that `old` does. Its objects may have more keys.
#[track_caller]
pub fn assert_keeps(new: &Json, old: &Json, path: &str) {
    match (new, old) {
        (Json::Object(new), Json::Object(old)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                let Some(new) = new.get(key) else { panic!("`{path}` is gone") };
                assert_keeps(new, old, &path);
            }
        }
        (Json::Array(new), Json::Array(old)) => {
            assert_eq!(new.len(), old.len(), "the length of `{path}`");
            for (new, old) in new.iter().zip(old) {
                assert_keeps(new, old, &format!("{path}[]"));
            }
        }
        _ => assert_eq!(new, old, "at `{path}`"),
    }
}

/// A temporary copy of the frozen files, so that no command can change them.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for name in ["specs", "probes", "samples"] {
            copy_folder(&data(name), &folder.path(name));
        }
        folder
    }

    /// The same, with the saved cases in `corpus`, where `check` looks for them.
    pub fn with_corpus() -> Folder {
        let folder = Folder::new();
        copy_folder(&data("corpus"), &folder.path("corpus"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `syncrete` with the words of `line`, and then `more` as they are.
    pub fn run(&self, line: &str, more: &[&str]) -> Output {
        self.run_with_input(line, more, "")
    }

    pub fn run_with_input(&self, line: &str, more: &[&str], input: &str) -> Output {
        let mut command = Command::new(BINARY);
        command.args(line.split_whitespace()).args(more).current_dir(self.0.path());
        Output::of(&mut command, input)
    }
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            std::fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// What a process did.
pub struct Output {
    command: String,
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Runs a command. Its input must be short enough to fit in a pipe.
    pub fn of(command: &mut Command, input: &str) -> Output {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        Output {
            command: format!("{command:?}"),
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Output {
        assert_eq!(self.status, Some(status), "{}\n{}\n{}", self.command, self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        parse_json(&self.stdout)
    }
}

/// The command that runs only the tests of this binary whose names hold `filter`.
pub fn own_test(filter: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([filter, "--nocapture"]);
    command
}
