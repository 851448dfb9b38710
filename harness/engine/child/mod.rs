//! An engine in a child process, as a [`Backend`].

use super::batch::{ask_as_batch, ask_one_by_one};
use super::encode::reset;
use super::launcher::{Launcher, NoStart, unanswered};
use super::reply::{is_framed, read_confirmation};
use super::{Answer, Backend, Failure, Offer, Operation, Request, Transcript, read_reply, request_line};
use crate::Error;
use crate::cancel::Cancel;
use crate::process::{Process, Program};
use crate::spec::LanguageDef;
use crate::term::Arena;
use std::time::{Duration, Instant};

/// An engine that takes longer than this to start is worth a spare.
pub const SLOW_START: Duration = Duration::from_millis(250);
/// In a hurry, a reply is awaited for this share of the time-out, but for no less than `LEAST_PATIENCE`.
const HURRY: u32 = 20;
const LEAST_PATIENCE: Duration = Duration::from_millis(250);
/// Each distinct term of a reply is kept with its value in every state until the case ends. So the large replies of
/// one case, which are those with over `LARGE_REPLY` new terms, may bring only `MOST_TERMS` in all.
const LARGE_REPLY: usize = 2_000;
const MOST_TERMS: usize = 150_000;

/// What a process has been through.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    /// No request since its `hello` or its `reset`.
    Fresh,
    Used,
    /// Its last reply was an `error` or ill-formed. It may have ended since, or have more to say.
    Shaken,
    /// It is sent `reset` before the next request.
    ToBeReset,
}

/// What it takes to start an engine.
pub struct Launch<'a> {
    pub language: &'a LanguageDef,
    pub program: Program,
    /// What a message calls the engine before it has given its name.
    pub title: String,
    /// For each reply.
    pub timeout: Duration,
    pub transcript: Option<&'a Transcript>,
    pub cancel: Cancel,
    /// Past this, the start is given up.
    pub deadline: Option<Instant>,
}

impl<'a> Launch<'a> {
    pub fn new(language: &'a LanguageDef, program: Program, title: String, timeout: Duration) -> Launch<'a> {
        Launch { language, program, title, timeout, transcript: None, cancel: Cancel::default(), deadline: None }
    }

    /// `command` is split into words as a shell would split it.
    pub fn of_command(language: &'a LanguageDef, command: &str, timeout: Duration) -> Result<Launch<'a>, Error> {
        let words =
            shell_words::split(command).map_err(|error| Error::Usage(format!("in the engine's command: {error}")))?;
        Ok(Launch::new(language, Program::new(words), format!("the engine `{command}`"), timeout))
    }
}

pub struct Child<'a> {
    language: &'a LanguageDef,
    launcher: Launcher<'a>,
    /// Whether the launcher is to keep spares from the next real restart on.
    wants_spares: bool,
    timeout: Duration,
    hurried: bool,
    transcript: Option<&'a Transcript>,
    /// `None` once it has been killed, until the next request.
    process: Option<Process>,
    condition: Condition,
    /// Whether the last request killed its process.
    was_fatal: bool,
    /// Whether the last shaken process was of no more use, as the next one then is likely to be.
    is_frail: bool,
    offer: Offer,
    sent: u64,
    /// What large replies have added to the arena since it was rolled back.
    terms: usize,
    /// The standard error of the last process that failed.
    last_words: String,
    /// From sending the last request until its reply was there.
    pub waited: Duration,
}

impl<'a> Child<'a> {
    /// An engine with spares, if it is slow to start. One that can be reset gets them once it has needed a restart.
    pub fn start(launch: Launch<'a>) -> Result<Child<'a>, Error> {
        let began = Instant::now();
        let mut child = Child::start_alone(launch)?;
        child.wants_spares = began.elapsed() > SLOW_START;
        if !child.offer.resets {
            child.order_spares();
        }
        Ok(child)
    }

    /// An engine that never has a spare, which would disturb a measurement.
    pub fn start_alone(launch: Launch<'a>) -> Result<Child<'a>, Error> {
        let Launch { language, program, title, timeout, transcript, cancel, deadline } = launch;
        let mut launcher = Launcher::new(language, program, transcript, &cancel, timeout);
        launcher.deadline = deadline;
        let greeted = launcher.launch().map_err(|NoStart { failure, stderr }| {
            if cancel.is_set() {
                return Error::Start(format!("interrupted while {title} was starting"));
            }
            let stderr = if stderr.is_empty() { stderr } else { format!("\nits standard error ends with:\n{stderr}") };
            Error::Start(format!("{title} did not start: {}{stderr}", failure.flaw()))
        })?;
        Ok(Child {
            language,
            launcher,
            wants_spares: false,
            timeout,
            hurried: false,
            transcript,
            process: Some(greeted.process),
            condition: Condition::Fresh,
            was_fatal: false,
            is_frail: false,
            offer: greeted.offer,
            sent: 0,
            terms: 0,
            last_words: String::new(),
            waited: Duration::ZERO,
        })
    }

    fn order_spares(&mut self) {
        if std::mem::take(&mut self.wants_spares) {
            self.launcher.keep_spares();
        }
    }

    fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.condemn();
        }
    }

    /// Ends a process that has failed, and keeps what it wrote to standard error.
    fn bury(&mut self) {
        self.last_words = self.process.take().map(Process::last_words).unwrap_or_default();
        self.was_fatal = true;
    }

    /// Sees to it that there is a process which can take a request.
    fn prepare(&mut self) -> Result<(), Failure> {
        match self.condition {
            Condition::Fresh | Condition::Used => {}
            Condition::Shaken if !self.offer.resets => self.look_over(),
            Condition::Shaken | Condition::ToBeReset => self.reset(),
        }
        if self.process.is_none() {
            self.replace()?;
        }
        Ok(())
    }

