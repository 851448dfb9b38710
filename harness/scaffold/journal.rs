//! Writing several new files, all or none.

use crate::Error;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

/// What has been created so far. Dropping it removes all that again, and nothing that was there before.
#[derive(Default)]
pub struct Journal {
    /// Each comes after the folder that holds it.
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
}

impl Journal {
    /// Creates a file that does not exist, with the folders that it lacks.
    pub fn create(&mut self, path: &Path, text: &str) -> Result<(), Error> {
        let mut folder = PathBuf::new();
        for part in path.parent().into_iter().flat_map(Path::components) {
            folder.push(part);
            if !folder.is_dir() {
                fs::create_dir(&folder).map_err(Error::file("create the folder", &folder))?;
                self.folders.push(folder.clone());
            }
        }
        let mut file = File::create_new(path).map_err(Error::file("write", path))?;
        self.files.push(path.into());
        file.write_all(text.as_bytes()).map_err(Error::file("write", path))
    }

    pub fn keep(mut self) {
        self.files.clear();
        self.folders.clear();
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        for file in &self.files {
            let _ = fs::remove_file(file);
        }
        for folder in self.folders.iter().rev() {
            let _ = fs::remove_dir(folder);
        }
    }
}
