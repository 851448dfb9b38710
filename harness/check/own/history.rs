//! Bringing a failure about again on a new instance, with the earlier cases that it needs if a cache is to blame.

use super::case::Case;
use super::deck::Deck;
use super::instance::Instance;
use super::referee::RunEnd;
use super::shrink::Failure;
use crate::check::deadlines::has_passed;
use crate::check::diagnose::same_kind;
use crate::check::schedule::FailedCase;
use crate::law::Law;
use std::fmt::Debug;
use std::time::Instant;

/// How many of the last cases are run again, before all that are remembered. The first try is the case alone.
const WINDOWS: [usize; 4] = [1, 32, 256, 2048];
/// A failure that is merely frequent would pass for one that the history causes, so it must repeat this often.
const CONFIRMATIONS: usize = 5;

/// Runs more and more of the cases before the one that failed, until it fails again.
pub fn recur<P: Debug, S: Debug>(
    instance: &mut Instance<'_, '_, P, S>,
    deck: &mut Deck<'_, P, S>,
    failed: &FailedCase<'_>,
    deadline: Option<Instant>,
) -> Option<Failure<P, S>> {
    let numbers = failed.blocks.iter().flat_map(|block| block.cases());
    let numbers: Vec<u64> = numbers.take_while(|&number| number <= failed.number).collect();
    for window in WINDOWS.into_iter().filter(|&window| window < numbers.len()).chain([numbers.len()]) {
        if window > 1 && has_passed(deadline) {
            break;
        }
        let story: Vec<_> = numbers[numbers.len() - window..].iter().filter_map(|&number| deck.deal(number)).collect();
        let outcome = instance.tell(&story, &mut RunEnd::blank_stats());
        if let Some(violation) = outcome.violation.filter(|found| same_kind(failed.violation.law, found.law)) {
            return Some(Failure { story, judged: outcome.judged, violation });
        }
    }
    None
}

/// Whether a story fails each time that it is told.
pub fn repeats<P: Debug, S: Debug>(instance: &mut Instance<'_, '_, P, S>, story: &[Case<P, S>], law: Law) -> bool {
    (0..CONFIRMATIONS).all(|_| {
        instance.tell(story, &mut RunEnd::blank_stats()).violation.is_some_and(|found| same_kind(law, found.law))
    })
}
