//! Grouping a row of statements by the levels of the infix operators between them.

use super::ast::{ExprId, Shape};
use super::cursor::Cursor;
use super::notation::Notation;
use super::program::Holes;
use super::{Code, LanguageDef, Piece, Problem, Span};
use crate::term::OperatorId;

/// An infix operator with the statement after it. Its first hole is not yet filled.
pub struct Link {
    pub operator: OperatorId,
    pub holes: Holes,
    /// Its first token.
    pub start: usize,
    pub span: Span,
}

pub struct Row<'r, 'a> {
    pub language: &'a LanguageDef,
    pub cursor: &'r mut Cursor<'a>,
}

impl<'a> Row<'_, 'a> {
    /// The statement that `first` and the links after it make. It recurses only once for each level.
    pub fn group(&mut self, first: ExprId, links: &[Link]) -> Option<ExprId> {
        let levels: Vec<u8> = links.iter().map(|link| self.notation(link).infix_binding().level).collect();
        let Some(&lowest) = levels.iter().min() else { return Some(first) };
        let mut loosest: Vec<&Link> = Vec::new();
        let mut operands = Vec::new();
        let (mut operand, mut from) = (first, 0);
        for (place, link) in links.iter().enumerate().filter(|(place, _)| levels[*place] == lowest) {
            if let Some(before) = loosest.last() {
                self.check_neighbours(before, link)?;
            }
            operands.push(self.group(operand, &links[from..place])?);
            loosest.push(link);
            (operand, from) = (link.holes[self.notation(link).last_hole()?], place + 1);
        }
        operands.push(self.group(operand, &links[from..])?);
        if self.notation(loosest[0]).infix_binding().is_left {
            self.nest_left(&loosest, &operands)
        } else {
            self.nest_right(&loosest, &operands)
        }
    }

    fn notation(&self, link: &Link) -> &'a Notation {
        self.language.notations.of(link.operator)
    }

    /// Two operators of one level stand in a row only if both group to the left.
    fn check_neighbours(&mut self, before: &Link, link: &Link) -> Option<()> {
        if before.operator == link.operator || [before, link].iter().all(|it| self.notation(it).infix_binding().is_left)
        {
            return Some(());
        }
        let [first, second] = [before, link].map(|it| &self.language.operators[it.operator].name);
        let message = format!("the infix operators `{first}` and `{second}` need braces between them");
        self.cursor.refuse(Problem::new(Code::Syntax, self.cursor.span(link.start), message))
    }

    fn nest_left(&mut self, links: &[&Link], operands: &[ExprId]) -> Option<ExprId> {
        links.iter().zip(&operands[1..]).try_fold(operands[0], |left, (link, &right)| self.filled(link, [left, right]))
    }

    fn nest_right(&mut self, links: &[&Link], operands: &[ExprId]) -> Option<ExprId> {
        let mut chain = Vec::new();
        for (link, &left) in links.iter().zip(operands) {
            chain.push(self.filled(link, [left, ExprId(0)])?);
        }
        chain.extend(operands.last());
        self.cursor.build(Shape::Chain(links[0].operator), &chain, links[0].start)
    }

    fn filled(&mut self, link: &Link, [left, right]: [ExprId; 2]) -> Option<ExprId> {
        let notation = self.notation(link);
        let Piece::Hole(first) = notation.pieces[0] else { return None };
        let mut holes = link.holes.clone();
        holes[first] = left;
        holes[notation.last_hole()?] = right;
        let id = self.cursor.build(Shape::Stmt(link.operator), &holes, link.start)?;
        self.cursor.exprs.0[id.0 as usize].span = link.span;
        Some(id)
    }
}
