//! Regression benchmarks: a fixed workload, its times against a reference, and baselines to compare them with.

#[cfg(feature = "cli")]
mod baseline;
#[cfg(feature = "cli")]
mod benchmark;
#[cfg(feature = "criterion")]
mod fixed;
#[cfg(feature = "cli")]
mod measure;
#[cfg(feature = "cli")]
mod reference;
#[cfg(feature = "cli")]
mod series;
#[cfg(feature = "criterion")]
pub mod with_criterion;
#[cfg(feature = "cli")]
mod workload;

#[cfg(feature = "cli")]
pub use {
    baseline::{Baseline, Comparison, CountRange, Measure, VERSION},
    benchmark::{BenchReport, Benchmark},
    measure::{Meter, Target},
};
