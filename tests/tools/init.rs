//! `syncrete init`. Building the new crate takes minutes, so `scripts/installs.sh` does that.

#[path = "../../harness/scaffold/template/engine.rs"]
mod template;

use crate::Folder;
use crate::support::project;

const BUNDLED: [&str; 7] = ["while", "arrays", "sampling", "division", "machine", "control", "observe"];

/// The package as cargo reads it.
fn metadata(folder: &Folder, name: &str) -> serde_json::Value {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version", "1"]).current_dir(folder.path(name));
    crate::Output::of(&mut cargo).expect(0, &[]).json()["packages"][0].take()
}

fn dependency(folder: &Folder, name: &str) -> serde_json::Value {
    let package = metadata(folder, name);
    package["dependencies"].as_array().unwrap().iter().find(|it| it["name"] == "syncrete").unwrap().clone()
}

#[test]
fn the_new_crate_depends_on_the_source_of_the_binary_without_its_command_line() {
    let folder = Folder::new();
    folder.run("init", &["My Språk 2"]).expect(0, &["cd 'My Språk 2'", "cargo test"]);
    let syncrete = dependency(&folder, "My Språk 2");
    assert_eq!(syncrete["path"].as_str().map(Into::into), project("").canonicalize().ok());
    assert_eq!((&syncrete["kind"], &syncrete["uses_default_features"]), (&"dev".into(), &false.into()));
    assert_eq!(metadata(&folder, "My Språk 2")["targets"].as_array().unwrap().len(), 4);
    assert!(folder.read("My Språk 2/Cargo.toml").contains("[profile.dev.package.syncrete]\nopt-level = 1"));
    assert!(folder.read("My Språk 2/tests/conformance.rs").contains("\"spec/while.sos\""));
}

#[test]
fn any_folder_gives_a_name_that_cargo_takes() {
    let folder = Folder::new();
    for (name, package) in [("2d", "language-2d"), ("while", "language-while"), ("λ", "language"), ("a.b", "a-b")] {
        folder.run("init", &[name]).expect(0, &[]);
        assert_eq!(metadata(&folder, name)["name"], package);
    }
}

#[test]
fn a_workspace_round_the_new_crate_still_builds() {
    let folder = Folder::new();
    folder.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\", \"old\"]");
    folder.write("old/Cargo.toml", "[package]\nname = \"taken\"\nedition = \"2024\"");
    folder.write("old/src/lib.rs", "");
    folder.run("init crates/member", &[]).expect(0, &["member of a workspace", "[profile.dev.package.syncrete]"]);
    assert!(!folder.read("crates/member/Cargo.toml").contains("profile"));
    folder.run("init apart", &[]).expect(0, &[]);
    assert_eq!(metadata(&folder, "apart")["name"], "apart");
    folder.run("init crates/taken", &[]).expect(2, &["would break the workspace", "two packages named `taken`"]);
    folder.run("init crates/too/deep", &[]).expect(2, &["nothing was written"]);
    assert_eq!(folder.list("crates"), ["member"]);
    assert_eq!(metadata(&folder, "old")["name"], "member");

    folder.write("Cargo.toml", "no manifest");
    folder.run("init crates/last", &[]).expect(0, &[]);
    assert!(folder.read("crates/last/Cargo.toml").contains("[workspace]"));
}

#[test]
fn the_source_can_be_named() {
    let folder = Folder::new();
    folder.write("a \"repo\"/README", "");
    for (name, given, url) in [
        ("a", "https://example.org/syncrete.git", "git+https://example.org/syncrete.git"),
        ("b", "git@example.org:me/syncrete.git", "git+ssh://git@example.org/me/syncrete.git"),
        ("c", "a \"repo\"", "/a%20%22repo%22"),
    ] {
        folder.run("init", &[name, "--git", given]).expect(0, &[]);
        assert!(dependency(&folder, name)["source"].as_str().unwrap().ends_with(url));
    }
    folder.run("init d --path", &[&project("docs/..").to_string_lossy()]).expect(0, &[]);
    assert_eq!(dependency(&folder, "d")["path"].as_str().map(Into::into), project("").canonicalize().ok());
    folder.run("init e --path a", &[]).expect(2, &["does not hold the source"]);
    folder.run("init e --path . --git x", &[]).expect(2, &["cannot be used with"]);
}

