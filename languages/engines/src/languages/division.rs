//! While with division: each statement first checks its expression.

use super::basic;
use crate::executor::{Config, Executor};

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("assign", [_, expression]) | ("if" | "while", [expression, ..]) => {
            executor.checked(config, expression, |executor, safe| basic::statement(executor, &safe))
        }
        _ => basic::statement(executor, config),
    }
}
