//! What the rules as a whole let an operator meet.

use crate::spec::{LanguageDef, Meta, Rule};
use crate::term::{Arena, Head, Id, OperatorId};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OperatorParam {
    pub operator: OperatorId,
    pub param: usize,
}

pub struct Exposure {
    /// Whether a source program can hold an undefined expression.
    source_is_partial: bool,
    /// Where a rule's target can pass one.
    passed_undefined: FxHashSet<OperatorParam>,
    /// The variables that a rule may change, after which their distribution no longer bounds them.
    changed: FxHashSet<usize>,
}

impl Exposure {
    pub fn of(language: &LanguageDef) -> Exposure {
        let arena = &language.arena;
        let mut passing = Passing::default();
        for rule in &language.rules {
            passing.add(arena, rule);
        }
        let given_an_address = language.code.as_ref().and_then(|code| code.astray.address_in);
        Exposure {
            source_is_partial: language.uses.iter().any(|&head| arena.is_partial(head)),
            passed_undefined: passing.reached(),
            changed: language.rules.iter().flat_map(|rule| changed_by(arena, rule)).chain(given_an_address).collect(),
        }
    }

    pub fn may_be_undefined(&self, param: OperatorParam) -> bool {
        self.source_is_partial || self.passed_undefined.contains(&param)
    }

    pub fn may_change(&self, var: usize) -> bool {
        self.changed.contains(&var)
    }
}

/// The variables that a rule writes, or hands to a statement that may.
fn changed_by<'a>(arena: &'a Arena, rule: &'a Rule) -> impl Iterator<Item = usize> + 'a {
    let written = rule.updates.iter().map(|update| update.variable);
    arena.subterms(&[rule.target]).into_iter().chain(written).filter_map(|id| match arena.head(id) {
        Head::Var(var) => Some(var as usize),
        _ => None,
    })
}

/// How the targets of rules pass expressions to parameters.
#[derive(Default)]
struct Passing {
    /// The parameters that are given a partial operation.
    given_partial: Vec<OperatorParam>,
    /// For a parameter, those that it is passed on to.
    onwards: FxHashMap<OperatorParam, Vec<OperatorParam>>,
}

impl Passing {
    fn add(&mut self, arena: &Arena, rule: &Rule) {
        for id in arena.subterms(&[rule.target]) {
            let Head::Stmt(operator) = arena.head(id) else { continue };
            for (param, &arg) in arena.args(id).iter().enumerate() {
                if arena.kind(arg).is_some() {
                    self.add_argument(arena, rule, arg, OperatorParam { operator, param });
                }
            }
        }
    }

    fn add_argument(&mut self, arena: &Arena, rule: &Rule, expression: Id, to: OperatorParam) {
        for part in arena.subterms(&[expression]) {
            if let Some(Meta::Param(param)) = Meta::at_root(arena, part) {
                self.onwards.entry(OperatorParam { operator: rule.operator, param }).or_default().push(to);
            } else if arena.is_partial_at(part) {
                self.given_partial.push(to);
            }
        }
    }

    /// The parameters that a partial operation can come to.
    fn reached(self) -> FxHashSet<OperatorParam> {
        let mut reached = FxHashSet::default();
        let mut pending = self.given_partial;
        while let Some(param) = pending.pop() {
            if reached.insert(param) {
                pending.extend(self.onwards.get(&param).into_iter().flatten());
            }
        }
        reached
    }
}
