//! The encoding and the reader, against evaluation and against the solvers themselves.

use super::*;
use crate::term::{Arena, Batch, Choices, Distribution, Head, Id, Op, Scalar, Sort, Val, Variable, Word};
use std::io::Write;
use std::process::{Command, Stdio};

const SORTS: [Sort; 8] = [
    Sort::Int,
    Sort::Bool,
    Sort::Rat,
    Sort::Bv(8),
    Sort::Bv(4),
    Sort::Array(Scalar::Int),
    Sort::Array(Scalar::Bool),
    Sort::Stream(Scalar::Int),
];

/// The solver, or `None` with a message if it is absent and the environment allows that.
pub fn installed(choice: Choice) -> Option<Solver> {
    Solver::start(choice, &Default::default()).unwrap_or_else(|error| {
        assert!(std::env::var_os("SYNCRETE_REQUIRE_TOOLS").is_none_or(|value| value != "1"), "{error}");
        eprintln!("skipped: {error}");
        None
    })
}

/// Two variables of each sort.
pub fn arena() -> Arena {
    let mut arena = Arena::default();
    let names = [["x", "y"], ["p", "q"], ["r", "t"], ["u", "w"], ["m", "n"], ["a", "c"], ["f", "g"], ["d", "e"]];
    for (sort, name) in SORTS.into_iter().zip(names).flat_map(|(sort, names)| names.map(|name| (sort, name))) {
        let law = (name == "d").then(|| Distribution::Uniform(Val::int(1), Val::int(3)));
        arena.declare_var(Variable { name: name.into(), sort, hidden: sort.is_stream(), distribution: law });
    }
    arena
}

fn value(choices: &mut Choices, sort: Sort) -> Val {
    let small = choices.below(7) as i64 - 3;
    match sort {
        Sort::Bool => Val::Bool(choices.chance(1, 2)),
        Sort::Rat => Val::Rat(dashu_ratio::RBig::from_parts(small.into(), (choices.below(3) + 1).into())),
        Sort::Bv(_) if choices.chance(1, 2) => Val::number(sort, choices.below(4) * 64 + choices.below(2) * 8),
        Sort::Array(element) | Sort::Stream(element) => {
            Val::list(sort, (0..choices.below(4)).map(|_| value(choices, element.into())).collect())
        }
        _ => Val::number(sort, small),
    }
}

pub fn state(arena: &mut Arena, choices: &mut Choices) -> Vec<Word> {
    let draw = |variable: Variable| match &variable.distribution {
        Some(law) => Val::list(variable.sort, (0..3).map(|_| choices.sample(law)).collect()),
        None => value(choices, variable.sort),
    };
    let values: Vec<Val> = arena.vars().iter().cloned().map(draw).collect();
    values.into_iter().map(|value| arena.heap.pack(value)).collect()
}

/// `op` on random arguments, with a result of the sort `want` if that is given.
fn application(arena: &mut Arena, choices: &mut Choices, op: Op, want: Option<Sort>, depth: usize) -> Option<Id> {
    let operands = (0..200).find_map(|_| {
        let operand = |place| match place < op.operands() {
            true => (SORTS[choices.below(SORTS.len())], None),
            false => (Sort::Int, Some(choices.below(9) as u32)),
        };
        let operands: Vec<_> = (0..op.arity()).map(operand).collect();
        op.sort(&operands).filter(|&sort| want.is_none_or(|want| want == sort)).map(|_| operands)
    })?;
    let argument = |(sort, count): (Sort, Option<u32>)| match count {
        Some(count) => arena.int(count.into()),
        None => term(arena, choices, sort, depth),
    };
    let args: Vec<Id> = operands.into_iter().map(argument).collect();
    Some(arena.op(op, &args))
}

pub fn term(arena: &mut Arena, choices: &mut Choices, sort: Sort, depth: usize) -> Id {
    for _ in 0..if depth > 0 && choices.chance(4, 5) { 12 } else { 0 } {
        let op = Op::ALL[choices.below(Op::ALL.len())];
        if let Some(id) = (op != Op::Pow).then(|| application(arena, choices, op, Some(sort), depth - 1)).flatten() {
            return id;
        }
    }
    match SORTS.iter().position(|&known| known == sort) {
        Some(place) if choices.chance(2, 3) => arena.var(2 * place + choices.below(2)),
        _ => arena.lit(value(choices, sort)),
    }
}

pub fn evaluate(arena: &mut Arena, id: Id, state: &[Word]) -> Val {
    let mut batch = Batch::default();
    batch.load(state, 1);
    let word = batch.value(arena, id, 0);
    arena.heap.unpack(word, arena.sort(id)).unwrap()
}

/// Pins the variables of a term to a state, so that the solver has to agree on its value and to deny any other.
fn encoding_agrees_with_evaluation(choice: Choice) {
    let Some(mut solver) = installed(choice) else { return };
    let (mut arena, mut choices) = (arena(), Choices::seeded(1, 0));
    for &op in Op::ALL {
        let mut compared = 0;
        while compared < 8 {
            let Some(id) = application(&mut arena, &mut choices, op, None, compared % 2) else { continue };
            let (state, mut facts) = (state(&mut arena, &mut choices), Vec::new());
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
                facts.extend(matches!(arena.head(node), Head::Var(_)).then(|| pinned(&mut arena, node, 20)));
            }
            let (right, shown) =
                (pinned(&mut arena, id, 4), format!("{} in {}", arena.show(id), arena.show_state(&state)));
            let answer = solver.solve(&mut arena, &[&facts[..], &[right]].concat());
            assert!(matches!(answer, Solution::Sat(_)), "{shown}: {answer:?}");
            facts.push(arena.not(right));
            assert_eq!(solver.solve(&mut arena, &facts), Solution::Unsat, "{shown}");
            compared += 1;
        }
    }
}

