//! Definition 6: a rule's terms, with its meta-variables replaced.

use super::Symbolic;
use crate::semantics::{Successors, Transition};
use crate::spec::{Meta, Rule, RuleState};
use crate::term::{Arena, Args, Head, Id, Op, deep};
use smallvec::SmallVec;

/// A rule's source, and a successor for each of its premises.
pub(super) struct Instance<'r> {
    pub rule: &'r Rule,
    pub program: Id,
    pub addresses: [Id; 3],
    pub chosen: SmallVec<[Transition; 2]>,
}

/// An argument, where the state that was applied to it starts, and the result.
#[derive(Default)]
pub(super) struct Substituted {
    argument: Id,
    state: u32,
    result: Id,
}

impl<'r> Instance<'r> {
    #[inline(always)]
    pub fn new(rule: &'r Rule, program: Id, addresses: [Id; 3]) -> Instance<'r> {
        Instance { rule, program, addresses, chosen: SmallVec::new() }
    }

    #[inline(always)]
    fn premise(&self, param: usize) -> Option<&Transition> {
        self.rule.premises.iter().position(|premise| premise.param == param).map(|at| &self.chosen[at])
    }

    #[inline(always)]
    fn start_of(&self, state: RuleState) -> u32 {
        match state {
            RuleState::Input => 0,
            RuleState::Output(param) => self.premise(param).map_or(0, |premise| premise.sigma),
        }
    }

    /// Plain syntax of the rule, with no state applied.
    #[inline(always)]
    pub fn syntax(&self, arena: &mut Arena, template: Id) -> Id {
        match Meta::at_root(arena, template) {
            Some(Meta::Param(place)) => arena.args(self.program)[place],
            Some(Meta::Next(place)) => self.premise(place).map_or(template, |premise| premise.program),
            Some(Meta::Address(address)) => self.addresses[address as usize],
            _ if arena.size(template) == 1 => template,
            _ => deep(arena.size(template), || self.compound_syntax(arena, template)),
        }
    }

    fn compound_syntax(&self, arena: &mut Arena, template: Id) -> Id {
        let mut args = Args::new();
        for place in 0..arena.args(template).len() {
            args.push(self.syntax(arena, arena.args(template)[place]));
        }
        if arena.head(template) == Head::Defined { arena.defined(args[0]) } else { arena.with_args(template, &args) }
    }
}

impl Symbolic<'_> {
    /// The symbols of the path after the premises that have been chosen. The rule's own come next.
    #[inline(always)]
    pub(super) fn taken_by(&self, instance: &Instance<'_>) -> u16 {
        instance.chosen.last().map_or(self.taken, |premise| premise.taken)
    }

    /// Where the rule's output starts in `out`.
    #[inline(always)]
    pub(super) fn output(&mut self, arena: &mut Arena, instance: &Instance<'_>, out: &mut Successors) -> u32 {
        let base = instance.start_of(instance.rule.base);
        if instance.rule.updates.is_empty() {
            return base;
        }
        let output = out.copy_state(base);
        for update in &instance.rule.updates {
            let variable = instance.syntax(arena, update.variable);
            if let Head::Var(variable) = arena.head(variable) {
                out.sigmas[output + variable as usize] = self.read(arena, update.expanded, instance, 0, out);
            }
        }
        output as u32
    }

    /// An expression of a rule, read in the symbolic state that starts at `state`.
    pub(super) fn read(
        &mut self,
        arena: &mut Arena,
        template: Id,
        instance: &Instance<'_>,
        state: u32,
        out: &Successors,
    ) -> Id {
        let head = arena.head(template);
        if let Some(Meta::At(named)) = Meta::of(head) {
            return self.read(arena, arena.operands(template)[0], instance, instance.start_of(named), out);
        }
        match head {
            Head::Lit => template,
            Head::Symbol(place) => {
                arena.symbol(usize::from(self.taken_by(instance)) + place as usize, arena.sort(template))
            }
            Head::Var(index) => out.state(state)[index as usize],
            Head::Placeholder(_) | Head::Defined => {
                let argument = instance.syntax(arena, template);
                if self.last.argument != argument || self.last.state != state {
                    self.last = Substituted { argument, state, result: arena.substitute(argument, out.state(state)) };
                }
                self.last.result
            }
            _ => {
                let mut args = Args::new();
                for place in 0..arena.args(template).len() {
                    let arg = arena.args(template)[place];
                    args.push(deep(arena.size(arg), || self.read(arena, arg, instance, state, out)));
                }
                match head {
                    Head::Op(Op::Not) => arena.not(args[0]),
                    Head::Op(Op::And) => arena.and(args[0], args[1]),
                    Head::Op(Op::Or) => arena.or(args[0], args[1]),
                    _ => arena.with_args(template, &args),
                }
            }
        }
    }
}
