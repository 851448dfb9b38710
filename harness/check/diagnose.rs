//! From a failing case to a finding: confirm it on a fresh engine, shrink it, explain it and save it.

use super::builder::{DEFAULT_CASES, Subject};
use super::runner::Bench;
use super::{Finding, Report};
use crate::cancel::Cancel;
use crate::case::{Editor, Input, Probe, Saved, Shrinker, corpus};
use crate::engine::Operation;
use crate::law::{self, Family, Judge, Law, Violation};
use crate::term::{Arena, Id};

/// The hangs that shrinking one may wait for.
const MOST_HANGS: usize = 24;

/// Asks the judge whether a case fails one family in the way that is being shrunk.
struct Retrial<'j, 's> {
    judge: &'j mut Judge<'s>,
    family: Family,
    law: Law,
    /// Whether each trial gets a fresh engine.
    cold: bool,
    /// The count of requests at which shrinking stops. A trial with no request counts as one.
    limit: u64,
    hangs: usize,
    cancel: &'j Cancel,
}

/// Whether `found` can stand for `wanted`. One bug of an engine shows under several laws, and its smallest case may
/// break another than its first case did. Faults, and the laws about a language, stay what they are.
pub(super) fn same_kind(wanted: Law, found: Law) -> bool {
    let interchangeable = |law: Law| law.subject() == law::Subject::Engine && !law.is_pseudo();
    wanted == found || (interchangeable(wanted) && interchangeable(found))
}

impl Probe for Retrial<'_, '_> {
    fn arena(&mut self) -> &mut Arena {
        &mut self.judge.court.arena
    }

    fn fails(&mut self, input: &Input) -> Option<usize> {
        if self.spent() {
            return None;
        }
        if self.cold {
            self.judge.backend().restart();
        }
        let (mark, before) = (self.judge.court.arena.mark(), self.judge.court.stats.requests);
        let violation = self.judge.check(input, [self.family].into_iter().collect());
        self.judge.rollback(mark);
        self.limit -= u64::from(self.judge.court.stats.requests == before);
        self.hangs += usize::from(violation.as_ref().is_some_and(|violation| violation.timed_out));
        let lane = violation.filter(|violation| same_kind(self.law, violation.law))?.lane;
        // The requests made for the other states may be what has misled an engine that keeps state.
        if self.cold && input.lanes > 1 { self.fails(&input.only(lane)).map(|_| lane) } else { Some(lane) }
    }

    fn spent(&self) -> bool {
        self.judge.court.stats.requests >= self.limit || self.hangs >= MOST_HANGS || self.cancel.is_set()
    }
}

/// The same failure as another family might see it: its expressions as terms, its term in a program, σ as
/// assignments, or each configuration that the engine reaches along the way.
fn translations(editor: &Editor<'_>, judge: &mut Judge<'_>, input: &Input, to: Family) -> Vec<Input> {
    let (grammar, from, arena) = (editor.grammar, editor.parts, &mut judge.court.arena);
    let bare = Input { sigma: grammar.identity.clone(), pc: Id::TRUE, ..input.clone() };
    let mut views = vec![input.clone()];
    if from.term {
        let hosts = [input.term, arena.substitute(input.term, &input.sigma)].map(|term| editor.hosts(arena, term));
        views = hosts
            .into_iter()
            .flat_map(|hosts| hosts.into_iter().take(4))
            .map(|program| Input { program, ..input.clone() })
            .collect();
    }
    let mut open = views.clone();
    while from.program && !from.sigma && views.len() < 16 && judge.offer().has(Operation::Step) {
        let Some(view) = open.pop() else { break };
        let next = judge.unfinished(&view);
        open.extend(next.iter().rev().cloned());
        views.extend(next.into_iter().take(4));
    }
    let arena = &mut judge.court.arena;
    let mut out = Vec::new();
    for view in views {
        if to.parts().term {
            let subject = if from.term { input.term } else { view.program };
            let terms: Vec<Id> = arena
                .subterms(&[subject, view.pc])
                .into_iter()
                .filter(|&id| arena.kind(id).is_some_and(|sort| !sort.is_stream()))
                .collect();
            for term in terms.into_iter().rev().take(16) {
                let applied = arena.substitute(term, &view.sigma);
                let mut guarded = Vec::new();
                if arena.kind(term) == arena.kind(Id::TRUE) && view.pc != Id::TRUE {
                    guarded.extend([applied, arena.not(applied)].map(|guard| arena.and(view.pc, guard)));
                }
                let negated = (arena.kind(term) == arena.kind(Id::TRUE)).then(|| arena.not(applied));
                out.extend(
                    [applied].into_iter().chain(negated).chain(guarded).map(|term| Input { term, ..bare.clone() }),
                );
                out.extend(to.parts().sigma.then(|| Input { term, pc: Id::TRUE, ..view.clone() }));
            }
        } else if to.parts().sigma {
            out.push(view);
        } else {
            let assignments = view
                .changed(arena)
                .collect::<Vec<_>>()
                .into_iter()
                .filter_map(|var| editor.assignment(arena, var, view.sigma[var]));
            let prefix: Vec<Id> = assignments.collect();
            let program = prefix.into_iter().fold(view.program, |rest, first| grammar.then(arena, first, rest));
            out.extend([program, view.program].map(|program| Input { program, ..bare.clone() }));
        }
    }
    out
}

