//! One check from start to end: lint, examples, saved cases, generated cases, findings.

use super::builder::{Check, DEFAULT_CASES, Subject};
use super::observe::Observations;
use super::schedule::{Done, Schedule, Worker};
use super::{REPORT_VERSION, Report};
use crate::Error;
use crate::case::corpus::fingerprint;
use crate::case::{Generator, Grammar, Input};
use crate::engine::{Backend, Bridge, Child, Derived, Transcript};
use crate::law::{Agenda, Family, Judge, Stats, Violation};
use crate::semantics::{CHECK_FUEL, MAX_SUCCESSORS};
use crate::spec::{Diagnostic, LanguageDef, RuleId};
use crate::term::{Arena, Choices, Head, Id, Mark};
use enumset::EnumSet;
use std::time::{Duration, Instant};

/// The default budget with an engine in a child process.
const COMMAND_TIME: Duration = Duration::from_secs(10);
/// A run in shards needs one seed for all of them.
const SHARD_SEED: u64 = 1;

/// What all threads of a run share.
pub(super) struct Session<'s, 'a> {
    pub check: &'s Check<'a>,
    pub language: &'s LanguageDef,
    pub grammar: &'s Grammar,
    pub plan: Agenda,
    pub seed: u64,
    /// States in a case. A slower engine gets more, so that each request counts for more.
    pub lanes: usize,
    pub observations: Option<&'s Observations>,
    /// The families for a case, by its place in a rota of 16.
    rota: [EnumSet<Family>; 16],
}

/// One thread's engine, judge and generator.
pub(super) struct Bench<'s, 'a> {
    pub session: &'s Session<'s, 'a>,
    pub judge: Judge<'s>,
    pub generator: Generator<'s>,
    pub input: Input,
    pub base: Mark,
}

impl<'s, 'a> Bench<'s, 'a> {
    fn new(session: &'s Session<'s, 'a>, backend: Box<dyn Backend + 's>) -> Self {
        let (language, grammar) = (session.language, session.grammar);
        let judge =
            Judge::new(language, session.check.derived_from(), grammar.arena.clone(), backend, session.plan.laws);
        Bench {
            session,
            base: judge.court.arena.mark(),
            judge,
            generator: Generator::new(language, grammar),
            input: Input::default(),
        }
    }

    /// Makes `self.input` the case with this number, in place of all that the arena has gained.
    #[inline]
    pub fn generate(&mut self, number: u64) {
        let session = self.session;
        self.judge.rollback(self.base);
        self.generator.case(&mut self.judge.court.arena, session.seed, number, session.lanes, &mut self.input);
        if let Some(fuel) = session.check.fuel {
            self.input.fuel = (self.input.fuel / CHECK_FUEL).saturating_mul(fuel);
        }
    }
}

/// The default number of cases. A step costs about as much as the rules of its operator are large, and past a size
/// that no language written by hand has, the cases get fewer so that the check still ends soon.
fn affordable_cases(language: &LanguageDef) -> u64 {
    const USUAL_NODES: u64 = 400;
    let size = |id: Id| u64::from(language.arena.size(id));
    let rule = |&rule: &RuleId| {
        let rule = &language.rules[rule];
        size(rule.trigger) + size(rule.target) + rule.updates.iter().map(|update| size(update.value)).sum::<u64>()
    };
    let operators = language.operators.iter().map(|operator| operator.rules.iter().map(rule).sum());
    let heaviest = operators.chain(language.arena.funs().iter().map(|fun| fun.cost)).fold(USUAL_NODES, u64::max);
    (DEFAULT_CASES * USUAL_NODES / heaviest).max(100)
}

fn note_pairs(arena: &Arena, id: Id, stats: &mut Stats) {
    for &arg in arena.args(id).iter().filter(|_| arena.size(id) < 1000) {
        if let Head::Op(_) | Head::Call(_) | Head::Stmt(_) = arena.head(arg) {
            stats.pairs.insert((arena.head(id), arena.head(arg)));
            note_pairs(arena, arg, stats);
        }
    }
}

