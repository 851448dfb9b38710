//! Lemma 2: a rule's output is the same from symbolic states as from the concrete states that they stand for.

use super::statements;
use crate::case::Input;
use crate::law::court::{Checked, Lost};
use crate::law::expected::Expected;
use crate::law::ruling::{Admitted, Ruling};
use crate::law::starts::Starts;
use crate::law::{Court, Evidence, Law};
use crate::semantics::Symbolic;
use crate::spec::{LanguageDef, RuleId, RuleState};
use crate::term::{Head, Id, Lanes, Variable, lanes};
use smallvec::SmallVec;

const LAW: Law = Law::MetaSubst;
/// The states in which a rule's output is compared.
const SAMPLED: Lanes = 0b1111_0000;
const MOST_STATEMENTS: usize = 8;
/// A program with more statements than this has only one of them checked, unless the court is thorough.
const FEW_STATEMENTS: usize = 2;
const MOST_RULES: usize = 16;

pub struct MetaSubstLaw<'a> {
    symbolic: Symbolic<'a>,
    expected: Expected,
}

/// One order of the variables for each state of a rule. States that are permuted so differ, which shows one premise's
/// output taken for another's.
struct Rotations(SmallVec<[SmallVec<[usize; 8]>; 3]>);

impl Rotations {
    /// In each order, a variable is replaced by the next of its sort in the order before.
    fn new(vars: &[Variable], states: usize) -> Rotations {
        let next = |var: usize| {
            let mut others = (var + 1..vars.len()).chain(0..var);
            others.find(|&other| vars[other].sort == vars[var].sort).unwrap_or(var)
        };
        let mut orders: SmallVec<[SmallVec<[usize; 8]>; 3]> = smallvec::smallvec![(0..vars.len()).collect()];
        for before in 0..states - 1 {
            orders.push(orders[before].iter().map(|&var| next(var)).collect());
        }
        Rotations(orders)
    }

    /// Gives `then` the state in each order.
    fn with<T: Copy, R>(&self, state: &[T], then: impl FnOnce(&[&[T]]) -> R) -> R {
        let permuted: SmallVec<[SmallVec<[T; 8]>; 3]> =
            self.0.iter().map(|order| order.iter().map(|&var| state[var]).collect()).collect();
        let slices: SmallVec<[&[T]; 3]> = permuted.iter().map(|state| &state[..]).collect();
        then(&slices)
    }
}

impl<'a> MetaSubstLaw<'a> {
    pub fn new(derivation: &'a LanguageDef) -> MetaSubstLaw<'a> {
        MetaSubstLaw { symbolic: Symbolic::new(derivation), expected: Expected::default() }
    }

    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
        let language = court.language;
        let all = statements(&court.arena, input.program, MOST_STATEMENTS);
        let chosen = if all.len() > FEW_STATEMENTS && !court.thorough {
            std::slice::from_ref(&all[court.arena.size(input.program) as usize % all.len()])
        } else {
            &all[..]
        };
        for &statement in chosen {
            let Head::Stmt(operator) = court.arena.head(statement) else { continue };
            for &rule in language.operators[operator].rules.iter().take(MOST_RULES) {
                self.check_rule(court, input, starts, statement, rule)?;
            }
        }
        Ok(())
    }

    fn check_rule(
        &mut self,
        court: &mut Court<'_>,
        input: &Input,
        starts: &Starts,
        statement: Id,
        id: RuleId,
    ) -> Checked {
        let rule = &court.language.rules[id];
        let Some(derived) = self.symbolic.language.rules.get(id) else { return Ok(()) };
        let premises = rule.premises.iter().chain(&derived.premises);
        let last_slot = premises.map(|premise| RuleState::Output(premise.param).slot()).max().unwrap_or(0);
        let rotations = Rotations::new(court.arena.vars(), last_slot + 1);
        let output = rotations
            .with(&input.sigma, |sigmas| self.symbolic.output_of(&mut court.arena, derived, statement, sigmas));

        let wanted = starts.defined & court.sampled(input, SAMPLED);
        let mut decided = 0;
        self.expected.reserve(output.len());
        for lane in lanes(wanted) {
            rotations.with(starts.state(input, lane), |states| {
                if let Some(concrete) = court.concrete.output_of(&mut court.arena, rule, statement, states) {
                    self.expected.set(lane, Id::DONE, concrete);
                    decided |= 1 << lane;
                }
            });
        }
        let mut seen = Admitted::default();
        self.expected.compare(&mut court.arena, &mut court.batch, Id::DONE, &output, decided, &mut seen);
        court.count_lost(&[LAW], Lost { discarded: wanted & !decided, ..Lost::undecided(seen.unknown) });
        court.settle(&[Ruling::new(LAW, decided & !seen.unknown, 0, seen.wrong)], |court, _, lane| {
            let statement = court.show(statement);
            let mut evidence = Evidence::new(format!("the output for `{statement}` differs between the two sides"));
            evidence.rows = court.state_rows(self.expected.state(lane), &output, lane);
            evidence.rule = Some(court.show_rule(id));
            evidence
        })
    }
}
