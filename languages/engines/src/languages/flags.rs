//! While with Boolean variables.

use super::basic;
use crate::executor::{Config, Executor};

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("set", [variable, value]) => vec![executor.assign(config.clone(), variable, value).end("done")],
        _ => basic::statement(executor, config),
    }
}
