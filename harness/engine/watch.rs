//! Telling the author when an engine in this process does not answer. A thread cannot be stopped, so that is all that
//! can be done about a hang.

use super::Operation;
use crate::term::{State, Term, Value};
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Once, PoisonError, RwLock, Weak};
use std::time::Duration;

const PATIENCE_SECONDS: u32 = 10;

/// What an author's code is busy with.
pub trait Question: Send + Sync + 'static {
    /// What to tell the author once it has been open for so long.
    fn unanswered(&self, seconds: u32) -> String;
}

/// A request as an engine is given it.
pub struct Asked {
    pub operation: Operation,
    pub subject: Term,
    pub sigma: State,
    pub pc: Term,
    /// Those of `evaluate`.
    pub states: Vec<State<Value>>,
}

/// One engine's open request. Making a request reads no clock and formats nothing.
pub struct Watch<Q = Asked> {
    asked: RwLock<Option<Q>>,
    /// Zero between requests. Otherwise one more than the ticks for which the request has been open.
    age: AtomicU32,
}

/// A [`Watch`] of any kind of question.
trait Watched: Send + Sync {
    fn tick(&self) -> Option<String>;
}

static WATCHED: Mutex<Vec<Weak<dyn Watched>>> = Mutex::new(Vec::new());

fn enlist(watch: Weak<dyn Watched>) {
    static PATROL: Once = Once::new();
    PATROL.call_once(|| drop(std::thread::Builder::new().name("syncrete-watch".into()).spawn(patrol)));
    let mut watched = WATCHED.lock().unwrap_or_else(PoisonError::into_inner);
    watched.retain(|watch| watch.strong_count() > 0);
    watched.push(watch);
}

fn patrol() {
    loop {
        std::thread::sleep(Duration::from_secs(1));
        let watches = WATCHED.lock().unwrap_or_else(PoisonError::into_inner).clone();
        for complaint in watches.iter().filter_map(|watch| watch.upgrade()?.tick()) {
            // `eprintln!` would be captured by a test that never gets to show it.
            let _ = std::io::stderr().write_all(complaint.as_bytes());
        }
    }
}

impl<Q> Default for Watch<Q> {
    fn default() -> Self {
        Watch { asked: RwLock::new(None), age: AtomicU32::new(0) }
    }
}

impl<Q: Question> Watched for Watch<Q> {
    fn tick(&self) -> Option<String> {
        Watch::tick(self)
    }
}

impl<Q: Question> Watch<Q> {
    pub fn start() -> Arc<Self> {
        let watch = Arc::<Self>::default();
        enlist(Arc::<Self>::downgrade(&watch));
        watch
    }

    /// Keeps `asked` in view while `answer` runs.
    #[inline]
    pub fn during<T>(&self, asked: Q, answer: impl FnOnce(&Q) -> T) -> T {
        *self.asked.write().unwrap_or_else(PoisonError::into_inner) = Some(asked);
        let slot = self.asked.read().unwrap_or_else(PoisonError::into_inner);
        self.age.store(1, Relaxed);
        let result = answer(slot.as_ref().expect("only this thread writes the slot"));
        self.age.store(0, Relaxed);
        result
    }

    /// Starts the open request's time anew, for one that is made of many calls.
    #[inline]
    pub fn renew(&self) {
        self.age.store(1, Relaxed);
    }

    /// Counts a second. Gives what to say, once for each request that has had its time.
    pub fn tick(&self) -> Option<String> {
        let age = self.age.fetch_update(Relaxed, Relaxed, |age| (age > 0).then(|| age.saturating_add(1))).ok()?;
        if age != PATIENCE_SECONDS + 1 {
            return None;
        }
        let slot = self.asked.read().unwrap_or_else(PoisonError::into_inner);
        Some(slot.as_ref()?.unanswered(PATIENCE_SECONDS))
    }
}

impl Question for Asked {
    fn unanswered(&self, seconds: u32) -> String {
        let Asked { operation, subject, sigma, pc, states } = self;
        let mut text = format!("syncrete: the engine has not answered `{}` in {seconds} s\n", operation.name());
        text += &format!("  {:<8} {subject}\n", if operation.takes_term() { "term" } else { "program" });
        if let Some(first) = states.first() {
            text += &format!("  states   {first}, the first of {}\n", states.len());
        } else if operation.takes_state() {
            text += &format!("  state    {sigma}\n");
        } else if sigma.iter().next().is_some() {
            text += &format!("  concrete {sigma}\n");
        }
        if *operation == Operation::Step {
            text += &format!("  pc       {pc}\n");
        }
        text + "  It may never answer: only an engine in a child process can be timed out.\n"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_request_that_stays_open_is_named_and_only_once() {
        let watch = Watch::<Asked>::default();
        let ticks = |count: u32| (0..count).filter_map(|_| watch.tick()).collect::<Vec<_>>();
        let asked = || Asked {
            operation: Operation::Simplify,
            subject: Term::from(7),
            sigma: State::new(),
            pc: Term::from(true),
            states: Vec::new(),
        };
        for _ in 0..3 {
            assert!(watch.during(asked(), |_| ticks(PATIENCE_SECONDS)).is_empty());
        }
        assert!(ticks(100).is_empty());
        let said = watch.during(asked(), |_| ticks(100));
        assert!(matches!(&said[..], [once] if once.contains("`simplify` in 10 s\n  term     7\n")), "{said:?}");
    }
}
