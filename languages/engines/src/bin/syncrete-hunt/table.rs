//! The fault benchmark: for each fault, the seeds that find it, how soon, and how small the case gets.

use super::{Only, chosen, ready, restricted, timed};
use std::path::Path;
use syncrete::{Finding, Spec};
use syncrete_engines::faults::Fault;

#[derive(clap::Args)]
pub struct Args {
    /// How many seeds to try, from `--first` on
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    #[arg(long, default_value_t = 1)]
    first: u64,
    /// The budget of each run [default: that of `syncrete::check`]
    #[arg(long)]
    cases: Option<u64>,
    /// Let the engines offer one operation only, as many real ones do
    #[arg(long, value_enum)]
    only: Option<Only>,
    /// Print each shrunk case that is larger than the smallest known
    #[arg(long)]
    verbose: bool,
    /// Only find the faults, and do not shrink
    #[arg(long, conflicts_with = "save")]
    no_shrink: bool,
    /// Save a case in the corpus if it is the first or the smallest for its fault
    #[arg(long)]
    save: bool,
    /// Only these faults
    faults: Vec<String>,
}

/// One seed's hunt that found the fault.
struct Hit {
    cases: u64,
    seconds: f64,
    finding: Finding,
}

fn hunt(fault: &Fault, spec: &Spec, seed: u64, args: &Args) -> Option<Hit> {
    let engine = || restricted(fault.engine(spec), args.only);
    let check = || {
        let check = syncrete::check(spec).engine(engine).seed(seed).jobs(1);
        args.cases.into_iter().fold(check, |check, cases| check.cases(cases))
    };
    let (first, seconds) = timed(check().shrink(false));
    if args.no_shrink || first.findings().is_empty() {
        return Some(Hit { cases: first.cases(), seconds, finding: first.findings().first()?.clone() });
    }
    Some(Hit { cases: first.cases(), seconds, finding: check().run().findings().first()?.clone() })
}

/// A miss ranks above every hit, so there is no median if half of the seeds miss.
fn median(mut hits: Vec<f64>, seeds: u64) -> Option<f64> {
    hits.sort_by(f64::total_cmp);
    Some((hits.get((seeds as usize - 1) / 2)? + hits.get(seeds as usize / 2)?) / 2.0)
}

fn shown(value: Option<f64>, places: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.places$}"))
}

/// The size of the fault's case in the corpus, or of a smaller one among the hits.
fn smallest_known(fault: &Fault, spec: &Spec, hits: &[Hit], args: &Args) -> Result<Option<u64>, String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(fault.witness());
    let replayed = syncrete::check(spec).engine(|| fault.engine(spec)).replay(&path).shrink(false).run();
    let saved = if args.only.is_none() { replayed.findings().first().map(Finding::nodes) } else { None };
    let best = hits.iter().map(|hit| &hit.finding).min_by_key(|finding| finding.nodes());
    if let Some(best) = best.filter(|best| args.save && saved.is_none_or(|saved| best.nodes() < saved)) {
        let written =
            path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(&path, best.text()));
        written.map_err(|error| format!("cannot write `{}`: {error}", path.display()))?;
    }
    Ok(saved.into_iter().chain(best.map(Finding::nodes)).min())
}

pub fn print(args: &Args) -> Result<bool, String> {
    let faults = chosen(&args.faults)?;
    println!(
        "| Fault | Engine | Found | Median cases | Most cases | Median ms | Smallest known | Shrunk to it | Largest |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|");
    let (mut medians, mut runs, mut smallest_runs, mut oversized, mut solved) = (Vec::new(), 0, 0, 0, 0);
    for fault in &faults {
        let spec = ready(fault.language);
        let hits: Vec<Hit> =
            (args.first..args.first + args.seeds).filter_map(|seed| hunt(fault, &spec, seed, args)).collect();
        let known = smallest_known(fault, &spec, &hits, args)?.unwrap_or(0);
        let sizes = || hits.iter().map(|hit| hit.finding.nodes());
        let at_smallest = sizes().filter(|nodes| *nodes == known).count();
        let cases = median(hits.iter().map(|hit| hit.cases as f64).collect(), args.seeds);
        let time = median(hits.iter().map(|hit| hit.seconds * 1e3).collect(), args.seeds);
        println!(
            "| `{}` | {} | {}/{} | {} | {} | {} | {known} | {at_smallest} | {} |",
            fault.name,
            fault.language.name(),
            hits.len(),
            args.seeds,
            shown(cases, 0),
            hits.iter().map(|hit| hit.cases).max().unwrap_or(0),
            shown(time, 1),
            sizes().max().unwrap_or(0),
        );
        for hit in hits.iter().filter(|hit| args.verbose && hit.finding.nodes() > known) {
            eprintln!("    {}", hit.finding.text().lines().skip(2).collect::<Vec<_>>().join(" | "));
        }
        medians.push(cases.unwrap_or(f64::INFINITY));
        solved += usize::from(hits.len() as u64 == args.seeds);
        runs += hits.len();
        smallest_runs += at_smallest;
        oversized += sizes().filter(|nodes| *nodes > 2 * known).count();
    }
    medians.sort_by(f64::total_cmp);
    let within = |share: usize| medians[(medians.len() * share).div_ceil(100) - 1];
    println!("\nEvery seed finds {solved} of {} faults.", faults.len());
    println!("Half of the faults fall within {:.0} cases, and 95% within {:.0}.", within(50), within(95));
    println!(
        "{smallest_runs} of {runs} runs shrink to the smallest known case, and {oversized} end above twice its size."
    );
    Ok(solved == faults.len())
}
