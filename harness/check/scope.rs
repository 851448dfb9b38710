//! What a run should test, and what has an excuse not to be tested.

use super::builder::Check;
use super::outcome::Why;
use crate::Error;
use crate::case::Grammar;
use crate::engine::{Offer, offered_operators};
use crate::law::{Agenda, Family, Item, Law, Undecided};
use crate::simplify::Simplifier;
use crate::spec::{Code, LanguageDef, Meta, Rule, RuleId, did_you_mean};
use crate::term::{Head, Id, OperatorId};
use rustc_hash::FxHashSet;

/// The statements and operators that are kept out of generation.
pub struct Exclusions {
    /// Those that the engine's offer leaves out.
    declared: Vec<Head>,
    /// Those that the user has named.
    excluded: Vec<Head>,
}

/// The statements, operators and `fun`s that generated cases can be kept from.
fn nameable(language: &LanguageDef) -> Vec<Head> {
    let statements = language.operators.iter_enumerated().filter(|(_, operator)| !operator.internal);
    statements.map(|(id, _)| Head::Stmt(id)).chain(offered_operators(language)).collect()
}

/// The statements and operators that `--without` names.
pub fn named(language: &LanguageDef, names: &[String]) -> Result<Vec<Head>, Error> {
    let heads = nameable(language);
    let find = |name: &String| {
        heads.iter().copied().find(|&head| language.arena.name(head) == name).ok_or_else(|| {
            let known: Vec<&str> = heads.iter().map(|&head| language.arena.name(head)).collect();
            let hint =
                did_you_mean(name, known.iter().copied()).unwrap_or_else(|| format!("it has {}", known.join(" ")));
            Error::Usage(format!("{} has no statement or operator `{name}` to leave out; {hint}", language.name))
        })
    };
    names.iter().map(find).collect()
}

impl Exclusions {
    /// The names in the check have been validated.
    pub fn new(check: &Check<'_>, offer: &Offer) -> Exclusions {
        let language = &*check.spec.0;
        let mut declared = nameable(language);
        declared.retain(|&head| !offer.accepts(&language.arena, head));
        Exclusions { declared, excluded: named(language, &check.without).unwrap_or_default() }
    }

    pub fn keeps(&self, head: Head) -> bool {
        !self.declared.contains(&head) && !self.excluded.contains(&head)
    }

    pub fn declared(&self) -> &[Head] {
        &self.declared
    }
}

pub struct Scope {
    /// In the order of the spec. One with no excuse must be tested.
    pub items: Vec<(Item, Option<Why>)>,
    /// What a thread follows at first.
    pub undecided: Undecided,
    /// Each pair of nested operators that programs can hold with nothing left out.
    pub pairs: Vec<(Head, Head)>,
    /// How many of them this run cannot generate.
    pub pairs_excused: usize,
}

impl Scope {
    /// `grammar` is the one that `exclusions` leave.
    pub fn new(check: &Check<'_>, exclusions: &Exclusions, grammar: &Grammar, agenda: &Agenda) -> Scope {
        let language = &*check.spec.0;
        let is_derived = check.under_test.is_derived();
        // The laws about a language step it too, but that shows nothing of an engine.
        let counts = |&family: &Family| family.operation().is_some() || (is_derived && family == Family::Audit);
        let families: Vec<Family> = agenda.families.iter().filter(counts).collect();
        let dead = dead_rules(check);
        let reach = |grammar: &Grammar, keeps: &dyn Fn(Head) -> bool| -> Vec<(Family, FxHashSet<Item>)> {
            let stepped = stepped_items(language, grammar, keeps, &dead);
            let of = |family: Family| {
                if family.parts().term { term_items(grammar, family, agenda) } else { stepped.clone() }
            };
            families.iter().map(|&family| (family, of(family))).collect()
        };
        let actual = reach(grammar, &|head| exclusions.keeps(head));
        let mut excuses = vec![(Why::Excluded, actual.clone())];
        let mut pairs = grammar.nestings();
        let generated_pairs = pairs.len();
        for (why, left_out) in [(Why::Declared, &exclusions.declared[..]), (Why::Dead, &[])] {
            if exclusions.declared.is_empty() && exclusions.excluded.is_empty() {
                excuses.push((why, actual.clone()));
                continue;
            }
            let keeps = |head: Head| !left_out.contains(&head);
            let wider = Grammar::keeping(language, language.arena.clone(), &keeps);
            excuses.push((why, reach(&wider, &keeps)));
            pairs = wider.nestings();
        }

        let takes_steps = families.iter().any(|family| family.parts().program);
        let mut items = Vec::new();
        for item in all_items(language).into_iter().filter(|&item| is_derived || !is_discarded(language, item)) {
            let is_lacking =
                |reached: &[(Family, FxHashSet<Item>)]| !reached.iter().any(|(_, own)| own.contains(&item));
            let excuse = excuses.iter().rev().find(|(_, reached)| is_lacking(reached)).map(|&(why, _)| why);
            // What no offered operation can reach does not count.
            if excuse != Some(Why::Dead) || (takes_steps && !matches!(item, Item::Operator(_))) {
                items.push((item, excuse));
            }
        }
        let mut undecided = Undecided::default();
        for (family, mut reached) in actual {
            // The derived engine avoids no rule, so the concrete side's counts say which it has met.
            reached.retain(
                |&item| if is_derived { matches!(item, Item::Operator(_)) } else { !is_discarded(language, item) },
            );
            if let Some(operation) = family.operation() {
                undecided.expect(operation, reached);
            }
        }
        if families.iter().all(|family| family.operation().is_none()) {
            items.retain(|(item, _)| !matches!(item, Item::Operator(_)));
        }
        Scope { items, undecided, pairs_excused: pairs.len().saturating_sub(generated_pairs), pairs }
    }
}

