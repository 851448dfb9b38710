//! The names that terms refer to by number.

use super::{Arena, CodeShape, Flat, FunId, Head, Id, Op, OperatorId, OutcomeId, Sort, Val};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;
use typed_index_collections::{TiSlice, TiVec};

/// What a hidden variable, or each draw of a stream, is drawn from.
#[derive(Clone, Debug, PartialEq)]
pub enum Distribution {
    /// Includes the upper bound, except over `Rat`.
    Uniform(Val, Val),
    Bernoulli(RBig),
}

impl Distribution {
    pub fn supports(&self, value: &Val) -> bool {
        match (self, value) {
            (Distribution::Bernoulli(p), Val::Bool(truth)) => *p != if *truth { RBig::ZERO } else { RBig::ONE },
            (Distribution::Uniform(low, high), Val::Rat(_)) => {
                low.ratio() <= value.ratio() && value.ratio() < high.ratio()
            }
            (Distribution::Uniform(low, high), _) => low.ratio() <= value.ratio() && value.ratio() <= high.ratio(),
            _ => false,
        }
    }

    pub fn least(&self) -> Val {
        match self {
            Distribution::Uniform(low, _) => low.clone(),
            Distribution::Bernoulli(p) => Val::Bool(p.is_one()),
        }
    }

    /// The value of the support that is nearest to zero. Negative rationals have none, and give their least.
    pub fn nearest_zero(&self) -> Val {
        let zero = Val::zero(self.least().sort());
        match self {
            _ if self.supports(&zero) => zero,
            Distribution::Uniform(_, high) if high.ratio() < zero.ratio() && self.supports(high) => high.clone(),
            _ => self.least(),
        }
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Distribution::Uniform(low, high) => write!(f, "uniform({low}, {high})"),
            Distribution::Bernoulli(p) => write!(f, "bernoulli({})", Val::Rat(p.clone())),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub sort: Sort,
    pub hidden: bool,
    /// A hidden variable that is compared all the same.
    pub is_output: bool,
    /// It always has its initial value.
    pub is_fixed: bool,
    pub distribution: Option<Distribution>,
    /// Where every run starts.
    pub initial: Option<Val>,
}

impl Variable {
    /// One that programs can name, and that starts at any value.
    pub fn new(name: Arc<str>, sort: Sort) -> Variable {
        Variable { name, sort, hidden: false, is_output: false, is_fixed: false, distribution: None, initial: None }
    }

    /// Whether its last value is part of what a run does.
    #[inline]
    pub fn is_observed(&self) -> bool {
        !self.hidden || self.is_output
    }

    /// The value that the variable has when nothing sets it.
    pub fn default_value(&self) -> Val {
        match &self.distribution {
            Some(distribution) => self.constant(distribution.nearest_zero()),
            None => self.initial.clone().unwrap_or_else(|| Val::zero(self.sort)),
        }
    }

    /// `item` itself, or for a stream the one that repeats it.
    pub fn constant(&self, item: Val) -> Val {
        if self.sort.is_stream() { Val::list(self.sort, vec![item]) } else { item }
    }

    /// Why a run cannot be started with the variable at `value`, if so.
    pub fn refuses(&self, value: &Val) -> Option<String> {
        match (&self.distribution, &self.initial) {
            (Some(law), _) if !self.allows(value) => Some(format!("is drawn from `{law}`, which cannot give this")),
            (_, Some(fixed)) if self.is_fixed && fixed != value => Some(format!("is fixed at {fixed}")),
            _ => None,
        }
    }

    /// Whether the variable's distribution allows it to start at `value`.
    pub fn allows(&self, value: &Val) -> bool {
        let Some(distribution) = &self.distribution else { return true };
        match value {
            Val::Stream(_, stream) => stream.items.iter().all(|item| distribution.supports(item)),
            _ => distribution.supports(value),
        }
    }
}

/// A `fun`. Its terms are over [`Head::Formal`](super::Head::Formal), and hold no `defined`.
#[derive(Clone, Debug)]
pub struct Fun {
    pub name: Arc<str>,
    pub params: Vec<Sort>,
    pub param_names: Vec<Arc<str>>,
    pub result: Sort,
    pub body: Id,
    pub requires: Id,
    /// Holds where a call with defined arguments is defined.
    pub domain: Id,
    /// The nodes that one call evaluates, at most.
    pub cost: u64,
}

/// What an outcome says of the run that ends with it. `V` is a variable.
#[derive(Clone, Debug)]
pub enum Says<V> {
    All,
    /// Only the last values of these count.
    Only(Vec<V>),
    /// An engine may do anything, so the state is discarded.
    Nothing,
}

/// What a name of the shared namespace stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Entry {
    Var(u32),
    Fun(FunId),
    Stmt(OperatorId),
    Outcome(OutcomeId),
    Flat(Flat),
}

/// A hole of a statement operator, as far as terms need to know it: `None` holds a statement.
pub type HoleSort = Option<Sort>;

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub vars: Vec<Variable>,
    pub funs: TiVec<FunId, Fun>,
    pub stmts: TiVec<OperatorId, (Arc<str>, Vec<HoleSort>)>,
    pub outcomes: TiVec<OutcomeId, Arc<str>>,
    pub code: Option<CodeShape>,
    /// The outcomes that do not say all.
    narrow: Vec<(OutcomeId, Says<usize>)>,
    has_initial_values: bool,
    names: FxHashMap<Arc<str>, Entry>,
}

impl Signature {
    pub fn var_named(&self, name: &str) -> Option<usize> {
        if let Entry::Var(index) = self.names.get(name)? { Some(*index as usize) } else { None }
    }
}

impl Arena {
    #[inline(always)]
    pub fn vars(&self) -> &[Variable] {
        &self.signature.vars
    }

