//! The repair of a state: one move for a broken condition, and then the same for whatever is broken after that.

use super::moves::{Comparisons, LARGEST_DRAWN_FROM, Miss, Moved, StateMove, comparisons};
use super::{Effort, Search, SearchEnd};
use crate::interval::Interval;
use crate::term::{Arena, Choices, Head, Id, Op, Word};

/// What a state should satisfy.
pub struct Goal<'a> {
    /// The last are mended first: along a path they are the newest, and the rest held at the start.
    pub conditions: &'a [Id],
    /// What is known of a number wherever the conditions hold. Moves stay within it.
    pub bounds: &'a dyn Fn(&Arena, Id) -> Interval,
}

impl<'a> Goal<'a> {
    pub fn unbounded(conditions: &'a [Id]) -> Goal<'a> {
        Goal { conditions, bounds: &|_, _| Interval::ALL }
    }
}

struct Repair<'a> {
    goal: &'a Goal<'a>,
    effort: &'a mut Effort,
    /// With choices, one move is drawn at each depth and kept. Without, each is tried and taken back if it fails.
    choices: Option<&'a mut Choices>,
}

impl Search {
    /// Tries to make `condition` true by at most `moves` random moves, and keeps them even if it fails.
    pub fn satisfy(
        &mut self,
        arena: &mut Arena,
        choices: &mut Choices,
        condition: Id,
        state: &mut [Word],
        moves: u32,
    ) -> SearchEnd {
        if arena.size(condition) > LARGEST_DRAWN_FROM {
            return SearchEnd::GaveUp;
        }
        let conditions = [condition];
        let effort = &mut Effort { batches: 0, moves, depth: moves };
        self.mend(arena, &mut Repair { goal: &Goal::unbounded(&conditions), effort, choices: Some(choices) }, state, 0)
    }

    /// Tries each move in turn. If it fails, the state is as it was.
    pub fn repair(&mut self, arena: &mut Arena, goal: &Goal<'_>, state: &mut [Word], effort: &mut Effort) -> SearchEnd {
        self.mend(arena, &mut Repair { goal, effort, choices: None }, state, 0)
    }

    fn mend(&mut self, arena: &mut Arena, repair: &mut Repair<'_>, state: &mut [Word], depth: u32) -> SearchEnd {
        self.prober.load(state);
        let Some(&broken) = repair.goal.conditions.iter().rfind(|&&id| !self.prober.holds(arena, id)) else {
            return SearchEnd::Found;
        };
        if depth == repair.effort.depth {
            return SearchEnd::GaveUp;
        }
        let broken = self.broken_conjunct(arena, broken);
        let Some(choices) = &mut repair.choices else { return self.try_each(arena, repair, broken, state, depth) };
        let Some((comparison, miss)) = draw_aim(arena, choices, broken, depth) else { return SearchEnd::GaveUp };
        self.land(arena, choices, comparison, state, miss);
        self.mend(arena, repair, state, depth + 1)
    }

    fn broken_conjunct(&mut self, arena: &mut Arena, mut broken: Id) -> Id {
        while arena.head(broken) == Head::Op(Op::And) {
            let [left, right, _] = arena.operands(broken);
            broken = if self.prober.holds(arena, left) { right } else { left };
        }
        broken
    }

    fn try_each(
        &mut self,
        arena: &mut Arena,
        repair: &mut Repair<'_>,
        broken: Id,
        state: &mut [Word],
        depth: u32,
    ) -> SearchEnd {
        for step in StateMove::listed(arena, repair.goal, broken) {
            if repair.effort.moves == 0 {
                break;
            }
            let before = state[step.location.var];
            let bounds = (repair.goal.bounds)(arena, step.location.term);
            let helps = match self.make_within(arena, step, &bounds, state) {
                Moved::No => continue,
                Moved::Fully => self.value(arena, broken, state) == Word::TRUE,
                // It leaves the rest to the next move, as in a sum of draws.
                Moved::Partly => true,
            };
            repair.effort.moves -= 1;
            if helps && self.mend(arena, repair, state, depth + 1) == SearchEnd::Found {
                return SearchEnd::Found;
            }
            state[step.location.var] = before;
        }
        SearchEnd::GaveUp
    }
}

/// A random comparison of a broken condition, and where to land. Successive moves tend to try different sides.
fn draw_aim(arena: &Arena, choices: &mut Choices, broken: Id, depth: u32) -> Option<(Id, Miss)> {
    const MISSES: [Miss; 3] = [Miss::Above, Miss::Below, Miss::None];
    let mut found = Comparisons::new();
    comparisons(arena, broken, &mut found);
    let &comparison = choices.pick(&found)?;
    if arena.head(broken) == Head::Op(Op::Eq) {
        return Some((comparison, Miss::None));
    }
    Some((comparison, MISSES[(depth as usize + choices.below(2)) % MISSES.len()]))
}
