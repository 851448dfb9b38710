//! Timing an engine on a noisy machine.
//!
//! The workload is cut into slices so short that many run undisturbed, and each is followed by a piece of the
//! reference workload. Noise only adds time, so of each slice and piece the least time counts. A round takes a new
//! engine through all slices, so its caches start empty, and no one process's memory layout decides the result.

use super::reference::{TermWork, time_text};
use super::series::{ReadyRequest, ReplyCounts, Series, Times};
use super::workload::requests;
use super::{Baseline, VERSION};
use crate::Error;
use crate::cancel::Cancel;
use crate::engine::{
    Answer, Backend, Child, Derived, Failure, Launch, Offer, Operation, Request, Stored, Transcript, read_request,
    request_line,
};
use crate::process::Process;
use crate::spec::LanguageDef;
use crate::term::{Arena, Mark};
use std::path::Path;
use std::time::{Duration, Instant};

/// A request in this process is too quick for the clock, so this many are timed together.
const SLICE_IN_PROCESS: usize = 8;
/// The rounds that are run however short the time is.
const LEAST_ROUNDS: u64 = 8;

enum Timed<'a> {
    Derived(Box<Derived<'a>>),
    Child(Box<Child<'a>>),
}

impl Timed<'_> {
    fn backend(&mut self) -> &mut dyn Backend {
        match self {
            Timed::Derived(derived) => &mut **derived,
            Timed::Child(child) => &mut **child,
        }
    }
}

/// What is timed.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub language: &'a LanguageDef,
    /// `None` for the derived engine.
    pub command: Option<&'a str>,
    pub timeout: Duration,
    pub transcript: Option<&'a Transcript>,
}

impl<'a> Target<'a> {
    fn start(self) -> Result<Timed<'a>, Error> {
        let Some(command) = self.command else { return Ok(Timed::Derived(Box::new(Derived::whole(self.language)))) };
        let launch = Launch { transcript: self.transcript, ..Launch::new(self.language, command, self.timeout) };
        let child = Child::start_alone(launch)?;
        Ok(Timed::Child(Box::new(child)))
    }
}

pub struct Meter<'a> {
    target: Target<'a>,
    arena: Arena,
    series: Vec<Series>,
    term_work: TermWork,
    /// A child that only repeats its input, to tell what the pipe costs. Without one that cost stays in the times.
    echo: Option<Process>,
    heading: Baseline,
}

/// One engine's way through the workload.
struct Round<'r, 'a> {
    target: Target<'a>,
    engine: Timed<'a>,
    arena: Arena,
    /// Where the arena is rolled back to after each request.
    base: Mark,
    answer: Answer,
    term_work: &'r mut TermWork,
    echo: Option<&'r mut Process>,
}

