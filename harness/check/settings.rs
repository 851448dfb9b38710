//! A report's `settings`: what besides the seed and the spec decides the cases and their verdicts.
//!
//! Shards merge only if this text is the same in all of them, so each word is written out here and none comes from
//! how a type of this crate prints itself.

use super::budget::DEFAULT_CASES;
use super::builder::Check;
use crate::engine::{Mode, Offer, Operation};

/// There is no offer if the lint refused the spec, so that no engine was started.
pub fn settings(check: &Check<'_>, offer: Option<&Offer>) -> String {
    let cases = check.budget.cases.unwrap_or(DEFAULT_CASES);
    let laws = list(check.laws.iter().map(|law| quoted(law)));
    let fuel = optional(check.fuel.map(|fuel| fuel.to_string()));
    let mut text = format!("cases {cases}, laws {laws}, fuel {fuel}");
    if !check.without.is_empty() {
        text += &format!(", without {}", list(check.without.iter().map(|name| quoted(name))));
    }
    if !check.known.is_empty() {
        text += ", with known bugs";
    }
    if check.prove.is_some() {
        text += ", with proofs";
    }
    if let Some(offer) = offer {
        text += &format!(", offer {}", offer_text(offer));
    }
    text
}

fn offer_text(offer: &Offer) -> String {
    let name = quoted(&offer.name);
    let operations = list(offer.operations.iter().map(|&operation| operation_word(operation).into()));
    let mode = mode_word(offer.mode);
    let operators = optional(offer.operators.as_ref().map(|names| list(names.iter().map(|name| quoted(name)))));
    let mut fields = format!("name: {name}, operations: {operations}, mode: {mode}, operators: {operators}");
    if let Some(names) = &offer.statements {
        fields += &format!(", statements: {}", list(names.iter().map(|name| quoted(name))));
    }
    if offer.cuts_only_at_unroll {
        fields += ", cuts: unroll";
    }
    if offer.concrete_starts {
        fields += ", concrete starts";
    }
    format!("Offer {{ {fields} }}")
}

fn operation_word(operation: Operation) -> &'static str {
    match operation {
        Operation::Step => "Step",
        Operation::Explore => "Explore",
        Operation::ConcreteStep => "ConcreteStep",
        Operation::Run => "Run",
        Operation::Substitute => "Substitute",
        Operation::Simplify => "Simplify",
        Operation::Evaluate => "Evaluate",
    }
}

fn mode_word(mode: Mode) -> &'static str {
    match mode {
        Mode::Exact => "Exact",
        Mode::Under => "Under",
        Mode::Over => "Over",
    }
}

/// As a string literal of Rust.
fn quoted(text: &str) -> String {
    format!("{text:?}")
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn optional(text: Option<String>) -> String {
    text.map_or("None".into(), |text| format!("Some({text})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_is_that_of_the_first_release() {
        let check = crate::check(&crate::Spec::bundled("while").unwrap()).laws(["claim", "example"]);
        let offer = Offer::new("a \"b\"", [Operation::ConcreteStep, Operation::Run]).mode(Mode::Under).operators(["+"]);
        assert_eq!(
            settings(&Check { fuel: Some(9), ..check }, Some(&offer)),
            "cases 10000, laws [\"claim\", \"example\"], fuel Some(9), offer Offer { name: \"a \\\"b\\\"\", \
             operations: [ConcreteStep, Run], mode: Under, operators: Some([\"+\"]) }"
        );
    }
}
