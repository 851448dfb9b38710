//! What the spec allows of a program from one state.

use super::matching::{End, Match};
use crate::case::Input;
use crate::law::Court;
use crate::law::court::Checked;
use crate::semantics::{AnyValues, Branch, CUT, Reach, Reached, Successors};
use crate::term::{Id, Word};
use std::cell::{Cell, OnceCell};

/// A configuration costs about as much as this many rule applications.
const FUEL_EACH: u64 = 8;
const FEWEST_CONFIGURATIONS: usize = 32;
/// Once this many states of a case have come to too many configurations, the others may come to only the fewest.
const MOST_EXHAUSTED: usize = 1;
/// The results that the spec's own paths are searched for.
const MOST_SEARCHES: u32 = 16;

pub struct Allowed {
    pub lane: usize,
    /// The runs with each list of values for `for any`. If none is taken, there is one.
    pub trials: Vec<Reach>,
    /// No run is undefined, or comes to a `discarded` outcome.
    pub has_meaning: bool,
    is_step: bool,
    /// The same runs with symbols for those values.
    paths: OnceCell<Successors>,
    searches: Cell<u32>,
}

/// The configurations that each state of a case may come to.
pub struct Ration {
    most: usize,
    exhausted: usize,
}

impl Ration {
    pub fn new(input: &Input) -> Ration {
        Ration { most: ((input.fuel / FUEL_EACH).min(1 << 14) as usize).max(FEWEST_CONFIGURATIONS), exhausted: 0 }
    }

    /// The runs of `program`. One pool of values has the literals of `named`.
    pub fn runs(
        &mut self,
        court: &mut Court<'_>,
        [program, named]: [Id; 2],
        state: &[Word],
        lane: usize,
    ) -> Checked<Allowed> {
        let most = if self.exhausted >= MOST_EXHAUSTED { FEWEST_CONFIGURATIONS } else { self.most };
        let allowed = Allowed::in_pools(court, [program, named], state, lane, Some(most))?;
        self.exhausted += usize::from(!allowed.is_whole());
        Ok(allowed)
    }
}

impl Allowed {
    pub fn steps(court: &mut Court<'_>, program: Id, state: &[Word], lane: usize) -> Checked<Allowed> {
        Allowed::in_pools(court, [program; 2], state, lane, None)
    }

    /// The runs with these values, up to `most` configurations.
    pub fn runs_with(court: &mut Court<'_>, start: Reach, most: usize) -> Checked<Allowed> {
        let trial = follow(court, start, Some(most), 0)?;
        Ok(Allowed::of(court, vec![trial], 0, false))
    }

    fn in_pools(
        court: &mut Court<'_>,
        [program, named]: [Id; 2],
        state: &[Word],
        lane: usize,
        most: Option<usize>,
    ) -> Checked<Allowed> {
        let mut trials: Vec<Reach> = Vec::new();
        while trials.first().is_none_or(|first| first.took_any) && trials.len() < AnyValues::POOLS {
            let values = AnyValues::pool(court.language, &mut court.arena, trials.len(), named, state);
            trials.push(follow(court, Reach::starting(program, state, values), most, lane)?);
        }
        Ok(Allowed::of(court, trials, lane, most.is_none()))
    }

    fn of(court: &Court<'_>, trials: Vec<Reach>, lane: usize, is_step: bool) -> Allowed {
        let is_meant =
            |trial: &Reach| trial.undefined.is_none() && !trial.ends().any(|end| court.arena.is_discarded(end.program));
        let has_meaning = trials.iter().all(is_meant);
        Allowed { lane, trials, has_meaning, is_step, paths: OnceCell::new(), searches: Cell::new(0) }
    }

    pub fn start(&self) -> &Reached {
        &self.trials[0].reached[0]
    }

    /// Whether every run with the values that were tried has been followed to its end, or round its cycle.
    pub fn is_whole(&self) -> bool {
        self.trials.iter().all(|trial| trial.cut == 0)
    }

    pub fn took_any(&self) -> bool {
        self.trials[0].took_any
    }

    pub fn made_choice(&self) -> bool {
        self.trials[0].made_choice
    }

    pub fn ends(&self) -> impl Iterator<Item = &Reached> {
        self.trials.iter().flat_map(Reach::ends)
    }

    /// Whether some choices give this result.
    pub fn has(&self, court: &mut Court<'_>, end: &End) -> Match {
        if self.ends().any(|own| end.is_at(&court.arena, own)) {
            return Match::Found;
        }
        if !self.took_any() {
            return if self.is_whole() { Match::RuledOut } else { Match::Unknown };
        }
        if self.searches.replace(self.searches.get() + 1) >= MOST_SEARCHES {
            return Match::Unknown;
        }
        let paths = self.paths(court);
        let each = paths.list.iter().map(|path| court.matcher.can_end(&mut court.arena, &[], &paths.config(path), end));
        Match::best(each)
    }

    /// Whether some choices never end.
    pub fn may_never_end(&self, court: &mut Court<'_>) -> Match {
        if self.trials.iter().any(|trial| trial.has_cycle) {
            return Match::Found;
        }
        if !self.is_whole() {
            return Match::Unknown;
        }
        let is_open = self.took_any() && self.paths(court).list.iter().any(|path| path.program == CUT);
        if is_open { Match::Unknown } else { Match::RuledOut }
    }

    fn paths(&self, court: &mut Court<'_>) -> &Successors {
        self.paths.get_or_init(|| court.matcher.paths_of(&mut court.arena, self.start(), self.is_step))
    }
}

/// One step, or with `most` the runs. Their rules count as covered.
fn follow(court: &mut Court<'_>, start: Reach, most: Option<usize>, lane: usize) -> Checked<Reach> {
    let Court { concrete, arena, stats, .. } = court;
    let count = |branch: &Branch| stats.count_rules(&branch.applied);
    let reach = start.step_or_run(concrete, arena, most, count);
    reach.map_err(|statement| court.stuck(statement, lane))
}
