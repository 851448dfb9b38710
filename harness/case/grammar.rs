//! What can be generated for a spec: its sorts, the operators that make each, and its statements.

use super::roles::Roles;
use super::values::Palette;
use crate::engine::offered_operators;
use crate::spec::{Hole, LanguageDef};
use crate::term::{Arena, Args, Head, Id, Op, OperatorId, Sort, Val};
use smallvec::SmallVec;

/// An operator or a `fun` at particular sorts.
#[derive(Clone, Debug)]
pub struct Production {
    pub head: Head,
    /// The kinds of its operands, without any counts.
    pub operands: SmallVec<[usize; 3]>,
    /// Its bit in a swarm mask.
    pub feature: u64,
    /// Whether programs may use it. If not, it comes from the rules' outputs and may stand only in symbolic terms.
    pub in_programs: bool,
    /// The size below which its operands cannot be of interest.
    pub least: usize,
}

/// A sort that occurs in cases.
#[derive(Clone, Debug)]
pub struct Kind {
    pub sort: Sort,
    /// The variables that programs may name, and the hidden ones.
    pub vars: Vec<Id>,
    pub hidden: Vec<Id>,
    pub productions: Vec<Production>,
    /// Indexes `productions`, each as often as it should be chosen.
    pub lottery: Vec<u32>,
    pub palette: Palette,
}

/// A statement operator that source programs can hold.
#[derive(Clone, Debug)]
pub struct Form {
    pub operator: OperatorId,
    /// Each hole, with its kind unless it holds a statement.
    pub holes: Vec<(Hole, usize)>,
    pub statements: usize,
    pub feature: u64,
}

pub struct Grammar {
    /// The spec's arena with the grammar's own terms added. Cases are made in clones of it.
    pub arena: Arena,
    /// `Bool` comes first.
    pub kinds: Vec<Kind>,
    pub forms: Vec<Form>,
    /// Index `forms`, each as often as it should be chosen: those with no statement in them, and the others.
    pub leaves: Vec<u32>,
    pub compounds: Vec<u32>,
    /// Indexes the productions of `Bool`: those that compare numbers in programs, each as often as it should be chosen.
    pub comparisons: Vec<usize>,
    /// Whether a generated term can be undefined.
    pub partial: bool,
    pub roles: Roles,
    pub identity: Vec<Id>,
    /// The kind of each variable.
    pub var_kinds: Vec<usize>,
    /// The kinds of the term of a case, each as often as it should be chosen.
    pub term_kinds: Vec<usize>,
}

pub const BOOL: usize = 0;

fn sorts_in_play(language: &LanguageDef, heads: &[Head]) -> Vec<Sort> {
    let arena = &language.arena;
    let params =
        language.operators.iter().flat_map(|op| &op.params).chain(language.claims.iter().flat_map(|c| &c.params));
    let mut sorts: Vec<Sort> = [Sort::Bool].into_iter().chain(arena.vars().iter().map(|var| var.sort)).collect();
    sorts.extend(params.filter_map(|param| param.hole.sort()));
    for &head in heads {
        match head {
            Head::Call(index) => sorts.extend(arena.fun(index).params.iter().chain([&arena.fun(index).result])),
            Head::Op(Op::ToRat | Op::Floor) => sorts.extend([Sort::Int, Sort::Rat]),
            Head::Op(Op::ToNat | Op::ToBv | Op::Len | Op::Select | Op::Store) => sorts.push(Sort::Int),
            _ => {}
        }
    }
    sorts.extend(sorts.clone().into_iter().filter_map(Sort::element));
    let mut distinct: Vec<Sort> = Vec::new();
    sorts.into_iter().for_each(|sort| distinct.extend((!distinct.contains(&sort)).then_some(sort)));
    // An operator that changes widths needs two that fit it.
    let widths: Vec<u16> =
        distinct.iter().filter_map(|s| if let Sort::Bv(width) = s { Some(*width) } else { None }).collect();
    let uses = |ops: &[Op]| ops.iter().any(|&op| language.uses.contains(&Head::Op(op)));
    let joins = widths.iter().any(|a| widths.iter().any(|b| widths.contains(&(a + b))));
    if (uses(&[Op::Concat]) && !joins) || (uses(&[Op::Extract, Op::ZeroExtend, Op::SignExtend]) && widths.len() == 1) {
        for half in
            widths.iter().flat_map(|width| [width / 2, width - width / 2]).filter_map(|half| Sort::bv(half.into()))
        {
            distinct.extend((!distinct.contains(&half)).then_some(half));
        }
    }
    distinct
}

