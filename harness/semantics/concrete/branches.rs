//! All concrete steps of a program that may choose. Each premise makes choices of its own.

use super::general::Frame;
use super::{Applied, Concrete, STEP_WORK};
use crate::semantics::{AnyValues, Halt, Limit, MAX_SUCCESSORS};
use crate::spec::{LanguageDef, RuleId};
use crate::term::{Arena, Head, Id, Sort, Take, Word, deep};
use smallvec::SmallVec;

/// The statements that one step outside a run may look at.
const STEP_FUEL: u64 = 1 << 16;
const TOO_MANY: Halt = Halt::Limit(Limit::Successors);

/// One of the steps that the rules allow.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    pub target: Id,
    pub state: SmallVec<[Word; 8]>,
    /// Each rule after those of its premises.
    pub applied: SmallVec<[Applied; 4]>,
    /// What `for any` has given those rules, in their order.
    pub values: SmallVec<[Word; 2]>,
    pub takes: Vec<Take>,
    /// Whether there were others, or it has taken a value.
    pub is_choice: bool,
    /// Where its state starts among the evaluator's, while it is derived.
    output: u32,
    /// Meanwhile, the places of its derivations, in place of `applied`.
    roots: SmallVec<[usize; 2]>,
}

/// A rule that has been applied, with the places of its premises. The branches of a step share these.
#[derive(Clone, Debug)]
pub(super) struct Derivation {
    applied: Applied,
    premises: SmallVec<[usize; 2]>,
}

impl Branch {
    pub fn is_undefined(&self) -> bool {
        self.applied.iter().any(|applied| applied.undefined)
    }

    /// The name and the sort of each of its values.
    pub fn any<'l>(&self, language: &'l LanguageDef) -> impl Iterator<Item = (&'l str, Sort)> {
        self.applied.iter().flat_map(|applied| &language.rules[applied.rule].any).map(|(name, sort)| (&**name, *sort))
    }

    /// The labels of its rules of `nondet` operators, from the outermost in.
    pub fn chosen_rules<'l>(&self, language: &'l LanguageDef) -> impl Iterator<Item = &'l str> {
        let rules = self.applied.iter().rev().map(|applied| &language.rules[applied.rule]);
        rules.filter(|rule| language.operators[rule.operator].nondet).map(|rule| &*rule.label)
    }

    /// Its entry in a schedule: the rules that were chosen, and then each value as `name=value`.
    pub fn entry(&self, language: &LanguageDef, arena: &Arena) -> String {
        let mut words: Vec<String> = self.chosen_rules(language).map(String::from).collect();
        for ((name, sort), &word) in self.any(language).zip(&self.values) {
            words.extend(arena.heap.view(word, sort).map(|value| format!("{name}={value}").replace(' ', "")));
        }
        words.join(" ")
    }

    /// What has been derived so far, and then one more premise.
    fn and(&self, premise: &Branch) -> Branch {
        let mut both = self.clone();
        both.roots.extend_from_slice(&premise.roots);
        both.values.extend_from_slice(&premise.values);
        both.takes.extend_from_slice(&premise.takes);
        both
    }
}

/// What makes `run` take these steps: an entry for each that is a choice.
pub fn schedule_of(language: &LanguageDef, arena: &Arena, steps: &[Branch]) -> String {
    let entries: Vec<String> =
        steps.iter().filter(|step| step.is_choice).map(|step| step.entry(language, arena)).collect();
    entries.join("; ")
}

/// A statement, and how many values its run has taken before its step.
#[derive(Clone, Copy, PartialEq)]
struct Source {
    program: Id,
    taken: usize,
}

/// The steps of the arguments that have been asked for.
type Premises = SmallVec<[(Source, Vec<Branch>); 2]>;

