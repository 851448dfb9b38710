//! An interpreter and a symbolic executor over their own types, checked with no spec.
//! Here σ and φ are generated too, and the symbolic side works on a translation. `own_while` shows the shorter way.
//!
//! One of the three libraries is enough to supply the cases; this shows each.
//! `cargo run --example own_types -- --bug` shows the shrunk cases.

use syncrete::{Report, Semantics, check_semantics};

#[derive(Clone, Copy, Debug, PartialEq, arbitrary::Arbitrary)]
enum Var {
    X,
    Y,
}

#[derive(Clone, Debug, PartialEq, arbitrary::Arbitrary)]
enum Expr {
    Const(i8),
    Var(Var),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
}

/// A condition holds when its value is negative.
#[derive(Clone, Debug, PartialEq, arbitrary::Arbitrary)]
enum Stmt {
    Assign(Var, Expr),
    Increment(Var),
    While(Expr, Box<Stmt>),
}

/// The statements that are still to run.
type Program = Vec<Stmt>;
type State = [i8; 2];
type Sigma = (Expr, Expr);
/// Conditions, each with whether it holds.
type Pc = Vec<(Expr, bool)>;

impl Expr {
    fn eval(&self, state: &State) -> i8 {
        match self {
            Expr::Const(value) => *value,
            Expr::Var(var) => state[*var as usize],
            Expr::Neg(a) => a.eval(state).wrapping_neg(),
            Expr::Add(a, b) => a.eval(state).wrapping_add(b.eval(state)),
        }
    }

    fn substitute(&self, sigma: &Sigma) -> Expr {
        match self {
            Expr::Const(_) => self.clone(),
            Expr::Var(Var::X) => sigma.0.clone(),
            Expr::Var(Var::Y) => sigma.1.clone(),
            Expr::Neg(a) => Expr::Neg(a.substitute(sigma).into()),
            Expr::Add(a, b) => Expr::Add(a.substitute(sigma).into(), b.substitute(sigma).into()),
        }
    }
}

/// The symbolic executor has no case for `Increment`, and works on programs without it.
fn lower(stmt: &Stmt) -> Stmt {
    match stmt {
        Stmt::Assign(..) => stmt.clone(),
        Stmt::Increment(var) => Stmt::Assign(*var, Expr::Add(Expr::Var(*var).into(), Expr::Const(1).into())),
        Stmt::While(condition, body) => Stmt::While(condition.clone(), lower(body).into()),
    }
}

#[derive(Clone, Copy)]
struct Loops {
    /// The bug: a loop's condition joins the path condition without σ applied to it.
    forgets_sigma: bool,
}

impl Semantics for Loops {
    type Program = Program;
    type State = State;
    type SymbolicState = Sigma;
    type PathCondition = Pc;

    fn step(&self, program: &Program, state: &State) -> Option<(Program, State)> {
        let ((first, rest), mut next) = (program.split_first()?, *state);
        match first {
            Stmt::Assign(var, value) => next[*var as usize] = value.eval(state),
            Stmt::Increment(var) => next[*var as usize] = state[*var as usize].wrapping_add(1),
            Stmt::While(condition, body) if condition.eval(state) < 0 => {
                return Some(([&[(**body).clone()], &program[..]].concat(), next));
            }
            Stmt::While(..) => {}
        }
        Some((rest.to_vec(), next))
    }

    fn symbolic_step(&self, program: &Program, sigma: &Sigma, pc: &Pc) -> Vec<(Program, Sigma, Pc)> {
        let Some((first, rest)) = program.split_first() else { return Vec::new() };
        match first {
            Stmt::Assign(Var::X, value) => {
                vec![(rest.to_vec(), (value.substitute(sigma), sigma.1.clone()), pc.clone())]
            }
            Stmt::Assign(Var::Y, value) => {
                vec![(rest.to_vec(), (sigma.0.clone(), value.substitute(sigma)), pc.clone())]
            }
            Stmt::Increment(_) => unreachable!("the program has been lowered"),
            Stmt::While(condition, body) => {
                let condition = if self.forgets_sigma { condition.clone() } else { condition.substitute(sigma) };
                let assuming = |holds| [pc.clone(), vec![(condition.clone(), holds)]].concat();
                vec![
                    ([&[(**body).clone()], &program[..]].concat(), sigma.clone(), assuming(true)),
                    (rest.to_vec(), sigma.clone(), assuming(false)),
                ]
            }
        }
    }

    fn after(&self, state: &State, sigma: &Sigma) -> State {
        [sigma.0.eval(state), sigma.1.eval(state)]
    }

    fn holds(&self, state: &State, pc: &Pc) -> bool {
        pc.iter().all(|(condition, holds)| (condition.eval(state) < 0) == *holds)
    }

    /// With this, R relates each program to its lowered form.
    fn translate(&self, program: &Program) -> Program {
        program.iter().map(lower).collect()
    }
}

mod for_proptest {
    use super::{Expr, Loops, Stmt, Var};
    use proptest::collection::vec;
    use proptest::prelude::*;

