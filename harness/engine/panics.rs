//! Turning a panic in an author's code into a message.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

thread_local! {
    /// While an author's code runs under [`catch`]: the place of its panic, once there is one.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs an author's code, and turns a panic into its message. The panic is not printed, since shrinking repeats it
/// hundreds of times; any other goes to the hook that was there before.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !note_place(info) {
                earlier(info);
            }
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let place = CAUGHT.replace(outer).unwrap_or_default();
    result.map_err(|payload| {
        let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        let described = format!("panicked{place}: {}", message.unwrap_or("(no message)"));
        if message.is_none() {
            // It is of the author's own type, whose drop may panic in turn.
            std::mem::forget(payload);
        }
        described
    })
}

/// Says whether the panic is one that [`catch`] will describe.
fn note_place(info: &PanicHookInfo<'_>) -> bool {
    let note = |caught: &RefCell<Option<String>>| match &mut *caught.borrow_mut() {
        Some(place) => {
            *place = info.location().map_or(String::new(), |location| format!(" at {location}"));
            true
        }
        None => false,
    };
    CAUGHT.try_with(note).unwrap_or(false)
}
