//! Sorts, values, operators, terms and states.

use syncrete::{Op, Scalar, Sort, State, Term, Value, View};

/// Every operator with its name, in the order of `Ord`.
#[rustfmt::skip]
pub const OPS: [(Op, &str); 50] = [
    (Op::Add, "+"), (Op::Sub, "-"), (Op::Mul, "*"), (Op::Div, "/"), (Op::Rem, "%"), (Op::Neg, "neg"),
    (Op::Lt, "<"), (Op::Le, "<="), (Op::Gt, ">"), (Op::Ge, ">="), (Op::Eq, "="), (Op::Ne, "!="),
    (Op::Not, "!"), (Op::And, "&&"), (Op::Or, "||"), (Op::Ite, "ite"),
    (Op::ToRat, "to_rat"), (Op::Floor, "floor"),
    (Op::BvAnd, "bvand"), (Op::BvOr, "bvor"), (Op::BvXor, "bvxor"), (Op::BvNot, "bvnot"),
    (Op::BvShl, "bvshl"), (Op::BvLshr, "bvlshr"), (Op::BvAshr, "bvashr"),
    (Op::BvUdiv, "bvudiv"), (Op::BvUrem, "bvurem"), (Op::BvSdiv, "bvsdiv"), (Op::BvSrem, "bvsrem"),
    (Op::BvUlt, "bvult"), (Op::BvUle, "bvule"), (Op::BvSlt, "bvslt"), (Op::BvSle, "bvsle"),
    (Op::Concat, "concat"), (Op::Extract, "extract"), (Op::ZeroExtend, "zero_extend"), (Op::SignExtend, "sign_extend"),
    (Op::ToNat, "to_nat"), (Op::ToBv, "to_bv"),
    (Op::Len, "len"), (Op::Select, "select"), (Op::Store, "store"), (Op::Push, "push"), (Op::Pop, "pop"),
    (Op::Head, "head"), (Op::Tail, "tail"), (Op::Nth, "nth"), (Op::Drop, "drop"),
    (Op::Pow, "pow"), (Op::Sized, "sized"),
];

const _: fn(u16) -> Scalar = Scalar::Bv;
const _: fn(u16) -> Sort = Sort::Bv;
const _: fn(Scalar) -> Sort = Sort::Array;
const _: fn(Scalar) -> Sort = Sort::Stream;

const _: fn(Op) -> &'static str = Op::name;
const _: fn(Op, &[Value]) -> Option<Value> = Op::apply;

const _: fn(Sort) -> Value = Value::zero;
const _: fn(Sort, i128) -> Value = Value::number;
const _: fn(Sort, &str) -> Option<Value> = Value::from_decimal;
const _: fn(&Value) -> Option<String> = Value::to_decimal;
const _: fn(&Value) -> Sort = Value::sort;
const _: fn(&Value) -> Option<bool> = Value::as_bool;
const _: fn(&Value) -> Option<i128> = Value::as_i128;
const _: fn(&Value) -> Option<Vec<Value>> = Value::items;

const _: fn(&str, Sort) -> Term = Term::var;
const _: fn(&str) -> Term = Term::outcome;
const _: for<'a> fn(&'a Term) -> View<'a> = Term::view;
const _: fn(&Term) -> &[Term] = Term::args;
const _: fn(&Term) -> Option<&Value> = Term::value;
const _: fn(&Term) -> Option<Sort> = Term::sort;
const _: fn(&Term) -> u32 = Term::size;
const _: fn(&Term, &State<Term>) -> Term = Term::substitute;
const _: fn(&Term, &State<Value>) -> Option<Value> = Term::eval;

#[allow(dead_code)]
fn generic_constructors<V, T>(values: fn() -> V, terms: fn() -> T, literal: impl Into<Value>)
where
    V: IntoIterator<Item = Value>,
    T: IntoIterator<Item = Term>,
{
    let _: Option<Value> = Value::array(Scalar::Int, values());
    let _: Option<Value> = Value::stream(Scalar::Int, values());
    let _: Term = Term::op(Op::Add, terms());
    let _: Term = Term::call("f", Sort::Int, terms());
    let _: Term = Term::stmt("seq", terms());
    let _: Term = Term::from(literal).with_args(terms());
}

#[allow(dead_code)]
fn generic_fold<T: Clone>(term: &Term, visit: impl FnMut(&Term, &[T]) -> T) -> T {
    term.fold::<T>(visit)
}

