//! The laws for an author's own types, with no spec.

use super::builder::{Budget, budget_methods};
use super::diagnose::{rerun_tests, same_kind};
use super::schedule::{Schedule, Worker};
use super::{Finding, Report};
use crate::Error;
use crate::engine::{Mode, catch};
use crate::law::ruling::{self, Admitted, Ruling};
use crate::law::{Agenda, Evidence, Family, Law, Stats, Violation};
use crate::term::{Choices, Lanes};
use std::fmt::Debug;

/// The steps for which a run is followed.
const RUN_STEPS: usize = 12;
/// The cases that shrinking may try.
const SHRINK_TRIALS: usize = 50_000;

/// An interpreter and a symbolic executor over their author's own types.
///
/// Both step by small steps, and each symbolic step must match one concrete step. `examples/own_types.rs` is a whole
/// example.
pub trait Semantics {
    /// A program, or what is left of one. One that has ended is a program too.
    type Program: Clone + Debug + PartialEq;
    /// A concrete state.
    type State: Clone + Debug + PartialEq;
    /// A symbolic state, σ.
    type SymbolicState: Clone + Debug;
    /// A path condition, φ.
    type PathCondition: Clone + Debug;

    /// One concrete step, or `None` if the program has ended or is stuck. Only asked of states that satisfy φ.
    fn step(&self, program: &Self::Program, state: &Self::State) -> Option<(Self::Program, Self::State)>;

    /// The successors of one symbolic step, each with its whole path condition. A program that has ended has none.
    fn symbolic_step(
        &self,
        program: &Self::Program,
        sigma: &Self::SymbolicState,
        pc: &Self::PathCondition,
    ) -> Vec<(Self::Program, Self::SymbolicState, Self::PathCondition)>;

    /// `s∘σ`: each variable with the value that its term has in `state`.
    fn after(&self, state: &Self::State, sigma: &Self::SymbolicState) -> Self::State;

    /// Whether `state` satisfies `pc`.
    fn holds(&self, state: &Self::State, pc: &Self::PathCondition) -> bool;

    /// The form of a program that the symbolic side starts from. By default, the program itself.
    fn translate(&self, program: &Self::Program) -> Self::Program {
        program.clone()
    }

    /// The relation R of Definition 8, between a concrete and a symbolic program. By default, the symbolic one is the
    /// translation of the concrete one.
    fn related(&self, concrete: &Self::Program, symbolic: &Self::Program) -> bool {
        self.translate(concrete) == *symbolic
    }
}

/// One case for a [`Semantics`]: a program, σ, φ and an initial state.
pub type Sample<S> = (
    <S as Semantics>::Program,
    <S as Semantics>::SymbolicState,
    <S as Semantics>::PathCondition,
    <S as Semantics>::State,
);

type Fails<'f, T> = &'f mut dyn FnMut(&T) -> bool;
/// Gives the sample for a seed, or none if it was rejected; shrunk by the library's own means if a test is given.
type Sampler<'a, T> = Box<dyn FnMut(u64, u64, Option<Fails<'_, T>>) -> Option<T> + 'a>;

/// A check of a [`Semantics`] that has not run yet. [`check_semantics`] makes one.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct OwnCheck<'a, S: Semantics> {
    factory: Box<dyn Fn() -> S + Sync + 'a>,
    sampler: Option<Box<dyn Fn() -> Sampler<'a, Sample<S>> + Sync + 'a>>,
    budget: Budget,
}

/// Starts a check of an author's own interpreter and symbolic executor. `factory` makes one for each thread.
///
/// The cases come from the author's proptest strategy, quickcheck `Arbitrary` or `arbitrary::Arbitrary`; each needs
/// the cargo feature of that name.
pub fn check_semantics<'a, S: Semantics>(factory: impl Fn() -> S + Sync + 'a) -> OwnCheck<'a, S> {
    OwnCheck { factory: Box::new(factory), sampler: None, budget: Budget::default() }
}

