//! The sweep, and what a run learns from an engine's replies.

use crate::support::{number, syncrete};
use serde_json::Value;
use std::sync::Mutex;
use syncrete::{Engine, Offer, Op, Operation, Reply, Report, Spec, Term, Verdict, View};

/// A simplifier that keeps what it is sent.
struct Recorder<'a> {
    rewrite: fn(&Term) -> Option<Term>,
    seen: &'a Mutex<Vec<Term>>,
}

impl Engine for Recorder<'_> {
    fn offer(&self) -> Offer {
        Offer::new("recorder", [Operation::Simplify])
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.seen.lock().unwrap().push(term.clone());
        Ok(term.fold(|node, args: &[Term]| {
            let node = node.with_args(args.to_vec());
            (self.rewrite)(&node).unwrap_or(node)
        }))
    }
}

/// The report, and every subterm that the engine was sent, as text.
fn recorded(rewrite: fn(&Term) -> Option<Term>, cases: u64, jobs: usize) -> (Report, Vec<String>) {
    let seen = Mutex::new(Vec::new());
    let check = syncrete::check(&Spec::bundled("machine").unwrap()).engine(|| Recorder { rewrite, seen: &seen });
    let report = check.seed(1).cases(cases).jobs(jobs).run();
    let mut texts = Vec::new();
    for term in seen.into_inner().unwrap() {
        term.fold(|node, _: &[()]| texts.extend((node.size() <= 7).then(|| node.to_string())));
    }
    texts.sort();
    (report, texts)
}

fn coverage(report: &Report) -> Value {
    serde_json::to_value(report).unwrap()["coverage"].take()
}

#[test]
fn a_run_is_thin_until_each_operator_has_been_swept() {
    let report =
        |cases: &str| syncrete(&["check", "words", "--cases", cases, "--no-corpus", "--format", "json"]).json();
    let [short, long] = ["300", "500"].map(report);
    assert!(short["verdict"] == "partial" && short["warnings"].to_string().contains("has swept"), "{short}");
    let sweep = &long["coverage"]["sweep"];
    assert_eq!((&long["verdict"], &sweep["singles_done"]), (&"passed".into(), &sweep["singles"]));
    assert!((1..number(&sweep["pairs"])).contains(&number(&sweep["pairs_done"])), "{sweep}");
}

#[test]
fn the_sweep_has_each_kind_of_operand() {
    let (report, texts) = recorded(|_| None, 600, 1);
    assert_eq!((report.verdict(), number(&coverage(&report)["rewrites"])), (Verdict::Passed, 0));
    for wanted in ["bvsrem(x, y)", "bvsrem(x, x)", "bvsrem(x, 2147483648#32)", "bvsdiv(128#8, 255#8)", "2#8 * 192#8"] {
        assert!(texts.iter().any(|text| text == wanted), "{wanted}");
    }
}

/// `bvnot(bvnot(e))` is `e`.
fn double_negation(term: &Term) -> Option<Term> {
    let View::Op(Op::BvNot, [inner]) = term.view() else { return None };
    let View::Op(Op::BvNot, [plain]) = inner.view() else { return None };
    Some(plain.clone())
}

#[test]
fn what_is_rewritten_is_varied_whatever_the_threads() {
    let near = |texts: &[String]| texts.iter().filter(|text| text.starts_with("bvnot(bvnot(")).count();
    let (_, unlearnt) = recorded(|_| None, 1000, 1);
    let (report, learnt) = recorded(double_negation, 1000, 1);
    assert!(number(&coverage(&report)["rewrites"]) > 0 && near(&learnt) > 2 * near(&unlearnt), "{report}");
    assert!(learnt == recorded(double_negation, 1000, 4).1);
}

#[test]
fn proving_needs_a_solver() {
    let output = syncrete(&["check", "while", "--prove", "--solver", "none"]);
    assert!(output.status == 2 && output.stderr.contains("proving needs z3 or cvc5"), "{output:#?}");
}
