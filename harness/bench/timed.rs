//! An engine under the clock: what is timed of each kind, and how it is made fresh for a round.

use super::reference::{TermWork, time_text};
use super::series::{ReadyRequest, ReplyCounts, Sample};
use crate::Error;
use crate::cancel::Cancel;
use crate::engine::{Answer, Backend, Bridge, Child, Derived, Factory, Failure, Launch, Offer, Request, Transcript};
use crate::process::{Process, Program};
use crate::spec::LanguageDef;
use crate::term::{Arena, Mark};
use std::time::{Duration, Instant};

/// A request in this process is too quick for the clock, so this many are timed together.
const SLICE_IN_PROCESS: usize = 8;

#[derive(Clone, Copy)]
pub enum Contender<'a> {
    Derived,
    Rust(&'a Factory<'a>),
    Command(&'a str),
}

/// What is timed.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub language: &'a LanguageDef,
    pub contender: Contender<'a>,
    pub timeout: Duration,
    pub transcript: Option<&'a Transcript>,
}

impl Target<'_> {
    pub fn is_child(&self) -> bool {
        matches!(self.contender, Contender::Command(_))
    }
}

enum Running<'a> {
    Derived(Box<Derived<'a>>),
    Rust(Box<Bridge<'a, 'a>>),
    Child(Box<Child<'a>>),
}

impl<'a> Running<'a> {
    fn start(target: Target<'a>) -> Result<Running<'a>, Error> {
        Ok(match target.contender {
            Contender::Derived => Running::Derived(Box::new(Derived::whole(target.language))),
            Contender::Rust(factory) => {
                let mut bridge = Bridge::start(factory)?;
                bridge.stopwatch = Some(Duration::ZERO);
                Running::Rust(Box::new(bridge))
            }
            Contender::Command(command) => {
                let launch = Launch::of_command(target.language, command, target.timeout)?;
                Running::Child(Box::new(Child::start_alone(Launch { transcript: target.transcript, ..launch })?))
            }
        })
    }

    fn backend(&mut self) -> &mut dyn Backend {
        match self {
            Running::Derived(derived) => &mut **derived,
            Running::Rust(bridge) => &mut **bridge,
            Running::Child(child) => &mut **child,
        }
    }
}

pub struct Timed<'a> {
    target: Target<'a>,
    pub offer: Offer,
    /// `None` only between two engines, which may not bear each other.
    running: Option<Running<'a>>,
    arena: Arena,
    /// Where the arena is rolled back to after each request.
    base: Mark,
    answer: Answer,
    term_work: TermWork,
    /// A child that only repeats its input, to tell what the pipe costs. Without one that cost stays in the times.
    echo: Option<Process>,
}

impl<'a> Timed<'a> {
    pub fn start(target: Target<'a>) -> Result<Timed<'a>, Error> {
        let mut running = Running::start(target)?;
        Ok(Timed {
            target,
            offer: running.backend().offer().clone(),
            running: Some(running),
            arena: target.language.arena.clone(),
            base: target.language.arena.mark(),
            answer: Answer::default(),
            term_work: TermWork::new(),
            echo: start_echo(target),
        })
    }

    pub fn slice_length(&self) -> usize {
        if self.target.is_child() { 1 } else { SLICE_IN_PROCESS }
    }

    /// Takes the terms of the workload.
    pub fn load(&mut self, arena: &Arena) {
        self.arena = arena.clone();
        self.base = arena.mark();
    }

    pub fn restart(&mut self) -> Result<(), Error> {
        self.running = None;
        self.running = Some(Running::start(self.target)?);
        self.echo = start_echo(self.target);
        Ok(())
    }

    pub fn reset(&mut self) {
        if let Some(running) = &mut self.running {
            running.backend().restart();
        }
    }

    /// Asks a slice of the workload. The sample has no reference yet.
    pub fn time(&mut self, slice: &[ReadyRequest], counts: &mut ReplyCounts) -> Result<Sample, Error> {
        let mut sample = Sample::default();
        for ready in slice {
            let request = ready.request();
            let asked = self.ask(&request);
            match asked {
                Ok(()) => counts.add(&self.arena, &request, &self.answer),
                Err(Failure::Unsupported(_) | Failure::Limit) => counts.refused += 1,
                Err(failure) => return Err(self.fault(&request, failure)),
            }
            self.forget();
            self.add_times(ready, &mut sample);
        }
        if let Contender::Derived = self.target.contender {
            sample.engine = self.time_again(slice);
        }
        Ok(sample)
    }

    /// Times the piece of the reference workload with this number. Its first run meets the caches as the engine left
    /// them, so it counts only for a child of a baseline that is not steady.
    pub fn time_reference(&mut self, piece: usize, is_steady: bool) -> Duration {
        match self.target.contender {
            Contender::Command(_) if !is_steady => time_text(piece),
            Contender::Command(_) | Contender::Rust(_) => time_text(piece).min(time_text(piece)).min(time_text(piece)),
            Contender::Derived => self.term_work.time(piece).min(self.term_work.time(piece)),
        }
    }

    /// Adds the time of the request that has just been answered, and what of it is not the engine's.
    fn add_times(&mut self, ready: &ReadyRequest, sample: &mut Sample) {
        match &mut self.running {
            Some(Running::Child(child)) => {
                sample.engine += std::mem::take(&mut child.waited);
                sample.pipe += self.time_pipe(&ready.line);
            }
            Some(Running::Rust(bridge)) => {
                sample.engine += bridge.stopwatch.replace(Duration::ZERO).unwrap_or_default();
                sample.pipe += Instant::now().elapsed();
            }
            Some(Running::Derived(_)) | None => {}
        }
    }

    /// The derived engine has forgotten the slice, so doing it again is the same work on a warm core.
    fn time_again(&mut self, slice: &[ReadyRequest]) -> Duration {
        let start = Instant::now();
        for ready in slice {
            let _ = self.ask(&ready.request());
            self.forget();
        }
        start.elapsed()
    }

    fn ask(&mut self, request: &Request<'_>) -> Result<(), Failure> {
        self.answer.clear();
        self.running.as_mut().ok_or(Failure::Limit)?.backend().ask(&mut self.arena, request, &mut self.answer)
    }

    fn forget(&mut self) {
        self.arena.rollback(self.base);
        if let Some(running) = &mut self.running {
            running.backend().forget();
        }
    }

    fn time_pipe(&mut self, line: &str) -> Duration {
        let Some(echo) = &mut self.echo else { return Duration::ZERO };
        let start = Instant::now();
        echo.send(line);
        echo.line(start + self.target.timeout).map_or(Duration::ZERO, |_| start.elapsed())
    }

    fn fault(&mut self, request: &Request<'_>, failure: Failure) -> Error {
        let engine = match self.target.contender {
            Contender::Command(command) => format!("the engine `{command}`"),
            Contender::Derived | Contender::Rust(_) => "the engine".into(),
        };
        let operation = request.operation.name();
        let subject = self.target.language.show(&self.arena, request.subject);
        let flaw = failure.flaw();
        let mut message = format!(
            "{engine} cannot be timed: asked for `{operation}` of `{subject}`, {flaw}; a check shrinks such a fault"
        );
        let stderr = self.running.as_mut().map(|running| running.backend().stderr()).unwrap_or_default();
        if !stderr.is_empty() {
            message += &format!("\nits standard error ends with:\n{stderr}");
        }
        Error::Start(message)
    }
}

fn start_echo(target: Target<'_>) -> Option<Process> {
    if target.is_child() { Process::start(&Program::new(["cat"]), &Cancel::default()).ok() } else { None }
}
