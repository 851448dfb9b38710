//! States aimed at the numbers that an engine has brought into its reply, and that no state would meet by chance.

use crate::case::Input;
use crate::law::Court;
use crate::search::{Miss, Search};
use crate::term::{Arena, Choices, Head, Id, Word};

/// Random states meet a number that is no further from zero than this.
const SMALL: u64 = 8;
const MOST_COMPARISONS: usize = 4;

/// Three states for each comparison with such a number: at it, and on either side. The arena had `older` nodes before
/// the request.
pub fn aimed_states(search: &mut Search, court: &mut Court<'_>, input: &Input, older: usize) -> Vec<Word> {
    let arena = &mut court.arena;
    let is_foreign = |arena: &Arena, id: Id| {
        id.index() >= older
            && arena.head(id) == Head::Lit
            && arena.sort(id).is_numeric()
            && arena.word(id).as_small().is_none_or(|number| number.unsigned_abs() > SMALL)
    };
    let is_target = |&id: &Id| {
        matches!(arena.head(id), Head::Op(op) if op.is_comparison())
            && arena.args(id).iter().any(|&side| is_foreign(arena, side))
    };
    // Most replies have none, which the new nodes show sooner than a walk does.
    if !arena.nodes_from(older).any(|id| is_target(&id)) {
        return Vec::new();
    }
    let mut targets = arena.subterms(&super::truth::terms_of(&court.engine.answer.configs));
    targets.retain(is_target);
    let choices = &mut Choices::seeded(targets.len() as u64, arena.size(input.program).into());
    let mut states = Vec::new();
    for _ in 0..targets.len().min(MOST_COMPARISONS) {
        let target = targets.swap_remove(choices.below(targets.len()));
        for miss in [Miss::None, Miss::Above, Miss::Below] {
            let mut state = input.state(choices.below(input.lanes)).to_vec();
            search.land(arena, choices, target, &mut state, miss);
            states.extend(state);
        }
    }
    states
}
