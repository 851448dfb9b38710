//! Splitting an operator's cases until every rule is decided, as a compiler checks a `match`.
//!
//! A split halves the cuts of one form, so rules that divide a range take time near linear in their number.

use super::eliminate::{Point, solve};
use super::formula::{Builder, FALSE, Formula, Formulas, Node, TRUE};
use super::linear::{Cut, Quantity, Row};
use crate::term::{Arena, Head, Id, Op, Sort, grow};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many regions of a kind keep their point, for the search to start from.
const MAX_POINTS: usize = 64;
/// Steps of the tree that one row of an elimination counts as.
const ROW_COST: usize = 16;

/// What could not be ruled out.
#[derive(Default)]
pub struct Survey {
    /// Regions that no rule may cover.
    pub gaps: Vec<Point>,
    /// Regions that several may.
    pub overlaps: Vec<Point>,
    /// For each rule, whether it may share a region.
    pub sharing: Vec<bool>,
    /// For each rule, a region in which it may apply.
    pub applies: Vec<Option<Point>>,
    pub quantities: Vec<Quantity>,
    /// Whether the work sufficed to look at every region. If not, the rest here rules nothing out.
    pub complete: bool,
}

impl Survey {
    pub fn is_proof(&self) -> bool {
        self.complete && self.gaps.is_empty() && self.overlaps.is_empty()
    }
}

/// Surveys rules with these conditions. Work in proportion to their size is free, and more is taken from `reserve`.
pub fn survey(arena: &Arena, conditions: &[Id], reserve: &mut usize) -> Survey {
    let exact = attempt(arena, conditions, &FxHashSet::default(), reserve);
    if exact.complete {
        return exact;
    }
    // `b` and `!b` are a partition however many cases `b` has.
    let coarse = attempt(arena, conditions, &shared_parts(arena, conditions), reserve);
    if coarse.is_proof() { coarse } else { exact }
}

/// The largest conjunctions, disjunctions and the like that two rules have in common.
fn shared_parts(arena: &Arena, conditions: &[Id]) -> FxHashSet<Id> {
    let (mut owners, mut shared) = (FxHashMap::default(), FxHashSet::default());
    for (rule, &condition) in conditions.iter().enumerate() {
        let mut pending = vec![condition];
        while let Some(id) = pending.pop() {
            let joins = matches!(arena.head(id), Head::Op(_)) && arena.sort(arena.args(id)[0]) == Sort::Bool;
            match owners.insert(id, rule) {
                _ if !joins || arena.sort(id) != Sort::Bool => {}
                Some(owner) if owner == rule => {}
                Some(_) if arena.head(id) != Head::Op(Op::Not) => drop(shared.insert(id)),
                _ => pending.extend(arena.args(id)),
            }
        }
    }
    shared
}

fn attempt(arena: &Arena, conditions: &[Id], opaque: &FxHashSet<Id>, reserve: &mut usize) -> Survey {
    let mut builder = Builder::new(arena, opaque);
    let open: Vec<(usize, Formula)> =
        conditions.iter().map(|&condition| builder.truth(condition)).enumerate().collect();
    let (formulas, count) = (builder.formulas, conditions.len());
    let free = 256 * (formulas.nodes.len() + count);
    let survey = Survey { sharing: vec![false; count], applies: vec![None; count], ..Survey::default() };
    let most = free + (*reserve).min(1 << 22);
    let mut tree = Tree { formulas, survey, path: Vec::new(), memo: Vec::new(), pass: 0, work: 0, most };
    let complete = tree.split(open.into_iter().filter(|(_, formula)| *formula != FALSE).collect());
    *reserve = reserve.saturating_sub(tree.work.saturating_sub(free));
    Survey { complete, quantities: tree.formulas.quantities, ..tree.survey }
}

struct Tree {
    formulas: Formulas,
    survey: Survey,
    /// The region: forms, cuts, and whether the form lies below the cut.
    path: Vec<(usize, Cut, bool)>,
    /// For each node, the last pass that met it, and what it became there.
    memo: Vec<(usize, Formula)>,
    pass: usize,
    work: usize,
    most: usize,
}

