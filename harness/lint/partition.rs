//! Deciding whether one operator's rules are a partition: by proof, then by search, then by a solver.

use super::decide::{Decider, Decision};
use super::eliminate::Point;
use super::exposure::Exposure;
use super::prover::{Survey, survey};
use super::question::{Question, Valuation};
use super::shrink::shrink;
use super::{message, translate};
use crate::spec::{LanguageDef, Problem};
use crate::term::{Id, OperatorId};
use rustc_hash::FxHashSet;

/// The most overlaps that are reported for one operator.
const MAX_OVERLAPS: usize = 8;
/// Where the premises can step in more ways than this, samples say too little, and only a proof is accepted.
pub const MAX_WAYS: usize = 4096;
/// The steps of the prover that all hard operators of a spec share.
const PROVER_RESERVE: usize = 1 << 25;
/// The most rules of a spec that are searched for, and put to the solver, to see whether they are dead.
const MAX_DOUBTFUL: usize = 64;

pub enum OperatorVerdict {
    Proved {
        warnings: Vec<Problem>,
    },
    /// No fault was found, but no proof either.
    Tested {
        warnings: Vec<Problem>,
    },
    Faulty {
        errors: Vec<Problem>,
    },
}

pub struct Linter<'a> {
    language: &'a LanguageDef,
    exposure: &'a Exposure,
    decider: Decider,
    prover_reserve: usize,
    doubtful: usize,
}

/// One operator, and what has been found out about it so far.
struct Inquiry<'a> {
    question: Question<'a>,
    survey: Survey,
    errors: Vec<Problem>,
    /// What was neither found nor ruled out.
    undecided: Vec<String>,
}

