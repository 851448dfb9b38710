//! The laws about runs, for an engine that gives all paths of a program at once.

use super::Explorer;
use super::referee::{Calls, Checked, Method, Referee, RunEnd, first_lanes, size};
use super::subject::{LEAD_STEPS, Subject, require_identity};
use crate::law::ruling::{self, Admitted, RunStates};
use crate::law::{Evidence, Row};
use crate::term::{Lanes, has_lane, lanes, lanes_where};

pub struct Paths<E>(pub E);

/// How a run ends.
type End<E> = (<E as Explorer>::Outcome, <E as Explorer>::State);

/// The paths of one program, against its concrete runs.
#[derive(Default)]
struct Comparison {
    seen: Admitted,
    /// The states that each path admits.
    admitted: Vec<Lanes>,
    /// For each state, the first path that ends otherwise than its run, beside that.
    mismatches: Vec<(usize, Vec<Row>)>,
}

impl<E: Explorer> Subject<E::Program, E::State> for Paths<E> {
    fn judge(&self, programs: &[&E::Program], states: &[&E::State], referee: &mut Referee<'_>) -> Checked {
        let all = first_lanes(states.len());
        require_identity(lanes_where(all, |lane| !self.may_start((lane, states[lane]), referee.calls)))?;
        programs.iter().try_for_each(|program| self.judge_program(program, states, referee))
    }

    fn end_state(&self, program: &E::Program, (lane, state): (usize, &E::State), calls: Calls<'_>) -> Option<E::State> {
        calls.enter(Method::Run, lane);
        let (_, end) = self.0.run(program, state, LEAD_STEPS)?;
        self.may_start((lane, &end), calls).then_some(end)
    }
}

impl<E: Explorer> Paths<E> {
    /// Whether the identity is the identity for `state`.
    fn may_start(&self, (lane, state): (usize, &E::State), calls: Calls<'_>) -> bool {
        calls.enter(Method::Identity, lane);
        let (sigma, pc) = self.0.identity();
        calls.enter(Method::Holds, lane);
        if !self.0.holds(state, &pc) {
            return false;
        }
        calls.enter(Method::After, lane);
        self.0.after(state, &sigma) == *state
    }

    fn judge_program(&self, program: &E::Program, states: &[&E::State], referee: &mut Referee<'_>) -> Checked {
        let all = first_lanes(states.len());
        let run = |lane: usize| {
            referee.calls.enter(Method::Run, lane);
            self.0.run(program, states[lane], referee.rules.steps)
        };
        let ends: Vec<Option<End<E>>> = lanes(all).map(run).collect();
        let ended = lanes_where(all, |lane| ends[lane].is_some());
        let endless = all & !ended;
        let comparison = self.compare(program, states, &ends, referee);

        let runs = RunStates { ended, within: ended, endless, ..RunStates::default() };
        let rulings = ruling::run(referee.rules.mode, false, runs, &comparison.seen);
        referee.count(&rulings);
        referee.leave_runs_undecided(endless);
        referee.end_runs(RunEnd::Ended, ended);
        referee.end_runs(RunEnd::OutOfSteps, endless);
        referee.stats.decided += size(comparison.seen.right | comparison.seen.wrong);
        let Some(mut violation) = referee.first_broken(&rulings) else { return Ok(()) };
        violation.evidence = comparison.evidence(violation.lane);
        Err(violation)
    }

    fn compare(
        &self,
        program: &E::Program,
        states: &[&E::State],
        ends: &[Option<End<E>>],
        Referee { rules, calls, .. }: &Referee<'_>,
    ) -> Comparison {
        let mut comparison = Comparison::default();
        calls.enter(Method::Explore, 0);
        for (outcome, sigma, pc) in self.0.explore(program, rules.steps) {
            let admitted = lanes_where(first_lanes(states.len()), |lane| {
                calls.enter(Method::Holds, lane);
                self.0.holds(states[lane], &pc)
            });
            comparison.seen.admit(admitted);
            comparison.admitted.push(admitted);
            let Some(outcome) = outcome else {
                comparison.seen.cut |= admitted;
                continue;
            };
            for lane in lanes(admitted) {
                let Some(expected) = &ends[lane] else { continue };
                calls.enter(Method::After, lane);
                let state = self.0.after(states[lane], &sigma);
                if outcome == expected.0 && state == expected.1 {
                    comparison.seen.right |= 1 << lane;
                } else if !has_lane(comparison.seen.wrong, lane) {
                    comparison.seen.wrong |= 1 << lane;
                    comparison
                        .mismatches
                        .push((lane, vec![row("outcome", &expected.0, &outcome), row("state", &expected.1, &state)]));
                }
            }
        }
        comparison
    }
}

fn row<T: std::fmt::Debug + PartialEq>(name: &str, concrete: &T, symbolic: &T) -> Row {
    Row { differs: concrete != symbolic, ..Row::new(name, format!("{concrete:?}"), format!("{symbolic:?}")) }
}

impl Comparison {
    fn evidence(self, lane: usize) -> Evidence {
        let admitting = self.admitted.iter().filter(|&&admitted| has_lane(admitted, lane)).count();
        let counts = format!("{admitting} of {} paths admit the state", self.admitted.len());
        match self.mismatches.into_iter().find(|(own, _)| *own == lane) {
            Some((_, rows)) => {
                Evidence { rows, ..Evidence::new(counts + ", and one does not end as the concrete run") }
            }
            None => Evidence::new(counts),
        }
    }
}