    pub fn funs(&self) -> &TiSlice<FunId, Fun> {
        &self.signature.funs
    }

    pub fn fun(&self, index: FunId) -> &Fun {
        &self.signature.funs[index]
    }

    pub fn outcomes(&self) -> &[Arc<str>] {
        &self.signature.outcomes.raw
    }

    #[inline]
    pub fn has_initial_values(&self) -> bool {
        self.signature.has_initial_values
    }

    #[inline]
    pub fn has_narrow_outcomes(&self) -> bool {
        !self.signature.narrow.is_empty()
    }

    /// What a step or a run that comes to `target` says. A statement says all.
    #[inline]
    fn says(&self, target: Id) -> &Says<usize> {
        let own = self.signature.narrow.iter().find(|(outcome, _)| self.head(target) == Head::Outcome(*outcome));
        own.map_or(&Says::All, |(_, says)| says)
    }

    /// Whether an engine may do anything in a state that comes to `target`.
    #[inline]
    pub fn is_discarded(&self, target: Id) -> bool {
        matches!(self.says(target), Says::Nothing)
    }

    /// Whether the value of `var` counts at `target`.
    #[inline]
    pub fn compares(&self, target: Id, var: usize) -> bool {
        match self.says(target) {
            Says::All => true,
            Says::Only(vars) => vars.contains(&var),
            Says::Nothing => false,
        }
    }

    pub fn narrow_outcome(&mut self, outcome: OutcomeId, says: Says<usize>) {
        Arc::make_mut(&mut self.signature).narrow.push((outcome, says));
    }

    /// The name of a variable, operator, `fun` or outcome. Other heads have the empty name.
    pub fn name(&self, head: Head) -> &str {
        match head {
            Head::Var(index) => &self.vars()[index as usize].name,
            Head::Op(op) => op.name(),
            Head::Call(index) => &self.fun(index).name,
            Head::Stmt(index) => &self.signature.stmts[index].0,
            Head::Outcome(index) => &self.signature.outcomes[index],
            Head::Flat(flat) => flat.name(),
            _ => "",
        }
    }

    /// What the spec declares under `name`.
    pub fn lookup(&self, name: &str) -> Option<Head> {
        Some(match *self.signature.names.get(name)? {
            Entry::Var(index) => Head::Var(index),
            Entry::Fun(index) => Head::Call(index),
            Entry::Stmt(index) => Head::Stmt(index),
            Entry::Outcome(index) => Head::Outcome(index),
            Entry::Flat(flat) => Head::Flat(flat),
        })
    }

    /// The built-in operator of that name, unless it is an added one whose name the spec has taken.
    pub fn built_in(&self, name: &str) -> Option<Op> {
        Op::named(name).filter(|op| !op.is_added() || self.lookup(name).is_none())
    }

    pub fn var_named(&self, name: &str) -> Option<usize> {
        self.signature.var_named(name)
    }

    /// What a `fun` or a statement operator takes. Any other head takes nothing.
    pub fn holes(&self, head: Head) -> smallvec::SmallVec<[HoleSort; 4]> {
        match head {
            Head::Call(index) => self.fun(index).params.iter().copied().map(Some).collect(),
            Head::Stmt(index) => self.signature.stmts[index].1[..].into(),
            _ => smallvec::SmallVec::new(),
        }
    }

    /// Every declared name, in the order of declaration within each kind.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let Signature { vars, funs, stmts, outcomes, .. } = &*self.signature;
        let values = vars.iter().map(|var| &var.name).chain(funs.iter().map(|fun| &fun.name));
        values.chain(stmts.iter().map(|stmt| &stmt.0)).chain(outcomes).map(|name| &**name)
    }

    /// The declarations as they stand, to [`Arena::restore`] after a program has added variables of its own.
    pub fn signature(&self) -> Arc<Signature> {
        self.signature.clone()
    }

    pub fn restore(&mut self, signature: Arc<Signature>) {
        self.signature = signature;
    }

    pub fn declare_var(&mut self, variable: Variable) -> Id {
        let signature = Arc::make_mut(&mut self.signature);
        let index = signature.vars.len();
        signature.names.insert(variable.name.clone(), Entry::Var(index as u32));
        signature.has_initial_values |= variable.initial.is_some();
        signature.vars.push(variable);
        self.var(index)
    }

    /// Another name for a variable.
    pub fn declare_alias(&mut self, name: &str, var: usize) {
        Arc::make_mut(&mut self.signature).names.insert(name.into(), Entry::Var(var as u32));
    }

    pub fn declare_code(&mut self, shape: CodeShape) {
        let signature = Arc::make_mut(&mut self.signature);
        signature.names.extend([Flat::Code, Flat::At].map(|flat| (flat.name().into(), Entry::Flat(flat))));
        signature.code = Some(shape);
    }

    pub fn declare_fun(&mut self, fun: Fun) {
        let signature = Arc::make_mut(&mut self.signature);
        signature.names.insert(fun.name.clone(), Entry::Fun(signature.funs.next_key()));
        signature.funs.push(fun);
    }

    pub fn declare_stmt(&mut self, name: &str, holes: Vec<HoleSort>) {
        let signature = Arc::make_mut(&mut self.signature);
        signature.names.insert(name.into(), Entry::Stmt(signature.stmts.next_key()));
        signature.stmts.push((name.into(), holes));
    }

    pub fn declare_outcome(&mut self, name: &str) -> Id {
        let signature = Arc::make_mut(&mut self.signature);
        let index = signature.outcomes.next_key();
        signature.names.insert(name.into(), Entry::Outcome(index));
        signature.outcomes.push(name.into());
        self.outcome(index)
    }
}