#[test]
fn a_spec_is_copied_with_those_that_it_extends() {
    let folder = Folder::new();
    folder.write("base/core.sos", "language Core\nextends \"while\"\nvars w: Int");
    folder.write("top/mine.sos", "language Mine\nextends \"../base/core.sos\"");
    folder.run("init a --from top/mine.sos", &[]).expect(0, &[]);
    folder.run("init b --from arrays", &[]).expect(0, &[]);
    ["base", "top"].iter().for_each(|name| std::fs::remove_dir_all(folder.path(name)).unwrap());
    folder.run("run a/spec/top/mine.sos -e w:=1", &[]).expect(0, &[]);
    assert!(folder.read("a/benches/engine.rs").contains("\"spec/top/mine.sos\""));
    assert_eq!(folder.list("b/spec"), ["arrays.sos", "while.sos"]);
}

#[test]
fn nothing_is_replaced_and_a_refusal_writes_nothing() {
    let folder = Folder::new();
    folder.write("src/lib.rs", "mine");
    folder.run("init .", &[]).expect(2, &["lib.rs` exists"]);
    folder.run("init new --from whlie", &[]).expect(2, &["`while`"]);
    let gap = project("tests/specs/violations/rule-gap-2-boundary.sos");
    folder.run("init new --from", &[&gap.to_string_lossy()]).expect(1, &["rule-gap"]);
    assert_eq!((folder.list(""), folder.read("src/lib.rs")), (vec!["src".to_string()], "mine".into()));

    folder.write("old/.gitignore", "mine");
    folder.write("old/spec/mine.sos", "language Mine\nextends \"while\"");
    folder.run("init old --from old/spec/mine.sos", &[]).expect(0, &["Cargo.toml"]);
    assert_eq!(folder.read("old/.gitignore"), "mine");
}

#[test]
fn the_starting_engine_conforms_to_every_bundled_language() {
    for spec in BUNDLED.map(|name| syncrete::Spec::bundled(name).unwrap()) {
        syncrete::check(&spec).engine(template::MyEngine::new).seed(1).cases(500).assert();
    }
}

#[test]
fn a_failure_midway_leaves_nothing_and_a_second_try_works() {
    for blocker in ["spec", "src", "tests", "tests/engine", "benches"] {
        let folder = Folder::new();
        folder.write(&format!("a/{blocker}"), "mine");
        let before = folder.list("a");
        folder.run("init a", &[]).expect(2, &["nothing was written"]);
        assert_eq!((folder.list("a"), folder.read(format!("a/{blocker}"))), (before, "mine".into()));
        std::fs::remove_file(folder.path(format!("a/{blocker}"))).unwrap();
        folder.run("init a", &[]).expect(0, &[]);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_takes_the_new_folders_with_it() {
    let folder = Folder::new();
    let mut full = std::process::Command::new("sh");
    full.args(["-c", r#"trap '' XFSZ; ulimit -f 0; exec "$0" init new/a"#, crate::support::BINARY]);
    crate::Output::of(full.current_dir(folder.path(""))).expect(2, &["nothing was written"]);
    assert!(folder.list("").is_empty());
}

#[test]
fn a_python_project_names_its_source_by_a_url() {
    let folder = Folder::new();
    folder.write("a \"b\".sos", "language Mine\nextends \"while\"");
    folder.run("init --python 2d --from", &["a \"b\".sos"]).expect(0, &["engine.py", "pytest"]);
    assert!(folder.read("2d/pyproject.toml").contains("[\"syncrete @ file:///"));
    assert!(folder.read("2d/tests/test_conformance.py").contains(r#"SPEC = ROOT / "spec/a \"b\".sos""#));
    folder.run("init --python 2d", &[]).expect(2, &["pyproject.toml` exists"]);
    folder.run("init --python b --git git@example.org:me/syncrete.git", &[]).expect(0, &[]);
    assert!(folder.read("b/pyproject.toml").contains("syncrete @ git+ssh://git@example.org/me/syncrete.git"));
}
