//! A case as a text that a person can read and edit: values, not seeds.

use super::input::UNROLL;
use super::{Input, Parts};
use crate::Error;
use crate::engine::{Stored, read_request, request_line};
use crate::semantics::CHECK_FUEL;
use crate::spec::{Code, Dialect, Hole, LanguageDef, Problem, Source, Span, Typed};
use crate::term::{Arena, Batch, Head, Id, Sort};

const MAGIC: &str = "syncrete-case";
const VERSION: u64 = 1;
const KEYS: [&str; 12] =
    ["language", "law", "history", "program", "term", "claim", "argument", "sigma", "pc", "state", "unroll", "fuel"];

/// A case with all that is needed to check it again.
#[derive(Clone, Debug)]
pub struct Saved {
    /// The law that it broke when it was found. A replay checks every law.
    pub law: String,
    pub input: Input,
    pub parts: Parts,
    /// Requests to send to a fresh engine first.
    pub history: Vec<Stored>,
}

impl Saved {
    /// The text of the case, after a comment.
    pub fn text(&self, language: &LanguageDef, arena: &mut Arena, comment: &str) -> String {
        let (input, parts) = (&self.input, self.parts);
        let mut lines: Vec<(&str, String)> = vec![("language", language.name.to_string()), ("law", self.law.clone())];
        for (stored, id) in self.history.iter().zip(1..) {
            let line = stored.with(arena, |arena, request| request_line(language, arena, request, id));
            lines.extend(line.flatten().map(|line| ("history", line)));
        }
        let show = |id: Id| language.show(arena, id);
        lines.extend(parts.program.then(|| ("program", show(input.program))));
        lines.extend(parts.term.then(|| ("term", show(input.term))));
        if let Some(claim) = input.claim.filter(|_| parts.claim) {
            lines.push(("claim", language.claims[claim].label.to_string()));
            lines.extend(input.arguments.iter().map(|&argument| ("argument", show(argument))));
        }
        let entry = |var: usize| format!("{}: {}", arena.vars()[var].name, show(input.sigma[var]));
        let sigma: Vec<String> = input.changed(arena).filter(|_| parts.sigma).map(entry).collect();
        lines.extend((!sigma.is_empty()).then(|| ("sigma", format!("{{{}}}", sigma.join(", ")))));
        lines.extend((parts.pc && input.pc != Id::TRUE).then(|| ("pc", show(input.pc))));
        lines.extend((0..input.lanes).map(|lane| ("state", arena.show_state(input.state(lane)))));
        lines.extend((input.unroll != UNROLL).then(|| ("unroll", input.unroll.to_string())));
        lines.extend((input.fuel != CHECK_FUEL).then(|| ("fuel", input.fuel.to_string())));
        let comment: String =
            comment.split(['\n', '\r']).filter(|line| !line.is_empty()).map(|line| format!("// {line}\n")).collect();
        lines
            .into_iter()
            .fold(format!("{MAGIC} {VERSION}\n{comment}"), |text, (key, value)| format!("{text}{key}: {value}\n"))
    }
}

fn fault(source: &Source, code: Code, span: Span, message: String) -> Error {
    Error::Input(Problem::new(code, span, message).locate(&[source.clone()].into()))
}

/// The fields of a case: each key with the span of its value. A value goes on until the next key.
fn fields(source: &Source) -> Result<Vec<(&str, Span)>, Error> {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a');
    let (mut fields, mut at, mut version) = (Vec::<(&str, Span)>::new(), 0, None);
    // The braces that the last value has left open. Within them, an indented `name:` is a variable's.
    let mut depth = 0;
    for line in source.text.split_inclusive('\n') {
        let content = line.split("//").next().unwrap_or(line).trim_matches(blank);
        let start = at + line.len() - line.trim_start_matches(blank).len();
        let span = Span { file: 0, start: start as u32, end: (start + content.len()) as u32 };
        at += line.len();
        let key = content
            .split_once(':')
            .filter(|(_, value)| !value.starts_with('='))
            .map(|(key, value)| (key.trim_matches(blank), value));
        let open = depth > 0;
        match (key, fields.last_mut()) {
            _ if content.is_empty() => {}
            _ if version.is_none() => {
                let number = content.strip_prefix(MAGIC).and_then(|rest| plain(rest).parse::<u64>().ok());
                let number = number.filter(|&number| number > 0);
                let expected = || format!("this is not a case: it should start with `{MAGIC} {VERSION}`");
                match version.insert(number.ok_or_else(|| fault(source, Code::Syntax, span, expected()))?) {
                    1..=VERSION => {}
                    newer => {
                        let message = format!(
                            "this case has format version {newer}, and this syncrete reads version {VERSION}; upgrade syncrete"
                        );
                        return Err(fault(source, Code::Syntax, span, message));
                    }
                }
            }
            (Some((key, value)), _) if KEYS.contains(&key) && !(open && start > at - line.len()) => {
                depth = 0;
                fields.push((key, Span { start: span.end - value.trim_start_matches(blank).len() as u32, ..span }));
            }
            (Some((key, _)), _) if !open && !key.is_empty() && key.chars().all(char::is_alphabetic) => {
                let problem = Problem::unknown("field", key, span, KEYS);
                return Err(Error::Input(problem.locate(&[source.clone()].into())));
            }
            (_, Some((_, value))) => value.end = span.end,
            (_, None) => {
                return Err(fault(source, Code::Syntax, span, "expected a field, such as `program: …`".into()));
            }
        }
        depth += content.matches('{').count() as i64 - content.matches('}').count() as i64;
    }
    let empty = || fault(source, Code::Syntax, Span::default(), "this is not a case: it is empty".into());
    version.map(|_| fields).ok_or_else(empty)
}

