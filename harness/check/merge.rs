//! Joining the reports of shards into the report of one run.

use super::{Count, REPORT_VERSION, Report};
use crate::Error;
use crate::spec::Source;
use std::path::Path;

/// Reads a file that has a `version`, and refuses a newer one by name.
pub fn read_versioned<T: serde::de::DeserializeOwned>(
    path: &Path,
    what: &str,
    known: u64,
    marker: &str,
) -> Result<T, Error> {
    let refuse = |why: String| Error::Usage(format!("`{}` {why}", path.display()));
    let text = Source::read(path)?.text;
    if text.trim().is_empty() {
        return Err(refuse(format!("is empty, so the run that was to write this {what} did not finish")));
    }
    let json: serde_json::Value =
        serde_json::from_str(&text).map_err(|error| refuse(format!("is not a {what}, which is JSON: {error}")))?;
    match json["version"].as_u64() {
        Some(version) if version > known => Err(refuse(format!(
            "is a {what} of format version {version}, and this syncrete reads version {known}; upgrade syncrete"
        ))),
        Some(_) if !json[marker].is_null() => {
            serde_json::from_value(json).map_err(|error| refuse(format!("is a damaged {what}: {error}")))
        }
        _ => Err(refuse(format!("is not a {what} of syncrete"))),
    }
}

pub fn read(path: &Path) -> Result<Report, Error> {
    let report: Report = read_versioned(path, "report", REPORT_VERSION, "laws")?;
    // Every field has a default, so one that was lost would otherwise turn a failure into a pass.
    let explained = !(report.findings.is_empty() && report.problems.is_empty() && report.stored_diagnostics.is_empty());
    if !report.ok && !explained && report.shard.is_some() {
        return Err(Error::Usage(format!("`{}` is a damaged report: it fails, and does not say why", path.display())));
    }
    Ok(report)
}

fn add_counts(into: &mut Vec<Count>, from: Vec<Count>) {
    for Count { name, count } in from {
        match into.iter_mut().find(|known| known.name == name) {
            Some(known) => known.count = known.count.saturating_add(count),
            None => into.push(Count { name, count }),
        }
    }
}

fn check_alike(shards: &[(String, Report)]) -> Result<(), Error> {
    let (first_name, first) = shards.first().ok_or_else(|| Error::Usage("there is no report to merge".into()))?;
    let mut numbers: Vec<(u64, &str)> = Vec::new();
    for (name, report) in shards {
        let [number, of] = report.shard.ok_or_else(|| {
            Error::Usage(format!("`{name}` is not the report of a shard; make it with `check --shard K/N`"))
        })?;
        let differences = [
            ("specs", report.fingerprint != first.fingerprint),
            ("seeds", report.seed != first.seed),
            ("versions of syncrete", report.syncrete != first.syncrete),
            ("numbers of shards", first.shard.is_some_and(|[_, first]| first != of) || !(1..=of).contains(&number)),
            (
                "settings or engines",
                (&report.settings, report.min_decided, report.keep_going)
                    != (&first.settings, first.min_decided, first.keep_going),
            ),
        ];
        if let Some((what, _)) = differences.iter().find(|(_, differs)| *differs) {
            return Err(Error::Usage(format!("`{first_name}` and `{name}` are shards of different {what}")));
        }
        if let Some((_, other)) = numbers.iter().find(|(known, _)| *known == number) {
            return Err(Error::Usage(format!("shard {number}/{of} is repeated: in `{other}` and in `{name}`")));
        }
        numbers.push((number, name));
    }
    let of = first.shard.map_or(0, |[_, of]| of);
    let missing: Vec<String> = (1..=of)
        .filter(|number| !numbers.iter().any(|(known, _)| known == number))
        .take(10)
        .map(|number| format!("{number}/{of}"))
        .collect();
    if missing.is_empty() { Ok(()) } else { Err(Error::Usage(format!("a shard is missing: {}", missing.join(", ")))) }
}

/// The report that one run with the shards' seed would give. Each comes with the name of its file.
pub fn merge(mut shards: Vec<(String, Report)>) -> Result<Report, Error> {
    check_alike(&shards)?;
    shards.sort_by_key(|(_, report)| report.shard);
    let mut shards = shards.into_iter().map(|(_, report)| report);
    let mut merged = shards.next().unwrap_or_default();
    if merged.laws.is_empty() {
        // The spec is not in the format, so no shard got further than saying that.
        return Ok(Report { shard: None, ok: false, ..merged });
    }
    for shard in shards {
        merged.cases = merged.cases.saturating_add(shard.cases);
        merged.checks = merged.checks.saturating_add(shard.checks);
        merged.seconds += shard.seconds;
        merged.interrupted |= shard.interrupted;
        for theirs in shard.laws {
            let Some(law) = merged.laws.iter_mut().find(|law| law.name == theirs.name) else { continue };
            law.tally += theirs.tally;
            law.parts.iter_mut().zip(theirs.parts).for_each(|((_, part), (_, theirs))| *part += theirs);
        }
        merged.findings.extend(shard.findings);
        merged.problems.extend(shard.problems);
        merged.warnings.extend(shard.warnings);
        let (coverage, theirs) = (&mut merged.coverage, shard.coverage);
        for (rule, theirs) in coverage.rules.iter_mut().zip(theirs.rules) {
            rule.count = rule.count.saturating_add(theirs.count);
            rule.refused = rule.refused.zip(theirs.refused).map(|(own, theirs)| own.saturating_add(theirs));
        }
        add_counts(&mut coverage.outcomes, theirs.outcomes);
        add_counts(&mut coverage.loops, theirs.loops);
        add_counts(&mut coverage.sizes, theirs.sizes);
        add_counts(&mut coverage.unsupported, theirs.unsupported);
        coverage.pairs_missed.retain(|pair| theirs.pairs_missed.contains(pair));
        coverage.nodes = coverage.nodes.saturating_add(theirs.nodes);
        coverage.requests = coverage.requests.saturating_add(theirs.requests);
    }
    // Examples and saved cases have no number, and come before any generated case, as they do in one run.
    merged.findings.sort_by_key(|finding| finding.index);
    if merged.keep_going {
        let mut seen = rustc_hash::FxHashSet::default();
        merged.findings.retain(|finding| finding.text.is_empty() || seen.insert(finding.text.clone()));
    } else if let Some(first) = merged.findings.first().map(|finding| finding.index) {
        merged.findings.retain(|finding| finding.index == first);
        merged.cases = first.map_or(0, |index| index.saturating_add(1));
    }
    // Whether anything was checked is asked anew, of all shards together.
    merged.problems.retain(|problem| !problem.starts_with("nothing was checked") && !problem.starts_with("no law of"));
    merged.problems.dedup();
    merged.warnings.dedup();
    merged.coverage.unsupported.sort_by(|a, b| a.name.cmp(&b.name));
    merged.shard = None;
    merged.conclude(true);
    Ok(merged)
}
