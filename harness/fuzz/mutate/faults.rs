//! The faults that are put into rules and `fun`s, as edits of their text. Sorts are left for the resolver to judge.

use crate::spec::ast::{ExprId, Exprs, FunDecl, Item, RuleDecl, Shape, StateExpr, Trigger};
use crate::spec::{LanguageDef, Rule, Span};
use crate::term::{Head, Op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The most parts of one expression that are changed, and the most names that are tried in the place of one.
const MAX_PARTS: usize = 64;
const MAX_NAMES: usize = 8;

/// Operators that are mistaken for each other.
const ALIKE: [&[&str]; 15] = [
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
];

type Edit = (Span, String);

pub struct Mutant {
    /// The label of the rule, or the name of the `fun`.
    pub owner: Arc<str>,
    /// The fault in words.
    pub change: String,
    /// The first is where the fault is.
    pub edits: Vec<Edit>,
}

/// The names that one rule or `fun` binds.
#[derive(Default)]
struct Names {
    values: Vec<Arc<str>>,
    states: Vec<Arc<str>>,
}

struct Seeder<'a> {
    language: &'a LanguageDef,
    exprs: &'a Exprs,
    owner: Arc<str>,
    names: Names,
    mutants: Vec<Mutant>,
}

pub fn mutants(language: &LanguageDef) -> Vec<Mutant> {
    let mut exprs = Exprs::default();
    let files = (0..language.sources.len()).rev();
    let parse = |file: usize| language.items(file as u32, &mut exprs);
    let items: Vec<Item> = files.flat_map(parse).collect();
    let rules: FxHashMap<(u32, u32), &Rule> =
        language.rules.iter().map(|rule| ((rule.span.file, rule.span.start), rule)).collect();
    let mut seeder = Seeder { language, exprs: &exprs, owner: "".into(), names: Names::default(), mutants: Vec::new() };
    for item in &items {
        match item {
            Item::Fun(fun) => seeder.fun(fun),
            // A rule that a later file drops is no part of the language.
            Item::Rule(decl) => {
                rules.get(&(decl.span.file, decl.span.start)).inspect(|rule| seeder.rule(decl, rule));
            }
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    seeder.mutants.retain(|mutant| seen.insert(mutant.edits.clone()));
    seeder.mutants
}

impl<'a> Seeder<'a> {
    fn text(&self, id: ExprId) -> &'a str {
        self.language.text(self.exprs[id].span)
    }

    /// The text of an expression, in brackets unless it can stand anywhere.
    fn operand(&self, id: ExprId) -> String {
        if let Shape::Op(_) = self.exprs[id].shape { format!("({})", self.text(id)) } else { self.text(id).into() }
    }

    /// A text on one line, without its comments.
    fn quoted(text: &str) -> String {
        let words = text.lines().flat_map(|line| line.split("//").next().unwrap_or(line).split_whitespace());
        format!("`{}`", words.collect::<Vec<_>>().join(" "))
    }

    fn add(&mut self, change: String, edits: Vec<Edit>) {
        self.mutants.push(Mutant { owner: self.owner.clone(), change, edits });
    }

    /// Puts `new` in the place of the text at `span`, which is a part of the rule that `part` names.
    fn replace(&mut self, part: &str, span: Span, new: String) {
        let old = self.language.text(span);
        if old != new {
            self.add(format!("{part} {} becomes {}", Self::quoted(old), Self::quoted(&new)), vec![(span, new)]);
        }
    }

    /// What one node could have been written as instead.
    fn variants(&self, id: ExprId) -> Vec<String> {
        let (expr, arena) = (&self.exprs[id], &self.language.arena);
        let operands: Vec<String> = expr.args.iter().map(|&arg| self.operand(arg)).collect();
        let others = |names: &[Arc<str>]| names.iter().take(MAX_NAMES).map(|name| name.to_string()).collect::<Vec<_>>();
        let (name, infix) = match &expr.shape {
            Shape::Name(name) => {
                let own = arena.var_named(name).map(|var| arena.vars()[var].sort);
                let sibling = arena.vars().iter().find(|var| Some(var.sort) == own && var.name != *name);
                return others(&self.names.values).into_iter().chain(sibling.map(|var| var.name.to_string())).collect();
            }
            Shape::Integer(value) => return [1i32, -1].map(|step| (value + step).to_string()).into(),
            Shape::Lit(_) => return vec![format!("(!{})", self.text(id)), format!("({} + 1)", self.text(id))],
            Shape::Call(name) => (&**name, false),
            Shape::Op(op) => (op.name(), op.precedence().is_some()),
            _ => return Vec::new(),
        };
        let apply = |name: &str, args: &[String]| match args {
            [left, right] if infix => format!("({left} {name} {right})"),
            _ => format!("{name}({})", args.join(", ")),
        };
        let mut variants = operands.clone();
        let alike = ALIKE.iter().filter(|group| group.contains(&name)).flat_map(|group| group.iter().copied());
        let states = self.names.states.iter().map(|state| &**state);
        let states = states.clone().filter(|_| states.clone().any(|state| state == name)).take(MAX_NAMES);
        variants.extend(alike.chain(states).filter(|other| *other != name).map(|other| apply(other, &operands)));
        let commutes = matches!(name, "+" | "*" | "=" | "!=" | "&&" | "||" | "bvand" | "bvor" | "bvxor");
        for at in (1..operands.len()).filter(|&at| !commutes && operands[at - 1] != operands[at]) {
            let mut swapped = operands.clone();
            swapped.swap(at - 1, at);
            variants.push(apply(name, &swapped));
        }
        match (Op::named(name), &operands[..]) {
            (Some(Op::Head), [stream]) => variants.push(format!("nth({stream}, 1)")),
            (Some(Op::Tail), [stream]) => variants.push(format!("drop({stream}, 2)")),
            (Some(Op::Select), [array, index]) => variants.push(format!("{array}[{index} + 1]")),
            _ => {}
        }
        variants
    }

    /// The text of an expression or a term, once for each change to one of its nodes.
    fn rewritings(&self, root: ExprId) -> Vec<String> {
        let (whole, start) = (self.text(root), self.exprs[root].span.start as usize);
        let (mut parts, mut texts) = (vec![root], Vec::new());
        for at in 0..MAX_PARTS {
            let Some(&id) = parts.get(at) else { break };
            parts.extend(&self.exprs[id].args);
            let place = self.exprs[id].span.range();
            let (before, after) = (&whole[..place.start - start], &whole[place.end - start..]);
            let alone = before.trim_end().ends_with(['(', ',']) && after.starts_with([')', ',']) || id == root;
            for variant in self.variants(id) {
                let bare = variant.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
                let bare = bare.filter(|_| alone);
                texts.push(format!("{before}{}{after}", bare.unwrap_or(&variant)));
            }
        }
        texts
    }

    fn rewrite(&mut self, part: &str, root: ExprId) {
        self.rewritings(root).into_iter().for_each(|text| self.replace(part, self.exprs[root].span, text));
    }

    fn fun(&mut self, fun: &FunDecl) {
        let values = fun.params.iter().map(|param| param.name.text.clone()).collect();
        (self.owner, self.names) = (fun.name.text.clone(), Names { values, states: Vec::new() });
        self.rewrite("the body", fun.body);
        if let Some(requires) = fun.requires {
            self.replace("the requirement", self.exprs[requires].span, "true".into());
            self.rewrite("the requirement", requires);
        }
    }

    fn rule(&mut self, decl: &RuleDecl, rule: &Rule) {
        let premises = &rule.premises[..decl.premises.len()];
        let going_on = premises.iter().filter(|premise| premise.ending.is_none()).map(|p| p.target_name.clone());
        let states = [rule.input_name.clone()].into_iter().chain(premises.iter().map(|p| p.output_name.clone()));
        let values = going_on.chain(rule.param_names.iter().cloned()).collect();
        (self.owner, self.names) = (rule.label.clone(), Names { values, states: states.collect() });
        self.add("the rule is left out".into(), vec![(decl.span, String::new())]);
        self.target(decl);
        self.output(&decl.conclusion.output);
        if let Trigger::When(trigger) = decl.trigger {
            self.trigger(trigger, rule);
        }
    }

    fn target(&mut self, decl: &RuleDecl) {
        let (step, arena) = (&decl.conclusion, &self.language.arena);
        let (old, output) = (step.target.map_or("done", |id| self.text(id)), self.language.text(step.output.span));
        let outcomes = arena.outcomes().iter().take(MAX_NAMES).chain(self.names.values.iter().take(MAX_NAMES));
        let whole: Vec<String> = outcomes.map(|name| name.to_string()).collect();
        let (source, input) = (self.text(step.source), self.language.text(step.input.span));
        for new in
            whole.into_iter().chain(step.target.into_iter().flat_map(|id| self.rewritings(id))).collect::<Vec<_>>()
        {
            // The whole conclusion is written anew, since `=>` has no place for a target.
            if new != old {
                let conclusion = format!("({source}, {input}) -> ({new}, {output})");
                self.add(
                    format!("the target {} becomes {}", Self::quoted(old), Self::quoted(&new)),
                    vec![(step.span, conclusion)],
                );
            }
        }
    }

    fn output(&mut self, output: &StateExpr) {
        let (arena, base) = (&self.language.arena, &*output.name.text);
        let updates: Vec<(&str, &str)> =
            output.updates.iter().map(|(name, value)| (&*name.text, self.text(*value))).collect();
        let state = |base: &str, updates: &[(&str, &str)]| {
            let list: Vec<String> = updates.iter().map(|(name, value)| format!("{name} := {value}")).collect();
            if list.is_empty() { base.into() } else { format!("{base}[{}]", list.join(", ")) }
        };
        let mut texts: Vec<String> =
            self.names.states.iter().take(MAX_NAMES).map(|name| state(name, &updates)).collect();
        for (at, &(name, value)) in updates.iter().enumerate().take(MAX_PARTS) {
            let with = |new: &[(&str, &str)]| state(base, &[&updates[..at], new, &updates[at + 1..]].concat());
            let (id, sort) = (output.updates[at].1, arena.var_named(name).map(|var| arena.vars()[var].sort));
            let sibling = arena.vars().iter().find(|var| Some(var.sort) == sort && *var.name != *name);
            let places = self.names.values.iter().take(MAX_NAMES).chain(sibling.map(|var| &var.name));
            let off = [format!("{} + 1", self.operand(id)), format!("!{}", self.operand(id))];
            texts.push(with(&[]));
            texts.extend(places.map(|place| with(&[(place, value)])));
            texts.extend(off.into_iter().chain(self.rewritings(id)).map(|value| with(&[(name, &value)])));
            // The order matters only where two updates may name one variable.
            let is_param =
                |name: &str| !matches!(arena.lookup(name), Some(Head::Var(var)) if arena.vars()[var as usize].hidden);
            if at > 0 && is_param(name) && is_param(updates[at - 1].0) {
                let mut swapped = updates.clone();
                swapped.swap(at - 1, at);
                texts.push(state(base, &swapped));
            }
        }
        let same = state(base, &updates);
        texts.into_iter().filter(|text| *text != same).for_each(|text| self.replace("the output", output.span, text));
    }

    /// A wrong trigger alone mostly leaves a gap or an overlap. An author who gets a test wrong gets its opposite wrong
    /// too, so each fault is also tried with a rival that takes whatever is left.
    fn trigger(&mut self, trigger: ExprId, rule: &Rule) {
        let (language, span, old) = (self.language, self.exprs[trigger].span, self.text(trigger));
        let rivals = language.rules_of(rule.operator).filter(|other| other.span != rule.span && other.compatible(rule));
        let rivals: Vec<&Rule> = rivals.take(MAX_NAMES).collect();
        let written = rivals.iter().filter(|rival| !rival.otherwise).filter_map(|r| Some((&r.label, r.trigger_span?)));
        let written: Vec<(&Arc<str>, Span)> = written.collect();
        let later = written.iter().find(|(_, other)| other.reading_order() > span.reading_order());
        if let Some(&(label, other)) = later {
            let edits = vec![(span, language.text(other).into()), (other, old.into())];
            self.add(format!("the trigger changes places with that of `{label}`"), edits);
        }
        let rest = later.or(written.last()).filter(|_| written.len() == rivals.len());
        let negated = (!old.starts_with('!')).then(|| format!("!{}", self.operand(trigger)));
        for new in negated.into_iter().chain(self.rewritings(trigger)).filter(|new| new != old) {
            self.replace("the trigger", span, new.clone());
            if let Some(&(label, other)) = rest {
                let (old, shown) = (Self::quoted(old), Self::quoted(&new));
                let change = format!("the trigger {old} becomes {shown}, and `{label}` takes the rest");
                self.add(change, vec![(span, new), (other, "otherwise".into())]);
            }
        }
    }
}
