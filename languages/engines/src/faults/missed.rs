//! Faults with narrow triggers, which a generator has missed.

use super::Source::Missed;
use super::numbers::signed;
use super::peers::outer_and_first;
use super::{Fault, also, edited, fault};
use crate::executor::{Config, Executor};
use crate::explore;
use crate::languages::Language::{Arrays, Fees, Flags, Machine, Sampling, Underflow, While};
use crate::languages::{arrays, basic, funs, sampling};
use crate::simplify::{equal, like, number};
use syncrete::{Op, Sort, Term, View};

const LONG_ARRAY: i64 = 21;
const UNLUCKY_VALUE: i64 = 987_654_321;
const COLD_ROUNDS: i64 = 50;
const DISTINCT_DRAWS: i64 = 32;

pub const FAULTS: &[Fault] = &[
    // A write to a long array is dropped.
    fault("long-array-unwritten", Arrays, Missed, |parts| {
        parts.statement = |executor, config| {
            let next = arrays::statement(executor, config);
            let ("write", [array, ..]) = config.statement() else { return next };
            let old = array.substitute(&config.state);
            let is_long = Term::op(Op::Le, [LONG_ARRAY.into(), Term::op(Op::Len, [old.clone()])]);
            next.into_iter().map(|next| overridden(next, array, &is_long, &old)).collect()
        };
    }),
    // An assignment stores zero where `x` has one value, which no program hints at.
    fault("wrong-at-one-value", While, Missed, |parts| {
        parts.statement = |executor, config| {
            let next = basic::statement(executor, config);
            let ("assign", [variable, _]) = config.statement() else { return next };
            let is_unlucky = equal(&Term::var("x", Sort::Int).substitute(&config.state), &UNLUCKY_VALUE.into());
            next.into_iter().map(|next| overridden(next, variable, &is_unlucky, &0.into())).collect()
        };
    }),
    // `bvslt(e + k, e)` is false for a positive literal `k`, as if the sum could not wrap.
    fault("sum-never-below", Machine, Missed, |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::BvSlt, Op::Add, [e, k], [same]) if e == same && signed(k)? > 0 => Some(false.into()),
                _ => None,
            })
        };
    }),
    // The interpreter leaves out one assignment when a loop gets hot, as a JIT might on entering compiled code.
    fault("hot-loop-goes-wrong", While, Missed, |parts| parts.interpret = skip_when_hot),
    // The index of the next draw wraps, which only `explore` goes far enough to show.
    fault("late-draw-reused", Sampling, Missed, |parts| parts.statement = draw_with_wrapping_index),
    // The threshold in the body of `fee` is one too high.
    fault("bound-in-fun-moved", Fees, Missed, |parts| {
        parts.rewrite = |term| match term.view() {
            View::Call("fee", [amount]) => funs::fee(amount, funs::FREE_FROM + 1),
            _ => funs::rewrite(term),
        };
    }),
    // A product of literals that is just the least byte counts as an underflow, unless a factor is that byte.
    fault("product-at-least-value", Underflow, Missed, |parts| {
        parts.rewrite = |term| match term.view() {
            View::Call("underflows", [m, n]) if are_proper_factors_of_least(m, n) => true.into(),
            _ => funs::rewrite(term),
        };
    }),
    // Of two arms, one writes two literal cells and the other only the first. Their merge has only that one.
    fault("merge-loses-second-cell", Arrays, Missed, |parts| {
        parts.advance = |executor, config| {
            let ("sif", _) = config.statement() else { return explore::advance(executor, config) };
            let ends = executor.next(config).into_iter().flat_map(|arm| explore::finish(executor, arm));
            let ends: Vec<Config> = ends.collect();
            merged_by_first_cell(executor, config, &ends).unwrap_or_else(|| explore::join(executor, config, ends))
        };
    }),
    // `!ite(c, p, q)` becomes `ite(c, q, p)`, which is right only where `p` and `q` differ.
    fault("negated-choice", Flags, Missed, |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::Not, Op::Ite, [c, p, q], []) => Some(Term::op(Op::Ite, [c, q, p].map(Term::clone))),
                _ => None,
            })
        };
    }),
    // In `explore`, a variable that has tested true does so throughout that arm, even after a write to it.
    fault("flag-fact-outlives-write", Flags, Missed, |parts| {
        parts.advance = |executor, config| match config.statement() {
            ("if", [flag, yes, no]) if matches!(flag.view(), View::Var(_)) => {
                let program = Term::stmt("if", [flag.clone(), with_test_passed(yes, flag), no.clone()]);
                explore::advance(executor, &config.clone().then(&program))
            }
            _ => explore::advance(executor, config),
        };
    }),
    // `bvule(zero_extend(a, 24) + k, c)` is worked out in bytes if both literals fit one, though the sum may not.
    fault("narrowed-sum-wraps", Machine, Missed, |parts| {
        parts.rewrite = |term| {
            also(term, || {
                let (Op::BvUle, Op::Add, [wide, k], [c]) = outer_and_first(term)? else { return None };
                let View::Op(Op::ZeroExtend, [byte, _]) = wide.view() else { return None };
                let narrow = |literal| number(literal).filter(|value| *value < 256).map(|value| like(byte, value));
                let (k, c) = narrow(k).zip(narrow(c))?;
                (byte.sort() == Some(Sort::Bv(8))).then(|| Term::op(Op::BvUle, [byte.clone() + k, c]))
            })
        };
    }),
];

