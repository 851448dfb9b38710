//! The `explore` and `run` commands, timed whole: starting, parsing, searching, confirming and printing.
//!
//! In `one-path`, ten times the steps should take at most twelve times as long.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use std::process::{Command, Stdio};
use std::time::Duration;

fn syncrete(args: &[&str]) {
    let status = Command::new(env!("CARGO_BIN_EXE_syncrete")).args(args).stdout(Stdio::null()).status();
    assert!(status.is_ok_and(|status| status.success()), "{args:?}");
}

/// A program with `2^count` feasible paths.
fn branches(count: usize) -> String {
    (0..count).map(|at| format!("if v{at} < 0 then x := x + 1 else skip")).collect::<Vec<_>>().join("; ")
}

fn many_paths(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("many-paths");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, program, paths) in [("2^16", branches(16), "65536"), ("2^40-cut", branches(40), "1024")] {
        let args = ["explore", "while", "-e", &program, "--paths", paths, "--solver", "none", "--format", "json"];
        group.bench_function(name, |bencher| bencher.iter(|| syncrete(&args)));
    }
}

fn one_path(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("one-path");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    for steps in [30_000, 300_000] {
        // A round is three steps. The term for y grows with each, which must not slow the later ones.
        let program = format!("x := 0; while x < {} do {{ x := x + 1; y := y + z }}", steps / 3);
        group.throughput(Throughput::Elements(steps));
        for command in [&["run"][..], &["explore", "--steps", "1000000", "--solver", "none"]] {
            let args = [command, &["while", "-e", &program]].concat();
            group.bench_function(BenchmarkId::new(command[0], steps), |bencher| bencher.iter(|| syncrete(&args)));
        }
    }
}

criterion_group!(benches, many_paths, one_path);
criterion_main!(benches);