/// The counts that make `op` take `from` to `to`. `choice` picks among several.
pub fn counts(op: Op, from: Sort, to: Sort, choice: usize) -> SmallVec<[i64; 2]> {
    let width = |sort: Sort| if let Sort::Bv(width) = sort { i64::from(width) } else { 0 };
    let spare = (width(from) - width(to)).max(0);
    match op {
        Op::Extract => {
            let low = [0, spare, choice as i64 / 4 % (spare + 1), width(to).min(spare)][choice % 4];
            [low + width(to) - 1, low][..].into()
        }
        Op::ZeroExtend | Op::SignExtend => [width(to) - width(from)][..].into(),
        Op::ToBv => [width(to)][..].into(),
        Op::Nth | Op::Drop => [choice as i64 % 4][..].into(),
        _ => SmallVec::new(),
    }
}

/// The operand sorts at which `head` gives `result`.
fn instances(arena: &Arena, head: Head, result: Sort, sorts: &[Sort]) -> Vec<Vec<Sort>> {
    let op = match head {
        Head::Op(op) => op,
        Head::Call(index) if arena.fun(index).result == result => return vec![arena.fun(index).params.clone()],
        _ => return Vec::new(),
    };
    let shapes = |&first: &Sort| -> Vec<Vec<Sort>> {
        match op.operands() {
            1 => vec![vec![first]],
            2 => sorts.iter().map(|&second| vec![first, second]).collect(),
            _ if op == Op::Ite => vec![vec![Sort::Bool, first, first]],
            _ => vec![vec![first, Sort::Int, first.element().unwrap_or(first)]],
        }
    };
    let fits = |operands: &Vec<Sort>| {
        let counts = counts(op, operands[0], result, 0).into_iter().map(|count| (Sort::Int, count.try_into().ok()));
        let reads_stream = matches!(op, Op::Head | Op::Tail | Op::Nth | Op::Drop);
        operands.iter().all(|sort| sorts.contains(sort) && sort.is_stream() == reads_stream)
            && op.sort(&operands.iter().map(|&sort| (sort, None)).chain(counts).collect::<Vec<_>>()) == Some(result)
    };
    sorts.iter().flat_map(shapes).filter(fits).collect()
}

