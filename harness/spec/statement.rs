//! Elaborating statements: the targets of rules, the sides of claims, and typed programs.

use super::ast::{ExprId, Shape};
use super::elaborate::{Context, Elaborator, Local, check_arity, nested_final, state_in_target};
use super::{Code, Hole, Meta, Problem};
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
                    (Some(&Local::Param(index, Hole::Stmt)), _) if bare => {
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
            _ => grow(|| self.hole(arg, declared.params[index].hole)),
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

    fn hole(&mut self, id: ExprId, hole: Hole) -> Result<Id, Problem> {
        let Some(sort) = hole.sort() else { return self.statement(id) };
        let term = self.expr(id, Some(sort))?;
        let expr = &self.exprs[id];
        let passed_on = |name: &str| matches!(self.scope.get(name), Some(Local::Param(_, own)) if *own == hole);
        let what = match (hole, self.arena.head(term), &expr.shape) {
            (Hole::Expr(_), ..) | (Hole::Var(_), Head::Var(_), _) | (Hole::Const(_), Head::Lit, _) => return Ok(term),
            (_, _, Shape::Name(name)) if passed_on(name) => return Ok(term),
            (Hole::Var(_), ..) => "a variable",
            _ => "a literal",
        };
        Err(Problem::new(Code::SortMismatch, expr.span, format!("expected {what} of `{sort}`, found an expression")))
    }
}
