//! Writing statements in their notation. Whether a text reads back is for `spelling.rs` to say.

use super::lexer::STANDS_ALONE;
use super::notation::{Notation, Rivals};
use super::{Hole, LanguageDef, Piece};
use crate::term::{Head, OperatorId, Syntax, Term, View, grow, level_of, text_with};
use std::ops::Range;

/// Which values get brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    /// Those that a notation is known to run into.
    Needed,
    /// Also those that are more than a name, a call or an unsigned literal.
    Compound,
    All,
}

/// Which statements get braces, of those that stand in another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Braces {
    Needed,
    All,
}

/// A program in its notation.
pub struct Printed {
    pub text: String,
    /// Where each value stands, without its brackets, from left to right.
    pub values: Vec<Range<usize>>,
}

/// What stands after a statement.
#[derive(Clone, Copy)]
enum Follow<'a> {
    Nothing,
    Token(&'a str),
    Hole,
}

/// Where a statement stands in another.
#[derive(Clone, Copy)]
struct Place<'a> {
    outer: &'a Notation,
    /// Its piece of that notation.
    piece: usize,
    follow: Follow<'a>,
    after_value: bool,
    /// The level of the infix operator that comes straight after it, or 0.
    next_level: u8,
}

impl Place<'_> {
    /// Whether an infix statement is read whole here with no braces. One of the same operator is not asked about.
    fn holds_bare(&self, inner: &Notation) -> bool {
        let (own, outer) = (inner.infix_binding(), self.outer.infix_binding());
        let is_last = matches!(self.follow, Follow::Nothing);
        if self.outer.is_infix() && (is_last || self.piece == 0) {
            let groups_left = own.level == outer.level && own.is_left && outer.is_left && !is_last;
            return own.level > outer.level || groups_left;
        }
        if is_last {
            return self.outer.reach().is_some_and(|reach| own.level >= reach && self.next_level < reach);
        }
        let is_bracket = self.outer.token(0).is_some() && self.outer.ends_with_token();
        is_bracket && matches!(self.follow, Follow::Token(_)) && inner.binding.is_some()
    }
}

struct StatementPrinter<'a> {
    language: &'a LanguageDef,
    brackets: Brackets,
    braces: Braces,
    out: String,
    values: Vec<Range<usize>>,
}

impl LanguageDef {
    pub(super) fn print(&self, term: &Term, brackets: Brackets, braces: Braces) -> Printed {
        let mut printer = StatementPrinter { language: self, brackets, braces, out: String::new(), values: Vec::new() };
        printer.statement(term, 0);
        Printed { text: printer.out, values: printer.values }
    }

    pub(super) fn operator_of(&self, term: &Term) -> Option<OperatorId> {
        let View::Stmt(name, args) = term.view() else { return None };
        let Head::Stmt(index) = self.arena.lookup(name)? else { return None };
        Some(index).filter(|&index| self.operators[index].params.len() == args.len())
    }
}

impl StatementPrinter<'_> {
    /// Writes `text`, with a space before it if asked, or if it would otherwise merge with what came before.
    fn write(&mut self, text: &str, spaced: bool) {
        let class = |c: char| (!STANDS_ALONE.contains(&c) && c != ' ').then(|| c.is_alphanumeric() || "_'".contains(c));
        let last = self.out.chars().next_back();
        let first = text.chars().next();
        let merges = last.and_then(class).is_some_and(|last| Some(last) == first.and_then(class));
        if (spaced || merges) && last.is_some_and(|last| last != ' ') {
            self.out.push(' ');
        }
        self.out.push_str(text);
    }

    /// Loops along the right operands of an infix operator, so that a sequence can be of any length.
    fn statement(&mut self, mut term: &Term, next_level: u8) {
        while let Some(operator) = self.language.operator_of(term) {
            let notation = self.language.notations.of(operator);
            let params = &self.language.operators[operator].params;
            let mut rest = None;
            let mut after_value = false;
            for (place, (piece, &spaced)) in notation.pieces.iter().zip(&notation.spaced).enumerate() {
                let follow = match notation.pieces.get(place + 1) {
                    None => Follow::Nothing,
                    Some(Piece::Token(token)) => Follow::Token(token),
                    Some(Piece::Hole(_)) => Follow::Hole,
                };
                let (hole, arg) = match piece {
                    Piece::Token(token) => {
                        self.write(token, spaced);
                        // A leading `!` or `-` could join a value that starts the statement after it.
                        after_value = place == 0 && matches!(&**token, "!" | "-");
                        continue;
                    }
                    Piece::Hole(param) => (params[*param].hole, &term.args()[*param]),
                };
                self.write("", spaced);
                let groups_right = notation.is_infix() && !notation.infix_binding().is_left;
                let chained = groups_right && self.language.operator_of(arg) == Some(operator);
                match (hole, follow) {
                    (Hole::Stmt, Follow::Nothing) if chained && !after_value && self.braces == Braces::Needed => {
                        rest = Some(arg)
                    }
                    (Hole::Stmt, _) => {
                        let next_level = match follow {
                            Follow::Nothing => next_level,
                            _ if place == 0 && notation.is_infix() => notation.infix_binding().level,
                            _ => 0,
                        };
                        self.operand(arg, Place { outer: notation, piece: place, follow, after_value, next_level });
                    }
                    (_, _) => self.value(arg, hole, &notation.rivals[place], follow, after_value),
                }
                after_value = hole != Hole::Stmt;
            }
            let Some(rest) = rest else { return };
            term = rest;
        }
        self.write(&term.to_string(), false);
    }

    fn value(&mut self, value: &Term, hole: Hole, rivals: &Rivals, follow: Follow<'_>, after_value: bool) {
        let infix = &self.language.notations.infix_funs;
        let text = text_with(value, 0, infix);
        let level = level_of(value, infix);
        let is_variable_hole = matches!(hole, Hole::Var(_));
        let widened = matches!(follow, Follow::Token("#")) && text.ends_with(|c: char| c.is_numeric());
        let absorbed = (after_value && text.starts_with(['-', '['])) || text.starts_with(&rivals.leading[..]);
        let is_asked = match self.brackets {
            Brackets::Needed => false,
            Brackets::Compound => level < Syntax::Call.level() || !text.starts_with(char::is_alphanumeric),
            Brackets::All => true,
        };
        let bracketed = !is_variable_hole && (level < rivals.level || absorbed || widened || is_asked);
        self.write(if bracketed { "(" } else { "" }, false);
        self.write(&text, false);
        self.values.push(self.out.len() - text.len()..self.out.len());
        self.write(if bracketed { ")" } else { "" }, false);
    }

    fn operand(&mut self, term: &Term, place: Place<'_>) {
        let braced = self.language.operator_of(term).is_some_and(|operator| self.needs_braces(operator, place));
        self.write(if braced { "{ " } else { "" }, false);
        grow(|| self.statement(term, if braced { 0 } else { place.next_level }));
        self.write(if braced { " }" } else { "" }, false);
    }

    fn needs_braces(&self, operator: OperatorId, place: Place<'_>) -> bool {
        let notations = &self.language.notations;
        let notation = notations.of(operator);
        let starts_with_word = notation.token(0).is_some_and(|token| notations.words.contains(token));
        self.braces == Braces::All
            || (notation.is_infix() && !place.holds_bare(notation))
            || notation.reach().is_some_and(|reach| place.next_level >= reach)
            || (place.after_value && !starts_with_word)
            || match place.follow {
                Follow::Nothing => false,
                Follow::Token(token) => notations.continues(token),
                Follow::Hole => !notation.ends_with_token(),
            }
    }
}