impl<'a> Meter<'a> {
    /// A meter on the workload of `baseline`, or else on a new one.
    pub fn new(target: Target<'a>, baseline: Option<(&Path, &Baseline)>) -> Result<Meter<'a>, Error> {
        let language = target.language;
        let offer = target.start()?.backend().offer().clone();
        let is_child = target.command.is_some();
        let heading = Baseline {
            version: VERSION,
            syncrete: env!("CARGO_PKG_VERSION").into(),
            optimized: !cfg!(debug_assertions),
            language: language.name.to_string(),
            engine: is_child.then(|| offer.name.clone()),
            ..Baseline::default()
        };
        let workload: Vec<Stored> = match baseline {
            None => offer.operations.iter().flat_map(|&operation| requests(language, &offer, operation)).collect(),
            Some((path, baseline)) => stored_workload(language, baseline, &heading)
                .map_err(|why| Error::Usage(format!("the baseline `{}` {why}", path.display())))?,
        };
        // The terms go into a new arena, so that a saved workload lies in memory as a new one does.
        let mut arena = language.arena.clone();
        let series = by_operation(language, &mut arena, &offer, &workload);
        let echo = if is_child { Process::start(&["cat".into()], &Cancel::default()).ok() } else { None };
        Ok(Meter { target, arena, series, term_work: TermWork::new(), echo, heading })
    }

    /// Runs more rounds, for about `time`.
    pub fn run(&mut self, time: Duration) -> Result<(), Error> {
        let start = Instant::now();
        while !self.series.is_empty() && (self.heading.rounds < LEAST_ROUNDS || start.elapsed() < time) {
            self.round()?;
        }
        Ok(())
    }

    fn round(&mut self) -> Result<(), Error> {
        let mut round = Round {
            target: self.target,
            engine: self.target.start()?,
            arena: self.arena.clone(),
            base: self.arena.mark(),
            answer: Answer::default(),
            term_work: &mut self.term_work,
            echo: self.echo.as_mut(),
        };
        for series in &mut self.series {
            round.time_series(series)?;
        }
        self.heading.rounds += 1;
        Ok(())
    }

    /// What the rounds so far have shown.
    pub fn result(&self) -> Baseline {
        Baseline {
            measures: self.series.iter().map(Series::measure).collect(),
            workload: self.series.iter().flat_map(|series| &series.requests).map(|ready| ready.line.clone()).collect(),
            ..self.heading.clone()
        }
    }
}

/// The requests of a baseline, or why they cannot be used for the run that `heading` describes.
fn stored_workload(language: &LanguageDef, baseline: &Baseline, heading: &Baseline) -> Result<Vec<Stored>, String> {
    if let Some(why) = baseline.mismatch(heading) {
        return Err(why);
    }
    let mut arena = language.arena.clone();
    let mut workload = Vec::new();
    for (line, number) in baseline.workload.iter().zip(1..) {
        let unfit = |flaw| format!("no longer fits the spec, so save a new one: in request {number}, {flaw}");
        workload.push(read_request(&mut arena, line).map_err(unfit)?);
    }
    Ok(workload)
}

/// A series for each operation that the engine offers and the workload has.
fn by_operation(language: &LanguageDef, arena: &mut Arena, offer: &Offer, workload: &[Stored]) -> Vec<Series> {
    let mut all: Vec<Series> =
        Operation::ORIGINAL.into_iter().filter(|&operation| offer.has(operation)).map(Series::new).collect();
    for stored in workload {
        stored.with(arena, |arena, request| {
            if let Some(series) = all.iter_mut().find(|series| series.operation == request.operation)
                && let Some(line) = request_line(language, arena, request, series.requests.len() as u64 + 1)
            {
                series.requests.push(ReadyRequest::new(request, line));
            }
        });
    }
    all.retain(|series| !series.requests.is_empty());
    all
}

impl Round<'_, '_> {
    fn time_series(&mut self, series: &mut Series) -> Result<(), Error> {
        let slice_length = if matches!(self.engine, Timed::Child(_)) { 1 } else { SLICE_IN_PROCESS };
        let mut counts = ReplyCounts::default();
        let mut times = Vec::new();
        for (piece, slice) in series.requests.chunks(slice_length).enumerate() {
            for ready in slice {
                self.ask_and_count(&ready.request(), &mut counts)?;
            }
            times.push(self.times_of(slice, piece));
        }
        series.add_round(&times, counts);
        Ok(())
    }

    fn ask(&mut self, request: &Request<'_>) -> Result<(), Failure> {
        self.answer.clear();
        self.engine.backend().ask(&mut self.arena, request, &mut self.answer)
    }

    fn forget(&mut self) {
        self.arena.rollback(self.base);
        self.engine.backend().forget();
    }

    fn ask_and_count(&mut self, request: &Request<'_>, counts: &mut ReplyCounts) -> Result<(), Error> {
        match self.ask(request) {
            Ok(()) => counts.add(&self.arena, request, &self.answer),
            Err(Failure::Unsupported(_) | Failure::Limit) => counts.refused += 1,
            Err(failure) => return Err(self.fault(request, failure)),
        }
        self.forget();
        Ok(())
    }

    /// The times of a slice that has just been asked.
    fn times_of(&mut self, slice: &[ReadyRequest], piece: usize) -> Times {
        if let Timed::Child(child) = &self.engine {
            return Times { engine: child.waited, pipe: self.time_pipe(&slice[0].line), reference: time_text(piece) };
        }
        // The derived engine has forgotten the slice, so doing it again is the same work on a warm core.
        let start = Instant::now();
        for ready in slice {
            let _ = self.ask(&ready.request());
            self.forget();
        }
        let engine = start.elapsed();
        let cold = self.term_work.time(piece);
        Times { engine, pipe: Duration::ZERO, reference: cold.min(self.term_work.time(piece)) }
    }

    fn time_pipe(&mut self, line: &str) -> Duration {
        let Some(echo) = &mut self.echo else { return Duration::ZERO };
        let start = Instant::now();
        echo.send(line);
        echo.line(start + self.target.timeout).map_or(Duration::MAX, |_| start.elapsed())
    }

    fn fault(&mut self, request: &Request<'_>, failure: Failure) -> Error {
        let operation = request.operation.name();
        let subject = self.target.language.show(&self.arena, request.subject);
        let flaw = failure.flaw();
        let mut message = format!(
            "the engine cannot be timed: asked for `{operation}` of `{subject}`, {flaw}; `syncrete check` shrinks such \
             a fault"
        );
        let stderr = self.engine.backend().stderr();
        if !stderr.is_empty() {
            message += &format!("\nits standard error ends with:\n{stderr}");
        }
        Error::Start(message)
    }
}
