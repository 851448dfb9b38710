//! The correct engines pass, and each fault is shown by its case in the corpus. Those not held out are found too.

use std::path::{Path, PathBuf};
use syncrete::{Engine, Offer, Op, Operation, Refusal, Reply, Report, State, Status, Successor, Term, Verdict, View};
use syncrete_engines::faults::{Fault, Mixture, Source};
use syncrete_engines::{Executor, Language};

/// From one seed alone a fault may be found by luck, so each is hunted from these too. What they find is not shrunk,
/// which is what takes the time.
const MORE_SEEDS: [u64; 3] = [2, 3, 4];

/// A case of flat code costs many times as much as one of While. So the machines get fewer cases, and their faults are
/// hunted from one seed and not shrunk. `syncrete-hunt table` does that in full.
const FLAT_CASES: u64 = 700;
const FLAT_HUNT_CASES: u64 = 10_000;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn hunted() -> impl Iterator<Item = &'static Fault> {
    Fault::all().filter(|fault| !fault.is_held_out())
}

fn status(report: &Report, law: &str) -> Status {
    report.laws().iter().find(|own| own.name() == law).unwrap().status()
}

#[test]
fn correct_engines_pass_their_corpus_and_fresh_cases() {
    for language in Language::ALL {
        let spec = language.spec();
        let corpus = tempfile::tempdir().unwrap();
        for case in std::fs::read_dir(in_repository("corpus").join(language.spec_name())).unwrap() {
            let case = case.unwrap();
            std::fs::copy(case.path(), corpus.path().join(case.file_name())).unwrap();
        }
        let cases = if language.is_flat() { FLAT_CASES } else { 2000 };
        let report =
            syncrete::check(&spec).engine(|| language.engine(&spec)).corpus(corpus.path()).seed(1).cases(cases).run();
        report.assert();
        let laws: &[&str] = match language {
            Language::Plain => &[],
            _ if language.is_flat() => &["step-correct", "run-correct", "concrete-agreement"],
            _ => &["subst-expr", "step-correct", "run-correct", "path-model", "concrete-agreement", "simplify-sound"],
        };
        for law in laws {
            assert_eq!(status(&report, law), Status::Passed, "{report}");
        }
    }
}

#[test]
fn a_simplifier_alone_passes_in_full_at_the_default_budget() {
    for language in Language::ALL.into_iter().filter(|language| !language.is_flat()) {
        let spec = language.spec();
        let report =
            syncrete::check(&spec).engine(|| language.engine(&spec).offering(&[Operation::Simplify])).seed(1).run();
        assert_eq!(report.verdict(), Verdict::Passed, "{report}");
    }
}

#[test]
fn each_fault_fails_its_witness() {
    for language in Language::ALL {
        let spec = language.spec();
        for fault in Fault::all().filter(|fault| fault.language == language) {
            let check = syncrete::check(&spec).engine(|| fault.engine(&spec)).shrink(!language.is_flat());
            let report = check.replay(in_repository(&fault.witness())).run();
            assert_eq!(report.findings().len(), 1, "{}: {report}", fault.name);
        }
    }
}

#[test]
fn each_fault_is_found_by_default_and_shrunk_to_at_most_twice_its_witness() {
    for fault in hunted().filter(|fault| !fault.language.is_flat()) {
        let spec = fault.language.spec();
        let check = || syncrete::check(&spec).engine(|| fault.engine(&spec));
        let witness = check().replay(in_repository(&fault.witness())).run();
        let found = check().seed(7).run();
        assert!(!found.ok() && !found.findings().is_empty(), "{}: {found}", fault.name);
        assert!(found.findings()[0].nodes() <= 2 * witness.findings()[0].nodes(), "{}: {found}", fault.name);
        for seed in MORE_SEEDS {
            let found = check().seed(seed).shrink(false).run();
            assert!(!found.ok() && !found.findings().is_empty(), "{}: {found}", fault.name);
        }
    }
}

#[test]
fn what_random_cases_miss_is_found_within_two_thousand() {
    for fault in Fault::all().filter(|fault| matches!(fault.source, Source::Missed)) {
        let spec = fault.language.spec();
        for seed in MORE_SEEDS {
            let found =
                syncrete::check(&spec).engine(|| fault.engine(&spec)).seed(seed).cases(2000).shrink(false).run();
            assert!(!found.findings().is_empty(), "{}: {found}", fault.name);
        }
    }
}

#[test]
fn each_fault_of_a_machine_is_found() {
    for language in Language::ALL.into_iter().filter(|language| language.is_flat()) {
        let spec = language.spec();
        for fault in hunted().filter(|fault| fault.language == language) {
            let check = syncrete::check(&spec).engine(|| fault.engine(&spec));
            let found = check.seed(7).cases(FLAT_HUNT_CASES).shrink(false).run();
            assert!(!found.ok() && !found.findings().is_empty(), "{}: {found}", fault.name);
        }
    }
}

