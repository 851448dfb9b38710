//! The encoding and the reader, against the solvers themselves.
//!
//! `tests/external/` runs these tests, since its harness can count one as ignored where its solver is missing.

use super::samples::{application, arena, evaluate, read, state};
use super::{Choice, Solution, Solver};
use crate::term::{Arena, Choices, Head, Id, Op, Scalar, Sort, Val, Variable, Word};
use std::io::Write;
use std::process::{Command, Stdio};

fn start(name: &str) -> Solver {
    let choice = match name {
        "z3" => Choice::Z3,
        "cvc5" => Choice::Cvc5,
        _ => panic!("there is no solver `{name}`"),
    };
    Solver::start_with_timeout(choice, std::time::Duration::from_secs(5), &Default::default())
        .unwrap()
        .expect("a solver that is named starts, or is an error")
}

/// Pins the variables of a term to a state, so that the solver has to agree on its value and to deny any other.
pub fn encoding_agrees_with_evaluation(solver: &str) {
    let mut solver = start(solver);
    let mut arena = arena();
    let mut choices = Choices::seeded(1, 0);
    for &op in Op::ALL {
        let mut compared = 0;
        while compared < 8 {
            let Some(id) = application(&mut arena, &mut choices, op, None, compared % 2) else { continue };
            let state = state(&mut arena, &mut choices);
            let mut facts = Vec::new();
            let pinned = |arena: &mut Arena, id: Id, draws: i64| {
                // Streams are compared by their first draws, since equality of streams is not exact.
                let parts = if arena.sort(id).is_stream() { (0..draws).map(Some).collect() } else { vec![None] };
                parts.into_iter().fold(Id::TRUE, |all, draw| {
                    let part = draw.map(|draw| arena.int(draw)).map_or(id, |draw| arena.op(Op::Nth, &[id, draw]));
                    let value = evaluate(arena, part, &state);
                    let value = arena.lit(value);
                    let same = arena.op(Op::Eq, &[part, value]);
                    arena.and(all, same)
                })
            };
            let nodes = arena.subterms(&[id]);
            let compares_streams = |&node: &Id| {
                matches!(arena.head(node), Head::Op(Op::Eq | Op::Ne)) && arena.sort(arena.args(node)[0]).is_stream()
            };
            if nodes.iter().any(compares_streams) {
                continue;
            }
            for node in nodes {
                if let Head::Var(_) = arena.head(node) {
                    facts.push(pinned(&mut arena, node, 20));
                }
            }
            let right = pinned(&mut arena, id, 4);
            let shown = format!("{} in {}", arena.show(id), arena.show_state(&state));
            let answer = solver.solve(&mut arena, &[&facts[..], &[right]].concat());
            assert!(matches!(answer, Solution::Sat(_)), "{shown}: {answer:?}");
            facts.push(arena.not(right));
            assert_eq!(solver.solve(&mut arena, &facts), Solution::Unsat, "{shown}");
            compared += 1;
        }
    }
}

/// The operators whose form depends on the width, at odd and large ones. A power that is too wide stays undecided.
pub fn words_of_any_width_agree_with_evaluation(solver: &str) {
    let mut solver = start(solver);
    // The widest take seconds on a busy machine.
    solver.timeout = std::time::Duration::from_secs(120);
    let mut choices = Choices::seeded(3, 0);
    for width in [1, 2, 3, 13, 65, 1024] {
        let sort = Sort::Bv(width);
        let mut arena = Arena::default();
        let word = arena.declare_var(Variable::new("w".into(), sort));
        for op in [Op::BvRotl, Op::BvRotr, Op::Clz, Op::Ctz, Op::Popcnt, Op::BvPow] {
            let [value, other] = [(); 2].map(|()| arena.lit(sort.arbitrary(&mut choices)));
            let id = arena.op(op, &[word, other][..op.arity()]);
            let state = [arena.word(value)];
            let result = evaluate(&mut arena, id, &state);
            let result = arena.lit(result);
            let facts = [arena.op(Op::Eq, &[word, value]), arena.op(Op::Ne, &[id, result])];
            if op == Op::BvPow && width == 1024 {
                let answer = solver.solve(&mut arena, &facts);
                assert_eq!(answer, Solution::Unknown("a `bvpow` is too wide for the solver".into()));
            } else if width <= 13 || op != Op::BvPow {
                assert_eq!(solver.solve(&mut arena, &facts), Solution::Unsat, "{}", arena.show(id));
            }
        }
    }
}

