//! Specs, diagnostics, errors and random specs.

use crate::support::{data, frozen_spec};
use std::path::{Path, PathBuf};
use syncrete::{Diagnostic, Error, RandomSpec, Severity, Sort, Spec, Term};

const _: fn(&str) -> Result<Spec, Error> = Spec::bundled;
const _: fn(&str) -> Result<Spec, Error> = Spec::parse;
const _: fn(&Spec) -> &str = Spec::name;
const _: fn(&Spec, &str) -> Result<Term, Error> = Spec::program;
const _: fn(&Spec, &Term) -> String = Spec::show;
const _: fn(&Spec) -> &[Diagnostic] = Spec::lint;

const _: fn(&Diagnostic) -> &'static str = Diagnostic::code;
const _: fn(&Diagnostic) -> Severity = Diagnostic::severity;
const _: fn(&Diagnostic) -> &str = Diagnostic::message;
const _: fn(&Diagnostic) -> &str = Diagnostic::file;
const _: fn(&Diagnostic) -> usize = Diagnostic::line;
const _: fn(&Diagnostic) -> usize = Diagnostic::column;

const _: fn(Vec<Diagnostic>) -> Error = Error::Spec;
const _: fn(Diagnostic) -> Error = Error::Input;
const _: fn(String) -> Error = Error::Start;
const _: fn(String) -> Error = Error::Usage;

const _: fn(u64) -> RandomSpec = RandomSpec::new;
const _: fn(&RandomSpec) -> Result<Spec, Error> = RandomSpec::spec;
const _: fn(&RandomSpec) -> (&str, &'static str) = RandomSpec::violation;

fn load(path: impl AsRef<Path>) -> Result<Spec, Error> {
    Spec::load(path)
}

/// The iterator does not borrow the spec that it came from.
fn simpler(random: RandomSpec) -> impl Iterator<Item = RandomSpec> + Send + Sync + 'static {
    random.shrink()
}

#[test]
fn a_spec_reads_and_shows_programs() {
    let spec = frozen_spec("while");
    assert_eq!(spec.name(), "While");
    let variables: Vec<(&str, Sort)> = spec.variables().collect();
    assert_eq!(variables, [("x", Sort::Int), ("y", Sort::Int), ("z", Sort::Int)]);

    let program = spec.program("x := 1; skip").unwrap();
    let assignment = Term::stmt("assign", [Term::var("x", Sort::Int), Term::from(1)]);
    assert_eq!(program, Term::stmt("seq", [assignment, Term::stmt("skip", [])]));
    assert_eq!(spec.program(&spec.show(&program)).unwrap(), program);
}

#[test]
fn the_lint_gives_a_code_a_severity_and_a_place() {
    let spec = load(data("probes/rule-gap.sos")).unwrap();
    let gap = spec.lint().iter().find(|diagnostic| diagnostic.code() == "rule-gap").unwrap();
    assert_eq!(gap.severity(), Severity::Error);
    assert!(gap.file().ends_with("rule-gap.sos"));
    assert!(gap.line() >= 1 && gap.column() >= 1);
    assert!(!gap.message().is_empty());

    let spec = load(data("probes/dead-rule.sos")).unwrap();
    let dead = spec.lint().iter().find(|diagnostic| diagnostic.code() == "dead-rule").unwrap();
    assert_eq!(dead.severity(), Severity::Warning);
}

#[test]
fn each_error_keeps_its_variant() {
    let error = load(data("absent.sos")).unwrap_err();
    assert!(std::error::Error::source(&error).is_some());
    let Error::File { action, path, source, .. } = error else { panic!("{error}") };
    let _: &'static str = action;
    assert_eq!(PathBuf::into_os_string(path), data("absent.sos"));
    assert_eq!(std::io::Error::kind(&source), std::io::ErrorKind::NotFound);

    let Err(Error::Spec(diagnostics)) = Spec::parse("language L\nvars x: )") else { panic!("it parses") };
    assert_eq!(diagnostics[0].code(), "syntax");
    assert_eq!((diagnostics[0].line(), diagnostics[0].column()), (2, 9));

    assert!(matches!(frozen_spec("while").program("x := )"), Err(Error::Input(_))));
    assert!(matches!(Spec::bundled("no-such-language"), Err(Error::Usage(_))));
}

#[test]
fn a_random_spec_is_in_the_format_and_its_violation_is_not() {
    let random = RandomSpec::new(7);
    assert_eq!(Spec::parse(&random.to_string()).unwrap().name(), random.spec().unwrap().name());

    let (text, code) = random.violation();
    let diagnostics = match Spec::parse(text) {
        Ok(spec) => spec.lint().to_vec(),
        Err(Error::Spec(diagnostics)) => diagnostics,
        Err(error) => panic!("{error}"),
    };
    assert!(diagnostics.iter().any(|diagnostic| diagnostic.code() == code));

    for simpler in simpler(random).take(1) {
        simpler.spec().unwrap();
    }
}
