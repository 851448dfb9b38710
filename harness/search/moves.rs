//! Moves: which there are for a condition, and the value that each leads to.

use super::Search;
use super::location::{Location, of_number};
use super::repair::Goal;
use super::samples::common;
use super::secant::Secant;
use crate::interval::{Interval, midway};
use crate::term::{Arena, Choices, Head, Id, Sort, Word};
use dashu_ratio::RBig;
use smallvec::SmallVec;

/// The most comparisons that a move is drawn from.
const MOST_DRAWN_FROM: usize = 12;
/// The most nodes of a condition for which moves are drawn.
pub(super) const LARGEST_DRAWN_FROM: u32 = 400;
/// The most locations of a condition, and the most comparisons, for which moves are listed.
const MOST_LISTED: usize = 8;

/// Where a move ends, beside its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    None,
    Above,
    Below,
}

#[derive(Clone, Copy, Debug)]
enum Destination {
    Fixed(Word),
    /// The value that this term has before the move.
    ValueOf(Id),
    /// Where the sides of this comparison are equal.
    Boundary(Id),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StateMove {
    pub location: Location,
    to: Destination,
    miss: Miss,
}

pub type Comparisons = SmallVec<[Id; MOST_DRAWN_FROM]>;

/// Adds the comparisons that a program or a condition tests, from left to right, for as long as there is room.
pub fn comparisons(arena: &Arena, id: Id, found: &mut Comparisons) {
    if found.len() >= MOST_DRAWN_FROM || arena.size(id) > LARGEST_DRAWN_FROM {
        return;
    }
    if is_comparison(arena, id) && arena.sort(arena.operands(id)[0]) != Sort::Bool {
        found.push(id);
    } else if arena.kind(id).is_none_or(|sort| sort == Sort::Bool) {
        for &arg in arena.args(id) {
            comparisons(arena, arg, found);
        }
    }
}

fn is_comparison(arena: &Arena, id: Id) -> bool {
    matches!(arena.head(id), Head::Op(op) if op.is_comparison())
}

impl StateMove {
    /// A move of a random variable of `comparison` to its boundary. A variable that has a distribution stays as drawn.
    pub fn drawn(
        arena: &Arena,
        choices: &mut Choices,
        comparison: Id,
        miss: Miss,
        in_lists: bool,
    ) -> Option<StateMove> {
        let [left, right, _] = arena.operands(comparison);
        let mut sides = if choices.below(2) == 0 { [left, right] } else { [right, left] };
        if arena.head(sides[0]) == Head::Lit {
            sides.reverse();
        }
        let [moved, other] = sides;
        let term = random_leaf(arena, choices, moved, in_lists);
        let location = match arena.head(term) {
            Head::Var(var) => Location { term, var: var as usize },
            _ => Location::read_by(arena, term)?,
        };
        if arena.vars()[location.var].distribution.is_some() || arena.sort(term).is_stream() {
            return None;
        }
        let to = if term == moved { Destination::ValueOf(other) } else { Destination::Boundary(comparison) };
        Some(StateMove { location, to, miss })
    }

    /// All moves for a broken condition. Those to the simplest values come first, so that what is found reads well.
    pub fn listed(arena: &mut Arena, goal: &Goal<'_>, broken: Id) -> Vec<StateMove> {
        let mut nodes = arena.subterms(&[broken]);
        nodes.reverse();
        let locations: Vec<Location> =
            nodes.iter().filter_map(|&id| Location::read_by(arena, id)).take(MOST_LISTED).collect();
        nodes.retain(|&id| is_comparison(arena, id));
        nodes.truncate(MOST_LISTED);

        let fixed =
            |location: Location, word: Word| StateMove { location, to: Destination::Fixed(word), miss: Miss::None };
        let mut moves = Vec::new();
        for &location in &locations {
            let simplest = of_number(arena.sort(location.term), (goal.bounds)(arena, location.term).simplest());
            moves.push(fixed(location, arena.heap.pack(simplest)));
        }
        for &location in &locations {
            for &comparison in &nodes {
                let to = Destination::Boundary(comparison);
                moves.extend([Miss::None, Miss::Above, Miss::Below].map(|miss| StateMove { location, to, miss }));
            }
            for value in common(arena.sort(location.term)) {
                moves.push(fixed(location, arena.heap.pack(value)));
            }
        }
        moves
    }
}

/// Goes down through random arguments, and passes over a literal for its neighbour. A read of a map is a leaf, and
/// `in_lists` so is one of a list.
fn random_leaf(arena: &Arena, choices: &mut Choices, mut id: Id, in_lists: bool) -> Id {
    while let args @ [_, ..] = arena.args(id) {
        let reads_map = arena.sort(args[0]).is_map() && matches!(arena.head(id), Head::Op(op) if op.reads_entry());
        if reads_map || (in_lists && Location::read_by(arena, id).is_some()) {
            break;
        }
        let at = choices.below(args.len());
        id = if arena.head(args[at]) == Head::Lit { args[(at + 1) % args.len()] } else { args[at] };
    }
    id
}

/// What became of a move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moved {
    No,
    Fully,
    /// It went only as far as the bounds of its location allow.
    Partly,
}

