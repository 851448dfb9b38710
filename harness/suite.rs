//! A folder of specs as a test binary, with one named test for each spec and law.

use crate::check::{Caller, Check};
use crate::law::Law;
use crate::{Diagnostic, Error, Report, Spec, Status};
use libtest_mimic::{Arguments, Completion, Trial};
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
    let arguments = Arguments::from_args();
    let configure: Arc<Configure> = Arc::new(configure);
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
    let mut trials = vec![format_trial(&name, spec.clone())];
    match configure(&name, &spec).in_test(format!("{name}::format")).applicable_laws() {
        Ok(laws) => {
            trials.extend(laws.into_iter().map(|law| law_trial(name.clone(), spec.clone(), law, configure.clone())))
        }
        Err(error) => trials.push(failing(format!("{name}::laws"), error.to_string())),
    }
    trials
}

fn format_trial(name: &str, spec: Spec) -> Trial {
    Trial::test(format!("{name}::format"), move || {
        if spec.lint().iter().any(Diagnostic::is_error) {
            return Err(Error::Spec(spec.lint().to_vec()).into());
        }
        Ok(())
    })
}

fn law_trial(name: Arc<str>, spec: Spec, law: Law, configure: Arc<Configure>) -> Trial {
    let test = format!("{name}::{}", law.name());
    Trial::ignorable_test(test.clone(), move || {
        let mut report = configure(&name, &spec).in_test(test.clone()).only(law).run();
        Caller::Test(test).sign(&mut report);
        match late_skip(&report, law) {
            Some(reason) => Ok(Completion::ignored_with(reason)),
            None if report.ok() => Ok(Completion::Completed),
            None => Err(report.into()),
        }
    })
}

/// Why the law turned out not to apply, for the two laws of which only a run can show that.
fn late_skip(report: &Report, law: Law) -> Option<String> {
    if !matches!(law, Law::PathModel | Law::PathMass) || !report.findings().is_empty() || report.cases() == 0 {
        return None;
    }
    let skipped = report.laws().iter().find(|entry| entry.law == law && entry.status() == Status::Skipped)?;
    Some(skipped.reason.as_ref()?.to_string())
}
