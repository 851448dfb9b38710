//! What a spec declares, as the library's users read it: its operators and its `fun`s.

use crate::Spec;
use crate::spec::{Hole, Operator, Param};
use crate::term::{Arena, Exporter, Fun, FunId, Head, Id, Op, Sort, State, Term, Value};
use rustc_hash::FxHashMap;

impl Spec {
    /// The statement operators, internal ones too, in the order of declaration.
    ///
    /// ```
    /// use syncrete::{ParameterKind, Sort, Spec};
    ///
    /// let spec = Spec::bundled("while")?;
    /// let assign = spec.statement_operators().find(|operator| operator.name() == "assign").unwrap();
    /// let kinds: Vec<ParameterKind> = assign.parameters().iter().map(|parameter| parameter.kind()).collect();
    /// assert_eq!(kinds, [ParameterKind::Variable, ParameterKind::Expression]);
    /// assert_eq!(assign.parameters()[0].sort(), Some(Sort::Int));
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    pub fn statement_operators(&self) -> impl Iterator<Item = StatementOperator> {
        self.0.operators.iter().map(StatementOperator::of)
    }

    /// The built-in operators that `uses` lets programs hold. Rules and `fun`s may bring in others.
    pub fn expression_operators(&self) -> impl Iterator<Item = Op> {
        self.0.uses.iter().filter_map(|head| if let Head::Op(op) = head { Some(*op) } else { None })
    }

    /// The `fun`s, in the order of declaration. Each calls only those before it.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let arena = &self.0.arena;
        arena.funs().keys().map(|fun| Function::of(arena, fun, self.0.uses.contains(&Head::Call(fun))))
    }
}

/// An operator that a spec declares with `op`. [`View::Stmt`](crate::View::Stmt) gives its name and one
/// argument for each parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StatementOperator {
    name: String,
    parameters: Vec<Parameter>,
    is_internal: bool,
}

impl StatementOperator {
    fn of(operator: &Operator) -> StatementOperator {
        StatementOperator {
            name: operator.name.to_string(),
            parameters: operator.params.iter().map(Parameter::of).collect(),
            is_internal: operator.internal,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its parameters, in the order of its arguments.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Whether it appears only in running programs.
    pub fn is_internal(&self) -> bool {
        self.is_internal
    }
}

/// A parameter of a [`StatementOperator`] or a [`Function`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    name: String,
    kind: ParameterKind,
    sort: Option<Sort>,
}

/// What may stand for a [`Parameter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParameterKind {
    /// A statement.
    Statement,
    /// Any expression of its sort.
    Expression,
    /// A variable: `var` in the spec.
    Variable,
    /// A literal: `const` in the spec.
    Constant,
}

impl Parameter {
    fn of(param: &Param) -> Parameter {
        let kind = match param.hole {
            Hole::Stmt => ParameterKind::Statement,
            Hole::Expr(_) => ParameterKind::Expression,
            Hole::Var(_) => ParameterKind::Variable,
            Hole::Const(_) => ParameterKind::Constant,
        };
        Parameter { name: param.name.to_string(), kind, sort: param.hole.sort() }
    }

    /// Its name. That of a [`Function`]'s parameter is the one in [`Function::body`], which need not be as written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What may stand for it.
    pub fn kind(&self) -> ParameterKind {
        self.kind
    }

    /// Its sort. A statement has none.
    pub fn sort(&self) -> Option<Sort> {
        self.sort
    }
}

/// A `fun` of a spec, which is what a [`View::Call`](crate::View::Call) calls. The only variables of its
/// terms are its parameters.
///
/// ```
/// use syncrete::{Sort, Spec, Term};
///
/// let spec = Spec::parse(r#"language L extends "while"  fun double(n: Int): Int = n + n"#)?;
/// let double = spec.functions().next().unwrap();
/// assert_eq!(double.expand(&[Term::var("x", Sort::Int)]).unwrap().to_string(), "x + x");
/// # Ok::<(), syncrete::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    name: String,
    parameters: Vec<Parameter>,
    result: Sort,
    body: Term,
    requires: Term,
    is_in_uses: bool,
}

impl Function {
    fn of(arena: &Arena, fun: FunId, is_in_uses: bool) -> Function {
        let fun = arena.fun(fun);
        let parameter = |(place, &sort): (usize, &Sort)| Parameter {
            name: fun.param_names[place].to_string(),
            kind: ParameterKind::Expression,
            sort: Some(sort),
        };
        Function {
            name: fun.name.to_string(),
            parameters: fun.params.iter().enumerate().map(parameter).collect(),
            result: fun.result,
            body: over_parameters(arena, fun, fun.body),
            requires: over_parameters(arena, fun, fun.requires),
            is_in_uses,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its parameters, in the order of its arguments.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The sort of a call.
    pub fn result(&self) -> Sort {
        self.result
    }

    /// The value of a call, where [`Function::requires`] holds. It may call other `fun`s.
    pub fn body(&self) -> &Term {
        &self.body
    }

    /// The condition after `requires`, or `true`. Where it fails, a call is undefined and has the value zero.
    pub fn requires(&self) -> &Term {
        &self.requires
    }

    /// Whether `uses` lets programs call it.
    pub fn is_in_uses(&self) -> bool {
        self.is_in_uses
    }

    /// A term that has the value of the call with these arguments in every state, even where that is undefined. It may
    /// call other `fun`s. `None` if the arguments do not fit the parameters.
    pub fn expand(&self, args: &[Term]) -> Option<Term> {
        if !self.parameters.iter().map(Parameter::sort).eq(args.iter().map(Term::sort)) {
            return None;
        }
        let arguments: State = self.parameters.iter().map(Parameter::name).zip(args.iter().cloned()).collect();
        let body = self.body.substitute(&arguments);
        if self.requires == Term::from(true) {
            return Some(body);
        }
        Some(Term::op(Op::Ite, [self.requires.substitute(&arguments), body, Value::zero(self.result).into()]))
    }
}

/// A term of a `fun`, with a variable for each parameter.
pub(crate) fn over_parameters(arena: &Arena, fun: &Fun, root: Id) -> Term {
    let mut terms = FxHashMap::<Id, Term>::default();
    for id in arena.subterms(&[root]) {
        let args = arena.args(id).iter().map(|arg| terms[arg].clone());
        let term = match arena.head(id) {
            Head::Formal(place) => Term::var(&fun.param_names[place as usize], arena.sort(id)),
            Head::Op(op) => Term::op(op, args),
            Head::Call(called) => Term::call(&arena.fun(called).name, arena.sort(id), args),
            _ => Exporter::default().term(arena, id),
        };
        terms.insert(id, term);
    }
    terms[&root].clone()
}
