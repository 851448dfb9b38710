//! Every flag is still accepted, with each of its listed values.
//!
//! `--help` comes last on each line. So the words before it are parsed and nothing is run, not even a solver.

use crate::support::Folder;

const ENGINE: &[&str] = &["--engine mine", "--timeout 0.5", "--engine mine --transcript file"];
const SOLVER: &[&str] = &["--solver none", "--solver z3", "--solver cvc5"];
const FORMAT: &[&str] = &["--format text", "--format json", "--format=json"];
const REPORT: &[&str] = &["--format github", "--html file", "--junit file"];
const LAWS: &[&str] = &["--law claim --law example", "--law claim,example"];
const CASES: &[&str] = &["--cases 1", "--seed 18446744073709551615", "--jobs 1024", "-j 1", "-j1"];
const PROGRAM: &[&str] = &["file", "-", "-e skip", "-e -x", "file --set x=1 --set y=2"];

const CHECK: &[&str] = &[
    "arrays",
    "--time 0.5",
    "--corpus folder",
    "--no-corpus",
    "--shard 1/2",
    "--keep-going",
    "--fuel 1",
    "--min-decided 0.25",
    "--observations file",
];
const RUN: &[&str] = &["--trace", "--fuel 1", "--seed 1"];
const EXPLORE: &[&str] = &[
    "--steps 1",
    "--paths 1",
    "--order depth",
    "--order breadth",
    "--order dfs",
    "--order bfs",
    "--assume c --assume -x<0",
    "--find done",
    "--query -x<0",
    "--timeout 0.5",
    "--seed 1",
    "--format svg",
    "--format dot",
];
const MUTATE: &[&str] = &["--rule skip --rule assign", "--rule skip,assign", "--all"];
const BENCH: &[&str] = &["--save file", "--baseline file", "--threshold 12.5", "--threshold 12%", "--time 0.5"];

/// The start of a line, and the groups of words that may follow it.
const COMMANDS: &[(&str, &[&[&str]])] = &[
    ("check while", &[CHECK, CASES, LAWS, ENGINE, SOLVER, FORMAT, REPORT]),
    ("lint while", &[&["arrays", "--strict", "--format github"], SOLVER, FORMAT]),
    ("run while", &[PROGRAM]),
    ("run while file", &[RUN, FORMAT]),
    ("explore while", &[PROGRAM]),
    ("explore while file", &[EXPLORE, SOLVER, FORMAT]),
    ("show while", &[&["--format text", "--format latex"]]),
    ("replay while file", &[&["folder"], LAWS, ENGINE, FORMAT, REPORT]),
    ("serve while", &[]),
    ("merge file", &[&["other"], FORMAT, REPORT]),
    ("fuzz", &[&["while", "--time 0.5"], CASES, SOLVER, FORMAT]),
    ("mutate while", &[MUTATE, CASES, ENGINE, SOLVER, FORMAT]),
    ("explain", &[&["rule-gap"]]),
    ("bench while", &[BENCH, ENGINE, FORMAT]),
    ("init folder", &[&["--from arrays", "--git url", "--path folder"]]),
    ("completions", &[&["bash", "elvish", "fish", "powershell", "zsh"]]),
];

#[test]
fn every_flag_is_accepted() {
    let folder = Folder::new();
    for (start, groups) in COMMANDS {
        folder.run(start, &["-h"]).exits(0);
        for words in groups.concat() {
            folder.run(&format!("{start} {words}"), &["--help"]).exits(0);
        }
    }
}

/// Without this, the test above could pass whatever the flags were.
#[test]
fn help_does_not_excuse_what_comes_before_it() {
    let folder = Folder::new();
    for line in ["check while --no-such-flag", "check while --format no-such-format", "check while --cases many"] {
        folder.run(line, &["--help"]).exits(2);
    }
}

#[test]
fn the_program_has_a_version_and_help() {
    let folder = Folder::new();
    for line in ["--version", "-V", "--help", "-h", "help", "help check"] {
        assert!(folder.run(line, &[]).exits(0).stdout.contains("syncrete"));
    }
}
