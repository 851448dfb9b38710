//! The three ways in which a spec may go beyond the paper's format, for `--strict`.

use super::formula::{Builder, FALSE, TRUE};
use super::question::{Question, Reach};
use crate::spec::{Code, LanguageDef, Meta, Problem, RuleState};
use rustc_hash::FxHashSet;

pub fn beyond_paper(language: &LanguageDef, reach: &Reach) -> Vec<Problem> {
    let arena = &language.arena;
    let mut problems = Vec::new();
    for &(outcome, span) in &language.outcomes[1..] {
        let message = format!("the paper has no outcome but `done`, and this is `{}`", arena.name(arena.head(outcome)));
        let help = "record the failure in a variable and end with `done`, or lint without `--strict`";
        problems.push(Problem::new(Code::BeyondPaper, span, message).help(help));
    }
    for rule in language.rules.iter().filter(|rule| !rule.otherwise) {
        if arena.mentions(rule.trigger, &|head| matches!(Meta::of(head), Some(Meta::At(RuleState::Output(_))))) {
            let message = format!("the trigger of `{}` reads the output of a premise", rule.label);
            let problem = Problem::new(Code::BeyondPaper, rule.trigger_span.unwrap_or(rule.span), message);
            problems.push(problem.help("the paper reads triggers in the input state; test this in the next step"));
        }
    }
    let several = language.operators.keys().filter(|&operator| language.operators[operator].rules.len() > 2);
    problems.extend(several.filter_map(|operator| third_trigger(&Question::new(language, reach, operator)?)));
    problems
}

/// Triggers are told apart by their normal form, so `0 < n` and `n > 0` are one.
fn third_trigger(question: &Question<'_>) -> Option<Problem> {
    let (opaque, mut seen) = (FxHashSet::default(), FxHashSet::from_iter([FALSE, TRUE]));
    let mut builder = Builder::new(&question.arena, &opaque);
    let rules = question.rules.iter().zip(&question.triggers);
    let mut distinct = rules.filter(|(_, trigger)| seen.insert(builder.truth(**trigger))).map(|(rule, _)| rule);
    let [first, second, third] = [(); 3].map(|()| distinct.next().map(|rule| rule.trigger_span.unwrap_or(rule.span)));
    let message = format!("`{}` has more than two triggers", question.language.operators[question.operator].name);
    let problem = Problem::new(Code::BeyondPaper, third?, message).label("the third");
    let help = "the paper allows one test and its negation; make the next test in an `internal` operator";
    Some(problem.related(first?, "the first").related(second?, "the second").help(help))
}