#[allow(dead_code)]
fn generic_state<N: AsRef<str>, T, U>(entries: Vec<(N, T)>, change: impl FnMut(&str, &T) -> U) -> State<U> {
    let _: fn() -> State<T> = State::new;
    let _: fn() -> State<T> = State::default;
    let _: for<'a> fn(&'a State<T>, &str) -> Option<&'a T> = State::get;
    let _: fn(&mut State<T>, &str, T) = State::set;
    let _: fn(State<T>, &str, T) -> State<T> = State::with;
    let state: State<T> = entries.into_iter().collect();
    let _: Option<(&str, &T)> = state.iter().next();
    state.map::<U>(change)
}

/// An unsuffixed literal must go on being inferred, which a further `From` for a kind of integer can prevent.
fn int(number: i64) -> Value {
    assert_eq!(Term::from(1), Term::from(Value::from(1)));
    Value::from(number)
}

fn ints(numbers: &[i64]) -> Vec<Value> {
    numbers.iter().map(|&number| int(number)).collect()
}

#[test]
fn operators_keep_their_names_and_their_order() {
    for (op, name) in OPS {
        assert_eq!(op.name(), name);
    }
    assert!(OPS.is_sorted_by_key(|(op, _)| *op));
}

#[test]
fn sorts_display_as_a_spec_writes_them() {
    let sorts = [Sort::Int, Sort::Bool, Sort::Rat, Sort::Bv(8), Sort::Array(Scalar::Int), Sort::Stream(Scalar::Bv(8))];
    assert_eq!(sorts.map(|sort| sort.to_string()), ["Int", "Bool", "Rat", "Bv<8>", "Array<Int>", "Stream<Bv<8>>"]);
    assert!(sorts.is_sorted());
    let scalars = [Scalar::Int, Scalar::Bool, Scalar::Rat, Scalar::Bv(8)];
    assert_eq!(scalars.map(Sort::from), sorts[..4]);
    assert!(scalars.is_sorted());
}

#[test]
fn values_are_made_and_read() {
    assert_eq!(Value::zero(Sort::Int), int(0));
    assert_eq!(Value::zero(Sort::Bool).as_bool(), Some(false));
    assert_eq!(int(1).as_bool(), None);
    assert_eq!(Value::number(Sort::Bv(8), -1).as_i128(), Some(255));
    assert_eq!(Value::number(Sort::Rat, 2).sort(), Sort::Rat);

    let huge = "-1000000000000000000000000000000000000000000";
    assert_eq!(Value::from_decimal(Sort::Int, huge).unwrap().to_decimal().unwrap(), huge);
    assert_eq!(Value::from_decimal(Sort::Int, huge).unwrap().as_i128(), None);
    assert_eq!(Value::from_decimal(Sort::Rat, "2/6").unwrap().to_decimal().unwrap(), "1/3");
    assert_eq!(Value::from_decimal(Sort::Rat, "1/0"), None);

    assert_eq!(Value::array(Scalar::Int, ints(&[1, 2])).unwrap().items(), Some(ints(&[1, 2])));
    assert_eq!(Value::array(Scalar::Bool, ints(&[1])), None);
    assert_eq!(Value::stream(Scalar::Int, ints(&[4, 4])), Value::stream(Scalar::Int, ints(&[4])));
    assert_eq!(Value::stream(Scalar::Int, []), None);
}

#[test]
fn values_display_as_literals() {
    assert_eq!(int(-42).to_string(), "-42");
    assert_eq!(Value::from(true).to_string(), "true");
    assert_eq!(Value::number(Sort::Bv(8), 255).to_string(), "255#8");
    assert_eq!(Value::from_decimal(Sort::Rat, "3/2").unwrap().to_string(), "1.5");
    assert_eq!(Value::from_decimal(Sort::Rat, "1/3").unwrap().to_string(), "rat(1, 3)");
    assert_eq!(Value::array(Scalar::Int, ints(&[1, 2])).unwrap().to_string(), "[1, 2]");
}

