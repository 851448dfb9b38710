//! Splitting the text of a case into its fields. A value goes on until the next key.

use super::{MAGIC, VERSION};
use crate::Error;
use crate::spec::lexer::Slashes;
use crate::spec::{Code, Problem, Source, Span};

const KEYS: [&str; 13] = [
    "language", "law", "history", "program", "term", "claim", "argument", "sigma", "pc", "state", "concrete", "unroll",
    "fuel",
];

#[derive(Clone, Copy)]
pub struct CaseField<'a> {
    /// One of [`KEYS`].
    pub key: &'a str,
    pub value: Span,
}

/// A line without its comment, and without the blanks around it.
struct CaseLine<'a> {
    content: &'a str,
    span: Span,
    is_indented: bool,
}

impl<'a> CaseLine<'a> {
    /// The line `text`, which starts at the byte `offset` of its file.
    fn new(text: &'a str, offset: usize, slashes: &Slashes) -> CaseLine<'a> {
        let indent = text.len() - text.trim_start_matches(is_blank).len();
        let mut starts = text.match_indices("//").map(|(start, _)| start);
        let comment = starts.find(|&start| start == indent || slashes.is_comment(&text[start..]));
        let content = text[..comment.unwrap_or(text.len())].trim_matches(is_blank);
        let start = offset + indent;
        let span = Span { file: 0, start: start as u32, end: (start + content.len()) as u32 };
        CaseLine { content, span, is_indented: indent > 0 }
    }

    /// The line as `key: value`, whether or not there is such a key. An assignment's `:=` is no colon.
    fn as_field(&self) -> Option<CaseField<'a>> {
        let (key, value) = self.content.split_once(':')?;
        if value.starts_with('=') {
            return None;
        }
        let start = self.span.end - value.trim_start_matches(is_blank).len() as u32;
        Some(CaseField { key: key.trim_matches(is_blank), value: Span { start, ..self.span } })
    }

    /// How many more braces it opens than it closes.
    fn opened(&self) -> i64 {
        self.content.matches('{').count() as i64 - self.content.matches('}').count() as i64
    }
}

/// White space, and the invisible characters that editors leave.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

fn lines<'a>(text: &'a str, slashes: &Slashes) -> impl Iterator<Item = CaseLine<'a>> {
    let mut offset = 0;
    let all = text.split_inclusive('\n').map(move |text| {
        let line = CaseLine::new(text, offset, slashes);
        offset += text.len();
        line
    });
    all.filter(|line| !line.content.is_empty())
}

pub fn fields<'a>(source: &'a Source, slashes: &Slashes) -> Result<Vec<CaseField<'a>>, Error> {
    let mut lines = lines(&source.text, slashes);
    let Some(header) = lines.next() else {
        return Err(fault(source, Code::Syntax, Span::default(), "this is not a case: it is empty"));
    };
    check_version(source, &header)?;
    let mut fields: Vec<CaseField<'_>> = Vec::new();
    // Those that the last value has left open. Within them, an indented `name:` is a variable's.
    let mut open_braces = 0;
    for line in lines {
        let in_braces = open_braces > 0;
        match line.as_field() {
            Some(field) if KEYS.contains(&field.key) && !(in_braces && line.is_indented) => {
                open_braces = 0;
                fields.push(field);
            }
            Some(CaseField { key, .. }) if !in_braces && !key.is_empty() && key.chars().all(char::is_alphabetic) => {
                return Err(located(source, Problem::unknown("field", key, line.span, KEYS)));
            }
            _ => {
                let Some(last) = fields.last_mut() else {
                    return Err(fault(source, Code::Syntax, line.span, "expected a field, such as `program: …`"));
                };
                last.value.end = line.span.end;
            }
        }
        open_braces += line.opened();
    }
    Ok(fields)
}

fn check_version(source: &Source, header: &CaseLine<'_>) -> Result<(), Error> {
    let version = header.content.strip_prefix(MAGIC).and_then(|rest| word(rest).parse::<u64>().ok());
    let message = match version {
        Some(1..=VERSION) => return Ok(()),
        None | Some(0) => format!("this is not a case: it should start with `{MAGIC} {VERSION}`"),
        Some(newer) => {
            format!("this case has format version {newer}, and this syncrete reads version {VERSION}; upgrade syncrete")
        }
    };
    Err(fault(source, Code::Syntax, header.span, message))
}

/// A value that is one word, without any `;` after it.
pub fn word(value: &str) -> &str {
    value.trim().trim_end_matches(';').trim()
}

pub fn fault(source: &Source, code: Code, span: Span, message: impl Into<String>) -> Error {
    located(source, Problem::new(code, span, message.into()))
}

fn located(source: &Source, problem: Problem) -> Error {
    Error::Input(problem.locate(&[source.clone()].into()))
}
