//! How often the generator does each thing. All of its weights are here, in the order in which a case is made, but for
//! those of flat [`code`] and of the [`sweep`].
//!
//! A row of a table has a name and a weight. The entries of a plain list are equally likely. Where a language lacks
//! what a row needs, the generator falls back on a plainer row. A change here changes the case that each seed gives.

pub mod code;
pub mod sweep;

use super::odds::{Odds, OneIn, WeightTable, odds, one_in, weighted};
use crate::search::Miss;
use crate::term::{Id, Op};
use ValueSource::{Earlier, Edge, Simplest, Small, Unusual, Written};
use std::ops::Range;

// The grammar's lotteries.

pub const PRODUCTION: usize = 8;
/// The operators that have another weight than [`PRODUCTION`].
pub const OPERATORS: &WeightTable<Op> =
    &[(Op::Select, 16), (Op::Lt, 12), (Op::Eq, 12), (Op::Len, 4), (Op::Neg, 4), (Op::BvNot, 4)];
/// One that gives a scalar, and that programs may not use.
pub const SYMBOLIC_PRODUCTION: usize = 3;
/// An infix comparison of anything but numbers of which there are variables.
pub const DULL_COMPARISON: usize = 1;
pub const FORM: usize = 4;
/// A form with no parameters.
pub const BARE_FORM: usize = 1;
pub const BRANCH: usize = 3;
pub const ONE_ARMED_BRANCH: usize = 1;
/// As the term of a case: a scalar of which there are variables, and any other sort.
pub const SCALAR_TERM: usize = 4;
pub const OTHER_TERM: usize = 1;

// The size and the style of a case.

/// For a growth from 0 to 256. Even a grown run keeps making small cases, since those are the quickest to check.
pub fn scales(growth: usize) -> Range<usize> {
    2..4 + growth / 40
}

pub fn statement_counts(scale: usize) -> Range<usize> {
    1..3 + scale
}

/// The size of the largest expression that a case may have.
pub fn largest_expressions(scale: usize) -> Range<usize> {
    3..6 + 2 * scale
}

weighted! {
    /// The share of operators and forms that is switched on.
    SWARM: SwarmDensity {
        All = 2,
        ThreeQuarters = 1,
        Half = 1,
    }
}

/// How the values of one state, or the literals of one case, are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    /// 0 and 1, so that variables coincide and indexes are in bounds.
    Tiny,
    Small,
    Mixed,
    Wide,
}

pub const LITERAL_SPREAD: &WeightTable<Spread> =
    &[(Spread::Small, 3), (Spread::Tiny, 1), (Spread::Mixed, 3), (Spread::Wide, 1)];
pub const VARIABLES_USED: &[usize] = &[usize::MAX, usize::MAX, 2, 2, 1];
pub const LITERAL_LEAVES: &[Odds] = &[odds(6, 16), odds(6, 16), odds(2, 16), odds(2, 16), odds(10, 16)];
/// These are read on a ticket of [`NEW_CONDITION`], whose last rows they displace.
pub const PLANTED_CONDITIONS: &[Odds] = &[odds(2, 16), odds(3, 16), odds(4, 16), odds(14, 16)];
/// The weight of [`ConditionOrigin::Correlated`].
pub const CORRELATED_CONDITIONS: &[usize] = &[3, 3, 6, 20];
/// The same three, for the shrinker, which draws no style.
pub const PLAIN_LITERAL_LEAVES: Odds = odds(6, 16);
pub const PLAIN_PLANTED_CONDITIONS: Odds = odds(3, 16);
pub const PLAIN_CORRELATED_CONDITIONS: usize = 5;

// The shape of the program.

weighted! {
    /// The kinds of program. Each has a function, which `generate/shapes.rs` calls.
    PROGRAM: ProgramShape {
        OneLargeStatement = 20,
        TwoLargeStatements = 12,
        Decision = 76,
        UnusualForm = 24,
        Any = 24,
        Chain = 63,
        Branching = 68,
        Ladder = 32,
        Exits = 48,
        Accesses = 40,
        Tower = 3,
        ShortLoop = 48,
    }
}

