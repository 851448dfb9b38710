//! No command waits for ever: not after a signal, and not for a solver that is silent.

use crate::Folder;
use crate::support::{BINARY, Output};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Only a solver can tell that these triggers leave no gap.
fn hard_spec() -> String {
    let operator = |at| {
        format!(
            "op f{at}(e: Int) rule a{at}: (f{at}(e), s) => s when e / 2 * 2 = e
            rule b{at}: (f{at}(e), s) => s when e % 2 = 1\n"
        )
    };
    format!("language Hard extends \"while\"\n{}", (0..3).map(operator).collect::<String>())
}

/// Waits for up to a minute, as a guard against a hang.
fn eventually(mut test: impl FnMut() -> bool) -> bool {
    (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        test()
    })
}

fn command(folder: &Folder, line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(line.split(' ')).current_dir(folder.path("")).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Makes `script` the only solver there is. Each start of it adds a line to the file `starts`.
fn with_solver(folder: &Folder, script: &str, line: &str) -> Command {
    folder.write("bin/z3", format!("#!/bin/sh\nPATH=/usr/bin:/bin\necho $$ >> starts\n{script}\n"));
    std::fs::set_permissions(folder.path("bin/z3"), std::fs::Permissions::from_mode(0o755)).unwrap();
    folder.write("hard.sos", hard_spec());
    let mut command = command(folder, line);
    command.env("PATH", folder.path("bin"));
    command
}

fn signal(name: &str, pid: &str) -> bool {
    Output::of(Command::new("sh").args(["-c", "kill -s $0 $1", name, pid])).status == 0
}

/// Sends a signal, and gives the status that a shell would show, with standard error.
fn stop(mut child: Child, name: &str) -> (i32, String) {
    assert!(signal(name, &child.id().to_string()));
    if !eventually(|| child.try_wait().unwrap().is_some()) {
        child.kill().unwrap();
    }
    let output = child.wait_with_output().unwrap();
    let status = output.status.code().or(output.status.signal().map(|signal| 128 + signal));
    (status.unwrap(), String::from_utf8_lossy(&output.stderr).into())
}

#[track_caller]
fn assert_solvers_gone(folder: &Folder) {
    for pid in folder.read("starts").lines() {
        let is_zombie = || std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| stat.contains(") Z"));
        assert!(eventually(|| !signal("0", pid) || is_zombie()), "a solver outlived the command");
    }
}

#[test]
fn a_signal_ends_a_command_that_is_stuck_in_a_read() {
    for (line, name, status) in [
        ("replay while stuck.case", "TERM", 1),
        ("replay while stuck.case", "INT", 1),
        ("fuzz stuck.case", "TERM", 1),
        ("mutate stuck.case", "TERM", 143),
        ("run while stuck.case", "TERM", 143),
    ] {
        let folder = Folder::new();
        assert!(Command::new("mkfifo").arg(folder.path("stuck.case")).status().unwrap().success());
        let child = command(&folder, line).spawn().unwrap();
        // This returns once the command has opened the other end.
        let _writer = std::fs::File::create(folder.path("stuck.case")).unwrap();
        let (ended, errors) = stop(child, name);
        assert_eq!((ended, errors.contains("interrupted")), (status, status == 1), "{line}: {errors}");
    }
}

#[test]
fn a_signal_ends_a_wait_for_a_solver_and_the_solver_too() {
    for (line, status) in [("explore while -e skip --timeout 600", 143), ("lint hard.sos", 143), ("fuzz hard.sos", 1)] {
        let folder = Folder::new();
        let child = with_solver(&folder, "exec sleep 600", line).spawn().unwrap();
        assert!(eventually(|| folder.path("starts").exists()));
        assert_eq!(stop(child, "TERM").0, status, "{line}");
        assert_solvers_gone(&folder);
    }
}

#[test]
fn an_interrupted_mutate_does_not_blame_the_spec() {
    let folder = Folder::new();
    let mut mutate = command(&folder, "mutate while --cases 1 --engine");
    let child = mutate.arg("sh -c ': > started; exec sleep 600'").spawn().unwrap();
    assert!(eventually(|| folder.path("started").exists()));
    assert_eq!(stop(child, "TERM"), (1, String::new()));
}

#[test]
fn a_solver_that_never_reads_is_named_and_waited_for_once() {
    std::thread::scope(|scope| {
        for (line, status) in [
            ("lint hard.sos hard.sos", 0),
            ("lint hard.sos --solver z3", 2),
            ("check hard.sos hard.sos --cases 10 --no-corpus", 0),
            ("fuzz hard.sos --cases 10", 0),
            ("mutate hard.sos --rule skip --cases 100", 0),
            ("explore while -e skip", 0),
        ] {
            let folder = Folder::new();
            let mut command = with_solver(&folder, "exec sleep 600", line);
            scope.spawn(move || {
                Output::of(&mut command).expect(status, &["warning: the solver `z3` timed out as it started"]);
                assert_eq!(folder.read("starts").lines().count(), 1, "{line}");
                assert_solvers_gone(&folder);
            });
        }
    });
}

#[test]
fn a_solver_that_starts_and_answers_no_question_is_given_up() {
    let script =
        "while read -r line; do case $line in *check-sat*) exec sleep 600;; *echo*) echo end-of-reply;; esac; done";
    let folder = Folder::new();
    Output::of(&mut with_solver(&folder, script, "lint hard.sos hard.sos")).expect(0, &["even on an empty question"]);
    assert_eq!(folder.read("starts").lines().count(), 2);
    assert_solvers_gone(&folder);
}

#[test]
fn a_solver_that_never_exits_is_killed() {
    let script = "while read -r line; do case $line in *echo*) echo end-of-reply;; esac; done; exec sleep 600";
    let folder = Folder::new();
    Output::of(&mut with_solver(&folder, script, "explore while -e skip")).expect(0, &["1 path"]);
    assert_solvers_gone(&folder);
}