impl Worker for Bench<'_, '_> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        self.generate(number);
        let (judge, input, session) = (&mut self.judge, &self.input, self.session);
        judge.court.stats.count_case(input.nodes(&judge.court.arena, Family::Step.parts()), input.lanes);
        // Early on every case is looked at, and later a sample, since by then few pairs are new.
        if number < 1 << 13 || number % 16 == 3 {
            note_pairs(&judge.court.arena, input.program, &mut judge.court.stats);
        }
        let before = session.observations.map(|_| judge.court.stats.tallies.clone());
        let violation = judge.check(input, session.rota[(number ^ (number >> 4)) as usize % 16]);
        if let Some((observations, before)) = session.observations.zip(before) {
            observations.note(judge, input, number, &before, violation.as_deref());
        }
        violation
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.judge.court.stats
    }
}

impl<'a> Check<'a> {
    pub(super) fn derived_from(&self) -> &LanguageDef {
        &self.derivation.as_ref().unwrap_or(&self.spec).0
    }

    pub(super) fn is_derived(&self) -> bool {
        matches!(self.subject, Subject::Derived)
    }

    pub(crate) fn backend<'s>(&'s self, transcript: Option<&'s Transcript>) -> Result<Box<dyn Backend + 's>, Error> {
        Ok(match &self.subject {
            Subject::Derived => Box::new(Derived::symbolic(self.derived_from())),
            Subject::Rust(factory) => Box::new(Bridge::start(&**factory)?),
            Subject::Command(command) => {
                Box::new(Child::start(&self.spec.0, command, self.timeout, transcript, &self.cancel)?)
            }
        })
    }

    /// With an engine under test, most of the time should go to it, so the other laws get a share of the cases.
    fn rota(&self, plan: &Agenda) -> [EnumSet<Family>; 16] {
        // An interpreter costs a request for each state, where the symbolic side costs one for all of them.
        let shares = plan.families.contains(Family::Step) || plan.families.contains(Family::Explore);
        std::array::from_fn(|place| {
            let turn = place % 4;
            plan.families
                .iter()
                .filter(|&family| match family {
                    Family::Oracle => place == 5,
                    Family::MetaSubst | Family::Literal => self.is_derived() || turn == 0,
                    Family::ConcreteStep if shares => turn % 2 == 0,
                    Family::Run if shares => turn == 1,
                    Family::Mass if self.is_derived() => place == 1,
                    Family::Mass => turn == 1,
                    Family::Iterate if plan.families.contains(Family::Explore) => turn == 2,
                    // Iterating takes some ten requests, and for a child each is what costs.
                    Family::Iterate if matches!(self.subject, Subject::Command(_)) => turn % 2 == 0,
                    _ => true,
                })
                .collect()
        })
    }

