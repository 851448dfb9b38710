//! Elaborating statements: the targets of rules, the sides of claims, and typed programs.

use super::ast::{ExprId, Shape};
use super::elaborate::{Context, Elaborator, Local, check_arity, nested_final, state_in_target};
use super::{Code, Hole, Meta, Param, Problem};
use crate::term::{Args, Head, Id, OperatorId, grow};

impl Elaborator<'_> {
    /// An outcome or a statement, with `defined` expanded down to the parameters.
    pub fn target(&mut self, id: ExprId) -> Result<Id, Problem> {
        if let Shape::Name(name) = &self.exprs[id].shape
            && let (None, Some(Head::Outcome(index))) = (self.scope.get(name), self.arena.lookup(name))
        {
            return Ok(self.arena.outcome(index));
        }
        let statement = self.statement(id)?;
        Ok(self.arena.expand_defined(statement))
    }

    pub fn statement(&mut self, id: ExprId) -> Result<Id, Problem> {
        let expr = &self.exprs[id];
        let not_one = |what: &str| Problem::new(Code::SortMismatch, expr.span, format!("expected a statement, {what}"));
        let operator = match &expr.shape {
            Shape::Stmt(operator) => *operator,
            Shape::Chain(operator) => return self.chain(*operator, &expr.args),
            Shape::Name(name) | Shape::Call(name) => {
                let bare = matches!(expr.shape, Shape::Name(_));
                match (self.scope.get(name), self.arena.lookup(name)) {
                    (Some(&Local::Param(index, Param { hole: Hole::Stmt, .. })), _) if bare => {
                        return Ok(self.arena.node(Meta::Param(index).head(), None, &[]));
                    }
                    (Some(&Local::Next(index)), _) if bare => {
                        return Ok(self.arena.node(Meta::Next(index).head(), None, &[]));
                    }
                    (Some(Local::State(_)), _) => return Err(state_in_target(expr.span)),
                    (None, Some(Head::Outcome(_))) => return Err(nested_final(name, expr.span)),
                    (None, Some(Head::Stmt(index))) => index,
                    (None, None) if self.built_in(name).is_none() => {
                        return Err(self.unknown(if bare { "name" } else { "operator" }, name, self.callee(expr)));
                    }
                    _ => return Err(not_one(&format!("and `{name}` is not one"))),
                }
            }
            _ => return Err(not_one("found an expression")),
        };
        let declared = &self.language.operators[operator];
        check_arity(&declared.name, declared.params.len(), expr)
            .map_err(|problem| problem.related(declared.span, "declared here"))?;
        let args = self.arguments(id, operator, None)?;
        Ok(self.arena.stmt(operator, &args))
    }

    /// The arguments of a statement. `last` is the right operand of a link of a chain, which the parser left open.
    fn arguments(&mut self, id: ExprId, operator: OperatorId, last: Option<Id>) -> Result<Args, Problem> {
        let declared = &self.language.operators[operator];
        if declared.internal && self.context == Context::Source {
            let message = format!("`{}` is internal: it appears only in running programs", declared.name);
            return Err(Problem::new(Code::UnknownName, self.exprs[id].span, message));
        }
        let open = last.and(self.language.notations.of(operator).last_hole());
        let exprs = self.exprs;
        let argument = |(index, &arg): (usize, &ExprId)| match last {
            Some(last) if open == Some(index) => Ok(last),
            _ => grow(|| self.argument(arg, &declared.params[index])),
        };
        exprs[id].args.iter().enumerate().map(argument).collect()
    }

    fn chain(&mut self, operator: OperatorId, links: &[ExprId]) -> Result<Id, Problem> {
        // From left to right first, so that the first fault is the one reported.
        let last = links[links.len() - 1];
        let links = &links[..links.len() - 1];
        let links: Vec<Args> =
            links.iter().map(|&link| self.arguments(link, operator, Some(Id::DONE))).collect::<Result<_, _>>()?;
        let open = self.language.notations.of(operator).last_hole().unwrap_or(0);
        let last = self.statement(last)?;
        Ok(links.into_iter().rev().fold(last, |rest, mut args| {
            args[open] = rest;
            self.arena.stmt(operator, &args)
        }))
    }

    pub(super) fn argument(&mut self, id: ExprId, param: &Param) -> Result<Id, Problem> {
        let Some(sort) = param.hole.sort() else { return self.statement(id) };
        let term = self.expr(id, Some(sort))?;
        let why = match param.hole {
            Hole::Expr(_) | Hole::Stmt => None,
            Hole::Var(_) if matches!(self.arena.head(term), Head::Var(_)) => None,
            Hole::Const(_) if self.arena.head(term) == Head::Lit => {
                self.arena.value(term).and_then(|it| param.refuses(&it))
            }
            Hole::Const(_) if self.context == Context::Macro && self.is_made_of_constants(term) => None,
            Hole::Var(_) | Hole::Const(_) => self.cannot_pass_on(id, param),
        };
        why.map_or(Ok(term), |why| Err(Problem::new(Code::SortMismatch, self.exprs[id].span, why)))
    }

    /// Why an expression is no parameter in scope that can stand for the `var` or the `const` `wanted`, if so.
    fn cannot_pass_on(&self, id: ExprId, wanted: &Param) -> Option<String> {
        let local = if let Shape::Name(name) = &self.exprs[id].shape { self.scope.get(name) } else { None };
        match local {
            Some(Local::Param(_, given)) if given.hole == wanted.hole => {
                let range = wanted.range.as_ref()?;
                let is_inside = given.range.as_ref().is_some_and(|own| range.includes(own));
                (!is_inside).then(|| format!("`{}` is {range}, and `{}` need not be", wanted.name, given.name))
            }
            _ => {
                let what = if matches!(wanted.hole, Hole::Var(_)) { "a variable" } else { "a literal" };
                Some(format!("expected {what} of `{}`, found an expression", wanted.hole.sort()?))
            }
        }
    }

    fn is_made_of_constants(&self, term: Id) -> bool {
        let is_constant = |place: usize| {
            self.scope
                .values()
                .any(|local| matches!(local, Local::Param(own, Param { hole: Hole::Const(_), .. }) if *own == place))
        };
        !self.arena.mentions(term, &|head| match Meta::of(head) {
            Some(Meta::Param(place)) => !is_constant(place),
            _ => matches!(head, Head::Var(_)),
        })
    }
}
