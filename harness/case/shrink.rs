//! Shrinking: from a failing case to a smallest one.
//!
//! It works on terms rather than on recorded choices, which often miss the minimum. Each candidate is tried in the
//! failing state and in a batch of fresh ones, so one request tells whether the candidate fails at all.

use super::input::{Root, Simplicity};
use super::resemble::is_related;
use super::{Editor, Generator, Input, Pass};
use crate::spec::Hole;
use crate::term::{Arena, Choices, Id};
use rustc_hash::FxHashSet;

/// What tells the shrinker whether a case still fails.
pub trait Probe {
    fn arena(&mut self) -> &mut Arena;

    /// A state in which the case fails, if there is one. `None` also once the probe is spent.
    fn fails(&mut self, input: &Input) -> Option<usize>;

    fn spent(&self) -> bool;
}

/// The states in which a candidate is tried.
const LANES: usize = 48;

/// How often the search descends from a case that is no smaller than the best.
const MOST_DESCENTS: usize = 8;

pub struct Shrinker<'a, 'g> {
    pub editor: Editor<'g>,
    pub generator: &'a mut Generator<'g>,
    /// Candidates that have passed. Fresh states are the same each time, so they would pass again.
    passed: FxHashSet<Vec<Id>>,
}

impl<'a, 'g> Shrinker<'a, 'g> {
    pub fn new(generator: &'a mut Generator<'g>, parts: super::Parts) -> Self {
        let editor = Editor { language: generator.language, grammar: generator.grammar, parts };
        Shrinker { editor, generator, passed: FxHashSet::default() }
    }

    fn simplicity(&self, probe: &mut dyn Probe, input: &Input) -> Simplicity {
        input.simplicity(probe.arena(), self.editor.parts)
    }

    fn is_simpler(&self, probe: &mut dyn Probe, input: &Input, than: &Simplicity) -> bool {
        let nodes = input.nodes(probe.arena(), self.editor.parts);
        nodes < than.0 || (nodes == than.0 && self.simplicity(probe, input) < *than)
    }

    /// The candidate with a state in which it fails, if it is legal and fails.
    pub fn attempt(&mut self, probe: &mut dyn Probe, mut candidate: Input, before: &Input) -> Option<Input> {
        let (arena, parts) = (probe.arena(), self.editor.parts);
        let roots = candidate.roots(arena, parts);
        let mut key: Vec<Id> = roots.iter().map(|&root| candidate.get(root)).collect();
        key.extend(roots.iter().filter_map(|root| {
            if let Root::Sigma(var) = root { Some(self.editor.grammar.identity[*var]) } else { None }
        }));
        if self.passed.contains(&key) || !self.editor.is_legal(arena, &candidate, before) {
            return None;
        }
        let mark = arena.mark();
        self.generator.begin(Choices::seeded(0, 0));
        for site in
            self.editor.sites(arena, &candidate).iter().filter(|site| arena.head(site.id) == crate::term::Head::Lit)
        {
            self.editor
                .grammar
                .kind_of(arena.sort(site.id))
                .inspect(|&kind| self.generator.seen[kind].push(arena.word(site.id)));
        }
        self.generator.add_states(arena, &mut candidate, parts, LANES);
        let failing = probe.fails(&candidate).map(|lane| candidate.only(lane));
        if failing.is_none() {
            probe.arena().rollback(mark);
            self.passed.insert(key);
        }
        failing
    }

    /// Applies the passes until none makes the case simpler.
    pub fn descend(&mut self, probe: &mut dyn Probe, input: Input) -> Input {
        self.apply(probe, input, &Pass::ALL)
    }

    /// As [`Shrinker::descend`], where several bugs are to be told apart: it first only takes away, and keeps what
    /// that leaves if the bolder edits seem to have traded this bug for a smaller one.
    pub fn descend_faithfully(&mut self, probe: &mut dyn Probe, input: Input) -> Input {
        let reduced = self.apply(probe, input, &[Pass::Drop, Pass::Hoist, Pass::Leaf, Pass::Everywhere, Pass::Literal]);
        let (rebuilt, parts) = (self.descend(probe, reduced.clone()), self.editor.parts);
        if is_related(probe.arena(), (&reduced, parts), (&rebuilt, parts)) { rebuilt } else { reduced }
    }

