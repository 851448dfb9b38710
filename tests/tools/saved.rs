//! What is found can be saved, and what is saved replays as what was found.

use crate::support::project;
use crate::{Folder, serve};
use std::fs;

/// A folder with the files of `tests/specs/saved`. The first release wrote `semicolon.case`.
fn with_inputs() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(project("tests/specs/saved")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path(entry.file_name())).unwrap();
    }
    folder
}

/// The program of the one finding that a command reports.
fn failing_program(folder: &Folder, line: &str, engine: &str) -> String {
    let report = folder.run(&format!("{line} --format json --engine"), &[engine]).expect(1, &[]).json();
    report["failures"][0]["program"].as_str().unwrap_or_else(|| panic!("{report:#}")).into()
}

#[test]
fn a_language_with_only_a_stack_passes() {
    with_inputs().run("check only-a-stack.sos --seed 1 --cases 2000", &[]).expect(0, &["passed"]);
}

#[test]
fn a_statement_that_ends_in_a_semicolon_replays() {
    let folder = with_inputs();
    let engine = serve("semicolon-bug.sos");
    let found = failing_program(&folder, "check semicolon.sos --seed 1", &engine);
    assert!(found.starts_with("return") && found.ends_with(';'), "{found}");
    assert_eq!(failing_program(&folder, "replay semicolon.sos corpus/semicolon", &engine), found);
    assert!(failing_program(&folder, "replay semicolon.sos semicolon.case", &engine).starts_with("return"));
    folder.run("check semicolon.sos --seed 1 --cases 200", &[]).expect(0, &["1 saved case replayed"]);
}

#[test]
fn a_semicolon_belongs_to_the_statement_if_it_can() {
    let folder = with_inputs();
    let idle = "rule a: (a(e), s) => s  rule b: (b(e), s) => s";
    folder.write("idle.sos", format!("language N extends \"two-prints.sos\" without a, b  {idle}"));
    let replayed = |case: &str| failing_program(&folder, &format!("replay two-prints.sos {case}"), &serve("idle.sos"));
    for (written, read) in [("print 7;", "print 7;"), ("print 7", "print 7"), ("print 7;;;", "print 7;")] {
        folder.write("edited.case", format!("syncrete-case 1\nprogram: {written}"));
        assert_eq!(replayed("edited.case"), read);
    }
    // Only the statement without `;` would copy `x` to `y`.
    folder.write("edited.case", folder.read("two-prints.case") + "\nstate: {x: 1}");
    folder.run("replay two-prints.sos edited.case --engine", &[&serve("idle.sos")]).expect(0, &["passed"]);
}

#[test]
fn a_program_that_its_notation_cannot_tell_is_saved_as_a_term() {
    let folder = Folder::new();
    let declarations = r#"language Zero vars x: Int  op load(e: const Int) "e"  op nop "0"  op idle "(0)"
        rule nop: (nop, s) => s  rule idle: (idle, s) => s"#;
    folder.write("zero.sos", format!("{declarations} rule load: (load(e), s) => s[x := s(e)]"));
    folder.write("bug.sos", format!("{declarations} rule load: (load(e), s) => s[x := s(ite(e = 0, 1, e))]"));
    assert_eq!(failing_program(&folder, "check zero.sos --seed 1", &serve("bug.sos")), r#""load(0)""#);
    assert_eq!(failing_program(&folder, "replay zero.sos corpus/zero", &serve("bug.sos")), r#""load(0)""#);
    folder.run("run zero.sos --set x=5 -e", &[r#""load(0)""#]).expect(0, &["done"]);
}

#[test]
fn a_case_replays_whatever_fuel_it_was_found_with() {
    let folder = with_inputs();
    let engine = serve("semicolon-bug.sos");
    folder.write("fuel.case", folder.read("semicolon.case") + "fuel: 5000000000\n");
    assert!(failing_program(&folder, "replay semicolon.sos fuel.case", &engine).starts_with("return"));
}

#[cfg(unix)]
#[test]
fn a_case_replays_whatever_the_engine_said() {
    let folder = Folder::new();
    let script = r#"read -r line; printf '%s\n' '{"protocol": 1, "name": "n\u0000\nstate: {", "ops": ["simplify"]}'
        while read -r line; do printf '%s\n' '{"error": "a bad byte \u0000\u001b\r in\nprogram: the input"}'; done"#;
    folder.write("engine.sh", script);
    folder.run("check while --seed 1 --engine", &["sh engine.sh"]).expect(1, &["engine-fault"]);
    let text = folder.read(format!("corpus/while/{}", folder.list("corpus/while")[0]));
    assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    folder.run("replay while corpus/while --engine", &["sh engine.sh"]).expect(1, &["engine-fault"]);
}

#[test]
fn a_case_that_the_first_release_saved_with_a_nul_opens() {
    let folder = Folder::new();
    let comment = "// engine-fault: a bad byte \0 in the input";
    folder.write("old.case", format!("syncrete-case 1\n{comment}\nlanguage: While\nlaw: engine-fault\nterm: x * x\n"));
    folder.run("replay while old.case", &[]).expect(0, &["passed"]);
}

#[test]
fn a_corpus_that_is_a_file_is_an_error() {
    let folder = Folder::new();
    folder.write("one.case", "syncrete-case 1\nprogram: skip");
    for corpus in ["one.case", "one.case/", "one.case/below"] {
        folder.run("check while --cases 200 --corpus", &[corpus]).expect(2, &["`one.case` cannot hold", "a file"]);
    }
    folder.run("check while --seed 1 --cases 200 --corpus not/there/yet", &[]).expect(0, &[]);
}

#[cfg(unix)]
#[test]
fn a_corpus_that_is_a_dangling_link_is_an_error() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("moved", folder.path("link")).unwrap();
    for corpus in ["link", "link/", "link/below"] {
        folder.run("check while --cases 200 --corpus", &[corpus]).expect(2, &["`link` cannot hold", "link to `moved`"]);
    }
    folder.write("moved/while/one.case", "syncrete-case 1\nprogram: skip");
    folder.run("check while --seed 1 --cases 200 --corpus link", &[]).expect(0, &["1 saved case replayed"]);
}
