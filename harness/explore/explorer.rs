//! Following the paths of a program.
//!
//! A step that does not fork changes its path in place, and does nothing that takes longer on a longer path.

use super::assumption::{Assumption, UndefinedAssumption};
use super::chance::chances;
use super::choosing::{Choosing, Key};
use super::confirm::Confirmer;
use super::facts::{Facts, Footing};
use super::inputs::{Feasibility, InputFinder};
use super::{Chances, Cutoff, Exploration, ExploreSettings, FollowedPath, PathLimits, TreeRecorder};
use crate::run::Setup;
use crate::semantics::{Config, Limit, MAX_NODES, Successors, Symbolic, Transition, Walk};
use crate::simplify::Simplifier;
use crate::solver::Solver;
use crate::spec::{LanguageDef, did_you_mean};
use crate::term::{Arena, Id, Val, Word};
use crate::{Error, Spec};
use smallvec::SmallVec;

/// Bytes of literals that one exploration may compute. They stay in the arena until it ends.
const MOST_LITERALS: u64 = 1 << 29;
/// Under choice, a path that was cut is confirmed only if it has no more steps than this. There may be very many.
const SHORT_PATH: u64 = 256;

/// Runs a program symbolically, and measures its paths.
pub fn explore(
    spec: &Spec,
    Setup { mut arena, program, set }: Setup,
    settings: ExploreSettings,
    recorder: Option<&mut dyn TreeRecorder>,
) -> Result<Exploration, Error> {
    let language = &*spec.0;
    let sought = settings.find.as_deref().map(|name| outcome_named(language, name)).transpose()?;
    let chooses = language.chooses(&arena, program);
    if chooses && settings.query.is_some() {
        return Err(Error::Usage(
            "this program makes choices, which have no probabilities, so the query has bounds and no one value; \
             to give it one, draw each choice from a stream that has a law"
                .into(),
        ));
    }
    let solver = Solver::start_with_timeout(settings.solver, settings.timeout, &Default::default())?;
    let assumption = Assumption::of(&mut arena, &settings.assume);
    let (root, mut trail) = root(&mut arena, program, &set);
    let start = root.sigma.to_vec();
    let choosing = chooses.then(|| Choosing::new(language, &mut arena));
    trail.input.resize(arena.vars().len(), Word::ZERO);
    let mut explorer = Explorer {
        most_nodes: arena.node_count() + MAX_NODES,
        literals: 0,
        arena,
        limits: settings.limits,
        set: &set,
        symbolic: Symbolic::new(language),
        successors: Successors::default(),
        simplifier: Simplifier::inlining(),
        finder: InputFinder::new(solver),
        confirmer: Confirmer::new(language, program),
        choosing,
        recorder,
        walk: Walk::new(settings.order()),
        paths: Vec::new(),
        pruned: 0,
    };
    let assumed = explorer.start(root, &trail, assumption.holds);
    explorer.follow_all(sought);
    let undefined_assumption = explorer.left_out(&start, &trail, assumption.is_undefined);
    let mut exploration = Exploration {
        spec: spec.clone(),
        arena: explorer.arena,
        settings,
        sought,
        is_narrowed: assumption.holds != Id::TRUE || !set.is_empty(),
        undefined_assumption,
        start,
        paths: explorer.paths,
        stopped_early: explorer.walk.open_paths() > 0,
        pruned: explorer.pruned,
        joined: explorer.choosing.map(|choosing| choosing.joined),
        solver: explorer.finder.used,
        chances: Chances::default(),
    };
    if !chooses {
        exploration.chances = chances(&mut exploration, &assumed);
    }
    Ok(exploration)
}

fn outcome_named(language: &LanguageDef, name: &str) -> Result<Id, Error> {
    let names: Vec<&str> = language.arena.outcomes().iter().map(|name| &**name).collect();
    if let Some(place) = names.iter().position(|&known| known == name) {
        return Ok(language.outcomes[place].0);
    }
    let hint = did_you_mean(name, names.iter().copied()).unwrap_or_else(|| format!("it has {}", names.join(", ")));
    Err(Error::Usage(format!("{} has no outcome `{name}`; {hint}", language.name)))
}

