//! Sorts, values, operators and terms. This layer knows nothing of rules.

mod arena;
mod batch;
mod choices;
mod code;
mod convert;
mod display;
mod eval;
mod ids;
mod map;
mod ops;
mod packed;
mod public;
mod rewrite;
mod signature;
mod sorts;
mod state;
mod tree;
mod value;

pub use crate::stack::grow;
pub use arena::{Arena, Args, Head, Id, Mark, Placeholder};
pub use batch::{Batch, Lanes, has_lane, lanes, lanes_where};
pub use choices::Choices;
pub use code::{CodeShape, Flat, Layout, MAX_INSTRUCTIONS};
pub use convert::{Exporter, Importer};
pub use display::{Binding, InfixFun, PRINTED_NODES, level_of, operand_text, text_with};
pub use eval::{Evaluator, Scope, Take};
pub(crate) use ids::id_type;
pub use ids::{FunId, OperatorId, OutcomeId};
pub use map::{MAX_ENTRIES, Map, Memory};
pub use ops::{ArraySmt, CellOrder, Class, MAX_LENGTH, Op, Operand, Smt, SmtWords, Syntax, Typing, apply};
pub use packed::{CHECK_BITS, Heap, HeapMark, RUN_BITS, Touch, Word};
pub use public::Value;
pub use signature::{Distribution, Fun, Says, Variable};
pub use sorts::{FEW_ITEMS, MAX_WIDTH, Samples, Scalar, Sort};
pub use state::State;
pub use tree::{Term, View};
pub use value::{Stream, Val, signed};

/// A term of fewer nodes than this cannot be deep enough to trouble the stack.
const SHALLOW: u32 = 64;

/// As [`grow`], for a walk over a term of `size` nodes. A shallow term skips the test.
#[inline(always)]
pub fn deep<T>(size: u32, walk: impl FnOnce() -> T) -> T {
    if size < SHALLOW { walk() } else { grow(walk) }
}