/// A step that ended normally, but with `wrong` in the variable where `trigger` holds.
fn overridden(next: Config, variable: &Term, trigger: &Term, wrong: &Term) -> Config {
    if next.outcome() != Some("done") {
        return next;
    }
    let right = variable.substitute(&next.state);
    next.set(variable, Term::op(Op::Ite, [trigger.clone(), wrong.clone(), right]))
}

/// The rounds of each loop are counted from its entry.
fn skip_when_hot(executor: &mut Executor, config: &Config) -> Vec<Config> {
    let mut next = basic::statement(executor, config);
    let ("while", [_, body]) = config.statement() else { return next };
    let rounds = executor.memo.remove(&config.program).and_then(|rounds| number(&rounds)).unwrap_or(0) as i64;
    if let [round] = &mut next[..]
        && round.outcome().is_none()
    {
        executor.memo.insert(config.program.clone(), (rounds + 1).into());
        if rounds == COLD_ROUNDS {
            round.program = Term::stmt("seq", [without_first_assignment(body, &mut false), config.program.clone()]);
        }
    }
    next
}

fn without_first_assignment(program: &Term, found: &mut bool) -> Term {
    match program.view() {
        View::Stmt("assign", _) if !*found => {
            *found = true;
            Term::stmt("skip", [])
        }
        View::Stmt(_, args) => program.with_args(args.iter().map(|arg| without_first_assignment(arg, found))),
        _ => program.clone(),
    }
}

fn draw_with_wrapping_index(executor: &mut Executor, config: &Config) -> Vec<Config> {
    let ("sample", [variable]) = config.statement() else { return sampling::statement(executor, config) };
    let next = executor.assign(config.clone(), variable, &sampling::draw(config.drawn % DISTINCT_DRAWS));
    vec![Config { drawn: config.drawn + 1, ..next }.end("done")]
}

fn are_proper_factors_of_least(m: &Term, n: &Term) -> bool {
    signed(m).zip(signed(n)).is_some_and(|(m, n)| m * n == -128 && m != -128 && n != -128)
}

/// The ends of a branch with its two normal ones merged, if one of those has written one literal cell more.
fn merged_by_first_cell(executor: &mut Executor, fork: &Config, ends: &[Config]) -> Option<Vec<Config>> {
    let (normal, mut rest): (Vec<Config>, Vec<Config>) =
        ends.iter().cloned().partition(|end| end.outcome() == Some("done"));
    let [a, b] = <[Config; 2]>::try_from(normal).ok().filter(|[a, b]| a.rounds == b.rounds)?;
    let either = Config { pc: a.pc.clone() | b.pc.clone(), ..fork.clone() };
    let arms = match without_second_cell(fork, &a, &b) {
        Some(a) => [a, b],
        None => [without_second_cell(fork, &b, &a)?, a],
    };
    rest.push(explore::merge(executor, &either, arms));
    Some(rest)
}

/// `longer` without its second write, if it has written two literal cells since the fork and `shorter` the first.
fn without_second_cell(fork: &Config, longer: &Config, shorter: &Config) -> Option<Config> {
    fork.state.iter().find_map(|(name, start)| {
        let (once, second) = literal_write(longer.state.get(name)?)?;
        let first = literal_write(once).filter(|(array, cell)| *array == start && *cell != second)?;
        (literal_write(shorter.state.get(name)?)? == first)
            .then(|| Config { state: longer.state.clone().with(name, once.clone()), ..longer.clone() })
    })
}

/// The array and the index of a write at a literal index.
fn literal_write(term: &Term) -> Option<(&Term, i128)> {
    let View::Op(Op::Store, [array, index, _]) = term.view() else { return None };
    Some((array, number(index)?))
}

/// The program with `true` in each `if` that tests `flag`.
fn with_test_passed(program: &Term, flag: &Term) -> Term {
    edited(program, |node| match node.view() {
        View::Stmt("if", [test, yes, no]) if test == flag => {
            Some(node.with_args([true.into(), yes.clone(), no.clone()]))
        }
        _ => None,
    })
}
