//! Resolving declarations: variables, outcomes, `fun`s, operators and `uses`.

use super::ast::{self, Exprs, FinalDecl, FunDecl, Item, Name, NotationDecl, OperatorDecl};
use super::elaborate::{Context, Elaborator, Local, Locals};
use super::notation::Notations;
use super::parser::MAX_ERRORS;
use super::{Code, Hole, LanguageDef, Operator, Param, Problem, Source, Span};
use crate::term::{Arena, Fun, Head, Id, Op, Says, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use typed_index_collections::TiVec;

/// The most nodes that one call of a `fun` may evaluate, those of the `fun`s that it calls included.
const MAX_FUN_COST: u64 = 10_000;
const MAX_PARAMS: usize = 64;
/// The most variables, a program's own included. Every step copies them all.
pub(super) const MAX_VARIABLES: usize = 10_000;
/// `cut`, and the tags of the engine protocol.
const TAGS: [&str; 11] = ["cut", "int", "bool", "rat", "bv", "array", "stream", "ref", "smt", "sized", "pow"];

pub(super) struct Resolver<'a> {
    pub language: LanguageDef,
    /// Moves into `language` at the end, so that the two can be borrowed apart.
    pub arena: Arena,
    pub exprs: &'a Exprs,
    pub problems: &'a mut Vec<Problem>,
    pub declared: FxHashMap<Arc<str>, Span>,
    /// The file of the rule that is being resolved.
    pub file: u32,
    /// Whether the language has a `code` with a fault. Then none of its rules can be read.
    pub is_code_broken: bool,
    /// Names whose declaration has a fault.
    poisoned: FxHashSet<Arc<str>>,
}

impl<'a> Resolver<'a> {
    pub fn resolve(
        name: Arc<str>,
        sources: &Arc<[Source]>,
        items: &[Item],
        exprs: &'a Exprs,
        problems: &'a mut Vec<Problem>,
    ) -> LanguageDef {
        let language = LanguageDef {
            name,
            sources: sources.clone(),
            arena: Arena::default(),
            uses: Vec::new(),
            outcomes: vec![(Id::DONE, Span::default())],
            operators: TiVec::new(),
            notations: Notations::default(),
            code: None,
            rules: TiVec::new(),
            examples: Vec::new(),
            claims: TiVec::new(),
            has_choice: false,
            linted: std::sync::OnceLock::new(),
        };
        let mut resolver = Resolver {
            language,
            arena: Arena::default(),
            exprs,
            problems,
            declared: FxHashMap::default(),
            file: 0,
            is_code_broken: false,
            poisoned: FxHashSet::default(),
        };
        let sound = resolver.declarations(items);
        resolver.behaviour(items, sound);
        LanguageDef { arena: resolver.arena, ..resolver.language }
    }

