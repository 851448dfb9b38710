//! Files as people save them, and places in them.

use crate::Error;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The largest file that is read, in bytes.
const MAX_FILE: u64 = 64 << 20;

/// Bytes of one of the sources that were read together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    /// A key that puts inherited files first, and follows the text within each.
    pub fn reading_order(self) -> impl Ord {
        (std::cmp::Reverse(self.file), self.start)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: Arc<str>,
    /// In a spec that has been loaded, its tables are written out here. Every [`Span`] is of this text.
    pub text: Arc<str>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `init` copies a spec"))]
    pub written: Arc<str>,
    /// Empty unless the two texts differ.
    pub stretches: Arc<[Stretch]>,
    pub path: Option<PathBuf>,
    pub bundled: bool,
}

/// A part of a source's text that is copied from one place in what was written.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub start: usize,
    /// The written line on which it starts.
    pub line: usize,
    /// What a message calls the row of a table that it is a copy for.
    pub row: Option<String>,
}

impl Source {
    pub fn text(name: &str, text: &str) -> Source {
        let text: Arc<str> =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
        Source { name: name.into(), written: text.clone(), text, stretches: Arc::default(), path: None, bundled: false }
    }

    pub fn read(path: &Path) -> Result<Source, Error> {
        let text = std::fs::File::open(path).and_then(read_text).map_err(Error::file("read", path))?;
        Ok(Source { path: Some(path.into()), ..Source::text(&path.to_string_lossy(), &text) })
    }

    /// All of the text, as the file with this number.
    pub fn whole(&self, file: u32) -> Span {
        Span { file, start: 0, end: self.text.len() as u32 }
    }

    /// Changes a part of the text. What follows it keeps its written lines.
    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        let moved = |stretch: &Stretch| {
            let is_later = stretch.start > range.start;
            let start = if is_later { stretch.start.max(range.end) - range.len() + new.len() } else { stretch.start };
            Stretch { start, ..stretch.clone() }
        };
        self.stretches = self.stretches.iter().map(moved).collect();
        self.text = [&self.text[..range.start], new, &self.text[range.end..]].concat().into();
    }

    pub fn stretch(&self, byte: u32) -> Option<&Stretch> {
        self.stretches[..self.stretches.partition_point(|stretch| stretch.start <= byte as usize)].last()
    }

    /// The written line of a byte, and its column, from 1.
    pub fn position(&self, byte: u32) -> (usize, usize) {
        let (start, first_line) = self.stretch(byte).map_or((0, 1), |stretch| (stretch.start, stretch.line));
        let before = &self.text[start..byte as usize];
        let line = before.rsplit('\n').next().unwrap_or(before);
        (first_line + before.bytes().filter(|&byte| byte == b'\n').count(), line.chars().count() + 1)
    }
}

/// Reads a whole text of bounded size.
pub fn read_text(reader: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE {
        return Err(io::Error::other(format!("it is larger than the limit of {} MB", MAX_FILE >> 20)));
    }
    decode(&bytes)
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. A byte of another encoding becomes U+FFFD, which is
/// harmless in a comment and which the lexer explains anywhere else.
fn decode(bytes: &[u8]) -> io::Result<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>())
    };
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ if has_nul_only_in_comments(bytes) => String::from_utf8_lossy(bytes).replace('\0', "\u{fffd}"),
        _ if zeros(1) * 4 > bytes.len() => wide(u16::from_le_bytes),
        _ if zeros(0) * 4 > bytes.len() => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err(io::Error::other("it is a binary file, not text"));
    }
    Ok(text.trim_start_matches('\u{feff}').to_string())
}

/// A case of version 0.1.0 quotes an engine's message in a comment, whatever that holds.
fn has_nul_only_in_comments(bytes: &[u8]) -> bool {
    bytes.split(|byte| matches!(byte, b'\n' | b'\r')).all(|line| line.starts_with(b"//") || !line.contains(&0))
}
