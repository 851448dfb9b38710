//! The laws for an author's own types, with no spec.
//!
//! Each way in, from [`traits`], becomes a [`subject::Subject`] with a source of programs and one of states. From there
//! on they share everything: the [`deck`] deals cases, an [`instance`] runs them before a [`referee`], and a failure is
//! shrunk, given its history and saved by the same code.

mod builder;
mod case;
mod deck;
mod file;
mod history;
mod instance;
mod lemmas;
mod paths;
mod plan;
mod referee;
mod replay;
mod samples;
mod shrink;
mod source;
mod stored;
mod subject;
mod testbed;
mod traits;
mod walk;
#[cfg(feature = "arbitrary")]
mod with_arbitrary;
#[cfg(feature = "proptest")]
mod with_proptest;
#[cfg(feature = "quickcheck")]
mod with_quickcheck;
mod worker;

pub use builder::{ProgramCheck, check_executor, check_explorer, check_substitution};
pub use samples::{OwnCheck, check_semantics};
pub use traits::{Executor, Explorer, Sample, Semantics, Substitution};
