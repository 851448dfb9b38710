//! Testing the tests: random specs for the harness, mutants for a spec, and bytes for the parsers.

#[cfg(feature = "cli")]
mod hunt;
#[cfg(feature = "cli")]
pub mod mutate;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod parsers;
pub mod random;
#[cfg(feature = "cli")]
mod threads;

#[cfg(feature = "cli")]
pub use hunt::hunt;
