//! The successors or paths of a reply against what is allowed, as two sets.

use super::allowed::Allowed;
use super::matching::{End, Match};
use super::{Verdict, exhibits, ruling};
use crate::engine::{Answer, Mode};
use crate::law::court::Checked;
use crate::law::{Court, Law, Miss};
use crate::semantics::{CUT, Reached, Successors};
use crate::term::{Arena, Id, Word};

/// The results that the paths of one reply are searched for, from one state.
const MOST_SEARCHES: usize = 16;

/// What an engine has said.
pub struct Reply<'r> {
    pub paths: &'r Successors,
    pub symbols: Vec<(usize, Id)>,
    /// A result that takes more rounds is not asked for.
    pub unroll: u64,
    /// What becomes of a result that no path can have, if none is cut.
    pub if_missing: Verdict,
}

/// What a reply comes to in one state.
pub struct Comparison<'c> {
    pub allowed: &'c Allowed,
    /// The state in which the reply's terms are read.
    pub state: &'c [Word],
    pub correct: Verdict,
    pub complete: Verdict,
    pub disjoint: Option<Verdict>,
    pub is_admitted: bool,
    pub is_huge: bool,
    /// What breaks each law, with the trial that has shown it.
    pub stray: Option<(usize, End)>,
    pub missing: Option<(usize, &'c Reached)>,
}

impl<'r> Reply<'r> {
    pub fn new(arena: &Arena, paths: &'r Successors) -> Reply<'r> {
        let taking = paths.list.iter().filter(|path| path.taken > 0);
        let mut terms: Vec<Id> = taking.flat_map(|path| paths.sigma(path).iter().copied().chain([path.pc])).collect();
        terms.retain(|&term| term != Answer::UNSTATED);
        Reply { paths, symbols: arena.symbols_in(&terms), unroll: u64::MAX, if_missing: Verdict::Broken }
    }

    pub fn compare<'c>(&self, court: &mut Court<'_>, allowed: &'c Allowed, state: &'c [Word]) -> Comparison<'c> {
        let has_results = allowed.is_whole() && allowed.ends().next().is_some();
        let mut found = Comparison {
            allowed,
            state,
            correct: Verdict::Holds,
            complete: if has_results { Verdict::Holds } else { Verdict::Unknown },
            disjoint: (allowed.is_whole() && !allowed.made_choice()).then_some(Verdict::Holds),
            is_admitted: false,
            is_huge: false,
            stray: None,
            missing: None,
        };
        let mut has_ends = false;
        let mut searches = 0..MOST_SEARCHES;
        for (number, trial) in allowed.trials.iter().enumerate() {
            let given = court.matcher.evaluate(&mut court.arena, state, self.paths, (&self.symbols, &trial.values));
            if given.is_huge {
                found.is_huge = true;
                (found.correct, found.complete) =
                    (found.correct.max(Verdict::Excused), found.complete.max(Verdict::Excused));
                continue;
            }
            has_ends |= !given.ends.is_empty();
            found.is_admitted |= given.ends.len() + given.cut > 0;
            if given.ends.len() + given.cut > 1 {
                found.disjoint = found.disjoint.map(|_| Verdict::Broken);
            }
            for end in &given.ends {
                match allowed.has(court, end) {
                    Match::Found => {}
                    Match::Unknown => found.correct = found.correct.max(Verdict::Unknown),
                    Match::RuledOut => {
                        found.correct = Verdict::Broken;
                        found.stray.get_or_insert((number, end.clone()));
                    }
                }
            }
            for end in trial.ends() {
                if given.ends.iter().any(|own| own.is_at(&court.arena, end)) {
                    continue;
                }
                let is_asked = end.rounds <= self.unroll && searches.next().is_some();
                let verdict = if is_asked { self.search(court, state, end) } else { Verdict::Unknown };
                found.complete = found.complete.max(verdict);
                if verdict == Verdict::Broken {
                    found.missing.get_or_insert((number, end));
                }
            }
        }
        // With no path that ends, nothing has been compared.
        if !has_ends {
            let is_owed = allowed.ends().any(|end| end.rounds <= self.unroll) && self.if_missing != Verdict::Unknown;
            found.correct = found.correct.max(if is_owed { Verdict::Excused } else { Verdict::Unknown });
        }
        found
    }

    /// Looks for a concrete result among the paths, with any values for their symbols.
    fn search(&self, court: &mut Court<'_>, state: &[Word], result: &Reached) -> Verdict {
        let end = End::of(&court.arena, result);
        let mut among = |are_cut: bool| {
            let paths = self.paths.list.iter().filter(|path| (path.program == CUT) == are_cut);
            Match::best(
                paths.map(|path| court.matcher.can_end(&mut court.arena, state, &self.paths.config(path), &end)),
            )
        };
        match (among(false), among(true)) {
            (Match::Found, _) => Verdict::Holds,
            (Match::Unknown, _) => Verdict::Unknown,
            (Match::RuledOut, Match::RuledOut) => self.if_missing,
            _ if court.engine.backend.offer().cuts_only_at_unroll => Verdict::Broken,
            _ => Verdict::Excused,
        }
    }

    /// Rules on the laws about runs.
    pub fn settle_runs(&self, court: &mut Court<'_>, compared: &[Comparison<'_>]) -> Checked {
        for one in compared.iter().filter(|one| one.correct == Verdict::Excused && !one.is_huge) {
            let is_dropped = court.mode == Mode::Under && !one.is_admitted;
            court.fates.miss(if is_dropped { Miss::Dropped } else { Miss::Cut }, 1 << one.allowed.lane);
        }
        let rulings = [
            ruling(court, Law::RunCorrect, compared.iter().map(|one| (one.allowed.lane, one.correct))),
            ruling(court, Law::RunComplete, compared.iter().map(|one| (one.allowed.lane, one.complete))),
            ruling(court, Law::RunDisjoint, compared.iter().filter_map(|one| Some((one.allowed.lane, one.disjoint?)))),
        ];
        court.settle(&rulings, |court, law, lane| exhibits::of_reply(court, self, compared, law, lane))
    }
}
