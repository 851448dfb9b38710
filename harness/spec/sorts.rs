//! Parsing sorts.

use super::cursor::Cursor;
use super::expression::level_before;
use crate::term::Sort;

impl Cursor<'_> {
    /// In `Bv<8>= …` the sort has taken the `=` along with its bracket.
    pub(super) fn equals_after_sort(&mut self) -> Option<()> {
        if &**self.word(self.at - 1) == ">=" { Some(()) } else { self.expect("=") }
    }

    /// The sort that a `type` gives the next word.
    fn defined_sort(&self) -> Option<Sort> {
        self.definitions?.sort(self.word(self.at))
    }

    pub(super) fn sort(&mut self) -> Option<Sort> {
        if let Some(sort) = self.defined_sort() {
            self.at += 1;
            return Some(sort);
        }
        let wrap = match &**self.word(self.at) {
            "Array" => Sort::Array,
            "Stream" => Sort::Stream,
            "Map" if &**self.word(self.at + 1) == "<" => return self.map_sort(),
            _ => return self.scalar("a sort, such as `Int`, `Bv<8>` or `Array<Int>`"),
        };
        self.at += 1;
        self.expect("<")?;
        let element = self.scalar("`Int`, `Bool`, `Rat` or `Bv<N>`")?.scalar()?;
        self.close_angle().map(|()| wrap(element))
    }

    fn map_sort(&mut self) -> Option<Sort> {
        self.at += 2;
        let key = self.scalar("`Int`, `Bool`, `Rat` or `Bv<N>`")?.scalar()?;
        self.expect(",")?;
        let value = self.scalar("`Int`, `Bool`, `Rat` or `Bv<N>`")?.scalar()?;
        self.close_angle().map(|()| Sort::Map(key, value))
    }

    fn scalar(&mut self, description: &'static str) -> Option<Sort> {
        if let Some(sort) = self.defined_sort().filter(|sort| sort.scalar().is_some()) {
            self.at += 1;
            return Some(sort);
        }
        for sort in [Sort::Int, Sort::Bool, Sort::Rat] {
            if self.eat(&sort.to_string()) {
                return Some(sort);
            }
        }
        if !self.eat("Bv") {
            return self.wanted(description);
        }
        self.expect("<")?;
        let width = self.width(|cursor| cursor.expression_from(level_before(">")))?;
        self.close_angle().map(|()| Sort::Bv(width))
    }

    fn close_angle(&mut self) -> Option<()> {
        if self.eat(">=") { Some(()) } else { self.expect(">") }
    }
}
