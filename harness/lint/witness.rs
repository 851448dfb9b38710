//! From a case to a program and a state that show it, confirmed by the concrete semantics.
//!
//! A case may ask more than the language can give, such as an outcome that no statement has. Then there is no witness.

use super::question::{Case, Question, Unknown};
use crate::search::combination;
use crate::semantics::Concrete;
use crate::semantics::oracle::Oracle;
use crate::spec::{Hole, LanguageDef, RuleId};
use crate::term::{Arena, Args, Evaluator, Head, Id, Op, Sort, Val, Variable, Word};

/// The most arguments that are tried for one operator.
const MAX_TRIES: usize = 128;
/// The nodes that the oracle may look at to confirm one witness.
const ORACLE_WORK: u64 = 1 << 24;

/// A program and a state, as text.
pub type Witness = (String, Vec<(String, String)>);

/// The outcome of a statement's step if it has one, and whether the step leaves what the case wishes.
type Behaviour = (Option<Id>, bool);

/// All rules whose premises and trigger hold of a statement in a state; the concrete step stops at the first.
/// `None` if a premise has no step, or a number grows too long.
fn applicable(language: &LanguageDef, arena: &mut Arena, program: Id, state: &[Word]) -> Option<Vec<RuleId>> {
    let state = arena.unpack_state(state)?;
    Oracle::new(language, ORACLE_WORK).applicable(arena, program, &state).ok()
}

/// The first ways to pick one of each list.
fn combinations(options: &[Vec<Id>]) -> impl Iterator<Item = Args> {
    let count = options.iter().fold(1usize, |count, list| count.saturating_mul(list.len()));
    (0..count.min(MAX_TRIES)).map(|number| combination(options, number).into())
}

struct Builder<'q, 'a> {
    question: &'q Question<'a>,
    case: &'q Case,
    arena: Arena,
    values: Vec<Val>,
    /// The variables whose value the case fixes.
    taken: Vec<usize>,
    /// For a state after a premise: a variable, and the value that the premise should give it.
    wishes: Vec<(u32, usize, Val)>,
}

/// A witness for which `shows` accepts the rules that apply.
pub fn witness(question: &Question<'_>, case: &Case, shows: &dyn Fn(&[RuleId]) -> bool) -> Option<Witness> {
    let (language, endings) = (question.language, question.endings(case));
    let (arena, params) = (language.arena.clone(), &language.operators[question.operator].params);
    let values = arena.vars().iter().map(Variable::default_value).collect();
    let mut builder = Builder { question, case, arena, values, taken: Vec::new(), wishes: Vec::new() };
    for (unknown, value) in question.unknowns.iter().zip(case) {
        if let Unknown::Variable { state, var } = *unknown {
            builder.wish(state, var, value.clone());
        }
    }
    let mut options: Vec<Vec<Id>> =
        (0..params.len()).map(|param| builder.argument(param, params[param].hole)).collect();
    let state = builder.state();
    for param in (0..params.len()).filter(|&param| params[param].hole == Hole::Stmt) {
        let ending = endings.iter().find(|(stepped, _)| *stepped == param).map(|(_, ending)| *ending);
        options[param] = builder.statements(param as u32 + 1, ending, &state);
    }
    let arena = &mut builder.arena;
    let program = combinations(&options).find_map(|args| {
        let program = arena.stmt(question.operator, &args);
        shows(&applicable(language, arena, program, &state)?).then_some(program)
    })?;
    let named = |var: &usize| builder.taken.contains(var) || arena.mentions(program, &|h| h == Head::Var(*var as u32));
    let entry = |var: usize| (arena.vars()[var].name.to_string(), arena.show_value(var, state[var]));
    Some((language.show(arena, program), (0..state.len()).filter(named).map(entry).collect()))
}

impl Builder<'_, '_> {
    fn state(&mut self) -> Vec<Word> {
        self.values.iter().map(|value| self.arena.heap.pack(value.clone())).collect()
    }

    fn wish(&mut self, state: u32, var: usize, value: Val) {
        self.taken.push(var);
        match state {
            0 => self.values[var] = value,
            _ => self.wishes.push((state, var, value)),
        }
    }

    /// A declared variable that nothing has taken yet.
    fn spare(&self, sort: Sort) -> Option<usize> {
        let fits = |var: &Variable| var.sort == sort && (!var.hidden || sort.is_stream());
        (0..self.values.len()).find(|var| fits(&self.arena.vars()[*var]) && !self.taken.contains(var))
    }

