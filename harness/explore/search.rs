//! Following the paths of a program.
//!
//! A step that does not fork changes its branch in place, and does nothing that takes longer on a longer path.

use super::Simplifier;
use super::facts::Facts;
use super::inputs::{Finder, Found};
use super::path::{Cut, Exploration, Node, Options, Path};
use crate::semantics::{Concrete, Halt, Limit, MAX_NODES, Successors, Symbolic, Transition};
use crate::solver::Solver;
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, CHECK_BITS, Id, Word};
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::ops::ControlFlow;

/// Bytes of literals that one exploration may compute. They stay in the arena until it ends.
const MOST_LITERALS: u64 = 1 << 29;
/// Concrete runs that may grow a number to the full limit, which is slow. Later ones get the limit of `check`.
const LONG_RUNS: u32 = 4;
/// Steps in a row with no fork that each get an edge of the tree. Later ones share the last edge.
const OWN_EDGES: u32 = 3;

/// A path that has not ended yet.
struct Branch {
    program: Id,
    sigma: Vec<Id>,
    facts: Facts,
    /// The last input that was found on the way here, and whether it comes this far.
    input: Vec<Word>,
    feasible: bool,
    steps: u64,
    node: usize,
    /// Steps since the last fork.
    straight: u32,
}

struct Search<'a> {
    language: &'a LanguageDef,
    arena: &'a mut Arena,
    options: &'a Options,
    program: Id,
    symbolic: Symbolic<'a>,
    successors: Successors,
    simplifier: Simplifier,
    finder: Finder,
    concrete: Concrete<'a>,
    batch: Batch,
    open: VecDeque<Branch>,
    result: Exploration,
    most_nodes: usize,
    literals: u64,
    long_runs: u32,
}

/// Runs `program` symbolically.
pub fn explore(
    language: &LanguageDef,
    arena: &mut Arena,
    program: Id,
    options: &Options,
    solver: Option<Solver>,
) -> Exploration {
    let mut search = Search {
        language,
        most_nodes: arena.node_count() + MAX_NODES,
        arena,
        options,
        program,
        symbolic: Symbolic::new(language),
        successors: Successors::default(),
        simplifier: Simplifier::inlining(),
        finder: Finder::new(solver),
        concrete: Concrete::new(language),
        batch: Batch::default(),
        open: VecDeque::new(),
        result: Exploration::default(),
        literals: 0,
        long_runs: 0,
    };
    search.begin();
    while let Some(branch) = search.open.pop_front().filter(|_| !search.result.stopped_early) {
        search.follow(branch);
    }
    Exploration { solver: search.finder.used, ..search.result }
}

