//! The schemas of the reports, against real output.

use crate::Scene;
use crate::support::{Schema, project, serve};
use serde_json::json;

const JSON: [&str; 2] = ["--format", "json"];

#[test]
fn reports_of_every_kind_fit_their_schema() {
    let (scene, schema) = (Scene::new(), Schema::named("report"));
    scene.write("broken.sos", "language Broken extends \"while\" without if-F");
    scene.write("shard.json", &scene.check("sampling", &["--shard", "1/1", "--format", "json"]).stdout);
    let mut report = scene.fail(&JSON).json();
    for report in [
        report.clone(),
        serde_json::from_str(&scene.read("shard.json")).unwrap(),
        scene.run(&["merge", "shard.json", "--format", "json"]).json(),
        scene.check("while", &["broken.sos", "changed.sos", "--format", "json"]).json(),
        scene.check("while", &["--engine", &serve("changed.sos"), "--format", "json"]).json(),
    ] {
        schema.check(&report);
    }
    report["laws"][0]["status"] = "fine".into();
    assert!(!schema.allows(&report));
}

#[test]
fn the_output_of_the_other_commands_fits_its_schema() {
    let (scene, gap) = (Scene::new(), project("tests/specs/violations/rule-gap-2-boundary.sos"));
    let coins = "c ~ flip(0.5); while c do { x := x + 1; c ~ flip(0.5) }; observe x < 2";
    scene.write(
        "bare.sos",
        "language Bare vars x, y: Int  op assign(v: var Int, e: Int)  rule assign: (assign(v, e), s) => s[v := s(e)]",
    );
    for args in [
        &["lint", "while", gap.to_str().unwrap()][..],
        &["fuzz", "--cases", "8", "--seed", "1"],
        &["mutate", "bare.sos", "--rule", "assign", "--cases", "50"],
        &["bench", "while", "--time", "0.1", "--save", "baseline.json"],
        &["bench", "while", "--time", "0.1", "--baseline", "baseline.json"],
        &["run", "sampling", "-e", "x ~ rnd", "--trace"],
        &["run", "while", "-e", "while true do skip"],
        &["explore", "arrays", "-e", "a[x] := 1", "--find", "error"],
        &["explore", "observe", "-e", coins, "--set", "x=0", "--paths", "4", "--query", "x = 0"],
        &["explore", "observe", "-e", "c ~ flip(0.5)", "--query", "c"],
        &["explore", "observe", "-e", "c ~ flip(0.5)", "--query", "x = 0"],
    ] {
        Schema::named(args[0]).check(&scene.run(&[args, &JSON].concat()).json());
    }
    Schema::named("baseline").check(&serde_json::from_str(&scene.read("baseline.json")).unwrap());
}

#[test]
fn the_schema_of_replies_refuses_what_is_not_well_formed() {
    let schema = Schema::named("reply");
    schema.check(&json!({"paths": [{"outcome": "cut", "pc": ["=", ["pow", ["int", 2], 3], ["smt", "x"]]}]}));
    for reply in [
        json!({}),
        json!({"term": ["int", "1.5"]}),
        json!({"term": ["+", "x"]}),
        json!({"paths": [{"outcome": "done", "pc": ["bool", true]}]}),
    ] {
        assert!(!schema.allows(&reply), "{reply}");
    }
}
