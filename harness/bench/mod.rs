//! Regression benchmarks: a fixed workload, its times against a reference, and what to compare them with.

mod baseline;
mod benchmark;
mod compare;
mod cores;
#[cfg(feature = "criterion")]
mod fixed;
mod measure;
mod public;
mod reference;
mod report;
mod series;
mod timed;
#[cfg(feature = "criterion")]
pub mod with_criterion;
mod workload;

pub use baseline::{CountRange, Measure};
#[cfg(feature = "cli")]
pub use benchmark::{Benchmark, Standard};
pub use compare::{Comparison, Noise};
pub use public::{Bench, BenchReport, bench};
pub use report::{BenchVerdict, Timings};
#[cfg(feature = "cli")]
pub use timed::Contender;