    /// A variable beyond those of the spec, as a typed program may have.
    fn fresh(&mut self, sort: Sort) -> usize {
        let words = &self.question.language.notations.words;
        let mut names = (1..).map(|number| format!("v{number}"));
        let name = names.find(|name| self.arena.lookup(name).is_none() && !words.contains(&**name)).unwrap_or_default();
        self.arena.declare_var(Variable { name: name.into(), sort, hidden: false, distribution: None });
        self.values.push(Val::zero(sort));
        self.values.len() - 1
    }

    /// What may stand for a parameter that is not a statement, the best first.
    fn argument(&mut self, param: usize, hole: Hole) -> Vec<Id> {
        let Some(sort) = hole.sort() else { return Vec::new() };
        let (mut values, mut undefined) = (Vec::new(), false);
        for (unknown, value) in self.question.unknowns.iter().zip(self.case) {
            match *unknown {
                Unknown::Argument { state, param: own } if own == param => values.push((state, value.clone())),
                Unknown::Undefined { param: own, .. } => undefined |= own == param && *value == Val::Bool(true),
                _ => {}
            }
        }
        values.sort_by_key(|(state, _)| *state);
        let first = values.first().map_or(Val::zero(sort), |(_, value)| value.clone());
        if undefined {
            return self.undefined(&first);
        }
        let varies = values.iter().any(|(_, value)| *value != first);
        // Where programs have no truth variables, a statement changes a test by changing a number.
        let comparison = [Op::Eq, Op::Lt].into_iter().find(|&op| self.question.language.uses.contains(&Head::Op(op)));
        let (var, comparison) = match (hole, self.spare(sort), self.spare(Sort::Int).zip(comparison)) {
            (Hole::Const(_), ..) => return vec![self.arena.lit(first)],
            (Hole::Expr(_), spare, _) if values.is_empty() || (!varies && spare.is_none()) => {
                return vec![self.arena.lit(first)];
            }
            (_, Some(var), _) => (var, None),
            (Hole::Expr(Sort::Bool), _, Some((var, op))) => (var, Some(op)),
            _ => (self.fresh(sort), None),
        };
        for (state, value) in [(0, first)].into_iter().chain(values) {
            let value = if comparison.is_some() { Val::int(u8::from(value == Val::Bool(true))) } else { value };
            self.wish(state, var, value);
        }
        let var = self.arena.var(var);
        vec![comparison.map_or(var, |op| {
            let number = self.arena.int(i64::from(op == Op::Eq));
            self.arena.op(op, &[number, var])
        })]
    }

    /// Small undefined expressions of the sort of `value`, first those that evaluate to it all the same.
    fn undefined(&mut self, value: &Val) -> Vec<Id> {
        let (language, state, mut eval) = (self.question.language, self.state(), Evaluator::default());
        // A rule's target may build what programs cannot.
        let heads = language.uses.iter().copied().chain([Op::Div, Op::Eq, Op::Add].map(Head::Op));
        let mut sorts: Vec<Sort> = self.arena.vars().iter().map(|var| var.sort).chain([Sort::Int]).collect();
        sorts.extend(self.arena.funs().iter().flat_map(|fun| &fun.params));
        sorts.sort_unstable();
        sorts.dedup();
        let ones = sorts.iter().filter(|sort| sort.is_numeric()).map(|&sort| Val::number(sort, 1));
        let literals = sorts.iter().map(|&sort| Val::zero(sort)).chain(ones).chain([value.clone()]);
        let literals: Vec<Id> = literals.take(10).map(|literal| self.arena.lit(literal)).collect();
        let mut found: Vec<(Id, Option<Val>)> = Vec::new();
        for head in [heads.clone(), heads.clone(), heads].into_iter().flatten() {
            let arity = match head {
                Head::Op(op) => op.arity(),
                Head::Call(index) => self.arena.fun(index).params.len(),
                _ => continue,
            };
            let parts: Vec<Id> = found.iter().take(4).map(|(id, _)| *id).chain(literals.iter().copied()).collect();
            for args in combinations(&vec![parts; arity]) {
                let built = if let Head::Op(op) = head {
                    self.arena.try_op(op, &args)
                } else {
                    self.arena.try_named(head, &args)
                };
                let Ok(id) = built else { continue };
                eval.load(&state);
                let word = eval.eval(&mut self.arena, id, 0);
                let result = self.arena.heap.unpack(word, self.arena.sort(id));
                if eval.undefined && found.len() < 64 && found.iter().all(|(_, known)| *known != result) {
                    found.push((id, result));
                }
            }
        }
        found.retain(|(id, _)| self.arena.sort(*id) == value.sort());
        found.sort_by_key(|(_, result)| result.as_ref() != Some(value));
        found.into_iter().take(2).map(|(id, _)| id).collect()
    }

