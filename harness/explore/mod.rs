//! Symbolic execution of one program with the derived semantics.

mod cells;
mod simplify;
#[cfg(test)]
mod testing;

pub use cells::cells;
pub use simplify::Simplifier;
