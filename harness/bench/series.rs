//! The requests of one operation, and what the rounds have shown of them.

use super::baseline::{CountRange, Measure, Scatter};
use crate::engine::{Answer, Operation, Request};
use crate::term::{Arena, Id};
use std::time::Duration;

/// An engine's own time is taken to be at least this share of what was measured with the pipe. It may be so quick
/// that the pipe's noise is all that the difference would show.
const LEAST_OWN_SHARE: f64 = 0.1;

/// With more rounds than this, every other one is forgotten.
const MOST_ROUNDS: usize = 2048;
/// A round is calm if the [crowding](super::reference::crowding) before and after it was less than this.
const CALM: f64 = 1.15;
/// Fewer calm rounds may all have been disturbed between their probes.
const LEAST_CALM_ROUNDS: usize = 8;

/// A request whose terms are in the meter's arena.
pub struct ReadyRequest {
    request: Request<'static>,
    sigma: Vec<Id>,
    pub line: String,
}

impl ReadyRequest {
    pub fn new(request: &Request<'_>, line: String) -> ReadyRequest {
        ReadyRequest { request: Request { sigma: &[], ..*request }, sigma: request.sigma.into(), line }
    }

    pub fn request(&self) -> Request<'_> {
        Request { sigma: &self.sigma, ..self.request }
    }
}

/// The times of one slice of requests.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub engine: Duration,
    /// Of the pipe alone.
    pub pipe: Duration,
    /// Of the piece of the reference workload that follows the slice.
    pub reference: Duration,
}

struct Round {
    /// One for each slice.
    samples: Vec<Sample>,
    crowding: f64,
}

impl Round {
    fn total(&self) -> f64 {
        nanoseconds(self.samples.iter().map(|sample| sample.engine).sum())
    }
}

fn nanoseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e9
}

/// What the replies of one round hold.
#[derive(Clone, Copy, Default)]
pub struct ReplyCounts {
    pub refused: u64,
    results: u64,
    nodes: u64,
}

impl ReplyCounts {
    /// What a result leaves as the request had it does not count.
    pub fn add(&mut self, arena: &Arena, request: &Request<'_>, answer: &Answer) {
        let size = |id: Id| u64::from(arena.size(id));
        for result in &answer.configs.list {
            self.results += 1;
            self.nodes += size(result.program);
            if result.pc != Id::TRUE {
                self.nodes += size(result.pc);
            }
            for (&new, &old) in answer.configs.sigma(result).iter().zip(request.sigma) {
                if new != old && new != Answer::UNSTATED {
                    self.nodes += size(new);
                }
            }
        }
    }
}

/// What the rounds have shown of one operation of one engine.
pub struct Series {
    operation: Operation,
    requests: usize,
    rounds: Vec<Round>,
    refused: CountRange,
    results: CountRange,
    nodes: CountRange,
}

impl Series {
    pub fn new(operation: Operation, requests: usize) -> Series {
        let unseen = [u64::MAX, 0];
        Series { operation, requests, rounds: Vec::new(), refused: unseen, results: unseen, nodes: unseen }
    }

    pub fn add_round(&mut self, samples: Vec<Sample>, counts: ReplyCounts, crowding: f64) {
        if self.rounds.len() >= MOST_ROUNDS {
            self.rounds = std::mem::take(&mut self.rounds).into_iter().step_by(2).collect();
        }
        self.rounds.push(Round { samples, crowding });
        let widened = |[least, most]: CountRange, count: u64| [least.min(count), most.max(count)];
        self.refused = widened(self.refused, counts.refused);
        self.results = widened(self.results, counts.results);
        self.nodes = widened(self.nodes, counts.nodes);
    }

    /// The sum over the slices of their times at one place in the order, from 0 for the least.
    fn ranked(&self, rank: usize, part: fn(&Sample) -> Duration) -> f64 {
        let of_slice = |slice: usize| {
            let mut times: Vec<Duration> = self.rounds.iter().map(|round| part(&round.samples[slice])).collect();
            *times.select_nth_unstable(rank).1
        };
        nanoseconds((0..self.rounds[0].samples.len()).map(of_slice).sum()).max(1.0)
    }

