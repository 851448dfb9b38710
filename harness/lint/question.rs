//! One operator's cases as terms over unknowns that are independent of each other.

use crate::search::Search;
use crate::spec::{Hole, LanguageDef, Meta, Rule};
use crate::term::{
    Arena, Args, Batch, CHECK_BITS, Distribution, FunId, Head, Id, Lanes, Op, OperatorId, Sort, Val, Variable, apply,
    grow,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most nodes that one operator's triggers may have once each `fun` is written out.
pub const MAX_NODES: usize = 1 << 20;

/// Something that a trigger or a premise asks about. States are numbered as in [`Head::At`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// How this parameter steps; see [`ending_number`].
    Ending(usize),
    Variable {
        state: u32,
        var: usize,
    },
    Argument {
        state: u32,
        param: usize,
    },
    Undefined {
        state: u32,
        param: usize,
    },
}

impl Unknown {
    pub fn state(self) -> u32 {
        match self {
            Unknown::Ending(_) => 0,
            Unknown::Variable { state, .. } | Unknown::Argument { state, .. } | Unknown::Undefined { state, .. } => {
                state
            }
        }
    }

    /// The same thing in the input state.
    pub fn at_input(mut self) -> Unknown {
        if let Unknown::Variable { state, .. } | Unknown::Argument { state, .. } | Unknown::Undefined { state, .. } =
            &mut self
        {
            *state = 0;
        }
        self
    }
}

/// A value for each unknown.
pub type Case = Vec<Val>;

/// `done` is 0, going on is 1, and the other outcomes follow. Witnesses shrink towards 0.
fn ending_number(language: &LanguageDef, ending: Option<Id>) -> i64 {
    match ending.map(|outcome| language.arena.head(outcome)) {
        Some(Head::Outcome(outcome)) if outcome.index() == 0 => 0,
        Some(Head::Outcome(index)) => index.index() as i64 + 1,
        _ => 1,
    }
}

pub fn ending_of(language: &LanguageDef, number: usize) -> Option<Id> {
    (number != 1).then(|| language.outcomes[number.saturating_sub(1)].0)
}

/// What the rules as a whole let an operator meet.
pub struct Reach {
    /// Whether a source program can hold an undefined expression.
    partial: bool,
    /// The operators and parameters to which a rule's target can pass one.
    passed: FxHashSet<(OperatorId, usize)>,
    /// The variables that a rule may change, after which their law no longer bounds them.
    changed: FxHashSet<usize>,
}

impl Reach {
    pub fn of(language: &LanguageDef) -> Reach {
        let arena = &language.arena;
        let is_partial = |head| match head {
            Head::Op(op) => op.is_partial(),
            Head::Call(index) => arena.fun(index).domain != Id::TRUE,
            _ => false,
        };
        let (mut pending, mut flows) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        let mut changed = FxHashSet::default();
        for rule in &language.rules {
            let updated = rule.updates.iter().map(|update| update.variable);
            for id in arena.subterms(&[rule.target]).into_iter().chain(updated) {
                let operator = match arena.head(id) {
                    Head::Stmt(operator) => operator,
                    Head::Var(var) if changed.insert(var as usize) => continue,
                    _ => continue,
                };
                for (param, &arg) in arena.args(id).iter().enumerate().filter(|(_, arg)| arena.kind(**arg).is_some()) {
                    for head in arena.subterms(&[arg]).into_iter().map(|part| arena.head(part)) {
                        match Meta::of(head) {
                            Some(Meta::Param(from)) => flows.entry((rule.operator, from)).or_default(),
                            _ if is_partial(head) => &mut pending,
                            _ => continue,
                        }
                        .push((operator, param));
                    }
                }
            }
        }
        let mut passed = FxHashSet::default();
        while let Some(place) = pending.pop() {
            if passed.insert(place) {
                pending.extend(flows.get(&place).into_iter().flatten());
            }
        }
        Reach { partial: language.uses.iter().any(|&head| is_partial(head)), passed, changed }
    }
}

pub struct Question<'a> {
    pub language: &'a LanguageDef,
    pub operator: OperatorId,
    /// Its variables are the unknowns. It holds no `fun`.
    pub arena: Arena,
    pub unknowns: Vec<Unknown>,
    /// The operator's rules, in the order in which they are written.
    pub rules: Vec<&'a Rule>,
    pub triggers: Vec<Id>,
    /// For each rule, where it applies: its premises and its trigger.
    pub conditions: Vec<Id>,
    batch: Batch,
    pub search: Search,
}

