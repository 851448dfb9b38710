//! Terms as the library's users see them: owned, shared and independent of any arena.

use super::{Id, Op, Operand, SHALLOW, Sort, State, Value, deep};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// A fold remembers its result for a shared subterm of this many nodes.
const MEMO_FROM: u32 = 32;

/// An expression, a statement or an outcome. Cloning shares it, and no depth overflows the stack.
///
/// Building one never fails: an ill-sorted term is reported when an engine replies with it.
///
/// ```
/// use syncrete::{Op, Sort, State, Term, Value, View};
///
/// let x = Term::var("x", Sort::Int);
/// let negative = Term::op(Op::Lt, [x.clone() + Term::from(1), Term::from(0)]);
/// assert_eq!(negative.to_string(), "x + 1 < 0");
/// assert!(matches!(negative.view(), View::Op(Op::Lt, [_, _])));
/// assert_eq!(negative.eval(&State::new().with("x", Value::from(-2))), Some(Value::from(true)));
/// ```
#[derive(Clone)]
pub struct Term(Arc<SharedNode>);

/// The outermost layer of a [`Term`], to match on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// A literal.
    Lit(&'a Value),
    /// A variable. In a symbolic state it stands for the variable's initial value.
    Var(&'a str),
    /// A built-in operator and its arguments.
    Op(Op, &'a [Term]),
    /// A `fun` of the spec and its arguments.
    Call(&'a str, &'a [Term]),
    /// A statement operator of the spec and its arguments, or an outcome, which has none.
    Stmt(&'a str, &'a [Term]),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Lit(Value),
    Var(Arc<str>),
    Op(Op),
    Call(Arc<str>),
    Stmt(Arc<str>),
}

/// The exporter's epoch and the id that a term had there, which spares the way back.
pub(super) type Origin = (u64, Id);

struct SharedNode {
    label: Label,
    args: SmallVec<[Term; 3]>,
    sort: Option<Sort>,
    size: u32,
    hash: u64,
    origin: Origin,
}

impl Drop for SharedNode {
    fn drop(&mut self) {
        if self.size >= SHALLOW {
            let mut pending: Vec<Term> = self.args.drain(..).collect();
            while let Some(term) = pending.pop() {
                if let Some(mut node) = Arc::into_inner(term.0) {
                    pending.extend(node.args.drain(..));
                }
            }
        }
    }
}

impl Term {
    pub(super) fn build(label: Label, sort: Option<Sort>, args: SmallVec<[Term; 3]>, origin: Origin) -> Term {
        let size = args.iter().fold(1u32, |size, arg| size.saturating_add(arg.0.size));
        let hash = FxBuildHasher.hash_one((&label, &args[..]));
        Term(Arc::new(SharedNode { label, args, sort, size, hash, origin }))
    }

    fn new(label: Label, sort: Option<Sort>, args: impl IntoIterator<Item = Term>) -> Term {
        Term::build(label, sort, args.into_iter().collect(), Origin::default())
    }

    /// A variable.
    pub fn var(name: &str, sort: Sort) -> Term {
        Term::new(Label::Var(name.into()), Some(sort), [])
    }

    /// A built-in operator applied to arguments.
    pub fn op(op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        let args: SmallVec<[Term; 3]> = args.into_iter().collect();
        let operands: Option<SmallVec<[Operand; 3]>> =
            args.iter().map(|arg| arg.value().map_or(Some((arg.sort()?, None)), |lit| Some(lit.operand()))).collect();
        Term::build(Label::Op(op), operands.and_then(|operands| op.sort(&operands)), args, Origin::default())
    }

    /// A call of the spec's `fun` of that name, whose result has the given sort.
    pub fn call(name: &str, sort: Sort, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Label::Call(name.into()), Some(sort), args)
    }

    /// A statement operator applied to arguments.
    pub fn stmt(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Label::Stmt(name.into()), None, args)
    }

    /// An outcome, such as `done`.
    pub fn outcome(name: &str) -> Term {
        Term::stmt(name, [])
    }

    /// The outermost layer.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.0.label {
            Label::Lit(value) => View::Lit(value),
            Label::Var(name) => View::Var(name),
            Label::Op(op) => View::Op(*op, self.args()),
            Label::Call(name) => View::Call(name, self.args()),
            Label::Stmt(name) => View::Stmt(name, self.args()),
        }
    }

    /// The arguments; none for a literal or a variable.
    #[inline]
    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// The arguments without the [counts](Term::counts).
    pub fn operands(&self) -> &[Term] {
        match self.0.label {
            Label::Op(op) => self.args().get(..op.operands()).unwrap_or(self.args()),
            _ => self.args(),
        }
    }

    /// The counts that an operator takes after its operands, as numbers: the high and the low bit of `extract`, the
    /// bits that an extension adds, and likewise for `to_bv`, `pow`, `nth` and `drop`. Other terms have
    /// none, and nor has an ill-sorted one whose counts are not all literals in range.
    ///
    /// ```
    /// use syncrete::{Op, Sort, Term};
    ///
    /// let x = Term::var("x", Sort::Bv(32));
    /// let byte = Term::op(Op::Extract, [x.clone(), Term::from(15), Term::from(8)]);
    /// assert_eq!(byte.operands(), [x.clone()]);
    /// assert_eq!(byte.counts(), [15, 8]);
    /// assert_eq!(Term::op(Op::SignExtend, [byte, Term::from(24)]).counts(), [24]);
    ///
    /// let sum = Term::from(1) + Term::from(2);
    /// assert!(sum.counts().is_empty() && sum.operands() == sum.args());
    /// assert!(Term::op(Op::Extract, [x.clone(), Term::from(15), x]).counts().is_empty());
    /// ```
    pub fn counts(&self) -> Vec<u32> {
        let count = |arg: &Term| u32::try_from(arg.value()?.0.count()?).ok();
        let counts: Option<Vec<u32>> = self.args()[self.operands().len()..].iter().map(count).collect();
        counts.unwrap_or_default()
    }

    /// The value of a literal.
    #[inline]
    pub fn value(&self) -> Option<&Value> {
        if let Label::Lit(value) = &self.0.label { Some(value) } else { None }
    }

    /// The sort of a well-sorted expression.
    pub fn sort(&self) -> Option<Sort> {
        self.0.sort
    }

    /// The number of nodes as a tree, up to `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// The same operator, `fun` or statement over other arguments.
    #[must_use]
    pub fn with_args(&self, args: impl IntoIterator<Item = Term>) -> Term {
        let args: SmallVec<[Term; 3]> = args.into_iter().collect();
        match self.0.label {
            _ if args.iter().map(Term::address).eq(self.args().iter().map(Term::address)) => self.clone(),
            Label::Op(op) => Term::op(op, args),
            _ => Term::new(self.0.label.clone(), self.0.sort, args),
        }
    }

    /// Computes a result for each node from those of its arguments. A large shared subterm is visited once.
    pub fn fold<T: Clone>(&self, mut visit: impl FnMut(&Term, &[T]) -> T) -> T {
        self.fold_with(&mut visit, &mut FxHashMap::default())
    }

    fn fold_with<T: Clone>(&self, visit: &mut dyn FnMut(&Term, &[T]) -> T, memo: &mut FxHashMap<usize, T>) -> T {
        let shared = self.size() >= MEMO_FROM && Arc::strong_count(&self.0) > 1;
        if shared && let Some(known) = memo.get(&self.address()) {
            return known.clone();
        }
        let args: SmallVec<[T; 3]> =
            deep(self.size(), || self.args().iter().map(|arg| arg.fold_with(visit, memo)).collect());
        let result = visit(self, &args);
        if shared {
            memo.insert(self.address(), result.clone());
        }
        result
    }

    /// Replaces all variables that `sigma` lists, at once.
    #[must_use]
    pub fn substitute(&self, sigma: &State) -> Term {
        self.fold(|term, args: &[Term]| match term.view() {
            View::Var(name) => sigma.get(name).unwrap_or(term).clone(),
            _ => term.with_args(args.iter().cloned()),
        })
    }

    /// The value in `state`, by [`Op::apply`]. `None` if the term is no expression, is ill-sorted, calls a `fun` or
    /// names a variable that the state does not list.
    pub fn eval(&self, state: &State<Value>) -> Option<Value> {
        self.fold(|term, args: &[Option<Value>]| match term.view() {
            View::Lit(value) => Some(value.clone()),
            View::Var(name) => state.get(name).cloned(),
            View::Op(op, _) => op.apply(&args.iter().cloned().collect::<Option<SmallVec<[Value; 3]>>>()?),
            _ => None,
        })
    }

    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(super) fn origin(&self) -> Origin {
        self.0.origin
    }

    fn equals(&self, other: &Term, proved: &mut FxHashSet<(usize, usize)>) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        let [a, b] = [&*self.0, &*other.0];
        if a.hash != b.hash || a.label != b.label || a.sort != b.sort || a.args.len() != b.args.len() {
            return false;
        }
        // Any difference ends the whole comparison, so a pair that is met again is equal.
        if a.size >= SHALLOW && !proved.insert((self.address(), other.address())) {
            return true;
        }
        deep(a.size, || a.args.iter().zip(&b.args).all(|(a, b)| a.equals(b, proved)))
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.equals(other, &mut FxHashSet::default()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl<T: Into<Value>> From<T> for Term {
    fn from(value: T) -> Term {
        let value = value.into();
        let sort = value.sort();
        Term::new(Label::Lit(value), Some(sort), [])
    }
}

macro_rules! operator {
    ($name:ident $method:ident => $op:ident $(, $right:ident)?) => {
        #[doc = concat!("Builds [`Op::", stringify!($op), "`].")]
        impl std::ops::$name for Term {
            type Output = Term;
            fn $method(self $(, $right: Term)?) -> Term {
                Term::op(Op::$op, [self $(, $right)?])
            }
        }
    };
}

operator!(Add add => Add, right);
operator!(Sub sub => Sub, right);
operator!(Mul mul => Mul, right);
operator!(BitAnd bitand => And, right);
operator!(BitOr bitor => Or, right);
operator!(Neg neg => Neg);
operator!(Not not => Not);
