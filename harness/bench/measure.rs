//! Timing an engine on a noisy machine.
//!
//! The workload is cut into slices so short that many run undisturbed, and each is followed by a piece of the
//! reference workload. Noise only adds time, so of each slice and piece the least time counts. A round takes a new
//! engine through all slices, so its caches start empty, and no one process's memory layout decides the result.

use super::reference::{Terms, time_text};
use super::workload::requests;
use super::{Baseline, Measure, Range, VERSION};
use crate::Error;
use crate::cancel::Cancel;
use crate::engine::{
    Answer, Backend, Child, Derived, Failure, Operation, Request, Stored, Transcript, read_request, request_line,
};
use crate::process::Process;
use crate::spec::LanguageDef;
use crate::term::{Arena, Id};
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

/// A request whose terms are in the meter's arena.
struct Ready {
    request: Request<'static>,
    sigma: Vec<Id>,
    line: String,
}

/// The requests of one operation, and what has been seen of them.
struct Series {
    operation: Operation,
    requests: Vec<Ready>,
    /// For each slice, the least time of the engine, of the pipe alone, and of the reference workload.
    least: Vec<[Duration; 3]>,
    /// Refusals, results and nodes.
    counts: [Range; 3],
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
        Ok(match self.command {
            Some(command) => Timed::Child(Box::new(Child::start(
                self.language,
                command,
                self.timeout,
                self.transcript,
                &Cancel::default(),
            )?)),
            None => Timed::Derived(Box::new(Derived::whole(self.language))),
        })
    }
}

pub struct Meter<'a> {
    target: Target<'a>,
    arena: Arena,
    series: Vec<Series>,
    terms: Terms,
    /// A child that only repeats its input, to tell what the pipe costs. Without one that cost stays in the times.
    echo: Option<Process>,
    heading: Baseline,
}

/// Adds a reply's refusals, results and nodes to `counts`.
fn count(arena: &Arena, request: &Request<'_>, answer: &Answer, counts: &mut [u64; 3]) {
    for result in &answer.configs.list {
        let changed = answer.configs.sigma(result).iter().zip(request.sigma).filter(|(new, old)| new != old);
        let terms = changed.map(|(&new, _)| new).filter(|&id| id != Answer::UNSTATED);
        let terms = terms.chain([result.program]).chain((result.pc != Id::TRUE).then_some(result.pc));
        counts[1] += 1;
        counts[2] += terms.map(|id| u64::from(arena.size(id))).sum::<u64>();
    }
}

