//! Which process answers which request. The engine is a shell script that logs its starts and its requests.

use super::*;
use crate::Spec;
use crate::engine::Operation;

/// `$0` is the log, `$1` is run at the start, `$2` is `ops`, and `$3` is run for `reset`. The number to simplify says
/// how it replies.
const SCRIPT: &str = r#"
echo start >> "$0"; eval "$1"
while read -r line; do
  case $line in
    *hello*) echo "{\"protocol\":1,\"ops\":[$2]}" ;;
    *reset*) echo reset >> "$0"; eval "$3" ;;
    *'"1"'*) echo first >&2; echo '{"error":"one"}' ;;
    *'"2"'*) echo second >&2; echo '{}' ;;
    *'"3"'*) exit 3 ;;
    *'"4"'*) echo '{"error":"four"}'; read -r line; exit 4 ;;
    *'"5"'*) echo 'a log' ;;
    *) echo '{"term":["int","0"]}' ;;
  esac
done"#;
const GOOD: i64 = 0;
const ERROR: i64 = 1;
const ILL_FORMED: i64 = 2;
const EXIT: i64 = 3;
const ERROR_THEN_EXIT: i64 = 4;
const GARBAGE: i64 = 5;

const PLAIN: &str = r#""simplify""#;
const RESETS: &str = r#""simplify","reset""#;

struct Rig<'a> {
    child: Child<'a>,
    arena: Arena,
    folder: tempfile::TempDir,
}

impl<'a> Rig<'a> {
    /// It has no spare, however slow the machine is.
    fn new(spec: &'a Spec, at_start: &str, ops: &str, at_reset: &str) -> Rig<'a> {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        let command = shell_words::join(["sh", "-c", SCRIPT, log.to_str().unwrap(), at_start, ops, at_reset]);
        let child =
            Child::start_alone(Launch::of_command(&spec.0, &command, Duration::from_secs(60)).unwrap()).unwrap();
        Rig { child, arena: spec.0.arena.clone(), folder }
    }

    fn ask(&mut self, number: i64) -> Result<(), Failure> {
        let identity = self.arena.identity();
        let request = Request::new(Operation::Simplify, self.arena.int(number), &identity);
        self.child.ask(&mut self.arena, &request, &mut Answer::default())
    }

    fn count(&self, word: &str) -> usize {
        std::fs::read_to_string(self.folder.path().join("log")).unwrap().matches(word).count()
    }

    /// Spares start in the background.
    fn await_starts(&self, count: usize) {
        for _ in 0..6000 {
            if self.count("start") < count {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        assert_eq!(self.count("start"), count);
    }
}

fn spec() -> Spec {
    Spec::bundled("while").unwrap()
}

#[test]
fn only_an_engine_that_has_had_a_request_is_restarted() {
    let spec = spec();
    let mut rig = Rig::new(&spec, "", PLAIN, "");
    for starts in [1, 2] {
        rig.child.restart();
        rig.child.restart();
        assert_eq!((rig.ask(GOOD), rig.count("start"), rig.count("reset")), (Ok(()), starts, 0));
    }
}

#[test]
fn a_whole_reply_keeps_the_process_and_an_exit_or_garbage_does_not() {
    let spec = spec();
    let mut rig = Rig::new(&spec, "", PLAIN, "");
    for (number, is_down, starts) in [(ERROR, false, 1), (ILL_FORMED, false, 1), (EXIT, true, 2), (GARBAGE, true, 3)] {
        assert!(matches!(rig.ask(number), Err(Failure::Fault(_))));
        assert_eq!(rig.child.is_down(), is_down);
        assert_eq!((rig.ask(GOOD), rig.child.is_down(), rig.count("start")), (Ok(()), false, starts));
    }
}

#[test]
fn standard_error_starts_anew_after_a_fault() {
    let spec = spec();
    let mut rig = Rig::new(&spec, "", PLAIN, "");
    for (number, stderr) in [(ERROR, "first"), (ILL_FORMED, "second")] {
        assert!(rig.ask(number).is_err());
        assert_eq!((0..100).map(|_| rig.child.stderr()).find(|text| !text.is_empty()).unwrap(), stderr);
    }
}

#[test]
fn an_exit_after_an_error_is_not_blamed_on_the_next_request() {
    let spec = spec();
    let mut rig = Rig::new(&spec, "", PLAIN, "");
    assert!(rig.ask(ERROR_THEN_EXIT).is_err());
    assert_eq!((rig.ask(GOOD), rig.count("start")), (Ok(()), 2));
    assert!(rig.ask(ERROR_THEN_EXIT).is_err() && rig.child.is_down());
    assert!(matches!(rig.ask(EXIT), Err(Failure::Fault(what)) if what.contains("status: 3")));
}

#[test]
fn a_reset_takes_the_place_of_a_restart_unless_it_fails() {
    let spec = spec();
    for (at_reset, starts) in [("echo {}", 1), (r#"echo '{"error":"no"}'"#, 3), ("echo ok", 3), ("exit", 3)] {
        let mut rig = Rig::new(&spec, "", RESETS, at_reset);
        rig.child.restart();
        assert!(rig.ask(ERROR).is_err() && rig.ask(GOOD).is_ok());
        rig.child.restart();
        rig.child.restart();
        assert_eq!((rig.ask(GOOD), rig.count("reset"), rig.count("start")), (Ok(()), 2, starts), "{at_reset}");
    }
}

/// Once `log.hold` exists, a new process waits until that is gone.
const HELD: &str = r#"while [ -e "$0.hold" ]; do sleep 0.05; done"#;

#[test]
fn a_start_is_given_up_at_the_deadline_and_each_wait_orders_more_spares() {
    let spec = spec();
    let mut rig = Rig::new(&spec, HELD, PLAIN, "");
    let hold = rig.folder.path().join("log.hold");
    std::fs::write(&hold, "").unwrap();
    rig.child.launcher.keep_spares();
    rig.child.start_by(Some(Instant::now()));
    assert_eq!(rig.ask(GOOD), Ok(()));
    rig.child.restart();
    for _ in 0..3 {
        rig.child.start_by(Some(Instant::now() + Duration::from_millis(300)));
        assert_eq!(rig.ask(GOOD), Err(Failure::Limit));
    }
    // The first process, the one that is waited for, and four spares.
    rig.await_starts(6);
    std::fs::remove_file(hold).unwrap();
    rig.child.start_by(None);
    assert_eq!((rig.ask(GOOD), rig.count("start")), (Ok(()), 6));
}

#[test]
fn a_spare_that_cannot_start_beside_the_engine_is_no_fault() {
    let spec = spec();
    let mut rig = Rig::new(&spec, r#"[ -e "$0.busy" ] && { echo refused >> "$0"; exit 1; }"#, PLAIN, "");
    let busy = rig.folder.path().join("log.busy");
    std::fs::write(&busy, "").unwrap();
    rig.child.launcher.keep_spares();
    while rig.count("refused") == 0 {
        assert_eq!(rig.ask(GOOD), Ok(()));
    }
    std::fs::remove_file(busy).unwrap();
    assert!(rig.ask(EXIT).is_err());
    assert_eq!(rig.ask(GOOD), Ok(()));
}
