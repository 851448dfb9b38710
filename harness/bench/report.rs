//! What a benchmark found, and its verdict.

use super::Comparison;
use super::baseline::Baseline;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BenchVerdict {
    Passed,
    /// Nothing has surely got worse, but the noise hides whether an operation is past the threshold.
    Inconclusive,
    Failed,
}

pub struct Timings {
    pub run: Baseline,
    /// The name of the engine that it took turns with.
    pub rival: Option<String>,
    /// Empty if the run stands alone.
    pub comparisons: Vec<Comparison>,
    pub threshold: f64,
    pub warnings: Vec<String>,
}

impl Timings {
    /// Each with its operation.
    pub fn regressions(&self) -> Vec<String> {
        let mut all = Vec::new();
        for Comparison { operation, regressions, .. } in &self.comparisons {
            all.extend(regressions.iter().map(|what| format!("`{operation}`: {what}")));
        }
        all
    }

    pub fn verdict(&self) -> BenchVerdict {
        if self.comparisons.iter().any(|comparison| !comparison.regressions.is_empty()) {
            BenchVerdict::Failed
        } else if self.comparisons.iter().any(|comparison| comparison.inconclusive) {
            BenchVerdict::Inconclusive
        } else {
            BenchVerdict::Passed
        }
    }

    pub fn ok(&self) -> bool {
        self.verdict() != BenchVerdict::Failed
    }
}
