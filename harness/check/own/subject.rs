//! What is under test, with all of the author's types hidden but those that are generated.

use super::referee::{Calls, Checked, Method, Referee, fault};
use super::walk::{Start, Walk};
use super::{Executor, Sample, Semantics};
use crate::term::Lanes;

/// The steps within which a case's lead must end. They are few, since nothing here bounds the size of a value.
pub const LEAD_STEPS: usize = 8;

pub type Factory<'a, P, S> = Box<dyn Fn() -> Box<dyn Subject<P, S> + 'a> + Sync + 'a>;

pub trait Subject<P, S> {
    /// Checks the laws on a direct [`Case`](super::case::Case).
    fn judge(&self, programs: &[&P], states: &[&S], referee: &mut Referee<'_>) -> Checked;

    /// The state in which the interpreter soon ends, if a run may start there.
    fn end_state(&self, _program: &P, _state: (usize, &S), _calls: Calls<'_>) -> Option<S> {
        None
    }

    /// Where the interpreter is after `steps`, if that is at one program for all states, and a run may start there.
    fn skip(&self, _program: &P, _states: &[&S], _steps: usize, _calls: Calls<'_>) -> Option<(P, Vec<S>)> {
        None
    }
}

/// A [`Semantics`] whose σ and φ are generated.
pub struct Samples<S>(pub S);

impl<S: Semantics> Subject<Sample<S>, ()> for Samples<S> {
    fn judge(&self, samples: &[&Sample<S>], _: &[&()], referee: &mut Referee<'_>) -> Checked {
        for (program, sigma, pc, state) in samples {
            let start = Start { sigma: sigma.clone(), pc: pc.clone() };
            Walk::new(&self.0, &[program], &[state], referee).follow_given(start)?;
        }
        Ok(())
    }
}

pub struct Steps<E>(pub E);

impl<E: Executor> Subject<E::Program, E::State> for Steps<E> {
    fn judge(&self, programs: &[&E::Program], states: &[&E::State], referee: &mut Referee<'_>) -> Checked {
        let identity = Start::identity(&self.0, referee.calls);
        Walk::new(&self.0, programs, states, referee).follow_from_identity(identity, &mut |_, _| Ok(()))
    }

    fn end_state(&self, program: &E::Program, state: (usize, &E::State), calls: Calls<'_>) -> Option<E::State> {
        end_state(&self.0, program, state, calls)
    }

    fn skip(
        &self,
        program: &E::Program,
        states: &[&E::State],
        steps: usize,
        calls: Calls<'_>,
    ) -> Option<(E::Program, Vec<E::State>)> {
        let identity = Start::identity(&self.0, calls);
        let mut rest = None;
        let mut reached = Vec::new();
        for (lane, &state) in states.iter().enumerate() {
            let mut at = (program.clone(), state.clone());
            for _ in 0..steps {
                calls.enter(Method::Step, lane);
                at = self.0.step(&at.0, &at.1)?;
            }
            if rest.as_ref().is_some_and(|rest| *rest != at.0) || !identity.fits(&self.0, (lane, &at.1), calls) {
                return None;
            }
            rest = Some(at.0);
            reached.push(at.1);
        }
        let rest = rest?;
        calls.enter(Method::Related, 0);
        self.0.related(&rest, &self.0.translate(&rest)).then_some((rest, reached))
    }
}

pub fn end_state<E: Executor>(
    executor: &E,
    program: &E::Program,
    (lane, state): (usize, &E::State),
    calls: Calls<'_>,
) -> Option<E::State> {
    calls.enter(Method::Step, lane);
    let mut at = executor.step(program, state)?;
    for _ in 0..LEAD_STEPS {
        calls.enter(Method::Step, lane);
        match executor.step(&at.0, &at.1) {
            Some(next) => at = next,
            None => return Start::identity(executor, calls).fits(executor, (lane, &at.1), calls).then_some(at.1),
        }
    }
    None
}

/// Fails unless the identity fits every state. Otherwise the laws would hold of other states than the generated ones,
/// or of none.
pub fn require_identity(misfits: Lanes) -> Checked {
    if misfits == 0 {
        return Ok(());
    }
    let message = "`identity` does not fit the state: its φ must hold there, and its σ must leave the state as it is";
    Err(fault(misfits.trailing_zeros() as usize, message.into()))
}
