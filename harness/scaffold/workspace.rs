//! The cargo workspaces round a new crate. Cargo itself is asked, since it alone knows whom a pattern makes a member.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A manifest that cargo cannot read.
pub struct Breakage {
    pub manifest: PathBuf,
    pub complaint: String,
}

/// Those above an absolute folder, the outermost first. Without cargo that is all of them.
pub fn broken_above(folder: &Path) -> Vec<Breakage> {
    let manifests = folder.ancestors().skip(1).map(|above| above.join("Cargo.toml"));
    let breakage = |manifest: PathBuf| Some(Breakage { complaint: complaint(&manifest)?, manifest });
    let mut broken: Vec<Breakage> = manifests.filter(|manifest| manifest.is_file()).filter_map(breakage).collect();
    broken.reverse();
    broken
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
