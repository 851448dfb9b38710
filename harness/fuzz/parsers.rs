//! What the coverage-guided targets in `fuzz/` call. Each takes any bytes, and panics only on a bug.

use crate::Spec;
use crate::case::{corpus::language_of, parse};
use crate::engine::{Answer, Operation, Request, read_reply, read_request};
use crate::spec::{BUNDLED, Dialect, Source, Typed, load, read_text};
use std::sync::LazyLock;

/// Every sort, and notations that are hard to tell apart. The bundled languages lack some of each.
const CROWDED: &str = r#"language Crowded extends "observe"
    vars r: Rat  vars u: Bv<8>  vars w: Bv<64>  vars a: Array<Int>  vars f: Array<Bool>
    hidden draws: Stream<Int> ~ uniform(0, 9)
    uses / % neg <= > >= != ite to_rat floor bvand bvshl bvsdiv bvslt concat extract sign_extend to_nat to_bv
    uses len select store push pop gap
    fun gap(m: Int, n: Int): Int = n - m requires m <= n
    op short(b: Bool, p: Stmt) "if b then p"  op both(p: Stmt, q: Stmt) "p || q"  op twice(p: Stmt) "p twice"
    op write(m: var Array<Int>, i: Int, e: Int) "m[i] := e"  op say(e: Rat, k: const Bv<8>) "say e, k""#;

static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let bundled = BUNDLED.iter().map(|(name, _)| Spec::bundled(name));
    [Spec::parse(CROWDED)].into_iter().chain(bundled).map(|spec| spec.expect("it is in the format")).collect()
});

fn source(bytes: &[u8]) -> Option<Source> {
    Some(Source::text("input", &read_text(bytes).ok()?))
}

/// Reads and lints a spec, and renders each diagnostic.
pub fn spec(bytes: &[u8]) {
    // As a bundled spec it can extend no file, so the fuzzer's bytes never become a path.
    let Some(loaded) = source(bytes).map(|source| load(Source { bundled: true, ..source })) else { return };
    assert!(loaded.language.is_some() || !loaded.diagnostics.is_empty(), "a spec is refused with no reason");
    let linted =
        loaded.language.iter().flat_map(|language| crate::lint::lint(language, Default::default()).diagnostics);
    for diagnostic in linted.chain(loaded.diagnostics) {
        assert!(diagnostic.to_string().contains(diagnostic.code()) && diagnostic.line() > 0);
    }
}

/// Reads a program in each language. Once printed, it must read as the same program.
pub fn program(bytes: &[u8]) {
    let Some(source) = source(bytes) else { return };
    for Spec(language) in &*SPECS {
        let mut arena = language.arena.clone();
        match Typed::new(language, source.clone(), Dialect::Source).program(&mut arena) {
            Ok(program) => {
                let shown = language.show(&arena, program);
                let again = Typed::new(language, Source::text("printed", &shown), Dialect::Source).program(&mut arena);
                assert_eq!(again.map_err(|error| error.to_string()), Ok(program), "printed as `{shown}`");
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

/// Reads a case. Once saved, it must read as a case that is saved the same way.
pub fn case(bytes: &[u8]) {
    let Some(source) = source(bytes) else { return };
    let named = language_of(&source);
    let language = &SPECS.iter().find(|spec| Some(spec.name()) == named.as_deref()).unwrap_or(&SPECS[0]).0;
    let mut arena = language.arena.clone();
    match parse(language, &mut arena, &source) {
        Ok(mut saved) => {
            saved.law = "example".into();
            let text = saved.text(language, &mut arena, "");
            let again = parse(language, &mut arena, &Source::text("saved", &text)).expect("a saved case reads");
            assert_eq!(again.text(language, &mut arena, ""), text);
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// Reads a line as the reply to each kind of request, and as a request.
pub fn reply(bytes: &[u8]) {
    let language = &SPECS[0].0;
    let mut arena = language.arena.clone();
    let symbolic = arena.identity();
    let program = arena.stmt(0.into(), &[]);
    let term = arena.var(0);
    let concrete: Vec<_> = (0..symbolic.len()).map(|var| arena.lit(arena.vars()[var].default_value())).collect();
    let mark = arena.mark();
    for (operation, subject, sigma) in [
        (Operation::Step, program, &symbolic),
        (Operation::Explore, program, &symbolic),
        (Operation::ConcreteStep, program, &concrete),
        (Operation::Run, program, &concrete),
        (Operation::Substitute, term, &symbolic),
    ] {
        let mut answer = Answer::default();
        if read_reply(&mut arena, &Request::new(operation, subject, sigma), 1, bytes, &mut answer).is_ok() {
            for config in &answer.configs.list {
                assert_eq!(arena.kind(config.pc), Some(crate::Sort::Bool));
                assert!(!language.show(&arena, config.pc).is_empty());
            }
        }
        arena.rollback(mark);
    }
    let _ = read_request(&mut arena, &String::from_utf8_lossy(bytes));
}
