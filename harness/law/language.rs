//! The laws about a language itself: definedness, fresh samples, examples and claims. They need only concrete runs.

use super::judge::{Checked, Runs};
use super::verdict::Verdict;
use super::{Evidence, Judge, Law, ROUND_BUCKETS, Stats, Violation};
use crate::case::Input;
use crate::semantics::{Concrete, Halt, LONG_FUEL, Limit, Run};
use crate::spec::{Example, Meta};
use crate::term::{Arena, Head, Id, Importer, Lanes, RUN_BITS, Take, Word};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// Once two runs of a case have used all their fuel, the others get only this much. A loop that is endless from
/// some states mostly is from the rest, and would otherwise take most of the time of a check.
const SPARE_FUEL: u64 = 96;

/// What a run did besides ending.
#[derive(Default)]
struct Audit {
    undefined: bool,
    drew: bool,
    /// The first element that was taken again, and the step that took it.
    reused: Option<(Take, u64)>,
}

/// The fuel of each run of a case.
struct Ration {
    fuel: u64,
    exhausted: usize,
}

impl Judge<'_> {
    /// A run that stops at the first undefined operation, since nothing after it has meaning.
    fn audited(&mut self, program: Id, state: &[Word], ration: &mut Ration, lane: usize) -> Checked<(Run, Audit)> {
        let (mut audit, mut steps, rules) = (Audit::default(), 0, &mut self.stats.rules);
        let (mut taken, mut furthest) = (FxHashSet::<Take>::default(), None::<Take>);
        let mut ordered: smallvec::SmallVec<[Take; 16]> = smallvec::SmallVec::new();
        let fuel = if ration.exhausted >= 2 { ration.fuel.min(SPARE_FUEL) } else { ration.fuel };
        let run = self.concrete.run_observed(&mut self.arena, program, state, fuel, &mut |step, _, _| {
            steps += 1;
            for applied in &step.applied {
                rules[applied.rule] += 1;
                audit.undefined |= applied.undefined;
            }
            for &take in step.takes() {
                // Nearly always each draw is past the one before it, and then no set is needed.
                if taken.is_empty()
                    && furthest.is_none_or(|last| last.stream == take.stream && last.position < take.position)
                {
                    ordered.push(*furthest.insert(take));
                } else {
                    taken.extend(ordered.drain(..));
                    audit.reused = audit.reused.or((!taken.insert(take)).then_some((take, steps)));
                }
                audit.drew = true;
            }
            if audit.undefined { ControlFlow::Break(Halt::Limit(Limit::Fuel)) } else { ControlFlow::Continue(()) }
        });
        match run.end {
            Err(Halt::Stuck(statement)) => return Err(self.stuck(statement, lane)),
            Err(Halt::Limit(Limit::Fuel | Limit::Work | Limit::Value)) if !audit.undefined => ration.exhausted += 1,
            _ => {}
        }
        Ok((run, audit))
    }

    /// Runs the program from each initial state, into `self.runs`.
    pub(super) fn run_all(&mut self, input: &Input) -> Checked {
        let Runs { mut list, mut outcomes, mut finals, .. } = std::mem::take(&mut self.runs);
        list.clear();
        outcomes.clear();
        finals.clear();
        let (mut runs, mut ration) =
            (Runs { list, outcomes, finals, ..Runs::default() }, Ration { fuel: input.fuel, exhausted: 0 });
        for lane in 0..input.lanes {
            let (run, audit) = self.audited(input.program, input.state(lane), &mut ration, lane)?;
            let bit = |flag: bool| Lanes::from(flag) << lane;
            runs.undefined |= bit(audit.undefined);
            runs.ended |= bit(run.end.is_ok());
            runs.endless |= bit(run.end.is_err() && !audit.undefined);
            runs.too_large |= bit(run.end == Err(Halt::Limit(Limit::Value)));
            runs.drew |= bit(audit.drew);
            runs.reused |= bit(audit.reused.is_some());
            runs.outcomes.push(run.end.unwrap_or(Id::DONE));
            runs.finals.extend_from_slice(self.concrete.state());
            runs.list.push(run);
            match run.end.map(|outcome| self.arena.head(outcome)) {
                Ok(Head::Outcome(outcome)) => {
                    self.stats.outcomes[outcome.index()] += 1;
                    self.stats.rounds[ROUND_BUCKETS.iter().rposition(|&least| least <= run.rounds).unwrap_or(0)] += 1;
                }
                _ => self.stats.outcomes[self.language.outcomes.len()] += 1,
            }
        }
        self.runs = runs;
        Ok(())
    }

    pub(super) fn audit(&mut self, input: &Input) -> Checked {
        let Runs { ended, endless, undefined, drew, reused, .. } = self.runs;
        self.count_lost(&[Law::Definedness], 0, endless, 0);
        self.count_lost(&[Law::FreshSamples], 0, drew & !ended & !reused, 0);
        let verdicts = [
            Verdict::new(Law::Definedness, ended | undefined, 0, undefined),
            Verdict::new(Law::FreshSamples, (drew & ended) | reused, 0, reused),
        ];
        self.settle(&verdicts, |judge, law, lane| judge.explain_audit(input, law, lane))
    }

    fn explain_audit(&mut self, input: &Input, law: Law, lane: usize) -> Evidence {
        let (state, mut ration) = (input.state(lane), Ration { fuel: input.fuel, exhausted: 0 });
        let Ok((run, audit)) = self.audited(input.program, state, &mut ration, lane) else {
            return Evidence::default();
        };
        let (message, steps, culprit) = match (law, audit.reused, self.concrete.undefined().copied()) {
            (Law::FreshSamples, Some((take, step)), _) => {
                let first = |var: usize| Take::of(&*self.arena.heap.view(state[var], self.arena.vars()[var].sort)?, 0);
                let stream = (0..state.len())
                    .find_map(|var| Some((var, first(var).filter(|first| first.stream == take.stream)?)));
                let (name, start) =
                    stream.map_or(("a stream", 0), |(var, first)| (&self.arena.vars()[var].name, first.position));
                let position = take.position - start;
                (
                    format!(
                        "step {step} takes element {position} of `{name}`, which was taken before; a rule that reads a draw must move the stream past it"
                    ),
                    step,
                    None,
                )
            }
            (_, _, Some(applied)) => {
                let (rule, statement) = (&self.language.rules[applied.rule], self.show(applied.source));
                let message = format!(
                    "in step {}, rule `{}` applies to `{statement}` and meets an undefined operation; guard it with `defined(…)`",
                    run.steps, rule.label
                );
                (message, run.steps, Some(format!("{} ({})", rule.label, self.language.place(rule.span))))
            }
            _ => return Evidence::default(),
        };
        let mut evidence = Evidence::new(message);
        let trace = self.concrete_trace(input.program, state, input.fuel, steps as usize);
        evidence.rule = culprit.or_else(|| self.show_last_rule());
        evidence.details = (1..)
            .zip(&trace[1..])
            .take(12)
            .map(|(step, row)| format!("step {step}, by {}: `{}` in {}", row.rule, row.program, row.state))
            .collect();
        (evidence.parted, evidence.traces) = (Some(trace.len() - 1), [trace, Vec::new()]);
        evidence
    }

    /// The two programs of the case's claim.
    pub fn sides(&mut self, input: &Input) -> Option<[Id; 2]> {
        let argument = |arena: &Arena, id: Id| {
            if let Some(Meta::Param(place)) = Meta::at_root(arena, id) { Some(input.arguments[place]) } else { None }
        };
        Some(self.language.claims[input.claim?].sides.map(|side| {
            let side = self.arena.replace(side, &mut |arena, id| argument(arena, id));
            self.arena.expand_defined(side)
        }))
    }

    pub(super) fn claim(&mut self, input: &Input) -> Checked {
        let (Some(claim), Some(sides)) = (input.claim, self.sides(input)) else { return Ok(()) };
        let mut ration = Ration { fuel: input.fuel, exhausted: 0 };
        for lane in 0..input.lanes {
            let (left, first) = self.audited(sides[0], input.state(lane), &mut ration, lane)?;
            let ends = self.concrete.state().to_vec();
            let right = if left.end.is_ok() {
                Some(self.audited(sides[1], input.state(lane), &mut ration, lane)?)
            } else {
                None
            };
            let tally = &mut self.stats.tallies[Stats::FIRST_CLAIM_SLOT + claim.index()];
            let (Ok(outcome), Some((Run { end: Ok(other), .. }, _))) = (left.end, &right) else {
                let undefined = first.undefined || right.is_some_and(|(_, audit)| audit.undefined);
                *(if undefined { &mut tally.discarded } else { &mut tally.undecided }) += 1;
                continue;
            };
            tally.checks += 1;
            let (others, other) = (self.concrete.state().to_vec(), *other);
            let visible = |arena: &Arena| (0..ends.len()).filter(|&var| !arena.vars()[var].hidden).collect::<Vec<_>>();
            if outcome != other
                || (0..ends.len())
                    .any(|var| !self.arena.vars()[var].hidden && !self.arena.heap.same(ends[var], others[var]))
            {
                return Err(self.violation(Law::Claim, lane, |judge| {
                    let claim = &judge.language.claims[claim];
                    let message = format!(
                        "the sides of `{}` ({}) end differently",
                        claim.label,
                        judge.language.place(claim.span)
                    );
                    let mut evidence = Evidence::new(message).headings("left", "right");
                    evidence.details = ["left", "right"]
                        .iter()
                        .zip(sides)
                        .map(|(name, side)| format!("{name}: {}", judge.show(side)))
                        .collect();
                    evidence.row("outcome", judge.show(outcome), judge.show(other));
                    for var in visible(&judge.arena) {
                        let arena = &judge.arena;
                        evidence.row(
                            &arena.vars()[var].name,
                            arena.show_value(var, ends[var]),
                            arena.show_value(var, others[var]),
                        );
                    }
                    evidence.traces =
                        sides.map(|side| judge.concrete_trace(side, input.state(lane), input.fuel, usize::MAX));
                    evidence.parted = Some(evidence.traces[0].len().max(evidence.traces[1].len()) - 1);
                    evidence
                }));
            }
        }
        Ok(())
    }

    /// An example as a case, in `arena`, which must declare its extra variables.
    pub fn example_input(arena: &mut Arena, example: &Example) -> Option<Input> {
        let program = Importer::default().term(arena, &example.program).ok()?;
        let mut input =
            Input { states: arena.default_state(), lanes: 1, fuel: LONG_FUEL, ..Input::new(arena, program) };
        for (name, value) in example.from.iter() {
            input.states[arena.var_named(name)?] = arena.heap.pack(value.0.clone());
        }
        Some(input)
    }

    /// Runs an example. Its variables and its larger limit on values hold only while it runs.
    pub fn example(&mut self, example: &Example) -> Option<Box<Violation>> {
        let (mark, signature, bits) = (self.arena.mark(), self.arena.signature(), self.arena.heap.max_bits);
        for variable in &example.extra {
            self.arena.declare_var(variable.clone());
        }
        self.arena.heap.max_bits = RUN_BITS;
        let violation =
            Judge::example_input(&mut self.arena, example).and_then(|input| self.run_example(example, &input));
        self.arena.heap.max_bits = bits;
        self.arena.restore(signature);
        self.rollback(mark);
        violation
    }

    fn run_example(&mut self, example: &Example, input: &Input) -> Option<Box<Violation>> {
        let rules = &mut self.stats.rules;
        let mut count = |step: &Concrete<'_>, _: &Arena, _| {
            step.applied.iter().for_each(|applied| rules[applied.rule] += 1);
            ControlFlow::Continue(())
        };
        let run = self.concrete.run_observed(&mut self.arena, input.program, &input.states, input.fuel, &mut count);
        self.stats.tallies[Law::Example as usize].checks += 1;
        let place = self.language.place(example.span);
        let mut evidence = Evidence::new(format!("the example `{}` ({place}) does not end as it says", example.label))
            .headings("example", "run");
        let outcome = match run.end {
            Ok(outcome) => self.show(outcome),
            Err(Halt::Limit(limit)) => format!("cut: {limit}"),
            Err(Halt::Stuck(statement)) => format!("no rule applies to `{}`", self.show(statement)),
        };
        evidence.row("outcome", self.show(example.outcome), outcome);
        for (name, value) in example.ends.iter() {
            let var = self.arena.var_named(name)?;
            let actual = self.arena.heap.unpack(self.concrete.state()[var], value.sort());
            let shown = if actual.as_ref() == Some(&value.0) {
                value.to_string()
            } else {
                self.arena.show_value(var, self.concrete.state()[var])
            };
            evidence.row(name, value.to_string(), super::evidence::clip(shown));
            evidence.rows.last_mut()?.differs = actual.as_ref() != Some(&value.0);
        }
        evidence.rows.iter().any(|row| row.differs).then(|| {
            let trace = self.concrete_trace(input.program, &input.states, input.fuel, usize::MAX);
            (evidence.parted, evidence.traces) = (Some(trace.len() - 1), [Vec::new(), trace]);
            self.violation(Law::Example, 0, |_| evidence)
        })
    }
}
