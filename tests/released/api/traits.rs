//! The traits of each public type, the automatic ones too. These are checked by the compiler.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, BitAnd, BitOr, Deref, Mul, Neg, Not, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use syncrete::{
    Case, CaseOf, Cases, Check, Diagnostic, Error, Finding, LawReport, Mode, Offer, Op, Operation, OwnCheck, Path,
    RandomSpec, Refusal, Report, Scalar, Semantics, Severity, Sort, Spec, State, Status, Successor, Term, Value, View,
};

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: fn() = || {
            fn bounded<T: $($bounds)+>() {}
            bounded::<$type>();
        };
    };
}

/// All the automatic traits.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

implements!(Scalar: Auto + Copy + Debug + Eq + Hash + Ord);
implements!(Sort: Auto + Copy + Debug + Display + Eq + Hash + Ord + From<Scalar>);
implements!(Op: Auto + Copy + Debug + Eq + Hash + Ord);
implements!(Value: Auto + Clone + Debug + Display + Eq + Hash + From<bool> + From<i64>);
implements!(Term: Auto + Clone + Debug + Display + Eq + Hash + From<bool> + From<i64> + From<Value>);
implements!(Term: Add<Output = Term> + Sub<Output = Term> + Mul<Output = Term> + Neg<Output = Term>);
implements!(Term: BitAnd<Output = Term> + BitOr<Output = Term> + Not<Output = Term>);
implements!(View<'static>: Auto + Copy + Debug);
implements!(State: Auto + Clone + Debug + Default + Display + Eq + Hash + FromIterator<(String, Term)>);
implements!(State<Value>: Auto + Clone + Debug + Default + Display + Eq + Hash);
implements!(State<f64>: Auto + Clone + Debug + Default + Display + PartialEq);

implements!(Spec: Auto + Clone + Debug);
implements!(Diagnostic: Auto + Clone + Debug + Display);
implements!(Severity: Auto + Copy + Debug + Eq);
implements!(Error: Send + Sync + Unpin + std::error::Error + 'static);
implements!(RandomSpec: Auto + Clone + Debug + Display);

implements!(Mode: Auto + Copy + Debug + Default + Eq);
implements!(Operation: Auto + Copy + Debug + Eq + Hash);
implements!(Offer: Auto + Clone + Debug + Default + Eq);
implements!(Refusal: Auto + Clone + Debug + Eq);
implements!(Successor: Auto + Clone + Debug + Eq + Hash);
implements!(Path: Auto + Clone + Debug + Eq);

implements!(Check<'static>: Sync + Unpin);
implements!(Status: Auto + Copy + Debug + Default + Ord + Serialize + DeserializeOwned);
implements!(LawReport: Auto + Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
implements!(Finding: Auto + Clone + Debug + Default + Display + PartialEq + Serialize + DeserializeOwned);
implements!(Report: Auto + Clone + Debug + Default + Display + Serialize + DeserializeOwned);

implements!(Case: Auto + Clone + Debug + Display);
implements!(Cases: Auto + Clone + Debug + proptest::strategy::Strategy<Value = Case>);
// A pointer to a trait object has few traits, so this shows that `CaseOf` asks nothing of its language.
implements!(CaseOf<*mut dyn Fn()>: Auto + Clone + Debug + Deref<Target = Case>);

#[allow(dead_code)]
fn own_check<S: Semantics>(check: OwnCheck<'_, S>) -> impl Sync + Unpin {
    check
}

#[allow(dead_code)]
fn a_view_may_be_given_a_shorter_life<'a>(view: View<'static>) -> View<'a> {
    view
}
