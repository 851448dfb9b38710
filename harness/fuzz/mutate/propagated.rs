//! Writing out `propagate`, since to pass an outcome on is a decision that can be wrong like any other.

use super::edit::{self, TextEdit};
use crate::Spec;
use crate::spec::ast::{Exprs, Item};
use crate::spec::{LanguageDef, Rule, Span};

/// The same language, with a rule in the text for each that a `propagate` stands for. Every line keeps its number.
pub fn written_out(spec: &Spec) -> Spec {
    let language = &*spec.0;
    let mut edits = Vec::new();
    for file in 0..language.sources.len() as u32 {
        for item in language.items(file, &mut Exprs::default()) {
            let Item::Propagate { outcomes, operators, span } = item else { continue };
            let mut text = String::new();
            for operator in &operators {
                text.extend(outcomes.iter().map(|outcome| passing_on(language, span, &operator.text, &outcome.text)));
            }
            text += &"\n".repeat(language.text(span).matches('\n').count());
            edits.push(TextEdit { span, text });
        }
    }
    if edits.is_empty() {
        return spec.clone();
    }
    edit::apply(language, &edits).unwrap_or_else(|| spec.clone())
}

/// What the `propagate` at `span` says of one operator and one outcome.
fn passing_on(language: &LanguageDef, span: Span, operator: &str, outcome: &str) -> String {
    let label = format!("{operator}-{outcome}");
    match language.rules.iter().find(|rule| rule.span == span && *rule.label == label) {
        Some(rule) => rule_text(language, rule),
        // A later file drops it, and its `without` must still name something.
        None => format!("propagate {outcome} through {operator} "),
    }
}

fn rule_text(language: &LanguageDef, rule: &Rule) -> String {
    let names = &rule.param_names;
    let is_free =
        |name: &&str| language.arena.lookup(name).is_none() && !names.iter().any(|own| own.starts_with(*name));
    let s = ["s", "t", "state"].into_iter().find(is_free).unwrap_or("s_");
    let premise = &rule.premises[0];
    let result = format!("({}, {s}')", premise.target_name);
    let source = format!("{}({})", language.operators[rule.operator].name, names.join(", "));
    format!("rule {}: ({}, {s}) -> {result} --- ({source}, {s}) -> {result} ", rule.label, names[premise.param])
}
