//! Where a new crate gets syncrete from.

use crate::Error;
use std::fmt;
use std::path::Path;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The keys of a dependency in a manifest, with their values.
pub struct Dependency(Vec<(&'static str, String)>);

/// The absolute path of a folder that exists, as text.
fn absolute(folder: &Path) -> Result<String, Error> {
    let path = folder.canonicalize().map_err(Error::file("find", folder))?.into_os_string();
    path.into_string().map_err(|_| Error::Usage(format!("cargo cannot name `{}`: it is not UTF-8", folder.display())))
}

impl Dependency {
    /// Cargo takes only a URL, so a local folder and git's `user@host:path` are written as one.
    pub fn git(given: &str) -> Result<Dependency, Error> {
        let url = match given.split_once(':') {
            _ if given.contains("://") => given.into(),
            Some((host, path)) if host.contains('@') && !Path::new(given).exists() => {
                format!("ssh://{host}/{}", path.trim_start_matches('/'))
            }
            _ => {
                let path = absolute(Path::new(given))?;
                format!("file://{}", path.replace('%', "%25").replace('#', "%23").replace('?', "%3F"))
            }
        };
        Ok(Dependency(vec![("git", url)]))
    }

    pub fn path(folder: &Path) -> Result<Dependency, Error> {
        let path = absolute(folder)?;
        if !["Cargo.toml", "harness/lib.rs"].iter().all(|file| folder.join(file).is_file()) {
            return Err(Error::Usage(format!("`{}` does not hold the source of syncrete", folder.display())));
        }
        Ok(Dependency(vec![("path", path)]))
    }

    /// The repository or the release that cargo installed this program from, or else the folder that built it.
    pub fn of_this_program() -> Result<Dependency, Error> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        let record = std::env::current_exe()
            .and_then(|program| program.canonicalize())
            .ok()
            .and_then(|program| std::fs::read_to_string(program.parent()?.parent()?.join(".crates.toml")).ok());
        record.and_then(|record| installed(&record)).or_else(|| Dependency::path(built_in).ok()).ok_or_else(|| {
            Error::Usage(format!(
                "the source that built this program is no longer in `{}`; say where it is with --git URL or --path DIR",
                built_in.display()
            ))
        })
    }
}

/// Reads the record that `cargo install` keeps beside `bin/`. It has a line such as
/// `"syncrete 0.1.0 (git+URL?branch=main#COMMIT)" = ["syncrete"]`.
fn installed(record: &str) -> Option<Dependency> {
    let lead = format!("\"syncrete {VERSION} (");
    let (source, _) = record.lines().find_map(|line| line.strip_prefix(&lead))?.rsplit_once(")\" =")?;
    match source.split_once('+')? {
        ("git", location) => {
            let (url, commit) = location.rsplit_once('#')?;
            Some(Dependency(vec![("git", url.split('?').next()?.into()), ("rev", commit.into())]))
        }
        ("registry" | "sparse", _) => Some(Dependency(vec![("version", VERSION.into())])),
        _ => None,
    }
}

impl fmt::Display for Dependency {
    /// A string of JSON is also one of TOML.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.0.iter().map(|(key, value)| format!("{key} = {}", serde_json::json!(value)));
        f.write_str(&entries.collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_record_of_an_install_gives_its_source() {
        let read = |source: &str| {
            let record = format!(
                "[v1]\n\"rg 1.0.0 (path+file:///rg)\" = [\"rg\"]\n\"syncrete {VERSION} ({source})\" = [\"syncrete\"]\n"
            );
            installed(&record).map(|dependency| dependency.to_string())
        };
        assert_eq!(read("git+file:///a%20(b)?branch=main#0abc").unwrap(), r#"git = "file:///a%20(b)", rev = "0abc""#);
        assert_eq!(read("registry+https://example.org/index").unwrap(), format!("version = \"{VERSION}\""));
        assert_eq!(read("path+file:///src/syncrete"), None);
    }
}
