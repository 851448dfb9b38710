//! One operation beside the same in an earlier run: its counts, and the range in which its change of speed lies.
//!
//! A verdict needs the whole range on one side of the threshold, so a pass needs as much evidence as a failure.

use super::Measure;
use serde::Serialize;

/// The reference does not slow down exactly as an engine does. A ratio may be off by the change in the reference's
/// time, raised to this power.
const LEAK: f64 = 0.5;
/// Without [`Method::steady`](super::baseline::Method), a child's reference changes by a third with the core that it is on.
const UNSTEADY_LEAK: f64 = 1.0;
/// The share of the pipe's time that stays uncertain however well two runs agree on it.
const PIPE_NOISE: f64 = 0.02;
/// Two engines that take turns are about as far from their least times, so this share of that cancels.
const SHARED_IN_TURNS: f64 = 0.5;
const SURE_DEVIATIONS: f64 = 3.5;
const LIKELY_DEVIATIONS: f64 = 1.0;
const QUICKEST_ONE_IN: usize = 4;
const LEAST_QUICKEST: usize = 5;
/// Whole rounds differ by this factor for no reason.
const ROUND_NOISE: f64 = 1.03;

/// How two runs stand to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    /// They took turns, on one machine.
    InTurns,
    Apart,
    /// And both left a child to the scheduler.
    ApartAndUnsteady,
}

/// What makes a change uncertain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Noise {
    /// The reference workload's time differs from the baseline's by this factor.
    Machine(f64),
    Pipe,
    /// The times of a request differ much from round to round.
    Scatter,
    /// Whole rounds were slow, and too few of them had a core to themselves.
    Load,
}

/// A measure of this run beside the earlier one. Its figures are in percent.
#[derive(Default, Serialize)]
pub struct Comparison {
    pub operation: String,
    /// How much slower it is; `None` if the operation was not measured both times.
    pub change: Option<f64>,
    /// The least and the most that the true change may be.
    pub range: Option<[f64; 2]>,
    /// Whether the threshold lies within that range.
    pub inconclusive: bool,
    /// The largest part of the range.
    #[serde(skip)]
    pub noise: Option<Noise>,
    /// What has got worse. The counts are exact, so any growth in them is listed.
    pub regressions: Vec<String>,
    #[serde(skip)]
    pub warning: Option<String>,
}

/// By what factors the true change may be below and above the measured one, for one cause.
struct Doubt {
    cause: Noise,
    below: f64,
    above: f64,
}

pub fn compare(old: &Measure, new: Option<&Measure>, pairing: Pairing, threshold: f64) -> Comparison {
    let operation = old.operation.clone();
    let Some(new) = new else {
        return Comparison {
            operation,
            regressions: vec!["the engine no longer offers it".into()],
            ..Default::default()
        };
    };
    let least = if pairing == Pairing::InTurns { new.nanoseconds / old.nanoseconds } else { new.ratio / old.ratio };
    let (erratic, load) = erratic(old, new, pairing);
    let scatter = scatter(old, new, pairing);
    // Whole rounds are timed directly, so an error in the least times does not come on top of theirs.
    let load = Doubt { above: (load.above / scatter.above).max(1.0), ..load };
    let doubts = [machine(old, new, pairing), pipe(old, new), scatter, load];
    let factor = least * erratic;
    let percent = |factor: f64| 100.0 * (factor - 1.0);
    let change = percent(factor);
    let low = percent(factor / doubts.iter().map(|doubt| doubt.below).product::<f64>());
    let high = percent(factor * doubts.iter().map(|doubt| doubt.above).product::<f64>());

    let mut regressions = worse_counts(old, new);
    if low > threshold {
        let how = if percent(least) > threshold { "" } else { " on average, though not in its quickest rounds" };
        regressions.insert(0, format!("it is {change:.0}% slower{how}, and the threshold is {threshold}%"));
    }
    let weight = |doubt: &&Doubt| if change > threshold { doubt.below } else { doubt.above };
    let largest = doubts.iter().max_by(|a, b| weight(a).total_cmp(&weight(b)));
    Comparison {
        operation,
        change: Some(change),
        range: Some([low, high]),
        inconclusive: !(low > threshold || high <= threshold),
        noise: largest.map(|doubt| doubt.cause),
        regressions,
        warning: fewer_results(old, new),
    }
}

