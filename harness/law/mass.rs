//! Distributions: the probabilities of an engine's paths, with all but the draws fixed.
//!
//! The space of the draws is split into cells on which every term of both sides is constant, so each mass is exact.
//! Where that cannot be done the case is undecided, so the law never rests on a sample.

use super::judge::Checked;
use super::verdict::Verdict;
use super::{Evidence, Judge, Law};
use crate::case::Input;
use crate::engine::{Mode, Operation, Request};
use crate::explore::cells;
use crate::semantics::{CUT, Successors};
use crate::term::{Batch, Id, Lanes, Val, Word, lanes};
use dashu_ratio::RBig;
use std::ops::ControlFlow;

const MOST_CELLS: usize = 128;
/// The requests with which an engine that has only `step` is explored.
const STEP_REQUESTS: usize = 32;

/// An outcome, and the values of the variables that are not hidden.
type End = (Id, Vec<Option<Val>>);

/// For each end, its mass under the spec and under the engine; and the same for what was cut.
#[derive(Default)]
struct Masses {
    ends: Vec<(End, [RBig; 2])>,
    places: rustc_hash::FxHashMap<End, usize>,
    cut: [RBig; 2],
}

impl Masses {
    fn add(&mut self, side: usize, end: Option<End>, mass: &RBig) {
        let Some(end) = end else { return self.cut[side] += mass };
        let place = *self.places.entry(end.clone()).or_insert(self.ends.len());
        self.ends.extend((place == self.ends.len()).then(|| (end, Default::default())));
        self.ends[place].1[side] += mass;
    }

    /// The mass that one side has beyond the other's, over all ends.
    fn excess(&self, side: usize) -> RBig {
        self.ends
            .iter()
            .map(|(_, mass)| (&mass[side] - &mass[1 - side]).max(RBig::ZERO))
            .fold(RBig::ZERO, |sum, part| sum + part)
    }
}

