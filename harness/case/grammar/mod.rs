//! What can be generated for a spec: its categories of expression, the productions of each, and its statements.

mod categories;
mod counting;
mod counting_search;
pub(super) mod machine;
mod nestings;
mod palette;
mod productions;
mod reach;
mod roles;
mod sequences;
mod special;
mod sweep;
mod trials;

pub use categories::{BOOL, Category, CategoryId};
pub use palette::{Palette, ScalarPalette};
pub use productions::{Production, ProductionId};
pub use roles::{AssignmentRole, LOOP_ROLE, Roles};
pub use sweep::{Feed, Layout, PairGroup, Stage, Sweep, Task};

use super::swarm::Switch;
use super::weights;
use crate::engine::offered_operators;
use crate::spec::{Hole, LanguageDef};
use crate::term::{Arena, Args, Binding, Head, Id, Op, OperatorId, Sort, id_type};
use machine::Machine;
use smallvec::SmallVec;
use std::iter::repeat_n;
use typed_index_collections::TiVec;

id_type! {
    /// A form of a grammar.
    FormId
}

/// A [`Hole`] whose sort has been looked up in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    Stmt,
    Expr(CategoryId),
    Var(CategoryId),
    Const(CategoryId),
}

impl Blank {
    pub fn category(self) -> Option<CategoryId> {
        match self {
            Blank::Stmt => None,
            Blank::Expr(category) | Blank::Var(category) | Blank::Const(category) => Some(category),
        }
    }
}

/// A statement operator that source programs can hold.
#[derive(Clone, Debug)]
pub struct Form {
    pub operator: OperatorId,
    pub blanks: Vec<Blank>,
    /// How many of its blanks hold a statement.
    pub arms: usize,
    pub switch: Switch,
}

impl Form {
    /// Whether it holds no statement.
    pub fn is_leaf(&self) -> bool {
        self.arms == 0
    }

    /// The place and the category of its first `var` parameter.
    pub fn variable(&self) -> Option<(usize, CategoryId)> {
        self.blanks.iter().enumerate().find_map(|(place, &blank)| match blank {
            Blank::Var(category) => Some((place, category)),
            Blank::Stmt | Blank::Expr(_) | Blank::Const(_) => None,
        })
    }
}

/// Lists in which each entry stands as often as it should be chosen.
#[derive(Default)]
pub struct Lotteries {
    /// The forms with no statement in them.
    pub leaves: Vec<FormId>,
    /// The other forms.
    pub compounds: Vec<FormId>,
    /// The productions that compare numbers in programs.
    pub comparisons: Vec<ProductionId>,
    /// The categories of the term of a case.
    pub terms: Vec<CategoryId>,
}

pub struct Grammar {
    /// The spec's arena with the grammar's own terms added. Cases are made in clones of it.
    pub arena: Arena,
    /// The σ that maps each variable to itself.
    pub identity: Vec<Id>,
    pub sweep: Sweep,
    pub(super) categories: TiVec<CategoryId, Category>,
    pub(super) productions: TiVec<ProductionId, Production>,
    pub(super) forms: TiVec<FormId, Form>,
    /// The category of each variable.
    pub(super) var_categories: Vec<CategoryId>,
    pub(super) lotteries: Lotteries,
    pub(super) roles: Roles,
    /// In place of those roles, if programs are flat code.
    pub(super) machine: Option<Machine>,
    pub(super) has_ranges: bool,
    /// How the notation of the sequence groups, if it is infix.
    sequence_binding: Option<Binding>,
    /// Whether a generated term can be undefined.
    pub(super) partial: bool,
    /// How many words of a swarm its switches take.
    pub(super) swarm_words: usize,
}

impl Grammar {
    /// The whole grammar of `language`. `arena` is the language's own, or one that extends it.
    pub fn new(language: &LanguageDef, arena: Arena) -> Grammar {
        Grammar::keeping(language, arena, &|_| true)
    }

