//! Parsing statements in a language's own notation. The longest match wins.

use super::ast::{ExprId, Shape};
use super::cursor::Cursor;
use super::expression::level_before;
use super::lexer::TokenKind;
use super::{Code, Hole, LanguageDef, Piece, Problem};
use crate::term::OperatorId;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;

type Holes = SmallVec<[ExprId; 4]>;

/// How well a notation matches. More is better, in the order of the fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    end: usize,
    own_tokens: usize,
    holes: Reverse<usize>,
}

pub struct StatementParser<'a> {
    language: &'a LanguageDef,
    /// The statement that starts at each token, and where it ends. Notations with a common prefix ask again.
    memo: FxHashMap<usize, Option<(ExprId, usize)>>,
    depth: usize,
}

impl<'a> StatementParser<'a> {
    pub fn new(language: &'a LanguageDef) -> Self {
        StatementParser { language, memo: FxHashMap::default(), depth: 0 }
    }

    /// Statements joined by one infix operator, with any `;` after the last.
    pub fn sequence(&mut self, cursor: &mut Cursor<'a>) -> Option<ExprId> {
        let start = cursor.at;
        let notations = &self.language.notations;
        let mut last = self.statement(cursor)?;
        let mut links = Vec::new();
        let mut joined_by = None;
        loop {
            let after = cursor.at;
            let infix = notations.by_statement.iter().filter(|&&operator| notations.of(operator).is_infix());
            let Some((operator, mut holes)) = self.longest(cursor, infix, Some(last), false) else { break };
            if let Some(first) = joined_by.replace(operator).filter(|&first| first != operator) {
                let [first, second] = [first, operator].map(|at| &self.language.operators[at].name);
                let message = format!("the infix operators `{first}` and `{second}` need braces between them");
                return cursor.refuse(Problem::new(Code::Syntax, cursor.span(after), message));
            }
            let open = notations.of(operator).last_hole()?;
            last = std::mem::replace(&mut holes[open], ExprId(0));
            links.push(cursor.build(Shape::Stmt(operator), &holes, after)?);
            if self.depth == 0 {
                self.memo.clear();
            }
        }
        let closes = cursor.token(cursor.at + 1).kind == TokenKind::End || &**cursor.word(cursor.at + 1) == "}";
        if closes {
            cursor.eat(";");
        }
        match joined_by {
            Some(operator) => {
                links.push(last);
                cursor.build(Shape::Chain(operator), &links, start)
            }
            None => Some(last),
        }
    }

    /// One statement that is not infix at its top.
    fn statement(&mut self, cursor: &mut Cursor<'a>) -> Option<ExprId> {
        let start = cursor.at;
        let result = match self.memo.get(&start) {
            Some(&known) => known,
            None => {
                self.depth += 1;
                let parsed = cursor.nested(|cursor| self.with_postfixes(cursor)).map(|id| (id, cursor.at));
                self.depth -= 1;
                self.memo.insert(start, parsed);
                parsed
            }
        };
        cursor.at = result.map_or(start, |(_, end)| end);
        if result.is_none() {
            cursor.summarise("a statement");
        }
        result.map(|(id, _)| id)
    }

    fn with_postfixes(&mut self, cursor: &mut Cursor<'a>) -> Option<ExprId> {
        let start = cursor.at;
        let notations = &self.language.notations;
        let mut statement = self.closed(cursor)?;
        let postfix = notations.by_statement.iter().filter(|&&operator| !notations.of(operator).is_infix());
        while let Some((operator, holes)) = self.longest(cursor, postfix.clone(), Some(statement), false) {
            statement = cursor.build(Shape::Stmt(operator), &holes, start)?;
        }
        Some(statement)
    }

    fn closed(&mut self, cursor: &mut Cursor<'a>) -> Option<ExprId> {
        let start = cursor.at;
        let notations = &self.language.notations;
        let by_token = notations.by_first_token.get(cursor.word(start)).into_iter().flatten();
        let candidates = by_token.chain(&notations.by_value);
        // Between two words of a notation a sequence needs no braces, as long as nothing else fits.
        let found = self.longest(cursor, candidates.clone(), None, false);
        if let Some((operator, holes)) = found.or_else(|| self.longest(cursor, candidates, None, true)) {
            return cursor.build(Shape::Stmt(operator), &holes, start);
        }
        cursor.expect("{")?;
        let inner = self.sequence(cursor)?;
        cursor.expect("}")?;
        Some(inner)
    }

    /// The candidate that matches the most tokens; of equals, the one with the most tokens of its own, and then the
    /// fewest holes.
    fn longest(
        &mut self,
        cursor: &mut Cursor<'a>,
        candidates: impl Iterator<Item = &'a OperatorId>,
        left: Option<ExprId>,
        loose: bool,
    ) -> Option<(OperatorId, Holes)> {
        let start = cursor.at;
        let mut best: Option<(Rank, OperatorId, Holes)> = None;
        for &operator in candidates {
            cursor.at = start;
            let Some(holes) = self.pieces(cursor, operator, left, loose) else { continue };
            let own_tokens = self.language.notations.of(operator).pieces.len() - holes.len();
            let rank = Rank { end: cursor.at, own_tokens, holes: Reverse(holes.len()) };
            if rank.end > start && best.as_ref().is_none_or(|(known, ..)| rank > *known) {
                best = Some((rank, operator, holes));
            }
        }
        if cursor.refused() {
            best = None;
        }
        cursor.at = best.as_ref().map_or(start, |(rank, ..)| rank.end);
        best.map(|(_, operator, holes)| (operator, holes))
    }

    fn pieces(
        &mut self,
        cursor: &mut Cursor<'a>,
        operator: OperatorId,
        left: Option<ExprId>,
        loose: bool,
    ) -> Option<Holes> {
        let notation = self.language.notations.of(operator);
        let params = &self.language.operators[operator].params;
        let mut holes: Holes = smallvec![ExprId(0); params.len()];
        for (place, piece) in notation.pieces.iter().enumerate() {
            let start = cursor.at;
            let follow = notation.token(place + 1);
            match (piece, left) {
                (Piece::Token(token), _) => cursor.expect(token)?,
                (Piece::Hole(param), Some(left)) if place == 0 => holes[*param] = left,
                (Piece::Hole(param), _) => {
                    holes[*param] = match params[*param].hole {
                        Hole::Stmt if loose && follow.is_some() => self.sequence(cursor)?,
                        Hole::Stmt => self.statement(cursor)?,
                        Hole::Expr(_) => cursor.expression_from(follow.map_or(0, level_before))?,
                        Hole::Const(_) => cursor.atom()?,
                        Hole::Var(_) if follow != Some("(") && cursor.at_call() => cursor.wanted("a variable")?,
                        Hole::Var(_) => {
                            let name = cursor.name()?;
                            cursor.build(Shape::Name(name.text), &[], start)?
                        }
                    }
                }
            }
        }
        Some(holes)
    }
}
