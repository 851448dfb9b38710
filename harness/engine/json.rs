//! A message of the engine protocol as a JSON tree.
//!
//! `serde_json::Value` can take 150 times the memory of its text, which a reply at the limit would not survive. This
//! tree borrows its strings and has no spare capacity.

use crate::stack::with_room;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::{Mutex, PoisonError};

/// The deepest term in a reply.
pub const MAX_DEPTH: usize = 10_000;
/// The levels of a reply above its terms, and of a literal below them.
const ENVELOPE_DEPTH: usize = 8;
/// Lines from this length on are read one at a time, so that memory does not grow with the number of jobs.
const LARGE: usize = 1 << 20;

/// An integer of this many characters is sure to fit in 64 bits.
const EXACT_DIGITS: usize = 18;

#[derive(Debug, PartialEq)]
pub enum Json<'t> {
    Null,
    Bool(bool),
    /// A whole number. One that is too long for this arrives as text.
    Integer(i64),
    Fraction(f64),
    Text(Cow<'t, str>),
    List(Box<[Json<'t>]>),
    Object(Box<[(Json<'t>, Json<'t>)]>),
}

impl<'t> Json<'t> {
    pub fn text(&self) -> Option<&str> {
        if let Json::Text(text) = self { Some(text) } else { None }
    }

    pub fn integer(&self) -> Option<i64> {
        if let Json::Integer(number) = self { Some(*number) } else { None }
    }

    pub fn list(&self) -> Option<&[Json<'t>]> {
        if let Json::List(items) = self { Some(items) } else { None }
    }

    /// The entries of an object, without those that are null, which count as absent.
    pub fn entries(&self) -> Option<impl DoubleEndedIterator<Item = (&str, &Json<'t>)>> {
        let Json::Object(entries) = self else { return None };
        let present = entries.iter().filter(|(_, value)| !matches!(value, Json::Null));
        Some(present.filter_map(|(key, value)| Some((key.text()?, value))))
    }

    /// The value of a key, unless it is missing or null.
    pub fn get(&self, key: &str) -> Option<&Json<'t>> {
        self.entries()?.rfind(|(own, _)| *own == key).map(|(_, value)| value)
    }

    /// The start of the value, for a message.
    pub fn excerpt(&self) -> String {
        struct Clipped(String, usize);
        impl Write for Clipped {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                for letter in text.chars() {
                    self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                    self.0.push(letter);
                }
                Ok(())
            }
        }
        let mut out = Clipped(String::new(), 80);
        if write!(out, "{self}").is_ok() { out.0 } else { out.0 + "…" }
    }
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |place: usize| if place == 0 { "" } else { "," };
        match self {
            Json::Null => f.write_str("null"),
            Json::Bool(truth) => write!(f, "{truth}"),
            Json::Integer(number) => write!(f, "{number}"),
            Json::Fraction(number) => write!(f, "{number:?}"),
            Json::Text(text) => write!(f, "{}", serde_json::Value::from(&**text)),
            Json::List(items) => {
                f.write_char('[')?;
                items.iter().enumerate().try_for_each(|(place, item)| write!(f, "{}{item}", comma(place)))?;
                f.write_char(']')
            }
            Json::Object(entries) => {
                f.write_char('{')?;
                let mut entries = entries.iter().enumerate();
                entries.try_for_each(|(place, (key, value))| write!(f, "{}{key}:{value}", comma(place)))?;
                f.write_char('}')
            }
        }
    }
}

struct TreeVisitor;