struct Translator<'q, 'a> {
    question: &'q mut Question<'a>,
    reach: &'q Reach,
    terms: FxHashMap<Unknown, Id>,
    calls: FxHashMap<(FunId, Args), Id>,
    /// Nodes that may still be visited.
    work: usize,
}

/// What has been translated in one rule or one call, by term and state.
type Memo = FxHashMap<(Id, u32), Id>;

impl<'a> Question<'a> {
    /// `None` if the triggers are larger than [`MAX_NODES`].
    pub fn new(language: &'a LanguageDef, reach: &Reach, operator: OperatorId) -> Option<Question<'a>> {
        let mut rules: Vec<&Rule> = language.rules_of(operator).collect();
        rules.sort_by_key(|rule| rule.span.reading_order());
        let (arena, unknowns, triggers, conditions, batch) = Default::default();
        let mut question = Question {
            language,
            operator,
            arena,
            unknowns,
            rules,
            triggers,
            conditions,
            batch,
            search: Search::with_lists_up_to(1 << 10),
        };
        let (terms, calls, mut memo) = Default::default();
        let mut translator = Translator { question: &mut question, reach, terms, calls, work: MAX_NODES };
        for index in 0..translator.question.rules.len() {
            let (rule, mut condition) = (translator.question.rules[index], Id::TRUE);
            for premise in &rule.premises {
                let ending = translator.unknown(Unknown::Ending(premise.param), Sort::Int);
                let arena = &mut translator.question.arena;
                let number = arena.int(ending_number(language, premise.ending));
                let fits = arena.op(Op::Eq, &[ending, number]);
                condition = arena.and(condition, fits);
            }
            let trigger = translator.term(rule.guard, 0, &[], &mut memo)?;
            let Question { arena, triggers, conditions, .. } = &mut *translator.question;
            triggers.push(trigger);
            conditions.push(arena.and(condition, trigger));
        }
        Some(question)
    }

    pub fn simplest(&self) -> Case {
        self.arena.vars().iter().map(Variable::default_value).collect()
    }

    /// Evaluates in up to [`Batch::MAX`] cases at once. Values that `read` makes are forgotten afterwards.
    pub fn evaluate<T>(&mut self, cases: &[Case], read: impl FnOnce(&mut Batch, &mut Arena) -> T) -> T {
        let values = self.arena.heap.count();
        let words: Vec<_> = cases.iter().flatten().map(|value| self.arena.heap.pack(value.clone())).collect();
        self.batch.load(&words, cases.len());
        let result = read(&mut self.batch, &mut self.arena);
        self.arena.heap.truncate(values);
        result
    }

    /// The cases in which `goal` holds, and those in which a number grows too long to tell.
    pub fn test(&mut self, goal: Id, cases: &[Case]) -> (Lanes, Lanes) {
        self.evaluate(cases, |batch, arena| batch.test(arena, goal, batch.all()))
    }

    pub fn value(&mut self, id: Id, case: &Case) -> Option<Val> {
        self.evaluate(std::slice::from_ref(case), |batch, arena| {
            let word = batch.value(arena, id, 0);
            arena.heap.unpack(word, arena.sort(id))
        })
    }

    /// The rules that apply in a case, as places in [`Question::rules`].
    pub fn applying(&mut self, case: &Case) -> Vec<usize> {
        let conditions = self.conditions.clone();
        self.evaluate(std::slice::from_ref(case), |batch, arena| {
            (0..conditions.len()).filter(|&rule| batch.test(arena, conditions[rule], 1).0 != 0).collect()
        })
    }

    /// Each parameter that a rule steps, and how it does in this case.
    pub fn endings(&self, case: &Case) -> Vec<(usize, Option<Id>)> {
        let ending = |(unknown, value): (&Unknown, &Val)| match *unknown {
            Unknown::Ending(param) => Some((param, ending_of(self.language, value.integer()?.try_into().ok()?))),
            _ => None,
        };
        let mut endings: Vec<_> = self.unknowns.iter().zip(case).filter_map(ending).collect();
        endings.sort_by_key(|(param, _)| *param);
        endings
    }
}

impl Translator<'_, '_> {
    fn unknown(&mut self, unknown: Unknown, sort: Sort) -> Id {
        if let Some(&known) = self.terms.get(&unknown) {
            return known;
        }
        let (language, operator) = (self.question.language, self.question.operator);
        let vars = language.arena.vars();
        let law = match unknown {
            Unknown::Ending(_) => Some(Distribution::Uniform(Val::int(0), Val::int(language.outcomes.len()))),
            Unknown::Variable { var, .. } if sort.is_stream() || !self.reach.changed.contains(&var) => {
                vars[var].distribution.clone()
            }
            // Programs cannot bring streams of their own, so this is one of those declared.
            Unknown::Argument { param, .. }
                if sort.is_stream() && language.operators[operator].params[param].hole == Hole::Var(sort) =>
            {
                let mut laws = vars.iter().filter(|var| var.sort == sort).map(|var| &var.distribution);
                laws.next().filter(|first| laws.all(|law| law == *first)).cloned().flatten()
            }
            _ => None,
        };
        let name = format!("u{}", self.terms.len()).into();
        let id = self.question.arena.declare_var(Variable { name, sort, hidden: false, distribution: law });
        self.question.unknowns.push(unknown);
        self.terms.insert(unknown, id);
        id
    }

