//! The report as people read it. Which cases a seed gives is not fixed, so these replay cases or blank out counts.

use crate::Scene;
use crate::support::{BINARY, serve};
use std::process::{Command, Stdio};

/// The text without what depends on the machine.
fn steady(text: &str) -> String {
    let seconds = text.split(", ").find(|part| part.ends_with(" s")).unwrap();
    text.replace(seconds, "TIME")
        .lines()
        .map(|line| format!("{}\n", line.split(" --engine ").next().unwrap()))
        .collect()
}

#[test]
fn a_finding_of_a_run() {
    insta::assert_snapshot!(steady(&Scene::new().fail(&["--law", "run-correct"]).stdout));
}

#[test]
fn a_finding_of_a_step() {
    let scene = Scene::new();
    let case = "syncrete-case 1\nlaw: step-correct\nprogram: while x < 2 do skip\nsigma: {x: y + 1}\npc: y < 5\n";
    scene.write("loop.case", case);
    insta::assert_snapshot!(steady(&scene.fail(&[]).stdout));
}

#[test]
#[cfg(unix)]
fn a_fault_with_its_standard_error() {
    let scene = Scene::new();
    let engine = r#"sh -c 'read -r l; echo "$0"; read -r l; printf "Traceback:\n  no loops\n" >&2; exit 3' '{"protocol":1,"ops":["run"]}'"#;
    insta::assert_snapshot!(steady(&scene.run(&["replay", "while", "loop.case", "--engine", engine]).stdout));
}

#[test]
fn a_thin_pass_with_its_coverage() {
    let text = Scene::new().check("while", &["--cases", "64", "--law", "definedness,example,fresh-samples"]).stdout;
    // Each word with a digit in it is a count or a share, and so are the remarks that follow one in the table.
    let blank = |line: &str| {
        let words = line.split_whitespace().take(if line.contains(" passed ") { 3 } else { usize::MAX });
        let counted = |word: &str| word.contains(|letter: char| letter.is_ascii_digit()) && !word.ends_with(':');
        let words = words.map(|word| {
            if counted(word) || (word.starts_with("never") && !line.starts_with("warn")) { "N" } else { word }
        });
        words.collect::<Vec<_>>().join(" ") + "\n"
    };
    insta::assert_snapshot!(text.lines().map(blank).collect::<String>());
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let (scene, engine) = (Scene::new(), serve("changed.sos"));
    scene.write("shard.json", &scene.check("while", &["--shard", "1/1", "--format", "json"]).stdout);
    scene.write("requests", "{\"op\": \"hello\", \"protocol\": 1}\n");
    for (args, status) in [
        (&["check", "while", "arrays", "--cases", "1000", "--no-corpus"][..], 0),
        (&["check", "while", "--cases", "1000", "--no-corpus", "--format", "json"], 0),
        (&["replay", "while", "loop.case", "--engine", &engine, "--format", "github"], 1),
        (&["merge", "shard.json"], 0),
        (&["lint", "while"], 0),
        (&["run", "while", "-e", "while true do x := x + 1", "--trace"], 0),
        (&["explore", "while", "-e", "skip"], 0),
        (&["explore", "while", "-e", "skip", "--format", "svg"], 0),
        (&["show", "while"], 0),
        (&["serve", "while"], 0),
        (&["bench", "while", "--time", "0.05"], 0),
        (&["fuzz", "while", "--cases", "100"], 0),
        (&["mutate", "while", "--rule", "assign", "--cases", "100"], 0),
        (&["explain", "rule-gap"], 0),
        (&["init", "new"], 0),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let requests = std::fs::File::open(scene.0.path().join("requests")).unwrap();
        let mut command = Command::new(BINARY);
        let output = command
            .args(args)
            .current_dir(&scene.0)
            .stdin(requests)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(status), ""), "{args:?}");
    }
}

#[test]
fn the_manual_names_every_command_and_every_option_of_check() {
    let (scene, manual) = (Scene::new(), std::fs::read_to_string(crate::support::project("docs/cli.md")).unwrap());
    let (help, check) = (scene.run(&["--help"]).stdout, scene.run(&["check", "-h"]).stdout);
    let commands = help.split("Commands:").nth(1).unwrap().split("\n\n").next().unwrap().lines();
    let commands = commands.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let options = check
        .split_whitespace()
        .filter(|word| word.starts_with("--"))
        .map(|word| word.trim_end_matches([',', ':', ']']));
    for word in commands.chain(options).filter(|word| !word.ends_with("help")) {
        assert!(manual.contains(&format!("`{word}")), "{word}");
    }
}

#[test]
fn a_finding_shows_wide_words_for_people_and_keeps_them_for_programs() {
    let scene = Scene::new();
    let example = r#"example wrong: "x := 2147483647" ends done {x: -1}"#;
    scene.write("wide.sos", &format!("language Wide extends \"machine\"\n{example}"));
    let text = scene.check("wide.sos", &["--law", "example", "--html", "page.html"]).stdout;
    for shown in [text, scene.read("page.html")] {
        assert!(shown.contains("x := (2^31 - 1)#32") && shown.contains("-1#32"), "{shown}");
        assert!(!shown.contains("4294967295"), "{shown}");
    }
    let report = scene.check("wide.sos", &["--law", "example", "--format", "json"]).json();
    assert_eq!(report["failures"][0]["program"], "x := 2147483647#32");
}
