//! The faults that are put into rules and `fun`s, as edits of their text.

use super::edit::TextEdit;
use super::variants::{MAX_NAMES, MAX_PARTS, Varier};
use crate::spec::ast::{ExprId, Exprs, FunDecl, Item, RuleDecl, StateExpr, Trigger};
use crate::spec::{LanguageDef, Rule, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone)]
pub struct Mutant {
    /// The label of the rule, or the name of the `fun`.
    pub owner: Arc<str>,
    /// The fault in words.
    pub change: String,
    /// The first is where the fault is.
    pub edits: Vec<TextEdit>,
}

impl Mutant {
    pub fn span(&self) -> Span {
        self.edits[0].span
    }
}

/// Every fault to try, in the order of the text. Some will prove ill sorted.
pub fn mutants(language: &LanguageDef) -> Vec<Mutant> {
    let mut exprs = Exprs::default();
    let mut items = Vec::new();
    for file in (0..language.sources.len() as u32).rev() {
        items.extend(language.items(file, &mut exprs));
    }
    let start = |span: Span| (span.file, span.start);
    let rules: FxHashMap<_, &Rule> = language.rules.iter().map(|rule| (start(rule.span), rule)).collect();
    let mut mutants = Vec::new();
    for item in &items {
        if let Item::Fun(fun) = item {
            mutants.extend(of_fun(language, &exprs, fun));
        } else if let Item::Rule(decl) = item {
            // A rule that a later file drops is no part of the language.
            let Some(rule) = rules.get(&start(decl.span)) else { continue };
            mutants.extend(of_rule(language, &exprs, decl, rule));
        }
    }
    let mut seen = FxHashSet::default();
    mutants.retain(|mutant| seen.insert(mutant.edits.clone()));
    mutants
}

fn of_fun(language: &LanguageDef, exprs: &Exprs, fun: &FunDecl) -> Vec<Mutant> {
    let values = fun.params.iter().map(|param| param.name.text.clone()).collect();
    let varier = Varier { language, exprs, values, states: Vec::new() };
    let mut seeder = Seeder { varier, owner: fun.name.text.clone(), mutants: Vec::new() };
    seeder.rewrite("the body", fun.body);
    if let Some(requires) = fun.requires {
        seeder.replace("the requirement", exprs[requires].span, "true".into());
        seeder.rewrite("the requirement", requires);
    }
    seeder.mutants
}

fn of_rule(language: &LanguageDef, exprs: &Exprs, decl: &RuleDecl, rule: &Rule) -> Vec<Mutant> {
    let premises = &rule.premises[..decl.premises.len()];
    let going_on = premises.iter().filter(|premise| premise.ending.is_none());
    let values = going_on.map(|premise| &premise.target_name).chain(&rule.param_names).cloned().collect();
    let outputs = premises.iter().map(|premise| &premise.output_name);
    let states = [&rule.input_name].into_iter().chain(outputs).cloned().collect();
    let varier = Varier { language, exprs, values, states };
    let mut seeder = Seeder { varier, owner: rule.label.clone(), mutants: Vec::new() };
    seeder.add("the rule is left out".into(), [(decl.span, "")]);
    seeder.target(decl);
    seeder.output(&decl.conclusion.output);
    for (name, body) in &decl.lets {
        seeder.rewrite(&format!("in `let {}`,", name.text), *body);
    }
    if let Trigger::When(trigger) = decl.trigger {
        seeder.trigger(trigger, rule);
    }
    seeder.mutants
}

/// A text on one line, without its comments.
fn quoted(text: &str) -> String {
    let words = text.lines().flat_map(|line| line.split("//").next().unwrap_or(line).split_whitespace());
    format!("`{}`", words.collect::<Vec<_>>().join(" "))
}

fn becomes(part: &str, old: &str, new: &str) -> String {
    format!("{part} {} becomes {}", quoted(old), quoted(new))
}

/// `base[x := e, …]`, from each update's variable and value.
fn state_text(base: &str, updates: &[(&str, &str)]) -> String {
    let list: Vec<String> = updates.iter().map(|(name, value)| format!("{name} := {value}")).collect();
    if list.is_empty() { base.into() } else { format!("{base}[{}]", list.join(", ")) }
}

/// Gathers the mutants of one rule or `fun`.
struct Seeder<'a> {
    varier: Varier<'a>,
    owner: Arc<str>,
    mutants: Vec<Mutant>,
}

