//! Tests that a symbolic execution engine agrees with a language's rules.
//!
//! ```
//! let spec = syncrete::Spec::bundled("while")?; // or Spec::load("my-language.sos")
//! syncrete::check(&spec).cases(1_000).assert(); // add .engine(MyEngine::new) to test your own
//! # Ok::<(), syncrete::Error>(())
//! ```
//!
//! A [`Spec`] holds the rules once. From them syncrete derives a concrete and a symbolic semantics, as in "Correct and
//! Complete Symbolic Execution for Free", and [`check()`] compares the two on random programs and states. A failure
//! is shrunk and explained, and a run that checked nothing never passes.
//!
//! | To test | Start at |
//! |---|---|
//! | a spec: its format, examples and claims | [`check()`] |
//! | an engine in Rust | [`Engine`] |
//! | an engine in any other language | [`Check::command`] |
//! | your own AST, interpreter and executor, with no spec | [`Executor`], [`Explorer`] |
//! | an engine that may crash or hang | [`Check::isolated`], [`serve`] |
//! | that an engine has not become slower | [`bench()`] |
//! | a new spec, and how much its examples notice | [`fuzz()`], [`mutate`] |
//! | anything else, on syncrete's programs | [`Cases`] |
//!
//! [`Spec::run`] and [`Spec::explore`] execute one program with the semantics that the rules give.
//!
//! The features `proptest`, `quickcheck` and `arbitrary` connect those libraries, `criterion` adds benchmarks of an
//! engine, and `suite` runs a folder of specs as named tests. `cli`, the default, builds the command line; a
//! dev-dependency can do without it.

mod cancel;
mod error;
mod interval;
mod lint;
mod pool;
mod process;
mod run;
mod search;
mod semantics;
mod simplify;
mod solver;
mod spec;
mod stack;
mod term;
mod vocabulary;

mod bench;
mod case;
mod check;
mod engine;
mod explore;
mod fuzz;
mod law;
mod report;
#[cfg(feature = "cli")]
mod scaffold;
#[cfg(feature = "suite")]
mod suite;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod internals;

#[cfg(feature = "criterion")]
pub use bench::with_criterion::benchmark;
pub use bench::{Bench, BenchReport, bench};
pub use case::{Case, Cases};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use case::{CaseOf, Language};
pub use check::{
    Check, Finding, KnownCase, LawReport, OwnCheck, Report, Sample, Semantics, Status, Untested, Verdict, check,
    check_semantics,
};
pub use check::{Executor, Explorer, ProgramCheck, Substitution, check_executor, check_explorer, check_substitution};
pub use engine::{Engine, Mode, Offer, Operation, Path, Refusal, Reply, Successor, serve};
pub use error::Error;
pub use explore::{Exploration, ExploreOptions, ExploredPath};
pub use fuzz::hunt::{Fuzz, fuzz};
pub use fuzz::mutate::{Mutate, MutationScore, mutate};
#[cfg(feature = "internals")]
#[doc(hidden)]
pub use fuzz::parsers as fuzz_parsers;
pub use fuzz::random::RandomSpec;
pub use run::{AllRuns, Execution, RunOptions};
pub use spec::{Diagnostic, Severity, Spec};
#[cfg(feature = "suite")]
pub use suite::suite;
pub use term::{Op, Scalar, Sort, State, Term, Value, View};
pub use vocabulary::{Function, Parameter, ParameterKind, StatementOperator};

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustManual;

#[cfg(doctest)]
#[doc = include_str!("../docs/own-types.md")]
struct OwnTypesManual;
