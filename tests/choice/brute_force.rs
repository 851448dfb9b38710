//! `run --all` and `explore` against an enumeration that shares no code with them.
//!
//! It knows no steps and no configurations. A program means its set of traces, and `par` shuffles two traces.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::collections::BTreeSet;
use syncrete::{ExploreOptions, RunOptions, Spec, State, Value};

const NAMES: [&str; 3] = ["x", "y", "z"];

/// What a thread does at once. Variables are places in `NAMES`.
#[derive(Clone, Copy)]
enum Action {
    Add {
        to: usize,
        from: usize,
        amount: i64,
    },
    AssertBelow(usize, i64),
    /// The trace is a run only if the comparison gives `answer`.
    IsBelow {
        variable: usize,
        bound: i64,
        answer: bool,
    },
}

struct Program {
    text: String,
    traces: Vec<Vec<Action>>,
}

type Results = BTreeSet<(String, [String; 3])>;

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn among(&mut self, range: std::ops::Range<i64>) -> i64 {
        range.start + i64::from(self.0.next_u32()) % (range.end - range.start)
    }

    fn place(&mut self) -> usize {
        self.among(0..3) as usize
    }
}

fn shuffles(left: &[Action], right: &[Action]) -> Vec<Vec<Action>> {
    if left.is_empty() || right.is_empty() {
        return vec![[left, right].concat()];
    }
    let left_first = shuffles(&left[1..], right).into_iter().map(|rest| [&left[..1], &rest].concat());
    let right_first = shuffles(left, &right[1..]).into_iter().map(|rest| [&right[..1], &rest].concat());
    left_first.chain(right_first).collect()
}

fn atom(dice: &mut Dice) -> Program {
    let (to, from, number) = (dice.place(), dice.place(), dice.among(0..4));
    match dice.among(0..8) {
        0 => Program { text: "skip".into(), traces: vec![vec![]] },
        1 => Program {
            text: format!("assert {} < {number}", NAMES[to]),
            traces: vec![vec![Action::AssertBelow(to, number)]],
        },
        _ => Program {
            text: format!("{} := {} + {number}", NAMES[to], NAMES[from]),
            traces: vec![vec![Action::Add { to, from, amount: number }]],
        },
    }
}

fn program(dice: &mut Dice, atoms: i64) -> Program {
    if atoms == 1 {
        return atom(dice);
    }
    let on_the_left = dice.among(1..atoms);
    let (p, q) = (program(dice, on_the_left), program(dice, atoms - on_the_left));
    let pairs = p.traces.iter().flat_map(|left| q.traces.iter().map(move |right| (&left[..], &right[..])));
    let between = |word: &str| format!("{{ {} }} {word} {{ {} }}", p.text, q.text);
    match dice.among(0..6) {
        0 => Program { text: between("or"), traces: [&p.traces[..], &q.traces].concat() },
        1 | 2 => Program { text: between(";"), traces: pairs.map(|(left, right)| [left, right].concat()).collect() },
        3 => {
            let (variable, bound) = (dice.place(), dice.among(0..4));
            let after = |answer, trace: &[Action]| [&[Action::IsBelow { variable, bound, answer }], trace].concat();
            let then = p.traces.iter().map(|trace| after(true, trace));
            let traces = then.chain(q.traces.iter().map(|trace| after(false, trace))).collect();
            Program { text: format!("if {} < {bound} then {}", NAMES[variable], between("else")), traces }
        }
        _ => Program { text: between("par"), traces: pairs.flat_map(|(left, right)| shuffles(left, right)).collect() },
    }
}

fn follow(trace: &[Action], mut state: [i64; 3]) -> Option<(&'static str, [i64; 3])> {
    for action in trace {
        match *action {
            Action::Add { to, from, amount } => state[to] = state[from] + amount,
            Action::AssertBelow(variable, bound) if state[variable] >= bound => return Some(("failed", state)),
            Action::IsBelow { variable, bound, answer } if (state[variable] < bound) != answer => return None,
            _ => {}
        }
    }
    Some(("done", state))
}

fn result<T: ToString>(outcome: Option<&str>, state: &State<T>) -> (String, [String; 3]) {
    (outcome.unwrap().into(), NAMES.map(|name| state.get(name).unwrap().to_string()))
}

#[test]
fn ten_thousand_programs_have_the_results_of_their_traces() {
    let spec = Spec::bundled("parallel").unwrap();
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(1));
    let mut with_several = 0;
    for _ in 0..10_000 {
        let atoms = dice.among(2..7);
        let Program { text, traces } = program(&mut dice, atoms);
        let start: [i64; 3] = std::array::from_fn(|_| dice.among(-1..3));
        let ends = traces.iter().filter_map(|trace| follow(trace, start));
        let expected: Results = ends.map(|(outcome, state)| (outcome.into(), state.map(|n| n.to_string()))).collect();
        with_several += usize::from(expected.len() > 1);

        let term = spec.program(&text).unwrap();
        let settings = || NAMES.into_iter().zip(start.map(Value::from));
        let options = settings().fold(RunOptions::new(), |options, (name, value)| options.set(name, value));
        let all = spec.run_all(&term, options).unwrap();
        let ran: Results = all.results().iter().map(|run| result(run.outcome(), &run.state())).collect();
        assert_eq!((&ran, all.results().len(), all.is_complete()), (&expected, expected.len(), true), "{text}");

        let options = settings().fold(ExploreOptions::new(), |options, (name, value)| options.set(name, value));
        let exploration = spec.explore(&term, options).unwrap();
        let explored: Results = exploration.paths().map(|path| result(path.outcome(), path.state())).collect();
        assert_eq!((explored, exploration.is_complete()), (expected, true), "{text} from {start:?}");
    }
    assert!(with_several > 4000, "only {with_several} programs had a choice that shows");
}
