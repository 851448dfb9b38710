//! The speed targets that are ratios within this process. The two sides of each take turns, and the best time of
//! each counts, since noise only ever adds time.

use std::time::{Duration, Instant};
use syncrete::Spec;
use syncrete::internals::{Task, Workload};

/// The best time of each of two jobs, given by their number.
fn race(rounds: usize, mut job: impl FnMut(usize)) -> [Duration; 2] {
    let mut best = [Duration::MAX; 2];
    for side in (0..2).cycle().take(2 * rounds) {
        let start = Instant::now();
        job(side);
        best[side] = best[side].min(start.elapsed());
    }
    best
}

fn main() -> Result<(), syncrete::Error> {
    const CASES: u32 = 1024;
    let spec = Spec::bundled("while")?;
    let mut workload = Workload::generated(&spec, 20_000..20_000 + u64::from(CASES));
    for (name, tasks, steps) in [
        ("concrete step", [Task::ConcreteStep, Task::ConcreteStepByHand], 16 * CASES),
        ("symbolic step", [Task::SymbolicStep, Task::SymbolicStepByHand], CASES),
    ] {
        let [derived, by_hand] = race(500, |side| workload.run(tasks[side]));
        let ratio = derived.div_duration_f64(by_hand);
        println!("{name}: derived {:?}, by hand {:?}, ratio {ratio:.2}", derived / steps, by_hand / steps);
    }
    let [one, two] = race(5, |side| syncrete::check(&spec).seed(1).cases(30_000).jobs(side + 1).assert());
    println!("every law: one thread {one:.2?}, two {two:.2?}, ratio {:.2}", one.div_duration_f64(two));
    Ok(())
}
