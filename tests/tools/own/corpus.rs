//! Findings that are saved and replayed, and saved cases that no longer fit.

use super::machine::{Flaw, Instruction, Machine, Program, State, Whole, check, programs, states, unsourced};
use super::{assert_says, finding};
use crate::Folder;
use proptest::prelude::*;
use syncrete::{ProgramCheck, Spec};

type Check = ProgramCheck<'static, Program, State>;

/// A folder with the case of one flaw, and that case's file.
fn saved(check: Check) -> (Folder, String) {
    let folder = Folder::new();
    let report = check.corpus(folder.path("corpus")).run();
    let [name] = &folder.list("corpus")[..] else { panic!("{report}") };
    let file = format!("corpus/{name}");
    assert_eq!(finding(&report).case(), Some(&*folder.path(&file)));
    assert_eq!(finding(&report).text(), folder.read(&file));
    (folder, file)
}

#[test]
fn a_red_run_stays_red_until_the_bug_is_mended_with_each_library() {
    let sources: [fn(Check) -> Check; 4] = [
        |check| check.proptest(programs, states),
        |check| check.quickcheck(),
        |check| check.arbitrary(),
        |check| check.proptest(programs, states).serde(),
    ];
    for source in sources {
        for flaw in [Flaw::ForgetsSigma, Flaw::ForgetsPc, Flaw::LessOrEqual, Flaw::Panics] {
            let (folder, file) = saved(source(unsourced(flaw)));
            let again = |flaw| source(unsourced(flaw)).corpus(folder.path("corpus")).seed(2);
            let report = again(flaw).run();
            assert_eq!((finding(&report).text(), report.cases()), (&*folder.read(&file), 0));
            assert_says(&again(Flaw::None).cases(200).run(), true, "1 saved case replayed");
            assert_eq!(folder.list("corpus").len(), 1);
        }
    }
}

#[test]
fn values_outlive_their_generator_and_inputs_say_that_it_has_changed() {
    let other = |flaw| unsourced(flaw).proptest(|| Just(vec![Instruction::SkipIfLess; 3]), states);
    let (values, _) = saved(check(Flaw::Panics).serde());
    assert_eq!(finding(&other(Flaw::Panics).serde().corpus(values.path("corpus")).run()).program(), "[Swap]");
    assert_says(&other(Flaw::None).corpus(values.path("corpus")).run(), false, "call `serde` on the check");

    let (inputs, _) = saved(check(Flaw::Panics));
    let changed = other(Flaw::Panics).corpus(inputs.path("corpus")).run();
    assert_says(&changed, false, "the generator has changed: it gave the program [Swap], and now gives");
    let by_bytes = unsourced(Flaw::None).arbitrary().corpus(inputs.path("corpus")).run();
    assert_says(&by_bytes, false, "came from proptest, which this check does not use");
}

#[test]
fn a_file_that_no_longer_reads_fails_the_run_with_the_cause() {
    let (folder, file) = saved(check(Flaw::Panics).serde());
    let text = folder.read(&file);
    for (damaged, cause) in [
        (text.replace("Swap", "Rotate"), "unknown variant `Rotate`"),
        (text.replace("case 1", "case 7"), "version 7 of the format"),
        (text.replace("state:", "// state:"), "it has no `state`"),
        (text.replace("check_executor", "check_other"), "there is no check `check_other`"),
        (String::new(), "line 1: it does not start with"),
    ] {
        folder.write(&file, damaged);
        let report = check(Flaw::None).serde().corpus(folder.path("corpus")).run();
        assert_says(&report, false, cause);
        assert_says(&report, false, &file);
    }
    assert_says(&check(Flaw::None).corpus(folder.path(&file)).run(), false, "it is a file, not a folder");
}

#[test]
fn a_case_that_is_not_put_to_the_test_gets_a_warning() {
    let (folder, _) = saved(check(Flaw::DropsBranch));
    let check = || check(Flaw::DropsBranch).corpus(folder.path("corpus"));
    assert_says(&check().laws(["pc-disjoint"]).run(), true, "was saved for `pc-coverage`, which this check leaves out");
    let explorer = syncrete::check_explorer(|| Whole(Machine::new(Flaw::None))).proptest(programs, states);
    let report = explorer.corpus(folder.path("corpus")).steps(5).seed(1).cases(100).run();
    assert_says(&report, true, "is a case of `check_executor`, so it was not replayed");
}

#[test]
fn a_spec_and_own_types_share_a_folder() {
    let (folder, _) = saved(check(Flaw::Panics));
    folder.write("corpus/skip.case", "syncrete-case 1\nprogram: skip\n");
    let of_spec = syncrete::check(&Spec::bundled("while").unwrap()).corpus(folder.path("corpus")).cases(200).seed(1);
    for report in [of_spec.run(), check(Flaw::None).corpus(folder.path("corpus")).run()] {
        assert_says(&report, true, "1 saved case replayed");
    }
}

#[test]
fn a_case_that_its_generator_does_not_give_twice_is_not_saved() {
    let count = std::sync::atomic::AtomicI32::new(1);
    let next = |()| vec![Instruction::Add(count.fetch_add(1, std::sync::atomic::Ordering::Relaxed)), Instruction::Swap];
    let folder = Folder::new();
    let check = syncrete::check_executor(|| Machine::new(Flaw::Panics)).proptest(|| Just(()).prop_map(next), states);
    let report = check.corpus(folder.path("")).seed(1).run();
    assert_says(&report, false, "the case was not saved: the generator has changed");
    assert!(folder.list("").is_empty());
}
