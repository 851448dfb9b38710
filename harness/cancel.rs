//! Asking work that is under way to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A request to stop and report what there is so far. Clones share it, and the default is never set by anyone else.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A token that is set whenever `flag` is, as by a signal handler.
    #[cfg(feature = "cli")]
    pub fn watching(flag: Arc<AtomicBool>) -> Cancel {
        Cancel(flag)
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
