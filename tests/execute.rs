//! `Spec::run`, `Spec::explore` and the lists of what a spec declares, as another crate sees them.

use syncrete::{Error, ExploreOptions, Op, ParameterKind, RunOptions, Scalar, Sort, Spec, State, Term, Value, View};

fn bundled(name: &str) -> Spec {
    Spec::bundled(name).unwrap()
}

fn int(name: &str) -> Term {
    Term::var(name, Sort::Int)
}

fn assign(variable: Term, value: Term) -> Term {
    Term::stmt("assign", [variable, value])
}

fn starting_from(input: &State<Value>) -> RunOptions {
    input.iter().fold(RunOptions::new(), |options, (name, value)| options.set(name, value.clone()))
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    assert!(matches!(&result, Err(Error::Usage(message)) if message.contains(words)), "{words}: {result:?}");
}

#[test]
fn a_run_gives_its_outcome_steps_and_state() {
    let spec = bundled("while");
    let program = spec.program("total := 0; while 0 < x do { total := total + x; x := x - 1 }").unwrap();
    let execution = spec.run(&program, RunOptions::new().set("x", 4).set("total", 9)).unwrap();
    assert_eq!(execution.outcome(), Some("done"));
    assert_eq!(execution.cut_reason(), None);
    assert_eq!(execution.steps(), 14);
    assert_eq!(execution.state().get("total"), Some(&Value::from(10)));
    assert_eq!(execution.to_string(), "done after 14 steps\nx = 0\ny = 0\nz = 0\ntotal = 10\n");
}

#[test]
fn a_limit_cuts_a_run_and_is_no_error() {
    let spec = bundled("while");
    let program = spec.program("while true do x := x + 1").unwrap();
    for fuel in [0, 100] {
        let execution = spec.run(&program, RunOptions::new().fuel(fuel)).unwrap();
        assert_eq!(execution.outcome(), None);
        assert_eq!(execution.cut_reason(), Some("the fuel ran out"));
    }
    let squaring = spec.program("while true do x := x * x").unwrap();
    let execution = spec.run(&squaring, RunOptions::new().set("x", 2).fuel(u64::MAX)).unwrap();
    assert!(execution.cut_reason().unwrap().contains("grew past the limit"));
}

#[test]
fn a_run_draws_from_its_seed_unless_the_stream_is_set() {
    let spec = bundled("sampling");
    let program = spec.program("while z < 100 do { y ~ rnd; x := x + y; z := z + 1 }").unwrap();
    let state = |options| spec.run(&program, options).unwrap().state();
    assert_eq!(state(RunOptions::new()), state(RunOptions::new().seed(0)));
    assert_ne!(state(RunOptions::new()), state(RunOptions::new().seed(1)));
    assert_eq!(state(RunOptions::new()).get("draws"), None);
    let draws = Value::stream(Scalar::Int, [1, 2].map(Value::from)).unwrap();
    assert_eq!(state(RunOptions::new().set("draws", draws)).get("x"), Some(&Value::from(150)));
}

#[test]
fn each_input_satisfies_its_path_and_runs_to_its_state() {
    for (name, text, count) in [
        ("while", "if 3 * x + 1 = y + 22 && y < -4 then z := 1 else if y < w then z := 2 else skip", 3),
        ("arrays", "a[x] := 7; if a[x] = a[2] + 1 then y := a[x] else skip", 4),
        ("machine", "idiv x by y", 3),
        ("sampling", "x ~ rnd; y ~ rnd; if x + y = 17 then z := 1 else skip", 2),
    ] {
        let spec = bundled(name);
        let program = spec.program(text).unwrap();
        let exploration = spec.explore(&program, ExploreOptions::new()).unwrap();
        assert!(exploration.is_complete());
        assert_eq!(exploration.paths().len(), count, "{exploration}");
        for path in exploration.paths() {
            let input = path.input().unwrap();
            assert_eq!(path.pc().eval(input), Some(Value::from(true)), "{path:?}");
            let execution = spec.run(&program, starting_from(input)).unwrap();
            assert_eq!(execution.outcome(), path.outcome());
            assert_eq!(execution.steps(), path.steps());
            assert_eq!(execution.state(), path.state().map(|_, term| term.eval(input).unwrap()));
        }
    }
}

