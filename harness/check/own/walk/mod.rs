//! Following programs through an author's two step functions, in all states of a case at once.
//!
//! The walk goes down the tree of symbolic successors. One symbolic step serves every state: those that are on the path
//! are stepped by the interpreter beside it, and those that have left it must not be admitted again. A path is followed
//! only while some state is on it, so the symbolic side is never given a φ that nothing satisfies.
//!
//! The laws are those of [`ruling`]. Only the comparing of the two sides is done here.

mod growth;
mod step;

use super::plan::Way;
use super::referee::{Calls, Checked, Method, Referee, RunEnd, first_lanes, size};
use super::subject::require_identity;
use super::{Executor, Semantics};
use crate::law::Law;
use crate::law::ruling::{self, Admitted, RunStates};
use crate::term::{Lanes, has_lane, lanes_where};
use growth::Growth;
use step::BothSteps;

/// σ and φ.
pub struct Start<S: Semantics> {
    pub sigma: S::SymbolicState,
    pub pc: S::PathCondition,
}

impl<S: Semantics> Start<S> {
    pub fn identity(executor: &S, calls: Calls<'_>) -> Self
    where
        S: Executor,
    {
        calls.enter(Method::Identity, 0);
        let (sigma, pc) = executor.identity();
        Start { sigma, pc }
    }

    /// Whether this is the identity for `state`. One in the middle of a run may hold more than variables, such as a
    /// stack or a program counter, and then no program may start in it.
    pub fn fits(&self, semantics: &S, (lane, state): (usize, &S::State), calls: Calls<'_>) -> bool {
        calls.enter(Method::Holds, lane);
        if !semantics.holds(state, &self.pc) {
            return false;
        }
        calls.enter(Method::After, lane);
        semantics.after(state, &self.sigma) == *state
    }
}

/// Where the interpreter is, for the initial state in `lane`.
pub struct Run<S: Semantics> {
    pub lane: usize,
    pub program: S::Program,
    pub state: S::State,
}

/// A symbolic configuration, and the states that it is checked in.
pub struct Node<S: Semantics> {
    pub program: S::Program,
    pub sigma: S::SymbolicState,
    pub pc: S::PathCondition,
    /// Of states that satisfy φ. Each is at `s∘σ`.
    pub runs: Vec<Run<S>>,
    /// States that violate φ.
    pub outside: Lanes,
    /// The steps before it.
    pub depth: usize,
    /// Which of the case's programs it is in.
    pub part: usize,
}

impl<S: Semantics> Node<S> {
    pub fn inside(&self) -> Lanes {
        lanes_of(&self.runs)
    }
}

fn lanes_of<S: Semantics>(runs: &[Run<S>]) -> Lanes {
    runs.iter().fold(0, |lanes, run| lanes | 1 << run.lane)
}

/// Is shown each node before its step is taken.
pub type Visit<'v, S> = dyn FnMut(&Node<S>, &mut Referee<'_>) -> Checked + 'v;

pub struct Walk<'w, 'r, S: Semantics> {
    semantics: &'w S,
    programs: &'w [&'w S::Program],
    states: &'w [&'w S::State],
    referee: &'w mut Referee<'r>,
    pending: Vec<Node<S>>,
}

