//! Maps, from a spec to the wire and back, and the faults that only they can show.

use crate::support::{project, serve, syncrete};
use crate::{check, finding, passes, text};
use std::sync::atomic::{AtomicU64, Ordering};
use syncrete::{Engine, Offer, Op, Operation, Reply, Report, Spec, Term, View};

const MEMORY: &str = "tests/support/memory.sos";

fn source() -> String {
    std::fs::read_to_string(project(MEMORY)).unwrap()
}

/// A simplifier that applies one rewrite everywhere.
struct Rewriting<F> {
    lists_added: bool,
    rewrite: F,
}

impl<F: Fn(Op, &[Term]) -> Option<Term>> Engine for Rewriting<F> {
    fn offer(&self) -> Offer {
        let offer = Offer::new("rewriting", [Operation::Simplify]);
        let all = ["+", "=", "select", "store", "load_le", "load_be", "store_le", "store_be"];
        if self.lists_added { offer.operators(all) } else { offer }
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(term.fold(|node, args: &[Term]| {
            let rewritten = if let View::Op(op, _) = node.view() { (self.rewrite)(op, args) } else { None };
            rewritten.unwrap_or_else(|| node.with_args(args.iter().cloned()))
        }))
    }
}

fn checked(seed: u64, rewrite: fn(Op, &[Term]) -> Option<Term>) -> Report {
    let spec = Spec::parse(&source()).unwrap();
    syncrete::check(&spec).engine(|| Rewriting { lists_added: true, rewrite }).seed(seed).cases(3000).run()
}

#[test]
fn the_derived_engine_passes_in_process_and_over_the_wire() {
    let spec = Spec::parse(&source()).unwrap();
    assert!(spec.lint().is_empty(), "{:?}", spec.lint());
    syncrete::check(&spec).seed(1).cases(500).assert();
    let report = passes(check(MEMORY, &serve(MEMORY), 100, &[]));
    assert_eq!(report["coverage"]["unsupported"], serde_json::json!([]));
}

#[test]
fn a_wrong_byte_order_is_found_and_shrunk() {
    let folder = tempfile::tempdir().unwrap();
    let wrong = folder.path().join("wrong.sos").to_string_lossy().into_owned();
    let swapped = source().replace("s(load_le(mem, a, 4))", "s(load_be(mem, a, 4))");
    std::fs::write(&wrong, swapped).unwrap();
    let found = finding(check(MEMORY, &serve(&wrong), 300, &[]));
    assert_eq!(found["program"], "load x from x");
    assert_eq!(found["state"]["mem"], "{0#32: 1#8}", "{found}");
}

#[test]
fn a_finding_shows_only_the_keys_that_differ() {
    let wrong =
        source().replace("ends done {mem: {16: 2, 17: 1}}", "from {mem: {3: 3}} ends done {mem: {3: 3, 16: 2}}");
    let report = syncrete::check(&Spec::parse(&wrong).unwrap()).seed(1).cases(10).run().to_string();
    assert!(report.contains("{17#32: 0#8, …}") && report.contains("{17#32: 1#8, …}"), "{report}");
}

#[test]
fn a_read_that_passes_a_write_to_another_term_is_found() {
    for seed in 1..=3 {
        let report = checked(seed, |op, args| match (op, args[0].view()) {
            (Op::Select, View::Op(Op::Store, [map, key, _])) if *key != args[1] => {
                Some(Term::op(Op::Select, [map.clone(), args[1].clone()]))
            }
            _ => None,
        });
        let term = report.findings().first().unwrap_or_else(|| panic!("{report}")).program();
        assert!(term.starts_with("store(") && term.ends_with(']') && term.len() < 40, "{report}");
    }
}

#[test]
fn a_load_that_misses_an_overlapping_store_is_found() {
    for seed in 1..=3 {
        let report = checked(seed, |op, args| match (op, args[0].view()) {
            (Op::LoadLe, View::Op(Op::StoreLe, [map, at, _])) if at.value().is_some() && args[1].value().is_some() => {
                (*at != args[1]).then(|| Term::op(op, [map.clone(), args[1].clone(), args[2].clone()]))
            }
            _ => None,
        });
        let term = report.findings().first().unwrap_or_else(|| panic!("{report}")).program();
        assert!(term.starts_with("load_le(store_le(mem, "), "{report}");
    }
}

#[test]
fn an_engine_that_lists_nothing_is_sent_maps_but_no_access_to_several_cells() {
    let [selects, others] = [(); 2].map(|()| AtomicU64::new(0));
    let rewrite = |op: Op, _: &[Term]| {
        selects.fetch_add((op == Op::Select).into(), Ordering::Relaxed);
        others.fetch_add(matches!(op, Op::LoadLe | Op::LoadBe | Op::StoreLe | Op::StoreBe).into(), Ordering::Relaxed);
        None
    };
    let spec = Spec::parse(&source()).unwrap();
    let report = syncrete::check(&spec).engine(|| Rewriting { lists_added: false, rewrite }).seed(1).cases(500).run();
    assert!(report.ok(), "{report}");
    assert!(selects.into_inner() > 50 && others.into_inner() == 0);
}

#[test]
fn run_takes_and_prints_literals() {
    let run = |set: &str| syncrete(&["run", MEMORY, "-e", "net 258 at x", "--set", set, "--format", "json"]);
    let ran = run("mem={1: 7, 9: 0, else: 1}, x=-2").json();
    assert_eq!(text(&ran["state"]["mem"]), "{1#32: 2#8, 9#32: 0#8, 4294967294#32: 0#8, 4294967295#32: 0#8, else: 1#8}");
    for (set, complaint) in [
        ("mem={1: 7, 4294967297: 8}", "the key `1#32` is given twice"),
        ("mem={true: 1}", "expected `Bv<32>`, found `Bool`"),
        ("mem={x: 1}", "expected a literal"),
        ("mem={else: 1, 2: 3}", "expected `}`"),
        ("x={}", "expected `Bv<32>`, found `Map<Int, Int>`"),
    ] {
        let refused = run(set);
        assert!(refused.status == 2 && refused.stderr.contains(complaint), "{set}: {}", refused.stderr);
    }
}

#[test]
fn an_access_that_does_not_fit_its_map_is_explained() {
    for (access, complaint) in [
        ("load_le(mem, a, 0)", "of 1 to 1024 bits in all"),
        ("load_le(mem, a, 129)", "of 1 to 1024 bits in all"),
        ("load_le(slots, i, 4)", "a map from words to words"),
        ("load_le(store_le(mem, a, 1#12), a, 4)", "a whole number of cells"),
        ("mem[i]", "expected `Bv<32>`, found `Int`"),
    ] {
        let error = Spec::parse(&source().replace("load_le(mem, a, 4)", access)).unwrap_err().to_string();
        assert!(error.contains(complaint), "{access}: {error}");
    }
}

#[test]
fn a_spec_keeps_its_own_map_and_its_braces() {
    let own = r#"language Own vars x, Map: Int uses + map load_le
        fun map(n: Int): Int = n + 1  fun load_le(n: Int): Int = n
        op show(e: Int) "e"  rule show: (show(e), s) => s[Map := s(e)]
        op set(v: var Int, e: Int) "v: e"  rule set: (set(v, e), s) => s[v := s(e)]
        example braces: "{ x: map(load_le(2)) }" ends done {x: 3}"#;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.sos").to_string_lossy().into_owned();
    std::fs::write(&path, own).unwrap();
    assert_eq!(passes(check(&path, &serve(&path), 100, &[]))["failures"], serde_json::json!([]));
}
