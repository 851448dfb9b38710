//! Parsing expressions and literals.

use super::ast::{ExprId, Shape, Values};
use super::cursor::Cursor;
use super::lexer::TokenKind;
use super::{Code, Problem};
use crate::term::{Binding, MAX_LENGTH, MAX_WIDTH, Op, RUN_BITS, Sort, Syntax, Val};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The most items that the arrays `[item; count]` of one file stand for.
const MOST_REPEATED: usize = 1 << 20;

/// The level above which an expression must stay if `token` is to end it.
pub fn level_before(token: &str) -> u8 {
    let own = if token == "[" { Some(Syntax::INDEX_LEVEL) } else { Op::named(token).and_then(Op::precedence) };
    own.map_or(0, |level| level + 1)
}

/// A number in decimal, or after `0x` or `0b`. `None` if its length alone puts it past the limit, since it would take
/// long to read.
pub fn integer(text: &str) -> Option<IBig> {
    let (digits, radix, least_bits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16, 3),
        Some(("0b", digits)) => (digits, 2, 1),
        _ => (text, 10, 3),
    };
    if digits.len() > RUN_BITS / least_bits {
        return None;
    }
    IBig::from_str_radix(digits, radix).ok()
}

/// Whether a word of this width holds the number, signed or unsigned.
pub fn fits(value: &IBig, width: u16) -> bool {
    (IBig::NEG_ONE << usize::from(width - 1)..IBig::ONE << usize::from(width)).contains(value)
}

