//! The engine that a spec's own rules give.

use super::{Answer, Backend, Failure, Offer, Operation, Request};
use crate::explore::Simplifier;
use crate::semantics::{Bounds, Concrete, Halt, LONG_FUEL, Symbolic, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, Id, Word};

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
    /// With every operation.
    pub fn whole(language: &'a LanguageDef) -> Derived<'a> {
        Derived {
            offer: Offer::new(&format!("derived from {}", language.name), Operation::ALL).reading_all(language),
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

impl Backend for Derived<'_> {
    fn offer(&self) -> &Offer {
        &self.offer
    }

    #[inline]
    fn ask(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        let Request { operation, subject, sigma, pc, unroll } = *request;
        let out = &mut answer.configs;
        match operation {
            Operation::Step => self.symbolic.step(arena, subject, sigma, pc, out).map_err(|_| Failure::Limit)?,
            Operation::Explore => {
                self.unfolder.unfold(arena, subject, sigma, Bounds { unroll, steps: EXPLORE_STEPS }, out);
            }
            Operation::Substitute => out.push(arena.substitute(subject, sigma), sigma, Id::TRUE),
            Operation::Simplify => out.push(self.simplifier.simplify(arena, subject), sigma, Id::TRUE),
            Operation::ConcreteStep | Operation::Run => self.interpret(arena, request, answer)?,
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.simplifier.forget();
    }
}
