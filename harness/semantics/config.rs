//! Symbolic configurations, alone and in lists.

use crate::spec::RuleId;
use crate::term::Id;
use smallvec::SmallVec;

/// The program of a path that was cut. No statement is this term.
pub const CUT: Id = Id::FALSE;

/// `(t, σ, φ)`: a program or an outcome, a term for each variable, and a path condition.
#[derive(Clone, Debug)]
pub struct Config {
    pub program: Id,
    pub sigma: SmallVec<[Id; 8]>,
    pub pc: Id,
}

impl Config {
    #[inline]
    pub fn new(program: Id, sigma: &[Id], pc: Id) -> Config {
        Config { program, sigma: SmallVec::from_slice(sigma), pc }
    }
}

/// A configuration in a list of [`Successors`], and the step that led to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transition {
    pub program: Id,
    /// Where its state starts; see [`Successors::sigma`].
    pub(super) sigma: u32,
    /// The whole path condition.
    pub pc: Id,
    /// What this step added to the path condition. Only the derived step fills in this and what follows.
    pub guard: Id,
    /// The rule that says most about the step: the outermost with a trigger, or else the innermost.
    pub rule: RuleId,
    /// Whether the step starts another round of a loop.
    pub loops: bool,
}

/// Symbolic configurations, with their states in one buffer that is used again.
#[derive(Clone, Debug, Default)]
pub struct Successors {
    pub list: Vec<Transition>,
    pub(super) sigmas: Vec<Id>,
    pub(super) width: usize,
}

impl Successors {
    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();
        self.sigmas.clear();
    }

    pub fn push(&mut self, program: Id, sigma: &[Id], pc: Id) {
        let start = self.sigmas.len() as u32;
        self.width = sigma.len();
        self.list.push(Transition { program, sigma: start, pc, guard: pc, ..Transition::default() });
        self.sigmas.extend_from_slice(sigma);
    }

    /// Gives a variable one term in every state.
    pub fn set_in_all(&mut self, var: usize, term: Id) {
        for transition in &self.list {
            self.sigmas[transition.sigma as usize + var] = term;
        }
    }

    #[inline(always)]
    pub fn sigma(&self, transition: &Transition) -> &[Id] {
        self.state(transition.sigma)
    }

    #[inline]
    pub fn config(&self, transition: &Transition) -> Config {
        Config::new(transition.program, self.sigma(transition), transition.pc)
    }

    #[inline(always)]
    pub(super) fn state(&self, start: u32) -> &[Id] {
        &self.sigmas[start as usize..][..self.width]
    }

    /// Appends a copy of the state at `start`, and gives where the copy starts.
    #[inline(always)]
    pub(super) fn copy_state(&mut self, start: u32) -> usize {
        let copy = self.sigmas.len();
        self.sigmas.extend_from_within(start as usize..start as usize + self.width);
        copy
    }
}
