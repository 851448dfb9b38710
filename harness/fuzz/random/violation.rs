//! Putting one violation of the format into a spec that has none.

use super::draft::{Draft, DraftPremise, DraftRule};
use super::weighted;
use crate::spec::Code;
use crate::term::Choices;

/// A rule that is about to be broken. Most violations have a blunt form and a subtle one.
struct Victim<'a> {
    draft: &'a mut Draft,
    /// The number of the rule.
    at: usize,
    is_subtle: bool,
    /// The one value that a subtle gap leaves out, or that a subtle overlap covers twice.
    value: i64,
    choices: &'a mut Choices,
}

type Violate = fn(&mut Victim<'_>);

/// Each code with its weight. Gaps and overlaps come more often, since finding them takes the most code.
const VIOLATIONS: [(usize, (Code, Violate)); 16] = [
    (5, (Code::RuleGap, gap)),
    (5, (Code::RuleOverlap, overlap)),
    (1, (Code::Syntax, syntax)),
    (1, (Code::UnknownName, unknown_name)),
    (1, (Code::DuplicateName, duplicate_name)),
    (1, (Code::SortMismatch, sort_mismatch)),
    (1, (Code::Arity, arity)),
    (1, (Code::BadExtends, |victim| victim.draft.declarations.insert(1, "extends \"no such file\"".into()))),
    (1, (Code::BadNotation, bad_notation)),
    (1, (Code::SourceShape, source_shape)),
    (1, (Code::PremiseSource, premise_source)),
    (1, (Code::PremiseInput, premise_input)),
    (1, (Code::PremiseShape, premise_shape)),
    (1, (Code::StateInTarget, |victim| victim.rule().target = "assign(x, s(y) + 1)".into())),
    (1, (Code::BareVariable, |victim| victim.rule().updates.push("x := s(x) + y".into()))),
    (1, (Code::NestedFinal, |victim| victim.rule().target = "seq(skip, done)".into())),
];

/// Returns the code with which the lint must now reject the spec.
pub fn violate(draft: &mut Draft, choices: &mut Choices) -> Code {
    let (code, violate) = weighted(choices, &VIOLATIONS);
    let is_subtle = choices.chance(1, 2);
    // The lower of two draws favours the end, where the random operators are.
    let rules: Vec<usize> =
        (0..draft.rules.len()).rev().filter(|&at| can_break(draft, &draft.rules[at], code)).collect();
    let at = rules[choices.below(rules.len()).min(choices.below(rules.len()))];
    let value = choices.below(2000) as i64 - 1000;
    violate(&mut Victim { draft, at, is_subtle, value, choices });
    code
}

fn can_break(draft: &Draft, rule: &DraftRule, code: Code) -> bool {
    let takes_over = |other: &DraftRule| other.is_otherwise() && other.source == rule.source;
    match code {
        // An `otherwise` would take over what another rule of its operator leaves.
        Code::RuleGap => rule.is_otherwise() || !draft.rules.iter().any(takes_over),
        Code::PremiseInput | Code::PremiseShape => !rule.premises.is_empty(),
        _ => true,
    }
}

impl Victim<'_> {
    fn rule(&mut self) -> &mut DraftRule {
        &mut self.draft.rules[self.at]
    }

    /// A new conjunct that compares an unread integer with the value, if the violation is subtle and the rule allows.
    fn narrowing(&self, comparison: &str) -> Option<String> {
        let rule = &self.draft.rules[self.at];
        if !self.is_subtle || rule.is_otherwise() {
            return None;
        }
        Some(format!("{} {comparison} {}", rule.spare.as_ref()?, self.value))
    }
}

fn gap(victim: &mut Victim<'_>) {
    if let Some(test) = victim.narrowing("!=") {
        victim.rule().trigger.push(test);
    } else {
        victim.draft.rules.remove(victim.at);
    }
}

fn overlap(victim: &mut Victim<'_>) {
    let mut twin = DraftRule { label: "twin".into(), ..victim.rule().clone() };
    twin.trigger.extend(victim.narrowing("="));
    let place = victim.choices.below(victim.draft.rules.len() + 1);
    victim.draft.rules.insert(place, twin);
}

fn syntax(victim: &mut Victim<'_>) {
    let trigger = if victim.is_subtle { "0 < x < 1" } else { "x <" };
    victim.rule().trigger = vec![trigger.into()];
}

fn unknown_name(victim: &mut Victim<'_>) {
    if victim.is_subtle {
        victim.rule().base = "nowhere".into();
    } else {
        victim.rule().target = "seq(skip, nothing)".into();
    }
}

fn duplicate_name(victim: &mut Victim<'_>) {
    if victim.is_subtle {
        let other = if victim.at == 0 { 1 } else { 0 };
        victim.rule().label = victim.draft.rules[other].label.clone();
    } else {
        victim.draft.declarations.push("vars y: Int".into());
    }
}

fn sort_mismatch(victim: &mut Victim<'_>) {
    if victim.is_subtle {
        victim.rule().updates.push("x := s(x < 0)".into());
    } else {
        victim.rule().trigger = vec!["x + 1".into()];
    }
}

fn arity(victim: &mut Victim<'_>) {
    let target = if victim.is_subtle { "assign(x, len(x, y))" } else { "seq(skip)" };
    victim.rule().target = target.into();
}

fn bad_notation(victim: &mut Victim<'_>) {
    let notation = if victim.is_subtle { "q; p" } else { "twice p" };
    victim.draft.declarations.push(format!("op both(p: Stmt, q: Stmt) \"{notation}\""));
    victim.draft.declarations.push("rule both: (both(p, q), s) -> (seq(p, q), s)".into());
}

fn source_shape(victim: &mut Victim<'_>) {
    let source = victim.rule().source.clone();
    if victim.is_subtle
        && let Some((operator, params)) = source.split_once('(')
        && let Some((_, other_params)) = params.split_once(", ")
    {
        victim.rule().source = format!("{operator}(skip, {other_params}");
    } else {
        victim.rule().input = "s[x := 0]".into();
    }
}

fn premise_source(victim: &mut Victim<'_>) {
    let is_subtle = victim.is_subtle;
    let premises = &mut victim.rule().premises;
    let source = match premises.first() {
        Some(stepped) if is_subtle => &stepped.source,
        _ => "skip",
    };
    premises.push(DraftPremise::new(source, "done", "again"));
}

fn premise_input(victim: &mut Victim<'_>) {
    let is_subtle = victim.is_subtle;
    match &mut victim.rule().premises[..] {
        [first, second, ..] if is_subtle => second.input = first.output.clone(),
        premises => premises[0].input = "s[x := s(y)]".into(),
    }
}

fn premise_shape(victim: &mut Victim<'_>) {
    if victim.is_subtle {
        victim.rule().premises[0].output = "s".into();
    } else {
        victim.rule().premises[0].target = "skip".into();
    }
}
