//! A position in a list of tokens, for recursive descent with backtracking.
//!
//! A parser returns `None` when the text does not fit. The cursor remembers the furthest place that any attempt
//! reached and what was expected there, which makes the message.

use super::ast::{Expr, ExprId, Exprs, Name, Shape};
use super::definitions::Visible;
use super::lexer::{MAX_TOKENS, Symbols, Token, TokenKind, Tokens};
use super::{Code, Problem, Span, did_you_mean};
use crate::term::{InfixFun, grow};
use dashu_int::IBig;
use std::sync::Arc;

/// The deepest nesting in a source.
pub const MAX_NESTING: u32 = 10_000;
/// The most operators, literals and names in a source.
const MAX_NODES: usize = 1 << 23;

/// The most things that a message lists as expected.
const MOST_LISTED: usize = 8;
/// The characters that a message shows of a word.
const SHOWN_CHARACTERS: usize = 40;

fn too_long(span: Span, limit: usize, things: &str) -> Problem {
    Problem::new(Code::Limit, span, format!("the text is longer than the limit of 2^{} {things}", limit.ilog2()))
}

/// Something that could have come next: a token, or a description.
#[derive(Clone, Copy, PartialEq)]
enum Wanted<'a> {
    Token(&'a str),
    Described(&'a str),
}

pub struct Cursor<'a> {
    tokens: Tokens,
    pub text: &'a str,
    file: u32,
    pub at: usize,
    pub exprs: &'a mut Exprs,
    /// Words that cannot be operands here.
    pub reserved: &'a dyn Fn(&str) -> bool,
    /// Whether `name(` starts a call.
    pub callable: &'a dyn Fn(&str) -> bool,
    /// The `const`s and `type`s that a spec's file sees.
    pub definitions: Option<Visible<'a>>,
    /// Whether `{` starts a map where an operand may stand.
    pub has_maps: bool,
    /// The items that its arrays `[item; count]` have stood for so far.
    pub repeated: usize,
    /// Whether `[` after an operand starts an index.
    pub has_indexing: bool,
    pub infix: &'a [InfixFun],
    furthest: usize,
    expected: Vec<Wanted<'a>>,
    /// A fault that no other reading can mend.
    fatal: Option<Problem>,
    nesting: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, span: Span, symbols: Symbols<'_>, exprs: &'a mut Exprs) -> Cursor<'a> {
        let tokens = Tokens::new(text, span, symbols);
        let fatal = tokens.cut.then(|| too_long(Span { end: span.start, ..span }, MAX_TOKENS, "tokens"));
        Cursor {
            tokens,
            text,
            file: span.file,
            at: 0,
            exprs,
            reserved: &|_| false,
            callable: &|_| true,
            definitions: None,
            has_maps: true,
            repeated: 0,
            has_indexing: true,
            infix: &[],
            furthest: 0,
            expected: Vec::new(),
            fatal,
            nesting: 0,
        }
    }

    pub fn token(&self, at: usize) -> Token {
        self.tokens.list[at.min(self.tokens.list.len() - 1)]
    }

    pub fn word(&self, at: usize) -> &Arc<str> {
        self.tokens.text(self.token(at))
    }

    pub fn kind(&self) -> TokenKind {
        self.token(self.at).kind
    }

    pub fn is(&self, token: &str) -> bool {
        **self.word(self.at) == *token
    }

    /// Whether the token at `at` touches the one before it.
    pub fn touches(&self, at: usize) -> bool {
        at > 0 && self.token(at - 1).end == self.token(at).start && self.token(at).kind != TokenKind::End
    }

    /// Whether the next token is the first of its line.
    pub fn starts_line(&self) -> bool {
        self.is_first_of_line(self.at)
    }

    pub fn is_first_of_line(&self, at: usize) -> bool {
        at == 0 || self.text[self.token(at - 1).end as usize..self.token(at).start as usize].contains('\n')
    }

    pub fn span(&self, at: usize) -> Span {
        Span { file: self.file, start: self.token(at).start, end: self.token(at).end }
    }

    /// From the token `start` to the last one taken.
    pub fn since(&self, start: usize) -> Span {
        self.span(start).to(self.span(self.at.saturating_sub(1)))
    }

    pub fn take(&mut self) -> Name {
        self.at += 1;
        Name { text: self.word(self.at - 1).clone(), span: self.span(self.at - 1) }
    }

    /// Takes `token` if it is next. Its absence is not worth a mention.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.is(token);
        if found {
            self.at += 1;
        }
        found
    }

    pub fn expect(&mut self, token: &'a str) -> Option<()> {
        if self.eat(token) { Some(()) } else { self.miss(Wanted::Token(token)) }
    }

    /// Fails, having wanted what `description` says.
    pub fn wanted<T>(&mut self, description: &'a str) -> Option<T> {
        self.miss(Wanted::Described(description))
    }

    fn miss<T>(&mut self, expected: Wanted<'a>) -> Option<T> {
        if self.at > self.furthest {
            self.furthest = self.at;
            self.expected.clear();
        }
        if self.at == self.furthest && self.expected.len() < MOST_LISTED && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
        None
    }

    /// Replaces all that was expected at this place by one description.
    pub fn summarise(&mut self, description: &'a str) {
        if self.furthest <= self.at {
            self.expected.clear();
            self.wanted::<()>(description);
        }
    }

    pub fn refuse<T>(&mut self, problem: Problem) -> Option<T> {
        self.fatal.get_or_insert(problem);
        None
    }

    pub fn refused(&self) -> bool {
        self.fatal.is_some()
    }

    /// The value of the `const` that the token at `at` names.
    pub fn constant(&self, at: usize) -> Option<&'a IBig> {
        self.definitions?.constant(self.word(at))
    }

    pub fn name(&mut self) -> Option<Name> {
        if self.constant(self.at).is_some() {
            let message = format!("`{}` is a `const`, so it cannot name anything else", self.word(self.at));
            return self.refuse(Problem::new(Code::DuplicateName, self.span(self.at), message));
        }
        if self.kind() == TokenKind::Name && !(self.reserved)(self.word(self.at)) {
            return Some(self.take());
        }
        self.wanted("a name")
    }

    pub fn end(&mut self) -> Option<()> {
        if self.kind() == TokenKind::End && !self.refused() { Some(()) } else { self.wanted("the end") }
    }

    /// One or more items between commas.
    pub fn commas<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Some(items)
    }

    /// Any number of items between commas, and then `close`.
    pub fn list<T>(&mut self, close: &'a str, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if self.expect(",").is_none() {
                self.expect(close)?;
                break;
            }
        }
        Some(items)
    }

    fn too_deep<T>(&mut self, span: Span) -> Option<T> {
        let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
        self.refuse(Problem::new(Code::Syntax, span, message).help("split it into smaller parts"))
    }

    /// Parses one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.nesting > MAX_NESTING || self.refused() {
            return self.too_deep(self.span(self.at));
        }
        self.nesting += 1;
        let result = grow(|| parse(self));
        self.nesting -= 1;
        result
    }

    /// An expression one level deeper, and then `close`.
    pub fn enclosed(&mut self, close: &'a str) -> Option<ExprId> {
        let inner = self.nested(Cursor::expression)?;
        self.expect(close)?;
        Some(inner)
    }

    /// Adds a node that began at the token `start`.
    pub fn build(&mut self, shape: Shape, args: &[ExprId], start: usize) -> Option<ExprId> {
        let below = args.iter().map(|&arg| self.exprs[arg].depth).max();
        let depth = below.map_or(0, |depth| depth + u32::from(!matches!(shape, Shape::Chain(_))));
        if depth > MAX_NESTING {
            return self.too_deep(self.span(self.at - 1));
        }
        if self.exprs.0.len() >= MAX_NODES {
            return self.refuse(too_long(self.span(self.at - 1), MAX_NODES, "nodes"));
        }
        let span = self.since(start);
        self.exprs.0.push(Expr { shape, args: args.into(), span, depth });
        Some(ExprId(self.exprs.0.len() as u32 - 1))
    }

    /// Why parsing failed, with a suggestion from `words`. The cursor is then ready for another item.
    pub fn problem(&mut self, words: &[&str]) -> Problem {
        let expected = std::mem::take(&mut self.expected);
        let at = std::mem::take(&mut self.furthest);
        if let Some(problem) = self.fatal.take() {
            return problem;
        }
        let show = |expected: &Wanted<'_>| match expected {
            Wanted::Token(token) => format!("`{token}`"),
            Wanted::Described(description) => description.to_string(),
        };
        let mut wanted: Vec<String> = expected.iter().map(show).collect();
        let last = wanted.pop().unwrap_or_default();
        let wanted = if wanted.is_empty() { last } else { format!("{} or {last}", wanted.join(", ")) };
        let word = &**self.word(at);
        let (found, help) = match (self.token(at).kind, word) {
            (TokenKind::End, _) => ("the end of the text".to_string(), None),
            (TokenKind::Text, _) => ("a string".to_string(), None),
            (_, "\u{fffd}") => ("a byte that is not UTF-8".to_string(), Some("save the file as UTF-8".to_string())),
            (_, "\u{1b}") => ("a terminal's colour code".to_string(), Some("save the file as plain text".to_string())),
            (_, _) if word.starts_with(['"', '“', '”']) => ("a string that is never closed".to_string(), None),
            (TokenKind::Name, _) if (self.reserved)(word) => (format!("the reserved word `{word}`"), None),
            _ => {
                // A misspelt keyword reads as a name, so the fault may show one token late.
                let suspects =
                    [at, at.saturating_sub(1)].into_iter().filter(|&at| self.token(at).kind == TokenKind::Name);
                let mut suspects = suspects.map(|at| self.word(at)).filter(|word| !(self.reserved)(word));
                let shown: String = word.chars().take(SHOWN_CHARACTERS).flat_map(char::escape_debug).collect();
                let hint = suspects.find_map(|word| did_you_mean(word, words.iter().copied()));
                (format!("`{}`", shown.replace("\\'", "'")), hint)
            }
        };
        let mut problem = Problem::new(Code::Syntax, self.span(at), format!("expected {wanted}, found {found}"));
        problem.help = help;
        problem
    }
}