impl Search<'_> {
    fn begin(&mut self) {
        let (mut sigma, mut input) = (self.arena.identity(), self.arena.default_state());
        for (var, value) in &self.options.set {
            (sigma[*var], input[*var]) = (self.arena.lit(value.clone()), self.arena.heap.pack(value.clone()));
        }
        let assumption = self.arena.substitute(self.options.assume, &sigma);
        let assumption = self.simplifier.simplify(self.arena, assumption);
        self.result.start.clone_from(&sigma);
        self.result.tree.push(Node { program: self.program, guard: Id::TRUE, ..Node::default() });
        let root = Branch {
            program: self.program,
            sigma,
            facts: Facts::default(),
            input,
            feasible: true,
            steps: 0,
            node: 0,
            straight: 0,
        };
        if let Some(root) = self.restrict(&root, assumption) {
            self.result.assumed = root.facts.conditions().collect();
            self.open.push_back(root);
        }
    }

    /// The part of a branch where `guard` holds, unless that is shown to be empty.
    fn restrict(&mut self, branch: &Branch, guard: Id) -> Option<Branch> {
        let mut facts = branch.facts.clone();
        facts.assume(self.arena, &mut self.simplifier, guard, false).then_some(())?;
        let (input, feasible) = if branch.feasible && self.finder.holds(self.arena, guard, &branch.input) {
            (branch.input.clone(), true)
        } else {
            // A guess costs about as much as the path is long.
            let tries = (32_768 / (branch.steps + 128)).max(16) as u32;
            match self.finder.find(self.arena, &facts, &branch.input, tries) {
                Found::Input(mut input) => {
                    self.options.set.iter().for_each(|(var, _)| input[*var] = branch.input[*var]);
                    (input, true)
                }
                Found::Unknown => (branch.input.clone(), false),
                Found::Infeasible => return None,
            }
        };
        Some(Branch { sigma: branch.sigma.clone(), facts, input, feasible, ..*branch })
    }

    /// Steps a branch until it ends or forks.
    fn follow(&mut self, mut branch: Branch) {
        let end = loop {
            if self.arena.is_outcome(branch.program) {
                break Ok(branch.program);
            }
            match self.step(&mut branch) {
                Ok(ControlFlow::Continue(())) => {}
                Ok(ControlFlow::Break(())) => return,
                Err(cut) => break Err(cut),
            }
        };
        let confirmed = branch.feasible && self.confirm(&branch);
        self.result.stopped_early = confirmed && self.options.find == Some(branch.program) && !self.open.is_empty();
        let Branch { sigma, facts, input, feasible, steps, node, .. } = branch;
        let (conditions, input) = (facts.conditions().collect(), feasible.then_some(input));
        self.result.paths.push(Path { end, steps, conditions, sigma, input, confirmed, node });
    }

    /// Breaks if the branch has given way to others.
    fn step(&mut self, branch: &mut Branch) -> Result<ControlFlow<()>, Cut> {
        if branch.steps >= self.options.steps {
            return Err(Cut::Steps);
        }
        if self.arena.node_count() > self.most_nodes || self.literals > MOST_LITERALS {
            return Err(Cut::Limit(if self.literals > MOST_LITERALS { Limit::Value } else { Limit::Nodes }));
        }
        self.symbolic
            .step(self.arena, branch.program, &branch.sigma, Id::TRUE, &mut self.successors)
            .map_err(Cut::Limit)?;
        let mut live = SmallVec::<[(Transition, bool); 2]>::new();
        for index in 0..self.successors.list.len() {
            let mut successor = self.successors.list[index];
            successor.guard = self.reduce(None, successor.guard)?;
            match self.reduce(Some(&branch.facts), successor.guard)? {
                Id::FALSE => self.result.pruned += u64::from(successor.guard != Id::FALSE),
                narrowed => live.push((successor, narrowed == Id::TRUE)),
            }
        }
        if let [(only, true)] = live[..] {
            return self.go_straight(branch, only);
        }
        // Leaving a loop comes first, or a search in depth would go round until its limit before it ended any path.
        live.sort_by_key(|(successor, _)| self.language.rules[successor.rule].loops);
        let mut children: Vec<(Transition, Branch)> = live
            .iter()
            .filter_map(|&(successor, _)| Some((successor, self.restrict(branch, successor.guard)?)))
            .collect();
        self.result.pruned += (live.len() - children.len()) as u64;
        match &mut children[..] {
            [] if branch.feasible => return Err(Cut::Stuck),
            // The rules cover every state, so the one that is left follows from the path condition.
            [(only, child)] if child.feasible || !branch.feasible => {
                (branch.input, branch.feasible) = (std::mem::take(&mut child.input), child.feasible);
                return self.go_straight(branch, *only);
            }
            all if self.result.paths.len() + self.open.len() + all.len() > self.options.paths => {
                return Err(Cut::Paths);
            }
            _ => {}
        }
        for (successor, child) in &mut children {
            child.straight = 0;
            self.advance(child, *successor, successor.guard)?;
        }
        let children = children.into_iter().map(|(_, child)| child);
        if self.options.breadth_first {
            self.open.extend(children);
        } else {
            children.rev().for_each(|child| self.open.push_front(child));
        }
        Ok(ControlFlow::Break(()))
    }

    fn go_straight(&mut self, branch: &mut Branch, successor: Transition) -> Result<ControlFlow<()>, Cut> {
        if successor.guard != Id::TRUE && !branch.facts.assume(self.arena, &mut self.simplifier, successor.guard, true)
        {
            return if branch.feasible { Err(Cut::Stuck) } else { Ok(ControlFlow::Break(())) };
        }
        self.advance(branch, successor, Id::TRUE)?;
        branch.straight = branch.straight.saturating_add(1);
        Ok(ControlFlow::Continue(()))
    }

    /// A term simplified, and narrowed by `facts` if there are any.
    fn reduce(&mut self, facts: Option<&Facts>, id: Id) -> Result<Id, Cut> {
        if id == Id::TRUE || id == Id::FALSE {
            return Ok(id);
        }
        let (traffic, overflows) = (self.arena.heap.traffic, self.simplifier.overflows);
        let reduced = match facts {
            Some(facts) => facts.narrow(self.arena, &mut self.simplifier, id),
            None => self.simplifier.simplify(self.arena, id),
        };
        self.literals += self.arena.heap.traffic - traffic;
        if self.simplifier.overflows == overflows { Ok(reduced) } else { Err(Cut::Limit(Limit::Value)) }
    }

    /// Takes a step, or leaves the branch as it is. `shown` is the condition for the step's edge of the tree.
    fn advance(&mut self, branch: &mut Branch, successor: Transition, shown: Id) -> Result<(), Cut> {
        let mut changes = SmallVec::<[(usize, Id); 4]>::new();
        let written = self.successors.sigma(&successor).iter().copied().enumerate();
        changes.extend(written.filter(|&(var, term)| term != branch.sigma[var]));
        for (_, term) in &mut changes {
            *term = self.reduce(Some(&branch.facts), *term)?;
        }
        changes.into_iter().for_each(|(var, term)| branch.sigma[var] = term);
        (branch.program, branch.steps) = (successor.program, branch.steps + 1);
        if self.options.tree {
            let tree = &mut self.result.tree;
            if branch.straight < OWN_EDGES {
                tree.push(Node { parent: branch.node, guard: shown, ..Node::default() });
                branch.node = tree.len() - 1;
            }
            let node = &mut tree[branch.node];
            (node.program, node.steps) = (branch.program, node.steps + 1);
            node.rules.extend((node.rules.len() < node.rules.inline_size()).then_some(successor.rule));
        }
        Ok(())
    }

    /// Whether the oracle, started from the branch's input, comes to the same program and state in as many steps.
    fn confirm(&mut self, branch: &Branch) -> bool {
        if branch.steps == 0 {
            return true;
        }
        let (mark, bits, arena) = (self.arena.mark(), self.arena.heap.max_bits, &mut *self.arena);
        arena.heap.max_bits = if self.long_runs < LONG_RUNS { bits } else { CHECK_BITS };
        let (mut left, mut reached) = (branch.steps, None);
        let fuel = crate::semantics::RUN_FUEL.max(branch.steps.saturating_mul(64));
        let run = self.concrete.run_observed(arena, self.program, &branch.input, fuel, &mut |_, _, target| {
            left -= 1;
            reached = Some(target).filter(|_| left == 0);
            if left == 0 { ControlFlow::Break(Halt::Limit(Limit::Fuel)) } else { ControlFlow::Continue(()) }
        });
        self.long_runs += u32::from(matches!(run.end, Err(Halt::Limit(Limit::Value | Limit::Work))));
        self.batch.load(&branch.input, 1);
        let agrees = reached == Some(branch.program)
            && branch.sigma.iter().zip(self.concrete.state()).all(|(&term, &actual)| {
                let expected = self.batch.value(arena, term, 0);
                arena.heap.same(expected, actual)
            });
        // A run that repeats itself stops early, and agrees with a path that was cut.
        let repeats = run.end == Err(Halt::Limit(Limit::Cycle)) && !arena.is_outcome(branch.program);
        arena.rollback(mark);
        arena.heap.max_bits = bits;
        agrees || repeats
    }
}
