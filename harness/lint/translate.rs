//! From the rules of an operator to its [`Question`].

use super::exposure::{Exposure, OperatorParam};
use super::question::{Question, Unknown, ending_number};
use crate::spec::{Hole, LanguageDef, Meta, Range, Rule, RuleState};
use crate::term::{
    Arena, Args, CHECK_BITS, Distribution, FunId, Head, Id, Op, OperatorId, Sort, Val, Variable, apply, grow,
};
use rustc_hash::FxHashMap;

/// The most nodes that one operator's triggers may have once each `fun` is written out.
pub const MAX_NODES: usize = 1 << 20;

/// `None` if the triggers are larger than [`MAX_NODES`].
pub fn question<'a>(language: &'a LanguageDef, exposure: &Exposure, operator: OperatorId) -> Option<Question<'a>> {
    let mut translator = Translator {
        question: Question::blank(language, operator),
        exposure,
        unknowns: FxHashMap::default(),
        calls: FxHashMap::default(),
        work: MAX_NODES,
    };
    let mut context = CallContext::default();
    for rule in translator.question.rules.clone() {
        let premises = translator.premises(rule);
        let trigger = translator.term(rule.guard, RuleState::Input, &mut context)?;
        let question = &mut translator.question;
        question.triggers.push(trigger);
        question.conditions.push(question.arena.and(premises, trigger));
    }
    Some(translator.question)
}

struct Translator<'e, 'a> {
    question: Question<'a>,
    exposure: &'e Exposure,
    unknowns: FxHashMap<Unknown, Id>,
    calls: FxHashMap<(FunId, Args), Id>,
    /// Nodes that may still be visited.
    work: usize,
}

/// Where terms are translated: in the rules, or in one call of a `fun`.
#[derive(Default)]
struct CallContext {
    /// The arguments of the call.
    formals: Args,
    translated: FxHashMap<(Id, RuleState), Id>,
}

impl Translator<'_, '_> {
    /// That each parameter steps as the rule needs.
    fn premises(&mut self, rule: &Rule) -> Id {
        let mut all = Id::TRUE;
        for premise in &rule.premises {
            let ending = self.unknown(Unknown::Ending(premise.param), Sort::Int);
            let arena = &mut self.question.arena;
            let needed = arena.lit(Val::int(ending_number(self.question.language, premise.ending)));
            let fits = arena.op(Op::Eq, &[ending, needed]);
            all = arena.and(all, fits);
        }
        all
    }

    fn hole(&self, param: usize) -> Hole {
        self.question.language.operators[self.question.operator].params[param].hole
    }

    fn unknown(&mut self, unknown: Unknown, sort: Sort) -> Id {
        if let Some(&known) = self.unknowns.get(&unknown) {
            return known;
        }
        let name = format!("u{}", self.unknowns.len()).into();
        let distribution = self.distribution(unknown, sort);
        let id = self.question.arena.declare_var(Variable { distribution, ..Variable::new(name, sort) });
        self.question.unknowns.push(unknown);
        self.unknowns.insert(unknown, id);
        id
    }

    /// One whose support holds every value that the unknown can have.
    fn distribution(&self, unknown: Unknown, sort: Sort) -> Option<Distribution> {
        let language = self.question.language;
        let vars = language.arena.vars();
        match unknown {
            Unknown::Ending(_) => Some(Distribution::Uniform(Val::int(0), Val::int(language.outcomes.len()))),
            Unknown::Variable { var, .. } if sort.is_stream() || !self.exposure.may_change(var) => {
                vars[var].distribution.clone()
            }
            // Programs cannot bring streams of their own, so this is one of those declared.
            Unknown::Argument { param, .. } if sort.is_stream() && self.hole(param) == Hole::Var(sort) => {
                let mut declared = vars.iter().filter(|var| var.sort == sort).map(|var| &var.distribution);
                let first = declared.next()?;
                if declared.all(|other| other == first) { first.clone() } else { None }
            }
            Unknown::Argument { param, .. } => {
                let range = language.operators[self.question.operator].params[param].range.as_ref()?;
                let bounds = match self.question.indexed_range(unknown) {
                    Some(_) => Range::below(range.count()),
                    None => range.clone(),
                };
                Some(Distribution::Uniform(Val::number(sort, bounds.low), Val::number(sort, bounds.high)))
            }
            Unknown::Variable { .. } | Unknown::Undefined { .. } | Unknown::Address(_) => None,
        }
    }

