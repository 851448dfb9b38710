//! Programs and states of While, for quickcheck. A node shrinks to its children first, and then shrinks them.

use crate::lang::{Cond, Expr, State, Stmt};
use dashu_int::IBig;
use quickcheck::{Arbitrary, Gen, empty_shrinker};

type Simpler<T> = Box<dyn Iterator<Item = T>>;

fn below(random: &mut Gen, bound: usize) -> usize {
    u32::arbitrary(random) as usize % bound
}

fn integer(random: &mut Gen) -> IBig {
    if below(random, 3) < 2 { IBig::from(below(random, 9)) - 4 } else { i64::arbitrary(random).into() }
}

fn smaller(number: &IBig) -> impl Iterator<Item = IBig> + use<> {
    i64::try_from(number).unwrap_or(0).shrink().map(IBig::from)
}

fn expr(random: &mut Gen, depth: u32) -> Expr {
    let operand = |random: &mut Gen| Box::new(expr(random, depth - 1));
    match below(random, if depth == 0 { 2 } else { 5 }) {
        0 => Expr::Var(below(random, 3)),
        1 => Expr::Num(integer(random)),
        2 => Expr::Add(operand(random), operand(random)),
        3 => Expr::Sub(operand(random), operand(random)),
        _ => Expr::Mul(operand(random), operand(random)),
    }
}

fn shrink_pair<T: Arbitrary>(a: Box<T>, b: Box<T>, node: fn(Box<T>, Box<T>) -> T) -> Simpler<T> {
    Box::new([(*a).clone(), (*b).clone()].into_iter().chain((a, b).shrink().map(move |(a, b)| node(a, b))))
}

impl Arbitrary for Expr {
    fn arbitrary(random: &mut Gen) -> Expr {
        expr(random, 2)
    }

    fn shrink(&self) -> Simpler<Expr> {
        match self.clone() {
            Expr::Var(_) => empty_shrinker(),
            Expr::Num(number) => Box::new(smaller(&number).map(Expr::Num)),
            Expr::Add(a, b) => shrink_pair(a, b, Expr::Add),
            Expr::Sub(a, b) => shrink_pair(a, b, Expr::Sub),
            Expr::Mul(a, b) => shrink_pair(a, b, Expr::Mul),
        }
    }
}

impl Arbitrary for Cond {
    fn arbitrary(random: &mut Gen) -> Cond {
        match below(random, 7) {
            0 => Cond::Lit(bool::arbitrary(random)),
            1 | 2 => Cond::Lt(Expr::arbitrary(random), Expr::arbitrary(random)),
            3 | 4 => Cond::Eq(Expr::arbitrary(random), Expr::arbitrary(random)),
            5 => Cond::Not(Box::arbitrary(random)),
            _ => Cond::And(Box::arbitrary(random), Box::arbitrary(random)),
        }
    }

    fn shrink(&self) -> Simpler<Cond> {
        match self.clone() {
            Cond::Lit(_) => empty_shrinker(),
            Cond::Lt(a, b) => Box::new((a, b).shrink().map(|(a, b)| Cond::Lt(a, b))),
            Cond::Eq(a, b) => Box::new((a, b).shrink().map(|(a, b)| Cond::Eq(a, b))),
            Cond::Not(a) => Box::new([(*a).clone()].into_iter().chain(a.shrink().map(Cond::Not))),
            Cond::And(a, b) => shrink_pair(a, b, Cond::And),
        }
    }
}

impl Arbitrary for Stmt {
    fn arbitrary(random: &mut Gen) -> Stmt {
        match below(random, 7) {
            0 => Stmt::Skip,
            1..=3 => Stmt::Assign(below(random, 3), Expr::arbitrary(random)),
            4 => Stmt::Seq(Box::arbitrary(random), Box::arbitrary(random)),
            5 => Stmt::While(Cond::arbitrary(random), Box::arbitrary(random)),
            _ => Stmt::If(Cond::arbitrary(random), Box::arbitrary(random), Box::arbitrary(random)),
        }
    }

    fn shrink(&self) -> Simpler<Stmt> {
        match self.clone() {
            Stmt::Skip => empty_shrinker(),
            Stmt::Assign(v, e) => Box::new([Stmt::Skip].into_iter().chain(e.shrink().map(move |e| Stmt::Assign(v, e)))),
            Stmt::Seq(p, q) => shrink_pair(p, q, Stmt::Seq),
            Stmt::While(b, p) => {
                Box::new([(*p).clone()].into_iter().chain((b, p).shrink().map(|(b, p)| Stmt::While(b, p))))
            }
            Stmt::If(b, p, q) => {
                let arms = [(*p).clone(), (*q).clone()];
                Box::new(arms.into_iter().chain((b, p, q).shrink().map(|(b, p, q)| Stmt::If(b, p, q))))
            }
        }
    }
}

impl Arbitrary for State {
    fn arbitrary(random: &mut Gen) -> State {
        State([(); 3].map(|()| integer(random)))
    }

    fn shrink(&self) -> Simpler<State> {
        let values = self.0.each_ref().map(|value| i64::try_from(value).unwrap_or(0));
        Box::new(<(i64, i64, i64)>::from(values).shrink().map(|(x, y, z)| State([x, y, z].map(IBig::from))))
    }
}
