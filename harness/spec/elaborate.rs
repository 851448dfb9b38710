//! From parsed expressions and statements to sorted terms. What a name may mean depends on the [`Context`].

use super::ast::{Expr, ExprId, Exprs, Shape, Values};
use super::{Address, Code, Hole, LanguageDef, Meta, Param, Problem, RuleState, Span};
use crate::term::{Arena, Args, Head, Id, Op, Scalar, Sort, Val, grow};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// A source program: only the operators in `uses`, and no hidden variable.
    Source,
    /// A running program or a symbolic term: any operator and any variable.
    Running,
    /// A trigger, or the inside of `s(…)`.
    Trigger,
    /// An output, outside any `s(…)`.
    Output,
    /// A rule's target, or a side of a claim.
    Target,
    /// The instructions that a macro stands for.
    Macro,
    Fun,
}

/// What a rule, a claim or a `fun` binds a name to.
#[derive(Clone)]
pub enum Local {
    Param(usize, Param),
    Formal(u32, Sort),
    /// A value of `for any`, by its place.
    Any(usize, Sort),
    Next(usize),
    State(RuleState),
    /// It stands for this expression, which is elaborated wherever the name is used.
    Let(ExprId),
}

pub type Locals = FxHashMap<Arc<str>, Local>;

impl Local {
    /// The scope of a claim or a macro.
    pub fn of_params(params: &[Param]) -> Locals {
        params.iter().enumerate().map(|(at, param)| (param.name.clone(), Local::Param(at, param.clone()))).collect()
    }
}

pub struct Elaborator<'a> {
    pub language: &'a LanguageDef,
    pub arena: &'a mut Arena,
    pub exprs: &'a Exprs,
    pub context: Context,
    pub scope: &'a Locals,
    /// The memo of [`Elaborator::natural`].
    pub naturals: FxHashMap<ExprId, Option<Sort>>,
    /// The lists that have been made. A `let` may name a long one any number of times.
    lists: FxHashMap<(ExprId, Sort), Id>,
}

fn mismatch(span: Span, message: String) -> Problem {
    Problem::new(Code::SortMismatch, span, message)
}