/// What is kept about the way to an open configuration.
struct PathTrail {
    /// The path condition. That of the [`Config`] stays `true`, since a term could not be tightened as these are.
    facts: Facts,
    /// The last input that was found on the way here, and whether it comes this far.
    input: Vec<Word>,
    feasible: bool,
    steps: u64,
    /// Its node in the [`TreeRecorder`].
    node: usize,
    /// Its last [visit](Choosing::visit).
    visit: Option<usize>,
}

fn root(arena: &mut Arena, program: Id, set: &[(usize, Val)]) -> (Config, PathTrail) {
    let mut sigma = arena.identity();
    let mut input = arena.default_state();
    for (var, value) in set {
        sigma[*var] = arena.lit(value.clone());
        input[*var] = arena.heap.pack(value.clone());
    }
    let trail = PathTrail { facts: Facts::default(), input, feasible: true, steps: 0, node: 0, visit: None };
    (Config::new(program, &sigma, Id::TRUE), trail)
}

/// A step that the facts do not rule out.
#[derive(Clone, Copy)]
struct PossibleStep {
    step: Transition,
    /// Whether they show that it is taken.
    is_certain: bool,
}

/// What a step has made of a path.
enum PathProgress {
    GoesOn,
    /// It has given way to its successors, has turned out to be infeasible, or has joined another.
    Gone,
}

struct Explorer<'a, 'r> {
    arena: Arena,
    limits: PathLimits,
    most_nodes: usize,
    /// The bytes of the literals that have been computed.
    literals: u64,
    set: &'a [(usize, Val)],
    symbolic: Symbolic<'a>,
    successors: Successors,
    simplifier: Simplifier,
    finder: InputFinder,
    confirmer: Confirmer<'a>,
    choosing: Option<Choosing>,
    recorder: Option<&'r mut dyn TreeRecorder>,
    walk: Walk<PathTrail>,
    paths: Vec<FollowedPath>,
    pruned: u64,
}

impl Explorer<'_, '_> {
    /// Opens the first path, unless no input satisfies the assumption. Gives the conditions that it starts with.
    fn start(&mut self, root: Config, trail: &PathTrail, assumption: Id) -> Vec<Id> {
        let assumption = self.arena.substitute(assumption, &root.sigma);
        let assumption = self.simplifier.simplify(&mut self.arena, assumption);
        let Some(mut trail) = self.restrict(trail, assumption) else { return Vec::new() };
        self.arrives_first(&root, &mut trail);
        let assumed = trail.facts.conditions().collect();
        self.walk.start(root, trail);
        assumed
    }

    /// The inputs for which the assumption is `undefined`, unless it is shown that there are none.
    fn left_out(&mut self, start: &[Id], root: &PathTrail, undefined: Id) -> Option<UndefinedAssumption> {
        let condition = self.arena.substitute(undefined, start);
        let condition = self.simplifier.simplify(&mut self.arena, condition);
        let mut trail = self.restrict(root, condition)?;
        trail.input.truncate(start.len());
        let condition = trail.facts.conditions().fold(Id::TRUE, |all, next| self.arena.and(all, next));
        Some(UndefinedAssumption { condition, input: trail.feasible.then_some(trail.input) })
    }

    /// Goes on until no path is open, or one is confirmed to have the outcome that is sought.
    fn follow_all(&mut self, sought: Option<Id>) {
        while let Some((config, trail)) = self.walk.next() {
            let Some(path) = self.follow(config, trail) else { continue };
            let is_sought = path.confirmed && sought.is_some_and(|outcome| path.end == Ok(outcome));
            self.paths.push(path);
            if is_sought {
                return;
            }
        }
    }

    /// Steps a path until it ends, or is gone.
    fn follow(&mut self, mut config: Config, mut trail: PathTrail) -> Option<FollowedPath> {
        let end = loop {
            if self.arena.is_outcome(config.program) {
                break Ok(config.program);
            }
            match self.step(&mut config, &mut trail) {
                Ok(PathProgress::GoesOn) => {}
                Ok(PathProgress::Gone) => return None,
                Err(cutoff) => break Err(cutoff),
            }
        };
        if let Some(recorder) = &mut self.recorder {
            recorder.end(trail.node);
        }
        let schedule = if trail.feasible { self.confirm(&config, &trail) } else { None };
        trail.input.truncate(config.sigma.len());
        Some(FollowedPath {
            end,
            steps: trail.steps,
            conditions: trail.facts.conditions().collect(),
            confirmed: schedule.is_some(),
            schedule: schedule.filter(|text| !text.is_empty()),
            sigma: config.sigma.into_vec(),
            input: trail.feasible.then_some(trail.input),
        })
    }

