//! Deciding whether one operator's rules are a partition: by proof, then by search, then by a solver.

use super::message;
use super::prover::{Survey, survey};
use super::question::{Case, Question, Reach};
use super::search::Found;
use crate::cancel::Cancel;
use crate::solver::{Choice, Solution, Solver};
use crate::spec::{LanguageDef, Problem};
use crate::term::{Choices, Id, OperatorId};
use rustc_hash::FxHashSet;

/// The most overlaps that are reported for one operator.
const MAX_OVERLAPS: usize = 8;
/// Where the premises can step in more ways than this, samples say too little, and only a proof is accepted.
pub const MAX_WAYS: usize = 4096;
/// The steps of the prover, and the evaluated nodes of the search, that all hard operators of a spec share.
const RESERVE: usize = 1 << 25;
/// After this many queries without an answer, the solver is not asked again.
const MAX_UNANSWERED: usize = 4;
/// The most rules of a spec that are searched for, and put to the solver, to see whether they are dead.
const MAX_DOUBTFUL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Tested,
    Faulty,
}

enum Decision {
    Case(Case),
    Impossible,
    /// What was tried.
    Open(String),
}

pub struct Linter<'a> {
    language: &'a LanguageDef,
    pub reach: Reach,
    seed: u64,
    choice: Choice,
    cancel: Cancel,
    /// Set at the first query. Without a solver it says why.
    solver: Option<Result<Solver, String>>,
    unanswered: usize,
    doubtful: usize,
    proving: usize,
    searching: usize,
}

