//! Reading the fields of a case into an arena.

use super::Saved;
use super::fields::{CaseField, fault, fields, word};
use crate::Error;
use crate::case::input::can_start_concrete;
use crate::case::{Input, Parts};
use crate::engine::read_request;
use crate::spec::lexer::Slashes;
use crate::spec::{Code, Dialect, Hole, LanguageDef, Source, Span, Typed};
use crate::term::{Arena, Batch, Head, Id, Sort};

const REPEATABLE: [&str; 3] = ["history", "argument", "state"];
const MOST_UNROLL: u64 = 1 << 16;

/// The language that a case says it is for.
pub fn language_of(source: &Source) -> Option<String> {
    let field = fields(source, &Slashes::default()).ok()?.into_iter().find(|field| field.key == "language")?;
    Some(word(&source.text[field.value.range()]).to_string())
}

/// Reads a case into `arena`.
pub fn parse(language: &LanguageDef, arena: &mut Arena, source: &Source) -> Result<Saved, Error> {
    let fields = fields(source, &Slashes::of(&language.notations.symbols))?;
    let input = Input::new(arena, Id::DONE);
    let saved = Saved { law: String::new(), input, parts: Parts::default(), history: Vec::new() };
    let mut reader = CaseReader { language, arena, source, saved };
    for (place, &field) in fields.iter().enumerate() {
        if !REPEATABLE.contains(&field.key) && fields[..place].iter().any(|earlier| earlier.key == field.key) {
            return Err(reader.fault(Code::DuplicateName, field, format!("`{}` is given twice", field.key)));
        }
        reader.read(field)?;
    }
    reader.finish(fields.last().map_or(Span::default(), |field| field.value))
}

struct CaseReader<'a> {
    language: &'a LanguageDef,
    arena: &'a mut Arena,
    source: &'a Source,
    saved: Saved,
}

impl<'a> CaseReader<'a> {
    fn read(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        match field.key {
            "law" => self.saved.law = word(self.text(field)).into(),
            "history" => self.read_request(field)?,
            "program" => {
                self.saved.input.program = self.program(field)?;
                self.saved.parts = Parts { program: true, sigma: true, pc: true, ..self.saved.parts };
            }
            "term" => {
                self.saved.input.term = self.typed(field).expression(self.arena, None)?;
                self.saved.parts = Parts { term: true, sigma: true, ..self.saved.parts };
            }
            "sigma" => {
                for (var, term) in self.typed(field).terms(self.arena)? {
                    self.saved.input.sigma[var] = term;
                }
            }
            "pc" => self.saved.input.pc = self.typed(field).expression(self.arena, Some(Sort::Bool))?,
            "unroll" => self.saved.input.unroll = self.number(field, MOST_UNROLL)? as u32,
            "fuel" => self.saved.input.fuel = self.number(field, u64::MAX)?,
            "claim" => self.read_claim(field)?,
            "argument" => self.read_argument(field)?,
            "concrete" => self.read_concrete(field)?,
            "state" => self.read_state(field)?,
            // The caller has chosen the spec, with the help of `language_of`.
            _ => {}
        }
        Ok(())
    }

