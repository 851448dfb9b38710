//! Terms: Lemma 1, and the soundness of a simplifier.

use super::judge::Checked;
use super::verdict::Verdict;
use super::{Evidence, Judge, Law};
use crate::case::Input;
use crate::engine::{Operation, Request};
use crate::term::{Lanes, Sort, Word, lanes};

impl Judge<'_> {
    pub(super) fn substitute(&mut self, input: &Input) -> Checked {
        let law = if self.arena.sort(input.term) == Sort::Bool { Law::SubstBool } else { Law::SubstExpr };
        self.eval.load(&self.starts.words);
        self.same_value(law, &Request::new(Operation::Substitute, input.term, &input.sigma), self.starts.defined)
    }

    pub(super) fn simplify(&mut self, input: &Input) -> Checked {
        let identity = std::mem::take(&mut self.identity);
        self.eval.load(&input.states);
        let request = Request::new(Operation::Simplify, input.term, &identity);
        let checked = self.same_value(Law::SimplifySound, &request, self.batch.all());
        self.identity = identity;
        checked
    }

    /// The engine's term must have, in each initial state, the value that the request's has in the state that the
    /// oracle's evaluator holds for it.
    fn same_value(&mut self, law: Law, request: &Request<'_>, usable: Lanes) -> Checked {
        if !self.laws.has(law) {
            return Ok(());
        }
        let (mut wanted, mut discarded) = (0, self.batch.all() & !usable);
        self.outputs.resize(self.outputs.len().max(Lanes::BITS as usize), Word::ZERO);
        for lane in lanes(usable) {
            self.eval.undefined = false;
            self.outputs[lane] = self.eval.eval(&mut self.arena, request.subject, (lane * request.sigma.len()) as u32);
            discarded |= Lanes::from(self.eval.undefined) << lane;
            wanted |= Lanes::from(!self.eval.undefined && self.outputs[lane] != Word::LIMIT) << lane;
        }
        self.count_lost(&[law], discarded, usable & !wanted & !discarded, 0);
        if wanted == 0 {
            return Ok(());
        }
        if let Err(excused) = self.ask(request, wanted)? {
            self.count_lost(&[law], 0, wanted, excused);
            return Ok(());
        }
        let result = self.answer.configs.list[0].program;
        let (values, mut wrong, mut unknown) = (self.batch.values(&mut self.arena, result, wanted), 0, 0);
        for lane in lanes(wanted) {
            unknown |= Lanes::from(values[lane] == Word::LIMIT) << lane;
            wrong |= Lanes::from(!self.arena.heap.same(values[lane], self.outputs[lane])) << lane;
        }
        self.settle(&[Verdict::new(law, wanted, unknown, wrong)], |judge, _, lane| {
            let verb = if law == Law::SimplifySound { "simplifies" } else { "substitutes" };
            let message = format!(
                "the engine {verb} `{}` to `{}`, which has another value",
                judge.show(request.subject),
                judge.show(result)
            );
            let mut evidence = Evidence::new(message);
            judge.value_row(&mut evidence, "value", judge.outputs[lane], result, lane);
            evidence
        })
    }
}