#[test]
fn operators_are_total_on_well_sorted_values() {
    let array = |numbers: &[i64]| Value::array(Scalar::Int, ints(numbers)).unwrap();
    assert_eq!(Op::Div.apply(&ints(&[-7, 2])), Some(int(-4)));
    assert_eq!(Op::Div.apply(&ints(&[7, 0])), Some(int(0)));
    assert_eq!(Op::Rem.apply(&ints(&[7, 0])), Some(int(0)));
    assert_eq!(Op::Pow.apply(&ints(&[2, 10])), Some(int(1024)));
    assert_eq!(Op::Select.apply(&[array(&[1]), int(1)]), Some(int(0)));
    assert_eq!(Op::Store.apply(&[array(&[1]), int(1), int(5)]), Some(array(&[1])));
    assert_eq!(Op::Pop.apply(&[array(&[])]), Some(array(&[])));
    assert_eq!(Op::Sized.apply(&[array(&[1]), int(2), int(9)]), Some(array(&[1, 9])));
    assert_eq!(Op::Add.apply(&[int(1), Value::from(true)]), None);
}

#[test]
fn rust_operators_build_terms() {
    let x = || Term::var("x", Sort::Int);
    let b = || Term::var("b", Sort::Bool);
    assert_eq!(x() + x(), Term::op(Op::Add, [x(), x()]));
    assert_eq!(x() - x(), Term::op(Op::Sub, [x(), x()]));
    assert_eq!(x() * x(), Term::op(Op::Mul, [x(), x()]));
    assert_eq!(-x(), Term::op(Op::Neg, [x()]));
    assert_eq!(b() & b(), Term::op(Op::And, [b(), b()]));
    assert_eq!(b() | b(), Term::op(Op::Or, [b(), b()]));
    assert_eq!(!b(), Term::op(Op::Not, [b()]));
}

fn outermost(term: &Term) -> (String, usize) {
    match term.view() {
        View::Lit(value) => (Value::to_string(value), 0),
        View::Var(name) => (str::to_string(name), 0),
        View::Op(op, args) => (Op::name(op).into(), <[Term]>::len(args)),
        View::Call(name, args) => (format!("fun {name}"), <[Term]>::len(args)),
        View::Stmt(name, args) => (format!("op {name}"), <[Term]>::len(args)),
        _ => unreachable!(),
    }
}

#[test]
fn a_view_shows_the_outermost_layer() {
    let x = Term::var("x", Sort::Int);
    assert_eq!(outermost(&Term::from(7)), ("7".into(), 0));
    assert_eq!(outermost(&x), ("x".into(), 0));
    assert_eq!(outermost(&-x.clone()), ("neg".into(), 1));
    assert_eq!(outermost(&Term::call("f", Sort::Int, [x.clone()])), ("fun f".into(), 1));
    assert_eq!(outermost(&Term::stmt("assign", [x.clone(), x])), ("op assign".into(), 2));
    assert_eq!(outermost(&Term::outcome("done")), ("op done".into(), 0));
    let _: [View<'static>; 4] = [View::Var("x"), View::Op(Op::Add, &[]), View::Call("f", &[]), View::Stmt("skip", &[])];
}

#[test]
fn terms_are_walked_substituted_and_evaluated() {
    let x = Term::var("x", Sort::Int);
    let y = Term::var("y", Sort::Int);
    let difference = x.clone() - y.clone();
    assert_eq!(x.to_string(), "x");
    assert_eq!(difference.to_string(), "x - y");
    assert_eq!(difference.args(), [x.clone(), y.clone()]);
    assert_eq!(difference.size(), 3);
    assert_eq!(difference.sort(), Some(Sort::Int));
    assert_eq!((!x.clone()).sort(), None);
    assert_eq!(Term::from(3).value(), Some(&int(3)));
    assert_eq!(difference.fold(|_, sizes: &[u32]| 1 + sizes.iter().sum::<u32>()), 3);

    let swap = State::new().with("x", y.clone()).with("y", x.clone());
    assert_eq!(difference.substitute(&swap), difference.with_args([y, x]));
    let values = State::new().with("x", int(5));
    assert_eq!(difference.eval(&values), None);
    assert_eq!(difference.eval(&values.with("y", int(2))), Some(int(3)));
}

#[test]
fn a_state_keeps_the_order_in_which_names_were_first_set() {
    let mut state: State<i32> = [("y", 1), ("x", 2)].into_iter().collect();
    state.set("y", 3);
    assert_eq!(state.iter().collect::<Vec<_>>(), [("y", &3), ("x", &2)]);
    assert_eq!(state.get("z"), None);
    assert_eq!(state.map(|_, number| number * 2).to_string(), "{y: 6, x: 4}");
}
