//! Timing one engine, or two in turns, on a noisy machine.
//!
//! The workload is cut into slices so short that many run undisturbed, and each is followed by a piece of the
//! reference workload. Noise only adds time, so of each slice and piece the least time counts. A round takes a fresh
//! engine through all slices, so its caches start empty.

use super::baseline::{Baseline, Method, VERSION};
use super::cores::Cores;
use super::reference::crowding;
use super::series::{ReadyRequest, ReplyCounts, Sample, Series};
use super::timed::{Contender, Target, Timed};
use super::workload::requests;
use crate::Error;
use crate::engine::{Offer, Operation, SLOW_START, Stored, read_request, request_line};
use crate::spec::LanguageDef;
use crate::term::Arena;
use std::path::Path;
use std::time::{Duration, Instant};

/// The rounds that are run however short the time is.
const LEAST_ROUNDS: u64 = 8;
/// A process that is reset is still replaced once it has worked for this many times its start. Otherwise the memory
/// layout of one process would decide the result.
const WORK_PER_START: u32 = 2;
/// The crowding is probed for as long as an operation took, up to a few of the scheduler's turns.
const LONGEST_PROBE: Duration = Duration::from_millis(10);

/// The requests of one operation.
struct Task {
    operation: Operation,
    requests: Vec<ReadyRequest>,
}

/// An engine, with what has been measured of it.
struct Entrant<'a> {
    timed: Timed<'a>,
    heading: Baseline,
    /// One for each task; `None` if the engine does not offer its operation.
    series: Vec<Option<Series>>,
}

pub struct Meter<'a> {
    entrants: Vec<Entrant<'a>>,
    tasks: Vec<Task>,
    method: Method,
    cores: Option<Cores>,
    rounds: u64,
    /// Until then the engines are reset, and not restarted.
    next_start: Instant,
    /// The last that was probed.
    crowding: f64,
}

