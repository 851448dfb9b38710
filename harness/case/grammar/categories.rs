//! The sorts that occur in the cases of a language, each with its variables and its literals.

use super::ProductionId;
use super::palette::{Palette, written_literals};
use crate::spec::LanguageDef;
use crate::term::{Arena, Class, Head, Id, Map, Samples, Sort, Typing, Val, id_type};
use typed_index_collections::TiVec;

id_type! {
    /// A category of a grammar.
    CategoryId
}

/// Every grammar has conditions, and has them first.
pub const BOOL: CategoryId = CategoryId(0);

/// The expressions of one sort.
#[derive(Clone, Debug)]
pub struct Category {
    pub sort: Sort,
    /// The variables that programs may name.
    pub vars: Vec<Id>,
    pub hidden: Vec<Id>,
    pub productions: Vec<ProductionId>,
    /// Its productions, each as often as it should be chosen.
    pub lottery: Vec<ProductionId>,
    pub palette: Palette,
}

impl Category {
    /// A category with no productions yet.
    fn new(language: &LanguageDef, arena: &mut Arena, sort: Sort, written: &[Val]) -> Category {
        let mut vars = Vec::new();
        let mut hidden = Vec::new();
        for (index, variable) in language.arena.vars().iter().enumerate() {
            if variable.sort == sort {
                let list = if variable.hidden { &mut hidden } else { &mut vars };
                list.push(arena.var(index));
            }
        }
        let palette = Palette::new(arena, sort, written);
        Category { sort, vars, hidden, productions: Vec::new(), lottery: Vec::new(), palette }
    }

    /// A variable that programs may name, or else a hidden stream, for which no literal can stand.
    pub fn first_variable(&self) -> Option<Id> {
        let stream = if self.sort.is_stream() { self.hidden.first() } else { None };
        self.vars.first().or(stream).copied()
    }

    /// The two simplest literals. An empty array or map is not among them, since its text does not tell its sort.
    pub fn simplest_literals(&self, arena: &mut Arena) -> [Id; 2] {
        match &self.palette {
            Palette::Scalars(palette) => [0, 1].map(|place| arena.word_lit(palette.small[place], self.sort)),
            Palette::Lists { element, .. } => {
                [1, 2].map(|length| arena.lit(Val::list(self.sort, vec![Val::zero(*element); length])))
            }
            &Palette::Maps { key, value } => [0, 1].map(|place| {
                let entry = (small_value(key.into(), place), small_value(value.into(), 1));
                let map = Map::new(key, Val::zero(value.into()), [entry]);
                arena.lit(map.map_or(Val::zero(self.sort), Val::Map))
            }),
        }
    }
}

/// The simplest value of a scalar sort, or the next.
fn small_value(sort: Sort, place: usize) -> Val {
    match sort.samples() {
        Samples::Scalars { mut small, .. } => small.swap_remove(place),
        Samples::Lists { .. } | Samples::Maps { .. } => Val::zero(sort),
    }
}

/// A category for each sort that a case can hold, if it is made of these operators and `fun`s.
pub fn in_play(language: &LanguageDef, arena: &mut Arena, heads: &[Head]) -> TiVec<CategoryId, Category> {
    let mut sorts = vec![Sort::Bool];
    add_new(&mut sorts, declared_sorts(language));
    let only_maps = indexes_only_maps(language);
    for &head in heads {
        if !(only_maps && takes_index(head)) {
            add_new(&mut sorts, sorts_of(language, head));
        }
    }
    let elements: Vec<Sort> = sorts.iter().filter_map(|sort| sort.element()).collect();
    add_new(&mut sorts, elements);
    let entries: Vec<Sort> =
        sorts.iter().filter(|sort| sort.is_map()).filter_map(|sort| sort.entry()).flatten().collect();
    add_new(&mut sorts, entries);
    let halves = missing_widths(language, &sorts);
    add_new(&mut sorts, halves);

    let written = written_literals(language);
    sorts.into_iter().map(|sort| Category::new(language, arena, sort, &written)).collect()
}

/// Whether it is `select` or `store`.
pub(super) fn takes_index(head: Head) -> bool {
    matches!(head, Head::Op(op) if op.typing().first() == Class::Indexed)
}

/// Whether the language has maps and no arrays. `select` and `store` then need no `Int`, and are always defined.
pub(super) fn indexes_only_maps(language: &LanguageDef) -> bool {
    let mut sorts = declared_sorts(language);
    sorts.extend(language.arena.funs().iter().flat_map(|fun| fun.params.iter().copied().chain([fun.result])));
    sorts.iter().any(|sort| sort.is_map()) && !sorts.iter().any(|sort| matches!(sort, Sort::Array(_)))
}

fn add_new(sorts: &mut Vec<Sort>, more: Vec<Sort>) {
    for sort in more {
        if !sorts.contains(&sort) {
            sorts.push(sort);
        }
    }
}

/// The sorts of the variables, and of the parameters of statements and claims.
fn declared_sorts(language: &LanguageDef) -> Vec<Sort> {
    let of_operators = language.operators.iter().flat_map(|operator| &operator.params);
    let of_claims = language.claims.iter().flat_map(|claim| &claim.params);
    let params = of_operators.chain(of_claims).filter_map(|param| param.hole.sort());
    language.arena.vars().iter().map(|var| var.sort).chain(params).collect()
}

/// The sorts that an operator or a `fun` needs, whatever it is applied to.
fn sorts_of(language: &LanguageDef, head: Head) -> Vec<Sort> {
    match head {
        Head::Call(fun) => {
            let fun = language.arena.fun(fun);
            fun.params.iter().copied().chain([fun.result]).collect()
        }
        Head::Op(op) => match op.typing() {
            Typing::Conversion(Class::Int, result) => vec![Sort::Int, result],
            Typing::Conversion(Class::Rat, result) => vec![result, Sort::Rat],
            Typing::Conversion(_, result) => vec![result],
            Typing::ToBits | Typing::Select | Typing::Store | Typing::Resize => vec![Sort::Int],
            Typing::Unary(_) | Typing::Binary(_) | Typing::Comparison(_) | Typing::Counted(_) => Vec::new(),
            Typing::Conditional | Typing::Concat | Typing::Extract | Typing::Extend => Vec::new(),
            Typing::Push | Typing::Draw { .. } | Typing::LoadCells | Typing::StoreCells => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// An operator that changes widths needs two that fit it. If there are none, these are the halves of each width.
fn missing_widths(language: &LanguageDef, sorts: &[Sort]) -> Vec<Sort> {
    let widths: Vec<u64> = sorts.iter().filter_map(|sort| sort.width()).collect();
    let uses = |typing: Typing| language.uses.iter().any(|head| matches!(head, Head::Op(op) if op.typing() == typing));
    let can_join = widths.iter().any(|high| widths.iter().any(|low| widths.contains(&(high + low))));
    let cannot_concat = uses(Typing::Concat) && !can_join;
    let cannot_resize = (uses(Typing::Extract) || uses(Typing::Extend)) && widths.len() == 1;
    if !cannot_concat && !cannot_resize {
        return Vec::new();
    }
    widths.iter().flat_map(|width| [width / 2, width - width / 2]).filter_map(Sort::bv).collect()
}
