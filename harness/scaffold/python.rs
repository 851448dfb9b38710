//! A new Python project with a spec, an engine and tests for pytest.

use super::{Dependency, NewFile, files_to_write, fill, package_name, slashed, write};
use crate::{Error, Spec};
use std::path::{Path, PathBuf};

/// Each file of a new project but its spec.
const TEMPLATES: [(&str, &str); 4] = [
    ("pyproject.toml", include_str!("template/python/manifest.toml")),
    (".gitignore", "__pycache__\n.pytest_cache\n.venv\n*.egg-info\n"),
    ("engine.py", include_str!("template/python/engine.py")),
    ("tests/test_conformance.py", include_str!("template/python/conformance.py")),
];

/// Writes the project in `folder`, and gives its files. If one exists or cannot be written, it leaves none.
pub fn new_python_project(folder: &Path, spec: &Spec, dependency: &Dependency) -> Result<Vec<PathBuf>, Error> {
    let files = files_to_write(folder, spec, |spec_path| {
        // A string of JSON is also one of TOML and of Python.
        let quoted = serde_json::json!(slashed(spec_path)).to_string();
        let name = package_name(folder)?.trim_end_matches(['_', '-']).replace("pytest", "language-pytest");
        let values = [
            ("NAME", name),
            ("SOURCE", serde_json::json!(dependency.for_pip()?).to_string()),
            ("SPEC", quoted[1..quoted.len() - 1].to_string()),
        ];
        Ok(TEMPLATES.map(|(path, template)| NewFile { path: path.into(), text: fill(template, &values) }).into())
    })?;
    write(folder, &files, "")?.keep();
    Ok(files.into_iter().map(|file| file.path).collect())
}
