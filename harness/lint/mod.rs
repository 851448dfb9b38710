//! The rule format beyond structure: whether each operator's rules cover every case exactly once.
//!
//! A [`question`] states one operator's cases over free unknowns. The [`prover`] rules cases out, and the [`search`] and
//! a solver look for those that are left. A fault is reported only once evaluation has shown it.

mod eliminate;
mod formula;
mod linear;
mod message;
mod partition;
mod prover;
mod question;
mod search;
mod strict;
#[cfg(test)]
mod tests;
mod witness;

use crate::cancel::Cancel;
use crate::solver::Choice;
use crate::spec::{Diagnostic, LanguageDef, MAX_ERRORS, Spec};
use partition::{Linter, Verdict};

#[derive(Clone, Default)]
pub struct Options {
    /// Rejects what goes beyond the paper's format.
    pub strict: bool,
    pub solver: Choice,
    pub cancel: Cancel,
}

/// What the lint found.
#[derive(Clone, Debug, Default)]
pub struct Lint {
    pub diagnostics: Vec<Diagnostic>,
    /// The operators that were proved total and deterministic.
    pub proved: Vec<String>,
    /// Those for which no fault was found, but no proof either.
    pub tested: Vec<String>,
}

/// Checks every operator that has no structural fault. A solver is started only if something is left for it.
pub fn lint(language: &LanguageDef, options: Options) -> Lint {
    lint_with_seed(language, options, 0)
}

/// As [`lint`], with other samples wherever there is no proof.
pub fn lint_with_seed(language: &LanguageDef, options: Options, seed: u64) -> Lint {
    let (mut lint, mut linter) = (Lint::default(), Linter::new(language, options.solver, &options.cancel, seed));
    let mut errors = if options.strict { strict::beyond_paper(language, &linter.reach) } else { Vec::new() };
    let (mut warnings, structural) = (Vec::new(), errors.len());
    for (index, operator) in language.operators.iter_enumerated().filter(|(_, operator)| !operator.faulty) {
        if errors.len() - structural >= MAX_ERRORS {
            break;
        }
        let (verdict, problems) = linter.operator(index);
        match verdict {
            Verdict::Proved => lint.proved.push(operator.name.to_string()),
            Verdict::Tested => lint.tested.push(operator.name.to_string()),
            Verdict::Faulty => {}
        }
        if verdict == Verdict::Faulty { &mut errors } else { &mut warnings }.extend(problems);
    }
    for mut problems in [errors, warnings] {
        problems.sort_by_key(|problem| problem.span.reading_order());
        lint.diagnostics.extend(problems.into_iter().take(MAX_ERRORS).map(|problem| language.locate(problem)));
    }
    lint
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
        self.0.linted.get_or_init(|| lint(&self.0, Options::default()).diagnostics)
    }
}