    /// Runs the check with exactly these settings.
    pub(crate) fn execute(mut self) -> Result<Report, Error> {
        let start = Instant::now();
        let chosen = self.chosen_laws()?;
        if !(0.0..=1.0).contains(&self.min_decided) {
            return Err(Error::Usage("the share that must be decided is from 0 to 1".into()));
        }
        if matches!(self.subject, Subject::Command(_)) && self.budget.cases.is_none() && self.shard.is_none() {
            self.budget.time.get_or_insert(COMMAND_TIME);
        }
        let usual = affordable_cases(&self.spec.0);
        let lowered = usual < DEFAULT_CASES && self.budget.cases.is_none() && self.budget.time.is_none();
        self.budget.cases = self.budget.cases.or(lowered.then_some(usual));
        let seed = self.budget.seed.or(self.shard.map(|_| SHARD_SEED)).unwrap_or_else(Choices::fresh_seed);
        let (check, language) = (&self, &*self.spec.0);
        let mut report = Report {
            diagnostics: self.spec.lint().to_vec(),
            source: Some(self.spec.clone()),
            language: language.name.to_string(),
            fingerprint: format!(
                "{:016x}",
                language.sources.iter().fold(0u64, |all, source| all.rotate_left(1) ^ fingerprint(&source.text))
            ),
            settings: format!(
                "cases {:?}, laws {:?}, fuel {:?}",
                self.budget.cases.unwrap_or(DEFAULT_CASES),
                self.laws,
                self.fuel
            ),
            min_decided: self.min_decided,
            shard: self.shard,
            timed: self.budget.time.is_some() && self.given.is_empty(),
            keep_going: self.keep_going,
            ..Report::start(language.argument(), seed)
        };
        if report.diagnostics.iter().any(Diagnostic::is_error) {
            return Ok(report);
        }
        if lowered && self.given.is_empty() {
            report
                .warnings
                .push(format!("the rules are so large that the default is {usual} cases; `--cases` asks for more"));
        }
        for operator in language.operators.iter().filter(|operator| operator.rules.len() > MAX_SUCCESSORS) {
            report.warnings.push(format!(
                "`{}` has over {MAX_SUCCESSORS} rules, so a symbolic step of it may be past the limit and undecided",
                operator.name
            ));
        }
        let transcript = self.transcript.as_deref().map(Transcript::create).transpose()?;
        let observations =
            self.observations.as_deref().map(|path| Observations::create(path, &language.name)).transpose()?;
        let backend = check.backend(transcript.as_ref())?;
        let offer = backend.offer().clone();
        let grammar = Grammar::new(language, check.derived_from().arena.clone(), offer.operators.as_deref());
        let plan = Agenda::new(language, &grammar, &offer, check.is_derived(), &chosen);
        let lanes = match check.subject {
            Subject::Derived => 16,
            Subject::Rust(_) => 24,
            Subject::Command(_) => 64,
        };
        let (rota, observations) = (check.rota(&plan), observations.as_ref());
        let session = Session { check, language, grammar: &grammar, plan, seed, lanes, observations, rota };
        report.engine = (!check.is_derived()).then(|| offer.name.clone());
        report.settings += &format!(", offer {offer:?}");

        let mut bench = Bench::new(&session, backend);
        if self.shard.is_none_or(|[number, _]| number == 1) {
            bench.check_stored(&mut report)?;
        }
        let generates = self.given.is_empty() && (report.findings.is_empty() || self.keep_going);
        let done = if generates && grammar.has_programs() {
            let on_progress = |stats: &mut Stats| {
                observations.inspect(|observations| observations.write(stats));
                check.progress.as_ref().inspect(|progress| progress(stats.cases));
            };
            let mut schedule = Schedule::new(&self.budget);
            (schedule.shard, schedule.keep_going) = (self.shard.unwrap_or([1, 1]), self.keep_going);
            schedule.cancel = self.cancel.clone();
            schedule.on_progress = &on_progress;
            schedule.run(&mut bench, &|work| {
                work(&mut Bench::new(&session, check.backend(transcript.as_ref())?));
                Ok(())
            })?
        } else {
            Done { stats: bench.judge.court.stats.clone(), failures: Vec::new() }
        };
        if !grammar.has_programs() {
            report.problems.push("no program can be generated: every operator is internal, holds a statement, or needs a variable of a sort that has none".into());
        }
        report.count(&session.plan, &done.stats);
        report.cover(language, &grammar, &done.stats);
        if let Some(first) = done.failures.first().filter(|_| !self.keep_going && self.shard.is_none()) {
            report.cases = first.number + 1;
        }
        bench.diagnose_all(done.failures, &mut report);
        report.warnings.extend(
            transcript
                .as_ref()
                .and_then(Transcript::trouble)
                .into_iter()
                .chain(observations.and_then(Observations::trouble)),
        );
        report.interrupted = self.cancel.is_set();
        report.conclude(self.given.is_empty());
        report.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }
}

impl Report {
    /// A report of nothing yet, which does not pass.
    pub(crate) fn start(spec: &str, seed: u64) -> Report {
        let syncrete = env!("CARGO_PKG_VERSION").into();
        Report { version: REPORT_VERSION, spec: spec.into(), seed, syncrete, ..Report::default() }
    }
}
