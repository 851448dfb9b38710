//! The speed targets that are ratios within this process. The sides of each take turns, and the best time of
//! each counts, since noise only ever adds time.

use std::time::{Duration, Instant};
use syncrete::internals::{Task, Workload};
use syncrete::{Error, RunOptions, Spec, Term};

const STEP_LAWS: [&str; 5] = ["pc-refinement", "pc-coverage", "step-complete", "step-correct", "pc-disjoint"];

/// The best time of each of `N` jobs, given by their number.
fn race<const N: usize>(rounds: usize, mut job: impl FnMut(usize)) -> [Duration; N] {
    let mut best = [Duration::MAX; N];
    for side in (0..N).cycle().take(N * rounds) {
        let start = Instant::now();
        job(side);
        best[side] = best[side].min(start.elapsed());
    }
    best
}

fn derived_against_written(spec: &Spec) {
    const CASES: u32 = 1024;
    let mut workload = Workload::generated(spec, 20_000..20_000 + u64::from(CASES));
    for (name, tasks, steps) in [
        ("concrete step", [Task::ConcreteStep, Task::ConcreteStepByHand], 16 * CASES),
        ("symbolic step", [Task::SymbolicStep, Task::SymbolicStepByHand], CASES),
    ] {
        let [derived, by_hand] = race(500, |side| workload.run(tasks[side]));
        let ratio = derived.div_duration_f64(by_hand);
        println!("{name}: derived {:?}, by hand {:?}, ratio {ratio:.2}", derived / steps, by_hand / steps);
    }
}

fn two_threads(spec: &Spec) {
    let [one, two] = race(5, |side| syncrete::check(spec).seed(1).cases(30_000).jobs(side + 1).assert());
    println!("every law: one thread {one:.2?}, two {two:.2?}, ratio {:.2}", one.div_duration_f64(two));
}

/// Assignments and loops over words of one width.
fn over_words(width: u16) -> Result<Spec, Error> {
    Spec::parse(&format!(
        r#"language Words
        vars i, x, y: Bv<{width}>
        uses + - * bvult bvxor bvshl bvlshr
        op assign(v: var Bv<{width}>, e: Bv<{width}>)  "v := e"
        op seq(p, q: Stmt)  "p; q"
        op while(b: Bool, p: Stmt)  "while b do p"
        rule assign: (assign(v, e), s) => s[v := s(e)]
        rule seq-0: (p, s) => t  ---  (seq(p, q), s) -> (q, t)
        rule seq-n: (p, s) -> (r, t)  ---  (seq(p, q), s) -> (seq(r, q), t)
        rule while-T: (while(b, p), s) -> (seq(p, while(b, p)), s)  when b
        rule while-F: (while(b, p), s) => s  when !b"#
    ))
}

/// In the second loop, the numbers fill their words.
fn wide_words() -> Result<(), Error> {
    let specs = [over_words(32)?, over_words(64)?, over_words(256)?];
    for (name, body) in [
        ("a sum", "x := x + i * i"),
        ("a hash", "x := x * 1664525 + i; y := bvxor(bvxor(y, bvshl(x, 13)), bvlshr(x, 7))"),
    ] {
        let text = format!("while bvult(i, 100000) do {{ {body}; i := i + 1 }}");
        let programs: Vec<Term> = specs.iter().map(|spec| spec.program(&text)).collect::<Result<_, _>>()?;
        let [narrow, wide, widest] = race(40, |side| {
            let execution = specs[side].run(&programs[side], RunOptions::new()).expect("the loop runs");
            assert_eq!(execution.outcome(), Some("done"));
        });
        let [wide, widest] = [wide, widest].map(|time| time.div_duration_f64(narrow));
        println!("{name}: {narrow:.2?} at 32 bits, {wide:.2} times that at 64, {widest:.2} at 256");
    }
    Ok(())
}

fn step_laws_of_machines() -> Result<(), Error> {
    const CASES: u32 = 20_000;
    let specs = [Spec::bundled("while")?, Spec::bundled("rv64im")?, Spec::bundled("evm")?];
    let times: [Duration; 3] = race(3, |side| {
        let report = syncrete::check(&specs[side]).laws(STEP_LAWS).seed(1).cases(CASES.into()).jobs(1).run();
        assert!(report.ok(), "{report}");
    });
    for (spec, time) in specs.iter().zip(times) {
        let rate = f64::from(CASES) / time.as_secs_f64();
        println!(
            "step laws on {}: {rate:.0} cases a second, {:.3} of While's",
            spec.name(),
            times[0].div_duration_f64(time)
        );
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let spec = Spec::bundled("while")?;
    derived_against_written(&spec);
    two_threads(&spec);
    wide_words()?;
    step_laws_of_machines()
}