    fn apply(&mut self, probe: &mut dyn Probe, mut best: Input, passes: &[Pass]) -> Input {
        let mut idle = 0;
        for &pass in passes.iter().cycle() {
            if idle == passes.len() || probe.spent() {
                break;
            }
            idle += 1;
            // After a success the list is made anew, and what came before that place in it has just been tried.
            let mut from = 0;
            'pass: loop {
                let simplicity = self.simplicity(probe, &best);
                let candidates = self.editor.candidates(probe.arena(), &best, pass);
                for (place, candidate) in candidates.into_iter().enumerate().skip(from) {
                    if !probe.spent()
                        && self.is_simpler(probe, &candidate, &simplicity)
                        && let Some(simpler) = self.attempt(probe, candidate, &best)
                    {
                        (best, idle, from) = (simpler, 0, if place < 16 { 0 } else { place / 2 });
                        continue 'pass;
                    }
                }
                break;
            }
        }
        best
    }

    /// Looks beyond a local minimum, with about `trials` candidates: among all smaller cases in order, among those
    /// built from its subterms, and then by wandering through failing cases of about the same size.
    pub fn search(&mut self, probe: &mut dyn Probe, mut best: Input, trials: usize) -> Input {
        let (parts, grammar) = (self.editor.parts, self.editor.grammar);
        let bare = Input { sigma: grammar.identity.clone(), pc: Id::TRUE, ..best.clone() };
        let kind = grammar.kind_of(probe.arena().sort(best.term));
        for number in (0..trials as u64 / 4).filter(|_| !parts.claim) {
            let simplicity = self.simplicity(probe, &best);
            let small = match kind.filter(|_| parts.term) {
                Some(kind) => self.generator.enumeration.expression(probe.arena(), kind, number),
                None => self.generator.enumeration.program(probe.arena(), number),
            };
            let Some(small) =
                small.filter(|&small| u64::from(probe.arena().size(small)) <= simplicity.0 && !probe.spent())
            else {
                break;
            };
            let root = if parts.term { Root::Term } else { Root::Program };
            for candidate in [bare.with(root, small), best.with(root, small)] {
                if self.is_simpler(probe, &candidate, &simplicity)
                    && let Some(found) = self.attempt(probe, candidate, &best)
                {
                    best = self.descend(probe, found);
                    break;
                }
            }
        }
        let simplicity = self.simplicity(probe, &best);
        let mut others = if parts.claim { Vec::new() } else { self.editor.rewrapped(probe.arena(), &best) };
        others.retain(|other| other.nodes(probe.arena(), parts) < simplicity.0);
        if let Some(found) = others.into_iter().take(trials / 4).find_map(|other| self.attempt(probe, other, &best)) {
            best = self.descend(probe, found);
        }
        let (mut here, mut moves) = (best.clone(), 0);
        for trial in 0..trials as u64 * 3 / 4 {
            let nodes = best.nodes(probe.arena(), parts);
            if probe.spent() || nodes <= 2 {
                break;
            }
            let Some(candidate) = self.neighbour(probe.arena(), &here, trial) else { continue };
            let size = candidate.nodes(probe.arena(), parts);
            let Some(found) = (size <= nodes + 2).then(|| self.attempt(probe, candidate, &here)).flatten() else {
                continue;
            };
            (here, moves) = (found, moves + 1);
            if size < nodes || (moves % 4 == 0 && moves <= 4 * MOST_DESCENTS) {
                let low = self.descend(probe, here.clone());
                if self.simplicity(probe, &low) < self.simplicity(probe, &best) {
                    (best, here) = (low.clone(), low);
                }
            }
        }
        best
    }

    /// The case with one subterm replaced: by a small new one, a changed copy, or another of the case's own.
    fn neighbour(&mut self, arena: &mut Arena, input: &Input, trial: u64) -> Option<Input> {
        let (sites, generator) = (self.editor.sites(arena, input), &mut *self.generator);
        generator.begin(Choices::seeded(1, trial));
        generator.style.variables = 2 + generator.choices.below(2);
        let (site, other) = (generator.choices.pick(&sites)?, generator.choices.pick(&sites)?);
        let kind = site.hole.sort().and_then(|sort| generator.grammar.kind_of(sort));
        let new = match (generator.choices.below(8), kind) {
            (0 | 1, _) if arena.kind(other.id) == arena.kind(site.id) => other.id,
            (0..=3, _) => generator.tweak(arena, site.id),
            (4, None) => *generator.choices.pick(&self.editor.hosts(arena, other.id))?,
            (choice, None) => {
                generator.style.expressions = 1 + 2 * (choice % 2);
                generator.statement(arena, 1 + choice / 7)
            }
            (choice, Some(kind)) if matches!(site.hole, Hole::Expr(_)) => {
                generator.expression(arena, kind, 1 + 2 * (choice % 2))
            }
            (_, Some(kind)) => generator.argument(arena, (site.hole, kind)),
        };
        let mut changed = self.editor.put(arena, input, site, new)?;
        // A term that σ or φ supplied may have to move for the case to get smaller.
        match generator.choices.below(12) {
            0 => changed.pc = Id::TRUE,
            1 => changed.sigma.clone_from(&generator.grammar.identity),
            2 if self.editor.parts.pc => changed.pc = generator.condition(arena, 3),
            3 if self.editor.parts.sigma => {
                let var = generator.choices.below(changed.sigma.len());
                changed.sigma.clone_from(&generator.grammar.identity);
                let kind = *generator.grammar.var_kinds.get(var)?;
                changed.sigma[var] = generator.expression(arena, kind, 1);
            }
            _ => {}
        }
        Some(changed)
    }

    /// Makes the initial state as simple as it can be, trying many states at once.
    pub fn settle(&mut self, probe: &mut dyn Probe, mut best: Input) -> Input {
        'again: for _ in 0..256 {
            let (bounds, states): (Vec<Input>, Vec<Input>) = self
                .editor
                .simpler_states(probe.arena(), &best)
                .into_iter()
                .partition(|case| case.states == best.states);
            let batches = states.chunks(LANES).map(|cases| Input {
                states: cases.iter().flat_map(|case| case.states.iter().copied()).collect(),
                lanes: cases.len(),
                ..best.clone()
            });
            for batch in bounds.into_iter().chain(batches).collect::<Vec<_>>() {
                if let Some(lane) = probe.fails(&batch) {
                    best = batch.only(lane);
                    continue 'again;
                }
            }
            break;
        }
        best
    }
}
