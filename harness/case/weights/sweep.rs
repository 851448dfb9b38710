//! Which cases the sweep takes, and how it fills them.

use crate::case::odds::{Odds, OneIn, odds, one_in};
use Leaf::{Bound, Converted, Special, Step, Variable};

// The places of each task in a family of cases. The others are enumerated, random, or variations of the case before.

pub const FAMILY: u64 = 16;
/// Until each operator and statement has had its case. The first family is left to the smallest programs.
pub const SINGLE_PLACES: &[u64] = &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
pub const PAIR_PLACES: &[u64] = &[1, 5, 7, 11];
pub const LONG_PLACE: u64 = 4;
pub const LESSON_PLACE: u64 = 6;
pub const FEEDING_PLACE: u64 = 10;
pub const CONDITION_PLACE: u64 = 12;
/// In flat code, after its opening.
pub const INSTRUCTION_PLACES: &[u64] = &[0, 4, 8, 12];

pub const EARLY_FAMILIES: u64 = 128;
/// One family in so many has a long case.
pub const EARLY_LONG_EVERY: u64 = 4;
pub const LATE_LONG_EVERY: u64 = 32;
/// After this many families, long cases and lessons have had their turns, and come this much more seldom.
pub const SETTLED_FAMILIES: u64 = 640;
pub const SETTLED_EVERY: u64 = 8;

/// Few pairs are gone through again, with other literals.
pub fn pair_rounds(cases: u64) -> u64 {
    (500 / cases).clamp(1, 4)
}

/// How many cases a check of flat code starts with that only go through its instructions.
pub fn opening_cases(instructions: u64) -> u64 {
    (5 * instructions).min(320).max(instructions)
}

// Operands.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    /// The variable with this number, among those of its sort.
    Variable(usize),
    /// A variable of another sort, under the conversion with this number.
    Converted(usize),
    Special,
    /// A small positive number, as programs add.
    Step,
    /// A larger one, as programs compare with.
    Bound,
}

/// The leaves of a pair: the first two operands of the inner operator, and the others of the outer one.
pub struct Filling {
    pub inner: [Leaf; 2],
    pub outer: Beside,
}

#[derive(Clone, Copy)]
pub enum Beside {
    Leaf(Leaf),
    /// The inner term again, with another variable as this operand. Cancelling and factoring need that.
    Twin(usize),
    /// The inner term's last operand again, which an inverse needs.
    Last,
}

const X: Leaf = Variable(0);
const Y: Leaf = Variable(1);
const Z: Leaf = Variable(2);

pub const FILLINGS: &[Filling] = &[
    Filling { inner: [X, Step], outer: Beside::Leaf(X) },
    Filling { inner: [X, Y], outer: Beside::Leaf(X) },
    Filling { inner: [X, Special], outer: Beside::Leaf(Special) },
    Filling { inner: [Converted(0), Step], outer: Beside::Leaf(Bound) },
    Filling { inner: [X, Y], outer: Beside::Twin(0) },
    Filling { inner: [Special, Special], outer: Beside::Leaf(Special) },
    Filling { inner: [X, Step], outer: Beside::Last },
    Filling { inner: [X, Y], outer: Beside::Leaf(Y) },
    Filling { inner: [X, Y], outer: Beside::Twin(1) },
    Filling { inner: [X, Step], outer: Beside::Leaf(Bound) },
    Filling { inner: [Special, X], outer: Beside::Leaf(Special) },
    Filling { inner: [Converted(1), Step], outer: Beside::Leaf(Bound) },
    Filling { inner: [X, Special], outer: Beside::Leaf(X) },
    Filling { inner: [X, Y], outer: Beside::Leaf(Special) },
    Filling { inner: [Step, X], outer: Beside::Leaf(X) },
    Filling { inner: [X, Special], outer: Beside::Twin(0) },
    Filling { inner: [X, Special], outer: Beside::Last },
    Filling { inner: [X, X], outer: Beside::Leaf(Special) },
    Filling { inner: [X, Y], outer: Beside::Leaf(Z) },
];

pub const STEPS: &[i64] = &[1, 1, 2, 3];
pub const BOUNDS: &[i64] = &[3, 4, 7, 31];
/// Of the parts of a case about one operator that gives a `Bool`.
pub const CONDITION_IS_KEPT: Odds = odds(1, 2);
/// For a `fun`, in place of a special value.
pub const LITERAL_IS_WRITTEN: Odds = odds(1, 3);

// Programs.

pub const LONG_ROUNDS: &[usize] = &[70, 70, 130, 300];
pub const LONG_REPEATS: &[usize] = &[40, 70];
/// The instances of an instruction in its case.
pub const INSTRUCTION_REPEATS: usize = 4;
/// For each of those in turn: that an operand is a literal.
pub const INSTRUCTION_LITERALS: &[Odds] = &[odds(0, 2), odds(1, 2), odds(2, 2), odds(1, 2)];
/// In flat code, an instruction stands alone in one of this many rounds.
pub const BARE_ROUNDS: OneIn = one_in(8, 1);

pub const LESSON_IS_PROGRAM: Odds = odds(1, 3);
pub const VARIATIONS_IN_CASE: usize = 24;
pub const CHANGES_TO_LESSON: &[usize] = &[1, 1, 2, 3];
pub const VARIATION_HAS_SPECIALS: Odds = odds(1, 2);

// φ and states.

/// A run may have few other cases, and `pc-refinement` needs some with a φ.
pub const KEEPS_PC: Odds = odds(1, 4);

/// The states of a sweep's case that are left as they were drawn.
pub const ORDINARY_STATES: OneIn = one_in(4, 0);
/// The same where terms can be undefined, as they often are at special values.
pub const ORDINARY_STATES_IF_PARTIAL: OneIn = one_in(2, 0);
pub const OTHER_VARIABLE_IS_SPECIAL: Odds = odds(1, 2);