impl Grammar {
    /// The grammar of `language`, kept to the operators in `allowed` if that is given. `arena` is the language's own,
    /// or one that extends it.
    pub fn new(language: &LanguageDef, mut arena: Arena, allowed: Option<&[String]>) -> Grammar {
        let mut heads = offered_operators(language);
        heads.retain(|&head| allowed.is_none_or(|names| names.iter().any(|name| name == arena.name(head))));
        let (sorts, identity) = (sorts_in_play(language, &heads), arena.identity());
        let kind_of = |sort: Sort| sorts.iter().position(|&known| known == sort).unwrap_or(BOOL);
        let written = written_literals(language);
        let mut kinds: Vec<Kind> = Vec::new();
        for &sort in &sorts {
            let vars = |hidden: bool| -> Vec<Id> {
                let listed = identity.iter().zip(language.arena.vars());
                listed.filter(|(_, var)| var.sort == sort && var.hidden == hidden).map(|(&id, _)| id).collect()
            };
            let palette = Palette::new(&mut arena, sort, &written);
            kinds.push(Kind {
                sort,
                vars: vars(false),
                hidden: vars(true),
                productions: vec![],
                lottery: vec![],
                palette,
            });
        }
        for (place, &head) in heads.iter().enumerate() {
            for result in 0..sorts.len() {
                for operands in instances(&arena, head, sorts[result], &sorts) {
                    let in_programs = language.uses.contains(&head) && !operands.iter().any(|sort| sort.is_stream());
                    let operands: SmallVec<[usize; 3]> = operands.into_iter().map(kind_of).collect();
                    let plain = |&kind: &usize| sorts[kind].is_numeric() && !kinds[kind].vars.is_empty();
                    let tickets = match head {
                        Head::Op(Op::Ne | Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge)
                            if !operands.iter().all(plain) =>
                        {
                            1
                        }
                        Head::Op(Op::Select) => 16,
                        Head::Op(Op::Lt | Op::Eq) => 12,
                        Head::Op(Op::Len | Op::Neg | Op::BvNot) => 4,
                        _ if !in_programs && sorts[result].scalar().is_some() => 3,
                        _ => 8,
                    };
                    let least = 1 + operands.iter().map(|&kind| if kind == BOOL { 3 } else { 1 }).sum::<usize>();
                    let kind = &mut kinds[result];
                    kind.lottery.extend(std::iter::repeat_n(kind.productions.len() as u32, tickets));
                    kind.productions.push(Production {
                        head,
                        operands,
                        feature: 1 << (place % 40),
                        in_programs,
                        least,
                    });
                }
            }
        }
        let mut forms: Vec<Form> = Vec::new();
        for (operator, declared) in language.operators.iter_enumerated().filter(|(_, declared)| !declared.internal) {
            let holes: Vec<(Hole, usize)> =
                declared.params.iter().map(|p| (p.hole, p.hole.sort().map_or(0, kind_of))).collect();
            if holes.iter().all(|&(hole, kind)| !matches!(hole, Hole::Var(_)) || !kinds[kind].vars.is_empty()) {
                let statements = holes.iter().filter(|(hole, _)| *hole == Hole::Stmt).count();
                forms.push(Form { operator, holes, statements, feature: 1 << (40 + forms.len() % 24) });
            }
        }
        let lottery = |leaf: bool| -> Vec<u32> {
            let chosen = (0..).zip(&forms).filter(|(_, form)| (form.statements == 0) == leaf);
            chosen
                .flat_map(|(index, form)| std::iter::repeat_n(index, if form.holes.is_empty() { 1 } else { 4 }))
                .collect()
        };
        let (leaves, compounds) = (lottery(true), lottery(false));
        let var_kinds = language.arena.vars().iter().map(|var| kind_of(var.sort)).collect();
        let values = (1..sorts.len()).filter(|&kind| !sorts[kind].is_stream());
        let tickets = |kind: usize| if kinds[kind].vars.is_empty() || sorts[kind].scalar().is_none() { 1 } else { 4 };
        let mut term_kinds: Vec<usize> = values.flat_map(|kind| std::iter::repeat_n(kind, tickets(kind))).collect();
        term_kinds.resize(term_kinds.len() * 2 + 1, BOOL);
        let compares = |place: &usize| {
            let Production { head, operands, in_programs, .. } = &kinds[BOOL].productions[*place];
            matches!(head, Head::Op(op) if op.is_comparison()) && *in_programs && sorts[operands[0]].is_numeric()
        };
        let comparisons = kinds[BOOL].lottery.iter().map(|&place| place as usize).filter(compares).collect();
        let partial = heads.iter().any(|&head| match head {
            Head::Call(index) => arena.fun(index).domain != Id::TRUE,
            head => matches!(head, Head::Op(op) if op.is_partial()),
        });
        let roles = Roles::default();
        let mut grammar = Grammar {
            arena,
            kinds,
            forms,
            leaves,
            compounds,
            comparisons,
            partial,
            roles,
            identity,
            var_kinds,
            term_kinds,
        };
        grammar.roles = Roles::find(language, &grammar);
        grammar
    }

    /// Whether the language has a finite source program.
    pub fn has_programs(&self) -> bool {
        !self.leaves.is_empty()
    }

    /// Whether the term of every case is a `Bool`.
    pub fn has_only_conditions(&self) -> bool {
        self.term_kinds.iter().all(|&kind| kind == BOOL)
    }

