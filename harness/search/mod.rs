//! The search for a state that satisfies conditions. It only evaluates terms, and knows neither rules nor solvers.
//!
//! A *move* puts one value at one [`Location`] of a state, mostly the value at which a comparison turns. A *repair*
//! makes one move after another, each for a condition that the state still breaks. Its callers differ in where they
//! start and in what they can afford:
//!
//! | Caller | Origins from | Moves | Entry |
//! |---|---|---|---|
//! | the generator | a random state | a few, drawn at random | [`Search::satisfy`], or [`Search::land`] for one move |
//! | `explore` | the input of the path that forked | each in turn | [`Search::repair`] |
//! | the lint | the prover's guesses, then all states or samples | each in turn | [`Search::find`] |

mod location;
mod moves;
mod probe;
mod repair;
mod samples;
mod secant;
mod starts;
#[cfg(test)]
mod tests;

pub use location::{Location, of_number};
pub use moves::{Comparisons, Miss, comparisons};
pub use repair::Goal;
pub use starts::{Origins, combination};

/// Why a search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchEnd {
    /// The state now satisfies the conditions.
    Found,
    /// There are finitely many states, and none does.
    Impossible,
    /// The budget is spent, or no move is left.
    GaveUp,
}

/// What a search may still spend.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Batches of states to start from.
    pub batches: usize,
    /// Moves, with those that are taken back.
    pub moves: u32,
    /// Moves that are kept: how far a repair goes from its start.
    pub depth: u32,
}

/// The buffers of a search, which serve for any number of them.
#[derive(Debug)]
pub struct Search {
    prober: probe::Prober,
    /// The longest array, or period of a stream, that is built.
    longest_list: usize,
    /// Whether a random move may be of the length of a list, or of one of its items.
    moves_in_lists: bool,
}

impl Default for Search {
    fn default() -> Search {
        Search::with_lists_up_to(1 << 14)
    }
}

impl Search {
    pub fn with_lists_up_to(longest_list: usize) -> Search {
        Search { prober: probe::Prober::default(), longest_list, moves_in_lists: false }
    }

    pub fn moving_in_lists_up_to(longest_list: usize) -> Search {
        Search { moves_in_lists: true, ..Search::with_lists_up_to(longest_list) }
    }
}
