//! Engines with several bugs: one finding for each, and known ones.

use crate::mock::mock;
use crate::support::{BINARY, Output, Schema, serve, syncrete_in};
use crate::{text, untested};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use tempfile::TempDir;

const WRONG_ASSIGN: (&str, &str) = ("assign", "(assign(v, e), s) => s[v := s(e + 1)]");
const WRONG_EXIT: (&str, &str) = ("while-F", "(while(b, p), s) => s[z := s(0)] when !b");
const WRONG_THEN: (&str, &str) = ("if-T", "(if(b, p, q), s) -> (q, s) when b");
const WRONG_ELSE: (&str, &str) = ("if-F", "(if(b, p, q), s) -> (p, s) when !b");

struct Project(TempDir);

impl Project {
    fn new() -> Project {
        Project(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, contents: &str) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path.to_string_lossy().into_owned()
    }

    /// The path of a spec that is While with other rules.
    fn while_with(&self, rules: &[(&str, &str)]) -> String {
        let labels: Vec<&str> = rules.iter().map(|(label, _)| *label).collect();
        let rules: String = rules.iter().map(|(label, rule)| format!("rule {label}: {rule}\n")).collect();
        self.write("wrong.sos", &format!("language While extends \"while\" without {}\n{rules}", labels.join(", ")))
    }

    fn run(&self, args: &[&str]) -> Output {
        syncrete_in(self.0.path(), &[args, &["--format", "json"]].concat())
    }

    fn check(&self, spec: &str, engine: &str, more: &[&str]) -> Value {
        let seed: &[&str] = if more.contains(&"--seed") { &[] } else { &["--seed", "1"] };
        self.run(&[&["check", spec, "--engine", engine, "--cases", "600"], seed, more].concat()).json()
    }
}

fn programs(report: &Value) -> Vec<&str> {
    report["failures"].as_array().unwrap().iter().map(|finding| text(&finding["program"])).collect()
}

#[test]
fn three_bugs_are_three_findings_under_any_offer_and_number_of_jobs() {
    let project = Project::new();
    let spec = project.while_with(&[WRONG_ASSIGN, WRONG_EXIT, WRONG_THEN]);
    for quirks in ["", "ops=step", "ops=explore", "ops=run", "ops=run batch"] {
        let run = |jobs| project.check("while", &mock(&spec, quirks), &["--keep-going", "--no-corpus", "-j", jobs]);
        let report = run("1");
        let mut starts: Vec<&str> = programs(&report).iter().map(|text| text.split(' ').next().unwrap()).collect();
        starts.sort_unstable();
        assert_eq!(starts, ["if", "while", "x"], "{quirks}: {:?}", programs(&report));
        assert_eq!(programs(&run("3")), programs(&report));
    }
}

#[test]
fn a_hang_does_not_end_the_run() {
    let engine = mock("while", "ops=simplify on-product=hang reads=+>-");
    let report = Project::new().check("while", &engine, &["--keep-going", "--timeout", "1"]);
    let mut laws: Vec<&str> = report["failures"].as_array().unwrap().iter().map(|found| text(&found["law"])).collect();
    laws.sort_unstable();
    assert_eq!((laws, &report["cases"]), (vec!["engine-fault", "simplify-sound"], &600.into()));
}

#[test]
fn known_bugs_pass_and_another_fails() {
    let project = Project::new();
    let quirks = "on-product=exit reads=->+";
    let engine = mock(&project.while_with(&[WRONG_EXIT, WRONG_THEN]), quirks);
    let report = project.check("while", &engine, &["--keep-going"]);
    assert_eq!(programs(&report).len(), 4, "{:?}", programs(&report));

    let known = ["--known", "corpus/while", "--fail-partial", "--no-corpus", "--seed", "2"];
    let report = project.check("while", &engine, &known);
    Schema::named("report").check(&report);
    assert_eq!((text(&report["verdict"]), report["known"].as_array().unwrap().len()), ("passed", 4), "{report:#}");
    assert!(untested(&report, "known").contains(&"*"));

    let engine = mock(&project.while_with(&[WRONG_EXIT, WRONG_THEN, WRONG_ELSE]), quirks);
    let report = project.check("while", &engine, &known);
    assert!(matches!(programs(&report)[..], [program] if program.starts_with("if false")), "{report:#}");

    let report = project.check("while", &mock("while", quirks), &known);
    let mended = report["known"].as_array().unwrap().iter().filter(|known| known["status"] == "passes");
    assert_eq!((mended.count(), report["warnings"].as_array().unwrap().len()), (2, 2), "{report:#}");
}

