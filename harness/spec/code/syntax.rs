//! Parsing the items of flat code: `code`, `macro`, and the `bits` of an operator.

use crate::spec::ast::{CodeDecl, ExprId, FieldDecl, Item, MacroDecl, Name, Shape};
use crate::spec::cursor::Cursor;
use crate::spec::expression::integer;
use crate::spec::lexer::TokenKind;
use crate::spec::{Code, Problem};
use crate::term::{MAX_WIDTH, Op};
use dashu_int::IBig;

impl Cursor<'_> {
    pub(in crate::spec) fn at_code(&self) -> bool {
        let has_address = self.token(self.at + 2).kind == TokenKind::Integer || self.constant(self.at + 2).is_some();
        self.is("code") && &**self.word(self.at + 1) == "at" && has_address
    }

    pub(in crate::spec) fn at_macro(&self) -> bool {
        let after_name = self.at + 2;
        let goes_on = self.token(after_name).kind == TokenKind::Text || matches!(&**self.word(after_name), "(" | "-");
        self.is("macro") && self.is_free_name(self.at + 1) && goes_on
    }

    /// What follows the word `code`, which is the token `start`.
    pub(in crate::spec) fn code(&mut self, start: usize) -> Option<Item> {
        self.expect("at")?;
        let address = self.code_address()?;
        let is_little_endian = self.expect("little_endian").is_some();
        let landings = if self.expect("to").is_some() { Some(self.commas(Cursor::name)?) } else { None };
        self.expect("else")?;
        let outcome = self.name()?;
        let mut address_in = None;
        if self.eat("(") {
            address_in = Some(self.name()?);
            self.expect(")")?;
        }
        Some(Item::Code(CodeDecl { address, is_little_endian, landings, outcome, address_in, span: self.since(start) }))
    }

    /// A number or a `const`, and the width of an address unless it is an `Int`.
    fn code_address(&mut self) -> Option<(IBig, Option<u16>)> {
        let address = self.plain_number()?;
        let width = if self.eat("#") { Some(self.field_width()?) } else { None };
        Some((address, width))
    }

    /// What follows the word `macro`.
    pub(in crate::spec) fn macro_item(&mut self) -> Option<Item> {
        let label = self.label()?;
        let params = self.params()?;
        let notation = self.string()?;
        self.expect("=")?;
        Some(Item::Macro(MacroDecl { label, params, notation, body: self.atom()? }))
    }

    /// What follows the word `bits`. The list ends at the next item.
    pub(in crate::spec) fn fields(&mut self) -> Option<Vec<FieldDecl>> {
        let mut fields = vec![self.field()?];
        while !self.at_item() && !self.is(";") {
            fields.push(self.field()?);
        }
        Some(fields)
    }

    fn field(&mut self) -> Option<FieldDecl> {
        let start = self.at;
        let (param, number) = self.field_source()?;
        let mut bits = None;
        if param.is_some() && self.eat("[") {
            bits = Some(self.slice()?);
        } else if self.is("#") || param.is_none() {
            self.expect("#")?;
            bits = Some((0, self.field_width()?));
        }
        Some(FieldDecl { param, number, bits, span: self.since(start) })
    }

    /// A number, a parameter, or between brackets a parameter with a number added to it.
    fn field_source(&mut self) -> Option<(Option<Name>, IBig)> {
        if self.kind() == TokenKind::Name && self.constant(self.at).is_none() {
            return Some((Some(self.name()?), IBig::ZERO));
        }
        if !self.eat("(") {
            return Some((None, self.plain_number()?));
        }
        let sum = self.enclosed(")")?;
        if let Some(number) = self.exprs.constant(sum) {
            return Some((None, number));
        }
        self.shifted_param(sum).or_else(|| {
            let message = "a field is a number, a parameter, or a parameter plus or minus a number";
            self.refuse(Problem::new(Code::BadEncoding, self.exprs[sum].span, message))
        })
    }

    fn shifted_param(&self, sum: ExprId) -> Option<(Option<Name>, IBig)> {
        let (Shape::Op(op @ (Op::Add | Op::Sub)), &[param, number]) =
            (&self.exprs[sum].shape, &self.exprs[sum].args[..])
        else {
            return None;
        };
        let Shape::Name(text) = &self.exprs[param].shape else { return None };
        let number = self.exprs.constant(number)?;
        let name = Name { text: text.clone(), span: self.exprs[param].span };
        Some((Some(name), if *op == Op::Add { number } else { -number }))
    }

    /// `high:low]` or `bit]`, as the lowest bit and the number of bits.
    fn slice(&mut self) -> Option<(u16, u16)> {
        let start = self.at;
        let high = self.whole_number()?;
        let low = if self.eat(":") { self.whole_number()? } else { high.clone() };
        let span = self.since(start);
        self.expect("]")?;
        match (u16::try_from(low), u16::try_from(high)) {
            (Ok(low), Ok(high)) if low <= high && high < MAX_WIDTH => Some((low, high - low + 1)),
            _ => {
                let message = format!("bits are written from the high one to the low one, and lie below {MAX_WIDTH}");
                self.refuse(Problem::new(Code::BadEncoding, span, message))
            }
        }
    }

    /// After `#`: a number, a `const`, or an expression of those between brackets.
    fn field_width(&mut self) -> Option<u16> {
        self.width(|cursor| if cursor.eat("(") { cursor.enclosed(")") } else { cursor.width_atom() })
    }

    /// A number with no sign, or a `const`.
    fn plain_number(&mut self) -> Option<IBig> {
        let written = if self.kind() == TokenKind::Integer { integer(self.word(self.at)) } else { None };
        let Some(number) = written.or_else(|| self.constant(self.at).cloned()) else { return self.wanted("a number") };
        self.at += 1;
        Some(number)
    }
}