/// Follows a sample through the step laws, and then along its run. Adds what it checked to `stats`.
fn judge<S: Semantics>(
    semantics: &S,
    (program, sigma, pc, state): &Sample<S>,
    stats: &mut Stats,
) -> Option<Box<Violation>> {
    let inside = semantics.holds(state, pc);
    let mut concrete = inside.then(|| (program.clone(), semantics.after(state, sigma)));
    let mut symbolic = (semantics.translate(program), sigma.clone(), pc.clone());
    for step in 0..RUN_STEPS {
        let next = concrete.and_then(|(program, state)| semantics.step(&program, &state));
        let mut successors = semantics.symbolic_step(&symbolic.0, &symbolic.1, &symbolic.2);
        let mut evidence = Evidence::new(String::new());
        let given = successors.len();
        successors.retain(|(_, _, pc)| semantics.holds(state, pc));
        let mut seen = Admitted::default();
        for (program, sigma, _) in &successors {
            seen.admit(1);
            let Some(next) = &next else {
                seen.wrong = inside.into();
                continue;
            };
            let (related, after) = (semantics.related(&next.0, program), semantics.after(state, sigma));
            *(if related && after == next.1 { &mut seen.right } else { &mut seen.wrong }) |= 1;
            if seen.wrong == 1 && evidence.rows.is_empty() {
                evidence.row("program", format!("{:?}", next.0), format!("{program:?}"));
                evidence.row("state", format!("{:?}", next.1), format!("{after:?}"));
                (evidence.rows[0].differs, evidence.rows[1].differs) = (!related, after != next.1);
            }
        }
        // Where the concrete side has no step, no law asks for a successor, and the first forbids one.
        let ended = inside && next.is_none();
        let rulings: Vec<Ruling> = match step {
            _ if ended && successors.is_empty() => break,
            0 if ended => vec![Ruling::new(Law::StepCorrect, 1, 0, 1)],
            _ if ended => vec![Ruling::new(Law::RunCorrect, 1, 0, 1)],
            0 => ruling::step(Mode::Exact, inside.into(), Lanes::from(!inside), &seen).into(),
            _ => ruling::run(Mode::Exact, 1, 0, 1, &seen).into(),
        };
        rulings
            .iter()
            .filter(|_| step <= 1)
            .for_each(|ruling| stats.tallies[ruling.law as usize].checks += ruling.checked);
        let mut failed = rulings.iter().filter(|ruling| ruling.failed != 0).map(|ruling| ruling.law);
        if let Some(law) = failed.next() {
            evidence.message =
                format!("in step {}, {} of {given} successors admit the state", step + 1, successors.len());
            evidence.message += match (inside, seen.wrong) {
                (false, _) => ", which violates φ",
                _ if ended => ", and there is no concrete step",
                (_, 1) => ", and one does not match the concrete step",
                _ => "",
            };
            return Some(Box::new(Violation {
                law,
                family: Family::Step,
                lane: 0,
                also: failed.collect(),
                timed_out: false,
                evidence,
            }));
        }
        let Some(successor) = successors.pop() else { break };
        (concrete, symbolic) = (next, successor);
    }
    None
}

struct OwnWorker<'c, 'a, S: Semantics> {
    check: &'c OwnCheck<'a, S>,
    semantics: Option<S>,
    sampler: Sampler<'a, Sample<S>>,
    seed: u64,
    stats: Stats,
}

/// Judges a sample. After a panic, which is a finding too, the next sample gets a new instance.
fn attempt<S: Semantics>(
    factory: &dyn Fn() -> S,
    semantics: &mut Option<S>,
    sample: &Sample<S>,
    stats: &mut Stats,
) -> Option<Box<Violation>> {
    catch(|| judge(semantics.get_or_insert_with(factory), sample, stats)).unwrap_or_else(|panic| {
        *semantics = None;
        let evidence = Evidence::new(format!("the semantics {panic}"));
        Some(Box::new(Violation {
            law: Law::EngineFault,
            family: Family::Step,
            lane: 0,
            also: Vec::new(),
            timed_out: false,
            evidence,
        }))
    })
}

impl<S: Semantics> Worker for OwnWorker<'_, '_, S> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        self.stats.count_case(0, 1);
        let sample = (self.sampler)(Choices::seeded(self.seed, number).bits(), number, None)?;
        attempt(&self.check.factory, &mut self.semantics, &sample, &mut self.stats)
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.stats
    }
}

impl<'a, S: Semantics> OwnCheck<'a, S> {
    budget_methods!();

    fn execute(self) -> Result<Report, Error> {
        let start = std::time::Instant::now();
        let missing =
            || Error::Usage("the check has no cases: call `proptest`, `quickcheck` or `arbitrary` on it".into());
        let (sampler, seed) =
            (self.sampler.as_ref().ok_or_else(missing)?, self.budget.seed.unwrap_or_else(Choices::fresh_seed));
        let (factory, check) = (&self.factory, &self);
        let worker = || OwnWorker { check, semantics: None, sampler: sampler(), seed, stats: Stats::new(None) };
        let mut first = worker();
        let done = Schedule::new(&self.budget).run(&mut first, &|work| {
            work(&mut worker());
            Ok(())
        })?;
        let name = std::any::type_name::<S>().split('<').next().and_then(|path| path.rsplit("::").next());
        let name = name.unwrap_or_default().to_string();
        let mut report = Report {
            language: name.clone(),
            engine: Some(name),
            timed: self.budget.time.is_some(),
            ..Report::start("", seed)
        };
        let own = |law: &Law| Family::Step.laws().contains(law) || Family::Iterate.laws().contains(law);
        let skipped =
            Law::ALL.iter().filter(|law| !own(law)).map(|&law| (law, crate::law::Skip::NotSelected)).collect();
        report.count(
            &Agenda { laws: Law::ALL.iter().copied().filter(own).collect(), families: Default::default(), skipped },
            &done.stats,
        );
        for failed in done.failures {
            report.cases = failed.number + 1;
            let (law, mut trials, mut scratch) = (failed.violation.law, 0, Stats::new(None));
            let mut fails = |sample: &Sample<S>| {
                trials += 1;
                trials < SHRINK_TRIALS
                    && attempt(factory, &mut None, sample, &mut scratch).is_some_and(|found| same_kind(law, found.law))
            };
            let Some(sample) =
                (first.sampler)(Choices::seeded(seed, failed.number).bits(), failed.number, Some(&mut fails))
            else {
                report.problems.push(format!(
                    "case {} broke `{}`, but could not be drawn again",
                    failed.number,
                    law.name()
                ));
                continue;
            };
            let confirmed = attempt(factory, &mut None, &sample, &mut scratch);
            let mut finding =
                Finding { flaky: confirmed.is_none(), ..Finding::new(&confirmed.unwrap_or(failed.violation)) };
            finding.program = format!("{:?}", sample.0);
            finding.evidence.details =
                vec![format!("σ: {:?}", sample.1), format!("φ: {:?}", sample.2), format!("state: {:?}", sample.3)];
            (finding.index, finding.replay) = (Some(failed.number), rerun_tests(seed, Some(failed.number + 1)));
            report.findings.push(finding);
        }
        report.conclude(true);
        report.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }

