//! Failures that depend on earlier requests, as those of a bad cache do.

use super::builder::Subject;
use super::diagnose::same_kind;
use super::runner::Bench;
use super::schedule::{BLOCK, Worker};
use crate::case::{Editor, Input, Parts, Saved};
use crate::engine::{Request, Stored};
use crate::law::{Family, Law, Violation};
use crate::term::{Arena, Id};

/// The longest history that is rebuilt.
const MOST_REQUESTS: usize = 100_000;
/// The subterms of one term that are tried in place of their parents.
const MOST_PLACES: usize = 100;

/// A failure with its history, and what may still be spent on shrinking it.
struct Hunt {
    saved: Saved,
    family: Family,
    law: Law,
    /// Each trial starts an engine, and sends the whole history.
    trials: usize,
    requests: usize,
}

/// A request as a case, so that the same edits apply to it.
fn as_case(arena: &mut Arena, stored: &Stored, like: &Input) -> Option<(Request<'static>, Input, Parts)> {
    stored.with(arena, |_, request| {
        let (term, symbolic) = (request.operation.takes_term(), !request.operation.is_concrete());
        let input = Input {
            program: request.subject,
            term: request.subject,
            sigma: request.sigma.to_vec(),
            pc: request.pc,
            ..like.clone()
        };
        (
            Request { sigma: &[], ..*request },
            input,
            Parts { program: !term, term, sigma: symbolic, pc: true, claim: false },
        )
    })
}

/// One of a case's terms: its subject, its path condition, and then the entries of σ.
fn root_of(input: &mut Input, parts: Parts, root: usize) -> &mut Id {
    match root {
        0 if parts.term => &mut input.term,
        0 => &mut input.program,
        1 => &mut input.pc,
        _ => &mut input.sigma[root - 2],
    }
}

/// The ways from `id` down to its subterms, each as the numbers of the arguments to go into.
fn list_places(arena: &Arena, id: Id, here: &mut Vec<usize>, places: &mut Vec<Vec<usize>>) {
    for (number, &arg) in arena.args(id).iter().enumerate() {
        if places.len() < MOST_PLACES {
            here.push(number);
            places.push(here.clone());
            list_places(arena, arg, here, places);
            here.pop();
        }
    }
}

/// `id` with the subterm at `place` instead of its parent. Only a whole expression may change its sort.
fn hoist(arena: &mut Arena, id: Id, place: &[usize], any_sort: bool) -> Option<Id> {
    let (&number, rest) = place.split_first()?;
    let mut args = arena.args(id).to_vec();
    let arg = *args.get(number)?;
    if rest.is_empty() {
        let (from, to) = (arena.kind(id), arena.kind(arg));
        return (from == to || (any_sort && from.is_some())).then_some(arg);
    }
    args[number] = hoist(arena, arg, rest, false)?;
    Some(arena.with_args(id, &args))
}

impl Bench<'_, '_> {
    /// Runs the cases of `blocks` up to `number` on a fresh engine. Gives the first failure, and the requests so far.
    fn rerun(&mut self, number: u64, blocks: &[u64], law: Law) -> Option<(Box<Violation>, Vec<Stored>)> {
        self.judge.backend().restart();
        (self.judge.court.engine.log, self.judge.court.thorough) = (Some(Vec::new()), false);
        let numbers =
            blocks.iter().flat_map(|block| block * BLOCK..(block + 1) * BLOCK).take_while(|&own| own <= number);
        let mut violation = None;
        for own in numbers {
            if violation.is_some()
                || self.session.check.cancel.is_set()
                || self.judge.court.engine.log.as_ref().is_some_and(|log| log.len() > MOST_REQUESTS)
            {
                break;
            }
            let counts = self.session.check.keep_going && own < number;
            self.judge.court.explains = !counts;
            violation = self.case(own).filter(|violation| same_kind(law, violation.law) && !counts);
        }
        (self.judge.court.thorough, self.judge.court.explains) = (true, false);
        violation.zip(self.judge.court.engine.log.take())
    }

    fn try_saved(&mut self, hunt: &mut Hunt, saved: Saved) -> bool {
        if hunt.trials == 0 || hunt.requests <= saved.history.len() || self.session.check.cancel.is_set() {
            hunt.trials = 0;
            return false;
        }
        (hunt.trials, hunt.requests) = (hunt.trials - 1, hunt.requests - saved.history.len());
        let mark = self.judge.court.arena.mark();
        let fails = self.confirm(&saved, hunt.family, hunt.law).is_some();
        self.judge.rollback(mark);
        if fails {
            hunt.saved = saved;
        }
        fails
    }