    /// The grammar with only the statements, operators and `fun`s that `keeps` accepts.
    pub fn keeping(language: &LanguageDef, mut arena: Arena, keeps: &dyn Fn(Head) -> bool) -> Grammar {
        let mut heads = offered_operators(language);
        heads.retain(|&head| keeps(head));
        let identity = arena.identity();
        let only_maps = categories::indexes_only_maps(language);
        let is_partial = |&head: &Head| arena.is_partial(head) && !(only_maps && categories::takes_index(head));
        let partial = heads.iter().any(is_partial);
        let mut grammar = Grammar {
            categories: categories::in_play(language, &mut arena, &heads),
            partial,
            arena,
            identity,
            sweep: Sweep::default(),
            productions: TiVec::new(),
            forms: TiVec::new(),
            var_categories: Vec::new(),
            lotteries: Lotteries::default(),
            roles: Roles::default(),
            machine: None,
            sequence_binding: None,
            has_ranges: language.has_ranges(),
            swarm_words: 0,
        };
        // Each of these reads what those before it have added.
        grammar.var_categories = language.arena.vars().iter().filter_map(|var| grammar.category(var.sort)).collect();
        grammar.add_productions(language, &heads);
        grammar.add_forms(language, keeps);
        grammar.swarm_words = Switch::words(heads.len(), grammar.forms.len());
        grammar.lotteries.comparisons = grammar.comparison_lottery();
        grammar.lotteries.terms = grammar.term_lottery();
        if language.code.is_some() {
            grammar.machine = Some(Machine::find(language, &grammar));
        } else {
            grammar.roles = Roles::read(language, &grammar);
            grammar.sequence_binding = grammar.binding_of_sequence(language);
            grammar.roles = grammar.roles.clone().with_control(language, &grammar);
        }
        grammar.sweep = Sweep::new(&grammar);
        grammar
    }

    /// Adds each operator of source programs whose blanks can all be filled.
    fn add_forms(&mut self, language: &LanguageDef, keeps: &dyn Fn(Head) -> bool) {
        for (operator, declared) in language.operators.iter_enumerated() {
            if declared.internal || !keeps(Head::Stmt(operator)) {
                continue;
            }
            let blanks: Option<Vec<Blank>> = declared.params.iter().map(|param| self.blank(param.hole)).collect();
            let Some(blanks) = blanks else { continue };
            let arms = blanks.iter().filter(|&&blank| blank == Blank::Stmt).count();
            let weight = if blanks.is_empty() { weights::BARE_FORM } else { weights::FORM };
            let switch = Switch::of_form(self.forms.len());
            let form = self.forms.push_and_get_key(Form { operator, blanks, arms, switch });
            let lottery = if arms == 0 { &mut self.lotteries.leaves } else { &mut self.lotteries.compounds };
            lottery.extend(repeat_n(form, weight));
        }
    }

    fn comparison_lottery(&self) -> Vec<ProductionId> {
        let compares_numbers = |production: &Production| {
            production.in_programs
                && matches!(production.head, Head::Op(op) if op.is_comparison())
                && self.sort(production.operands[0]).is_numeric()
        };
        self.categories[BOOL].lottery.iter().copied().filter(|&id| compares_numbers(&self.productions[id])).collect()
    }

    /// Just over half of the terms are conditions.
    fn term_lottery(&self) -> Vec<CategoryId> {
        let mut lottery = Vec::new();
        for (id, category) in self.categories.iter_enumerated() {
            if id == BOOL || category.sort.is_stream() {
                continue;
            }
            let common = !category.vars.is_empty() && category.sort.scalar().is_some();
            lottery.extend(repeat_n(id, if common { weights::SCALAR_TERM } else { weights::OTHER_TERM }));
        }
        lottery.resize(2 * lottery.len() + 1, BOOL);
        lottery
    }

    /// Whether the language has a finite source program.
    pub fn has_programs(&self) -> bool {
        !self.lotteries.leaves.is_empty()
    }

    /// Whether the term of every case is a `Bool`.
    pub fn has_only_conditions(&self) -> bool {
        self.lotteries.terms.iter().all(|&category| category == BOOL)
    }

    #[inline]
    pub(super) fn category(&self, sort: Sort) -> Option<CategoryId> {
        self.categories.position(|category| category.sort == sort)
    }

    #[inline]
    pub(super) fn sort(&self, category: CategoryId) -> Sort {
        self.categories[category].sort
    }

    /// The place of a variable in a state.
    pub(super) fn index_of(&self, variable: Id) -> Option<usize> {
        if let Head::Var(var) = self.arena.head(variable) { Some(var as usize) } else { None }
    }

    pub(super) fn is_fixed(&self, variable: Id) -> bool {
        self.index_of(variable).is_some_and(|var| self.arena.vars()[var].is_fixed)
    }

