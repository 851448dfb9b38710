//! Terms: Lemma 1, and the soundness of a simplifier.

use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::law::batches::Batched;
use crate::law::court::{Checked, Lost};
use crate::law::ruling::Ruling;
use crate::law::starts::Starts;
use crate::law::{Court, Evidence, Law};
use crate::semantics::Config;
use crate::term::{Batch, Evaluator, Id, Lanes, Sort, Word, lanes, lanes_where};

pub struct TermLaws {
    identity: Vec<Id>,
    values: TermValues,
}

/// The value of a request's term on the concrete side, by state.
struct TermValues {
    eval: Evaluator,
    words: [Word; Batch::MAX],
}

impl TermLaws {
    pub fn new(identity: &[Id]) -> TermLaws {
        let values = TermValues { eval: Evaluator::default(), words: [Word::ZERO; Batch::MAX] };
        TermLaws { identity: identity.to_vec(), values }
    }

    pub fn substitute(&mut self, court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
        let law = if court.arena.sort(input.term) == Sort::Bool { Law::SubstBool } else { Law::SubstExpr };
        let request = Request::new(Operation::Substitute, input.term, &input.sigma);
        self.values.check(court, law, &request, &starts.words, starts.defined)
    }

    pub fn simplify(&mut self, court: &mut Court<'_>, input: &Input) -> Checked {
        let request = Request::new(Operation::Simplify, input.term, &self.identity);
        self.values.check(court, Law::SimplifySound, &request, &input.states, court.batch.all())
    }

    pub fn evaluate(&mut self, court: &mut Court<'_>, input: &Input) -> Checked {
        let law = Law::SimplifySound;
        let wanted = self.values.work_out(court, law, input.term, &input.states, court.batch.all());
        let judge = &|court: &mut Court<'_>, given: &Config, lane| {
            self.values.judge_value(court, input.term, given.program, lane)
        };
        Batched { law, operation: Operation::Evaluate, subject: input.term, input, judge }.check(court, wanted)
    }
}

impl TermValues {
    /// In each initial state that is `usable`, the engine's term must have the value that the request's has in the
    /// matching one of `states`.
    fn check(
        &mut self,
        court: &mut Court<'_>,
        law: Law,
        request: &Request<'_>,
        states: &[Word],
        usable: Lanes,
    ) -> Checked {
        if !court.laws.contains(law) {
            return Ok(());
        }
        let wanted = self.work_out(court, law, request.subject, states, usable);
        if wanted == 0 {
            return Ok(());
        }
        if let Err(why) = court.ask(request, wanted)? {
            court.count_lost(&[law], Lost::unanswered(wanted, why));
            return Ok(());
        }
        let result = court.engine.answer.configs.list[0].program;
        let values = court.batch.values(&mut court.arena, result, wanted);
        let unknown = lanes_where(wanted, |lane| values[lane] == Word::LIMIT);
        let wrong = lanes_where(wanted, |lane| !court.arena.heap.same(values[lane], self.words[lane]));
        court.settle(&[Ruling::new(law, wanted, unknown, wrong)], |court, _, lane| {
            let verb = if law == Law::SimplifySound { "simplifies" } else { "substitutes" };
            let given = court.show(request.subject);
            let made = court.show(result);
            let mut evidence =
                Evidence::new(format!("the engine {verb} `{given}` to `{made}`, which has another value"));
            evidence.rows.push(court.value_row("value", self.words[lane], result, lane));
            evidence
        })
    }

    /// Evaluates `term` in each of `states` that is `usable`, and gives those in which it has a value.
    #[inline]
    fn work_out(&mut self, court: &mut Court<'_>, law: Law, term: Id, states: &[Word], usable: Lanes) -> Lanes {
        let width = court.arena.vars().len();
        let mut wanted = 0;
        let mut lost = Lost { discarded: court.batch.all() & !usable, ..Lost::default() };
        self.eval.load(states);
        for lane in lanes(usable) {
            self.eval.undefined = false;
            self.words[lane] = self.eval.eval(&mut court.arena, term, (lane * width) as u32);
            if self.eval.undefined {
                lost.discarded |= 1 << lane;
            } else if self.words[lane] == Word::LIMIT {
                lost.undecided |= 1 << lane;
            } else {
                wanted |= 1 << lane;
            }
        }
        court.count_lost(&[law], lost);
        wanted
    }

    /// Rules on the literal that the engine gives as the value of `term` in one state.
    fn judge_value(&self, court: &mut Court<'_>, term: Id, literal: Id, lane: usize) -> Checked {
        // The true value is within the limit, so one that is past it is wrong too.
        let given = court.batch.value(&mut court.arena, literal, lane);
        let only = 1 << lane;
        let wrong = if court.arena.heap.same(given, self.words[lane]) { 0 } else { only };
        court.settle(&[Ruling::new(Law::SimplifySound, only, 0, wrong)], |court, _, _| {
            let term = court.show(term);
            let value = court.show(literal);
            let message = format!("the engine evaluates `{term}` to `{value}`, which is not its value");
            let mut evidence = Evidence::new(message).headings("spec", "engine");
            evidence.rows.push(court.value_row("value", self.words[lane], literal, lane));
            evidence
        })
    }
}
