//! Puts the shorthands and the kinds of declaration into a random spec. None of them changes whether it is in the format.

use super::draft::{Draft, DraftRule};
use crate::term::Choices;

/// One spec in this many gets each.
const ONE_IN: usize = 5;

const DRESSINGS: [fn(&mut Draft, &mut Choices); 9] = [
    named_sort,
    table,
    named_condition,
    initial_value,
    fixed_variable,
    output_variable,
    narrow_outcome,
    rival_rule,
    any_value,
];

pub fn dress(draft: &mut Draft, choices: &mut Choices) {
    for dressing in DRESSINGS {
        // The simplest choice is 0, which leaves the spec plain.
        if choices.below(ONE_IN) == 1 {
            dressing(draft, choices);
        }
    }
}

fn lines<'d>(draft: &'d mut Draft, keyword: &'d str) -> impl Iterator<Item = &'d mut String> {
    draft.declarations.iter_mut().filter(move |line| line.starts_with(keyword))
}

fn named_sort(draft: &mut Draft, _: &mut Choices) {
    for line in lines(draft, "op ") {
        *line = line.replace("Bv<8>", "Octet").replace("Int", "Whole");
    }
    draft.declarations.push("const HALF = 0b100\ntype Octet = Bv<2 * HALF>\ntype Whole = Int".into());
}

fn table(draft: &mut Draft, choices: &mut Choices) {
    let rows = 1 + choices.below(3);
    if draft.declarations.iter().any(|line| line.contains(" bits ")) {
        return;
    }
    let body = "op idle$row  rule idle-row: (idle$row, s) => s";
    draft.declarations.push(format!("for row in 1..{rows} {{ {body} }}"));
}

fn named_condition(draft: &mut Draft, _: &mut Choices) {
    for rule in draft.rules.iter_mut().filter(|rule| !rule.is_otherwise()) {
        if let Some(first) = rule.trigger.first_mut() {
            rule.named = Some(std::mem::replace(first, "named".into()));
        }
    }
}

/// A declaration of variables of `Int` alone on its line.
fn integers(line: &str) -> bool {
    line.ends_with(": Int") && !line.contains('\n')
}

fn initial_value(draft: &mut Draft, choices: &mut Choices) {
    let keyword = ["vars ", "hidden "][choices.below(2)];
    if let Some(line) = lines(draft, keyword).find(|line| integers(line)) {
        *line += &format!(" = {:#x}", choices.below(4));
    }
}

fn fixed_variable(draft: &mut Draft, choices: &mut Choices) {
    if lines(draft, "vars ").any(|line| integers(line)) {
        draft.declarations.push(format!("fixed steady: Int = {}", choices.below(3)));
    }
}

fn output_variable(draft: &mut Draft, _: &mut Choices) {
    if let Some(line) = lines(draft, "hidden ").find(|line| !line.contains(['~', '\n']) && !line.contains("Stream")) {
        *line = line.replacen("hidden", "output", 1);
    }
}

fn narrow_outcome(draft: &mut Draft, choices: &mut Choices) {
    if let Some(line) = lines(draft, "final ").next() {
        let end = line.find('\n').unwrap_or(line.len());
        line.insert_str(end, [" comparing {}", " discarded"][choices.below(2)]);
    }
}

fn is_flat(draft: &Draft) -> bool {
    draft.declarations.iter().any(|line| line.contains("code at "))
}

/// A copy of one rule that ends at once, in an operator that may then choose between them.
fn rival_rule(draft: &mut Draft, choices: &mut Choices) {
    let Some(rule) = choices.pick(&draft.rules).filter(|rule| !rule.is_otherwise() && !is_flat(draft)).cloned() else {
        return;
    };
    let name = rule.source.split('(').next().unwrap_or_default();
    let declares = |line: &&mut String| {
        let rest = line.trim_start_matches("internal ").strip_prefix("op ").and_then(|rest| rest.strip_prefix(name));
        rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    if let Some(line) = draft.declarations.iter_mut().find(declares) {
        line.insert_str(0, "nondet ");
        draft.rules.push(DraftRule { label: format!("{}-rival", rule.label), target: "done".into(), ..rule });
    }
}

fn any_value(draft: &mut Draft, choices: &mut Choices) {
    let value = ["n", "s(v) + n", "ite(b, n, s(v))"][choices.below(3)];
    if !is_flat(draft) && lines(draft, "vars ").any(|line| integers(line)) {
        let rule = format!("rule scramble: (scramble(v), s) => s[v := {value}]  for any b: Bool, n: Int");
        draft.declarations.push(format!("op scramble(v: var Int)\n{rule}"));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_dressing_is_met() {
        let texts: String = (0..400).map(|seed| crate::RandomSpec::new(seed).to_string()).collect();
        for word in [
            "Whole",
            "\nfor ",
            " let ",
            "Int = 0x",
            "\nfixed ",
            "\noutput ",
            " comparing ",
            " discarded",
            "goto(",
            " bits ",
            "\nnondet ",
            " for any ",
        ] {
            assert!(texts.contains(word), "{word}");
        }
    }
}
