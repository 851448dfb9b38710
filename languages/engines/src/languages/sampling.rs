//! While with draws, by the scheme of the paper: a path counts its draws in an index `k`, and takes element `k` next.

use super::basic;
use crate::executor::{Config, DRAWS, Executor};
use syncrete::{Op, Scalar, Sort, Term};

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("sample", [variable]) => {
            let next = executor.assign(config.clone(), variable, &draw(config.drawn));
            vec![Config { drawn: config.drawn + 1, ..next }.end("done")]
        }
        _ => basic::statement(executor, config),
    }
}

pub fn draw(index: i64) -> Term {
    Term::op(Op::Nth, [Term::var(DRAWS, Sort::Stream(Scalar::Int)), index.into()])
}
