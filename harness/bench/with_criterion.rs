//! Criterion benchmarks for an author's own engine.

use super::fixed::{Call, FixedWorkload};
use crate::Spec;
use crate::engine::{Engine, Operation, Refusal, Reply};
use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use std::hint::black_box;

fn make(call: &Call, engine: &mut impl Engine, operation: Operation) -> Reply<()> {
    fn keep<T>(result: T) {
        black_box(result);
    }
    match operation {
        Operation::Step => engine.step(&call.subject, &call.sigma, &call.pc).map(keep),
        Operation::Explore => engine.explore(&call.subject, call.unroll).map(keep),
        Operation::ConcreteStep => engine.concrete_step(&call.subject, &call.values).map(keep),
        Operation::Run => engine.run(&call.subject, &call.values).map(keep),
        Operation::Substitute => engine.substitute(&call.subject, &call.sigma).map(keep),
        Operation::Simplify => engine.simplify(&call.subject).map(keep),
        Operation::Evaluate => Err(Refusal::Unsupported("the workload has no such request".into())),
    }
}

/// Adds one criterion benchmark for each operation that an engine offers but `evaluate`, named like `While/step`.
///
/// An iteration takes a new engine through a fixed list of requests, so a cache starts empty. Making the engine is
/// not timed, and requests that it calls unsupported are left out.
///
/// A later release of syncrete has the same list under the same name. For a spec that is neither bundled nor a copy
/// of a bundled one, or an engine that reads only some operators, the name is like `Mine/step/sampled`.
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
    let offer = factory().offer();
    let workload = FixedWorkload::new(&spec.0, &offer);
    let mut group = criterion.benchmark_group(spec.name());
    let mut answered = 0;
    for &operation in &offer.operations {
        let mut calls = workload.calls(&spec.0, operation);
        let mut engine = factory();
        calls.retain(|call| match make(call, &mut engine, operation) {
            Err(Refusal::Error(what)) => {
                panic!("asked for `{}` of `{}`, the engine failed: {what}", operation.name(), spec.show(&call.subject))
            }
            reply => reply.is_ok(),
        });
        if calls.is_empty() {
            continue;
        }
        answered += calls.len();
        let work = |engine: &mut E| calls.iter().filter(|call| make(call, engine, operation).is_ok()).count();
        let time =
            |bencher: &mut criterion::Bencher<'_>| bencher.iter_batched_ref(&factory, work, BatchSize::PerIteration);
        group.throughput(Throughput::Elements(calls.len() as u64));
        match workload {
            FixedWorkload::Recorded(_) => group.bench_function(operation.name(), time),
            // The first release timed other requests under the plain name, so its baselines must not match.
            FixedWorkload::Sampled(_) => group.bench_function(BenchmarkId::new(operation.name(), "sampled"), time),
        };
    }
    group.finish();
    assert!(answered > 0, "the engine `{}` answered no request, so there is nothing to time", offer.name);
}
