//! Reported faults in states, arrays and draws.

use super::Source::Report;
use super::{Fault, also, edited, fault};
use crate::defined::{self, below_length, not_negative};
use crate::executor::{Config, DRAWS, Executor};
use crate::languages::Language::{Arrays, Sampling, While};
use crate::languages::{arrays, sampling};
use crate::simplify::{equal, rewrite, select};
use crate::{explore, model, prune};
use syncrete::{Op, Scalar, Sort, State, Term, Value, View};

pub const FAULTS: &[Fault] = &[
    fault("serial-substitution", While, Report("https://github.com/esbmc/esbmc/pull/4873"), |parts| {
        parts.substitute = |term, state| {
            let one =
                |term: Term, (name, value): (&str, &Term)| term.substitute(&State::new().with(name, value.clone()));
            state.iter().fold(term.clone(), one)
        };
    }),
    // The second arm starts with the arrays that the first ended with.
    fault("fork-shares-array", Arrays, Report("https://github.com/ConsenSysDiligence/mythril/pull/384"), |parts| {
        parts.advance = |executor, config| {
            let ("sif", _) = config.statement() else { return explore::advance(executor, config) };
            let mut ends: Vec<Config> = Vec::new();
            for mut arm in executor.next(config) {
                let left = ends.first().into_iter().flat_map(|end| end.state.iter());
                left.filter(|(_, term)| matches!(term.sort(), Some(Sort::Array(_))))
                    .for_each(|(name, array)| arm.state.set(name, array.clone()));
                ends.extend(explore::finish(executor, arm));
            }
            explore::join(executor, config, ends)
        };
    }),
    // A read at a symbolic index replays writes at literal indices in the wrong order.
    fault("oldest-write-wins", Arrays, Report("https://github.com/klee/klee/pull/1170"), |parts| {
        parts.rewrite = |term| {
            also(term, || {
                let View::Op(Op::Select, [array, index]) = term.view() else { return None };
                let (base, writes) = writes(array);
                let replay =
                    |older, [at, value]: [&Term; 2]| Term::op(Op::Ite, [equal(at, index), value.clone(), older]);
                (index.value().is_none() && writes.iter().all(|[at, _]| at.value().is_some()))
                    .then(|| writes.into_iter().fold(select(base, index), replay))
            })
        };
    }),
    // Reads at a symbolic index are remembered by the array's name and the index.
    fault("read-key-ignores-writes", Arrays, Report("https://github.com/klee/klee/pull/1170"), |parts| {
        parts.value = |executor, expression, state| {
            let replaced = edited(&expression.substitute(state), |node| {
                let View::Op(Op::Select, [array, index]) = node.view() else { return None };
                let key = select(writes(array).0, index);
                index.value().is_none().then(|| executor.memo.entry(key).or_insert(node.clone()).clone())
            });
            executor.simple(&replaced)
        };
    }),
    // A write at a symbolic index does not hide an older one at a literal index.
    fault("stale-literal-cell", Arrays, Report("https://github.com/trailofbits/manticore/pull/1265"), |parts| {
        parts.rewrite = |term| {
            also(term, || {
                let View::Op(Op::Select, [array, index]) = term.view() else { return None };
                let known = writes(array).1.into_iter().find(|[at, _]| *at == index && index.value().is_some());
                known.map(|[_, value]| value.clone())
            })
        };
    }),
    // A symbolic index is read as zero, and the path condition does not say so.
    fault("index-pinned-silently", Arrays, Report("https://github.com/OCamlPro/owi/issues/168"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::Select, [array, index]) if index.value().is_none() => {
                    Some(rewrite(&select(array, &0.into())))
                }
                _ => None,
            })
        };
    }),
    fault("negative-index-passes", Arrays, Report("https://github.com/diffblue/cbmc/issues/8588"), |parts| {
        parts.statement = |executor, config| {
            let mut next = arrays::statement(executor, config);
            if let ("write", [array, index, value]) = config.statement() {
                let operands = defined::condition(executor, &(index.clone() + value.clone()));
                let negative = operands & !not_negative(index) & below_length(array, index);
                if let Some(error) = next.pop_if(|next| next.outcome() == Some("error")) {
                    next.extend(executor.branch(&error, &negative, |next| next.end("done"), |next| next));
                }
            }
            next
        };
    }),
    fault("eager-right-operand", Arrays, Report("https://github.com/esbmc/esbmc/pull/3888"), |parts| {
        parts.defined = |executor, expression| match expression.view() {
            View::Op(Op::And, [a, b]) => (executor.parts.defined)(executor, a) & (executor.parts.defined)(executor, b),
            _ => defined::condition(executor, expression),
        };
    }),
    // A draw is remembered by its statement's place in the source.
    fault("one-draw-per-site", Sampling, Report("https://github.com/hernanponcedeleon/Dat3M/issues/454"), |parts| {
        parts.explore = |executor, program| explore::paths(executor, &numbered(program, &mut 0));
        parts.statement = draw_at_site;
    }),
    // A model lists only the draws that the condition mentions.
    fault("model-skips-unused-draw", Sampling, Report("https://github.com/model-checking/kani/issues/1500"), |parts| {
        parts.model = |executor, pc| {
            let model = model::find(executor, pc)?;
            let Some(draws) = model.get(DRAWS).and_then(Value::items) else { return Some(model) };
            let mentioned: Vec<usize> = model::unknowns(pc).iter().filter_map(model::draw_index).collect();
            let kept = draws.into_iter().enumerate().filter(|(at, _)| mentioned.contains(at)).map(|(_, draw)| draw);
            Some(model.with(DRAWS, Value::stream(Scalar::Int, kept)?))
        };
    }),
    // That one draw differs from a literal is assumed of every draw.
    fault("draws-share-facts", Sampling, Report("https://github.com/hakaru-dev/hakaru/issues/204"), |parts| {
        parts.feasible = |executor, pc, guard| {
            let differs =
                |k| prune::conjuncts(&[pc]).iter().any(|(atom, holds)| !holds && draw_equals(atom) == Some(k));
            !draw_equals(guard).is_some_and(differs) && prune::feasible(executor, pc, guard)
        };
    }),
];