    /// Draws cases from a proptest strategy, and shrinks them as it does. `strategy` makes one for each thread.
    #[cfg(feature = "proptest")]
    pub fn proptest<T>(mut self, strategy: impl Fn() -> T + Sync + 'a) -> Self
    where
        T: proptest::strategy::Strategy<Value = Sample<S>> + 'a,
    {
        use proptest::strategy::ValueTree;
        use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
        self.sampler = Some(Box::new(move || {
            let (strategy, config) = (strategy(), Config { failure_persistence: None, ..Config::default() });
            Box::new(move |seed, _, fails| {
                let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
                let mut tree = strategy.new_tree(&mut TestRunner::new_with_rng(config.clone(), random)).ok()?;
                let mut best = tree.current();
                let Some(fails) = fails else { return Some(best) };
                let mut failed = true;
                for _ in 0..SHRINK_TRIALS {
                    if !(if failed { tree.simplify() } else { tree.complicate() }) {
                        break;
                    }
                    let current = tree.current();
                    failed = fails(&current);
                    best = if failed { current } else { best };
                }
                Some(best)
            })
        }));
        self
    }

    /// Draws cases from the quickcheck `Arbitrary` of the four types, and shrinks them as it does.
    #[cfg(feature = "quickcheck")]
    pub fn quickcheck(mut self) -> Self
    where
        Sample<S>: quickcheck::Arbitrary,
    {
        use quickcheck::{Arbitrary, Gen};
        self.sampler = Some(Box::new(|| {
            Box::new(|seed, number, mut fails| {
                let mut best = Sample::<S>::arbitrary(&mut Gen::from_size_and_seed(2 + (number % 30) as usize, seed));
                while let Some(simpler) =
                    fails.as_mut().and_then(|fails| best.shrink().take(SHRINK_TRIALS).find(|sample| fails(sample)))
                {
                    best = simpler;
                }
                Some(best)
            })
        }));
        self
    }

    /// Draws cases from the `arbitrary::Arbitrary` of the four types. That has no shrinker, so the bytes are shrunk.
    #[cfg(feature = "arbitrary")]
    pub fn arbitrary(mut self) -> Self
    where
        Sample<S>: for<'b> arbitrary::Arbitrary<'b>,
    {
        self.sampler = Some(Box::new(|| {
            Box::new(|seed, number, fails| {
                let build = |bytes: &[u8]| arbitrary::Unstructured::new(bytes).arbitrary::<Sample<S>>().ok();
                let mut choices = Choices::seeded(seed, 0);
                let bytes: Vec<u8> = (0..32 << (number % 5)).map(|_| choices.below(256) as u8).collect();
                let Some(fails) = fails else { return build(&bytes) };
                build(&shrink_bytes(bytes, &mut |bytes| build(bytes).is_some_and(|sample| fails(&sample))))
            })
        }));
        self
    }
}

/// Deletes, zeroes and lowers runs of bytes for as long as the result still fails.
#[cfg(feature = "arbitrary")]
fn shrink_bytes(mut best: Vec<u8>, fails: &mut dyn FnMut(&[u8]) -> bool) -> Vec<u8> {
    loop {
        let before = best.clone();
        for length in [256, 64, 32].into_iter().chain((1..=20).rev()) {
            let mut start = 0;
            while start < best.len() {
                let end = (start + length).min(best.len());
                let with = |middle: &[u8]| [&best[..start], middle, &best[end..]].concat();
                let mut candidates = vec![with(&[]), with(&vec![0; end - start])];
                candidates.extend(
                    [1, best[start] / 2, best[start].saturating_sub(1)]
                        .map(|byte| with(&[byte]))
                        .into_iter()
                        .filter(|_| length == 1),
                );
                match candidates
                    .into_iter()
                    .find(|candidate| (candidate.len(), candidate) < (best.len(), &best) && fails(candidate))
                {
                    Some(simpler) => best = simpler,
                    None => start += 1 + length / 24,
                }
            }
        }
        if best == before {
            return best;
        }
    }
}
