//! The cargo workspaces round a new crate. Cargo itself is asked, since it alone knows whom a pattern makes a member.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The manifests above a folder that cargo could read before the crate was written.
pub struct Surroundings(Vec<PathBuf>);

/// A manifest that cargo no longer reads.
pub struct Breakage {
    pub manifest: PathBuf,
    pub complaint: String,
}

impl Surroundings {
    /// `folder` is absolute. Without cargo there are none.
    pub fn of(folder: &Path) -> Surroundings {
        let manifests = folder.ancestors().skip(1).map(|above| above.join("Cargo.toml"));
        Surroundings(manifests.filter(|manifest| manifest.is_file() && complaint(manifest).is_none()).collect())
    }

    /// The outermost that is broken now, which is the root of its workspace.
    pub fn breakage(&self) -> Option<Breakage> {
        let broken = |manifest: &PathBuf| Some(Breakage { complaint: complaint(manifest)?, manifest: manifest.clone() });
        self.0.iter().rev().find_map(broken)
    }
}

/// Why cargo cannot read a manifest with its workspace. Asking writes nothing, and uses no network.
fn complaint(manifest: &Path) -> Option<String> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version", "1", "--manifest-path"]).arg(manifest);
    match cargo.stdin(Stdio::null()).stdout(Stdio::null()).output() {
        Ok(output) if output.status.success() => None,
        Ok(output) => Some(String::from_utf8_lossy(&output.stderr).trim().into()),
        Err(error) => Some(error.to_string()),
    }
}
