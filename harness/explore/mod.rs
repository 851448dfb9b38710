//! Symbolic execution of one program with the derived semantics.

mod cells;
#[cfg(feature = "cli")]
mod chance;
#[cfg(feature = "cli")]
mod facts;
#[cfg(feature = "cli")]
mod inputs;
#[cfg(feature = "cli")]
mod path;
#[cfg(feature = "cli")]
mod search;
mod simplify;
#[cfg(test)]
mod testing;

pub use cells::cells;
pub use simplify::Simplifier;
#[cfg(feature = "cli")]
pub use {
    chance::{CONFIDENCE, Chance, Chances, chances},
    path::{Cut, DEFAULT_PATHS, DEFAULT_STEPS, Exploration, Options, Path, Reach},
    search::explore,
};
