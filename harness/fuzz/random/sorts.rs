//! The sorts that random specs use, and how an expression of each is written.

use std::fmt;

/// One sort of each kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DraftSort {
    Int,
    Bool,
    Rat,
    Byte,
    Array,
    Stream,
    Memory,
}

impl DraftSort {
    pub fn name(self) -> &'static str {
        match self {
            DraftSort::Int => "Int",
            DraftSort::Bool => "Bool",
            DraftSort::Rat => "Rat",
            DraftSort::Byte => "Bv<8>",
            DraftSort::Array => "Array<Int>",
            DraftSort::Stream => "Stream<Int>",
            DraftSort::Memory => "Map<Bv<8>, Bv<8>>",
        }
    }

    /// The sort that a letter stands for in [`DraftSort::forms`].
    pub fn of_letter(letter: char) -> Option<DraftSort> {
        match letter {
            'I' => Some(DraftSort::Int),
            'B' => Some(DraftSort::Bool),
            'R' => Some(DraftSort::Rat),
            'W' => Some(DraftSort::Byte),
            'A' => Some(DraftSort::Array),
            'S' => Some(DraftSort::Stream),
            'M' => Some(DraftSort::Memory),
            _ => None,
        }
    }

    /// The ways to build an expression of this sort, with a capital letter for each operand.
    #[rustfmt::skip]
    pub fn forms(self) -> &'static [&'static str] {
        match self {
            DraftSort::Int => &[
                "(I + I)", "(I - I)", "(I * I)", "ite(B, I, I)", "(I / I)", "(I % I)", "gap(I, I)", "select(A, I)",
                "len(A)", "head(S)", "nth(S, 1)", "floor(R)", "to_nat(W)",
            ],
            DraftSort::Bool => &[
                "(I < I)", "(I = I)", "(!B)", "(B && B)", "(B || B)", "defined(I)", "(R <= R)", "bvslt(W, W)", "(A = A)",
                "(M = M)",
            ],
            DraftSort::Rat => &["(R + R)", "(R * R)", "(R / R)", "to_rat(I)"],
            DraftSort::Byte => &[
                "(W + W)", "(W * W)", "bvxor(W, W)", "bvlshr(W, W)", "bvsdiv(W, W)", "to_bv(I, 8)", "bvrotl(W, W)",
                "popcnt(W)", "select(M, W)", "extract(load_le(M, W, 2), 11, 4)", "extract(load_be(M, W, 3), 19, 12)",
            ],
            DraftSort::Array => &["push(A, I)", "store(A, I, I)", "pop(A)", "ite(B, A, A)"],
            DraftSort::Stream => &["tail(S)", "drop(S, 2)"],
            DraftSort::Memory => &[
                "store(M, W, W)", "store_le(M, W, concat(W, W))", "store_be(M, W, concat(W, W))", "ite(B, M, M)",
            ],
        }
    }

    /// What writes a literal of this sort from a number, if it has literals.
    pub fn literal(self) -> Option<fn(i32) -> String> {
        match self {
            DraftSort::Int => Some(|number| number.to_string()),
            DraftSort::Bool => Some(|number| (number > 0).to_string()),
            DraftSort::Rat => Some(|number| format!("rat({number}, 2)")),
            DraftSort::Byte => Some(|number| format!("{}#8", number as u8)),
            DraftSort::Array | DraftSort::Stream | DraftSort::Memory => None,
        }
    }
}

/// What a parameter of a random operator holds. It displays as it is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DraftHole {
    Stmt,
    Expr(DraftSort),
    Var(DraftSort),
    Const(DraftSort),
}

impl DraftHole {
    /// A constant, or a variable where the sort has no literals.
    pub fn constant(sort: DraftSort) -> DraftHole {
        if sort.literal().is_some() { DraftHole::Const(sort) } else { DraftHole::Var(sort) }
    }

    pub fn sort(self) -> Option<DraftSort> {
        match self {
            DraftHole::Stmt => None,
            DraftHole::Expr(sort) | DraftHole::Var(sort) | DraftHole::Const(sort) => Some(sort),
        }
    }

    /// What the parameter's name starts with.
    pub fn letter(self) -> char {
        match self {
            DraftHole::Stmt => 'p',
            DraftHole::Expr(_) => 'e',
            DraftHole::Var(_) => 'v',
            DraftHole::Const(_) => 'k',
        }
    }
}

impl fmt::Display for DraftHole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DraftHole::Stmt => write!(f, "Stmt"),
            DraftHole::Expr(sort) => write!(f, "{}", sort.name()),
            DraftHole::Var(sort) => write!(f, "var {}", sort.name()),
            DraftHole::Const(sort) => write!(f, "const {}", sort.name()),
        }
    }
}
