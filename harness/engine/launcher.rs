//! Starting the processes of one engine, ahead of need if they are slow to start.

use super::encode::{hello, spec_request};
use super::reply::{is_object, read_confirmation, read_hello};
use super::{Failure, Offer, Transcript};
use crate::cancel::Cancel;
use crate::process::{MAX_LINE, Process, Program, Silence};
use crate::spec::LanguageDef;
use std::time::{Duration, Instant};

const HELLO_TIMEOUT: Duration = Duration::from_secs(60);
/// What an engine prints while it loads is short. One that prints more before its `hello` does not speak the protocol.
const MOST_STRAY_LINES: usize = 10_000;
const OFFER_START: &[u8] = br#"{"protocol""#;
/// Shrinking a crash kills several processes in a row.
const MOST_SPARES: usize = 4;
/// How often a wait for the oldest process looks at the others, and at the clock.
const PATROL: Duration = Duration::from_millis(20);

/// A process that has answered `hello`, and nothing else.
pub struct Greeted {
    pub process: Process,
    pub offer: Offer,
}

pub struct NoStart {
    /// [`Failure::Limit`] if the wait was given up.
    pub failure: Failure,
    pub stderr: String,
}

impl From<Failure> for NoStart {
    fn from(failure: Failure) -> NoStart {
        NoStart { failure, stderr: String::new() }
    }
}

pub struct Launcher<'a> {
    language: &'a LanguageDef,
    program: Program,
    hello: String,
    cancel: Cancel,
    transcript: Option<&'a Transcript>,
    /// The processes that have been sent `hello` and whose reply is unread, the oldest first.
    starting: Vec<Process>,
    /// How many are kept in `starting`.
    spares: usize,
    /// Past this, no process is waited for.
    pub deadline: Option<Instant>,
    /// How long a `hello` is awaited after a line that is none.
    patience: Duration,
}

