//! Keeping a child engine on the core of the thread that times it.
//!
//! Waking a process on an idle core takes several times as long as on the waker's own, and the scheduler chooses by the
//! load. Left to that, a child is slower on a quiet machine than on a busy one.

#[cfg(target_os = "linux")]
pub use linux::Cores;

#[cfg(target_os = "linux")]
mod linux {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// The cores that this thread may use. It gets them all back when this is dropped.
    pub struct Cores(Option<CpuSet>);

    impl Cores {
        pub fn of_this_thread() -> Cores {
            Cores(sched_getaffinity(None).ok())
        }

        /// Confines this thread to the next core, and with it the threads and processes that it then starts. They take
        /// turns, since one may be busy or slow throughout.
        pub fn take_next(&self) {
            let Some(allowed) = &self.0 else { return };
            let current = sched_getcpu();
            let mut later = (1..=CpuSet::MAX_CPU).map(|step| (current + step) % CpuSet::MAX_CPU);
            if let Some(next) = later.find(|&core| allowed.is_set(core)) {
                let mut only = CpuSet::new();
                only.set(next);
                let _ = sched_setaffinity(None, &only);
            }
        }
    }

    impl Drop for Cores {
        fn drop(&mut self) {
            if let Some(allowed) = &self.0 {
                let _ = sched_setaffinity(None, allowed);
            }
        }
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn a_thread_keeps_to_one_core_and_gets_all_back() {
            let count = || sched_getaffinity(None).unwrap().count();
            let before = count();
            let cores = Cores::of_this_thread();
            cores.take_next();
            assert_eq!(count(), 1);
            drop(cores);
            assert_eq!(count(), before);
        }
    }
}

/// Other systems leave it to the scheduler.
#[cfg(not(target_os = "linux"))]
pub struct Cores;

#[cfg(not(target_os = "linux"))]
impl Cores {
    pub fn of_this_thread() -> Cores {
        Cores
    }

    pub fn take_next(&self) {}
}
