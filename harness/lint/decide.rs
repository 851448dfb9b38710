//! Whether some case satisfies a condition: by search, and then by a solver.

use super::question::{Question, Valuation};
use crate::cancel::Cancel;
use crate::search::{Effort, Origins, SearchEnd};
use crate::solver::{Choice, Solution, Solver, SolverKind};
use crate::term::{Batch, Choices, Id, Word};

/// The nodes that all searches of a spec may evaluate, and those of one search.
const RESERVE: usize = 1 << 25;
const MOST_FOR_ONE: usize = 1 << 23;
/// The nodes that drawing a value for one unknown counts as.
const SAMPLE_COST: usize = 8;
/// A move of a repair evaluates about as much as this many batches of samples, since most moves are never made.
const BATCHES_PER_MOVE: usize = 8;
const MOST_MOVES: usize = 64;
const REPAIR_DEPTH: u32 = 4;
/// After this many queries without an answer, the solver is not asked again.
const MOST_UNANSWERED: usize = 4;

pub enum Decision {
    Shown(Valuation),
    Impossible,
    /// What was tried.
    Open(String),
}

pub struct Decider {
    seed: u64,
    reserve: usize,
    choice: Choice,
    cancel: Cancel,
    /// Set at the first query. Without a solver it says why.
    solver: Option<Result<Solver, String>>,
    /// Set at the first query that the first solver leaves open.
    second: Option<Option<Solver>>,
    unanswered: usize,
}

impl Decider {
    pub fn new(choice: Choice, cancel: Cancel, seed: u64) -> Decider {
        Decider { seed, reserve: RESERVE, choice, cancel, solver: None, second: None, unanswered: 0 }
    }

    pub fn decide(&mut self, question: &mut Question<'_>, goal: Id, guesses: &[Valuation]) -> Decision {
        if goal == Id::FALSE {
            return Decision::Impossible;
        }
        let nodes = question.arena.subterms(&[goal]).len();
        let batch_cost = Batch::MAX * (nodes + SAMPLE_COST * question.unknowns.len());
        let batches = (self.reserve.min(MOST_FOR_ONE) / batch_cost).max(1);
        let moves = (batches / BATCHES_PER_MOVE).min(MOST_MOVES) as u32;
        let mut effort = Effort { batches, moves, depth: REPAIR_DEPTH };
        let origins = Origins { guesses, choices: &mut Choices::seeded(self.seed, question.operator.index() as u64) };
        let mut state = question.arena.default_state();
        let end = question.search.find(&mut question.arena, goal, origins, &mut state, &mut effort);
        let spent = batches - effort.batches;
        self.reserve = self.reserve.saturating_sub(spent * batch_cost);
        match end {
            SearchEnd::Found => shown_by(question, &state),
            SearchEnd::Impossible => Decision::Impossible,
            SearchEnd::GaveUp => match self.solve(question, goal) {
                Solution::Sat(model) => shown_by(question, &model),
                Solution::Unsat => Decision::Impossible,
                Solution::Unknown(why) => {
                    Decision::Open(format!("{} samples show none, and {why}", spent * Batch::MAX))
                }
            },
        }
    }

    fn solve(&mut self, question: &mut Question<'_>, goal: Id) -> Solution {
        let solver = self.solver.get_or_insert_with(|| start(self.choice, &self.cancel));
        let solution = match solver {
            Ok(solver) => solver.solve(&mut question.arena, &[goal]),
            Err(why) => return Solution::Unknown(why.clone()),
        };
        if let Ok(silent) = solver
            && silent.why_given_up().is_some()
        {
            return solution;
        }
        let is_z3 = solver.as_ref().is_ok_and(|solver| solver.kind() == SolverKind::Z3);
        if matches!(solution, Solution::Unknown(_)) && self.choice == Choice::Any && is_z3 {
            // The two give up on different nonlinear questions.
            let second = self.second.get_or_insert_with(|| Solver::start(Choice::Cvc5, &self.cancel).ok().flatten());
            let opinion = second.as_mut().map(|second| second.solve(&mut question.arena, &[goal]));
            if let Some(answer @ (Solution::Sat(_) | Solution::Unsat)) = opinion {
                return answer;
            }
        }
        if let Solution::Unknown(_) = solution {
            self.unanswered += 1;
            if self.unanswered >= MOST_UNANSWERED {
                *solver = Err(format!("the solver was not asked, having left {MOST_UNANSWERED} questions open"));
            }
        }
        solution
    }
}

fn shown_by(question: &Question<'_>, state: &[Word]) -> Decision {
    match question.arena.unpack_state(state) {
        Some(case) => Decision::Shown(case),
        None => Decision::Open("it is too large".into()),
    }
}

fn start(choice: Choice, cancel: &Cancel) -> Result<Solver, String> {
    match Solver::start(choice, cancel) {
        Ok(Some(solver)) => Ok(solver),
        Ok(None) if choice == Choice::None => Err("no solver was asked".into()),
        Ok(None) => Err("neither z3 nor cvc5 is on the PATH".into()),
        Err(error) => Err(error.to_string()),
    }
}
