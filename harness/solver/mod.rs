//! SMT-LIB in and out, and the solver process.

#[cfg(feature = "internals")]
pub mod agreement;
mod bits;
mod encode;
mod keys;
mod map_terms;
mod maps;
mod model;
mod query;
mod read;
#[cfg(feature = "internals")]
pub mod samples;
mod scalars;
mod sexp;
#[cfg(test)]
mod tests;
mod trouble;

pub use query::{Solution, Solver, SolverKind};
pub use read::{Functions, SmtError, read_term};
#[cfg(feature = "cli")]
pub use trouble::watch_solvers;

/// Which solver to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command line names a solver"))]
pub enum Choice {
    #[default]
    None,
    /// The first of z3 and cvc5 that is on the `PATH`, if any is.
    Any,
    Z3,
    Cvc5,
}
