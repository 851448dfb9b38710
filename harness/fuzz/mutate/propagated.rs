//! Writing out `propagate`, since to pass an outcome on is a decision that can be wrong like any other.

use super::edited;
use crate::Spec;
use crate::spec::ast::{Exprs, Item};
use crate::spec::{LanguageDef, Rule, load_chain};

fn rule_text(language: &LanguageDef, rule: &Rule) -> String {
    let (premise, names) = (&rule.premises[0], &rule.param_names);
    let (label, operator) = (&rule.label, &language.operators[rule.operator].name);
    let (stepped, outcome, params) = (&names[premise.param], &premise.target_name, names.join(", "));
    let free = |name: &&str| language.arena.lookup(name).is_none() && !names.iter().any(|own| own.starts_with(*name));
    let s = ["s", "t", "state"].into_iter().find(free).unwrap_or("s_");
    format!("rule {label}: ({stepped}, {s}) -> ({outcome}, {s}') --- ({operator}({params}), {s}) -> ({outcome}, {s}') ")
}

/// The same language, with a rule in the text for each that a `propagate` stands for. Every line keeps its number.
pub fn written_out(spec: &Spec) -> Spec {
    let (language, mut edits) = (&*spec.0, Vec::new());
    for file in 0..language.sources.len() as u32 {
        for item in language.items(file, &mut Exprs::default()) {
            let Item::Propagate { outcomes, operators, span } = item else { continue };
            let mut text = String::new();
            for (operator, outcome) in operators.iter().flat_map(|f| outcomes.iter().map(move |o| (&f.text, &o.text))) {
                let label = format!("{operator}-{outcome}");
                text += &match language.rules.iter().find(|rule| rule.span == span && *rule.label == label) {
                    Some(rule) => rule_text(language, rule),
                    // A later file drops it, and its `without` must still name something.
                    None => format!("propagate {outcome} through {operator} "),
                };
            }
            edits.push((span, text + &"\n".repeat(language.text(span).matches('\n').count())));
        }
    }
    let written = (!edits.is_empty()).then(|| load_chain(edited(language, &edits)).spec().ok());
    written.flatten().unwrap_or_else(|| spec.clone())
}
