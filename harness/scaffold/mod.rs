//! A new crate with a spec, conformance tests, a speed gate and a benchmark; or a Python project.

mod dependency;
mod journal;
mod python;
mod workspace;

use crate::spec::Source;
use crate::{Error, Spec};
pub use dependency::Dependency;
use journal::Journal;
pub use python::new_python_project;
use std::path::{Component, Path, PathBuf};
use workspace::{Breakage, broken_above};

const MANIFEST: &str = "Cargo.toml";
/// What only the manifest at the root of a workspace may hold.
const ROOT_ONLY: &str = include_str!("template/root.toml");
pub const PROFILES: &str = include_str!("template/profiles.toml");

/// Each file of a new crate but its spec. `@NAME@` and the like are filled in.
const TEMPLATES: [(&str, &str); 7] = [
    (MANIFEST, include_str!("template/manifest.toml")),
    (".gitignore", "/target\n"),
    ("src/lib.rs", include_str!("template/lib.rs")),
    ("tests/engine/mod.rs", include_str!("template/engine.rs")),
    ("tests/conformance.rs", include_str!("template/conformance.rs")),
    ("tests/speed.rs", include_str!("template/speed.rs")),
    ("benches/engine.rs", include_str!("template/bench.rs")),
];

/// Names that cargo refuses for a package, or that the new crate's own dependencies and targets have.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core crate criterion deps do dyn \
    else enum examples extern false final fn for gen if impl in incremental let loop macro match mod move mut override priv pub \
    ref return self static std struct super syncrete test trait true try type typeof unsafe unsized use virtual where while yield";

struct NewFile {
    /// From the crate's folder.
    path: PathBuf,
    text: String,
}

pub struct NewCrate {
    /// From the crate's folder.
    pub files: Vec<PathBuf>,
    /// The root manifest of the workspace whose patterns make the crate a member. It is where [`PROFILES`] belong.
    pub workspace: Option<PathBuf>,
}

/// Writes the crate in `folder`. If a file exists or cannot be written, or a workspace would break, it leaves none.
pub fn new_crate(folder: &Path, spec: &Spec, dependency: &Dependency) -> Result<NewCrate, Error> {
    let files = files_to_write(folder, spec, |spec_path| filled_templates(folder, spec_path, dependency))?;
    let workspace = write_to_fit(folder, &files)?;
    Ok(NewCrate { files: files.into_iter().map(|file| file.path).collect(), workspace })
}

/// The files of the spec, and the `others` that name the first of them. It is an error if one would replace a file.
fn files_to_write(
    folder: &Path,
    spec: &Spec,
    others: impl FnOnce(&Path) -> Result<Vec<NewFile>, Error>,
) -> Result<Vec<NewFile>, Error> {
    let mut files = spec_files(spec)?;
    let spec_path = files.first().map(|file| file.path.clone()).unwrap_or_default();
    files.extend(others(&spec_path)?);
    files.retain(|file| !file.is_supplied_in(folder));
    if let Some(file) = files.iter().find(|file| file.exists_in(folder)) {
        let path = folder.join(&file.path);
        return Err(Error::Usage(format!("`{}` exists, so nothing was written; name a new folder", path.display())));
    }
    Ok(files)
}

/// Writes the crate as a workspace of its own, or else as a member of the one whose manifest it gives.
fn write_to_fit(folder: &Path, files: &[NewFile]) -> Result<Option<PathBuf>, Error> {
    let root_only = fill(ROOT_ONLY, &[("PROFILES", PROFILES.into())]);
    let place = normal(folder)?;
    let before = broken_above(&place);
    let is_in = |list: &[Breakage], one: &Breakage| list.iter().any(|other| other.manifest == one.manifest);

    // A journal that is not kept takes its files with it.
    let journal = write(folder, files, &root_only)?;
    let as_root = broken_above(&place);
    if as_root.is_empty() {
        journal.keep();
        return Ok(None);
    }
    drop(journal);

    let journal = write(folder, files, "")?;
    let as_member = broken_above(&place);
    if let Some(mended) = as_root.iter().find(|breakage| !is_in(&as_member, breakage)) {
        journal.keep();
        return Ok(Some(mended.manifest.clone()));
    }
    drop(journal);

    if let Some(Breakage { manifest, complaint }) = as_member.iter().find(|breakage| !is_in(&before, breakage)) {
        return Err(Error::Usage(format!(
            "a crate in `{}` would break the workspace of `{}`, so nothing was written; name another folder\n{complaint}",
            folder.display(),
            manifest.display()
        )));
    }
    // What is broken was so before.
    write(folder, files, &root_only)?.keep();
    Ok(None)
}

