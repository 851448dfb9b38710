//! What can be settled only when all rules are known: `propagate`, `otherwise`, and which rules loop.

use super::ast::{Item, Name};
use super::declare::Resolver;
use super::{Code, LanguageDef, Meta, Premise, Problem, Rule, RuleId, RuleState, Span};
use crate::term::{Arena, Head, Id, OperatorId};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

/// The most ways in which the premises that an `otherwise` rule leaves out can step.
const MAX_WAYS: usize = 4096;

impl Resolver<'_> {
    pub(super) fn shorthands(&mut self, items: &[Item]) {
        self.language.index_rules();
        for item in items {
            if let Item::Propagate { outcomes, operators, span } = item {
                let rule = self.propagate(&outcomes[0], &operators[0], *span);
                match self.report(rule) {
                    Some(rule) => self.language.rules.extend(rule),
                    None => self.blame(item),
                }
            }
        }
        self.language.index_rules();
        let mut rules = TiVec::new();
        for index in self.language.rules.keys() {
            let variants = self.otherwise(index);
            match self.report(variants) {
                Some(variants) => rules.extend(variants),
                None => self.language.operators[self.language.rules[index].operator].faulty = true,
            }
        }
        self.language.rules = rules;
        self.language.index_rules();
        mark_loops(&self.arena, &mut self.language.rules.raw);
    }

    /// Gives no rule for an operator whose own rules have a fault.
    fn propagate(&mut self, outcome: &Name, name: &Name, span: Span) -> Result<Option<Rule>, Problem> {
        let ending = self.outcome(outcome)?;
        let operator = self.operator(name)?;
        let declared = &self.language.operators[operator];
        let param = match self.language.stepped(operator)[..] {
            _ if declared.faulty => return Ok(None),
            [param] => param,
            ref stepped => {
                let message = format!(
                    "`propagate` needs an operator whose rules step one parameter, and those of `{}` step {}",
                    name.text,
                    stepped.len()
                );
                return Err(Problem::new(Code::PremiseSource, name.span, message).help("write these rules out"));
            }
        };
        let target_name = outcome.text.clone();
        let output_name = "s'".into();
        Ok(Some(Rule {
            label: format!("{}-{}", name.text, outcome.text).into(),
            operator,
            premises: vec![Premise { param, ending: Some(ending), target_name, output_name }],
            trigger: Id::TRUE,
            guard: Id::TRUE,
            otherwise: false,
            target: ending,
            base: RuleState::Output(param),
            updates: Vec::new(),
            any: Vec::new(),
            loops: false,
            param_names: declared.params.iter().map(|param| param.name.clone()).collect(),
            input_name: "s".into(),
            span,
            label_span: span,
            trigger_span: None,
        }))
    }

    /// The rule with its `otherwise` written out. Where other rules step parameters that it does not, and what is
    /// left to it depends on how those step, it becomes one rule for each way.
    fn otherwise(&mut self, index: RuleId) -> Result<Vec<Rule>, Problem> {
        let language = &self.language;
        let arena = &mut self.arena;
        let rule = &language.rules[index];
        if !rule.otherwise {
            return Ok(vec![rule.clone()]);
        }
        let rivals: Vec<&Rule> =
            language.rules_of(rule.operator).filter(|r| !r.otherwise && r.compatible(rule)).collect();
        let mut extra = language.stepped(rule.operator);
        extra.retain(|&param| rule.premise(param).is_none() && rivals.iter().any(|r| r.premise(param).is_some()));
        let ways = language.endings(extra.len(), MAX_WAYS).ok_or_else(|| {
            let message = format!("the premises that this `otherwise` leaves out can step in over {MAX_WAYS} ways");
            Problem::new(Code::Limit, rule.trigger_span.unwrap_or(rule.span), message)
        })?;
        let mut variants: Vec<Rule> = Vec::new();
        for way in ways {
            let mut variant = rule.clone();
            variant.premises.extend(extra.iter().zip(way).map(|(&param, ending)| {
                let name = &rule.param_names[param];
                let target_name = ending.map_or(format!("{name}'"), |outcome| arena.name(arena.head(outcome)).into());
                Premise { param, ending, target_name: target_name.into(), output_name: format!("s_{name}").into() }
            }));
            let others: Vec<Id> = rivals.iter().filter(|r| r.compatible(&variant)).map(|r| r.trigger).collect();
            variant.trigger = others.into_iter().fold(Id::TRUE, |none, trigger| {
                let fails = arena.not(trigger);
                arena.and(none, fails)
            });
            variant.guard = arena.expand_defined(variant.trigger);
            variants.push(variant);
        }
        let first = variants[0].clone();
        let reads_extra =
            |head| matches!(Meta::of(head), Some(Meta::At(RuleState::Output(param))) if extra.contains(&param));
        if variants.iter().all(|variant| variant.trigger == first.trigger)
            && !arena.mentions(first.trigger, &reads_extra)
        {
            return Ok(vec![Rule { premises: rule.premises.clone(), ..first }]);
        }
        variants.retain(|variant| variant.trigger != Id::FALSE);
        Ok(variants)
    }
}

impl LanguageDef {
    /// Rebuilds each operator's list of rules, after `rules` has changed.
    pub fn index_rules(&mut self) {
        for operator in &mut self.operators {
            operator.rules.clear();
        }
        for (index, rule) in self.rules.iter_enumerated() {
            self.operators[rule.operator].rules.push(index);
        }
        for operator in &mut self.operators {
            operator.rules.sort_by_key(|&rule| self.rules[rule].premises.len());
        }
    }
}

/// A rule loops if its target starts an operator afresh that leads back to the rule's own. Of the rules along one such
/// cycle only those count that go back in the order of declaration, so a round through helpers counts once.
fn mark_loops(arena: &Arena, rules: &mut [Rule]) {
    let mut starts: FxHashMap<OperatorId, FxHashSet<OperatorId>> = FxHashMap::default();
    for rule in rules.iter() {
        starts.entry(rule.operator).or_default().extend(started_by(arena, rule));
    }
    // A cycle through an operator must enter it, so one that nothing starts needs no search.
    let entered: FxHashSet<OperatorId> = starts.values().flatten().copied().collect();
    for rule in rules.iter_mut().filter(|rule| entered.contains(&rule.operator)) {
        let mut going_back = started_by(arena, rule);
        going_back.retain(|&next| next <= rule.operator);
        rule.loops = leads_to(&starts, going_back, rule.operator);
    }
}

/// The operators that a rule's target starts afresh, as opposed to those around a premise that goes on.
fn started_by(arena: &Arena, rule: &Rule) -> Vec<OperatorId> {
    let is_next = |head: Head| matches!(Meta::of(head), Some(Meta::Next(_)));
    let mut started = Vec::new();
    for id in arena.subterms(&[rule.target]) {
        if let Head::Stmt(operator) = arena.head(id)
            && !arena.mentions(id, &is_next)
        {
            started.push(operator);
        }
    }
    started
}

fn leads_to(
    starts: &FxHashMap<OperatorId, FxHashSet<OperatorId>>,
    mut pending: Vec<OperatorId>,
    goal: OperatorId,
) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(operator) = pending.pop() {
        if operator == goal {
            return true;
        }
        if seen.insert(operator) {
            pending.extend(starts.get(&operator).into_iter().flatten());
        }
    }
    false
}
