//! Ctrl-C and `SIGTERM`.
//!
//! A command that has no report to give leaves them alone, and they end it. One that has catches them, and a watching
//! thread ends the process if the report does not come. So no stage has to look at the token in order to be stopped.
//! Children need no care here: their supervisor kills them however this process ends.

use super::common::{ExitStatus, note};
use crate::cancel::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, sleep};
use std::time::Duration;

/// `timeout` sends its signal twice, to the process and to the group. Signals this close together count as one.
const SAME_SIGNAL: Duration = Duration::from_millis(500);
/// After that, work has this long to look at the token. A wait for an engine or a solver does so many times a second.
const TIME_TO_HEAR: Duration = Duration::from_millis(1500);
/// Work that has looked gets this much more, to close its engines and write its report.
const TIME_TO_REPORT: Duration = Duration::from_secs(8);
const POLL: Duration = Duration::from_millis(100);
/// The threads here do little but sleep, and the address space may be limited.
const SMALL_STACK: usize = 64 << 10;
/// A shell adds the number of a signal to this, for the status of a process that it ended.
const KILLED_STATUS: i32 = 128;

/// Makes the first Ctrl-C or `SIGTERM` end the run with its report so far, and a later one end the process.
pub fn catch_interrupt() -> Cancel {
    let interrupted = Arc::new(AtomicBool::new(false));
    let impatient = Arc::new(AtomicBool::new(false));
    let cancel = Cancel::watching(interrupted.clone());
    let watcher = Watcher { interrupted: interrupted.clone(), impatient: impatient.clone(), cancel: cancel.clone() };
    // With no watcher, a signal that was caught might never end the process.
    if spawn(move || watcher.watch()) {
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_shutdown(signal, KILLED_STATUS + signal, impatient.clone());
            let _ = flag::register(signal, interrupted.clone());
        }
    }
    cancel
}

/// Says whether the thread started.
fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    thread::Builder::new().stack_size(SMALL_STACK).spawn(work).is_ok()
}

struct Watcher {
    interrupted: Arc<AtomicBool>,
    /// Once this is set, a signal ends the process.
    impatient: Arc<AtomicBool>,
    cancel: Cancel,
}

impl Watcher {
    fn watch(self) {
        while !self.interrupted.load(Ordering::Relaxed) {
            sleep(POLL);
        }
        sleep(SAME_SIGNAL);
        self.impatient.store(true, Ordering::Relaxed);
        sleep(TIME_TO_HEAR);
        if self.cancel.was_heard() {
            sleep(TIME_TO_REPORT);
        }
        // Writing may be the very thing that blocks.
        spawn(|| note("error: the run was interrupted before it could report"));
        sleep(POLL);
        low_level::exit(ExitStatus::Finding as i32);
    }
}