fn machine(old: &Measure, new: &Measure, pairing: Pairing) -> Doubt {
    let drift = new.reference() / old.reference();
    let leak = match pairing {
        Pairing::InTurns => 0.0,
        Pairing::Apart => LEAK,
        Pairing::ApartAndUnsteady => UNSTEADY_LEAK,
    };
    let factor = drift.max(1.0 / drift).powf(leak);
    Doubt { cause: Noise::Machine(drift), below: factor, above: factor }
}

/// What was taken off for the pipe is no more exact than the two runs agree on it.
fn pipe(old: &Measure, new: &Measure) -> Doubt {
    let uncertain = (new.pipe - old.pipe).abs() + PIPE_NOISE * new.pipe;
    let factor = 1.0 + uncertain / new.ratio;
    Doubt { cause: Noise::Pipe, below: factor, above: factor }
}

/// Noise only adds time, so a run that is far from its least times may be too slow by that much. The deciles give a
/// second opinion, which a lucky moment does not move.
fn scatter(old: &Measure, new: &Measure, pairing: Pairing) -> Doubt {
    let deciles = new.scatter.decile / old.scatter.decile;
    let shared = if pairing == Pairing::InTurns { SHARED_IN_TURNS } else { 0.0 };
    let excess = |measure: &Measure| measure.scatter.second.powf(1.0 - shared).max(1.0);
    Doubt { cause: Noise::Scatter, below: excess(new).max(1.0 / deciles), above: excess(old).max(deciles) }
}

/// The factor by which whole rounds have surely grown beyond the least times, as when some requests stall at random.
fn erratic(old: &Measure, new: &Measure, pairing: Pairing) -> (f64, Doubt) {
    let bounds = if pairing == Pairing::InTurns { rounds_in_turns(old, new) } else { rounds_apart(old, new) };
    let [surely, at_most] = bounds.map(|factor| if factor > ROUND_NOISE { factor } else { 1.0 });
    (surely, Doubt { cause: Noise::Load, below: 1.0, above: at_most / surely })
}

fn rounds_apart(old: &Measure, new: &Measure) -> [f64; 2] {
    let (old, new) = (old.scatter, new.scatter);
    let usual = new.usual_round / old.usual_round;
    [usual.min(new.unloaded_round / old.best_round), usual.max(new.best_round / old.best_round)]
}

/// The load is as likely to fall on either engine in a round, so this bounds the median of their ratios. A false alarm
/// must be rare however often the run is looked at, so the lower bound takes all rounds and a wide margin. The upper
/// takes the rounds that were quickest for the two together, in which the load hides least.
fn rounds_in_turns(old: &Measure, new: &Measure) -> [f64; 2] {
    let mut pairs: Vec<(f64, f64)> = old.rounds.iter().copied().zip(new.rounds.iter().copied()).collect();
    pairs.sort_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)));
    let quickest = (pairs.len() / QUICKEST_ONE_IN).max(LEAST_QUICKEST).min(pairs.len());
    let surely = beside_median(&pairs, -SURE_DEVIATIONS).unwrap_or(1.0);
    [surely, beside_median(&pairs[..quickest], LIKELY_DEVIATIONS).unwrap_or(f64::INFINITY).max(surely)]
}

/// The ratio whose rank is so many standard deviations from the median's, if there are enough for that.
fn beside_median(pairs: &[(f64, f64)], deviations: f64) -> Option<f64> {
    let mut ratios: Vec<f64> = pairs.iter().map(|(old, new)| new / old).collect();
    ratios.sort_by(f64::total_cmp);
    let count = ratios.len() as f64;
    let rank = ((count - 1.0 + deviations * count.sqrt()) / 2.0).round();
    if rank < 0.0 { None } else { ratios.get(rank as usize).copied() }
}

