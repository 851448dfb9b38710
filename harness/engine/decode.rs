//! Reading the terms of the engine protocol, with their sorts checked.

use super::Failure;
use crate::solver::{SmtError, read_term};
use crate::term::{Arena, Args, Head, Id, Op, Scalar, Sort, Val, Value, grow};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value as Json;

/// The deepest term in a reply.
const MAX_DEPTH: usize = 10_000;

/// Parses a line, and gives it to `read`. Depth is bounded first, and the stack is made to fit it.
pub fn with_json<T>(line: &[u8], read: impl FnOnce(&Json) -> Result<T, Failure>) -> Result<T, Failure> {
    let (text, depth) = prepare(line);
    // A term stands a few levels down in its reply.
    if depth > MAX_DEPTH + 8 {
        return Err(format!("it is nested {depth} deep, and the limit is {MAX_DEPTH}").into());
    }
    let stack = (64 << 10) + depth * (8 << 10);
    stacker::maybe_grow(stack, 2 * stack, || {
        let mut reader = serde_json::Deserializer::from_slice(&text);
        reader.disable_recursion_limit();
        let json = Json::deserialize(&mut reader).and_then(|json| reader.end().map(|()| json));
        let shown =
            || String::from_utf8_lossy(&line[..line.len().min(120)]).escape_debug().to_string().replace("\\\"", "\"");
        match json {
            Ok(json) if json.is_object() => read(&json),
            Ok(_) => Err(format!("it is not a JSON object: `{}`", shown()).into()),
            Err(error) => Err(format!("it is not JSON ({error}): `{}`", shown()).into()),
        }
    })
}

/// Finds the depth of a JSON text, and quotes each integer that is too long for the parser to keep exact.
fn prepare(line: &[u8]) -> (Vec<u8>, usize) {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let (mut text, mut rest) = (Vec::with_capacity(line.len()), line);
    let (mut depth, mut deepest) = (0usize, 0);
    while let Some(&first) = rest.first() {
        let length = match first {
            b'"' => {
                let mut escaped = false;
                let closes = |&byte: &u8| {
                    !std::mem::replace(&mut escaped, false) && {
                        escaped = byte == b'\\';
                        byte == b'"'
                    }
                };
                rest[1..].iter().position(closes).map_or(rest.len(), |end| end + 2)
            }
            b'-' | b'0'..=b'9' => {
                rest.iter().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count()
            }
            _ => 1,
        };
        depth = (depth + usize::from(matches!(first, b'[' | b'{')))
            .saturating_sub(usize::from(matches!(first, b']' | b'}')));
        deepest = deepest.max(depth);
        let quote = (first != b'"' && length > 18 && rest[1..length].iter().all(u8::is_ascii_digit)).then_some(b'"');
        text.extend(quote.iter().chain(&rest[..length]).chain(&quote));
        rest = &rest[length..];
    }
    (text, deepest)
}

