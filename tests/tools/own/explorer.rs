//! An engine that only explores whole programs.

use super::machine::{Flaw, Machine, Program, State, Whole, programs, states};
use super::{assert_says, finding};
use syncrete::{Mode, ProgramCheck, Verdict, check_explorer};

fn check(flaw: Flaw) -> ProgramCheck<'static, Program, State> {
    check_explorer(move || Whole(Machine::new(flaw))).proptest(programs, states).steps(6).seed(1).cases(300)
}

#[test]
fn a_right_explorer_passes_the_laws_about_runs() {
    let report = check(Flaw::None).run();
    assert_eq!(report.verdict(), Verdict::Passed, "{report}");
    assert_eq!(report.laws().iter().filter(|law| law.checks() > 1000).count(), 3, "{report}");
    assert_says(&report, true, "not followed beyond step 6");
}

#[test]
fn each_mistake_breaks_its_law_on_a_short_program() {
    for (flaw, law, instructions) in [
        (Flaw::DropsBranch, "run-complete", 1),
        (Flaw::DropsCutPaths, "run-complete", 1),
        (Flaw::RepeatsBranch, "run-disjoint", 1),
        (Flaw::ForgetsSigma, "run-correct", 2),
        (Flaw::WrongOutcome, "run-correct", 1),
        (Flaw::Panics, "engine-fault", 1),
        (Flaw::NoIdentity, "engine-fault", 1),
    ] {
        let report = check(flaw).run();
        let found = finding(&report);
        assert!(found.law() == law && found.program().split(", ").count() <= instructions, "{flaw:?}: {report}");
    }
}

#[test]
fn cutting_every_path_does_not_pass() {
    assert_says(&check(Flaw::CutsEveryPath).run(), false, "and must decide 50%");
}

#[test]
fn a_mode_excuses_dropped_or_added_paths() {
    check(Flaw::DropsBranch).mode(Mode::Under).assert();
    check(Flaw::AddsBranch).mode(Mode::Over).assert();
    finding(&check(Flaw::AddsBranch).mode(Mode::Under).run());
}