    /// The schedule of a concrete run from the path's input that ends as the path does, if there is such a run.
    fn confirm(&mut self, end: &Config, trail: &PathTrail) -> Option<String> {
        let Some(choosing) = &self.choosing else {
            return self.confirmer.confirms(&mut self.arena, &trail.input, end, trail.steps).then(String::new);
        };
        if trail.steps > SHORT_PATH && !self.arena.is_outcome(end.program) {
            return None;
        }
        let values = choosing.values(self.symbolic.language, &trail.input);
        self.confirmer.schedule(&mut self.arena, &trail.input, &choosing.way_to(trail.visit?), &values)
    }

    /// Notes that a path has come to a configuration. Says `false` if another was there before, or it was itself.
    fn arrives_first(&mut self, config: &Config, trail: &mut PathTrail) -> bool {
        let Some(choosing) = &mut self.choosing else { return true };
        let key = Key::of(config, &trail.facts, trail.feasible);
        if choosing.joins(&key) {
            return false;
        }
        trail.visit = Some(choosing.visit(key, config, trail.visit));
        true
    }

    fn step(&mut self, config: &mut Config, trail: &mut PathTrail) -> Result<PathProgress, Cutoff> {
        self.check_limits(trail)?;
        let mut possible = self.possible_steps(config, &trail.facts)?;
        if let [PossibleStep { step, is_certain: true }] = possible[..] {
            return self.go_straight(config, trail, step);
        }
        // Leaving a loop comes first, or a search in depth would go round until its limit before it ended any path.
        possible.sort_by_key(|possible| possible.step.loops);
        let mut sides = Vec::new();
        for PossibleStep { step, .. } in possible {
            match self.restrict(trail, step.guard) {
                Some(side) => sides.push((step, side)),
                None => self.pruned += 1,
            }
        }
        match &mut sides[..] {
            [] if trail.feasible => Err(Cutoff::Stuck),
            // The rules cover every state, so the one that is left follows from the path condition.
            [(only, side)] if side.feasible || !trail.feasible => {
                trail.input = std::mem::take(&mut side.input);
                trail.feasible = side.feasible;
                self.go_straight(config, trail, *only)
            }
            _ => self.fork(config, sides),
        }
    }

    fn check_limits(&self, trail: &PathTrail) -> Result<(), Cutoff> {
        if trail.steps >= self.limits.steps {
            Err(Cutoff::Steps)
        } else if self.literals > MOST_LITERALS {
            Err(Cutoff::Limit(Limit::Value))
        } else if self.arena.node_count() > self.most_nodes {
            Err(Cutoff::Limit(Limit::Nodes))
        } else {
            Ok(())
        }
    }

    fn possible_steps(&mut self, config: &Config, facts: &Facts) -> Result<SmallVec<[PossibleStep; 2]>, Cutoff> {
        let stepped = self.symbolic.step_with(&mut self.arena, &mut self.simplifier, config, &mut self.successors);
        stepped.map_err(Cutoff::Limit)?;
        if let Some(choosing) = &self.choosing {
            choosing.name_symbols(&mut self.arena, config, &mut self.successors)?;
        }
        let mut possible = SmallVec::new();
        for index in 0..self.successors.list.len() {
            let mut step = self.successors.list[index];
            step.guard = self.reduce(None, step.guard)?;
            // A guard that is false whatever the path is does not count as pruned.
            if step.guard == Id::FALSE {
                continue;
            }
            match self.reduce(Some(facts), step.guard)? {
                Id::FALSE => self.pruned += 1,
                narrowed => possible.push(PossibleStep { step, is_certain: narrowed == Id::TRUE }),
            }
        }
        Ok(possible)
    }

