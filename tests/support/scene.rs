//! Runs that pass, that fail and that hold markup, for the tests of each form of a report.

use super::{Output, changed_spec, project, serve, syncrete_in};
use tempfile::TempDir;

pub const MARKUP_SPEC: &str = "tests/support/markup.sos";
/// An engine's words, with all that some format or terminal would take for its own syntax.
pub const HOSTILE: &str = "<script>alert(1)</script> ]]> %0A \\input{x} &amp; \u{1b}[2J\u{ffff}\n::error::forged";

/// A folder to run in, with a copy of While whose loops run at most once, and a case that shows it.
pub struct Scene(pub TempDir);

impl Scene {
    pub fn new() -> Scene {
        let folder = tempfile::tempdir().unwrap();
        changed_spec(
            folder.path(),
            "while",
            "(while(b, p), s) -> (seq(p, while(b, p)), s)",
            "(while(b, p), s) -> (p, s)",
        );
        let scene = Scene(folder);
        let program = "y := 1; while x < 2 do x := x + y";
        scene.write("loop.case", &format!("syncrete-case 1\nlaw: run-correct\nprogram: {program}\nstate: {{x: 0}}\n"));
        scene
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, args: &[&str]) -> Output {
        syncrete_in(self.0.path(), args)
    }

    pub fn check(&self, spec: &str, more: &[&str]) -> Output {
        let cases: &[&str] = if more.contains(&"--cases") { &[] } else { &["--cases", "1000"] };
        self.run(&[&["check", spec, "--seed", "1", "--no-corpus"], cases, more].concat())
    }

    /// Replays the case against the changed copy.
    pub fn fail(&self, more: &[&str]) -> Output {
        let output = self.run(&[&["replay", "while", "loop.case", "--engine", &serve("changed.sos")], more].concat());
        assert_eq!(output.status, 1, "{output:#?}");
        output
    }

    /// Checks the markup language against an engine that has `HOSTILE` for its name and for its every error.
    pub fn hostile(&self, more: &[&str]) -> Output {
        let hello = serde_json::json!({"protocol": 1, "name": HOSTILE, "ops": ["explore"]});
        let script = r#"read -r line; printf '%s\n' "$0"; read -r line; printf '%s\n' "$2" >&2; printf '%s\n' "$1"; read -r line"#;
        let error = serde_json::json!({"error": HOSTILE}).to_string();
        let engine = shell_words::join(["sh", "-c", script, &hello.to_string(), &error, HOSTILE]);
        let output = self.check(project(MARKUP_SPEC).to_str().unwrap(), &[&["--engine", &engine], more].concat());
        assert_eq!(output.status, 1, "{output:#?}");
        output
    }
}
