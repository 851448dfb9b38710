//! Room on the stack for a recursive walk of any depth.

/// What one level of a walk may use, with all that it calls.
const LEVEL: usize = 256 << 10;
/// The size of a new stack, unless more is asked for.
const SEGMENT: usize = 4 << 20;

/// Runs one level of a recursive walk, on a new stack if this one may be nearly full.
#[inline]
pub fn grow<T>(walk: impl FnOnce() -> T) -> T {
    with_room(LEVEL, walk)
}

/// Runs `work` with at least `room` bytes of stack.
#[inline]
pub fn with_room<T>(room: usize, work: impl FnOnce() -> T) -> T {
    if platform::has_room(room) {
        return work();
    }
    let mut work = Some(work);
    let mut result = None;
    platform::on_new_stack(room.max(SEGMENT), &mut || result = work.take().map(|work| work()));
    result.expect("the work has run once")
}

/// `corosensei` needs no C compiler, but cannot tell where a thread's own stack ends. So a walk leaves that at once.
#[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod platform {
    use super::SEGMENT;
    use corosensei::stack::{DefaultStack, Stack};
    use std::cell::{Cell, RefCell};

    /// A walk that goes to and fro over the end of its first stack maps no memory for that.
    const MOST_SPARES: usize = 2;

    thread_local! {
        /// The lowest address and the size of the stack that was entered last.
        static CURRENT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
        static SPARES: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
    }

    /// Puts the outer stack back in `CURRENT`, after a panic too.
    struct Outer((usize, usize));

    impl Drop for Outer {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }

    /// An author's code may have moved to a stack of its own since, so both ends are tested.
    #[inline]
    pub fn has_room(room: usize) -> bool {
        let marker = 0u8;
        let (lowest, size) = CURRENT.get();
        (room..size).contains(&(&raw const marker).addr().wrapping_sub(lowest))
    }

    pub fn on_new_stack(size: usize, work: &mut dyn FnMut()) {
        let is_usual = size == SEGMENT;
        let spare = if is_usual { SPARES.try_with(|spares| spares.borrow_mut().pop()).ok().flatten() } else { None };
        // Without memory for a new stack, this one may still do.
        let Some(mut stack) = spare.or_else(|| DefaultStack::new(size).ok()) else { return work() };
        let _outer = Outer(CURRENT.replace((stack.base().get() - size, size)));
        corosensei::on_stack(&mut stack, work);
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if is_usual && spares.len() < MOST_SPARES {
                spares.push(stack);
            }
        });
    }
}

#[cfg(not(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod platform {
    pub fn has_room(room: usize) -> bool {
        stacker::remaining_stack().is_some_and(|left| left >= room)
    }

    pub fn on_new_stack(size: usize, work: &mut dyn FnMut()) {
        stacker::grow(size, work);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::hint::black_box;

    /// Takes over a kilobyte for each level.
    fn descend(levels: u32, bottom: &dyn Fn()) -> u32 {
        let frame = black_box([1u8; 1024]);
        if levels == 0 {
            bottom();
            return 0;
        }
        grow(|| descend(levels - 1, bottom)) + u32::from(black_box(&frame)[0])
    }

    #[test]
    fn a_walk_outgrows_a_small_stack_and_does_so_again_after_a_panic() {
        let walks = || {
            assert_eq!(descend(30_000, &|| ()), 30_000);
            let panic = || std::panic::resume_unwind(Box::new(()));
            assert!(std::panic::catch_unwind(|| descend(30_000, &panic)).is_err());
            assert_eq!(descend(30_000, &|| ()), 30_000);
        };
        std::thread::Builder::new().stack_size(64 << 10).spawn(walks).unwrap().join().unwrap();
    }
}
