//! The rule table in a form that is quick to run, for the two kinds of operator that nearly all are.
//!
//! Both fast steps run it, so a fault here would cancel out between them. The [`oracle`](super::oracle) and the
//! [`literal`](super::literal) step read the rules themselves, and every check compares the fast steps with those.

use crate::spec::{LanguageDef, Meta, Operator, Rule, RuleId, RuleState};
use crate::term::{Arena, Head, Id, Op, OperatorId};
use typed_index_collections::TiVec;

/// A plan for each operator. One that has none takes the general path.
pub type Plans = TiVec<OperatorId, Plan>;

pub enum Plan {
    /// No rule has a premise.
    Axioms(Box<[Axiom]>),
    Wrapper(Wrapper),
    General,
}

pub struct Axiom {
    pub rule: RuleId,
    pub test: Test,
    pub assigns: Option<Assignment>,
    pub target: Template,
}

/// The output `s[v := s(e)]`, by the places of the parameters `v` and `e`.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub variable: usize,
    pub value: usize,
}

/// Each rule passes on the step of one parameter, with its state as it is, and no two take the same ending.
pub struct Wrapper {
    pub param: usize,
    pub wraps: Box<[Wrap]>,
}

pub struct Wrap {
    pub rule: RuleId,
    /// The outcome of the premise, or `None` if it goes on.
    pub ending: Option<Id>,
    pub target: Template,
}

#[derive(Clone, Copy)]
pub enum Test {
    Always,
    Param(usize),
    /// The negation of the trigger of the rule before.
    Opposite,
    General,
}

#[derive(Clone, Copy)]
pub enum Part {
    Fixed(Id),
    Param(usize),
    /// The statement that is being stepped.
    Source,
    /// The target of the premise.
    Next,
}

/// How a rule's target is built.
#[derive(Clone, Copy)]
pub enum Template {
    One(Part),
    /// A statement operator over two parts.
    Two(Head, [Part; 2]),
    General,
}

pub fn plans(language: &LanguageDef) -> Plans {
    let plans = language.operators.iter().map(|operator| plan(language, operator)).collect();
    #[cfg(test)]
    let plans = faults::apply(plans);
    plans
}

fn plan(language: &LanguageDef, operator: &Operator) -> Plan {
    if language.chooses_in_own_rules(operator) {
        return Plan::General;
    }
    if operator.rules.iter().any(|&rule| !language.rules[rule].premises.is_empty()) {
        return Wrapper::of(language, operator).map_or(Plan::General, Plan::Wrapper);
    }
    let mut axioms = Vec::new();
    let mut before = None;
    for &id in &operator.rules {
        let rule = &language.rules[id];
        axioms.push(Axiom {
            rule: id,
            test: Test::of(&language.arena, rule, before),
            assigns: Assignment::of(&language.arena, rule),
            target: Template::of(&language.arena, rule),
        });
        before = Some(rule);
    }
    Plan::Axioms(axioms.into())
}

/// Without a premise there is one state, so it does not matter where a rule names it.
fn without_state(arena: &Arena, id: Id) -> Id {
    if Meta::at_root(arena, id) == Some(Meta::At(RuleState::Input)) { arena.args(id)[0] } else { id }
}

fn as_param(arena: &Arena, id: Id) -> Option<usize> {
    match Meta::at_root(arena, without_state(arena, id)) {
        Some(Meta::Param(place)) => Some(place),
        _ => None,
    }
}

fn negates(arena: &Arena, own: Id, other: Id) -> bool {
    let own = without_state(arena, own);
    arena.head(own) == Head::Op(Op::Not) && without_state(arena, arena.args(own)[0]) == without_state(arena, other)
}

impl Test {
    fn of(arena: &Arena, rule: &Rule, before: Option<&Rule>) -> Test {
        if let Some(before) = before
            && negates(arena, rule.trigger, before.trigger)
            && negates(arena, rule.guard, before.guard)
        {
            return Test::Opposite;
        }
        if rule.guard != rule.trigger || rule.otherwise {
            return Test::General;
        }
        if rule.trigger == Id::TRUE {
            return Test::Always;
        }
        as_param(arena, rule.trigger).map_or(Test::General, Test::Param)
    }
}

