//! The oracle's evaluator: `s(e)`, with one match arm for each form of expression.

use super::{MetaSubstitution, spend};
use crate::semantics::{Halt, Limit};
use crate::spec::Meta;
use crate::term::{Arena, FunId, Head, Id, Op, Take, Val, apply, grow};

const TOO_LARGE: Halt = Halt::Limit(Limit::Value);

/// What an expression gives in a state. Evaluation is total: an undefined operation has a value too.
#[derive(Clone, Debug)]
pub struct Reading {
    pub value: Val,
    pub undefined: bool,
    /// The elements of streams that were read.
    pub takes: Vec<Take>,
}

impl Reading {
    pub fn is_true(&self) -> bool {
        self.value == Val::Bool(true)
    }
}

/// The evaluation of one expression, and what it has met so far.
pub(super) struct Reader<'r> {
    arena: &'r Arena,
    meta: &'r MetaSubstitution<'r>,
    work: &'r mut u64,
    undefined: bool,
    takes: Vec<Take>,
}

impl<'r> Reader<'r> {
    pub fn new(arena: &'r Arena, meta: &'r MetaSubstitution<'r>, work: &'r mut u64) -> Reader<'r> {
        Reader { arena, meta, work, undefined: false, takes: Vec::new() }
    }

    pub fn read(mut self, expression: Id, state: &[Val]) -> Result<Reading, Halt> {
        let value = self.value(expression, state)?;
        Ok(Reading { value, undefined: self.undefined, takes: self.takes })
    }

    fn value(&mut self, expression: Id, state: &[Val]) -> Result<Val, Halt> {
        spend(self.work)?;
        let arena = self.arena;
        let args = arena.args(expression);
        grow(|| match arena.head(expression) {
            Head::Lit => arena.value(expression).ok_or(TOO_LARGE),
            // In the body of a `fun`, the arguments of the call are the state.
            Head::Var(place) | Head::Formal(place) => Ok(state[place as usize].clone()),
            Head::Symbol(place) => {
                Ok(self.meta.symbols.get(place as usize).cloned().unwrap_or_else(|| Val::zero(arena.sort(expression))))
            }
            Head::Op(op) => self.operation(op, args, state),
            Head::Call(fun) => self.call(fun, args, state),
            Head::Defined => {
                let inner = Reader::new(arena, self.meta, self.work).read(args[0], state)?;
                Ok(Val::Bool(!inner.undefined))
            }
            Head::Placeholder(placeholder) => match placeholder.into() {
                Meta::Param(place) => self.value(arena.args(self.meta.source)[place], state),
                Meta::At(named) => self.value(args[0], self.meta.state(named)),
                Meta::Address(address) => self.value(self.meta.addresses[address as usize], state),
                Meta::Next(_) => Err(Halt::Stuck(self.meta.source)),
            },
            Head::Stmt(_) | Head::Outcome(_) | Head::Flat(_) => Err(Halt::Stuck(expression)),
        })
    }

    fn holds(&mut self, condition: Id, state: &[Val]) -> Result<bool, Halt> {
        Ok(self.value(condition, state)? == Val::Bool(true))
    }

    fn values(&mut self, expressions: &[Id], state: &[Val]) -> Result<Vec<Val>, Halt> {
        expressions.iter().map(|&expression| self.value(expression, state)).collect()
    }

    /// The connectives evaluate only the operands that decide them. Any other operator evaluates all.
    fn operation(&mut self, op: Op, args: &[Id], state: &[Val]) -> Result<Val, Halt> {
        match op {
            Op::And => Ok(Val::Bool(self.holds(args[0], state)? && self.holds(args[1], state)?)),
            Op::Or => Ok(Val::Bool(self.holds(args[0], state)? || self.holds(args[1], state)?)),
            Op::Ite => {
                let taken = if self.holds(args[0], state)? { args[1] } else { args[2] };
                self.value(taken, state)
            }
            _ => {
                let operands = self.values(args, state)?;
                if op.draws() {
                    let skipped = args.get(1).and_then(|&count| self.arena.count(count)).unwrap_or(0);
                    self.takes.extend(Take::of(&operands[0], skipped.into()));
                }
                let operands: Vec<&Val> = operands.iter().collect();
                let (value, defined) = apply(op, &operands, self.arena.heap.max_bits).ok_or(TOO_LARGE)?;
                self.undefined |= !defined;
                Ok(value)
            }
        }
    }

    fn call(&mut self, fun: FunId, args: &[Id], state: &[Val]) -> Result<Val, Halt> {
        let fun = self.arena.fun(fun);
        let arguments = self.values(args, state)?;
        if self.holds(fun.requires, &arguments)? {
            self.value(fun.body, &arguments)
        } else {
            self.undefined = true;
            Ok(Val::zero(fun.result))
        }
    }
}
