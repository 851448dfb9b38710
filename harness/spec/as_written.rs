//! A spec as its author named and wrote it, for the commands that show it.

use super::bundled::unknown;
use super::{Meta, Rule, RuleState, Source};
use crate::Error;
use crate::term::{Arena, Head, Id, Term, Value, grow};
use std::path::Path;

impl Source {
    /// A SPEC of the command line: a file, or else a bundled language.
    pub fn spec(name: &Path) -> Result<Source, Error> {
        let text = name.to_string_lossy();
        match Source::bundled(&text) {
            Some(bundled) if !name.is_file() => Ok(bundled),
            None if !name.exists() && name.components().count() == 1 && name.extension().is_none() => {
                Err(unknown(&text, "there is no file or bundled language"))
            }
            _ => Source::read(name),
        }
    }
}

impl Rule {
    pub fn state_name(&self, state: RuleState) -> &str {
        let premise = match state {
            RuleState::Input => None,
            RuleState::Output(param) => self.premise(param),
        };
        premise.map_or(&self.input_name, |premise| &premise.output_name)
    }

    /// A trigger, target or update of this rule with the rule's own names, to print.
    pub fn term(&self, arena: &Arena, id: Id) -> Term {
        let args: Vec<Term> = grow(|| arena.args(id).iter().map(|&arg| self.term(arena, arg)).collect());
        let head = arena.head(id);
        let sort = arena.sort(id);
        match head {
            Head::Lit => arena.value(id).map_or(Term::from(false), |value| Value(value).into()),
            Head::Var(_) => Term::var(arena.name(head), sort),
            Head::Formal(place) => Term::var(&self.param_names[place as usize], sort),
            Head::Symbol(place) => Term::var(&self.any[place as usize].0, sort),
            Head::Placeholder(placeholder) => match placeholder.into() {
                Meta::Param(place) => Term::var(&self.param_names[place], sort),
                Meta::Next(place) => Term::var(self.premise(place).map_or("", |premise| &premise.target_name), sort),
                Meta::Address(address) => Term::var(address.name(), sort),
                Meta::At(state) => Term::call(self.state_name(state), sort, args),
            },
            Head::Defined => Term::call("defined", sort, args),
            Head::Op(op) => Term::op(op, args),
            Head::Call(_) => Term::call(arena.name(head), sort, args),
            Head::Stmt(_) | Head::Outcome(_) | Head::Flat(_) => Term::stmt(arena.name(head), args),
        }
    }
}
