//! Joining the reports of shards into the report of one run.

use super::budget::Shard;
use super::outcome::{
    Count, Coverage, Finding, ItemKind, REPORT_VERSION, Reach, Report, RuleCount, RunProblem, Verdict,
};
use super::read_versioned;
use crate::Error;
use crate::law::{EarlyCut, Law};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The missing shards that a message names.
const MISSING_SHOWN: usize = 10;

/// The report that one run with the shards' seed would give.
pub fn merge(files: &[PathBuf], fail_partial: bool) -> Result<Report, Error> {
    let stored = files.iter().map(|path| StoredReport::read(path)).collect::<Result<Vec<_>, _>>()?;
    check_one_run(&stored)?;
    let mut shards: Vec<Report> = stored.into_iter().map(|stored| stored.report).collect();
    shards.sort_by_key(|report| report.shard);
    let mut shards = shards.into_iter();
    let mut merged = Report { shard: None, is_replay: false, ..shards.next().unwrap_or_default() };
    merged.fail_partial |= fail_partial;
    if merged.laws.is_empty() {
        // The spec is not in the format, so no shard got further than saying that.
        return Ok(Report { ok: false, verdict: Verdict::Failed, ..merged });
    }
    for shard in shards {
        add_shard(&mut merged, shard);
    }
    keep_findings_of_one_run(&mut merged);
    // Whether enough was checked is asked anew, of all shards together.
    merged.problems.retain(|problem| !RunProblem::TOO_LITTLE_CHECKED.contains(problem));
    merged.problems.dedup();
    merged.coverage.unsupported.sort_by(|a, b| a.name.cmp(&b.name));
    if merged.coverage.reach.is_empty() {
        merged.coverage.reach = reach_from_counts(&merged);
    }
    merged.conclude();
    Ok(merged)
}

struct StoredReport {
    /// Of its file.
    name: String,
    report: Report,
}

impl StoredReport {
    fn read(path: &Path) -> Result<StoredReport, Error> {
        let name = path.to_string_lossy().into_owned();
        let report: Report = read_versioned(path, "report", REPORT_VERSION, "laws")?;
        // Every field has a default, so one that was lost would otherwise turn a failure into a pass.
        let is_silent = report.findings.is_empty() && report.problems.is_empty() && report.diagnostics.is_empty();
        if !report.ok && is_silent && report.shard.is_some() {
            return Err(Error::Usage(format!("`{name}` is a damaged report: it fails, and does not say why")));
        }
        Ok(StoredReport { name, report })
    }

    fn shard(&self) -> Result<Shard, Error> {
        self.report.shard.ok_or_else(|| {
            Error::Usage(format!("`{}` is not the report of a shard; make it with `check --shard K/N`", self.name))
        })
    }
}

/// Refuses reports that are not all the shards of one run, each once.
fn check_one_run(stored: &[StoredReport]) -> Result<(), Error> {
    let first = stored.first().ok_or_else(|| Error::Usage("there is no report to merge".into()))?;
    let of = first.shard()?.of;
    let mut files = BTreeMap::new();
    for other in stored {
        let name = &other.name;
        let shard = other.shard()?;
        let is_one_of_them = shard.of == of && (1..=of).contains(&shard.number);
        if let Some(what) = difference(&first.report, &other.report, is_one_of_them) {
            return Err(Error::Usage(format!("`{}` and `{name}` are shards of different {what}", first.name)));
        }
        if let Some(earlier) = files.insert(shard, name) {
            return Err(Error::Usage(format!("shard {shard} is repeated: in `{earlier}` and in `{name}`")));
        }
    }
    let missing = (1..=of).map(|number| Shard { number, of }).filter(|shard| !files.contains_key(shard));
    let missing: Vec<String> = missing.take(MISSING_SHOWN).map(|shard| shard.to_string()).collect();
    if missing.is_empty() { Ok(()) } else { Err(Error::Usage(format!("a shard is missing: {}", missing.join(", ")))) }
}

/// What keeps two shards from being of one run.
fn difference(first: &Report, other: &Report, is_split_alike: bool) -> Option<&'static str> {
    if other.fingerprint != first.fingerprint {
        Some("specs")
    } else if other.seed != first.seed {
        Some("seeds")
    } else if other.syncrete != first.syncrete {
        Some("versions of syncrete")
    } else if !is_split_alike {
        Some("numbers of shards")
    } else if other.settings != first.settings
        || other.min_decided != first.min_decided
        || other.keep_going != first.keep_going
    {
        Some("settings or engines")
    } else {
        None
    }
}