#[test]
fn z3_agrees_with_evaluation_on_every_operator() {
    encoding_agrees_with_evaluation(Choice::Z3);
}

#[test]
fn cvc5_agrees_with_evaluation_on_every_operator() {
    encoding_agrees_with_evaluation(Choice::Cvc5);
}

#[test]
fn models_keep_to_laws_and_have_short_arrays() {
    let text = "language T vars a, c: Array<Int> vars x: Int vars r: Rat
        hidden d: Stream<Int> ~ uniform(1, 3) hidden e: Stream<Int>";
    let spec = crate::Spec::parse(text).unwrap();
    for mut solver in [Choice::Z3, Choice::Cvc5].into_iter().filter_map(installed) {
        let mut arena = spec.0.arena.clone();
        let mut solve = |text: &str| {
            let typed =
                crate::spec::Typed::new(&spec.0, crate::spec::Source::text("", text), crate::spec::Dialect::Running);
            let fact = typed.expression(&mut arena, None).unwrap();
            match solver.solve(&mut arena, &[fact]) {
                Solution::Sat(state) => {
                    Ok(arena.heap.unpack(state[0], Sort::Array(Scalar::Int)).unwrap().items().unwrap())
                }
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
}

/// A child that gives `reply` to each `check-sat`, and `model` to each `get-value`.
#[cfg(unix)]
fn pretender(reply: &str, model: &str) -> Solver {
    let script = format!(
        "while read -r line; do case $line in *check-sat*) {reply};; *get-value*) echo '{model}';; \
         *echo*) echo end-of-reply;; esac; done"
    );
    Solver::with_command(&["sh", "-c", &script], &Default::default()).unwrap()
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

fn read_as(arena: &mut Arena, text: &str, want: Option<Sort>, sized: Option<Id>) -> Result<Id, SmtError> {
    let (names, terms) = (arena.clone(), arena.identity());
    read_term(arena, text, &|name| names.var_named(name).map(|var| terms[var]), want, sized)
}

fn read(arena: &mut Arena, text: &str) -> Result<Id, SmtError> {
    read_as(arena, text, None, None)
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
    (= (store a 0 (select c 0)) (store c 5 0))";

fn smt_literal(value: &Val) -> String {
    match value {
        Val::Array(element, items) => {
            let sort = Sort::from(*element);
            let zeros = format!("((as const (Array Int {sort})) {})", Val::zero(sort));
            (0..).zip(&**items).fold(zeros, |map, (index, item)| format!("(store {map} {index} {})", smt_literal(item)))
        }
        Val::Bv(width, bits) => format!("(_ bv{bits} {width})"),
        Val::Rat(number) => format!("(/ (to_real {}) {}.0)", number.numerator(), number.denominator()),
        other => other.to_string(),
    }
}

#[test]
fn terms_mean_what_they_do_in_z3_before_and_after_it_simplifies() {
    let Some(_) = installed(Choice::Z3) else { return };
    let (mut arena, mut choices) = (arena(), Choices::seeded(2, 0));
    let terms: Vec<&str> = TERMS.trim().lines().collect();
    let states: Vec<Vec<Word>> = (0..24).map(|_| state(&mut arena, &mut choices)).collect();
    let variables: Vec<Variable> = arena.vars().iter().filter(|var| !var.hidden).cloned().collect();
    let sorts = ["Int", "Bool", "Real", "(_ BitVec 8)", "(_ BitVec 4)", "(Array Int Int)", "(Array Int Bool)"];
    let declare = |(at, var): (usize, &Variable)| format!("(declare-const {} {})", var.name, sorts[at / 2]);
    let mut script: String = variables.iter().enumerate().map(declare).collect();
    for term in &terms {
        script += &format!("(simplify {term})(echo \"@\")(simplify {term} :mul_to_power true :som true)(echo \"@\")");
    }
    for state in &states {
        script += "(push)";
        for (var, &word) in variables.iter().zip(state) {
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
            let (got, expected) = (evaluate(&mut arena, id, state), arena.value(expected).unwrap());
            let same = got == expected || (got.ratio().is_some() && got.ratio() == expected.ratio());
            assert!(same, "{text} in {} is {got}, not {expected}", arena.show_state(state));
        }
    }
}

#[test]
fn overflow_tests_agree_with_machine_arithmetic() {
    let mut arena = arena();
    let edges = [0u8, 1, 2, 11, 12, 16, 64, 127, 128, 129, 245, 254, 255];
    for (u, w) in edges.into_iter().flat_map(|u| edges.map(|w| (u, w))) {
        let (s, t) = (u as i8, w as i8);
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
fn results_have_the_wanted_sort_and_length() {
    let mut arena = arena();
    let (a, two) = (arena.var(10), arena.int(2));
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
    let malformed = "|,(,),(),x y,z,1.2.3,#xg,#b,1/2,a,(not),(+ x p),(bvadd u m),(let x x),(select x 1),(= a f)";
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
