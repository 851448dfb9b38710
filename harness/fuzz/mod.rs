//! Testing the tests: random specs for the harness, mutants for a spec, and bytes for the parsers.

#[cfg(feature = "cli")]
pub mod hunt;
#[cfg(feature = "cli")]
pub mod mutate;
#[cfg(feature = "cli")]
mod ordered;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod parsers;
pub mod random;
