//! Corollary 1 from an engine's `explore`, and the models of its paths.

use super::run_evidence;
use super::spec_paths::SpecPaths;
use crate::case::Input;
use crate::engine::Request;
use crate::law::court::{Checked, Lost};
use crate::law::exhibits::{TRACE_STEPS, clip};
use crate::law::ruling::{Admitted, Ruling};
use crate::law::runs::Runs;
use crate::law::{Court, EarlyCut, Evidence, Family, Law, TraceRow};
use crate::semantics::{CUT, Transition};
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, Id, Lanes, Word, has_lane, lanes, lanes_where};

/// An engine has shown that it prunes if, at a bound of at least `LONG_UNROLL`, it gives under one in `PRUNED_TO` of
/// the spec's paths, and no term with more than `NODES_PER_ROUND` nodes for each round.
const LONG_UNROLL: u32 = 16;
const PRUNED_TO: usize = 4;
const NODES_PER_ROUND: u32 = 8;

pub struct ExploreLaws<'a> {
    identity: Vec<Id>,
    /// Where the exploration at hand starts.
    start: Vec<Id>,
    spec_paths: SpecPaths<'a>,
    /// Holds one model.
    model: Batch,
}

impl<'a> ExploreLaws<'a> {
    pub fn new(language: &'a LanguageDef, identity: &[Id]) -> ExploreLaws<'a> {
        ExploreLaws {
            identity: identity.to_vec(),
            start: Vec::new(),
            spec_paths: SpecPaths::new(language),
            model: Batch::default(),
        }
    }

    /// A reply speaks only of the states that have its concrete values, so each choice of those has its own request.
    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
        self.start.clone_from(&self.identity);
        if input.concrete.is_empty() {
            return self.check_from_start(court, input, runs);
        }
        let mut unchecked = input.all_states();
        while unchecked != 0 {
            let alike = start_of_first(&mut court.arena, input, unchecked, &mut self.start);
            self.check_from_start(court, input, &runs.among(alike))?;
            unchecked &= !alike;
        }
        Ok(())
    }

    fn check_from_start(&mut self, court: &mut Court<'_>, input: &Input, runs: &Runs) -> Checked {
        let wanted = runs.sets.defined();
        let affordable = if wanted != 0 && runs.sets.too_large == 0 {
            self.spec_paths.affordable(&mut court.arena, input.program, &self.start, input.unroll)
        } else {
            None
        };
        let Some(affordable) = affordable else {
            court
                .count_lost(Family::Iterate.laws(), Lost { discarded: runs.sets.undefined, ..Lost::undecided(wanted) });
            return Ok(());
        };
        let unroll = affordable.unroll;
        let unpruned_paths = affordable.paths.list.len();
        self.check_to(court, input, runs, unroll)?;
        // Such an engine can follow a long loop to its end.
        if unroll < input.unroll && has_pruned(court, unroll, unpruned_paths) {
            self.check_to(court, input, runs, input.unroll)?;
        }
        Ok(())
    }

    fn check_to(&mut self, court: &mut Court<'_>, input: &Input, runs: &Runs, unroll: u32) -> Checked {
        let wanted = runs.sets.defined();
        if let Err(why) = court.ask(&Request::explore(input.program, &self.start, unroll), wanted)? {
            let lost = Lost { discarded: runs.sets.undefined, ..Lost::unanswered(wanted, why) };
            court.count_lost(Family::Iterate.laws(), lost);
            return Ok(());
        }
        let Court { arena, batch, engine, .. } = court;
        let paths = &engine.answer.configs;
        let mut seen = Admitted::default();
        for path in &paths.list {
            let admitted = seen.test(arena, batch, path.pc, wanted);
            if path.program == CUT {
                seen.cut |= admitted;
            } else {
                runs.compare(arena, batch, (path.program, paths.sigma(path)), admitted, &mut seen);
            }
        }
        let rulings = runs.rule(court, &seen, 0, unroll);
        court.settle(&rulings, |court, law, lane| explain(court, input, runs, (law, lane), unroll))?;
        if seen.cut != 0 {
            note_early_cut(court, input, runs, runs.within(unroll) & seen.cut & !seen.right & !seen.wrong, unroll);
        }
        check_models(court, &mut self.model)
    }
}

/// Puts the concrete values of the first of some states into `start`, and gives those of the states that have them.
pub fn start_of_first(arena: &mut Arena, input: &Input, states: Lanes, start: &mut [Id]) -> Lanes {
    let first = states.trailing_zeros() as usize;
    let values = input.state(first);
    for &var in &input.concrete {
        start[var] = arena.word_lit(values[var], arena.vars()[var].sort);
    }
    let is_same = |lane: usize, var: usize| arena.heap.same(input.state(lane)[var], values[var]);
    lanes_where(states, |lane| input.concrete.iter().all(|&var| is_same(lane, var))) | 1 << first
}