    /// A term of the spec, read in `state`. In the body of a `fun`, `formals` are its arguments.
    fn term(&mut self, id: Id, state: u32, formals: &[Id], memo: &mut Memo) -> Option<Id> {
        if let Some(&known) = memo.get(&(id, state)) {
            return Some(known);
        }
        self.work = self.work.checked_sub(1)?;
        let (language, operator) = (self.question.language, self.question.operator);
        let (spec, params) = (&language.arena, &language.operators[operator].params);
        let (args, sort) = (spec.args(id), spec.sort(id));
        let mut operands = |this: &mut Self, state: u32| {
            grow(|| args.iter().map(|&arg| this.term(arg, state, formals, memo)).collect::<Option<Args>>())
        };
        let result = match spec.head(id) {
            Head::Formal(index) => formals[index as usize],
            Head::Var(var) => self.unknown(Unknown::Variable { state, var: var as usize }, sort),
            Head::Placeholder(placeholder) => match placeholder.into() {
                Meta::Param(param) | Meta::Next(param) => {
                    let state = if matches!(params[param].hole, Hole::Const(_)) { 0 } else { state };
                    self.unknown(Unknown::Argument { state, param }, sort)
                }
                Meta::At(inner) => operands(self, inner.slot() as u32)?[0],
            },
            Head::Defined => match Meta::at_root(spec, args[0]) {
                Some(Meta::Param(param))
                    if matches!(params[param].hole, Hole::Expr(_))
                        && (self.reach.partial || self.reach.passed.contains(&(operator, param))) =>
                {
                    let undefined = self.unknown(Unknown::Undefined { state, param }, Sort::Bool);
                    self.question.arena.not(undefined)
                }
                _ => Id::TRUE,
            },
            Head::Call(index) => {
                let args = operands(self, state)?;
                self.call(index, args)?
            }
            Head::Op(op) => {
                let args = operands(self, state)?;
                build(&mut self.question.arena, op, args)
            }
            _ => self.question.arena.lit(spec.value(id)?),
        };
        memo.insert((id, state), result);
        Some(result)
    }

    fn call(&mut self, index: FunId, args: Args) -> Option<Id> {
        let key = (index, args);
        if let Some(&known) = self.calls.get(&key) {
            return Some(known);
        }
        let (fun, mut memo) = (self.question.language.arena.fun(index), Memo::default());
        let [requires, body] = [fun.requires, fun.body].map(|part| grow(|| self.term(part, 0, &key.1, &mut memo)));
        let zero = self.question.arena.zero(fun.result);
        let result = build(&mut self.question.arena, Op::Ite, Args::from_slice(&[requires?, body?, zero]));
        self.calls.insert(key, result);
        Some(result)
    }
}

/// An application in a spelling that equal terms are likelier to share, with literals folded.
pub fn build(arena: &mut Arena, op: Op, mut args: Args) -> Id {
    let values: Option<Vec<Val>> = args.iter().map(|&arg| arena.value(arg)).collect();
    if let Some((value, _)) = values.and_then(|values| apply(op, &values.iter().collect::<Vec<_>>(), CHECK_BITS)) {
        return arena.lit(value);
    }
    match (op, &args[..]) {
        (Op::And, &[a, b]) => arena.and(a, b),
        (Op::Or, &[a, b]) => arena.or(a, b),
        (Op::Ite, &[Id::TRUE, taken, _] | &[Id::FALSE, _, taken]) => taken,
        (Op::Eq, &[a, b]) if a == b => Id::TRUE,
        (Op::Ne, _) => {
            let equal = build(arena, Op::Eq, args);
            arena.not(equal)
        }
        (Op::Head | Op::Tail, &[stream]) => {
            let count = arena.int(i64::from(op == Op::Tail));
            build(arena, if op == Op::Head { Op::Nth } else { Op::Drop }, Args::from_slice(&[stream, count]))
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
