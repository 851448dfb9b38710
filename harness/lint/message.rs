//! What the lint says about gaps, overlaps and dead rules.

use super::partition::MAX_WAYS;
use super::question::{Question, Stepping, Unknown, Valuation};
use super::translate::MAX_NODES;
use super::witness::witness;
use crate::spec::{Code, LanguageDef, Operator, Premise, Problem, Rule, RuleId, RuleState, Span};
use crate::term::{Head, Id, OperatorId, Val};

/// The most rules, or values of a case, that one message shows.
const MAX_SHOWN: usize = 12;

fn trigger_span(rule: &Rule) -> Span {
    rule.trigger_span.unwrap_or(rule.label_span)
}

fn operator<'a>(question: &Question<'a>) -> &'a Operator {
    &question.language.operators[question.operator]
}

fn outcome_name<'a>(question: &Question<'a>, outcome: Id) -> &'a str {
    question.language.arena.name(question.language.arena.head(outcome))
}

fn param_name<'a>(question: &Question<'a>, param: usize) -> &'a str {
    &operator(question).params[param].name
}

fn needed_by(premise: &Premise) -> Stepping {
    Stepping { param: premise.param, ending: premise.ending }
}

/// What the first premise of a rule needs that is not among `steppings`.
fn misfit(rule: &Rule, steppings: &[Stepping]) -> Option<Stepping> {
    rule.premises.iter().map(needed_by).find(|needed| !steppings.contains(needed))
}

/// "`p` ends with `error`".
fn stepping_text(question: &Question<'_>, Stepping { param, ending }: Stepping) -> String {
    let name = param_name(question, param);
    match ending {
        Some(outcome) => format!("`{name}` ends with `{}`", outcome_name(question, outcome)),
        None => format!("`{name}` goes on"),
    }
}

fn premise_text(question: &Question<'_>, Stepping { param, ending }: Stepping) -> String {
    let name = param_name(question, param);
    let output = if question.language.stepped(question.operator).len() > 1 { format!("s_{name}") } else { "s'".into() };
    match ending {
        None => format!("`({name}, s) -> ({name}', {output})`"),
        Some(Id::DONE) => format!("`({name}, s) => {output}`"),
        Some(outcome) => format!("`({name}, s) -> ({}, {output})`", outcome_name(question, outcome)),
    }
}

/// "a, b and c".
fn listed(mut parts: Vec<String>) -> String {
    if parts.len() > MAX_SHOWN {
        let more = parts.len() - MAX_SHOWN;
        parts.truncate(MAX_SHOWN);
        parts.push(format!("{more} more"));
    }
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// The case in words. It leaves out what only other rules than these ask about.
fn case_text(question: &Question<'_>, case: &Valuation, rules: &[usize]) -> Option<String> {
    let mut parts: Vec<String> = question.steppings(case).into_iter().map(|own| stepping_text(question, own)).collect();
    let triggers: Vec<Id> = rules.iter().map(|&rule| question.triggers[rule]).collect();
    for id in question.arena.subterms(&triggers) {
        if let Head::Var(at) = question.arena.head(id) {
            parts.extend(value_text(question, question.unknowns[at as usize], &case[at as usize]));
        }
    }
    (!parts.is_empty()).then(|| format!("when {}", listed(parts)))
}

fn value_text(question: &Question<'_>, unknown: Unknown, value: &Val) -> Option<String> {
    let value = &question.meaning(unknown, value);
    let fact = match unknown {
        Unknown::Address(address) => format!("`{}` is {value}", address.name()),
        Unknown::Variable { var, .. } => format!("`{}` is {value}", question.language.arena.vars()[var].name),
        Unknown::Argument { param, .. } => format!("`{}` is {value}", param_name(question, param)),
        Unknown::Undefined { param, .. } if *value == Val::Bool(true) => {
            format!("`{}` is undefined", param_name(question, param))
        }
        Unknown::Undefined { .. } | Unknown::Ending(_) => return None,
    };
    Some(match unknown.state() {
        RuleState::Input => fact,
        RuleState::Output(param) => format!("{fact} after the step of `{}`", param_name(question, param)),
    })
}

fn with_witness(
    mut problem: Problem,
    question: &Question<'_>,
    case: &Valuation,
    shows: &dyn Fn(&[RuleId]) -> bool,
) -> Problem {
    problem.witness = witness(question, case, shows);
    let note = match &problem.witness {
        Some((program, state)) => {
            let entries: Vec<String> = state.iter().map(|(name, value)| format!("{name}: {value}")).collect();
            format!("witness: \"{program}\" from {{{}}}", entries.join(", "))
        }
        None => "no small program shows this, but the format asks for one rule whatever the arguments do".into(),
    };
    problem.note(note)
}

pub fn gap(question: &Question<'_>, case: &Valuation) -> Problem {
    let Operator { name, span, .. } = operator(question);
    let steppings = question.steppings(case);
    let fitting: Vec<usize> =
        (0..question.rules.len()).filter(|&rule| misfit(question.rules[rule], &steppings).is_none()).collect();
    let message = match case_text(question, case, &fitting) {
        Some(when) => format!("no rule of `{name}` applies {when}"),
        None if question.rules.is_empty() => format!("`{name}` has no rule"),
        None => format!("no rule of `{name}` ever applies"),
    };
    let help = if question.rules.is_empty() {
        format!("add one: `rule {name}: ({name}{}, s) => s`", arguments(question))
    } else if fitting.is_empty() {
        missing_premises_help(question, &steppings)
    } else {
        "widen a trigger, or add a rule for the rest with `when otherwise`".into()
    };
    let problem = with_why_each_fails(Problem::new(Code::RuleGap, *span, message), question, &steppings);
    with_witness(problem, question, case, &|applying| applying.is_empty()).help(help)
}

/// The rules that fail only by their trigger come first.
fn with_why_each_fails(mut problem: Problem, question: &Question<'_>, steppings: &[Stepping]) -> Problem {
    let mut rules = question.rules.clone();
    rules.sort_by_key(|rule| misfit(rule, steppings).is_some());
    rules.dedup_by_key(|rule| rule.label_span);
    for rule in rules.into_iter().take(MAX_SHOWN) {
        problem = match misfit(rule, steppings) {
            Some(needed) => problem.related(rule.label_span, format!("needs that {}", stepping_text(question, needed))),
            None => problem.related(trigger_span(rule), "false in this case"),
        };
    }
    problem
}

fn missing_premises_help(question: &Question<'_>, steppings: &[Stepping]) -> String {
    let premises = listed(steppings.iter().map(|&stepping| premise_text(question, stepping)).collect());
    match *steppings {
        [Stepping { param, ending: Some(outcome) }] if outcome != Id::DONE => {
            let outcomes = unhandled_outcomes(question, param).join(", ");
            let name = &operator(question).name;
            format!("write `propagate {outcomes} through {name}`, or a rule with the premise {premises}")
        }
        _ => format!("add a rule with {premises}"),
    }
}

/// The outcomes, `done` aside, for which no rule has a premise on `param`.
fn unhandled_outcomes<'a>(question: &Question<'a>, param: usize) -> Vec<&'a str> {
    let mut names = Vec::new();
    for &(outcome, _) in &question.language.outcomes[1..] {
        let stepping = Stepping { param, ending: Some(outcome) };
        if question.rules.iter().all(|rule| misfit(rule, &[stepping]).is_some()) {
            names.push(outcome_name(question, outcome));
        }
    }
    names
}

