//! Whatever a child does, the run ends with a report, and the child is gone.

use crate::mock::mock;
use crate::support::{BINARY, Output, number, syncrete, syncrete_limited};
use crate::{check, finding, text};
use serde_json::{Value, json};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// The engine fails on any product, so the smallest case is one.
fn assert_fault(fault: &str, timeout: &str, message: &str) {
    let engine = mock("while", &format!("ops=simplify on-product={fault}"));
    let args = ["check", "while", "--engine", &engine, "--seed", "1", "--cases", "5000", "--timeout", timeout];
    let finding = finding(syncrete_limited(&[&args[..], &["-j", "2", "--no-corpus", "--format", "json"]].concat()));
    let seen = (&finding["law"], &finding["nodes"], &finding["flaky"], &finding["history"]);
    assert_eq!(seen, (&json!("engine-fault"), &json!(3), &json!(false), &json!([])), "{fault}: {finding}");
    assert!(text(&finding["message"]).contains(message), "{fault}: {finding}");
    assert!(
        text(&finding["stderr"]).contains("it is a product") && text(&finding["stderr"]).len() <= 2000,
        "{finding}"
    );
    assert!(text(&finding["request"]).starts_with(r#"{"op":"simplify","id":1,"term":["*","#), "{finding}");
}

#[test]
fn a_child_that_ends_is_a_shrunk_finding() {
    assert_fault("exit", "60", "it ended (exit status: 3) without a reply");
    assert_fault("quit", "60", "without a reply");
}

#[test]
fn a_hang_is_a_shrunk_finding() {
    assert_fault("hang", "0.4", "it gave no reply in 0.4 s");
}

#[test]
fn half_a_reply_is_a_hang() {
    assert_fault("unfinished", "0.4", "it gave no reply in 0.4 s");
}

#[test]
fn writing_to_standard_error_for_ever_is_a_hang() {
    assert_fault("endless-stderr", "0.4", "it gave no reply in 0.4 s");
}

#[test]
fn a_reply_that_is_not_well_formed_is_a_shrunk_finding() {
    for (fault, message) in [
        ("garbage", "logs belong on standard error"),
        ("blank", "it is an empty line"),
        ("pretty", "a message must be on one line"),
        ("ill-sorted", "`!` takes a `Bool`, but is given (Int)"),
        ("ill-sorted-def", "in an SMT-LIB term, `!` takes a `Bool`"),
        ("wrong-id", "its reply has the id 0"),
        ("no-term", "`term` is missing from `{}`"),
        ("error", "it replied with an error: no products"),
    ] {
        assert_fault(fault, "60", message);
    }
}

#[test]
fn a_reply_past_a_limit_is_a_shrunk_finding() {
    for (fault, message) in [
        ("endless", "longer than the limit of 16 MB"),
        ("gigabyte", "longer than the limit of 16 MB"),
        ("deep", "nested 1000002 deep, and the limit is 10000"),
        ("too-deep", "a term is deeper than the limit of 10000"),
    ] {
        assert_fault(fault, "60", message);
    }
}

#[test]
fn a_reply_with_too_many_terms_to_evaluate_decides_nothing() {
    let case = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&case, "syncrete-case 1\nterm: x * 1\n").unwrap();
    let engine = mock("while", "ops=simplify on-product=vast");
    let report =
        syncrete_limited(&["replay", "while", case.path().to_str().unwrap(), "--engine", &engine, "--format", "json"])
            .json();
    assert_eq!(
        (&report["ok"], &report["coverage"]["unsupported"][0]["name"]),
        (&json!(false), &json!("over 150000 distinct terms"))
    );
}

#[test]
fn an_engine_that_does_not_start_is_status_2() {
    let says = |reply: &str| shell_words::join(["sh", "-c", r#"read -r line; echo "$0"; read -r line"#, reply]);
    for (engine, message) in [
        ("./no-such-engine".to_string(), "No such file"),
        (String::new(), "the command is empty"),
        ("sh -c 'oops".to_string(), "missing closing quote"),
        ("sh -c 'echo no licence >&2; exit 4'".to_string(), "its standard error ends with:\nno licence"),
        (says(r#"{"unsupported": "only arrays"}"#), "only arrays"),
        (says(r#"{"error": "no solver"}"#), "no solver"),
        (says(r#"{"protocol": 2, "ops": []}"#), "it speaks protocol 2, and this syncrete speaks 1"),
        (says(r#"{"protocol": 1}"#), "`ops` is missing"),
        (says(r#"{"protocol": 1, "ops": ["step"], "mode": "both"}"#), "`mode` is exact, under or over"),
    ] {
        let output = check("while", &engine, 100, &[]);
        assert!(output.status == 2 && output.stdout.is_empty() && output.stderr.contains(message), "{output:#?}");
    }
}

/// A finding that is saved, and whether it fails again in a replay with the same engine and with a correct one.
fn saved_and_replayed(engine: &str) -> (Value, [i32; 2]) {
    let corpus = tempfile::tempdir().unwrap();
    let args = ["check", "while", "--engine", engine, "--seed", "1", "--cases", "5000", "-j", "1", "--format", "json"];
    let finding = finding(syncrete(&[&args[..], &["--corpus", corpus.path().to_str().unwrap()]].concat()));
    let replay = |engine: &str| syncrete(&["replay", "while", text(&finding["case"]), "--engine", engine]).status;
    let statuses = [replay(engine), replay(&mock("while", ""))];
    (finding, statuses)
}

#[test]
fn a_bad_cache_is_saved_with_the_one_request_that_fills_it() {
    let (finding, replays) = saved_and_replayed(&mock("while", "ops=simplify cache"));
    assert_eq!((&finding["law"], finding["history"].as_array().unwrap().len()), (&json!("simplify-sound"), 1));
    assert_eq!((&finding["nodes"], &finding["flaky"], replays), (&json!(2), &json!(false), [1, 0]), "{finding}");
}

#[test]
fn an_engine_that_wears_out_is_saved_with_as_many_requests_as_it_takes() {
    let (finding, replays) = saved_and_replayed(&mock("while", "ops=simplify lasts=6"));
    assert_eq!((&finding["law"], finding["history"].as_array().unwrap().len()), (&json!("engine-fault"), 6));
    assert_eq!(replays, [1, 0]);
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky_and_fails_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let quirks = format!("ops=simplify on-product=error once={}", folder.path().join("marker").display());
    let (finding, replays) = saved_and_replayed(&mock("while", &quirks));
    assert_eq!((&finding["law"], &finding["flaky"], replays), (&json!("engine-fault"), &json!(true), [0, 0]));
}

#[track_caller]
fn eventually(what: &str, test: impl Fn() -> bool) {
    let held = (0..3000).any(|_| test() || (std::thread::sleep(Duration::from_millis(10)), false).1);
    assert!(held, "{what}");
}

/// Waits until the engines that wrote to this file, and all that they started, are gone.
#[track_caller]
pub fn assert_all_gone(pids: &Path) {
    let pids = std::fs::read_to_string(pids).unwrap();
    assert!(!pids.is_empty());
    for pid in pids.split_whitespace() {
        eventually("a process outlived the run", || match std::fs::read_to_string(format!("/proc/{pid}/stat")) {
            // One that has ended but has not been waited for still takes signals.
            Ok(stat) => stat.rsplit(") ").next().is_some_and(|state| state.starts_with('Z')),
            Err(_) => Output::of(Command::new("sh").args(["-c", "kill -0 $0", pid])).status != 0,
        });
    }
}

#[test]
fn no_child_outlives_a_run() {
    for (quirks, status) in [("lingers", 0), ("on-product=error", 1)] {
        let pids = tempfile::NamedTempFile::new().unwrap();
        let engine = mock("while", &format!("ops=simplify {quirks} pids={}", pids.path().display()));
        let args = ["check", "while", "--engine", &engine, "--seed", "1", "--cases", "300", "-j", "3", "--no-corpus"];
        assert_eq!(syncrete(&args).status, status);
        assert_all_gone(pids.path());
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux is sure to have `timeout`")]
fn nor_does_an_engine_behind_a_wrapper_with_its_own_process_group() {
    let pids = tempfile::NamedTempFile::new().unwrap();
    let engine = mock("while", &format!("ops=simplify on-product=garbage pids={}", pids.path().display()));
    assert_eq!(check("while", &format!("timeout 60 {engine}"), 5000, &[]).status, 1);
    assert_all_gone(pids.path());
}

#[test]
fn no_child_outlives_a_signal_and_an_interrupt_prints_the_report_so_far() {
    for (signal, quirks) in [("INT", "lingers"), ("TERM", "on-product=hang"), ("KILL", "on-product=hang")] {
        let [pids, transcript] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        let engine = mock("while", &format!("ops=simplify {quirks} pids={}", pids.path().display()));
        let mut run = Command::new(BINARY);
        run.args([
            "check",
            "while",
            "--engine",
            &engine,
            "--time",
            "600",
            "--timeout",
            "600",
            "--seed",
            "1",
            "-j",
            "2",
        ]);
        run.args(["--no-corpus", "--format", "json", "--transcript"]).arg(transcript.path());
        let run = run.stdout(Stdio::piped()).spawn().unwrap();
        eventually("no reply came", || std::fs::read_to_string(&transcript).unwrap().contains(r#"{"id":2,"#));
        // Twice, as `timeout` does.
        assert_eq!(
            Output::of(Command::new("sh").args([
                "-c",
                "kill -s $0 $1 && { kill -s $0 $1; true; }",
                signal,
                &run.id().to_string()
            ]))
            .status,
            0
        );
        let output = run.wait_with_output().unwrap();
        assert_all_gone(pids.path());
        if signal != "KILL" {
            let report: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(
                (output.status.code(), &report["ok"], &report["interrupted"]),
                (Some(1), &json!(false), &json!(true))
            );
            assert!(number(&report["cases"]) > 0 && report["failures"] == json!([]), "{report}");
        }
    }
}