    /// The time of all requests, without the pipe's.
    fn own(&self, rank: usize) -> f64 {
        let engine = self.ranked(rank, |sample| sample.engine);
        (engine - self.ranked(rank, |sample| sample.pipe)).max(engine * LEAST_OWN_SHARE)
    }

    /// The time of one piece.
    fn reference(&self, rank: usize) -> f64 {
        self.ranked(rank, |sample| sample.reference) / self.rounds[0].samples.len() as f64
    }

    pub fn was_ever_calm(&self) -> bool {
        self.rounds.iter().filter(|round| round.crowding < CALM).count() >= LEAST_CALM_ROUNDS
    }

    fn scatter(&self, totals: &[f64]) -> Scatter {
        let best_round = totals.iter().copied().fold(f64::MAX, f64::min);
        let crowdings = self.rounds.iter().map(|round| round.crowding);
        let rounds = totals.iter().copied().zip(crowdings);
        let (usual_round, unloaded_round) = if self.was_ever_calm() {
            let mut calm: Vec<f64> = rounds.filter(|&(_, crowding)| crowding < CALM).map(|(total, _)| total).collect();
            calm.sort_by(f64::total_cmp);
            (calm[calm.len() / 4], best_round)
        } else {
            // An engine that often waits can lose more than steady work does, so the crowding counts twice.
            (best_round, rounds.map(|(total, crowding)| total / crowding.powi(2)).fold(best_round, f64::min))
        };
        let ratio = |rank: usize| self.own(rank) / self.reference(rank);
        let decile = ratio(self.rounds.len() / 10) / ratio(0);
        Scatter { second: self.own(1) / self.own(0), decile, best_round, usual_round, unloaded_round }
    }

    /// It takes two rounds or more.
    pub fn measure(&self) -> Measure {
        let each = |all: f64| all / self.requests as f64;
        let nanoseconds = each(self.own(0));
        let reference = self.reference(0);
        let least = self.ranked(0, |sample| sample.engine);
        let rounds: Vec<f64> = self.rounds.iter().map(|round| round.total().max(1.0) / least).collect();
        Measure {
            operation: self.operation.name().into(),
            requests: self.requests as u64,
            nanoseconds,
            ratio: nanoseconds / reference,
            pipe: each(self.ranked(0, |sample| sample.pipe)) / reference,
            refused: self.refused,
            results: self.results,
            nodes: self.nodes,
            scatter: self.scatter(&rounds),
            rounds,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Twenty rounds of twenty requests, of which `stall` says how many microseconds each takes beyond 100.
    fn series(crowding: f64, stall: impl Fn(u64, u64) -> u64) -> Measure {
        let mut series = Series::new(Operation::Step, 20);
        for round in 0..20 {
            let micros = Duration::from_micros;
            let sample =
                |slice| Sample { engine: micros(100 + stall(round, slice)), pipe: micros(20), reference: micros(8) };
            series.add_round((0..20).map(sample).collect(), ReplyCounts::default(), crowding);
        }
        series.measure()
    }

    #[test]
    fn stalls_leave_the_least_time_and_show_in_the_rounds() {
        let in_each_round = |round, slice| if (round + slice) % 4 == 0 { 400 } else { 0 };
        let near = |a: f64, b: f64| (a - b).abs() < 1e-6;
        let calm = series(1.0, in_each_round);
        assert!(near(calm.ratio, 10.0) && near(calm.scatter.unloaded_round, 2.0), "{calm:?}");
        let crowded = series(2.0, in_each_round).scatter;
        assert!(near(crowded.best_round, 2.0) && near(crowded.unloaded_round, 0.5), "{crowded:?}");
        let at_times = series(1.0, |round, _| if round % 2 == 0 { 400 } else { 0 }).scatter;
        assert!(near(at_times.usual_round, 1.0), "{at_times:?}");
    }
}
