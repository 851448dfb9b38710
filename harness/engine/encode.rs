//! Writing the engine protocol.

use super::{Answer, Operation, Request, offered_operators};
use crate::spec::{LanguageDef, hex};
use crate::term::{self, Arena, CHECK_BITS, Fun, Head, Id, Op, PRINTED_NODES, Sort, Val, Variable, grow};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value as Json, json};
use std::sync::Arc;

pub const PROTOCOL: i64 = 1;
/// A request is less deep than this, so that any JSON library can read it.
const MAX_REQUEST_DEPTH: u32 = 96;
/// In a reply, a term of this size or more becomes an entry of `defs`.
const SHARED_FROM: u32 = 16;
/// The nodes of all the terms in a `hello`. It goes to every engine, so it must stay easy to read.
const HELLO_NODES: u32 = 100_000;

pub fn hello(language: &LanguageDef) -> String {
    let arena = &language.arena;
    let vars: Map<_, _> = arena.vars().iter().map(|var| (var.name.to_string(), var.sort.to_string().into())).collect();
    let mut hidden = Map::new();
    for variable in arena.vars().iter().filter(|variable| variable.hidden) {
        hidden.insert(variable.name.to_string(), json!(variable.distribution.as_ref().map(ToString::to_string)));
    }
    let operators: Vec<&str> = offered_operators(language).into_iter().map(|head| arena.name(head)).collect();
    let statements: Vec<&str> = language.operators.iter().map(|operator| &*operator.name).collect();
    let name = &*language.name;
    let mut room = HELLO_NODES;
    let funs: Vec<Json> = arena.funs().iter().map(|fun| describe_fun(arena, fun, &mut room)).collect();
    let names = |test: fn(&Variable) -> bool| -> Vec<&str> {
        arena.vars().iter().filter(|variable| test(variable)).map(|variable| &*variable.name).collect()
    };
    let hello = json!({
        "op": "hello",
        "id": 0,
        "protocol": PROTOCOL,
        "language": name,
        "vars": vars,
        "hidden": hidden,
        "statements": statements,
        "operators": operators,
        "funs": funs,
        "initial": initial_values(arena),
        "fixed": names(|variable| variable.is_fixed),
        "outputs": names(|variable| variable.is_output),
    });
    hello.to_string()
}

fn initial_values(arena: &Arena) -> Map<String, Json> {
    let entry = |variable: &Variable| {
        let mut writer = Writer::new(arena, String::new(), None);
        writer.literal(variable.initial.as_ref()?);
        Some((variable.name.to_string(), serde_json::from_str(&writer.out).ok()?))
    };
    arena.vars().iter().filter_map(entry).collect()
}

/// An entry of `funs`. Its terms use up `room`, and are both `null` if one is past a limit.
fn describe_fun(arena: &Arena, fun: &Fun, room: &mut u32) -> Json {
    let nodes = arena.size(fun.body).saturating_add(arena.size(fun.requires));
    let write = |term: Id| {
        let mut writer = Writer { params: &fun.param_names, ..Writer::new(arena, String::new(), None) };
        // It stands one level deeper than a term of a state does.
        writer.term(term, 1);
        if writer.fits && writer.is_faithful { serde_json::from_str::<Json>(&writer.out).ok() } else { None }
    };
    let terms = if nodes < PRINTED_NODES.min(*room) { write(fun.body).zip(write(fun.requires)) } else { None };
    if terms.is_some() {
        *room -= nodes;
    }
    let (body, requires) = terms.unzip();
    json!({
        "name": *fun.name,
        "params": fun.param_names.iter().map(|name| &**name).collect::<Vec<_>>(),
        "sorts": fun.params.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "result": fun.result.to_string(),
        "body": body,
        "requires": requires,
    })
}

/// The files of a spec: its own, and then each that the one before extends.
pub fn spec_request(language: &LanguageDef) -> String {
    let files: Json = language.sources.iter().map(|file| json!({"name": *file.name, "text": *file.text})).collect();
    json!({"op": "spec", "id": 0, "files": files}).to_string()
}

