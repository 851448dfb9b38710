//! All paths of a program. The two arms of a branch are joined again where both end normally.

use crate::executor::{Config, DRAWS, Executor};
use syncrete::{Op, Path, Term};

pub fn paths(executor: &mut Executor, program: &Term) -> Vec<Path> {
    let ends = finish(executor, Config::new(program, executor.initial.clone(), true.into()));
    let path = |end: Config| {
        // The index stands in for the stream, which is hidden and so may be left out.
        let state = end
            .state
            .iter()
            .filter(|(name, _)| *name != DRAWS && executor.initial.get(name).is_some())
            .map(|(name, term)| (name, term.clone()));
        let mut path = Path::new(end.statement().0, state.collect(), end.pc.clone()).taking(end.any.clone());
        path.model = (executor.parts.model)(executor, &end.pc);
        path
    };
    ends.into_iter().map(path).collect()
}

/// Follows a configuration until each of its paths has ended or been cut.
pub fn finish(executor: &mut Executor, config: Config) -> Vec<Config> {
    let (mut open, mut ends) = (vec![config], Vec::new());
    while let Some(config) = open.pop() {
        if config.outcome().is_some() {
            ends.push(config);
        } else if config.rounds > executor.unroll {
            ends.push(config.end("cut"));
        } else {
            open.extend((executor.parts.advance)(executor, &config).into_iter().rev());
        }
    }
    ends
}

pub fn advance(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("seq", [first, rest]) => {
            let ends = finish(executor, config.clone().then(first)).into_iter();
            ends.map(|end| if end.outcome() == Some("done") { end.then(rest) } else { end }).collect()
        }
        ("if" | "sif", _) => {
            let ends = executor.next(config).into_iter().flat_map(|arm| finish(executor, arm)).collect();
            join(executor, config, ends)
        }
        _ => executor.next(config),
    }
}

/// Merges the ends of a branch if there are two that differ only in their states.
pub fn join(executor: &mut Executor, fork: &Config, ends: Vec<Config>) -> Vec<Config> {
    match <[Config; 2]>::try_from(ends) {
        Ok([a, b])
            if a.outcome() == Some("done") && (&a.program, a.drawn, a.rounds) == (&b.program, b.drawn, b.rounds) =>
        {
            vec![(executor.parts.merge)(executor, fork, [a, b])]
        }
        Ok(both) => both.into(),
        Err(ends) => ends,
    }
}

/// The two ends cover the fork's condition between them, so that is the condition again.
pub fn merge(executor: &mut Executor, fork: &Config, [a, b]: [Config; 2]) -> Config {
    let state = a.state.map(|name, own| match b.state.get(name).filter(|other| *other != own) {
        Some(other) => executor.simple(&Term::op(Op::Ite, [a.pc.clone(), own.clone(), other.clone()])),
        None => own.clone(),
    });
    Config { state, pc: fork.pc.clone(), ..a }
}