impl Search {
    /// Moves one random variable of `comparison` so that its sides are equal, and then by `miss`.
    pub fn land(&mut self, arena: &mut Arena, choices: &mut Choices, comparison: Id, state: &mut [Word], miss: Miss) {
        if let Some(drawn) = StateMove::drawn(arena, choices, comparison, miss, self.moves_in_lists) {
            self.make(arena, drawn, state);
        }
    }

    /// Makes a move, unless it leads to a number longer than any machine's, which would only slow the case down.
    pub(super) fn make(&mut self, arena: &mut Arena, step: StateMove, state: &mut [Word]) {
        let sort = arena.sort(step.location.term);
        let Some(target) = self.destination(arena, step, state) else { return };
        let is_short = |word| arena.heap.view(word, sort).is_some_and(|value| value.is_machine_sized());
        if target.as_small().is_some() || is_short(target) {
            let value = beside(arena, target, sort, step.miss);
            self.set(arena, step.location, value, state);
        }
    }

    /// Makes a move as far as it stays within `bounds`.
    pub(super) fn make_within(
        &mut self,
        arena: &mut Arena,
        step: StateMove,
        bounds: &Interval,
        state: &mut [Word],
    ) -> Moved {
        let sort = arena.sort(step.location.term);
        let Some(target) = self.destination(arena, step, state) else { return Moved::No };
        let (value, moved) = beside_within(arena, target, sort, step.miss, bounds);
        let now = self.value(arena, step.location.term, state);
        if !arena.heap.same(now, value) && self.set(arena, step.location, value, state) { moved } else { Moved::No }
    }

    fn destination(&mut self, arena: &mut Arena, step: StateMove, state: &mut [Word]) -> Option<Word> {
        match step.to {
            Destination::Fixed(word) => Some(word),
            Destination::ValueOf(term) => Some(self.value(arena, term, state)),
            Destination::Boundary(comparison) => self.boundary(arena, step.location, comparison, state),
        }
    }

    /// The value of `location` at which the sides of `comparison` are equal, if their difference is linear in it.
    /// Elsewhere this is one step of the secant method. A whole number stops short of a boundary that is not whole.
    fn boundary(&mut self, arena: &mut Arena, location: Location, comparison: Id, state: &mut [Word]) -> Option<Word> {
        let sort = arena.sort(location.term);
        self.prober.load(state);
        let here = self.prober.value(arena, location.term);
        let sides = self.sides(arena, comparison);

        let before = state[location.var];
        let next = beside(arena, here, sort, Miss::Above);
        self.force(arena, location, next, state)?;
        self.prober.load(state);
        state[location.var] = before;
        let next_sides = self.sides(arena, comparison);
        Secant { sort, here, compared: arena.sort(arena.operands(comparison)[0]), sides, next_sides }
            .root(&mut arena.heap)
    }

    fn sides(&mut self, arena: &mut Arena, comparison: Id) -> [Word; 2] {
        let [left, right, _] = arena.operands(comparison);
        [left, right].map(|side| self.prober.value(arena, side))
    }
}

/// The number that is one more or less than `word`. A value of any other sort stays as it is.
#[inline]
fn beside(arena: &mut Arena, word: Word, sort: Sort, miss: Miss) -> Word {
    let delta = match miss {
        Miss::None => 0,
        Miss::Above => 1,
        Miss::Below => -1,
    };
    arena.heap.nudge(word, sort, delta)
}

/// As [`beside`], but within `bounds`. A rational has room before its bound, and goes half of the way there.
fn beside_within(arena: &mut Arena, word: Word, sort: Sort, miss: Miss, bounds: &Interval) -> (Word, Moved) {
    let Some(target) = arena.heap.view(word, sort).and_then(|value| value.ratio()) else { return (word, Moved::Fully) };
    let wanted = match (miss, &bounds.low, &bounds.high) {
        (Miss::Above, _, Some(end)) | (Miss::Below, Some(end), _) if sort == Sort::Rat => midway(&end.at, &target),
        (Miss::Above, ..) => target + RBig::ONE,
        (Miss::Below, ..) => target - RBig::ONE,
        (Miss::None, ..) => target,
    };
    let nearest = bounds.clamp(wanted.clone());
    let moved = if nearest == wanted { Moved::Fully } else { Moved::Partly };
    (arena.heap.pack(of_number(sort, nearest)), moved)
}
