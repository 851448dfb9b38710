//! Programs and states of While, for `arbitrary`. Each first choice is a leaf, which is what bytes that have run out give.

use crate::lang::{Cond, Expr, State, Stmt};
use arbitrary::{Arbitrary, Result, Unstructured};
use dashu_int::IBig;

fn integer(bytes: &mut Unstructured<'_>) -> Result<IBig> {
    Ok(if bytes.ratio(2, 3)? { bytes.int_in_range(-4..=4)?.into() } else { i64::arbitrary(bytes)?.into() })
}

fn expr(bytes: &mut Unstructured<'_>, depth: u32) -> Result<Expr> {
    let operand = |bytes: &mut Unstructured<'_>| expr(bytes, depth - 1).map(Box::new);
    Ok(match bytes.choose_index(if depth == 0 { 2 } else { 5 })? {
        0 => Expr::Var(bytes.choose_index(3)?),
        1 => Expr::Num(integer(bytes)?),
        2 => Expr::Add(operand(bytes)?, operand(bytes)?),
        3 => Expr::Sub(operand(bytes)?, operand(bytes)?),
        _ => Expr::Mul(operand(bytes)?, operand(bytes)?),
    })
}

impl Arbitrary<'_> for Cond {
    fn arbitrary(bytes: &mut Unstructured<'_>) -> Result<Cond> {
        Ok(match bytes.choose_index(7)? {
            0 => Cond::Lit(bytes.arbitrary()?),
            1 | 2 => Cond::Lt(expr(bytes, 2)?, expr(bytes, 2)?),
            3 | 4 => Cond::Eq(expr(bytes, 2)?, expr(bytes, 2)?),
            5 => Cond::Not(bytes.arbitrary()?),
            _ => Cond::And(bytes.arbitrary()?, bytes.arbitrary()?),
        })
    }
}

impl Arbitrary<'_> for Stmt {
    fn arbitrary(bytes: &mut Unstructured<'_>) -> Result<Stmt> {
        Ok(match bytes.choose_index(7)? {
            0 => Stmt::Skip,
            1..=3 => Stmt::Assign(bytes.choose_index(3)?, expr(bytes, 2)?),
            4 => Stmt::Seq(bytes.arbitrary()?, bytes.arbitrary()?),
            5 => Stmt::While(bytes.arbitrary()?, bytes.arbitrary()?),
            _ => Stmt::If(bytes.arbitrary()?, bytes.arbitrary()?, bytes.arbitrary()?),
        })
    }
}

impl Arbitrary<'_> for State {
    fn arbitrary(bytes: &mut Unstructured<'_>) -> Result<State> {
        Ok(State([integer(bytes)?, integer(bytes)?, integer(bytes)?]))
    }
}
