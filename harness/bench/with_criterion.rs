//! Criterion benchmarks for an author's own engine.

use crate::bench::workload::requests;
use crate::engine::{Engine, Operation, Refusal, Reply, Request};
use crate::term::{Arena, Exporter};
use crate::{Spec, State, Term, Value};
use criterion::{BatchSize, Criterion, Throughput};
use std::hint::black_box;

/// A request as the engine takes it, so that no conversion is timed.
struct Call {
    subject: Term,
    sigma: State,
    values: State<Value>,
    pc: Term,
    unroll: u32,
}

impl Call {
    fn new(arena: &Arena, request: &Request<'_>) -> Call {
        let mut exporter = Exporter::default();
        let sigma = exporter.sigma(arena, request.sigma);
        Call {
            subject: exporter.term(arena, request.subject),
            values: sigma.iter().filter_map(|(name, term)| Some((name, term.value()?.clone()))).collect(),
            sigma,
            pc: exporter.term(arena, request.pc),
            unroll: request.unroll,
        }
    }

    fn make(&self, engine: &mut impl Engine, operation: Operation) -> Reply<()> {
        fn keep<T>(result: T) {
            black_box(result);
        }
        match operation {
            Operation::Step => engine.step(&self.subject, &self.sigma, &self.pc).map(keep),
            Operation::Explore => engine.explore(&self.subject, self.unroll).map(keep),
            Operation::ConcreteStep => engine.concrete_step(&self.subject, &self.values).map(keep),
            Operation::Run => engine.run(&self.subject, &self.values).map(keep),
            Operation::Substitute => engine.substitute(&self.subject, &self.sigma).map(keep),
            Operation::Simplify => engine.simplify(&self.subject).map(keep),
        }
    }
}

/// Adds one criterion benchmark for each operation that an engine offers, named like `While/step`.
///
/// An iteration takes a new engine through a fixed list of generated requests, so a cache starts empty. Making
/// the engine is not timed, and requests that it calls unsupported are left out.
///
/// ```no_run
/// # struct MyEngine;
/// # impl MyEngine { fn new() -> Self { MyEngine } }
/// # impl syncrete::Engine for MyEngine { fn offer(&self) -> syncrete::Offer { Default::default() } }
/// fn engine(criterion: &mut criterion::Criterion) {
///     syncrete::benchmark(criterion, &syncrete::Spec::bundled("while").unwrap(), MyEngine::new);
/// }
///
/// criterion::criterion_group!(benches, engine);
/// criterion::criterion_main!(benches);
/// ```
///
/// # Panics
///
/// If the engine fails on a request, or answers none.
pub fn benchmark<E: Engine>(criterion: &mut Criterion, spec: &Spec, factory: impl Fn() -> E) {
    let (offer, mut arena) = (factory().offer(), spec.0.arena.clone());
    let (mut group, mut answered) = (criterion.benchmark_group(spec.name()), 0);
    for &operation in &offer.operations {
        let (stored, mut engine) = (requests(&spec.0, &offer, operation), factory());
        let mut calls: Vec<Call> = stored
            .iter()
            .filter_map(|stored| stored.with(&mut arena, |arena, request| Call::new(arena, request)))
            .collect();
        calls.retain(|call| match call.make(&mut engine, operation) {
            Err(Refusal::Error(what)) => {
                panic!("asked for `{}` of `{}`, the engine failed: {what}", operation.name(), spec.show(&call.subject))
            }
            reply => reply.is_ok(),
        });
        if calls.is_empty() {
            continue;
        }
        answered += calls.len();
        group.throughput(Throughput::Elements(calls.len() as u64));
        group.bench_function(operation.name(), |bencher| {
            let work = |engine: &mut E| calls.iter().filter(|call| call.make(engine, operation).is_ok()).count();
            bencher.iter_batched_ref(&factory, work, BatchSize::PerIteration);
        });
    }
    group.finish();
    assert!(answered > 0, "the engine `{}` answered no request, so there is nothing to time", offer.name);
}