    /// What to try in a hole of a statement that should grant `wishes`.
    fn fillers(&mut self, hole: Hole, wishes: &[(usize, Val)], undefined: &mut Vec<(Sort, Vec<Id>)>) -> Vec<Id> {
        let Some(sort) = hole.sort() else { return Vec::new() };
        let wished = wishes.iter().filter(|(_, value)| value.sort() == sort);
        if let Hole::Var(_) = hole {
            let any = self.arena.vars().iter().position(|var| var.sort == sort && !var.hidden);
            let vars: Vec<usize> = wished.map(|(var, _)| *var).chain(self.spare(sort)).chain(any).take(3).collect();
            return vars.into_iter().map(|var| self.arena.var(var)).collect();
        }
        let other =
            if sort == Sort::Bool { Some(Val::Bool(true)) } else { sort.is_numeric().then(|| Val::number(sort, 1)) };
        let values = wished.map(|(_, value)| value.clone()).take(2).chain([Val::zero(sort)]).chain(other);
        let mut fillers: Vec<Id> = values.map(|value| self.arena.lit(value)).collect();
        if hole == Hole::Expr(sort) {
            if undefined.iter().all(|(known, _)| *known != sort) {
                undefined.push((sort, self.undefined(&Val::zero(sort))));
            }
            let uses = &self.question.language.uses;
            let foreign = |head| matches!(head, Head::Op(_)) && !uses.contains(&head);
            let known = undefined.iter().filter(|(known, _)| *known == sort).flat_map(|(_, terms)| terms);
            fillers.extend(known.filter(|&&term| !self.arena.mentions(term, &foreign)).take(1));
        }
        fillers
    }

    /// Small statements that step with `ending`, if one is asked for; first one that leaves what the case wishes.
    fn statements(&mut self, output: u32, ending: Option<Option<Id>>, state: &[Word]) -> Vec<Id> {
        let (language, mut undefined) = (self.question.language, Vec::new());
        let wishes = self.wishes.iter().filter(|(state, ..)| *state == output);
        let wishes: Vec<(usize, Val)> = wishes.map(|(_, var, value)| (*var, value.clone())).collect();
        let mut operators: Vec<_> = language.operators.iter_enumerated().filter(|(_, op)| !op.internal).collect();
        operators.sort_by_key(|(_, operator)| operator.params.len());
        // One statement for each way to end, with the wishes granted and not. A stuck one will do where none is stepped.
        let mut kinds: Vec<(Option<Behaviour>, Id)> = Vec::new();
        let (mut concrete, mut work) = (Concrete::new(language), operators.len() + 64 * MAX_TRIES);
        for (index, operator) in [&operators; 3].into_iter().flatten() {
            let parts: Vec<Id> = kinds.iter().map(|(_, statement)| *statement).collect();
            let fill = |param: &crate::spec::Param| match param.hole {
                Hole::Stmt => parts.clone(),
                hole => self.fillers(hole, &wishes, &mut undefined),
            };
            let options: Vec<Vec<Id>> = operator.params.iter().map(fill).collect();
            for args in combinations(&options).take(work) {
                work -= 1;
                let statement = self.arena.stmt(*index, &args);
                let kind = concrete.step(&mut self.arena, statement, state).ok().map(|target| {
                    let holds = |(var, value): &(usize, Val)| {
                        self.arena.heap.view(concrete.state()[*var], value.sort()).as_deref() == Some(value)
                    };
                    (self.arena.is_outcome(target).then_some(target), wishes.iter().all(holds))
                });
                if ending.is_none_or(|ending| kind == Some((ending, true))) {
                    return vec![statement];
                }
                if kinds.iter().all(|(known, _)| *known != kind) {
                    kinds.push((kind, statement));
                }
            }
        }
        kinds.into_iter().filter(|(kind, _)| kind.map(|(own, _)| own) == ending).map(|(_, id)| id).collect()
    }
}
