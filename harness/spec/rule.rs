//! Resolving one rule, and checking that it has the shape of Definition 1.

use super::ast::{ExprId, Item, Name, RuleDecl, Shape, StateExpr, StepDecl, Trigger};
use super::declare::Resolver;
use super::diagnostic::nearest;
use super::elaborate::{Context, Local, Locals, check_arity};
use super::{Code, Hole, Meta, Param, Premise, Problem, Rule, RuleState, Update};
use crate::term::{Head, Id, Op, OperatorId, Sort, Variable};
use std::sync::Arc;

impl Resolver<'_> {
    pub(super) fn rule(&mut self, decl: &RuleDecl) -> Result<(), Problem> {
        let StepDecl { source, input, target, output, .. } = &decl.conclusion;
        let mut scope = Locals::default();
        self.file = decl.span.file;
        let (operator, param_names) = self.source(*source, decl, &mut scope)?;
        if !input.updates.is_empty() || !self.is_fresh_state(&input.name.text, &scope) {
            let problem = Problem::new(Code::SourceShape, input.span, "a conclusion's input must be a fresh name");
            return Err(problem.help("name the input state, as in `s`, and put any update in the output"));
        }
        scope.insert(input.name.text.clone(), Local::State(RuleState::Input));
        let mut premises: Vec<Premise> = Vec::new();
        for step in &decl.premises {
            let premise = self.premise(step, &input.name, &premises, &mut scope)?;
            premises.push(premise);
        }
        let any = self.bind_any(decl, &mut scope)?;
        self.bind_lets(decl, &mut scope)?;
        let target = match *target {
            _ if self.language.code.is_some() => self.elaborator(Context::Target, &scope).code_target(*target)?,
            Some(target) => self.elaborator(Context::Target, &scope).target(target)?,
            None => Id::DONE,
        };
        let (base, updates) = self.output(output, &scope)?;
        let (trigger, trigger_span) = match decl.trigger {
            Trigger::Always => (Id::TRUE, None),
            Trigger::Otherwise(span) => (Id::TRUE, Some(span)),
            Trigger::When(when) => {
                (self.elaborator(Context::Trigger, &scope).expr(when, Some(Sort::Bool))?, Some(self.exprs[when].span))
            }
        };
        self.check_free_of_any(target, "target", decl.conclusion.span)?;
        self.check_free_of_any(trigger, "trigger", trigger_span.unwrap_or(decl.span))?;
        self.language.rules.push(Rule {
            label: decl.label.text.clone(),
            operator,
            premises,
            trigger,
            guard: self.arena.expand_defined(trigger),
            otherwise: matches!(decl.trigger, Trigger::Otherwise(_)),
            target,
            base,
            updates,
            any,
            loops: false,
            param_names,
            input_name: input.name.text.clone(),
            span: decl.span,
            label_span: decl.label.span,
            trigger_span,
        });
        Ok(())
    }

    /// What a name means to the rule at hand. A spec that extends the rule's file cannot take the rule's own names.
    fn meaning(&self, name: &str) -> Option<Head> {
        let is_later = self.declared.get(name).is_some_and(|place| place.file < self.file);
        if is_later { None } else { self.arena.lookup(name) }
    }

    /// A fresh name may hide a variable, but nothing that a target could mean.
    fn is_fresh(&self, name: &str, scope: &Locals) -> bool {
        !scope.contains_key(name) && !matches!(self.meaning(name), Some(Head::Stmt(_) | Head::Outcome(_)))
    }

    /// A state is applied as a function is, so it must not hide one either.
    fn is_fresh_state(&self, name: &str, scope: &Locals) -> bool {
        let callable = Op::original_named(name).is_some() || matches!(self.meaning(name), Some(Head::Call(_)));
        self.is_fresh(name, scope) && !callable && !matches!(name, "defined" | "rat")
    }

    fn operator_names(&self) -> impl Iterator<Item = &str> {
        self.language.operators.iter().map(|operator| &*operator.name)
    }

    pub(super) fn operator(&self, name: &Name) -> Result<OperatorId, Problem> {
        match self.arena.lookup(&name.text) {
            Some(Head::Stmt(index)) => Ok(index),
            _ => Err(Problem::unknown("operator", &name.text, name.span, self.operator_names())),
        }
    }

    fn source(&self, id: ExprId, decl: &RuleDecl, scope: &mut Locals) -> Result<(OperatorId, Vec<Arc<str>>), Problem> {
        let source = &self.exprs[id];
        let shape = |span| {
            Problem::new(
                Code::SourceShape,
                span,
                "a conclusion's source must be one operator over distinct fresh names",
            )
        };
        let is_stepped = |name: &Arc<str>| {
            decl.premises.iter().any(|step| matches!(&self.exprs[step.source].shape, Shape::Name(n) if n == name))
        };
        let operator = match &source.shape {
            Shape::Name(name) | Shape::Call(name)
                if self.arena.lookup(name).map_or(!is_stepped(name), |head| matches!(head, Head::Stmt(_))) =>
            {
                self.operator(&Name { text: name.clone(), span: source.span })?
            }
            _ => return Err(shape(source.span).label("not an operator")),
        };
        let declared = &self.language.operators[operator];
        check_arity(&declared.name, declared.params.len(), source)
            .map_err(|p| p.related(declared.span, "declared here"))?;
        let mut names = Vec::new();
        for (index, (&arg, param)) in (0..).zip(source.args.iter().zip(&declared.params)) {
            match &self.exprs[arg].shape {
                Shape::Name(name) if self.is_fresh(name, scope) => {
                    scope.insert(name.clone(), Local::Param(index, param.clone()));
                    names.push(name.clone());
                }
                Shape::Name(name) if scope.contains_key(name) => {
                    let problem = shape(self.exprs[arg].span).label("named twice");
                    return Err(problem.help("give each argument its own name, and compare them in the trigger"));
                }
                _ => {
                    let problem = shape(self.exprs[arg].span).label("looks inside an argument");
                    return Err(problem.help("name the argument; then step it in a premise, or test it in the trigger"));
                }
            }
        }
        Ok((operator, names))
    }

    fn premise(
        &mut self,
        step: &StepDecl,
        input: &Name,
        earlier: &[Premise],
        scope: &mut Locals,
    ) -> Result<Premise, Problem> {
        let source = &self.exprs[step.source];
        let local = if let Shape::Name(name) = &source.shape { scope.get(name) } else { None };
        let Some(&Local::Param(param, Param { hole: Hole::Stmt, .. })) = local else {
            let message = "a premise must step a `Stmt` parameter of the conclusion's operator";
            let help = "to run a program that the rule builds, make it the target, and let the next step run it";
            return Err(Problem::new(Code::PremiseSource, source.span, message).help(help));
        };
        if earlier.iter().any(|premise| premise.param == param) {
            return Err(Problem::new(Code::PremiseSource, source.span, "two premises step this parameter")
                .help("a parameter has one step from the input state; keep one premise for it"));
        }
        if step.input.name.text != input.text || !step.input.updates.is_empty() {
            let message = format!("a premise must start from the conclusion's input state, `{}`", input.text);
            return Err(Problem::new(Code::PremiseInput, step.input.span, message)
                .help("to run one statement after another, take a step for each, as `seq` does"));
        }
        let (ending, target_name) = match step.target.map(|target| &self.exprs[target]) {
            None => (Some(Id::DONE), "done".into()),
            Some(target) => match &target.shape {
                Shape::Name(name) if self.is_fresh(name, scope) => {
                    scope.insert(name.clone(), Local::Next(param));
                    (None, name.clone())
                }
                Shape::Name(name) if matches!(self.arena.lookup(name), Some(Head::Outcome(_))) => {
                    (Some(self.outcome(&Name { text: name.clone(), span: target.span })?), name.clone())
                }
                _ => {
                    let message = "a premise's target must be a fresh name or an outcome";
                    return Err(Problem::new(Code::PremiseShape, target.span, message)
                        .help("a premise cannot ask for a certain program; give the target a new name, such as `p'`"));
                }
            },
        };
        let output_name = step.output.name.text.clone();
        if !step.output.updates.is_empty() || !self.is_fresh_state(&output_name, scope) {
            return Err(Problem::new(Code::PremiseShape, step.output.span, "a premise's output must be a fresh name")
                .help(format!("give it a new name, such as `{output_name}'`; a trigger can compare the two states")));
        }
        scope.insert(output_name.clone(), Local::State(RuleState::Output(param)));
        Ok(Premise { param, ending, target_name, output_name })
    }

    fn output(&mut self, output: &StateExpr, scope: &Locals) -> Result<(RuleState, Vec<Update>), Problem> {
        let mut elaborator = self.elaborator(Context::Output, scope);
        let Some(&Local::State(base)) = scope.get(&output.name.text) else {
            return Err(elaborator.unknown("state", &output.name.text, output.name.span));
        };
        let mut updates = Vec::new();
        for (name, value) in &output.updates {
            let variable = match scope.get(&name.text) {
                Some(&Local::Param(index, Param { hole: Hole::Var(sort), .. })) => {
                    elaborator.arena.node(Meta::Param(index).head(), Some(sort), &[])
                }
                Some(_) => {
                    let message = format!("only a variable or a `var` parameter can be updated, not `{}`", name.text);
                    return Err(Problem::new(Code::SortMismatch, name.span, message));
                }
                None => {
                    let var = elaborator.arena.var_named(&name.text);
                    elaborator.arena.var(var.ok_or_else(|| elaborator.unknown("variable", &name.text, name.span))?)
                }
            };
            let value = elaborator.expr(*value, elaborator.arena.kind(variable))?;
            updates.push(Update { variable, value, expanded: elaborator.arena.expand_defined(value) });
        }
        self.restore_fixed(&mut updates);
        Ok((base, updates))
    }

    /// Drops a write to a fixed variable, by one more update for each that `updates` may name. The later one counts.
    fn restore_fixed(&mut self, updates: &mut Vec<Update>) {
        for var in 0..self.arena.vars().len() {
            let Variable { is_fixed: true, initial: Some(value), sort, .. } = &self.arena.vars()[var] else { continue };
            let may_name_it = |update: &Update| match self.arena.head(update.variable) {
                Head::Var(named) => named as usize == var,
                _ => self.arena.sort(update.variable) == *sort,
            };
            if updates.iter().any(may_name_it) {
                let value = self.arena.lit(value.clone());
                updates.push(Update { variable: self.arena.var(var), value, expanded: value });
            }
        }
    }

    /// Marks the operators whose rules are incomplete because `item` has a fault.
    pub(super) fn blame(&mut self, item: &Item) {
        let names: Vec<&str> = match item {
            Item::Rule(rule) => match &self.exprs[rule.conclusion.source].shape {
                Shape::Name(name) | Shape::Call(name) => {
                    vec![nearest(name, self.operator_names()).unwrap_or(name), name]
                }
                _ => Vec::new(),
            },
            Item::Propagate { operators, .. } => operators.iter().map(|name| &*name.text).collect(),
            Item::Broken { keyword, names } if !matches!(&**keyword, "example" | "claim") => {
                names.iter().map(|name| &**name).collect()
            }
            _ => return,
        };
        let index = |name: &&str| if let Head::Stmt(index) = self.arena.lookup(name)? { Some(index) } else { None };
        let mut named: Vec<OperatorId> = names.iter().rev().filter_map(index).collect();
        if matches!(item, Item::Rule(_)) {
            named.truncate(1);
        }
        // A fault that names no operator may concern any.
        for (index, operator) in self.language.operators.iter_mut_enumerated() {
            operator.faulty |= named.is_empty() || named.contains(&index);
        }
    }
}
