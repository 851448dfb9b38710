//! While with arrays. A test is checked in one step and taken in the next, as in the spec.

use super::{basic, division};
use crate::executor::{Config, Executor};
use syncrete::{Op, Term};

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    let renamed = |name: &str| Term::stmt(name, config.program.args().iter().cloned());
    match config.statement() {
        ("write", args @ [array, ..]) => {
            let written = Term::op(Op::Store, args.iter().cloned());
            executor
                .checked(config, &written, |executor, safe| vec![executor.assign(safe, array, &written).end("done")])
        }
        ("if", [test, ..]) => executor.checked(config, test, |_, safe| vec![safe.then(&renamed("sif"))]),
        ("while", [test, _]) => executor.checked(config, test, |_, safe| vec![safe.then(&renamed("swhile"))]),
        ("sif", _) => basic::statement(executor, &config.clone().then(&renamed("if"))),
        ("swhile", _) => basic::statement(executor, &config.clone().then(&renamed("while"))),
        _ => division::statement(executor, config),
    }
}