impl Bench<'_, '_> {
    /// The requests that shrinking may make, and the candidates of its search beyond the first minimum.
    fn allowance(&self, cold: bool) -> (u64, usize) {
        match (&self.session.check.subject, cold) {
            (Subject::Command(_), true) => (120, 0),
            (Subject::Command(_), false) => (1500, 160),
            _ => (20_000, 1200),
        }
    }

    /// A smallest case like `input`, and the family that it fails.
    fn shrink(&mut self, input: Input, violation: &Violation, cold: bool, search: bool) -> (Input, Family) {
        let ((requests, trials), plan) = (self.allowance(cold), &self.session.plan);
        let limit = self.judge.court.stats.requests + requests;
        let mut retrial = Retrial {
            judge: &mut self.judge,
            family: violation.family,
            law: violation.law,
            cold,
            limit,
            hangs: 0,
            cancel: &self.session.check.cancel,
        };
        let lower = |shrinker: &mut Shrinker<'_, '_>, probe: &mut dyn Probe, input: Input| match search {
            true => shrinker.descend(probe, input),
            false => shrinker.descend_faithfully(probe, input),
        };
        let first = lower(&mut Shrinker::new(&mut self.generator, violation.family.parts()), &mut retrial, input);
        let mut best = (first, violation.family);
        let rank = |arena: &Arena, (input, family): &(Input, Family)| (input.nodes(arena, family.parts()), *family);
        let movable = same_kind(violation.law, Law::StepCorrect);
        for round in 0..2 {
            let from = best.clone();
            let others = Family::ALL
                .into_iter()
                .filter(|&to| to != from.1 && plan.families.contains(to) && to.subject() == law::Subject::Engine);
            for to in others.filter(|&to| movable && to != Family::Mass) {
                let editor =
                    Editor { language: self.session.language, grammar: self.session.grammar, parts: from.1.parts() };
                let candidates = translations(&editor, retrial.judge, &from.0, to);
                let mut shrinker = Shrinker::new(&mut self.generator, to.parts());
                retrial.family = to;
                let found = candidates.into_iter().find_map(|mut candidate| {
                    candidate.restrict(retrial.arena(), to.parts());
                    let before = candidate.clone();
                    shrinker.attempt(&mut retrial, candidate, &before)
                });
                let moved = found.map(|found| (lower(&mut shrinker, &mut retrial, found), to));
                best = moved
                    .filter(|moved| rank(&retrial.judge.court.arena, moved) < rank(&retrial.judge.court.arena, &best))
                    .unwrap_or(best);
            }
            retrial.family = best.1;
            if !search || violation.law.is_pseudo() || (round == 1 && best.1 == from.1) {
                break;
            }
            let before = best.0.clone();
            best.0 = Shrinker::new(&mut self.generator, best.1.parts()).search(&mut retrial, best.0, trials);
            if best.0 == before {
                break;
            }
        }
        retrial.limit += 200;
        (Shrinker::new(&mut self.generator, best.1.parts()).settle(&mut retrial, best.0), best.1)
    }

    /// Checks one family on a fresh engine.
    pub fn confirm(&mut self, saved: &Saved, family: Family, law: Law) -> Option<Box<Violation>> {
        self.judge.backend().restart();
        self.check_saved(saved, [family].into_iter().collect()).filter(|violation| same_kind(law, violation.law))
    }

