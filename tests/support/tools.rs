//! Programs that some tests need and `cargo test` does not.

use std::process::Command;

/// Whether `program` starts. If not, the test is to be skipped, unless `SYNCRETE_REQUIRE_TOOLS=1` forbids that.
pub fn installed(program: &str) -> bool {
    let found = Command::new(program).arg("--version").output().is_ok();
    if !found {
        assert!(std::env::var("SYNCRETE_REQUIRE_TOOLS").as_deref() != Ok("1"), "`{program}` is not installed");
        eprintln!("skipped: `{program}` is not installed");
    }
    found
}
