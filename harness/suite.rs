//! A folder of specs as a test binary, with one named test for each spec and law.

use crate::case::Grammar;
use crate::check::Check;
use crate::law::{self, Agenda, Law};
use crate::{Diagnostic, Error, Spec, Status};
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use std::mem::discriminant;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

type Configure = dyn Fn(&str, &Spec) -> Check<'static> + Send + Sync;

/// Runs the `.sos` files of a folder as tests named like `while::step-correct`, under `cargo test` or cargo-nextest.
///
/// Call it as the `main` of a test with `harness = false`. `configure` gets a file's name without `.sos`, and its
/// spec, and gives the check for it. Each spec has the test `format`, and one for each law that applies.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     syncrete::suite("languages", |name, spec| syncrete::check(spec).corpus(format!("corpus/{name}")))
/// }
/// ```
pub fn suite(
    folder: impl AsRef<Path>,
    configure: impl Fn(&str, &Spec) -> Check<'static> + Send + Sync + 'static,
) -> ExitCode {
    let (arguments, configure): (_, Arc<Configure>) = (Arguments::from_args(), Arc::new(configure));
    let trials = match specs(folder.as_ref()) {
        Ok(paths) => paths.iter().flat_map(|path| trials(path, &arguments, &configure)).collect(),
        Err(error) => vec![failing("specs".into(), error.to_string())],
    };
    libtest_mimic::run(&arguments, trials).exit_code()
}

fn specs(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(Error::file("list", folder))?;
    paths.retain(|path| crate::case::corpus::is_listed(path, "sos"));
    paths.sort();
    if paths.is_empty() {
        return Err(Error::Usage(format!("the folder `{}` holds no .sos file", folder.display())));
    }
    Ok(paths)
}

/// What keeps tests from being listed must not pass as there being none.
fn failing(name: String, message: String) -> Trial {
    Trial::test(name, move || Err(message.into()))
}

fn trials(path: &Path, arguments: &Arguments, configure: &Arc<Configure>) -> Vec<Trial> {
    let name: Arc<str> = path.file_stem().unwrap_or_default().to_string_lossy().into();
    // cargo-nextest starts a process for each test, which should not start the engines of all other specs.
    if arguments.exact && arguments.filter.as_ref().is_some_and(|test| !test.starts_with(&format!("{name}::"))) {
        return Vec::new();
    }
    let spec = match Spec::load(path) {
        Ok(spec) => spec,
        Err(error) => return vec![failing(format!("{name}::format"), error.to_string())],
    };
    let linted = spec.clone();
    let mut trials = vec![Trial::test(format!("{name}::format"), move || {
        let diagnostics = linted.lint();
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Error::Spec(diagnostics.to_vec()).into())
        } else {
            Ok(())
        }
    })];
    match laws(&configure(&name, &spec)) {
        Ok(laws) => trials.extend(laws.into_iter().map(|law| {
            let (name, spec, configure) = (name.clone(), spec.clone(), configure.clone());
            Trial::ignorable_test(format!("{name}::{}", law.name()), move || run(configure(&name, &spec), law))
        })),
        Err(error) => trials.push(failing(format!("{name}::laws"), error.to_string())),
    }
    trials
}

/// The laws that apply to a check.
fn laws(check: &Check<'_>) -> Result<Vec<Law>, Error> {
    let (language, offer) = (&*check.spec.0, check.backend(None)?.offer().clone());
    let derived = discriminant(&check.subject) == discriminant(&crate::check(&check.spec).subject);
    let named = |name: &String| Law::named(name).ok_or_else(|| Error::Usage(format!("there is no law `{name}`")));
    let chosen: Vec<Law> = check.laws.iter().map(named).collect::<Result<_, _>>()?;
    let grammar = Grammar::new(language, language.arena.clone(), offer.operators.as_deref());
    let plan = Agenda::new(language, &grammar, &offer, derived, &chosen);
    let laws: Vec<Law> = Law::ALL.iter().copied().filter(|&law| plan.laws.contains(law) && !law.is_pseudo()).collect();
    if laws.iter().any(|law| derived || law.subject() == law::Subject::Engine) {
        Ok(laws)
    } else {
        Err(Error::Usage(format!("no law applies to `{}`", offer.name)))
    }
}

fn run(mut check: Check<'_>, law: Law) -> Result<Completion, Failed> {
    if law.subject() != law::Subject::Engine {
        check.subject = crate::check(&check.spec).subject;
    }
    // The tests run side by side already.
    check.budget.jobs.get_or_insert(1);
    let report = check.laws([law.name()]).run();
    // Only a run shows whether these two laws apply.
    let skipped = report.laws().iter().find(|own| own.name() == law.name() && own.status() == Status::Skipped);
    let idle = matches!(law, Law::PathModel | Law::PathMass) && report.findings().is_empty() && report.cases() > 0;
    match skipped.and_then(|own| own.reason.as_ref()) {
        Some(reason) if idle => Ok(Completion::ignored_with(reason)),
        _ if report.ok() => Ok(Completion::Completed),
        _ => Err(report.into()),
    }
}