    /// Finds the shortest history after which the case `number` fails again.
    pub fn with_history(&mut self, number: u64, first: &Violation, blocks: &[u64]) -> Option<(Saved, Box<Violation>)> {
        let mut windows: Vec<usize> =
            [1, 8, 64, blocks.len()].into_iter().map(|window| window.min(blocks.len())).collect();
        windows.dedup();
        let (violation, log) =
            windows.into_iter().find_map(|window| self.rerun(number, &blocks[blocks.len() - window..], first.law))?;
        let (family, before) = (violation.family, self.judge.court.engine.logged_before);
        let mut input = self.input.only(violation.lane);
        input.restrict(&mut self.judge.court.arena, family.parts());
        let saved = Saved { law: String::new(), input, parts: family.parts(), history: Vec::new() };
        let slow = matches!(self.session.check.subject, Subject::Command(_));
        let trials = if violation.timed_out {
            40
        } else if slow {
            150
        } else {
            4000
        };
        // Halving needs a few times the history's length. An engine that wears out needs all of it, in every trial.
        let requests = 12 * log.len() + if slow { 2_000 } else { MOST_REQUESTS };
        let mut hunt = Hunt { saved: saved.clone(), family, law: first.law, trials, requests };
        // The requests that the failing family made for other states of the batch may be part of the cause.
        let lengths = [before, log.len().saturating_sub(1)];
        lengths
            .into_iter()
            .find(|&length| self.try_saved(&mut hunt, Saved { history: log[..length].to_vec(), ..saved.clone() }))?;
        self.drop_requests(&mut hunt);
        let unsimplified = hunt.saved.clone();
        while hunt.saved.history.len() <= 4 && self.simplify_together(&mut hunt) {}
        if hunt.saved.history.len() > 1 {
            self.drop_requests(&mut hunt);
        }
        self.judge.backend().hurry(false);
        self.judge.court.explains = true;
        // A failure that is merely frequent would otherwise pass for one that the history causes.
        let mut confirmed = self.confirm(&hunt.saved, family, first.law);
        for _ in 0..if violation.timed_out || hunt.saved.history.len() > 100 { 0 } else { 4 } {
            confirmed = confirmed.and_then(|_| self.confirm(&hunt.saved, family, first.law));
        }
        if self.session.check.cancel.is_set() {
            Some((unsimplified, violation))
        } else {
            confirmed.map(|violation| (hunt.saved, violation))
        }
    }

    /// Drops halves of the history, then quarters, and so on down to single requests.
    fn drop_requests(&mut self, hunt: &mut Hunt) {
        let mut chunk = hunt.saved.history.len();
        while chunk > 0 {
            let mut start = 0;
            while start < hunt.saved.history.len() && hunt.trials > 0 {
                let mut shorter = hunt.saved.clone();
                shorter.history.drain(start..(start + chunk).min(shorter.history.len()));
                start += if self.try_saved(hunt, shorter) { 0 } else { chunk };
            }
            chunk = if chunk == 1 { 0 } else { chunk.div_ceil(2) };
        }
    }

    /// Makes one change to the case and its history alike, since a cache confuses them only while they stay alike.
    fn simplify_together(&mut self, hunt: &mut Hunt) -> bool {
        let (language, grammar, arena) = (self.session.language, self.session.grammar, &mut self.judge.court.arena);
        let own = hunt.saved.clone();
        let Some(requests) =
            own.history.iter().map(|stored| as_case(arena, stored, &own.input)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let all: Vec<(Input, Parts)> = requests
            .iter()
            .map(|(_, input, parts)| (input.clone(), *parts))
            .chain([(own.input.clone(), own.parts)])
            .collect();
        let size = |arena: &Arena, cases: &[Input]| -> u64 {
            cases.iter().zip(&all).map(|(input, (_, parts))| input.nodes(arena, *parts)).sum()
        };
        let each = |change: &mut dyn FnMut(Editor<'_>, &Input) -> Input| {
            all.iter()
                .map(|(input, parts)| change(Editor { language, grammar, parts: *parts }, input))
                .collect::<Vec<Input>>()
        };
        let mut candidates = vec![each(&mut |_, input| Input { pc: Id::TRUE, ..input.clone() })];
        for var in 0..grammar.identity.len() {
            candidates.push(each(&mut |editor, input| {
                let mut dropped = input.clone();
                dropped.sigma[var] = if editor.parts.sigma { grammar.identity[var] } else { input.sigma[var] };
                dropped
            }));
        }
        for (input, parts) in &all {
            for change in (Editor { language, grammar, parts: *parts }).reductions(arena, input) {
                candidates.push(each(&mut |editor, input| editor.replace_all(arena, input, &[change])));
            }
        }
        // Two requests that a cache confuses differ in some subterm, so they also shrink by place.
        for root in 0..2 + grammar.identity.len() {
            let mut places = Vec::new();
            list_places(arena, *root_of(&mut own.input.clone(), own.parts, root), &mut Vec::new(), &mut places);
            for place in places {
                candidates.push(each(&mut |editor, input| {
                    let mut hoisted = input.clone();
                    let term = root_of(&mut hoisted, editor.parts, root);
                    *term = hoist(arena, *term, &place, root == 0).unwrap_or(*term);
                    hoisted
                }));
            }
        }
        let before = size(arena, &all.iter().map(|(input, _)| input.clone()).collect::<Vec<_>>());
        let legal = |cases: &Vec<Input>| {
            cases.iter().zip(&all).all(|(new, (old, parts))| {
                new == old || (Editor { language, grammar, parts: *parts }).is_legal(arena, new, old)
            })
        };
        candidates.retain(|cases| size(arena, cases) < before && legal(cases));
        candidates.sort_by_key(|cases| size(arena, cases));
        candidates.dedup();
        candidates.into_iter().any(|mut cases| {
            let input = cases.pop().unwrap_or_default();
            let stored = |((request, _, parts), case): (&(Request<'_>, Input, Parts), &Input)| {
                let subject = if parts.term { case.term } else { case.program };
                Stored::new(&self.judge.court.arena, &Request { subject, sigma: &case.sigma, pc: case.pc, ..*request })
            };
            let history = requests.iter().zip(&cases).map(stored).collect();
            self.try_saved(hunt, Saved { input, history, ..own.clone() })
        })
    }
}
