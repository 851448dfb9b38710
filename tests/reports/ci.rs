//! JUnit XML, GitHub annotations and observations.

use crate::support::{Schema, project, serve};
use crate::{HOSTILE, Scene};
use serde_json::{Value, json};

/// Each test of a JUnit file that did not pass: `suite name kind`, and its message and text.
fn unusual(xml: &str) -> Vec<(String, String)> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let count = |tag: &str| document.descendants().filter(|node| node.has_tag_name(tag)).count().to_string();
    let root = document.root_element();
    assert_eq!(
        [root.attribute("tests"), root.attribute("failures")],
        [Some(&*count("testcase")), Some(&*count("failure"))]
    );
    let describe = |node: roxmltree::Node<'_, '_>| {
        let [suite, name] = ["classname", "name"].map(|key| node.parent().unwrap().attribute(key).unwrap());
        let kind = node.attribute("type").unwrap_or(node.tag_name().name());
        (
            format!("{suite} {name} {kind}"),
            format!("{}\n{}", node.attribute("message").unwrap(), node.text().unwrap_or("")),
        )
    };
    document
        .descendants()
        .filter(|node| node.has_tag_name("failure") || node.has_tag_name("skipped"))
        .map(describe)
        .collect()
}

fn failures(xml: &str) -> Vec<String> {
    unusual(xml).into_iter().map(|(name, _)| name).filter(|name| !name.ends_with("skipped")).collect()
}

#[test]
fn junit_has_a_test_for_each_law() {
    let scene = Scene::new();
    let laws =
        scene.check("while", &["--junit", "pass.xml", "--format", "json"]).json()["laws"].as_array().unwrap().len();
    let xml = scene.read("pass.xml");
    assert_eq!((xml.matches("<testcase ").count(), failures(&xml).len()), (laws + 1, 0));
    assert!(unusual(&xml).contains(&("While fresh-samples skipped".into(), "no rule draws from a stream\n".into())));

    scene.fail(&["--junit", "fail.xml", "--law", "run-correct"]);
    let failed = unusual(&scene.read("fail.xml"));
    assert!(
        matches!(&failed[..], [(name, text)] if name == "While run-correct finding" && text.contains("syncrete replay while"))
    );
}

