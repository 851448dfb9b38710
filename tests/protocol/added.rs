//! Operators that are newer than protocol 1, of which `bvsmod` is the first.

use crate::support::{serve, syncrete};
use crate::{check, finding, passes, text};
use std::sync::atomic::{AtomicU64, Ordering};
use syncrete::{Engine, Offer, Op, Operation, Reply, Sort, Spec, State, Successor, Term, Value, View};

const MODULO: &str = r#"language Modulo
vars x, y: Bv<8>
uses + bvsrem bvsmod
op assign(v: var Bv<8>, e: Bv<8>) "v := e"
rule assign: (assign(v, e), s) => s[v := s(e)]
example signs: "x := bvsmod(x, y)" from {x: -7#8, y: 2#8} ends done {x: 1#8}
"#;

fn count_of_bvsmod(term: &Term) -> u64 {
    term.fold(|node, below: &[u64]| {
        below.iter().sum::<u64>() + u64::from(matches!(node.view(), View::Op(Op::BvSmod, _)))
    })
}

/// A simplifier that counts the `bvsmod`s which it is sent, and replaces each by `becomes`.
struct Counting<'a> {
    listed: Option<&'a [&'a str]>,
    becomes: Op,
    seen: &'a AtomicU64,
}

impl Engine for Counting<'_> {
    fn offer(&self) -> Offer {
        let offer = Offer::new("counting", [Operation::Simplify]);
        match self.listed {
            Some(names) => offer.operators(names.iter().copied()),
            None => offer,
        }
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.seen.fetch_add(count_of_bvsmod(term), Ordering::Relaxed);
        Ok(term.fold(|node, args: &[Term]| match node.view() {
            View::Op(Op::BvSmod, _) => Term::op(self.becomes, args.iter().cloned()),
            _ => node.with_args(args.iter().cloned()),
        }))
    }
}

#[test]
fn bvsmod_has_the_sign_of_the_divisor_on_every_pair_of_bytes() {
    let byte = |number: i128| Value::number(Sort::Bv(8), number);
    for a in -128..128 {
        for b in -128..128 {
            let wanted = if b == 0 { a } else { a - b * (a as f64 / b as f64).floor() as i128 };
            assert_eq!(Op::BvSmod.apply(&[byte(a), byte(b)]), Some(byte(wanted)), "{a} {b}");
        }
    }
}

#[test]
fn an_engine_that_does_not_list_it_is_never_sent_it_and_the_report_says_so() {
    let spec = Spec::parse(MODULO).unwrap();
    for listed in [None, Some(&["+", "bvsrem"][..])] {
        let seen = AtomicU64::new(0);
        let engine = || Counting { listed, becomes: Op::BvSrem, seen: &seen };
        let report = syncrete::check(&spec).engine(engine).seed(1).cases(1000).run();
        assert!(report.ok() && report.to_string().contains("does not list `bvsmod`"), "{report}");
        assert_eq!(seen.load(Ordering::Relaxed), 0);
    }
}

#[test]
fn an_engine_that_lists_it_is_tested_on_it() {
    let spec = Spec::parse(MODULO).unwrap();
    let seen = AtomicU64::new(0);
    let run = |becomes: Op| {
        let engine = || Counting { listed: Some(&["+", "bvsmod"]), becomes, seen: &seen };
        syncrete::check(&spec).engine(engine).seed(1).cases(1000).run()
    };
    let right = run(Op::BvSmod);
    assert!(right.ok() && !right.to_string().contains("does not list"), "{right}");
    assert!(seen.load(Ordering::Relaxed) > 100);
    let wrong = run(Op::BvSrem);
    assert!(wrong.findings()[0].program().starts_with("bvsmod("), "{wrong}");
}

#[test]
fn a_saved_case_that_holds_it_does_not_reach_an_engine_that_does_not_list_it() {
    let folder = tempfile::tempdir().unwrap();
    let case = folder.path().join("modulo.case");
    std::fs::write(&case, "syncrete-case 1\nterm: bvsmod(x, y)\nstate: {x: -7#8, y: 2#8}\n").unwrap();
    let seen = AtomicU64::new(0);
    let engine = || Counting { listed: None, becomes: Op::BvSrem, seen: &seen };
    let report = syncrete::check(&Spec::parse(MODULO).unwrap()).engine(engine).replay(&case).run();
    assert!(!report.ok() && report.findings().is_empty(), "{report}");
    assert_eq!(seen.load(Ordering::Relaxed), 0);
}

