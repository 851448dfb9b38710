//! Printing a program and parsing it again gives the same program, under many mixes of notations. The manual and the
//! editors' grammar keep up with the parser.

use super::parser::{ITEMS, OTHER_WORDS, SORTS};
use super::{Dialect, Hole, LanguageDef, Source, Spec, Typed};
use crate::term::{Arena, Args, Choices, Id, Op, Scalar, Sort, Val};

/// `P` is a statement hole, `E` an integer, `B` a test, `A` an array, `V` a variable and `K` a constant.
const NOTATIONS: &str = "skip|V := E|P; P|P || P|P [ B ] P|P + P|P or P|if B then P|if B then P else P|P unless B|P !|P *
    |P * K|P twice|P until B|while B do P|while B P|do P while B|do P|do P od|loop P P|both P and P|put E E|put E|put V K
    |V ++|V --|V += E|V[E] := E|V <- A|V < E|E -> V|E ?|B ? P : P|B => P|< P >|( P )|[ P ]|{ P } @ K { P }|atomic { P }
    |V := E + E|V = E|at K : P|K : P|V : P|push A E|say E - E|say E , E|call V ( E )|V ( E )|try P catch V P
    |P else P|for V in E .. E P|V . V|# E|E # K|P , E|E P|! P|- P|V := E if B|do P P|say K K|P P";

fn spec(choices: &mut Choices) -> (String, Option<Spec>) {
    // A bar separates the list's entries, so the one notation with bars of its own is put together again.
    let all: Vec<String> = NOTATIONS.replace("||", "¦").split('|').map(|text| text.trim().replace('¦', "||")).collect();
    let mut text =
        "language T vars x, y: Int vars c: Bool vars a: Array<Int> uses + - * neg < = ! && || select len\nop nop\n"
            .to_string();
    for operator in 0..2 + choices.below(5) {
        let mut params = Vec::new();
        let mut notation = String::new();
        for letter in all[choices.below(all.len())].chars() {
            let sorts = ["Stmt", "Int", "Bool", "Array<Int>", "var Int", "const Int"];
            match "PEBAVK".find(letter) {
                Some(kind) => {
                    notation += &format!("h{}", params.len());
                    params.push(format!("h{}: {}", params.len(), sorts[kind]));
                }
                None => notation.push(letter),
            }
        }
        text += &format!("op f{operator}({}) \"{notation}\"\n", params.join(", "));
    }
    let spec = Spec::parse(&text).ok();
    (text, spec)
}

fn expression(arena: &mut Arena, choices: &mut Choices, sort: Sort, depth: usize) -> Id {
    let int = Sort::Int;
    let array = Sort::Array(Scalar::Int);
    let forms: &[(Op, &[Sort])] = match sort {
        Sort::Int => &[
            (Op::Add, &[int; 2]),
            (Op::Sub, &[int; 2]),
            (Op::Mul, &[int; 2]),
            (Op::Neg, &[int]),
            (Op::Select, &[array, int]),
            (Op::Len, &[array]),
        ],
        Sort::Bool => &[
            (Op::Lt, &[int; 2]),
            (Op::Eq, &[int; 2]),
            (Op::Not, &[sort]),
            (Op::And, &[sort; 2]),
            (Op::Or, &[sort; 2]),
            (Op::Eq, &[sort; 2]),
        ],
        _ => &[],
    };
    let form = choices.pick(forms);
    let is_compound = form.is_some() && depth > 0 && choices.chance(1, 2);
    match if is_compound { form } else { None } {
        Some((op, sorts)) => {
            let args: Args = sorts.iter().map(|&sort| expression(arena, choices, sort, depth - 1)).collect();
            arena.op(*op, &args)
        }
        None if choices.chance(1, 2) => {
            arena.var(if sort == int { choices.below(2) } else { 2 + usize::from(sort == array) })
        }
        None if sort == Sort::Bool => arena.lit(Val::Bool(choices.chance(1, 2))),
        None if sort == array => arena.lit(Val::list(sort, vec![Val::int(1); choices.below(3)])),
        None => arena.int(choices.below(4) as i64 - 2),
    }
}

fn statement(language: &LanguageDef, arena: &mut Arena, choices: &mut Choices, depth: usize) -> Id {
    let operator = choices.below(language.operators.len());
    let Some(depth) = depth.checked_sub(1) else { return arena.stmt(0.into(), &[]) };
    let argument = |param: &super::Param| match param.hole {
        Hole::Stmt => statement(language, arena, choices, depth),
        Hole::Expr(sort) => expression(arena, choices, sort, 2),
        Hole::Var(_) => arena.var(choices.below(2)),
        Hole::Const(_) => arena.int(choices.below(4) as i64 - 2),
    };
    let args: Args = language.operators.raw[operator].params.iter().map(argument).collect();
    arena.stmt(operator.into(), &args)
}

#[test]
fn printed_programs_parse_back() {
    let mut accepted = 0;
    let mut failures = Vec::new();
    for seed in 0..600 {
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
    assert!(accepted > 400);
}

fn project_file(path: &str) -> String {
    std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn the_manual_and_the_editors_know_every_word() {
    let grammar: serde_json::Value = serde_json::from_str(&project_file("editors/sos.tmLanguage.json")).unwrap();
    let named = Op::ALL.iter().filter(|op| op.in_specs()).map(|op| op.name());
    let words = named.filter(|name| name.starts_with(char::is_alphabetic)).chain(ITEMS).chain(OTHER_WORDS).chain(SORTS);
    for text in [grammar["patterns"].to_string(), project_file("docs/spec-language.md")] {
        let known: Vec<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        assert_eq!(words.clone().filter(|word| !known.contains(word)).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn the_specs_of_the_manual_pass() {
    let page = project_file("docs/spec-language.md");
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
