//! Every small program and expression, in order of size, each found from its number.

use super::grammar::{Blank, CategoryId, Form, Grammar, Production};
use crate::term::{Arena, Args, Id};
use smallvec::SmallVec;
use typed_index_collections::TiVec;

/// The largest size that is counted.
const LARGEST: usize = 9;
/// The leaves are the first variables of each sort, and as many of its simplest literals.
const LEAVES: usize = 2;

/// How many terms there are of each size.
type BySize = [u64; LARGEST + 1];

pub struct Enumeration<'a> {
    grammar: &'a Grammar,
    expressions: TiVec<CategoryId, BySize>,
    statements: BySize,
}

/// A way to build a term from smaller ones.
#[derive(Clone, Copy)]
enum Constructor<'a> {
    Production(&'a Production),
    Form(&'a Form),
}

impl Constructor<'_> {
    fn blanks(self) -> SmallVec<[Blank; 4]> {
        match self {
            Constructor::Production(production) => production.operands.iter().copied().map(Blank::Expr).collect(),
            Constructor::Form(form) => SmallVec::from_slice(&form.blanks),
        }
    }

    /// The nodes that are left for its blanks in a term of `size` nodes.
    fn room(self, size: usize) -> Option<usize> {
        match self {
            Constructor::Production(production) => size.checked_sub(1 + production.counts()),
            Constructor::Form(_) => size.checked_sub(1),
        }
    }

    fn build(self, arena: &mut Arena, args: &[Id]) -> Id {
        match self {
            Constructor::Production(production) => production.apply(arena, args),
            Constructor::Form(form) => arena.stmt(form.operator, args),
        }
    }
}

/// The first of `groups` that holds the item with this number, and the item's number within that group.
fn locate<G: Copy>(groups: impl Iterator<Item = G>, count: impl Fn(G) -> u64, mut number: u64) -> Option<(G, u64)> {
    for group in groups {
        match number.checked_sub(count(group)) {
            Some(rest) => number = rest,
            None => return Some((group, number)),
        }
    }
    None
}

impl<'a> Enumeration<'a> {
    pub fn new(grammar: &'a Grammar) -> Enumeration<'a> {
        let expressions = vec![BySize::default(); grammar.categories.len()].into();
        let mut all = Enumeration { grammar, expressions, statements: BySize::default() };
        for size in 1..=LARGEST {
            for category in grammar.categories.keys() {
                all.expressions[category][size] = all.count_from_smaller(Blank::Expr(category), size);
            }
            all.statements[size] = all.count_from_smaller(Blank::Stmt, size);
        }
        all
    }

    /// The program with this number. Smaller programs come first.
    pub fn program(&self, arena: &mut Arena, number: u64) -> Option<Id> {
        self.numbered(arena, Blank::Stmt, number)
    }

    /// What has this number among all that can fill a blank.
    pub(super) fn numbered(&self, arena: &mut Arena, blank: Blank, number: u64) -> Option<Id> {
        let (size, number) = locate(1..=LARGEST, |size| self.count(blank, size), number)?;
        let term = self.build(arena, blank, size, number)?;
        Some(if blank == Blank::Stmt { self.grammar.program(arena, term) } else { term })
    }

    fn variables(&self, blank: Blank) -> &'a [Id] {
        let (Blank::Expr(category) | Blank::Var(category)) = blank else { return &[] };
        let vars = &self.grammar.categories[category].vars;
        &vars[..vars.len().min(LEAVES)]
    }

    /// How many variables and literals of this size can fill a blank.
    fn leaves(&self, blank: Blank, size: usize) -> u64 {
        let literals = match blank {
            Blank::Expr(category) | Blank::Const(category) if self.grammar.sort(category).scalar().is_some() => LEAVES,
            _ => 0,
        };
        if size == 1 { (self.variables(blank).len() + literals) as u64 } else { 0 }
    }

    fn constructors(&self, blank: Blank) -> SmallVec<[Constructor<'a>; 16]> {
        match blank {
            Blank::Stmt => self.grammar.forms.iter().map(Constructor::Form).collect(),
            Blank::Expr(category) => self.grammar.source_productions(category).map(Constructor::Production).collect(),
            Blank::Var(_) | Blank::Const(_) => SmallVec::new(),
        }
    }

    /// How many terms of this size can fill a blank.
    fn count(&self, blank: Blank, size: usize) -> u64 {
        match blank {
            Blank::Stmt => self.statements[size],
            Blank::Expr(category) => self.expressions[category][size],
            Blank::Var(_) | Blank::Const(_) => self.leaves(blank, size),
        }
    }

    /// As [`Enumeration::count`], when only the smaller sizes have been counted.
    fn count_from_smaller(&self, blank: Blank, size: usize) -> u64 {
        let built = self.constructors(blank).into_iter().map(|constructor| self.count_built(constructor, size));
        built.fold(self.leaves(blank, size), u64::saturating_add)
    }

    fn count_built(&self, constructor: Constructor<'_>, size: usize) -> u64 {
        constructor.room(size).map_or(0, |room| self.ways(&constructor.blanks(), room))
    }

    /// The ways to fill `blanks` with `size` nodes in all.
    fn ways(&self, blanks: &[Blank], size: usize) -> u64 {
        let Some((&first, rest)) = blanks.split_first() else { return u64::from(size == 0) };
        let splits = (1..=size.saturating_sub(rest.len())).map(|own| self.ways_split(first, own, rest, size - own));
        splits.fold(0, u64::saturating_add)
    }

    /// The ways to fill `first` with `own` nodes, and `rest` with `left`.
    fn ways_split(&self, first: Blank, own: usize, rest: &[Blank], left: usize) -> u64 {
        match self.count(first, own) {
            0 => 0,
            count => count.saturating_mul(self.ways(rest, left)),
        }
    }

    /// The term with this number among those of one size.
    fn build(&self, arena: &mut Arena, blank: Blank, size: usize, number: u64) -> Option<Id> {
        let Some(number) = number.checked_sub(self.leaves(blank, size)) else {
            return self.leaf(arena, blank, number as usize);
        };
        let constructors = self.constructors(blank).into_iter();
        let (constructor, number) = locate(constructors, |constructor| self.count_built(constructor, size), number)?;
        let args = self.fill(arena, &constructor.blanks(), constructor.room(size)?, number)?;
        Some(constructor.build(arena, &args))
    }

    fn leaf(&self, arena: &mut Arena, blank: Blank, number: usize) -> Option<Id> {
        let variables = self.variables(blank);
        Some(match number.checked_sub(variables.len()) {
            None => variables[number],
            Some(literal) => self.grammar.categories[blank.category()?].simplest_literals(arena)[literal],
        })
    }

    /// The way with this number to fill `blanks` with `room` nodes in all.
    fn fill(&self, arena: &mut Arena, blanks: &[Blank], mut room: usize, mut number: u64) -> Option<Args> {
        let mut args = Args::new();
        for (place, &blank) in blanks.iter().enumerate() {
            let rest = &blanks[place + 1..];
            let (own, within) = locate(1..=room, |own| self.ways_split(blank, own, rest, room - own), number)?;
            room -= own;
            let others = self.ways(rest, room);
            args.push(self.build(arena, blank, own, within / others)?);
            number = within % others;
        }
        Some(args)
    }
}
