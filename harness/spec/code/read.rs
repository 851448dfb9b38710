//! Reading flat code as an assembler does: labels and instructions, in two passes.

use super::macros::Macro;
use crate::spec::ast::{ExprId, Name, Shape};
use crate::spec::cursor::Cursor;
use crate::spec::elaborate::Elaborator;
use crate::spec::expression::{fits, level_before};
use crate::spec::lexer::TokenKind;
use crate::spec::notation::Notation;
use crate::spec::{Code, Hole, LanguageDef, Param, Piece, Problem, Span};
use crate::term::{Arena, Id, MAX_INSTRUCTIONS, OperatorId, Sort, Val, signed};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a line may be written as.
#[derive(Clone, Copy)]
enum Spelling {
    Instruction(OperatorId),
    /// By its place among the macros.
    Macro(usize),
}

enum Operand {
    /// A variable, an expression, or a literal that is no number.
    Term(ExprId),
    /// A number, perhaps added to an address.
    Number { base: Option<Base>, number: IBig, span: Span },
}

enum Base {
    /// `.`
    Here,
    Label(Arc<str>),
    /// `1f` and `1b`: the nearest label `1` after this line, and before it.
    Ahead(Arc<str>),
    Behind(Arc<str>),
}

struct Line {
    spelling: Spelling,
    operands: Vec<Operand>,
    span: Span,
}

/// A program as it is written, which the first pass gives.
#[derive(Default)]
pub struct Assembler {
    lines: Vec<Line>,
    /// For each label, the lines that it stands before. Only a number may be a label more than once.
    labels: FxHashMap<Arc<str>, Vec<(usize, Span)>>,
    /// The line that `=>` marks as the next to run.
    marked: Option<usize>,
}

pub struct Assembled {
    pub program: Id,
    /// The numbers that were wrapped to fit, each with what is to be said of it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub wrapped: Vec<(Span, String)>,
}

/// The text with spaces in place of each comment from `#` to the end of its line. In `5#8` that starts no comment.
pub fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let is_digit_at =
            |at: Option<usize>| at.and_then(|at| line.as_bytes().get(at)).is_some_and(u8::is_ascii_hexdigit);
        let is_comment = |at: &usize| !is_digit_at(at.checked_sub(1)) || !is_digit_at(Some(at + 1));
        let start = line.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(line.len());
        plain.push_str(&line[..start]);
        plain.extend(line[start..].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    plain
}

fn macros(language: &LanguageDef) -> &[Macro] {
    language.code.as_ref().map_or(&[], |code| &code.macros)
}

impl Spelling {
    fn parts(self, language: &LanguageDef) -> (&Notation, &[Param]) {
        match self {
            Spelling::Instruction(operator) => (language.notations.of(operator), &language.operators[operator].params),
            Spelling::Macro(place) => (&macros(language)[place].notation, &macros(language)[place].params),
        }
    }

    fn length(self, language: &LanguageDef, arena: &Arena) -> u64 {
        match self {
            Spelling::Instruction(operator) => arena.code_shape().map_or(1, |shape| shape.lengths[operator]),
            Spelling::Macro(place) => macros(language)[place].body.iter().map(|&own| arena.length_of(own)).sum(),
        }
    }
}