    /// A term of the spec, read in `state`.
    fn term(&mut self, id: Id, state: RuleState, context: &mut CallContext) -> Option<Id> {
        if let Some(&known) = context.translated.get(&(id, state)) {
            return Some(known);
        }
        self.work = self.work.checked_sub(1)?;
        let spec = &self.question.language.arena;
        let sort = spec.sort(id);
        let translated = match spec.head(id) {
            Head::Lit => self.question.arena.lit(spec.value(id)?),
            Head::Formal(place) => context.formals[place as usize],
            Head::Var(var) => self.unknown(Unknown::Variable { state, var: var as usize }, sort),
            Head::Placeholder(placeholder) => match placeholder.into() {
                Meta::Param(param) | Meta::Next(param) => self.argument(param, state, sort),
                Meta::Address(address) => self.unknown(Unknown::Address(address), sort),
                Meta::At(inner) => self.operands(id, inner, context)?[0],
            },
            Head::Defined => self.defined(spec.args(id)[0], state),
            Head::Call(fun) => {
                let args = self.operands(id, state, context)?;
                self.call(fun, args)?
            }
            Head::Op(op) => {
                let args = self.operands(id, state, context)?;
                normalized(&mut self.question.arena, op, args)
            }
            Head::Symbol(_) | Head::Stmt(_) | Head::Outcome(_) | Head::Flat(_) => return None,
        };
        context.translated.insert((id, state), translated);
        Some(translated)
    }

    fn operands(&mut self, id: Id, state: RuleState, context: &mut CallContext) -> Option<Args> {
        let args = self.question.language.arena.args(id);
        grow(|| args.iter().map(|&arg| self.term(arg, state, context)).collect())
    }

    fn argument(&mut self, param: usize, state: RuleState, sort: Sort) -> Id {
        let state = if let Hole::Const(_) = self.hole(param) { RuleState::Input } else { state };
        let unknown = Unknown::Argument { state, param };
        let term = self.unknown(unknown, sort);
        let Some(range) = self.question.indexed_range(unknown) else { return term };
        let arena = &mut self.question.arena;
        let [low, step] = [&range.low, &range.step].map(|number| arena.lit(Val::number(sort, number.clone())));
        let scaled = if range.step.is_one() { term } else { arena.op(Op::Mul, &[step, term]) };
        arena.op(Op::Add, &[scaled, low])
    }

    fn defined(&mut self, argument: Id, state: RuleState) -> Id {
        if let Some(Meta::Param(param)) = Meta::at_root(&self.question.language.arena, argument)
            && matches!(self.hole(param), Hole::Expr(_))
            && self.exposure.may_be_undefined(OperatorParam { operator: self.question.operator, param })
        {
            let undefined = self.unknown(Unknown::Undefined { state, param }, Sort::Bool);
            return self.question.arena.not(undefined);
        }
        Id::TRUE
    }

    fn call(&mut self, fun: FunId, args: Args) -> Option<Id> {
        let key = (fun, args.clone());
        if let Some(&known) = self.calls.get(&key) {
            return Some(known);
        }
        let fun = self.question.language.arena.fun(fun);
        let mut context = CallContext { formals: args, ..CallContext::default() };
        let requires = grow(|| self.term(fun.requires, RuleState::Input, &mut context))?;
        let body = grow(|| self.term(fun.body, RuleState::Input, &mut context))?;
        let zero = self.question.arena.zero(fun.result);
        let total = normalized(&mut self.question.arena, Op::Ite, Args::from_slice(&[requires, body, zero]));
        self.calls.insert(key, total);
        Some(total)
    }
}

/// An application in a spelling that equal terms are likelier to share, with literals folded.
pub fn normalized(arena: &mut Arena, op: Op, mut args: Args) -> Id {
    if let Some(value) = folded(arena, op, &args) {
        return arena.lit(value);
    }
    match (op, &args[..]) {
        (Op::And, &[a, b]) => arena.and(a, b),
        (Op::Or, &[a, b]) => arena.or(a, b),
        (Op::Ite, &[Id::TRUE, taken, _] | &[Id::FALSE, _, taken]) => taken,
        (Op::Eq, &[a, b]) if a == b => Id::TRUE,
        (Op::Ne, _) => {
            let equal = normalized(arena, Op::Eq, args);
            arena.not(equal)
        }
        (Op::Head, &[stream]) => {
            let first = arena.int(0);
            normalized(arena, Op::Nth, Args::from_slice(&[stream, first]))
        }
        (Op::Tail, &[stream]) => {
            let one = arena.int(1);
            normalized(arena, Op::Drop, Args::from_slice(&[stream, one]))
        }
        (Op::Nth | Op::Drop, &[stream, count]) if arena.head(stream) == Head::Op(Op::Drop) => {
            let [inner, dropped, _] = arena.operands(stream);
            let sum = arena.count(count).zip(arena.count(dropped)).and_then(|(a, b)| a.checked_add(b));
            let args = sum.map_or([stream, count], |sum| [inner, arena.int(sum.into())]);
            arena.op(op, &args)
        }
        (Op::Eq | Op::Add | Op::Mul | Op::BvAnd | Op::BvOr | Op::BvXor, _) => {
            // This arena was filled from the rules alone, so its ids are the same on every run.
            args.sort_by_key(|arg| arg.index());
            arena.op(op, &args)
        }
        _ => arena.op(op, &args),
    }
}

fn folded(arena: &Arena, op: Op, args: &[Id]) -> Option<Val> {
    let values: Vec<Val> = args.iter().map(|&arg| arena.value(arg)).collect::<Option<_>>()?;
    let (value, _) = apply(op, &values.iter().collect::<Vec<_>>(), CHECK_BITS)?;
    Some(value)
}
