//! A machine with two registers, its symbolic side with a choice of flaws, and its generators.

use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::HashMap;
use syncrete::{Executor, Explorer, ProgramCheck, Semantics, Substitution, check_executor};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, arbitrary::Arbitrary)]
pub enum Instruction {
    /// To the first register.
    Add(i32),
    Swap,
    /// Sets the second register to the first.
    Copy,
    /// Skips the next instruction if the first register is less than the second.
    SkipIfLess,
    /// Adds one to the first register until it is no longer less than the second.
    CountUp,
}
use Instruction::*;

pub type Program = Vec<Instruction>;
pub type State = [i32; 2];
/// A register, plus a number.
pub type Sum = (usize, i32);
pub type Sigma = [Sum; 2];
/// Whether the first sum is less than the second.
pub type Guard = (Sum, Sum, bool);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    None,
    DropsBranch,
    RepeatsBranch,
    /// Each branch also goes the other way.
    AddsBranch,
    ForgetsPc,
    /// `Add` takes the first register to be as it was at the start.
    ForgetsSigma,
    /// Equal registers count as less.
    LessOrEqual,
    /// `Add` goes wrong once φ has this many guards.
    WrongAfterGuards(usize),
    RunsPastTheEnd,
    Panics,
    NoIdentity,
    /// The first argument of `Add` that it meets stands for every other with the same last bits.
    CachesAdd,
    CutsEveryPath,
    DropsCutPaths,
    WrongOutcome,
    SumKeepsRegister,
    GuardKeepsRight,
}

pub struct Machine {
    flaw: Flaw,
    cache: RefCell<HashMap<i32, i32>>,
}

fn value((register, offset): Sum, state: &State) -> i32 {
    state[register].wrapping_add(offset)
}

fn substitute((register, offset): Sum, sigma: &Sigma) -> Sum {
    (sigma[register].0, sigma[register].1.wrapping_add(offset))
}

impl Machine {
    pub fn new(flaw: Flaw) -> Machine {
        Machine { flaw, cache: RefCell::default() }
    }

    fn add(&self, amount: i32, sigma: &Sigma, pc: &[Guard]) -> Sum {
        match self.flaw {
            Flaw::ForgetsSigma => (0, amount),
            Flaw::WrongAfterGuards(guards) if pc.len() >= guards => (0, 0),
            Flaw::CachesAdd => substitute((0, *self.cache.borrow_mut().entry(amount % 4096).or_insert(amount)), sigma),
            _ => substitute((0, amount), sigma),
        }
    }

    fn fork(&self, sigma: &Sigma, pc: &[Guard], [yes, no]: [(Program, Sigma); 2]) -> Vec<(Program, Sigma, Vec<Guard>)> {
        let branch = |(program, next): &(Program, Sigma), is_less: bool| {
            let mut pc = if self.flaw == Flaw::ForgetsPc { Vec::new() } else { pc.to_vec() };
            let is_loose = self.flaw == Flaw::LessOrEqual;
            pc.push(if is_loose { (sigma[1], sigma[0], !is_less) } else { (sigma[0], sigma[1], is_less) });
            (program.clone(), *next, pc)
        };
        match self.flaw {
            Flaw::DropsBranch => vec![branch(&no, false)],
            Flaw::RepeatsBranch => vec![branch(&yes, true), branch(&no, false), branch(&no, false)],
            Flaw::AddsBranch => vec![branch(&yes, false), branch(&yes, true), branch(&no, false)],
            _ => vec![branch(&yes, true), branch(&no, false)],
        }
    }
}

impl Semantics for Machine {
    type Program = Program;
    type State = State;
    type SymbolicState = Sigma;
    type PathCondition = Vec<Guard>;

    fn step(&self, program: &Program, &[a, b]: &State) -> Option<(Program, State)> {
        let (first, rest) = program.split_first()?;
        Some(match first {
            Add(amount) => (rest.into(), [a.wrapping_add(*amount), b]),
            Swap => (rest.into(), [b, a]),
            Copy => (rest.into(), [a, a]),
            SkipIfLess if a < b => (rest.iter().skip(1).copied().collect(), [a, b]),
            CountUp if a < b => (program.clone(), [a + 1, b]),
            SkipIfLess | CountUp => (rest.into(), [a, b]),
        })
    }

    fn symbolic_step(&self, program: &Program, sigma: &Sigma, pc: &Vec<Guard>) -> Vec<(Program, Sigma, Vec<Guard>)> {
        let Some((first, rest)) = program.split_first() else {
            return if self.flaw == Flaw::RunsPastTheEnd { vec![(Vec::new(), *sigma, pc.clone())] } else { Vec::new() };
        };
        assert!(self.flaw != Flaw::Panics || *first != Swap, "no swapping");
        let [a, b] = *sigma;
        let next = |sigma: Sigma| vec![(rest.into(), sigma, pc.clone())];
        match first {
            Add(amount) => next([self.add(*amount, sigma, pc), b]),
            Swap => next([b, a]),
            Copy => next([a, a]),
            SkipIfLess => {
                self.fork(sigma, pc, [(rest.iter().skip(1).copied().collect(), *sigma), (rest.into(), *sigma)])
            }
            CountUp => self.fork(sigma, pc, [(program.clone(), [substitute((0, 1), sigma), b]), (rest.into(), *sigma)]),
        }
    }

