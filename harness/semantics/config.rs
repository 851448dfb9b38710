//! Symbolic configurations, alone and in lists.

use crate::spec::RuleId;
use crate::term::{Arena, Id, Sort};
use smallvec::SmallVec;

/// The program of a path that was cut. No statement is this term.
pub const CUT: Id = Id::FALSE;

/// `(t, σ, φ)`: a program or an outcome, a term for each variable, and a path condition.
#[derive(Clone, Debug)]
pub struct Config {
    pub program: Id,
    pub sigma: SmallVec<[Id; 8]>,
    pub pc: Id,
    /// How many values of `for any` its path has taken. Its terms hold only the symbols below this.
    pub taken: u16,
}

impl Config {
    #[inline]
    pub fn new(program: Id, sigma: &[Id], pc: Id) -> Config {
        Config { program, sigma: SmallVec::from_slice(sigma), pc, taken: 0 }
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
    /// As [`Config::taken`].
    pub taken: u16,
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

    /// Adds the end of a path, at `program`.
    pub fn push_end(&mut self, program: Id, end: &Config) {
        self.push(program, &end.sigma, end.pc);
        self.set_last_taken(end.taken);
    }

    pub fn set_last_taken(&mut self, taken: u16) {
        if let Some(last) = self.list.last_mut() {
            last.taken = taken;
        }
    }

    /// Replaces each symbol by what `by` makes of its number and its sort, if any path has taken over `before`.
    pub fn replace_symbols(
        &mut self,
        arena: &mut Arena,
        before: u16,
        mut by: impl FnMut(&mut Arena, usize, Sort) -> Id,
    ) {
        if self.list.iter().all(|transition| transition.taken <= before) {
            return;
        }
        let conditions = self.list.iter_mut().flat_map(|transition| [&mut transition.pc, &mut transition.guard]);
        for term in conditions.chain(&mut self.sigmas) {
            *term = arena.replace_symbols(*term, &mut by);
        }
    }

    /// Makes each symbol zero, as a case can hold none.
    pub fn drop_symbols(&mut self, arena: &mut Arena) {
        self.replace_symbols(arena, 0, |arena, _, sort| arena.zero(sort));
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
        Config { taken: transition.taken, ..Config::new(transition.program, self.sigma(transition), transition.pc) }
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
