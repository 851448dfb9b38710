//! One step of each side, compared in all states.

use super::{Node, Run, lanes_of};
use crate::check::own::Semantics;
use crate::check::own::referee::{Calls, Method};
use crate::engine::Mode;
use crate::law::ruling::{self, Admitted, Ruling, RunStates};
use crate::law::{Evidence, Law, Row};
use crate::term::{Lanes, has_lane, lanes_where};
use smallvec::SmallVec;

type Rulings = SmallVec<[Ruling; 6]>;

struct Successor<S: Semantics> {
    program: S::Program,
    sigma: S::SymbolicState,
    pc: S::PathCondition,
    admitted: Lanes,
    /// The states for which it is the first that matches the concrete step.
    followed: Lanes,
}

pub struct BothSteps<S: Semantics> {
    /// The states that satisfy φ and have a concrete step, and those that have none.
    pub moving: Lanes,
    pub ended: Lanes,
    /// The runs of `moving`, after that step.
    moved: Vec<Run<S>>,
    successors: Vec<Successor<S>>,
    seen: Admitted,
    /// For each state, the first successor that does not match its concrete step.
    mismatches: Vec<Mismatch<S>>,
}

struct Mismatch<S: Semantics> {
    /// Places in `moved` and in `successors`.
    run: usize,
    successor: usize,
    is_related: bool,
    state: S::State,
}

impl<S: Semantics> BothSteps<S> {
    /// `initial` has the states that σ and φ speak of.
    pub fn take(semantics: &S, initial: &[&S::State], node: &Node<S>, calls: Calls<'_>) -> Self {
        let mut moved = Vec::with_capacity(node.runs.len());
        for run in &node.runs {
            calls.enter(Method::Step, run.lane);
            if let Some((program, state)) = semantics.step(&run.program, &run.state) {
                moved.push(Run { lane: run.lane, program, state });
            }
        }
        let moving = lanes_of(&moved);
        let mut step = BothSteps {
            moving,
            ended: node.inside() & !moving,
            moved,
            successors: Vec::new(),
            seen: Admitted::default(),
            mismatches: Vec::new(),
        };
        calls.enter(Method::SymbolicStep, node.runs.first().map_or(0, |run| run.lane));
        for (program, sigma, pc) in semantics.symbolic_step(&node.program, &node.sigma, &node.pc) {
            let admitted = lanes_where(node.inside() | node.outside, |lane| {
                calls.enter(Method::Holds, lane);
                semantics.holds(initial[lane], &pc)
            });
            step.seen.admit(admitted);
            step.add(semantics, initial, Successor { program, sigma, pc, admitted, followed: 0 }, calls);
        }
        step
    }

    /// Compares a successor with the concrete step of each state that it admits.
    fn add(&mut self, semantics: &S, initial: &[&S::State], mut successor: Successor<S>, calls: Calls<'_>) {
        // Most states of a path are at one program, and comparing two costs less than `related` does.
        let mut last: Option<(&S::Program, bool)> = None;
        for (place, run) in self.moved.iter().enumerate().filter(|(_, run)| has_lane(successor.admitted, run.lane)) {
            calls.enter(Method::Related, run.lane);
            let is_related = match last {
                Some((program, is_related)) if *program == run.program => is_related,
                _ => semantics.related(&run.program, &successor.program),
            };
            last = Some((&run.program, is_related));
            calls.enter(Method::After, run.lane);
            let state = semantics.after(initial[run.lane], &successor.sigma);
            let lane: Lanes = 1 << run.lane;
            if is_related && state == run.state {
                successor.followed |= lane & !self.seen.right;
                self.seen.right |= lane;
            } else if self.seen.wrong & lane == 0 {
                self.seen.wrong |= lane;
                self.mismatches.push(Mismatch { run: place, successor: self.successors.len(), is_related, state });
            }
        }
        self.successors.push(successor);
    }

    pub fn step_rulings(&self, mode: Mode, outside: Lanes) -> Rulings {
        let mut rulings = Rulings::from_slice(&ruling::step(mode, self.moving, outside, &self.seen));
        rulings.push(self.overrun(Law::StepCorrect));
        rulings
    }

    /// The two sides keep in step, so a run breaks a law in the step where they part.
    pub fn run_rulings(&self, mode: Mode, outside: Lanes) -> Rulings {
        let states = RunStates { ended: self.moving, within: self.moving, ..RunStates::default() };
        let mut rulings = Rulings::from_slice(&ruling::run(mode, false, states, &self.seen));
        rulings.push(self.overrun(Law::RunCorrect));
        if mode == Mode::Exact {
            // A state that has left this path is on another.
            let strays = outside & self.seen.once;
            rulings.push(Ruling::new(Law::RunDisjoint, strays, 0, strays));
        }
        rulings
    }

    /// Where the concrete side has no step, no law asks for a successor, and correctness forbids one.
    fn overrun(&self, law: Law) -> Ruling {
        let admitted = self.ended & self.seen.once;
        Ruling::new(law, admitted, 0, admitted)
    }

    /// The successors that some state goes on to.
    pub fn into_children(self, parent: &Node<S>) -> Vec<Node<S>> {
        let tested = parent.inside() | parent.outside;
        let mut moved = self.moved;
        let child = |Successor { program, sigma, pc, admitted, followed }| Node {
            program,
            sigma,
            pc,
            runs: moved.extract_if(.., |run| has_lane(followed, run.lane)).collect(),
            outside: tested & !admitted,
            depth: parent.depth + 1,
            part: parent.part,
        };
        self.successors.into_iter().filter(|successor| successor.followed != 0).map(child).collect()
    }

    pub fn evidence(&self, node: &Node<S>, lane: usize) -> Evidence {
        let admitting = self.successors.iter().filter(|successor| has_lane(successor.admitted, lane)).count();
        let given = self.successors.len();
        let counts = format!("in step {}, {admitting} of {given} successors admit the state", node.depth + 1);
        let mismatch = self.mismatches.iter().find(|mismatch| self.moved[mismatch.run].lane == lane);
        let flaw = if has_lane(node.outside, lane) {
            ", which violates φ"
        } else if has_lane(self.ended, lane) {
            ", and there is no concrete step"
        } else if mismatch.is_some() {
            ", and one does not match the concrete step"
        } else {
            ""
        };
        Evidence { rows: mismatch.map_or(Vec::new(), |mismatch| self.rows(mismatch)), ..Evidence::new(counts + flaw) }
    }

    fn rows(&self, Mismatch { run, successor, is_related, state }: &Mismatch<S>) -> Vec<Row> {
        let expected = &self.moved[*run];
        let program = &self.successors[*successor].program;
        let programs = Row::new("program", format!("{:?}", expected.program), format!("{program:?}"));
        let states = Row::new("state", format!("{:?}", expected.state), format!("{state:?}"));
        vec![Row { differs: !is_related, ..programs }, Row { differs: *state != expected.state, ..states }]
    }
}
