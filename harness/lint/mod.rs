//! The rule format beyond structure: whether each operator's rules cover every case exactly once.
//!
//! A [`question`] states one operator's cases over free unknowns. The [`prover`] rules cases out, and a search and a
//! solver [`decide`] those that are left. A fault is reported only once evaluation has shown it.

mod abstraction;
mod decide;
mod eliminate;
mod exposure;
#[cfg(feature = "cli")]
mod file;
mod formula;
mod linear;
mod message;
mod partition;
mod prover;
mod question;
mod shrink;
mod strict;
#[cfg(test)]
mod tests;
mod translate;
mod witness;

#[cfg(feature = "cli")]
pub use file::lint_spec;

use crate::cancel::Cancel;
use crate::solver::Choice;
use crate::spec::{Diagnostic, LanguageDef, MAX_ERRORS, Problem, Spec};
use decide::Decider;
use exposure::Exposure;
use partition::{Linter, OperatorVerdict};

#[derive(Clone, Default)]
pub struct LintOptions {
    /// Rejects what goes beyond the paper's format.
    pub strict: bool,
    pub solver: Choice,
    pub cancel: Cancel,
}

/// What the lint found.
#[derive(Clone, Debug, Default)]
pub struct Lint {
    pub diagnostics: Vec<Diagnostic>,
    /// The operators that were proved total, and deterministic unless they choose.
    pub proved: Vec<String>,
    /// Those of them that choose in their own rules.
    pub choosing: Vec<String>,
    /// Those for which no fault was found, but no proof either.
    pub tested: Vec<String>,
}

/// Checks every operator that has no structural fault. A solver is started only if something is left for it.
pub fn lint(language: &LanguageDef, options: LintOptions) -> Lint {
    lint_with_seed(language, options, 0)
}

/// As [`lint`], with other samples wherever there is no proof.
pub fn lint_with_seed(language: &LanguageDef, options: LintOptions, seed: u64) -> Lint {
    let exposure = Exposure::of(language);
    let mut linter = Linter::new(language, &exposure, Decider::new(options.solver, options.cancel, seed));
    let mut lint = Lint::default();
    let mut all_errors = if options.strict { strict::beyond_paper(language, &exposure) } else { Vec::new() };
    let mut all_warnings = Vec::new();
    let most_errors = all_errors.len() + MAX_ERRORS;
    for (id, operator) in language.operators.iter_enumerated().filter(|(_, operator)| !operator.faulty) {
        if all_errors.len() >= most_errors {
            break;
        }
        match linter.operator(id) {
            OperatorVerdict::Proved { warnings } => {
                lint.proved.push(operator.name.to_string());
                if language.chooses_in_own_rules(operator) {
                    lint.choosing.push(operator.name.to_string());
                }
                all_warnings.extend(warnings);
            }
            OperatorVerdict::Tested { warnings } => {
                lint.tested.push(operator.name.to_string());
                all_warnings.extend(warnings);
            }
            OperatorVerdict::Faulty { errors } => all_errors.extend(errors),
        }
    }
    lint.diagnostics = first_located(language, all_errors).chain(first_located(language, all_warnings)).collect();
    lint
}

fn first_located(language: &LanguageDef, mut problems: Vec<Problem>) -> impl Iterator<Item = Diagnostic> {
    problems.sort_by_key(|problem| problem.span.reading_order());
    problems.into_iter().take(MAX_ERRORS).map(|problem| language.locate(problem))
}

impl Spec {
    /// The gaps, overlaps and dead rules that can be found without a solver.
    ///
    /// ```
    /// let text = "language Half vars x: Int  op half  rule half: (half, s) => s[x := s(x / 2)] when x % 2 = 0";
    /// let spec = syncrete::Spec::parse(text)?;
    /// assert_eq!(spec.lint()[0].code(), "rule-gap");
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    pub fn lint(&self) -> &[Diagnostic] {
        self.0.linted.get_or_init(|| lint(&self.0, LintOptions::default()).diagnostics)
    }
}
