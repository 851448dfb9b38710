//! Wide words, many variables and large cases shrink in few requests.

use super::{Registers, applies, number_like, registers};
use std::sync::Mutex;
use syncrete::{
    Engine, Finding, Offer, Op, Operation, Path, Refusal, Reply, Sort, Spec, State, Successor, Term, Value,
};

const SEEDS: u64 = 5;
/// How many registers a spec has, and their width.
const MACHINES: [(usize, u16); 2] = [(32, 64), (100, 256)];
/// The bugs sleep until a request has this many nodes, so that there is something to shrink.
const LARGE: u32 = 40;

/// What a bug makes of one node, or `None` if that crashes the engine.
type Bug = fn(Term) -> Option<Term>;

/// What all the engines of one run have been through.
#[derive(Default)]
struct Counts {
    is_awake: bool,
    requests: u64,
    crashes: u64,
}

struct Counted<'a> {
    correct: Registers,
    operation: Operation,
    bug: Bug,
    counts: &'a Mutex<Counts>,
}

impl Counted<'_> {
    fn misread(&self, subject: &Term) -> Reply<Term> {
        let mut counts = self.counts.lock().unwrap();
        counts.requests += 1;
        let misread = subject.fold(|node, args: &[Option<Term>]| {
            let args: Option<Vec<Term>> = args.iter().cloned().collect();
            (self.bug)(node.with_args(args?))
        });
        counts.is_awake |= subject.size() >= LARGE && misread.as_ref() != Some(subject);
        if !counts.is_awake {
            return Ok(subject.clone());
        }
        counts.crashes += u64::from(misread.is_none());
        misread.ok_or_else(|| Refusal::Error("crashed".into()))
    }
}

impl Engine for Counted<'_> {
    fn offer(&self) -> Offer {
        Offer::new("counted", [self.operation])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.correct.step(&self.misread(program)?, state, pc)
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.correct.explore(&self.misread(program)?, unroll)
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.misread(term)
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        let paths = self.correct.explore(&self.misread(program)?, 0)?;
        let taken = paths.iter().find(|path| path.pc.eval(state) == Some(Value::from(true))).unwrap();
        Ok(("done".into(), taken.state.map(|_, term| term.eval(state).unwrap())))
    }
}

/// A shrunk case, and what its shrinking cost.
#[derive(Debug)]
struct Shrunk {
    program: String,
    set: Vec<String>,
    requests: u64,
    crashes: u64,
}

/// The entries of a finding's state that are not zero.
fn set_values(finding: &Finding) -> Vec<String> {
    let state = finding.text().lines().find_map(|line| line.strip_prefix("state: ")).unwrap();
    let entries = state.trim_matches(['{', '}']).split(", ");
    entries.filter(|entry| !entry.contains(" 0#")).map(String::from).collect()
}

fn shrink(spec: &Spec, operation: Operation, bug: Bug, seed: u64) -> Shrunk {
    let run = |shrinks: bool| {
        let counts = Mutex::default();
        let engine = || Counted { correct: Registers::new(spec), operation, bug, counts: &counts };
        let report = syncrete::check(spec).engine(engine).seed(seed).jobs(1).shrink(shrinks).run();
        assert_eq!(report.findings().len(), 1, "{report}");
        (report.findings()[0].clone(), counts.into_inner().unwrap())
    };
    let (_, finding_it) = run(false);
    let (finding, in_all) = run(true);
    Shrunk {
        program: finding.program().into(),
        set: set_values(&finding),
        requests: in_all.requests - finding_it.requests,
        crashes: in_all.crashes - finding_it.crashes,
    }
}

fn is_wide(term: &Term) -> bool {
    matches!(term.sort(), Some(Sort::Bv(64 | 256)))
}

fn is_below(left: Term, right: Term) -> bool {
    Term::op(Op::BvUlt, [left, right]).eval(&State::new()) == Some(Value::from(true))
}

/// Adds the carry to a sum that overflows.
fn overflow_is_wrong(node: Term) -> Option<Term> {
    if !applies(&node, Op::Add) {
        return Some(node);
    }
    let overflows = Term::op(Op::BvUlt, [node.clone(), node.args()[0].clone()]);
    Some(Term::op(Op::Ite, [overflows, node.clone() + number_like(&node, 1), node]))
}

