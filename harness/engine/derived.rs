//! The engine that a spec's own rules give.

use super::batch::ask_one_by_one;
use super::{Answer, Backend, Failure, Offer, Operation, Request};
use crate::semantics::{Bounds, Concrete, Halt, LONG_FUEL, Symbolic, Unfolded, Unfolder};
use crate::simplify::Simplifier;
use crate::spec::LanguageDef;
use crate::term::{Arena, Evaluator, Id, Word};

/// The steps of one `explore`.
const EXPLORE_STEPS: usize = 1 << 13;

pub struct Derived<'a> {
    offer: Offer,
    symbolic: Symbolic<'a>,
    unfolder: Unfolder<'a>,
    concrete: Concrete<'a>,
    simplifier: Simplifier,
}

impl<'a> Derived<'a> {
    /// It answers every operation, and lists those of the first release.
    pub fn whole(language: &'a LanguageDef) -> Derived<'a> {
        Derived {
            offer: Offer::new(&format!("derived from {}", language.name), Operation::ORIGINAL).reading_all(language),
            symbolic: Symbolic::new(language),
            unfolder: Unfolder::new(language),
            concrete: Concrete::new(language),
            simplifier: Simplifier::default(),
        }
    }

    /// With the operations that are worth checking in process. Its interpreter is the oracle itself, and its
    /// `explore` only iterates `step`.
    pub fn symbolic(language: &'a LanguageDef) -> Derived<'a> {
        let mut derived = Derived::whole(language);
        derived.offer.operations = vec![Operation::Step, Operation::Substitute, Operation::Simplify];
        derived
    }

    /// As [`Derived::whole`], but it refuses an `explore` that it could finish only by cutting before `unroll`.
    #[cfg(feature = "cli")]
    pub fn served(language: &'a LanguageDef) -> Derived<'a> {
        let mut derived = Derived::whole(language);
        derived.offer.cuts_only_at_unroll = true;
        derived
    }

    fn interpret(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        let state: Vec<Word> = request.sigma.iter().map(|&literal| arena.word(literal)).collect();
        let target = match request.operation {
            Operation::Run => self.concrete.run(arena, request.subject, &state, LONG_FUEL).end,
            _ => self.concrete.step(arena, request.subject, &state),
        };
        let target = target.map_err(|halt| match halt {
            Halt::Limit(limit) => Failure::Unsupported(format!("the run is cut: {limit}")),
            Halt::Stuck(_) => Failure::Fault("no rule applies".into()),
        })?;
        let state = arena.state_literals(self.concrete.state());
        answer.configs.push(target, &state, Id::TRUE);
        Ok(())
    }
}

/// A term has no value where it is undefined or past the limit.
fn evaluate(arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
    let mut evaluator = Evaluator::default();
    let sort = arena.sort(request.subject);
    for state in request.states() {
        let words: Vec<Word> = state.iter().map(|&literal| arena.word(literal)).collect();
        evaluator.load(&words);
        evaluator.undefined = false;
        let word = evaluator.eval(arena, request.subject, 0);
        let value = if evaluator.undefined || word == Word::LIMIT { None } else { Some(arena.word_lit(word, sort)) };
        answer.accept_value(arena, request.subject, value)?;
    }
    Ok(())
}

impl Backend for Derived<'_> {
    fn offer(&self) -> &Offer {
        &self.offer
    }

    #[inline]
    fn ask(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        let Request { operation, subject, sigma, batch, pc, unroll } = *request;
        let out = &mut answer.configs;
        match operation {
            Operation::Step => self.symbolic.step(arena, subject, sigma, pc, out).map_err(|_| Failure::Limit)?,
            Operation::Explore => {
                let bounds = Bounds { unroll, steps: EXPLORE_STEPS };
                let start = arena.with_initial_values(sigma);
                let unfolded = self.unfolder.unfold(arena, subject, &start, bounds, out);
                if unfolded != Unfolded::Whole && self.offer.cuts_only_at_unroll {
                    return Err(Failure::Unsupported("the paths are past a limit".into()));
                }
            }
            Operation::Substitute => out.push(arena.substitute(subject, sigma), sigma, Id::TRUE),
            Operation::Simplify => out.push(self.simplifier.simplify(arena, subject), sigma, Id::TRUE),
            Operation::Evaluate => evaluate(arena, request, answer)?,
            Operation::ConcreteStep | Operation::Run if batch.is_some() => {
                ask_one_by_one(self, arena, request, answer)?
            }
            Operation::ConcreteStep | Operation::Run => self.interpret(arena, request, answer)?,
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.simplifier.forget();
    }
}
