//! Checking one case: the order in which the families of laws see it.

use super::choice::ChoiceLaws;
use super::closer::Closer;
use super::court::{Checked, Lost, Unanswered};
use super::families::explore::ExploreLaws;
use super::families::interpreter::InterpreterLaw;
use super::families::iterate::IterateLaws;
use super::families::literal::LiteralLaw;
use super::families::mass::MassLaw;
use super::families::meta_subst::MetaSubstLaw;
use super::families::step::StepLaws;
use super::families::terms::TermLaws;
use super::families::{audit, claim, example, oracle};
use super::fates::{Footprint, Miss, StateFates, Undecided};
use super::runs::Runs;
use super::starts::Starts;
use super::{Court, Family, Law, Stats, Violation};
use crate::case::{Input, Start};
use crate::engine::{Answer, Backend, Offer, Request};
use crate::spec::{Example, LanguageDef};
use crate::term::{Arena, Id, Mark, RUN_BITS, Word, has_lane, lanes};
use enumset::EnumSet;

/// The rule applications for which a run that was not decided is followed. Most such runs never end.
const UNDECIDED_FUEL: u64 = 96;

pub struct Judge<'a> {
    pub court: Court<'a>,
    /// What is followed for the report's coverage.
    pub undecided: Undecided,
    pub closer: Closer<'a>,
    /// While a case is looked at closely: the families that are to be judged again.
    retrials: Option<Vec<Retrial>>,
    starts: Starts,
    runs: Runs,
    meta_subst: MetaSubstLaw<'a>,
    literal: LiteralLaw<'a>,
    terms: TermLaws,
    step: StepLaws,
    interpreter: InterpreterLaw,
    iterate: IterateLaws,
    explore: ExploreLaws<'a>,
    mass: MassLaw<'a>,
    choice: ChoiceLaws<'a>,
}

/// What has been worked out for the case at hand. Each is done for the first family that needs it.
#[derive(Default)]
struct Prepared {
    starts: bool,
    runs: bool,
    is_source: Option<bool>,
    chooses: bool,
}

/// More states for a family that has passed, and the reply that it passed with.
struct Retrial {
    family: Family,
    states: Vec<Word>,
    answer: Option<Answer>,
}

