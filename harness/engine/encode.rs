//! Writing the engine protocol.

use super::{Answer, Operation, Request};
use crate::semantics::CUT;
use crate::spec::LanguageDef;
use crate::term::{Arena, CHECK_BITS, Head, Id, Op, PRINTED_NODES, Val, grow};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value as Json, json};

pub const PROTOCOL: i64 = 1;
/// A request is less deep than this, so that any JSON library can read it.
const MAX_REQUEST_DEPTH: u32 = 96;
/// In a reply, a term of this size or more becomes an entry of `defs`.
const SHARED_FROM: u32 = 16;

/// The operators that a generated term can hold: those in `uses`, and those that the rules put in outputs.
pub fn offered_operators(language: &LanguageDef) -> Vec<Head> {
    let values: Vec<Id> = language.rules.iter().flat_map(|rule| &rule.updates).map(|update| update.expanded).collect();
    let mut heads = language.uses.clone();
    for head in language.arena.subterms(&values).into_iter().map(|id| language.arena.head(id)) {
        if matches!(head, Head::Op(_) | Head::Call(_)) && !heads.contains(&head) {
            heads.push(head);
        }
    }
    heads
}

pub fn hello(language: &LanguageDef) -> String {
    let arena = &language.arena;
    let vars: Map<_, _> = arena.vars().iter().map(|var| (var.name.to_string(), var.sort.to_string().into())).collect();
    let hidden = arena.vars().iter().filter(|var| var.hidden);
    let hidden: Map<_, _> =
        hidden.map(|var| (var.name.to_string(), json!(var.distribution.as_ref().map(|l| l.to_string())))).collect();
    let operators: Vec<&str> = offered_operators(language).into_iter().map(|head| arena.name(head)).collect();
    let name = &*language.name;
    json!({"op": "hello", "id": 0, "protocol": PROTOCOL, "language": name, "vars": vars, "hidden": hidden, "operators": operators})
        .to_string()
}

/// Writes terms. Names hold only letters, digits, `_`, `'` and operator symbols, so none needs escaping.
struct Writer<'a> {
    arena: &'a Arena,
    out: String,
    /// In a reply: the `defs` so far, and their numbers.
    defs: Option<(Vec<String>, FxHashMap<Id, usize>)>,
    /// Cleared when a term passes a limit on requests.
    fits: bool,
}

