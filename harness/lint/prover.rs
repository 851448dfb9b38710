//! Splitting an operator's cases until every rule is decided, as a compiler checks a `match`.
//!
//! A split halves the borders of one form, so rules that divide a range take time near linear in their number.

use super::abstraction::Abstraction;
use super::eliminate::{Point, solve};
use super::formula::{FALSE, FormId, FormulaId, FormulaNode, Formulas, TRUE};
use super::linear::{Inequality, Quantities};
use crate::interval::Border;
use crate::term::{Arena, Head, Id, Op, Sort, grow};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

/// How many regions of a kind keep their point, for the search to start from.
const MOST_POINTS: usize = 64;
/// The work that one row of an elimination counts as.
const ROW_COST: usize = 16;
/// The work that is free, for each node and each rule.
const FREE_WORK: usize = 256;
/// The most that one attempt takes from the reserve.
const MOST_RESERVE: usize = 1 << 22;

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
    pub quantities: Quantities,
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
    let mut owners = FxHashMap::default();
    let mut shared = FxHashSet::default();
    for (rule, &condition) in conditions.iter().enumerate() {
        let mut pending = vec![condition];
        while let Some(id) = pending.pop() {
            if !is_connective(arena, id) {
                continue;
            }
            match owners.insert(id, rule) {
                Some(owner) if owner == rule => {}
                Some(_) if arena.head(id) != Head::Op(Op::Not) => {
                    shared.insert(id);
                }
                _ => pending.extend(arena.args(id)),
            }
        }
    }
    shared
}

fn is_connective(arena: &Arena, id: Id) -> bool {
    matches!(arena.head(id), Head::Op(_)) && arena.sort(id) == Sort::Bool && arena.sort(arena.args(id)[0]) == Sort::Bool
}

fn attempt(arena: &Arena, conditions: &[Id], opaque: &FxHashSet<Id>, reserve: &mut usize) -> Survey {
    let mut abstraction = Abstraction::new(arena, opaque);
    let rules = conditions.iter().enumerate();
    let open = still_open(rules.map(|(rule, &condition)| OpenRule { rule, formula: abstraction.truth(condition) }));
    let formulas = abstraction.into_formulas();
    let count = conditions.len();
    let free = FREE_WORK * (formulas.nodes.len() + count);
    let mut surveyor = Surveyor {
        formulas,
        survey: Survey { sharing: vec![false; count], applies: vec![None; count], ..Survey::default() },
        region: Vec::new(),
        visits: TiVec::new(),
        pass: 0,
        work: 0,
        most_work: free + MOST_RESERVE.min(*reserve),
    };
    let complete = surveyor.split(&open).is_ok();
    *reserve = reserve.saturating_sub(surveyor.work.saturating_sub(free));
    Survey { complete, quantities: surveyor.formulas.quantities, ..surveyor.survey }
}

/// A rule that may apply in a region, and what is left of its condition there.
#[derive(Clone, Copy)]
struct OpenRule {
    rule: usize,
    formula: FormulaId,
}

fn still_open(rules: impl Iterator<Item = OpenRule>) -> Vec<OpenRule> {
    rules.filter(|open| open.formula != FALSE).collect()
}

/// The points at which a form lies on one side of a border.
#[derive(Clone)]
struct HalfSpace {
    form: FormId,
    border: Border,
    is_below: bool,
}

/// The last pass that met a node, and what the node became there.
#[derive(Clone, Copy, Default)]
struct NodeVisit {
    pass: usize,
    became: FormulaId,
}

struct OutOfWork;

struct Surveyor {
    formulas: Formulas,
    survey: Survey,
    /// The current region is their intersection.
    region: Vec<HalfSpace>,
    visits: TiVec<FormulaId, NodeVisit>,
    pass: usize,
    work: usize,
    most_work: usize,
}

impl Surveyor {
    /// Surveys the region, in which only the `open` rules can apply.
    fn split(&mut self, open: &[OpenRule]) -> Result<(), OutOfWork> {
        self.work += open.len() + 1;
        if self.work > self.most_work {
            return Err(OutOfWork);
        }
        let Some((form, border)) = self.choose(open) else {
            self.record(open);
            return Ok(());
        };
        self.enter(open, HalfSpace { form, border: border.clone(), is_below: true })?;
        self.enter(open, HalfSpace { form, border, is_below: false })
    }

    /// Surveys one half of the region.
    fn enter(&mut self, open: &[OpenRule], half: HalfSpace) -> Result<(), OutOfWork> {
        let nodes = self.formulas.nodes.len();
        self.begin_pass();
        let left =
            still_open(open.iter().map(|&open| OpenRule { formula: self.restrict(open.formula, &half), ..open }));
        self.region.push(half);
        grow(|| self.split(&left))?;
        self.region.pop();
        self.formulas.nodes.truncate(nodes);
        Ok(())
    }

