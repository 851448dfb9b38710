//! Sort inference: for integer literals, and for the variables that a typed program names beyond `vars`.

use super::ast::{ExprId, Shape};
use super::declare::MAX_VARIABLES;
use super::elaborate::{Elaborator, Local};
use crate::term::{Head, Op, Operand, Scalar, Sort, Variable, grow};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the uses of an undeclared variable say when they do not fix its sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Anything,
    Number,
    Ordered,
    BitVector,
    Array,
}

/// Undeclared variables, in the order of their first use.
#[derive(Default)]
struct Unknowns {
    order: Vec<Arc<str>>,
    needs: FxHashMap<Arc<str>, Need>,
}

/// Each pass carries a sort across at least one assignment or comparison, against the order of the text.
const MAX_PASSES: usize = 32;

fn array_of(element: Option<Sort>) -> Option<Sort> {
    element?.scalar().map(Sort::Array)
}

fn is_uniform(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Rem | Neg | BvAnd | BvOr | BvXor | BvNot | BvShl | BvLshr | BvAshr)
        || matches!(op, BvUdiv | BvUrem | BvSdiv | BvSrem)
}

impl Elaborator<'_> {
    /// The sort that an expression has whatever its context, if there is one.
    pub fn natural(&mut self, id: ExprId) -> Option<Sort> {
        let expr = &self.exprs[id];
        if let Some(&known) = (expr.depth > 1).then(|| self.naturals.get(&id)).flatten() {
            return known;
        }
        let sort = grow(|| match &expr.shape {
            Shape::Lit(value) => Some(value.sort()),
            Shape::List => array_of(self.first_natural(&expr.args)),
            Shape::Op(op) => self.natural_result(*op, &expr.args),
            Shape::Name(name) | Shape::Call(name) => match (self.scope.get(name), self.arena.lookup(name), &**name) {
                (Some(Local::State(_)), ..) => self.first_natural(&expr.args),
                (Some(Local::Formal(_, sort)), ..) if expr.args.is_empty() => Some(*sort),
                (Some(Local::Param(_, hole)), ..) if expr.args.is_empty() => hole.sort(),
                (_, Some(Head::Var(index)), _) if expr.args.is_empty() => Some(self.arena.vars()[index as usize].sort),
                (_, Some(Head::Call(index)), _) => Some(self.arena.fun(index).result),
                (_, _, "defined") => Some(Sort::Bool),
                (_, _, "rat") if !expr.args.is_empty() => Some(Sort::Rat),
                _ => self.natural_result(self.built_in(name)?, &expr.args),
            },
            _ => None,
        });
        if expr.depth > 1 {
            self.naturals.insert(id, sort);
        }
        sort
    }

    fn first_natural(&mut self, args: &[ExprId]) -> Option<Sort> {
        args.iter().find_map(|&arg| self.natural(arg))
    }

    fn natural_result(&mut self, op: Op, args: &[ExprId]) -> Option<Sort> {
        if args.len() != op.arity() {
            return None;
        }
        match op {
            _ if is_uniform(op) => self.first_natural(args),
            _ if op.is_comparison() => Some(Sort::Bool),
            Op::Not | Op::And | Op::Or => Some(Sort::Bool),
            Op::Ite => self.first_natural(&args[1..]),
            Op::ToRat => Some(Sort::Rat),
            Op::Floor | Op::ToNat | Op::Len => Some(Sort::Int),
            Op::Select | Op::Head | Op::Nth => self.natural(args[0])?.element(),
            Op::Store | Op::Push | Op::Sized => {
                self.natural(args[0]).or_else(|| array_of(self.natural(args[args.len() - 1])))
            }
            Op::Pop | Op::Tail | Op::Drop | Op::Pow => self.natural(args[0]),
            _ => {
                let operand = |&arg: &ExprId| match &self.exprs[arg].shape {
                    Shape::Integer(count) => (Sort::Int, count.try_into().ok()),
                    _ => (self.natural(arg).unwrap_or(Sort::Int), None),
                };
                op.sort(&args.iter().map(operand).collect::<Vec<Operand>>())
            }
        }
    }

    /// The sort that each argument of `op` must have, as far as its siblings and the context tell.
    pub fn operand_sorts(&mut self, op: Op, args: &[ExprId], want: Option<Sort>) -> [Option<Sort>; 3] {
        let (int, bool) = (Some(Sort::Int), Some(Sort::Bool));
        match op {
            _ if is_uniform(op) => [self.first_natural(args).or(want.filter(|sort| sort.is_numeric())); 3],
            _ if op.is_comparison() => [self.first_natural(args); 3],
            Op::Not | Op::And | Op::Or => [bool; 3],
            Op::Ite => {
                let branches = want.or_else(|| self.first_natural(&args[1..]));
                [bool, branches, branches]
            }
            Op::ToRat | Op::ToBv => [int; 3],
            Op::Floor => [Some(Sort::Rat); 3],
            Op::Select => [self.natural(args[0]).or(array_of(want)), int, None],
            Op::Store | Op::Sized | Op::Push => {
                let array = self.natural_result(op, args).or(want.filter(|sort| sort.element().is_some()));
                let element = array.and_then(Sort::element);
                [array, if op == Op::Push { element } else { int }, element]
            }
            Op::Pop | Op::Tail | Op::Drop | Op::Pow => [self.natural(args[0]).or(want), int, None],
            _ => [None; 3],
        }
    }

    /// Declares each unknown name under `root` as a variable of the sort that its uses need.
    pub fn declare_unknowns(&mut self, root: ExprId) {
        let mut unknowns = Unknowns::default();
        // Arrays get their default first, since the sort of an element may settle other variables.
        for least in [Need::Array, Need::Anything] {
            for _ in 0..MAX_PASSES {
                let before = self.arena.vars().len();
                self.naturals.clear();
                self.gather(root, None, Need::Anything, &mut unknowns);
                if unknowns.order.is_empty() || self.arena.vars().len() > MAX_VARIABLES {
                    return;
                } else if self.arena.vars().len() == before {
                    break;
                }
            }
            for name in unknowns.order.iter().take(MAX_VARIABLES + 1) {
                let need = unknowns.needs[name];
                if need >= least && self.arena.lookup(name).is_none() {
                    self.declare(name, self.default_sort(need));
                }
            }
        }
        self.naturals.clear();
    }

    fn declare(&mut self, name: &Arc<str>, sort: Sort) {
        self.arena.declare_var(Variable { name: name.clone(), sort, hidden: false, distribution: None });
    }

    fn default_sort(&self, need: Need) -> Sort {
        let fits = |sort: &Sort| match need {
            Need::Anything => true,
            Need::Number => sort.is_numeric(),
            Need::Ordered => matches!(sort, Sort::Int | Sort::Rat),
            Need::BitVector => matches!(sort, Sort::Bv(_)),
            Need::Array => matches!(sort, Sort::Array(_)),
        };
        let declared = self.arena.vars().iter().filter(|var| !var.hidden).map(|var| var.sort).find(fits);
        declared.unwrap_or(if need == Need::Array { Sort::Array(Scalar::Int) } else { Sort::Int })
    }

    fn gather(&mut self, id: ExprId, want: Option<Sort>, need: Need, unknowns: &mut Unknowns) {
        let expr = &self.exprs[id];
        let op = match &expr.shape {
            Shape::Name(name) if self.arena.lookup(name).is_none() => {
                let known = unknowns.needs.entry(name.clone()).or_insert_with(|| {
                    unknowns.order.push(name.clone());
                    need
                });
                *known = need.max(*known);
                return want.filter(|sort| !sort.is_stream()).into_iter().for_each(|sort| self.declare(name, sort));
            }
            Shape::Op(op) => Some(*op),
            Shape::Call(name) => self.built_in(name),
            _ => None,
        };
        let op = op.filter(|op| op.arity() == expr.args.len());
        let wants = op.map(|op| self.operand_sorts(op, &expr.args, want));
        let counted = expr.args.iter().any(|&arg| matches!(self.exprs[arg].shape, Shape::Integer(_)));
        for (place, &arg) in expr.args.iter().enumerate() {
            let want = match &expr.shape {
                Shape::Stmt(operator) => self.language.operators[*operator].params[place].hole.sort(),
                Shape::Call(name) if op.is_none() => match self.arena.lookup(name) {
                    Some(Head::Call(index)) => self.arena.fun(index).params.get(place).copied(),
                    _ => None,
                },
                _ => wants.and_then(|wants| wants[place]),
            };
            let need = match op {
                Some(Op::Len | Op::Select | Op::Store | Op::Push | Op::Pop) if place == 0 => Need::Array,
                Some(Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Div | Op::Rem) => Need::Ordered,
                Some(Op::Add | Op::Sub | Op::Mul | Op::Neg) => need.max(Need::Number),
                Some(Op::Eq | Op::Ne) if counted => Need::Number,
                Some(op) if (Op::BvAnd..=Op::ToNat).contains(&op) => Need::BitVector,
                _ => Need::Anything,
            };
            grow(|| self.gather(arg, want, need, unknowns));
        }
    }
}