/// These three are read on the ticket of [`PROGRAM`].
pub const BRANCHING_DEPTH: &[usize] = &[1, 2, 3];
pub const SHORT_LOOP_ROUNDS: &[usize] = &[0, 1, 2, 3, 4, 5];
pub const FOLLOWS_PATHS: &WeightTable<bool> = &[(true, 1), (false, 3)];

pub const ARM_EXITS: Odds = odds(1, 2);
pub const STATEMENTS_IN_ARM: &[usize] = &[1, 1, 1, 1, 2];
pub const STATEMENTS_BEFORE_BRANCH: &[usize] = &[0, 0, 1, 2];
pub const MORE_AFTER_BRANCH: Odds = odds(1, 2);
pub const LADDER_DRAWS: Odds = odds(2, 3);
pub const LADDER_SETS: Odds = odds(1, 2);
pub const LADDER_ARM_IS_BRIEF: Odds = odds(1, 4);

pub const EXIT_IS_HANDLED: Odds = odds(2, 3);
pub const EXITS_NEST: Odds = odds(1, 4);
pub const MORE_AFTER_HANDLER: Odds = odds(1, 4);
pub const EXIT_CONDITION_IS_FIXED: Odds = odds(2, 3);
pub const FIXED_EXIT_CONDITION: &[Id] = &[Id::FALSE, Id::FALSE, Id::TRUE];
/// Read on the ticket of [`EXIT_USE`].
pub const EFFECT_BEFORE_EXIT: Odds = odds(1, 2);
pub const EFFECT_AFTER_EXIT: Odds = odds(1, 5);

weighted! {
    /// When an arm reaches its exit.
    EXIT_USE: ExitUse {
        Always = 6,
        UnderBranch = 8,
        Never = 2,
    }
}

pub const ACCESSES: Range<usize> = 3..6;
pub const ACCESS_READS: Odds = odds(1, 5);
pub const LITERAL_INDEX: &[i64] = &[0, 0, 1];
pub const WRITE_IS_NUMBERED: Odds = odds(2, 3);

weighted! {
    ACCESS_INDEX: AccessIndex {
        Literal = 3,
        Variable = 3,
        Any = 1,
    }
}

pub const TOWER_OF_STATEMENTS: Odds = odds(1, 3);
pub const LONG_LOOP_SUMS: Odds = odds(2, 3);
pub const COUNTS_DOWN: Odds = odds(1, 3);
pub const COUNTS_FIRST: Odds = odds(1, 3);
pub const COUNTER_IS_NOT_SET: Odds = odds(2, 5);
/// For a branch or a loop that tests a number.
pub const TEST_IS_DIFFERENCE: Odds = odds(1, 2);

/// For an engine that asks for concrete starts: that a case has one, that it is of all variables, and else of each.
pub const STARTS_CONCRETE: Odds = odds(1, 3);
pub const ALL_START_CONCRETE: Odds = odds(1, 4);
pub const VARIABLE_STARTS_CONCRETE: Odds = odds(1, 2);

// Statements.

#[derive(Clone, Copy)]
pub enum StatementLayout {
    Leaf,
    /// A sequence that is split anywhere.
    Halves,
    /// A sequence of one statement and the rest.
    FirstAndRest,
    Compound,
}

/// For a statement that is to hold about `count` leaves. A sequence is likelier for more of them.
#[inline(always)]
pub fn statement_layouts(count: usize) -> [(StatementLayout, usize); 3] {
    use StatementLayout::*;
    if count <= 1 {
        return [(Leaf, 29), (FirstAndRest, 0), (Compound, 3)];
    }
    let bonus = count.min(8);
    [(Halves, 4), (FirstAndRest, 4 + bonus), (Compound, 24 - bonus)]
}

