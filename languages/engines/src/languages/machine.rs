//! Words and bytes.

use super::basic;
use crate::executor::{Config, Executor};
use crate::simplify::{equal, like};
use syncrete::{Op, Term};

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("assign8", [variable, value]) => at_once(executor, config, &[(variable, value.clone())]),
        ("swap", [first, second]) => at_once(executor, config, &[(first, second.clone()), (second, first.clone())]),
        ("mul8", [high, low, factor]) => {
            let wide = |byte: &Term| Term::op(Op::ZeroExtend, [byte.clone(), 8.into()]);
            let upper = Term::op(Op::Extract, [wide(low) * wide(factor), 15.into(), 8.into()]);
            at_once(executor, config, &[(high, upper), (low, low.clone() * factor.clone())])
        }
        ("idiv", [variable, divisor]) => {
            let overflows = equal(variable, &like(variable, 1 << 31)) & equal(divisor, &like(divisor, -1));
            let traps = equal(divisor, &like(divisor, 0)) | overflows;
            let quotient = executor.value(&Term::op(Op::BvSdiv, [variable.clone(), divisor.clone()]), &config.state);
            executor.branch(config, &traps, |next| next.end("trap"), |next| next.set(variable, quotient).end("done"))
        }
        _ => basic::statement(executor, config),
    }
}

/// Every value is read in the old state. Of two writes to one variable, the later wins.
fn at_once(executor: &mut Executor, config: &Config, writes: &[(&Term, Term)]) -> Vec<Config> {
    let write =
        |next: Config, (variable, value): &(&Term, Term)| next.set(variable, executor.value(value, &config.state));
    vec![writes.iter().fold(config.clone(), write).end("done")]
}
