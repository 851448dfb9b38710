//! The `explore` and `run` commands, timed whole: starting, parsing, searching, confirming and printing.
//!
//! In `one-path` and `long-code`, ten times the steps should take at most twelve times as long.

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

/// Code in which each instruction runs once. A piece has five.
fn long_code(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("long-code");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    let pieces = [
        ("rv32im", "addi a0, a0, 1; sw a0, 8(zero); lw a1, 8(zero); beq zero, zero, 1f; 1: add a2, a2, a1\n"),
        ("evm", "PUSH0 SLOAD PUSH0 SSTORE JUMPDEST\n"),
    ];
    for (spec, piece) in pieces {
        for instructions in [6_000, 60_000] {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, piece.repeat(instructions / 5)).unwrap();
            group.throughput(Throughput::Elements(instructions as u64));
            for command in [&["run"][..], &["explore", "--steps", "1000000", "--solver", "none"]] {
                let args = [command, &[spec, file.path().to_str().unwrap()]].concat();
                let id = BenchmarkId::new(format!("{}-{spec}", command[0]), instructions);
                group.bench_function(id, |bencher| bencher.iter(|| syncrete(&args)));
            }
        }
    }
}

criterion_group!(benches, many_paths, one_path, long_code);
criterion_main!(benches);
