//! Terms whose spelling in the protocol does not say their sort.
//!
//! `["array"]` is the empty array of any sort, `["+"]` is any zero, and a solver may print a real as a whole number.
//! Each is read as being about `Int`s, and is rebuilt here if its place needs something else.

use crate::term::{Arena, Args, Head, Id, Op, Scalar, Sort, Typing, Val, grow};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Loose {
    /// Empty sums and products.
    pub units: FxHashSet<Id>,
    /// `Int`s that came as SMT-LIB.
    pub wholes: FxHashSet<Id>,
    recast: FxHashMap<(Id, Scalar), Option<Id>>,
}

/// A sort itself if it is scalar, and otherwise what it holds.
fn scalar(sort: Sort) -> Option<Scalar> {
    sort.element().unwrap_or(sort).scalar()
}

/// Whether an argument has the scalar sort that the operator is about, and is no index, count or condition.
fn carries(op: Op, place: usize) -> bool {
    place < op.operands()
        && !matches!(
            (op.typing(), place),
            (Typing::Conditional, 0) | (Typing::Select | Typing::Store | Typing::Resize, 1)
        )
}

impl Loose {
    /// `id` as a term of the sort `want` if it can be one, and otherwise as it is.
    pub fn fit(&mut self, arena: &mut Arena, id: Id, want: Option<Sort>) -> Id {
        want.and_then(scalar).and_then(|want| self.recast(arena, id, want)).unwrap_or(id)
    }

    /// Applies an operator, with its loose arguments at the first sort that fits.
    pub fn apply(&mut self, arena: &mut Arena, op: Op, args: &[Id]) -> Result<Id, String> {
        let args: Args = match (op, args) {
            (Op::Ite, &[test, yes, no]) => [self.fit(arena, test, Some(Sort::Bool)), yes, no].into_iter().collect(),
            (Op::Select | Op::Store, &[map, ref rest @ ..]) if arena.sort(map).is_map() => {
                let wants = arena.sort(map).entry().into_iter().flatten();
                let fitted = rest.iter().zip(wants).map(|(&arg, want)| self.fit(arena, arg, Some(want)));
                [map].into_iter().chain(fitted).collect()
            }
            _ => args.into(),
        };
        arena.try_op(op, &args).or_else(|mismatch| {
            let sorts = args.iter().filter_map(|&arg| arena.kind(arg)).chain([Sort::Bool, Sort::Rat]);
            let mut sorts: Vec<Sort> = sorts.chain(arena.vars().iter().filter_map(|var| var.sort.element())).collect();
            sorts.dedup();
            let attempt = |sort: Sort| {
                let fit = |(place, &arg): (usize, &Id)| self.fit(arena, arg, carries(op, place).then_some(sort));
                let args: Args = args.iter().enumerate().map(fit).collect();
                arena.try_op(op, &args).ok()
            };
            sorts.into_iter().find_map(attempt).ok_or(mismatch)
        })
    }

    fn recast(&mut self, arena: &mut Arena, id: Id, want: Scalar) -> Option<Id> {
        let own = arena.kind(id)?;
        if scalar(own) == Some(want) {
            return Some(id);
        }
        if let Some(&known) = self.recast.get(&(id, want)) {
            return known;
        }
        let result = match (arena.value(id), arena.head(id)) {
            (Some(value), _) if value == Val::zero(own) && matches!(own, Sort::Array(_)) => {
                Some(arena.zero(Sort::Array(want)))
            }
            (Some(Val::Int(unit)), _) if self.units.contains(&id) && want != Scalar::Bool => {
                Some(arena.lit(Val::number(want.into(), unit)))
            }
            (Some(Val::Int(whole)), _) if self.wholes.contains(&id) && want == Scalar::Rat => {
                Some(arena.lit(Val::Rat(whole.into())))
            }
            _ if self.wholes.contains(&id) && want == Scalar::Rat => Some(arena.op(Op::ToRat, &[id])),
            // A quotient of integers is another number than that of rationals.
            (_, Head::Op(Op::Div)) if !self.wholes.is_empty() => None,
            (_, Head::Op(op)) => grow(|| self.rebuild(arena, id, op, want)),
            _ => None,
        };
        self.recast.insert((id, want), result);
        result
    }

    fn rebuild(&mut self, arena: &mut Arena, id: Id, op: Op, want: Scalar) -> Option<Id> {
        let mut args = Args::from_slice(arena.args(id));
        for (place, arg) in args.iter_mut().enumerate().filter(|(place, _)| carries(op, *place)) {
            let padding = (op, place) == (Op::Sized, 2) && *arg == arena.zero(Sort::Int);
            *arg = if padding { arena.zero(want.into()) } else { self.recast(arena, *arg, want)? };
        }
        arena.try_op(op, &args).ok().filter(|&rebuilt| scalar(arena.sort(rebuilt)) == Some(want))
    }
}
