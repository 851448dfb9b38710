//! The way that the concrete side takes through a case: its rules, and the sides of their tests.

use crate::case::{Grammar, Input};
use crate::law::Family;
use crate::semantics::{Applied, Concrete};
use crate::spec::{LanguageDef, Meta, RuleId, RuleState};
use crate::term::{Arena, Evaluator, Head, Id, Op, Word, grow};

/// The steps that are followed of a run that does not end.
const ENDLESS_STEPS: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Rule(RuleId),
    Side { test: Test, holds: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Of an `ite`, `&&` or `||` in a rule or a `fun`. It is a term of the spec's own arena.
    Written(Id),
    /// Whether the operands of a partial operator or `fun` are in its domain.
    Domain(Head),
}

impl Turn {
    pub fn is_side(self) -> bool {
        matches!(self, Turn::Side { .. })
    }
}

/// Each turn once, with the statement or the term at which it was taken.
#[derive(Default)]
pub struct Route(pub Vec<(Turn, Id)>);

impl Route {
    pub fn has_all(&self, turns: &[Turn]) -> bool {
        turns.iter().all(|turn| self.0.iter().any(|(own, _)| own == turn))
    }

    fn add(&mut self, turn: Turn, at: Id) {
        if !self.0.contains(&(turn, at)) {
            self.0.push((turn, at));
        }
    }
}

pub struct Tracer<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    concrete: Concrete<'a>,
}

impl<'a> Tracer<'a> {
    pub fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> Tracer<'a> {
        Tracer { language, grammar, concrete: Concrete::new(language) }
    }

    /// The route of one state of a case, as far as `family` follows it. Finding the sides is the costly part.
    pub fn route(
        &mut self,
        arena: &mut Arena,
        (input, lane): (&Input, usize),
        family: Family,
        with_sides: bool,
    ) -> Route {
        let mut route = Route::default();
        let mut input = input.only(lane);
        input.start(arena, family.start());
        let Some(mut state) = start(arena, &input, family) else { return route };
        if family.parts().term {
            Sides { arena, state: &state, at: input.term, route: &mut route }.of_expression(input.term);
            return route;
        }
        let mut program = input.program;
        for taken in 0..if family.is_about_runs() { input.fuel } else { 1 } {
            if taken == ENDLESS_STEPS && self.concrete.run(arena, program, &state, input.fuel).end.is_err() {
                break;
            }
            let Ok(target) = self.concrete.step(arena, program, &state) else { break };
            for applied in &self.concrete.applied {
                route.add(Turn::Rule(applied.rule), applied.source);
                if with_sides {
                    Sides { arena, state: &state, at: applied.source, route: &mut route }
                        .of_rule(self.language, applied);
                }
            }
            if arena.is_outcome(target) {
                break;
            }
            program = target;
            state.copy_from_slice(self.concrete.state());
        }
        route
    }
}

/// The state from which the concrete side starts, if it is defined.
fn start(arena: &mut Arena, input: &Input, family: Family) -> Option<Vec<Word>> {
    if !family.parts().sigma {
        return Some(input.state(0).to_vec());
    }
    let mut evaluator = Evaluator::default();
    input.sigma.iter().map(|&term| evaluator.defined_value(arena, term, input.state(0))).collect()
}

/// Finds the sides that are taken in one state.
struct Sides<'s> {
    arena: &'s mut Arena,
    state: &'s [Word],
    at: Id,
    route: &'s mut Route,
}

impl Sides<'_> {
    fn of_rule(&mut self, language: &LanguageDef, applied: &Applied) {
        let rule = &language.rules[applied.rule];
        let arguments = self.arena.args(applied.source).to_vec();
        // The trigger `otherwise` holds those of the other rules, and says no more than the rule does.
        let trigger = if rule.otherwise { Id::TRUE } else { rule.trigger };
        for written in rule.updates.iter().map(|update| update.value).chain([trigger]) {
            self.of_written(written, &arguments);
        }
        for argument in arguments {
            if self.arena.kind(argument).is_some() {
                self.of_expression(argument);
            }
        }
    }

    /// An expression of a case has no tests of the spec's but those in the `fun`s that it calls, and
    /// the domains of its operators.
    fn of_expression(&mut self, expression: Id) {
        for term in self.arena.subterms(&[expression]) {
            let head = self.arena.head(term);
            let arguments = self.arena.args(term).to_vec();
            if self.arena.is_partial_at(term) && arguments.iter().all(|&argument| self.is_defined(argument)) {
                let holds = self.is_defined(term);
                self.route.add(Turn::Side { test: Test::Domain(head), holds }, self.at);
            }
            if let Head::Call(fun) = head {
                self.of_written(self.arena.fun(fun).body, &arguments);
            }
        }
    }

    /// `written` is a term of a rule or a `fun`, whose parameters have these arguments.
    fn of_written(&mut self, written: Id, arguments: &[Id]) {
        let mut args = self.arena.args(written).to_vec();
        match self.arena.head(written) {
            Head::Op(op @ (Op::Ite | Op::And | Op::Or)) => {
                let Some(holds) = self.holds(args[0], arguments) else { return };
                self.route.add(Turn::Side { test: Test::Written(args[0]), holds }, self.at);
                match op {
                    Op::Ite => drop(args.remove(if holds { 2 } else { 1 })),
                    _ if holds == (op == Op::Or) => args.truncate(1),
                    _ => {}
                }
            }
            Head::Call(fun) => {
                let Some(closed) = self.closed(written, arguments) else { return };
                let inner = self.arena.args(closed).to_vec();
                grow(|| self.of_written(self.arena.fun(fun).body, &inner));
            }
            Head::Defined => return,
            head if is_of_a_premise(head) => return,
            _ => {}
        }
        for arg in args {
            grow(|| self.of_written(arg, arguments));
        }
    }

    fn is_defined(&mut self, term: Id) -> bool {
        Evaluator::default().defined_value(self.arena, term, self.state).is_some()
    }

    fn holds(&mut self, test: Id, arguments: &[Id]) -> Option<bool> {
        let test = self.closed(test, arguments)?;
        Some(Evaluator::default().defined_value(self.arena, test, self.state)? == Word::TRUE)
    }

    /// The term with the arguments put in, unless it reads the output of a premise.
    fn closed(&mut self, written: Id, arguments: &[Id]) -> Option<Id> {
        if self.arena.mentions(written, &is_of_a_premise) {
            return None;
        }
        Some(close(self.arena, written, arguments))
    }
}

fn is_of_a_premise(head: Head) -> bool {
    matches!(Meta::of(head), Some(Meta::Next(_) | Meta::At(RuleState::Output(_)) | Meta::Address(_)))
}

fn close(arena: &mut Arena, written: Id, arguments: &[Id]) -> Id {
    arena.replace(written, &mut |arena, term| match (arena.head(term), Meta::at_root(arena, term)) {
        (Head::Formal(place), _) => Some(arguments[place as usize]),
        (_, Some(Meta::Param(place))) => Some(arguments[place]),
        (_, Some(Meta::At(_))) => Some(grow(|| close(arena, arena.args(term)[0], arguments))),
        _ => None,
    })
}
