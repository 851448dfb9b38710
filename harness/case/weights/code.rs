//! The weights for flat code.

use super::Spread;
use crate::case::odds::{Odds, OneIn, WeightTable, odds, one_in, weighted};
use std::ops::Range;

// The program.

weighted! {
    CODE: CodeShape {
        Straight = 28,
        Accesses = 16,
        Overlapping = 14,
        Skipping = 6,
        Branching = 22,
        Loop = 30,
        Mixed = 18,
        Unguided = 5,
        Long = 1,
    }
}

pub fn piece_counts(scale: usize) -> Range<usize> {
    1..2 + scale / 2
}

/// How many times as long as another a long program is.
pub const LONG_CODE: usize = 12;

weighted! {
    PIECE: Piece {
        Operation = 18,
        Access = 6,
        Branch = 3,
        Loop = 2,
        Detour = 2,
        WildJump = 1,
    }
}

pub const LITERAL_SPREAD: &WeightTable<Spread> = &[(Spread::Small, 2), (Spread::Mixed, 2), (Spread::Wide, 4)];
pub const GUIDE_SPREADS: &[Spread] = &[Spread::Tiny, Spread::Tiny, Spread::Wide];
pub const REGISTERS_USED: &[usize] = &[2, 3, 3, 4, 4, 8];
pub const USES_FIXED_REGISTER: Odds = odds(1, 3);

// Operands.

pub const LACKS_OPERANDS: Odds = odds(1, 48);
/// For an instruction that ends the guide's run.
pub const FAILURE_IS_KEPT: Odds = odds(1, 12);
pub const READS_LAST_WRITTEN: Odds = odds(1, 3);
/// Of the operands that the style would have be literals.
pub const REGISTER_IS_LOADED: Odds = odds(1, 3);
pub const LITERAL_IS_END_OF_RANGE: Odds = odds(1, 4);
pub const LITERAL_LOOKS_LIKE_CODE: Odds = odds(1, 12);
pub const LOADER_IS_ANY: Odds = odds(1, 16);
pub const OPERAND_IS_COPY: Odds = odds(1, 6);
pub const INPUT_WORDS: &[i64] = &[0, 0, 1, 1, 2];

pub const FIRST_ACCESS_STORES: Odds = odds(7, 8);
pub const ACCESS_STORES: Odds = odds(2, 5);
pub const OFFSET_IS_SMALL: Odds = odds(3, 4);
pub const ADDRESS_IS_OFFSET: Odds = odds(1, 2);
pub const OFFSET_WORDS: &[i64] = &[0, 0, 1, 1, 2];
pub const OFFSET_MISS: &[i64] = &[0, 0, 0, 1, -1, 7];
pub const OVERLAPPING_STORES: &[usize] = &[1, 2, 2, 2, 3];
pub const OVERLAPPING_LOADS: &[usize] = &[1, 2, 2];
pub const OVERLAP_OFFSETS: &[i64] = &[0, 0, 0, 0, 1, 1, 2, 3];

// Control.

pub const PIECES_BESIDE: &[usize] = &[0, 0, 1, 1, 2];
pub const PIECES_IN_BODY: &[usize] = &[1, 1, 1, 2];
pub const ARM_EXITS: Odds = odds(1, 5);
pub const BRANCH_HAS_TWO_ARMS: Odds = odds(1, 3);
pub const CONDITION_IS_LAST_RESULT: Odds = odds(2, 3);
pub const LOOP_COUNTS: &[i64] = &[1, 2, 2, 2, 3, 3, 4, 5];
pub const COUNT_IS_INPUT: Odds = odds(1, 8);
pub const SINGLE_JUMP_IS_WILD: Odds = odds(1, 3);
pub const ADDRESS_IS_COMPUTED: Odds = odds(1, 5);
pub const JUMP_MISSES: Odds = odds(1, 20);
pub const JUMP_MISS: &[i64] = &[1, 1, 2, -1];
pub const LANDING_IS_FALSE: Odds = odds(1, 16);
pub const FALSE_LANDING_IS_DATA: Odds = odds(2, 3);

// σ and states.

pub const AIMED_AT_STEP: OneIn = one_in(4, 1);
pub const AIMED_AT_RUN: OneIn = one_in(4, 2);
pub const AIMED_AT_TERM: OneIn = one_in(4, 2);
pub const AIM_GOES_FAR: Odds = odds(1, 8);
