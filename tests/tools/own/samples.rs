//! Generated σ and φ: each kind of mistake, and the relation R.

use proptest::prelude::*;
use syncrete::{Report, Semantics, Status, Verdict, check_semantics};

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    DropsBranch,
    RepeatsBranch,
    ForgetsPc,
    WrongState,
    WrongLater,
    RunsPastTheEnd,
    Panics,
    NoRelation,
}

/// A program is a number of rounds, each of which adds 1 to an even state and 3 to an odd one. The symbolic side
/// counts its rounds in tens, and keeps in the last digit how many it has taken, so R is no function.
struct Rounds(Flaw);

impl Semantics for Rounds {
    type Program = u32;
    type State = u32;
    /// What has been added to the initial state.
    type SymbolicState = u32;
    /// The parities that the initial state may have.
    type PathCondition = [bool; 2];

    fn step(&self, rounds: &u32, state: &u32) -> Option<(u32, u32)> {
        Some((rounds.checked_sub(1)?, state + 1 + state % 2 * 2))
    }

    fn symbolic_step(&self, program: &u32, added: &u32, pc: &[bool; 2]) -> Vec<(u32, u32, [bool; 2])> {
        assert!(self.0 != Flaw::Panics || *program < 30, "too many rounds");
        let pc = if self.0 == Flaw::ForgetsPc { [true; 2] } else { *pc };
        let slip = u32::from(self.0 == Flaw::WrongState || (self.0 == Flaw::WrongLater && program % 10 == 2));
        let branch = |parity: u32| {
            let added = added + 1 + (parity + added) % 2 * 2 + slip;
            (program.saturating_sub(9), added, [0, 1].map(|other| other == parity && pc[other as usize]))
        };
        match self.0 {
            flaw if *program < 10 && flaw != Flaw::RunsPastTheEnd => vec![],
            Flaw::DropsBranch => vec![branch(0)],
            Flaw::RepeatsBranch => vec![branch(0), branch(1), branch(1)],
            _ => vec![branch(0), branch(1)],
        }
    }

    fn after(&self, state: &u32, added: &u32) -> u32 {
        state + added
    }

    fn holds(&self, state: &u32, pc: &[bool; 2]) -> bool {
        pc[*state as usize % 2]
    }

    fn translate(&self, rounds: &u32) -> u32 {
        rounds * 10
    }

    fn related(&self, concrete: &u32, symbolic: &u32) -> bool {
        if self.0 == Flaw::NoRelation { self.translate(concrete) == *symbolic } else { *concrete == symbolic / 10 }
    }
}

fn check(flaw: Flaw, jobs: usize) -> Report {
    let sample = || (0..8u32, 0..50u32, any::<[bool; 2]>(), 0..50u32);
    check_semantics(move || Rounds(flaw)).proptest(sample).seed(1).cases(500).jobs(jobs).run()
}

#[test]
fn each_mistake_breaks_its_law_on_the_shortest_program() {
    check(Flaw::None, 1).assert();
    for (flaw, law, program) in [
        (Flaw::DropsBranch, "pc-coverage", "1"),
        (Flaw::RepeatsBranch, "pc-disjoint", "1"),
        (Flaw::ForgetsPc, "pc-refinement", "1"),
        (Flaw::WrongState, "step-correct", "1"),
        (Flaw::WrongLater, "run-correct", "3"),
        (Flaw::RunsPastTheEnd, "step-correct", "0"),
        (Flaw::Panics, "engine-fault", "3"),
        (Flaw::NoRelation, "step-correct", "1"),
    ] {
        let report = check(flaw, 1);
        let [finding] = report.findings() else { panic!("{report}") };
        assert!(!report.ok() && finding.law() == law && finding.program() == program, "{report}");
        assert_eq!(check(flaw, 3).findings(), report.findings());
    }
}

#[test]
fn a_check_of_nothing_does_not_pass() {
    let check = || check_semantics(|| Rounds(Flaw::None)).seed(1).cases(200);
    let unsampled = check().run();
    assert!(!unsampled.ok() && unsampled.to_string().contains("call `proptest`"));
    let ended = check().proptest(|| (Just(0), Just(0), Just([true; 2]), 0..9u32)).run();
    let excluded = check().proptest(|| (1..5u32, Just(0), Just([false; 2]), 0..9u32)).run();
    for report in [ended, excluded] {
        let law = report.laws().iter().find(|law| law.name() == "step-correct").unwrap();
        assert!(!report.ok() && law.status() == Status::Vacuous, "{report}");
    }
}

#[test]
fn a_check_whose_samples_seldom_satisfy_their_condition_is_partial() {
    let pc = || (0..1000u32).prop_map(|draw| [draw == 0; 2]);
    let check = || check_semantics(|| Rounds(Flaw::None)).proptest(|| (1..8u32, 0..50u32, pc(), 0..50u32)).seed(1);
    let report = check().run();
    assert_eq!((report.ok(), report.verdict()), (true, Verdict::Partial), "{report}");
    let law = report.laws().iter().find(|law| law.name() == "step-correct").unwrap();
    assert!(law.checks() < 200, "{report}");
    assert!(!check().fail_partial(true).run().ok());
}

#[test]
fn samples_have_steps_laws_a_mode_and_a_corpus_too() {
    let sample = || (0..8u32, 0..50u32, any::<[bool; 2]>(), 0..50u32);
    let check = |flaw| check_semantics(move || Rounds(flaw)).proptest(sample).seed(1).cases(500);
    let short = check(Flaw::WrongLater).steps(2).run();
    assert!(short.ok() && short.to_string().contains("of the runs were not followed beyond step 2"), "{short}");
    check(Flaw::RepeatsBranch).laws(["step-correct", "pc-coverage"]).assert();
    check(Flaw::RepeatsBranch).mode(syncrete::Mode::Over).assert();

    for as_values in [false, true] {
        let folder = crate::Folder::new();
        let saving = |flaw| check(flaw).corpus(folder.path("corpus"));
        let saving = |flaw| if as_values { saving(flaw).serde() } else { saving(flaw) };
        let found = saving(Flaw::WrongLater).run();
        let replayed = saving(Flaw::WrongLater).seed(2).steps(2).run();
        assert_eq!(replayed.findings()[0].text(), found.findings()[0].text());
        assert_eq!((replayed.cases(), found.findings()[0].text().contains("json [3,")), (0, as_values), "{found}");
        saving(Flaw::None).assert();
    }
}
