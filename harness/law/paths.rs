//! Whole runs: Corollary 1, from an engine's `explore` or by iterating its `step`, and the models of its paths.

use super::judge::{Checked, Expected};
use super::verdict::{self, Admitted, Verdict};
use super::{Evidence, Family, Judge, Law};
use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::semantics::{Bounds, CHECK_FUEL, CUT, Unfolded};
use crate::term::{Arena, Batch, CHECK_BITS, Head, Id, Lanes, Op, PRINTED_NODES, Word, lanes};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The steps for which a run that never ends is followed.
const ENDLESS_STEPS: u64 = 6;
/// The requests that iterating one case may make, for each `CHECK_FUEL` of its fuel.
const ITERATION_REQUESTS: u64 = 128;
/// An engine is asked to explore only what one with no pruning or sharing could still reply to: this many steps,
/// and this many nodes in all paths as trees.
const EXPLORE_STEPS: usize = 600;
const EXPLORE_NODES: u64 = 60_000;

/// A bound on the bits of any number in `roots`, if each variable is a machine word.
fn magnitude(arena: &Arena, roots: &[Id]) -> usize {
    let mut bits: FxHashMap<Id, usize> = FxHashMap::default();
    for id in arena.subterms(roots) {
        let args = arena.args(id).iter().map(|arg| bits[arg]);
        let own = match arena.head(id) {
            Head::Lit => arena.value(id).map_or(1, |value| value.bits()),
            Head::Op(Op::Mul | Op::Div) | Head::Call(_) if !matches!(arena.sort(id), crate::term::Sort::Bv(_)) => {
                args.fold(0, usize::saturating_add)
            }
            _ => args.max().map_or(64, |most| most.saturating_add(1)),
        };
        bits.insert(id, own);
    }
    bits.into_values().max().unwrap_or(0)
}