    fn text(&self, field: CaseField<'_>) -> &'a str {
        &self.source.text[field.value.range()]
    }

    /// A value that is written in the language, without any `;` after it.
    fn typed(&self, field: CaseField<'_>) -> Typed<'a> {
        self.first_bytes(field, self.text(field).trim_end_matches(';').len())
    }

    fn first_bytes(&self, field: CaseField<'_>, length: usize) -> Typed<'a> {
        let span = Span { end: field.value.start + length as u32, ..field.value };
        Typed::within(self.language, self.source.clone(), span, Dialect::Running)
    }

    /// A notation may end in `;`, so those at the end of a program are left out only if it cannot be read with them.
    fn program(&mut self, field: CaseField<'_>) -> Result<Id, Error> {
        let text = self.text(field);
        let bare = text.trim_end_matches(';').len();
        let whole = self.first_bytes(field, text.len()).program(self.arena);
        if whole.is_ok() || bare == text.len() {
            return whole;
        }
        for length in [bare + 1, bare] {
            if let Ok(program) = self.first_bytes(field, length).program(self.arena) {
                return Ok(program);
            }
        }
        whole
    }

    fn fault(&self, code: Code, field: CaseField<'_>, message: impl Into<String>) -> Error {
        fault(self.source, code, field.value, message)
    }

    fn number(&self, field: CaseField<'_>, most: u64) -> Result<u64, Error> {
        match word(self.text(field)).parse() {
            Ok(number) if number <= most => Ok(number),
            _ => Err(self.fault(Code::Syntax, field, format!("`{}` is a whole number up to {most}", field.key))),
        }
    }

    fn read_request(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        let text = self.text(field);
        let request = read_request(self.arena, text)
            .map_err(|flaw| self.fault(Code::Syntax, field, format!("this request cannot be read: {flaw}")))?;
        self.saved.history.push(request);
        Ok(())
    }

    fn read_claim(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        let label = word(self.text(field));
        let Some(claim) = self.language.claims.position(|claim| *claim.label == *label) else {
            return Err(self.fault(Code::UnknownName, field, format!("the spec has no claim `{label}`")));
        };
        self.saved.input.claim = Some(claim);
        self.saved.parts.claim = true;
        Ok(())
    }

    /// The hole of the claim that the next argument fills.
    fn next_hole(&self) -> Option<Hole> {
        let input = &self.saved.input;
        Some(self.language.claims[input.claim?].params.get(input.arguments.len())?.hole)
    }

    fn read_argument(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        let Some(hole) = self.next_hole() else {
            return Err(self.fault(Code::Arity, field, "no claim before this takes one more argument"));
        };
        let argument = match hole.sort() {
            None => self.program(field)?,
            sort => self.typed(field).expression(self.arena, sort)?,
        };
        let fits = match hole {
            Hole::Stmt | Hole::Expr(_) => true,
            Hole::Var(_) => matches!(self.arena.head(argument), Head::Var(_)),
            Hole::Const(_) => self.arena.head(argument) == Head::Lit,
        };
        if !fits {
            return Err(self.fault(Code::SortMismatch, field, "the claim takes a variable or a literal here"));
        }
        self.saved.input.arguments.push(argument);
        Ok(())
    }

    fn read_concrete(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        for name in word(self.text(field)).split(',').map(str::trim) {
            let Some(var) = self.arena.var_named(name) else {
                let message =
                    format!("`concrete` lists variables between commas, and the spec has no variable `{name}`");
                return Err(self.fault(Code::UnknownName, field, message));
            };
            if !can_start_concrete(&self.arena.vars()[var]) {
                let message = format!("`{name}` is hidden or a stream, so it cannot start concrete");
                return Err(self.fault(Code::SortMismatch, field, message));
            }
            self.saved.input.concrete.push(var);
        }
        self.saved.input.concrete.sort_unstable();
        self.saved.input.concrete.dedup();
        self.saved.parts.concrete = true;
        Ok(())
    }

    fn read_state(&mut self, field: CaseField<'_>) -> Result<(), Error> {
        if self.saved.input.lanes == Batch::MAX {
            return Err(self.fault(Code::Limit, field, format!("a case has at most {} states", Batch::MAX)));
        }
        let mut state = self.arena.default_state();
        for (var, value) in self.typed(field).values(self.arena)? {
            state[var] = self.arena.heap.pack(value);
        }
        self.saved.input.states.extend(state);
        self.saved.input.lanes += 1;
        Ok(())
    }

    /// The case, unless it lacks something. That is reported at its `last` value.
    fn finish(mut self, last: Span) -> Result<Saved, Error> {
        if self.next_hole().is_some() {
            return Err(fault(self.source, Code::Arity, last, "the claim takes more arguments than the case gives"));
        }
        let Parts { program, term, claim, .. } = self.saved.parts;
        if !(program || term || claim) {
            return Err(fault(self.source, Code::Syntax, last, "a case needs a `program`, a `term` or a `claim`"));
        }
        if self.saved.input.lanes == 0 {
            self.saved.input.states = self.arena.default_state();
            self.saved.input.lanes = 1;
        }
        Ok(self.saved)
    }
}