/// Checks the models of the last answer, each in `batch`. A model says nothing of symbols.
pub fn check_models(court: &mut Court<'_>, batch: &mut Batch) -> Checked {
    if !court.laws.contains(Law::PathModel) {
        return Ok(());
    }
    for model in std::mem::take(&mut court.engine.answer.models) {
        let Transition { pc, taken, .. } = court.engine.answer.configs.list[model.path];
        if taken > 0 && court.arena.has_symbol(pc) {
            continue;
        }
        let state: Vec<Word> = model.literals.iter().map(|&id| court.arena.word(id)).collect();
        batch.load(&state, 1);
        let (holds, unknown) = batch.test(&mut court.arena, pc, 1);
        court.settle(&[Ruling::new(Law::PathModel, 1, unknown, !holds)], |court, _, _| {
            let state = court.arena.show_state(&state);
            let pc = court.show(pc);
            Evidence::new(format!("the model {state} does not satisfy the condition `{pc}` of its path"))
        })?;
    }
    Ok(())
}

/// Whether the last answer shows that the engine prunes and folds.
fn has_pruned(court: &Court<'_>, unroll: u32, unpruned_paths: usize) -> bool {
    let paths = &court.engine.answer.configs;
    let mut terms = paths.list.iter().flat_map(|path| paths.sigma(path).iter().chain([&path.pc]));
    unroll >= LONG_UNROLL
        && (1..unpruned_paths / PRUNED_TO).contains(&paths.list.len())
        && terms.all(|&id| court.arena.size(id) <= NODES_PER_ROUND * unroll)
}

/// Keeps the case for a warning, if the engine has cut some `states` early and no smaller case has shown that.
fn note_early_cut(court: &mut Court<'_>, input: &Input, runs: &Runs, states: Lanes, unroll: u32) {
    let Some(lane) = lanes(states).min_by_key(|&lane| runs.list[lane].rounds) else { return };
    let nodes = u64::from(court.arena.size(input.program));
    if court.stats.early_cut.as_ref().is_some_and(|known| known.nodes < nodes) {
        return;
    }
    let cut = EarlyCut {
        nodes,
        program: court.show_whole(input.program),
        state: clip(court.arena.show_state(input.state(lane))),
        rounds: runs.list[lane].rounds,
        unroll: unroll.into(),
    };
    court.stats.early_cut = EarlyCut::smaller(court.stats.early_cut.take(), Some(cut));
}

fn explain(court: &mut Court<'_>, input: &Input, runs: &Runs, (law, lane): (Law, usize), unroll: u32) -> Evidence {
    let mut evidence = run_evidence(law, runs, lane);
    if !input.concrete.is_empty() {
        evidence.details.push("`explore` started with the variables of σ concrete".into());
    }
    court.list_answer(&mut evidence, "path", lane);
    let concrete = court.concrete_trace(input.program, input.state(lane), input.fuel, TRACE_STEPS);
    let ended = has_lane(runs.sets.ended, lane);
    let outcome = runs.ends.program(lane);
    let last = runs.ends.state(lane);
    // The path that is shown is the first that differs, or else the last.
    let mut shown = None;
    let mut their_end = "(no path)".to_string();
    for path in court.admitting(lane) {
        if ended && path.program != CUT && !evidence.has_difference() {
            evidence.rows = court.config_rows(outcome, last, &path, lane);
            shown = Some(court.symbolic_row(&path, last, lane));
        }
        if path.program != CUT || law != Law::RunCorrect {
            their_end = court.show_target(path.program);
        }
    }
    if shown.is_none() {
        if ended && their_end == "cut" {
            let rounds = runs.list[lane].rounds;
            evidence.message =
                "the engine cuts a run that ends within `unroll`, and has declared that it does not".into();
            evidence.details.push(format!("`unroll` is {unroll}, and the run's loop rounds come to {rounds}"));
        }
        let end = if ended { court.show(outcome) } else { "(does not end)".into() };
        evidence.row("outcome", end, their_end);
    }
    // A path has no steps to show, so its end stands beside the concrete run's.
    let mut symbolic = concrete[..1].to_vec();
    symbolic.resize(concrete.len().max(2) - 1, TraceRow::default());
    symbolic.extend(shown);
    evidence.parted = Some(concrete.len() - 1);
    evidence.traces = [concrete, symbolic];
    evidence
}
