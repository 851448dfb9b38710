//! The fast symbolic step against Definition 7 taken literally.

use super::statements;
use crate::case::Input;
use crate::law::court::{Checked, Lost};
use crate::law::expected::Expected;
use crate::law::ruling::{Admitted, Ruling};
use crate::law::starts::Starts;
use crate::law::{Court, Evidence, Law};
use crate::semantics::{Config, Successors, Symbolic, literal};
use crate::spec::LanguageDef;
use crate::term::{Lanes, Word, lanes, lanes_where};

const LAW: Law = Law::LiteralAgreement;
/// The literal step is exponential, so it is taken only for programs of this many statements.
const MOST_STATEMENTS: usize = 10;

pub struct LiteralLaw<'a> {
    symbolic: Symbolic<'a>,
    fast: Successors,
    /// What the literal step picks for each state.
    expected: Expected,
}

impl<'a> LiteralLaw<'a> {
    pub fn new(derivation: &'a LanguageDef) -> LiteralLaw<'a> {
        LiteralLaw { symbolic: Symbolic::new(derivation), fast: Successors::default(), expected: Expected::default() }
    }

    pub fn check(&mut self, court: &mut Court<'_>, input: &Input, starts: &Starts) -> Checked {
        let wanted = starts.inside;
        if wanted == 0 || statements(&court.arena, input.program, MOST_STATEMENTS).len() > MOST_STATEMENTS {
            return Ok(());
        }
        let fast = self.symbolic.step(&mut court.arena, input.program, &input.sigma, input.pc, &mut self.fast);
        let plain =
            literal::step(court.language, &mut court.arena, &Config::new(input.program, &input.sigma, input.pc));
        let (Ok(()), Ok(plain)) = (fast, plain) else {
            court.count_lost(&[LAW], Lost::undecided(wanted));
            return Ok(());
        };
        let picked = self.pick(court, &plain, wanted);
        let Court { arena, batch, .. } = court;
        let mut seen = Admitted::default();
        for next in &self.fast.list {
            let admitted = seen.test(arena, batch, next.pc, wanted);
            self.expected.compare(arena, batch, next.program, self.fast.sigma(next), admitted & picked.once, &mut seen);
        }
        // Where the literal step has no successor or several, the spec is at fault and not the derivation.
        let decided = wanted & picked.once & !picked.twice & !picked.unknown & !seen.unknown;
        court.count_lost(&[LAW], Lost { discarded: starts.discarded, ..Lost::undecided(wanted & !decided) });
        let broken = !seen.right | seen.wrong | seen.twice;
        court.settle(&[Ruling::new(LAW, decided, 0, broken)], |court, _, lane| self.explain(court, lane))
    }

    /// Evaluates, in each state, the successor that admits it.
    fn pick(&mut self, court: &mut Court<'_>, successors: &[Config], wanted: Lanes) -> Admitted {
        let Court { arena, batch, .. } = court;
        let mut picked = Admitted::default();
        self.expected.reserve(arena.vars().len());
        for successor in successors {
            let admitted = picked.test(arena, batch, successor.pc, wanted);
            if admitted == 0 {
                continue;
            }
            for lane in lanes(admitted) {
                self.expected.set_program(lane, successor.program);
            }
            for (var, &term) in successor.sigma.iter().enumerate() {
                let values = batch.values(arena, term, admitted);
                for lane in lanes(admitted) {
                    self.expected.state_mut(lane)[var] = values[lane];
                }
                picked.unknown |= lanes_where(admitted, |lane| values[lane] == Word::LIMIT);
            }
        }
        picked
    }

    fn explain(&self, court: &mut Court<'_>, lane: usize) -> Evidence {
        let message = "the two steps pick different successors for the state";
        let mut evidence = Evidence::new(message).headings("Definition 7", "fast step");
        let target = self.expected.program(lane);
        match self.fast.list.iter().find(|next| court.admits(next.pc, lane)) {
            Some(next) => {
                evidence.rows = court.config_rows(target, self.expected.state(lane), &self.fast.config(next), lane);
            }
            None => evidence.row("program", court.show(target), "(none)".into()),
        }
        evidence
    }
}