    /// The form of a statement.
    pub(super) fn form_of(&self, arena: &Arena, statement: Id) -> Option<FormId> {
        self.forms.position(|form| arena.head(statement) == Head::Stmt(form.operator))
    }

    /// A statement as a whole program. An instruction becomes code of its own.
    pub(super) fn program(&self, arena: &mut Arena, statement: Id) -> Id {
        if self.machine.is_some() { arena.try_program(&[statement]).unwrap_or(statement) } else { statement }
    }

    /// What `hole` takes, or `None` if the language has nothing that fits it.
    pub(super) fn blank(&self, hole: Hole) -> Option<Blank> {
        match hole {
            Hole::Stmt => Some(Blank::Stmt),
            Hole::Expr(sort) => self.category(sort).map(Blank::Expr),
            Hole::Const(sort) => self.category(sort).map(Blank::Const),
            Hole::Var(sort) => self.category(sort).filter(|&id| !self.categories[id].vars.is_empty()).map(Blank::Var),
        }
    }

    pub(super) fn productions_of(&self, category: CategoryId) -> impl Iterator<Item = &Production> {
        self.categories[category].productions.iter().map(|&id| &self.productions[id])
    }

    /// The productions of a category that programs may use.
    pub(super) fn source_productions(&self, category: CategoryId) -> impl Iterator<Item = &Production> {
        self.productions_of(category).filter(|production| production.in_programs)
    }

    /// The production that applies `op` to a first operand of this category, if programs may.
    pub(super) fn production(&self, op: Op, operand: CategoryId, result: CategoryId) -> Option<&Production> {
        self.source_productions(result).find(|found| found.head == Head::Op(op) && found.operands[0] == operand)
    }

    pub(super) fn leaf_forms(&self) -> impl Iterator<Item = &Form> {
        self.forms.iter().filter(|form| form.is_leaf())
    }

    /// `!condition`, if programs may say that.
    pub(super) fn not(&self, arena: &mut Arena, condition: Id) -> Option<Id> {
        Some(self.production(Op::Not, BOOL, BOOL)?.apply(arena, &[condition]))
    }

    /// `first && second`, if programs may say that.
    pub(super) fn and(&self, arena: &mut Arena, first: Id, second: Id) -> Option<Id> {
        Some(self.production(Op::And, BOOL, BOOL)?.apply(arena, &[first, second]))
    }

    pub(super) fn assign(&self, arena: &mut Arena, role: AssignmentRole, variable: Id, value: Id) -> Id {
        self.fill(arena, &self.forms[role.form], &[(role.variable, variable), (role.value, value)])
    }

    /// The simplest thing that a blank can hold.
    pub(super) fn least(&self, arena: &mut Arena, blank: Blank) -> Id {
        match blank {
            Blank::Stmt => match self.leaf_forms().min_by_key(|form| form.blanks.len()) {
                Some(form) => self.fill(arena, form, &[]),
                None => Id::DONE,
            },
            Blank::Var(category) | Blank::Expr(category) => {
                let category = &self.categories[category];
                category.first_variable().unwrap_or_else(|| category.simplest_literals(arena)[0])
            }
            Blank::Const(category) => self.categories[category].simplest_literals(arena)[0],
        }
    }

    /// As [`Grammar::fill`], but with zero for each other number, so that a test is compared with nothing that changes.
    pub(super) fn fill_with_zeros(&self, arena: &mut Arena, form: &Form, given: &[(usize, Id)]) -> Id {
        let mut filled: SmallVec<[(usize, Id); 4]> = given.into();
        for (place, &blank) in form.blanks.iter().enumerate() {
            if let Blank::Expr(category) = blank
                && self.sort(category).is_numeric()
            {
                filled.push((place, arena.zero(self.sort(category))));
            }
        }
        self.fill(arena, form, &filled)
    }

    /// A statement of `form` with the `given` places filled so, and the others as simply as they can be.
    pub(super) fn fill(&self, arena: &mut Arena, form: &Form, given: &[(usize, Id)]) -> Id {
        let mut args = Args::new();
        for (place, &blank) in form.blanks.iter().enumerate() {
            args.push(match given.iter().find(|(at, _)| *at == place) {
                Some(&(_, term)) => term,
                None => self.least(arena, blank),
            });
        }
        arena.stmt(form.operator, &args)
    }
}
