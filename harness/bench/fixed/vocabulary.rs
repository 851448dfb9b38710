//! What the sampler knows of a spec. Each list is in the order of the spec's text.

use crate::engine::Offer;
use crate::spec::{Hole, LanguageDef};
use crate::term::{Head, Op, Sort, Term, Value, Variable};
use std::collections::BTreeSet;

/// Each operator is tried at every combination of sorts, so only the first of them get operators.
const MOST_SORTS: usize = 12;

/// A statement operator that a source program can hold.
pub struct SourceStatement {
    pub name: String,
    pub holes: Vec<Hole>,
}

/// An operator or a `fun` at particular sorts.
pub struct Instantiation {
    /// An application of it. The first arguments are to be replaced, and the rest are counts.
    pub pattern: Term,
    pub operands: Vec<Sort>,
}

pub struct Vocabulary {
    pub variables: Vec<Variable>,
    /// The sorts of expressions. `Bool` comes first.
    pub sorts: Vec<Sort>,
    /// The forms that hold no statement, and the others.
    pub leaves: Vec<SourceStatement>,
    pub compounds: Vec<SourceStatement>,
    /// For each name in `uses` that the engine reads, the ways to apply it.
    pub operators: Vec<Vec<Instantiation>>,
}

impl Vocabulary {
    pub fn new(language: &LanguageDef, offer: &Offer) -> Vocabulary {
        let variables = language.arena.vars().to_vec();
        let forms = forms(language, &variables);
        let sorts = sorts(&variables, &forms);
        let mut operators = Vec::new();
        for &head in &language.uses {
            if offer.reads(&language.arena, head) {
                operators.push(productions(language, head, &sorts));
            }
        }
        let (compounds, leaves) = forms.into_iter().partition(|form| form.holes.contains(&Hole::Stmt));
        Vocabulary { variables, sorts, leaves, compounds, operators }
    }
}

fn forms(language: &LanguageDef, variables: &[Variable]) -> Vec<SourceStatement> {
    let can_fill = |hole: &Hole| match *hole {
        Hole::Stmt => true,
        Hole::Expr(sort) | Hole::Const(sort) => !sort.is_stream(),
        Hole::Var(sort) => variables.iter().any(|variable| variable.sort == sort && !variable.hidden),
    };
    let mut forms = Vec::new();
    for operator in &language.operators {
        let holes: Vec<Hole> = operator.params.iter().map(|param| param.hole).collect();
        if !operator.internal && holes.iter().all(can_fill) {
            forms.push(SourceStatement { name: operator.name.to_string(), holes });
        }
    }
    forms
}

fn sorts(variables: &[Variable], forms: &[SourceStatement]) -> Vec<Sort> {
    let mut named = vec![Sort::Bool];
    named.extend(variables.iter().filter(|variable| !variable.hidden).map(|variable| variable.sort));
    named.extend(forms.iter().flat_map(|form| &form.holes).filter_map(|hole| hole.sort()));
    let mut sorts = Vec::new();
    for sort in named {
        // An array needs its elements, and integers for its indexes.
        let needed = match (sort, sort.element()) {
            (Sort::Map(key, value), _) => vec![sort, value.into(), key.into()],
            (_, Some(element)) => vec![sort, element, Sort::Int],
            (_, None) => vec![sort],
        };
        for sort in needed {
            if !sorts.contains(&sort) {
                sorts.push(sort);
            }
        }
    }
    sorts.truncate(MOST_SORTS);
    sorts
}

fn productions(language: &LanguageDef, head: Head, sorts: &[Sort]) -> Vec<Instantiation> {
    match head {
        Head::Op(op) => instances(op, sorts),
        Head::Call(index) => {
            let fun = language.arena.fun(index);
            if fun.params.iter().any(|sort| sort.is_stream()) {
                return Vec::new();
            }
            let pattern = Term::call(&fun.name, fun.result, zeros(&fun.params));
            vec![Instantiation { pattern, operands: fun.params.clone() }]
        }
        _ => Vec::new(),
    }
}

/// The applications of `op` whose operands and result are all of `sorts`.
fn instances(op: Op, sorts: &[Sort]) -> Vec<Instantiation> {
    let count_lists = tuples(&counts(sorts), op.arity() - op.operands());
    let mut instances = Vec::new();
    for operands in tuples(sorts, op.operands()) {
        for counts in &count_lists {
            let counts = counts.iter().map(|&count| Term::from(count));
            let pattern = Term::op(op, zeros(&operands).chain(counts));
            if pattern.sort().is_some_and(|result| sorts.contains(&result)) {
                instances.push(Instantiation { pattern, operands: operands.clone() });
            }
        }
    }
    instances
}

/// The widths, bounds and extensions that lead from one of these sorts to another.
fn counts(sorts: &[Sort]) -> Vec<i64> {
    let mut widths = Vec::new();
    for sort in sorts {
        if let Sort::Bv(width) = *sort {
            widths.push(i64::from(width));
        }
    }
    let mut counts = BTreeSet::new();
    for &width in &widths {
        counts.extend([width - 1, width]);
        counts.extend(widths.iter().map(|other| (width - other).abs()));
    }
    counts.into_iter().collect()
}

fn zeros(sorts: &[Sort]) -> impl Iterator<Item = Term> {
    sorts.iter().map(|&sort| Term::from(Value::zero(sort)))
}

/// Every list of `length` items.
fn tuples<T: Copy>(items: &[T], length: usize) -> Vec<Vec<T>> {
    if length == 0 {
        return vec![Vec::new()];
    }
    let mut longer = Vec::new();
    for start in tuples(items, length - 1) {
        for &item in items {
            longer.push([&start[..], &[item]].concat());
        }
    }
    longer
}