/// The array under a chain of writes, and the index and value of each write, newest first.
pub fn writes(mut array: &Term) -> (&Term, Vec<[&Term; 2]>) {
    let mut found = Vec::new();
    while let View::Op(Op::Store, [older, index, value]) = array.view() {
        found.push([index, value]);
        array = older;
    }
    (array, found)
}

/// The program with a number added to each `sample`.
fn numbered(program: &Term, count: &mut i64) -> Term {
    match program.view() {
        View::Stmt("sample", [variable]) => {
            *count += 1;
            Term::stmt("sample", [variable.clone(), (*count).into()])
        }
        View::Stmt(_, args) => program.with_args(args.iter().map(|arg| numbered(arg, count))),
        _ => program.clone(),
    }
}

/// The memory is the path's own: it is kept in the state, under a name that no variable has.
fn draw_at_site(executor: &mut Executor, config: &Config) -> Vec<Config> {
    let ("sample", [variable, site]) = config.statement() else { return sampling::statement(executor, config) };
    let key = format!("{DRAWS} {site}");
    let value = config.state.get(&key).cloned().unwrap_or(sampling::draw(config.drawn));
    let state = config.state.clone().with(&key, value.clone());
    vec![Config { state, drawn: config.drawn + 1, ..config.clone() }.set(variable, value).end("done")]
}

/// The literal that an atom compares a draw with.
fn draw_equals(atom: &Term) -> Option<i128> {
    let View::Op(Op::Eq, [a, b]) = atom.view() else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(draw, k)| model::draw_index(draw).and(k.value()?.as_i128()))
}
