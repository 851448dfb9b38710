//! Boolean formulas with one kind of atom: a linear form lies below a border.

use super::linear::{Inequality, Linear, Quantities, Quantity, QuantityId, Summands, is_short};
use crate::interval::{Beside, Border, Interval};
use crate::term::{Id, id_type};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

id_type! {
    FormulaId
}

id_type! {
    /// A linear form that some atom asks about.
    FormId
}

pub const FALSE: FormulaId = FormulaId(0);
pub const TRUE: FormulaId = FormulaId(1);

pub fn constant(truth: bool) -> FormulaId {
    if truth { TRUE } else { FALSE }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FormulaNode {
    /// [`FALSE`] or [`TRUE`].
    Constant,
    Below(FormId, Border),
    Ite(FormulaId, FormulaId, FormulaId),
}

pub struct Formulas {
    pub nodes: TiVec<FormulaId, FormulaNode>,
    /// Each in normal form, with a positive first coefficient.
    pub forms: TiVec<FormId, Summands>,
    pub quantities: Quantities,
}

/// What a quantity is the value of.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Measured {
    Term(Id),
    Product(Vec<QuantityId>),
}

/// Makes formulas so that those which are spelt alike are one.
pub struct FormulaBuilder {
    pub formulas: Formulas,
    nodes: FxHashMap<FormulaNode, FormulaId>,
    forms: FxHashMap<Summands, FormId>,
    quantities: FxHashMap<Measured, QuantityId>,
}

impl FormulaBuilder {
    pub fn new() -> FormulaBuilder {
        let nodes = vec![FormulaNode::Constant; 2].into();
        FormulaBuilder {
            formulas: Formulas { nodes, forms: TiVec::new(), quantities: TiVec::new() },
            nodes: FxHashMap::default(),
            forms: FxHashMap::default(),
            quantities: FxHashMap::default(),
        }
    }

    fn node(&mut self, node: FormulaNode) -> FormulaId {
        *self.nodes.entry(node).or_insert_with_key(|node| self.formulas.nodes.push_and_get_key(node.clone()))
    }

    pub fn ite(&mut self, test: FormulaId, yes: FormulaId, no: FormulaId) -> FormulaId {
        if test == FALSE {
            no
        } else if test == TRUE || yes == no {
            yes
        } else if yes == TRUE && no == FALSE {
            test
        } else if let FormulaNode::Ite(negated, FALSE, TRUE) = self.formulas.nodes[test] {
            self.ite(negated, no, yes)
        } else {
            self.node(FormulaNode::Ite(test, yes, no))
        }
    }

    pub fn not(&mut self, formula: FormulaId) -> FormulaId {
        self.ite(formula, FALSE, TRUE)
    }

    pub fn and(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        self.ite(left, right, FALSE)
    }

    pub fn is_negative(&mut self, form: Linear) -> FormulaId {
        self.atom(Inequality::below_zero(form, Beside::Below))
    }

    pub fn is_at_most_zero(&mut self, form: Linear) -> FormulaId {
        self.atom(Inequality::below_zero(form, Beside::Above))
    }

    pub fn is_zero(&mut self, form: Linear) -> FormulaId {
        let at_most = self.is_at_most_zero(form.clone());
        let below = self.is_negative(form);
        if at_most == below { FALSE } else { self.ite(below, FALSE, at_most) }
    }

    fn atom(&mut self, inequality: Inequality) -> FormulaId {
        if let Some(truth) = inequality.constant_truth() {
            return constant(truth);
        }
        let quantities = &self.formulas.quantities;
        let inequality = inequality.normal(quantities);
        let opposite = inequality.negated().normal(quantities);
        let (first, coefficient) = &inequality.terms[0];
        let bounds = &quantities[*first].bounds;
        if bounds.iter().any(|bound| bound.implies(&inequality)) {
            TRUE
        } else if bounds.iter().any(|bound| bound.implies(&opposite)) {
            FALSE
        } else if *coefficient < RBig::ZERO {
            let denied = self.below(opposite);
            self.not(denied)
        } else {
            self.below(inequality)
        }
    }

    fn below(&mut self, Inequality { terms, border }: Inequality) -> FormulaId {
        let form =
            self.forms.entry(terms).or_insert_with_key(|terms| self.formulas.forms.push_and_get_key(terms.clone()));
        let atom = FormulaNode::Below(*form, border);
        self.node(atom)
    }

    /// The quantity for `of`, which lies `within` these bounds, and may be known to be `whole`.
    pub fn quantity(&mut self, of: Measured, whole: bool, within: Interval) -> QuantityId {
        if let Some(&known) = self.quantities.get(&of) {
            return known;
        }
        let quantities = &mut self.formulas.quantities;
        let id = quantities.next_key();
        quantities.push(match &of {
            Measured::Term(term) => Quantity { term: Some(*term), factors: vec![id], whole, bounds: Vec::new() },
            Measured::Product(factors) => Quantity { term: None, factors: factors.clone(), whole, bounds: Vec::new() },
        });
        let below = |border: Border| Inequality { terms: Linear::quantity(id).terms, border };
        let bounds = within.low.map(|low| below(low).negated()).into_iter().chain(within.high.map(below));
        let short = bounds.filter(|bound| is_short(&bound.border.at));
        quantities[id].bounds = short.map(|bound| bound.normal(quantities)).collect();
        self.quantities.insert(of, id);
        id
    }
}
