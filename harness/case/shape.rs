//! A term with holes, which outlives its arena. It stands for all the terms that show one bug.

use crate::term::{Arena, Head, Id, Val, grow};

/// Any literal of more bits than this stands for any other.
const LARGE_BITS: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Any,
    /// Any term, but the same wherever the shape has this variable.
    Hole {
        var: u32,
        /// Whether that may be a term with no variable. Engines often have other code, and other bugs, for those.
        takes_constants: bool,
    },
    AnyLiteral,
    Literal(Val),
    Node(Head, Vec<Shape>),
    /// A term that has all of these somewhere in it, under whatever operators.
    Around(Vec<Shape>),
}

impl Shape {
    pub fn matches(&self, arena: &Arena, term: Id) -> bool {
        self.matches_with(arena, term, &mut Vec::new())
    }

    /// Whether it matches one of `terms`, among which are all subterms of each.
    pub fn is_among(&self, arena: &Arena, terms: &[Id]) -> bool {
        match self {
            Shape::Around(shapes) => are_among(shapes, arena, terms, &mut Vec::new()),
            _ => terms.iter().any(|&term| self.matches(arena, term)),
        }
    }

    fn matches_with(&self, arena: &Arena, term: Id, bound: &mut Vec<(u32, Id)>) -> bool {
        match self {
            Shape::Any => true,
            Shape::Hole { takes_constants: false, .. } if is_constant(arena, term) => false,
            &Shape::Hole { var, .. } => {
                bound.push((var, term));
                bound.iter().all(|&(other_var, other)| other_var != var || other == term)
            }
            Shape::AnyLiteral => arena.head(term) == Head::Lit,
            Shape::Literal(own) => arena.value(term).is_some_and(|value| stands_for(own, &value)),
            Shape::Node(head, args) => {
                let mut pairs = args.iter().zip(arena.args(term));
                arena.head(term) == *head && pairs.all(|(shape, &arg)| grow(|| shape.matches_with(arena, arg, bound)))
            }
            Shape::Around(shapes) => are_among(shapes, arena, &arena.subterms(arena.args(term)), bound),
        }
    }

    /// The narrowest shape that matches what either of two does, if they differ only in their leaves and conditions.
    pub fn joined(&self, other: &Shape) -> Option<Shape> {
        self.joined_with(other, &mut Vec::new())
    }

    /// `holes` has the pairs of leaves that have become one hole each.
    fn joined_with<'s>(&'s self, other: &'s Shape, holes: &mut Vec<[&'s Shape; 2]>) -> Option<Shape> {
        let is_free = |shape: &Shape| matches!(shape, Shape::Any | Shape::Literal(Val::Bool(_)));
        match (self, other) {
            (Shape::Node(head, args), Shape::Node(other_head, other_args)) if head == other_head => {
                let joined = args.iter().zip(other_args).map(|(arg, other)| grow(|| arg.joined_with(other, holes)));
                Some(Shape::Node(*head, joined.collect::<Option<_>>()?))
            }
            (Shape::Literal(_), _) if self == other => Some(self.clone()),
            _ if is_free(self) || is_free(other) => Some(Shape::Any),
            (Shape::Node(..) | Shape::Around(_), _) | (_, Shape::Node(..) | Shape::Around(_)) => None,
            (Shape::Literal(_) | Shape::AnyLiteral, Shape::Literal(_) | Shape::AnyLiteral) => Some(Shape::AnyLiteral),
            _ => {
                holes.push([self, other]);
                let var = holes.iter().position(|&pair| pair == [self, other])? as u32;
                let is_symbolic = |shape: &Shape| matches!(shape, Shape::Hole { takes_constants: false, .. });
                Some(Shape::Hole { var, takes_constants: !is_symbolic(self) || !is_symbolic(other) })
            }
        }
    }

    /// It and all shapes in it.
    pub fn parts(&self) -> Vec<&Shape> {
        let mut parts = vec![self];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            if let Shape::Node(_, args) | Shape::Around(args) = part {
                parts.extend(args);
            }
            next += 1;
        }
        parts
    }

    pub fn head(&self) -> Option<Head> {
        match self {
            Shape::Node(head, _) => Some(*head),
            Shape::Any | Shape::Hole { .. } | Shape::AnyLiteral | Shape::Literal(_) | Shape::Around(_) => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        !self.parts().iter().any(|part| matches!(part, Shape::Any | Shape::Hole { .. }))
    }

    /// Whether few expressions match it: it has an operator, or is a large literal.
    pub fn is_telling(&self) -> bool {
        match self {
            Shape::Node(..) => true,
            Shape::Around(shapes) => shapes.iter().any(Shape::is_telling),
            Shape::Literal(value) => value.bits() > LARGE_BITS,
            Shape::Any | Shape::Hole { .. } | Shape::AnyLiteral => false,
        }
    }
}

fn is_constant(arena: &Arena, term: Id) -> bool {
    !arena.mentions(term, &|head| matches!(head, Head::Var(_)))
}

/// Whether each of `shapes` matches one of `terms`, with the same term for each hole throughout.
fn are_among(shapes: &[Shape], arena: &Arena, terms: &[Id], bound: &mut Vec<(u32, Id)>) -> bool {
    let Some((first, rest)) = shapes.split_first() else { return true };
    let bound_before = bound.len();
    terms.iter().any(|&term| {
        bound.truncate(bound_before);
        first.matches_with(arena, term, bound) && are_among(rest, arena, terms, bound)
    })
}

/// A number stands for itself at any width.
fn stands_for(own: &Val, other: &Val) -> bool {
    let are_large = own.bits() > LARGE_BITS && other.bits() > LARGE_BITS;
    own == other || are_large || own.integer().is_some_and(|number| Some(number) == other.integer())
}
