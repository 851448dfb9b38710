//! The code map of `docs/architecture.md` against the code.

use crate::support::project;
use std::fs;
use std::path::{Path, PathBuf};

/// The modules of the code map, from the top down.
fn code_map() -> Vec<String> {
    let page = fs::read_to_string(project("docs/architecture.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Code map")).unwrap();
    let first_cells = section.lines().filter(|line| line.starts_with("| `")).map(|row| row.split('|').nth(1).unwrap());
    first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect()
}

fn module_name(entry: &str) -> &str {
    entry.trim_end_matches('/').trim_end_matches(".rs")
}

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let name = path.file_name().unwrap().to_str().unwrap();
    if name.ends_with(".rs") && !name.starts_with("test") { vec![path.into()] } else { Vec::new() }
}

/// A file without its comments and its tests.
fn code(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn the_code_map_lists_every_module() {
    let mut listed: Vec<String> = code_map().iter().map(|entry| module_name(entry).into()).collect();
    let entries = fs::read_dir(project("harness")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut present: Vec<String> = entries.map(|name| module_name(name.to_str().unwrap()).into()).collect();
    present.retain(|name| name != "lib");
    listed.sort();
    present.sort();
    assert_eq!(listed, present);
}

#[test]
fn each_module_uses_only_those_above_it() {
    let map = code_map();
    for (row, entry) in map.iter().enumerate() {
        let files = sources(&project("harness").join(entry));
        assert!(!files.is_empty(), "{entry}");
        for file in files {
            let code = code(&file);
            for below in &map[row + 1..] {
                let path = format!("crate::{}::", module_name(below));
                assert!(!code.contains(&path), "{} uses {below}", file.display());
            }
        }
    }
}

#[test]
fn each_lower_bound_of_a_dependency_is_the_version_that_is_tested() {
    let arguments = ["metadata", "--format-version", "1", "--no-deps", "--offline", "--manifest-path"];
    let output = std::process::Command::new(env!("CARGO")).args(arguments).arg(project("Cargo.toml")).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let package =
        metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "syncrete").unwrap();
    let lock = std::fs::read_to_string(project("Cargo.lock")).unwrap();
    let published: Vec<_> =
        package["dependencies"].as_array().unwrap().iter().filter(|it| it["path"].is_null()).collect();
    assert!(published.len() > 20);
    for dependency in published {
        let version = dependency["req"].as_str().unwrap().trim_start_matches('^');
        let entry = format!("name = {}\nversion = \"{version}\"\n", dependency["name"]);
        assert!(lock.contains(&entry), "Cargo.lock has no {entry}");
    }
}
