//! All paths of a program under the derived step, with nothing simplified or pruned.

use super::Answer;
use crate::semantics::{MAX_NODES, Successors, Symbolic};
use crate::spec::Language;
use crate::term::{Arena, Id};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// Rounds of loops along one path.
    pub unroll: u32,
    /// Steps in all. What is open when they run out is cut.
    pub steps: usize,
}

pub struct Unfolder<'a> {
    symbolic: Symbolic<'a>,
    next: Successors,
    /// Configurations still to step, each with its rounds so far.
    open: Vec<(Id, SmallVec<[Id; 8]>, Id, u32)>,
}

impl<'a> Unfolder<'a> {
    pub fn new(language: &'a Language) -> Unfolder<'a> {
        Unfolder { symbolic: Symbolic::new(language), next: Successors::default(), open: Vec::new() }
    }

    /// Fills `paths`, depth first, and says whether the steps sufficed. A cut path keeps its state.
    pub fn unfold(
        &mut self,
        arena: &mut Arena,
        program: Id,
        sigma: &[Id],
        bounds: Bounds,
        paths: &mut Successors,
    ) -> bool {
        let (mut left, mut whole) = (bounds.steps, true);
        let most_nodes = arena.node_count() + MAX_NODES / 4;
        paths.clear();
        self.open.push((program, sigma.into(), Id::TRUE, 0));
        while let Some((program, sigma, pc, rounds)) = self.open.pop() {
            if rounds > bounds.unroll || arena.is_outcome(program) {
                paths.push(if arena.is_outcome(program) { program } else { Answer::CUT }, &sigma, pc);
            } else if left == 0
                || arena.node_count() > most_nodes
                || self.symbolic.step(arena, program, &sigma, pc, &mut self.next).is_err()
            {
                whole = false;
                paths.push(Answer::CUT, &sigma, pc);
            } else {
                left -= 1;
                self.open.extend(
                    self.next.list.iter().rev().map(|next| {
                        (next.program, self.next.sigma(next).into(), next.pc, rounds + u32::from(next.loops))
                    }),
                );
            }
        }
        whole
    }
}
