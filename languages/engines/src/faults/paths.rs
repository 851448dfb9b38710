//! Reported faults in following, dropping and joining paths.

use super::Source::Report;
use super::{Fault, fault};
use crate::executor::Config;
use crate::languages::Language::{Control, While};
use crate::languages::{basic, control};
use crate::simplify::truth;
use crate::{explore, model, prune};
use syncrete::{Term, View};

pub const FAULTS: &[Fault] = &[
    // A loop whose body is one assignment gets only its exit.
    fault("short-loop-as-assume", While, Report("https://github.com/diffblue/cbmc/issues/5450"), |parts| {
        parts.statement = |executor, config| {
            let short =
                matches!(config.statement(), ("while", [_, body]) if matches!(body.view(), View::Stmt("assign", _)));
            let mut next = basic::statement(executor, config);
            next.retain(|next| !short || next.outcome().is_some());
            next
        };
    }),
    // A guard with no variables drops out of the query, and counts as satisfiable.
    fault("ground-conjunct-sliced", While, Report("https://github.com/trailofbits/manticore/issues/1679"), |parts| {
        parts.feasible = |executor, pc, guard| {
            (guard.size() <= 2 && model::unknowns(guard).is_empty()) || prune::feasible(executor, pc, guard)
        };
        parts.model =
            |executor, pc| model::find(executor, &if pc.value().is_some() { true.into() } else { pc.clone() });
    }),
    // A configuration counts as seen by its state, its condition and its next statement.
    fault("visited-ignores-rest", While, Report("https://github.com/esbmc/esbmc/pull/6785"), |parts| {
        parts.advance = |executor, config| {
            let seen = config.state.iter().map(|(_, term)| term).chain([&config.pc, &config.program]).cloned();
            match executor.memo.insert(Term::stmt("seen", seen), true.into()) {
                Some(_) if config.rounds == 0 => Vec::new(),
                _ => explore::advance(executor, config),
            }
        };
    }),
    // A variable that is first assigned in one arm keeps that arm's value on both.
    fault("one-sided-merge", While, Report("https://github.com/esbmc/esbmc/issues/6798"), |parts| {
        parts.merge = |executor, fork, [a, b]| {
            let mut merged = explore::merge(executor, fork, [a.clone(), b.clone()]);
            for (name, initial) in executor.initial.iter().filter(|(name, term)| fork.state.get(name) == Some(term)) {
                if let (Some(x), Some(y)) = (a.state.get(name), b.state.get(name))
                    && (x == initial || y == initial)
                {
                    merged.state.set(name, (if x == initial { y } else { x }).clone());
                }
            }
            merged
        };
    }),
    fault("assert-falls-through", Control, Report("https://github.com/model-checking/kani/pull/1428"), |parts| {
        parts.statement = |executor, config| {
            let unguarded = |next: Config| match (config.statement().0, next.outcome()) {
                ("assert", Some("done")) => Config { pc: config.pc.clone(), ..next },
                _ => next,
            };
            control::statement(executor, config).into_iter().map(unguarded).collect()
        };
    }),
    // When the first arm always fails, the second is dropped.
    fault(
        "failing-arm-kills-fork",
        Control,
        Report("https://github.com/ConsenSysDiligence/mythril/pull/434"),
        |parts| {
            parts.statement = |executor, config| match config.statement() {
                ("if", [test, yes, _]) if matches!(yes.view(), View::Stmt("assert", [b]) if truth(b) == Some(false)) => {
                    let [holds, _] = executor.split(config, test);
                    holds.map(|next| next.then(yes)).into_iter().collect()
                }
                _ => control::statement(executor, config),
            };
        },
    ),
    // A handler stays installed while it runs. Only whole runs show it, since the fault is in `explore`.
    fault("handler-catches-itself", Control, Report("https://github.com/diffblue/cbmc/pull/4499"), |parts| {
        parts.advance = |executor, config| {
            let ("try", [body, variable, handler]) = config.statement() else {
                return explore::advance(executor, config);
            };
            let again = Term::stmt("try", [handler, variable, handler].map(Term::clone));
            let handle = |end: Config| match end.outcome() {
                Some("thrown") => control::caught(end, variable).again(again.clone()),
                _ => end,
            };
            explore::finish(executor, config.clone().then(body)).into_iter().map(handle).collect()
        };
    }),
    // A handler starts from the state at the entry to its `try`.
    fault("catch-rolls-back", Control, Report("https://github.com/a16z/halmos/issues/109"), |parts| {
        parts.advance = |executor, config| {
            let ("try", [body, variable, handler]) = config.statement() else {
                return explore::advance(executor, config);
            };
            let handle = |end: Config| match end.outcome() {
                Some("thrown") => {
                    let thrown = control::payload().substitute(&end.state);
                    let restored = Config { state: config.state.clone(), ..end }.set(&control::payload(), thrown);
                    control::caught(restored, variable).then(handler)
                }
                _ => end,
            };
            explore::finish(executor, config.clone().then(body)).into_iter().map(handle).collect()
        };
    }),
];