#[test]
fn junit_names_each_test_once_and_has_only_the_attributes_that_jenkins_allows() {
    let scene = Scene::new();
    scene.write("copy.sos", "language While extends \"while\"");
    scene.check("while", &["copy.sos", "copy.sos", "arrays", "--junit", "junit.xml"]);
    let xml = scene.read("junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let tagged = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
    let suites: Vec<&str> = tagged("testsuite").filter_map(|suite| suite.attribute("name")).collect();
    assert_eq!(suites, ["While (while)", "While (copy.sos)", "While (copy.sos) 2", "Arrays"]);
    assert!(tagged("testcase").all(|test| test.attribute("classname") == test.parent().unwrap().attribute("name")));
    for (tag, allowed) in [
        ("testsuites", &["name", "time", "tests", "failures", "errors"][..]),
        ("testsuite", &["name", "time", "tests", "failures", "errors", "skipped"]),
        ("testcase", &["name", "time", "classname"]),
    ] {
        assert!(tagged(tag).flat_map(|node| node.attributes()).all(|own| allowed.contains(&own.name())), "{tag}");
    }
}

#[test]
#[cfg(unix)]
fn no_text_of_an_engine_or_a_spec_is_a_command_in_the_middle_of_a_line() {
    let scene = Scene::new();
    scene.write("broken.sos", "language Broken op // ##[error]forged");
    let engine = r#"sh -c 'read -r l; echo "$0"; while read -r l; do echo "$1" >&2; echo "$1"; done' '{"protocol":1,"ops":["simplify"]}' '{"error":"a ##[error]forged"}'"#;
    for args in [
        &["check", "while", "--engine", engine, "--no-corpus"][..],
        &["check", "while", "--engine", engine, "--no-corpus", "--keep-going", "--cases", "5"],
        &["check", "broken.sos"],
        &["lint", "broken.sos"],
    ] {
        let output = scene.run(&[args, &["--format", "github"]].concat());
        let printed = output.stdout + &output.stderr;
        assert!(printed.contains("## [error]forged") && !printed.contains("##["), "{printed}");
    }
}

#[test]
#[cfg(unix)]
fn whatever_fails_a_run_fails_a_junit_test() {
    let scene = Scene::new();
    scene.write("broken.sos", "language Broken extends \"while\" without if-F");
    let refuses = r#"sh -c 'read -r l; echo "$0"; while read -r l; do echo "$1"; done' '{"protocol":1,"ops":["simplify"]}' '{"unsupported":"no"}'"#;
    for (spec, args, expected) in [
        ("broken.sos", &[][..], &["broken.sos lint lint"][..]),
        ("while", &["--engine", refuses], &["While simplify-sound vacuous", "While run problem"]),
        ("while", &["--cases", "0"], &["While run problem"]),
    ] {
        assert_eq!(scene.check(spec, &[args, &["--junit", "junit.xml"]].concat()).status, 1);
        assert_eq!(failures(&scene.read("junit.xml")), expected);
    }
}

#[test]
#[cfg(unix)]
fn markup_stays_text_in_xml_and_in_annotations() {
    let scene = Scene::new();
    let printed = scene.hostile(&["--junit", "junit.xml", "--format", "github"]).stdout;
    let (_, text) = unusual(&scene.read("junit.xml")).pop().unwrap();
    assert!(text.contains(HOSTILE.split('\u{1b}').next().unwrap()) && text.contains("::error::forged"), "{text}");

    // The runner skips blanks before a command.
    let commands: Vec<&str> = printed.lines().filter(|line| line.trim_start().starts_with("::")).collect();
    assert!(matches!(commands[..], [only] if only.starts_with("::error title=Markup%3A engine-fault::")), "{printed}");
    assert!(commands[0].contains(r"<script>alert(1)</script> ]]> %250A \input{x}") && !printed.contains('\u{1b}'));
}

#[test]
fn annotations_point_at_the_line_of_the_spec() {
    let scene = Scene::new();
    let text = std::fs::read_to_string(project("languages/while.sos")).unwrap();
    let line = |start: &str| text.lines().position(|line| line.starts_with(start)).unwrap() + 1;
    scene.write("a, b.sos", &text);
    scene.write("gap.sos", &text.replace("when !b", "when false"));
    scene.write("example.sos", &text.replace("{x: 42}", "{x: 43}"));
    for (args, expected) in [
        (&["gap.sos"][..], format!("::error file=gap.sos,line={},", line("op if"))),
        (&["example.sos"], format!("::error file=example.sos,line={},", line("example abs"))),
        (&["changed.sos", "--law", "claim"], format!("::error file=changed.sos,line={},", line("claim unroll"))),
        (
            &["a, b.sos", "--engine", &serve("changed.sos")],
            format!("::error file=a%2C b.sos,line={},", line("rule while-T")),
        ),
        (&["while", "--engine", &serve("changed.sos")], "::error title=While%3A ".into()),
        (&["while", "--cases", "50"], "::warning title=While::this run is too thin".into()),
    ] {
        let printed = scene.check(args[0], &[&args[1..], &["--format", "github"]].concat()).stdout;
        assert!(printed.lines().any(|line| line.starts_with(&expected)), "{expected}\n{printed}");
    }
}

/// What Tyche demands of a test case, by `schemaTestCaseLine` in its `observability-tools/src/datatypes.ts`.
fn tyche() -> Schema {
    Schema::of(json!({
        "required": ["type", "run_start", "property", "status", "status_reason", "representation", "features", "coverage"],
        "properties": {
            "type": {"const": "test_case"}, "run_start": {"type": "number"}, "property": {"type": "string"},
            "status": {"enum": ["passed", "failed", "gave_up"]}, "status_reason": {"type": "string"},
            "representation": {"type": "string"}, "how_generated": {"type": "string"}, "features": {"type": "object"},
            "coverage": {"type": "null"}, "timing": {"type": "object", "additionalProperties": {"type": "number"}},
        },
    }))
}

#[test]
fn observations_are_one_line_for_each_case_in_the_format_of_tyche() {
    let (scene, schema) = (Scene::new(), tyche());
    let own = Schema::named("observation");
    for (engine, last) in [(serve("while"), "passed"), (serve("changed.sos"), "failed")] {
        let args =
            ["--observations", "cases.jsonl", "--format", "json", "--cases", "200", "-j", "2", "--engine", &engine];
        let report = scene.check("while", &args).json();
        let lines: Vec<Value> =
            scene.read("cases.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!((&json!(lines.len()), &lines.last().unwrap()["status"]), (&report["cases"], &json!(last)));
        for (number, line) in lines.iter().enumerate() {
            schema.check(line);
            own.check(line);
            assert_eq!((&line["metadata"]["case"], &line["run_start"]), (&json!(number), &lines[0]["run_start"]));
        }
        scene.write("last.case", lines.last().unwrap()["representation"].as_str().unwrap());
        let replay = scene.run(&["replay", "while", "last.case", "--engine", &engine]);
        assert_eq!(replay.status, i32::from(last == "failed"), "{replay:#?}");
    }
}