fn worse_counts(old: &Measure, new: &Measure) -> Vec<String> {
    let counts =
        [("refused", old.refused, new.refused), ("results", old.results, new.results), ("nodes", old.nodes, new.nodes)];
    let mut worse = Vec::new();
    for (name, [_, most], [least, _]) in counts {
        if least > most {
            worse.push(format!("{name} went from {most} to {least}"));
        }
    }
    let ([before, _], [_, now]) = (old.results, new.results);
    if before > 0 && now == 0 {
        worse.push(format!("the results fell from {before} to none, so the engine no longer does the work"));
    }
    worse
}

/// An engine may well prune more, but it is also the easiest way to be quick.
fn fewer_results(old: &Measure, new: &Measure) -> Option<String> {
    let ([before, _], [_, now]) = (old.results, new.results);
    let warning =
        format!("`{}`: the results fell from {before} to {now}; only a check shows that none is lost", old.operation);
    (0 < now && now < before).then_some(warning)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::baseline::Scatter;

    const CALM: Scatter =
        Scatter { second: 1.01, decile: 1.0, best_round: 1.04, usual_round: 1.06, unloaded_round: 1.04 };

    fn measure(nanoseconds: f64, reference: f64, scatter: Scatter) -> Measure {
        Measure { nanoseconds, ratio: nanoseconds / reference, scatter, rounds: vec![1.05; 16], ..Measure::default() }
    }

    /// Against an operation of 100 ns with a reference of 10 ns.
    fn verdict(new: Measure, pairing: Pairing) -> String {
        let comparison = compare(&measure(100.0, 10.0, CALM), Some(&new), pairing, 12.0);
        match comparison.noise {
            _ if !comparison.regressions.is_empty() => "failed".into(),
            Some(noise) if comparison.inconclusive => format!("{noise:?}"),
            _ => "passed".into(),
        }
    }

    #[test]
    fn a_verdict_needs_the_whole_range_on_its_side() {
        for (nanoseconds, reference, expected) in [
            (109.0, 10.0, "passed"),
            (111.5, 10.0, "Scatter"),
            (112.5, 10.0, "Scatter"),
            (115.0, 10.0, "failed"),
            (120.0, 12.0, "passed"),
            (130.0, 12.5, "Machine(1.25)"),
            (144.5, 12.5, "Machine(1.25)"),
            (95.0, 8.0, "Machine(0.8)"),
            (400.0, 20.0, "failed"),
        ] {
            assert_eq!(verdict(measure(nanoseconds, reference, CALM), Pairing::Apart), expected, "{nanoseconds}");
        }
        assert_eq!(verdict(measure(100.0, 7.5, CALM), Pairing::ApartAndUnsteady), "Machine(0.75)");
        assert_eq!(verdict(measure(100.0, 7.5, CALM), Pairing::InTurns), "passed");
        assert_eq!(verdict(Measure { pipe: 4.0, ..measure(130.0, 10.0, CALM) }, Pairing::Apart), "Pipe");
        assert_eq!(verdict(measure(125.0, 10.0, Scatter { second: 1.2, ..CALM }), Pairing::Apart), "Scatter");
    }

    #[test]
    fn slow_rounds_fail_only_if_the_load_does_not_explain_them() {
        let rounds = |unloaded_round| Scatter { best_round: 2.0, usual_round: 2.0, unloaded_round, ..CALM };
        assert_eq!(verdict(measure(100.0, 10.0, rounds(2.0)), Pairing::Apart), "failed");
        assert_eq!(verdict(measure(100.0, 10.0, rounds(0.7)), Pairing::Apart), "Load");
        for (slow, expected) in [(8, "passed"), (13, "Load"), (16, "failed")] {
            let rounds = (0..16).map(|round| if round < slow { 2.0 } else { 1.05 }).collect();
            assert_eq!(verdict(Measure { rounds, ..measure(100.0, 10.0, CALM) }, Pairing::InTurns), expected);
        }
    }
}
