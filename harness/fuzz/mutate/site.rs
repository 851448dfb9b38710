//! Where a mutant's fault is, so that the search can tell whether a case came by it.

use crate::semantics::Applied;
use crate::spec::{Code, LanguageDef, Rule, RuleId};
use crate::term::{Arena, Head, Id};
use crate::{Diagnostic, Spec};
use typed_index_collections::TiVec;

pub struct Site {
    /// For each rule, whether a step by it meets the fault.
    rules: TiVec<RuleId, bool>,
    /// The `fun`s that programs can call, and whose calls meet it.
    funs: Vec<Head>,
    /// The statements and `fun`s of which a program must have one for the fault to bear on its runs.
    pub heads: Vec<Head>,
}

impl Site {
    /// That of a fault in the rule or the `fun` that is called `owner`.
    pub fn of(spec: &Spec, owner: &str) -> Site {
        let language = &*spec.0;
        let mut funs = callers(&language.arena, owner);
        let mut rules: TiVec<RuleId, bool> =
            language.rules.iter().map(|rule| *rule.label == *owner || calls(language, rule, &funs)).collect();
        // No case can apply a dead rule, so one that steps its operator is as near as any.
        for (id, rule) in language.rules.iter_enumerated() {
            if rules[id] && spec.lint().iter().any(|diagnostic| says_is_dead(diagnostic, rule)) {
                for &sibling in &language.operators[rule.operator].rules {
                    rules[sibling] = true;
                }
            }
        }
        funs.retain(|fun| language.uses.contains(fun));
        let own =
            language.rules.iter_enumerated().filter(|&(id, _)| rules[id]).map(|(_, rule)| Head::Stmt(rule.operator));
        let heads = with_what_leads_to(language, own.chain(funs.iter().copied()).collect());
        Site { rules, funs, heads }
    }

    /// Whether no program can meet the fault, as in a `fun` that nothing calls.
    pub fn is_out_of_reach(&self) -> bool {
        self.funs.is_empty() && !self.rules.iter().any(|&meets| meets)
    }

    pub fn is_in_program(&self, arena: &Arena, program: Id) -> bool {
        !self.funs.is_empty() && arena.mentions(program, &|head| self.funs.contains(&head))
    }

    pub fn is_in_step(&self, derivation: &[Applied]) -> bool {
        derivation.iter().any(|applied| self.rules[applied.rule])
    }
}

/// These heads, and each statement whose rules can come to one of them.
fn with_what_leads_to(language: &LanguageDef, mut heads: Vec<Head>) -> Vec<Head> {
    loop {
        let leads_to_one = |rule: &&Rule| {
            !heads.contains(&Head::Stmt(rule.operator))
                && language.arena.mentions(rule.target, &|head| heads.contains(&head))
        };
        let Some(rule) = language.rules.iter().find(leads_to_one) else { return heads };
        heads.push(Head::Stmt(rule.operator));
    }
}

/// The `fun` of this name, if there is one, and each that calls it in the end. A `fun` calls only earlier ones.
fn callers(arena: &Arena, name: &str) -> Vec<Head> {
    let mut callers = Vec::new();
    for (id, fun) in arena.funs().iter_enumerated() {
        let calls_one = |term: Id| arena.mentions(term, &|head| callers.contains(&head));
        if *fun.name == *name || calls_one(fun.body) || calls_one(fun.requires) {
            callers.push(Head::Call(id));
        }
    }
    callers
}

fn calls(language: &LanguageDef, rule: &Rule, funs: &[Head]) -> bool {
    let mut terms = rule.updates.iter().map(|update| update.value).chain([rule.trigger, rule.target]);
    !funs.is_empty() && terms.any(|term| language.arena.mentions(term, &|head| funs.contains(&head)))
}

fn says_is_dead(diagnostic: &Diagnostic, rule: &Rule) -> bool {
    diagnostic.problem.code == Code::DeadRule && diagnostic.problem.span == rule.trigger_span.unwrap_or(rule.label_span)
}
