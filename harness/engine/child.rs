//! An engine in a child process, as a [`Backend`].

use super::encode::hello;
use super::reply::read_hello;
use super::{Answer, Backend, Failure, Offer, Request, read_reply, request_line};
use crate::Error;
use crate::cancel::Cancel;
use crate::process::{MAX_LINE, Process, Silence};
use crate::spec::LanguageDef;
use crate::term::Arena;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const HELLO_TIMEOUT: Duration = Duration::from_secs(60);
/// In a hurry, a reply is awaited for this share of the time-out, but for no less than `LEAST_PATIENCE`.
const HURRY: u32 = 20;
const LEAST_PATIENCE: Duration = Duration::from_millis(250);
/// Each distinct term of a reply is kept with its value in every state until the case ends. So the large replies of
/// one case, which are those with over `LARGE_REPLY` new terms, may bring only `MOST_TERMS` in all.
const LARGE_REPLY: usize = 2_000;
const MOST_TERMS: usize = 150_000;

/// The traffic of all children. A request and its reply stay together.
pub struct Transcript {
    path: PathBuf,
    file: Mutex<io::Result<File>>,
}

impl Transcript {
    pub fn create(path: &Path) -> Result<Transcript, Error> {
        let file = File::create(path).map_err(Error::file("write", path))?;
        Ok(Transcript { path: path.into(), file: Mutex::new(Ok(file)) })
    }

    fn record(&self, request: &str, reply: Option<&[u8]>) {
        let reply = reply.map_or(Vec::new(), |reply| [b"< ", reply, b"\n"].concat());
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = [b"> ", request.as_bytes(), b"\n", &reply].concat();
        if let Ok(Err(error)) = file.as_mut().map(|file| file.write_all(&entry)) {
            *file = Err(error);
        }
    }

    /// Why the transcript is incomplete, if it is.
    pub fn trouble(&self) -> Option<String> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.as_ref().err().map(|error| format!("the transcript `{}` is incomplete: {error}", self.path.display()))
    }
}

pub struct Child<'a> {
    language: &'a LanguageDef,
    words: Vec<String>,
    timeout: Duration,
    hurried: bool,
    cancel: Cancel,
    transcript: Option<&'a Transcript>,
    /// `None` after a fault or a restart, until the next request.
    process: Option<Process>,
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
    pub fn start(
        language: &'a LanguageDef,
        command: &str,
        timeout: Duration,
        transcript: Option<&'a Transcript>,
        cancel: &Cancel,
    ) -> Result<Child<'a>, Error> {
        let words =
            shell_words::split(command).map_err(|error| Error::Usage(format!("in the engine's command: {error}")))?;
        let mut child = Child {
            language,
            words,
            timeout,
            hurried: false,
            cancel: cancel.clone(),
            transcript,
            process: None,
            offer: Offer::default(),
            sent: 0,
            terms: 0,
            last_words: String::new(),
            waited: Duration::ZERO,
        };
        child.offer = child.greet().map_err(|failure| {
            if cancel.is_set() {
                return Error::Start(format!("interrupted while the engine `{command}` was starting"));
            }
            child.bury();
            let stderr = child.stderr();
            let stderr = if stderr.is_empty() { stderr } else { format!("\nits standard error ends with:\n{stderr}") };
            Error::Start(format!("the engine `{command}` did not start: {}{stderr}", failure.flaw()))
        })?;
        Ok(child)
    }

    fn greet(&mut self) -> Result<Offer, Failure> {
        self.sent = 0;
        self.last_words.clear();
        self.process =
            Some(Process::start(&self.words, &self.cancel).map_err(|error| Failure::Fault(error.to_string()))?);
        read_hello(&self.exchange(&hello(self.language), HELLO_TIMEOUT)?)
    }

    /// Ends a process that has failed, and keeps what it wrote to standard error.
    fn bury(&mut self) {
        self.last_words = self.process.take().map(Process::last_words).unwrap_or_default();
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
        line.map_err(|silence| match silence {
            Silence::Ended(how) => Failure::Fault(format!("it {how} without a reply")),
            Silence::TimedOut if self.sent == 0 => Failure::TimedOut(format!(
                "it gave no reply in {} s; does it end each reply with a line break, and flush its output?",
                timeout.as_secs_f64()
            )),
            Silence::TimedOut => Failure::TimedOut(format!("it gave no reply in {} s", timeout.as_secs_f64())),
            Silence::TooLong => Failure::Fault(format!("its reply is longer than the limit of {} MB", MAX_LINE >> 20)),
            Silence::Interrupted => Failure::Limit,
        })
    }

    fn patience(&self) -> Duration {
        if self.hurried { (self.timeout / HURRY).max(LEAST_PATIENCE).min(self.timeout) } else { self.timeout }
    }

    fn converse(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        if self.process.is_none() {
            self.greet().map_err(|failure| match failure {
                Failure::Limit => failure,
                _ => Failure::Fault(format!("it did not start again: {}", failure.flaw())),
            })?;
        }
        let line = request_line(self.language, arena, request, self.sent + 1).ok_or(Failure::Limit)?;
        self.sent += 1;
        let reply = self.exchange(&line, self.patience())?;
        let before = arena.node_count();
        let read = read_reply(arena, request, self.sent, &reply, answer);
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
        let result = self.converse(arena, request, answer);
        if let Err(Failure::Fault(_) | Failure::TimedOut(_)) = result {
            self.bury();
        }
        result
    }

    fn forget(&mut self) {
        self.terms = 0;
    }

    fn restart(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.condemn();
        }
    }

    fn hurry(&mut self, hurry: bool) {
        self.hurried = hurry;
    }

    fn stderr(&self) -> String {
        self.process.as_ref().map_or_else(|| self.last_words.clone(), Process::stderr_tail)
    }
}
