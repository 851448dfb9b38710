//! The languages that are built into the binary.

use super::{Source, did_you_mean};
use crate::Error;

macro_rules! bundle {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../languages/", $name, ".sos")))),*] };
}

/// Each bundled language's name and text.
pub const BUNDLED: &[(&str, &str)] = bundle!(
    "while", "arrays", "sampling", "division", "machine", "control", "observe", "guarded", "parallel", "words",
    "rv32im", "rv64im", "evm"
);

/// Their names, between commas.
pub fn bundled_names() -> String {
    BUNDLED.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
}

pub(super) fn unknown(name: &str, lead: &str) -> Error {
    let hint = did_you_mean(name.trim_end_matches(".sos"), BUNDLED.iter().map(|(name, _)| *name))
        .unwrap_or_else(|| format!("the bundled languages are {}", bundled_names()));
    Error::Usage(format!("{lead} `{name}`; {hint}"))
}

impl Source {
    /// The bundled spec called `name` or `name.sos`.
    pub fn bundled(name: &str) -> Option<Source> {
        let (name, text) = BUNDLED.iter().find(|(known, _)| *known == name.strip_suffix(".sos").unwrap_or(name))?;
        Some(Source { bundled: true, ..Source::text(name, text) })
    }
}