/// `tail` goes at the end of the manifest.
fn write(folder: &Path, files: &[NewFile], tail: &str) -> Result<Journal, Error> {
    let mut journal = Journal::default();
    for file in files {
        let tail = if file.path == Path::new(MANIFEST) { tail } else { "" };
        let created = journal.create(&folder.join(&file.path), &[&file.text, tail].concat());
        created.map_err(|error| Error::Usage(format!("{error}; nothing was written")))?;
    }
    Ok(journal)
}

impl NewFile {
    fn exists_in(&self, folder: &Path) -> bool {
        folder.join(&self.path).symlink_metadata().is_ok()
    }

    /// What is there already is the user's: a spec with the same text is as good, and ignore rules can stay theirs.
    fn is_supplied_in(&self, folder: &Path) -> bool {
        if self.path.ends_with(".gitignore") {
            return self.exists_in(folder);
        }
        self.path.starts_with("spec") && Source::read(&folder.join(&self.path)).is_ok_and(|old| *old.text == *self.text)
    }
}

/// The files of a spec, its own first, placed under `spec/` so that each `extends` still finds its file.
fn spec_files(spec: &Spec) -> Result<Vec<NewFile>, Error> {
    let sources = &spec.0.sources;
    let mut files = Vec::new();
    for source in sources.iter() {
        let path = match &source.path {
            Some(path) => normal(path)?,
            None if sources[0].bundled => Path::new(&*source.name).with_extension("sos"),
            // A file that extends a bundled language goes on doing so.
            None => continue,
        };
        files.push(NewFile { path, text: source.written.to_string() });
    }
    let shared = shared_depth(&files);
    for file in &mut files {
        let own = file.path.components().skip(shared).filter(|part| matches!(part, Component::Normal(_)));
        file.path = Path::new("spec").join(own.collect::<PathBuf>());
    }
    Ok(files)
}

/// The number of components of the innermost folder that holds all the files.
fn shared_depth(files: &[NewFile]) -> usize {
    let Some(first) = files.first() else { return 0 };
    let holds_all = |folder: &&Path| files.iter().all(|file| file.path.starts_with(folder));
    first.path.ancestors().skip(1).find(holds_all).map_or(0, |folder| folder.components().count())
}

fn filled_templates(folder: &Path, spec: &Path, dependency: &Dependency) -> Result<Vec<NewFile>, Error> {
    let corpus = format!("corpus/{}", spec.file_stem().unwrap_or_default().to_string_lossy());
    let values = [
        ("NAME", package_name(folder)?),
        ("SOURCE", dependency.for_cargo()?),
        ("SPEC", slashed(spec).escape_debug().to_string()),
        ("CORPUS", corpus.escape_debug().to_string()),
    ];
    Ok(TEMPLATES.map(|(path, template)| NewFile { path: path.into(), text: fill(template, &values) }).into())
}

fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Replaces each key by its value, in one pass, so that no value is searched for keys.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let value = |word| values.iter().find(|(key, _)| *key == word).map_or(word, |(_, value)| value.as_str());
    template.split('@').map(value).collect()
}

/// An absolute path without `.` and `..`, whether or not it exists.
fn normal(path: &Path) -> Result<PathBuf, Error> {
    let mut normal = PathBuf::new();
    for part in std::path::absolute(path).map_err(Error::file("find", path))?.components() {
        if part == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    Ok(normal)
}

/// A name that cargo accepts, from the name of a folder.
fn package_name(folder: &Path) -> Result<String, Error> {
    let folder = normal(folder)?.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let words = folder.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && !RESERVED.split(' ').any(|word| word == name) {
        Ok(name)
    } else {
        Ok(format!("language-{name}").trim_end_matches('-').into())
    }
}
