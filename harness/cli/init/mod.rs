//! `syncrete init`.

mod source;

use super::common::{ExitStatus, open_spec, print};
use crate::spec::Source;
use crate::{Error, Spec};
use source::Dependency;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

/// Each file of a new crate but its spec. `@NAME@` and the like are filled in.
const TEMPLATES: [(&str, &str); 6] = [
    ("Cargo.toml", include_str!("template/manifest.toml")),
    (".gitignore", "/target\n"),
    ("src/lib.rs", include_str!("template/lib.rs")),
    ("tests/engine/mod.rs", include_str!("template/engine.rs")),
    ("tests/conformance.rs", include_str!("template/conformance.rs")),
    ("benches/engine.rs", include_str!("template/bench.rs")),
];

/// Names that cargo refuses for a package, or that the new crate's own dependencies and targets have.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core crate criterion deps do dyn \
    else enum examples extern false final fn for gen if impl in incremental let loop macro match mod move mut override priv pub \
    ref return self static std struct super syncrete test trait true try type typeof unsafe unsized use virtual where while yield";

#[derive(clap::Args)]
pub struct Args {
    /// The folder of the new crate. No file in it is replaced
    dir: PathBuf,
    /// The spec to copy, with those that it extends: a .sos file, or a bundled language
    #[arg(long, value_name = "SPEC", default_value = "while")]
    from: PathBuf,
    /// Depend on syncrete from this git repository [default: the source that built this program]
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
    /// Depend on syncrete from this folder
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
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
fn package_name(folder: &str) -> String {
    let words = folder.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) && !RESERVED.split(' ').any(|word| word == name) {
        name
    } else {
        format!("language-{name}").trim_end_matches('-').into()
    }
}

/// The files of a spec, its own first, placed under `spec/` so that each `extends` still finds its file.
fn spec_files(spec: &Spec) -> Result<Vec<(PathBuf, String)>, Error> {
    let sources = &spec.0.sources;
    let place = |source: &Source| match &source.path {
        Some(path) => normal(path).map(Some),
        // A file that extends a bundled language goes on doing so.
        None => Ok(sources[0].bundled.then(|| Path::new(&*source.name).with_extension("sos"))),
    };
    let mut files = Vec::new();
    for source in sources.iter() {
        files.extend(place(source)?.map(|path| (path, source.text.to_string())));
    }
    let first = files.first().map(|(path, _)| path.clone()).unwrap_or_default();
    let common = first.ancestors().skip(1).find(|folder| files.iter().all(|(path, _)| path.starts_with(folder)));
    let depth = common.map_or(0, |folder| folder.components().count());
    let within = |path: &Path| {
        let parts = path.components().skip(depth).filter(|part| matches!(part, Component::Normal(_)));
        Path::new("spec").join(parts.collect::<PathBuf>())
    };
    Ok(files.into_iter().map(|(path, text)| (within(&path), text)).collect())
}

/// Replaces each key by its value, in one pass, so that no value is searched for keys.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let value = |word| values.iter().find(|(key, _)| *key == word).map_or(word, |(_, value)| value.as_str());
    template.split('@').map(value).collect()
}

pub fn main(args: Args) -> Result<ExitStatus, Error> {
    let dependency = match (args.git, &args.path) {
        (Some(url), _) => Dependency::git(&url)?,
        (_, Some(path)) => Dependency::path(path)?,
        _ => Dependency::of_this_program()?,
    };
    let mut files = spec_files(&open_spec(&args.from)?)?;
    let spec = files.first().map(|(path, _)| path.clone()).unwrap_or_default();
    let slashed = spec.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
    let escaped = |text: &str| text.escape_debug().to_string();
    let values = [
        ("NAME", package_name(&normal(&args.dir)?.file_name().unwrap_or_default().to_string_lossy())),
        ("SOURCE", dependency.to_string()),
        ("SPEC", escaped(&slashed)),
        ("CORPUS", escaped(&format!("corpus/{}", spec.file_stem().unwrap_or_default().to_string_lossy()))),
    ];
    files.extend(TEMPLATES.map(|(path, template)| (path.into(), fill(template, &values))));

    // What is there already is the user's: a file with the same text is as good, and ignore rules can stay theirs.
    let there = |path: &Path| args.dir.join(path).symlink_metadata().is_ok();
    let same = |path: &Path, text: &str| Source::read(&args.dir.join(path)).is_ok_and(|old| *old.text == *text);
    files.retain(|(path, text)| {
        !(there(path) && (path.ends_with(".gitignore") || (path.starts_with("spec") && same(path, text))))
    });
    if let Some((path, _)) = files.iter().find(|(path, _)| there(path)) {
        let path = args.dir.join(path);
        return Err(Error::Usage(format!("`{}` exists, so nothing was written; name a new folder", path.display())));
    }
    for (path, text) in &files {
        let path = args.dir.join(path);
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(Error::file("create the folder of", &path))?;
        let written = std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(Error::file("write", &path))?;
    }
    let listed: String = files.iter().map(|(path, _)| format!("  {}\n", path.display())).collect();
    let folder = args.dir.to_string_lossy();
    print(&format!(
        "wrote in `{folder}`:\n{listed}\nnext:\n  cd {}\n  cargo test\n  cargo bench --features criterion",
        shell_words::quote(&folder)
    ));
    Ok(ExitStatus::Fine)
}
