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
        let (ending, operator) = (self.outcome(outcome)?, self.operator(name)?);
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
        let (target_name, output_name) = (outcome.text.clone(), "s'".into());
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
        let (language, arena) = (&self.language, &mut self.arena);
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
        self.operators.iter_mut().for_each(|operator| operator.rules.clear());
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
    let started = |rule: &Rule| -> Vec<OperatorId> {
        let resumes = |id: Id| {
            arena.args(id).iter().any(|&arg| arena.mentions(arg, &|h| matches!(Meta::of(h), Some(Meta::Next(_)))))
        };
        let operator = |id: Id| if let Head::Stmt(index) = arena.head(id) { Some(index) } else { None };
        arena.subterms(&[rule.target]).into_iter().filter_map(|id| operator(id).filter(|_| !resumes(id))).collect()
    };
    let mut edges: FxHashMap<OperatorId, Vec<OperatorId>> = FxHashMap::default();
    rules.iter().for_each(|rule| edges.entry(rule.operator).or_default().extend(started(rule)));
    for targets in edges.values_mut() {
        targets.sort_unstable();
        targets.dedup();
    }
    // A cycle through an operator must enter it, so one that nothing starts needs no search.
    let entered: FxHashSet<OperatorId> = edges.values().flatten().copied().collect();
    for rule in rules.iter_mut().filter(|rule| entered.contains(&rule.operator)) {
        let mut pending: Vec<OperatorId> = started(rule).into_iter().filter(|&next| next <= rule.operator).collect();
        let mut seen = FxHashSet::default();
        while let Some(operator) = pending.pop().filter(|_| !rule.loops) {
            rule.loops = operator == rule.operator;
            if seen.insert(operator) {
                pending.extend(edges.get(&operator).into_iter().flatten());
            }
        }
    }
}
