//! Testing the tests: random specs for the harness, mutants for a spec, and bytes for the parsers.

pub mod hunt;
pub mod mutate;
mod ordered;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod parsers;
pub mod random;
