//! The concrete syntax of statement operators.

use super::ast::NotationDecl;
use super::expression::level_before;
use super::lexer::{Symbols, TokenKind, Tokens};
use super::{Code, Hole, LanguageDef, Operator, Param, Problem, Span};
use crate::term::{Arena, Binding, Head, InfixFun, Op, OperatorId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use typed_index_collections::TiVec;

/// The most tokens and holes in a notation.
const MAX_PIECES: usize = 256;
/// That of an infix notation which states none.
const USUAL_BINDING: Binding = Binding { level: 50, is_left: false };

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Token(Arc<str>),
    /// The place of this parameter.
    Hole(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Notation {
    pub pieces: Vec<Piece>,
    /// For each piece, whether the spec has a space before it.
    pub spaced: Vec<bool>,
    /// Whether it starts, and whether it ends, with a `Stmt` hole. With both it is infix.
    pub open_left: bool,
    pub open_right: bool,
    /// As the spec states it.
    pub binding: Option<Binding>,
    /// For each piece, what the notations that are the same up to there could take from a value in its place.
    pub rivals: Vec<Rivals>,
}

#[derive(Clone, Debug, Default)]
pub struct Rivals {
    /// The symbols with which they go on, and with which a value can start too.
    pub leading: Vec<char>,
    /// A value must bind at least this tightly, or one of them could take only a part of it.
    pub level: u8,
}

impl Notation {
    pub fn is_infix(&self) -> bool {
        self.open_left && self.open_right
    }

    /// How it binds, if it is infix.
    pub fn infix_binding(&self) -> Binding {
        self.binding.unwrap_or(USUAL_BINDING)
    }

    /// For a prefix notation with a level: the least level of an infix operator that its last statement takes in.
    pub fn reach(&self) -> Option<u8> {
        self.binding.filter(|_| !self.open_left).map(|binding| binding.operand_levels()[1])
    }

    pub fn ends_with_token(&self) -> bool {
        self.last_hole().is_none()
    }

    pub fn last_hole(&self) -> Option<usize> {
        if let Some(Piece::Hole(param)) = self.pieces.last() { Some(*param) } else { None }
    }

    pub fn token(&self, place: usize) -> Option<&str> {
        if let Some(Piece::Token(token)) = self.pieces.get(place) { Some(token) } else { None }
    }

    fn push(&mut self, piece: Piece, spaced: bool) {
        self.spaced.push(spaced && !self.pieces.is_empty());
        self.pieces.push(piece);
    }

    /// `name(arg, …)`, or the bare name.
    fn plain(operator: &Operator) -> Notation {
        let mut notation = Notation::default();
        notation.push(Piece::Token(operator.name.clone()), false);
        for param in 0..operator.params.len() {
            notation.push(Piece::Token(if param == 0 { "(" } else { "," }.into()), false);
            notation.push(Piece::Hole(param), param > 0);
        }
        if !operator.params.is_empty() {
            notation.push(Piece::Token(")".into()), false);
        }
        notation
    }

    /// `//` starts a comment, unless only as a symbol does it give a notation.
    pub(super) fn parse(params: &[Param], text: &str, span: Span, arena: &Arena) -> Result<Notation, Problem> {
        let read = |has_comments| {
            Notation::read(params, &Tokens::new(text, span, Symbols::Notation { has_comments }), span, arena)
        };
        read(true).or_else(|_| read(false))
    }

    fn declared(operator: &Operator, decl: NotationDecl, text: &str, arena: &Arena) -> Result<Notation, Problem> {
        let notation = Notation::parse(&operator.params, text, decl.text, arena)?;
        if decl.binding.is_some() && !notation.open_right {
            let message = "only a notation that ends with a statement has a level";
            return Err(Problem::new(Code::BadNotation, decl.text, message));
        }
        Ok(Notation { binding: decl.binding, ..notation })
    }

    fn read(params: &[Param], tokens: &Tokens, span: Span, arena: &Arena) -> Result<Notation, Problem> {
        let fault = |span: Span, message: String| Problem::new(Code::BadNotation, span, message);
        let mut notation = Notation::default();
        let mut end = 0;
        for &token in tokens.list.iter().filter(|token| token.kind != TokenKind::End) {
            let word = tokens.text(token);
            let here = Span { start: token.start, end: token.end, ..span };
            let piece = match params.iter().position(|param| param.name == *word) {
                Some(param) if notation.pieces.contains(&Piece::Hole(param)) => {
                    return Err(fault(here, format!("the notation repeats the parameter `{word}`")));
                }
                Some(param) => Piece::Hole(param),
                None if matches!(arena.lookup(word), Some(Head::Var(_))) => {
                    let problem = fault(here, format!("the notation's word `{word}` is also a variable"));
                    return Err(problem.help("choose another word, or make it a parameter"));
                }
                None => Piece::Token(word.clone()),
            };
            notation.push(piece, token.start > end);
            end = token.end;
        }
        let omitted = (0..params.len()).find(|&param| !notation.pieces.contains(&Piece::Hole(param)));
        if let Some(name) = omitted.map(|param| &params[param].name) {
            let problem = fault(span, format!("the notation omits the parameter `{name}`"));
            return Err(problem.help(format!("write `{name}` where its argument goes")));
        }
        if notation.pieces.len() > MAX_PIECES {
            return Err(Problem::new(Code::Limit, span, format!("a notation has at most {MAX_PIECES} parts")));
        }
        let shape = notation.shape(params);
        let open_left = shape.first() == Some(&STMT);
        let open_right = shape.last() == Some(&STMT);
        let count = |brace: &str| shape.iter().filter(|token| **token == brace).count();
        match shape[..] {
            [] => Err(fault(span, "the notation is empty".into())),
            [STMT] | ["{", STMT, "}"] => Err(fault(span, "the notation cannot be told from its own argument".into())),
            _ if arena.code_shape().is_some() && (count(";") + count("#") > 0 || shape.get(1) == Some(&":")) => Err(
                fault(span, "in flat code, `;` ends an instruction, `#` starts a comment and `:` ends a label".into()),
            ),
            _ if count("{") != count("}") => {
                Err(fault(span, "the notation's braces do not match, and braces group statements".into()))
            }
            _ => Ok(Notation { open_left, open_right, ..notation }),
        }
    }

    /// The tokens, with a mark for each hole. Two notations of one shape cannot be told apart.
    fn shape<'a>(&'a self, params: &[Param]) -> Vec<&'a str> {
        let mark = |piece: &'a Piece| match piece {
            Piece::Token(token) => &**token,
            Piece::Hole(param) if params[*param].hole == Hole::Stmt => STMT,
            Piece::Hole(_) => VALUE,
        };
        self.pieces.iter().map(mark).collect()
    }
}

