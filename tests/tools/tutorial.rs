//! Follows the pages of the manual in an empty folder.
//!
//! A block marked `file=NAME` is written, or if it is a `diff`, applied. In a `console` block each command runs, and
//! must print the lines below it in that order, where `…` stands for any text.

use crate::Folder;
use crate::support::{BINARY, project};

fn matches(pattern: &str, line: &str) -> bool {
    match pattern.split_once('…') {
        None => pattern == line,
        Some((start, rest)) => line
            .strip_prefix(start)
            .is_some_and(|line| (0..=line.len()).any(|at| line.get(at..).is_some_and(|line| matches(rest, line)))),
    }
}

fn apply(folder: &Folder, name: &str, diff: &str) {
    let side = |sign: char| -> String {
        diff.lines().filter_map(|line| line.strip_prefix([sign, ' '])).map(|line| format!("{line}\n")).collect()
    };
    let text = folder.read(name);
    assert_eq!(text.matches(&side('-')).count(), 1, "{diff}");
    folder.write(name, text.replace(&side('-'), &side('+')));
}

fn follow(folder: &Folder, transcript: &str) {
    let (command, expected) = transcript.split_once('\n').unwrap();
    let words = shell_words::split(&command.replace("'syncrete ", &format!("'\"{BINARY}\" "))).unwrap();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    assert_eq!(words[0], "syncrete");
    let fails = expected.lines().any(|line| line.starts_with("failed") || line.starts_with("error"));
    let output = folder.run(words[1], &words[2..]).expect(fails.into(), &[]);
    let text = output.stdout + &output.stderr;
    let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut lines = text.lines().map(squeeze);
    for pattern in expected.lines().map(squeeze).filter(|pattern| !matches!(&**pattern, "" | "…")) {
        assert!(lines.any(|line| matches(&pattern, &line)), "`{command}` did not print `{pattern}`:\n{text}");
    }
}

/// Follows a page, and gives the number of its commands.
fn follow_page(page: &str) -> usize {
    let (folder, mut commands) = (Folder::new(), 0);
    let page = std::fs::read_to_string(project(page)).unwrap();
    for block in page.split("\n```").skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        match heading.split_once(" file=") {
            Some(("diff", name)) => apply(&folder, name, body),
            Some((_, name)) => folder.write(name, format!("{body}\n")),
            None if matches!(heading, "sh" | "rust" | "sos" | "text") => {}
            None => {
                assert_eq!(heading, "console");
                commands +=
                    format!("\n{body}\n").split("\n$ ").skip(1).map(|it| follow(&folder, &format!("{it}\n"))).count();
            }
        }
    }
    commands
}

#[test]
fn every_step_does_what_the_tutorial_says() {
    assert!(follow_page("docs/tutorial.md") >= 8);
}

#[test]
fn the_manual_lists_each_bundled_language() {
    let page = std::fs::read_to_string(project("docs/spec-language.md")).unwrap();
    let (_, table) = page.split_once("## Bundled languages").unwrap();
    for file in std::fs::read_dir(project("languages")).unwrap() {
        if let Some(name) = file.unwrap().file_name().to_str().unwrap().strip_suffix(".sos") {
            assert!(table.contains(&format!("`{name}`")), "{name}");
        }
    }
}

#[test]
fn the_machines_run_as_their_page_says() {
    assert_eq!(follow_page("docs/machines.md"), 2);
}
