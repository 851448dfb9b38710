//! A fault in the plan is in both fast steps, and cancels out between them. The oracle must see it.

use crate::semantics::plan::{Assignment, Part, Plan, Template, Test, faults};
use crate::{Report, Spec};

type PlanFault = fn(&mut Plan);

/// Each fault in words, a bundled language that it changes, and the fault.
const FAULTS: [(&str, &str, PlanFault); 4] = [
    ("the targets of two rules change places", "while", |plan| {
        if let Plan::Axioms(axioms) = plan
            && let [first, second] = &mut axioms[..]
        {
            std::mem::swap(&mut first.target, &mut second.target);
        }
    }),
    ("an assignment assigns its variable to itself", "machine", |plan| {
        if let Plan::Axioms(axioms) = plan {
            for assignment in axioms.iter_mut().filter_map(|axiom| axiom.assigns.as_mut()) {
                *assignment = Assignment { value: assignment.variable, ..*assignment };
            }
        }
    }),
    ("a sequence forgets what is left of its first part", "while", |plan| {
        if let Plan::Wrapper(wrapper) = plan {
            for wrap in wrapper.wraps.iter_mut().filter(|wrap| wrap.ending.is_none()) {
                wrap.target = Template::One(Part::Next);
            }
        }
    }),
    ("the first rule always applies", "division", |plan| {
        if let Plan::Axioms(axioms) = plan {
            axioms[0].test = Test::Always;
        }
    }),
];

/// The plans are broken on this thread only, so the check has no other.
fn check_with(fault: PlanFault, language: &str, laws: &[&str], seed: u64) -> Report {
    let spec = Spec::bundled(language).unwrap();
    spec.lint();
    faults::with(fault, || crate::check(&spec).laws(laws.iter().copied()).seed(seed).jobs(1).run())
}

#[track_caller]
fn assert_blames_the_harness(report: &Report, fault: &str) {
    assert!(!report.ok() && !report.findings().is_empty(), "{fault}: {report}");
    for finding in report.findings() {
        assert_eq!(finding.law(), "oracle-agreement", "{fault}: {report}");
    }
}

/// The spec's examples fail too, but that is no fault of the spec, and no finding says that it is.
#[test]
fn a_default_check_catches_a_fault_in_the_plan() {
    for (name, language, fault) in FAULTS {
        assert_blames_the_harness(&check_with(fault, language, &[], 1), name);
    }
}

/// These laws compare only the two fast steps, so it is the oracle's share of the cases that fails.
#[test]
fn the_oracle_catches_a_fault_that_cancels_out() {
    for (name, language, fault) in FAULTS {
        for seed in 1..=3 {
            let report = check_with(fault, language, &["step-correct", "step-complete", "run-correct"], seed);
            assert_blames_the_harness(&report, name);
            assert!(report.findings()[0].nodes() <= 8, "{name}: {report}");
        }
    }
}

#[test]
fn a_sound_plan_passes() {
    check_with(|_| {}, "while", &[], 1).assert();
}
