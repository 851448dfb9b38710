//! Each part of a check, for the three languages of the paper, on fixed workloads of three sizes; and the
//! steps of the machines, on generated cases.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use std::time::Duration;
use syncrete::internals::{Task, Workload, with_generator};
use syncrete::{Engine, Spec, State, Term};
use syncrete_engines::Language;
use syncrete_engines::faults::Fault;

/// Each language with a statement of its own, and a fault whose case is shrunk.
const LANGUAGES: [(Language, &str, &str); 3] = [
    (Language::While, "z := 0", "serial-substitution"),
    (Language::Arrays, "a[x] := y", "stale-literal-cell"),
    (Language::Sampling, "z ~ rnd", "draw-used-twice"),
];
const SIZES: [usize; 3] = [1, 4, 16];

/// An expression with `3 * size` operands.
fn term(size: usize) -> String {
    (0..size).map(|at| format!("(y - {at}) * z")).collect::<Vec<_>>().join(" + ")
}

/// Statements of each kind, each at the start of `size` sequences, so that a step goes that deep.
fn programs(own: &str, size: usize) -> Vec<String> {
    let term = term(size);
    let statements = [
        format!("y := x + {term}"),
        format!("if x < {term} then skip else {own}"),
        format!("while x < {term} do {own}"),
    ];
    let nested = |first: String| (0..size).fold(first, |inner, _| format!("{{ {inner} }}; skip"));
    statements.into_iter().chain([own.to_string()]).map(nested).collect()
}

fn parts(criterion: &mut Criterion) {
    for (language, own, _) in LANGUAGES {
        let (spec, mut group) = (language.spec(), criterion.benchmark_group(language.name()));
        for size in SIZES {
            let programs = programs(own, size);
            let mut workload = Workload::fixed(&spec, &programs, &term(size)).expect("the workload parses");
            let mut tasks = vec![
                ("concrete-step", Task::ConcreteStep),
                ("symbolic-step", Task::SymbolicStep),
                ("substitution", Task::Substitution),
                ("evaluation", Task::Evaluation),
                ("batch-evaluation", Task::BatchEvaluation),
                ("literal-step", Task::LiteralStep),
            ];
            if language == Language::While {
                tasks.push(("concrete-step-by-hand", Task::ConcreteStepByHand));
                tasks.push(("symbolic-step-by-hand", Task::SymbolicStepByHand));
            }
            for (name, task) in tasks {
                group.bench_function(BenchmarkId::new(name, size), |bencher| bencher.iter(|| workload.run(task)));
            }
            let programs: Vec<Term> = programs.iter().map(|text| spec.program(text).expect("it parses")).collect();
            let identity: State = spec.variables().map(|(name, sort)| (name, Term::var(name, sort))).collect();
            let (mut engine, pc) = (language.engine(&spec), Term::from(true));
            group.bench_function(BenchmarkId::new("engine-step", size), |bencher| {
                bencher
                    .iter(|| programs.iter().map(|program| engine.step(program, &identity, &pc)).collect::<Vec<_>>());
            });
        }
    }
}

/// Cases grow with their number, so the place in a run stands for the size.
fn generation(criterion: &mut Criterion) {
    for (language, ..) in LANGUAGES {
        let mut group = criterion.benchmark_group(language.name());
        group.throughput(Throughput::Elements(256));
        with_generator(&language.spec(), |generate| {
            for first in [0, 1000, 10_000] {
                let id = BenchmarkId::new("generation-from", first);
                group.bench_function(id, |bencher| bencher.iter(|| (first..first + 256).for_each(&mut *generate)));
            }
        });
    }
}

fn machines(criterion: &mut Criterion) {
    const CASES: u64 = 256;
    for name in ["rv32im", "rv64im", "evm"] {
        let spec = Spec::bundled(name).expect("it is bundled");
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(CASES));
        let mut workload = Workload::generated(&spec, 10_000..10_000 + CASES);
        for (name, task) in [
            ("concrete-step", Task::ConcreteStep),
            ("symbolic-step", Task::SymbolicStep),
            ("literal-step", Task::LiteralStep),
            ("evaluation", Task::Evaluation),
            ("batch-evaluation", Task::BatchEvaluation),
        ] {
            group.bench_function(name, |bencher| bencher.iter(|| workload.run(task)));
        }
        with_generator(&spec, |generate| {
            group.bench_function("generation", |bencher| {
                bencher.iter(|| (10_000..10_000 + CASES).for_each(&mut *generate))
            });
        });
    }
}

fn whole_checks(criterion: &mut Criterion) {
    let check = |spec: &Spec| syncrete::check(spec).seed(1).jobs(1);
    for (language, _, fault) in LANGUAGES {
        let (spec, mut group) = (language.spec(), criterion.benchmark_group(language.name()));
        let fault = Fault::named(fault).expect("the fault is in the catalogue");
        group.sample_size(10);
        for (name, shrink) in [("find", false), ("find-and-shrink", true)] {
            let hunt = || syncrete::check(&spec).seed(1).jobs(1).engine(|| fault.engine(&spec)).shrink(shrink).run();
            group.bench_function(name, |bencher| bencher.iter(|| assert_eq!(hunt().findings().len(), 1)));
        }
        for cases in [100, 1000, 10_000] {
            group.throughput(Throughput::Elements(cases));
            group.bench_function(BenchmarkId::new("check", cases), |bencher| {
                bencher.iter(|| check(&spec).cases(cases).assert())
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = parts, generation, machines, whole_checks
}
criterion_main!(benches);
