//! Between a batch of states and single ones. A saved history or a benchmark may hold either, whichever of the two the
//! engine reads.

use super::{Answer, Backend, Failure, Request, StateResult};
use crate::term::Arena;

/// Answers a batch with one request for each of its states.
pub fn ask_one_by_one(
    backend: &mut dyn Backend,
    arena: &mut Arena,
    request: &Request<'_>,
    answer: &mut Answer,
) -> Result<(), Failure> {
    for state in request.states() {
        let mut single = Answer::default();
        let asked = backend.ask(arena, &Request::new(request.operation, request.subject, state), &mut single);
        answer.batch.push(StateResult::of(asked, single)?);
    }
    Ok(())
}

/// Answers a request about one state with a batch of one.
pub fn ask_as_batch(
    backend: &mut dyn Backend,
    arena: &mut Arena,
    request: &Request<'_>,
    answer: &mut Answer,
) -> Result<(), Failure> {
    backend.ask(arena, &Request { batch: Some(1), ..*request }, answer)?;
    for result in answer.batch.drain(..) {
        let config = result.config.map_err(Failure::Unsupported)?;
        answer.configs.push(config.program, &config.sigma, config.pc);
    }
    Ok(())
}