pub fn reset(id: u64) -> String {
    format!(r#"{{"op":"reset","id":{id}}}"#)
}

/// What a reply calls a symbol. No variable has such a name.
pub fn symbol_name(number: usize, sort: Sort) -> String {
    format!("?{}_{sort}", number + 1)
}

#[derive(Default)]
pub struct Defs {
    pub texts: Vec<String>,
    numbers: FxHashMap<Id, usize>,
}

/// Writes terms. Names hold only letters, digits, `_`, `'` and operator symbols, so none needs escaping.
pub struct Writer<'a> {
    pub arena: &'a Arena,
    pub out: String,
    /// Only a reply has them.
    pub defs: Option<Defs>,
    /// Cleared when a term passes a limit on requests.
    pub fits: bool,
    /// Cleared when the protocol has no form for a term.
    pub is_faithful: bool,
    /// Those of the `fun` whose body is being written.
    params: &'a [Arc<str>],
}

impl<'a> Writer<'a> {
    pub fn new(arena: &'a Arena, out: String, defs: Option<Defs>) -> Writer<'a> {
        Writer { arena, out, defs, fits: true, is_faithful: true, params: &[] }
    }

    fn literal(&mut self, value: &Val) {
        self.fits &= value.bits() <= CHECK_BITS;
        let text = match value {
            Val::Bool(truth) => format!(r#"["bool",{truth}"#),
            Val::Int(number) => format!(r#"["int","{number}""#),
            Val::Rat(number) => format!(r#"["rat","{}/{}""#, number.numerator(), number.denominator()),
            Val::Bv(width, number) => format!(r#"["bv","{number}",{width}"#),
            Val::Array(..) => r#"["array""#.to_string(),
            Val::Stream(..) => r#"["stream""#.to_string(),
            Val::Map(map) => return self.map(map),
        };
        self.out.push_str(&text);
        for item in value.items().unwrap_or_default() {
            self.out.push(',');
            self.literal(&item);
        }
        self.out.push(']');
    }

    fn map(&mut self, map: &term::Map) {
        self.out.push_str(&format!(r#"["map","{}","#, Sort::from(map.key_sort())));
        self.literal(&map.default_value());
        for (key, value) in map.entries() {
            self.out.push_str(",[");
            self.literal(&key);
            self.out.push(',');
            self.literal(&value);
            self.out.push(']');
        }
        self.out.push(']');
    }

    /// In a reply, a large term is written once, in `defs`, and referred to.
    pub fn term(&mut self, id: Id, depth: u32) {
        if self.defs.is_none() || self.arena.size(id) < SHARED_FROM {
            return self.inline(id, depth);
        }
        let known = self.defs.as_ref().and_then(|defs| defs.numbers.get(&id).copied());
        let number = known.unwrap_or_else(|| self.define(id));
        self.out.push_str(&format!(r#"["ref",{number}]"#));
    }

    fn define(&mut self, id: Id) -> usize {
        let outer = std::mem::take(&mut self.out);
        grow(|| self.inline(id, 0));
        let text = std::mem::replace(&mut self.out, outer);
        let defs = self.defs.get_or_insert_default();
        let number = defs.texts.len();
        defs.texts.push(text);
        defs.numbers.insert(id, number);
        number
    }

    fn inline(&mut self, id: Id, depth: u32) {
        let arena = self.arena;
        let head = arena.head(id);
        let mut args = arena.args(id);
        self.fits &= depth < MAX_REQUEST_DEPTH;
        if let Some(value) = arena.value(id) {
            return self.literal(&value);
        }
        if let Head::Var(_) = head {
            return self.out.extend([r#"["var",""#, arena.name(head), r#""]"#]);
        }
        if let Head::Formal(place) = head {
            return self.out.extend([r#"["var",""#, &self.params[place as usize], r#""]"#]);
        }
        if let Head::Symbol(number) = head {
            return self.out.extend([r#"["var",""#, &symbol_name(number as usize, arena.sort(id)), r#""]"#]);
        }
        if head == Head::Op(Op::Sized) {
            // The protocol pads with zero only.
            self.is_faithful &= arena.value(args[2]) == Some(Val::zero(arena.sort(args[2])));
            args = &args[..2];
        }
        self.out.extend([r#"[""#, arena.name(head), r#"""#]);
        for &arg in args {
            self.out.push(',');
            grow(|| self.term(arg, depth + 1));
        }
        self.out.push(']');
    }

    pub fn field(&mut self, key: &str, id: Id) {
        self.out.extend([r#",""#, key, r#"":"#]);
        self.term(id, 0);
    }

    /// Writes the entries of `sigma` that differ from those of `unless`.
    pub fn state(&mut self, sigma: &[Id], unless: &[Id]) {
        self.out.push_str(r#","state":"#);
        self.entries(sigma, unless);
    }

    fn states(&mut self, request: &Request<'_>) {
        self.out.push_str(r#","states":["#);
        for (place, state) in request.states().enumerate() {
            if place > 0 {
                self.out.push(',');
            }
            self.entries(state, &[]);
        }
        self.out.push(']');
    }

    /// Writes nothing if every variable starts symbolic.
    fn concrete(&mut self, request: &Request<'_>) {
        let concrete = request.concrete(self.arena);
        if concrete.is_empty() {
            return;
        }
        let mut stated = vec![Answer::UNSTATED; request.sigma.len()];
        for (var, literal) in concrete {
            stated[var] = literal;
        }
        self.out.push_str(r#","concrete":"#);
        self.entries(&stated, &[]);
    }

    pub fn entries(&mut self, sigma: &[Id], unless: &[Id]) {
        self.out.push('{');
        let arena = self.arena;
        let listed = (0..sigma.len()).filter(|&var| arena.vars()[var].hidden || unless.get(var) != Some(&sigma[var]));
        for (place, var) in listed.filter(|&var| sigma[var] != Answer::UNSTATED).enumerate() {
            self.out.extend([if place == 0 { "\"" } else { ",\"" }, &arena.vars()[var].name, "\":"]);
            self.term(sigma[var], 0);
        }
        self.out.push('}');
    }
}

/// A request as one line, unless it is past the limits on requests.
pub fn request_line(language: &LanguageDef, arena: &Arena, request: &Request<'_>, id: u64) -> Option<String> {
    let mut line = unclosed_line(language, arena, request, id)?;
    if request.operation.takes_term() {
        line += &format!(r#","sort":"{}""#, arena.sort(request.subject));
    }
    if let Some(shape) = arena.code_shape()
        && let Some(bytes) = language.bytes_of(arena, request.subject)
    {
        line += &format!(r#","bytes":"{}","address":"{}""#, hex(&bytes), shape.start);
    }
    Some(line + "}")
}

/// A request as a case file holds it. It lacks the keys that follow from its term, so that a case has the same text in
/// every release.
pub fn history_line(language: &LanguageDef, arena: &Arena, request: &Request<'_>, id: u64) -> Option<String> {
    Some(unclosed_line(language, arena, request, id)? + "}")
}

fn unclosed_line(language: &LanguageDef, arena: &Arena, request: &Request<'_>, id: u64) -> Option<String> {
    if request.nodes(arena) + arena.vars().len() as u64 + 1 >= PRINTED_NODES.into() {
        return None;
    }
    let operation = request.operation;
    let mut writer = Writer::new(arena, format!(r#"{{"op":"{}","id":{id}"#, operation.name()), None);
    writer.field(if operation.takes_term() { "term" } else { "program" }, request.subject);
    if request.batch.is_some() {
        writer.states(request);
    } else if operation.takes_state() {
        writer.state(request.sigma, &[]);
    }
    match operation {
        Operation::Step => writer.field("pc", request.pc),
        Operation::Explore => {
            writer.concrete(request);
            writer.out.push_str(&format!(r#","unroll":{}"#, request.unroll));
        }
        _ => {}
    }
    if !operation.takes_term() {
        writer.out.push_str(&format!(r#","source":{}"#, Json::from(language.source_text(arena, request.subject))));
    }
    (writer.fits && writer.is_faithful).then_some(writer.out)
}
