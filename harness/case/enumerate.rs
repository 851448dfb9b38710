//! Every small program and expression, in order of size, each found from its number.

use super::grammar::Grammar;
use crate::spec::Hole;
use crate::term::{Arena, Args, Id};

/// The largest size that is counted.
const LARGEST: usize = 9;

/// What is enumerated: expressions of a kind, statements, or the leaves that a `var` or `const` hole takes.
type Class = (Hole, usize);

/// Its leaves are the first two variables and the two simplest literals of each sort.
pub struct Enumeration<'a> {
    grammar: &'a Grammar,
    /// For each kind and then for statements: how many there are of each size.
    counts: Vec<[u64; LARGEST + 1]>,
}

impl<'a> Enumeration<'a> {
    pub fn new(grammar: &'a Grammar) -> Enumeration<'a> {
        let mut all = Enumeration { grammar, counts: vec![[0; LARGEST + 1]; grammar.kinds.len() + 1] };
        for size in 1..=LARGEST {
            for class in 0..all.counts.len() {
                let built = all
                    .shapes(class)
                    .map(|(holes, own)| size.checked_sub(own).map_or(0, |rest| all.ways(&holes, rest)));
                let leaves = if size == 1 && class < grammar.kinds.len() {
                    all.variables(class) + all.literals(class)
                } else {
                    0
                };
                all.counts[class][size] = built.fold(leaves, u64::saturating_add);
            }
        }
        all
    }

    fn variables(&self, kind: usize) -> u64 {
        self.grammar.kinds[kind].vars.len().min(2) as u64
    }

    fn literals(&self, kind: usize) -> u64 {
        if self.grammar.kinds[kind].sort.scalar().is_some() { 2 } else { 0 }
    }

    /// The holes of each way to build a class, and the nodes that it adds to theirs.
    fn shapes(&self, class: usize) -> impl Iterator<Item = (smallvec::SmallVec<[Class; 4]>, usize)> + use<'a> {
        let grammar = self.grammar;
        let productions =
            grammar.kinds.get(class).into_iter().flat_map(|kind| &kind.productions).filter(|p| p.in_programs);
        let expressions = productions.map(|production| {
            let counts = if let crate::term::Head::Op(op) = production.head { op.arity() - op.operands() } else { 0 };
            (production.operands.iter().map(|&kind| (Hole::Expr(grammar.kinds[kind].sort), kind)).collect(), 1 + counts)
        });
        expressions.chain(
            grammar.forms.iter().filter(move |_| class == grammar.kinds.len()).map(|form| (form.holes[..].into(), 1)),
        )
    }

    fn count(&self, (hole, kind): Class, size: usize) -> u64 {
        match hole {
            Hole::Stmt => self.counts[self.grammar.kinds.len()][size],
            Hole::Expr(_) => self.counts[kind][size],
            _ if size != 1 => 0,
            Hole::Var(_) => self.variables(kind),
            Hole::Const(_) => self.literals(kind),
        }
    }

    /// The ways to fill `holes` with `size` nodes in all.
    fn ways(&self, holes: &[Class], size: usize) -> u64 {
        let Some((&first, rest)) = holes.split_first() else { return u64::from(size == 0) };
        let split = |own: usize| match self.count(first, own) {
            0 => 0,
            count => count.saturating_mul(self.ways(rest, size - own)),
        };
        (1..=size.saturating_sub(rest.len())).map(split).fold(0, u64::saturating_add)
    }

    /// The program with this number. Smaller programs come first.
    pub fn program(&self, arena: &mut Arena, number: u64) -> Option<Id> {
        self.numbered(arena, (Hole::Stmt, 0), number)
    }

    /// The expression of a kind with this number.
    pub fn expression(&self, arena: &mut Arena, kind: usize, number: u64) -> Option<Id> {
        self.numbered(arena, (Hole::Expr(self.grammar.kinds[kind].sort), kind), number)
    }

    fn numbered(&self, arena: &mut Arena, class: Class, mut number: u64) -> Option<Id> {
        for size in 1..=LARGEST {
            match number.checked_sub(self.count(class, size)) {
                Some(rest) => number = rest,
                None => return self.build(arena, class, size, number),
            }
        }
        None
    }

    fn build(&self, arena: &mut Arena, (hole, kind): Class, size: usize, mut number: u64) -> Option<Id> {
        let grammar = self.grammar;
        if hole != Hole::Stmt && size == 1 {
            let variables = if matches!(hole, Hole::Const(_)) { 0 } else { self.variables(kind) };
            let own = &grammar.kinds[kind];
            match number.checked_sub(variables) {
                None => return Some(own.vars[number as usize]),
                Some(literal) if literal < self.literals(kind) => {
                    return Some(own.palette.simplest(arena, own.sort)[literal as usize]);
                }
                Some(rest) => number = rest - self.literals(kind),
            }
        }
        let class = if hole == Hole::Stmt { grammar.kinds.len() } else { kind };
        for (place, (holes, own)) in self.shapes(class).enumerate() {
            let Some(mut left) = size.checked_sub(own) else { continue };
            if let Some(rest) = number.checked_sub(self.ways(&holes, left)) {
                number = rest;
                continue;
            }
            let mut args = Args::new();
            for (at, &hole) in holes.iter().enumerate() {
                let room = left;
                for own in 1..=room {
                    let (mine, others) = (self.count(hole, own), self.ways(&holes[at + 1..], left - own));
                    if let Some(rest) = number.checked_sub(mine.saturating_mul(others)) {
                        number = rest;
                        continue;
                    }
                    args.push(self.build(arena, hole, own, number / others)?);
                    (number, left) = (number % others, left - own);
                    break;
                }
            }
            return Some(match hole {
                Hole::Stmt => arena.stmt(grammar.forms[place].operator, &args),
                _ => grammar.build(
                    arena,
                    grammar.kinds[kind].productions.iter().filter(|p| p.in_programs).nth(place)?,
                    kind,
                    args,
                    0,
                ),
            });
        }
        None
    }
}
