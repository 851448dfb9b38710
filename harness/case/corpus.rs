//! The folder of saved cases. Several runs may share one, and none ever deletes from it.

use super::file::flaw;
use crate::Error;
use crate::spec::Source;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

pub use super::file::language_of;

/// The cases in a folder, by name. A folder that does not exist yet has none.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    list_of(folder, "case")
}

/// As [`list`], for the files with this extension.
pub fn list_of(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Error> {
    refuse_obstacle(folder)?;
    let entries = match std::fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.map_err(Error::file("list", folder))?,
    };
    let mut paths: Vec<PathBuf> =
        entries.map(|entry| Ok(entry?.path())).collect::<Result<_, _>>().map_err(Error::file("list", folder))?;
    paths.retain(|path| is_listed(path, extension));
    paths.sort();
    Ok(paths)
}

/// Fails if a file or a dangling link stands where the folder or one above it should. A check would then pass without
/// the cases that it was meant to replay.
fn refuse_obstacle(folder: &Path) -> Result<(), Error> {
    // With a `/` at its end, the name of a link would stand for what is behind it.
    let folder: PathBuf = folder.components().collect();
    let Some(nearest) = folder.ancestors().find(|path| path.symlink_metadata().is_ok()) else { return Ok(()) };
    let what = match (nearest.metadata(), nearest.read_link()) {
        (Ok(found), _) if found.is_dir() => return Ok(()),
        (Err(error), Ok(target)) => format!("a link to `{}`, which cannot be opened: {error}", target.display()),
        _ => "a file, not a folder".into(),
    };
    let help = "name a folder, or one that does not exist yet; `replay` takes a single case";
    Err(Error::Usage(format!("`{}` cannot hold the corpus: it is {what}\n{help}", nearest.display())))
}

/// Whether a file has this extension and is not hidden, as half-written files and editors' locks are.
pub fn is_listed(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
        && path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
}

/// Writes a file whole or not at all: a reader sees the old one or the new one, even if this process is killed.
pub fn write_atomically(path: &Path, text: &str) -> Result<(), Error> {
    replace(path, text).map_err(Error::file("write", path))
}

fn replace(path: &Path, text: &str) -> std::io::Result<()> {
    // Something like /dev/stdout cannot be replaced, and has no old contents to protect.
    if path.exists() && !path.is_file() {
        return std::fs::write(path, text);
    }
    // A link is kept, and the file behind it is replaced.
    let path = &path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".").suffix(".tmp").make_in(folder, create)?;
    file.as_file_mut().write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Saves a case under a name that its contents decide, so that two runs that find it leave one file. A text that
/// does not read back as its case is refused, since it would fail or mislead every later check.
pub fn save(folder: &Path, law: &str, text: &str) -> Result<PathBuf, Error> {
    if let Some(flaw) = flaw(text) {
        return Err(Error::Usage(flaw.into()));
    }
    save_as(folder, law, "case", text)
}

/// As [`save`], for a text in any format whose comments are lines that start with `//`.
pub fn save_as(folder: &Path, law: &str, extension: &str, text: &str) -> Result<PathBuf, Error> {
    let content = without_comments(text);
    // The first twelve hex digits.
    let stem = format!("{law}-{:012x}", fingerprint(&content) >> 16);
    let mut taken = 0;
    loop {
        let name = if taken == 0 { format!("{stem}.{extension}") } else { format!("{stem}-{taken}.{extension}") };
        let path = folder.join(name);
        if path.symlink_metadata().is_err() {
            return write_atomically(&path, text).map(|()| path);
        }
        if Source::read(&path).is_ok_and(|old| without_comments(&old.text) == content) {
            return Ok(path);
        }
        // A person has edited that file since, which must not be lost.
        taken += 1;
    }
}

fn without_comments(text: &str) -> String {
    text.lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// FNV-1a. It is written out because stored names and reports depend on it, and the standard hashers may change.
pub fn fingerprint(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
