//! What an expression could have been written as by mistake. Sorts are left for the resolver to judge.

use crate::spec::LanguageDef;
use crate::spec::ast::{ExprId, Exprs, Shape};
use std::sync::Arc;

/// The most parts of one expression that are changed.
pub const MAX_PARTS: usize = 64;
/// The most names that are tried in the place of one.
pub const MAX_NAMES: usize = 8;

/// Operators that are mistaken for each other.
const ALIKE: &[&[&str]] = &[
    &["+", "-", "*"],
    &["/", "%"],
    &["<", "<=", ">"],
    &[">", ">="],
    &["=", "!="],
    &["&&", "||"],
    &["bvand", "bvor", "bvxor"],
    &["bvshl", "bvlshr", "bvashr"],
    &["bvudiv", "bvsdiv", "bvurem"],
    &["bvurem", "bvsrem"],
    &["bvsdiv", "bvsrem"],
    &["bvult", "bvule", "bvslt"],
    &["bvslt", "bvsle"],
    &["bvule", "bvsle"],
    &["zero_extend", "sign_extend"],
    &["bvrotl", "bvrotr"],
    &["clz", "ctz", "popcnt"],
    &["load_le", "load_be"],
    &["store_le", "store_be"],
];

/// To swap the operands of these is no fault. One that is missing here costs only a mutant that is alike.
const COMMUTATIVE: [&str; 9] = ["+", "*", "=", "!=", "&&", "||", "bvand", "bvor", "bvxor"];

/// Varies the expressions of one rule or `fun`.
pub struct Varier<'a> {
    pub language: &'a LanguageDef,
    pub exprs: &'a Exprs,
    /// The names that it binds to terms.
    pub values: Vec<Arc<str>>,
    /// The names that it binds to states.
    pub states: Vec<Arc<str>>,
}

impl<'a> Varier<'a> {
    pub fn text(&self, id: ExprId) -> &'a str {
        self.language.text(self.exprs[id].span)
    }

    /// The text of an expression, in brackets unless it can stand anywhere.
    pub fn operand(&self, id: ExprId) -> String {
        if let Shape::Op(_) = self.exprs[id].shape { format!("({})", self.text(id)) } else { self.text(id).into() }
    }

    /// What `name` could be mistaken for: a name that is bound here, or another variable of its sort.
    pub fn other_names(&self, name: &str) -> Vec<String> {
        let arena = &self.language.arena;
        let sort = arena.var_named(name).map(|var| arena.vars()[var].sort);
        let sibling = arena.vars().iter().find(|var| Some(var.sort) == sort && *var.name != *name);
        let bound = self.values.iter().take(MAX_NAMES);
        bound.chain(sibling.map(|var| &var.name)).map(|name| name.to_string()).collect()
    }

    /// The text of an expression or a term, once for each change to one of its nodes.
    pub fn rewritings(&self, root: ExprId) -> Vec<String> {
        let whole = self.text(root);
        let start = self.exprs[root].span.start as usize;
        let mut parts = vec![root];
        let mut texts = Vec::new();
        for at in 0..MAX_PARTS {
            let Some(&id) = parts.get(at) else { break };
            parts.extend(&self.exprs[id].args);
            let place = self.exprs[id].span.range();
            let before = &whole[..place.start - start];
            let after = &whole[place.end - start..];
            let is_argument = before.trim_end().ends_with(['(', ',']) && after.starts_with([')', ',']);
            for variant in self.variants(id) {
                let variant = if is_argument || id == root { unbracketed(&variant) } else { &variant };
                texts.push(format!("{before}{variant}{after}"));
            }
        }
        texts
    }

    /// What one node could have been written as instead.
    fn variants(&self, id: ExprId) -> Vec<String> {
        match &self.exprs[id].shape {
            Shape::Name(name) => self.other_names(name),
            Shape::Integer(value) => [1i32, -1].map(|step| (value + step).to_string()).into(),
            Shape::Lit(_) => vec![format!("(!{})", self.text(id)), format!("({} + 1)", self.text(id))],
            Shape::Call(name) => self.application_variants(id, name, false),
            Shape::Op(op) => self.application_variants(id, op.name(), op.precedence().is_some()),
            _ => Vec::new(),
        }
    }

    /// One operand alone, another operator, two operands swapped, or a place that is off by one.
    fn application_variants(&self, id: ExprId, name: &str, is_infix: bool) -> Vec<String> {
        let operands: Vec<String> = self.exprs[id].args.iter().map(|&arg| self.operand(arg)).collect();
        let apply = |name: &str, args: &[String]| match args {
            [left, right] if is_infix => format!("({left} {name} {right})"),
            _ => format!("{name}({})", args.join(", ")),
        };
        let mut variants = operands.clone();
        variants.extend(self.mistaken_for(name).into_iter().map(|other| apply(other, &operands)));
        if !COMMUTATIVE.contains(&name) {
            for at in (1..operands.len()).filter(|&at| operands[at - 1] != operands[at]) {
                let mut swapped = operands.clone();
                swapped.swap(at - 1, at);
                variants.push(apply(name, &swapped));
            }
        }
        variants.extend(off_by_one(name, &operands));
        variants
    }

    /// The operators that are like the operator `name`, or the other states if it is a state.
    fn mistaken_for(&self, name: &str) -> Vec<&str> {
        let groups = ALIKE.iter().filter(|group| group.contains(&name));
        let mut others: Vec<&str> = groups.flat_map(|group| group.iter().copied()).collect();
        if self.states.iter().any(|state| **state == *name) {
            others.extend(self.states.iter().take(MAX_NAMES).map(|state| &**state));
        }
        others.retain(|other| *other != name);
        others
    }
}

fn off_by_one(name: &str, operands: &[String]) -> Option<String> {
    match (name, operands) {
        ("head", [stream]) => Some(format!("nth({stream}, 1)")),
        ("tail", [stream]) => Some(format!("drop({stream}, 2)")),
        ("select", [array, index]) => Some(format!("{array}[{index} + 1]")),
        ("load_le" | "load_be" | "store_le" | "store_be", [map, address, last]) => {
            Some(format!("{name}({map}, {address} + 1, {last})"))
        }
        _ => None,
    }
}

fn unbracketed(text: &str) -> &str {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text)
}