    fn begin_pass(&mut self) {
        self.pass += 1;
        self.visits.resize(self.visits.len().max(self.formulas.nodes.len()), NodeVisit::default());
    }

    /// Where to split: at the middle border of the first form that an undecided rule asks about. There is no need to
    /// once two rules are known to apply.
    fn choose(&mut self, open: &[OpenRule]) -> Option<(FormId, Border)> {
        if open.iter().filter(|open| open.formula == TRUE).count() > 1 {
            return None;
        }
        let mut first = open.iter().find(|open| open.formula != TRUE)?.formula;
        while let FormulaNode::Ite(test, ..) = self.formulas.nodes[first] {
            first = test;
        }
        let FormulaNode::Below(form, _) = self.formulas.nodes[first] else { return None };
        Some((form, self.middle_border(form, open)))
    }

    fn middle_border(&mut self, form: FormId, open: &[OpenRule]) -> Border {
        self.begin_pass();
        let mut borders = Vec::new();
        let mut pending: Vec<FormulaId> = open.iter().map(|open| open.formula).collect();
        while let Some(formula) = pending.pop() {
            self.work += 1;
            if self.visits[formula].pass == self.pass {
                continue;
            }
            self.visits[formula].pass = self.pass;
            match &self.formulas.nodes[formula] {
                FormulaNode::Below(own, border) if *own == form => borders.push(border),
                FormulaNode::Ite(test, yes, no) => pending.extend([test, yes, no]),
                FormulaNode::Below(..) | FormulaNode::Constant => {}
            }
        }
        let middle = borders.len() / 2;
        Border::clone(borders.select_nth_unstable(middle).1)
    }

    /// What is left of a formula in a half-space.
    fn restrict(&mut self, formula: FormulaId, half: &HalfSpace) -> FormulaId {
        if self.visits[formula].pass == self.pass {
            return self.visits[formula].became;
        }
        self.work += 1;
        let became = match self.formulas.nodes[formula] {
            FormulaNode::Below(form, ref border) if form == half.form && half.is_below && *border >= half.border => {
                TRUE
            }
            FormulaNode::Below(form, ref border) if form == half.form && !half.is_below && *border <= half.border => {
                FALSE
            }
            FormulaNode::Ite(test, yes, no) => grow(|| self.restrict_choice(formula, [test, yes, no], half)),
            FormulaNode::Below(..) | FormulaNode::Constant => formula,
        };
        self.visits[formula] = NodeVisit { pass: self.pass, became };
        became
    }

    fn restrict_choice(&mut self, choice: FormulaId, parts: [FormulaId; 3], half: &HalfSpace) -> FormulaId {
        let [test, yes, no] = parts;
        let test = match self.restrict(test, half) {
            TRUE => return self.restrict(yes, half),
            FALSE => return self.restrict(no, half),
            undecided => undecided,
        };
        let yes = self.restrict(yes, half);
        let no = self.restrict(no, half);
        if yes == no {
            yes
        } else if yes == TRUE && no == FALSE {
            test
        } else if [test, yes, no] == parts {
            choice
        } else {
            self.formulas.nodes.push_and_get_key(FormulaNode::Ite(test, yes, no))
        }
    }

    /// Notes what holds in the region, unless that is known already or the region is empty.
    fn record(&mut self, open: &[OpenRule]) {
        if !self.is_news(open) {
            return;
        }
        let Some(point) = self.point_in_region() else { return };
        for &OpenRule { rule, .. } in open {
            self.survey.sharing[rule] |= open.len() > 1;
            self.survey.applies[rule].get_or_insert_with(|| point.clone());
        }
        if open.is_empty() {
            self.survey.gaps.push(point);
        } else if open.len() > 1 && self.survey.overlaps.len() < MOST_POINTS {
            self.survey.overlaps.push(point);
        }
    }

    fn is_news(&self, open: &[OpenRule]) -> bool {
        let survey = &self.survey;
        match open {
            [] => survey.gaps.len() < MOST_POINTS,
            [only] => survey.applies[only.rule].is_none(),
            _ => survey.overlaps.len() < MOST_POINTS || open.iter().any(|open| !survey.sharing[open.rule]),
        }
    }

    fn point_in_region(&mut self) -> Option<Point> {
        let Formulas { forms, quantities, .. } = &self.formulas;
        let inequality = |half: &HalfSpace| {
            let below = Inequality { terms: forms[half.form].clone(), border: half.border.clone() };
            if half.is_below { below } else { below.negated().normal(quantities) }
        };
        let mut rows = 0;
        let point = solve(self.region.iter().map(inequality).collect(), quantities, &mut rows);
        self.work += rows * ROW_COST;
        point
    }
}
