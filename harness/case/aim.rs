//! Initial states: random ones, and ones aimed at the boundaries of a case's conditions and at its paths.
//!
//! States are chosen without the engine, since a path that it wrongly prunes offers no model.

use super::values::{Spread, nudge};
use super::{Generator, Input, Parts};
use crate::semantics::Bounds;
use crate::term::{Arena, Head, Id, Op, Sort, Stream, Val, Word};
use smallvec::SmallVec;

const SPREADS: [Spread; 8] = {
    use Spread::*;
    [Small, Mixed, Tiny, Small, Mixed, Tiny, Mixed, Wide]
};
/// Comparisons beyond these are not looked for.
const MOST_ATOMS: usize = 12;

type Ids = SmallVec<[Id; MOST_ATOMS]>;

/// Collects the comparisons under `id`, outermost first.
fn atoms(arena: &Arena, id: Id, found: &mut Ids) {
    match arena.head(id) {
        _ if found.len() >= MOST_ATOMS || arena.size(id) > 400 => {}
        Head::Op(op) if op.is_comparison() && arena.sort(arena.operands(id)[0]) != Sort::Bool => found.push(id),
        _ if arena.kind(id).is_none_or(|sort| sort == Sort::Bool) => {
            arena.args(id).iter().for_each(|&arg| atoms(arena, arg, found))
        }
        _ => {}
    }
}

fn whole(arena: &Arena, word: Word, sort: Sort) -> Option<i128> {
    word.as_small().map(i128::from).or_else(|| arena.heap.view(word, sort)?.integer()?.try_into().ok())
}