    fn var() -> impl Strategy<Value = Var> {
        prop_oneof![Just(Var::X), Just(Var::Y)]
    }

    fn expr() -> impl Strategy<Value = Expr> {
        prop_oneof![any::<i8>().prop_map(Expr::Const), var().prop_map(Expr::Var)].prop_recursive(2, 4, 2, |inner| {
            prop_oneof![
                inner.clone().prop_map(|a| Expr::Neg(a.into())),
                (inner.clone(), inner).prop_map(|(a, b)| Expr::Add(a.into(), b.into())),
            ]
        })
    }

    fn stmt() -> impl Strategy<Value = Stmt> {
        prop_oneof![var().prop_map(Stmt::Increment), (var(), expr()).prop_map(|(var, e)| Stmt::Assign(var, e))]
            .prop_recursive(2, 3, 1, |body| (expr(), body).prop_map(|(e, body)| Stmt::While(e, body.into())))
    }

    pub fn sample() -> impl Strategy<Value = syncrete::Sample<Loops>> {
        (vec(stmt(), 1..4), (expr(), expr()), vec((expr(), any::<bool>()), 0..2), any::<[i8; 2]>())
    }
}

mod for_quickcheck {
    use super::{Expr, Stmt, Var};
    use quickcheck::{Arbitrary, Gen};

    fn choice(random: &mut Gen) -> u8 {
        *random.choose(&[0, 1, 2, 3]).unwrap()
    }

    impl Arbitrary for Var {
        fn arbitrary(random: &mut Gen) -> Var {
            if bool::arbitrary(random) { Var::X } else { Var::Y }
        }
    }

    impl Arbitrary for Expr {
        fn arbitrary(random: &mut Gen) -> Expr {
            match choice(random) {
                0 => Expr::Const(i8::arbitrary(random)),
                1 if bool::arbitrary(random) => Expr::Neg(Box::arbitrary(random)),
                2 => Expr::Add(Box::arbitrary(random), Box::arbitrary(random)),
                _ => Expr::Var(Var::arbitrary(random)),
            }
        }

        fn shrink(&self) -> Box<dyn Iterator<Item = Expr>> {
            match self.clone() {
                Expr::Const(value) => Box::new(value.shrink().map(Expr::Const)),
                Expr::Var(_) => quickcheck::empty_shrinker(),
                Expr::Neg(a) => Box::new([(*a).clone()].into_iter().chain(a.shrink().map(Expr::Neg))),
                Expr::Add(a, b) => Box::new(
                    [(*a).clone(), (*b).clone()].into_iter().chain((a, b).shrink().map(|(a, b)| Expr::Add(a, b))),
                ),
            }
        }
    }

    impl Arbitrary for Stmt {
        fn arbitrary(random: &mut Gen) -> Stmt {
            match choice(random) {
                0 => Stmt::Increment(Var::arbitrary(random)),
                1 => Stmt::While(Expr::arbitrary(random), Box::arbitrary(random)),
                _ => Stmt::Assign(Var::arbitrary(random), Expr::arbitrary(random)),
            }
        }

        fn shrink(&self) -> Box<dyn Iterator<Item = Stmt>> {
            match self.clone() {
                Stmt::Increment(_) => quickcheck::empty_shrinker(),
                Stmt::Assign(var, e) => {
                    Box::new([Stmt::Increment(var)].into_iter().chain(e.shrink().map(move |e| Stmt::Assign(var, e))))
                }
                Stmt::While(e, body) => Box::new(
                    [(*body).clone()].into_iter().chain((e, body).shrink().map(|(e, body)| Stmt::While(e, body))),
                ),
            }
        }
    }
}

/// One report for each library.
fn check(semantics: Loops, seed: u64) -> [Report; 3] {
    let check = || check_semantics(move || semantics).cases(2_000).seed(seed);
    [check().proptest(for_proptest::sample).run(), check().quickcheck().run(), check().arbitrary().run()]
}

fn main() -> std::process::ExitCode {
    let reports = check(Loops { forgets_sigma: std::env::args().any(|argument| argument == "--bug") }, 1);
    for (library, report) in ["proptest", "quickcheck", "arbitrary"].iter().zip(&reports) {
        println!("with {library}, {report}");
    }
    u8::from(!reports.iter().all(Report::ok)).into()
}

#[test]
fn it_passes_under_each_library() {
    for report in check(Loops { forgets_sigma: false }, 1) {
        report.assert();
        assert_eq!(report.laws().iter().filter(|law| law.checks() > 100).count(), 8, "{report}");
    }
}

#[test]
fn each_library_shrinks_the_bug() {
    for report in (0..5).flat_map(|seed| check(Loops { forgets_sigma: true }, seed)) {
        let [finding] = report.findings() else { panic!("{report}") };
        // One loop on a variable, with at most a statement before it and one in it.
        let count = |word| finding.program().matches(word).count();
        assert!(count("While") == 1 && count("(") <= 9 && !report.ok() && !finding.is_flaky(), "{report}");
    }
}
