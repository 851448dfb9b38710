//! Reading what a user types against a spec: a program, an expression or values.

use super::ast::{ExprId, Exprs};
use super::code::{Assembled, Assembler, without_comments};
use super::cursor::Cursor;
use super::declare::MAX_VARIABLES;
use super::elaborate::{Context, Elaborator, Locals};
use super::lexer::Symbols;
use super::program::StatementParser;
use super::{Code, LanguageDef, Problem, Source, Span};
use crate::Error;
use crate::term::{Arena, Head, Id, Op, Sort, Val};

/// What a typed text may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// A source program. Variables beyond `vars` are declared in the arena that it is read into.
    Source,
    /// Anything that can arise in a run: internal operators, hidden variables and every expression operator.
    Running,
}

/// How much the notations matter to a text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// Their symbols are tokens, and their words name no variable.
    Notation,
    /// Their words name no variable.
    Expression,
    /// Not at all, and a statement is written as a call.
    Term,
}

/// A piece of text to read.
pub struct Typed<'a> {
    language: &'a LanguageDef,
    source: Source,
    span: Span,
    dialect: Dialect,
}

impl<'a> Typed<'a> {
    pub fn new(language: &'a LanguageDef, source: Source, dialect: Dialect) -> Typed<'a> {
        let span = Span { file: 0, start: 0, end: source.text.len() as u32 };
        Typed::within(language, source, span, dialect)
    }

    /// A part of a larger text.
    pub fn within(language: &'a LanguageDef, source: Source, span: Span, dialect: Dialect) -> Typed<'a> {
        Typed { language, source, span, dialect }
    }

    pub fn program(&self, arena: &mut Arena) -> Result<Id, Error> {
        self.try_program(arena).map_err(|problem| self.error(problem))
    }

    pub(super) fn try_program(&self, arena: &mut Arena) -> Result<Id, Problem> {
        if self.language.code.is_some() {
            return self.assemble(arena).map(|assembled| assembled.program);
        }
        let (exprs, root) = self.program_syntax(arena)?;
        self.elaborate(arena, &exprs, |elaborator| {
            if self.dialect == Dialect::Source {
                elaborator.declare_unknowns(root);
            }
            if elaborator.arena.vars().len() > MAX_VARIABLES {
                let message = format!("this program has more than the limit of {MAX_VARIABLES} variables");
                return Err(Problem::new(Code::Limit, Span { end: self.span.start, ..self.span }, message));
            }
            elaborator.statement(root)
        })
    }

    fn assemble(&self, arena: &mut Arena) -> Result<Assembled, Problem> {
        let mut source = self.source.clone();
        if source.text[self.span.range()].contains('#') {
            source.replace(self.span.range(), &without_comments(&self.source.text[self.span.range()]));
        }
        let plain = Typed { source, ..*self };
        let may_be_running = self.dialect == Dialect::Running;
        let (exprs, assembler) = plain.parse(arena, Reading::Notation, |cursor, language| {
            Assembler::read(cursor, language, arena, may_be_running)
        })?;
        self.elaborate(arena, &exprs, |elaborator| {
            assembler.assemble(elaborator, Span { end: self.span.start, ..self.span })
        })
    }

    /// A program in the notation, or else a term between quotes.
    pub(super) fn program_syntax(&self, arena: &Arena) -> Result<(Exprs, ExprId), Problem> {
        let Some(span) = self.inside_quotes() else {
            return self
                .parse(arena, Reading::Notation, |cursor, language| StatementParser::new(language).sequence(cursor));
        };
        let inside = Typed::within(self.language, self.source.clone(), span, self.dialect);
        inside.parse(arena, Reading::Term, |cursor, _| cursor.expression())
    }

    /// A warning for each plain integer of a program that is wrapped to fit the word that its statement takes.
    #[cfg(feature = "cli")]
    pub fn wrapped_literals(&self, arena: &mut Arena) -> Vec<String> {
        let wrapped = match self.language.code {
            Some(_) => self.assemble(arena).map(|assembled| assembled.wrapped),
            None => self.program_syntax(arena).map(|(exprs, _)| self.wrapped_arguments(&exprs)),
        };
        let in_order: std::collections::BTreeMap<u32, String> =
            wrapped.into_iter().flatten().map(|(span, warning)| (span.start, warning)).collect();
        let with_place = |(start, warning): (u32, String)| {
            let (line, column) = self.source.position(start);
            format!("{}:{line}:{column}: {warning}", self.source.name)
        };
        in_order.into_iter().take(super::MAX_ERRORS).map(with_place).collect()
    }

    #[cfg(feature = "cli")]
    fn wrapped_arguments(&self, exprs: &Exprs) -> Vec<(Span, String)> {
        use super::ast::Shape;
        let mut wrapped = Vec::new();
        for statement in &exprs.0 {
            let Shape::Stmt(operator) = statement.shape else { continue };
            for (param, &arg) in self.language.operators[operator].params.iter().zip(&statement.args) {
                if let (Some(sort @ Sort::Bv(width)), Shape::Integer(value)) = (param.hole.sort(), &exprs[arg].shape)
                    && !super::expression::fits(value, width)
                {
                    let word = Val::bv(width, value.clone());
                    wrapped.push((exprs[arg].span, format!("{value} does not fit in `{sort}`, and is read as {word}")));
                }
            }
        }
        wrapped
    }

    /// The inside of the text, if that is one string.
    fn inside_quotes(&self) -> Option<Span> {
        if !self.source.text[self.span.range()].contains(['"', '“', '”']) {
            return None;
        }
        let mut exprs = Exprs::default();
        let mut cursor = Cursor::new(&self.source.text, self.span, Symbols::Program(&[]), &mut exprs);
        let inside = cursor.string()?;
        cursor.end().map(|()| inside)
    }

    /// An expression over the arena's variables, of the sort `want` if that is given.
    pub fn expression(&self, arena: &mut Arena, want: Option<Sort>) -> Result<Id, Error> {
        let parsed = self.parse(arena, Reading::Expression, |cursor, _| cursor.expression());
        let read = parsed.and_then(|(exprs, root)| self.elaborate(arena, &exprs, |e| e.expr(root, want)));
        read.map_err(|problem| self.error(problem))
    }

    /// `{x: y + 1, …}`: variables, each with a term of its sort.
    pub fn terms(&self, arena: &mut Arena) -> Result<Vec<(usize, Id)>, Error> {
        let read = self.parse(arena, Reading::Expression, |cursor, _| cursor.values()).and_then(|(exprs, values)| {
            self.elaborate(arena, &exprs, |elaborator| {
                let entry = |(name, term): &(super::ast::Name, ExprId)| {
                    let var = elaborator.variable(&name.text, name.span)?;
                    Ok((var, elaborator.expr(*term, Some(elaborator.arena.vars()[var].sort))?))
                };
                values.iter().map(entry).collect()
            })
        });
        read.map_err(|problem| self.error(problem))
    }

    /// `{x: 1, …}`, or `x=1` as `--set` takes it: variables with their initial values.
    pub fn values(&self, arena: &mut Arena) -> Result<Vec<(usize, Val)>, Error> {
        let parsed = self.parse(arena, Reading::Expression, |cursor, _| {
            if cursor.is("{") {
                return cursor.values();
            }
            cursor.commas(|cursor| {
                let name = cursor.name()?;
                cursor.expect("=")?;
                Some((name, cursor.expression()?))
            })
        });
        let read = parsed.and_then(|(exprs, values)| self.elaborate(arena, &exprs, |e| e.values(&values, true)));
        read.map_err(|problem| self.error(problem))
    }

    fn error(&self, problem: Problem) -> Error {
        Error::Input(problem.locate(&[self.source.clone()].into()))
    }

    fn parse<T>(
        &self,
        arena: &Arena,
        reading: Reading,
        parse: impl for<'c> FnOnce(&mut Cursor<'c>, &'c LanguageDef) -> Option<T>,
    ) -> Result<(Exprs, T), Problem> {
        let notations = &self.language.notations;
        let mut exprs = Exprs::default();
        let is_word = |word: &str| reading != Reading::Term && notations.words.contains(word);
        let reserved = |word: &str| is_word(word) || matches!(word, "true" | "false");
        // In a notation, any other name before a bracket may be a variable before a bracketed expression.
        let callable = |word: &str| match arena.lookup(word) {
            _ if reading == Reading::Term => true,
            Some(head) => matches!(head, Head::Call(_)),
            None => Op::named(word).is_some_and(|op| self.can_call(op, reading)) || matches!(word, "rat" | "defined"),
        };
        let symbols = if reading == Reading::Notation { &notations.symbols[..] } else { &[] };
        let mut cursor = Cursor::new(&self.source.text, self.span, Symbols::Program(symbols), &mut exprs);
        cursor.reserved = &reserved;
        cursor.callable = &callable;
        // In a program of any other language, a brace only ever groups statements.
        cursor.has_maps = reading != Reading::Notation || self.language.has_maps(arena);
        if reading == Reading::Notation {
            cursor.has_indexing = !notations.own_brackets;
            cursor.infix = &notations.infix_funs;
        }
        if let Some(parsed) = parse(&mut cursor, self.language)
            && cursor.end().is_some()
        {
            return Ok((exprs, parsed));
        }
        let mut words: Vec<&str> = notations.words.iter().map(|word| &**word).collect();
        words.extend(self.language.uses.iter().map(|&head| arena.name(head)));
        words.sort_unstable();
        Err(cursor.problem(&words))
    }

    /// The name of an added operator stays free for variables and notations in a language that does not use it.
    fn can_call(&self, op: Op, reading: Reading) -> bool {
        let is_word = reading == Reading::Notation && self.language.notations.words.contains(op.name());
        let may_stand = self.dialect == Dialect::Running || self.language.uses.contains(&Head::Op(op));
        !op.is_added() || (may_stand && !is_word)
    }

    fn elaborate<T>(&self, arena: &mut Arena, exprs: &Exprs, run: impl FnOnce(&mut Elaborator<'_>) -> T) -> T {
        let context = if self.dialect == Dialect::Source { Context::Source } else { Context::Running };
        run(&mut Elaborator::new(self.language, arena, exprs, context, &Locals::default()))
    }
}
