//! Ctrl-C and `SIGTERM`.

use crate::cancel::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// `timeout` sends its signal twice, to the process and to the group. Signals this close together count as one.
const SAME_SIGNAL: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(100);
/// The watching thread only sleeps, and the address space may be limited.
const WATCHER_STACK: usize = 64 << 10;
/// A shell adds the number of a signal to this, for the status of a process that it ended.
const KILLED_STATUS: i32 = 128;

/// Makes the first Ctrl-C or `SIGTERM` end the run with its report so far, and a later one end the process.
pub fn catch_interrupt() -> Cancel {
    let interrupted = Arc::new(AtomicBool::new(false));
    let impatient = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_shutdown(signal, KILLED_STATUS + signal, impatient.clone());
        let _ = flag::register(signal, interrupted.clone());
    }
    let cancel = Cancel::watching(interrupted.clone());
    let _ = std::thread::Builder::new().stack_size(WATCHER_STACK).spawn(move || {
        while !interrupted.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(SAME_SIGNAL);
        impatient.store(true, Ordering::Relaxed);
    });
    cancel
}