    /// Records a fault, unless it only echoes another.
    pub fn report<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        let problem = match result {
            Ok(value) => return Some(value),
            Err(problem) => problem,
        };
        let echo = problem.missing.as_ref().is_some_and(|name| self.poisoned.contains(name));
        let repeat = |earlier: &Problem| earlier.span == problem.span && earlier.message == problem.message;
        if !echo && !self.problems.iter().any(repeat) {
            self.problems.push(problem);
        }
        None
    }

    /// Returns whether the declarations have no fault, so that programs can be parsed against them.
    fn declarations(&mut self, items: &[Item]) -> bool {
        let before = self.problems.len();
        let mut notations = Vec::new();
        for item in items {
            if self.problems.len() < MAX_ERRORS {
                self.declaration(item, items, &mut notations);
            }
        }
        for item in items {
            match item {
                Item::Uses(names) => self.uses(names),
                Item::Final(outcomes) => outcomes.iter().for_each(|outcome| self.what_it_says(outcome)),
                Item::Alias(aliases) => {
                    for (name, variable) in aliases {
                        self.declare(name, false, |this| this.alias(name, variable));
                    }
                }
                _ => {}
            }
        }
        self.flat_code(items);
        let infix_funs = self.infix_funs(items);
        self.language.notations = Notations::new(&self.language, &self.arena, &notations, infix_funs, self.problems);
        for item in items {
            if let Item::Macro(decl) = item {
                let declared = self.declare_macro(decl);
                self.report(declared);
            }
        }
        self.problems.len() == before && self.poisoned.is_empty()
    }

    /// `notations` gets the text of each operator's notation.
    fn declaration(&mut self, item: &Item, items: &[Item], notations: &mut Vec<Option<NotationDecl>>) {
        match item {
            Item::Broken { keyword, names } if !matches!(&**keyword, "rule" | "example" | "claim" | "propagate") => {
                self.poisoned.extend(names.iter().cloned());
            }
            Item::Vars(decl) => {
                for name in decl.names.iter().take(MAX_VARIABLES + 1) {
                    self.declare(name, false, |this| this.variable(name, decl));
                }
            }
            Item::Final(outcomes) => {
                for FinalDecl { name, .. } in outcomes {
                    self.declare(name, true, |this| {
                        this.language.outcomes.push((this.arena.declare_outcome(&name.text), name.span));
                        Ok(())
                    });
                }
            }
            Item::Op(operator) => self.declare(&operator.name, true, |this| {
                this.declare_operator(operator)?;
                notations.push(operator.notation);
                Ok(())
            }),
            Item::Fun(fun) => self.declare(&fun.name, true, |this| this.fun(fun, items)),
            _ => {}
        }
    }

    fn declare_operator(&mut self, decl: &OperatorDecl) -> Result<(), Problem> {
        let params = parameters(&decl.params, !decl.internal)?;
        self.arena.declare_stmt(&decl.name.text, params.iter().map(|param| param.hole.sort()).collect());
        self.language.operators.push(Operator {
            name: decl.name.text.clone(),
            params,
            internal: decl.internal,
            nondet: decl.nondet,
            chooses: false,
            encoding: None,
            rules: Vec::new(),
            faulty: false,
            span: decl.span,
        });
        Ok(())
    }

    /// An outcome may name variables that are declared after it.
    fn what_it_says(&mut self, FinalDecl { name, says }: &FinalDecl) {
        let Some(Head::Outcome(outcome)) = self.arena.lookup(&name.text) else { return };
        let says = match says {
            Says::All => return,
            Says::Nothing => Says::Nothing,
            Says::Only(names) => {
                let mut vars = Vec::new();
                for name in names {
                    let var = self.elaborator(Context::Target, &Locals::default()).variable(&name.text, name.span);
                    vars.extend(self.report(var));
                }
                Says::Only(vars)
            }
        };
        self.arena.narrow_outcome(outcome, says);
    }

    fn uses(&mut self, names: &[Name]) {
        for name in names {
            let used = self.used(name);
            if let Some(head) = self.report(used)
                && !self.language.uses.contains(&head)
            {
                self.language.uses.push(head);
            }
        }
    }

    /// Checks that `name` is free, and runs `add`. Variables may be called by a tag of the protocol; others may not.
    fn declare(&mut self, name: &Name, tagged: bool, add: impl FnOnce(&mut Self) -> Result<(), Problem>) {
        let text = &*name.text;
        let taken = |what: &str| Problem::new(Code::DuplicateName, name.span, format!("`{text}` is {what}"));
        let result = match self.declared.get(text) {
            Some(&first) => {
                let mut problem = taken("declared twice").related(first, "first declared here");
                if first.file != name.span.file {
                    problem.help = self.how_to_replace(text);
                }
                Err(problem)
            }
            None if Op::original_named(text).is_some_and(Op::in_specs) || text == "defined" => {
                Err(taken("a built-in operator"))
            }
            None if text == "done" => Err(taken("a built-in outcome")),
            None if tagged && TAGS.contains(&text) => Err(taken("reserved for reports and the engine protocol")),
            None => add(self),
        };
        if self.report(result).is_none() {
            self.poisoned.insert(name.text.clone());
        }
        self.declared.entry(name.text.clone()).or_insert(name.span);
    }

    fn how_to_replace(&self, inherited: &str) -> Option<String> {
        let keyword = match self.arena.lookup(inherited)? {
            Head::Stmt(_) => "op",
            Head::Var(_) => "var",
            _ => return None,
        };
        Some(format!("to replace it, write `without {keyword} {inherited}` after `extends`"))
    }

    pub fn elaborator<'b>(&'b mut self, context: Context, scope: &'b Locals) -> Elaborator<'b> {
        Elaborator::new(&self.language, &mut self.arena, self.exprs, context, scope)
    }

    fn fun(&mut self, fun: &FunDecl, items: &[Item]) -> Result<(), Problem> {
        parameters(&fun.params, false)?;
        let mut scope = Locals::default();
        let mut params = Vec::new();
        for (index, param) in (0..).zip(&fun.params) {
            let Hole::Expr(sort) = param.hole else {
                return Err(Problem::new(Code::SortMismatch, param.span, "a parameter of a `fun` has a plain sort"));
            };
            scope.insert(param.name.text.clone(), Local::Formal(index, sort));
            params.push(sort);
        }
        let mut elaborator = self.elaborator(Context::Fun, &scope);
        let parts = elaborator.expr(fun.body, Some(fun.result)).and_then(|body| {
            Ok([body, fun.requires.map_or(Ok(Id::TRUE), |requires| elaborator.expr(requires, Some(Sort::Bool)))?])
        });
        let parts = parts.map_err(|problem| {
            let names = |item: &Item| matches!(item, Item::Fun(f) if Some(&f.name.text) == problem.missing.as_ref());
            if items.iter().any(names) {
                problem.help("a `fun` can call only those declared before it")
            } else {
                problem
            }
        })?;
        let [body, requires] = parts.map(|part| self.arena.expand_defined(part));
        let cost = self.cost(body).saturating_add(self.cost(requires));
        if cost > MAX_FUN_COST {
            let message = format!("`{}` expands to {cost} nodes, and the limit is {MAX_FUN_COST}", fun.name.text);
            return Err(Problem::new(Code::Limit, fun.name.span, message));
        }
        let parts = [self.arena.defined(requires), requires, self.arena.defined(body)];
        let domain = parts.into_iter().fold(Id::TRUE, |all, part| self.arena.and(all, part));
        let name = fun.name.text.clone();
        let param_names = fun.params.iter().map(|param| param.name.text.clone()).collect();
        self.arena.declare_fun(Fun { name, params, param_names, result: fun.result, body, requires, domain, cost });
        Ok(())
    }

    fn cost(&self, root: Id) -> u64 {
        let mut costs: FxHashMap<Id, u64> = FxHashMap::default();
        for id in self.arena.subterms(&[root]) {
            let own = if let Head::Call(index) = self.arena.head(id) { self.arena.fun(index).cost } else { 1 };
            costs.insert(id, self.arena.args(id).iter().fold(own, |sum, arg| sum.saturating_add(costs[arg])));
        }
        costs[&root]
    }

    fn used(&self, name: &Name) -> Result<Head, Problem> {
        let built_in = Op::ALL.iter().filter(|op| op.in_specs());
        match (self.arena.built_in(&name.text).filter(|op| op.in_specs()), self.arena.lookup(&name.text)) {
            (Some(op), _) => Ok(Head::Op(op)),
            (_, Some(call @ Head::Call(_))) => Ok(call),
            _ => {
                let known = built_in.map(|op| op.name()).chain(self.arena.funs().iter().map(|fun| &*fun.name));
                Err(Problem::unknown("expression operator", &name.text, name.span, known))
            }
        }
    }
}

/// Checks a list of parameters. In a source program, none can hold a stream.
pub(super) fn parameters(params: &[ast::ParamDecl], in_source: bool) -> Result<Vec<Param>, Problem> {
    for (index, param) in params.iter().enumerate() {
        let fault = |code: Code, message: String| Problem::new(code, param.span, message);
        if index >= MAX_PARAMS {
            return Err(fault(Code::Limit, format!("the limit is {MAX_PARAMS} parameters")));
        }
        if let Some(first) = params[..index].iter().find(|other| other.name.text == param.name.text) {
            let problem = fault(Code::DuplicateName, format!("two parameters are called `{}`", param.name.text));
            return Err(problem.related(first.span, "the first"));
        }
        if in_source && param.hole.sort().is_some_and(Sort::is_stream) {
            return Err(fault(Code::SortMismatch, "a program cannot hold a stream, since streams are hidden".into()));
        }
    }
    let resolved = |param: &ast::ParamDecl| Param {
        name: param.name.text.clone(),
        hole: param.hole,
        range: param.range.clone(),
        is_relative: param.is_relative,
    };
    Ok(params.iter().map(resolved).collect())
}
