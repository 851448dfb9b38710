//! Failures that need earlier cases, and those that do not come again.

use super::machine::{Flaw, Instruction, Machine, check, programs, states, unsourced};
use super::{assert_says, finding};
use crate::Folder;
use proptest::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[test]
fn a_bug_in_a_cache_is_shrunk_and_saved_with_its_history() {
    for as_values in [false, true] {
        let folder = Folder::new();
        let check = |flaw| {
            let adds = || any::<i32>().prop_map(|amount| vec![Instruction::Add(amount)]);
            let check = unsourced(flaw).proptest(adds, states).laws(["step-correct"]).corpus(folder.path("corpus"));
            if as_values { check.serde() } else { check }
        };
        let report = check(Flaw::CachesAdd).jobs(1).run();
        assert_says(&report, false, "it fails only after 1 earlier request");
        let found = finding(&report);
        assert!(!found.is_flaky() && found.text().matches("\nthen\n").count() == 1, "{report}");

        let replayed = check(Flaw::CachesAdd).seed(2).cases(1).run();
        assert_eq!((finding(&replayed).text(), replayed.cases()), (found.text(), 0));
        assert_says(&check(Flaw::None).run(), true, "1 saved case replayed");
    }
}

#[test]
fn a_failure_that_does_not_come_again_is_flaky_and_still_fails() {
    let is_first = AtomicBool::new(true);
    let factory = || Machine::new(if is_first.swap(false, Relaxed) { Flaw::DropsBranch } else { Flaw::None });
    let report = syncrete::check_executor(factory).proptest(programs, states).seed(1).jobs(1).run();
    assert!(finding(&report).is_flaky(), "{report}");
}

#[test]
fn without_shrinking_a_case_is_reported_as_it_came() {
    let [came, shrunk] = [false, true].map(|shrink| check(Flaw::ForgetsSigma).shrink(shrink).run());
    assert!(!finding(&came).is_flaky() && came.cases() == shrunk.cases(), "{came}");
    assert!(finding(&came).program().len() > finding(&shrunk).program().len(), "{came}{shrunk}");
}
