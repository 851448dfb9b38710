//! A resolved spec. Names have become numbers, and terms live in the spec's arena.

use super::notation::Notations;
use super::{Diagnostic, Encoding, FlatCode, Meta, Problem, Range, RuleState, Source, Span};
use crate::term::{Arena, Flat, Head, Id, OperatorId, Sort, State, Term, Value, Variable, id_type};
use std::sync::{Arc, OnceLock};
use typed_index_collections::TiVec;

id_type! {
    /// A rule of a spec.
    RuleId
}

id_type! {
    /// A claim of a spec.
    ClaimId
}

/// What a parameter of a statement operator holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hole {
    Stmt,
    Expr(Sort),
    Var(Sort),
    Const(Sort),
}

impl Hole {
    pub fn sort(self) -> Option<Sort> {
        match self {
            Hole::Stmt => None,
            Hole::Expr(sort) | Hole::Var(sort) | Hole::Const(sort) => Some(sort),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Arc<str>,
    pub hole: Hole,
    /// For a `const`: the literals that it takes, if not all.
    pub range: Option<Range>,
    /// Whether it is written as an address, and holds the distance to that from its instruction.
    pub is_relative: bool,
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub name: Arc<str>,
    pub params: Vec<Param>,
    pub internal: bool,
    /// Its rules may overlap.
    pub nondet: bool,
    /// Whether a run that comes to it may make a choice, in its own rules or in those of what they start.
    pub chooses: bool,
    pub encoding: Option<Encoding>,
    /// Its rules, those with the fewest premises first.
    pub rules: Vec<RuleId>,
    /// Whether the spec has a fault in the operator or in one of its rules. Then some of them are missing here.
    pub faulty: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Premise {
    /// The parameter that is stepped.
    pub param: usize,
    /// The outcome with which it ends, or `None` if it goes on.
    pub ending: Option<Id>,
    pub target_name: Arc<str>,
    pub output_name: Arc<str>,
}

impl Premise {
    /// Whether a step to `target` is the kind that this premise asks for.
    #[inline(always)]
    pub fn accepts(&self, arena: &Arena, target: Id) -> bool {
        self.ending.map_or_else(|| !arena.is_outcome(target), |outcome| outcome == target)
    }
}

#[derive(Clone, Debug)]
pub struct Update {
    /// A variable, or a `var` parameter.
    pub variable: Id,
    /// As written, which is how the concrete side reads it.
    pub value: Id,
    /// With `defined` expanded down to the parameters, for the symbolic side.
    pub expanded: Id,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub label: Arc<str>,
    pub operator: OperatorId,
    pub premises: Vec<Premise>,
    /// As written; `true` with no `when`; and for `otherwise`, the negation of the other rules' triggers.
    pub trigger: Id,
    /// The trigger with `defined` expanded down to the parameters.
    pub guard: Id,
    pub otherwise: bool,
    pub target: Id,
    /// The state that the output starts from.
    pub base: RuleState,
    pub updates: Vec<Update>,
    /// The name and the sort of each [symbol](Head::Symbol) of its `for any`.
    pub any: Vec<(Arc<str>, Sort)>,
    /// Whether applying the rule starts another round of a loop.
    pub loops: bool,
    /// What this rule calls the operator's parameters and the input state.
    pub param_names: Vec<Arc<str>>,
    pub input_name: Arc<str>,
    pub span: Span,
    pub label_span: Span,
    pub trigger_span: Option<Span>,
}

impl Rule {
    pub fn premise(&self, param: usize) -> Option<&Premise> {
        self.premises.iter().find(|premise| premise.param == param)
    }

    /// Whether the operator's arguments can step in a way that fits the premises of both rules.
    pub fn compatible(&self, other: &Rule) -> bool {
        self.premises.iter().all(|own| other.premise(own.param).is_none_or(|theirs| theirs.ending == own.ending))
    }
}

#[derive(Clone, Debug)]
pub struct Example {
    pub label: Arc<str>,
    /// The variables that the program names beyond the spec's.
    pub extra: Vec<Variable>,
    pub program: Term,
    pub from: State<Value>,
    /// Each result of the program fits one of these, and each of these fits a result.
    pub endings: Vec<Ending>,
    pub span: Span,
}

/// An outcome, and the last values of some variables.
#[derive(Clone, Debug)]
pub struct Ending {
    pub outcome: Id,
    pub values: State<Value>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub label: Arc<str>,
    pub params: Vec<Param>,
    /// Over [`Meta::Param`](super::Meta::Param).
    pub sides: [Id; 2],
    /// It speaks only of the initial states in which this holds.
    pub condition: Id,
    /// The right side may have results that the left lacks.
    pub refines: bool,
    pub span: Span,
}

impl Claim {
    /// A side or the condition, with these arguments for the parameters.
    pub fn instance(arena: &mut Arena, part: Id, arguments: &[Id]) -> Id {
        let filled = arena.replace(part, &mut |arena, id| match Meta::at_root(arena, id) {
            Some(Meta::Param(place)) => Some(arguments[place]),
            _ => None,
        });
        arena.expand_defined(filled)
    }
}

#[derive(Clone)]
pub struct LanguageDef {
    pub name: Arc<str>,
    /// The file that was loaded, and then each that it extends.
    pub sources: Arc<[Source]>,
    /// Declares every variable, `fun`, operator and outcome, in the order of the lists here.
    pub arena: Arena,
    /// The operators and `fun`s that programs may use.
    pub uses: Vec<Head>,
    /// `done`, and then each `final` with its place.
    pub outcomes: Vec<(Id, Span)>,
    pub operators: TiVec<OperatorId, Operator>,
    pub notations: Notations,
    /// `None` unless a program is flat code.
    pub code: Option<FlatCode>,
    pub rules: TiVec<RuleId, Rule>,
    pub examples: Vec<Example>,
    pub claims: TiVec<ClaimId, Claim>,
    /// Whether some operator [chooses](Operator::chooses).
    pub has_choice: bool,
    /// What the lint says with no solver. Every check asks, so it is found once.
    pub linted: OnceLock<Vec<Diagnostic>>,
}

impl LanguageDef {
    pub fn rules_of(&self, operator: OperatorId) -> impl Iterator<Item = &Rule> {
        self.operators[operator].rules.iter().map(|&rule| &self.rules[rule])
    }

    /// The parameters that some rule of the operator steps, in order.
    pub fn stepped(&self, operator: OperatorId) -> Vec<usize> {
        let mut params: Vec<usize> = self.rules_of(operator).flat_map(|rule| &rule.premises).map(|p| p.param).collect();
        params.sort_unstable();
        params.dedup();
        params
    }

    /// Every way in which `params` can step, each going on (`None`) or ending with an outcome. `None` past `limit`.
    pub fn endings(&self, params: usize, limit: usize) -> Option<Vec<Vec<Option<Id>>>> {
        let ways: Vec<Option<Id>> = [None].into_iter().chain(self.outcomes.iter().map(|(id, _)| Some(*id))).collect();
        let count = ways.len().checked_pow(params.try_into().ok()?).filter(|&count| count <= limit)?;
        let digit =
            |number: usize, place: usize| ways[number / ways.len().pow((params - 1 - place) as u32) % ways.len()];
        Some((0..count).map(|number| (0..params).map(|place| digit(number, place)).collect()).collect())
    }

    /// Whether the program holds no internal operator and no hidden variable. Flat code must be at its start.
    pub fn is_source(&self, arena: &Arena, program: Id) -> bool {
        if self.code.is_some() && !arena.is_at_start(program) {
            return false;
        }
        !arena.mentions(program, &|head| match head {
            Head::Stmt(index) => self.operators[index].internal,
            Head::Var(index) => arena.vars()[index as usize].hidden,
            _ => false,
        })
    }

    /// Whether a run can go round.
    pub fn can_loop(&self) -> bool {
        self.rules.iter().any(|rule| rule.loops || self.arena.head(rule.target) == Head::Flat(Flat::Goto))
    }

    /// What to pass as SPEC on a command line.
    pub fn argument(&self) -> &str {
        &self.sources[0].name
    }

    pub fn locate(&self, problem: Problem) -> Diagnostic {
        problem.locate(&self.sources)
    }

    /// `file:line` of a span.
    pub fn place(&self, span: Span) -> String {
        let source = &self.sources[span.file as usize];
        format!("{}:{}", source.name, source.position(span.start).0)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.sources[span.file as usize].text[span.range()]
    }
}