// No token holds a space.
const STMT: &str = "a statement";
const VALUE: &str = "an expression";

/// The rivals at each place of each shape.
fn rivals(shapes: &[Vec<&str>], notations: &Notations) -> Vec<Vec<Rivals>> {
    let mut after: FxHashMap<&[&str], Rivals> = FxHashMap::default();
    for shape in shapes {
        for place in 0..shape.len() {
            let rivals = after.entry(&shape[..place]).or_default();
            match shape[place..] {
                [VALUE, next, ..] => rivals.level = rivals.level.max(notations.level_before(next)),
                [first @ ("-" | "!" | "["), ..] if !rivals.leading.iter().any(|&known| first.starts_with(known)) => {
                    rivals.leading.extend(first.chars());
                }
                _ => {}
            }
        }
    }
    shapes.iter().map(|shape| (0..shape.len()).map(|place| after[&shape[..place]].clone()).collect()).collect()
}

fn same_shape(language: &LanguageDef, texts: &[Option<NotationDecl>], own: OperatorId, other: OperatorId) -> Problem {
    let span =
        |operator: OperatorId| texts[operator.index()].map_or(language.operators[operator].span, |decl| decl.text);
    let [own_name, other_name] = [own, other].map(|operator| &language.operators[operator].name);
    let message = format!("the notation of `{own_name}` cannot be told from that of `{other_name}`");
    Problem::new(Code::BadNotation, span(own), message)
        .related(span(other), "the other")
        .help("add a word to one of them; the sorts of holes do not tell notations apart")
}

/// The notations of a language, indexed for its parser and printer.
#[derive(Clone, Debug, Default)]
pub struct Notations {
    all: TiVec<OperatorId, Notation>,
    /// The operators whose notation starts with each token.
    pub by_first_token: FxHashMap<Arc<str>, Vec<OperatorId>>,
    /// Those that start with a hole that is not a statement.
    pub by_value: Vec<OperatorId>,
    /// Those that start with a statement: infix and postfix ones.
    pub by_statement: Vec<OperatorId>,
    pub words: FxHashSet<Arc<str>>,
    pub symbols: Vec<Arc<str>>,
    /// Tokens with which a longer notation goes on where a shorter one is complete.
    extenders: FxHashSet<Arc<str>>,
    /// Whether one goes on with a hole instead.
    pub open_ended: bool,
    /// Whether a token of some notation is a number.
    pub has_numbers: bool,
    /// Whether `[` after a value belongs to a notation, since programs have nothing to index.
    pub own_brackets: bool,
    pub infix_funs: Vec<InfixFun>,
}

