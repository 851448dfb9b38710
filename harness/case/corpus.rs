//! The folder of saved cases. Several runs may share one, and none ever deletes from it.

use crate::Error;
use crate::spec::Source;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

pub use super::file::language_of;

/// The cases in a folder, by name. A folder that does not exist has none.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = match std::fs::read_dir(folder) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(Vec::new()),
        entries => entries.map_err(Error::file("list", folder))?,
    };
    let mut paths: Vec<PathBuf> =
        entries.map(|entry| Ok(entry?.path())).collect::<Result<_, _>>().map_err(Error::file("list", folder))?;
    paths.retain(|path| is_listed(path, "case"));
    paths.sort();
    Ok(paths)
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

/// Saves a case under a name that its contents decide, so that two runs that find it leave one file.
pub fn save(folder: &Path, law: &str, text: &str) -> Result<PathBuf, Error> {
    let content = without_comments(text);
    // The first twelve hex digits.
    let stem = format!("{law}-{:012x}", fingerprint(&content) >> 16);
    let mut taken = 0;
    loop {
        let path = folder.join(if taken == 0 { format!("{stem}.case") } else { format!("{stem}-{taken}.case") });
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
