//! Where a new project gets syncrete from.

use crate::Error;
use serde_json::{Value as Json, json};
use std::path::Path;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const BUILT_IN: &str = env!("CARGO_MANIFEST_DIR");
const SAY_WHERE: &str = "say where it is with --git URL or --path DIR";

#[derive(Debug, PartialEq, Eq)]
pub enum Dependency {
    Git {
        url: String,
        commit: Option<String>,
    },
    /// An absolute path.
    Folder(String),
    /// This version, from cargo's registry.
    Release,
    /// The URL of a wheel.
    Wheel(String),
}

/// The absolute path of a folder that exists, as text.
fn absolute(folder: &Path) -> Result<String, Error> {
    let path = folder.canonicalize().map_err(Error::file("find", folder))?.into_os_string();
    path.into_string()
        .map_err(|_| Error::Usage(format!("a manifest cannot name `{}`: it is not UTF-8", folder.display())))
}

fn file_url(path: &str) -> String {
    let escaped = ['%', '#', '?', '@', ' ']
        .iter()
        .fold(path.to_string(), |path, &special| path.replace(special, &format!("%{:02X}", u32::from(special))));
    format!("file://{escaped}")
}

impl Dependency {
    /// Cargo and pip take only a URL, so a local folder and git's `user@host:path` are written as one.
    pub fn git(given: &str) -> Result<Dependency, Error> {
        let url = match given.split_once(':') {
            _ if given.contains("://") => given.into(),
            Some((host, path)) if host.contains('@') && !Path::new(given).exists() => {
                format!("ssh://{host}/{}", path.trim_start_matches('/'))
            }
            _ => file_url(&absolute(Path::new(given))?),
        };
        Ok(Dependency::Git { url, commit: None })
    }

    pub fn path(folder: &Path) -> Result<Dependency, Error> {
        let path = absolute(folder)?;
        if !["Cargo.toml", "harness/lib.rs"].iter().all(|file| folder.join(file).is_file()) {
            return Err(Error::Usage(format!("`{}` does not hold the source of syncrete", folder.display())));
        }
        Ok(Dependency::Folder(path))
    }

    /// What cargo or pip installed this program from, or else the folder that built it.
    pub fn of_this_program() -> Result<Dependency, Error> {
        let program = std::env::current_exe().and_then(|program| program.canonicalize()).unwrap_or_default();
        let root = program.ancestors().nth(2);
        match root.and_then(|root| cargo_record(root).or_else(|| pip_record(root))) {
            Some(recorded) => Ok(recorded),
            None => Dependency::built_in(),
        }
    }

    fn built_in() -> Result<Dependency, Error> {
        Dependency::path(Path::new(BUILT_IN)).map_err(|_| {
            Error::Usage(format!("the source that built this program is no longer in `{BUILT_IN}`; {SAY_WHERE}"))
        })
    }

    /// The keys of an entry of `[dependencies]`. A string of JSON is also one of TOML.
    pub(super) fn for_cargo(&self) -> Result<String, Error> {
        Ok(match self {
            Dependency::Git { url, commit: None } => format!("git = {}", json!(url)),
            Dependency::Git { url, commit: Some(commit) } => format!("git = {}, rev = {}", json!(url), json!(commit)),
            Dependency::Folder(path) => format!("path = {}", json!(path)),
            Dependency::Release => format!("version = {}", json!(VERSION)),
            Dependency::Wheel(_) => Dependency::built_in()?.for_cargo()?,
        })
    }

    /// A requirement with a URL. The bare name would fetch whatever an index has under it.
    pub(super) fn for_pip(&self) -> Result<String, Error> {
        let url = match self {
            Dependency::Git { url, commit: None } => format!("git+{url}"),
            Dependency::Git { url, commit: Some(commit) } => format!("git+{url}@{commit}"),
            Dependency::Folder(path) if Path::new(path).join("pyproject.toml").is_file() => file_url(path),
            Dependency::Wheel(url) => url.clone(),
            Dependency::Folder(_) | Dependency::Release => {
                return Err(Error::Usage(format!("the Python package is only in syncrete's repository; {SAY_WHERE}")));
            }
        };
        Ok(format!("syncrete @ {url}"))
    }
}

/// Reads the record that `cargo install` keeps beside `bin/`.
fn cargo_record(root: &Path) -> Option<Dependency> {
    installed_by_cargo(&std::fs::read_to_string(root.join(".crates.toml")).ok()?)
}

/// The record has a line such as `"syncrete 0.1.0 (git+URL?branch=main#COMMIT)" = ["syncrete"]`.
fn installed_by_cargo(record: &str) -> Option<Dependency> {
    let lead = format!("\"syncrete {VERSION} (");
    let (source, _) = record.lines().find_map(|line| line.strip_prefix(&lead))?.rsplit_once(")\" =")?;
    match source.split_once('+')? {
        ("git", location) => {
            let (url, commit) = location.rsplit_once('#')?;
            Some(Dependency::Git { url: url.split('?').next()?.into(), commit: Some(commit.into()) })
        }
        ("registry" | "sparse", _) => Some(Dependency::Release),
        _ => None,
    }
}

/// Reads the `direct_url.json` that pip keeps in the environment whose `bin/` has this program.
fn pip_record(root: &Path) -> Option<Dependency> {
    let record = format!("site-packages/syncrete-{VERSION}.dist-info/direct_url.json");
    let mut pythons = std::fs::read_dir(root.join("lib")).ok()?.flatten();
    installed_by_pip(&pythons.find_map(|python| std::fs::read_to_string(python.path().join(&record)).ok())?)
}

/// A folder is left to [`Dependency::built_in`], since pip builds in it.
fn installed_by_pip(record: &str) -> Option<Dependency> {
    let record: Json = serde_json::from_str(record).ok()?;
    let url = record["url"].as_str()?.to_string();
    if record["vcs_info"]["vcs"] == "git" {
        return Some(Dependency::Git { url, commit: record["vcs_info"]["commit_id"].as_str().map(Into::into) });
    }
    record["archive_info"].is_object().then_some(Dependency::Wheel(url))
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
            installed_by_cargo(&record).map(|dependency| dependency.for_cargo().unwrap())
        };
        assert_eq!(read("git+file:///a%20(b)?branch=main#0abc").unwrap(), r#"git = "file:///a%20(b)", rev = "0abc""#);
        assert_eq!(read("registry+https://example.org/index").unwrap(), format!("version = \"{VERSION}\""));
        assert_eq!(read("path+file:///src/syncrete"), None);
    }

    #[test]
    fn so_does_that_of_pip() {
        let read = |record: Json| installed_by_pip(&record.to_string()).map(|source| source.for_pip().unwrap());
        let git = json!({"url": "file:///a", "vcs_info": {"vcs": "git", "commit_id": "0abc"}});
        assert_eq!(read(git).unwrap(), "syncrete @ git+file:///a@0abc");
        assert_eq!(read(json!({"url": "file:///a.whl", "archive_info": {}})).unwrap(), "syncrete @ file:///a.whl");
        assert_eq!(read(json!({"url": "file:///a", "dir_info": {}})), None);
        assert!(Dependency::Release.for_pip().is_err());
    }
}