/// A value that is one word, without any `;` after it.
fn plain(value: &str) -> &str {
    value.trim().trim_end_matches(';').trim()
}

/// The language that a case says it is for.
pub fn language_of(source: &Source) -> Option<String> {
    let fields = fields(source).ok()?;
    fields.iter().find(|(key, _)| *key == "language").map(|(_, span)| plain(&source.text[span.range()]).to_string())
}

/// Reads a case into `arena`.
pub fn parse(language: &LanguageDef, arena: &mut Arena, source: &Source) -> Result<Saved, Error> {
    let fields = fields(source)?;
    let mut saved =
        Saved { law: String::new(), input: Input::new(arena, Id::DONE), parts: Parts::default(), history: Vec::new() };
    let Saved { law, input, parts, history } = &mut saved;
    let mut last = Span::default();
    for (place, &(key, span)) in fields.iter().enumerate() {
        let fault = |code: Code, message: String| fault(source, code, span, message);
        if !matches!(key, "history" | "argument" | "state")
            && fields[..place].iter().any(|(earlier, _)| *earlier == key)
        {
            return Err(fault(Code::DuplicateName, format!("`{key}` is given twice")));
        }
        let text = &source.text[span.range()];
        let value = Span { end: span.start + text.trim_end_matches(';').len() as u32, ..span };
        let typed = Typed::within(language, source.clone(), value, Dialect::Running);
        let number = |most: u64| {
            let number = plain(text).parse::<u64>().ok().filter(|&number| number <= most);
            number.ok_or_else(|| fault(Code::Syntax, format!("`{key}` is a whole number up to {most}")))
        };
        last = span;
        match key {
            "law" => *law = plain(text).into(),
            "history" => history.push(
                read_request(arena, text)
                    .map_err(|flaw| fault(Code::Syntax, format!("this request cannot be read: {flaw}")))?,
            ),
            "program" => {
                (input.program, parts.program, parts.sigma, parts.pc) = (typed.program(arena)?, true, true, true)
            }
            "term" => (input.term, parts.term, parts.sigma) = (typed.expression(arena, None)?, true, true),
            "sigma" => typed.terms(arena)?.into_iter().for_each(|(var, term)| input.sigma[var] = term),
            "pc" => input.pc = typed.expression(arena, Some(Sort::Bool))?,
            "unroll" => input.unroll = number(1 << 16)? as u32,
            "fuel" => input.fuel = number(crate::semantics::RUN_FUEL)?,
            "claim" => {
                let claim = language.claims.position(|claim| *claim.label == *plain(text));
                input.claim = Some(
                    claim
                        .ok_or_else(|| fault(Code::UnknownName, format!("the spec has no claim `{}`", plain(text))))?,
                );
                parts.claim = true;
            }
            "argument" => {
                let param = input.claim.and_then(|claim| language.claims[claim].params.get(input.arguments.len()));
                let hole = param
                    .ok_or_else(|| fault(Code::Arity, "no claim before this takes one more argument".into()))?
                    .hole;
                let argument =
                    if hole == Hole::Stmt { typed.program(arena)? } else { typed.expression(arena, hole.sort())? };
                if !matches!(
                    (hole, arena.head(argument)),
                    (Hole::Stmt | Hole::Expr(_), _) | (Hole::Var(_), Head::Var(_)) | (Hole::Const(_), Head::Lit)
                ) {
                    return Err(fault(Code::SortMismatch, "the claim takes a variable or a literal here".into()));
                }
                input.arguments.push(argument);
            }
            "state" if input.lanes == Batch::MAX => {
                return Err(fault(Code::Limit, format!("a case has at most {} states", Batch::MAX)));
            }
            "state" => {
                let mut state = arena.default_state();
                typed.values(arena)?.into_iter().for_each(|(var, value)| state[var] = arena.heap.pack(value));
                input.states.extend(state);
                input.lanes += 1;
            }
            _ => {}
        }
    }
    if input.lanes == 0 {
        (input.states, input.lanes) = (arena.default_state(), 1);
    }
    if input.claim.is_some_and(|claim| language.claims[claim].params.len() != input.arguments.len()) {
        return Err(fault(source, Code::Arity, last, "the claim takes more arguments than the case gives".into()));
    }
    if *parts == Parts::default() {
        return Err(fault(source, Code::Syntax, last, "a case needs a `program`, a `term` or a `claim`".into()));
    }
    Ok(saved)
}