pub const LOOP_IS_COUNTED: Odds = odds(1, 2);
pub const NESTED_LOOP_ROUNDS: Range<usize> = 0..5;

weighted! {
    /// A statement again, with the state changed or not, is what a cache confuses.
    LEAF_STATEMENT: LeafStatement {
        New = 26,
        EarlierChanged = 3,
        Earlier = 3,
    }
}

pub const STATEMENT_IS_REMEMBERED: Odds = odds(1, 2);
/// In a language whose terms can be undefined.
pub const ARGUMENT_IS_PATTERN: Odds = odds(1, 4);

// Conditions.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConditionOrigin {
    New,
    /// An earlier one, or nearly.
    Correlated,
    Leaf,
}

#[inline(always)]
pub fn condition_origins(correlated: usize) -> [(ConditionOrigin, usize); 3] {
    use ConditionOrigin::*;
    [(New, 31 - correlated), (Correlated, correlated), (Leaf, 1)]
}

pub const CHANGES_TO_CORRELATED: &[usize] = &[0, 1, 1, 2];

weighted! {
    NEW_CONDITION: ConditionShape {
        Any = 5,
        Bundle = 2,
        Pattern = 2,
        Window = 2,
        Bound = 5,
    }
}

pub const SUBJECT_IS_COMPOUND: Odds = odds(1, 4);
pub const LIMIT_COMES_FIRST: Odds = odds(2, 5);
pub const BOUND_IS_NEGATED: Odds = odds(1, 4);
pub const WINDOW_WIDTH: &[i64] = &[0, 1, 1, 1, 2, 2, -1, 3];
pub const WINDOW_SUBJECTS_DIFFER: Odds = odds(1, 2);
pub const UPPER_END_COMES_FIRST: Odds = odds(1, 4);

weighted! {
    /// The ends of a window that are written as the negation of the opposite order. Half-open ranges are most common.
    NEGATED_ENDS: NegatedEnds {
        Neither = 1,
        Lower = 2,
        Upper = 1,
        Both = 1,
    }
}

weighted! {
    /// A scalar of the planted state.
    PLANTED_VALUE: PlantedValue {
        Tiny = 4,
        TinyIfPartial = 4,
        Mixed = 5,
        /// One ticket for each number from -9 to 9.
        Digit = 19,
    }
}

pub const FACT_IS_EQUATION: Odds = odds(1, 3);
pub const FACT_IS_ABOUT_PATTERN: Odds = odds(1, 6);
pub const FACT_MISS: &[i64] = &[0, 1, -1];
pub const BOUNDS_ON_OPERAND: &[usize] = &[0, 1, 1, 1, 1, 2];
pub const BOUND_IS_NEAR_VALUE: Odds = odds(1, 4);
pub const BOUND_MISS: &[i64] = &[0, 0, -1, 1, -2, 2, -3, -2, 4];

// Expressions.

pub const EXPRESSION_IS_PATTERN: Odds = odds(1, 4);

weighted! {
    COMPOUND: CompoundOrigin {
        New = 22,
        /// The operator around it, again.
        Chained = 6,
        EarlierChanged = 2,
        Earlier = 2,
    }
}

weighted! {
    /// Two operands of one category.
    OPERAND_PAIR: OperandPair {
        Unrelated = 12,
        OneLiteral = 10,
        TwoLiterals = 2,
        /// The same subterm again: whole, or nearly.
        Copies = 8,
    }
}

