//! Reading a stored file that says which version of its format it has.

use crate::Error;
use crate::spec::Source;
use std::path::Path;

/// Reads a file that has a `version`, and refuses a newer one by name. Every file of its kind has the key `marker`.
pub fn read_versioned<T: serde::de::DeserializeOwned>(
    path: &Path,
    what: &str,
    known: u64,
    marker: &str,
) -> Result<T, Error> {
    let refuse = |why: String| Error::Usage(format!("`{}` {why}", path.display()));
    let text = Source::read(path)?.text;
    if text.trim().is_empty() {
        return Err(refuse(format!("is empty, so the run that was to write this {what} did not finish")));
    }
    let json: serde_json::Value =
        serde_json::from_str(&text).map_err(|error| refuse(format!("is not a {what}, which is JSON: {error}")))?;
    match json["version"].as_u64() {
        Some(version) if version > known => Err(refuse(format!(
            "is a {what} of format version {version}, and this syncrete reads version {known}; upgrade syncrete"
        ))),
        Some(_) if !json[marker].is_null() => {
            serde_json::from_value(json).map_err(|error| refuse(format!("is a damaged {what}: {error}")))
        }
        _ => Err(refuse(format!("is not a {what} of syncrete"))),
    }
}
