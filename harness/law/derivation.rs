//! The harness's own derivation: Lemma 2, and the fast step against Definition 7.

use super::judge::{Checked, Expected};
use super::verdict::{Admitted, Verdict};
use super::{Evidence, Judge, Law};
use crate::case::Input;
use crate::semantics::{Config, literal};
use crate::term::{Arena, Head, Id, Lanes, Word, lanes};
use smallvec::SmallVec;

/// The literal step is exponential, so it is taken only for programs of this many statements.
const LITERAL_STATEMENTS: usize = 10;
/// The states in which a rule's output is compared.
const META_STATES: Lanes = 0b1111_0000;

/// Appends the statements of a program, outermost first, until there are more than `most`.
fn statements(arena: &Arena, id: Id, most: usize, found: &mut SmallVec<[Id; 12]>) {
    if arena.kind(id).is_none() && found.len() <= most {
        found.push(id);
        arena.args(id).iter().for_each(|&arg| statements(arena, arg, most, found));
    }
}

impl Judge<'_> {
    /// For each variable, the one `turns` places further among those of its sort. States that are permuted so differ,
    /// which shows one premise's output taken for another's.
    fn rotation(&self, turns: usize) -> SmallVec<[usize; 8]> {
        let vars = self.arena.vars();
        let next = |var: usize| {
            (var + 1..vars.len()).chain(0..=var).find(|&other| vars[other].sort == vars[var].sort).unwrap_or(var)
        };
        (0..vars.len()).map(|var| (0..turns).fold(var, |var, _| next(var))).collect()
    }

    pub(super) fn meta_subst(&mut self, input: &Input) -> Checked {
        let (language, derivation, mut found) = (self.language, self.symbolic.language, SmallVec::new());
        statements(&self.arena, input.program, 8, &mut found);
        let wanted = self.starts.defined & if self.thorough || input.lanes < 8 { Lanes::MAX } else { META_STATES };
        // One statement of a large program, which its size picks, and every statement of a small one.
        let (first, count) = if found.len() > 2 && !self.thorough {
            (self.arena.size(input.program) as usize % found.len(), 1)
        } else {
            (0, found.len())
        };
        for &statement in &found[first..first + count] {
            let Head::Stmt(operator) = self.arena.head(statement) else { continue };
            for &index in language.operators[operator].rules.iter().take(16) {
                let (rule, Some(derived)) = (&language.rules[index], derivation.rules.get(index)) else { continue };
                let states =
                    rule.premises.iter().chain(&derived.premises).map(|premise| premise.param + 2).max().unwrap_or(1);
                let turns: SmallVec<[_; 3]> = (0..states).map(|state| self.rotation(state)).collect();
                let sigmas: SmallVec<[SmallVec<[Id; 8]>; 3]> =
                    turns.iter().map(|turn| turn.iter().map(|&var| input.sigma[var]).collect()).collect();
                let sigmas: SmallVec<[&[Id]; 3]> = sigmas.iter().map(|sigma| &sigma[..]).collect();
                let output = self.symbolic.output_of(&mut self.arena, derived, statement, &sigmas);
                let (width, mut decided, mut seen) = (output.len(), 0, Admitted::default());
                self.targets.clear();
                self.targets.resize(input.lanes, Id::DONE);
                self.outputs.resize(self.outputs.len().max(input.lanes * width), Word::ZERO);
                for lane in lanes(wanted) {
                    let start = &self.starts.words[lane * width..];
                    let states: SmallVec<[SmallVec<[Word; 8]>; 3]> =
                        turns.iter().map(|turn| turn.iter().map(|&var| start[var]).collect()).collect();
                    let states: SmallVec<[&[Word]; 3]> = states.iter().map(|state| &state[..]).collect();
                    if let Some(concrete) = self.concrete.output_of(&mut self.arena, rule, statement, &states) {
                        self.outputs[lane * width..][..width].copy_from_slice(concrete);
                        decided |= 1 << lane;
                    }
                }
                let expected = Expected { programs: &self.targets, states: &self.outputs };
                expected.compare(&mut self.arena, &mut self.batch, (Id::DONE, &output), decided, &mut seen);
                self.count_lost(&[Law::MetaSubst], wanted & !decided, seen.unknown, 0);
                self.settle(
                    &[Verdict::new(Law::MetaSubst, decided & !seen.unknown, 0, seen.wrong)],
                    |judge, _, lane| {
                        let mut evidence = Evidence::new(format!(
                            "the output for `{}` differs between the two sides",
                            judge.show(statement)
                        ));
                        let expected = judge.outputs[lane * width..][..width].to_vec();
                        judge.config_rows(&mut evidence, (Id::DONE, &expected), (Id::DONE, &output), lane);
                        evidence.rows.remove(0);
                        evidence.rule = Some(format!("{} ({})", rule.label, language.place(rule.span)));
                        evidence
                    },
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn literal_agreement(&mut self, input: &Input) -> Checked {
        let (law, wanted, mut found) = (Law::LiteralAgreement, self.starts.inside, SmallVec::new());
        statements(&self.arena, input.program, LITERAL_STATEMENTS, &mut found);
        if found.len() > LITERAL_STATEMENTS || wanted == 0 {
            return Ok(());
        }
        let source = Config { program: input.program, sigma: input.sigma[..].into(), pc: input.pc };
        let fast = self.symbolic.step(&mut self.arena, input.program, &input.sigma, input.pc, &mut self.scratch);
        let (Ok(()), Ok(plain)) = (fast, literal::step(self.language, &mut self.arena, &source)) else {
            self.count_lost(&[law], 0, wanted, 0);
            return Ok(());
        };
        let (width, mut picked, mut seen) = (input.sigma.len(), Admitted::default(), Admitted::default());
        self.targets.resize(self.targets.len().max(input.lanes), Id::DONE);
        self.outputs.resize(self.outputs.len().max(input.lanes * width), Word::ZERO);
        for successor in &plain {
            let (admitted, unknown) = self.batch.test(&mut self.arena, successor.pc, wanted);
            picked.admit(admitted);
            picked.unknown |= unknown;
            lanes(admitted).for_each(|lane| self.targets[lane] = successor.program);
            for (var, &term) in successor.sigma.iter().enumerate().filter(|_| admitted != 0) {
                let values = self.batch.values(&mut self.arena, term, admitted);
                for lane in lanes(admitted) {
                    self.outputs[lane * width + var] = values[lane];
                    picked.unknown |= Lanes::from(values[lane] == Word::LIMIT) << lane;
                }
            }
        }
        for successor in &self.scratch.list {
            let (admitted, unknown) = self.batch.test(&mut self.arena, successor.pc, wanted);
            seen.admit(admitted);
            seen.unknown |= unknown;
            let (expected, config) = (
                Expected { programs: &self.targets, states: &self.outputs },
                (successor.program, self.scratch.sigma(successor)),
            );
            expected.compare(&mut self.arena, &mut self.batch, config, admitted & picked.once, &mut seen);
        }
        // Where the literal step has no successor or several, the spec is at fault and not the derivation.
        let decided = wanted & picked.once & !picked.twice & !picked.unknown & !seen.unknown;
        self.count_lost(&[law], self.starts.discarded, wanted & !decided, 0);
        self.settle(&[Verdict::new(law, decided, 0, !seen.right | seen.wrong | seen.twice)], |judge, _, lane| {
            let mut evidence = Evidence::new("the two steps pick different successors for the state")
                .headings("Definition 7", "fast step");
            let (fast, expected) = (judge.scratch.clone(), judge.outputs[lane * width..][..width].to_vec());
            match fast.list.iter().find(|next| judge.batch.value(&mut judge.arena, next.pc, lane) == Word::TRUE) {
                Some(next) => judge.config_rows(
                    &mut evidence,
                    (judge.targets[lane], &expected),
                    (next.program, fast.sigma(next)),
                    lane,
                ),
                None => evidence.row("program", judge.show(judge.targets[lane]), "(none)".into()),
            }
            evidence
        })
    }
}
