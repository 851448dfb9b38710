//! Mutation testing from a test.

use super::{DEFAULT_CASES, DEFAULT_SEED, Fate, Mutated, Mutation};
use crate::cancel::Cancel;
use crate::{Error, Spec};

/// A mutation test that has not run yet. [`mutate`] makes one.
#[must_use = "a mutation test does nothing until `assert` or `run`"]
pub struct Mutate {
    spec: Spec,
    rules: Vec<String>,
    cases: u64,
    seed: u64,
    jobs: Option<usize>,
    min_score: f64,
}

/// Starts a test of whether the examples and claims of `spec` would notice a fault in its rules, as
/// `syncrete mutate` does. It prints an example for each fault that they miss.
///
/// ```
/// syncrete::mutate(&syncrete::Spec::bundled("while")?).rules(["assign"]).assert();
/// # Ok::<(), syncrete::Error>(())
/// ```
pub fn mutate(spec: &Spec) -> Mutate {
    Mutate {
        spec: spec.clone(),
        rules: Vec::new(),
        cases: DEFAULT_CASES,
        seed: DEFAULT_SEED,
        jobs: None,
        min_score: 1.0,
    }
}

impl Mutate {
    /// Changes only the rules and `fun`s with these labels.
    pub fn rules<S: Into<String>>(self, labels: impl IntoIterator<Item = S>) -> Self {
        Mutate { rules: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Checks each mutant on this many cases. The default is 2,000.
    pub fn cases(self, cases: u64) -> Self {
        Mutate { cases, ..self }
    }

    /// Sets the seed. The default is 1, so that the score changes only with the spec.
    pub fn seed(self, seed: u64) -> Self {
        Mutate { seed, ..self }
    }

    /// Sets the number of threads, which does not change the result. The default is one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Mutate { jobs: Some(jobs), ..self }
    }

    /// The least [score](MutationScore::score) that passes, from 0 to 1. The default is 1.
    pub fn min_score(self, min_score: f64) -> Self {
        Mutate { min_score, ..self }
    }

    /// Tries every mutant. If it cannot, the result fails and says why.
    pub fn run(self) -> MutationScore {
        MutationScore { mutated: self.execute(), min_score: self.min_score }
    }

    /// Tries every mutant, and panics with the survivors unless the score is high enough.
    #[track_caller]
    pub fn assert(self) {
        self.run().assert();
    }

    fn execute(&self) -> Result<Mutated, Error> {
        if !(0.0..=1.0).contains(&self.min_score) {
            return Err(Error::Usage(format!("a mutation score is from 0 to 1, not {}", self.min_score)));
        }
        let Mutate { spec, rules, cases, seed, jobs, .. } = self;
        let mutation =
            Mutation { rules, seed: *seed, cases: *cases, jobs: *jobs, engine: None, cancel: Cancel::default() };
        mutation.run(spec, |_, _| ())
    }
}

/// The result of a mutation test. It displays with the survivors, and an example that would notice each.
#[must_use = "a score does not fail a test by itself: use `assert`, or look at `ok`"]
pub struct MutationScore {
    pub(crate) mutated: Result<Mutated, Error>,
    pub(crate) min_score: f64,
}

impl MutationScore {
    fn count(&self, test: impl Fn(&Fate) -> bool) -> usize {
        match &self.mutated {
            Ok(Mutated::Done(report)) => report.having(test).len(),
            Ok(Mutated::Unfit(_)) | Err(_) => 0,
        }
    }

    /// The mutants that pass the lint, and that an example, a claim or another law of the language notices.
    pub fn noticed(&self) -> usize {
        self.count(|fate| matches!(fate, Fate::Noticed(_)))
    }

    /// The mutants that nothing notices, and that differ from the spec or were tried too little to say.
    pub fn survivors(&self) -> usize {
        self.count(|fate| matches!(fate, Fate::Survived(_) | Fate::BarelyTried { .. }))
    }

    /// The share of those two kinds that is noticed. What the lint notices is no credit to the examples, and what
    /// means the same as the spec is no fault. It is 1 if all mutants are of these kinds, and `None` if none was tried.
    pub fn score(&self) -> Option<f64> {
        let counted = self.noticed() + self.survivors();
        match counted {
            _ if self.count(|_| true) == 0 => None,
            0 => Some(1.0),
            _ => Some(self.noticed() as f64 / counted as f64),
        }
    }

    /// Whether the score is high enough. A run that tried no mutant never passes.
    pub fn ok(&self) -> bool {
        self.score().is_some_and(|score| score >= self.min_score)
    }

    /// Panics with the survivors unless the score is high enough. A pass is printed to standard error.
    #[track_caller]
    pub fn assert(&self) {
        assert!(self.ok(), "syncrete: the mutation test failed\n\n{self}");
        eprintln!("{self}");
    }
}

impl std::fmt::Debug for MutationScore {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