#[test]
fn a_rule_that_brings_it_into_a_program_does_not_send_it_to_a_child_that_does_not_list_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_string_lossy().into_owned();
    let wrapping = "op wrap(v: var Bv<8>)\nrule wrap: (wrap(v), s) -> (assign(v, bvsmod(v, 3)), s)";
    std::fs::write(path("wrap.sos"), format!("{MODULO}{wrapping}")).unwrap();
    let unlisting =
        format!(r#"{} | {{ read -r _; echo '{{"protocol":1,"ops":["step"]}}'; cat; }}"#, serve(&path("wrap.sos")));
    let engine = shell_words::join(["sh", "-c", &unlisting]);
    let report = check(&path("wrap.sos"), &engine, 200, &["--transcript", &path("traffic")]).json();
    assert_eq!(report["failures"], serde_json::json!([]));
    assert!(text(&report["coverage"]["unsupported"][0]["name"]).contains("`bvsmod`"), "{report}");
    let traffic = std::fs::read_to_string(path("traffic")).unwrap();
    let requests = traffic.lines().filter(|line| line.starts_with("> ") && !line.contains(r#""hello""#));
    assert!(requests.clone().count() > 100 && traffic.contains(r#"["bvsmod""#));
    assert_eq!(requests.filter(|line| line.contains("bvsmod")).count(), 0);
}

/// Steps a pair of assignments, and writes each result `e` as `bvsmod(e, 0)`, which has the same value.
struct Wrapping<'a> {
    listed: &'a [&'a str],
    seen: &'a AtomicU64,
}

impl Engine for Wrapping<'_> {
    fn offer(&self) -> Offer {
        Offer::new("wrapping", [Operation::Step]).operators(self.listed.iter().copied())
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.seen.fetch_add(state.iter().map(|(_, term)| count_of_bvsmod(term)).sum(), Ordering::Relaxed);
        let (assignment, rest) = match program.view() {
            View::Stmt("both", [first, rest]) => (first, rest.clone()),
            _ => (program, Term::outcome("done")),
        };
        let View::Var(name) = assignment.args()[0].view() else { panic!("`{assignment}` is no assignment") };
        let zero = Term::from(Value::number(Sort::Bv(8), 0));
        let value = Term::op(Op::BvSmod, [assignment.args()[1].substitute(state), zero]);
        Ok(vec![Successor::new(rest, state.clone().with(name, value), pc.clone())])
    }
}

#[test]
fn an_engine_gets_it_back_in_a_state_of_its_own_only_if_it_lists_it() {
    let both = r#"op both(p: Stmt, q: Stmt) "p; q"
rule both-0: (p, s) => s'       --- (both(p, q), s) -> (q, s')
rule both-n: (p, s) -> (p', s') --- (both(p, q), s) -> (both(p', q), s')"#;
    let spec = Spec::parse(&format!("{MODULO}{both}")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let case = folder.path().join("both.case");
    std::fs::write(&case, "syncrete-case 1\nprogram: x := x + y; y := x\nstate: {x: 7#8, y: 2#8}\n").unwrap();
    for (listed, is_sent) in [(&["+"][..], false), (&["+", "bvsmod"][..], true)] {
        let seen = AtomicU64::new(0);
        let report = syncrete::check(&spec).engine(|| Wrapping { listed, seen: &seen }).replay(&case).run();
        assert!(report.findings().is_empty(), "{report}");
        assert_eq!(seen.load(Ordering::Relaxed) > 0, is_sent);
        assert_eq!(report.to_string().contains("`bvsmod`, which it does not list"), !is_sent, "{report}");
    }
}

#[test]
fn serve_lists_it_and_so_a_changed_copy_fails() {
    let folder = tempfile::tempdir().unwrap();
    let spec = |name: &str, op: &str| {
        let path = folder.path().join(name).to_string_lossy().into_owned();
        let rule = format!("op wrap(v: var Bv<8>)\nrule wrap: (wrap(v), s) => s[v := s({op}(v, 3))]");
        std::fs::write(&path, format!("{MODULO}{rule}")).unwrap();
        path
    };
    let (right, wrong) = (spec("right.sos", "bvsmod"), spec("wrong.sos", "bvsrem"));
    assert_eq!(syncrete(&["check", &right, "--no-corpus", "--cases", "1000"]).status, 0);
    assert_eq!(passes(check(&right, &serve(&right), 200, &[]))["coverage"]["unsupported"], serde_json::json!([]));
    assert_eq!(finding(check(&right, &serve(&wrong), 1000, &[]))["program"], "wrap(x)");
}

#[test]
fn words_tests_a_simplifier_on_every_operator() {
    let report = passes(check("words", &serve("words"), 500, &[]));
    assert_eq!(report["coverage"]["unsupported"], serde_json::json!([]));
    assert!(crate::laws(&report, "passed").contains(&"simplify-sound"), "{report}");

    let seen = AtomicU64::new(0);
    let engine = || Counting { listed: Some(&["=", "bvsmod"]), becomes: Op::BvRotl, seen: &seen };
    let wrong = syncrete::check(&Spec::bundled("words").unwrap()).engine(engine).seed(1).cases(1000).run();
    assert!(wrong.findings()[0].program().starts_with("bvsmod("), "{wrong}");
}
