//! The file in which the traffic with engines is recorded.

use crate::Error;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The traffic of all children. A request and its reply stay together.
pub struct Transcript {
    path: PathBuf,
    file: Mutex<io::Result<File>>,
}

impl Transcript {
    pub fn create(path: &Path) -> Result<Transcript, Error> {
        let file = File::create(path).map_err(Error::file("write", path))?;
        Ok(Transcript { path: path.into(), file: Mutex::new(Ok(file)) })
    }

    pub(super) fn record(&self, request: &str, reply: Option<&[u8]>) {
        let reply = reply.map_or(Vec::new(), |reply| [b"< ", reply, b"\n"].concat());
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = [b"> ", request.as_bytes(), b"\n", &reply].concat();
        if let Ok(Err(error)) = file.as_mut().map(|file| file.write_all(&entry)) {
            *file = Err(error);
        }
    }

    /// Why the transcript is incomplete, if it is.
    pub fn trouble(&self) -> Option<String> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.as_ref().err().map(|error| format!("the transcript `{}` is incomplete: {error}", self.path.display()))
    }
}
