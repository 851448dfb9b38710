//! The exact probability of a conjunction, as the product of those of its independent parts.

use super::{DrawEvent, EventMass};
use crate::explore::cells::{RandomDraw, probability};
use crate::simplify::shapes::shift;
use crate::term::{Arena, Head, Id};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Nodes that may be evaluated: for all paths, for one group of conditions, and for any group at least.
const WORK_FOR_ALL: usize = 1 << 22;
const MOST_WORK_FOR_ONE: usize = 1 << 20;
const LEAST_WORK_FOR_ONE: usize = 1 << 9;
const MOST_CELLS: usize = 1 << 16;
/// A condition that reads more draws than this is not looked at for independence.
const TRACKED_DRAWS: usize = 32;

/// What a condition reads.
#[derive(Default)]
struct Dependencies {
    /// The variables that have no distribution.
    inputs: Vec<usize>,
    draws: Vec<RandomDraw>,
    /// Whether it may read draws beyond those listed.
    tangled: bool,
}

impl Dependencies {
    fn of(arena: &Arena, condition: Id) -> Dependencies {
        let is_drawn_stream = |&arg: &Id| arena.sort(arg).is_stream() && drawn_variable(arena, arg).is_some();
        let mut found = Dependencies::default();
        for id in arena.subterms(&[condition]) {
            if let Some(draw) = draw_at(arena, id) {
                found.draws.push(draw);
            } else if let Head::Var(var) = arena.head(id)
                && drawn_variable(arena, id).is_none()
            {
                found.inputs.push(var as usize);
            } else if arena.args(id).iter().any(is_drawn_stream) {
                found.tangled = true;
            }
        }
        if found.draws.len() > TRACKED_DRAWS {
            found.draws = Vec::new();
            found.tangled = true;
        }
        found
    }

    fn reads_draws(&self) -> bool {
        self.tangled || !self.draws.is_empty()
    }
}

/// The variable that a term is, if it is one that has a distribution.
fn drawn_variable(arena: &Arena, id: Id) -> Option<usize> {
    let Head::Var(var) = arena.head(id) else { return None };
    arena.vars()[var as usize].distribution.is_some().then_some(var as usize)
}

/// The draw that a term is, if it is one.
fn draw_at(arena: &Arena, id: Id) -> Option<RandomDraw> {
    if arena.sort(id).is_stream() {
        return None;
    }
    let (variable, position) = shift(arena, id).unwrap_or((id, 0));
    Some(RandomDraw { var: drawn_variable(arena, variable)?, position })
}

pub(super) struct ExactMeasure<'a> {
    assumed: &'a [Id],
    dependencies: FxHashMap<Id, Dependencies>,
    /// The probability of each group of conditions, where it was in reach. Paths share most of their groups.
    groups: FxHashMap<Vec<Id>, Option<RBig>>,
    work: usize,
    /// The inputs that have decided some event.
    needed: BTreeSet<usize>,
}

impl<'a> ExactMeasure<'a> {
    pub fn new(assumed: &'a [Id]) -> ExactMeasure<'a> {
        ExactMeasure {
            assumed,
            dependencies: FxHashMap::default(),
            groups: FxHashMap::default(),
            work: WORK_FOR_ALL,
            needed: BTreeSet::new(),
        }
    }

    pub fn needs(&self, arena: &Arena) -> Vec<String> {
        self.needed.iter().map(|&var| arena.vars()[var].name.to_string()).collect()
    }

    /// `None` if an input decides it. What was assumed of the inputs alone is given, and has no probability.
    pub fn event(&mut self, arena: &mut Arena, conditions: &[Id]) -> Option<DrawEvent> {
        let mut over_draws = Vec::new();
        let mut input_decides = false;
        for &condition in conditions {
            let own = self.dependencies.entry(condition).or_insert_with(|| Dependencies::of(arena, condition));
            if own.inputs.is_empty() {
                over_draws.push(condition);
            } else if own.reads_draws() || !self.assumed.contains(&condition) {
                input_decides = true;
                self.needed.extend(&own.inputs);
            }
        }
        if input_decides {
            return None;
        }
        let groups = self.independent(&over_draws);
        let exact = groups.into_iter().try_fold(RBig::ONE, |product, group| Some(product * self.group(arena, group)?));
        Some(DrawEvent { conditions: over_draws, mass: EventMass { exact, ..EventMass::default() } })
    }

    fn group(&mut self, arena: &mut Arena, conditions: Vec<Id>) -> Option<&RBig> {
        let measure = |conditions: &Vec<Id>| {
            let allowed = self.work.clamp(LEAST_WORK_FOR_ONE, MOST_WORK_FOR_ONE);
            let mut left = allowed;
            let exact = probability(arena, conditions, MOST_CELLS, &mut left);
            self.work = self.work.saturating_sub(allowed - left);
            exact
        };
        self.groups.entry(conditions).or_insert_with_key(measure).as_ref()
    }

    /// The conditions in groups that share no draw.
    fn independent(&self, conditions: &[Id]) -> Vec<Vec<Id>> {
        if conditions.iter().any(|condition| self.dependencies[condition].tangled) {
            return vec![conditions.to_vec()];
        }
        let mut sets = DisjointSets::new(conditions.len());
        let mut first_readers = FxHashMap::default();
        for (place, condition) in conditions.iter().enumerate() {
            for draw in &self.dependencies[condition].draws {
                sets.join(*first_readers.entry(draw).or_insert(place), place);
            }
        }
        let mut groups = vec![Vec::new(); conditions.len()];
        for (place, &condition) in conditions.iter().enumerate() {
            groups[sets.least(place)].push(condition);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}

/// Union-find, in which each set is named by its least member.
struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    fn new(count: usize) -> DisjointSets {
        DisjointSets { parents: (0..count).collect() }
    }

    fn least(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|member| self.least(member));
        self.parents[a.max(b)] = a.min(b);
    }
}
