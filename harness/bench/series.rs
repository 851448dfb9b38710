//! The requests of one operation, and what the rounds have shown of them.

use super::{CountRange, Measure};
use crate::engine::{Answer, Operation, Request};
use crate::term::{Arena, Id};
use std::time::Duration;

/// An engine's own time is taken to be at least this share of what was measured with the pipe. It may be so quick
/// that the pipe's noise is all that the difference would show.
const LEAST_OWN_SHARE: f64 = 0.1;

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
#[derive(Clone, Copy)]
pub struct Times {
    pub engine: Duration,
    /// Of the pipe alone.
    pub pipe: Duration,
    /// Of the piece of the reference workload that follows the slice.
    pub reference: Duration,
}

impl Times {
    const UNMEASURED: Times = Times { engine: Duration::MAX, pipe: Duration::MAX, reference: Duration::MAX };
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

pub struct Series {
    pub operation: Operation,
    pub requests: Vec<ReadyRequest>,
    /// For each slice, the least of each time.
    least: Vec<Times>,
    refused: CountRange,
    results: CountRange,
    nodes: CountRange,
}

impl Series {
    pub fn new(operation: Operation) -> Series {
        let unseen = [u64::MAX, 0];
        Series { operation, requests: Vec::new(), least: Vec::new(), refused: unseen, results: unseen, nodes: unseen }
    }

    pub fn add_round(&mut self, times: &[Times], counts: ReplyCounts) {
        self.least.resize(times.len(), Times::UNMEASURED);
        for (least, times) in self.least.iter_mut().zip(times) {
            least.engine = least.engine.min(times.engine);
            least.pipe = least.pipe.min(times.pipe);
            least.reference = least.reference.min(times.reference);
        }
        let widened = |[least, most]: CountRange, count: u64| [least.min(count), most.max(count)];
        self.refused = widened(self.refused, counts.refused);
        self.results = widened(self.results, counts.results);
        self.nodes = widened(self.nodes, counts.nodes);
    }

    /// The mean of one of the times over the slices, in nanoseconds.
    fn mean(&self, part: fn(&Times) -> Duration) -> f64 {
        let measured = self.least.iter().map(part).filter(|&time| time < Duration::MAX);
        measured.sum::<Duration>().as_secs_f64() * 1e9 / self.least.len() as f64
    }

    pub fn measure(&self) -> Measure {
        let engine = self.mean(|times| times.engine);
        let pipe = self.mean(|times| times.pipe);
        let reference = self.mean(|times| times.reference).max(1.0);
        let own = (engine - pipe).max(engine * LEAST_OWN_SHARE).max(1.0);
        let nanoseconds = own * self.least.len() as f64 / self.requests.len() as f64;
        Measure {
            operation: self.operation.name().into(),
            requests: self.requests.len() as u64,
            nanoseconds,
            ratio: nanoseconds / reference,
            pipe: pipe / reference,
            refused: self.refused,
            results: self.results,
            nodes: self.nodes,
        }
    }
}