impl<'a> Linter<'a> {
    pub fn new(language: &'a LanguageDef, exposure: &'a Exposure, decider: Decider) -> Linter<'a> {
        Linter { language, exposure, decider, prover_reserve: PROVER_RESERVE, doubtful: 0 }
    }

    pub fn operator(&mut self, operator: OperatorId) -> OperatorVerdict {
        if self.has_one_rule_for_all(operator) {
            return OperatorVerdict::Proved { warnings: Vec::new() };
        }
        let Some(question) = translate::question(self.language, self.exposure, operator) else {
            return OperatorVerdict::Faulty { errors: vec![message::too_large(self.language, operator)] };
        };
        let survey = survey(&question.arena, &question.conditions, &mut self.prover_reserve);
        let mut inquiry = Inquiry { question, survey, errors: Vec::new(), undecided: Vec::new() };
        self.look_for_gap(&mut inquiry);
        if !self.language.operators[operator].nondet {
            self.look_for_overlaps(&mut inquiry);
        }
        if !inquiry.errors.is_empty() {
            return OperatorVerdict::Faulty { errors: inquiry.errors };
        }
        if inquiry.undecided.is_empty() {
            return OperatorVerdict::Proved { warnings: self.dead_rules(&mut inquiry) };
        }
        if self.steps_in_too_many_ways(operator) {
            return OperatorVerdict::Faulty { errors: vec![message::too_many_ways(self.language, operator)] };
        }
        let mut warnings = self.dead_rules(&mut inquiry);
        warnings.push(message::unproved(&inquiry.question, inquiry.undecided));
        OperatorVerdict::Tested { warnings }
    }

    fn has_one_rule_for_all(&self, operator: OperatorId) -> bool {
        let [only] = self.language.operators[operator].rules[..] else { return false };
        let rule = &self.language.rules[only];
        rule.premises.is_empty() && rule.guard == Id::TRUE
    }

    fn steps_in_too_many_ways(&self, operator: OperatorId) -> bool {
        let endings = self.language.outcomes.len() + 1;
        endings.checked_pow(self.language.stepped(operator).len() as u32).is_none_or(|ways| ways > MAX_WAYS)
    }

    fn look_for_gap(&mut self, Inquiry { question, survey, errors, undecided }: &mut Inquiry<'_>) {
        if survey.complete && survey.gaps.is_empty() {
            return;
        }
        let covered = question.conditions.iter().fold(Id::FALSE, |any, &condition| question.arena.or(any, condition));
        let uncovered = question.arena.not(covered);
        let guesses = cases_at(question, survey, &survey.gaps);
        match self.decider.decide(question, uncovered, &guesses) {
            Decision::Shown(case) => {
                let case = shrink(question, uncovered, case);
                errors.push(message::gap(question, &case));
            }
            Decision::Open(tried) => undecided.push(format!("a gap was not ruled out: {tried}")),
            Decision::Impossible => {}
        }
    }

    /// Reports each rule that shares a case with an earlier one.
    fn look_for_overlaps(&mut self, Inquiry { question, survey, errors, undecided }: &mut Inquiry<'a>) {
        if survey.complete && survey.overlaps.is_empty() {
            return;
        }
        let guesses = cases_at(question, survey, &survey.overlaps);
        let mut blamed = FxHashSet::default();
        while blamed.len() < MAX_OVERLAPS {
            let overlapping = new_overlap(question, survey, &blamed);
            let case = match self.decider.decide(question, overlapping, &guesses) {
                Decision::Shown(case) => case,
                Decision::Open(tried) => return undecided.push(format!("an overlap was not ruled out: {tried}")),
                Decision::Impossible => return,
            };
            let applying = question.applying(&case);
            let Some((&first, others)) = applying.split_first() else { return };
            let label = |rule: usize| &*question.rules[rule].label;
            let Some(&later) = others.iter().find(|&&rule| !blamed.contains(label(rule))) else { return };
            blamed.insert(label(later));
            let both = question.arena.and(question.conditions[first], question.conditions[later]);
            let case = shrink(question, both, case);
            errors.push(message::overlap(question, &case, [first, later]));
        }
    }

    /// One `otherwise` may have become several rules, and lives if any of them does.
    fn dead_rules(&mut self, inquiry: &mut Inquiry<'_>) -> Vec<Problem> {
        let rules = inquiry.question.rules.clone();
        let mut settled = FxHashSet::default();
        for (place, rule) in rules.iter().enumerate() {
            if !self.is_dead(inquiry, place) {
                settled.insert(&rule.label);
            }
        }
        let mut warnings = Vec::new();
        for rule in &rules {
            if settled.insert(&rule.label) {
                warnings.push(message::dead(rule));
            }
        }
        warnings
    }

    /// A rule is dead only by a proof.
    fn is_dead(&mut self, Inquiry { question, survey, .. }: &mut Inquiry<'_>, rule: usize) -> bool {
        let guess = match &survey.applies[rule] {
            Some(point) => question.case_at(point, &survey.quantities),
            None if survey.complete => return true,
            None => question.simplest(),
        };
        let condition = question.conditions[rule];
        if question.holds(condition, &guess) || self.doubtful >= MAX_DOUBTFUL {
            return false;
        }
        self.doubtful += 1;
        matches!(self.decider.decide(question, condition, &[guess]), Decision::Impossible)
    }
}

fn cases_at(question: &mut Question<'_>, survey: &Survey, points: &[Point]) -> Vec<Valuation> {
    points.iter().map(|point| question.case_at(point, &survey.quantities)).collect()
}

/// That a rule which is not yet `blamed` applies together with an earlier one.
fn new_overlap(question: &mut Question<'_>, survey: &Survey, blamed: &FxHashSet<&str>) -> Id {
    let Question { arena, conditions, rules, .. } = question;
    let mut earlier = Id::FALSE;
    let mut overlapping = Id::FALSE;
    for rule in (0..rules.len()).filter(|&rule| !survey.complete || survey.sharing[rule]) {
        if !blamed.contains(&*rules[rule].label) {
            let again = arena.and(conditions[rule], earlier);
            overlapping = arena.or(overlapping, again);
        }
        earlier = arena.or(earlier, conditions[rule]);
    }
    overlapping
}
