//! Whatever is saved reads back as the same case, under any notation and with any message.

use super::{Saved, flaw, parse};
use crate::case::{Generator, Grammar, Input, Parts, corpus};
use crate::engine::{Operation, Request, Stored, request_line};
use crate::spec::{LanguageDef, Source, read_text, samples};
use crate::term::{Arena, Choices, Id, Op, Scalar, Sort, Val};
use crate::{RandomSpec, Spec};

const ALL_BUT_CLAIM: Parts = Parts { program: true, sigma: true, pc: true, term: true, claim: false, concrete: false };

#[rustfmt::skip]
const MESSAGE_PARTS: [&str; 18] = [
    "\0", "\0\0\0\0\0\0\0\0", "\n", "\r", "\r\n", "\t", "\x1a", "\x1b[31m", "\u{85}", "\u{2028}", "\u{feff}", "{", "\"",
    "//! ", "program: nop", "state: {x: 1}", ";", "é𝔵",
];

fn message(choices: &mut Choices) -> String {
    let mut message = String::new();
    for _ in 0..choices.below(40) {
        message += MESSAGE_PARTS[choices.below(MESSAGE_PARTS.len())];
        message.extend(char::from_u32(choices.below(0x100) as u32));
    }
    message
}

fn read(language: &LanguageDef, arena: &mut Arena, text: &str) -> Saved {
    let decoded = read_text(text.as_bytes()).unwrap_or_else(|error| panic!("{error}:\n{text}"));
    parse(language, arena, &Source::text("", &decoded)).unwrap_or_else(|error| panic!("{error}:\n{text}"))
}

/// Saves some generated cases, each with the one before it as its history.
fn assert_cases_read_back(language: &LanguageDef, spec_text: &str, seed: u64) {
    let grammar = Grammar::new(language, language.arena.clone());
    let mut generator = Generator::new(language, &grammar);
    let mut choices = Choices::seeded(seed, 1);
    let mut history = Vec::new();
    for number in (0..8).map(|round| 1 + 500 * round) {
        let arena = &mut grammar.arena.clone();
        let mut input = Input::default();
        generator.case(arena, seed, number, 2, &mut input);
        input.fuel = choices.bits();
        let saved = Saved { law: "claim".into(), input: input.clone(), parts: ALL_BUT_CLAIM, history };
        let text = saved.text(language, arena, &message(&mut choices));
        assert_eq!(flaw(&text), None, "{spec_text}\n{text}");

        let again = read(language, arena, &text);
        let states = |input: &Input| [0, 1].map(|lane| arena.unpack_state(input.state(lane)));
        assert_eq!(states(&again.input), states(&input), "{text}");
        assert_eq!(Input { states: input.states.clone(), ..again.input }, input, "{spec_text}\n{text}");
        assert_eq!(again.history.len(), saved.history.len());
        let request = Request { pc: input.pc, ..Request::new(Operation::Step, input.program, &input.sigma) };
        let can_be_sent = request_line(language, arena, &request, 1).is_some();
        history = if can_be_sent { vec![Stored::new(arena, &request)] } else { Vec::new() };
    }
}

#[test]
fn a_case_reads_back_under_any_notation() {
    for seed in 0..300 {
        if let (text, Some(spec)) = samples::spec(&mut Choices::seeded(seed, 0)) {
            assert_cases_read_back(&spec.0, &text, seed);
        }
    }
}

#[test]
fn a_case_reads_back_under_any_mix_of_sorts() {
    for seed in 0..400 {
        let random = RandomSpec::new(seed);
        assert_cases_read_back(&random.spec().unwrap().0, &random.to_string(), seed);
    }
}

#[test]
fn a_list_under_a_stream_operator_reads_as_a_stream() {
    let spec = Spec::bundled("while").unwrap();
    for term in ["head([1, 2])", "nth(tail([true]), 1)", "head(drop([3#8], 2))", "head(tail([1])) + 1"] {
        let arena = &mut spec.0.arena.clone();
        let saved = read(&spec.0, arena, &format!("syncrete-case 1\nterm: {term}"));
        assert_eq!(arena.show(saved.input.term), term);
    }
}

#[test]
fn a_message_that_was_written_unescaped_is_read_past() {
    let spec = Spec::bundled("while").unwrap();
    let mut choices = Choices::seeded(1, 0);
    for message in (0..200).map(|_| message(&mut choices)).chain(["\0".repeat(500), "a\0".repeat(500)]) {
        let comments: String = message.split(['\n', '\r']).map(|line| format!("// {line}\n")).collect();
        let arena = &mut spec.0.arena.clone();
        let saved = read(&spec.0, arena, &format!("syncrete-case 1\n{comments}program: x := 1\n"));
        assert_eq!(spec.0.show(arena, saved.input.program), "x := 1");
    }
}

#[test]
fn a_case_that_no_text_stands_for_is_not_saved() {
    let spec = Spec::bundled("arrays").unwrap();
    let arena = &mut spec.0.arena.clone();
    // `len([])` reads with an array of integers.
    let empty = arena.lit(Val::list(Sort::Array(Scalar::Bool), Vec::new()));
    let input = Input { term: arena.op(Op::Len, &[empty]), ..Input::new(arena, Id::DONE) };
    let saved = Saved { law: "claim".into(), input, parts: Parts { term: true, ..Parts::default() }, history: vec![] };
    let text = saved.text(&spec.0, arena, "");

    let folder = tempfile::tempdir().unwrap();
    let error = corpus::save(folder.path(), "claim", &text).unwrap_err().to_string();
    assert!(error.contains("does not read back") && error.contains("other terms"), "{error}");
    assert!(corpus::list(folder.path()).unwrap().is_empty());
}
