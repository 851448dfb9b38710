//! Engines with several faults at once.

use super::Fault;
use crate::any::AnyExecutor;
use crate::executor::Executor;
use crate::languages::Language;
use std::cell::RefCell;
use syncrete::{Spec, Term};

/// The statement or the operator that each fault is in. One that is in several stands under the first of them.
const SITES: &[(&str, &[&str])] = &[
    ("skip", &["skip-forgets-pc"]),
    ("assign", &["assign-stale", "self-update-lost", "serial-substitution"]),
    ("seq", &["seq-drops-state", "visited-ignores-rest"]),
    (
        "if",
        &["guard-stale", "else-unnegated", "pc-dropped", "arms-swapped", "successor-twice", "ground-conjunct-sliced"],
    ),
    ("if", &["one-sided-merge", "merge-keeps-an-arm", "model-of-last-guard", "verdict-cached-without-pc"]),
    ("if", &["failing-arm-kills-fork", "fork-shares-array", "merge-forgets-the-index", "last-path-dropped"]),
    ("while", &["short-loop-as-assume", "cut-paths-dropped", "cut-taken-for-done"]),
    ("assert", &["assert-falls-through"]),
    ("try", &["handler-catches-itself", "catch-rolls-back"]),
    ("for", &["bound-read-once"]),
    ("par", &["reduction-ignores-reads"]),
    ("havoc", &["one-symbol-for-two-havocs"]),
    ("alt", &["first-true-guard"]),
    ("write", &["negative-index-passes"]),
    ("sample", &["one-draw-per-site", "model-skips-unused-draw", "draw-used-twice"]),
    ("+", &["fold-wraps-32", "fold-wraps-64"]),
    ("-", &["sub-self-one", "sub-assoc", "zero-minus", "differences-share-a-key"]),
    ("*", &["product-bound", "right-factor-unsubstituted", "wrapped-range-ends", "simplify-before-check"]),
    ("/", &["no-zero-branch", "interpreter-floors", "quotients-fused"]),
    ("%", &["solver-truncates"]),
    ("<", &["equal-case-lost", "interpreter-compares-loosely", "square-is-positive", "zero-of-the-wrong-sort"]),
    ("<", &["order-cancels-any-factor"]),
    ("=", &["mul-cancel", "eq-const-miss", "draws-share-facts"]),
    ("!", &["not-lt-flipped"]),
    ("&&", &["singleton-two-terms", "right-conjunct-unsubstituted", "eager-right-operand"]),
    ("select", &["oldest-write-wins", "read-key-ignores-writes", "stale-literal-cell", "index-pinned-silently"]),
    ("store", &["writes-reordered"]),
    ("bvashr", &["ashr-overshift-zero"]),
    ("bvshl", &["shift-fold-unwrapped", "shift-counts-wrap"]),
    ("extract", &["extract-loses-top-bit", "extension-always-zero"]),
    ("bvslt", &["signed-fold-unsigned"]),
    ("bvult", &["order-cancels-a-wrapping-sum"]),
    ("bvudiv", &["udiv-zero-convention"]),
];

type Rewrite = fn(&Term) -> Term;

thread_local! {
    /// The correct rewrite of this thread's latest engine, and then that of each of its faults. A part is a plain
    /// function, so one that tries several others has no other way to find them.
    static REWRITES: RefCell<Vec<Rewrite>> = const { RefCell::new(Vec::new()) };
}

/// Faults of one language that lie in different statements or operators, and fit into one engine.
#[derive(Clone)]
pub struct Mixture {
    language: Language,
    faults: Vec<&'static Fault>,
}

impl Fault {
    /// Whether a [`Mixture`] can have it.
    pub fn is_mixable(&self) -> bool {
        !self.language.is_flat() && !self.is_held_out()
    }

    fn site(&self) -> Option<&'static str> {
        SITES.iter().find(|(_, names)| names.contains(&self.name)).map(|&(site, _)| site)
    }

    /// Whether it swaps each of the parts that only one fault can swap.
    fn swaps(&self) -> Vec<bool> {
        let correct = self.language.parts();
        let mut own = correct;
        self.put_into(&mut own);
        macro_rules! swapped {
            ($($part:ident),*) => { vec![$(!std::ptr::fn_addr_eq(correct.$part, own.$part)),*] };
        }
        swapped!(
            statement, fork, havoc, substitute, value, defined, simplify, evaluate, feasible, range, explore, advance,
            merge, model
        )
    }
}

impl Mixture {
    /// A correct engine.
    pub fn new(language: Language) -> Mixture {
        Mixture { language, faults: Vec::new() }
    }

    /// Its faults.
    pub fn faults(&self) -> &[&'static Fault] {
        &self.faults
    }

    /// Adds a fault if it fits, and says whether it did. Only one that is mixable can.
    pub fn add(&mut self, fault: &'static Fault) -> bool {
        let clashes = |other: &&Fault| {
            other.site() == fault.site()
                || other.swaps().into_iter().zip(fault.swaps()).any(|(theirs, own)| theirs && own)
        };
        let fits = fault.language == self.language && fault.is_mixable() && !self.faults.iter().any(clashes);
        if fits {
            self.faults.push(fault);
        }
        fits
    }

    /// The engine with all its faults. A thread can have engines of only one mixture at a time.
    pub fn engine(&self, spec: &Spec) -> AnyExecutor {
        if self.language.is_flat() {
            return self.language.engine(spec);
        }
        let mut parts = self.language.parts();
        REWRITES
            .set([parts.rewrite].into_iter().chain(self.faults.iter().map(|fault| fault.parts().rewrite)).collect());
        for fault in &self.faults {
            fault.put_into(&mut parts);
        }
        parts.rewrite = first_wrong_rewrite;
        AnyExecutor::of_statements(Executor::new("several faults", self.language, parts, spec))
    }
}

/// The first result of a fault's rewrite that differs from the correct one, or else that.
fn first_wrong_rewrite(term: &Term) -> Term {
    REWRITES.with_borrow(|rewrites| {
        let right = rewrites[0](term);
        rewrites[1..].iter().map(|rewrite| rewrite(term)).find(|result| *result != right).unwrap_or(right)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_has_a_site() {
        let mixable = Fault::all().filter(|fault| fault.is_mixable());
        let missing: Vec<&str> = mixable.filter(|fault| fault.site().is_none()).map(|fault| fault.name).collect();
        assert_eq!(missing, [""; 0]);
    }
}
