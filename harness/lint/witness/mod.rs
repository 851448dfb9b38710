//! From a case to a program and a state that show it, confirmed by the oracle.
//!
//! A case may ask more than the language can give, such as an outcome that no statement has. Then there is no witness.

mod statements;
mod undefined;

use super::question::{Question, Unknown, Valuation};
use crate::search::combination;
use crate::semantics::oracle::Oracle;
use crate::spec::{Hole, LanguageDef, RuleId, RuleState};
use crate::term::{Arena, Args, Head, Id, Op, Sort, Val, Variable, Word};

/// The most lists of arguments that are tried for one operator.
const MOST_TRIES: usize = 128;
/// The nodes that the oracle may look at to confirm one witness.
const ORACLE_WORK: u64 = 1 << 24;

/// A program, and the name and value of each variable that matters, as text.
pub type Witness = (String, Vec<(String, String)>);

/// A witness for which `shows` accepts the rules that apply.
pub fn witness(question: &Question<'_>, case: &Valuation, shows: &dyn Fn(&[RuleId]) -> bool) -> Option<Witness> {
    let mut builder = WitnessBuilder::new(question.language);
    let candidates = builder.arguments(question, case);
    let program = combinations(&candidates).find_map(|args| {
        let mut program = builder.arena.stmt(question.operator, &args);
        program = question.language.confine(&mut builder.arena, program);
        if question.language.code.is_some() {
            program = builder.arena.try_program(&[program]).ok()?;
        }
        // The concrete step would stop at the first rule that applies.
        let mut oracle = Oracle::new(question.language, ORACLE_WORK);
        let applying = oracle.applicable(&mut builder.arena, program, &builder.values).ok()?;
        shows(&applying).then_some(program)
    })?;
    Some(builder.text(program))
}

/// The first ways to pick one of each list.
fn combinations(lists: &[Vec<Id>]) -> impl Iterator<Item = Args> {
    let count = lists.iter().fold(1usize, |count, list| count.saturating_mul(list.len()));
    (0..count.min(MOST_TRIES)).map(|number| combination(lists, number).into())
}

/// That a variable should have a value in one of the states of a rule.
#[derive(Clone)]
struct Wish {
    state: RuleState,
    var: usize,
    value: Val,
}

/// What a case says about a parameter that is no statement.
struct ArgumentWishes {
    /// Its value in each state in which it is read, the input first.
    values: Vec<(RuleState, Val)>,
    is_undefined: bool,
}

impl ArgumentWishes {
    fn of(question: &Question<'_>, case: &Valuation, place: usize) -> ArgumentWishes {
        let mut values = Vec::new();
        let mut is_undefined = false;
        for (unknown, value) in question.unknowns.iter().zip(case) {
            match *unknown {
                Unknown::Argument { state, param } if param == place => {
                    values.push((state, question.meaning(*unknown, value)))
                }
                Unknown::Undefined { param, .. } if param == place => is_undefined |= *value == Val::Bool(true),
                _ => {}
            }
        }
        values.sort_by_key(|(state, _)| *state);
        ArgumentWishes { values, is_undefined }
    }
}

struct WitnessBuilder<'a> {
    language: &'a LanguageDef,
    arena: Arena,
    /// The input state.
    values: Vec<Val>,
    /// All that the case asks of variables. What it asks of the input is granted in `values`.
    wishes: Vec<Wish>,
}