/// A model draws from each stream's distribution, and its arrays are no longer than they need be.
pub fn models_keep_to_laws_and_have_short_arrays(solver: &str) {
    let text = "language T vars a, c: Array<Int> vars x: Int vars r: Rat
        hidden d: Stream<Int> ~ uniform(1, 3) hidden e: Stream<Int>";
    let spec = crate::Spec::parse(text).unwrap();
    let mut solver = start(solver);
    let mut arena = spec.0.arena.clone();
    let mut solve = |text: &str| {
        let typed =
            crate::spec::Typed::new(&spec.0, crate::spec::Source::text("", text), crate::spec::Dialect::Running);
        let fact = typed.expression(&mut arena, None).unwrap();
        match solver.solve(&mut arena, &[fact]) {
            Solution::Sat(state) => Ok(arena.heap.unpack(state[0], Sort::Array(Scalar::Int)).unwrap().items().unwrap()),
            other => Err(other),
        }
    };
    assert!(solve("a[x] = 7 && a != c && len(a) = len(c)").unwrap().len() <= 8);
    assert!(solve("push(a, 1) = store(c, 2, 1) && tail(d) != d && drop(e, 2) != d").is_ok());
    assert!(solve("a[20] = 1").unwrap().len() <= 64);
    assert_eq!(solve("nth(d, 5) = 4"), Err(Solution::Unsat));
    assert_eq!(solve("pop(push(a, x)) != a || (d = e && head(e) = 0)"), Err(Solution::Unsat));
    assert!(matches!(solve("a[1000000] = 1"), Err(Solution::Unknown(_))));
}

/// Equality of maps is exact, also in their defaults and where their keys are few.
pub fn maps_are_equal_only_at_every_key(solver: &str) {
    let text = "language T vars m, n: Map<Bv<32>, Bv<8>> vars x, y: Bv<32> vars f: Map<Bv<1>, Int>";
    let spec = crate::Spec::parse(text).unwrap();
    let mut solver = start(solver);
    let mut arena = spec.0.arena.clone();
    for (text, has_model) in [
        ("m = {1: 5, else: 9} && n != m && n[x] = 3", true),
        ("m = {else: 9} && m = store(n, x, 9) && n != m", true),
        ("load_le(store_be(m, x, 305419896#32), y, 2) = 13330 && x = -1", true),
        ("f = {else: 1} && store(store(f, 0, 2), 1, 2) = {else: 2}", true),
        ("m = {else: 9} && store(m, x, 1) = {else: 1}", false),
        ("store_le(m, x, load_le(m, x, 4)) != m", false),
        ("f[0] = 1 && f[1] = 1 && f != {else: 1}", false),
    ] {
        let typed =
            crate::spec::Typed::new(&spec.0, crate::spec::Source::text("", text), crate::spec::Dialect::Running);
        let fact = typed.expression(&mut arena, None).unwrap();
        let answer = solver.solve(&mut arena, &[fact]);
        let is_right = if has_model { matches!(answer, Solution::Sat(_)) } else { answer == Solution::Unsat };
        assert!(is_right, "{text}: {answer:?}");
    }
}

