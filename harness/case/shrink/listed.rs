//! All simpler cases as one list, for a library that does the trying itself.

use super::Editor;
use super::passes::Pass;
use super::settle::{simpler_states, with_default_bounds};
use crate::case::Input;
use crate::semantics::{Config, Successors, Symbolic};
use crate::term::{Arena, Id};

/// The configurations, and the statements, that are looked ahead to.
const MOST_AHEAD: usize = 16;

impl Editor<'_> {
    /// Simpler cases, the boldest first. The terms shrink while there are many states, since a smaller program may need
    /// another of them.
    pub(in crate::case) fn simpler_cases(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let first = input.only(0);
        let mut candidates = self.ahead(arena, &first);
        for &pass in Pass::ALL {
            candidates.extend(self.candidates(arena, &first, pass));
        }
        let simplicity = input.simplicity(arena, self.parts);
        candidates
            .retain(|other| other.simplicity(arena, self.parts) < simplicity && self.is_legal(arena, other, input));
        for candidate in &mut candidates {
            candidate.states.extend(&input.states[first.states.len()..]);
            candidate.lanes = input.lanes;
        }
        if input.lanes == 1 {
            candidates.extend(with_default_bounds(input));
            let states = simpler_states(self, arena, input);
            candidates.extend(states.into_iter().map(|states| Input { states, ..input.clone() }));
        } else {
            candidates.extend((0..input.lanes).map(|lane| input.only(lane)));
        }
        candidates
    }

    /// Each statement of a case's program with each σ that a run soon reaches. A bug that needs a loop to go round
    /// twice shows in one statement with such a σ, and no single edit leads there.
    fn ahead(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let mut sigmas: Vec<Vec<Id>> = Vec::new();
        for config in self.first_configs(arena, input) {
            let sigma = config.sigma.to_vec();
            if sigma != input.sigma && !sigmas.contains(&sigma) {
                sigmas.push(sigma);
            }
        }
        let statements = arena.subterms(&[input.program]).into_iter().filter(|&id| arena.kind(id).is_none());
        let statements = statements.filter(|&id| self.language.code.is_none() || id == input.program);
        let mut candidates = Vec::new();
        for program in statements.take(MOST_AHEAD) {
            candidates.extend(sigmas.iter().map(|sigma| Input { program, sigma: sigma.clone(), ..input.clone() }));
        }
        candidates
    }

    /// The first configurations of the case's symbolic run, breadth first.
    fn first_configs(&self, arena: &mut Arena, input: &Input) -> Vec<Config> {
        let mut symbolic = Symbolic::new(self.language);
        let mut successors = Successors::default();
        let mut reached = vec![Config::new(input.program, &input.sigma, input.pc)];
        let mut next = 0;
        while next < reached.len() && reached.len() < MOST_AHEAD {
            let Config { program, sigma, .. } = &reached[next];
            if !arena.is_outcome(*program) && symbolic.step(arena, *program, sigma, input.pc, &mut successors).is_ok() {
                successors.drop_symbols(arena);
                reached.extend(successors.list.iter().map(|successor| successors.config(successor)));
            }
            next += 1;
        }
        reached.truncate(MOST_AHEAD);
        reached
    }
}