fn all_items(language: &LanguageDef) -> Vec<Item> {
    let rules = language.rules.keys().map(Item::Rule);
    let outcomes = language.outcomes.iter().filter_map(|&(outcome, _)| outcome_item(language, outcome));
    rules.chain(outcomes).chain(offered_operators(language).into_iter().map(Item::Operator)).collect()
}

/// Whether an engine may do anything there, so that it cannot be tested.
fn is_discarded(language: &LanguageDef, item: Item) -> bool {
    let mut outcomes = language.outcomes.iter().map(|&(outcome, _)| outcome);
    match item {
        Item::Rule(rule) => language.arena.is_discarded(language.rules[rule].target),
        Item::Outcome(_) => {
            outcomes.any(|it| outcome_item(language, it) == Some(item) && language.arena.is_discarded(it))
        }
        Item::Operator(_) => false,
    }
}

pub fn outcome_item(language: &LanguageDef, target: Id) -> Option<Item> {
    match language.arena.head(target) {
        Head::Outcome(outcome) => Some(Item::Outcome(outcome)),
        _ => None,
    }
}

/// The rules whose trigger the lint has shown never to hold.
fn dead_rules(check: &Check<'_>) -> Vec<RuleId> {
    let dead = check.spec.lint().iter().filter(|diagnostic| diagnostic.problem.code == Code::DeadRule);
    let spans: Vec<_> = dead.map(|diagnostic| diagnostic.problem.span).collect();
    let rules = check.spec.0.rules.iter_enumerated();
    rules.filter(|(_, rule)| spans.contains(&rule.trigger_span.unwrap_or(rule.label_span))).map(|(id, _)| id).collect()
}

fn term_items(grammar: &Grammar, family: Family, agenda: &Agenda) -> FxHashSet<Item> {
    let mut heads = Vec::new();
    for (law, conditions) in [(Law::SubstBool, true), (Law::SubstExpr, false)] {
        if family != Family::Substitute || agenda.laws.contains(law) {
            heads.extend(grammar.operators_in_terms(conditions));
        }
    }
    heads.into_iter().map(Item::Operator).collect()
}

/// What the steps of generated programs can reach: the least set that is closed under the rules.
fn stepped_items(
    language: &LanguageDef,
    grammar: &Grammar,
    keeps: &dyn Fn(Head) -> bool,
    dead: &[RuleId],
) -> FxHashSet<Item> {
    let mut items: FxHashSet<Item> = FxHashSet::default();
    if !grammar.has_programs() {
        return items;
    }
    items.extend(grammar.operators_in_programs().into_iter().map(Item::Operator));
    let mut statements: FxHashSet<OperatorId> = grammar.statements().collect();
    // Each way in which a step can end: with an outcome, or going on.
    let mut endings: FxHashSet<Option<Id>> = FxHashSet::default();
    let mut waiting = possible_rules(language, grammar, dead);
    loop {
        let can_apply = |id: &mut RuleId| {
            let rule = &language.rules[*id];
            statements.contains(&rule.operator) && rule.premises.iter().all(|premise| endings.contains(&premise.ending))
        };
        let live: Vec<RuleId> = waiting.extract_if(.., can_apply).collect();
        if live.is_empty() {
            return items;
        }
        for id in live {
            let target = language.rules[id].target;
            items.insert(Item::Rule(id));
            items.extend(language.endings_of(target).into_iter().filter_map(|outcome| outcome_item(language, outcome)));
            endings.insert(language.arena.is_outcome(target).then_some(target));
            for head in language.arena.subterms(&[target]).into_iter().map(|term| language.arena.head(term)) {
                if let Head::Stmt(operator) = head
                    && keeps(head)
                {
                    statements.insert(operator);
                }
            }
        }
    }
}

/// The rules that are not dead, and do not need an undefined expression where the grammar has none.
fn possible_rules(language: &LanguageDef, grammar: &Grammar, dead: &[RuleId]) -> Vec<RuleId> {
    let mut arena = language.arena.clone();
    let mut simplifier = Simplifier::default();
    let mut needs_undefined = |rule: &Rule| {
        let guard = arena.replace(rule.guard, &mut |arena, term| {
            let is_of_argument =
                arena.head(term) == Head::Defined && Meta::at_root(arena, arena.args(term)[0]).is_some();
            is_of_argument.then_some(Id::TRUE)
        });
        guard != rule.guard && simplifier.simplify(&mut arena, guard) == Id::FALSE
    };
    let rules = language.rules.iter_enumerated().filter(|(id, _)| !dead.contains(id));
    rules.filter(|(_, rule)| grammar.is_partial() || !needs_undefined(rule)).map(|(id, _)| id).collect()
}