impl Notations {
    pub(super) fn new(
        language: &LanguageDef,
        arena: &Arena,
        texts: &[Option<NotationDecl>],
        infix_funs: Vec<InfixFun>,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let mut all: TiVec<OperatorId, Notation> = TiVec::new();
        for (operator, text) in language.operators.iter().zip(texts) {
            let parsed = text
                .map(|decl| Notation::declared(operator, decl, &language.sources[decl.text.file as usize].text, arena));
            all.push(match parsed {
                Some(Ok(notation)) => notation,
                Some(Err(problem)) => {
                    problems.push(problem);
                    Notation::plain(operator)
                }
                None => Notation::plain(operator),
            });
        }
        let shapes: Vec<Vec<&str>> =
            all.iter().zip(&language.operators).map(|(own, operator)| own.shape(&operator.params)).collect();
        let mut owners: FxHashMap<&[&str], OperatorId> = FxHashMap::default();
        for (operator, shape) in all.keys().zip(&shapes) {
            let first = *owners.entry(shape).or_insert(operator);
            if first != operator {
                problems.push(same_shape(language, texts, operator, first));
            }
        }
        let mut notations = Notations::default();
        for fun in infix_funs {
            notations.add_token(&fun.symbol);
            notations.infix_funs.push(fun);
        }
        let can_index = language.uses.contains(&Head::Op(Op::Select))
            || arena.vars().iter().any(|var| var.sort.scalar().is_none() && !var.sort.is_stream());
        notations.own_brackets = !can_index && shapes.iter().any(|shape| shape.contains(&"["));
        for ((operator, notation), shape) in all.iter_enumerated().zip(&shapes) {
            notations.index(operator, notation, shape, &|prefix| owners.contains_key(prefix));
        }
        let rivals = rivals(&shapes, &notations);
        for (notation, rivals) in all.iter_mut().zip(rivals) {
            notation.rivals = rivals;
        }
        Notations { all, ..notations }
    }

    /// Notes how a notation starts, which tokens it has, and where it goes on past a whole shorter one.
    fn index(&mut self, operator: OperatorId, notation: &Notation, shape: &[&str], is_whole: &dyn Fn(&[&str]) -> bool) {
        let is_postfix = notation.open_left && !notation.is_infix();
        for length in 1..shape.len() {
            if is_whole(&shape[..length]) || (is_postfix && length == 1) {
                self.open_ended |= notation.token(length).is_none();
                self.extenders.insert(shape[length].into());
            }
        }
        match shape[0] {
            STMT => self.by_statement.push(operator),
            VALUE => self.by_value.push(operator),
            token => self.by_first_token.entry(token.into()).or_default().push(operator),
        }
        self.add_tokens(notation);
    }

    pub(super) fn add_tokens(&mut self, notation: &Notation) {
        for token in (0..notation.pieces.len()).filter_map(|place| notation.token(place)) {
            self.add_token(token);
        }
    }

    fn add_token(&mut self, token: &str) {
        self.has_numbers |= token.starts_with(|first: char| first.is_ascii_digit());
        if token.starts_with(|first: char| first.is_alphanumeric() || first == '_') {
            self.words.insert(token.into());
        } else if token.len() > 1 && !self.symbols.iter().any(|known| **known == *token) {
            self.symbols.push(token.into());
        }
    }

    /// The `fun` that programs write with this symbol.
    pub fn infix_fun(&self, symbol: &str) -> Option<&InfixFun> {
        self.infix_funs.iter().find(|fun| *fun.symbol == *symbol)
    }

    /// The level above which an expression of a program must stay if `token` is to end it.
    pub fn level_before(&self, token: &str) -> u8 {
        self.infix_fun(token).map_or_else(|| level_before(token), |fun| fun.binding.level + 1)
    }

    pub fn of(&self, operator: OperatorId) -> &Notation {
        &self.all[operator]
    }

    /// Whether `token`, coming after a statement, could be read as a part of it.
    pub fn continues(&self, token: &str) -> bool {
        let in_expression = match token {
            "(" | "#" => true,
            "[" => !self.own_brackets,
            _ => self.level_before(token) > 0,
        };
        self.open_ended || in_expression || self.extenders.contains(token)
    }
}
