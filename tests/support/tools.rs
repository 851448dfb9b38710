//! Programs that some tests need and `cargo test` does not.

use std::process::Command;

/// Whether `program` starts. If not, the test is to be skipped, unless `SYNCRETE_REQUIRE_TOOLS=1` forbids that.
pub fn installed(program: &str) -> bool {
    present(program, Command::new(program).arg("--version").output().is_ok())
}

/// As [`installed`], for something that is there if `probe` succeeds.
#[allow(dead_code)] // The library's own tests share this file.
pub fn succeeds(name: &str, probe: &mut Command) -> bool {
    present(name, probe.output().is_ok_and(|output| output.status.success()))
}

fn present(name: &str, found: bool) -> bool {
    if !found {
        assert!(std::env::var("SYNCRETE_REQUIRE_TOOLS").as_deref() != Ok("1"), "`{name}` is not installed");
        eprintln!("skipped: `{name}` is not installed");
    }
    found
}