fn add_shard(merged: &mut Report, shard: Report) {
    merged.cases = merged.cases.saturating_add(shard.cases);
    merged.checks = merged.checks.saturating_add(shard.checks);
    merged.seconds += shard.seconds;
    merged.interrupted |= shard.interrupted;
    for theirs in shard.laws {
        let Some(own) = merged.laws.iter_mut().find(|own| own.law == theirs.law) else { continue };
        own.tally += theirs.tally;
        for (own, theirs) in own.parts.iter_mut().zip(theirs.parts) {
            own.tally += theirs.tally;
        }
    }
    merged.fail_partial |= shard.fail_partial;
    add_findings(&mut merged.findings, shard.findings);
    merged.problems.extend(shard.problems);
    for warning in shard.warnings {
        merged.warn(warning);
    }
    add_coverage(&mut merged.coverage, shard.coverage);
}

/// Of a bug that several shards have found, the finding of the earliest case is kept.
fn add_findings(own: &mut Vec<Finding>, theirs: Vec<Finding>) {
    let earlier = own.len();
    for finding in theirs {
        let is_same = |other: &&mut Finding| !finding.signature.is_empty() && other.signature == finding.signature;
        match own[..earlier].iter_mut().find(is_same) {
            Some(same) if finding.index < same.index => *same = finding,
            Some(_) => {}
            None => own.push(finding),
        }
    }
}

/// The first release stored only how often the concrete side applied each rule. That still shows which no case reached.
fn reach_from_counts(report: &Report) -> Vec<Reach> {
    let is_of_steps =
        |law: Law| [Law::StepCorrect, Law::StepComplete, Law::RunCorrect, Law::RunComplete].contains(&law);
    if !report.laws.iter().any(|entry| entry.tally.checks > 0 && entry.law.known().is_some_and(is_of_steps)) {
        return Vec::new();
    }
    let of_rule = |rule: &RuleCount| {
        let decided = if rule.count > 0 { vec!["step".into()] } else { Vec::new() };
        Reach { kind: ItemKind::Rule.into(), name: rule.name.clone(), decided, ..Reach::default() }
    };
    report.coverage.rules.iter().map(of_rule).collect()
}

fn add_coverage(own: &mut Coverage, theirs: Coverage) {
    for (own, theirs) in own.rules.iter_mut().zip(theirs.rules) {
        own.count = own.count.saturating_add(theirs.count);
        own.refused = own.refused.zip(theirs.refused).map(|(own, theirs)| own.saturating_add(theirs));
    }
    add_counts(&mut own.outcomes, theirs.outcomes);
    add_counts(&mut own.loops, theirs.loops);
    add_counts(&mut own.sizes, theirs.sizes);
    add_counts(&mut own.unsupported, theirs.unsupported);
    own.pairs_missed.retain(|pair| theirs.pairs_missed.contains(pair));
    for (own, theirs) in own.reach.iter_mut().zip(theirs.reach) {
        own.add(theirs.decided, theirs.missed);
    }
    own.sweep.singles_done = own.sweep.singles_done.saturating_add(theirs.sweep.singles_done);
    own.sweep.pairs_done = own.sweep.pairs_done.saturating_add(theirs.sweep.pairs_done);
    own.sweep.brief_cases = own.sweep.brief_cases.saturating_add(theirs.sweep.brief_cases);
    for (own, theirs) in own.proofs.iter_mut().zip(theirs.proofs) {
        own.proved = own.proved.saturating_add(theirs.proved);
        own.tested = own.tested.saturating_add(theirs.tested);
    }
    own.decided = own.decided.saturating_add(theirs.decided);
    own.early_cut = EarlyCut::smaller(own.early_cut.take(), theirs.early_cut);
    own.nodes = own.nodes.saturating_add(theirs.nodes);
    own.requests = own.requests.saturating_add(theirs.requests);
}

fn add_counts(into: &mut Vec<Count>, from: Vec<Count>) {
    for Count { name, count } in from {
        match into.iter_mut().find(|known| known.name == name) {
            Some(known) => known.count = known.count.saturating_add(count),
            None => into.push(Count { name, count }),
        }
    }
}

/// One run would have reported each case once, or have stopped at the first.
fn keep_findings_of_one_run(merged: &mut Report) {
    // Examples and saved cases have no number, and come before any generated case, as they do in one run.
    merged.findings.sort_by_key(|finding| finding.index);
    if merged.keep_going {
        let mut seen = FxHashSet::default();
        merged.findings.retain(|finding| finding.text.is_empty() || seen.insert(finding.text.clone()));
    } else if let Some(first) = merged.findings.first().map(|finding| finding.index) {
        merged.findings.retain(|finding| finding.index == first);
        merged.cases = first.map_or(0, |index| index.saturating_add(1));
    }
}