impl<'t> Visitor<'t> for TreeVisitor {
    type Value = Json<'t>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json<'t>, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json<'t>, E> {
        Ok(Json::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json<'t>, E> {
        Ok(Json::Integer(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json<'t>, E> {
        Ok(number.try_into().map_or_else(|_| Json::Text(number.to_string().into()), Json::Integer))
    }

    /// Some languages have only floats, and write `3.0` for 3. Below 2^53 nothing has been rounded.
    fn visit_f64<E>(self, number: f64) -> Result<Json<'t>, E> {
        let whole = number.fract() == 0.0 && number.abs() < (1u64 << 53) as f64;
        Ok(if whole { Json::Integer(number as i64) } else { Json::Fraction(number) })
    }

    fn visit_borrowed_str<E>(self, text: &'t str) -> Result<Json<'t>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json<'t>, E> {
        Ok(Json::Text(text.to_string().into()))
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut access: A) -> Result<Json<'t>, A::Error> {
        let mut items = smallvec::SmallVec::<[Json<'t>; 4]>::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Json::List(items.into_boxed_slice()))
    }

    fn visit_map<A: MapAccess<'t>>(self, mut access: A) -> Result<Json<'t>, A::Error> {
        let entries = std::iter::from_fn(|| access.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Json::Object)
    }
}

impl<'t> Deserialize<'t> for Json<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Json<'t>, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

/// Parses a line that holds one object, and gives it to `read`. Depth is bounded first, and the stack is made to fit.
pub fn with_object<T, E: From<String>>(line: &[u8], read: impl FnOnce(&Json<'_>) -> Result<T, E>) -> Result<T, E> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = (line.len() >= LARGE).then(|| TURN.lock().unwrap_or_else(PoisonError::into_inner));
    let (text, depth) = prepare(line);
    if depth > MAX_DEPTH + ENVELOPE_DEPTH {
        return Err(format!("it is nested {depth} deep, and the limit is {MAX_DEPTH}").into());
    }
    let stack = (64 << 10) + depth * (4 << 10);
    with_room(stack, || {
        let mut reader = serde_json::Deserializer::from_slice(&text);
        reader.disable_recursion_limit();
        let shown = || {
            let (start, rest) = line.trim_ascii().split_at(line.trim_ascii().len().min(120));
            format!("{}{}", String::from_utf8_lossy(start), if rest.is_empty() { "" } else { "…" })
        };
        match Json::deserialize(&mut reader).and_then(|json| reader.end().map(|()| json)) {
            Ok(json @ Json::Object(_)) => read(&json),
            Err(_) if text.trim_ascii().is_empty() => Err("it is an empty line".to_string().into()),
            Err(error) if text.trim_ascii().starts_with(b"{") => {
                let hint = if error.is_eof() { "; a message must be on one line" } else { "" };
                Err(format!("it is not JSON ({error}): `{}`{hint}", shown()).into())
            }
            _ => Err(format!("it is not a JSON object: `{}`; logs belong on standard error", shown()).into()),
        }
    })
}

/// Finds the depth of a JSON text, and quotes each integer that is too long for the parser to keep exact.
fn prepare(line: &[u8]) -> (Cow<'_, [u8]>, usize) {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let mut quoted = Vec::new();
    let mut copied = 0;
    let mut at = 0;
    let mut depth = 0usize;
    let mut deepest = 0;
    while let Some(&first) = line.get(at) {
        let start = at;
        at += 1;
        match first {
            b'[' | b'{' => {
                depth += 1;
                deepest = deepest.max(depth);
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'"' => {
                while let Some(&byte) = line.get(at) {
                    at += if byte == b'\\' { 2 } else { 1 };
                    if byte == b'"' {
                        break;
                    }
                }
            }
            b'-' | b'0'..=b'9' => {
                at += line[at..].iter().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
                if at - start > EXACT_DIGITS && line[start + 1..at].iter().all(u8::is_ascii_digit) {
                    quoted.extend([&line[copied..start], b"\"", &line[start..at], b"\""].into_iter().flatten());
                    copied = at;
                }
            }
            _ => {}
        }
    }
    if copied == 0 {
        return (line.into(), deepest);
    }
    quoted.extend(&line[copied..]);
    (quoted.into(), deepest)
}