/// A short form of a value, for a message.
pub fn excerpt(json: &Json) -> String {
    let text = json.to_string();
    text.char_indices().nth(80).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

pub struct Decoder<'a> {
    pub arena: &'a mut Arena,
    /// Each entry of `defs`, and its term. One whose sort depends on its use is read again there.
    defs: Vec<(&'a Json, Option<Id>)>,
    reread: FxHashMap<(usize, Option<Sort>), Id>,
    symbols: FxHashMap<&'a str, Id>,
}

fn tag(json: &Json) -> Option<(&str, &[Json])> {
    let (tag, rest) = json.as_array()?.split_first()?;
    Some((tag.as_str()?, rest))
}

impl<'a> Decoder<'a> {
    /// Reads the `defs` and `symbols` of a message.
    pub fn new(arena: &'a mut Arena, message: &'a Json) -> Result<Decoder<'a>, Failure> {
        let mut decoder =
            Decoder { arena, defs: Vec::new(), reread: FxHashMap::default(), symbols: FxHashMap::default() };
        let (symbols, defs) = (&message["symbols"], &message["defs"]);
        if !(symbols.is_null() || symbols.is_object()) || !(defs.is_null() || defs.is_array()) {
            return Err("`defs` must be a list, and `symbols` an object".to_string().into());
        }
        // A symbol may refer to a def and a def to a symbol, so those symbols that stand alone come first.
        let mut later = Vec::new();
        for (name, term) in symbols.as_object().into_iter().flatten() {
            match decoder.term(term, None) {
                Ok(id) => drop(decoder.symbols.insert(name, id)),
                Err(_) => later.push((name, term)),
            }
        }
        for def in defs.as_array().into_iter().flatten() {
            let read = match decoder.term(def, None) {
                Err(_) if !later.is_empty() && decoder.is_flexible(def) => None,
                // An SMT-LIB array is no term until `sized` gives it a length.
                Err(failure) => decoder.sized(def, Id::TRUE, None).map_or(Err(failure), |_| Ok(None))?,
                Ok(id) => Some(id).filter(|_| !decoder.is_flexible(def)),
            };
            decoder.defs.push((def, read));
        }
        for (name, term) in later {
            let id = decoder.term(term, None)?;
            decoder.symbols.insert(name, id);
        }
        Ok(decoder)
    }

    /// The entries of a state whose names the spec knows.
    pub fn state(&mut self, json: &Json) -> Result<Vec<(usize, Id)>, Failure> {
        let object = json.as_object().ok_or_else(|| format!("a state must be an object, not `{}`", excerpt(json)))?;
        let mut entries = Vec::new();
        for (name, term) in object {
            if let Some(var) = self.arena.var_named(name) {
                entries.push((var, self.term(term, Some(self.arena.vars()[var].sort))?));
            }
        }
        Ok(entries)
    }

    /// A term. `want` settles the sort of what has none of its own, such as `["array"]`; the caller checks it.
    pub fn term(&mut self, json: &Json, want: Option<Sort>) -> Result<Id, Failure> {
        self.nested(json, want, 1)
    }

    fn def(&self, number: &Json) -> Option<(usize, &'a Json, Option<Id>)> {
        let number = usize::try_from(number.as_u64()?).ok()?;
        self.defs.get(number).map(|&(json, id)| (number, json, id))
    }

    fn is_flexible(&self, json: &Json) -> bool {
        match tag(json) {
            Some(("array" | "+" | "*", []) | ("smt" | "sized", _)) => true,
            Some(("ref", [number])) => self.def(number).is_some_and(|(.., id)| id.is_none()),
            _ => false,
        }
    }

    fn nested(&mut self, json: &Json, want: Option<Sort>, depth: usize) -> Result<Id, Failure> {
        let malformed = |what: &str| Failure::from(format!("`{}` is not {what}", excerpt(json)));
        let (name, rest) = tag(json).ok_or_else(|| malformed("a term, which is a list that starts with a tag"))?;
        if depth > MAX_DEPTH {
            return Err(format!("a term is deeper than the limit of {MAX_DEPTH}").into());
        }
        match (name, rest) {
            ("var", [Json::String(name)]) => {
                let var = self.arena.var_named(name).ok_or_else(|| format!("`{name}` is not a variable"))?;
                Ok(self.arena.var(var))
            }
            ("int" | "bool" | "rat" | "bv" | "array" | "stream", _) => {
                Ok(self.arena.lit(literal(json, want, true).ok_or_else(|| malformed("a literal"))?))
            }
            ("ref", [number]) => match self.def(number).ok_or_else(|| malformed("an earlier entry of `defs`"))? {
                (.., Some(id)) => Ok(id),
                (number, def, None) => {
                    let known = self.reread.get(&(number, want)).copied();
                    let id = known.map_or_else(|| grow(|| self.nested(def, want, depth + 1)), Ok)?;
                    self.reread.insert((number, want), id);
                    Ok(id)
                }
            },
            ("smt", [Json::String(text)]) => self.smt(text, want, None),
            ("sized", [array, length]) => {
                let length = match length {
                    Json::Number(_) => self.nested(&serde_json::json!(["int", length]), None, depth + 1),
                    _ => grow(|| self.nested(length, Some(Sort::Int), depth + 1)),
                }?;
                if self.arena.kind(length) != Some(Sort::Int) {
                    return Err(malformed("an array with an `Int` length"));
                }
                grow(|| self.sized(array, length, want))
            }
            _ => match (Op::named(name), self.arena.lookup(name)) {
                (Some(op), _) if op != Op::Sized => grow(|| self.operator(op, rest, want, depth)),
                (_, Some(head @ (Head::Call(_) | Head::Stmt(_) | Head::Outcome(_)))) => {
                    let holes = self.arena.holes(head);
                    let wants = holes.into_iter().chain(std::iter::repeat(None));
                    let args = rest.iter().zip(wants).map(|(arg, want)| grow(|| self.nested(arg, want, depth + 1)));
                    let args: Args = args.collect::<Result<_, _>>()?;
                    Ok(self.arena.try_named(head, &args)?)
                }
                _ => Err(malformed("a term of this language")),
            },
        }
    }

    fn smt(&mut self, text: &str, want: Option<Sort>, sized: Option<Id>) -> Result<Id, Failure> {
        let symbols = &self.symbols;
        let identity = self.arena.identity();
        let names = self.arena.signature();
        let lookup = |name: &str| symbols.get(name).copied().or_else(|| Some(identity[names.var_named(name)?]));
        read_term(self.arena, text, &lookup, want, sized).map_err(|error| match error {
            SmtError::UnknownOperator(name) => Failure::Unsupported(format!("the SMT-LIB operator `{name}`")),
            SmtError::Malformed(flaw) => format!("in an SMT-LIB term, {flaw}").into(),
        })
    }

    /// `array` cut or padded to `length`. A length that is no `Int` asks only whether there is such an array.
    fn sized<'j>(&mut self, mut array: &'j Json, length: Id, want: Option<Sort>) -> Result<Id, Failure>
    where
        'a: 'j,
    {
        let length = if self.arena.kind(length) == Some(Sort::Int) { length } else { self.arena.int(0) };
        while let Some(("ref", [number])) = tag(array)
            && let Some((_, def, None)) = self.def(number)
        {
            array = def;
        }
        if let (Json::String(text), _) | (_, Some(("smt", [Json::String(text)]))) = (array, tag(array)) {
            return self.smt(text, want, Some(length));
        }
        let array = self.term(array, want)?;
        let fill = self.arena.zero(self.arena.sort(array).element().unwrap_or(Sort::Int));
        Ok(self.arena.try_op(Op::Sized, &[array, length, fill])?)
    }

    fn operator(&mut self, op: Op, rest: &[Json], want: Option<Sort>, depth: usize) -> Result<Id, Failure> {
        let variadic = matches!(op, Op::And | Op::Or | Op::Add | Op::Mul);
        if !variadic && rest.len() != op.arity() {
            return Err(format!("`{}` takes {} arguments, but is given {}", op.name(), op.arity(), rest.len()).into());
        }
        let mut args: smallvec::SmallVec<[Option<Id>; 4]> = smallvec::smallvec![None; rest.len()];
        // Arguments with a sort of their own come first, and settle that of the others.
        let mut sibling = None;
        for flexible in [false, true] {
            for (place, json) in rest.iter().enumerate() {
                if self.is_flexible(json) != flexible {
                    continue;
                }
                let array = args[0].and_then(|array| self.arena.kind(array));
                let want = match (op, place) {
                    (Op::Ite, 0) => Some(Sort::Bool),
                    (Op::Select, 0) => want.and_then(Sort::scalar).map(Sort::Array),
                    (Op::Select | Op::Store, 1) => Some(Sort::Int),
                    (Op::Store, 2) | (Op::Push, 1) => array.and_then(Sort::element),
                    (Op::Store | Op::Push, 0) => want.or(sibling.and_then(Sort::scalar).map(Sort::Array)),
                    (Op::Floor, _) => Some(Sort::Rat),
                    (Op::Len | Op::ToRat | Op::ToNat | Op::ToBv, _) => None,
                    _ => sibling.or(want.filter(|_| !op.is_comparison())),
                };
                let id = match json {
                    Json::Number(_) if place >= op.operands() && !variadic => {
                        self.nested(&serde_json::json!(["int", json]), None, depth)?
                    }
                    _ => self.nested(json, want, depth + 1)?,
                };
                args[place] = Some(id);
                sibling = if (op, place) == (Op::Ite, 0) { sibling } else { self.arena.kind(id) };
            }
        }
        let args: Args = args.into_iter().flatten().collect();
        if !variadic {
            return Ok(self.arena.try_op(op, &args)?);
        }
        let sort = sibling.or(want).filter(|sort| sort.is_numeric()).unwrap_or(Sort::Int);
        let logical = matches!(op, Op::And | Op::Or);
        let unit = self.arena.lit(if logical { Val::Bool(op == Op::And) } else { Val::number(sort, op == Op::Mul) });
        match args[..] {
            [] => Ok(unit),
            [only] => Ok(self.arena.try_op(op, &[only, unit]).map(|_| only)?),
            _ => Ok(args[1..].iter().try_fold(args[0], |all, &next| self.arena.try_op(op, &[all, next]))?),
        }
    }
}

