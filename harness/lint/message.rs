//! What the lint says about gaps, overlaps and dead rules.

use super::partition::MAX_WAYS;
use super::question::{Case, MAX_NODES, Question, Unknown, ending_of};
use super::witness::witness;
use crate::spec::{Code, LanguageDef, Problem, Rule, RuleId, Span};
use crate::term::{Id, OperatorId, Val};

/// The most rules, or values of a case, that one message shows.
const MAX_SHOWN: usize = 12;

type Endings = [(usize, Option<Id>)];

fn trigger_span(rule: &Rule) -> Span {
    rule.trigger_span.unwrap_or(rule.label_span)
}

fn outcome_name(language: &LanguageDef, outcome: Id) -> &str {
    language.arena.name(language.arena.head(outcome))
}

fn param_name<'a>(question: &Question<'a>, param: usize) -> &'a str {
    &question.language.operators[question.operator].params[param].name
}

/// "`p` ends with `error`".
fn step_text(question: &Question<'_>, param: usize, ending: Option<Id>) -> String {
    let how =
        ending.map_or("goes on".into(), |outcome| format!("ends with `{}`", outcome_name(question.language, outcome)));
    format!("`{}` {how}", param_name(question, param))
}

fn listed(mut parts: Vec<String>) -> String {
    if parts.len() > MAX_SHOWN {
        let more = parts.drain(MAX_SHOWN..).count();
        parts.push(format!("{more} more"));
    }
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// The case in words. It leaves out what only rules with other premises ask about.
fn case_text(question: &Question<'_>, case: &Case, rules: &[usize]) -> Option<String> {
    let triggers: Vec<Id> = rules.iter().map(|&rule| question.triggers[rule]).collect();
    let mut parts: Vec<String> =
        question.endings(case).into_iter().map(|(param, ending)| step_text(question, param, ending)).collect();
    for id in question.arena.subterms(&triggers) {
        let crate::term::Head::Var(at) = question.arena.head(id) else { continue };
        let (unknown, value) = (question.unknowns[at as usize], &case[at as usize]);
        let fact = match unknown {
            Unknown::Variable { var, .. } => format!("`{}` is {value}", question.language.arena.vars()[var].name),
            Unknown::Argument { param, .. } => format!("`{}` is {value}", param_name(question, param)),
            Unknown::Undefined { param, .. } if *value == Val::Bool(true) => {
                format!("`{}` is undefined", param_name(question, param))
            }
            _ => continue,
        };
        let stepped = unknown.state().checked_sub(1).map(|param| param_name(question, param as usize));
        parts.push(stepped.map_or(fact.clone(), |name| format!("{fact} after the step of `{name}`")));
    }
    (!parts.is_empty()).then(|| format!("when {}", listed(parts)))
}

/// The first premise of a rule that does not fit the endings.
fn misfit<'r>(rule: &'r Rule, endings: &Endings) -> Option<&'r crate::spec::Premise> {
    rule.premises.iter().find(|premise| !endings.contains(&(premise.param, premise.ending)))
}

fn with_witness(
    mut problem: Problem,
    question: &Question<'_>,
    case: &Case,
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

pub fn gap(question: &Question<'_>, case: &Case) -> Problem {
    let (language, endings) = (question.language, question.endings(case));
    let operator = &language.operators[question.operator];
    let fitting: Vec<usize> =
        (0..question.rules.len()).filter(|&rule| misfit(question.rules[rule], &endings).is_none()).collect();
    let message = match case_text(question, case, &fitting) {
        Some(when) => format!("no rule of `{}` applies {when}", operator.name),
        None if question.rules.is_empty() => format!("`{}` has no rule", operator.name),
        None => format!("no rule of `{}` ever applies", operator.name),
    };
    let mut problem = Problem::new(Code::RuleGap, operator.span, message);
    let mut shown: Vec<&Rule> = question.rules.clone();
    shown.sort_by_key(|rule| misfit(rule, &endings).is_some());
    shown.dedup_by_key(|rule| rule.label_span);
    for rule in shown.into_iter().take(MAX_SHOWN) {
        problem = match misfit(rule, &endings) {
            Some(premise) => problem
                .related(rule.label_span, format!("needs that {}", step_text(question, premise.param, premise.ending))),
            None => problem.related(trigger_span(rule), "false in this case"),
        };
    }
    let help = match endings[..] {
        _ if question.rules.is_empty() => {
            format!("add one: `rule {0}: ({0}{1}, s) => s`", operator.name, arguments(question))
        }
        _ if !fitting.is_empty() => "widen a trigger, or add a rule for the rest with `when otherwise`".into(),
        [(param, Some(outcome))] if outcome != Id::DONE => {
            let unhandled =
                |ending: &Id| question.rules.iter().all(|rule| misfit(rule, &[(param, Some(*ending))]).is_some());
            let outcomes = (2..=language.outcomes.len()).filter_map(|number| ending_of(language, number));
            let names: Vec<&str> = outcomes.filter(unhandled).map(|outcome| outcome_name(language, outcome)).collect();
            let premise = premise_text(question, param, Some(outcome));
            format!(
                "write `propagate {} through {}`, or a rule with the premise `{premise}`",
                names.join(", "),
                operator.name
            )
        }
        _ => {
            let premises =
                endings.iter().map(|&(param, ending)| format!("`{}`", premise_text(question, param, ending)));
            format!("add a rule with {}", listed(premises.collect()))
        }
    };
    with_witness(problem, question, case, &|applying| applying.is_empty()).help(help)
}

fn arguments(question: &Question<'_>) -> String {
    let params = &question.language.operators[question.operator].params;
    let names: Vec<&str> = params.iter().map(|param| &*param.name).collect();
    if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) }
}

