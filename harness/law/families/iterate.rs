//! Corollary 1 by iterating an engine's `step`, along the successors that some state of the case admits.

use super::run_evidence;
use crate::case::Input;
use crate::engine::Request;
use crate::law::court::Checked;
use crate::law::exhibits::TRACE_STEPS;
use crate::law::ruling::Admitted;
use crate::law::runs::Runs;
use crate::law::{Court, Evidence, TraceRow};
use crate::semantics::{CHECK_FUEL, Config, Order, Walk};
use crate::term::{Id, Lanes, has_lane, lanes_where};
use smallvec::SmallVec;

/// The steps for which a run that never ends is followed.
const ENDLESS_STEPS: u64 = 6;
/// The requests that one case may make for each `CHECK_FUEL` of its fuel, and in all.
const REQUESTS: u64 = 128;
const MOST_REQUESTS: u64 = 16 * REQUESTS;

pub struct IterateLaws {
    identity: Vec<Id>,
    walk: Walk<Company>,
}

/// The initial states that have taken a path, and its length.
#[derive(Clone, Copy)]
struct Company {
    states: Lanes,
    steps: u64,
}

/// What the walk of one case has shown so far.
struct Progress<'r> {
    runs: &'r Runs,
    seen: Admitted,
    /// States with a path that the harness could not follow to its end.
    skipped: Lanes,
    requests_left: u64,
}

impl IterateLaws {
    pub fn new(identity: &[Id]) -> IterateLaws {
        IterateLaws { identity: identity.to_vec(), walk: Walk::new(Order::DepthFirst) }
    }

    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
        let requests_left = REQUESTS.saturating_mul(input.fuel.div_ceil(CHECK_FUEL)).min(MOST_REQUESTS);
        let mut progress = Progress { runs, seen: Admitted::default(), skipped: 0, requests_left };
        let root = Config::new(input.program, &self.identity, Id::TRUE);
        self.walk.start(root.clone(), Company { states: runs.sets.defined(), steps: 0 });
        while let Some((config, company)) = self.walk.next() {
            if court.arena.is_outcome(config.program) {
                progress.arrive(court, &config, company.states);
            } else {
                progress.step(court, &config, company, &mut self.walk)?;
            }
        }
        let rulings = runs.rule(court, &progress.seen, progress.skipped, u32::MAX);
        court.settle(&rulings, |court, law, lane| explain(court, input, root, run_evidence(law, runs, lane), lane))
    }
}

impl Progress<'_> {
    fn arrive(&mut self, court: &mut Court<'_>, end: &Config, states: Lanes) {
        self.seen.admit(states);
        self.runs.compare(&mut court.arena, &mut court.batch, (end.program, &end.sigma), states, &mut self.seen);
    }

    /// The states for which a path has gone far enough. Each of the engine's steps is one of the spec's, so where the
    /// concrete run ends, such a path has missed the end.
    fn overdue(&self, company: Company) -> Lanes {
        lanes_where(company.states, |lane| {
            let steps = self.runs.list[lane].steps;
            company.steps >= if has_lane(self.runs.sets.ended, lane) { steps } else { steps.min(ENDLESS_STEPS) }
        })
    }

    fn step(&mut self, court: &mut Court<'_>, config: &Config, company: Company, walk: &mut Walk<Company>) -> Checked {
        let sets = self.runs.sets;
        let overdue = self.overdue(company);
        self.seen.admit(overdue);
        self.seen.wrong |= overdue & sets.ended;
        let states = company.states & !overdue;
        if states == 0 || self.requests_left == 0 {
            self.skipped |= states;
            return Ok(());
        }
        self.requests_left -= 1;
        if let Err(why) = court.ask(&Request::step(config.program, &config.sigma, config.pc), states)? {
            self.seen.unknown |= why.excuses(states);
            self.skipped |= states & !why.excuses(states);
            return Ok(());
        }
        let successors = &court.engine.answer.configs;
        let mut taken: SmallVec<[_; 4]> = SmallVec::new();
        for next in &successors.list {
            let (admitted, unknown) = court.batch.test(&mut court.arena, next.pc, states);
            self.seen.unknown |= unknown & sets.ended;
            self.skipped |= unknown & sets.endless;
            if admitted != 0 {
                taken.push((next, Company { states: admitted, steps: company.steps + 1 }));
            }
        }
        walk.fork(taken.iter().map(|&(next, company)| (successors.config(next), company)));
        Ok(())
    }
}

fn explain(court: &mut Court<'_>, input: &Input, root: Config, mut evidence: Evidence, lane: usize) -> Evidence {
    let concrete = court.concrete_trace(input.program, input.state(lane), input.fuel, TRACE_STEPS);
    let symbolic = follow(court, input, root, &concrete, lane, &mut evidence);
    evidence.traces(concrete, symbolic);
    if let Some(step) = evidence.parted {
        let [concrete, symbolic] = evidence.traces.each_ref().map(|trace| trace.get(step).cloned().unwrap_or_default());
        let program = if symbolic.program.is_empty() { "(none)".into() } else { symbolic.program };
        evidence.row("program", concrete.program, program);
        evidence.row("state", concrete.state, symbolic.state);
    }
    evidence
}

/// The engine's steps along the state `lane`, until they part from the concrete run. The evidence says where.
fn follow(
    court: &mut Court<'_>,
    input: &Input,
    mut config: Config,
    concrete: &[TraceRow],
    lane: usize,
    evidence: &mut Evidence,
) -> Vec<TraceRow> {
    let mut rows = concrete[..1].to_vec();
    for (step, expected) in concrete.iter().enumerate().skip(1) {
        if court.send(&Request::step(config.program, &config.sigma, config.pc)).is_err() {
            break;
        }
        let admitting = court.admitting(lane);
        let shown: Vec<TraceRow> =
            admitting.iter().map(|next| court.symbolic_row(next, input.state(lane), lane)).collect();
        let odd = shown.iter().find(|row| !row.is_at(expected));
        rows.extend(odd.or(shown.first()).cloned());
        if let [only] = &admitting[..]
            && odd.is_none()
        {
            config = only.clone();
            continue;
        }
        evidence.details.push(format!("the runs part at step {step}, from `{}`", concrete[step - 1].program));
        evidence.rule = Some(expected.rule.clone());
        court.list_answer(evidence, "successor", lane);
        break;
    }
    rows
}
