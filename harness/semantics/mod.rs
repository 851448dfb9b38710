//! The semantics that a spec's rules give. Each side has a fast form and a plain one:
//!
//! | | Fast, by [`plan`] | Plain, with no plan |
//! |---|---|---|
//! | concrete, Definition 4 | [`Concrete`] | [`oracle`] |
//! | symbolic, Definition 7 | [`Symbolic`] | [`literal`] |
//!
//! Definitions are numbered as in "Correct and Complete Symbolic Execution for Free".

mod any_values;
mod concrete;
mod config;
mod limits;
mod listing;
pub mod literal;
pub mod oracle;
pub mod plan;
mod reach;
mod symbolic;
#[cfg(test)]
mod tests;
mod unfold;
mod walk;

pub use any_values::AnyValues;
pub use concrete::{Applied, Branch, Concrete, Run, schedule_of};
pub use config::{CUT, Config, Successors, Transition};
pub use limits::{CHECK_FUEL, Halt, LONG_FUEL, Limit, MAX_NODES, MAX_SUCCESSORS, RUN_FUEL};
pub use reach::{Edge, MOST_CONFIGURATIONS, Reach, Reached};
pub use symbolic::Symbolic;
pub use unfold::{Bounds, Stepper, Unfolded, Unfolder, unfold};
pub use walk::{Order, Walk};