impl Assembler {
    /// `may_be_running` allows the mark `=>`.
    pub fn read<'a>(
        cursor: &mut Cursor<'a>,
        language: &'a LanguageDef,
        arena: &Arena,
        may_be_running: bool,
    ) -> Option<Assembler> {
        let mut assembler = Assembler::default();
        loop {
            while cursor.eat(";") {}
            if cursor.kind() == TokenKind::End && !assembler.lines.is_empty() {
                return Some(assembler);
            }
            if may_be_running && assembler.marked.is_none() && eat_mark(cursor) {
                assembler.marked = Some(assembler.lines.len());
            }
            if let Some(label) = label_definition(cursor) {
                assembler.define(cursor, label)?;
            } else if assembler.lines.len() == MAX_INSTRUCTIONS {
                let message = format!("the code has more than the limit of {MAX_INSTRUCTIONS} instructions");
                return cursor.refuse(Problem::new(Code::Limit, cursor.span(cursor.at), message));
            } else {
                assembler.lines.push(line(cursor, language, arena)?);
            }
        }
    }

    fn define(&mut self, cursor: &mut Cursor<'_>, label: Name) -> Option<()> {
        let places = self.labels.entry(label.text.clone()).or_default();
        if let Some(&(_, first)) = places.first()
            && !label.text.starts_with(|first: char| first.is_ascii_digit())
        {
            let problem =
                Problem::new(Code::DuplicateName, label.span, format!("the label `{}` is used twice", label.text));
            return cursor.refuse(problem.related(first, "first used here"));
        }
        places.push((self.lines.len(), label.span));
        Some(())
    }

    /// The second pass, in which each line has its address.
    pub fn assemble(&self, elaborator: &mut Elaborator<'_>, whole: Span) -> Result<Assembled, Problem> {
        let language = elaborator.language;
        let mut addresses = vec![elaborator.arena.code_shape().map_or(0, |shape| shape.start)];
        for (place, line) in self.lines.iter().enumerate() {
            addresses.push(addresses[place] + line.spelling.length(language, elaborator.arena));
        }
        let mut pass = SecondPass { assembler: self, addresses, wrapped: Vec::new() };
        let mut instructions = Vec::new();
        for place in 0..self.lines.len() {
            instructions.extend(pass.line(elaborator, place)?);
        }
        let arena = &mut *elaborator.arena;
        let mut program = arena.try_program(&instructions).map_err(|why| Problem::new(Code::Limit, whole, why))?;
        if let Some(place) = self.marked.filter(|&place| place < self.lines.len()) {
            let address = arena.address(pass.addresses[place]);
            program = arena.at(address, arena.args(program)[1]);
        }
        Ok(Assembled { program, wrapped: pass.wrapped })
    }
}

fn eat_mark(cursor: &mut Cursor<'_>) -> bool {
    let is_in_two = cursor.is("=") && &**cursor.word(cursor.at + 1) == ">";
    cursor.at += 2 * usize::from(is_in_two);
    is_in_two || cursor.eat("=>")
}

/// A name, which may start with a dot, or a number; and then a colon.
fn label_definition(cursor: &mut Cursor<'_>) -> Option<Name> {
    let start = cursor.at;
    let label = if cursor.kind() == TokenKind::Integer { Some(cursor.take()) } else { label_name(cursor) };
    if label.is_some() && cursor.eat(":") {
        return label;
    }
    cursor.at = start;
    None
}

fn label_name(cursor: &mut Cursor<'_>) -> Option<Name> {
    let start = cursor.at;
    let has_dot = cursor.is(".") && cursor.touches(start + 1);
    let word = cursor.word(start + usize::from(has_dot)).clone();
    if cursor.token(start + usize::from(has_dot)).kind != TokenKind::Name || (!has_dot && (cursor.reserved)(&word)) {
        return None;
    }
    cursor.at += 1 + usize::from(has_dot);
    Some(Name { text: if has_dot { format!(".{word}").into() } else { word }, span: cursor.since(start) })
}

/// The spelling that reads the most text. Of equals it is the first whose numbers fit, or else the last.
fn line<'a>(cursor: &mut Cursor<'a>, language: &'a LanguageDef, arena: &Arena) -> Option<Line> {
    let start = cursor.at;
    let notations = &language.notations;
    let by_token = notations.by_first_token.get(cursor.word(start)).into_iter().flatten();
    let instructions = by_token.chain(&notations.by_value).map(|&operator| Spelling::Instruction(operator));
    let mut best: Option<(usize, bool, Line)> = None;
    for spelling in instructions.chain((0..macros(language).len()).map(Spelling::Macro)) {
        cursor.at = start;
        let (notation, params) = spelling.parts(language);
        let Some(operands) = operands(cursor, arena, notation, params) else { continue };
        let fits = params.iter().zip(&operands).all(|(param, operand)| operand.may_fit(param));
        if best.as_ref().is_none_or(|&(end, has_fitted, _)| cursor.at > end || (cursor.at == end && !has_fitted)) {
            best = Some((cursor.at, fits, Line { spelling, operands, span: cursor.since(start) }));
        }
    }
    cursor.at = best.as_ref().map_or(start, |&(end, ..)| end);
    if best.is_none() {
        cursor.summarise("an instruction");
    }
    best.filter(|_| !cursor.refused()).map(|(.., line)| line)
}

