//! The three semantics that a spec's rules give: concrete, symbolic, and Definition 7 taken literally.
//!
//! Definitions are numbered as in "Correct and Complete Symbolic Execution for Free".

mod concrete;
mod limits;
pub mod literal;
mod plan;
mod run;
mod symbolic;
#[cfg(test)]
mod tests;
mod tuned;

pub use concrete::{Applied, Concrete};
pub use limits::{CHECK_FUEL, Halt, LONG_FUEL, Limit, MAX_NODES, MAX_SUCCESSORS, RUN_FUEL};
pub use run::Run;
pub use symbolic::{Successor, Successors, Symbolic};