impl Assignment {
    fn of(arena: &Arena, rule: &Rule) -> Option<Assignment> {
        match &rule.updates[..] {
            [only] if only.value == only.expanded => {
                Some(Assignment { variable: as_param(arena, only.variable)?, value: as_param(arena, only.value)? })
            }
            _ => None,
        }
    }
}

impl Wrapper {
    fn of(language: &LanguageDef, operator: &Operator) -> Option<Wrapper> {
        let param = language.rules[*operator.rules.first()?].premises.first()?.param;
        let mut wraps: Vec<Wrap> = Vec::new();
        for &id in &operator.rules {
            let rule = &language.rules[id];
            let [premise] = &rule.premises[..] else { return None };
            let target = Template::of(&language.arena, rule);
            let passes_on = premise.param == param && rule.base == RuleState::Output(param) && rule.updates.is_empty();
            let always = rule.trigger == Id::TRUE && rule.guard == Id::TRUE;
            let repeated = wraps.iter().any(|wrap| wrap.ending == premise.ending);
            if !passes_on || !always || repeated || matches!(target, Template::General) {
                return None;
            }
            wraps.push(Wrap { rule: id, ending: premise.ending, target });
        }
        Some(Wrapper { param, wraps: wraps.into() })
    }

    /// The rule that takes a step of the parameter to `next`.
    #[inline(always)]
    pub fn accepting(&self, arena: &Arena, next: Id) -> Option<&Wrap> {
        let ending = if arena.is_outcome(next) { Some(next) } else { None };
        self.wraps.iter().find(|wrap| wrap.ending == ending)
    }
}

impl Part {
    fn of(arena: &Arena, rule: &Rule, id: Id) -> Option<Part> {
        let is_own_param = |(place, &arg): (usize, &Id)| Meta::at_root(arena, arg) == Some(Meta::Param(place));
        let is_source =
            arena.head(id) == Head::Stmt(rule.operator) && arena.args(id).iter().enumerate().all(is_own_param);
        match Meta::at_root(arena, id) {
            Some(Meta::Param(place)) => Some(Part::Param(place)),
            Some(Meta::Next(_)) => Some(Part::Next),
            Some(Meta::At(_) | Meta::Address(_)) => None,
            _ if is_source => Some(Part::Source),
            _ if arena.size(id) == 1 => Some(Part::Fixed(id)),
            _ => None,
        }
    }

    #[inline(always)]
    fn fill(self, arena: &Arena, source: Id, next: Id) -> Id {
        match self {
            Part::Fixed(id) => id,
            Part::Param(place) => arena.args(source)[place],
            Part::Source => source,
            Part::Next => next,
        }
    }
}

impl Template {
    fn of(arena: &Arena, rule: &Rule) -> Template {
        if let Some(whole) = Part::of(arena, rule, rule.target) {
            return Template::One(whole);
        }
        if let [first, second] = *arena.args(rule.target)
            && let Some(first) = Part::of(arena, rule, first)
            && let Some(second) = Part::of(arena, rule, second)
        {
            return Template::Two(arena.head(rule.target), [first, second]);
        }
        Template::General
    }

    /// `None` for a general target.
    #[inline(always)]
    pub fn build(self, arena: &mut Arena, source: Id, next: Id) -> Option<Id> {
        match self {
            Template::One(part) => Some(part.fill(arena, source, next)),
            Template::Two(head, [first, second]) => {
                let args = [first.fill(arena, source, next), second.fill(arena, source, next)];
                Some(arena.node(head, None, &args))
            }
            Template::General => None,
        }
    }
}

/// Lets a test break every plan that its thread makes.
#[cfg(test)]
pub mod faults {
    use super::{Plan, Plans};
    use std::cell::Cell;

    thread_local! {
        static FAULT: Cell<Option<fn(&mut Plan)>> = const { Cell::new(None) };
    }

    pub fn with<T>(fault: fn(&mut Plan), work: impl FnOnce() -> T) -> T {
        FAULT.set(Some(fault));
        let result = work();
        FAULT.set(None);
        result
    }

    pub(super) fn apply(mut plans: Plans) -> Plans {
        if let Some(fault) = FAULT.get() {
            plans.iter_mut().for_each(fault);
        }
        plans
    }
}
