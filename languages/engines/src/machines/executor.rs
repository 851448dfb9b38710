//! The engine that syncrete sees for flat code.

use super::Parts;
use super::thread::Thread;
use super::words::{small, word};
use syncrete::{Engine, Offer, Op, Operation, Path, Refusal, Reply, Spec, State, Successor, Term, Value, View};

/// `run` is asked only for programs that end, but an interpreter with a bug may still go on for ever.
const INTERPRETER_STEPS: usize = 1 << 14;

/// A term that the engine has no rewrite for is left as it is, so it reads any operator. It must list them all to be
/// sent the added ones, of which `EXP` puts one in its own replies.
const OPERATORS: &[Op] = {
    use Op::*;
    &[
        Add, Sub, Mul, Neg, Lt, Le, Gt, Ge, Eq, Ne, Not, And, Or, Ite, BvAnd, BvOr, BvXor, BvNot, BvShl, BvLshr,
        BvAshr, BvUdiv, BvUrem, BvSdiv, BvSrem, BvUlt, BvUle, BvSlt, BvSle, Concat, Extract, ZeroExtend, SignExtend,
        ToNat, ToBv, Len, Select, Store, Push, Pop, BvPow, LoadLe, LoadBe, StoreLe, StoreBe,
    ]
};

/// A symbolic executor and an interpreter for one instruction set.
pub struct Machine {
    name: &'static str,
    spec: Spec,
    initial: State,
    /// The `code(…)` of the latest request, from which `bytes` and `landings` were made.
    code: Option<Term>,
    bytes: Vec<u8>,
    /// The addresses at which a jump may land.
    pub landings: Vec<u64>,
    pub parts: Parts,
    pub offered: Vec<Operation>,
    pub unroll: u32,
}

impl Machine {
    pub fn new(name: &'static str, parts: Parts, spec: &Spec) -> Machine {
        Machine {
            name,
            spec: spec.clone(),
            initial: (parts.initial)(spec),
            code: None,
            bytes: Vec::new(),
            landings: Vec::new(),
            parts,
            offered: vec![Operation::Step, Operation::Explore, Operation::ConcreteStep, Operation::Run],
            unroll: 0,
        }
    }

    pub fn word(&self, value: u64) -> Term {
        word(self.parts.width, value.into())
    }

    /// The code from an address to its end.
    pub fn bytes_at(&self, address: u64) -> &[u8] {
        let offset = address.checked_sub(self.parts.origin);
        offset.and_then(|offset| self.bytes.get(offset as usize..)).unwrap_or_default()
    }

    /// The threads that follow one.
    pub fn next(&self, thread: Thread) -> Vec<Thread> {
        if self.bytes_at(thread.address).is_empty() {
            return vec![thread.end("done")];
        }
        (self.parts.instruction)(self, thread)
    }

    /// Loads a program's bytes, and gives the address that it is at.
    fn load(&mut self, program: &Term) -> Reply<u64> {
        let View::Stmt("at", [address, code]) = program.view() else {
            return Err(Refusal::Error(format!("`{program}` is not flat code")));
        };
        if self.code.as_ref() != Some(code) {
            self.bytes = self.spec.encode(program).map_err(|error| Refusal::Error(error.to_string()))?;
            let offsets = (self.parts.landings)(&self.bytes);
            self.landings = offsets.into_iter().map(|offset| self.parts.origin + offset).collect();
            self.code = Some(code.clone());
        }
        small(address).ok_or_else(|| Refusal::Error(format!("`{address}` is no address of code")))
    }

    /// What is left of `program` for a thread to run.
    fn rest(&self, program: &Term, thread: &Thread) -> Term {
        match thread.outcome {
            Some(outcome) => Term::outcome(outcome),
            None => program.with_args([self.word(thread.address), program.args()[1].clone()]),
        }
    }

    fn concrete_start(&mut self, program: &Term, state: &State<Value>) -> Reply<Thread> {
        Ok(Thread::new(self.load(program)?, state.map(|_, value| value.clone().into()), true.into()))
    }

    fn only_next(&self, thread: Thread) -> Reply<Thread> {
        let address = thread.address;
        match <[Thread; 1]>::try_from(self.next(thread)) {
            Ok([next]) => Ok(next),
            Err(_) => Err(Refusal::Error(format!("no single step from the address {address:#x}"))),
        }
    }
}

/// Writes to memory and to the stack stay terms during a concrete run, and become values here.
fn values(thread: &Thread) -> Reply<State<Value>> {
    let values = thread.state.iter().map(|(name, term)| Some((name, term.eval(&State::new())?)));
    values.collect::<Option<_>>().ok_or_else(|| Refusal::Error("a concrete run has left a symbolic value".into()))
}

impl Engine for Machine {
    fn offer(&self) -> Offer {
        let built_in = OPERATORS.iter().map(|op| op.name().to_string());
        let functions = self.spec.functions().map(|function| function.name().to_string());
        Offer::new(self.name, self.offered.iter().copied())
            .operators(built_in.chain(functions))
            .concrete_starts()
            .cuts_only_at_unroll()
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        let thread = Thread::new(self.load(program)?, state.clone(), pc.clone());
        let successor = |next: Thread| Successor::new(self.rest(program, &next), next.state, next.pc);
        Ok(self.next(thread).into_iter().map(successor).collect())
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.explore_from(program, &State::new(), unroll)
    }

    fn explore_from(&mut self, program: &Term, concrete: &State<Value>, unroll: u32) -> Reply<Vec<Path>> {
        self.unroll = unroll;
        let mut start = Thread::new(self.load(program)?, self.initial.clone(), true.into());
        for (name, value) in concrete.iter() {
            start.state.set(name, value.clone().into());
        }
        let ends = (self.parts.explore)(self, start)?;
        Ok(ends.into_iter().map(|end| Path::new(end.outcome.unwrap_or("cut"), end.state, end.pc)).collect())
    }

    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        let start = self.concrete_start(program, state)?;
        let next = self.only_next(start)?;
        Ok((self.rest(program, &next), values(&next)?))
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        let mut thread = self.concrete_start(program, state)?;
        for _ in 0..INTERPRETER_STEPS {
            thread = self.only_next(thread)?;
            if let Some(outcome) = thread.outcome {
                return Ok((outcome.into(), values(&thread)?));
            }
        }
        Err(Refusal::Unsupported("the run is too long".into()))
    }
}
