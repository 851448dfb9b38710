//! A saved case of a bug that is not mended yet.

use super::Named;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnownStatus {
    Fails,
    Passes,
    /// No law could be checked on it, or the engine left it undecided.
    Unchecked,
}

/// One of the cases of [`Check::known`](crate::Check::known), and how its replay ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KnownCase {
    pub(crate) case: String,
    pub(crate) law: String,
    pub(crate) program: String,
    pub(crate) status: Named<KnownStatus>,
}

impl KnownCase {
    /// Its file.
    pub fn case(&self) -> &Path {
        Path::new(&self.case)
    }

    /// Whether it still shows its bug.
    pub fn still_fails(&self) -> bool {
        self.status == KnownStatus::Fails
    }
}
