//! Every concrete run from one state, breadth first. Runs that come to the same configuration go on as one.

use super::{AnyValues, Branch, Concrete, Halt, Limit, MAX_NODES};
use crate::term::{Arena, Id, Take, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The configurations that `run --all`, `explore` and an example may come to.
pub const MOST_CONFIGURATIONS: usize = 1 << 18;
/// The bytes of values that may be built for each configuration that is allowed.
const BYTES_EACH: u64 = 1 << 10;
/// Likewise the rule applications, and the fewest that are allowed in all. A program may grow deeper with each step.
const APPLICATIONS_EACH: usize = 64;
const FEWEST_APPLICATIONS: usize = 1 << 16;

/// A step, by the place of its configuration and its own place among the branches of that.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    from: usize,
    branch: usize,
}

/// A configuration, and the first run that came to it.
#[derive(Clone, Debug, Default)]
pub struct Reached {
    pub program: Id,
    pub state: SmallVec<[Word; 8]>,
    /// The last step of that run. The start has none.
    pub by: Option<Edge>,
    pub steps: u64,
    pub rounds: u64,
    /// Its values of `for any`.
    pub taken: usize,
    takes: Vec<Take>,
    next: SmallVec<[usize; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Reach {
    pub values: AnyValues,
    /// The start is first.
    pub reached: Vec<Reached>,
    /// The places of the results.
    ends: Vec<usize>,
    /// How many configurations were not stepped, and the first reason.
    pub cut: usize,
    pub limit: Option<Limit>,
    /// Whether some run comes back to a configuration, and so can go on for ever.
    pub has_cycle: bool,
    pub made_choice: bool,
    pub took_any: bool,
    pub drew: bool,
    /// The first step that met an undefined operation, and the first that took an element of a stream again.
    pub undefined: Option<Edge>,
    pub reused: Option<Edge>,
    /// The rule applications of all steps so far.
    applications: usize,
}

/// Equal values are one word in it. It has the place in the list of values that the run has come to.
type Key = (Id, SmallVec<[Word; 8]>, usize);

impl Reach {
    pub fn starting(program: Id, state: &[Word], values: AnyValues) -> Reach {
        let start = Reached { program, state: SmallVec::from_slice(state), ..Reached::default() };
        Reach { values, reached: vec![start], ..Reach::default() }
    }

    /// Takes one step, whose targets are the results, or with `most` [runs](Reach::run). The error is a statement to
    /// which no rule applies.
    pub fn step_or_run(
        mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        most: Option<usize>,
        see: impl FnMut(&Branch),
    ) -> Result<Reach, Id> {
        if let Some(most) = most {
            return self.run(concrete, arena, most, see);
        }
        for next in self.expand(concrete, arena, 0, see)? {
            self.ends.push(self.reached.len());
            self.reached.push(next);
        }
        Ok(self)
    }

    /// Follows the runs to their outcomes, until it has come to `most` configurations. `see` is shown each step.
    pub fn run(
        mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        most: usize,
        mut see: impl FnMut(&Branch),
    ) -> Result<Reach, Id> {
        let most_nodes = arena.node_count() + MAX_NODES;
        let most_traffic = arena.heap.traffic + most as u64 * BYTES_EACH;
        let most_applications = (most * APPLICATIONS_EACH).max(FEWEST_APPLICATIONS);
        let mut places: FxHashMap<Key, usize> = FxHashMap::from_iter([(self.key(arena, &self.reached[0]), 0)]);
        let mut goes_back = false;
        let mut place = 0;
        while place < self.reached.len() {
            if arena.is_outcome(self.reached[place].program) {
                self.ends.push(place);
            } else if self.reached.len() > most {
                self.note_cut(Limit::Configurations);
            } else if arena.node_count() > most_nodes
                || arena.heap.traffic > most_traffic
                || self.applications > most_applications
            {
                self.note_cut(Limit::Work);
            } else {
                for next in self.expand(concrete, arena, place, &mut see)? {
                    let known = *places.entry(self.key(arena, &next)).or_insert(self.reached.len());
                    if known == self.reached.len() {
                        self.reached.push(next);
                    }
                    self.reached[place].next.push(known);
                    goes_back |= known <= place;
                }
            }
            place += 1;
        }
        self.has_cycle = goes_back && self.finds_cycle();
        Ok(self)
    }

    pub fn ends(&self) -> impl Iterator<Item = &Reached> {
        self.ends.iter().map(|&place| &self.reached[place])
    }

    /// The steps from the start, up to and with `last`.
    pub fn steps_to(&self, concrete: &mut Concrete<'_>, arena: &mut Arena, last: Option<Edge>) -> Vec<Branch> {
        let mut steps = Vec::new();
        for Edge { from, branch } in std::iter::successors(last, |edge| self.reached[edge.from].by) {
            let Reached { program, state, taken, .. } = &self.reached[from];
            let branches = concrete.branches(arena, (*program, state), *taken, &self.values);
            steps.extend(branches.into_iter().flatten().nth(branch));
        }
        steps.reverse();
        steps
    }

    fn note_cut(&mut self, limit: Limit) {
        self.cut += 1;
        self.limit.get_or_insert(limit);
    }

    fn key(&self, arena: &mut Arena, reached: &Reached) -> Key {
        let mut state = reached.state.clone();
        for (var, word) in state.iter_mut().enumerate().filter(|(_, word)| word.as_small().is_none()) {
            let literal = arena.word_lit(*word, arena.vars()[var].sort);
            *word = arena.word(literal);
        }
        (reached.program, state, reached.taken % self.values.period())
    }

    /// The configurations that follow the one at `from`.
    fn expand(
        &mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        from: usize,
        mut see: impl FnMut(&Branch),
    ) -> Result<Vec<Reached>, Id> {
        let Reached { program, ref state, taken, steps, rounds, .. } = self.reached[from];
        let branches = match concrete.branches(arena, (program, state), taken, &self.values) {
            Ok(branches) => branches,
            Err(Halt::Stuck(statement)) => return Err(statement),
            Err(Halt::Limit(limit)) => {
                self.note_cut(limit);
                return Ok(Vec::new());
            }
        };
        let mut following = Vec::with_capacity(branches.len());
        for (place, branch) in branches.into_iter().enumerate() {
            let edge = Edge { from, branch: place };
            see(&branch);
            self.note(edge, &branch);
            let new_rounds =
                branch.applied.iter().filter(|applied| concrete.language.rules[applied.rule].loops).count();
            following.push(Reached {
                program: branch.target,
                state: branch.state,
                by: Some(edge),
                steps: steps + 1,
                rounds: rounds + new_rounds as u64,
                taken: taken + branch.values.len(),
                takes: branch.takes,
                next: SmallVec::new(),
            });
        }
        Ok(following)
    }

    fn note(&mut self, edge: Edge, branch: &Branch) {
        self.applications += branch.applied.len();
        self.made_choice |= branch.is_choice;
        self.took_any |= !branch.values.is_empty();
        self.drew |= !branch.takes.is_empty();
        if branch.is_undefined() {
            self.undefined.get_or_insert(edge);
        }
        if !branch.takes.is_empty() && self.reused.is_none() && self.takes_again(edge.from, &branch.takes) {
            self.reused = Some(edge);
        }
    }

    /// Whether a step from `place` takes an element twice, or one that the latest steps on the way there took.
    fn takes_again(&self, place: usize, takes: &[Take]) -> bool {
        const LATEST: usize = 256;
        let way = std::iter::successors(Some(&self.reached[place]), |own| Some(&self.reached[own.by?.from]));
        let mut earlier = way.take(LATEST).flat_map(|own| &own.takes);
        (1..takes.len()).any(|at| takes[..at].contains(&takes[at])) || earlier.any(|take| takes.contains(take))
    }

    /// Takes away the configurations that nothing leads to, again and again. Only a cycle keeps some from that.
    fn finds_cycle(&self) -> bool {
        let mut entering = vec![0usize; self.reached.len()];
        for &next in self.reached.iter().flat_map(|own| &own.next) {
            entering[next] += 1;
        }
        let mut free = if entering[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(place) = free.pop() {
            for &next in &self.reached[place].next {
                entering[next] -= 1;
                if entering[next] == 0 {
                    free.push(next);
                }
            }
        }
        entering.iter().any(|&edges| edges > 0)
    }
}