impl<'a> Linter<'a> {
    pub fn new(language: &'a LanguageDef, choice: Choice, cancel: &Cancel, seed: u64) -> Linter<'a> {
        let (reach, solver, proving, searching) = (Reach::of(language), None, RESERVE, RESERVE);
        Linter {
            language,
            reach,
            seed,
            choice,
            cancel: cancel.clone(),
            solver,
            unanswered: 0,
            doubtful: 0,
            proving,
            searching,
        }
    }

    /// The problems are errors if the operator is faulty, and else warnings.
    pub fn operator(&mut self, operator: OperatorId) -> (Verdict, Vec<Problem>) {
        let language = self.language;
        if let [only] = language.operators[operator].rules[..]
            && language.rules[only].premises.is_empty()
            && language.rules[only].guard == Id::TRUE
        {
            return (Verdict::Proved, Vec::new());
        }
        let Some(mut question) = Question::new(language, &self.reach, operator) else {
            return (Verdict::Faulty, vec![message::too_large(language, operator)]);
        };
        let survey = survey(&question.arena, &question.conditions, &mut self.proving);
        let (mut errors, mut open) = (Vec::new(), Vec::new());
        if !survey.complete || !survey.gaps.is_empty() {
            self.gap(&mut question, &survey, &mut errors, &mut open);
        }
        if !survey.complete || !survey.overlaps.is_empty() {
            self.overlaps(&mut question, &survey, &mut errors, &mut open);
        }
        if errors.is_empty() && !open.is_empty() {
            let ways = (language.outcomes.len() + 1).checked_pow(language.stepped(operator).len() as u32);
            errors.extend(ways.is_none_or(|ways| ways > MAX_WAYS).then(|| message::too_many_ways(language, operator)));
        }
        if !errors.is_empty() {
            return (Verdict::Faulty, errors);
        }
        let mut warnings = self.dead_rules(&mut question, &survey);
        warnings.extend((!open.is_empty()).then(|| message::unproved(&question, &open)));
        (if open.is_empty() { Verdict::Proved } else { Verdict::Tested }, warnings)
    }

    fn gap(&mut self, question: &mut Question<'_>, survey: &Survey, errors: &mut Vec<Problem>, open: &mut Vec<String>) {
        let Question { arena, conditions, .. } = question;
        let covered = conditions.iter().fold(Id::FALSE, |any, &condition| arena.or(any, condition));
        let goal = arena.not(covered);
        let seeds: Vec<Case> = survey.gaps.iter().map(|point| question.case_at(point, &survey.quantities)).collect();
        match self.decide(question, goal, &seeds) {
            Decision::Case(case) => {
                let case = question.shrink(goal, case);
                errors.push(message::gap(question, &case));
            }
            Decision::Open(tried) => open.push(format!("a gap was not ruled out: {tried}")),
            Decision::Impossible => {}
        }
    }

    /// Reports each rule that shares a case with an earlier one.
    fn overlaps(
        &mut self,
        question: &mut Question<'_>,
        survey: &Survey,
        errors: &mut Vec<Problem>,
        open: &mut Vec<String>,
    ) {
        let seeds: Vec<Case> =
            survey.overlaps.iter().map(|point| question.case_at(point, &survey.quantities)).collect();
        let mut blamed = FxHashSet::default();
        while blamed.len() < MAX_OVERLAPS {
            let Question { arena, conditions, rules, .. } = question;
            let (mut once, mut twice) = (Id::FALSE, Id::FALSE);
            for rule in (0..rules.len()).filter(|&rule| !survey.complete || survey.sharing[rule]) {
                if !blamed.contains(&rules[rule].label) {
                    let again = arena.and(conditions[rule], once);
                    twice = arena.or(twice, again);
                }
                once = arena.or(once, conditions[rule]);
            }
            let case = match self.decide(question, twice, &seeds) {
                Decision::Case(case) => case,
                Decision::Open(tried) => return open.push(format!("an overlap was not ruled out: {tried}")),
                Decision::Impossible => return,
            };
            let applying = question.applying(&case);
            let later = applying.iter().skip(1).find(|&&rule| blamed.insert(question.rules[rule].label.clone()));
            let Some(pair) = later.map(|&later| [applying[0], later]) else { return };
            let both = question.arena.and(question.conditions[pair[0]], question.conditions[pair[1]]);
            let case = question.shrink(both, case);
            errors.push(message::overlap(question, &case, pair));
        }
    }

    /// A rule is dead only by a proof. One `otherwise` may have become several rules, and lives if any of them does.
    fn dead_rules(&mut self, question: &mut Question<'_>, survey: &Survey) -> Vec<Problem> {
        let dead: Vec<bool> = (0..question.rules.len())
            .map(|rule| {
                let (condition, point) = (question.conditions[rule], survey.applies[rule].as_ref());
                if point.is_none() && survey.complete {
                    return true;
                }
                let seed = [point.map_or(question.simplest(), |point| question.case_at(point, &survey.quantities))];
                if question.test(condition, &seed).0 != 0 || self.doubtful >= MAX_DOUBTFUL {
                    return false;
                }
                self.doubtful += 1;
                matches!(self.decide(question, condition, &seed), Decision::Impossible)
            })
            .collect();
        let rules = || question.rules.iter().zip(&dead);
        let mut settled: FxHashSet<_> = rules().filter(|(_, dead)| !**dead).map(|(rule, _)| &rule.label).collect();
        rules().filter(|(rule, _)| settled.insert(&rule.label)).map(|(rule, _)| message::dead(rule)).collect()
    }

    /// Whether some case satisfies `goal`.
    fn decide(&mut self, question: &mut Question<'_>, goal: Id, seeds: &[Case]) -> Decision {
        if goal == Id::FALSE {
            return Decision::Impossible;
        }
        let mut choices = Choices::seeded(self.seed, question.operator.index() as u64);
        let samples = match question.search(goal, seeds, &mut choices, &mut self.searching) {
            Found::Case(case) => return Decision::Case(case),
            Found::Impossible => return Decision::Impossible,
            Found::Nothing(samples) => samples,
        };
        let choice = self.choice;
        let solver = self.solver.get_or_insert_with(|| match Solver::start(choice, &self.cancel) {
            Ok(Some(solver)) => Ok(solver),
            Ok(None) if choice == Choice::None => Err("no solver was asked".into()),
            Ok(None) => Err("neither z3 nor cvc5 is on the PATH".into()),
            Err(error) => Err(error.to_string()),
        });
        let why = match solver.as_mut().map(|solver| solver.solve(&mut question.arena, &[goal])) {
            Ok(Solution::Unsat) => return Decision::Impossible,
            Ok(Solution::Sat(state)) => {
                let arena = &question.arena;
                let values = state.iter().zip(arena.vars()).map(|(&word, var)| arena.heap.unpack(word, var.sort));
                return values
                    .collect::<Option<Case>>()
                    .map_or(Decision::Open("it is too large".into()), Decision::Case);
            }
            Ok(Solution::Unknown(why)) => {
                self.unanswered += 1;
                if self.unanswered >= MAX_UNANSWERED {
                    *solver = Err(format!("the solver was not asked, having left {MAX_UNANSWERED} questions open"));
                }
                why
            }
            Err(why) => why.clone(),
        };
        Decision::Open(format!("{samples} samples show none, and {why}"))
    }
}
