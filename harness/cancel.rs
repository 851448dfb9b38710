//! Asking work that is under way to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A request to stop and report what there is so far. Clones share it, and the default is never set by anyone else.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    asked: Arc<AtomicBool>,
    heard: Arc<AtomicBool>,
}

impl Cancel {
    /// A token that is set whenever `flag` is, as by a signal handler.
    #[cfg(feature = "cli")]
    pub fn watching(flag: Arc<AtomicBool>) -> Cancel {
        Cancel { asked: flag, heard: Arc::default() }
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        let is_set = self.asked.load(Ordering::Relaxed);
        if is_set {
            self.heard.store(true, Ordering::Relaxed);
        }
        is_set
    }

    /// Whether some work has found the token set, and so is on its way to a report.
    #[cfg(feature = "cli")]
    pub fn was_heard(&self) -> bool {
        self.heard.load(Ordering::Relaxed)
    }
}
