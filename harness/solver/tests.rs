//! The solver's supervisor and the reader, with no solver. `agreement.rs` has the tests that need one.

use super::samples::{arena, evaluate, read, read_as};
use super::*;
use crate::term::{Evaluator, Op, Sort, Val};

/// A child that gives `reply` to each `check-sat`, and `model` to each `get-value`.
#[cfg(unix)]
fn pretender(reply: &str, model: &str) -> Solver {
    let script = format!(
        "while read -r line; do case $line in *check-sat*) {reply};; *get-value*) echo '{model}';; \
         *echo*) echo end-of-reply;; esac; done"
    );
    Solver::new(&["sh", "-c", &script], std::time::Duration::from_secs(30), &Default::default())
}

#[test]
#[cfg(unix)]
fn only_a_clean_answer_counts() {
    let mut arena = arena();
    let fact = read(&mut arena, "(= x 5)").unwrap();
    assert!(matches!(pretender("echo sat", "((v0 5))").solve(&mut arena, &[fact]), Solution::Sat(_)));
    for (reply, model, reason) in [
        ("echo sat", "((v0 4))", "does not confirm"),
        ("echo sat", "((v0 (root-obj x 1)))", "not a literal"),
        ("echo unknown", "", "`unknown`"),
        ("echo '(error \"line 1\")'; echo unsat", "", "(error"),
        ("exit 3", "", "ended"),
        ("sleep 60", "", "timed out"),
    ] {
        let mut solver = pretender(reply, model);
        solver.timeout = std::time::Duration::from_millis(if reason == "timed out" { 50 } else { 30_000 });
        // The second query finds the child stopped, and starts it again.
        for _ in 0..2 {
            let answer = solver.solve(&mut arena, &[fact]);
            assert!(matches!(&answer, Solution::Unknown(why) if why.contains(reason)), "{reply}: {answer:?}");
        }
    }
}

#[test]
fn overflow_tests_agree_with_machine_arithmetic() {
    let mut arena = arena();
    let edges = [0u8, 1, 2, 11, 12, 16, 64, 127, 128, 129, 245, 254, 255];
    for (u, w) in edges.into_iter().flat_map(|u| edges.map(|w| (u, w))) {
        let s = u as i8;
        let t = w as i8;
        for (name, overflows) in [
            ("bvuaddo", u.checked_add(w).is_none()),
            ("bvusubo", u.checked_sub(w).is_none()),
            ("bvumulo", u.checked_mul(w).is_none()),
            ("bvsaddo", s.checked_add(t).is_none()),
            ("bvssubo", s.checked_sub(t).is_none()),
            ("bvsmulo", s.checked_mul(t).is_none()),
            ("bvsdivo", t != 0 && s.checked_div(t).is_none()),
            ("bvsmul_noovfl", i32::from(s) * i32::from(t) < 128),
        ] {
            let id = read(&mut arena, &format!("({name} (_ bv{u} 8) (_ bv{w} 8))")).unwrap();
            assert_eq!(evaluate(&mut arena, id, &[]), Val::Bool(overflows), "{name} {u} {w}");
        }
    }
}

#[test]
fn the_total_divisions_of_cvc5_have_its_values() {
    let mut arena = arena();
    for (text, expected) in [
        ("(mod_total 7 0)", "7"),
        ("(mod_total (- 7) (- 2))", "1"),
        ("(mod_total 7 (- 2 2))", "7"),
        ("(div_total 7 0)", "0"),
        ("(div_total (- 7) 2 2)", "-2"),
        ("(/_total 7.0 0.0)", "0.0"),
        ("(/_total 7 2)", "3.5"),
    ] {
        let id = read(&mut arena, text).expect(text);
        assert_eq!(evaluate(&mut arena, id, &[]).to_string(), expected, "{text}");
        assert_eq!(Evaluator::default().defined_value(&mut arena, id, &[]).map(drop), Some(()), "{text}");
    }
}

#[test]
fn results_have_the_wanted_sort_and_length() {
    let mut arena = arena();
    let a = arena.var(10);
    let two = arena.int(2);
    let length = arena.op(Op::Len, &[a]);
    for (text, want, sized, expected) in [
        ("(- 1)", Some(Sort::Rat), None, "-1.0"),
        ("(ite p 1 0)", Some(Sort::Rat), None, "to_rat(ite(p, 1, 0))"),
        ("(< r (/ 1.0 3.0) 1) ; a comment", None, None, "r < rat(1, 3) && rat(1, 3) < 1.0"),
        ("((_ int_to_bv 8) (ubv_to_int (bvudiv_i u w)))", None, None, "to_bv(to_nat(bvudiv(u, w)), 8)"),
        ("(store a x 1)", None, Some(length), "store(a, x, 1)"),
        ("(ite p c ((as const (Array Int Int)) 4))", None, Some(two), "ite(p, sized(c, 2, 0), [4, 4])"),
    ] {
        let id = read_as(&mut arena, text, want, sized).expect(text);
        assert_eq!(arena.show(id), expected);
    }
    assert!(matches!(read_as(&mut arena, "x", Some(Sort::Rat), None), Err(SmtError::Malformed(_))));
}

#[test]
fn an_unknown_operator_is_told_from_a_malformed_term() {
    let mut arena = arena();
    for (text, name) in [("(sin r)", "sin"), ("(^ x y)", "^"), ("(forall ((i Int)) p)", "forall"), ("((_ f 1) x)", "f")]
    {
        assert_eq!(read(&mut arena, text), Err(SmtError::UnknownOperator(name.into())));
    }
    assert_eq!(read(&mut arena, "(* r real.pi)"), Err(SmtError::UnknownConstant("real.pi".into())));
    let malformed = "|,(,),(),x y,(mod_total x),(mod_total r t),1.2.3,#xg,#b,1/2,a,(not),(+ x p),(bvadd u m),(let x x),(select x 1),(= a f)";
    for text in malformed.split(',').chain(["((_ extract 9 0) u)", ""]) {
        assert!(matches!(read(&mut arena, text), Err(SmtError::Malformed(_))), "{text}");
    }
}

#[test]
fn deep_terms_need_no_stack_and_lets_stay_shared() {
    let mut arena = arena();
    let doubling = |levels: usize| format!("{}x{}", "(let ((x (+ x x))) ".repeat(levels), ")".repeat(levels));
    read(&mut arena, &doubling(9_990)).unwrap();
    assert!(arena.node_count() < 11_000);
    assert!(matches!(read(&mut arena, &doubling(10_001)), Err(SmtError::Malformed(_))));
    read(&mut arena, &format!("(select {}a{} y)", "(store ".repeat(9_990), " x 1)".repeat(9_990))).unwrap();
}
