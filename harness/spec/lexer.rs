//! Text to tokens. Specs, notations, programs and cases share the words, and differ in their symbols.

use super::Span;
use logos::{Filter, Lexer, Logos};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\u{2060}\u{ad}\x1a]+")]
#[logos(extras = Slashes)]
pub enum TokenKind {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*['′’″]*")]
    Name,
    #[regex(r"[0-9]+")]
    #[regex(r"0x[0-9a-fA-F]+(_[0-9a-fA-F]+)*")]
    #[regex(r"0b[01]+(_[01]+)*")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]+")]
    Decimal,
    #[regex(r#"["“”][^"“”]*["“”]"#)]
    Text,
    #[regex(r"[^\s]", priority = 0)]
    #[token("//", unless_comment)]
    Symbol,
    End,
}

/// The ends of a language's symbols from their `//` on. Any other `//` starts a comment.
#[derive(Default)]
pub struct Slashes(Vec<String>);

impl Slashes {
    pub fn of(symbols: &[Arc<str>]) -> Slashes {
        Slashes(symbols.iter().filter_map(|symbol| Some(symbol[symbol.find("//")?..].into())).collect())
    }

    /// Whether a text that starts with `//` is a comment.
    pub fn is_comment(&self, text: &str) -> bool {
        !self.0.iter().any(|symbol| text.starts_with(symbol))
    }
}

fn unless_comment(lexer: &mut Lexer<'_, TokenKind>) -> Filter<()> {
    if !lexer.extras.is_comment(&lexer.source()[lexer.span().start..]) {
        return Filter::Emit(());
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    Filter::Skip
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    text: u32,
    pub start: u32,
    pub end: u32,
}

/// Which runs of punctuation form one symbol.
#[derive(Clone, Copy)]
pub enum Symbols<'a> {
    /// Those of rules, and three or more dashes.
    Spec,
    /// Every run, except that a bracket, a comma or a semicolon stands alone.
    Notation { has_comments: bool },
    /// Those of expressions, and these.
    Program(&'a [Arc<str>]),
}

const EXPRESSION_SYMBOLS: [&str; 5] = ["&&", "||", "<=", ">=", "!="];
const RULE_SYMBOLS: [&str; 4] = ["->", "=>", ":=", "=="];
pub const STANDS_ALONE: [char; 8] = ['(', ')', '[', ']', '{', '}', ',', ';'];

/// The ASCII form of a symbol that is pasted from a paper.
fn ascii(symbol: &str) -> &str {
    match symbol {
        "→" | "⟶" => "->",
        "↓" | "⇓" | "⇒" => "=>",
        "≔" | "↦" => ":=",
        "¬" => "!",
        "∧" => "&&",
        "∨" => "||",
        "≤" | "⩽" => "<=",
        "≥" | "⩾" => ">=",
        "≠" => "!=",
        "−" | "–" | "‐" | "‑" | "─" => "-",
        "—" => "---",
        "×" | "∗" | "⋅" => "*",
        "∼" => "~",
        _ => symbol,
    }
}

/// The tokens of a text, ending with [`TokenKind::End`]. Each spelling is stored once.
pub struct Tokens {
    pub list: Vec<Token>,
    texts: Vec<Arc<str>>,
    /// Whether the text goes on past [`MAX_TOKENS`], so that the list ends early.
    pub cut: bool,
}

/// The most words, numbers and marks that are read.
pub const MAX_TOKENS: usize = 1 << 24;

impl Tokens {
    /// Reads the part `span` of `text`.
    pub fn new(text: &str, span: Span, symbols: Symbols<'_>) -> Tokens {
        let mut tokens = Tokens { list: Vec::new(), texts: Vec::new(), cut: false };
        let mut known: FxHashMap<Arc<str>, u32> = FxHashMap::default();
        let mut push = |kind: TokenKind, spelling: &str, start: usize, end: usize| {
            let text = known.get(spelling).copied().unwrap_or_else(|| {
                tokens.texts.push(spelling.into());
                known.insert(spelling.into(), tokens.texts.len() as u32 - 1);
                tokens.texts.len() as u32 - 1
            });
            tokens.list.push(Token { kind, text, start: span.start + start as u32, end: span.start + end as u32 });
        };
        let part = &text[span.range()];
        let slashes = match symbols {
            Symbols::Spec | Symbols::Notation { has_comments: true } => Slashes::default(),
            Symbols::Notation { has_comments: false } => Slashes::of(&["//".into()]),
            Symbols::Program(symbols) => Slashes::of(symbols),
        };
        let mut whole = TokenKind::lexer_with_extras(part, slashes)
            .spanned()
            .map(|(kind, at)| (kind.unwrap_or(TokenKind::Symbol), at));
        let mut lexer = whole.by_ref().take(MAX_TOKENS).peekable();
        let mut run = Vec::new();
        let mut last = 0;
        while let Some((kind, at)) = lexer.next() {
            last = at.end;
            let Some(spelling) = part.get(at.clone()) else { continue };
            if kind == TokenKind::Name && !spelling.is_ascii() {
                push(kind, &spelling.replace(['′', '’'], "'").replace('″', "''"), at.start, at.end);
            } else if kind != TokenKind::Symbol || spelling.starts_with(STANDS_ALONE) {
                push(kind, spelling, at.start, at.end);
            } else {
                run.push((ascii(spelling), at.start, at.end));
                let joins = |(kind, next): &(TokenKind, std::ops::Range<usize>)| {
                    *kind == TokenKind::Symbol && next.start == at.end && !part[at.end..].starts_with(STANDS_ALONE)
                };
                if !lexer.peek().is_some_and(joins) {
                    let mut rest = &run[..];
                    while let Some(first) = rest.first() {
                        let (spelling, count) = munch(rest, symbols);
                        push(TokenKind::Symbol, &spelling, first.1, rest[count - 1].2);
                        rest = &rest[count..];
                    }
                    run.clear();
                }
            }
        }
        push(TokenKind::End, "", last, last);
        tokens.cut = whole.next().is_some();
        tokens
    }

    pub fn text(&self, token: Token) -> &Arc<str> {
        &self.texts[token.text as usize]
    }
}

/// The longest symbol at the start of a run of punctuation, and how many characters it takes.
fn munch<'a>(run: &[(&'a str, usize, usize)], symbols: Symbols<'_>) -> (Cow<'a, str>, usize) {
    let joined = |count: usize| run[..count].iter().map(|part| part.0).collect::<String>();
    let (longest, known): (usize, &dyn Fn(&str) -> bool) = match symbols {
        Symbols::Notation { .. } => return (joined(run.len()).into(), run.len()),
        Symbols::Spec => {
            let dashes = run.iter().take_while(|part| matches!(part.0, "-" | "---")).count();
            if joined(dashes).len() >= 3 {
                return ("---".into(), dashes);
            }
            (2, &|symbol| RULE_SYMBOLS.contains(&symbol))
        }
        Symbols::Program(extra) => (extra.iter().map(|symbol| symbol.len()).fold(2, usize::max), &move |symbol| {
            extra.iter().any(|known| **known == *symbol)
        }),
    };
    (2..=longest.min(run.len()))
        .rev()
        .map(|count| (joined(count), count))
        .find(|(symbol, _)| EXPRESSION_SYMBOLS.contains(&symbol.as_str()) || known(symbol))
        .map_or((run[0].0.into(), 1), |(symbol, count)| (symbol.into(), count))
}
