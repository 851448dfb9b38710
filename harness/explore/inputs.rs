//! Finding an input that takes a path: by changing the input of the path that it forked from, and else by a solver.

use super::cells::of_sort;
use super::facts::Facts;
use super::range::Range;
use super::simplify::shift;
use crate::solver::{Solution, Solver};
use crate::term::{Arena, Batch, CHECK_BITS, Head, Id, Mark, Op, PRINTED_NODES, Sort, Val, Word};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::time::{Duration, Instant};

/// How many values one repair may change.
const CHANGES: u32 = 4;
/// Of a broken condition, how many of its inputs and of its comparisons are looked at.
const PARTS: usize = 8;
/// The longest array or stream that a repair builds.
const LONGEST: usize = 1 << 14;
/// What questions take beyond this may add up to [`PATIENCE`] time-outs, and then the solver is asked no more. Else a
/// loop over nonlinear arithmetic would wait for it at each of a thousand forks.
const EASY: Duration = Duration::from_millis(50);
const PATIENCE: u32 = 2;

pub enum Found {
    Input(Vec<Word>),
    Infeasible,
    Unknown,
}

/// What the solver was asked and where it failed.
#[derive(Clone, Debug, Default)]
pub struct SolverUse {
    pub name: Option<String>,
    pub calls: u64,
    /// Why it last gave no answer, or was not asked.
    pub trouble: Option<String>,
}

pub struct Finder {
    solver: Option<Solver>,
    pub used: SolverUse,
    /// What is left of the time for hard questions.
    patience: Duration,
    batch: Batch,
    /// Evaluations that the current repair may still make.
    tries: u32,
}

/// A scalar of the input that a condition reads: a variable, a length, an element or a draw.
#[derive(Clone, Copy)]
struct Leaf {
    id: Id,
    var: usize,
}

impl Leaf {
    fn of(arena: &Arena, id: Id) -> Option<Leaf> {
        let mut holder = match arena.head(id) {
            Head::Op(Op::Len | Op::Select | Op::Head | Op::Nth) => arena.operands(id)[0],
            _ => arena.sort(id).scalar().map(|_| id)?,
        };
        while let Head::Op(Op::Store | Op::Push | Op::Pop) = arena.head(holder) {
            holder = arena.operands(holder)[0];
        }
        if let Head::Var(var) = arena.head(holder) { Some(Leaf { id, var: var as usize }) } else { None }
    }
}

/// Rolls the arena back, but for the values of `state`.
fn keep_only(arena: &mut Arena, mark: Mark, state: &mut [Word], old: &[Word]) {
    let changed = (0..state.len()).filter(|&var| state[var] != old[var] && state[var].as_small().is_none());
    let values: Vec<_> =
        changed.filter_map(|var| Some((var, arena.heap.unpack(state[var], arena.vars()[var].sort)?))).collect();
    arena.rollback(mark);
    values.into_iter().for_each(|(var, value)| state[var] = arena.heap.pack(value));
}

impl Finder {
    pub fn new(solver: Option<Solver>) -> Finder {
        let used = SolverUse { name: solver.as_ref().map(|solver| solver.name().into()), ..SolverUse::default() };
        let patience = solver.as_ref().map_or(Duration::ZERO, |solver| solver.timeout * PATIENCE);
        Finder { solver, used, patience, batch: Batch::default(), tries: 0 }
    }

    /// Whether evaluation finds that `condition` holds in `state`.
    pub fn holds(&mut self, arena: &mut Arena, condition: Id, state: &[Word]) -> bool {
        self.briefly(arena, |finder, arena| {
            let mark = arena.mark();
            let holds = finder.value(arena, condition, state) == Word::TRUE;
            arena.rollback(mark);
            holds
        })
    }

    /// A guess that makes huge numbers is given up early: there are many guesses, and each would be slow.
    fn briefly<T>(&mut self, arena: &mut Arena, work: impl FnOnce(&mut Finder, &mut Arena) -> T) -> T {
        let bits = std::mem::replace(&mut arena.heap.max_bits, CHECK_BITS);
        let result = work(self, arena);
        arena.heap.max_bits = bits;
        result
    }

    /// An input that satisfies the conditions, as near to `start` as is easy. `tries` bounds the guesses.
    pub fn find(&mut self, arena: &mut Arena, facts: &Facts, start: &[Word], tries: u32) -> Found {
        let (mark, mut state) = (arena.mark(), start.to_vec());
        self.tries = tries;
        let found = if self.briefly(arena, |finder, arena| finder.repair(arena, facts, &mut state, CHANGES)) {
            Found::Input(state)
        } else {
            self.solve(arena, facts)
        };
        let Found::Input(mut state) = found else {
            arena.rollback(mark);
            return found;
        };
        keep_only(arena, mark, &mut state, start);
        Found::Input(state)
    }

    fn solve(&mut self, arena: &mut Arena, facts: &Facts) -> Found {
        let Some(solver) = &mut self.solver else { return Found::Unknown };
        // What is left out can only make the rest easier to satisfy, so `Unsat` still holds for the whole.
        let (small, large): (Vec<Id>, Vec<Id>) = facts.conditions().partition(|&id| arena.size(id) <= PRINTED_NODES);
        if self.patience.is_zero() {
            self.used.trouble = Some("the solver used up its time on hard conditions (see --timeout)".into());
            return Found::Unknown;
        }
        self.used.calls += 1;
        solver.timeout = solver.timeout.min(self.patience + EASY);
        let (start, answer) = (Instant::now(), solver.solve(arena, &small));
        self.patience = self.patience.saturating_sub(start.elapsed().saturating_sub(EASY));
        self.used.trouble = Some(match answer {
            Solution::Unsat => return Found::Infeasible,
            Solution::Sat(state) if large.iter().all(|&id| self.holds(arena, id, &state)) => {
                return Found::Input(state);
            }
            Solution::Sat(_) => "a condition is too large to send to the solver".into(),
            Solution::Unknown(why) => why,
        });
        Found::Unknown
    }