impl Generator<'_> {
    /// Adds random states until the case has `lanes`, and aims about a third of the new ones.
    pub fn add_states(&mut self, arena: &mut Arena, input: &mut Input, parts: Parts, lanes: usize) {
        let (first, vars) = (input.lanes, self.language.arena.vars());
        // The states read one list from different places, which is much cheaper than a list for each.
        let streams: SmallVec<[Val; 1]> =
            (0..vars.len()).filter(|&var| vars[var].sort.is_stream()).map(|var| self.stream(arena, var)).collect();
        for lane in first..lanes {
            let spread =
                if lane % 16 == 15 && self.style.literals != Spread::Wide { Spread::Small } else { SPREADS[lane % 8] };
            let mut streams = streams.iter();
            for (variable, &kind) in vars.iter().zip(&self.grammar.var_kinds) {
                input.states.push(match (variable.sort, &variable.distribution) {
                    (Sort::Stream(element), _) => {
                        let Some(Val::Stream(_, stream)) = streams.next() else { continue };
                        arena.heap.pack(Val::Stream(element, Stream { offset: lane as u64, ..stream.clone() }))
                    }
                    (sort, Some(law)) => {
                        let value = self.draw(arena, sort, Some(law));
                        arena.heap.pack(value)
                    }
                    _ => self.value(arena, kind, spread),
                });
            }
        }
        input.lanes = lanes.max(first);
        self.use_planted(arena, input, first);

        let (mut targets, mut from) = (Ids::new(), 0);
        for (wanted, root) in [(parts.pc, input.pc), (parts.term, input.term), (parts.program, input.program)] {
            from = targets.len();
            if wanted {
                atoms(arena, root, &mut targets);
            }
        }
        for lane in (first..lanes).filter(|lane| lane % 3 == 1 && !targets.is_empty()) {
            // The program's first condition is the one that a step tests.
            let place = if lane % 2 == 1 && from < targets.len() { from } else { self.choices.below(targets.len()) };
            let through_sigma = parts.sigma && place >= from && self.choices.chance(3, 4);
            let atom = if through_sigma { arena.substitute(targets[place], &input.sigma) } else { targets[place] };
            let miss = [0, 0, 0, 1, -1][self.choices.below(5)];
            self.land(arena, atom, input.state_mut(lane), miss);
        }
        let pc = input.pc;
        for lane in (first..lanes).filter(|lane| lane % 8 == 3 && parts.pc && pc != Id::TRUE) {
            self.satisfy(arena, pc, input.state_mut(lane), 2);
        }
    }

    /// Makes the first new state the planted one. Where terms can be undefined, more states lie near it, since it
    /// is one in which they are defined.
    fn use_planted(&mut self, arena: &Arena, input: &mut Input, first: usize) {
        let near = |lane: &usize| *lane == first || (self.grammar.partial && lane.is_multiple_of(2) && lane % 8 != 6);
        for lane in (first..input.lanes).filter(|_| !self.planted.is_empty()).filter(near) {
            let own = if lane == first { 0 } else { self.choices.bits() & self.choices.bits() };
            for (var, variable) in arena.vars().iter().enumerate() {
                if own >> (var % 64) & 1 == 0 && variable.distribution.is_none() && !variable.sort.is_stream() {
                    input.state_mut(lane)[var] = self.planted[var];
                }
            }
        }
    }

    /// Sends the last states of a case down different paths of its program.
    pub(super) fn follow_paths(&mut self, arena: &mut Arena, input: &mut Input) {
        let mut paths = std::mem::take(&mut self.paths);
        self.unfolder.unfold(arena, input.program, &self.grammar.identity, Bounds { unroll: 2, steps: 32 }, &mut paths);
        let start = self.choices.below(paths.list.len());
        for (lane, path) in
            (input.lanes / 2..input.lanes).zip(paths.list.iter().cycle().skip(start).take(paths.list.len()))
        {
            self.satisfy(arena, path.pc, input.state_mut(lane), 4);
        }
        self.paths = paths;
    }

    /// Tries to make `condition` true, by moving the state to the boundary of a part that fails.
    fn satisfy(&mut self, arena: &mut Arena, condition: Id, state: &mut [Word], attempts: usize) {
        for attempt in 0..attempts {
            self.eval.load(state);
            let mut failing = condition;
            if arena.size(condition) > 400 || self.eval.eval(arena, condition, 0) == Word::TRUE {
                return;
            }
            while arena.head(failing) == Head::Op(Op::And) {
                let [left, right, _] = arena.operands(failing);
                failing = if self.eval.eval(arena, left, 0) == Word::TRUE { right } else { left };
            }
            let mut found = Ids::new();
            atoms(arena, failing, &mut found);
            let Some(&atom) = self.choices.pick(&found) else { return };
            let exact = arena.head(failing) == Head::Op(Op::Eq);
            let miss = if exact { 0 } else { [1, -1, 0][(attempt + self.choices.below(2)) % 3] };
            self.land(arena, atom, state, miss);
        }
    }

    /// Changes one variable so that the sides of `atom` are equal, and then moves it by `miss`. That works where
    /// their difference is linear in the variable; elsewhere it is one step of the secant method.
    fn land(&mut self, arena: &mut Arena, atom: Id, state: &mut [Word], miss: i64) -> Option<()> {
        let [left, right, _] = arena.operands(atom);
        let (sort, side) = (arena.sort(left), self.choices.below(2));
        let (mut leaf, mut other) = if side == 0 { (left, right) } else { (right, left) };
        if arena.head(leaf) == Head::Lit {
            (leaf, other) = (other, leaf);
        }
        let bare = arena.size(leaf) == 1;
        while let args @ [_, ..] = arena.args(leaf) {
            let place = self.choices.below(args.len());
            leaf = args[if arena.head(args[place]) == Head::Lit { (place + 1) % args.len() } else { place }];
        }
        let Head::Var(var) = arena.head(leaf) else { return None };
        let (var, own) = (var as usize, arena.sort(leaf));
        if arena.vars()[var].distribution.is_some() || own.is_stream() {
            return None;
        }
        self.eval.load(state);
        let landed = if bare {
            self.eval.eval(arena, other, 0)
        } else {
            let mut gap = |arena: &mut Arena, value: Word| {
                self.eval.words[var] = value;
                let [a, b] = [left, right].map(|side| self.eval.eval(arena, side, 0));
                whole(arena, a, sort)?.checked_sub(whole(arena, b, sort)?)
            };
            let (here, next) =
                (whole(arena, state[var], own).filter(|_| own.is_numeric())?, nudge(arena, state[var], own, 1));
            let (before, after) = (gap(arena, state[var])?, gap(arena, next)?);
            let root = here.checked_sub(before.checked_div(after.checked_sub(before)?)?)?;
            arena.heap.pack(Val::number(own, root))
        };
        let fits = landed.as_small().is_some() || arena.heap.view(landed, own).is_some_and(|value| value.bits() <= 256);
        fits.then(|| state[var] = nudge(arena, landed, own, miss))
    }
}
