//! Parsing the items of a `.sos` file. After a syntax error it goes on at the next item.

use super::ast::{
    ClaimDecl, DropDecl, DropKind, ExampleDecl, Exprs, File, FinalDecl, FunDecl, Item, Name, NotationDecl,
    OperatorDecl, ParamDecl, VarsKind,
};
use super::cursor::Cursor;
use super::definitions::Definitions;
use super::lexer::{Symbols, TokenKind};
use super::{Hole, Problem, Source, Span};
use crate::term::{Binding, Op, Says};
use std::sync::Arc;

pub(super) const ITEMS: [&str; 11] =
    ["vars", "hidden", "uses", "final", "fun", "internal", "op", "rule", "propagate", "example", "claim"];
pub(super) const OTHER_WORDS: [&str; 13] = [
    "language",
    "extends",
    "without",
    "requires",
    "when",
    "otherwise",
    "through",
    "from",
    "ends",
    "var",
    "const",
    "true",
    "false",
];
/// Keywords only in their places, so that a spec may have them as names.
pub(super) const PLACED_WORDS: [&str; 20] = [
    "type",
    "fixed",
    "output",
    "for",
    "let",
    "comparing",
    "discarded",
    "alias",
    "code",
    "little_endian",
    "macro",
    "bits",
    "relative",
    "goto",
    "nondet",
    "any",
    "refines",
    "or",
    "left",
    "right",
];
pub(super) const SORTS: [&str; 8] = ["Int", "Bool", "Rat", "Bv", "Array", "Stream", "Map", "Stmt"];

/// Whether no variable, operator or parameter may have this name.
pub fn is_reserved(word: &str) -> bool {
    ITEMS.contains(&word) || OTHER_WORDS.contains(&word)
}

const HIGHEST_LEVEL: u8 = 99;

/// After this many errors the rest of a file is not read.
pub const MAX_ERRORS: usize = 100;

/// What must be known of every file of a spec before any is parsed.
pub struct Outline {
    /// The file with no items. If its header is broken it has no name.
    pub header: File,
    /// The names of its `fun`s.
    pub funs: Vec<Arc<str>>,
}

/// What the parser must know of all files of a spec.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub is_fun: IsFun<'a>,
    pub definitions: &'a Definitions,
}

pub(super) fn spec_cursor<'a>(text: &'a str, span: Span, exprs: &'a mut Exprs) -> Cursor<'a> {
    let mut cursor = Cursor::new(text, span, Symbols::Spec, exprs);
    cursor.reserved = &is_reserved;
    cursor.callable = &|word| !is_reserved(word);
    cursor
}

pub fn outline(source: &Source, file: u32) -> Outline {
    let mut exprs = Exprs::default();
    let mut cursor = spec_cursor(&source.text, source.whole(file), &mut exprs);
    let header = cursor.header().unwrap_or_default();
    let mut funs = Vec::new();
    while cursor.kind() != TokenKind::End {
        if &*cursor.take().text == "fun" {
            funs.push(cursor.word(cursor.at).clone());
        }
    }
    Outline { header, funs }
}

/// Parses a file. If its header is broken it has no name, and nothing more is read.
pub fn parse(source: &Source, file: u32, names: Names<'_>, exprs: &mut Exprs, problems: &mut Vec<Problem>) -> File {
    let mut cursor = spec_cursor(&source.text, source.whole(file), exprs);
    cursor.definitions = Some(names.definitions.seen_from(file));
    let words = [&ITEMS[..], &OTHER_WORDS, &SORTS, &PLACED_WORDS].concat();
    let Some(mut parsed) = cursor.header() else {
        problems.push(cursor.problem(&words));
        return File::default();
    };
    while cursor.kind() != TokenKind::End && problems.len() < MAX_ERRORS {
        let start = cursor.at;
        if let Some(item) = cursor.item(names.is_fun)
            && cursor.item_end().is_some()
        {
            parsed.items.push(item);
        } else {
            problems.push(cursor.problem(&words));
            parsed.items.push(cursor.recover(start));
        }
    }
    parsed
}

type IsFun<'f> = &'f dyn Fn(&str) -> bool;

