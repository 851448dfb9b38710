//! Distributions: the probabilities of an engine's paths, with all but the draws fixed.
//!
//! The space of the draws is split into cells on which every term of both sides is constant, so each mass is exact.
//! Where that cannot be done the case is undecided, so the law never rests on a sample.

mod masses;

use super::oracle;
use super::spec_paths::SpecPaths;
use crate::case::Input;
use crate::engine::{Mode, Operation, Request};
use crate::law::court::{Checked, Lost, Unanswered};
use crate::law::ruling::Ruling;
use crate::law::runs::Runs;
use crate::law::{Court, Law, Violation};
use crate::semantics::{Bounds, Config, Order, Stepper, Successors, Walk, unfold};
use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Id, Lanes, lanes};
use masses::Masses;

const LAW: Law = Law::PathMass;
const MOST_UNROLL: u32 = 4;
/// The requests with which an engine that has only `step` is explored.
const STEP_REQUESTS: usize = 32;
/// The states of a case that are checked when the court is thorough. Otherwise there is one.
const THOROUGH_STATES: usize = 4;

pub struct MassLaw<'a> {
    identity: Vec<Id>,
    spec_paths: SpecPaths<'a>,
    engine_paths: EnginePaths,
}

/// The engine's paths, from its `explore` or else from its `step`.
struct EnginePaths {
    walk: Walk<u32>,
    paths: Successors,
}

/// Why an engine's paths cannot be had.
enum NoPaths {
    Unanswered(Unanswered),
    Fault(Box<Violation>),
}

/// The engine's `step`, asked on behalf of some states.
struct EngineStepper<'c, 'a> {
    court: &'c mut Court<'a>,
    states: Lanes,
}

impl EngineStepper<'_, '_> {
    fn ask(&mut self, request: &Request<'_>) -> Result<&Successors, NoPaths> {
        self.court.ask(request, self.states).map_err(NoPaths::Fault)?.map_err(NoPaths::Unanswered)?;
        Ok(&self.court.engine.answer.configs)
    }
}

impl Stepper for EngineStepper<'_, '_> {
    type Error = NoPaths;

    fn arena(&self) -> &Arena {
        &self.court.arena
    }

    fn step(&mut self, config: &Config) -> Result<Option<&Successors>, NoPaths> {
        self.ask(&Request::step(config.program, &config.sigma, config.pc)).map(Some)
    }
}

impl EnginePaths {
    fn get(&mut self, mut engine: EngineStepper<'_, '_>, root: Config, unroll: u32) -> Result<&Successors, NoPaths> {
        if engine.court.offers(Operation::Explore) {
            self.paths.clone_from(engine.ask(&Request::explore(root.program, &root.sigma, unroll))?);
        } else {
            let bounds = Bounds { unroll: u32::MAX, steps: STEP_REQUESTS };
            unfold(&mut engine, &mut self.walk, root, bounds, &mut self.paths)?;
        }
        Ok(&self.paths)
    }
}

impl<'a> MassLaw<'a> {
    pub fn new(language: &'a LanguageDef, identity: &[Id]) -> MassLaw<'a> {
        let engine_paths = EnginePaths { walk: Walk::new(Order::BreadthFirst), paths: Successors::default() };
        MassLaw { identity: identity.to_vec(), spec_paths: SpecPaths::new(language), engine_paths }
    }

    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
        if runs.sets.too_large != 0 {
            return Ok(());
        }
        let states = if court.thorough { THOROUGH_STATES } else { 1 };
        lanes(runs.sets.drew & runs.sets.ended).take(states).try_for_each(|lane| self.check_state(court, input, lane))
    }

    fn check_state(&mut self, court: &mut Court<'_>, input: &Input, lane: usize) -> Checked {
        let only = 1 << lane;
        let unroll = input.unroll.min(MOST_UNROLL);
        let Some(own) = self.spec_paths.affordable(&mut court.arena, input.program, &self.identity, unroll) else {
            court.count_lost(&[LAW], Lost::undecided(only));
            return Ok(());
        };
        // Where no draw matters the mass is always in reach, and such cases must not outweigh those where it is not.
        let counted = if court.thorough || draws_matter(&court.arena, own.paths) { only } else { 0 };
        let root = Config::new(input.program, &self.identity, Id::TRUE);
        let theirs = match self.engine_paths.get(EngineStepper { court, states: only }, root, own.unroll) {
            Ok(paths) => paths,
            Err(NoPaths::Fault(violation)) => return Err(violation),
            Err(NoPaths::Unanswered(why)) => {
                court.count_lost(&[LAW], Lost::unanswered(counted, why));
                return Ok(());
            }
        };
        match Masses::measure(court, input, lane, own.paths, theirs) {
            Some(masses) => settle(court, input, lane, counted, &masses),
            None => {
                court.count_lost(&[LAW], Lost::undecided(counted));
                Ok(())
            }
        }
    }
}

/// Whether the choice of a path, or what a program can see at its end, reads a stream that has a law.
fn draws_matter(arena: &Arena, paths: &Successors) -> bool {
    let vars = arena.vars();
    let is_drawn = |var: usize| vars[var].sort.is_stream() && vars[var].distribution.is_some();
    let reads_draws = |term: Id| arena.mentions(term, &|head| matches!(head, Head::Var(var) if is_drawn(var as usize)));
    paths.list.iter().any(|path| {
        let mut state = paths.sigma(path).iter().zip(vars);
        reads_draws(path.pc) || state.any(|(&term, variable)| variable.is_observed() && reads_draws(term))
    })
}

/// The state `lane` is in the tally if it is among `counted`, or breaks the law.
fn settle(court: &mut Court<'_>, input: &Input, lane: usize, counted: Lanes, masses: &Masses) -> Checked {
    let too_much = court.mode != Mode::Over && masses.engine_has_too_much();
    let too_little = court.mode != Mode::Under && masses.engine_has_too_little();
    let broken = too_much || too_little;
    // An engine that decides none of the mass has shown nothing.
    if !broken && masses.engine_cut_all() {
        let own_doing = masses.spec_cut_nothing() && court.offers(Operation::Explore);
        court.count_lost(&[LAW], Lost { excused: if own_doing { counted } else { 0 }, ..Lost::undecided(counted) });
        return Ok(());
    }
    if broken {
        // The spec's masses come from these runs, and not from the case's own state.
        for state in masses.states() {
            oracle::confirm_run(court, input.program, state, input.fuel, lane)?;
        }
    }
    let failed = if broken { 1 << lane } else { 0 };
    court.settle(&[Ruling::new(LAW, counted | failed, 0, failed)], |court, _, _| masses.explain(court))
}
