//! The sorts that operators take and give.

use crate::term::{MAX_WIDTH, Sort};

/// An argument as the sort checker sees it: its sort, and its value if it is a literal that can be a count.
pub type Operand = (Sort, Option<u32>);

/// A set of sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Any,
    Bool,
    Int,
    Rat,
    /// `Int` and `Rat`.
    Ordered,
    Bits,
    /// Those and bit vectors.
    Number,
    Array,
    Stream,
    /// Arrays and maps.
    Indexed,
    /// Maps from words to words.
    Memory,
}

impl Class {
    pub fn contains(self, sort: Sort) -> bool {
        let own = match sort {
            Sort::Bool => matches!(self, Class::Bool),
            Sort::Int => matches!(self, Class::Int | Class::Ordered | Class::Number),
            Sort::Rat => matches!(self, Class::Rat | Class::Ordered | Class::Number),
            Sort::Bv(_) => matches!(self, Class::Bits | Class::Number),
            Sort::Array(_) => matches!(self, Class::Array | Class::Indexed),
            Sort::Stream(_) => matches!(self, Class::Stream),
            Sort::Map(..) => self == Class::Indexed || (self == Class::Memory && sort.cell_width().is_some()),
        };
        own || self == Class::Any
    }

    /// One value of the class in words, and two that have one sort.
    fn in_words(self) -> [&'static str; 2] {
        match self {
            Class::Any => ["a value", "two values of one sort"],
            Class::Bool => ["a `Bool`", "two `Bool`s"],
            Class::Int => ["an `Int`", "two `Int`s"],
            Class::Rat => ["a `Rat`", "two `Rat`s"],
            Class::Ordered => ["an `Int` or a `Rat`", "two `Int`s or two `Rat`s"],
            Class::Bits => ["a bit vector", "two bit vectors of one width"],
            Class::Number => ["a number", "two numbers of one sort"],
            Class::Array | Class::Indexed => ["an array", "two arrays of one sort"],
            Class::Stream => ["a stream", "two streams of one sort"],
            Class::Memory => ["a map from words to words", "two such maps of one sort"],
        }
    }
}

/// The shape of an operator's sorts. `T` is any sort of the class, `E` an element, and `k` a literal count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    /// `T -> T`
    Unary(Class),
    /// `T, T -> T`
    Binary(Class),
    /// `T, T -> Bool`
    Comparison(Class),
    /// `T ->` that sort
    Conversion(Class, Sort),
    /// `T, k -> T`
    Counted(Class),
    /// `Bool, T, T -> T`
    Conditional,
    /// `Bv<M>, Bv<N> -> Bv<M + N>`
    Concat,
    /// `Bv<N>, high, low -> Bv<high - low + 1>`
    Extract,
    /// `Bv<N>, k -> Bv<N + k>`
    Extend,
    /// `Int, k -> Bv<k>`
    ToBits,
    /// `Array<E>, Int -> E`, or `Map<K, V>, K -> V`
    Select,
    /// `Array<E>, Int, E -> Array<E>`, or `Map<K, V>, K, V -> Map<K, V>`
    Store,
    /// `Array<E>, Int, E -> Array<E>`
    Resize,
    /// `Map<Bv<A>, Bv<N>>, Bv<A>, k -> Bv<k * N>`
    LoadCells,
    /// `Map<Bv<A>, Bv<N>>, Bv<A>, Bv<k * N> ->` that map's sort
    StoreCells,
    /// `Array<E>, E -> Array<E>`
    Push,
    /// `Stream<E> -> E`, or `Stream<E>, k -> E`
    Draw { counted: bool },
}

impl Typing {
    pub const fn operands(self) -> usize {
        use Typing::*;
        match self {
            Unary(_) | Conversion(..) | Counted(_) | Extract | Extend | ToBits | Draw { .. } => 1,
            Binary(_) | Comparison(_) | Concat | Select | Push | LoadCells => 2,
            Conditional | Store | Resize | StoreCells => 3,
        }
    }

    pub const fn counts(self) -> usize {
        use Typing::*;
        match self {
            Unary(_) | Binary(_) | Comparison(_) | Conversion(..) | Conditional | Concat | Select | Store | Push => 0,
            Resize | StoreCells => 0,
            Draw { counted } => counted as usize,
            Counted(_) | Extend | ToBits | LoadCells => 1,
            Extract => 2,
        }
    }