/// Read on the ticket of [`OPERAND_PAIR`].
pub const CHANGES_TO_COPY: &[usize] = &[0, 0, 1, 1, 1, 1, 2, 3];
pub const PAIR_IS_SWAPPED: Odds = odds(2, 5);
pub const INDEX_IS_TINY: Odds = odds(7, 8);
pub const INDEX_IS_COMPOUND: Odds = odds(1, 5);
pub const MAP_ENTRIES: &[usize] = &[0, 1, 1, 2, 2, 3, 4, 6];
pub const MAP_HAS_DEFAULT: Odds = odds(1, 2);
/// Otherwise its key is drawn afresh.
pub const MAP_ENTRY_FOLLOWS_LAST: Odds = odds(1, 2);
/// Of the states that are filled. The values of the others are like any, so that they can serve as keys and counts.
pub const FILLING_IS_ARBITRARY: Odds = odds(1, 2);
pub const LITERAL_ARRAY: Odds = odds(1, 16);
pub const LITERAL_STREAM: Odds = odds(0, 16);
pub const HIDDEN_VARIABLE: Odds = odds(1, 6);
/// A definition followed by its use.
pub const WRITTEN_VARIABLE: Odds = odds(1, 4);

// Patterns.

pub const PATTERN_COMPARES: Odds = odds(3, 4);
pub const COMPARISON_OF_TWINS: Odds = odds(3, 5);
pub const OPERATION_ON_TWINS: Odds = odds(1, 5);
pub const PATTERN_JOINS_CONSTANTS: Odds = odds(2, 5);
pub const PATTERN_REPEATS_OPERAND: Odds = odds(1, 3);
pub const TWINS_ARE_EQUAL: Odds = odds(1, 8);
pub const TWIN_IS_SWAPPED: Odds = odds(1, 5);
pub const CONSTANTS_SHARE_OPERATOR: Odds = odds(1, 2);
pub const CONSTANT_COMES_FIRST: Odds = odds(1, 5);
pub const ZERO_OR_ONE_IS_REDRAWN: Odds = odds(2, 3);

/// The leaves under one operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LeafMix {
    Variables,
    OneVariableTwice,
    LiteralSecond,
    LiteralFirst,
    Literals,
}

#[inline(always)]
pub fn leaf_mixes(mostly_literals: bool) -> [(LeafMix, usize); 5] {
    use LeafMix::*;
    let literals = if mostly_literals { 11 } else { 3 };
    [(Variables, 3), (OneVariableTwice, 3), (LiteralSecond, 5), (LiteralFirst, 2), (Literals, literals)]
}

// Small changes.

weighted! {
    TWEAK: CompoundTweak {
        Operand = 11,
        Operator = 1,
        Swap = 1,
        Negate = 3,
    }
}

/// These two are read on the ticket of [`TWEAK`].
pub const LEAF_IS_REDRAWN: Odds = odds(4, 16);
pub const LITERAL_STEP: &[i64] = &[1, -1];
pub const CHANGE_PASSES_OVER_LITERAL: Odds = odds(1, 2);

// Values.

#[derive(Clone, Copy)]
pub enum ValueSource {
    /// One of the two simplest.
    Simplest,
    Small,
    /// At an edge of a machine type.
    Edge,
    /// Near a literal of the spec.
    Written,
    /// Near a literal of the case.
    Earlier,
    /// Of no particular form.
    Unusual,
}

/// One table for each [`Spread`]. Each has 32 tickets, which is what five bits of a choice give.
pub const TINY_VALUE: &WeightTable<ValueSource> = &[(Simplest, 28), (Earlier, 4)];
pub const SMALL_VALUE: &WeightTable<ValueSource> = &[(Small, 28), (Earlier, 4)];
pub const MIXED_VALUE: &WeightTable<ValueSource> =
    &[(Small, 20), (Earlier, 7), (Written, 1), (Edge, 2), (Unusual, 1), (Earlier, 1)];
pub const WIDE_VALUE: &WeightTable<ValueSource> = &[(Small, 10), (Edge, 17), (Unusual, 1), (Earlier, 4)];