/// In the order of the parameters.
fn operands<'a>(
    cursor: &mut Cursor<'a>,
    arena: &Arena,
    notation: &'a Notation,
    params: &[Param],
) -> Option<Vec<Operand>> {
    let mut operands = Vec::new();
    for (place, piece) in notation.pieces.iter().enumerate() {
        match piece {
            Piece::Token(token) => cursor.expect(token)?,
            Piece::Hole(param) => {
                operands.push((*param, operand(cursor, arena, params[*param].hole, notation.token(place + 1))?));
            }
        }
    }
    operands.sort_by_key(|(param, _)| *param);
    Some(operands.into_iter().map(|(_, operand)| operand).collect())
}

fn operand(cursor: &mut Cursor<'_>, arena: &Arena, hole: Hole, follow: Option<&str>) -> Option<Operand> {
    let start = cursor.at;
    match hole {
        Hole::Var(_) if arena.var_named(cursor.word(start)).is_none() => cursor.wanted("a variable"),
        Hole::Var(_) => {
            let name = cursor.take().text;
            cursor.build(Shape::Name(name), &[], start).map(Operand::Term)
        }
        Hole::Const(_) if arena.var_named(cursor.word(start)).is_some() => cursor.wanted("a literal or a label"),
        Hole::Const(Sort::Int | Sort::Bv(_)) => number(cursor),
        Hole::Const(_) => cursor.atom().map(Operand::Term),
        Hole::Expr(_) | Hole::Stmt => cursor.expression_from(follow.map_or(0, level_before)).map(Operand::Term),
    }
}

fn number(cursor: &mut Cursor<'_>) -> Option<Operand> {
    let start = cursor.at;
    let Some(base) = base(cursor) else {
        let Some(literal) = cursor.atom() else {
            cursor.summarise("a number or a label");
            return None;
        };
        let as_number = |number| Operand::Number { base: None, number, span: cursor.since(start) };
        return Some(cursor.exprs.constant(literal).map_or(Operand::Term(literal), as_number));
    };
    let mut number = IBig::ZERO;
    if (cursor.is("+") || cursor.is("-")) && cursor.token(cursor.at + 1).kind == TokenKind::Integer {
        let sign = if &*cursor.take().text == "-" { -1 } else { 1 };
        let distance = cursor.atom()?;
        number = cursor.exprs.constant(distance).or_else(|| cursor.wanted("a plain number"))? * sign;
    }
    Some(Operand::Number { base: Some(base), number, span: cursor.since(start) })
}

fn base(cursor: &mut Cursor<'_>) -> Option<Base> {
    if let Some(label) = label_name(cursor) {
        return Some(Base::Label(label.text));
    }
    if cursor.eat(".") {
        return Some(Base::Here);
    }
    if cursor.kind() != TokenKind::Integer || !cursor.touches(cursor.at + 1) {
        return None;
    }
    let label = cursor.word(cursor.at).clone();
    let base = match &**cursor.word(cursor.at + 1) {
        "f" => Base::Ahead(label),
        "b" => Base::Behind(label),
        _ => return None,
    };
    cursor.at += 2;
    Some(base)
}

impl Operand {
    /// Only a plain number is known before the lines have their addresses.
    fn may_fit(&self, param: &Param) -> bool {
        let (Operand::Number { base: None, number, .. }, Some(sort)) = (self, param.hole.sort()) else { return true };
        let fits_sort = if let Sort::Bv(width) = sort { fits(number, width) } else { true };
        param.is_relative || (fits_sort && param.refuses(&Val::number(sort, number.clone())).is_none())
    }
}