impl Judge<'_> {
    fn expected_ends(runs: &super::judge::Runs) -> Expected<'_> {
        Expected { programs: &runs.outcomes, states: &runs.finals }
    }

    /// Counts the states that a family of run laws could not decide, and settles the others.
    fn settle_runs(&mut self, input: &Input, seen: &Admitted, skipped: Lanes, unroll: u32) -> Checked {
        let (ended, endless) = (self.runs.ended & !skipped, self.runs.endless & !skipped);
        let within = lanes(ended)
            .filter(|&lane| self.runs.list[lane].rounds <= unroll.into())
            .fold(0, |set, lane| set | 1 << lane);
        let verdicts = verdict::run(self.mode, ended, endless, within, seen);
        for verdict in &verdicts {
            let lost = (self.runs.ended | self.runs.endless) & !verdict.checked & !verdict.excused;
            self.count_lost(&[verdict.law], self.runs.undefined, lost, 0);
        }
        self.settle(&verdicts, |judge, law, lane| judge.explain_run(input, law, lane))
    }

    /// Follows the successors that some state of the batch admits.
    pub(super) fn iterate(&mut self, input: &Input) -> Checked {
        let (ended, endless) = (self.runs.ended, self.runs.endless);
        let (mut seen, mut skipped) = (Admitted::default(), 0);
        let mut requests = ITERATION_REQUESTS * input.fuel.div_ceil(CHECK_FUEL).min(16);
        type Open = (Id, SmallVec<[Id; 8]>, Id, Lanes, u64);
        let mut open: SmallVec<[Open; 8]> =
            smallvec::smallvec![(input.program, self.identity[..].into(), Id::TRUE, ended | endless, 0)];
        while let Some((program, sigma, pc, states, steps)) = open.pop() {
            if self.arena.is_outcome(program) {
                seen.admit(states);
                Judge::expected_ends(&self.runs).compare(
                    &mut self.arena,
                    &mut self.batch,
                    (program, &sigma),
                    states & ended,
                    &mut seen,
                );
                continue;
            }
            // Each of the engine's steps is one of the spec's, so a path that is still going has missed the end.
            let most = |lane: usize| {
                if ended >> lane & 1 == 1 {
                    self.runs.list[lane].steps
                } else {
                    self.runs.list[lane].steps.min(ENDLESS_STEPS)
                }
            };
            let over = lanes(states).filter(|&lane| steps >= most(lane)).fold(0, |set, lane| set | 1 << lane);
            seen.admit(over);
            seen.wrong |= over & ended;
            let states = states & !over;
            let request = Request { pc, ..Request::new(Operation::Step, program, &sigma) };
            if states == 0 || requests == 0 {
                skipped |= states;
                continue;
            }
            requests -= 1;
            if let Err(excused) = self.ask(&request, states)? {
                seen.unknown |= excused;
                skipped |= states & !excused;
                continue;
            }
            for next in self.answer.configs.list.iter().rev() {
                let (admitted, unknown) = self.batch.test(&mut self.arena, next.pc, states);
                seen.unknown |= unknown & ended;
                skipped |= unknown & endless;
                if admitted != 0 {
                    open.push((next.program, self.answer.configs.sigma(next).into(), next.pc, admitted, steps + 1));
                }
            }
        }
        // A wrong path is wrong even if another path of that state was left unfinished.
        self.settle_runs(input, &seen, skipped & !seen.wrong, u32::MAX)
    }

    /// The largest bound up to `unroll` at which a plain engine's reply stays within the protocol's limits. Leaves
    /// the spec's own paths at that bound in `self.scratch`.
    pub(super) fn affordable(&mut self, program: Id, mut unroll: u32) -> Option<u32> {
        loop {
            let bounds = Bounds { unroll, steps: EXPLORE_STEPS };
            if self.unfolder.unfold(&mut self.arena, program, &self.identity, bounds, &mut self.scratch)
                == Unfolded::Whole
            {
                let terms = || {
                    self.scratch.list.iter().flat_map(|path| self.scratch.sigma(path).iter().copied().chain([path.pc]))
                };
                let (total, largest) = terms()
                    .map(|id| self.arena.size(id))
                    .fold((0, 0), |(sum, most), size| (sum + u64::from(size), size.max(most)));
                let small = largest < 40 || magnitude(&self.arena, &terms().collect::<Vec<_>>()) <= CHECK_BITS;
                if total <= EXPLORE_NODES && largest <= PRINTED_NODES && small {
                    return Some(unroll);
                }
            }
            unroll = if unroll > 4 { (unroll / 2).max(4) } else { Some(unroll / 2).filter(|_| unroll > 0)? };
        }
    }

    pub(super) fn explore(&mut self, input: &Input) -> Checked {
        let wanted = self.runs.ended | self.runs.endless;
        let unroll =
            (wanted != 0 && self.runs.too_large == 0).then(|| self.affordable(input.program, input.unroll)).flatten();
        let Some(unroll) = unroll else {
            self.count_lost(Family::Iterate.laws(), self.runs.undefined, wanted, 0);
            return Ok(());
        };
        let plain_paths = self.scratch.list.len();
        self.explore_to(input, unroll)?;
        // An engine that has shown that it prunes can follow a long loop to its end.
        let configs = &self.answer.configs;
        let folded = |path| configs.sigma(path).iter().chain([&path.pc]).all(|&id| self.arena.size(id) <= 8 * unroll);
        if unroll < input.unroll
            && unroll >= 16
            && (1..plain_paths / 4).contains(&configs.list.len())
            && configs.list.iter().all(folded)
        {
            self.explore_to(input, input.unroll)?;
        }
        Ok(())
    }

    fn explore_to(&mut self, input: &Input, unroll: u32) -> Checked {
        let (wanted, identity) = (self.runs.ended | self.runs.endless, self.identity.clone());
        let request = Request { unroll, ..Request::new(Operation::Explore, input.program, &identity) };
        if let Err(excused) = self.ask(&request, wanted)? {
            self.count_lost(Family::Iterate.laws(), self.runs.undefined, wanted, excused);
            return Ok(());
        }
        let mut seen = Admitted::default();
        for path in &self.answer.configs.list {
            let (admitted, unknown) = self.batch.test(&mut self.arena, path.pc, wanted);
            seen.admit(admitted);
            seen.unknown |= unknown;
            if path.program == CUT {
                seen.cut |= admitted;
            } else {
                let config = (path.program, self.answer.configs.sigma(path));
                Judge::expected_ends(&self.runs).compare(
                    &mut self.arena,
                    &mut self.batch,
                    config,
                    admitted & self.runs.ended,
                    &mut seen,
                );
            }
        }
        self.settle_runs(input, &seen, 0, unroll)?;
        self.models()
    }

    fn models(&mut self) -> Checked {
        let mut batch = Batch::default();
        for (path, model) in std::mem::take(&mut self.answer.models)
            .into_iter()
            .filter(|_| self.laws.has(Law::PathModel))
            .collect::<Vec<_>>()
        {
            let (model, path): (Vec<Word>, _) =
                (model.iter().map(|&id| self.arena.word(id)).collect(), self.answer.configs.list[path]);
            batch.load(&model, 1);
            let (holds, unknown) = batch.test(&mut self.arena, path.pc, 1);
            self.settle(&[Verdict::new(Law::PathModel, 1, unknown, !holds)], |judge, _, _| {
                let (pc, model) = (judge.show(path.pc), judge.arena.show_state(&model));
                Evidence::new(format!("the model {model} does not satisfy the condition `{pc}` of its path"))
            })?;
        }
        Ok(())
    }

    fn explain_run(&mut self, input: &Input, law: Law, lane: usize) -> Evidence {
        let mut evidence = Evidence::new(match law {
            Law::RunCorrect => "a path that admits the state does not end as the concrete run does",
            Law::RunComplete => "no path both admits the state and ends as the concrete run does",
            _ => "more than one path admits the state",
        });
        let width = self.identity.len();
        let (outcome, last) = (self.runs.outcomes[lane], self.runs.finals[lane * width..][..width].to_vec());
        if self.family == Family::Iterate {
            self.follow(input, lane, &mut evidence);
            let at = evidence.parted.unwrap_or(0);
            let [concrete, symbolic] = [0, 1].map(|side| evidence.traces[side].get(at).cloned().unwrap_or_default());
            if evidence.parted.is_some() {
                evidence.row(
                    "program",
                    concrete.program,
                    if symbolic.program.is_empty() { "(none)".into() } else { symbolic.program },
                );
                evidence.row("state", concrete.state, symbolic.state);
            }
            return evidence;
        }
        self.list_answer(&mut evidence, "path", lane);
        let concrete = self.concrete_trace(input.program, input.state(lane), input.fuel, usize::MAX);
        let (configs, mut symbolic) = (self.answer.configs.clone(), concrete[..1].to_vec());
        for path in configs
            .list
            .iter()
            .filter(|path| path.program != CUT && self.runs.ended >> lane & 1 == 1)
            .collect::<Vec<_>>()
        {
            if self.batch.value(&mut self.arena, path.pc, lane) == Word::TRUE
                && !evidence.rows.iter().any(|row| row.differs)
            {
                evidence.rows.clear();
                self.config_rows(&mut evidence, (outcome, &last), (path.program, configs.sigma(path)), lane);
                symbolic.truncate(1);
                symbolic.push(self.symbolic_row(path.program, configs.sigma(path), &last, lane));
            }
        }
        if evidence.rows.is_empty() {
            let end = if self.runs.ended >> lane & 1 == 1 { self.show(outcome) } else { "(does not end)".into() };
            evidence.row("outcome", end, "(no path)".into());
        }
        // A path has no steps to show, so its end stands beside the concrete run's.
        evidence.parted = Some(concrete.len() - 1);
        symbolic.splice(1..1, std::iter::repeat_n(super::TraceRow::default(), concrete.len().saturating_sub(2)));
        evidence.traces = [concrete, symbolic];
        evidence
    }
}
