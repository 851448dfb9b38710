//! SMT-LIB in and out, and the solver process.

pub mod process;

/// Which solver to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    None,
    /// The first of z3 and cvc5 that is on the `PATH`, if any is.
    Any,
    Z3,
    Cvc5,
}