struct SecondPass<'a> {
    assembler: &'a Assembler,
    /// That of each line, and of the end.
    addresses: Vec<u64>,
    wrapped: Vec<(Span, String)>,
}

impl SecondPass<'_> {
    fn line(&mut self, elaborator: &mut Elaborator<'_>, place: usize) -> Result<Vec<Id>, Problem> {
        let language = elaborator.language;
        let line = &self.assembler.lines[place];
        let mut args = Vec::new();
        for (param, operand) in line.spelling.parts(language).1.iter().zip(&line.operands) {
            args.push(match operand {
                Operand::Term(term) => elaborator.argument(*term, param)?,
                Operand::Number { base, number, span } => {
                    let address = base.as_ref().map(|base| self.address(base, place, *span)).transpose()?;
                    let value = self.value(param, place, number + address.unwrap_or(0));
                    let is_exact = base.is_some() || param.is_relative || matches!(line.spelling, Spelling::Macro(_));
                    elaborator.arena.lit(self.checked(param, value, is_exact, *span)?)
                }
            });
        }
        match line.spelling {
            Spelling::Instruction(operator) => Ok(vec![elaborator.arena.stmt(operator, &args)]),
            Spelling::Macro(place) => macros(language)[place]
                .expand(language, elaborator.arena, &args)
                .map_err(|why| Problem::new(Code::SortMismatch, line.span, why)),
        }
    }

    fn address(&self, base: &Base, place: usize, span: Span) -> Result<u64, Problem> {
        let labels = &self.assembler.labels;
        let lines_of = |label: &Arc<str>| labels.get(label).map_or(&[][..], Vec::as_slice);
        let up_to_here = |label: &Arc<str>| lines_of(label).partition_point(|&(line, _)| line <= place);
        let (label, found) = match base {
            Base::Here => return Ok(self.addresses[place]),
            Base::Label(label) => (label, lines_of(label).first()),
            Base::Ahead(label) => (label, lines_of(label).get(up_to_here(label))),
            Base::Behind(label) => (label, lines_of(label)[..up_to_here(label)].last()),
        };
        found.map(|&(line, _)| self.addresses[line]).ok_or_else(|| {
            let mut known: Vec<&str> = labels.keys().map(|label| &**label).collect();
            known.sort_unstable();
            Problem::unknown("label", label, span, known)
        })
    }

    /// A `relative` parameter is written as an address, and holds the distance to that.
    fn value(&self, param: &Param, place: usize, number: IBig) -> IBig {
        if !param.is_relative {
            return number;
        }
        let distance = &number - self.addresses[place];
        match Val::number(param.hole.sort().unwrap_or(Sort::Int), distance.clone()) {
            Val::Bv(width, word) if fits(&number, width) => signed(width, &word),
            _ => distance,
        }
    }

    /// A number that does not fit its word wraps, with a warning, unless it `is_exact`.
    fn checked(&mut self, param: &Param, number: IBig, is_exact: bool, span: Span) -> Result<Val, Problem> {
        let sort = param.hole.sort().unwrap_or(Sort::Int);
        let value = Val::number(sort, number.clone());
        let fits_sort = if let Sort::Bv(width) = sort { fits(&number, width) } else { true };
        let misfit = match &param.range {
            Some(range) => format!("`{}` is {range}, and cannot be {number}", param.name),
            None => format!("{number} does not fit in `{sort}`"),
        };
        if param.refuses(&value).is_some() || (is_exact && !fits_sort) {
            let problem = Problem::new(Code::SortMismatch, span, misfit);
            let note = "it is the distance to the address that is written; `.+8` is 8 past this instruction";
            return Err(if param.is_relative { problem.note(note) } else { problem });
        }
        let read = param.range.as_ref().map(|range| range.read(&value));
        if !is_exact && (!fits_sort || read.as_ref().is_some_and(|read| *read != number)) {
            let read = read.or(value.integer()).unwrap_or_default();
            self.wrapped.push((span, format!("{misfit}, so it is read as {read}")));
        }
        Ok(value)
    }
}
