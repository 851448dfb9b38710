//! From counts to a verdict: each law's status, what was covered, and whether the run passes.

use super::{Count, LawReport, Report, RuleCount, Status};
use crate::case::Grammar;
use crate::law::{Agenda, Family, Law, ROUND_BUCKETS, SIZE_BUCKET, Stats, Subject, Tally};
use crate::spec::{Diagnostic, LanguageDef};
use crate::term::Id;

/// A shorter run is not judged vacuous law by law.
const JUDGED_FROM: u64 = 100;

impl Report {
    /// Fills in the counts and the laws, with no status yet.
    pub(super) fn count(&mut self, plan: &Agenda, stats: &Stats) {
        (self.cases, self.checks) = (stats.cases, stats.states);
        let claims =
            self.source.iter().flat_map(|spec| &spec.0.claims).map(|claim| format!("the claim `{}`", claim.label));
        let claims: Vec<(String, Tally)> =
            claims.zip(stats.tallies[Stats::FIRST_CLAIM_SLOT..].iter().copied()).collect();
        let interpreter = [
            (Family::ConcreteStep, "`concrete-step`", Law::ConcreteAgreement as usize),
            (Family::Run, "`run`", Stats::RUN_SLOT),
        ];
        for &law in Law::ALL.iter().filter(|law| !law.is_pseudo()) {
            let parts: Vec<(String, Tally)> = match law {
                Law::Claim => claims.clone(),
                Law::ConcreteAgreement => {
                    let offered = interpreter.iter().filter(|(family, ..)| plan.families.contains(*family));
                    offered.map(|(_, name, slot)| (name.to_string(), stats.tallies[*slot])).collect()
                }
                _ => Vec::new(),
            };
            let mut tally = if parts.is_empty() { stats.tallies[law as usize] } else { Tally::default() };
            parts.iter().for_each(|(_, part)| tally += *part);
            let reason = plan.skipped.iter().find(|(skipped, _)| *skipped == law).map(|(_, reason)| reason.to_string());
            self.laws.push(LawReport { tally, applies: reason.is_none(), reason, parts, ..self.law_report(law) });
        }
    }

    fn law_report(&self, law: Law) -> LawReport {
        let subject = match law.subject() {
            Subject::Language => "language",
            Subject::Engine if self.engine.is_some() => "engine",
            _ => "derivation",
        };
        LawReport { name: law.name().into(), subject: subject.into(), ..LawReport::default() }
    }

    pub(super) fn cover(&mut self, language: &LanguageDef, grammar: &Grammar, stats: &Stats) {
        let (coverage, arena) = (&mut self.coverage, &language.arena);
        let counts = |names: Vec<String>, counts: &[u64]| {
            names.into_iter().zip(counts).map(|(name, &count)| Count { name, count }).collect()
        };
        for (index, rule) in language.rules.iter_enumerated() {
            let rivals = &language.operators[rule.operator].rules;
            let others = rivals
                .iter()
                .filter(|&&other| other != index && rivals.len() <= 256 && rule.compatible(&language.rules[other]));
            let refused = (rule.trigger != Id::TRUE && rivals.len() <= 256)
                .then(|| others.map(|&other| stats.rules[other]).sum());
            coverage.rules.push(RuleCount { name: rule.label.to_string(), count: stats.rules[index], refused });
        }
        coverage.outcomes = counts(
            arena.outcomes().iter().map(|name| name.to_string()).chain(["cut".into()]).collect(),
            &stats.outcomes,
        );
        let range = |least: u64, next: Option<u64>| match next {
            Some(next) if next == least + 1 => least.to_string(),
            Some(next) => format!("{least}-{}", next - 1),
            None => format!("{least}+"),
        };
        let rounds = (0..ROUND_BUCKETS.len()).map(|at| range(ROUND_BUCKETS[at], ROUND_BUCKETS.get(at + 1).copied()));
        coverage.loops = if language.rules.iter().any(|rule| rule.loops) {
            counts(rounds.collect(), &stats.rounds)
        } else {
            Vec::new()
        };
        let buckets = stats.sizes.len() as u64;
        coverage.sizes = counts(
            (0..buckets)
                .map(|at| range(at * SIZE_BUCKET, (at + 1 < buckets).then_some((at + 1) * SIZE_BUCKET)))
                .collect(),
            &stats.sizes,
        );
        coverage.unsupported =
            stats.unsupported.iter().map(|(name, &count)| Count { name: name.clone(), count }).collect();
        (coverage.nodes, coverage.requests) = (stats.nodes, stats.requests);

        let pairs = grammar.nestings();
        coverage.pairs = pairs.len() as u64;
        let missed = pairs.into_iter().filter(|pair| !stats.pairs.contains(pair));
        coverage.pairs_missed =
            missed.map(|(outer, inner)| format!("{} in {}", arena.name(inner), arena.name(outer))).collect();
    }