    fn value(&mut self, arena: &mut Arena, id: Id, state: &[Word]) -> Word {
        self.batch.load(state, 1);
        self.batch.value(arena, id, 0)
    }

    fn number(&mut self, arena: &mut Arena, id: Id, state: &[Word]) -> Option<RBig> {
        let word = self.value(arena, id, state);
        arena.heap.view(word, arena.sort(id))?.ratio()
    }

    /// Mends the last broken condition by changing one value, and then whatever is broken after that.
    fn repair(&mut self, arena: &mut Arena, facts: &Facts, state: &mut [Word], changes: u32) -> bool {
        self.batch.load(state, 1);
        let Some(broken) = facts.conditions().rev().find(|&id| self.batch.value(arena, id, 0) != Word::TRUE) else {
            return true;
        };
        if changes == 0 {
            return false;
        }
        let nodes = arena.subterms(&[broken]);
        let leaves: Vec<Leaf> = nodes.iter().rev().filter_map(|&id| Leaf::of(arena, id)).take(PARTS).collect();
        for (thorough, &leaf) in [false, true].into_iter().flat_map(|pass| leaves.iter().map(move |leaf| (pass, leaf)))
        {
            let (sort, range) = (arena.sort(leaf.id), facts.range(arena, leaf.id));
            let guesses = match (sort, thorough) {
                _ if self.tries == 0 => return false,
                (Sort::Bool, _) => vec![u8::from(thorough).into()],
                (_, false) => vec![range.simplest()],
                (_, true) => self.guesses(arena, &nodes, leaf, &range, state),
            };
            for guess in guesses {
                // A value that goes as far as it may leaves the rest to the next change, as in a sum of draws.
                let nearest = range.clamp(guess.clone());
                let (partial, value) = (nearest != guess, of_sort(sort, nearest));
                let now = self.value(arena, leaf.id, state);
                if arena.heap.view(now, sort).is_some_and(|now| *now == value) {
                    continue;
                }
                let allowed = arena.vars()[leaf.var].distribution.as_ref().is_none_or(|law| law.supports(&value));
                let Some(word) = allowed.then(|| self.with(arena, leaf, value, state)).flatten() else { continue };
                let old = std::mem::replace(&mut state[leaf.var], word);
                let progress = partial || self.value(arena, broken, state) == Word::TRUE;
                if progress && self.repair(arena, facts, state, changes - 1) {
                    return true;
                }
                state[leaf.var] = old;
            }
        }
        false
    }

    /// Values of `leaf` around those at which a comparison among `nodes` would turn, were it linear.
    fn guesses(&mut self, arena: &mut Arena, nodes: &[Id], leaf: Leaf, range: &Range, state: &[Word]) -> Vec<RBig> {
        let (sort, mut guesses, mut moved) = (arena.sort(leaf.id), Vec::new(), state.to_vec());
        let Some(now) = self.number(arena, leaf.id, state) else { return guesses };
        moved[leaf.var] = self.with(arena, leaf, of_sort(sort, &now + RBig::ONE), state).unwrap_or(state[leaf.var]);
        let compares = |id: &&Id| matches!(arena.head(**id), Head::Op(op) if op.is_comparison());
        let comparisons: Vec<_> =
            nodes.iter().rev().filter(compares).take(PARTS).map(|&id| arena.operands(id)).collect();
        for [left, right, _] in comparisons {
            let [here, there] =
                [state, &moved].map(|at| Some(self.number(arena, left, at)? - self.number(arena, right, at)?));
            let Some((here, there)) = here.zip(there).filter(|(here, there)| here != there) else { continue };
            let root = &now - &here / (there - &here);
            let beside = [(&range.high, 1), (&range.low, -1)].map(|(end, step)| match end {
                Some((end, _)) if sort == Sort::Rat => (end + &root) / RBig::from(2u8),
                _ => &root + RBig::from(step),
            });
            guesses.extend([root].into_iter().chain(beside));
        }
        guesses.extend([1, -1, 2].map(RBig::from));
        if let Sort::Bv(width) = sort {
            guesses.push((IBig::ONE << usize::from(width - 1)).into());
        }
        guesses
    }

    /// What the leaf's variable must hold for the leaf to be `value`. Each call costs one try.
    fn with(&mut self, arena: &mut Arena, leaf: Leaf, value: Val, state: &[Word]) -> Option<Word> {
        self.tries = self.tries.checked_sub(1)?;
        let sort = arena.vars()[leaf.var].sort;
        let Some(element) = sort.element() else { return Some(arena.heap.pack(value)) };
        let index = |number: RBig| usize::try_from(number.floor()).ok().filter(|&index| index < LONGEST);
        let mut items = arena.heap.view(state[leaf.var], sort)?.items()?;
        if arena.head(leaf.id) == Head::Op(Op::Len) {
            items.resize(index(value.ratio()?)?, Val::zero(element));
        } else {
            let period = items.len();
            let place = index(match shift(arena, leaf.id) {
                Some((_, place)) => place.into(),
                None => self.number(arena, arena.operands(leaf.id)[1], state)?,
            })?;
            for at in period..=place {
                items.push(if sort.is_stream() { items[at % period].clone() } else { Val::zero(element) });
            }
            items[place] = value;
        }
        Some(arena.heap.pack(Val::list(sort, items)))
    }
}
