//! Explorations that start with some variables concrete.

use crate::mock::mock;
use crate::support::Schema;
use crate::support::syncrete;
use crate::{check, finding, passes, text};
use serde_json::{Value as Json, json};
use syncrete::{Check, Engine, Offer, Operation, Path, Reply, Spec, State, Term, Value};
use syncrete_engines::{Executor, Language};

fn explorations(transcript: &str) -> Vec<Json> {
    let traffic = std::fs::read_to_string(transcript).unwrap();
    let requests = traffic.lines().filter_map(|line| line.strip_prefix("> "));
    requests.map(|line| serde_json::from_str::<Json>(line).unwrap()).filter(|it| it["op"] == "explore").collect()
}

#[test]
fn a_right_engine_passes_and_gets_them_only_if_it_asks() {
    let schema = Schema::named("request");
    for (spec, quirks) in [("while", ""), ("while", "concrete"), ("arrays", "concrete"), ("observe", "concrete")] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let transcript = file.path().to_str().unwrap();
        passes(check(spec, &mock(spec, &format!("ops=explore {quirks}")), 300, &["--transcript", transcript]));
        let requests = explorations(transcript);
        let concrete: Vec<&Json> = requests.iter().filter(|request| request.get("concrete").is_some()).collect();
        assert!(if quirks.is_empty() { concrete.is_empty() } else { (30..150).contains(&concrete.len()) }, "{spec}");
        for request in concrete {
            schema.check(request);
            assert!(request["concrete"] != json!({}) && request["concrete"]["unit"].is_null(), "{request}");
        }
    }
}

#[test]
fn a_wrong_engine_fails_with_one_concrete_variable_and_so_does_its_replay() {
    let folder = tempfile::tempdir().unwrap();
    let wrong = mock("while", "ops=explore concrete loses-signs");
    let args = ["check", "while", "--engine", &wrong, "--seed", "1", "--format", "json", "--corpus"];
    let found = finding(syncrete(&[&args[..], &[folder.path().to_str().unwrap()]].concat()));
    assert_eq!((text(&found["program"]), &found["sigma"]), ("x := y", &json!({"y": "-1"})), "{found}");
    assert!(text(&found["request"]).contains(r#""concrete":{"y":["int","-1"]}"#), "{found}");
    let case = text(&found["case"]);
    assert!(std::fs::read_to_string(case).unwrap().contains("\nconcrete: y\n"));

    let replay = |engine: &str| syncrete(&["replay", "while", case, "--engine", engine, "--format", "json"]);
    assert_eq!(finding(replay(&wrong))["sigma"], found["sigma"]);
    assert_eq!(passes(replay(&mock("while", "ops=explore concrete")))["warnings"], json!([]));
    let unasked = passes(replay(&mock("while", "ops=explore loses-signs")));
    assert!(text(&unasked["warnings"][0]).contains("which the engine does not ask for"), "{unasked}");
}

#[test]
fn a_case_gets_a_request_for_each_choice_of_values_after_its_history() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_string_lossy().into_owned();
    let history = r#"{"op":"explore","program":["skip"],"unroll":1,"concrete":{"z":["int","9"]}}"#;
    let states = "state: {x: 1}\nstate: {x: 2}\nstate: {x: 1, y: 4}";
    let case = format!("syncrete-case 1\nhistory: {history}\nprogram: y := x + y\n{states}\nconcrete: x\n");
    std::fs::write(path("a.case"), case).unwrap();
    let sent = |quirks: &str| {
        let args = ["replay", "while", &path("a.case"), "--engine", &mock("while", quirks), "--format", "json"];
        passes(syncrete(&[&args[..], &["--transcript", &path("traffic")]].concat()));
        let mut starts: Vec<Json> = explorations(&path("traffic")).iter().map(|it| it["concrete"].clone()).collect();
        starts.dedup();
        starts
    };
    let start = |name: &str, value: &str| json!({name: ["int", value]});
    assert_eq!(sent("ops=explore concrete"), [start("z", "9"), start("x", "1"), start("x", "2")]);
    assert_eq!(sent("ops=explore"), [Json::Null]);
}

#[test]
fn a_case_file_may_name_only_variables_that_can_be_concrete() {
    let folder = tempfile::tempdir().unwrap();
    let case = folder.path().join("a.case");
    for (names, complaint) in [("x, w", "no variable `w`"), ("draws", "`draws` is hidden or a stream")] {
        std::fs::write(&case, format!("syncrete-case 1\nprogram: skip\nconcrete: {names}\n")).unwrap();
        let output = syncrete(&["replay", "sampling", case.to_str().unwrap()]);
        assert!(output.status == 2 && output.stderr.contains(complaint), "{}", output.stderr);
    }
}

/// Explores symbolically, and then puts in what `reads` makes of each concrete value.
struct Specialising {
    inner: Executor,
    reads: fn(&Value) -> Term,
}

impl Engine for Specialising {
    fn offer(&self) -> Offer {
        Offer::new("specialising", [Operation::Explore]).concrete_starts()
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.inner.explore(program, unroll)
    }

    fn explore_from(&mut self, program: &Term, concrete: &State<Value>, unroll: u32) -> Reply<Vec<Path>> {
        let sigma = concrete.map(|_, value| (self.reads)(value));
        let specialise = |path: Path| {
            Path::new(&path.outcome, path.state.map(|_, term| term.substitute(&sigma)), path.pc.substitute(&sigma))
        };
        Ok(self.explore(program, unroll)?.into_iter().map(specialise).collect())
    }
}

fn specialising(reads: fn(&Value) -> Term) -> Check<'static> {
    let spec = Language::While.spec();
    let check = syncrete::check(&spec).seed(1).cases(400);
    check.engine(move || Specialising { inner: Language::While.engine(&spec), reads })
}

#[test]
fn an_engine_in_rust_gets_them_also_when_it_is_isolated() {
    let rightly = |value: &Value| Term::from(value.clone());
    let as_zero = |_: &Value| Term::from(0);
    let isolated = [specialising(rightly).isolated().run(), specialising(as_zero).isolated().run()];
    for [right, wrong] in [isolated, [specialising(rightly).run(), specialising(as_zero).run()]] {
        assert!(right.ok(), "{right}");
        assert!(wrong.findings()[0].law() == "run-correct" && wrong.to_string().contains("x ↦ 1"), "{wrong}");
    }
}

#[test]
fn an_engine_that_asks_for_them_and_lacks_the_method_is_at_fault() {
    struct Forgetful(Executor);
    impl Engine for Forgetful {
        fn offer(&self) -> Offer {
            Offer::new("forgetful", [Operation::Explore]).concrete_starts()
        }

        fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
            self.0.explore(program, unroll)
        }
    }
    let spec = Spec::bundled("while").unwrap();
    let report = syncrete::check(&spec).engine(|| Forgetful(Language::While.engine(&spec))).seed(1).cases(100).run();
    assert!(!report.ok() && report.to_string().contains("does not implement `explore_from`"), "{report}");
}
