//! Engines with three to five faults each, and how many of those one run that keeps going reports.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::path::Path;
use syncrete::{Finding, Spec};
use syncrete_engines::faults::{Fault, Mixture};

/// The share of the faults that must be reported, and the most findings for each of those.
const LEAST_REPORTED: f64 = 0.95;
const MOST_FINDINGS_EACH: f64 = 1.2;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, default_value_t = 100)]
    engines: u64,
    #[arg(long, default_value_t = 10_000)]
    cases: u64,
    /// Of the first engine. It picks the faults and the cases, and each later engine has the next
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also run each engine with its findings as known bugs, from another seed
    #[arg(long)]
    known: bool,
}

/// The language is that of a random fault, so each is drawn as often as the catalogue has faults for it.
fn draw(seed: u64) -> Mixture {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let wanted = 3 + random.next_u64() as usize % 3;
    loop {
        let mut faults: Vec<&Fault> = Fault::all().filter(|fault| fault.is_mixable()).collect();
        faults.sort_by_cached_key(|_| random.next_u64());
        let mut mixture = Mixture::new(faults[0].language);
        for fault in faults {
            if mixture.add(fault) && mixture.faults().len() == wanted {
                return mixture;
            }
        }
    }
}

/// Whether the engine with only this fault fails a finding's case.
fn shows(spec: &Spec, finding: &Finding, fault: &Fault) -> bool {
    let replay = |case: &Path| syncrete::check(spec).engine(|| fault.engine(spec)).replay(case).run();
    finding.case().is_some_and(|case| !replay(case).findings().is_empty())
}

/// The most faults that can each be given a finding of their own. `shown` has the faults of each finding.
fn matched(shown: &[Vec<usize>], taken: &[usize]) -> Vec<usize> {
    let Some((first, rest)) = shown.split_first() else { return taken.to_vec() };
    let free = first.iter().filter(|fault| !taken.contains(fault));
    let with_first = free.map(|&fault| matched(rest, &[taken, &[fault]].concat()));
    with_first.chain([matched(rest, taken)]).max_by_key(Vec::len).unwrap_or_default()
}

/// What the runs on some engines came to.
#[derive(Default)]
struct Score {
    faults: usize,
    reported: usize,
    findings: usize,
    /// The engines that pass with their findings known.
    quiet: usize,
}

fn hunt(args: &Args, seed: u64) -> Result<Score, String> {
    let mixture = draw(seed);
    let all = mixture.faults();
    let spec = all[0].language.spec();
    let corpus = tempfile::tempdir().map_err(|error| error.to_string())?;
    let check = || syncrete::check(&spec).engine(|| mixture.engine(&spec)).cases(args.cases).jobs(1);
    let report = check().keep_going(true).corpus(corpus.path()).seed(seed).run();
    let faults_of = |finding: &Finding| (0..all.len()).filter(|&fault| shows(&spec, finding, all[fault])).collect();
    let shown: Vec<Vec<usize>> = report.findings().iter().map(faults_of).collect();
    let found = matched(&shown, &[]);

    let mut lines = vec![format!("seed {seed}: {} of {} faults in {} findings", found.len(), all.len(), shown.len())];
    for (finding, shown) in report.findings().iter().zip(&shown) {
        let names: Vec<&str> = shown.iter().map(|&fault| all[fault].name).collect();
        lines.push(format!("{}: {} `{}`", names.join(", "), finding.law(), finding.program()));
    }
    for missed in (0..all.len()).filter(|fault| !found.contains(fault)) {
        lines.push(format!("{}: missed", all[missed].name));
    }
    let mut score = Score { faults: all.len(), reported: found.len(), findings: shown.len(), quiet: 0 };
    if args.known {
        let again = check().known(corpus.path()).fail_partial(true).seed(!seed).run();
        let ending = if again.ok() { "passed" } else { "too little checked" };
        lines.push(format!("with those known: {}", again.findings().first().map_or(ending, Finding::program)));
        score.quiet = again.ok().into();
    }
    println!("{}", lines.join("\n  "));
    Ok(score)
}

pub fn print(args: &Args) -> Result<bool, String> {
    let seeds = (args.seed..args.seed + args.engines).par_bridge();
    let scores: Vec<Score> = seeds.map(|seed| hunt(args, seed)).collect::<Result<_, _>>()?;
    let total = |count: fn(&Score) -> usize| scores.iter().map(count).sum::<usize>();
    let (faults, reported) = (total(|score| score.faults), total(|score| score.reported));
    let (findings, quiet) = (total(|score| score.findings), total(|score| score.quiet));
    let share = reported as f64 / faults as f64;
    let each = findings as f64 / reported as f64;
    println!(
        "{reported} of {faults} faults are reported ({:.1}%), in {findings} findings ({each:.2} each).",
        100.0 * share
    );
    if args.known {
        println!("{quiet} of {} engines then pass with their findings known.", args.engines);
    }
    Ok(share >= LEAST_REPORTED && each <= MOST_FINDINGS_EACH)
}