#[test]
fn each_side_of_a_test_in_one_rule_is_a_bug_of_its_own() {
    let project = Project::new();
    let with_sides = |name: &str, zero: &str, other: &str| {
        let rule = format!("rule rem: (rem(v, a, b), s) => s[v := s(ite(b = 0, {zero}, {other}))]");
        let operator = "op rem(v: var Int, a: Int, b: Int) \"v := a mod b\"";
        project.write(name, &format!("language Rem extends \"while\"\n{operator}\n{rule}"))
    };
    let spec = with_sides("rem.sos", "0", "a % b");
    let both = serve(&with_sides("both.sos", "a", "a / b"));
    assert_eq!(programs(&project.check(&spec, &both, &["--keep-going", "--no-corpus"])).len(), 2);

    let one = serve(&with_sides("one.sos", "a", "a % b"));
    assert_eq!(programs(&project.check(&spec, &one, &["--keep-going"])).len(), 1);
    let known = ["--known", "corpus/rem", "--no-corpus", "--fail-partial"];
    assert_eq!(project.check(&spec, &one, &known)["verdict"], "passed");
    assert_eq!(programs(&project.check(&spec, &both, &known)).len(), 1);
}

#[test]
fn a_known_bug_outside_the_domain_of_an_operator_does_not_hide_one_inside() {
    let project = Project::new();
    let rule = "rule assign-err: (assign(v, e), s) => s when !defined(e)";
    let spec =
        project.write("wrong.sos", &format!("language Division extends \"division\" without assign-err\n{rule}"));
    let options = ["--without", "%", "--keep-going"];
    assert_eq!(programs(&project.check("division", &mock(&spec, "ops=explore"), &options)).len(), 1);
    let known = ["--without", "%", "--known", "corpus/division", "--no-corpus", "--fail-partial"];
    assert_eq!(project.check("division", &mock(&spec, "ops=explore"), &known)["verdict"], "passed");
    let report = project.check("division", &mock(&spec, "ops=explore reads=/>%"), &known);
    assert_eq!(programs(&report).len(), 1, "{report:#}");
}

#[test]
fn a_finding_is_printed_and_saved_while_the_run_goes_on() {
    let project = Project::new();
    let engine = serve(&project.while_with(&[WRONG_THEN]));
    let mut command = Command::new(BINARY);
    command.args(["check", "while", "--engine", &engine, "--keep-going", "--time", "3600", "-j1"]);
    let mut child = command.current_dir(project.0.path()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let line = lines.find(|line| line.trim_start().starts_with("case")).unwrap();
    let is_running = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(is_running && project.0.path().join(line.split_whitespace().last().unwrap()).is_file());
}

#[test]
fn a_replay_can_go_on_shrinking() {
    let project = Project::new();
    let engine = serve(&project.while_with(&[WRONG_THEN]));
    project.write("a.case", "syncrete-case 1\nprogram: if x < y + 3 then z := x * x else { skip; y := 1 }\n");
    let replay = |more: &[&str]| project.run(&[&["replay", "while", "a.case", "--engine", &engine], more].concat());
    let [as_saved, shrunk] = [replay(&[]), replay(&["--shrink"])].map(|output| output.json()["failures"][0].take());
    assert!(as_saved["nodes"].as_u64() > Some(12) && shrunk["nodes"].as_u64() <= Some(6), "{as_saved} {shrunk}");
    assert!(project.0.path().join(text(&shrunk["case"])).is_file() && shrunk["case"] != as_saved["case"]);
}

#[test]
fn a_crash_at_one_instruction_hides_no_other() {
    for instruction in ["mulhsu", "jalr", "sh"] {
        let engine = mock("rv32im", &format!("ops=explore on-product=error at={instruction} reads=sub>add"));
        let report = Project::new().check("rv32im", &engine, &["--keep-going", "--no-corpus"]);
        let shows = |name: &str| programs(&report).iter().any(|program| program.contains(&format!("{name} ")));
        assert!(shows(instruction) && shows("sub"), "{:?}", programs(&report));
    }
}

#[test]
fn a_known_bug_that_every_case_meets_leaves_no_pass() {
    let project = Project::new();
    let spec = "language One vars x: Int op bump(v: var Int) rule bump: (bump(v), s) => s[v := s(v + 1)]";
    let spec = project.write("one.sos", spec);
    let engine = mock(&spec, "ops=explore on-product=error at=bump");
    assert_eq!(programs(&project.check(&spec, &engine, &[])).len(), 1);
    let report = project.check(&spec, &engine, &["--known", "corpus/one", "--no-corpus"]);
    assert!(programs(&report).is_empty() && report["verdict"] != "passed", "{report:#}");
}

#[test]
fn the_report_goes_to_a_file_beside_the_text() {
    let project = Project::new();
    let output = syncrete_in(project.0.path(), &["check", "while", "--cases", "200", "--json", "report.json"]);
    let report: Value = serde_json::from_slice(&std::fs::read(project.0.path().join("report.json")).unwrap()).unwrap();
    Schema::named("report").check(&report);
    assert!(report["cases"] == 200 && output.stdout.contains("200 cases"), "{report:#}");
}