impl Seeder<'_> {
    fn add<const N: usize>(&mut self, change: String, edits: [(Span, &str); N]) {
        let edits = edits.map(|(span, text)| TextEdit { span, text: text.into() }).into();
        self.mutants.push(Mutant { owner: self.owner.clone(), change, edits });
    }

    /// Puts `new` in the place of the text at `span`, which is a part of the rule that `part` names.
    fn replace(&mut self, part: &str, span: Span, new: String) {
        let old = self.varier.language.text(span);
        if old != new {
            self.add(becomes(part, old, &new), [(span, &new)]);
        }
    }

    fn rewrite(&mut self, part: &str, root: ExprId) {
        for text in self.varier.rewritings(root) {
            self.replace(part, self.varier.exprs[root].span, text);
        }
    }

    fn target(&mut self, decl: &RuleDecl) {
        let language = self.varier.language;
        let step = &decl.conclusion;
        let outcomes = language.arena.outcomes().iter().take(MAX_NAMES);
        let names = outcomes.chain(self.varier.values.iter().take(MAX_NAMES));
        let mut targets: Vec<String> = names.map(|name| name.to_string()).collect();
        if let Some(target) = step.target {
            targets.extend(self.varier.rewritings(target));
        }
        let goes_on = if language.code.is_some() { "next" } else { "done" };
        if language.code.is_some() {
            targets.push(goes_on.into());
        }
        let old = step.target.map_or(goes_on, |id| self.varier.text(id));
        let start = format!("({}, {})", self.varier.text(step.source), language.text(step.input.span));
        for new in targets.iter().filter(|new| *new != old) {
            // The whole conclusion is written anew, since `=>` has no place for a target.
            let conclusion = format!("{start} -> ({new}, {})", language.text(step.output.span));
            self.add(becomes("the target", old, new), [(step.span, &conclusion)]);
        }
    }

    fn output(&mut self, output: &StateExpr) {
        let updates: Vec<(&str, &str)> =
            output.updates.iter().map(|(name, value)| (&*name.text, self.varier.text(*value))).collect();
        let bases = self.varier.states.iter().take(MAX_NAMES);
        let mut texts: Vec<String> = bases.map(|base| state_text(base, &updates)).collect();
        for at in 0..updates.len().min(MAX_PARTS) {
            texts.extend(self.with_update_changed(output, &updates, at));
        }
        let unchanged = state_text(&output.name.text, &updates);
        for text in texts.into_iter().filter(|text| *text != unchanged) {
            self.replace("the output", output.span, text);
        }
    }

    /// The output with its update number `at` left out, made to another variable, given another value, or moved.
    fn with_update_changed(&self, output: &StateExpr, updates: &[(&str, &str)], at: usize) -> Vec<String> {
        let base = &*output.name.text;
        let with = |new: &[(&str, &str)]| state_text(base, &[&updates[..at], new, &updates[at + 1..]].concat());
        let (name, value) = updates[at];
        let (_, expr) = output.updates[at];
        let operand = self.varier.operand(expr);
        let values = [format!("{operand} + 1"), format!("!{operand}")].into_iter().chain(self.varier.rewritings(expr));

        let mut texts = vec![with(&[])];
        texts.extend(self.varier.other_names(name).iter().map(|other| with(&[(other, value)])));
        texts.extend(values.map(|other| with(&[(name, &other)])));
        // The order matters only where two updates may name one variable.
        if at > 0 && !self.is_hidden(name) && !self.is_hidden(updates[at - 1].0) {
            let mut swapped = updates.to_vec();
            swapped.swap(at - 1, at);
            texts.push(state_text(base, &swapped));
        }
        texts
    }

    fn is_hidden(&self, name: &str) -> bool {
        let arena = &self.varier.language.arena;
        arena.var_named(name).is_some_and(|var| arena.vars()[var].hidden)
    }

    /// A wrong trigger alone mostly leaves a gap or an overlap. An author who gets a test wrong gets its opposite wrong
    /// too, so each fault is also tried with a rival that takes whatever is left.
    fn trigger(&mut self, trigger: ExprId, rule: &Rule) {
        let language = self.varier.language;
        let span = self.varier.exprs[trigger].span;
        let old = self.varier.text(trigger);
        let rivals = language.rules_of(rule.operator).filter(|other| other.span != rule.span && other.compatible(rule));
        let rivals: Vec<Option<RivalTrigger<'_>>> = rivals.take(MAX_NAMES).map(RivalTrigger::of).collect();

        let later = rivals.iter().flatten().find(|rival| rival.span.reading_order() > span.reading_order());
        if let Some(later) = later {
            let change = format!("the trigger changes places with that of `{}`", later.label);
            self.add(change, [(span, language.text(later.span)), (later.span, old)]);
        }

        // No rival can be made to take the rest if one does so already.
        let all_written = rivals.iter().all(Option::is_some);
        let heir = if all_written { later.or(rivals.iter().flatten().next_back()) } else { None };
        let mut triggers = self.varier.rewritings(trigger);
        if !old.starts_with('!') {
            triggers.insert(0, format!("!{}", self.varier.operand(trigger)));
        }
        for new in triggers.iter().filter(|new| *new != old) {
            let change = becomes("the trigger", old, new);
            self.add(change.clone(), [(span, new)]);
            if let Some(heir) = heir {
                let change = format!("{change}, and `{}` takes the rest", heir.label);
                self.add(change, [(span, new), (heir.span, "otherwise")]);
            }
        }
    }
}

/// The trigger that is written in another rule for the same statements.
struct RivalTrigger<'a> {
    label: &'a str,
    span: Span,
}

impl RivalTrigger<'_> {
    fn of(rule: &Rule) -> Option<RivalTrigger<'_>> {
        if rule.otherwise {
            return None;
        }
        Some(RivalTrigger { label: &rule.label, span: rule.trigger_span? })
    }
}
