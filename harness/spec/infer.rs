//! Sort inference: for integer literals, and for the variables that a typed program names beyond `vars`.

use super::ast::{ExprId, Shape};
use super::declare::MAX_VARIABLES;
use super::elaborate::{Elaborator, Local};
use crate::term::{Class, Head, Op, Operand, Scalar, Sort, Typing, Variable, grow};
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
    /// A map from words to words.
    Memory,
}

/// Undeclared variables, in the order of their first use.
#[derive(Default)]
struct Unknowns {
    order: Vec<Arc<str>>,
    needs: FxHashMap<Arc<str>, Need>,
}

impl Unknowns {
    fn note(&mut self, name: &Arc<str>, need: Need) {
        if !self.needs.contains_key(name) {
            self.order.push(name.clone());
        }
        let known = self.needs.entry(name.clone()).or_insert(need);
        *known = need.max(*known);
    }
}

/// Each pass carries a sort across at least one assignment or comparison, against the order of the text.
const MAX_PASSES: usize = 32;

fn array_of(element: Option<Sort>) -> Option<Sort> {
    element?.scalar().map(Sort::Array)
}

fn stream_of(element: Option<Sort>) -> Option<Sort> {
    element?.scalar().map(Sort::Stream)
}

impl Elaborator<'_> {
    /// The sort that an expression has whatever its context, if there is one.
    pub fn natural(&mut self, id: ExprId) -> Option<Sort> {
        let expr = &self.exprs[id];
        let is_deep = expr.depth > 1;
        if is_deep && let Some(&known) = self.naturals.get(&id) {
            return known;
        }
        let sort = grow(|| match &expr.shape {
            Shape::Lit(value) => Some(value.sort()),
            Shape::List | Shape::Repeated(_) => array_of(self.first_natural(&expr.args)),
            Shape::Map => self.natural_map(id),
            Shape::Op(op) => self.natural_result(*op, &expr.args),
            Shape::Name(name) if self.address_named(name).is_some() => self.address_named(name).map(|(_, sort)| sort),
            Shape::Name(name) | Shape::Call(name) => match (self.scope.get(name), self.arena.lookup(name), &**name) {
                (Some(Local::State(_)), ..) => self.first_natural(&expr.args),
                (Some(&Local::Let(body)), ..) if expr.args.is_empty() => self.natural(body),
                (Some(Local::Formal(_, sort) | Local::Any(_, sort)), ..) if expr.args.is_empty() => Some(*sort),
                (Some(Local::Param(_, param)), ..) if expr.args.is_empty() => param.hole.sort(),
                (_, Some(Head::Var(index)), _) if expr.args.is_empty() => Some(self.arena.vars()[index as usize].sort),
                (_, Some(Head::Call(index)), _) => Some(self.arena.fun(index).result),
                (_, _, "defined") => Some(Sort::Bool),
                (_, _, "rat") if !expr.args.is_empty() => Some(Sort::Rat),
                _ => self.natural_result(self.built_in(name)?, &expr.args),
            },
            _ => None,
        });
        if is_deep {
            self.naturals.insert(id, sort);
        }
        sort
    }

    fn first_natural(&mut self, args: &[ExprId]) -> Option<Sort> {
        args.iter().find_map(|&arg| self.natural(arg))
    }

    /// As [`Elaborator::natural`], in a place that takes a stream. A list there is one.
    fn natural_stream(&mut self, id: ExprId) -> Option<Sort> {
        let expr = &self.exprs[id];
        match expr.shape {
            Shape::List | Shape::Repeated(_) => stream_of(self.first_natural(&expr.args)),
            _ => self.natural(id),
        }
    }

    fn natural_result(&mut self, op: Op, args: &[ExprId]) -> Option<Sort> {
        if args.len() != op.arity() {
            return None;
        }
        match op.typing() {
            Typing::Unary(Class::Bool) | Typing::Binary(Class::Bool) | Typing::Comparison(_) => Some(Sort::Bool),
            Typing::Unary(Class::Stream) | Typing::Counted(_) => self.natural_stream(args[0]),
            Typing::Unary(_) | Typing::Binary(_) => self.first_natural(args),
            Typing::Conversion(_, result) => Some(result),
            Typing::Conditional => self.first_natural(&args[1..]),
            Typing::Select => {
                let holder = self.map_operand(Typing::Select, args, None).or_else(|| self.natural(args[0]))?;
                holder.element().or(holder.entry().map(|[_, value]| value))
            }
            Typing::Draw { .. } => self.natural_stream(args[0])?.element(),
            Typing::Store => self.map_operand(Typing::Store, args, None).or_else(|| self.natural_array(args)),
            Typing::Resize | Typing::Push => self.natural_array(args),
            Typing::StoreCells => self.map_operand(Typing::StoreCells, args, None),
            Typing::LoadCells => {
                let cell_width = self.map_operand(Typing::LoadCells, args, None)?.cell_width()?;
                Sort::bv(cell_width * u64::from(self.natural_operand(args[2]).1?))
            }
            Typing::Concat | Typing::Extract | Typing::Extend | Typing::ToBits => {
                let operands: Vec<Operand> = args.iter().map(|&arg| self.natural_operand(arg)).collect();
                op.sort(&operands)
            }
        }
    }

    /// The sort of an array that is the first of `args`, and is to hold the last.
    fn natural_array(&mut self, args: &[ExprId]) -> Option<Sort> {
        self.natural(args[0]).or_else(|| array_of(self.natural(*args.last()?)))
    }

    fn natural_operand(&mut self, id: ExprId) -> Operand {
        match self.exprs.constant(id) {
            Some(count) => (Sort::Int, count.try_into().ok()),
            None => (self.natural(id).unwrap_or(Sort::Int), None),
        }
    }

    /// The sort that each argument of `op` must have, as far as its siblings and the context tell.
    pub fn operand_sorts(&mut self, op: Op, args: &[ExprId], want: Option<Sort>) -> [Option<Sort>; 3] {
        const INT: Option<Sort> = Some(Sort::Int);
        const BOOL: Option<Sort> = Some(Sort::Bool);
        if matches!(op.typing().first(), Class::Indexed | Class::Memory)
            && let Some(map @ Sort::Map(key, value)) = self.map_operand(op.typing(), args, want)
        {
            return [Some(map), Some(key.into()), (op.typing() == Typing::Store).then_some(value.into())];
        }
        match op.typing() {
            Typing::Unary(Class::Bool) | Typing::Binary(Class::Bool) => [BOOL; 3],
            Typing::Unary(Class::Array) => [self.natural(args[0]).or(want), INT, None],
            Typing::Unary(Class::Stream) | Typing::Counted(_) => [self.natural_stream(args[0]).or(want), INT, None],
            Typing::Draw { .. } => [self.natural_stream(args[0]).or(stream_of(want.or(INT))), None, None],
            Typing::Unary(_) | Typing::Binary(_) => {
                [self.first_natural(args).or(want.filter(|sort| sort.is_numeric())); 3]
            }
            Typing::Comparison(_) => [self.first_natural(args); 3],
            Typing::Conditional => {
                let branches = want.or_else(|| self.first_natural(&args[1..]));
                [BOOL, branches, branches]
            }
            Typing::Conversion(Class::Int, _) | Typing::ToBits => [INT; 3],
            Typing::Conversion(Class::Rat, _) => [Some(Sort::Rat); 3],
            Typing::Select => [self.natural(args[0]).or(array_of(want)), INT, None],
            typing @ (Typing::Store | Typing::Resize | Typing::Push) => {
                let array = self.natural_result(op, args).or(want.filter(|sort| sort.element().is_some()));
                let element = array.and_then(Sort::element);
                [array, if typing == Typing::Push { element } else { INT }, element]
            }
            Typing::Conversion(..) | Typing::Concat | Typing::Extract | Typing::Extend => [None; 3],
            Typing::LoadCells | Typing::StoreCells => [None; 3],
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
        self.arena.declare_var(Variable::new(name.clone(), sort));
    }

    fn default_sort(&self, need: Need) -> Sort {
        let fits = |sort: &Sort| match need {
            Need::Anything => true,
            Need::Number => sort.is_numeric(),
            Need::Ordered => matches!(sort, Sort::Int | Sort::Rat),
            Need::BitVector => matches!(sort, Sort::Bv(_)),
            Need::Array => matches!(sort, Sort::Array(_)),
            Need::Memory => sort.cell_width().is_some(),
        };
        let declared = self.arena.vars().iter().filter(|var| !var.hidden).map(|var| var.sort).find(fits);
        let declared_map = || self.arena.vars().iter().find(|var| !var.hidden && var.sort.is_map()).map(|var| var.sort);
        match declared {
            Some(sort) => sort,
            None if need == Need::Array => declared_map().unwrap_or(Sort::Array(Scalar::Int)),
            None => Sort::Int,
        }
    }

    /// Notes what each use under `id` needs of an unknown name, and declares those whose sort is settled.
    fn gather(&mut self, id: ExprId, want: Option<Sort>, need: Need, unknowns: &mut Unknowns) {
        let expr = &self.exprs[id];
        let op = match &expr.shape {
            Shape::Name(name) if self.arena.lookup(name).is_none() => {
                unknowns.note(name, need);
                if let Some(sort) = want.filter(|sort| !sort.is_stream()) {
                    self.declare(name, sort);
                }
                return;
            }
            Shape::Op(op) => Some(*op),
            Shape::Call(name) => self.built_in(name),
            _ => None,
        };
        let Some(op) = op.filter(|op| op.arity() == expr.args.len()) else {
            for (place, &arg) in expr.args.iter().enumerate() {
                grow(|| self.gather(arg, self.declared_sort(&expr.shape, place), Need::Anything, unknowns));
            }
            return;
        };
        let wants = self.operand_sorts(op, &expr.args, want);
        let beside_integer = expr.args.iter().any(|&arg| matches!(self.exprs[arg].shape, Shape::Integer(_)));
        for (place, &arg) in expr.args.iter().enumerate() {
            let need = match op.typing().first() {
                Class::Array | Class::Indexed if place == 0 => Need::Array,
                Class::Memory if place == 0 => Need::Memory,
                Class::Memory => Need::BitVector,
                Class::Indexed => Need::Anything,
                Class::Ordered => Need::Ordered,
                Class::Int if op.operands() == 2 => Need::Ordered,
                Class::Number => need.max(Need::Number),
                Class::Any if beside_integer => Need::Number,
                Class::Bits => Need::BitVector,
                Class::Any | Class::Bool | Class::Int | Class::Rat | Class::Array | Class::Stream => Need::Anything,
            };
            grow(|| self.gather(arg, wants[place], need, unknowns));
        }
    }

    /// The sort that a statement or a `fun` declares for its argument at `place`.
    fn declared_sort(&self, shape: &Shape, place: usize) -> Option<Sort> {
        match shape {
            Shape::Stmt(operator) => self.language.operators[*operator].params[place].hole.sort(),
            Shape::Call(name) => self.arena.holes(self.arena.lookup(name)?).get(place).copied().flatten(),
            _ => None,
        }
    }
}
