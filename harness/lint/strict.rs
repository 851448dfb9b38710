//! The ways in which a spec may go beyond the paper's format, for `--strict`.

use super::abstraction::Abstraction;
use super::exposure::Exposure;
use super::formula::{FALSE, TRUE};
use super::question::Question;
use super::translate::question;
use crate::spec::{Code, LanguageDef, Meta, Problem, Rule, RuleState};
use rustc_hash::FxHashSet;

pub fn beyond_paper(language: &LanguageDef, exposure: &Exposure) -> Vec<Problem> {
    let outputs_read = language.rules.iter().filter_map(|rule| trigger_on_output(language, rule));
    let several_rules = language.operators.keys().filter(|&operator| language.operators[operator].rules.len() > 2);
    let third_triggers = several_rules.filter_map(|operator| third_trigger(&question(language, exposure, operator)?));
    let flat_code =
        language.code.iter().map(|code| Problem::new(Code::BeyondPaper, code.span, "the paper has no flat code"));
    flat_code
        .chain(choices(language))
        .chain(other_outcomes(language))
        .chain(outputs_read)
        .chain(third_triggers)
        .collect()
}

fn choices(language: &LanguageDef) -> impl Iterator<Item = Problem> {
    let operators = language.operators.iter().filter(|operator| operator.nondet).map(|operator| operator.span);
    let rules = language.rules.iter().filter(|rule| !rule.any.is_empty()).map(|rule| rule.label_span);
    operators.chain(rules).map(|span| Problem::new(Code::BeyondPaper, span, "the paper has no choice"))
}

fn other_outcomes(language: &LanguageDef) -> impl Iterator<Item = Problem> {
    language.outcomes[1..].iter().map(|&(outcome, span)| {
        let name = language.arena.name(language.arena.head(outcome));
        Problem::new(Code::BeyondPaper, span, format!("the paper has no outcome but `done`, and this is `{name}`"))
            .help("record the failure in a variable and end with `done`, or lint without `--strict`")
    })
}

fn trigger_on_output(language: &LanguageDef, rule: &Rule) -> Option<Problem> {
    let is_output = |head| matches!(Meta::of(head), Some(Meta::At(RuleState::Output(_))));
    if rule.otherwise || !language.arena.mentions(rule.trigger, &is_output) {
        return None;
    }
    let message = format!("the trigger of `{}` reads the output of a premise", rule.label);
    let problem = Problem::new(Code::BeyondPaper, rule.trigger_span.unwrap_or(rule.span), message);
    Some(problem.help("the paper reads triggers in the input state; test this in the next step"))
}

/// Triggers are told apart by their normal form, so `0 < n` and `n > 0` are one.
fn third_trigger(question: &Question<'_>) -> Option<Problem> {
    let opaque = FxHashSet::default();
    let mut abstraction = Abstraction::new(&question.arena, &opaque);
    let mut seen = FxHashSet::from_iter([FALSE, TRUE]);
    let rules = question.rules.iter().zip(&question.triggers);
    let distinct = rules.filter(|(_, trigger)| seen.insert(abstraction.truth(**trigger)));
    let spans: Vec<_> = distinct.map(|(rule, _)| rule.trigger_span.unwrap_or(rule.span)).take(3).collect();
    let [first, second, third] = spans[..] else { return None };
    let message = format!("`{}` has more than two triggers", question.language.operators[question.operator].name);
    let problem = Problem::new(Code::BeyondPaper, third, message).label("the third");
    let help = "the paper allows one test and its negation; make the next test in an `internal` operator";
    Some(problem.related(first, "the first").related(second, "the second").help(help))
}
