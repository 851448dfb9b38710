//! The terms of a reply in the other spellings that the protocol allows.

use crate::text;
use serde_json::{Map, Value, json};

pub struct Speller<'a> {
    spelling: &'a str,
    defs: Vec<Value>,
    symbols: Map<String, Value>,
    /// The new place of each of the reply's own `defs`.
    moved: Vec<usize>,
}

impl Speller<'_> {
    pub fn respell(spelling: &str, reply: &mut Value) {
        // A program must stay as it is, node for node, and so must the `defs` that it may refer to.
        let defs = reply["defs"].take().as_array().cloned().unwrap_or_default();
        let mut speller = Speller { spelling, defs: defs.clone(), symbols: Map::new(), moved: Vec::new() };
        for def in &defs {
            let def = speller.term(def);
            speller.moved.push(speller.defs.len());
            speller.defs.push(def);
        }
        speller.message(reply);
        (reply["defs"], reply["symbols"]) = (speller.defs.into(), speller.symbols.into());
    }

    fn message(&mut self, json: &mut Value) {
        match json {
            Value::Array(items) if items.first().is_some_and(Value::is_string) => *json = self.term(json),
            Value::Array(items) => items.iter_mut().for_each(|item| self.message(item)),
            Value::Object(entries) => {
                let keeps_nodes = matches!(self.spelling, "numbers" | "defs");
                let entries = entries.iter_mut().filter(|(key, _)| keeps_nodes || *key != "program");
                entries.for_each(|(_, item)| self.message(item));
            }
            _ => {}
        }
    }

    fn term(&mut self, term: &Value) -> Value {
        let (tag, args) = term.as_array().unwrap().split_first().unwrap();
        let args: Vec<Value> = match (self.spelling, text(tag)) {
            (_, "ref") => return json!(["ref", self.moved[args[0].as_u64().unwrap() as usize]]),
            ("numbers", "int") => return json!(["int", format!("<<{}>>", text(&args[0]))]),
            ("numbers", "bv") => return json!(["bv", format!("<<{}>>", text(&args[0])), args[1]]),
            ("defs" | "smt" | "n-ary", "array" | "stream") | (_, "var" | "int" | "bool" | "rat" | "bv") => {
                return term.clone();
            }
            _ => args.iter().map(|arg| self.term(arg)).collect(),
        };
        let apply = |args: &[Value]| Value::from_iter([tag].into_iter().chain(args).cloned());
        match (self.spelling, text(tag), &args[..]) {
            ("n-ary", "&&" | "||" | "+" | "*", [left, right]) => {
                let left = if left[0] == *tag { left.as_array().unwrap()[1..].to_vec() } else { vec![left.clone()] };
                apply(&[&left[..], &[json!([tag]), json!([tag, right])]].concat())
            }
            ("pow", "*", [left, right]) if left == right => json!(["pow", left, 2]),
            ("pow", "*", [left, right]) => json!(["*", ["pow", left, ["int", "1"]], ["*", right, ["pow", left, 0]]]),
            ("defs", ..) => {
                self.defs.push(apply(&args));
                json!(["ref", self.defs.len() - 1])
            }
            ("smt", "+" | "-" | "*" | "<" | "<=" | "!" | "&&" | "||" | "select" | "bvand" | "bvult", _) => {
                let names = [("!", "not"), ("&&", "and"), ("||", "or")];
                let name = names.iter().find(|(own, _)| tag == own).map_or(text(tag), |(_, name)| name);
                let args: Vec<String> = args.iter().map(|arg| self.smt(arg)).collect();
                json!(["smt", format!("(let ((a!1 {}))\n  ({name} a!1 {}))", args[0], args[1..].join(" "))])
            }
            // A store beyond the length is outside what `sized` keeps.
            ("smt", "store", [array, index, value]) => {
                let stored = format!("(store {} {} {})", self.smt(array), self.smt(index), self.smt(value));
                self.defs.push(json!(["smt", stored]));
                json!(["sized", ["ref", self.defs.len() - 1], ["len", array]])
            }
            _ => apply(&args),
        }
    }

    /// A term as SMT-LIB. What has no spelling there gets a symbol.
    fn smt(&mut self, term: &Value) -> String {
        match (text(&term[0]), term[1].as_str()) {
            ("smt" | "var", Some(text)) => text.into(),
            ("int", Some(digits)) => digits.strip_prefix('-').map_or(digits.into(), |size| format!("(- {size})")),
            _ => {
                let name = format!("term {}", self.symbols.len());
                self.symbols.insert(name.clone(), term.clone());
                format!("|{name}|")
            }
        }
    }
}
