//! The distributions over ends that the spec and an engine give one program.

use crate::case::Input;
use crate::explore::cells;
use crate::law::evidence::Row;
use crate::law::{Court, Evidence};
use crate::semantics::{CUT, Successors};
use crate::term::{Arena, Batch, Id, Val, Word, has_lane, lanes};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

const MOST_CELLS: usize = 128;
/// The ends that the evidence shows.
const SHOWN_ENDS: usize = 8;

/// A part of the space of the draws: its probability, and a state in it.
type WeighedState = (RBig, Vec<Word>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Ending {
    outcome: Id,
    /// The values of the variables that are not hidden.
    values: Vec<Option<Val>>,
}

/// One probability under each side.
#[derive(Default)]
struct Shares {
    spec: RBig,
    engine: RBig,
}

#[derive(Default)]
pub struct Masses {
    /// In the order in which they were met.
    ends: Vec<(Ending, Shares)>,
    places: FxHashMap<Ending, usize>,
    cut: Shares,
    visible: Vec<usize>,
    cells: Vec<WeighedState>,
}

impl Masses {
    /// Both distributions from the state `lane`, if they can be had exactly. The spec's paths only say where to split:
    /// its ends come from concrete runs.
    pub fn measure(
        court: &mut Court<'_>,
        input: &Input,
        lane: usize,
        spec_paths: &Successors,
        engine_paths: &Successors,
    ) -> Option<Masses> {
        let vars = court.arena.vars();
        let mut masses =
            Masses { visible: (0..vars.len()).filter(|&var| vars[var].is_observed()).collect(), ..Masses::default() };
        let mut terms = masses.terms_of(spec_paths);
        terms.extend(masses.terms_of(engine_paths));
        let cells = cells(&mut court.arena, input.state(lane), &terms, MOST_CELLS)?;
        let mut batch = Batch::default();
        for chunk in cells.chunks(Batch::MAX) {
            let states: Vec<Word> = chunk.iter().flat_map(|(_, state)| state.iter().copied()).collect();
            batch.load(&states, chunk.len());
            masses.add_spec(court, input, spec_paths, &mut batch, chunk)?;
            masses.add_engine(&mut court.arena, engine_paths, &mut batch, chunk)?;
        }
        masses.cells = cells;
        Some(masses)
    }

    /// The terms that must be constant on a cell.
    fn terms_of(&self, paths: &Successors) -> Vec<Id> {
        let mut terms = Vec::new();
        for path in &paths.list {
            terms.push(path.pc);
            if path.program != CUT {
                terms.extend(self.visible.iter().map(|&var| paths.sigma(path)[var]));
            }
        }
        terms
    }

    /// `None` if a run is undefined.
    fn add_spec(
        &mut self,
        court: &mut Court<'_>,
        input: &Input,
        paths: &Successors,
        batch: &mut Batch,
        cells: &[WeighedState],
    ) -> Option<()> {
        let mut cut = 0;
        for path in paths.list.iter().filter(|path| path.program == CUT) {
            cut |= batch.test(&mut court.arena, path.pc, batch.all()).0;
        }
        for (cell, (mass, state)) in cells.iter().enumerate() {
            let fuel = if has_lane(cut, cell) { 0 } else { input.fuel };
            let mut undefined = false;
            let run = court.concrete.run_observed(&mut court.arena, input.program, state, fuel, &mut |step, _, _| {
                undefined |= step.undefined().is_some();
                ControlFlow::Continue(())
            });
            if undefined {
                return None;
            }
            match run.end {
                Ok(outcome) => {
                    let words: Vec<Word> = self.visible.iter().map(|&var| court.concrete.state()[var]).collect();
                    self.shares(&court.arena, outcome, &words).spec += mass;
                }
                Err(_) => self.cut.spec += mass,
            }
        }
        Some(())
    }

    /// `None` if a value is past the limit.
    fn add_engine(
        &mut self,
        arena: &mut Arena,
        paths: &Successors,
        batch: &mut Batch,
        cells: &[WeighedState],
    ) -> Option<()> {
        for path in &paths.list {
            let (admitted, unknown) = batch.test(arena, path.pc, batch.all());
            if unknown != 0 {
                return None;
            }
            for cell in lanes(admitted) {
                let (mass, _) = &cells[cell];
                if path.program == CUT {
                    self.cut.engine += mass;
                    continue;
                }
                let sigma = paths.sigma(path);
                let words: Vec<Word> = self.visible.iter().map(|&var| batch.value(arena, sigma[var], cell)).collect();
                if words.contains(&Word::LIMIT) {
                    return None;
                }
                self.shares(arena, path.program, &words).engine += mass;
            }
        }
        Some(())
    }

    /// The shares of the end at which the visible variables hold `words`.
    fn shares(&mut self, arena: &Arena, outcome: Id, words: &[Word]) -> &mut Shares {
        let unpack = |(&var, &word): (&usize, &Word)| arena.heap.unpack(word, arena.vars()[var].sort);
        let end = Ending { outcome, values: self.visible.iter().zip(words).map(unpack).collect() };
        let place = *self.places.entry(end.clone()).or_insert(self.ends.len());
        if place == self.ends.len() {
            self.ends.push((end, Shares::default()));
        }
        &mut self.ends[place].1
    }

    /// A state in each cell.
    pub fn states(&self) -> impl Iterator<Item = &[Word]> {
        self.cells.iter().map(|(_, state)| &state[..])
    }

    fn sum(&self, part: impl Fn(&Shares) -> RBig) -> RBig {
        self.ends.iter().fold(RBig::ZERO, |sum, (_, shares)| sum + part(shares))
    }

    fn engine_total(&self) -> RBig {
        self.sum(|shares| shares.engine.clone()) + &self.cut.engine
    }

    /// What the spec cut may belong to any end, and so excuses as much.
    pub fn engine_has_too_much(&self) -> bool {
        let excess = self.sum(|shares| (&shares.engine - &shares.spec).max(RBig::ZERO));
        self.engine_total() > RBig::ONE || excess > self.cut.spec
    }

    pub fn engine_has_too_little(&self) -> bool {
        let lack = self.sum(|shares| (&shares.spec - &shares.engine).max(RBig::ZERO));
        self.engine_total() < RBig::ONE || lack > self.cut.engine
    }

    pub fn engine_cut_all(&self) -> bool {
        self.engine_total() == self.cut.engine
    }

    pub fn spec_cut_nothing(&self) -> bool {
        self.cut.spec.is_zero()
    }

    pub fn explain(&self, court: &Court<'_>) -> Evidence {
        let total = self.engine_total();
        let message = if total.is_one() {
            "the paths give another distribution than the spec's".to_string()
        } else {
            format!("the probabilities of the paths sum to {total}")
        };
        let mut evidence = Evidence::new(message).headings("spec", "engine");
        for (end, shares) in self.ends.iter().filter(|(_, shares)| shares.spec != shares.engine).take(SHOWN_ENDS) {
            evidence.row(&self.show(court, end), shares.spec.to_string(), shares.engine.to_string());
        }
        // The sides need not cut alike.
        let cut = Row::new("cut", self.cut.spec.to_string(), self.cut.engine.to_string());
        evidence.rows.push(Row { differs: false, ..cut });
        evidence
    }

    fn show(&self, court: &Court<'_>, end: &Ending) -> String {
        let mut entries = Vec::new();
        for (&var, value) in self.visible.iter().zip(&end.values) {
            if let Some(value) = value {
                entries.push(format!("{}: {value}", court.arena.vars()[var].name));
            }
        }
        format!("{} {{{}}}", court.show(end.outcome), entries.join(", "))
    }
}