/// A literal. `lists` allows an array or a stream, whose items are not lists.
fn literal(json: &Json, want: Option<Sort>, lists: bool) -> Option<Val> {
    let number = |sort: Sort, json: &Json| match json {
        Json::String(text) => Value::from_decimal(sort, text),
        Json::Number(number) => Value::from_decimal(sort, &number.to_string()),
        _ => None,
    };
    Some(match tag(json)? {
        ("bool", [Json::Bool(truth)]) => Val::Bool(*truth),
        ("int", [digits]) => number(Sort::Int, digits)?.0,
        ("rat", [digits]) => number(Sort::Rat, digits)?.0,
        ("bv", [digits, width]) => {
            let (whole, sort) = (
                number(Sort::Int, digits)?.0.integer()?,
                Sort::bv(number(Sort::Int, width)?.as_i128()?.try_into().ok()?)?,
            );
            Some(Val::number(sort, whole.clone())).filter(|wrapped| wrapped.integer() == Some(whole))?
        }
        (kind @ ("array" | "stream"), items) if lists => {
            let items: Vec<Val> = items.iter().map(|item| literal(item, None, false)).collect::<Option<_>>()?;
            let element = items.first().map(Val::sort).or(want.and_then(Sort::element));
            let element = element.and_then(Sort::scalar).unwrap_or(Scalar::Int);
            Value::list(if kind == "array" { Sort::Array(element) } else { Sort::Stream(element) }, items)?.0
        }
        _ => return None,
    })
}