    /// Keeps a shaken process, unless it has ended or has written a line that answers nothing.
    fn look_over(&mut self) {
        let Some(process) = &mut self.process else { return };
        process.clear_stderr();
        self.is_frail = process.stirs_within(Duration::ZERO);
        if self.is_frail {
            self.kill();
        }
    }

    /// Makes the process fresh, or else kills it.
    fn reset(&mut self) {
        let Some(process) = &mut self.process else { return };
        if process.stirs_within(Duration::ZERO) {
            return self.kill();
        }
        process.clear_stderr();
        self.sent += 1;
        match self.exchange(&reset(self.sent), self.timeout) {
            Ok(reply) if read_confirmation(&reply, self.sent).is_ok() => self.condition = Condition::Fresh,
            Err(Failure::TimedOut(_)) => {
                // To wait that long each time would cost more than the restart.
                self.offer.resets = false;
                self.kill();
            }
            _ => self.kill(),
        }
    }

    fn replace(&mut self) -> Result<(), Failure> {
        self.condition = Condition::Fresh;
        self.sent = 0;
        self.last_words.clear();
        self.order_spares();
        match self.launcher.launch() {
            Ok(greeted) => {
                self.process = Some(greeted.process);
                Ok(())
            }
            Err(NoStart { failure: Failure::Limit, .. }) => Err(Failure::Limit),
            Err(NoStart { failure, stderr }) => {
                self.last_words = stderr;
                self.was_fatal = true;
                Err(Failure::Fault(format!("it did not start again: {}", failure.flaw())))
            }
        }
    }

    fn exchange(&mut self, request: &str, timeout: Duration) -> Result<Vec<u8>, Failure> {
        let process = self.process.as_mut().ok_or(Failure::Limit)?;
        let start = Instant::now();
        process.send(request);
        let line = process.line(start + timeout);
        self.waited = start.elapsed();
        if let Some(transcript) = self.transcript {
            transcript.record(request, line.as_deref().ok());
        }
        line.map_err(|silence| unanswered(silence, timeout))
    }

    fn patience(&self) -> Duration {
        if self.hurried { (self.timeout / HURRY).max(LEAST_PATIENCE).min(self.timeout) } else { self.timeout }
    }

    /// Sends a request, and once more to a new process if a shaken one did not survive it.
    fn converse(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        self.was_fatal = false;
        self.prepare()?;
        let was_shaken = self.condition == Condition::Shaken;
        let result = self.send(arena, request, answer);
        if !was_shaken || !self.was_fatal {
            return result;
        }
        self.was_fatal = false;
        answer.clear();
        self.replace()?;
        let result = self.send(arena, request, answer);
        self.is_frail = !self.was_fatal;
        result
    }

    /// Sends a request to the process at hand. That lives on unless it ends, hangs or loses the framing.
    fn send(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        let line = request_line(self.language, arena, request, self.sent + 1).ok_or(Failure::Limit)?;
        self.sent += 1;
        self.condition = Condition::Used;
        let reply = match self.exchange(&line, self.patience()) {
            Ok(reply) => reply,
            Err(Failure::Limit) => return Err(Failure::Limit),
            Err(failure) => {
                self.bury();
                return Err(failure);
            }
        };
        let read = self.read(arena, request, &reply, answer);
        match read {
            Err(Failure::Fault(_)) if is_framed(&reply, self.sent) => self.condition = Condition::Shaken,
            Err(Failure::Fault(_)) => self.bury(),
            _ => {}
        }
        read
    }

    fn read(
        &mut self,
        arena: &mut Arena,
        request: &Request<'_>,
        reply: &[u8],
        out: &mut Answer,
    ) -> Result<(), Failure> {
        let before = arena.node_count();
        let read = read_reply(arena, request, self.sent, reply, out);
        if matches!(request.operation, Operation::Explore | Operation::Run) {
            self.offer.untracked.iter().filter_map(|name| arena.var_named(name)).for_each(|var| out.unstate(var));
        }
        let new_terms = arena.node_count() - before;
        if new_terms > LARGE_REPLY {
            self.terms += new_terms;
        }
        match read {
            Ok(()) if self.terms > MOST_TERMS => Err(Failure::Unsupported(format!("over {MOST_TERMS} distinct terms"))),
            read => read,
        }
    }
}

impl Backend for Child<'_> {
    fn offer(&self) -> &Offer {
        &self.offer
    }

    fn ask(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        self.offer.check_reads(arena, request)?;
        match (request.batch, self.offer.takes_batch(request.operation)) {
            (Some(_), false) => ask_one_by_one(self, arena, request, answer),
            (None, true) => ask_as_batch(self, arena, request, answer),
            _ => self.converse(arena, request, answer),
        }
    }

    fn forget(&mut self) {
        self.terms = 0;
    }

    fn restart(&mut self) {
        match self.condition {
            Condition::Fresh => {}
            _ if self.offer.resets => self.condition = Condition::ToBeReset,
            _ => self.kill(),
        }
    }

    fn is_down(&self) -> bool {
        self.was_fatal || (self.condition == Condition::Shaken && self.is_frail)
    }

    fn start_by(&mut self, deadline: Option<Instant>) {
        self.launcher.deadline = deadline;
    }

    fn hurry(&mut self, hurry: bool) {
        self.hurried = hurry;
    }

    fn stderr(&self) -> String {
        match &self.process {
            None => self.last_words.clone(),
            Some(process) if self.condition == Condition::Shaken => process.settled_stderr_tail(),
            Some(process) => process.stderr_tail(),
        }
    }
}

#[cfg(all(test, unix))]
mod tests;
