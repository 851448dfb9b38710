//! The rule table in a form that is quick to run, for the two kinds of operator that nearly all are.
//!
//! An operator of any other kind takes the general path. On both sides that path is the plain twin of the quick one.

use crate::spec::{Language, Operator, Rule};
use crate::term::{Arena, Head, Id, Op};

pub enum Plan {
    /// No rule has a premise.
    Axioms(Box<[Axiom]>),
    /// Each rule passes on the step of this one parameter, with its state as it is, and no two take the same ending.
    Wrapper(usize, Box<[Wrap]>),
    General,
}

pub struct Axiom {
    pub rule: usize,
    pub test: Test,
    /// The places of the parameters `v` and `e`, if the output is `s[v := s(e)]`.
    pub assigns: Option<(usize, usize)>,
    pub target: Target,
}

pub struct Wrap {
    pub rule: usize,
    /// The outcome of the premise, or `None` if it goes on.
    pub ending: Option<Id>,
    pub target: Target,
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

#[derive(Clone, Copy)]
pub enum Target {
    One(Part),
    /// A statement operator over two parts.
    Two(Head, [Part; 2]),
    General,
}

impl Part {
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

impl Target {
    fn of(arena: &Arena, rule: &Rule) -> Target {
        let part = |id: Id| {
            let args = arena.args(id).iter().zip(0..);
            let own_params = || args.clone().all(|(&arg, place)| arena.head(arg) == Head::Param(place));
            match arena.head(id) {
                Head::Param(place) => Some(Part::Param(place as usize)),
                Head::Next(_) => Some(Part::Next),
                Head::Stmt(operator) if operator as usize == rule.operator && own_params() => Some(Part::Source),
                _ => (arena.size(id) == 1).then_some(Part::Fixed(id)),
            }
        };
        match (part(rule.target), arena.args(rule.target)) {
            (Some(whole), _) => Target::One(whole),
            (_, &[a, b]) => {
                part(a).zip(part(b)).map_or(Target::General, |both| Target::Two(arena.head(rule.target), both.into()))
            }
            _ => Target::General,
        }
    }

    /// `None` for a general target.
    #[inline(always)]
    pub fn build(self, arena: &mut Arena, source: Id, next: Id) -> Option<Id> {
        match self {
            Target::One(part) => Some(part.fill(arena, source, next)),
            Target::Two(head, [a, b]) => {
                let args = [a.fill(arena, source, next), b.fill(arena, source, next)];
                Some(arena.node(head, None, &args))
            }
            Target::General => None,
        }
    }
}

/// Without a premise there is one state, so it does not matter where a rule names it.
fn unwrapped(arena: &Arena, id: Id) -> Id {
    if arena.head(id) == Head::At(0) { arena.args(id)[0] } else { id }
}

fn param(arena: &Arena, id: Id) -> Option<usize> {
    if let Head::Param(place) = arena.head(unwrapped(arena, id)) { Some(place as usize) } else { None }
}

fn axiom(language: &Language, index: usize, before: Option<&Rule>) -> Axiom {
    let (arena, rule) = (&language.arena, &language.rules[index]);
    let negates = |own: Id, other: Id| {
        let own = unwrapped(arena, own);
        arena.head(own) == Head::Op(Op::Not) && unwrapped(arena, arena.args(own)[0]) == unwrapped(arena, other)
    };
    let opposite = |other: &Rule| negates(rule.trigger, other.trigger) && negates(rule.guard, other.guard);
    let test = match (rule.trigger, param(arena, rule.trigger)) {
        _ if before.is_some_and(opposite) => Test::Opposite,
        _ if rule.guard != rule.trigger || rule.otherwise => Test::General,
        (Id::TRUE, _) => Test::Always,
        (_, place) => place.map_or(Test::General, Test::Param),
    };
    let assigns = match &rule.updates[..] {
        [only] if only.value == only.expanded => param(arena, only.variable).zip(param(arena, only.value)),
        _ => None,
    };
    Axiom { rule: index, test, assigns, target: Target::of(arena, rule) }
}

fn wrapper(language: &Language, operator: &Operator) -> Option<Plan> {
    let stepped = language.rules[*operator.rules.first()?].premises.first()?.param;
    let mut wraps: Vec<Wrap> = Vec::new();
    for &index in &operator.rules {
        let rule = &language.rules[index];
        let [premise] = &rule.premises[..] else { return None };
        let (ending, target) = (premise.ending, Target::of(&language.arena, rule));
        let passes_on = (premise.param, rule.base) == (stepped, stepped + 1) && rule.updates.is_empty();
        let always = (rule.trigger, rule.guard) == (Id::TRUE, Id::TRUE);
        if !passes_on || !always || matches!(target, Target::General) || wraps.iter().any(|wrap| wrap.ending == ending)
        {
            return None;
        }
        wraps.push(Wrap { rule: index, ending, target });
    }
    Some(Plan::Wrapper(stepped, wraps.into()))
}

/// A plan for each operator.
pub fn plans(language: &Language) -> Box<[Plan]> {
    let plan = |operator: &Operator| {
        if operator.rules.iter().any(|&rule| !language.rules[rule].premises.is_empty()) {
            return wrapper(language, operator).unwrap_or(Plan::General);
        }
        let before = [None].into_iter().chain(operator.rules.iter().map(|&rule| Some(&language.rules[rule])));
        Plan::Axioms(operator.rules.iter().zip(before).map(|(&rule, before)| axiom(language, rule, before)).collect())
    };
    language.operators.iter().map(plan).collect()
}

/// The rule of a wrapper that takes a step to `next`.
#[inline(always)]
pub fn accepting<'p>(wraps: &'p [Wrap], arena: &Arena, next: Id) -> Option<&'p Wrap> {
    let ending = arena.is_outcome(next).then_some(next);
    wraps.iter().find(|wrap| wrap.ending == ending)
}
