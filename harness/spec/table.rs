//! Tables: `for` repeats some items for each row. That is done to the text, so no later pass knows of tables. The
//! source keeps where each copy came from, for the lines and the rows that messages give.

use super::ast::Exprs;
use super::cursor::Cursor;
use super::expression::integer;
use super::lexer::TokenKind;
use super::parser::spec_cursor;
use super::source::Stretch;
use super::{Code, Problem, Source, Span};
use crate::term::Op;
use std::ops::Range;

/// The most bytes that the tables of a file may stand for.
const MAX_TEXT: usize = 16 << 20;
/// The most numbers in a range.
pub const MAX_RANGE: u32 = 10_000;

struct Table {
    /// From `for` to the closing brace.
    span: Span,
    columns: Vec<String>,
    rows: Vec<Row>,
    /// The inside of the braces.
    body: Range<usize>,
}

struct Row {
    cells: Vec<Cell>,
    span: Span,
}

struct Cell {
    /// On one line, so that each copy has the lines of the body.
    text: String,
    /// Whether it has an infix operator outside any brackets.
    needs_brackets: bool,
}

/// The source with its tables written out. `file` is its number in a chain.
pub fn write_out(source: &Source, file: u32) -> Result<Source, Problem> {
    let written = &*source.text;
    let tables = if written.contains("for") { tables(written, source.whole(file))? } else { Vec::new() };
    if tables.is_empty() {
        return Ok(source.clone());
    }
    let breaks: Vec<usize> = written.match_indices('\n').map(|(at, _)| at).collect();
    let line_of = |byte: usize| breaks.partition_point(|&at| at < byte) + 1;
    let mut text = String::new();
    let mut stretches = Vec::new();
    let mut copied = 0;
    for table in &tables {
        stretches.push(Stretch { start: text.len(), line: line_of(copied), row: None });
        text += &written[copied..table.span.start as usize];
        for row in &table.rows {
            let cells: Vec<&str> = row.cells.iter().map(|cell| &*cell.text).collect();
            let name = format!("the row `({})` of line {}", cells.join(", "), line_of(row.span.start as usize));
            text.push('\n');
            stretches.push(Stretch { start: text.len(), line: line_of(table.body.start), row: Some(name) });
            if !table.copy(&written[table.body.clone()], row, &mut text) {
                let message = format!("the tables of a file may stand for at most {} MB of text", MAX_TEXT >> 20);
                return Err(Problem::new(Code::Limit, row.span, message));
            }
        }
        text.push('\n');
        copied = table.span.end as usize;
    }
    stretches.push(Stretch { start: text.len(), line: line_of(copied), row: None });
    text += &written[copied..];
    Ok(Source { text: text.into(), stretches: stretches.into(), ..source.clone() })
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl Table {
    /// Appends `body` with each column's name replaced by its cell, and says whether that fits. A `$` before the name
    /// joins the cell to what stands before it, as in `DUP$n`.
    fn copy(&self, body: &str, row: &Row, out: &mut String) -> bool {
        let mut rest = body;
        let mut is_in_string = false;
        while let Some(first) = rest.chars().next()
            && out.len() <= MAX_TEXT
        {
            let length = match first {
                '/' if !is_in_string && rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
                _ if is_in_name(first) || first == '$' => {
                    let after = first.len_utf8();
                    rest[after..].find(|letter| !is_in_name(letter)).map_or(rest.len(), |end| after + end)
                }
                _ => first.len_utf8(),
            };
            let (word, later) = rest.split_at(length);
            is_in_string ^= matches!(first, '"' | '“' | '”');
            match self.columns.iter().position(|column| column == word.strip_prefix('$').unwrap_or(word)) {
                Some(place) if row.cells[place].needs_brackets => out.extend(["(", &row.cells[place].text, ")"]),
                Some(place) => out.push_str(&row.cells[place].text),
                None => out.push_str(word),
            }
            rest = later;
        }
        out.len() <= MAX_TEXT
    }
}

fn tables(text: &str, whole: Span) -> Result<Vec<Table>, Problem> {
    let mut exprs = Exprs::default();
    let mut cursor = spec_cursor(text, whole, &mut exprs);
    let mut tables = Vec::new();
    while cursor.kind() != TokenKind::End {
        if cursor.at_table() {
            tables.push(cursor.table().ok_or_else(|| cursor.problem(&["in"]))?);
        } else {
            cursor.at += 1;
        }
    }
    Ok(tables)
}

impl Cursor<'_> {
    /// `for` is a name like any other, unless names and `in` follow it.
    fn at_table(&self) -> bool {
        if !self.is("for") {
            return false;
        }
        let mut at = self.at + 1;
        while self.is_free_name(at) && &**self.word(at + 1) == "," {
            at += 2;
        }
        self.is_free_name(at) && &**self.word(at + 1) == "in"
    }

    fn table(&mut self) -> Option<Table> {
        let start = self.at;
        self.at += 1;
        let names = self.commas(Cursor::name)?;
        let columns: Vec<String> = names.iter().map(|name| name.text.to_string()).collect();
        if let Some(again) = (0..columns.len()).find(|&place| columns[..place].contains(&columns[place])) {
            let message = format!("two columns are called `{}`", columns[again]);
            return self.refuse(Problem::new(Code::DuplicateName, names[again].span, message));
        }
        self.expect("in")?;
        let rows = if self.kind() == TokenKind::Integer { self.numbered_rows()? } else { self.rows()? };
        if let Some(row) = rows.iter().find(|row| row.cells.len() != columns.len()) {
            let message =
                format!("the table's columns are {}, and this row's cells {}", columns.len(), row.cells.len());
            return self.refuse(Problem::new(Code::Arity, row.span, message));
        }
        let body = self.body()?;
        Some(Table { span: self.since(start), columns, rows, body })
    }

    /// `1..16`, with both ends.
    fn numbered_rows(&mut self) -> Option<Vec<Row>> {
        let start = self.at;
        let first = self.take().text;
        self.expect(".")?;
        self.expect(".")?;
        let last = if self.kind() == TokenKind::Integer { self.take().text } else { self.wanted("a number")? };
        let span = self.since(start);
        let [first, last] = [first, last].map(|end| integer(&end).and_then(|end| u64::try_from(end).ok()));
        let Some((first, last)) =
            first.zip(last).filter(|&(first, last)| first <= last && last - first < MAX_RANGE.into())
        else {
            return self.refuse(Problem::new(
                Code::Limit,
                span,
                format!("a range holds from 1 to {MAX_RANGE} numbers"),
            ));
        };
        let row = |number: u64| Row { cells: vec![Cell { text: number.to_string(), needs_brackets: false }], span };
        Some((first..=last).map(row).collect())
    }

    fn rows(&mut self) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        while rows.is_empty() || self.is("(") {
            let start = self.at;
            self.expect("(")?;
            let cells = self.list(")", Cursor::cell)?;
            rows.push(Row { cells, span: self.since(start) });
            self.eat(",");
        }
        Some(rows)
    }

    /// Any tokens, up to a comma or a bracket that they have not opened.
    fn cell(&mut self) -> Option<Cell> {
        let mut cell = Cell { text: String::new(), needs_brackets: false };
        let mut depth = 0usize;
        loop {
            let word = &**self.word(self.at);
            let is_spaced = !cell.text.is_empty() && !self.touches(self.at);
            match word {
                "," | ")" | "]" | "}" if depth == 0 => break,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ if self.kind() == TokenKind::End => return self.wanted("`)`"),
                _ => cell.needs_brackets |= depth == 0 && self.is_infix_in_cell(is_spaced),
            }
            cell.text.extend([if is_spaced { " " } else { "" }, word]);
            self.at += 1;
        }
        if cell.text.is_empty() { self.wanted("a cell") } else { Some(cell) }
    }

    /// With no space before it, `-` may be part of a label, and `<` or `>` of a sort.
    fn is_infix_in_cell(&self, is_spaced: bool) -> bool {
        let word = &**self.word(self.at);
        let is_first = matches!(&**self.word(self.at - 1), "(" | ",");
        let is_infix = Op::named(word).and_then(Op::precedence).is_some();
        is_infix && !is_first && (is_spaced || !matches!(word, "-" | "<" | ">"))
    }

    fn body(&mut self) -> Option<Range<usize>> {
        let open = self.span(self.at);
        self.expect("{")?;
        let mut depth = 1;
        while depth > 0 {
            if self.kind() == TokenKind::End {
                return self.refuse(Problem::new(Code::Syntax, open, "this table's `{` is never closed"));
            }
            if self.at_table() {
                return self.refuse(Problem::new(Code::Syntax, self.span(self.at), "a table cannot stand in a table"));
            }
            match &*self.take().text {
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
        }
        Some(open.end as usize..self.span(self.at - 1).start as usize)
    }
}