impl Cursor<'_> {
    pub fn expression(&mut self) -> Option<ExprId> {
        self.expression_from(0)
    }

    /// An expression whose operators are all at `level` or tighter.
    pub fn expression_from(&mut self, level: u8) -> Option<ExprId> {
        let start = self.at;
        let mut left = self.prefixed(level)?;
        let mut compared = false;
        while let Some((shape, binding)) = self.infix_operator().filter(|(_, binding)| binding.level >= level) {
            let is_comparison = matches!(shape, Shape::Op(op) if op.is_comparison());
            if is_comparison && compared {
                let problem = Problem::new(Code::Syntax, self.span(self.at), "comparisons do not chain");
                return self.refuse(problem.help("write two comparisons and join them: `a <= b && b < c`"));
            }
            let before = self.at;
            self.at += 1;
            // With no operand after it, the symbol belongs to the notation around this expression.
            let Some(right) = self.right_operand(binding) else {
                self.at = before;
                break;
            };
            compared = is_comparison;
            left = self.build(shape, &[left, right], start)?;
        }
        if self.refused() { None } else { Some(left) }
    }

    /// The next token as an infix operator. A `fun` hides a built-in operator with its symbol.
    fn infix_operator(&self) -> Option<(Shape, Binding)> {
        let word = self.word(self.at);
        if let Some(fun) = self.infix.iter().find(|fun| fun.symbol == *word) {
            return Some((Shape::Call(fun.name.clone()), fun.binding));
        }
        if self.kind() != TokenKind::Symbol {
            return None;
        }
        let op = Op::named(word)?;
        Some((Shape::Op(op), Binding { level: op.precedence()?, is_left: true }))
    }

    /// Each operator of a row that groups to the right goes one level deeper.
    fn right_operand(&mut self, binding: Binding) -> Option<ExprId> {
        let [_, level] = binding.operand_levels();
        if binding.is_left { self.expression_from(level) } else { self.nested(|cursor| cursor.expression_from(level)) }
    }

    fn prefixed(&mut self, level: u8) -> Option<ExprId> {
        let start = self.at;
        let signed =
            matches!(self.token(start + 1).kind, TokenKind::Integer | TokenKind::Decimal) && self.touches(start + 1);
        let op = match &**self.word(start) {
            "!" => Op::Not,
            "-" if !signed => Op::Neg,
            _ => {
                let mut operand = self.atom()?;
                while level < level_before("[") && self.is("[") && self.has_indexing {
                    let before = self.at;
                    self.at += 1;
                    let Some(index) = self.enclosed("]") else {
                        self.at = before;
                        break;
                    };
                    operand = self.build(Shape::Op(Op::Select), &[operand, index], start)?;
                }
                return Some(operand);
            }
        };
        self.at += 1;
        let operand = self.nested(|cursor| cursor.prefixed(level.max(Syntax::PREFIX_LEVEL)))?;
        self.build(Shape::Op(op), &[operand], start)
    }

    pub fn at_call(&self) -> bool {
        &**self.word(self.at + 1) == "(" && (self.callable)(self.word(self.at))
    }

    /// A literal, a name, a call or a bracketed expression.
    pub fn atom(&mut self) -> Option<ExprId> {
        let start = self.at;
        let word = self.word(start).clone();
        match (self.kind(), &*word) {
            (TokenKind::Integer | TokenKind::Decimal, _) | (_, "-") => self.number(),
            (_, "true" | "false") => {
                self.at += 1;
                self.build(Shape::Lit(Val::Bool(&*word == "true").into()), &[], start)
            }
            (_, "(") => {
                self.at += 1;
                self.enclosed(")")
            }
            (_, "[") => {
                self.at += 1;
                self.nested(|cursor| cursor.list_literal(start))
            }
            (_, "{") if self.has_maps => self.map_literal(),
            (TokenKind::Name, _) if self.constant(start).is_some() => {
                self.at += 1;
                self.build(Shape::Integer(self.constant(start)?.clone()), &[], start)
            }
            (TokenKind::Name, _) if self.at_call() => {
                self.at += 2;
                let args = self.nested(|cursor| cursor.list(")", Cursor::expression))?;
                self.build(Shape::Call(word), &args, start)
            }
            (TokenKind::Name, _) if !(self.reserved)(&word) => {
                self.at += 1;
                self.build(Shape::Name(word), &[], start)
            }
            _ => self.wanted("an expression"),
        }
    }

    /// What follows the `[` at `start`: items, or in a spec also `item; count`.
    fn list_literal(&mut self, start: usize) -> Option<ExprId> {
        if self.eat("]") {
            return self.build(Shape::List, &[], start);
        }
        let mut items = vec![self.expression()?];
        if self.definitions.is_some() && self.eat(";") {
            let count = self.repetitions()?;
            return self.build(Shape::Repeated(count), &items, start);
        }
        if self.expect(",").is_some() {
            items.extend(self.list("]", Cursor::expression)?);
        } else {
            self.expect("]")?;
        }
        self.build(Shape::List, &items, start)
    }

    fn repetitions(&mut self) -> Option<usize> {
        let count = self.enclosed("]")?;
        let span = self.exprs[count].span;
        let count = self.exprs.constant(count).and_then(|count| usize::try_from(count).ok());
        let Some(count) = count.filter(|&count| count <= MAX_LENGTH) else {
            return self.refuse(Problem::new(
                Code::Syntax,
                span,
                format!("a count is a constant from 0 to {MAX_LENGTH}"),
            ));
        };
        self.repeated += count;
        if self.repeated > MOST_REPEATED {
            let message = format!("the counts of this file's arrays add up to over the limit of {MOST_REPEATED}");
            return self.refuse(Problem::new(Code::Syntax, span, message));
        }
        Some(count)
    }

    fn number(&mut self) -> Option<ExprId> {
        let start = self.at;
        let sign = if self.eat("-") { -1 } else { 1 };
        if !matches!(self.kind(), TokenKind::Integer | TokenKind::Decimal) {
            return self.wanted("a number");
        }
        let number = self.take();
        let (whole, places) = number.text.split_once('.').unwrap_or((&number.text, ""));
        let digits = integer(&[whole, places].concat());
        let Some(value) = digits.filter(|value| Val::Int(value.clone()).bits() <= RUN_BITS) else {
            let message = format!("this number has {} digits, and the limit is 2^20 bits", number.text.len());
            return self.refuse(Problem::new(Code::Syntax, number.span, message));
        };
        let value: IBig = value * sign;
        let shape = if !places.is_empty() {
            Shape::Lit(Val::Rat(RBig::from_parts(value, UBig::from(10u8).pow(places.len()))).into())
        } else if self.is("#") && self.is_width(self.at + 1) {
            self.at += 1;
            let width = self.width(Cursor::width_atom)?;
            if !fits(&value, width) {
                let message = format!("{value} does not fit in `{}`", Sort::Bv(width));
                return self.refuse(Problem::new(Code::SortMismatch, self.since(start), message));
            }
            Shape::Lit(Val::bv(width, value).into())
        } else {
            Shape::Integer(value)
        };
        self.build(shape, &[], start)
    }

    fn is_width(&self, at: usize) -> bool {
        self.token(at).kind == TokenKind::Integer || self.constant(at).is_some()
    }

    /// After `#`, where a number has no sign and no width of its own.
    pub(super) fn width_atom(&mut self) -> Option<ExprId> {
        let start = self.at;
        let value = self.constant(start).cloned().or_else(|| integer(self.word(start)));
        self.at += 1;
        self.build(Shape::Integer(value.unwrap_or_default()), &[], start)
    }

    /// The width of a bit vector, which `parse` reads.
    pub fn width(&mut self, parse: impl FnOnce(&mut Self) -> Option<ExprId>) -> Option<u16> {
        if !self.is_width(self.at) && !self.is("(") {
            return self.wanted("a width");
        }
        let width = parse(self)?;
        let value = self.exprs.constant(width).and_then(|value| u16::try_from(value).ok());
        value.filter(|width| (1..=MAX_WIDTH).contains(width)).or_else(|| {
            self.refuse(Problem::new(Code::Syntax, self.exprs[width].span, format!("a width is from 1 to {MAX_WIDTH}")))
        })
    }

    /// `{x: 1, y: 2}`.
    pub fn values(&mut self) -> Option<Values> {
        self.expect("{")?;
        self.list("}", |cursor| {
            let name = cursor.name()?;
            cursor.expect(":")?;
            Some((name, cursor.expression()?))
        })
    }
}
