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
    pub text: Arc<str>,
    pub path: Option<PathBuf>,
    pub bundled: bool,
}

impl Source {
    pub fn text(name: &str, text: &str) -> Source {
        let text =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
        Source { name: name.into(), text, path: None, bundled: false }
    }

    pub fn read(path: &Path) -> Result<Source, Error> {
        let text = std::fs::File::open(path).and_then(read_text).map_err(Error::file("read", path))?;
        Ok(Source { path: Some(path.into()), ..Source::text(&path.to_string_lossy(), &text) })
    }

    /// The line and the column of a byte, from 1.
    pub fn position(&self, byte: u32) -> (usize, usize) {
        let before = &self.text[..byte as usize];
        let line = before.rsplit('\n').next().unwrap_or(before);
        (before.bytes().filter(|&byte| byte == b'\n').count() + 1, line.chars().count() + 1)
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
