//! The whole report, and its `coverage`.

use super::convert;
use super::verdict::{EarlyCutJson, KnownJson, ReachJson, UntestedJson};
use crate::check::budget::Shard;
use crate::check::outcome::{
    Count, Coverage, DiagnosticRecord, Finding, LawReport, Named, ProofCount, Report, Role, RuleCount, RunProblem,
    SweepProgress, Verdict,
};
use serde::{Deserialize, Serialize};

mirror!(CountJson of Count { name: String, count: u64 });
mirror!(ProofCountJson of ProofCount { kind: String, name: String, proved: u64, tested: u64 });
mirror!(SweepJson of SweepProgress { singles_done: u64, singles: u64, pairs_done: u64, pairs: u64, brief_cases: u64 });
mirror!(RoleJson of Role { name: String, statements: Vec<String> });
mirror!(RuleCountJson of RuleCount { name: String, count: u64, refused: Option<u64> });

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct CoverageJson {
    rules: Vec<RuleCountJson>,
    outcomes: Vec<CountJson>,
    loops: Vec<CountJson>,
    sizes: Vec<CountJson>,
    pairs: u64,
    pairs_missed: Vec<String>,
    nodes: u64,
    requests: u64,
    unsupported: Vec<CountJson>,
    pairs_excused: u64,
    decided: u64,
    reach: Vec<ReachJson>,
    early_cut: Option<EarlyCutJson>,
    roles: Vec<RoleJson>,
    sweep: SweepJson,
    rewrites: u64,
    prover: Option<String>,
    proofs: Vec<ProofCountJson>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ReportJson {
    version: u64,
    ok: bool,
    verdict: Named<Verdict>,
    seed: u64,
    cases: u64,
    checks: u64,
    seconds: f64,
    diagnostics: Vec<DiagnosticRecord>,
    laws: Vec<LawReport>,
    failures: Vec<Finding>,
    untested: Vec<UntestedJson>,
    known: Vec<KnownJson>,
    problems: Vec<String>,
    warnings: Vec<String>,
    coverage: CoverageJson,
    language: String,
    spec: String,
    fingerprint: String,
    engine: Option<String>,
    syncrete: String,
    settings: String,
    min_decided: f64,
    shard: Option<[u64; 2]>,
    replayed: u64,
    timed: bool,
    interrupted: bool,
    keep_going: bool,
    fail_partial: bool,
}

impl From<Coverage> for CoverageJson {
    fn from(coverage: Coverage) -> CoverageJson {
        CoverageJson {
            rules: convert(coverage.rules),
            outcomes: convert(coverage.outcomes),
            loops: convert(coverage.loops),
            sizes: convert(coverage.sizes),
            pairs: coverage.pairs,
            pairs_missed: coverage.pairs_missed,
            nodes: coverage.nodes,
            requests: coverage.requests,
            unsupported: convert(coverage.unsupported),
            pairs_excused: coverage.pairs_excused,
            decided: coverage.decided,
            reach: convert(coverage.reach),
            early_cut: coverage.early_cut.map(Into::into),
            roles: convert(coverage.roles),
            sweep: coverage.sweep.into(),
            rewrites: coverage.rewrites,
            prover: coverage.prover,
            proofs: convert(coverage.proofs),
        }
    }
}

impl From<CoverageJson> for Coverage {
    fn from(stored: CoverageJson) -> Coverage {
        Coverage {
            rules: convert(stored.rules),
            outcomes: convert(stored.outcomes),
            loops: convert(stored.loops),
            sizes: convert(stored.sizes),
            pairs: stored.pairs,
            pairs_missed: stored.pairs_missed,
            nodes: stored.nodes,
            requests: stored.requests,
            unsupported: convert(stored.unsupported),
            pairs_excused: stored.pairs_excused,
            decided: stored.decided,
            reach: convert(stored.reach),
            early_cut: stored.early_cut.map(Into::into),
            roles: convert(stored.roles),
            sweep: stored.sweep.into(),
            rewrites: stored.rewrites,
            prover: stored.prover,
            proofs: convert(stored.proofs),
        }
    }
}

impl From<Report> for ReportJson {
    fn from(report: Report) -> ReportJson {
        ReportJson {
            version: report.version,
            ok: report.ok,
            verdict: report.verdict.into(),
            seed: report.seed,
            cases: report.cases,
            checks: report.checks,
            seconds: report.seconds,
            diagnostics: report.diagnostics,
            laws: report.laws,
            failures: report.findings,
            problems: report.problems.iter().map(RunProblem::to_string).collect(),
            untested: convert(report.untested),
            known: convert(report.known),
            warnings: report.warnings,
            coverage: report.coverage.into(),
            language: report.language,
            spec: report.spec,
            fingerprint: report.fingerprint,
            engine: report.engine,
            syncrete: report.syncrete,
            settings: report.settings,
            min_decided: report.min_decided,
            shard: report.shard.map(|shard| [shard.number, shard.of]),
            replayed: report.replayed,
            timed: report.timed,
            interrupted: report.interrupted,
            keep_going: report.keep_going,
            fail_partial: report.fail_partial,
        }
    }
}

impl From<ReportJson> for Report {
    fn from(stored: ReportJson) -> Report {
        Report {
            version: stored.version,
            ok: stored.ok,
            verdict: stored.verdict.known().unwrap_or(if stored.ok { Verdict::Passed } else { Verdict::Failed }),
            seed: stored.seed,
            cases: stored.cases,
            checks: stored.checks,
            seconds: stored.seconds,
            diagnostics: stored.diagnostics,
            laws: stored.laws,
            findings: stored.failures,
            problems: stored.problems.into_iter().map(read_problem).collect(),
            untested: convert(stored.untested),
            known: convert(stored.known),
            warnings: stored.warnings,
            coverage: stored.coverage.into(),
            language: stored.language,
            spec: stored.spec,
            fingerprint: stored.fingerprint,
            engine: stored.engine,
            syncrete: stored.syncrete,
            settings: stored.settings,
            min_decided: stored.min_decided,
            shard: stored.shard.map(|[number, of]| Shard { number, of }),
            replayed: stored.replayed,
            timed: stored.timed,
            interrupted: stored.interrupted,
            keep_going: stored.keep_going,
            fail_partial: stored.fail_partial,
            // No key says so, but `syncrete replay` writes the seed 0, and has no case that it did not replay.
            is_replay: stored.seed == 0 && stored.replayed > 0 && stored.cases == stored.replayed,
            source: None,
            linted: Vec::new(),
        }
    }
}

/// A problem is stored only as words. Merging must know some of them, and the rest are only repeated.
fn read_problem(words: String) -> RunProblem {
    let known = RunProblem::TOO_LITTLE_CHECKED.into_iter().find(|problem| problem.to_string() == words);
    known.unwrap_or(RunProblem::Other(words))
}
