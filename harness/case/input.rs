//! A case in an arena, and the order that says which of two is simpler.

use crate::semantics::CHECK_FUEL;
use crate::spec::ClaimId;
use crate::term::{Arena, Head, Id, Val, Word};
use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use smallvec::SmallVec;

/// The loop rounds that `explore` is asked to follow, unless the case needs more or cannot afford as many.
pub const UNROLL: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    pub program: Id,
    pub sigma: Vec<Id>,
    pub pc: Id,
    /// An expression, for the laws about terms.
    pub term: Id,
    /// One of the spec's claims, and its arguments.
    pub claim: Option<ClaimId>,
    pub arguments: Vec<Id>,
    /// The initial states, one after another.
    pub states: Vec<Word>,
    pub lanes: usize,
    pub unroll: u32,
    pub fuel: u64,
}

/// Which parts of a case a law reads. Only those count, are shrunk and are saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    pub program: bool,
    pub sigma: bool,
    pub pc: bool,
    pub term: bool,
    pub claim: bool,
}

/// Where a term stands in a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    Program,
    Term,
    Argument(usize),
    Sigma(usize),
    Pc,
}

/// Smaller is simpler: the nodes, the number of parts, and then the nodes one by one.
pub type Simplicity = (u64, usize, Vec<(u8, UBig)>);

impl Input {
    /// A case with σ the identity, φ true, and no states yet.
    pub fn new(arena: &mut Arena, program: Id) -> Input {
        let sigma = arena.identity();
        Input { program, sigma, pc: Id::TRUE, term: Id::TRUE, unroll: UNROLL, fuel: CHECK_FUEL, ..Input::default() }
    }

    #[inline(always)]
    pub fn state(&self, lane: usize) -> &[Word] {
        &self.states[lane * self.sigma.len()..][..self.sigma.len()]
    }

    pub fn state_mut(&mut self, lane: usize) -> &mut [Word] {
        &mut self.states[lane * self.sigma.len()..][..self.sigma.len()]
    }

    /// The case with only one of its states.
    pub fn only(&self, lane: usize) -> Input {
        Input { states: self.state(lane).to_vec(), lanes: 1, ..self.clone() }
    }

    /// The variables for which σ is not the identity.
    #[inline]
    pub fn changed<'a>(&'a self, arena: &'a Arena) -> impl Iterator<Item = usize> + 'a {
        (0..self.sigma.len()).filter(|&var| arena.head(self.sigma[var]) != Head::Var(var as u32))
    }

    /// The places that hold something, of those in `parts`.
    #[inline]
    pub fn roots(&self, arena: &Arena, parts: Parts) -> SmallVec<[Root; 8]> {
        let mut roots = SmallVec::new();
        roots.extend(parts.program.then_some(Root::Program));
        roots.extend(parts.term.then_some(Root::Term));
        roots.extend((0..self.arguments.len()).filter(|_| parts.claim).map(Root::Argument));
        roots.extend(self.changed(arena).filter(|_| parts.sigma).map(Root::Sigma));
        roots.extend((parts.pc && self.pc != Id::TRUE).then_some(Root::Pc));
        roots
    }

    pub fn get(&self, root: Root) -> Id {
        match root {
            Root::Program => self.program,
            Root::Term => self.term,
            Root::Argument(place) => self.arguments[place],
            Root::Sigma(var) => self.sigma[var],
            Root::Pc => self.pc,
        }
    }

    pub fn set(&mut self, root: Root, id: Id) {
        *match root {
            Root::Program => &mut self.program,
            Root::Term => &mut self.term,
            Root::Argument(place) => &mut self.arguments[place],
            Root::Sigma(var) => &mut self.sigma[var],
            Root::Pc => &mut self.pc,
        } = id;
    }

    pub fn with(&self, root: Root, id: Id) -> Input {
        let mut changed = self.clone();
        changed.set(root, id);
        changed
    }

    /// Resets what `parts` leaves out, so that it can have no effect.
    pub fn restrict(&mut self, arena: &mut Arena, parts: Parts) {
        if !parts.sigma {
            self.sigma = arena.identity();
        }
        if !parts.pc {
            self.pc = Id::TRUE;
        }
    }

    /// The size that reports give. Initial states do not count.
    #[inline]
    pub fn nodes(&self, arena: &Arena, parts: Parts) -> u64 {
        let size = |on: bool, id: Id| if on { u64::from(arena.size(id)) } else { 0 };
        let sigma: u64 = self.changed(arena).map(|var| size(parts.sigma, self.sigma[var])).sum();
        let arguments: u64 = self.arguments.iter().map(|&id| size(parts.claim, id)).sum();
        size(parts.program, self.program)
            + size(parts.term, self.term)
            + sigma
            + arguments
            + size(parts.pc && self.pc != Id::TRUE, self.pc)
    }

    pub fn simplicity(&self, arena: &Arena, parts: Parts) -> Simplicity {
        let (roots, mut order) = (self.roots(arena, parts), Vec::new());
        for &root in &roots {
            if let Root::Sigma(var) = root {
                order.push((0, var.into()));
            }
            let mut pending = vec![self.get(root)];
            while let Some(id) = pending.pop() {
                order.push(match arena.head(id) {
                    Head::Var(index) => (0, index.into()),
                    Head::Op(op) => (2, (op as usize).into()),
                    Head::Call(index) => (3, index.index().into()),
                    Head::Stmt(index) => (4, index.index().into()),
                    _ => (1, arena.value(id).map_or(UBig::ZERO, |value| weight(&value))),
                });
                pending.extend(arena.args(id).iter().rev());
            }
        }
        (self.nodes(arena, parts), roots.len(), order)
    }
}

/// Orders values: 0, 1, -1, 2, and so on, and lists by their length first.
pub fn weight(value: &Val) -> UBig {
    let whole = |number: &dashu_int::IBig| number.unsigned_abs() * 2u8 - u8::from(*number > dashu_int::IBig::ZERO);
    match value {
        Val::Bool(truth) => u8::from(*truth).into(),
        Val::Int(number) => whole(number),
        Val::Bv(_, number) => number.clone(),
        Val::Rat(number) => whole(number.numerator()) + (number.denominator() - 1u8) * 4u8,
        _ => value.items().iter().flatten().map(|item| weight(item) + (UBig::ONE << 300)).sum(),
    }
}
