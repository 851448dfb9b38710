//! Programs and states of While, for proptest.

use crate::lang::{Cond, Expr, State, Stmt, VARS};
use dashu_int::IBig;
use proptest::prelude::*;

fn integer() -> impl Strategy<Value = IBig> + Clone {
    prop_oneof![
        3 => (-4..=4).prop_map(IBig::from),
        1 => any::<i32>().prop_map(IBig::from),
        1 => any::<i64>().prop_map(IBig::from),
        1 => any::<i128>().prop_map(IBig::from),
    ]
}

pub fn expr() -> BoxedStrategy<Expr> {
    let leaf = prop_oneof![(0..VARS.len()).prop_map(Expr::Var), integer().prop_map(Expr::Num)];
    leaf.prop_recursive(3, 8, 2, |e| {
        prop_oneof![
            (e.clone(), e.clone()).prop_map(|(a, b)| Expr::Add(a.into(), b.into())),
            (e.clone(), e.clone()).prop_map(|(a, b)| Expr::Sub(a.into(), b.into())),
            (e.clone(), e).prop_map(|(a, b)| Expr::Mul(a.into(), b.into())),
        ]
    })
    .boxed()
}

pub fn cond() -> BoxedStrategy<Cond> {
    let leaf = prop_oneof![
        any::<bool>().prop_map(Cond::Lit),
        (expr(), expr()).prop_map(|(a, b)| Cond::Lt(a, b)),
        (expr(), expr()).prop_map(|(a, b)| Cond::Eq(a, b)),
    ];
    leaf.prop_recursive(2, 4, 2, |b| {
        prop_oneof![
            b.clone().prop_map(|b| Cond::Not(b.into())),
            (b.clone(), b).prop_map(|(a, b)| Cond::And(a.into(), b.into())),
        ]
    })
    .boxed()
}

pub fn stmt() -> impl Strategy<Value = Stmt> {
    let leaf = prop_oneof![Just(Stmt::Skip), (0..VARS.len(), expr()).prop_map(|(v, e)| Stmt::Assign(v, e)),];
    // Built once: `prop_recursive` calls its closure again for every value.
    let guard = cond();
    leaf.prop_recursive(2, 4, 2, move |p| {
        prop_oneof![
            (p.clone(), p.clone()).prop_map(|(p, q)| Stmt::Seq(p.into(), q.into())),
            (guard.clone(), p.clone()).prop_map(|(b, p)| Stmt::While(b, p.into())),
            (guard.clone(), p.clone(), p).prop_map(|(b, p, q)| Stmt::If(b, p.into(), q.into())),
        ]
    })
}

pub fn state() -> impl Strategy<Value = State> {
    prop::array::uniform3(integer()).prop_map(State)
}
