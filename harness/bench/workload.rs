//! The requests of a new baseline of `syncrete bench`. They come from the generator, so the baseline stores them.

use crate::case::{Generator, Grammar, Input, Start};
use crate::engine::{Offer, Operation, Request, Stored};
use crate::semantics::{CHECK_FUEL, Concrete};
use crate::spec::LanguageDef;
use crate::term::{Arena, Id};

const SEED: u64 = 1;
/// Cases from this number on have their full size.
const FIRST_CASE: u64 = 1 << 14;
/// The cases that are looked at for one operation.
const MOST_CASES: u64 = 4096;
const REQUESTS: usize = 64;
const EXPLORE_REQUESTS: usize = 32;
/// The work of `explore` grows exponentially with these, and one request must not outweigh all others.
const EXPLORED_NODES: u32 = 32;
const EXPLORED_ROUNDS: u32 = 2;

/// Requests for one operation. Fewer than usual, or none, if the language has few programs that suit it.
pub fn requests(language: &LanguageDef, offer: &Offer, operation: Operation) -> Vec<Stored> {
    let grammar = Grammar::keeping(language, language.arena.clone(), &|head| offer.accepts(&language.arena, head));
    if !grammar.has_programs() {
        return Vec::new();
    }
    let mut generator = Generator::new(language, &grammar);
    let mut concrete = Concrete::new(language);
    let mut arena = grammar.arena.clone();
    let mut input = Input::default();
    let base = arena.mark();
    let mut seen = rustc_hash::FxHashSet::default();
    (FIRST_CASE..FIRST_CASE + MOST_CASES)
        .filter_map(|number| {
            arena.rollback(base);
            generator.case(&mut arena, SEED, number, 1, &mut input);
            if matches!(operation, Operation::Explore | Operation::Run) {
                input.start(&mut arena, Start::Run);
            }
            request(language, &mut arena, &mut concrete, &input, operation)
        })
        .filter(|request| seen.insert(request.clone()))
        .take(if operation == Operation::Explore { EXPLORE_REQUESTS } else { REQUESTS })
        .collect()
}

/// What a check might ask about a case, unless the case does not suit the operation.
fn request(
    language: &LanguageDef,
    arena: &mut Arena,
    concrete: &mut Concrete<'_>,
    input: &Input,
    operation: Operation,
) -> Option<Stored> {
    let program = input.program;
    let state = input.state(0);
    let suits = match operation {
        Operation::Explore => language.is_source(arena, program) && arena.size(program) <= EXPLORED_NODES,
        Operation::ConcreteStep => concrete.step(arena, program, state).is_ok() && concrete.undefined().is_none(),
        Operation::Run => {
            let mut defined = true;
            let run = concrete.run_observed(arena, program, state, CHECK_FUEL, &mut |concrete, _, _| {
                defined &= concrete.undefined().is_none();
                std::ops::ControlFlow::Continue(())
            });
            language.is_source(arena, program) && run.end.is_ok() && defined
        }
        Operation::Step | Operation::Substitute | Operation::Simplify => true,
        Operation::Evaluate => false,
    };
    let sigma: Vec<Id> = match operation {
        Operation::Step | Operation::Substitute => input.sigma.clone(),
        Operation::Explore | Operation::Simplify => arena.identity(),
        Operation::ConcreteStep | Operation::Run | Operation::Evaluate => arena.state_literals(state),
    };
    let request = Request {
        pc: if operation == Operation::Step { input.pc } else { Id::TRUE },
        unroll: EXPLORED_ROUNDS,
        ..Request::new(operation, if operation.takes_term() { input.term } else { program }, &sigma)
    };
    suits.then(|| Stored::new(arena, &request))
}
