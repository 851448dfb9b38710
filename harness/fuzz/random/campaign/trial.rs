//! What the harness must do with one random spec.

use crate::check::Report;
use crate::engine::catch;
use crate::law::{Law, Subject};
use crate::spec::{Code, Diagnostic, Source, load};
use crate::{Error, RandomSpec, Spec, lint};

/// Many random languages loop for ever from most states, so their runs get little fuel.
const FUEL: u64 = 96;
/// `path-mass` costs as much as the other laws together, so one spec in this many is checked for it.
const MASS_EVERY: u64 = 8;

/// A bug of the harness.
pub enum HarnessFault {
    /// The lint refused a spec in the format, or called one of its rules dead.
    FalseAlarm(Vec<Diagnostic>),
    /// A violation did not get its code, or got another too.
    MissedViolation {
        expected: Code,
        errors: Vec<Diagnostic>,
    },
    BrokenLaw(Box<Report>),
    Panic(String),
}

impl From<Error> for HarnessFault {
    fn from(error: Error) -> HarnessFault {
        match error {
            Error::Spec(diagnostics) => HarnessFault::FalseAlarm(diagnostics),
            other => HarnessFault::Panic(other.to_string()),
        }
    }
}

/// A fault, and the spec that shows it.
pub struct FaultySpec {
    pub text: String,
    pub fault: HarnessFault,
}

impl FaultySpec {
    /// What messages call the spec, and so what to save it as.
    pub const FILE_NAME: &str = "random.sos";
}

#[derive(Clone, Copy)]
pub struct SpecTrial {
    pub seed: u64,
    pub cases: u64,
    /// Whether the case that breaks a law is shrunk.
    pub shrink: bool,
    /// The rules that the symbolic side is derived from: the spec's own, unless a test breaks them.
    pub derivation: fn(&Spec) -> Spec,
}

impl SpecTrial {
    pub fn run(self, random: &RandomSpec) -> Result<Report, FaultySpec> {
        let report = self.accepts(&random.to_string())?;
        rejects(&random.violated, random.code)?;
        Ok(report)
    }

    /// Lints and checks a spec that is in the format.
    pub fn accepts(self, text: &str) -> Result<Report, FaultySpec> {
        caught(text, || {
            let spec = load(Source::text(FaultySpec::FILE_NAME, text)).spec()?;
            if spec.lint().iter().any(|diagnostic| diagnostic.problem.code != Code::UnprovedPartition) {
                return Err(HarnessFault::FalseAlarm(spec.lint().into()));
            }
            let laws = Law::ALL.iter().filter(|&&law| self.checks(law)).map(|law| law.name());
            let check = crate::check(&spec).derivation((self.derivation)(&spec)).laws(laws).fuel(Some(FUEL));
            let report = check.seed(self.seed).cases(self.cases).jobs(1).shrink(self.shrink).execute()?;
            // One small spec may leave a law with nothing to check. The campaign as a whole must not.
            if report.findings().is_empty() { Ok(report) } else { Err(HarnessFault::BrokenLaw(report.into())) }
        })
    }

    /// Only the laws that the paper's theorem promises for every spec in the format are checked.
    fn checks(self, law: Law) -> bool {
        match law {
            Law::PathMass => self.seed.is_multiple_of(MASS_EVERY),
            Law::ConcreteAgreement | Law::SimplifySound => false,
            _ => law.subject() != Subject::Language && !law.is_pseudo(),
        }
    }
}

fn rejects(text: &str, expected: Code) -> Result<(), FaultySpec> {
    caught(text, || {
        let loaded = load(Source::text(FaultySpec::FILE_NAME, text));
        let linted = loaded.language.iter().flat_map(|language| lint::lint(language, Default::default()).diagnostics);
        let errors: Vec<Diagnostic> = linted.chain(loaded.diagnostics).filter(Diagnostic::is_error).collect();
        if errors.is_empty() || errors.iter().any(|error| error.problem.code != expected) {
            return Err(HarnessFault::MissedViolation { expected, errors });
        }
        Ok(())
    })
}

/// Runs a test of the spec `text`, in which a panic is a fault like any other.
fn caught<T>(text: &str, test: impl FnOnce() -> Result<T, HarnessFault>) -> Result<T, FaultySpec> {
    let result = catch(test).unwrap_or_else(|message| Err(HarnessFault::Panic(message)));
    result.map_err(|fault| FaultySpec { text: text.into(), fault })
}
