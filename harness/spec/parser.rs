//! Parsing the items of a `.sos` file. After a syntax error it goes on at the next item.

use super::ast::{ExampleDecl, Exprs, File, FunDecl, Item, Name, Param, RuleDecl, StateExpr, Step, Trigger};
use super::cursor::Cursor;
use super::lexer::{Kind, Symbols};
use super::{Hole, Problem, Span};
use crate::term::Sort;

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
pub(super) const SORTS: [&str; 7] = ["Int", "Bool", "Rat", "Bv", "Array", "Stream", "Stmt"];

/// Whether no variable, operator or parameter may have this name.
pub fn is_reserved(word: &str) -> bool {
    ITEMS.contains(&word) || OTHER_WORDS.contains(&word)
}

/// After this many errors the rest of a file is not read.
pub const MAX_ERRORS: usize = 100;

/// Parses a file. If its header is broken it has no name, and nothing more is read.
pub fn parse(text: &str, file: u32, exprs: &mut Exprs, problems: &mut Vec<Problem>) -> File {
    let mut cursor = Cursor::new(text, Span { file, start: 0, end: text.len() as u32 }, Symbols::Spec, exprs);
    cursor.reserved = &is_reserved;
    cursor.callable = &|word| !is_reserved(word);
    let words = [&ITEMS[..], &OTHER_WORDS, &SORTS].concat();
    let Some(mut parsed) = cursor.header() else {
        problems.push(cursor.problem(&words));
        return File::default();
    };
    while cursor.kind() != Kind::End && problems.len() < MAX_ERRORS {
        let start = cursor.at;
        parsed.items.push(cursor.item().filter(|_| cursor.item_end().is_some()).unwrap_or_else(|| {
            problems.push(cursor.problem(&words));
            cursor.recover(start)
        }));
    }
    parsed
}

