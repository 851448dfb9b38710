//! What the harness must do with one random spec.

use super::RandomSpec;
use crate::check::Report;
use crate::engine::catch;
use crate::law::Law;
use crate::spec::{Code, Diagnostic, Source, load};
use crate::{Error, Spec, lint};

/// Many random languages loop for ever from most states, so their runs get little fuel.
const FUEL: u64 = 96;
/// `path-mass` costs as much as the other laws together, so one spec in this many is checked for it.
const MASS_EVERY: u64 = 8;

/// The laws that the paper's theorem promises for every spec in the format.
fn theorem(seed: u64) -> impl Iterator<Item = &'static str> {
    let chosen = move |law: &&Law| **law != Law::PathMass || seed.is_multiple_of(MASS_EVERY);
    Law::ALL.iter().filter(|&&law| law <= Law::LiteralAgreement).filter(chosen).map(|law| law.name())
}

/// A bug of the harness.
pub enum Fault {
    /// The lint refused a spec in the format, or called one of its rules dead.
    FalseAlarm(Vec<Diagnostic>),
    /// A violation did not get its code, or got another too.
    Missed(Code, Vec<Diagnostic>),
    Law(Box<Report>),
    Panic(String),
}

impl Fault {
    pub fn name(&self) -> &'static str {
        match self {
            Fault::FalseAlarm(_) => "false-alarm",
            Fault::Missed(..) => "missed-violation",
            Fault::Law(_) => "broken-law",
            Fault::Panic(_) => "panic",
        }
    }
}

/// A fault, and the spec that shows it.
pub struct Failure {
    pub text: String,
    pub fault: Fault,
}

#[derive(Clone, Copy)]
pub struct Trial {
    pub seed: u64,
    pub cases: u64,
    /// Whether the case that breaks a law is shrunk.
    pub shrink: bool,
    /// The rules that the symbolic side is derived from: the spec's own, unless a test breaks them.
    pub derivation: fn(&Spec) -> Spec,
}

fn caught<T>(text: &str, run: impl FnOnce() -> Result<T, Fault>) -> Result<T, Failure> {
    let result = catch(run).unwrap_or_else(|message| Err(Fault::Panic(message)));
    result.map_err(|fault| Failure { text: text.into(), fault })
}

impl Trial {
    pub fn run(self, random: &RandomSpec) -> Result<Report, Failure> {
        let report = self.accepts(&random.to_string())?;
        rejects(&random.violated, random.code).map(|()| report)
    }

    /// Lints and checks a spec that is in the format.
    pub fn accepts(self, text: &str) -> Result<Report, Failure> {
        caught(text, || {
            let refused = |error| match error {
                Error::Spec(diagnostics) => Fault::FalseAlarm(diagnostics),
                other => Fault::Panic(other.to_string()),
            };
            let spec = load(Source::text(NAME, text)).spec().map_err(refused)?;
            if spec.lint().iter().any(|diagnostic| diagnostic.problem.code != Code::UnprovedPartition) {
                return Err(Fault::FalseAlarm(spec.lint().into()));
            }
            let mut check = crate::check(&spec).derivation((self.derivation)(&spec)).laws(theorem(self.seed));
            check.fuel = Some(FUEL);
            let report = check.seed(self.seed).cases(self.cases).jobs(1).shrink(self.shrink).execute();
            // One small spec may leave a law with nothing to check. The campaign as a whole must not.
            match report.map_err(refused)? {
                report if report.findings().is_empty() => Ok(report),
                report => Err(Fault::Law(report.into())),
            }
        })
    }
}

/// What messages call the spec, and so what to save it as.
const NAME: &str = "random.sos";

fn rejects(text: &str, code: Code) -> Result<(), Failure> {
    caught(text, || {
        let loaded = load(Source::text(NAME, text));
        let options = lint::Options::default();
        let linted = loaded.language.iter().flat_map(|language| lint::lint(language, options.clone()).diagnostics);
        let errors: Vec<Diagnostic> = linted.chain(loaded.diagnostics).filter(Diagnostic::is_error).collect();
        if errors.is_empty() || errors.iter().any(|error| error.problem.code != code) {
            return Err(Fault::Missed(code, errors));
        }
        Ok(())
    })
}