impl<'a> Launcher<'a> {
    pub fn new(
        language: &'a LanguageDef,
        program: Program,
        transcript: Option<&'a Transcript>,
        cancel: &Cancel,
        patience: Duration,
    ) -> Launcher<'a> {
        let hello = hello(language);
        Launcher {
            language,
            program,
            hello,
            cancel: cancel.clone(),
            transcript,
            starting: Vec::new(),
            spares: 0,
            deadline: None,
            patience,
        }
    }

    /// From now on, the next process is started before it is needed.
    pub fn keep_spares(&mut self) {
        self.spares = 1;
        self.stock(self.spares);
    }

    /// The next process: a spare, or else a new one.
    pub fn launch(&mut self) -> Result<Greeted, NoStart> {
        if self.spares > 0 {
            match self.take_spare() {
                Err(NoStart { failure: Failure::Fault(_) | Failure::TimedOut(_), .. }) => {
                    // It may need a port or a lock to itself, or not bear waiting. Neither is a fault.
                    self.spares = 0;
                    self.kill_all();
                }
                taken => return taken,
            }
        }
        if self.starting.is_empty() {
            if self.gives_up() {
                return Err(Failure::Limit.into());
            }
            self.spawn()?;
        }
        self.greet_first()
    }

    fn take_spare(&mut self) -> Result<Greeted, NoStart> {
        if self.ready().is_none() {
            self.spares = (2 * self.spares).min(MOST_SPARES);
            self.stock(self.spares + 1);
        }
        let mut greeted = self.greet_first()?;
        if greeted.process.stirs_within(Duration::ZERO) {
            greeted.process.condemn();
            return Err(Failure::Fault("it did not wait for a request".into()).into());
        }
        self.stock(self.spares);
        Ok(greeted)
    }

    fn gives_up(&self) -> bool {
        self.cancel.is_set() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Starts processes until there are `count`. One that cannot be started is missed only when it is needed.
    fn stock(&mut self, count: usize) {
        while self.starting.len() < count && !self.gives_up() && self.spawn().is_ok() {}
    }

    fn spawn(&mut self) -> Result<(), Failure> {
        let process = Process::start(&self.program, &self.cancel).map_err(|error| Failure::Fault(error.to_string()))?;
        process.send(&self.hello);
        self.starting.push(process);
        Ok(())
    }

    /// The place of a process that has replied or ended.
    fn ready(&mut self) -> Option<usize> {
        self.starting.iter_mut().position(|process| process.stirs_within(Duration::ZERO))
    }

    /// Waits for any process to reply, and reads that reply.
    fn greet_first(&mut self) -> Result<Greeted, NoStart> {
        let timeout = Instant::now() + HELLO_TIMEOUT;
        let place = loop {
            if let Some(place) = self.ready() {
                break place;
            }
            if self.gives_up() {
                return Err(Failure::Limit.into());
            }
            let Some(oldest) = self.starting.first_mut() else {
                return Err(Failure::Fault("no process could be started".into()).into());
            };
            if oldest.stirs_within(PATROL) || Instant::now() >= timeout {
                break 0;
            }
        };
        let mut process = self.starting.remove(place);
        match self.greet(&mut process, timeout) {
            Ok(offer) => Ok(Greeted { process, offer }),
            Err(failure) => Err(NoStart { failure, stderr: process.last_words() }),
        }
    }

    /// Reads the reply to `hello`, and sends the spec if that asks for it.
    fn greet(&self, process: &mut Process, timeout: Instant) -> Result<Offer, Failure> {
        let first = self.reply_to(&self.hello, process, timeout)?;
        let offer = match read_hello(&first) {
            Err(failure) if !is_object(&first) => self.offer_after_strays(first, process).ok_or(failure)??,
            read => read?,
        };
        offer.check_untracked(&self.language.arena)?;
        if offer.wants_spec {
            let request = spec_request(self.language);
            process.send(&request);
            read_confirmation(&self.reply_to(&request, process, Instant::now() + HELLO_TIMEOUT)?, 0)?;
        }
        if !self.program.mark.is_empty() {
            // What a test harness has written so far says nothing of the engine.
            process.clear_stderr();
        }
        Ok(offer)
    }

    /// Passes over stray output, which begins with `line`, to a refusal or to an offer that promises no more of it.
    fn offer_after_strays(&self, mut line: Vec<u8>, process: &mut Process) -> Option<Result<Offer, Failure>> {
        let timeout = Instant::now() + self.patience;
        for _ in 0..MOST_STRAY_LINES {
            // The last of that output may have had no line break.
            let start = line.windows(OFFER_START.len()).position(|bytes| bytes == OFFER_START).unwrap_or(0);
            let reply = &line[start..];
            if is_object(reply) {
                if let Some(transcript) = self.transcript {
                    transcript.record(&self.hello, Some(reply));
                }
                return Some(read_hello(reply)).filter(|read| read.as_ref().ok().is_none_or(|offer| offer.redirects));
            }
            line = process.line(timeout).ok()?;
        }
        None
    }

    fn reply_to(&self, request: &str, process: &mut Process, timeout: Instant) -> Result<Vec<u8>, Failure> {
        let line = process.line(timeout);
        // Only now, so that a transcript has no `hello` of a spare that was never used.
        if let Some(transcript) = self.transcript {
            transcript.record(request, line.as_deref().ok());
        }
        line.map_err(unanswered_hello)
    }

    fn kill_all(&mut self) {
        for mut process in self.starting.drain(..) {
            process.condemn();
        }
    }
}

impl Drop for Launcher<'_> {
    fn drop(&mut self) {
        self.kill_all();
    }
}

fn unanswered_hello(silence: Silence) -> Failure {
    match unanswered(silence, HELLO_TIMEOUT) {
        Failure::TimedOut(what) => {
            Failure::TimedOut(format!("{what}; does it end each reply with a line break, and flush its output?"))
        }
        failure => failure,
    }
}

/// What it means that no reply came to a request that had `timeout`.
pub fn unanswered(silence: Silence, timeout: Duration) -> Failure {
    match silence {
        Silence::Ended(how) => Failure::Fault(format!("it {how} without a reply")),
        Silence::TimedOut => Failure::TimedOut(format!("it gave no reply in {} s", timeout.as_secs_f64())),
        Silence::TooLong => Failure::Fault(format!("its reply is longer than the limit of {} MB", MAX_LINE >> 20)),
        Silence::Interrupted => Failure::Limit,
    }
}