impl<'a> Judge<'a> {
    /// The harness's own symbolic side comes from `derivation`, which is `language` unless a test has broken it.
    pub fn new(
        language: &'a LanguageDef,
        derivation: &'a LanguageDef,
        mut arena: Arena,
        backend: Box<dyn Backend + 'a>,
        laws: EnumSet<Law>,
    ) -> Judge<'a> {
        let identity = arena.identity();
        Judge {
            court: Court::new(language, arena, backend, laws),
            undecided: Undecided::default(),
            closer: Closer::new(language),
            retrials: None,
            starts: Starts::default(),
            runs: Runs::default(),
            meta_subst: MetaSubstLaw::new(derivation),
            literal: LiteralLaw::new(derivation),
            terms: TermLaws::new(&identity),
            step: StepLaws::default(),
            interpreter: InterpreterLaw::default(),
            iterate: IterateLaws::new(&identity),
            explore: ExploreLaws::new(language, &identity),
            choice: ChoiceLaws::new(language, &identity),
            mass: MassLaw::new(language, &identity),
        }
    }

    pub fn backend(&mut self) -> &mut dyn Backend {
        &mut *self.court.engine.backend
    }

    pub fn offer(&self) -> &Offer {
        self.court.engine.backend.offer()
    }

    /// Forgets the terms and values made since `mark`.
    #[inline]
    pub fn rollback(&mut self, mark: Mark) {
        self.court.arena.rollback(mark);
        self.backend().forget();
    }

    /// Checks `families` on a case, and gives the first law that it breaks, once the oracle has confirmed that.
    pub fn check(&mut self, input: &Input, families: EnumSet<Family>) -> Option<Box<Violation>> {
        if !self.court.arena.has_initial_values() && self.court.language.code.is_none() {
            return self.check_as_it_is(input, families);
        }
        Start::ALL.into_iter().find_map(|start| {
            let mut input = input.clone();
            input.start(&mut self.court.arena, start);
            self.check_as_it_is(&input, families.iter().filter(|family| family.start() == start).collect())
        })
    }

    /// As [`Judge::check`], and then again in the states that a [closer look](Closer) finds. That uses the same replies,
    /// and counts for nothing unless a law is broken. `input` then has those states.
    #[inline]
    pub fn check_closely(&mut self, input: &mut Input, families: EnumSet<Family>) -> Option<Box<Violation>> {
        self.retrials = (self.closer.has_engine || self.closer.solver.is_some()).then(Vec::new);
        let violation = self.check(input, families);
        let retrials = self.retrials.take().unwrap_or_default();
        violation.or_else(|| retrials.into_iter().find_map(|retrial| self.retry(input, retrial)))
    }

    fn retry(&mut self, input: &mut Input, Retrial { family, states, answer }: Retrial) -> Option<Box<Violation>> {
        let lanes = states.len() / input.sigma.len();
        let mut again = Input { states, lanes, ..input.clone() };
        for lane in 0..lanes {
            for &var in &input.concrete {
                again.state_mut(lane)[var] = input.state(0)[var];
            }
        }
        let counted = std::mem::replace(&mut self.court.stats, Stats::new(Some(self.court.language)));
        let undecided = std::mem::take(&mut self.undecided);
        self.court.engine.repeated = answer;
        let violation = self.check(&again, family.into());
        self.court.engine.repeated = None;
        self.undecided = undecided;
        self.court.stats = counted;
        violation.inspect(|_| *input = again)
    }

    fn look_closer(&mut self, input: &Input, family: Family, older: usize) {
        let Some(retrials) = &mut self.retrials else { return };
        if family.is_about_runs() && !self.court.language.is_source(&self.court.arena, input.program) {
            return;
        }
        let states = self.closer.states(&mut self.court, input, family, older);
        if !states.is_empty() {
            let engine = &self.court.engine;
            retrials.push(Retrial { family, states, answer: engine.is_answered.then(|| engine.answer.clone()) });
        }
    }

    #[inline]
    fn check_as_it_is(&mut self, input: &Input, families: EnumSet<Family>) -> Option<Box<Violation>> {
        self.court.batch.load(&input.states, input.lanes);
        let chooses = self.court.language.chooses(&self.court.arena, input.program);
        let mut prepared = Prepared { chooses, ..Prepared::default() };
        for family in families {
            let older = self.court.arena.node_count();
            let checked = self.check_family(input, family, &mut prepared);
            self.court.stats.decided += u64::from(self.court.fates.decided.count_ones());
            if let Err(violation) = checked {
                return Some(oracle::confirm(&mut self.court, input, violation));
            }
            self.note_fates(input, family);
            self.look_closer(input, family, older);
        }
        None
    }

    /// Counts a case as one that `family` did not get whole, since it was steered round a bug.
    pub fn note_steered(&mut self, input: &Input, family: Family) {
        if !self.follows(family) {
            return;
        }
        let mut input = input.clone();
        input.start(&mut self.court.arena, family.start());
        let input = &input;
        self.court.batch.load(&input.states, input.lanes);
        self.starts.evaluate(&mut self.court.arena, input);
        self.court.fates = StateFates::default();
        self.court.fates.miss(Miss::Known, self.court.batch.all());
        self.note_fates(input, family);
    }

    /// Counts the states of a case of which nothing is left to check. A run with little else is thin.
    pub fn count_discarded(&mut self, input: &Input, family: Family) {
        self.court.family = family;
        self.court.count_lost(family.laws(), Lost { discarded: input.all_states(), ..Lost::default() });
    }

    /// Counts the states of a case as left undecided by the engine.
    pub fn count_unanswered(&mut self, input: &Input, family: Family) {
        self.court.family = family;
        self.court.batch.load(&input.states, input.lanes);
        // `path-model` counts the models that were given, and an engine need give none.
        let laws = if family == Family::Explore { Family::Iterate.laws() } else { family.laws() };
        self.court.count_lost(laws, Lost::unanswered(self.court.batch.all(), Unanswered::Refused));
    }

    #[inline]
    fn follows(&self, family: Family) -> bool {
        family.operation().is_some_and(|operation| self.undecided.has_any(operation))
    }

    /// Finds what the case reaches by running it again, so that the laws' own runs need not keep that.
    #[inline]
    fn note_fates(&mut self, input: &Input, family: Family) {
        let Some(operation) = family.operation().filter(|&operation| self.undecided.has_any(operation)) else { return };
        let Court { arena, concrete, fates, stats, laws, .. } = &mut self.court;
        let mut footprint = Footprint::default();
        // A run may overwrite the value of an operator, so single steps say better whether that was decided.
        footprint.lacks_operators =
            family == Family::Iterate && !laws.is_disjoint(Law::StepCorrect | Law::StepComplete);
        if family.parts().term {
            footprint.add_operators(arena, &[input.term], fates.states());
        } else if family.is_about_runs() {
            for lane in lanes(fates.states()) {
                let fuel = if has_lane(fates.decided, lane) { input.fuel } else { input.fuel.min(UNDECIDED_FUEL) };
                footprint.add_run(concrete, arena, (input.program, fuel), input.state(lane), lane);
            }
        } else if family.parts().sigma {
            for lane in lanes(fates.states() & self.starts.inside) {
                footprint.add_step(concrete, arena, input.program, self.starts.state(input, lane), lane);
            }
        } else {
            for lane in lanes(fates.states()) {
                footprint.add_step(concrete, arena, input.program, input.state(lane), lane);
            }
        }
        self.undecided.note(operation, footprint, (concrete, arena), fates, &mut stats.fates);
    }

    #[inline]
    fn check_family(&mut self, input: &Input, family: Family, prepared: &mut Prepared) -> Checked {
        let court = &mut self.court;
        court.family = family;
        court.fates = StateFates::default();
        court.engine.begin_family();
        if family.parts().sigma && !prepared.starts {
            prepared.starts = true;
            self.starts.evaluate(&mut court.arena, input);
        }
        if family.is_about_runs() {
            if !*prepared.is_source.get_or_insert_with(|| court.language.is_source(&court.arena, input.program)) {
                return Ok(());
            }
            if !prepared.runs {
                prepared.runs = true;
                if prepared.chooses { self.choice.run_all(court, input)? } else { self.runs.run_all(court, input)? }
            }
        }
        if prepared.chooses && ChoiceLaws::takes(family) {
            return self.choice.check(court, input, &self.starts);
        }
        match family {
            Family::Oracle => oracle::check(court, input),
            Family::Audit => audit::check(court, input, &self.runs),
            Family::Claim => claim::check(court, input),
            Family::MetaSubst => self.meta_subst.check(court, input, &self.starts),
            Family::Literal => self.literal.check(court, input, &self.starts),
            Family::Simplify => self.terms.simplify(court, input),
            Family::Evaluate => self.terms.evaluate(court, input),
            Family::Substitute => self.terms.substitute(court, input, &self.starts),
            Family::Step => self.step.check(court, input, &self.starts),
            Family::ConcreteStep => self.interpreter.step(court, input),
            Family::Run => InterpreterLaw::run(court, input, &self.runs),
            Family::Iterate => self.iterate.check(court, input, &self.runs),
            Family::Explore => self.explore.check(court, input, &self.runs),
            Family::Mass => self.mass.check(court, input, &self.runs),
        }
    }

    /// Runs an example. Its variables and its larger limit on values hold only while it runs.
    pub fn example(&mut self, example: &Example) -> Option<Box<Violation>> {
        let arena = &mut self.court.arena;
        let mark = arena.mark();
        let signature = arena.signature();
        let usual_bits = arena.heap.max_bits;
        for variable in &example.extra {
            arena.declare_var(variable.clone());
        }
        arena.heap.max_bits = RUN_BITS;
        let violation = example::check(&mut self.court, example).err();
        self.court.arena.heap.max_bits = usual_bits;
        self.court.arena.restore(signature);
        self.rollback(mark);
        violation
    }

    /// The two programs of the case's claim.
    pub fn sides(&mut self, input: &Input) -> Option<[Id; 2]> {
        claim::sides(&mut self.court, input)
    }

    /// The engine's successors that have not ended, those that admit the case's first state first.
    pub fn unfinished(&mut self, input: &Input) -> Vec<Input> {
        let court = &mut self.court;
        if court.send(&Request::step(input.program, &input.sigma, input.pc)).is_err() {
            return Vec::new();
        }
        court.batch.load(&input.states, input.lanes);
        court.engine.answer.configs.drop_symbols(&mut court.arena);
        let configs = &court.engine.answer.configs;
        let mut open = Vec::new();
        for next in configs.list.iter().filter(|next| !court.arena.is_outcome(next.program)) {
            open.push(Input {
                program: next.program,
                sigma: configs.sigma(next).to_vec(),
                pc: next.pc,
                ..input.clone()
            });
        }
        open.sort_by_cached_key(|next| !court.admits(next.pc, 0));
        open
    }
}