impl<'a> Meter<'a> {
    /// A meter on the workload of `baseline`, or else on a new one.
    pub fn new(target: Target<'a>, baseline: Option<(&Path, &Baseline)>) -> Result<Meter<'a>, Error> {
        let (language, mut engine) = (target.language, target.start()?);
        let (offer, mut arena) = (engine.backend().offer().clone(), language.arena.clone());
        let external = matches!(engine, Timed::Child(_));
        let heading = Baseline {
            version: VERSION,
            syncrete: env!("CARGO_PKG_VERSION").into(),
            optimized: !cfg!(debug_assertions),
            language: language.name.to_string(),
            engine: external.then(|| offer.name.clone()),
            ..Baseline::default()
        };
        let stored: Vec<Stored> = match baseline {
            None => offer.operations.iter().flat_map(|&operation| requests(language, &offer, operation)).collect(),
            Some((path, baseline)) => {
                let refuse = |why: String| Error::Usage(format!("the baseline `{}` {why}", path.display()));
                baseline.mismatch(&heading).map_or(Ok(()), |why| Err(refuse(why)))?;
                let read = baseline.workload.iter().zip(1..).map(|(line, number)| {
                    read_request(&mut arena, line).map_err(|flaw| {
                        refuse(format!("no longer fits the spec, so save a new one: in request {number}, {flaw}"))
                    })
                });
                read.collect::<Result<_, _>>()?
            }
        };
        // The terms go into a new arena, so that a saved workload lies in memory as a new one does.
        let mut arena = language.arena.clone();
        let mut series: Vec<Series> = (Operation::ALL.into_iter().filter(|&operation| offer.has(operation)))
            .map(|operation| Series { operation, requests: Vec::new(), least: Vec::new(), counts: [[u64::MAX, 0]; 3] })
            .collect();
        for stored in &stored {
            stored.with(&mut arena, |arena, request| {
                let series = series.iter_mut().find(|series| series.operation == request.operation)?;
                let line = request_line(language, arena, request, series.requests.len() as u64 + 1)?;
                series.requests.push(Ready {
                    request: Request { sigma: &[], ..*request },
                    sigma: request.sigma.into(),
                    line,
                });
                Some(())
            });
        }
        series.retain(|series| !series.requests.is_empty());
        let echo = external.then(|| Process::start(&["cat".into()], &Cancel::default()).ok()).flatten();
        Ok(Meter { target, arena, series, terms: Terms::new(), echo, heading })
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
        let (mut engine, mut answer) = (self.target.start()?, Answer::default());
        let slice = if matches!(engine, Timed::Child(_)) { 1 } else { SLICE_IN_PROCESS };
        let (arena, base) = (&mut self.arena.clone(), self.arena.mark());
        for Series { requests, least, counts, .. } in &mut self.series {
            let mut counted = [0; 3];
            least.resize(requests.len().div_ceil(slice), [Duration::MAX; 3]);
            for (piece, (requests, least)) in requests.chunks(slice).zip(least).enumerate() {
                let mut ask = |engine: &mut dyn Backend, mut counted: Option<&mut [u64; 3]>| {
                    let start = Instant::now();
                    for ready in requests {
                        let request = Request { sigma: &ready.sigma, ..ready.request };
                        answer.clear();
                        match (engine.ask(arena, &request, &mut answer), &mut counted) {
                            (_, None) => {}
                            (Ok(()), Some(counted)) => count(arena, &request, &answer, counted),
                            (Err(Failure::Unsupported(_) | Failure::Limit), Some(counted)) => counted[0] += 1,
                            (Err(failure), _) => {
                                return Err(fault(self.target.language, arena, &request, failure, engine));
                            }
                        }
                        arena.rollback(base);
                        engine.forget();
                    }
                    Ok(start.elapsed())
                };
                ask(engine.backend(), Some(&mut counted))?;
                let times = match &mut engine {
                    // The derived engine has forgotten the slice, so doing it again is the same work on a warm core.
                    Timed::Derived(derived) => {
                        [ask(&mut **derived, None)?, Duration::ZERO, self.terms.time(piece).min(self.terms.time(piece))]
                    }
                    Timed::Child(child) => {
                        let pipe = self.echo.as_mut().map_or(Duration::ZERO, |echo| {
                            let start = Instant::now();
                            echo.send(&requests[0].line);
                            echo.line(start + self.target.timeout).map_or(Duration::MAX, |_| start.elapsed())
                        });
                        [child.waited, pipe, time_text(piece)]
                    }
                };
                least.iter_mut().zip(times).for_each(|(least, time)| *least = time.min(*least));
            }
            for ([least, most], count) in counts.iter_mut().zip(counted) {
                (*least, *most) = (count.min(*least), count.max(*most));
            }
        }
        self.heading.rounds += 1;
        Ok(())
    }

    /// What the rounds so far have shown.
    pub fn result(&self) -> Baseline {
        let measure = |series: &Series| {
            let mean = |part: usize| {
                let times = series.least.iter().map(|times| times[part]).filter(|&time| time < Duration::MAX);
                times.sum::<Duration>().as_secs_f64() * 1e9 / series.least.len() as f64
            };
            let (engine, pipe, reference) = (mean(0), mean(1), mean(2).max(1.0));
            // An engine may be so quick that the pipe's noise is all that the difference would show.
            let own = (engine - pipe).max(engine / 10.0).max(1.0);
            let nanoseconds = own * series.least.len() as f64 / series.requests.len() as f64;
            let [refused, results, nodes] = series.counts;
            Measure {
                operation: series.operation.name().into(),
                requests: series.requests.len() as u64,
                nanoseconds,
                ratio: nanoseconds / reference,
                pipe: pipe / reference,
                refused,
                results,
                nodes,
            }
        };
        Baseline {
            measures: self.series.iter().map(measure).collect(),
            workload: self.series.iter().flat_map(|series| &series.requests).map(|ready| ready.line.clone()).collect(),
            ..self.heading.clone()
        }
    }
}

fn fault(
    language: &LanguageDef,
    arena: &Arena,
    request: &Request<'_>,
    failure: Failure,
    engine: &dyn Backend,
) -> Error {
    let (operation, subject) = (request.operation.name(), language.show(arena, request.subject));
    let stderr = Some(engine.stderr()).filter(|tail| !tail.is_empty());
    Error::Start(format!(
        "the engine cannot be timed: asked for `{operation}` of `{subject}`, {}; `syncrete check` shrinks such a fault{}",
        failure.flaw(),
        stderr.map_or(String::new(), |tail| format!("\nits standard error ends with:\n{tail}"))
    ))
}
