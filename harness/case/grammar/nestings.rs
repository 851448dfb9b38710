//! Which operator can stand directly in which. A run's coverage is measured against these pairs.

use super::{Blank, CategoryId, Grammar};
use crate::term::Head;
use rustc_hash::FxHashSet;

/// Statements past these are left out, since the pairs grow with the square of their number.
const MOST_FORMS: usize = 64;

#[derive(Default)]
struct Nestings {
    pairs: Vec<(Head, Head)>,
    /// The categories that programs can hold, in the order in which they were met.
    reached: Vec<CategoryId>,
}

impl Nestings {
    fn add(&mut self, grammar: &Grammar, outer: Head, blank: Blank) {
        match blank {
            Blank::Stmt => {
                let forms = grammar.forms.iter().take(MOST_FORMS);
                self.pairs.extend(forms.map(|inner| (outer, Head::Stmt(inner.operator))));
            }
            Blank::Expr(category) => {
                self.pairs.extend(grammar.source_productions(category).map(|inner| (outer, inner.head)));
                if !self.reached.contains(&category) {
                    self.reached.push(category);
                }
            }
            Blank::Var(_) | Blank::Const(_) => {}
        }
    }
}

impl Grammar {
    /// Each pair of an outer and an inner head that programs can hold, once.
    pub fn nestings(&self) -> Vec<(Head, Head)> {
        let mut nestings = Nestings::default();
        for form in self.forms.iter().take(MOST_FORMS) {
            for &blank in &form.blanks {
                nestings.add(self, Head::Stmt(form.operator), blank);
            }
        }
        let mut next = 0;
        while let Some(&category) = nestings.reached.get(next) {
            for outer in self.source_productions(category) {
                for &operand in &outer.operands {
                    nestings.add(self, outer.head, Blank::Expr(operand));
                }
            }
            next += 1;
        }
        let mut seen = FxHashSet::default();
        nestings.pairs.retain(|&pair| seen.insert(pair));
        nestings.pairs
    }
}