impl Judge<'_> {
    /// All of the engine's paths. `Err` holds the states that its own refusal left undecided.
    fn all_paths(&mut self, program: Id, unroll: u32, lane: Lanes) -> Checked<Result<Successors, Lanes>> {
        let identity = self.identity.clone();
        if self.backend.offer().has(Operation::Explore) {
            let asked = self.ask(&Request { unroll, ..Request::new(Operation::Explore, program, &identity) }, lane)?;
            return Ok(asked.map(|()| self.answer.configs.clone()));
        }
        let (mut paths, mut requests) = (Successors::default(), 0);
        let mut open = std::collections::VecDeque::from([(program, identity, Id::TRUE)]);
        while let Some((program, sigma, pc)) = open.pop_front() {
            if self.arena.is_outcome(program) || requests == STEP_REQUESTS {
                paths.push(if self.arena.is_outcome(program) { program } else { CUT }, &sigma, pc);
                continue;
            }
            requests += 1;
            if let Err(excused) = self.ask(&Request { pc, ..Request::new(Operation::Step, program, &sigma) }, lane)? {
                return Ok(Err(excused));
            }
            let configs = &self.answer.configs;
            open.extend(configs.list.iter().map(|next| (next.program, configs.sigma(next).to_vec(), next.pc)));
        }
        Ok(Ok(paths))
    }

    pub(super) fn mass(&mut self, input: &Input) -> Checked {
        let drew = self.runs.drew & self.runs.ended;
        for lane in lanes(if self.runs.too_large == 0 { drew } else { 0 }).take(if self.thorough { 4 } else { 1 }) {
            self.mass_at(input, lane)?;
        }
        Ok(())
    }

    fn no_mass(&mut self, undecided: Lanes, excused: Lanes) -> Checked {
        self.count_lost(&[Law::PathMass], 0, undecided, excused);
        Ok(())
    }

    fn mass_at(&mut self, input: &Input, lane: usize) -> Checked {
        let bit = 1 << lane;
        let Some(unroll) = self.affordable(input.program, input.unroll.min(4)) else { return Ok(()) };
        let own = self.scratch.clone();
        let theirs = match self.all_paths(input.program, unroll, bit)? {
            Ok(paths) => paths,
            Err(excused) => return self.no_mass(bit, excused),
        };
        let Some(masses) = self.measure(input, lane, [&own, &theirs]) else {
            return self.no_mass(bit, 0);
        };
        let total = masses.ends.iter().fold(masses.cut[1].clone(), |sum, (_, mass)| sum + &mass[1]);
        let too_much = self.mode != Mode::Over && (total > RBig::ONE || masses.excess(1) > masses.cut[0]);
        let too_little = self.mode != Mode::Under && (total < RBig::ONE || masses.excess(0) > masses.cut[1]);
        // An engine that decides none of the mass has shown nothing.
        let silent = total == masses.cut[1] && !too_little && !too_much;
        if silent {
            let own_doing = masses.cut[0].is_zero() && self.backend.offer().has(Operation::Explore);
            return self.no_mass(bit, if own_doing { bit } else { 0 });
        }
        self.settle(
            &[Verdict::new(Law::PathMass, bit, 0, if too_much || too_little { bit } else { 0 })],
            |judge, _, _| {
                let message = match total.is_one() {
                    true => "the paths give another distribution than the spec's".to_string(),
                    false => format!("the probabilities of the paths sum to {total}"),
                };
                let mut evidence = Evidence::new(message).headings("spec", "engine");
                let names: Vec<_> =
                    judge.arena.vars().iter().filter(|var| !var.hidden).map(|var| var.name.clone()).collect();
                for ((outcome, values), mass) in masses.ends.iter().filter(|(_, mass)| mass[0] != mass[1]).take(8) {
                    let entry = |(name, value): (_, &Option<Val>)| Some(format!("{name}: {}", value.as_ref()?));
                    let state: Vec<String> = names.iter().zip(values).filter_map(entry).collect();
                    evidence.row(
                        &format!("{} {{{}}}", judge.show(*outcome), state.join(", ")),
                        mass[0].to_string(),
                        mass[1].to_string(),
                    );
                }
                evidence.row("cut", masses.cut[0].to_string(), masses.cut[1].to_string());
                evidence.rows.last_mut().into_iter().for_each(|row| row.differs = false);
                evidence
            },
        )
    }

    /// The distributions of the spec and of the engine, if they can be had exactly. The spec's paths only say where
    /// to split: its ends come from concrete runs.
    fn measure(&mut self, input: &Input, lane: usize, sides: [&Successors; 2]) -> Option<Masses> {
        let visible: Vec<usize> = (0..self.identity.len()).filter(|&var| !self.arena.vars()[var].hidden).collect();
        let mut terms: Vec<Id> = Vec::new();
        for (paths, path) in sides.iter().flat_map(|paths| paths.list.iter().map(move |path| (paths, path))) {
            terms.push(path.pc);
            terms.extend(visible.iter().map(|&var| paths.sigma(path)[var]).filter(|_| path.program != CUT));
        }
        let cells = cells(&mut self.arena, input.state(lane), &terms, MOST_CELLS)?;
        let (mut masses, mut batch) = (Masses::default(), Batch::default());
        let end = |arena: &crate::term::Arena, outcome: Id, value: &dyn Fn(usize) -> Word| -> End {
            (outcome, visible.iter().map(|&var| arena.heap.unpack(value(var), arena.vars()[var].sort)).collect())
        };
        for chunk in cells.chunks(Batch::MAX) {
            batch.load(&chunk.iter().flat_map(|(_, state)| state.iter().copied()).collect::<Vec<_>>(), chunk.len());
            let mut cut = 0;
            for path in sides[0].list.iter().filter(|path| path.program == CUT) {
                cut |= batch.test(&mut self.arena, path.pc, batch.all()).0;
            }
            for (cell, (mass, state)) in chunk.iter().enumerate() {
                let mut defined = true;
                let run = self.concrete.run_observed(
                    &mut self.arena,
                    input.program,
                    state,
                    if cut >> cell & 1 == 1 { 0 } else { input.fuel },
                    &mut |step, _, _| {
                        defined &= step.undefined().is_none();
                        ControlFlow::Continue(())
                    },
                );
                let last = self.concrete.state();
                masses.add(
                    0,
                    defined.then_some(run.end.ok())?.map(|outcome| end(&self.arena, outcome, &|var| last[var])),
                    mass,
                );
            }
            for path in &sides[1].list {
                let (admitted, 0) = batch.test(&mut self.arena, path.pc, batch.all()) else { return None };
                for cell in lanes(admitted) {
                    let terms = sides[1].sigma(path).iter().enumerate();
                    let value = |(var, &term): (usize, &Id)| {
                        if path.program == CUT || !visible.contains(&var) {
                            Word::ZERO
                        } else {
                            batch.value(&mut self.arena, term, cell)
                        }
                    };
                    let values: Vec<Word> = terms.map(value).collect();
                    if values.contains(&Word::LIMIT) {
                        return None;
                    }
                    masses.add(
                        1,
                        (path.program != CUT).then(|| end(&self.arena, path.program, &|var| values[var])),
                        &chunk[cell].0,
                    );
                }
            }
        }
        Some(masses)
    }
}