    /// Why a law that applies has not been checked enough, if so.
    fn vacuity(&self, law: &LawReport) -> Option<String> {
        let whole = [(String::new(), law.tally)];
        (if law.parts.is_empty() { &whole[..] } else { &law.parts }).iter().find_map(|(name, tally)| {
            let (lead, asked) =
                (if name.is_empty() { String::new() } else { format!("for {name}, ") }, tally.checks + tally.excused);
            if (tally.checks as f64) < self.min_decided * asked as f64 {
                let share = 100.0 * tally.checks as f64 / asked as f64;
                return Some(format!(
                    "{lead}the engine decided only {share:.0}% of the states, and must decide {:.0}%",
                    100.0 * self.min_decided
                ));
            }
            (tally.checks == 0).then(|| format!("{lead}no state met the premise and was decided"))
        })
    }

    /// Gives each law its status, and the run its verdict. A replay is not `generated`.
    pub(super) fn conclude(&mut self, generated: bool) {
        let failed = |report: &Report, name: &str| {
            report.findings.iter().any(|finding| finding.law == name || finding.also.iter().any(|law| law == name))
        };
        self.laws.retain(|law| Law::named(&law.name).is_none_or(|law| !law.is_pseudo()));
        for law in
            Law::ALL.iter().copied().filter(|law| law.is_pseudo() && failed(self, law.name())).collect::<Vec<_>>()
        {
            self.laws.push(LawReport { applies: true, ..self.law_report(law) });
        }
        let whole = self.findings.is_empty() || self.keep_going;
        let judged = generated && whole && self.shard.is_none() && self.cases >= JUDGED_FROM;
        for place in (0..self.laws.len()).filter(|&place| self.laws[place].applies).collect::<Vec<_>>() {
            let law = &self.laws[place];
            let Tally { checks, excused, .. } = law.tally;
            let (status, reason) = match self.vacuity(law).filter(|_| judged && self.findings.is_empty()) {
                _ if failed(self, &law.name) => (Status::Failed, None),
                _ if law.name == Law::PathModel.name() && checks + excused == 0 => {
                    (Status::Skipped, Some("the engine gave no models".into()))
                }
                // A law of one or more draws a case may be out of exact reach for every program of a language.
                _ if law.name == Law::PathMass.name() && checks + excused == 0 && whole => {
                    (Status::Skipped, Some("no exact mass was in reach".into()))
                }
                Some(reason) => (Status::Vacuous, Some(reason)),
                None if checks > 0 => (Status::Passed, None),
                None if whole => (Status::Skipped, Some("no case met its premise".into())),
                None => (Status::Skipped, Some("the run stopped first".into())),
            };
            (self.laws[place].status, self.laws[place].reason) = (status, reason);
        }
        let checked = |subject: Option<&str>| {
            self.laws.iter().any(|law| law.tally.checks > 0 && subject.is_none_or(|subject| law.subject == subject))
        };
        // A shard may have no block at all; it is the merged report that must have checked something.
        let idle_shard = self.shard.is_some() && self.cases == 0;
        let problem = match () {
            () if !self.findings.is_empty() || !self.problems.is_empty() => None,
            () if self.interrupted => Some("the run was interrupted"),
            () if idle_shard => Some("nothing was checked: this shard has no case; use more cases or fewer shards"),
            () if !checked(None) || (generated && self.cases == 0) => Some("nothing was checked"),
            () if self.engine.is_some() && !checked(Some("engine")) => Some("no law of the engine was checked"),
            () => None,
        };
        self.problems.extend(problem.map(String::from));
        let stored_error = self.stored_diagnostics.iter().any(|diagnostic| diagnostic["severity"] == "error");
        self.ok = self.findings.is_empty()
            && self.problems.is_empty()
            && !(stored_error || self.diagnostics.iter().any(Diagnostic::is_error))
            && self.laws.iter().all(|law| law.status < Status::Vacuous);
        if self.ok && generated && self.shard.is_none() {
            self.warn_if_thin();
        }
    }

    fn warn_if_thin(&mut self) {
        let Report { coverage, warnings, laws, cases, .. } = self;
        let steps = laws.iter().any(|law| {
            law.status == Status::Passed
                && !matches!(
                    &*law.name,
                    "example"
                        | "claim"
                        | "simplify-sound"
                        | "subst-expr"
                        | "subst-bool"
                        | "meta-subst"
                        | "literal-agreement"
                )
        });
        let unused: Vec<&str> =
            coverage.rules.iter().filter(|rule| rule.count == 0 && steps).map(|rule| &*rule.name).collect();
        if *cases < JUDGED_FROM {
            warnings.push(format!(
                "this run is too thin to trust: it has {cases} cases, and laws are judged from {JUDGED_FROM}"
            ));
        } else if !unused.is_empty() {
            let more = if unused.len() > 12 { format!(" and {} more", unused.len() - 12) } else { String::new() };
            warnings.push(format!(
                "this run is thin: it never applied {}{more}; run more cases, or add an example",
                unused[..unused.len().min(12)].join(", ")
            ));
        } else if coverage.pairs_missed.len() as u64 * 4 > coverage.pairs {
            warnings.push(
                "this run is thin: over a quarter of the pairs of nested operators never occurred; run more cases"
                    .into(),
            );
        }
        for LawReport { name, tally, .. } in
            laws.iter().filter(|law| law.status == Status::Passed && law.name != Law::PathMass.name())
        {
            if tally.checks * 9 < tally.discarded + tally.undecided {
                warnings
                    .push(format!("this run is thin for `{name}`: over 90% of its states were discarded or undecided"));
            }
        }
    }
}