fn premise_text(question: &Question<'_>, param: usize, ending: Option<Id>) -> String {
    let name = param_name(question, param);
    let output = if question.language.stepped(question.operator).len() > 1 { format!("s_{name}") } else { "s'".into() };
    match ending {
        None => format!("({name}, s) -> ({name}', {output})"),
        Some(Id::DONE) => format!("({name}, s) => {output}"),
        Some(outcome) => format!("({name}, s) -> ({}, {output})", outcome_name(question.language, outcome)),
    }
}

pub fn overlap(question: &Question<'_>, case: &Case, pair: [usize; 2]) -> Problem {
    let [earlier, later] = pair.map(|rule| question.rules[rule]);
    let when = case_text(question, case, &pair).unwrap_or("in every case".into());
    let message = format!("`{}` and `{}` both apply {when}", earlier.label, later.label);
    let label = |rule: &Rule| if rule.trigger_span.is_some() { "true in this case" } else { "has no trigger" };
    let problem = Problem::new(Code::RuleOverlap, trigger_span(later), message).label(label(later));
    let help = match [earlier, later].map(|rule| rule.trigger_span.is_none()) {
        _ if earlier.otherwise && later.otherwise => "keep one `otherwise` for these premises".into(),
        [true, true] if earlier.span.file != later.span.file => {
            format!("to replace the inherited rule, write `without {}` after `extends`", earlier.label)
        }
        [true, true] => "remove one rule, or give them triggers that exclude each other".into(),
        [false, false] => "make the triggers exclude each other, even where the two conclusions agree".into(),
        [first, _] => {
            let always = if first { earlier } else { later };
            format!(
                "rules have no order, so `{}` is not a fallback; to make it one, add `when otherwise`",
                always.label
            )
        }
    };
    let language = question.language;
    let shows = |applying: &[RuleId]| {
        [earlier, later].iter().all(|rule| applying.iter().any(|&index| std::ptr::eq(&language.rules[index], *rule)))
    };
    with_witness(problem.related(trigger_span(earlier), label(earlier)), question, case, &shows).help(help)
}

pub fn dead(rule: &Rule) -> Problem {
    let label = if rule.otherwise { "the other rules leave nothing" } else { "false in every case" };
    let problem =
        Problem::new(Code::DeadRule, trigger_span(rule), format!("the rule `{}` can never apply", rule.label));
    problem.label(label).help("correct its trigger, or remove it")
}

pub fn unproved(question: &Question<'_>, open: &[String]) -> Problem {
    let operator = &question.language.operators[question.operator];
    let message = format!("the rules of `{}` were tested, but not proved to cover each case once", operator.name);
    let mut problem = Problem::new(Code::UnprovedPartition, operator.span, message);
    let triggers = question.rules.iter().filter_map(|rule| rule.trigger_span);
    problem.related.extend(triggers.take(MAX_SHOWN).map(|span| (span, String::new())));
    problem.related.dedup();
    problem.notes = open.to_vec();
    problem.help("write the last trigger as `otherwise`, or the triggers as tests and their negations, or use a solver")
}

pub fn too_large(language: &LanguageDef, operator: OperatorId) -> Problem {
    let operator = &language.operators[operator];
    let message = format!("the triggers of `{}` expand to more than the limit of {MAX_NODES} nodes", operator.name);
    Problem::new(Code::Limit, operator.span, message).help("divide its rules among `internal` operators")
}

pub fn too_many_ways(language: &LanguageDef, operator: OperatorId) -> Problem {
    let operator = &language.operators[operator];
    let message =
        format!("the premises of `{}` can step in over {MAX_WAYS} ways, and not all could be checked", operator.name);
    Problem::new(Code::Limit, operator.span, message).help("step fewer parameters at once, or nest smaller operators")
}
