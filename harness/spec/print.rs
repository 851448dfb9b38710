//! Printing statements in their notation, so that parsing the text gives the same program.

use super::lexer::STANDS_ALONE;
use super::{Hole, LanguageDef, Piece};
use crate::term::{Arena, Exporter, Head, Id, OperatorId, Term, View, grow, operand_text};

/// A program that is larger than this as a tree can only have come from sharing, and is printed with `let`.
const LARGEST_PROGRAM: u32 = 1 << 24;

/// What stands after a statement.
#[derive(Clone, Copy)]
enum Follow<'a> {
    Nothing,
    Token(&'a str),
    Hole,
}

struct StatementPrinter<'a> {
    language: &'a LanguageDef,
    out: String,
}

impl LanguageDef {
    /// The text of a statement, an outcome or an expression.
    pub fn show(&self, arena: &Arena, id: Id) -> String {
        self.show_term(&Exporter::default().term(arena, id))
    }

    pub fn show_term(&self, term: &Term) -> String {
        if term.size() > LARGEST_PROGRAM {
            return term.to_string();
        }
        let mut printer = StatementPrinter { language: self, out: String::new() };
        printer.statement(term);
        printer.out
    }

    fn operator_of(&self, term: &Term) -> Option<OperatorId> {
        let View::Stmt(name, args) = term.view() else { return None };
        let Head::Stmt(index) = self.arena.lookup(name)? else { return None };
        Some(index).filter(|&index| self.operators[index].params.len() == args.len())
    }
}

impl StatementPrinter<'_> {
    /// Writes `text`, with a space before it if asked, or if it would otherwise merge with what came before.
    fn write(&mut self, text: &str, spaced: bool) {
        let class =
            |c: char| (!STANDS_ALONE.contains(&c) && c != ' ').then(|| c.is_alphanumeric() || "_'.".contains(c));
        let last = self.out.chars().next_back();
        let first = text.chars().next();
        let merges = last.and_then(class).is_some_and(|last| Some(last) == first.and_then(class));
        if (spaced || merges) && last.is_some_and(|last| last != ' ') {
            self.out.push(' ');
        }
        self.out.push_str(text);
    }

    /// Loops along the right operands of an infix operator, so that a sequence can be of any length.
    fn statement(&mut self, mut term: &Term) {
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
                let chained = notation.is_infix() && self.language.operator_of(arg) == Some(operator);
                match (hole, follow) {
                    (Hole::Stmt, Follow::Nothing) if chained && !after_value => rest = Some(arg),
                    (Hole::Stmt, _) => self.operand(arg, follow, after_value),
                    (_, _) => {
                        let rivals = &notation.rivals[place];
                        let text = operand_text(arg, rivals.level);
                        let widened = matches!(follow, Follow::Token("#")) && text.ends_with(|c: char| c.is_numeric());
                        let absorbed = (after_value && text.starts_with(['-', '[']))
                            || text.starts_with(&rivals.leading[..])
                            || (widened && !matches!(hole, Hole::Var(_)));
                        self.write(&if absorbed { format!("({text})") } else { text }, false);
                    }
                }
                after_value = hole != Hole::Stmt;
            }
            let Some(rest) = rest else { return };
            term = rest;
        }
        self.write(&term.to_string(), false);
    }

    fn operand(&mut self, term: &Term, follow: Follow<'_>, after_value: bool) {
        let notations = &self.language.notations;
        let braced = self.language.operator_of(term).is_some_and(|operator| {
            let notation = notations.of(operator);
            notation.is_infix()
                || (after_value && !notation.token(0).is_some_and(|token| notations.words.contains(token)))
                || match follow {
                    Follow::Nothing => false,
                    Follow::Token(token) => notations.continues(token),
                    Follow::Hole => true,
                }
        });
        self.write(if braced { "{ " } else { "" }, false);
        grow(|| self.statement(term));
        self.write(if braced { " }" } else { "" }, false);
    }
}
