//! The concrete step by [`Plan`], with the state changed in place. Its plain twin is [`Concrete::derive`].

use super::concrete::{Applied, instantiate};
use super::plan::{Axiom, Plan, Test, accepting};
use super::{Concrete, Halt, Limit};
use crate::term::{Arena, Head, Id, Word, deep};

impl Concrete<'_> {
    /// The target. The state at 0 is the input, and becomes the output.
    pub(super) fn in_place(&mut self, plans: &[Plan], arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        let plan = if let Head::Stmt(operator) = arena.head(program) { plans.get(operator as usize) } else { None };
        let (rule, target, undefined) = match plan {
            Some(Plan::Wrapper(param, wraps)) => {
                self.charge(arena, program)?;
                let argument = arena.args(program)[*param];
                let next = deep(arena.size(argument), || self.in_place(plans, arena, argument))?;
                let wrap = accepting(wraps, arena, next).ok_or(Halt::Stuck(program))?;
                (wrap.rule, wrap.target.build(arena, program, next).ok_or(Halt::Stuck(program))?, false)
            }
            Some(Plan::Axioms(axioms)) => {
                self.charge(arena, program)?;
                let axiom = self.choose(axioms, arena, program)?;
                self.apply(axiom, arena, program)?;
                let general =
                    |arena: &mut Arena| instantiate(arena, self.language.rules[axiom.rule].target, program, &[]);
                let target = axiom.target.build(arena, program, program).unwrap_or_else(|| general(arena));
                (axiom.rule, target, self.eval.undefined)
            }
            _ => return self.plain(arena, program),
        };
        self.applied.push(Applied { rule, source: program, target, undefined });
        Ok(target)
    }

    /// Lets the evaluator read the terms of a rule with no premise.
    #[inline(always)]
    fn enter(&mut self, program: Id) {
        self.eval.rule_states.clear();
        self.eval.rule_states.push(0);
        (self.eval.program, self.eval.frame) = (program, 0);
    }

    #[inline(always)]
    fn choose<'p>(&mut self, axioms: &'p [Axiom], arena: &mut Arena, program: Id) -> Result<&'p Axiom, Halt> {
        let mut drew = false;
        for axiom in axioms {
            let holds = match axiom.test {
                // The trigger before was false, and this one is undefined if that was.
                Test::Opposite if !drew => return Ok(axiom),
                Test::Always => {
                    self.eval.undefined = false;
                    return Ok(axiom);
                }
                Test::Param(place) => {
                    self.eval.undefined = false;
                    self.eval.eval(arena, arena.args(program)[place], 0)
                }
                Test::Opposite | Test::General => {
                    let rule = &self.language.rules[axiom.rule];
                    self.enter(program);
                    self.eval.undefined = false;
                    let holds = self.eval.eval(arena, rule.trigger, 0);
                    if rule.otherwise {
                        self.eval.takes.clear();
                    }
                    holds
                }
            };
            match holds {
                Word::TRUE => return Ok(axiom),
                Word::FALSE => drew = self.eval.takes.drain(..).next().is_some(),
                _ => return Err(Halt::Limit(Limit::Value)),
            }
        }
        Err(Halt::Stuck(program))
    }

    #[inline(always)]
    fn apply(&mut self, axiom: &Axiom, arena: &mut Arena, program: Id) -> Result<(), Halt> {
        let rule = &self.language.rules[axiom.rule];
        if let Some((variable, value)) = axiom.assigns {
            let (variable, value) = (arena.args(program)[variable], arena.args(program)[value]);
            match (self.eval.eval(arena, value, 0), arena.head(variable)) {
                (Word::LIMIT, _) => return Err(Halt::Limit(Limit::Value)),
                (value, Head::Var(variable)) => self.eval.words[variable as usize] = value,
                _ => return Err(Halt::Stuck(program)),
            }
        } else if !rule.updates.is_empty() {
            self.enter(program);
            let output = self.update(arena, rule, program, 0)?;
            self.adopt(output);
        }
        Ok(())
    }
}