/// Reads a literal as zero if its top bit is set.
fn top_bit_is_wrong(node: Term) -> Option<Term> {
    let has_top_bit = is_wide(&node) && node.value().is_some() && is_below(-node.clone(), node.clone());
    Some(if has_top_bit { number_like(&node, 0) } else { node })
}

/// Reads a literal as zero if it is positive, even and over 2^100.
fn large_even_is_wrong(node: Term) -> Option<Term> {
    if !is_wide(&node) || node.value().is_none() {
        return Some(node);
    }
    let is_even = is_below(Term::op(Op::BvAnd, [node.clone(), number_like(&node, 1)]), number_like(&node, 1));
    let is_large = is_below(number_like(&node, 1 << 100), node.clone()) && is_below(node.clone(), -node.clone());
    Some(if is_even && is_large { number_like(&node, 0) } else { node })
}

fn shift_crashes(node: Term) -> Option<Term> {
    if applies(&node, Op::BvShl) { None } else { Some(node) }
}

fn all_ones(width: u16) -> Value {
    Value::number(Sort::Bv(width), -1)
}

#[test]
fn a_wide_literal_becomes_an_edge_in_few_requests() {
    for seed in 1..=SEEDS {
        for (count, width) in MACHINES {
            let shrunk = shrink(&registers(count, width), Operation::Simplify, top_bit_is_wrong, seed);
            assert_eq!(shrunk.program, all_ones(width).to_string());
            assert!(shrunk.set.is_empty() && shrunk.requests <= 60, "{shrunk:?}");
        }
        let shrunk = shrink(&registers(100, 256), Operation::Simplify, large_even_is_wrong, seed);
        assert_eq!(shrunk.program, Value::number(Sort::Bv(256), 1 << 101).to_string());
        assert!(shrunk.set.is_empty() && shrunk.requests <= 100, "{shrunk:?}");
    }
}

#[test]
fn a_state_keeps_only_what_matters_and_that_as_an_edge() {
    for (count, width) in MACHINES {
        for seed in 1..=SEEDS {
            let shrunk = shrink(&registers(count, width), Operation::Explore, overflow_is_wrong, seed);
            assert_eq!(shrunk.program, "r0 := r0 + r0");
            assert_eq!(shrunk.set, [format!("r0: {}", all_ones(width))]);
        }
    }
}

#[test]
fn a_shallow_crash_in_a_large_case_takes_few_restarts() {
    for (count, width) in MACHINES {
        for operation in [Operation::Simplify, Operation::Step, Operation::Explore, Operation::Run] {
            for seed in 1..=SEEDS {
                let shrunk = shrink(&registers(count, width), operation, shift_crashes, seed);
                assert!(shrunk.program.contains("bvshl(") && shrunk.program.matches('(').count() == 1, "{shrunk:?}");
                // Two of the crashes confirm the case, before and after.
                assert!(shrunk.set.is_empty() && shrunk.crashes <= 6, "{shrunk:?}");
                assert!(operation == Operation::Run || shrunk.requests <= 60, "{shrunk:?}");
            }
        }
    }
}

/// An interpreter that crashes if the top bit of `r17` is set, whatever the program. Each state is a request.
struct FlagCrashes<'a>(&'a Mutex<Counts>);

impl Engine for FlagCrashes<'_> {
    fn offer(&self) -> Offer {
        Offer::new("flag crashes", [Operation::Run])
    }

    fn run(&mut self, _program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        let mut counts = self.0.lock().unwrap();
        let flags = Term::from(state.get("r17").unwrap().clone());
        let crashes = !is_below(flags.clone(), -flags.clone()) && flags != number_like(&flags, 0);
        counts.is_awake |= crashes;
        counts.requests += u64::from(counts.is_awake);
        Err(if crashes { Refusal::Error("crashed".into()) } else { Refusal::Unsupported("a program".into()) })
    }
}

#[test]
fn a_variable_that_no_term_names_is_found_by_halving() {
    for (count, width) in MACHINES {
        for seed in 1..=SEEDS {
            let counts = Mutex::default();
            let report =
                syncrete::check(&registers(count, width)).engine(|| FlagCrashes(&counts)).seed(seed).jobs(1).run();
            assert_eq!(set_values(&report.findings()[0]), [format!("r17: {}", all_ones(width))]);
            let requests = counts.lock().unwrap().requests;
            assert!(requests <= 40, "{requests} requests for {count} registers, seed {seed}");
        }
    }
}