pub fn check_arity(name: &str, wanted: usize, expr: &Expr) -> Result<(), Problem> {
    if expr.args.len() == wanted {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!("`{name}` takes {wanted} argument{plural}, but is given {}", expr.args.len());
    Err(Problem::new(Code::Arity, expr.span, message))
}

impl<'a> Elaborator<'a> {
    pub fn new(
        language: &'a LanguageDef,
        arena: &'a mut Arena,
        exprs: &'a Exprs,
        context: Context,
        scope: &'a Locals,
    ) -> Self {
        Elaborator {
            language,
            arena,
            exprs,
            context,
            scope,
            naturals: FxHashMap::default(),
            lists: FxHashMap::default(),
        }
    }

    pub fn unknown(&self, what: &str, name: &str, span: Span) -> Problem {
        let mut locals: Vec<&str> = self.scope.keys().map(|name| &**name).collect();
        locals.sort_unstable();
        let built_in = Op::ALL.iter().filter(|op| op.in_specs()).map(|op| op.name()).chain(["defined"]);
        let problem = Problem::unknown(what, name, span, locals.into_iter().chain(self.arena.names()).chain(built_in));
        let stepped = name
            .strip_suffix('\'')
            .filter(|base| matches!(self.scope.get(*base), Some(Local::Param(_, Param { hole: Hole::Stmt, .. }))));
        match stepped {
            Some(base) => problem.note(format!("only a premise such as `({base}, s) -> ({name}, s')` would bind it")),
            None => problem,
        }
    }

    /// An expression, of the sort `want` if that is given.
    pub fn expr(&mut self, id: ExprId, want: Option<Sort>) -> Result<Id, Problem> {
        let expr = &self.exprs[id];
        let term = grow(|| match &expr.shape {
            Shape::Integer(value) => Ok(self.arena.lit(Val::number(want.unwrap_or(Sort::Int), value.clone()))),
            Shape::Lit(value) => Ok(self.arena.lit(Val::clone(value))),
            Shape::List | Shape::Repeated(_) => self.list(id, want),
            Shape::Map => self.map(id, want),
            Shape::Name(name) => match self.scope.get(name) {
                Some(&Local::Let(body)) => self.let_body(name, expr.span, body, want),
                _ => self.name(name, expr.span),
            },
            Shape::Op(op) => self.operator(*op, expr, want),
            Shape::Call(name) => self.call(name, expr, want),
            Shape::Stmt(_) | Shape::Chain(_) => Err(mismatch(expr.span, "expected an expression".into())),
        })?;
        match (want, self.arena.sort(term)) {
            (Some(want), found) if want != found => {
                let problem = mismatch(expr.span, format!("expected `{want}`, found `{found}`"));
                Err(match (want, found) {
                    (Sort::Bool, _) if found.is_numeric() => problem.help("compare it with something, as in `… != 0`"),
                    (Sort::Rat, Sort::Int) => problem.help("convert it with `to_rat(…)`"),
                    _ => problem,
                })
            }
            _ => Ok(term),
        }
    }

    pub fn literal(&mut self, id: ExprId, sort: Sort) -> Result<Val, Problem> {
        // Constants divide as integers do, which would be wrong for a `Rat`.
        if let (Sort::Int | Sort::Bv(_), Some(number)) = (sort, self.exprs.constant(id)) {
            return Ok(Val::number(sort, number));
        }
        let term = self.expr(id, Some(sort))?;
        self.arena.value(term).ok_or_else(|| mismatch(self.exprs[id].span, format!("expected a literal of `{sort}`")))
    }

    /// Variables with their values. An `initial` value must be one that its variable can start at.
    pub fn values(&mut self, values: &Values, initial: bool) -> Result<Vec<(usize, Val)>, Problem> {
        let mut resolved: Vec<(usize, Val)> = Vec::new();
        for (name, literal) in values {
            let var = self.variable(&name.text, name.span)?;
            if resolved.iter().any(|(earlier, _)| *earlier == var) {
                return Err(Problem::new(Code::DuplicateName, name.span, format!("`{}` is given twice", name.text)));
            }
            let value = self.literal(*literal, self.arena.vars()[var].sort)?;
            if initial && let Some(why) = self.arena.vars()[var].refuses(&value) {
                return Err(mismatch(self.exprs[*literal].span, format!("`{}` {why}", name.text)));
            }
            resolved.push((var, value));
        }
        Ok(resolved)
    }

    pub fn variable(&self, name: &str, span: Span) -> Result<usize, Problem> {
        let known = self.arena.vars().iter().map(|var| &*var.name);
        self.arena.var_named(name).ok_or_else(|| Problem::unknown("variable", name, span, known))
    }

    fn list(&mut self, id: ExprId, want: Option<Sort>) -> Result<Id, Problem> {
        let expr = &self.exprs[id];
        let declared = self.arena.vars().iter().map(|var| var.sort).find(|sort| matches!(sort, Sort::Array(_)));
        let sort = want.filter(|sort| sort.element().is_some()).or(self.natural(id));
        let if_empty = if expr.args.is_empty() { declared } else { None };
        let sort = sort.or(if_empty).unwrap_or(Sort::Array(Scalar::Int));
        if sort.is_stream() && (expr.args.is_empty() || matches!(expr.shape, Shape::Repeated(0))) {
            return Err(mismatch(expr.span, "a stream needs at least one value to repeat".into()));
        }
        if let Some(&made) = self.lists.get(&(id, sort)) {
            return Ok(made);
        }
        let element = sort.element().unwrap_or(Sort::Int);
        let mut items: Vec<Val> =
            expr.args.iter().map(|&item| self.literal(item, element)).collect::<Result<_, _>>()?;
        if let Shape::Repeated(count) = expr.shape {
            items.resize(count, items[0].clone());
        }
        let list = self.arena.lit(Val::list(sort, items));
        self.lists.insert((id, sort), list);
        Ok(list)
    }

    fn let_body(&mut self, name: &str, used: Span, body: ExprId, want: Option<Sort>) -> Result<Id, Problem> {
        self.expr(body, want).map_err(|problem| {
            if problem.related.is_empty() { problem.related(used, format!("`{name}` is used here")) } else { problem }
        })
    }

    /// What `here`, `next` or `end` stands for in the rule of an instruction, unless the spec has taken the name.
    pub fn address_named(&self, name: &str) -> Option<(Address, Sort)> {
        let sort = self.arena.code_shape()?.sort;
        let is_free = !self.scope.contains_key(name) && self.arena.var_named(name).is_none();
        let address = Address::ALL.into_iter().find(|address| address.name() == name)?;
        (is_free && matches!(self.context, Context::Trigger | Context::Output)).then_some((address, sort))
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Id, Problem> {
        if let Some((address, sort)) = self.address_named(name) {
            return Ok(self.arena.node(Meta::Address(address).head(), Some(sort), &[]));
        }
        let term = match (self.scope.get(name), self.arena.lookup(name)) {
            (Some(&Local::Any(place, sort)), _) => return Ok(self.arena.symbol(place, sort)),
            (Some(&Local::Formal(index, sort)), _) => self.arena.node(Head::Formal(index), Some(sort), &[]),
            (Some(&Local::Param(index, Param { hole, .. })), _) if hole != Hole::Stmt => {
                self.arena.node(Meta::Param(index).head(), hole.sort(), &[])
            }
            (Some(Local::State(_)), _) if self.context == Context::Target => return Err(state_in_target(span)),
            (Some(Local::State(_)), _) => {
                let problem = mismatch(span, format!("`{name}` is a state, not an expression"));
                return Err(problem.help(format!("read an expression in it with `{name}(…)`")));
            }
            (None, Some(Head::Var(index))) => {
                let refused = match self.context {
                    Context::Fun => Some("a `fun` sees only its parameters"),
                    Context::Source if self.arena.vars()[index as usize].hidden => Some("only rules may name it"),
                    _ => None,
                };
                if let Some(reason) = refused {
                    return Err(Problem::new(Code::UnknownName, span, format!("`{name}` is hidden here: {reason}")));
                }
                self.arena.var(index as usize)
            }
            (None, Some(Head::Call(_))) => {
                return Err(Problem::new(Code::Arity, span, format!("`{name}` is a `fun`, so call it: `{name}(…)`")));
            }
            (None, Some(Head::Outcome(_))) if self.context == Context::Target => return Err(nested_final(name, span)),
            (None, None) => return Err(self.unknown("name", name, span)),
            _ => return Err(mismatch(span, format!("expected an expression, but `{name}` is a statement"))),
        };
        if self.context == Context::Output {
            let state = self.scope.iter().find(|(_, local)| matches!(local, Local::State(RuleState::Input)));
            let state = state.map_or("s", |(state, _)| state);
            let message = format!("`{name}` stands outside any state in an output");
            let help = format!("say in which state it is read: `{state}({name})`");
            return Err(Problem::new(Code::BareVariable, span, message).help(help));
        }
        Ok(term)
    }

    fn check_used(&self, head: Head, span: Span) -> Result<(), Problem> {
        if self.context != Context::Source || self.language.uses.contains(&head) {
            return Ok(());
        }
        let name = self.arena.name(head);
        let message = format!("programs of {} cannot use `{name}`", self.language.name);
        Err(Problem::new(Code::UnknownName, span, message).help(format!("to allow it, add `uses {name}` to the spec")))
    }

    fn operator(&mut self, op: Op, expr: &Expr, want: Option<Sort>) -> Result<Id, Problem> {
        self.check_used(Head::Op(op), expr.span)?;
        check_arity(op.name(), op.arity(), expr)?;
        let wants = self.operand_sorts(op, &expr.args, want);
        let mut args = Args::new();
        for (place, (&arg, want)) in expr.args.iter().zip(wants).enumerate() {
            args.push(match if place < op.operands() { None } else { self.exprs.constant(arg) } {
                Some(count) => self.arena.lit(Val::Int(count)),
                None => self.expr(arg, want)?,
            });
        }
        self.arena.try_op(op, &args).map_err(|message| mismatch(expr.span, message))
    }

    fn call(&mut self, name: &str, expr: &Expr, want: Option<Sort>) -> Result<Id, Problem> {
        if let Some(&Local::State(state)) = self.scope.get(name) {
            if self.context == Context::Target {
                return Err(state_in_target(expr.span));
            }
            check_arity(name, 1, expr)?;
            let outer = self.context;
            self.context = Context::Trigger;
            let inner = self.expr(expr.args[0], want);
            self.context = outer;
            return inner.map(|inner| self.arena.node(Meta::At(state).head(), self.arena.kind(inner), &[inner]));
        }
        match (name, self.arena.lookup(name), self.built_in(name)) {
            ("defined", ..) if !matches!(self.context, Context::Source | Context::Running) => {
                check_arity(name, 1, expr)?;
                let inner = self.expr(expr.args[0], None)?;
                Ok(self.arena.node(Head::Defined, Some(Sort::Bool), &[inner]))
            }
            ("rat", ..) => {
                check_arity(name, 2, expr)?;
                match (self.literal(expr.args[0], Sort::Int)?, self.literal(expr.args[1], Sort::Int)?) {
                    (Val::Int(above), Val::Int(below)) if !below.is_zero() => {
                        Ok(self.arena.lit(Val::Rat(RBig::from_parts_signed(above, below))))
                    }
                    _ => Err(mismatch(expr.span, "the denominator of a `rat` cannot be zero".into())),
                }
            }
            (_, _, Some(op)) => self.operator(op, expr, want),
            (_, Some(head @ Head::Call(index)), _) => {
                self.check_used(head, expr.span)?;
                let params = self.arena.fun(index).params.clone();
                check_arity(name, params.len(), expr)?;
                let args = expr.args.iter().zip(params).map(|(&arg, sort)| self.expr(arg, Some(sort)));
                let args: Args = args.collect::<Result<_, _>>()?;
                Ok(self.arena.node(head, Some(self.arena.fun(index).result), &args))
            }
            (_, Some(Head::Stmt(_)), _) => {
                Err(mismatch(expr.span, format!("expected an expression, but `{name}` makes a statement")))
            }
            _ => Err(self.unknown("function", name, self.callee(expr))),
        }
    }

    /// The span of a call's name.
    pub fn callee(&self, call: &Expr) -> Span {
        // A typed text is not among the spec's sources.
        if matches!(self.context, Context::Source | Context::Running) {
            return call.span;
        }
        let length = self.language.text(call.span).find(['(', ' ', '\n']);
        length.map_or(call.span, |length| Span { end: call.span.start + length as u32, ..call.span })
    }

    pub fn built_in(&self, name: &str) -> Option<Op> {
        self.arena.built_in(name).filter(|op| op.in_specs() || self.context == Context::Running)
    }
}

pub fn state_in_target(span: Span) -> Problem {
    Problem::new(Code::StateInTarget, span, "a target cannot read a state")
        .note("no value moves from the state into the program, or the symbolic step would depend on it")
        .help("to keep a value for later, push it on a hidden array and pop it in an `internal` operator")
}

pub fn nested_final(name: &str, span: Span) -> Problem {
    Problem::new(Code::NestedFinal, span, format!("the outcome `{name}` stands inside a program"))
        .help(format!("an outcome is only ever a whole target; add an operator whose rule is `(…, s) -> ({name}, s)`"))
}