#[test]
fn options_narrow_and_bound_an_exploration() {
    let spec = bundled("while");
    let program = spec.program("while 0 < x do x := x - 1").unwrap();
    let explore = |options| spec.explore(&program, options).unwrap();
    assert_eq!(explore(ExploreOptions::new().set("x", 3)).paths().len(), 1);
    let assumed = explore(ExploreOptions::new().assume(Term::op(Op::Le, [int("x"), Term::from(2)])));
    assert!(assumed.is_complete());
    assert!(assumed.to_string().contains("\n3 paths: 3 done"), "{assumed}");
    assert_eq!(explore(ExploreOptions::new().assume(Term::from(false))).paths().len(), 0);
    for (options, limit) in
        [(ExploreOptions::new().max_paths(5), "paths"), (ExploreOptions::new().max_steps(5), "steps")]
    {
        let exploration = explore(options);
        assert!(!exploration.is_complete());
        let cut = exploration.paths().find(|path| path.outcome().is_none()).unwrap();
        assert!(cut.cut_reason().unwrap().contains(limit), "{cut:?}");
    }
    let first = explore(ExploreOptions::new().find("done"));
    assert_eq!(first.paths().len(), 1);
    assert!(!first.is_complete());
}

#[test]
fn a_path_that_may_be_infeasible_has_no_input() {
    let spec = bundled("control");
    let program = spec.program("assert !(x < y && y < z && z < x)").unwrap();
    for (options, is_listed) in [(ExploreOptions::new(), true), (ExploreOptions::new().use_solver(), false)] {
        let exploration = spec.explore(&program, options).unwrap();
        // Whether a solver prunes it depends on the PATH.
        match exploration.paths().find(|path| path.outcome() == Some("failed")) {
            Some(path) => assert_eq!(path.input(), None),
            None => assert!(!is_listed),
        }
    }
}

#[test]
fn a_term_that_is_no_program_of_the_spec_is_refused() {
    let of = |name: &str, text: &str| bundled(name).program(text).unwrap();
    let one = || Term::from(1);
    let stream = |name| Term::op(Op::Head, [Term::var(name, Sort::Stream(Scalar::Int))]);
    let too_wide = Term::op(Op::ToNat, [Term::from(Value::zero(Sort::Bv(4000)))]);
    for (name, program, words) in [
        ("while", int("x") + one(), "expected a statement, found an expression"),
        ("while", Term::outcome("done"), "found the outcome `done`"),
        (
            "while",
            Term::stmt("seq", [Term::outcome("done"), Term::stmt("skip", [])]),
            "the outcome `done` stands inside",
        ),
        ("while", of("sampling", "x ~ rnd"), "has no operator"),
        ("while", of("division", "x := x / y"), "cannot use `/`"),
        ("while", of("machine", "x := y"), "is `Int`, not `Bv<32>`"),
        ("while", Term::stmt("assign", [int("x")]), "takes 2 arguments"),
        ("while", assign(int("x"), Term::from(true)), "must be `Int`"),
        ("while", assign(int("x"), one() + Term::from(true)), "`+` takes"),
        ("while", assign(one(), one()), "must be a variable"),
        ("while", assign(int("skip"), one()), "`skip` is not a variable"),
        ("while", assign(int("x"), Term::call("f", Sort::Int, [one()])), "`f`"),
        ("while", assign(int("x"), Term::op(Op::Pow, [int("x"), one()])), "only in the replies of engines"),
        ("while", assign(int("x"), too_wide), "a width is from 1 to"),
        ("while", assign(Term::var("w", Sort::Bv(0)), one()), "a width is from 1 to"),
        ("while", assign(int("x"), stream("mine")), "only a spec can declare one"),
        ("sampling", assign(int("x"), stream("draws")), "`draws` is hidden"),
        ("observe", Term::stmt("flip", [Term::var("c", Sort::Bool), Term::var("p", Sort::Rat)]), "must be a literal"),
    ] {
        let spec = bundled(name);
        assert_refused(spec.run(&program, RunOptions::new()), words);
        assert_refused(spec.explore(&program, ExploreOptions::new()), words);
    }
}

#[test]
fn options_that_do_not_fit_the_spec_are_refused() {
    let spec = bundled("sampling");
    let skip = Term::stmt("skip", []);
    let impossible = Value::stream(Scalar::Int, [Value::from(-1)]).unwrap();
    for (name, value, words) in [
        ("drawz", Value::from(1), "did you mean `draws`?"),
        ("x", Value::from(true), "cannot set `x`: it is `Int`, not `Bool`"),
        ("draws", impossible, "which cannot give this"),
    ] {
        assert_refused(spec.run(&skip, RunOptions::new().set(name, value.clone())), words);
        assert_refused(spec.explore(&skip, ExploreOptions::new().set(name, value)), words);
    }
    for (options, words) in [
        (ExploreOptions::new().assume(int("x")), "expected a `Bool`, found an expression of `Int`"),
        (ExploreOptions::new().assume(skip.clone()), "found a statement"),
        (ExploreOptions::new().assume(Term::var("nothing", Sort::Bool)), "`nothing` is not a variable"),
        (ExploreOptions::new().assume(!int("x")), "`!` takes"),
        (ExploreOptions::new().find("don"), "did you mean `done`?"),
        (ExploreOptions::new().max_paths(0), "at least 1"),
    ] {
        assert_refused(spec.explore(&skip, options), words);
    }
}

