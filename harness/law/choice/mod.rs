//! The laws for a program that chooses, where a state has a set of results.
//!
//! The concrete runs give what is [`allowed`]. A reply is [`compare`]d with that as a set. Where `for any` makes the
//! sets infinite, each side takes the same values in turn, and a result that the other then lacks is put to
//! [`matching`], which may find it, rule it out, or do neither.

mod allowed;
mod audit;
pub(super) mod claim;
mod compare;
pub(super) mod example;
mod exhibits;
mod explore;
mod interpreter;
mod iterate;
mod matching;
pub(super) mod oracle;
mod step;

pub(super) use matching::Matcher;

use super::court::{Checked, Lost};
use super::families::spec_paths::SpecPaths;
use super::ruling::Ruling;
use super::starts::Starts;
use super::{Court, Family, Law};
use crate::case::Input;
use crate::semantics::Run;
use crate::spec::LanguageDef;
use crate::term::{Id, Lanes, lanes};
use allowed::{Allowed, Ration};

/// The states of a case from which all runs are followed, unless the court is thorough.
const SAMPLED: Lanes = 0b1000_1001_0010;

/// What one state says of one law. Of two, the later counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Holds,
    /// The harness can tell no more.
    Unknown,
    /// The engine has left it open.
    Excused,
    Broken,
}

/// The ruling on a law from its verdict in each of some states. Those that are unknown are counted.
fn ruling(court: &mut Court<'_>, law: Law, verdicts: impl Iterator<Item = (usize, Verdict)>) -> Ruling {
    let mut states: [Lanes; 4] = [0; 4];
    for (lane, verdict) in verdicts {
        states[verdict as usize] |= 1 << lane;
    }
    let [holds, unknown, excused, broken] = states;
    court.count_lost(&[law], Lost::undecided(unknown));
    Ruling::new(law, holds | excused | broken, excused, broken)
}

/// The states whose runs all have a meaning, and the others.
fn meaningful(all: &[Allowed]) -> (Vec<&Allowed>, Lanes) {
    let (kept, discarded): (Vec<&Allowed>, Vec<&Allowed>) = all.iter().partition(|allowed| allowed.has_meaning);
    (kept, lanes_of(&discarded))
}

fn lanes_of(states: &[&Allowed]) -> Lanes {
    states.iter().fold(0, |set, allowed| set | 1 << allowed.lane)
}

pub struct ChoiceLaws<'a> {
    identity: Vec<Id>,
    spec_paths: SpecPaths<'a>,
    /// What the runs of the case at hand allow, from each state that is sampled.
    runs: Vec<Allowed>,
}

impl<'a> ChoiceLaws<'a> {
    pub fn new(language: &'a LanguageDef, identity: &[Id]) -> ChoiceLaws<'a> {
        ChoiceLaws { identity: identity.to_vec(), spec_paths: SpecPaths::new(language), runs: Vec::new() }
    }

    /// Whether it has a form of this family's own. The others do not care for choice, or see to it themselves.
    pub fn takes(family: Family) -> bool {
        family.is_about_runs() || matches!(family, Family::Literal | Family::Step | Family::ConcreteStep)
    }

    /// Follows the runs of a case, which the families about runs then share.
    pub fn run_all(&mut self, court: &mut Court<'_>, input: &Input) -> Checked {
        self.runs.clear();
        let mut ration = Ration::new(input);
        for lane in lanes(court.sampled(input, SAMPLED)) {
            let allowed = ration.runs(court, [input.program; 2], input.state(lane), lane)?;
            for end in allowed.trials[0].ends() {
                court
                    .stats
                    .count_run(&court.arena, &Run { end: Ok(end.program), steps: end.steps, rounds: end.rounds });
            }
            self.runs.push(allowed);
        }
        Ok(())
    }

    /// The literal step and the masses of paths are only for programs that make no choice.
    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
        match court.family {
            Family::Audit => audit::check(court, &self.runs),
            Family::Step => step::check(court, input, starts),
            Family::ConcreteStep => interpreter::step(court, input),
            Family::Run => interpreter::run(court, input, &self.runs),
            Family::Iterate => iterate::check(court, input, &self.runs, &self.identity),
            Family::Explore => explore::check(court, input, &self.runs, &self.identity, &mut self.spec_paths),
            _ => Ok(()),
        }
    }
}