impl Cursor<'_> {
    fn header(&mut self) -> Option<File> {
        self.expect("language")?;
        let mut file = File { name: Some(self.name()?), ..File::default() };
        if self.eat("extends") {
            let span = self.string()?;
            file.extends = Some(Name { text: self.text[span.range()].into(), span: self.span(self.at - 1) });
            if self.eat("without") {
                file.without = self.commas(Cursor::dropped)?;
            }
        }
        self.item_end().map(|()| file)
    }

    /// An entry of `without`. With nothing after it, `op`, `var` or `uses` is a label like any other.
    fn dropped(&mut self) -> Option<DropDecl> {
        let label = self.label()?;
        let is_alone = self.at_item() || self.is(",") || self.is(";");
        Some(match &*label.text {
            "op" if !is_alone => DropDecl { kind: DropKind::Operator, name: self.name()? },
            "var" if !is_alone => DropDecl { kind: DropKind::Variable, name: self.name()? },
            "uses" if !is_alone => DropDecl { kind: DropKind::Use, name: self.take() },
            _ => DropDecl { kind: DropKind::Label, name: label },
        })
    }

    pub(super) fn at_item(&self) -> bool {
        self.kind() == TokenKind::End || ITEMS.contains(&&**self.word(self.at)) || self.at_placed_item()
    }

    fn at_placed_item(&self) -> bool {
        let at_variables = (self.is("fixed") || self.is("output")) && self.declares_variables(self.at + 1);
        at_variables || self.at_definition() || self.at_alias() || self.at_code() || self.at_macro() || self.at_nondet()
    }

    /// At the end of its line, `nondet` is a name that ends an item.
    fn at_nondet(&self) -> bool {
        let next = self.at + 1;
        self.is("nondet") && matches!(&**self.word(next), "op" | "internal") && !self.is_first_of_line(next)
    }

    pub(super) fn is_free_name(&self, at: usize) -> bool {
        self.token(at).kind == TokenKind::Name && !is_reserved(self.word(at))
    }

    fn item_end(&mut self) -> Option<()> {
        while self.eat(";") {}
        if self.at_item() && !self.refused() { Some(()) } else { self.wanted("the next item, such as `op` or `rule`") }
    }

    /// Skips the item that began at `start`. A reserved word that is misused as a name does not start the next one.
    fn recover(&mut self, start: usize) -> Item {
        self.at = start;
        while self.eat("internal") || self.eat("nondet") {}
        self.at += 1;
        let mut names = Vec::new();
        loop {
            let named = self.token(self.at + 1).kind == TokenKind::Name || self.is("uses");
            if self.kind() == TokenKind::End || (self.at_item() && named && !self.touches(self.at)) {
                return Item::Broken { keyword: self.word(start).clone(), names };
            }
            names.push(self.take().text);
        }
    }

    /// The inside of a string.
    pub fn string(&mut self) -> Option<Span> {
        if self.kind() != TokenKind::Text {
            return self.wanted("a string");
        }
        let Name { text, span } = self.take();
        let width = |quote: Option<char>| quote.map_or(0, char::len_utf8) as u32;
        Some(Span {
            start: span.start + width(text.chars().next()),
            end: span.end - width(text.chars().last()),
            ..span
        })
    }

    /// Names, numbers and dashes with no space between them.
    pub fn label(&mut self) -> Option<Name> {
        let start = self.at;
        let mut text = String::new();
        while (matches!(self.kind(), TokenKind::Name | TokenKind::Integer) || self.is("-"))
            && (self.at == start || self.touches(self.at))
        {
            text.push_str(&self.take().text);
        }
        if text.is_empty() { self.wanted("a label") } else { Some(Name { text: text.into(), span: self.since(start) }) }
    }

    fn item(&mut self, is_fun: IsFun<'_>) -> Option<Item> {
        let start = self.at;
        if self.at_definition() {
            return self.skip_definition().map(|()| Item::Definition);
        }
        match &*self.take().text {
            "vars" => self.variables(VarsKind::Plain),
            "hidden" => self.variables(VarsKind::Hidden),
            "output" => self.variables(VarsKind::Output),
            "fixed" => self.variables(VarsKind::Fixed),
            "alias" => self.aliases(),
            "code" => self.code(start),
            "macro" => self.macro_item(),
            "uses" => self.uses(is_fun),
            "final" => self.commas(Cursor::outcome).map(Item::Final),
            "fun" => self.fun().map(Item::Fun),
            "internal" | "nondet" | "op" => self.operator(start),
            "rule" => self.rule(start).map(Item::Rule),
            "propagate" => self.propagate(start),
            "example" => self.example().map(Item::Example),
            _ => self.claim().map(Item::Claim),
        }
    }

    fn outcome(&mut self) -> Option<FinalDecl> {
        let name = self.name()?;
        let says = if self.eat("discarded") {
            Says::Nothing
        } else if self.eat("comparing") {
            self.expect("{")?;
            Says::Only(self.list("}", Cursor::name)?)
        } else {
            Says::All
        };
        Some(FinalDecl { name, says })
    }

    /// The list has no end of its own. It goes on in another line only with a symbol, a built-in operator or a `fun`,
    /// so that a word which starts an item need not be reserved.
    fn uses(&mut self, is_fun: IsFun<'_>) -> Option<Item> {
        let mut names = Vec::new();
        while !(self.at_item() || self.is(";")) || (self.is("nondet") && is_fun("nondet")) {
            let word = self.word(self.at);
            let is_operator = self.kind() != TokenKind::Name || Op::named(word).is_some() || is_fun(word);
            if self.starts_line() && !is_operator {
                break;
            }
            names.push(self.take());
            self.eat(",");
        }
        if names.is_empty() { self.wanted("an operator") } else { Some(Item::Uses(names)) }
    }

    fn operator(&mut self, start: usize) -> Option<Item> {
        self.at = start;
        let (mut internal, mut nondet) = (false, false);
        for _ in 0..2 {
            internal = internal || self.eat("internal");
            nondet = nondet || self.eat("nondet");
        }
        self.expect("op")?;
        let name = self.name()?;
        let params = self.params()?;
        let span = self.since(start);
        let notation = if self.kind() == TokenKind::Text { Some(self.notation()?) } else { None };
        let bits = if self.eat("bits") { Some(self.fields()?) } else { None };
        Some(Item::Op(OperatorDecl { name, internal, nondet, params, notation, bits, span }))
    }

    /// A string, and perhaps `left` or `right` with a level.
    fn notation(&mut self) -> Option<NotationDecl> {
        let text = self.string()?;
        let is_left = self.eat("left");
        if !is_left && !self.eat("right") {
            return Some(NotationDecl { text, binding: None });
        }
        let level = self.word(self.at).parse().ok().filter(|level| (1..=HIGHEST_LEVEL).contains(level));
        let Some(level) = level else { return self.wanted("a level from 1 to 99") };
        self.at += 1;
        Some(NotationDecl { text, binding: Some(Binding { level, is_left }) })
    }

    fn propagate(&mut self, start: usize) -> Option<Item> {
        let outcomes = self.commas(Cursor::name)?;
        self.expect("through")?;
        let operators = self.commas(Cursor::name)?;
        Some(Item::Propagate { outcomes, operators, span: self.since(start) })
    }

    fn claim(&mut self) -> Option<ClaimDecl> {
        let label = self.label()?;
        let params = self.params()?;
        self.expect(":")?;
        let left = self.atom()?;
        let refines = self.expect("==").is_none();
        if refines {
            self.expect("refines")?;
        }
        let sides = [left, self.atom()?];
        let condition = if self.eat("when") { Some(self.expression()?) } else { None };
        Some(ClaimDecl { label, params, sides, refines, condition })
    }

    fn fun(&mut self) -> Option<FunDecl> {
        let name = self.name()?;
        let params = self.params()?;
        self.expect(":")?;
        let result = self.sort()?;
        let notation = if self.kind() == TokenKind::Text { Some(self.notation()?) } else { None };
        if notation.is_some() {
            self.expect("=")?;
        } else {
            self.equals_after_sort()?;
        }
        let body = self.expression()?;
        let requires = if self.eat("requires") { Some(self.expression()?) } else { None };
        Some(FunDecl { name, params, result, notation, body, requires })
    }

    fn example(&mut self) -> Option<ExampleDecl> {
        let label = self.label()?;
        self.expect(":")?;
        let program = self.string()?;
        let from = if self.expect("from").is_some() { self.values()? } else { Vec::new() };
        self.expect("ends")?;
        let mut endings = Vec::new();
        while endings.is_empty() || self.eat("or") {
            let outcome = self.name()?;
            endings.push((outcome, if self.is("{") { self.values()? } else { Vec::new() }));
        }
        Some(ExampleDecl { label, program, from, endings })
    }

    pub(super) fn params(&mut self) -> Option<Vec<ParamDecl>> {
        if !self.eat("(") {
            return Some(Vec::new());
        }
        Some(self.list(")", Cursor::params_of_one_kind)?.concat())
    }

    /// `a, b: var Int`.
    pub(super) fn params_of_one_kind(&mut self) -> Option<Vec<ParamDecl>> {
        let names = self.commas(Cursor::name)?;
        self.expect(":")?;
        let is_relative = self.is("relative") && self.token(self.at + 1).kind == TokenKind::Name;
        let hole = if is_relative && self.eat("relative") { Hole::Const(self.sort()?) } else { self.hole()? };
        let range = match hole {
            Hole::Const(sort) if self.eat("in") => Some(self.range(sort)?),
            _ => None,
        };
        let end = self.span(self.at - 1);
        let param = |name: Name| ParamDecl { span: name.span.to(end), name, hole, range: range.clone(), is_relative };
        Some(names.into_iter().map(param).collect())
    }

    fn hole(&mut self) -> Option<Hole> {
        if self.eat("Stmt") {
            Some(Hole::Stmt)
        } else if self.eat("var") {
            self.sort().map(Hole::Var)
        } else if self.eat("const") {
            self.sort().map(Hole::Const)
        } else {
            self.sort().map(Hole::Expr)
        }
    }
}
