//! Choosing a text for a program that reads back as that program.
//!
//! Notations can run into each other in more ways than the printer can foresee, so each text is put to the parser.

use super::ast::{ExprId, Exprs, Shape};
use super::print::{Braces, Brackets, Printed};
use super::{Dialect, Hole, LanguageDef, Piece, Source, Typed};
use crate::term::{Arena, Exporter, Id, OperatorId, Term, View, grow};
use std::ops::Range;

/// A program that is larger than this as a tree can only have come from sharing, and is printed with `let`.
const LARGEST_PROGRAM: u32 = 1 << 24;
/// A program that is larger than this is not read back, since a trace would parse it at each step.
const LARGEST_READ_BACK: u32 = 100_000;

/// The ways to write a program in its notation, the plainest first.
const SPELLINGS: [(Brackets, Braces); 6] = [
    (Brackets::Needed, Braces::Needed),
    (Brackets::Compound, Braces::Needed),
    (Brackets::Needed, Braces::All),
    (Brackets::Compound, Braces::All),
    (Brackets::All, Braces::Needed),
    (Brackets::All, Braces::All),
];

impl LanguageDef {
    /// The text of a statement, an outcome or an expression.
    pub fn show(&self, arena: &Arena, id: Id) -> String {
        self.show_term(&Exporter::default().term(arena, id))
    }

    /// A statement is in its notation, unless only [`quoted`] reads back.
    pub fn show_term(&self, term: &Term) -> String {
        if self.code.is_some() {
            return self.code_text(term, true).unwrap_or_else(|| term.to_string());
        }
        if term.size() > LARGEST_PROGRAM || self.operator_of(term).is_none() {
            return term.to_string();
        }
        if let Some(text) = self.in_notation(term) {
            return text;
        }
        // No text reads back for a program that is cut short, too deep, or of another language.
        let quoted = quoted(term);
        if self.is_program(term) && self.syntax_of(&quoted).is_some() { quoted } else { self.plainly(term) }
    }

    /// A statement for an engine's own parser, which knows nothing but the notation.
    pub fn source_text(&self, arena: &Arena, id: Id) -> String {
        let term = Exporter::default().term(arena, id);
        if term.size() > LARGEST_PROGRAM {
            return term.to_string();
        }
        self.code_text(&term, false).or_else(|| self.in_notation(&term)).unwrap_or_else(|| self.plainly(&term))
    }

    /// In the notation, whether or not that reads back. The pattern of a rule never does.
    pub fn plainly(&self, term: &Term) -> String {
        self.print(term, Brackets::Needed, Braces::Needed).text
    }

    /// The plainest text in the notation that reads back.
    fn in_notation(&self, term: &Term) -> Option<String> {
        if self.holds_hidden_operator(term) {
            return None;
        }
        // A test shows that the bundled notations need no second look, which would slow every request.
        let is_bundled = self.operators.iter().all(|operator| self.sources[operator.span.file as usize].bundled);
        if is_bundled || term.size() > LARGEST_READ_BACK {
            return Some(self.plainly(term));
        }
        let mut texts = SPELLINGS.iter().map(|&(brackets, braces)| self.print(term, brackets, braces));
        texts.find(|printed| self.reads_back(term, printed)).map(|printed| printed.text)
    }

    /// Whether a rule has put in a built-in operator whose symbol, in the notation, is that of a `fun`.
    fn holds_hidden_operator(&self, term: &Term) -> bool {
        let is_hidden =
            |term: &Term| matches!(term.view(), View::Op(op, [_, _]) if self.notations.infix_fun(op.name()).is_some());
        !self.notations.infix_funs.is_empty()
            && term.fold(|term, args: &[bool]| args.contains(&true) || is_hidden(term))
    }

    /// Whether the parser finds the same statements in the text, and each value where the printer put it.
    pub(super) fn reads_back(&self, term: &Term, printed: &Printed) -> bool {
        let Some((exprs, root)) = self.syntax_of(&printed.text) else { return false };
        Comparison { language: self, exprs: &exprs, values: printed.values.iter() }.statement(root, term)
    }

    fn syntax_of(&self, text: &str) -> Option<(Exprs, ExprId)> {
        Typed::new(self, Source::text("", text), Dialect::Running).program_syntax(&self.arena).ok()
    }

    /// Whether every statement in a term is one of this language.
    fn is_program(&self, term: &Term) -> bool {
        term.fold(|term, args: &[bool]| {
            let is_foreign = matches!(term.view(), View::Stmt(..)) && self.operator_of(term).is_none();
            !is_foreign && !args.contains(&false)
        })
    }
}

/// A program as a rule would write it, between quotes. No notation can hold a quote, so this has only one reading.
pub fn quoted(program: &Term) -> String {
    format!("\"{program}\"")
}

/// A walk over a parsed text and the program that it was printed from.
struct Comparison<'a> {
    language: &'a LanguageDef,
    exprs: &'a Exprs,
    /// The places of the values that are still to come.
    values: std::slice::Iter<'a, Range<usize>>,
}

impl Comparison<'_> {
    fn statement(&mut self, id: ExprId, term: &Term) -> bool {
        let expr = &self.exprs[id];
        match expr.shape {
            Shape::Stmt(operator) => self.arguments(operator, &expr.args, term, None),
            Shape::Chain(operator) => self.chain(operator, &expr.args, term),
            _ => false,
        }
    }

    fn chain(&mut self, operator: OperatorId, links: &[ExprId], mut term: &Term) -> bool {
        let Some((&last, links)) = links.split_last() else { return false };
        let Some(open) = self.language.notations.of(operator).last_hole() else { return false };
        for &link in links {
            if !self.arguments(operator, &self.exprs[link].args, term, Some(open)) {
                return false;
            }
            term = &term.args()[open];
        }
        grow(|| self.statement(last, term))
    }

    /// Compares in the order of the text. `open` is the parameter that a link of a chain leaves out.
    fn arguments(&mut self, operator: OperatorId, args: &[ExprId], term: &Term, open: Option<usize>) -> bool {
        let language = self.language;
        if language.operator_of(term) != Some(operator) {
            return false;
        }
        language.notations.of(operator).pieces.iter().all(|piece| match *piece {
            Piece::Token(_) => true,
            Piece::Hole(param) if Some(param) == open => true,
            Piece::Hole(param) if language.operators[operator].params[param].hole == Hole::Stmt => {
                grow(|| self.statement(args[param], &term.args()[param]))
            }
            Piece::Hole(param) => self.values.next() == Some(&self.exprs[args[param]].span.range()),
        })
    }
}