impl Tree {
    /// Surveys the region, in which only the `open` rules can apply. False if the work ran out.
    fn split(&mut self, open: Vec<(usize, Formula)>) -> bool {
        self.work += open.len() + 1;
        if self.work > self.most {
            return false;
        }
        let undecided = open.iter().map(|(_, formula)| *formula).find(|&formula| formula != TRUE);
        let settled = open.iter().filter(|(_, formula)| *formula == TRUE).count() > 1;
        let Some((form, cut)) = undecided.filter(|_| !settled).and_then(|first| self.choose(first, &open)) else {
            self.record(&open);
            return true;
        };
        [true, false].into_iter().all(|below| {
            let nodes = self.formulas.nodes.len();
            self.begin_pass();
            let restricted = open.iter().map(|&(rule, formula)| (rule, self.restrict(formula, form, &cut, below)));
            let left = restricted.filter(|(_, formula)| *formula != FALSE).collect();
            self.path.push((form, cut.clone(), below));
            let complete = grow(|| self.split(left));
            self.path.pop();
            self.formulas.nodes.truncate(nodes);
            complete
        })
    }

    fn begin_pass(&mut self) {
        self.pass += 1;
        self.memo.resize(self.memo.len().max(self.formulas.nodes.len()), (0, FALSE));
    }

    /// The first form that a formula asks about, and the middle one of its cuts in all that are open.
    fn choose(&mut self, mut first: Formula, open: &[(usize, Formula)]) -> Option<(usize, Cut)> {
        self.begin_pass();
        let nodes = &self.formulas.nodes;
        while let Node::Ite(test, ..) = nodes[first] {
            first = test;
        }
        let Node::Below(form, _) = nodes[first] else { return None };
        let (mut cuts, mut pending) = (Vec::new(), open.iter().map(|(_, formula)| *formula).collect::<Vec<_>>());
        while let Some(formula) = pending.pop() {
            self.work += 1;
            match &nodes[formula] {
                _ if std::mem::replace(&mut self.memo[formula].0, self.pass) == self.pass => {}
                Node::Below(own, cut) if *own == form => cuts.push(cut),
                Node::Ite(test, yes, no) => pending.extend([test, yes, no]),
                _ => {}
            }
        }
        let middle = cuts.len() / 2;
        Some((form, Cut::clone(cuts.select_nth_unstable(middle).1)))
    }

    /// What is left of a formula on one side of a cut.
    fn restrict(&mut self, formula: Formula, form: usize, cut: &Cut, below: bool) -> Formula {
        if self.memo[formula].0 == self.pass {
            return self.memo[formula].1;
        }
        self.work += 1;
        let result = match self.formulas.nodes[formula] {
            Node::Below(own, ref limit) if own == form && below && limit >= cut => TRUE,
            Node::Below(own, ref limit) if own == form && !below && limit <= cut => FALSE,
            Node::Ite(test, yes, no) => grow(|| match self.restrict(test, form, cut, below) {
                TRUE => self.restrict(yes, form, cut, below),
                FALSE => self.restrict(no, form, cut, below),
                left => match [yes, no].map(|branch| self.restrict(branch, form, cut, below)) {
                    [yes, no] if yes == no => yes,
                    [TRUE, FALSE] => left,
                    branches if (left, branches) == (test, [yes, no]) => formula,
                    [yes, no] => {
                        self.formulas.nodes.push(Node::Ite(left, yes, no));
                        self.formulas.nodes.len() - 1
                    }
                },
            }),
            _ => formula,
        };
        self.memo[formula] = (self.pass, result);
        result
    }

    /// Notes what holds in the region, unless that is known already or the region is empty.
    fn record(&mut self, open: &[(usize, Formula)]) {
        let survey = &mut self.survey;
        let is_news = match open {
            [] => survey.gaps.len() < MAX_POINTS,
            [(only, _)] => survey.applies[*only].is_none(),
            _ => survey.overlaps.len() < MAX_POINTS || open.iter().any(|(rule, _)| !survey.sharing[*rule]),
        };
        if !is_news {
            return;
        }
        let Formulas { forms, quantities, .. } = &self.formulas;
        let row = |(form, cut, below): &(usize, Cut, bool)| {
            let row = Row { terms: forms[*form].clone(), cut: cut.clone() };
            if *below { row } else { row.negated().normal(quantities) }
        };
        let mut rows = 0;
        let point = solve(self.path.iter().map(row).collect(), quantities, &mut rows);
        self.work += rows * ROW_COST;
        let Some(point) = point else { return };
        for &(rule, _) in open {
            survey.sharing[rule] |= open.len() > 1;
            survey.applies[rule].get_or_insert_with(|| point.clone());
        }
        match open.len() {
            0 => survey.gaps.push(point),
            2.. if survey.overlaps.len() < MAX_POINTS => survey.overlaps.push(point),
            _ => {}
        }
    }
}