impl Cursor<'_> {
    fn header(&mut self) -> Option<File> {
        self.expect("language")?;
        let mut file = File { name: Some(self.name()?), ..File::default() };
        if self.eat("extends") {
            let span = self.string()?;
            file.extends = Some(Name { text: self.text[span.range()].into(), span: self.span(self.at - 1) });
            if self.eat("without") {
                file.without = self.commas(Cursor::label)?;
            }
        }
        self.item_end().map(|()| file)
    }

    fn at_item(&self) -> bool {
        self.kind() == Kind::End || ITEMS.contains(&&**self.word(self.at))
    }

    fn item_end(&mut self) -> Option<()> {
        while self.eat(";") {}
        if self.at_item() && !self.refused() { Some(()) } else { self.wanted("the next item, such as `op` or `rule`") }
    }

    /// Skips the item that began at `start`. A reserved word that is misused as a name does not start the next one.
    fn recover(&mut self, start: usize) -> Item {
        self.at = start + 1 + usize::from(&**self.word(start) == "internal");
        let mut names = Vec::new();
        loop {
            let named = self.token(self.at + 1).kind == Kind::Name || self.is("uses");
            if self.kind() == Kind::End || (self.at_item() && named && !self.touches(self.at)) {
                return Item::Broken { keyword: self.word(start).clone(), names };
            }
            names.push(self.take().text);
        }
    }

    /// The inside of a string.
    fn string(&mut self) -> Option<Span> {
        if self.kind() != Kind::Text {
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
        let (start, mut text) = (self.at, String::new());
        while (matches!(self.kind(), Kind::Name | Kind::Integer) || self.is("-"))
            && (self.at == start || self.touches(self.at))
        {
            text.push_str(&self.take().text);
        }
        if text.is_empty() { self.wanted("a label") } else { Some(Name { text: text.into(), span: self.since(start) }) }
    }

    fn item(&mut self) -> Option<Item> {
        let start = self.at;
        Some(match &*self.take().text {
            keyword @ ("vars" | "hidden") => {
                let (hidden, names) = (keyword == "hidden", self.commas(Cursor::name)?);
                self.expect(":")?;
                let sort = self.sort()?;
                let law = if hidden && self.eat("~") { Some(self.atom()?) } else { None };
                Item::Vars { names, sort, hidden, law }
            }
            "uses" => {
                let mut names = Vec::new();
                while !self.at_item() && !self.is(";") {
                    names.push(self.take());
                    self.eat(",");
                }
                if names.is_empty() { self.wanted("an operator")? } else { Item::Uses(names) }
            }
            "final" => Item::Final(self.commas(Cursor::name)?),
            "fun" => Item::Fun(self.fun()?),
            keyword @ ("internal" | "op") => {
                if keyword == "internal" {
                    self.expect("op")?;
                }
                let (name, params) = (self.name()?, self.params()?);
                let span = self.since(start);
                let notation = if self.kind() == Kind::Text { self.string() } else { None };
                Item::Op { name, internal: keyword == "internal", params, notation, span }
            }
            "rule" => Item::Rule(self.rule(start)?),
            "propagate" => {
                let outcomes = self.commas(Cursor::name)?;
                self.expect("through")?;
                Item::Propagate { outcomes, operators: self.commas(Cursor::name)?, span: self.since(start) }
            }
            "example" => Item::Example(self.example()?),
            _ => {
                let (label, params) = (self.label()?, self.params()?);
                self.expect(":")?;
                let left = self.atom()?;
                self.expect("==")?;
                Item::Claim { label, params, sides: [left, self.atom()?] }
            }
        })
    }

    fn fun(&mut self) -> Option<FunDecl> {
        let (name, params) = (self.name()?, self.params()?);
        self.expect(":")?;
        let result = self.sort()?;
        // In `Bv<8>= …` the sort has taken the `=` along with its bracket.
        if &**self.word(self.at - 1) != ">=" {
            self.expect("=")?;
        }
        let body = self.expression()?;
        let requires = if self.eat("requires") { Some(self.expression()?) } else { None };
        Some(FunDecl { name, params, result, body, requires })
    }

    fn example(&mut self) -> Option<ExampleDecl> {
        let label = self.label()?;
        self.expect(":")?;
        let program = self.string()?;
        let from = if self.expect("from").is_some() { self.values()? } else { Vec::new() };
        self.expect("ends")?;
        let outcome = self.name()?;
        let ends = if self.is("{") { self.values()? } else { Vec::new() };
        Some(ExampleDecl { label, program, from, outcome, ends })
    }

    fn params(&mut self) -> Option<Vec<Param>> {
        if !self.eat("(") {
            return Some(Vec::new());
        }
        self.list(")", |cursor| {
            let (start, name) = (cursor.at, cursor.name()?);
            cursor.expect(":")?;
            let hole = match () {
                () if cursor.eat("Stmt") => Hole::Stmt,
                () if cursor.eat("var") => Hole::Var(cursor.sort()?),
                () if cursor.eat("const") => Hole::Const(cursor.sort()?),
                () => Hole::Expr(cursor.sort()?),
            };
            Some(Param { name, hole, span: cursor.since(start) })
        })
    }

    fn sort(&mut self) -> Option<Sort> {
        let wrap = match &**self.word(self.at) {
            "Array" => Sort::Array,
            "Stream" => Sort::Stream,
            _ => return self.scalar("a sort, such as `Int`, `Bv<8>` or `Array<Int>`"),
        };
        self.at += 1;
        self.expect("<")?;
        let element = self.scalar("`Int`, `Bool`, `Rat` or `Bv<N>`")?.scalar()?;
        self.close_angle().map(|()| wrap(element))
    }

    fn scalar(&mut self, description: &'static str) -> Option<Sort> {
        for sort in [Sort::Int, Sort::Bool, Sort::Rat] {
            if self.eat(&sort.to_string()) {
                return Some(sort);
            }
        }
        if !self.eat("Bv") {
            return self.wanted(description);
        }
        self.expect("<")?;
        let width = self.width()?;
        self.close_angle().map(|()| Sort::Bv(width))
    }

    fn close_angle(&mut self) -> Option<()> {
        if self.eat(">=") { Some(()) } else { self.expect(">") }
    }

    fn rule(&mut self, start: usize) -> Option<RuleDecl> {
        let label = self.label()?;
        self.expect(":")?;
        let mut premises = vec![self.step()?];
        while self.is("(") || (self.is(",") && &**self.word(self.at + 1) == "(") {
            self.eat(",");
            premises.push(self.step()?);
        }
        let conclusion = if self.is("---") || premises.len() > 1 {
            self.expect("---")?;
            self.step()?
        } else {
            premises.pop()?
        };
        let trigger = match () {
            () if self.expect("when").is_none() => Trigger::Always,
            () if self.is("otherwise") => Trigger::Otherwise(self.take().span),
            () => Trigger::When(self.expression()?),
        };
        Some(RuleDecl { label, premises, conclusion, trigger, span: self.since(start) })
    }

    fn step(&mut self) -> Option<Step> {
        let start = self.at;
        self.expect("(")?;
        let source = self.expression()?;
        self.expect(",")?;
        let input = self.state()?;
        self.expect(")")?;
        if self.expect("->").is_none() {
            self.expect("=>")?;
            return Some(Step { source, input, target: None, output: self.state()?, span: self.since(start) });
        }
        self.expect("(")?;
        // The paper also writes its arrow for termination in the place of a target.
        let target = if self.eat("=>") { None } else { Some(self.expression()?) };
        self.expect(",")?;
        let output = self.state()?;
        self.expect(")")?;
        Some(Step { source, input, target, output, span: self.since(start) })
    }

    fn state(&mut self) -> Option<StateExpr> {
        let (start, name) = (self.at, self.name()?);
        let mut updates = Vec::new();
        while self.eat("[") {
            if !updates.is_empty() {
                let problem =
                    Problem::new(super::Code::Syntax, self.span(self.at - 1), "a state has one list of updates");
                return self.refuse(problem.help("write `s[x := …, y := …]`; the updates are simultaneous"));
            }
            updates = self.commas(|cursor| {
                let variable = cursor.name()?;
                cursor.expect(":=")?;
                Some((variable, cursor.expression()?))
            })?;
            self.expect("]")?;
        }
        Some(StateExpr { name, updates, span: self.since(start) })
    }
}
