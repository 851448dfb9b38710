//! Printing a program and parsing it again gives the same program, under many mixes of notations. The manual and the
//! editors' grammar keep up with the parser.

use super::parser::{ITEMS, OTHER_WORDS, PLACED_WORDS, SORTS};
use super::print::{Braces, Brackets};
use super::samples::{spec, statement};
use super::{BUNDLED, Dialect, Source, Spec, Typed};
use crate::case::{Generator, Grammar, Input};
use crate::term::{Choices, Exporter, Op};

#[test]
fn printed_programs_parse_back() {
    let mut accepted = 0;
    let mut failures = Vec::new();
    for seed in 0..1500 {
        let mut choices = Choices::seeded(seed, 0);
        let (text, Some(spec)) = spec(&mut choices) else { continue };
        accepted += 1;
        for round in 0..24 {
            let mut arena = spec.0.arena.clone();
            let program = statement(&spec.0, &mut arena, &mut choices, 1 + round / 8);
            let shown = spec.0.show(&arena, program);
            let read = Typed::new(&spec.0, Source::text("", &shown), Dialect::Source).program(&mut arena);
            if read.as_ref().ok() != Some(&program) {
                let read = read.map_or_else(|error| error.to_string().lines().take(1).collect(), |id| arena.show(id));
                let notations: Vec<&str> = text.split('"').skip(1).step_by(2).collect();
                failures.push(format!("{notations:?}: `{shown}` for {} is {read}", arena.show(program)));
                break;
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures[..failures.len().min(60)].join("\n"));
    assert!(accepted > 1000);
}

#[test]
fn a_program_gets_the_plainest_spelling_that_reads_back() {
    let spec = Spec::parse(
        r#"language T extends "while" uses neg
        op negate(v: var Int, e: Int) "v := - e"  op add(v: var Int, a: Int, b: Int) "v := a + b"
        op eval(e: Int) "e"  op touch(v: var Int) "{ v }"  op zero(v: var Int) "v := 0""#,
    )
    .unwrap();
    for (term, text) in [
        ("negate(x, y)", "x := - y"),
        ("assign(x, -y)", "x := (-y)"),
        ("assign(x, 0)", "x := (0)"),
        ("seq(eval(x), touch(y))", "x; { y }"),
        ("add(x, y, 1)", "x := y + 1"),
    ] {
        assert_eq!(spec.show(&spec.program(&format!("\"{term}\"")).unwrap()), text);
    }
}

#[test]
fn a_program_that_its_notation_cannot_tell_is_quoted() {
    let spec = Spec::parse(
        r#"language T vars x: Int  op eval(e: Int) "e"  op both(p: Stmt, q: Stmt) "p q"
        op stop "0"  op bracket "(0)"  op block "{ 0 }""#,
    )
    .unwrap();
    for text in [r#""eval(0)""#, r#""both(eval(fresh), eval(0))""#] {
        assert_eq!(spec.show(&spec.program(text).unwrap()), text);
    }
    assert_eq!(spec.show(&spec.program("“eval(x)” // a comment").unwrap()), "x");
}

/// The printer relies on this, and does not read their programs back.
#[test]
fn the_bundled_notations_read_back_in_their_plainest_spelling() {
    for (name, _) in BUNDLED {
        let spec = Spec::bundled(name).unwrap();
        let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
        if !grammar.has_programs() {
            continue;
        }
        let mut generator = Generator::new(&spec.0, &grammar);
        let mut input = Input::default();
        for number in 0..2000 {
            let mut arena = grammar.arena.clone();
            generator.case(&mut arena, 1, number, 1, &mut input);
            let program = Exporter::default().term(&arena, input.program);
            if spec.0.code.is_some() {
                let text = spec.show(&program);
                assert!(text.contains("=>") || spec.program(&text).unwrap() == program, "{name}: {text}");
                continue;
            }
            let printed = spec.0.print(&program, Brackets::Needed, Braces::Needed);
            assert!(spec.0.reads_back(&program, &printed), "{name}: {}", printed.text);
        }
    }
}

fn project_file(path: &str) -> String {
    std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn the_manual_and_the_editors_know_every_word() {
    let grammar: serde_json::Value = serde_json::from_str(&project_file("editors/sos.tmLanguage.json")).unwrap();
    let named = Op::ALL.iter().filter(|op| op.in_specs()).map(|op| op.name());
    let words = named
        .filter(|name| name.starts_with(char::is_alphabetic))
        .chain(ITEMS)
        .chain(OTHER_WORDS)
        .chain(SORTS)
        .chain(PLACED_WORDS);
    for text in [grammar["patterns"].to_string(), project_file("docs/spec-language.md")] {
        let known: Vec<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        assert_eq!(words.clone().filter(|word| !known.contains(word)).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn the_specs_of_the_manual_pass() {
    let page = project_file("docs/spec-language.md") + &project_file("docs/machines.md");
    let specs: Vec<&str> = page.split("```sos\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(specs.len() > 3);
    for spec in specs.into_iter().map(|text| Spec::parse(text).unwrap()) {
        assert!(spec.lint().is_empty(), "{:?}", spec.lint());
        crate::check(&spec).seed(1).cases(300).assert();
    }
}

#[test]
fn uses_goes_on_in_the_next_line_with_an_operator_or_a_fun() {
    let text = "language T extends \"while\"\nuses /\n  % neg\n  twice\n  floor\nfun twice(n: Int): Int = n + n";
    Spec::parse(text).unwrap().program("x := twice(x) % -y").unwrap();
}

#[test]
fn uses_does_not_swallow_a_line_that_starts_with_another_word() {
    let error = Spec::parse("language T vars x: Int\nuses + -\nfinl stop\n").unwrap_err();
    let crate::Error::Spec(diagnostics) = error else { panic!("{error}") };
    let [only] = &diagnostics[..] else { panic!("{diagnostics:?}") };
    assert_eq!((only.code(), only.line()), ("syntax", 3));
    assert!(only.to_string().contains("did you mean `final`?"), "{only}");
}

#[test]
fn a_long_list_is_made_once_however_often_a_let_names_it() {
    let bytes_made = |uses: usize| {
        let sum = vec!["len(a)"; uses].join(" + ");
        let text = format!("language L vars x: Int  op o  rule o: (o, s) => s[x := s({sum})] let a = [0; 65536]");
        Spec::parse(&text).unwrap().0.arena.heap.traffic
    };
    assert_eq!(bytes_made(50), bytes_made(1));
}