    fn after(&self, state: &State, sigma: &Sigma) -> State {
        sigma.map(|sum| value(sum, state))
    }

    fn holds(&self, state: &State, pc: &Vec<Guard>) -> bool {
        pc.iter().all(|guard| self.evaluate_condition(guard, state) == Some(true))
    }
}

impl Executor for Machine {
    fn identity(&self) -> (Sigma, Vec<Guard>) {
        ([(0, 0), (usize::from(self.flaw != Flaw::NoIdentity), 0)], Vec::new())
    }
}

impl Substitution for Machine {
    type Expr = Sum;
    type Value = i32;
    type Condition = Guard;

    fn substitute(&self, sum: &Sum, sigma: &Sigma) -> Sum {
        let (register, offset) = substitute(*sum, sigma);
        (if self.flaw == Flaw::SumKeepsRegister { sum.0 } else { register }, offset)
    }

    fn evaluate(&self, sum: &Sum, state: &State) -> Option<i32> {
        state.get(sum.0).map(|_| value(*sum, state))
    }

    fn substitute_condition(&self, &(left, right, is_less): &Guard, sigma: &Sigma) -> Guard {
        let right = if self.flaw == Flaw::GuardKeepsRight { right } else { substitute(right, sigma) };
        (substitute(left, sigma), right, is_less)
    }

    fn evaluate_condition(&self, &(left, right, is_less): &Guard, state: &State) -> Option<bool> {
        Some((value(left, state) < value(right, state)) == is_less)
    }
}

/// The machine, showing only whole runs and whole paths. The outcome says whether the program had no instruction.
pub struct Whole(pub Machine);

impl Explorer for Whole {
    type Program = Program;
    type State = State;
    type SymbolicState = Sigma;
    type PathCondition = Vec<Guard>;
    type Outcome = bool;

    fn run(&self, program: &Program, state: &State, steps: usize) -> Option<(bool, State)> {
        let mut at = (program.clone(), *state);
        for _ in 0..steps {
            at = self.0.step(&at.0, &at.1).unwrap_or(at);
        }
        at.0.is_empty().then_some((program.is_empty(), at.1))
    }

    fn explore(&self, program: &Program, steps: usize) -> Vec<(Option<bool>, Sigma, Vec<Guard>)> {
        let (sigma, pc) = self.0.identity();
        let mut paths = Vec::new();
        let mut pending = vec![((program.clone(), sigma, pc), 0)];
        while let Some(((rest, sigma, pc), depth)) = pending.pop() {
            if rest.is_empty() {
                paths.push((Some(program.is_empty() != (self.0.flaw == Flaw::WrongOutcome)), sigma, pc));
            } else if depth < steps && self.0.flaw != Flaw::CutsEveryPath {
                pending.extend(self.0.symbolic_step(&rest, &sigma, &pc).into_iter().map(|next| (next, depth + 1)));
            } else if self.0.flaw != Flaw::DropsCutPaths {
                paths.push((None, sigma, pc));
            }
        }
        paths
    }

    fn after(&self, state: &State, sigma: &Sigma) -> State {
        self.0.after(state, sigma)
    }

    fn holds(&self, state: &State, pc: &Vec<Guard>) -> bool {
        self.0.holds(state, pc)
    }

    fn identity(&self) -> (Sigma, Vec<Guard>) {
        self.0.identity()
    }
}

pub fn instruction() -> impl Strategy<Value = Instruction> {
    prop_oneof![Just(Swap), Just(Copy), Just(SkipIfLess), Just(CountUp), any::<i32>().prop_map(Add)]
}

pub fn programs() -> impl Strategy<Value = Program> {
    prop::collection::vec(instruction(), 0..5)
}

pub fn states() -> impl Strategy<Value = State> {
    any::<State>()
}

impl quickcheck::Arbitrary for Instruction {
    fn arbitrary(random: &mut quickcheck::Gen) -> Instruction {
        let add = Add(quickcheck::Arbitrary::arbitrary(random));
        *random.choose(&[Swap, Copy, SkipIfLess, CountUp, add]).unwrap()
    }
}

/// A check with no source of cases yet.
pub fn unsourced(flaw: Flaw) -> ProgramCheck<'static, Program, State> {
    check_executor(move || Machine::new(flaw)).seed(1).cases(500)
}

pub fn check(flaw: Flaw) -> ProgramCheck<'static, Program, State> {
    unsourced(flaw).proptest(programs, states)
}