#[test]
fn each_law_alone_finds_the_fault_made_for_it() {
    for fault in Fault::all() {
        let Source::Law(law) = fault.source else { continue };
        let spec = fault.language.spec();
        let laws: &[&str] = if law == "engine-fault" { &[] } else { &[law] };
        let check = || syncrete::check(&spec).engine(|| fault.engine(&spec)).laws(laws.iter().copied());
        let report = check().seed(1).run();
        assert_eq!(status(&report, law), Status::Failed, "{}: {report}", fault.name);
        assert_eq!(report.findings()[0].law(), law);
        assert!(report.findings()[0].nodes() <= 12, "{}: {report}", fault.name);
        for seed in MORE_SEEDS {
            let report = check().seed(seed).shrink(false).run();
            assert_eq!(status(&report, law), Status::Failed, "{}: {report}", fault.name);
        }
    }
}

/// Steps as one engine does for the programs that `picks` accepts, and as another for the rest.
struct Either {
    engines: [Executor; 2],
    picks: fn(&Term) -> bool,
}

impl Engine for Either {
    fn offer(&self) -> Offer {
        Offer::new("either", [Operation::Step])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.engines[usize::from(!(self.picks)(program))].step(program, state, pc)
    }
}

fn starts_with_assignment(program: &Term) -> bool {
    match program.view() {
        View::Stmt("seq", [first, _]) => starts_with_assignment(first),
        view => matches!(view, View::Stmt("assign", _)),
    }
}

#[test]
fn a_run_that_keeps_going_reports_each_bug_once() {
    let spec = Language::Plain.spec();
    let engine = |name| Fault::named(name).unwrap().engine(&spec);
    for (first, second) in
        [("sub-self-one", "guard-stale"), ("assign-stale", "pc-dropped"), ("sub-assoc", "not-lt-flipped")]
    {
        let both = || Either { engines: [engine(first), engine(second)], picks: starts_with_assignment };
        let report = syncrete::check(&spec).engine(both).keep_going(true).seed(1).cases(2000).run();
        let assignments = report.findings().iter().filter(|finding| finding.program().contains(":="));
        assert_eq!((report.findings().len(), assignments.count()), (2, 1), "{report}");
    }
}

#[test]
fn one_bug_that_shows_in_many_ways_is_reported_once() {
    for name in ["guard-stale", "fold-wraps-32", "one-sided-merge", "udiv-zero-convention"] {
        let fault = Fault::named(name).unwrap();
        let spec = fault.language.spec();
        let report = syncrete::check(&spec).engine(|| fault.engine(&spec)).keep_going(true).seed(1).cases(300).run();
        assert_eq!(report.findings().len(), 1, "{report}");
    }
}

/// A simplifier that does something else with products.
struct OnProducts(fn() -> Reply<Term>);

impl Engine for OnProducts {
    fn offer(&self) -> Offer {
        Offer::new("on products", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        let has_product =
            term.fold(|node, inner: &[bool]| inner.contains(&true) || matches!(node.view(), View::Op(Op::Mul, _)));
        if has_product { self.0() } else { Ok(term.clone()) }
    }
}

#[test]
fn a_panic_is_a_shrunk_finding() {
    let report = syncrete::check(&Language::While.spec()).engine(|| OnProducts(|| panic!("no products"))).seed(1).run();
    assert_eq!((report.findings()[0].law(), report.findings()[0].program()), ("engine-fault", "x * x"));
    assert!(report.to_string().contains("no products"), "{report}");
}

#[test]
fn refusals_are_counted_and_too_many_fail_the_run() {
    let spec = Language::While.spec();
    let check = || syncrete::check(&spec).engine(|| OnProducts(|| Err(Refusal::Unsupported("a product".into()))));
    let lenient = check().min_decided(0.2).seed(1).cases(500).run();
    assert!(lenient.ok() && lenient.to_string().contains("a product"), "{lenient}");
    let strict = check().min_decided(0.95).seed(1).cases(500).run();
    assert!(!strict.ok() && status(&strict, "simplify-sound") == Status::Vacuous, "{strict}");
}

#[test]
fn an_operation_that_is_offered_and_missing_is_a_fault() {
    struct Forgetful;
    impl Engine for Forgetful {
        fn offer(&self) -> Offer {
            Offer::new("forgetful", [Operation::Step])
        }
    }
    let report = syncrete::check(&Language::While.spec()).engine(|| Forgetful).seed(1).run();
    assert_eq!((report.findings()[0].law(), report.findings()[0].program()), ("engine-fault", "skip"));
}

#[test]
fn a_mixture_of_faults_gets_one_finding_for_each_and_passes_with_those_known() {
    for names in [
        &["successor-twice", "differences-share-a-key", "interpreter-compares-loosely"][..],
        &["index-pinned-silently", "negative-index-passes", "eager-right-operand"],
        &["no-zero-branch", "solver-truncates"],
        &["simplify-before-check", "quotients-fused"],
    ] {
        let faults: Vec<&Fault> = names.iter().map(|name| Fault::named(name).unwrap()).collect();
        let spec = faults[0].language.spec();
        let mut mixture = Mixture::new(faults[0].language);
        assert!(faults.iter().all(|fault| mixture.add(fault)), "{names:?}");
        let corpus = tempfile::tempdir().unwrap();
        let check = || syncrete::check(&spec).engine(|| mixture.engine(&spec)).cases(1000);
        let report = check().keep_going(true).corpus(corpus.path()).seed(1).run();
        assert_eq!(report.findings().len(), names.len(), "{report}");
        check().known(corpus.path()).fail_partial(true).seed(2).assert();
    }
}
