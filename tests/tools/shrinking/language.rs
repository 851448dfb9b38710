//! The shrinker sends an engine nothing that generation could not have sent.

use super::{Registers, applies, holds, number_like, registers};
use std::collections::HashSet;
use std::sync::Mutex;
use syncrete::{Engine, Offer, Op, Operation, Path, Refusal, Reply, Sort, Spec, State, Successor, Term, View};
use syncrete_engines::Language;

const SEEDS: u64 = 3;
const OFFERS: [&[Operation]; 4] = [
    &[Operation::Simplify],
    &[Operation::Step],
    &[Operation::Explore, Operation::Simplify],
    &[Operation::Step, Operation::Explore, Operation::Substitute, Operation::Simplify],
];

/// Each is about one operator.
#[derive(Clone, Copy, Debug)]
enum Bug {
    Crash,
    /// It takes the operator's value for zero.
    Zero,
    /// The same, once it has seen the operator in an earlier request, so that a finding has a history.
    ZeroLater,
}

/// What an engine reads, and the operator that it gets wrong.
#[derive(Clone, Copy, Debug)]
struct Dialect {
    sorts: &'static [Sort],
    operators: &'static str,
    weak: Op,
}

impl Dialect {
    /// Whether a term holds only its sorts, and its operators or those in `also`.
    fn reads(&self, term: &Term, also: &HashSet<Op>) -> bool {
        let is_listed = |name: &str| self.operators.split(' ').any(|listed| listed == name);
        let operands = match term.view() {
            View::Op(op, _) if !is_listed(op.name()) && !also.contains(&op) => return false,
            View::Call(name, _) if !is_listed(name) => return false,
            View::Op(Op::Extract | Op::ZeroExtend | Op::SignExtend, args) => &args[..1],
            _ => term.args(),
        };
        term.sort().is_none_or(|sort| self.sorts.contains(&sort))
            && operands.iter().all(|operand| self.reads(operand, also))
    }
}

/// A correct engine behind a bug, which notes each term that is not of its dialect.
struct Recorder<'a> {
    correct: Box<dyn Engine>,
    offered: &'static [Operation],
    dialect: Dialect,
    bug: Bug,
    has_seen_weak: bool,
    log: &'a Mutex<Log>,
}

/// What all the engines of one run have seen.
#[derive(Default)]
struct Log {
    foreign: Vec<String>,
    /// What their own steps gave, which a run hands back to them.
    own_terms: HashSet<Term>,
    own_operators: HashSet<Op>,
}

impl Recorder<'_> {
    fn note(&self, term: &Term) {
        if !self.dialect.reads(term, &HashSet::new()) {
            self.log.lock().unwrap().foreign.push(term.to_string());
        }
    }

    /// A history holds the engine's own terms, so what it is shrunk to may keep their operators.
    fn note_in_step(&self, term: &Term) {
        let log = self.log.lock().unwrap();
        let is_from_history = matches!(self.bug, Bug::ZeroLater) && self.dialect.reads(term, &log.own_operators);
        let is_excused = is_from_history || log.own_terms.contains(term);
        drop(log);
        if !is_excused {
            self.note(term);
        }
    }

    fn note_own(&self, term: &Term) {
        let mut log = self.log.lock().unwrap();
        log.own_terms.insert(term.clone());
        term.fold(|node, _: &[()]| {
            if let View::Op(op, _) = node.view() {
                log.own_operators.insert(op);
            }
        });
    }

    /// The subject of a request as the bug makes the engine read it.
    fn misread(&mut self, subject: &Term) -> Reply<Term> {
        let is_weak = |node: &Term| applies(node, self.dialect.weak);
        if !holds(subject, is_weak) {
            return Ok(subject.clone());
        }
        let is_first = !std::mem::replace(&mut self.has_seen_weak, true);
        match self.bug {
            Bug::Crash => Err(Refusal::Error("the weak operator".into())),
            Bug::ZeroLater if is_first => Ok(subject.clone()),
            Bug::Zero | Bug::ZeroLater => Ok(subject.fold(|node, args: &[Term]| {
                if is_weak(node) { number_like(node, 0) } else { node.with_args(args.iter().cloned()) }
            })),
        }
    }
}

impl Engine for Recorder<'_> {
    fn offer(&self) -> Offer {
        Offer::new("recorder", self.offered.iter().copied()).operators(self.dialect.operators.split(' '))
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        for term in state.iter().map(|(_, term)| term).chain([program, pc]) {
            self.note_in_step(term);
        }
        let program = self.misread(program)?;
        let successors = self.correct.step(&program, state, pc)?;
        for next in &successors {
            for term in next.state.iter().map(|(_, term)| term).chain([&next.program, &next.pc]) {
                self.note_own(term);
            }
        }
        Ok(successors)
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.note(program);
        let program = self.misread(program)?;
        self.correct.explore(&program, unroll)
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.note(term);
        state.iter().for_each(|(_, entry)| self.note(entry));
        Ok(self.misread(term)?.substitute(state))
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.note(term);
        self.misread(term)
    }
}

fn assert_keeps_to(spec: &Spec, correct: impl Fn() -> Box<dyn Engine> + Sync, dialect: Dialect) {
    for offered in OFFERS {
        for bug in [Bug::Crash, Bug::Zero, Bug::ZeroLater] {
            for seed in 1..=SEEDS {
                let log = Mutex::default();
                let engine = || Recorder { correct: correct(), offered, dialect, bug, has_seen_weak: false, log: &log };
                let report = syncrete::check(spec).engine(engine).seed(seed).jobs(1).cases(3000).run();
                let run = format!("{dialect:?}, {offered:?}, {bug:?}, seed {seed}");
                assert_eq!(report.findings().len(), 1, "{run}: {report}");
                assert_eq!(log.lock().unwrap().foreign.first(), None, "{run}");
            }
        }
    }
}

#[test]
fn an_engine_for_machine_words_is_sent_only_what_it_reads() {
    let spec = Language::Machine.spec();
    let sorts = &[Sort::Bool, Sort::Bv(8), Sort::Bv(32)];
    for (operators, weak) in [("+ = ! && extract zero_extend", Op::Extract), ("- * bvult sign_extend", Op::Mul)] {
        assert_keeps_to(&spec, || Box::new(Language::Machine.engine(&spec)), Dialect { sorts, operators, weak });
    }
}

#[test]
fn an_engine_for_arrays_is_sent_only_what_it_reads() {
    let spec = Language::Arrays.spec();
    let sorts = &[Sort::Bool, Sort::Int, Sort::Array(syncrete::Scalar::Int)];
    for (operators, weak) in [("+ = select store", Op::Select), ("- < ! len", Op::Sub)] {
        assert_keeps_to(&spec, || Box::new(Language::Arrays.engine(&spec)), Dialect { sorts, operators, weak });
    }
}

#[test]
fn an_engine_for_one_width_is_sent_only_what_it_reads() {
    let spec = registers(3, 256);
    let sorts = &[Sort::Bool, Sort::Bv(128), Sort::Bv(256)];
    for (operators, weak) in [("+ = extract zero_extend", Op::ZeroExtend), ("bvxor bvult &&", Op::BvXor)] {
        assert_keeps_to(&spec, || Box::new(Registers::new(&spec)), Dialect { sorts, operators, weak });
    }
}