impl Writer<'_> {
    fn literal(&mut self, value: &Val) {
        self.fits &= value.bits() <= CHECK_BITS;
        let text = match value {
            Val::Bool(truth) => format!(r#"["bool",{truth}"#),
            Val::Int(number) => format!(r#"["int","{number}""#),
            Val::Rat(number) => format!(r#"["rat","{}/{}""#, number.numerator(), number.denominator()),
            Val::Bv(width, number) => format!(r#"["bv","{number}",{width}"#),
            Val::Array(..) => r#"["array""#.to_string(),
            Val::Stream(..) => r#"["stream""#.to_string(),
        };
        self.out.push_str(&text);
        for item in value.items().unwrap_or_default() {
            self.out.push(',');
            self.literal(&item);
        }
        self.out.push(']');
    }

    fn term(&mut self, id: Id, depth: u32) {
        let Some((_, numbers)) = self.defs.as_ref().filter(|_| self.arena.size(id) >= SHARED_FROM) else {
            return self.inline(id, depth);
        };
        let number = numbers.get(&id).copied().unwrap_or_else(|| {
            let outer = std::mem::take(&mut self.out);
            grow(|| self.inline(id, 0));
            let (defs, numbers) = self.defs.get_or_insert_default();
            defs.push(std::mem::replace(&mut self.out, outer));
            numbers.insert(id, defs.len() - 1);
            defs.len() - 1
        });
        self.out.push_str(&format!(r#"["ref",{number}]"#));
    }

    fn inline(&mut self, id: Id, depth: u32) {
        let (arena, head) = (self.arena, self.arena.head(id));
        let mut args = arena.args(id);
        self.fits &= depth < MAX_REQUEST_DEPTH;
        if let Some(value) = arena.value(id) {
            return self.literal(&value);
        } else if let Head::Var(_) = head {
            return self.out.extend([r#"["var",""#, arena.name(head), r#""]"#]);
        } else if head == Head::Op(Op::Sized) {
            // The protocol pads with zero only.
            self.fits &= arena.value(args[2]) == Some(Val::zero(arena.sort(args[2])));
            args = &args[..2];
        }
        self.out.extend([r#"[""#, arena.name(head), r#"""#]);
        for &arg in args {
            self.out.push(',');
            grow(|| self.term(arg, depth + 1));
        }
        self.out.push(']');
    }

    fn field(&mut self, key: &str, id: Id) {
        self.out.extend([r#",""#, key, r#"":"#]);
        self.term(id, 0);
    }

    /// Writes the entries of `sigma` that differ from those of `unless`.
    fn state(&mut self, sigma: &[Id], unless: &[Id]) {
        self.out.push_str(r#","state":{"#);
        let arena = self.arena;
        let listed = (0..sigma.len()).filter(|&var| arena.vars()[var].hidden || unless.get(var) != Some(&sigma[var]));
        for (place, var) in listed.enumerate() {
            self.out.extend([if place == 0 { "\"" } else { ",\"" }, &arena.vars()[var].name, "\":"]);
            self.term(sigma[var], 0);
        }
        self.out.push('}');
    }
}

/// A request as one line, unless it is past the limits on requests.
pub fn request_line(language: &LanguageDef, arena: &Arena, request: &Request<'_>, id: u64) -> Option<String> {
    if request.nodes(arena) + request.sigma.len() as u64 + 1 >= PRINTED_NODES.into() {
        return None;
    }
    let operation = request.operation;
    let mut writer =
        Writer { arena, out: format!(r#"{{"op":"{}","id":{id}"#, operation.name()), defs: None, fits: true };
    writer.field(if operation.takes_term() { "term" } else { "program" }, request.subject);
    if operation.takes_state() {
        writer.state(request.sigma, &[]);
    }
    match operation {
        Operation::Step => writer.field("pc", request.pc),
        Operation::Explore => writer.out.push_str(&format!(r#","unroll":{}"#, request.unroll)),
        _ => {}
    }
    if !operation.takes_term() {
        writer.out.push_str(&format!(r#","source":{}"#, Json::from(language.show(arena, request.subject))));
    }
    writer.fits.then(|| writer.out + "}")
}

/// A reply as one line. `id` is what the request gave, as JSON.
pub fn reply_line(arena: &Arena, request: &Request<'_>, answer: &Answer, id: &str) -> String {
    let (operation, configs) = (request.operation, &answer.configs);
    let mut writer = Writer { arena, out: format!(r#"{{"id":{id}"#), defs: Some(Default::default()), fits: true };
    let list = match operation {
        Operation::Step => Some("next"),
        Operation::Explore => Some("paths"),
        _ => None,
    };
    writer.out.extend(list.map(|key| format!(r#","{key}":["#)));
    for (place, config) in configs.list.iter().enumerate() {
        if list.is_some() {
            writer.out.push_str(if place == 0 { r#"{"pc":"# } else { r#",{"pc":"# });
            writer.term(config.pc, 0);
        }
        let cut = operation == Operation::Explore && config.program == CUT;
        if matches!(operation, Operation::Explore | Operation::Run) {
            writer.out.extend([
                r#","outcome":""#,
                if cut { "cut" } else { arena.name(arena.head(config.program)) },
                "\"",
            ]);
        } else {
            writer.field(if operation.takes_term() { "term" } else { "program" }, config.program);
        }
        if !operation.takes_term() && !cut {
            writer.state(configs.sigma(config), request.sigma);
        }
        writer.out.extend(list.map(|_| '}'));
    }
    writer.out.extend(list.map(|_| ']'));
    let defs = writer.defs.map(|(defs, _)| defs).filter(|defs| !defs.is_empty());
    writer.out + &defs.map_or("}".to_string(), |defs| format!(r#","defs":[{}]}}"#, defs.join(",")))
}
