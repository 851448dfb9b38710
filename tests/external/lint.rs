//! `syncrete lint` with a solver.

use crate::support::linting::{codes, expected_code, lint, specs_in_the_format, triggered};
use crate::support::{BINARY, Output, specs_in, syncrete};
use std::process::Command;

pub fn a_solver_adds_no_alarm_and_changes_no_code(solver: &str) {
    let correct = specs_in_the_format();

    let lint = |files: &[&str]| syncrete(&[&["lint", "--solver", solver, "--format", "json"], files].concat()).json();
    assert_eq!(codes(&lint(&correct.iter().map(String::as_str).collect::<Vec<_>>())), [""; 0]);
    for file in specs_in("tests/specs/violations").iter().filter(|file| file.contains("/rule-")) {
        assert_eq!(codes(&lint(&[file])), [expected_code(file)], "{file} with {solver}");
    }
}

pub fn a_solver_finds_and_proves_what_sampling_cannot(solver: &str) {
    let far = triggered("e: Int, g: Int", &["e * g != 1000003 * 97 || e < 2 || g < 2 || 100 < e"]);
    let halves = triggered("e: Int", &["e / 2 * 2 = e", "e % 2 = 1"]);
    let dead = triggered("e: Int", &["e / 2 * 2 > e", "otherwise"]);

    for name in ["rule-gap-8-on-the-circle", "rule-overlap-5-one-hash"] {
        let file = format!("tests/specs/violations/{name}.sos");
        let report = syncrete(&["lint", &file, "--solver", solver, "--format", "json"]).json();
        assert_eq!(codes(&report), [expected_code(&file)]);
        let state = &report["diagnostics"][0]["witness"]["state"];
        let square = |name: &str| state[name].as_str().unwrap().parse::<i64>().unwrap().pow(2);
        assert!(state["x"] == "366786825#32" || square("x") + square("y") == 1105, "{state}");
    }
    assert_eq!(lint(&far, &["--solver", solver])["diagnostics"][0]["witness"]["state"]["y"], "1000003");
    assert!(codes(&lint(&halves, &["--solver", solver])).is_empty());
    assert_eq!(codes(&lint(&dead, &["--solver", solver])), ["dead-rule"]);
}

pub fn the_second_solver_is_asked_where_the_first_gives_up() {
    let folder = tempfile::tempdir().unwrap();
    let unsure = "#!/bin/sh\nwhile read -r line; do case $line in *check-sat*) echo unknown;; *echo*) echo end-of-reply;; esac; done";
    let write =
        Command::new("sh").args(["-c", "printf %s \"$0\" >z3 && chmod +x z3", unsure]).current_dir(&folder).status();
    assert!(write.unwrap().success());
    let halves = triggered("e: Int", &["e / 2 * 2 = e", "e % 2 = 1"]);
    std::fs::write(folder.path().join("t.sos"), format!("language T extends \"while\" {halves}")).unwrap();
    let path = format!("{}:{}", folder.path().display(), std::env::var("PATH").unwrap());
    let lint = |more: &[&str]| {
        let mut command = Command::new(BINARY);
        command.args(["lint", "t.sos", "--format", "json"]).args(more).current_dir(&folder).env("PATH", &path);
        Output::of(&mut command).json()
    };
    assert_eq!(codes(&lint(&["--solver", "z3"])), ["unproved-partition"]);
    assert_eq!(codes(&lint(&[])), [""; 0]);
}
