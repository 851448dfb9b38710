//! One file for each family of laws. Each checks a case, counts what it decided, and explains a violation.

pub(super) mod audit;
pub(super) mod claim;
pub(super) mod example;
pub(super) mod explore;
pub(super) mod interpreter;
pub(super) mod iterate;
pub(super) mod literal;
pub(super) mod mass;
pub(super) mod meta_subst;
pub(super) mod oracle;
pub mod spec_paths;
pub(super) mod step;
pub(super) mod terms;

use super::runs::Runs;
use super::{Evidence, Law};
use crate::term::{Arena, Id, has_lane};
use smallvec::SmallVec;

type Statements = SmallVec<[Id; 12]>;

/// The statements of a program, outermost first. The list stops once it has more than `most`. Of flat code, it is the
/// instruction at which control is.
fn statements(arena: &Arena, program: Id, most: usize) -> Statements {
    fn collect(arena: &Arena, id: Id, most: usize, found: &mut Statements) {
        if arena.kind(id).is_none() && found.len() <= most {
            found.push(id);
            for &arg in arena.args(id) {
                collect(arena, arg, most, found);
            }
        }
    }
    if let Some((_, instruction)) = arena.next_instruction(program) {
        return smallvec::smallvec![instruction];
    }
    let mut found = Statements::new();
    collect(arena, program, most, &mut found);
    found
}

/// The start of the evidence against a law about runs.
fn run_evidence(law: Law, runs: &Runs, lane: usize) -> Evidence {
    Evidence::new(match law {
        Law::RunCorrect if has_lane(runs.sets.cyclic, lane) => {
            "a path that admits the state ends, but the concrete run repeats a configuration and never does"
        }
        Law::RunCorrect => "a path that admits the state does not end as the concrete run does",
        Law::RunComplete => "no path both admits the state and ends as the concrete run does",
        _ => "more than one path admits the state",
    })
}