#[test]
fn a_spec_that_fails_the_lint_runs_nothing() {
    let spec = Spec::parse("language Half vars x: Int  op half  rule half: (half, s) => s when x % 2 = 0").unwrap();
    let program = Term::stmt("half", []);
    let errors = [spec.run(&program, RunOptions::new()).err(), spec.explore(&program, ExploreOptions::new()).err()];
    for error in errors {
        assert!(matches!(&error, Some(Error::Spec(diagnostics)) if diagnostics[0].code() == "rule-gap"), "{error:?}");
    }
}

#[test]
fn deep_and_much_shared_terms_get_a_result() {
    let spec = bundled("while");
    let deep = (0..100_000).fold(int("x"), |sum, _| sum + Term::from(1));
    let execution = spec.run(&assign(int("y"), deep), RunOptions::new()).unwrap();
    assert_eq!(execution.state().get("y"), Some(&Value::from(100_000)));
    let shared = assign(int("y"), (0..200).fold(int("x"), |sum, _| sum.clone() + sum));
    assert!(spec.run(&shared, RunOptions::new()).unwrap().cut_reason().is_some());
    assert_eq!(spec.explore(&shared, ExploreOptions::new()).unwrap().paths().len(), 1);
}

#[test]
fn a_spec_lists_its_operators() {
    let spec = Spec::parse(
        "language L vars x: Int  uses + <
        op all(v: var Int, k: const Int, e: Bool, p: Stmt)  rule all: (all(v, k, e, p), s) -> (rest, s)
        internal op rest  rule rest: (rest, s) => s",
    )
    .unwrap();
    assert_eq!(spec.expression_operators().collect::<Vec<_>>(), [Op::Add, Op::Lt]);
    let operators: Vec<_> = spec.statement_operators().collect();
    let names: Vec<_> = operators.iter().map(|operator| (operator.name(), operator.is_internal())).collect();
    assert_eq!(names, [("all", false), ("rest", true)]);
    let parameters: Vec<_> = operators[0].parameters().iter().map(|own| (own.name(), own.kind(), own.sort())).collect();
    let expected = [
        ("v", ParameterKind::Variable, Some(Sort::Int)),
        ("k", ParameterKind::Constant, Some(Sort::Int)),
        ("e", ParameterKind::Expression, Some(Sort::Bool)),
        ("p", ParameterKind::Statement, None),
    ];
    assert_eq!(parameters, expected);
}

/// A term with every call written out, as an engine would do it.
fn without_calls(spec: &Spec, term: &Term) -> Term {
    term.fold(|node, args: &[Term]| match node.view() {
        View::Call(name, _) => {
            let function = spec.functions().find(|function| function.name() == name).unwrap();
            without_calls(spec, &function.expand(args).unwrap())
        }
        _ => node.with_args(args.iter().cloned()),
    })
}

#[test]
fn an_expanded_call_has_the_value_that_a_run_gives() {
    let spec = Spec::parse(
        r#"language L extends "while"  uses outer
        fun less(a: Int, b: Int): Int = a - b requires b < a
        fun outer(a: Int, b: Int): Int = less(b, a) * 2 + 1"#,
    )
    .unwrap();
    let functions: Vec<_> = spec.functions().collect();
    let listed: Vec<_> = functions.iter().map(|own| (own.name(), own.result(), own.is_in_uses())).collect();
    assert_eq!(listed, [("less", Sort::Int, false), ("outer", Sort::Int, true)]);
    assert_eq!(functions[0].parameters().iter().map(|own| own.name()).collect::<Vec<_>>(), ["a", "b"]);
    let [a, b] = ["a", "b"].map(int);
    assert_eq!(*functions[0].body(), a.clone() - b.clone());
    assert_eq!(*functions[0].requires(), Term::op(Op::Lt, [b, a]));
    assert_eq!(*functions[1].requires(), Term::from(true));
    assert_eq!(functions[0].expand(&[int("x")]), None);
    assert_eq!(functions[0].expand(&[int("x"), Term::from(true)]), None);

    let program = spec.program("z := outer(x, y)").unwrap();
    let expanded = without_calls(&spec, &program.args()[1]);
    for [x, y] in [[1, 5], [5, 1], [2, 2]] {
        let input = State::new().with("x", Value::from(x)).with("y", Value::from(y));
        let state = spec.run(&program, starting_from(&input)).unwrap().state();
        assert_eq!(expanded.eval(&input).as_ref(), state.get("z"));
    }
}