    /// Each pair of an outer and an inner head that programs can hold, once.
    pub fn nestings(&self) -> Vec<(Head, Head)> {
        let made_of = |kind: usize| self.kinds[kind].productions.iter().filter(|p| p.in_programs);
        let statements = || self.forms.iter().take(64).map(|form| Head::Stmt(form.operator));
        let mut pairs: Vec<(Head, Head)> = Vec::new();
        let mut reached: Vec<usize> = Vec::new();
        for (form, outer) in self.forms.iter().zip(statements()) {
            for &(hole, kind) in &form.holes {
                match hole {
                    Hole::Stmt => pairs.extend(statements().map(|inner| (outer, inner))),
                    Hole::Expr(_) => {
                        pairs.extend(made_of(kind).map(|inner| (outer, inner.head)));
                        if !reached.contains(&kind) {
                            reached.push(kind);
                        }
                    }
                    Hole::Var(_) | Hole::Const(_) => {}
                }
            }
        }
        let mut next = 0;
        while let Some(&kind) = reached.get(next) {
            for outer in made_of(kind) {
                for &operand in &outer.operands {
                    pairs.extend(made_of(operand).map(|inner| (outer.head, inner.head)));
                    if !reached.contains(&operand) {
                        reached.push(operand);
                    }
                }
            }
            next += 1;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        pairs.retain(|pair| seen.insert(*pair));
        pairs
    }

    #[inline]
    pub fn kind_of(&self, sort: Sort) -> Option<usize> {
        self.kinds.iter().position(|kind| kind.sort == sort)
    }

    /// The production that applies `op` to operands of one kind, if programs may.
    pub fn production(&self, op: Op, operand: usize, result: usize) -> Option<&Production> {
        let productions = self.kinds[result].productions.iter();
        productions.filter(|p| p.in_programs && p.head == Head::Op(op)).find(|p| p.operands[0] == operand)
    }

    /// Applies a production of the kind `result` to its operands, and adds any counts.
    #[inline]
    pub fn build(
        &self,
        arena: &mut Arena,
        production: &Production,
        result: usize,
        mut args: Args,
        choice: usize,
    ) -> Id {
        let sort = self.kinds[result].sort;
        if let Head::Op(op) = production.head
            && op.arity() > args.len()
        {
            args.extend(counts(op, arena.sort(args[0]), sort, choice).into_iter().map(|count| arena.int(count)));
        }
        arena.node(production.head, Some(sort), &args)
    }

    /// `first; rest`, or just `rest` in a language with no sequence.
    pub fn then(&self, arena: &mut Arena, first: Id, rest: Id) -> Id {
        self.roles.sequence.map_or(rest, |form| arena.stmt(self.forms[form].operator, &[first, rest]))
    }

    /// The simplest thing that a hole can hold.
    pub fn least(&self, arena: &mut Arena, (hole, kind): (Hole, usize)) -> Id {
        let kind = &self.kinds[kind];
        match (hole, kind.vars.first().or(kind.hidden.first().filter(|_| kind.sort.is_stream()))) {
            (Hole::Stmt, _) => {
                let leaves = self.forms.iter().filter(|form| form.statements == 0);
                leaves.min_by_key(|form| form.holes.len()).map_or(Id::DONE, |form| self.fill(arena, form, &[]))
            }
            (Hole::Var(_) | Hole::Expr(_), Some(&var)) => var,
            _ => kind.palette.simplest(arena, kind.sort)[0],
        }
    }

    /// A statement of `form` with the `given` holes filled so, and the others as simply as they can be.
    pub fn fill(&self, arena: &mut Arena, form: &Form, given: &[(usize, Id)]) -> Id {
        let fill =
            |(place, &hole)| given.iter().find(|(at, _)| *at == place).map_or_else(|| self.least(arena, hole), |g| g.1);
        let args: Args = form.holes.iter().enumerate().map(fill).collect();
        arena.stmt(form.operator, &args)
    }
}

/// The literals in the rules and `fun`s. Their neighbourhood is where triggers change.
fn written_literals(language: &LanguageDef) -> Vec<Val> {
    let arena = &language.arena;
    let updates = language.rules.iter().flat_map(|rule| &rule.updates).map(|update| update.value);
    let rules = language.rules.iter().flat_map(|rule| [rule.trigger, rule.target]).chain(updates);
    let roots: Vec<Id> = rules.chain(arena.funs().iter().flat_map(|fun| [fun.body, fun.requires])).collect();
    arena.subterms(&roots).into_iter().filter_map(|id| arena.value(id)).filter(|value| value.bits() <= 256).collect()
}