impl<'w, 'r, S: Semantics> Walk<'w, 'r, S> {
    pub fn new(
        semantics: &'w S,
        programs: &'w [&'w S::Program],
        states: &'w [&'w S::State],
        referee: &'w mut Referee<'r>,
    ) -> Self {
        Walk { semantics, programs, states, referee, pending: Vec::new() }
    }

    /// Follows one program from a generated σ and φ.
    pub fn follow_given(mut self, start: Start<S>) -> Checked {
        let calls = self.referee.calls;
        let all = first_lanes(self.states.len());
        let mut reached = Vec::new();
        for (lane, state) in self.states.iter().enumerate() {
            calls.enter(Method::Holds, lane);
            if self.semantics.holds(state, &start.pc) {
                calls.enter(Method::After, lane);
                reached.push((lane, self.semantics.after(state, &start.sigma)));
            }
        }
        let mut root = self.begin(0, start, reached);
        root.outside = all & !root.inside();
        self.referee.discard(&[Law::PcCoverage, Law::StepCorrect, Law::StepComplete], root.outside);
        self.referee.stats.decided += size(root.inside());
        self.pending.push(root);
        while let Some(node) = self.pending.pop() {
            self.step(node)?;
        }
        Ok(())
    }

    /// Follows the first program from the identity, and each other from where the one before it ends.
    pub fn follow_from_identity(mut self, identity: Start<S>, visit: &mut Visit<'_, S>) -> Checked {
        let (semantics, calls) = (self.semantics, self.referee.calls);
        let all = first_lanes(self.states.len());
        require_identity(lanes_where(all, |lane| !identity.fits(semantics, (lane, self.states[lane]), calls)))?;
        self.referee.stats.decided += size(all);

        let programs = self.programs;
        let mut growth = Growth::new(&programs, &identity.sigma, self.referee.rules.steps);
        let start = Start { sigma: identity.sigma.clone(), pc: identity.pc.clone() };
        let root = self.begin(0, start, self.states.iter().map(|&state| state.clone()).enumerate().collect());
        self.pending.push(root);
        while let Some(node) = self.pending.pop() {
            if growth.is_too_large(node.depth, &(&node.sigma, &node.pc)) {
                self.end_runs(node.part, RunEnd::TooLarge, node.inside());
                continue;
            }
            visit(&node, self.referee)?;
            let ended = self.step(node)?;
            self.go_on_to_sequel(ended, &identity);
        }
        Ok(())
    }

    /// The node at the start of a program, for states that satisfy φ and are at `s∘σ`.
    fn begin(&self, part: usize, Start { sigma, pc }: Start<S>, states: Vec<(usize, S::State)>) -> Node<S> {
        let source = self.programs[part];
        let runs = states.into_iter().map(|(lane, state)| Run { lane, program: source.clone(), state }).collect();
        self.referee.calls.enter(Method::Translate, 0);
        Node { program: self.semantics.translate(source), sigma, pc, runs, outside: 0, depth: 0, part }
    }

    /// `ended` has only the runs that have no step.
    fn go_on_to_sequel(&mut self, ended: Node<S>, identity: &Start<S>) {
        let Node { sigma, pc, runs, outside, depth, part, .. } = ended;
        if part + 1 == self.programs.len() {
            return;
        }
        let mut states: Vec<_> = runs.into_iter().map(|run| (run.lane, run.state)).collect();
        states.retain(|(lane, state)| identity.fits(self.semantics, (*lane, state), self.referee.calls));
        if !states.is_empty() {
            let sequel = self.begin(part + 1, Start { sigma, pc }, states);
            self.pending.push(Node { outside, depth, ..sequel });
        }
    }

    /// Takes one step on both sides, and judges it. Gives the node back with only the runs that have ended.
    fn step(&mut self, mut node: Node<S>) -> Checked<Node<S>> {
        let step = BothSteps::take(self.semantics, self.states, &node, self.referee.calls);
        self.judge(&node, &step)?;
        let (ended, moving) = (step.ended, step.moving);
        let mut followed = 0;
        for child in step.into_children(&node).into_iter().rev() {
            followed |= child.inside();
            if child.depth < self.referee.rules.steps {
                self.pending.push(child);
            } else {
                self.end_runs(node.part, RunEnd::OutOfSteps, child.inside());
            }
        }
        self.end_runs(node.part, RunEnd::Lost, moving & !followed);
        if node.depth > 0 {
            self.end_runs(node.part, RunEnd::Ended, ended);
        }
        node.runs.retain(|run| has_lane(ended, run.lane));
        Ok(node)
    }

    fn judge(&mut self, node: &Node<S>, step: &BothSteps<S>) -> Checked {
        let is_given = self.referee.rules.way == Way::Samples;
        let of_step = step.step_rulings(self.referee.rules.mode, node.outside);
        let of_run = step.run_rulings(self.referee.rules.mode, node.outside);
        // A sample is one case of the step laws, and what follows it is its run. From the identity, each step is one.
        let (first, second) = if is_given && node.depth > 0 { (&of_run, &of_step) } else { (&of_step, &of_run) };
        if !is_given || node.depth <= 1 {
            self.referee.count(first);
        }
        let Some(mut violation) = self.referee.first_broken(first).or_else(|| self.referee.first_broken(second)) else {
            return Ok(());
        };
        violation.evidence = step.evidence(node, violation.lane);
        if node.depth > 0 && !is_given {
            violation.evidence.details = vec![
                format!("that step is of: {:?}", node.program),
                format!("σ: {:?}", node.sigma),
                format!("φ: {:?}", node.pc),
            ];
        }
        Err(violation)
    }

    /// Counts runs of the case's own program. A sequel has only the steps that are left over, so its runs say nothing.
    fn end_runs(&mut self, part: usize, end: RunEnd, states: Lanes) {
        if part > 0 || states == 0 {
            return;
        }
        self.referee.end_runs(end, states);
        if self.referee.rules.way == Way::Samples {
            return;
        }
        let seen = match end {
            RunEnd::OutOfSteps | RunEnd::TooLarge => return self.referee.leave_runs_undecided(states),
            RunEnd::Ended => Admitted { once: states, right: states, ..Admitted::default() },
            RunEnd::Lost => Admitted { unknown: states, ..Admitted::default() },
        };
        let runs = RunStates { ended: states, within: states, ..RunStates::default() };
        self.referee.count(&ruling::run(self.referee.rules.mode, false, runs, &seen));
    }
}
