//! Small statements that step as a case asks.

use super::{MOST_TRIES, Wish, WitnessBuilder, combinations};
use crate::lint::question::Stepping;
use crate::semantics::Concrete;
use crate::spec::{Hole, RuleState};
use crate::term::{Arena, Head, Id, OperatorId, Sort, Val, Word};
use rustc_hash::FxHashMap;

/// How deep statements are nested.
const ROUNDS: usize = 3;
/// The statements that are tried for one parameter, beyond one for each operator.
const MOST_STATEMENTS: usize = 64 * MOST_TRIES;
/// The most variables, and the most wished values, that are tried in one hole.
const MOST_VARIABLES: usize = 3;
const MOST_VALUES: usize = 2;

/// What the step of a statement does, as far as a case cares.
#[derive(Clone, Copy, PartialEq, Eq)]
struct StepEffect {
    ending: Option<Id>,
    grants_wishes: bool,
}

/// The first statement that was found to have an effect. One that is stuck has none.
struct Specimen {
    statement: Id,
    effect: Option<StepEffect>,
}

/// The search for one parameter's statement.
struct StatementSearch<'a> {
    concrete: Concrete<'a>,
    state: Vec<Word>,
    /// What the step should leave.
    wishes: Vec<Wish>,
    /// For each sort, an undefined expression that programs can hold, if there is one.
    undefined: FxHashMap<Sort, Option<Id>>,
    specimens: Vec<Specimen>,
}

impl StatementSearch<'_> {
    fn effect_of(&mut self, arena: &mut Arena, statement: Id) -> Option<StepEffect> {
        let target = self.concrete.step(arena, statement, &self.state).ok()?;
        let output = self.concrete.state();
        let is_granted =
            |wish: &Wish| arena.heap.view(output[wish.var], wish.value.sort()).as_deref() == Some(&wish.value);
        let ending = arena.is_outcome(target).then_some(target);
        Some(StepEffect { ending, grants_wishes: self.wishes.iter().all(is_granted) })
    }
}

impl WitnessBuilder<'_> {
    /// Statements for the parameter at `place`: one that steps as asked and leaves what the case wishes, or else those
    /// that only step as asked. Any statement will do, even a stuck one, for a parameter that is not stepped.
    pub(super) fn statements(&mut self, place: usize, asked: Option<Stepping>) -> Vec<Id> {
        let mut search = StatementSearch {
            concrete: Concrete::new(self.language),
            state: self.packed_state(),
            wishes: self.wishes.iter().filter(|wish| wish.state == RuleState::Output(place)).cloned().collect(),
            undefined: FxHashMap::default(),
            specimens: Vec::new(),
        };
        let operators = self.source_operators();
        let mut tries = operators.len() + MOST_STATEMENTS;
        for operator in operators.repeat(ROUNDS) {
            let params = &self.language.operators[operator].params;
            let fillers: Vec<Vec<Id>> = params.iter().map(|param| self.fillers(param.hole, &mut search)).collect();
            for args in combinations(&fillers).take(tries) {
                tries -= 1;
                let statement = self.arena.stmt(operator, &args);
                let statement = self.language.confine(&mut self.arena, statement);
                let Some(Stepping { ending, .. }) = asked else { return vec![statement] };
                let effect = search.effect_of(&mut self.arena, statement);
                if effect == Some(StepEffect { ending, grants_wishes: true }) {
                    return vec![statement];
                }
                if search.specimens.iter().all(|known| known.effect != effect) {
                    search.specimens.push(Specimen { statement, effect });
                }
            }
        }
        let ending = asked.map(|asked| asked.ending);
        search.specimens.retain(|specimen| specimen.effect.map(|effect| effect.ending) == ending);
        search.specimens.iter().map(|specimen| specimen.statement).collect()
    }

    /// The operators of source programs, those with the fewest parameters first.
    fn source_operators(&self) -> Vec<OperatorId> {
        let all = &self.language.operators;
        let mut operators: Vec<OperatorId> = all.keys().filter(|&operator| !all[operator].internal).collect();
        operators.sort_by_key(|&operator| all[operator].params.len());
        operators
    }

    /// What to try in a hole.
    fn fillers(&mut self, hole: Hole, search: &mut StatementSearch<'_>) -> Vec<Id> {
        match hole {
            Hole::Stmt => search.specimens.iter().map(|specimen| specimen.statement).collect(),
            Hole::Var(sort) => self.variables_for(sort, &search.wishes),
            Hole::Const(sort) => self.literals_for(sort, &search.wishes),
            Hole::Expr(sort) => {
                let mut fillers = self.literals_for(sort, &search.wishes);
                fillers.extend(*search.undefined.entry(sort).or_insert_with(|| self.undefined_in_source(sort)));
                fillers
            }
        }
    }

    fn variables_for(&mut self, sort: Sort, wishes: &[Wish]) -> Vec<Id> {
        let wished = wishes.iter().filter(|wish| wish.value.sort() == sort).map(|wish| wish.var);
        let any = self.arena.vars().iter().position(|var| var.sort == sort && !var.hidden);
        wished.chain(self.spare(sort)).chain(any).take(MOST_VARIABLES).map(|var| self.arena.var(var)).collect()
    }

    fn literals_for(&mut self, sort: Sort, wishes: &[Wish]) -> Vec<Id> {
        let wished = wishes.iter().map(|wish| &wish.value).filter(|value| value.sort() == sort);
        let mut values: Vec<Val> = wished.take(MOST_VALUES).cloned().collect();
        values.push(Val::zero(sort));
        if sort == Sort::Bool {
            values.push(Val::Bool(true));
        } else if sort.is_numeric() {
            values.push(Val::number(sort, 1));
        }
        values.into_iter().map(|value| self.arena.lit(value)).collect()
    }

    fn undefined_in_source(&mut self, sort: Sort) -> Option<Id> {
        let undefined = self.undefined_expressions(&Val::zero(sort));
        let is_foreign = |head| matches!(head, Head::Op(_)) && !self.language.uses.contains(&head);
        undefined.into_iter().find(|&term| !self.arena.mentions(term, &is_foreign))
    }
}