impl Concrete<'_> {
    /// The steps of `program` from `state`, in a run that has `taken` so many values.
    pub fn branches(
        &mut self,
        arena: &mut Arena,
        (program, state): (Id, &[Word]),
        taken: usize,
        values: &AnyValues,
    ) -> Result<Vec<Branch>, Halt> {
        self.load(state);
        self.fuel = STEP_FUEL;
        self.work = STEP_WORK;
        self.branches_from_here(arena, program, taken, values)
    }

    /// As [`Concrete::branches`], from the current state and with the fuel that is left.
    pub fn branches_from_here(
        &mut self,
        arena: &mut Arena,
        program: Id,
        taken: usize,
        values: &AnyValues,
    ) -> Result<Vec<Branch>, Halt> {
        self.derivations.clear();
        let derived = self.derive_all(arena, Source { program, taken }, values);
        self.eval.symbols.clear();
        let mut branches = derived?;
        let are_several = branches.len() > 1;
        for branch in &mut branches {
            branch.state = SmallVec::from_slice(&self.eval.words[branch.output as usize..][..self.width]);
            branch.is_choice = are_several || !branch.values.is_empty();
            while let Some(place) = branch.roots.pop() {
                branch.applied.push(self.derivations[place].applied);
                branch.roots.extend_from_slice(&self.derivations[place].premises);
            }
            branch.applied.reverse();
        }
        self.eval.words.truncate(self.width);
        Ok(branches)
    }

    /// Makes one of the branches the last step.
    pub fn take(&mut self, branch: &Branch) {
        self.load(&branch.state);
        self.applied = branch.applied.to_vec();
        self.eval.takes.extend_from_slice(&branch.takes);
    }

    fn derive_all(&mut self, arena: &mut Arena, source: Source, values: &AnyValues) -> Result<Vec<Branch>, Halt> {
        let language = self.language;
        let Head::Stmt(operator) = arena.head(source.program) else { return Err(Halt::Stuck(source.program)) };
        self.charge(arena, source.program)?;
        let mut premises = Premises::new();
        let mut branches = Vec::new();
        for &rule in &language.operators[operator].rules {
            for (frame, before) in self.ways_to_step(arena, source, rule, values, &mut premises)? {
                self.eval.takes.clear();
                if self.trigger_holds(arena, &language.rules[rule], &frame)? {
                    self.conclude_all(arena, source, (rule, &frame), &before, values, &mut branches)?;
                }
            }
        }
        if branches.is_empty() { Err(Halt::Stuck(source.program)) } else { Ok(branches) }
    }

    /// Each way in which the arguments can step as the rule's premises say.
    fn ways_to_step(
        &mut self,
        arena: &mut Arena,
        source: Source,
        rule: RuleId,
        values: &AnyValues,
        known: &mut Premises,
    ) -> Result<Vec<(Frame, Branch)>, Halt> {
        let mut ways = vec![(Frame::new(source.program, self.addresses), Branch::default())];
        for premise in &self.language.rules[rule].premises {
            let program = arena.args(source.program)[premise.param];
            for (frame, before) in std::mem::take(&mut ways) {
                let argument = Source { program, taken: source.taken + before.values.len() };
                let place = known.iter().position(|(own, _)| *own == argument).unwrap_or(known.len());
                if place == known.len() {
                    known.push((argument, deep(arena.size(program), || self.derive_all(arena, argument, values))?));
                }
                for step in known[place].1.iter().filter(|step| premise.accepts(arena, step.target)) {
                    ways.push((frame.with_premise(premise.param, step.target, step.output), before.and(step)));
                }
                if ways.len() > MAX_SUCCESSORS {
                    return Err(TOO_MANY);
                }
            }
        }
        Ok(ways)
    }

    /// Adds a conclusion of a rule whose trigger has just held, for each choice of its own values.
    fn conclude_all(
        &mut self,
        arena: &mut Arena,
        source: Source,
        (id, frame): (RuleId, &Frame),
        before: &Branch,
        values: &AnyValues,
        branches: &mut Vec<Branch>,
    ) -> Result<(), Halt> {
        let rule = &self.language.rules[id];
        let positions = source.taken + before.values.len()..;
        let lists: Vec<&[Word]> = rule.any.iter().zip(positions).map(|((_, sort), at)| values.at(at, *sort)).collect();
        let combinations = lists.iter().map(|list| list.len()).fold(1, usize::saturating_mul);
        if combinations.saturating_add(branches.len()) > MAX_SUCCESSORS {
            return Err(TOO_MANY);
        }
        let target = frame.instantiate(arena, rule.target);
        let (is_trigger_undefined, taken_by_trigger) = (self.eval.undefined, self.eval.takes.len());
        for mut number in 0..combinations {
            self.eval.symbols.clear();
            for list in &lists {
                self.eval.symbols.push(list[number % list.len()]);
                number /= list.len();
            }
            self.eval.undefined = is_trigger_undefined;
            self.eval.takes.truncate(taken_by_trigger);
            let mut branch = Branch { target, output: self.output(arena, rule, frame)?, ..before.clone() };
            let applied = Applied { rule: id, source: source.program, target, undefined: self.eval.undefined };
            self.derivations.push(Derivation { applied, premises: std::mem::take(&mut branch.roots) });
            branch.roots.push(self.derivations.len() - 1);
            branch.values.extend_from_slice(&self.eval.symbols);
            branch.takes.extend_from_slice(&self.eval.takes);
            branches.push(branch);
        }
        Ok(())
    }
}
