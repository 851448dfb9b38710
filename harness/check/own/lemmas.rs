//! The substitution lemmas, on each σ that stepping reaches.

use super::referee::{Calls, Checked, Method, Referee};
use super::subject::{Subject, end_state};
use super::walk::{Node, Start, Walk};
use super::{Semantics, Substitution};
use crate::law::ruling::Ruling;
use crate::law::{Evidence, Law};
use crate::term::Lanes;
use std::fmt::Debug;

/// A program, and the terms that are given each σ of it.
pub type WithTerms<E> = (<E as Semantics>::Program, <E as Substitution>::Expr, <E as Substitution>::Condition);

pub struct Lemmas<E>(pub E);

/// Lemma 1 for one kind of term.
struct Lemma<E: Substitution, T, V> {
    law: Law,
    substitute: fn(&E, &T, &E::SymbolicState) -> T,
    substituting: Method,
    evaluate: fn(&E, &T, &E::State) -> Option<V>,
    evaluating: Method,
}

impl<E: Substitution> Subject<WithTerms<E>, E::State> for Lemmas<E> {
    fn judge(&self, cases: &[&WithTerms<E>], states: &[&E::State], referee: &mut Referee<'_>) -> Checked {
        let of_expr = Lemma {
            law: Law::SubstExpr,
            substitute: E::substitute,
            substituting: Method::Substitute,
            evaluate: E::evaluate,
            evaluating: Method::Evaluate,
        };
        let of_condition = Lemma {
            law: Law::SubstBool,
            substitute: E::substitute_condition,
            substituting: Method::SubstituteCondition,
            evaluate: E::evaluate_condition,
            evaluating: Method::EvaluateCondition,
        };
        let programs: Vec<&E::Program> = cases.iter().map(|(program, ..)| program).collect();
        let identity = Start::identity(&self.0, referee.calls);
        Walk::new(&self.0, &programs, states, referee).follow_from_identity(identity, &mut |node, referee| {
            let (_, expr, condition) = cases[node.part];
            of_expr.check(&self.0, expr, node, states, referee)?;
            of_condition.check(&self.0, condition, node, states, referee)
        })
    }

    fn end_state(&self, (program, ..): &WithTerms<E>, state: (usize, &E::State), calls: Calls<'_>) -> Option<E::State> {
        end_state(&self.0, program, state, calls)
    }
}

impl<E: Substitution, T: Debug, V: Debug + PartialEq> Lemma<E, T, V> {
    fn check(&self, engine: &E, term: &T, node: &Node<E>, initial: &[&E::State], referee: &mut Referee<'_>) -> Checked {
        if !referee.rules.laws.contains(self.law) {
            return Ok(());
        }
        let calls = referee.calls;
        let evaluate = |term: &T, lane: usize, state: &E::State| {
            calls.enter(self.evaluating, lane);
            (self.evaluate)(engine, term, state)
        };
        calls.enter(self.substituting, node.runs.first().map_or(0, |run| run.lane));
        let substituted = (self.substitute)(engine, term, &node.sigma);
        let mut defined: Lanes = 0;
        // A σ that leaves a state as it is makes no test of a substitution, so it is checked but not counted.
        let changed = node.runs.iter().filter(|run| run.state != *initial[run.lane]);
        let changed = changed.fold(0, |lanes, run| lanes | 1 << run.lane);
        for run in &node.runs {
            let Some(expected) = evaluate(term, run.lane, &run.state) else { continue };
            let lane = 1 << run.lane;
            defined |= lane;
            let found = evaluate(&substituted, run.lane, initial[run.lane]);
            if found.as_ref() != Some(&expected)
                && let Some(mut violation) = referee.first_broken(&[Ruling::new(self.law, lane, 0, lane)])
            {
                let message = "a term with σ applied has the wrong value";
                violation.evidence = Evidence::new(message).headings("the term in s∘σ", "the result in s");
                let found = found.map_or("undefined".into(), |value| format!("{value:?}"));
                violation.evidence.row("value", format!("{expected:?}"), found);
                violation.evidence.details =
                    vec![format!("term: {term:?}"), format!("σ: {:?}", node.sigma), format!("result: {substituted:?}")];
                return Err(violation);
            }
        }
        referee.count(&[Ruling::new(self.law, changed & defined, 0, 0)]);
        referee.discard(&[self.law], changed & !defined);
        Ok(())
    }
}