impl<'a> WitnessBuilder<'a> {
    fn new(language: &'a LanguageDef) -> WitnessBuilder<'a> {
        let values = language.arena.vars().iter().map(Variable::default_value).collect();
        WitnessBuilder { language, arena: language.arena.clone(), values, wishes: Vec::new() }
    }

    /// For each parameter, what may stand there, the best first.
    fn arguments(&mut self, question: &Question<'_>, case: &Valuation) -> Vec<Vec<Id>> {
        for (unknown, value) in question.unknowns.iter().zip(case) {
            if let Unknown::Variable { state, var } = *unknown {
                self.wish(Wish { state, var, value: value.clone() });
            }
        }
        let params = &self.language.operators[question.operator].params;
        let mut candidates = vec![Vec::new(); params.len()];
        // Expressions come first, since they add wishes that the statements have to grant.
        for (place, param) in params.iter().enumerate() {
            if let Some(sort) = param.hole.sort() {
                candidates[place] = self.expressions(param.hole, sort, ArgumentWishes::of(question, case, place));
            }
        }
        let steppings = question.steppings(case);
        for (place, param) in params.iter().enumerate() {
            if param.hole == Hole::Stmt {
                let stepping = steppings.iter().find(|stepping| stepping.param == place);
                candidates[place] = self.statements(place, stepping.copied());
            }
        }
        candidates
    }

    fn text(&self, program: Id) -> Witness {
        let is_named = |var: usize| self.arena.mentions(program, &|head| head == Head::Var(var as u32));
        let shown = (0..self.values.len()).filter(|&var| self.is_taken(var) || is_named(var));
        let entries = shown.map(|var| (self.arena.vars()[var].name.to_string(), self.values[var].to_string()));
        (self.language.show(&self.arena, program), entries.collect())
    }

    fn packed_state(&mut self) -> Vec<Word> {
        self.values.iter().map(|value| self.arena.heap.pack(value.clone())).collect()
    }

    fn wish(&mut self, wish: Wish) {
        if wish.state == RuleState::Input {
            self.values[wish.var] = wish.value.clone();
        }
        self.wishes.push(wish);
    }

    fn is_taken(&self, var: usize) -> bool {
        self.wishes.iter().any(|wish| wish.var == var)
    }

    /// A declared variable that nothing has taken yet.
    fn spare(&self, sort: Sort) -> Option<usize> {
        let fits = |variable: &Variable| variable.sort == sort && (!variable.hidden || sort.is_stream());
        (0..self.values.len()).find(|&var| fits(&self.arena.vars()[var]) && !self.is_taken(var))
    }

    /// A variable beyond those of the spec, as a typed program may have.
    fn fresh(&mut self, sort: Sort) -> usize {
        let is_free =
            |name: &String| self.arena.lookup(name).is_none() && !self.language.notations.words.contains(&**name);
        let name = (1..).map(|number| format!("v{number}")).find(is_free).unwrap_or_default();
        self.arena.declare_var(Variable::new(name.into(), sort));
        self.values.push(Val::zero(sort));
        self.values.len() - 1
    }

    fn expressions(&mut self, hole: Hole, sort: Sort, wished: ArgumentWishes) -> Vec<Id> {
        let first = wished.values.first().map_or(Val::zero(sort), |(_, value)| value.clone());
        if wished.is_undefined {
            return self.undefined_expressions(&first);
        }
        let spare = self.spare(sort);
        let varies = wished.values.iter().any(|(_, value)| *value != first);
        let literal_will_do = match hole {
            Hole::Const(_) => true,
            Hole::Expr(_) => wished.values.is_empty() || (!varies && spare.is_none()),
            Hole::Var(_) | Hole::Stmt => false,
        };
        if literal_will_do {
            return vec![self.arena.lit(first)];
        }
        let values = [vec![(RuleState::Input, first)], wished.values].concat();
        if spare.is_none()
            && hole == Hole::Expr(Sort::Bool)
            && let Some(test) = self.test_of_number(&values)
        {
            return vec![test];
        }
        let var = spare.unwrap_or_else(|| self.fresh(sort));
        for (state, value) in values {
            self.wish(Wish { state, var, value });
        }
        vec![self.arena.var(var)]
    }

    /// Where programs have no truth variables, a statement changes a test by changing a number: `1 = x` or `0 < x`.
    fn test_of_number(&mut self, truths: &[(RuleState, Val)]) -> Option<Id> {
        let op = [Op::Eq, Op::Lt].into_iter().find(|&op| self.language.uses.contains(&Head::Op(op)))?;
        let var = self.spare(Sort::Int)?;
        for (state, truth) in truths {
            self.wish(Wish { state: *state, var, value: Val::int(u8::from(*truth == Val::Bool(true))) });
        }
        let sides = [self.arena.int(i64::from(op == Op::Eq)), self.arena.var(var)];
        Some(self.arena.op(op, &sides))
    }
}
