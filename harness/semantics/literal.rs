//! Definition 7 taken literally: every statement argument steps, and each combination of their successors gives one
//! successor for each rule that fits it. It is exponential, and plain on purpose: it is the fast step's oracle.

use super::{Limit, MAX_SUCCESSORS};
use crate::spec::{Language, Rule};
use crate::term::{Arena, Args, Head, Id, Op, Sort, grow};
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub struct Config {
    pub program: Id,
    pub sigma: SmallVec<[Id; 8]>,
    pub pc: Id,
}

/// The meta-substitution of Definition 7: the source, and the successor chosen for each of its statement arguments.
struct Meta<'a> {
    source: &'a Config,
    chosen: SmallVec<[Option<&'a Config>; 4]>,
}

pub fn step(language: &Language, arena: &mut Arena, source: &Config) -> Result<Vec<Config>, Limit> {
    let Head::Stmt(operator) = arena.head(source.program) else { return Ok(Vec::new()) };
    let mut premises: SmallVec<[Option<Vec<Config>>; 4]> = SmallVec::new();
    for program in Args::from_slice(arena.args(source.program)) {
        let is_statement = arena.kind(program).is_none();
        let stepped = is_statement.then(|| grow(|| step(language, arena, &Config { program, ..source.clone() })));
        premises.push(stepped.transpose()?);
    }
    let combinations =
        premises.iter().flatten().fold(1usize, |count, successors| count.saturating_mul(successors.len()));
    if combinations > MAX_SUCCESSORS {
        return Err(Limit::Successors);
    }
    let mut successors = Vec::new();
    for mut number in 0..combinations {
        let choose = |options: &'_ Vec<Config>, number: &mut usize| {
            let choice = *number % options.len();
            *number /= options.len();
            choice
        };
        let chosen = premises.iter().map(|options| options.as_ref().map(|all| &all[choose(all, &mut number)]));
        let meta = Meta { source, chosen: chosen.collect() };
        for rule in language.rules_of(operator as usize) {
            if rule.premises.iter().all(|p| meta.chosen[p.param].is_some_and(|next| p.accepts(arena, next.program))) {
                successors.push(meta.conclude(arena, rule));
            }
        }
    }
    Ok(successors)
}

impl Meta<'_> {
    fn conclude(&self, arena: &mut Arena, rule: &Rule) -> Config {
        let trigger = self.apply(arena, rule.trigger, Some(0));
        let conjuncts = self.chosen.iter().flatten().map(|premise| premise.pc).chain([trigger]);
        let pc =
            conjuncts.fold(self.source.pc, |pc, next| arena.node(Head::Op(Op::And), Some(Sort::Bool), &[pc, next]));
        let mut sigma = SmallVec::from_slice(self.state(rule.base));
        for update in &rule.updates {
            let variable = self.apply(arena, update.variable, None);
            if let Head::Var(variable) = arena.head(variable) {
                sigma[variable as usize] = self.apply(arena, update.value, Some(0));
            }
        }
        Config { program: self.apply(arena, rule.target, None), sigma, pc }
    }

    fn state(&self, state: usize) -> &[Id] {
        &state.checked_sub(1).and_then(|param| self.chosen[param]).unwrap_or(self.source).sigma
    }

    /// Replaces the meta-variables of `template`, and reads its variables in `state` if there is one.
    fn apply(&self, arena: &mut Arena, template: Id, state: Option<usize>) -> Id {
        arena.replace(template, &mut |arena, node| match arena.head(node) {
            Head::Var(index) => state.map(|state| self.state(state)[index as usize]),
            Head::Next(index) => self.chosen[index as usize].map(|premise| premise.program),
            Head::At(inner) => Some(self.apply(arena, arena.operands(node)[0], Some(inner as usize))),
            Head::Param(index) => {
                let argument = arena.args(self.source.program)[index as usize];
                Some(if state.is_some() { self.apply(arena, argument, state) } else { argument })
            }
            // `defined` is expanded after the parameters are put in, and before any state is applied.
            Head::Defined => {
                let inner = arena.replace(arena.operands(node)[0], &mut |arena, part| match arena.head(part) {
                    Head::Param(index) => Some(arena.args(self.source.program)[index as usize]),
                    _ => None,
                });
                let inner = arena.expand_defined(inner);
                let expanded = arena.defined(inner);
                Some(self.apply(arena, expanded, state))
            }
            _ => None,
        })
    }
}
