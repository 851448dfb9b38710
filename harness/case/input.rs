//! A case in an arena, and the order that says which of two is simpler.

use super::shrink::Rank;
use crate::semantics::CHECK_FUEL;
use crate::spec::ClaimId;
use crate::term::{Arena, Batch, FunId, Head, Id, Lanes, Op, OperatorId, Variable, Word, lanes};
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
    /// The variables that `explore` starts with concrete, in order. Their values are those of the initial state.
    pub concrete: Vec<usize>,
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
    pub concrete: bool,
}

/// Which variables have their initial values in the states of a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Only the fixed ones, since a step may be taken anywhere in a run.
    Step,
    /// The hidden ones too. From an empty stack, say, too many programs would be alike.
    Claim,
    /// All that have one.
    Run,
}

impl Start {
    pub const ALL: [Start; 3] = [Start::Step, Start::Claim, Start::Run];

    fn sets(self, variable: &Variable) -> bool {
        match self {
            Start::Step => variable.is_fixed,
            Start::Claim => variable.is_fixed || variable.hidden,
            Start::Run => true,
        }
    }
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

/// The one order on cases. Smaller is simpler, and the fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Simplicity {
    pub nodes: u64,
    roots: usize,
    concrete_count: usize,
    /// The nodes from left to right.
    ranks: Vec<NodeRank>,
    concrete: Vec<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NodeRank {
    Var(usize),
    Lit(Rank),
    Op(Op),
    Call(FunId),
    Stmt(OperatorId),
}

impl NodeRank {
    fn of(arena: &Arena, id: Id) -> NodeRank {
        match arena.head(id) {
            Head::Var(var) => NodeRank::Var(var as usize),
            Head::Op(op) => NodeRank::Op(op),
            Head::Call(fun) => NodeRank::Call(fun),
            Head::Stmt(operator) => NodeRank::Stmt(operator),
            _ => NodeRank::Lit(arena.value(id).as_ref().map(Rank::of).unwrap_or_default()),
        }
    }
}

/// Whether `explore` can start with this variable concrete. What is hidden or drawn is always symbolic.
pub fn can_start_concrete(variable: &Variable) -> bool {
    !variable.hidden && !variable.sort.is_stream()
}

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

    /// The set of all its states.
    pub fn all_states(&self) -> Lanes {
        Lanes::MAX.checked_shr((Batch::MAX - self.lanes) as u32).unwrap_or(0)
    }

    /// The case with only some of its states.
    pub fn keeping(&self, kept: Lanes) -> Input {
        let states = lanes(kept).flat_map(|lane| self.state(lane)).copied().collect();
        Input { states, lanes: kept.count_ones() as usize, ..self.clone() }
    }

    /// Gives the concrete variables in every state their values in the state `lane`, so that one request is about all.
    pub fn share_concrete_values(&mut self, lane: usize) {
        let width = self.sigma.len();
        for &var in &self.concrete {
            let value = self.states[lane * width + var];
            for state in self.states.chunks_mut(width) {
                state[var] = value;
            }
        }
    }

    /// The concrete variables, if `parts` has them.
    pub fn concrete_in(&self, parts: Parts) -> &[usize] {
        if parts.concrete { &self.concrete } else { &[] }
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
        if parts.program {
            roots.push(Root::Program);
        }
        if parts.term {
            roots.push(Root::Term);
        }
        if parts.claim {
            roots.extend((0..self.arguments.len()).map(Root::Argument));
        }
        if parts.sigma {
            roots.extend(self.changed(arena).map(Root::Sigma));
        }
        if parts.pc && self.pc != Id::TRUE {
            roots.push(Root::Pc);
        }
        roots
    }

    /// What those places hold.
    pub fn terms(&self, arena: &Arena, parts: Parts) -> Vec<Id> {
        self.roots(arena, parts).into_iter().map(|root| self.get(root)).collect()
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
        match root {
            Root::Program => self.program = id,
            Root::Term => self.term = id,
            Root::Argument(place) => self.arguments[place] = id,
            Root::Sigma(var) => self.sigma[var] = id,
            Root::Pc => self.pc = id,
        }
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
        if !parts.concrete {
            self.concrete.clear();
        }
    }

    /// The identity, but for a literal at each variable that has one value in all states of a case with these parts.
    pub fn pinned(&self, arena: &mut Arena, start: Start, parts: Parts) -> Vec<Id> {
        let mut sigma = arena.identity();
        for (var, term) in sigma.iter_mut().enumerate() {
            let variable = &arena.vars()[var];
            if (variable.initial.is_some() && start.sets(variable)) || self.concrete_in(parts).contains(&var) {
                *term = arena.word_lit(self.state(0)[var], variable.sort);
            }
        }
        sigma
    }

    /// Gives the variables of `start` their initial values in every state. σ leaves a fixed one as it is. A run of flat
    /// code starts at its first instruction.
    #[inline]
    pub fn start(&mut self, arena: &mut Arena, start: Start) {
        if start == Start::Run {
            self.program = arena.at_start(self.program);
        }
        if !arena.has_initial_values() {
            return;
        }
        for var in 0..self.sigma.len() {
            let variable = &arena.vars()[var];
            let Some(initial) = variable.initial.clone().filter(|_| start.sets(variable)) else { continue };
            if variable.is_fixed {
                self.sigma[var] = arena.var(var);
            }
            let initial = arena.heap.pack(initial);
            for lane in 0..self.lanes {
                if !arena.heap.same(self.state(lane)[var], initial) {
                    self.state_mut(lane)[var] = initial;
                }
            }
        }
    }

    /// The size that reports give. Initial states do not count.
    #[inline]
    pub fn nodes(&self, arena: &Arena, parts: Parts) -> u64 {
        let size = |id: Id| u64::from(arena.size(id));
        let mut nodes = 0;
        if parts.program {
            nodes += size(self.program);
        }
        if parts.term {
            nodes += size(self.term);
        }
        if parts.claim {
            nodes += self.arguments.iter().copied().map(size).sum::<u64>();
        }
        if parts.sigma {
            nodes += self.changed(arena).map(|var| size(self.sigma[var])).sum::<u64>();
        }
        if parts.pc && self.pc != Id::TRUE {
            nodes += size(self.pc);
        }
        nodes
    }

    pub fn simplicity(&self, arena: &Arena, parts: Parts) -> Simplicity {
        let roots = self.roots(arena, parts);
        let mut ranks = Vec::new();
        for &root in &roots {
            if let Root::Sigma(var) = root {
                ranks.push(NodeRank::Var(var));
            }
            let mut pending = vec![self.get(root)];
            while let Some(id) = pending.pop() {
                ranks.push(NodeRank::of(arena, id));
                pending.extend(arena.args(id).iter().rev());
            }
        }
        let concrete = self.concrete_in(parts).to_vec();
        Simplicity {
            nodes: self.nodes(arena, parts),
            roots: roots.len(),
            concrete_count: concrete.len(),
            ranks,
            concrete,
        }
    }
}