impl<'a> Meter<'a> {
    /// A meter on the workload of `baseline`, or else on a new one that suits the first of `targets`.
    pub fn new(targets: &[Target<'a>], baseline: Option<(&Path, &Baseline)>) -> Result<Meter<'a>, Error> {
        let language = targets[0].language;
        let is_steady = baseline.is_none_or(|(_, baseline)| baseline.method.steady);
        let cores = (is_steady && targets[0].is_child()).then(Cores::of_this_thread);
        cores.iter().for_each(Cores::take_next);
        let began = Instant::now();
        let mut entrants: Vec<Entrant<'_>> = targets.iter().copied().map(Entrant::start).collect::<Result<_, _>>()?;
        let start_time = began.elapsed();
        let wants_resets = baseline.map_or(start_time > SLOW_START, |(_, baseline)| baseline.method.resets);
        let resets = wants_resets && entrants.iter().all(|entrant| entrant.timed.offer.resets);

        let workload = match baseline {
            None => new_workload(language, &entrants[0].timed.offer),
            Some((path, baseline)) => stored_workload(language, baseline, &entrants[0].heading)
                .map_err(|why| Error::Usage(format!("the baseline `{}` {why}", path.display())))?,
        };
        // The terms go into a new arena, so that a saved workload lies in memory as a new one does.
        let mut arena = language.arena.clone();
        let tasks = by_operation(language, &mut arena, &workload);
        for entrant in &mut entrants {
            entrant.take_on(&tasks, &arena);
        }
        let method = Method { steady: is_steady, resets, profile: None };
        let next_start = Instant::now() + WORK_PER_START * start_time;
        Ok(Meter { entrants, tasks, method, cores, rounds: 0, next_start, crowding: crowding(LONGEST_PROBE) })
    }

    /// Runs more rounds, for about `time`.
    pub fn run(&mut self, time: Duration) -> Result<(), Error> {
        let start = Instant::now();
        let has_work = self.entrants.iter().any(|entrant| entrant.series.iter().any(Option::is_some));
        while has_work && (self.rounds < LEAST_ROUNDS || start.elapsed() < time) {
            if self.rounds > 0 {
                self.refresh()?;
            }
            for task in 0..self.tasks.len() {
                self.time_task(task)?;
            }
            self.rounds += 1;
        }
        Ok(())
    }

    fn refresh(&mut self) -> Result<(), Error> {
        let began = Instant::now();
        if self.method.resets && began < self.next_start {
            self.entrants.iter_mut().for_each(|entrant| entrant.timed.reset());
            return Ok(());
        }
        self.cores.iter().for_each(Cores::take_next);
        for entrant in in_turn(self.entrants.iter_mut().collect(), self.rounds / 4) {
            entrant.timed.restart()?;
        }
        self.next_start = Instant::now() + WORK_PER_START * began.elapsed();
        if self.cores.is_some() {
            self.crowding = crowding(LONGEST_PROBE);
        }
        Ok(())
    }

    /// Two engines take turns at each slice, and at being the first.
    fn time_task(&mut self, task: usize) -> Result<(), Error> {
        let slices = self.tasks[task].requests.chunks(self.entrants[0].timed.slice_length());
        let offering = self.entrants.iter_mut().filter(|entrant| entrant.series[task].is_some());
        let turns = offering.map(|entrant| (entrant, Vec::<Sample>::new(), ReplyCounts::default()));
        let mut turns = in_turn(turns.collect(), self.rounds / 2);
        let mut spent = Duration::ZERO;
        for (piece, slice) in slices.enumerate() {
            for (entrant, samples, counts) in &mut turns {
                let sample = entrant.timed.time(slice, counts)?;
                spent += sample.engine;
                samples.push(Sample { reference: entrant.timed.time_reference(piece, self.method.steady), ..sample });
            }
        }
        let before = std::mem::replace(&mut self.crowding, crowding(spent.min(LONGEST_PROBE)));
        for (entrant, samples, counts) in turns {
            if let Some(series) = &mut entrant.series[task] {
                series.add_round(samples, counts, before.max(self.crowding));
            }
        }
        Ok(())
    }

    /// What the rounds so far have shown of each engine.
    pub fn results(&self) -> Vec<Baseline> {
        let result = |entrant: &Entrant<'_>| {
            let timed_tasks = self.tasks.iter().zip(&entrant.series).filter(|(_, series)| series.is_some());
            Baseline {
                method: Method { profile: entrant.heading.method.profile.clone(), ..self.method },
                rounds: self.rounds,
                measures: entrant.series.iter().flatten().map(Series::measure).collect(),
                workload: timed_tasks.flat_map(|(task, _)| &task.requests).map(|ready| ready.line.clone()).collect(),
                ..entrant.heading.clone()
            }
        };
        self.entrants.iter().map(result).collect()
    }

    /// Whether each operation had some rounds with a core to itself.
    pub fn was_ever_calm(&self) -> bool {
        self.entrants.iter().flat_map(|entrant| entrant.series.iter().flatten()).all(Series::was_ever_calm)
    }
}

impl<'a> Entrant<'a> {
    fn start(target: Target<'a>) -> Result<Entrant<'a>, Error> {
        let timed = Timed::start(target)?;
        let (engine, profile) = match target.contender {
            Contender::Derived => (None, None),
            Contender::Rust(_) => (Some(timed.offer.name.clone()), Some(cargo_profile())),
            Contender::Command(_) => (Some(timed.offer.name.clone()), None),
        };
        let heading = Baseline {
            version: VERSION,
            syncrete: env!("CARGO_PKG_VERSION").into(),
            optimized: !cfg!(debug_assertions),
            language: target.language.name.to_string(),
            engine,
            method: Method { profile, ..Method::default() },
            ..Baseline::default()
        };
        Ok(Entrant { timed, heading, series: Vec::new() })
    }

    fn take_on(&mut self, tasks: &[Task], arena: &Arena) {
        self.timed.load(arena);
        for Task { operation, requests } in tasks {
            self.series.push(self.timed.offer.has(*operation).then(|| Series::new(*operation, requests.len())));
        }
    }
}

/// It pays to be started last, or asked second. So each of these changes hands at its own pace, as the core does, and
/// eight rounds give both engines every mix.
fn in_turn<T>(mut entrants: Vec<T>, turn: u64) -> Vec<T> {
    if turn % 2 == 1 {
        entrants.reverse();
    }
    entrants
}

/// Syncrete may be optimised where the engine is not. But cargo puts a test in `PROFILE/deps`, and a program in `PROFILE`.
fn cargo_profile() -> String {
    let binary = std::env::current_exe().unwrap_or_default();
    let mut folders = binary.ancestors().skip(1).filter_map(Path::file_name);
    let profile = folders.find(|&name| name != "deps" && name != "examples");
    profile.unwrap_or_default().to_string_lossy().into_owned()
}

fn new_workload(language: &LanguageDef, offer: &Offer) -> Vec<Stored> {
    offer.operations.iter().flat_map(|&operation| requests(language, offer, operation)).collect()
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

fn by_operation(language: &LanguageDef, arena: &mut Arena, workload: &[Stored]) -> Vec<Task> {
    let mut tasks = Vec::from(Operation::ORIGINAL.map(|operation| Task { operation, requests: Vec::new() }));
    for stored in workload {
        stored.with(arena, |arena, request| {
            if let Some(task) = tasks.iter_mut().find(|task| task.operation == request.operation)
                && let Some(line) = request_line(language, arena, request, task.requests.len() as u64 + 1)
            {
                task.requests.push(ReadyRequest::new(request, line));
            }
        });
    }
    tasks.retain(|task| !task.requests.is_empty());
    tasks
}