fn arguments(question: &Question<'_>) -> String {
    let names: Vec<&str> = operator(question).params.iter().map(|param| &*param.name).collect();
    if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) }
}

pub fn overlap(question: &Question<'_>, case: &Valuation, pair: [usize; 2]) -> Problem {
    let [earlier, later] = pair.map(|rule| question.rules[rule]);
    let when = case_text(question, case, &pair).unwrap_or("in every case".into());
    let message = format!("`{}` and `{}` both apply {when}", earlier.label, later.label);
    let label = |rule: &Rule| if rule.trigger_span.is_some() { "true in this case" } else { "has no trigger" };
    let problem = Problem::new(Code::RuleOverlap, trigger_span(later), message)
        .label(label(later))
        .related(trigger_span(earlier), label(earlier));
    let is_among = |rule: &Rule, ids: &[RuleId]| ids.iter().any(|&id| std::ptr::eq(&question.language.rules[id], rule));
    let shows = |applying: &[RuleId]| is_among(earlier, applying) && is_among(later, applying);
    let as_choice = format!("if either may apply, write `nondet op {}`", operator(question).name);
    with_witness(problem, question, case, &shows).help(format!("{}; {as_choice}", overlap_help(earlier, later)))
}

fn overlap_help(earlier: &Rule, later: &Rule) -> String {
    if earlier.otherwise && later.otherwise {
        return "keep one `otherwise` for these premises".into();
    }
    let no_fallback = |rule: &Rule| {
        format!("rules have no order, so `{}` is not a fallback; to make it one, add `when otherwise`", rule.label)
    };
    match (earlier.trigger_span, later.trigger_span) {
        (None, None) if earlier.span.file != later.span.file => {
            format!("to replace the inherited rule, write `without {}` after `extends`", earlier.label)
        }
        (None, None) => "remove one rule, or give them triggers that exclude each other".into(),
        (Some(_), Some(_)) => "make the triggers exclude each other, even where the two conclusions agree".into(),
        (None, Some(_)) => no_fallback(earlier),
        (Some(_), None) => no_fallback(later),
    }
}

pub fn dead(rule: &Rule) -> Problem {
    let label = if rule.otherwise { "the other rules leave nothing" } else { "false in every case" };
    let message = format!("the rule `{}` can never apply", rule.label);
    Problem::new(Code::DeadRule, trigger_span(rule), message).label(label).help("correct its trigger, or remove it")
}

pub fn unproved(question: &Question<'_>, undecided: Vec<String>) -> Problem {
    let Operator { name, span, .. } = operator(question);
    let message = format!("the rules of `{name}` were tested, but not proved to cover each case once");
    let mut problem = Problem::new(Code::UnprovedPartition, *span, message);
    let triggers = question.rules.iter().filter_map(|rule| rule.trigger_span);
    problem.related.extend(triggers.take(MAX_SHOWN).map(|span| (span, String::new())));
    problem.related.dedup();
    problem.notes = undecided;
    problem.help("write the last trigger as `otherwise`, or the triggers as tests and their negations, or use a solver")
}

pub fn too_large(language: &LanguageDef, operator: OperatorId) -> Problem {
    let Operator { name, span, .. } = &language.operators[operator];
    let message = format!("the triggers of `{name}` expand to more than the limit of {MAX_NODES} nodes");
    Problem::new(Code::Limit, *span, message).help("divide its rules among `internal` operators")
}

pub fn too_many_ways(language: &LanguageDef, operator: OperatorId) -> Problem {
    let Operator { name, span, .. } = &language.operators[operator];
    let message = format!("the premises of `{name}` can step in over {MAX_WAYS} ways, and not all could be checked");
    Problem::new(Code::Limit, *span, message).help("step fewer parameters at once, or nest smaller operators")
}