    /// The part of a path where `guard` holds, unless that is shown to be empty.
    fn restrict(&mut self, trail: &PathTrail, guard: Id) -> Option<PathTrail> {
        let mut facts = trail.facts.clone();
        if !facts.assume(&mut self.arena, &mut self.simplifier, guard, Footing::Stated) {
            return None;
        }
        if trail.feasible && self.finder.holds(&mut self.arena, guard, &trail.input) {
            return Some(PathTrail { facts, input: trail.input.clone(), ..*trail });
        }
        match self.finder.find(&mut self.arena, &facts, &trail.input, trail.steps) {
            Feasibility::ShownBy(mut input) => {
                // No condition reads a variable that is set, so a solver may have given it any value.
                for &(var, _) in self.set {
                    input[var] = trail.input[var];
                }
                Some(PathTrail { facts, input, feasible: true, ..*trail })
            }
            Feasibility::Unknown => Some(PathTrail { facts, input: trail.input.clone(), feasible: false, ..*trail }),
            Feasibility::Infeasible => None,
        }
    }

    fn go_straight(
        &mut self,
        config: &mut Config,
        trail: &mut PathTrail,
        step: Transition,
    ) -> Result<PathProgress, Cutoff> {
        let guard = step.guard;
        if guard != Id::TRUE && !trail.facts.assume(&mut self.arena, &mut self.simplifier, guard, Footing::Implied) {
            return if trail.feasible { Err(Cutoff::Stuck) } else { Ok(PathProgress::Gone) };
        }
        self.advance(config, trail, &step)?;
        if let Some(recorder) = &mut self.recorder {
            trail.node = recorder.go_straight(trail.node, &step);
        }
        Ok(if self.arrives_first(config, trail) { PathProgress::GoesOn } else { PathProgress::Gone })
    }

    fn fork(&mut self, config: &Config, sides: Vec<(Transition, PathTrail)>) -> Result<PathProgress, Cutoff> {
        let mut unseen = Vec::with_capacity(sides.len());
        for (step, mut trail) in sides {
            let mut next = config.clone();
            self.advance(&mut next, &mut trail, &step)?;
            if !self.choosing.as_mut().is_some_and(|it| it.joins(&Key::of(&next, &trail.facts, trail.feasible))) {
                unseen.push((step, next, trail));
            }
        }
        if self.paths.len() + self.walk.open_paths() + unseen.len() > self.limits.paths {
            return Err(Cutoff::Paths);
        }
        let mut successors = Vec::with_capacity(unseen.len());
        for (step, next, mut trail) in unseen {
            if !self.arrives_first(&next, &mut trail) {
                continue;
            }
            if let Some(recorder) = &mut self.recorder {
                trail.node = recorder.fork(trail.node, &step);
            }
            successors.push((next, trail));
        }
        self.walk.fork(successors.into_iter());
        Ok(PathProgress::Gone)
    }

    /// Takes a step, or leaves the path as it is.
    fn advance(&mut self, config: &mut Config, trail: &mut PathTrail, step: &Transition) -> Result<(), Cutoff> {
        let written = self.successors.sigma(step).iter().copied().enumerate();
        let mut changes: SmallVec<[(usize, Id); 4]> =
            written.filter(|&(var, term)| term != config.sigma[var]).collect();
        for (_, term) in &mut changes {
            *term = self.reduce(Some(&trail.facts), *term)?;
        }
        for (var, term) in changes {
            config.sigma[var] = term;
        }
        config.program = step.program;
        config.taken = step.taken;
        trail.steps += 1;
        Ok(())
    }

    /// A term simplified, and narrowed by `facts` if there are any.
    fn reduce(&mut self, facts: Option<&Facts>, id: Id) -> Result<Id, Cutoff> {
        if id == Id::TRUE || id == Id::FALSE {
            return Ok(id);
        }
        let traffic = self.arena.heap.traffic;
        let overflows = self.simplifier.overflows;
        let reduced = match facts {
            Some(facts) => facts.narrow(&mut self.arena, &mut self.simplifier, id),
            None => self.simplifier.simplify(&mut self.arena, id),
        };
        self.literals += self.arena.heap.traffic - traffic;
        if self.simplifier.overflows == overflows { Ok(reduced) } else { Err(Cutoff::Limit(Limit::Value)) }
    }
}