/// Terms that every z3 since 4.8 reads. No divisor can be zero, since a solver leaves that value open.
const TERMS: &str = "
    (let ((x y) (y x)) (let ((|a b| (- x y 1))) (* |a b| |a b| (- 2))))
    (and (< x y 2) (=> p q (distinct x y 1)) (or (xor p q true) (>= x y 0) (= p q (> x 1))))
    (+ (div x 2) (mod x (- 3)) (abs y) (rem x (- 2)) (rem y 2) (div y (+ 1 (abs x))) (to_int r))
    (ite (is_int r) (/ t 2) (+ (* r r r) (/ 1 3) 0.25 (to_real x) (^ t 2)))
    (bvadd (bvmul u w #x03) (bvneg u) (bvsub u w) (_ bv300 8) (bvnand u w) (bvnor u w) (bvxnor u w))
    (bvor (bvshl u w) (bvand (bvlshr u #x01) (bvnot w)) (bvxor (bvashr u w) #b00001111))
    (concat (bvudiv u w) (bvurem u w) (bvsdiv u w) (bvsrem u w) (bvsmod u w) (bvcomp u w) (bvredor m) (bvredand m))
    (concat ((_ rotate_left 3) u) ((_ rotate_right 9) u) ((_ repeat 3) m) (ext_rotate_left u w) (ext_rotate_right m n))
    (concat ((_ extract 6 2) u) ((_ sign_extend 4) m) ((_ zero_extend 2) n) ((_ int2bv 8) (* x 50)))
    (+ (bv2int u) (bv2nat (bvadd m n)))
    (xor (bvugt u w) (bvsge u w) (bvslt m n) (bvule m n) (and (bvuge u #x08) (bvsgt u w) (bvult u w) (bvsle m n)))
    (xor (bvumul_noovfl u w) (bvsmul_noudfl m n))
    (select (store (store (ite p a c) x 5) 1 y) y)
    (select (store ((as const (Array Int Int)) 7) x 1) y)
    (= (store a x (select a y)) a)
    (distinct (store f 0 p) (ite q g (store ((as const (Array Int Bool)) false) 0 true)))
    (= (store a 0 (select c 0)) (store c 5 0))
    (select (store (store (ite p mem rom) u m) (bvadd w #x01) n) w)
    (select (store ((as const (Array (_ BitVec 8) (_ BitVec 4))) #x7) u (select mem w)) w)
    (= (store mem u (select rom w)) (ite p mem (store mem w m)))
    (select (store (ite p h ((as const (Array Int Real)) 0.5)) x 2.0) y)";

fn smt_literal(value: &Val) -> String {
    match value {
        Val::Array(element, items) => {
            let sort = Sort::from(*element);
            let zeros = format!("((as const (Array Int {sort})) {})", Val::zero(sort));
            (0..).zip(&**items).fold(zeros, |map, (index, item)| format!("(store {map} {index} {})", smt_literal(item)))
        }
        Val::Map(map) => {
            let [key, value] = [map.key_sort(), map.value_sort()].map(|sort| Sort::from(sort).smt());
            let filled = format!("((as const (Array {key} {value})) {})", map.default_value().smt());
            map.entries().fold(filled, |map, (key, value)| format!("(store {map} {} {})", key.smt(), value.smt()))
        }
        Val::Bv(width, bits) => format!("(_ bv{bits} {width})"),
        Val::Rat(number) => format!("(/ (to_real {}) {}.0)", number.numerator(), number.denominator()),
        other => other.to_string(),
    }
}

/// Each term is read with the value that z3 gives it, and so is what z3 simplifies it to.
pub fn terms_mean_what_they_do_in_z3_before_and_after_it_simplifies() {
    let mut arena = arena();
    let mut choices = Choices::seeded(2, 0);
    let terms: Vec<&str> = TERMS.trim().lines().collect();
    let states: Vec<Vec<Word>> = (0..24).map(|_| state(&mut arena, &mut choices)).collect();
    let variables: Vec<Variable> = arena.vars().to_vec();
    let declare = |var: &Variable| match var.sort.entry() {
        Some([key, value]) => format!("(declare-const {} (Array {} {}))", var.name, key.smt(), value.smt()),
        None => format!("(declare-const {} {})", var.name, var.sort.smt()),
    };
    let mut script: String = variables.iter().filter(|var| !var.hidden).map(declare).collect();
    for term in &terms {
        script += &format!("(simplify {term})(echo \"@\")(simplify {term} :mul_to_power true :som true)(echo \"@\")");
    }
    for state in &states {
        script += "(push)";
        for (var, &word) in variables.iter().zip(state).filter(|(var, _)| !var.hidden) {
            script +=
                &format!("(assert (= {} {}))", var.name, smt_literal(&arena.heap.unpack(word, var.sort).unwrap()));
        }
        for term in &terms {
            // A model's evaluator may leave an equality of arrays open, and a query does not.
            script += &if term.contains("(store") && !term.contains("(select (store") {
                format!("(push)(assert {term})(check-sat)(pop)(echo \"@\")")
            } else {
                format!("(check-sat)(eval {term})(echo \"@\")")
            };
        }
        script += "(pop)";
    }
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let output = Command::new("z3").arg("-smt2").arg(file.path()).stdin(Stdio::null()).output().unwrap().stdout;
    let output = String::from_utf8(output).unwrap();
    let mut replies = output.split('@').map(str::trim);
    let spellings: Vec<[&str; 3]> =
        terms.iter().map(|&term| [term, replies.next().unwrap(), replies.next().unwrap()]).collect();
    for (state, spellings) in states.iter().flat_map(|state| spellings.iter().map(move |texts| (state, texts))) {
        let expected = match replies.next().unwrap() {
            "sat" => "true",
            "unsat" => "false",
            reply => reply.trim_start_matches("sat"),
        };
        for text in spellings {
            let [id, expected] = [text, expected].map(|text| read(&mut arena, text).expect(text));
            let got = evaluate(&mut arena, id, state);
            let expected = arena.value(expected).unwrap();
            let same = got == expected || (got.ratio().is_some() && got.ratio() == expected.ratio());
            assert!(same, "{text} in {} is {got}, not {expected}", arena.show_state(state));
        }
    }
}