pub const STEP_FROM_EARLIER: &[i64] = &[0, 1, -1, 0, 1, -1, 0, 0];
pub const ARRAY_IS_LONG: Odds = odds(1, 64);
pub const LONG_ARRAY: Range<usize> = 5..21;
/// Otherwise its length is near a literal of the spec, or one of [`BUFFER_LENGTHS`].
pub const LONG_ARRAY_IS_PLAIN: Odds = odds(3, 4);
pub const BUFFER_LENGTHS: &[usize] = &[32, 33, 64, 65];
pub const SHORT_ARRAY: &[usize] = &[0, 1, 2, 3, 1, 2, 3, 4];
pub const TINY_ARRAY: &[usize] = &[2, 3, 2, 1];
/// Equal elements would hide a read from the wrong cell.
pub const TINY_ARRAY_HOLDS_SMALL: Odds = odds(1, 2);
/// Equal neighbours in a stream would hide a draw that is reused or skipped.
pub const REPEATED_DRAW_IS_REDRAWN: Odds = odds(1, 2);

weighted! {
    /// A value within the support of a distribution.
    SUPPORTED: SupportedValue {
        /// What any variable might get, which is often what the case compares with.
        Usual = 4,
        UpperEnd = 1,
        Sampled = 3,
    }
}

// σ, φ, the term and the claim.

/// σ, and a φ of its own, would mostly undo what was built around the planted state.
pub const PLANTED_IS_DISTURBED: Odds = odds(1, 3);
pub const SIGMA_DENSITY: &[Odds] = &[odds(0, 4), odds(1, 4), odds(2, 4), odds(3, 4)];
pub const STREAM_SHIFTS: Range<usize> = 1..4;
pub const HAS_PC: Odds = odds(1, 2);
pub const TERM_IS_BUNDLE: Odds = odds(2, 5);
pub const STATEMENTS_IN_CLAIM: &[usize] = &[1, 1, 1, 1, 2, 2];

weighted! {
    /// What a variation of the case before changes, besides the term.
    VARIED: VariedPart {
        Sigma = 1,
        Pc = 1,
        Program = 2,
    }
}

// States. These go by the number of the state, so that every case gets some of each.

pub const STATE_SPREADS: &[Spread] = {
    use Spread::{Mixed, Small, Tiny, Wide};
    &[Small, Mixed, Tiny, Small, Mixed, Tiny, Mixed, Wide]
};
/// Of the wide states, those that are small unless the case's literals are wide too.
pub const SPARED_STATES: OneIn = one_in(16, 15);
pub const NEAR_PLANTED_STATES: &[OneIn] = &[one_in(8, 0), one_in(8, 2), one_in(8, 4)];
/// The states whose maps get no entries for the keys that their case touches.
pub const UNFILLED_STATES: OneIn = one_in(8, 7);
pub const AIMED_STATES: OneIn = one_in(3, 1);
/// Of the aimed states. The program's first condition is the one that a step tests.
pub const AIMED_AT_FIRST_CONDITION: OneIn = one_in(2, 1);
pub const STATES_WITHIN_PC: OneIn = one_in(8, 3);
pub const AIM_IS_THROUGH_SIGMA: Odds = odds(3, 4);
pub const AIM_MISS: &WeightTable<Miss> = &[(Miss::None, 3), (Miss::Above, 1), (Miss::Below, 1)];
pub const STARTS_SOME_STEPS_IN: Odds = odds(1, 8);
pub const STEPS_IN: Range<usize> = 1..5;

// The shrinker's wandering.

pub const WANDERING_VARIABLES: Range<usize> = 2..4;

weighted! {
    /// What takes the place of a subterm.
    REPLACEMENT: Replacement {
        AnotherSubterm = 2,
        Tweaked = 2,
        /// For a statement, one that holds another subterm. For an expression, a leaf.
        Host = 1,
        Small = 1,
        Least = 1,
        /// As `Small`, but a statement holds two.
        Double = 1,
    }
}

weighted! {
    /// A term that σ or φ supplied may have to move for the case to get smaller.
    SIDE_EDIT: SideEdit {
        DropPc = 1,
        DropSigma = 1,
        NewPc = 1,
        NewSigma = 1,
        Nothing = 8,
    }
}
