//! Parsing statements in a language's own notation. The longest match wins.

use super::ast::{ExprId, Shape};
use super::cursor::Cursor;
use super::grouping::{Link, Row};
use super::lexer::TokenKind;
use super::{Hole, LanguageDef, Piece};
use crate::term::OperatorId;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;

pub(super) type Holes = SmallVec<[ExprId; 4]>;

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

    /// Statements joined by infix operators, with any `;` after the last.
    pub fn sequence(&mut self, cursor: &mut Cursor<'a>) -> Option<ExprId> {
        let joined = self.joined(cursor, 0)?;
        if cursor.token(cursor.at + 1).kind == TokenKind::End || &**cursor.word(cursor.at + 1) == "}" {
            cursor.eat(";");
        }
        Some(joined)
    }

    /// Statements joined by infix operators of at least this level.
    fn joined(&mut self, cursor: &mut Cursor<'a>, level: u8) -> Option<ExprId> {
        let notations = &self.language.notations;
        let first = self.statement(cursor)?;
        let mut links: Vec<Link> = Vec::new();
        let infix = notations.by_statement.iter().filter(|&&operator| {
            let notation = notations.of(operator);
            notation.is_infix() && notation.infix_binding().level >= level
        });
        loop {
            let start = cursor.at;
            let Some((operator, holes)) = self.longest(cursor, infix.clone(), Some(first), false) else { break };
            links.push(Link { operator, holes, start, span: cursor.since(start) });
            if self.depth == 0 {
                self.memo.clear();
            }
        }
        Row { language: self.language, cursor }.group(first, &links)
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
        let notations = &self.language.notations;
        let notation = notations.of(operator);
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
                        Hole::Stmt => match notation.reach().filter(|_| place + 1 == notation.pieces.len()) {
                            Some(level) => self.joined(cursor, level)?,
                            None => self.statement(cursor)?,
                        },
                        Hole::Expr(_) => {
                            cursor.expression_from(follow.map_or(0, |token| notations.level_before(token)))?
                        }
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
