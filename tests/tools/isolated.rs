//! `Check::isolated`. Each child runs its test again, so the tests make nothing before their last isolated check.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;
use syncrete::{Check, Engine, Offer, Op, Operation, Reply, Report, Spec, Term, View};
use syncrete_engines::Language;

/// A simplifier that does this on a product.
struct OnProduct(fn());

impl Engine for OnProduct {
    fn offer(&self) -> Offer {
        Offer::new("fragile", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        print!("noise with no line break, ");
        if term.fold(|node, args: &[bool]| args.contains(&true) || matches!(node.view(), View::Op(Op::Mul, _))) {
            self.0();
        }
        Ok(term.clone())
    }
}

fn fragile(fault: fn()) -> Check<'static> {
    syncrete::check(&Spec::bundled("while").unwrap()).engine(move || OnProduct(fault)).seed(1).cases(500).isolated()
}

/// Checks that the fault is shrunk, saved and replayed, and gives the text of the report.
fn finding(name: &str, check: impl Fn() -> Check<'static>) -> String {
    let corpus = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("isolated-{name}"));
    let first = check().corpus(&corpus).run();
    let again = check().corpus(&corpus).cases(1).run();
    let saved = first.findings().first().and_then(|finding| std::fs::read_to_string(finding.case()?).ok());
    let _ = std::fs::remove_dir_all(&corpus);
    let summary =
        |report: &Report| Vec::from_iter(report.findings().iter().map(|it| (it.law().to_string(), it.nodes())));
    assert_eq!(summary(&first), [("engine-fault".into(), 3)], "{first}");
    assert_eq!(summary(&again), summary(&first), "{again}");
    assert!(saved.is_some_and(|text| text.contains('*')), "{first}");
    first.to_string()
}

#[test]
#[cfg(unix)]
fn a_segmentation_fault_is_a_finding() {
    // Rust's handler for a stack overflow lets the first signal pass.
    let segfault = || loop {
        let _ = std::process::Command::new("sh").args(["-c", "kill -s SEGV $PPID"]).status();
    };
    let text = finding("segfault", || fragile(segfault));
    assert!(text.contains("SIGSEGV"), "{text}");
    assert!(
        text.contains("SYNCRETE_SEED=1 cargo test isolated::a_segmentation_fault_is_a_finding -- --exact"),
        "{text}"
    );
}

#[test]
fn a_stack_overflow_is_a_finding() {
    fn descend(depth: u64) -> u64 {
        if black_box(depth) == u64::MAX { 0 } else { black_box([descend(depth + 1); 64])[0] }
    }
    let text = finding("overflow", || fragile(|| _ = descend(0)));
    assert!(text.contains("has overflowed its stack") && !text.contains("running 1 test"), "{text}");
}

#[test]
fn a_loop_is_a_finding() {
    let hang = || loop {
        std::thread::park();
    };
    let text = finding("loop", || fragile(hang).timeout(Duration::from_secs(2)));
    assert!(text.contains("no reply in 2 s"), "{text}");
}

#[test]
fn each_check_of_a_test_gets_its_own_engine() {
    assert!(fragile(|| ()).run().ok());
    let report = fragile(|| panic!("a product")).run();
    assert_eq!(report.findings()[0].nodes(), 3);
    assert!(report.to_string().contains("a product"), "{report}");
    fragile(|| ()).assert();
}

#[test]
fn correct_engines_pass_with_every_operation() {
    for language in Language::ALL {
        let spec = language.spec();
        syncrete::check(&spec).engine(|| language.engine(&spec)).seed(1).cases(150).isolated().assert();
    }
}

#[test]
fn a_thread_that_is_no_test_is_told_so() {
    let report = std::thread::spawn(|| fragile(|| ()).run()).join().unwrap();
    assert!(!report.ok() && report.to_string().contains("on the test's own thread"), "{report}");
    let named = std::thread::Builder::new().name("no such test".into());
    let report = named.spawn(|| fragile(|| ()).run()).unwrap().join().unwrap();
    assert!(!report.ok() && report.to_string().contains("running 0 tests"), "{report}");
}