    /// The sorts that the first operand can have.
    pub fn first(self) -> Class {
        use Typing::*;
        match self {
            Unary(class) | Binary(class) | Comparison(class) | Conversion(class, _) | Counted(class) => class,
            Conditional => Class::Bool,
            Concat | Extract | Extend => Class::Bits,
            ToBits => Class::Int,
            Select | Store => Class::Indexed,
            Push | Resize => Class::Array,
            LoadCells | StoreCells => Class::Memory,
            Draw { .. } => Class::Stream,
        }
    }

    /// The sort of an application to as many arguments as it takes, or `None` if they do not fit.
    pub(super) fn result(self, args: &[Operand]) -> Option<Sort> {
        let sort = |place: usize| args[place].0;
        let count = |place: usize| match args[place] {
            (Sort::Int, Some(count)) => Some(u64::from(count)),
            _ => None,
        };
        let first = sort(0);
        if !self.first().contains(first) {
            return None;
        }
        match self {
            Typing::Unary(_) => Some(first),
            Typing::Binary(_) => (sort(1) == first).then_some(first),
            Typing::Comparison(_) => (sort(1) == first).then_some(Sort::Bool),
            Typing::Conversion(_, result) => Some(result),
            Typing::Counted(_) => count(1).and(Some(first)),
            Typing::Conditional => (sort(1) == sort(2)).then_some(sort(1)),
            Typing::Concat => Sort::bv(first.width()? + sort(1).width()?),
            Typing::Extract if count(1)? < first.width()? => Sort::bv(count(1)?.checked_sub(count(2)?)? + 1),
            Typing::Extend => Sort::bv(first.width()? + count(1)?),
            Typing::ToBits => Sort::bv(count(1)?),
            Typing::Select if sort(1) == first.entry()?[0] => Some(first.entry()?[1]),
            Typing::Store | Typing::Resize => (first.entry()? == [sort(1), sort(2)]).then_some(first),
            Typing::LoadCells if sort(1) == first.entry()?[0] => Sort::bv(first.cell_width()? * count(2)?),
            Typing::StoreCells => {
                let is_whole = sort(2).width()?.is_multiple_of(first.cell_width()?);
                (is_whole && sort(1) == first.entry()?[0]).then_some(first)
            }
            Typing::Push => (Some(sort(1)) == first.element()).then_some(first),
            Typing::Draw { counted } if !counted || count(1).is_some() => first.element(),
            Typing::Extract | Typing::Select | Typing::LoadCells | Typing::Draw { .. } => None,
        }
    }

    /// What it takes. An operator on arrays and maps speaks of the one that it is given.
    pub(super) fn in_words(self, is_on_map: bool) -> String {
        let [one, two] = self.first().in_words();
        match self {
            Typing::Unary(_) | Typing::Conversion(..) | Typing::Draw { counted: false } => one.into(),
            Typing::Binary(_) | Typing::Comparison(_) => two.into(),
            Typing::Counted(Class::Number) => format!("{one} and a literal exponent of at least 0"),
            Typing::Counted(_) | Typing::Draw { counted: true } => format!("{one} and a literal count"),
            Typing::Conditional => format!("{one} and two values of one sort"),
            Typing::Concat => format!("two bit vectors of at most {MAX_WIDTH} bits together"),
            Typing::Extract => format!("{one} and literal bounds with low <= high < width"),
            Typing::Extend => format!("{one} and a literal count, to at most {MAX_WIDTH} bits"),
            Typing::ToBits => format!("{one} and a literal width from 1 to {MAX_WIDTH}"),
            Typing::Select if is_on_map => "a map and a key".into(),
            Typing::Store if is_on_map => "a map, a key and a value".into(),
            Typing::LoadCells => format!("{one}, a key and a literal count of cells, of 1 to {MAX_WIDTH} bits in all"),
            Typing::StoreCells => format!("{one}, a key and a word of a whole number of cells"),
            Typing::Select => format!("{one} and an `Int`"),
            Typing::Store | Typing::Resize => format!("{one}, an `Int` and an element"),
            Typing::Push => format!("{one} and an element"),
        }
    }
}
