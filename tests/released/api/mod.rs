//! A consumer of every public Rust item.
//!
//! A function is bound to a pointer of its exact type, so that a changed signature does not compile. One that takes
//! `impl Trait` is called from a function that knows only that bound, so that a tighter bound does not compile.

mod checks;
mod engines;
mod libraries;
mod own_types;
mod specs;
mod terms;
mod traits;

pub use terms::OPS;