    /// The finding for a violation of `self.input`, and its shrunk case. `blocks` are what the engine had been
    /// through. With `search` the shrinker looks further, and may end at a case of another bug.
    pub fn diagnose(
        &mut self,
        number: Option<u64>,
        first: Box<Violation>,
        blocks: &[u64],
        search: bool,
    ) -> (Finding, Saved) {
        let case = |input: Input, family: Family| Saved {
            law: String::new(),
            input,
            parts: family.parts(),
            history: Vec::new(),
        };
        let (mut input, requests) = (self.input.only(first.lane), self.judge.court.stats.requests);
        input.restrict(&mut self.judge.court.arena, first.family.parts());
        let (mut saved, mut violation, mut flaky) = (case(input, first.family), first.clone(), false);
        if self.session.check.shrink && !self.session.check.cancel.is_set() {
            (self.judge.court.explains, self.judge.court.thorough) = (false, true);
            self.judge.backend().hurry(first.timed_out);
            let mut confirmed = None;
            if self.confirm(&saved, first.family, first.law).is_some() {
                // An engine that keeps state can mislead the shrinker, and then each trial needs a fresh one.
                for cold in [false, true] {
                    self.judge.court.explains = false;
                    let (input, family) = self.shrink(saved.input.clone(), &first, cold, search);
                    self.judge.backend().hurry(false);
                    self.judge.court.explains = true;
                    let shrunk = case(input, family);
                    confirmed = self.confirm(&shrunk, family, first.law).map(|violation| (shrunk, violation));
                    if confirmed.is_some() || first.timed_out {
                        break;
                    }
                }
                confirmed = confirmed.or_else(|| Some((saved.clone(), self.confirm(&saved, first.family, first.law)?)));
            } else if let Some(number) = number {
                confirmed = self.with_history(number, &first, blocks);
                if confirmed.is_none() {
                    self.generate(number);
                    saved.input = self.input.only(first.lane);
                }
            }
            flaky = confirmed.is_none() && !self.session.check.cancel.is_set();
            (saved, violation) = confirmed.unwrap_or((saved, violation));
            self.judge.backend().hurry(false);
            (self.judge.court.explains, self.judge.court.thorough) = (true, false);
        }
        for law in [first.law].into_iter().chain(first.also) {
            violation.also.extend((law != violation.law && !violation.also.contains(&law)).then_some(law));
        }
        let shrink_requests = self.judge.court.stats.requests - requests;
        (Finding { index: number, flaky, shrink_requests, ..self.describe(&saved, &violation) }, saved)
    }

    /// Saves a finding, and adds it to the report. If it cannot be saved, the report still holds all of it.
    pub fn publish(&mut self, mut finding: Finding, report: &mut Report) {
        match self.session.check.corpus.first().map(|folder| corpus::save(folder, &finding.law, &finding.text)) {
            Some(Ok(path)) => finding.case = Some(path.to_string_lossy().into_owned()),
            Some(Err(error)) => {
                report.warnings.push(format!("the case was not saved: {error}\nits text is:\n{}", finding.text))
            }
            None => {}
        }
        finding.replay = self.replay_command(&finding);
        report.findings.push(finding);
    }

    pub fn replay_command(&self, finding: &Finding) -> String {
        let (check, spec) = (self.session.check, self.session.language.argument());
        let cases = finding.index.map(|index| index + 1);
        if matches!(check.subject, Subject::Rust(_)) || spec.starts_with('<') {
            return rerun_tests(self.session.seed, cases);
        }
        let mut words: Vec<String> = match &finding.case {
            Some(case) => ["syncrete", "replay", spec, case].map(String::from).into(),
            None => {
                let numbers =
                    [("--seed", Some(self.session.seed)), ("--cases", cases.or(Some(1))), ("--fuel", check.fuel)];
                let flags =
                    numbers.into_iter().filter_map(|(flag, number)| Some([flag.to_string(), number?.to_string()]));
                let laws = check.laws.iter().map(|law| ["--law".to_string(), law.clone()]);
                let keep = check.keep_going.then(|| "--keep-going".to_string());
                ["syncrete", "check", spec, "--no-corpus"]
                    .map(String::from)
                    .into_iter()
                    .chain(flags.chain(laws).flatten())
                    .chain(keep)
                    .collect()
            }
        };
        if let Subject::Command(command) = &check.subject {
            words.extend(["--engine".into(), command.clone()]);
            if finding.evidence.message.contains("no reply in") {
                words.extend(["--timeout".into(), check.timeout.as_secs_f64().to_string()]);
            }
        }
        shell_words::join(words)
    }
}

/// The command that repeats a check under `cargo test`, given how many cases it took.
pub(super) fn rerun_tests(seed: u64, cases: Option<u64>) -> String {
    let cases =
        cases.filter(|&cases| cases > DEFAULT_CASES).map_or(String::new(), |cases| format!(" SYNCRETE_CASES={cases}"));
    format!("SYNCRETE_SEED={seed}{cases} cargo test")
}
