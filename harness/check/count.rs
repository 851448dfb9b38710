//! From the counts of a run to those of its report: each law's states, and what was covered.

use super::lessons::Lessons;
use super::outcome::{
    Count, Coverage, ItemKind, LawPart, LawReport, Missed, ProofCount, Reach, Reason, Report, Role, RuleCount,
    SweepProgress, Why,
};
use super::scope::outcome_item;
use super::session::Session;
use crate::case::Stage;
use crate::engine::Operation;
use crate::law::{
    Agenda, Family, Fate, Item, Law, Miss, ProofSubject, ProofTally, ROUND_BUCKETS, SIZE_BUCKET, Stats, Subject, Tally,
};
use crate::spec::{LanguageDef, RuleId};
use crate::term::{Head, Id};
use rustc_hash::FxHashMap;

/// With more rules than this for one operator, it takes too long to find each one's rivals.
const MOST_RIVALS: usize = 256;

fn sum(tallies: impl Iterator<Item = Tally>) -> Tally {
    let mut sum = Tally::default();
    for tally in tallies {
        sum += tally;
    }
    sum
}

/// The states of all laws together.
pub fn total(stats: &Stats) -> Tally {
    sum(stats.tallies.iter().copied())
}

impl Report {
    /// Fills in the counts and the laws, with no status yet.
    pub(super) fn count(&mut self, agenda: &Agenda, stats: &Stats) {
        self.cases = stats.cases;
        self.checks = stats.states;
        for &law in Law::ALL.iter().filter(|law| !law.is_pseudo()) {
            let parts = self.parts_of(law, agenda, stats);
            let tally =
                if parts.is_empty() { stats.tallies[law as usize] } else { sum(parts.iter().map(|part| part.tally)) };
            let skip = agenda.skipped.iter().find(|(skipped, _)| *skipped == law);
            let reason = skip.map(|(_, skip)| Reason::Skip(skip.clone()));
            self.laws.push(LawReport { tally, applies: reason.is_none(), reason, parts, ..self.blank_law(law) });
        }
    }

    fn parts_of(&self, law: Law, agenda: &Agenda, stats: &Stats) -> Vec<LawPart> {
        let mut parts = Vec::new();
        let mut add = |name: String, slot: usize| parts.push(LawPart { name, tally: stats.tallies[slot] });
        if law == Law::Claim {
            let claims = self.source.iter().flat_map(|spec| &spec.0.claims);
            for (claim, slot) in claims.zip(Stats::FIRST_CLAIM_SLOT..) {
                add(format!("the claim `{}`", claim.label), slot);
            }
        } else if law == Law::ConcreteAgreement {
            if agenda.families.contains(Family::ConcreteStep) {
                add("`concrete-step`".into(), law as usize);
            }
            if agenda.families.contains(Family::Run) {
                add("`run`".into(), Stats::RUN_SLOT);
            }
        } else if law == Law::SimplifySound && agenda.families.contains(Family::Evaluate) {
            if agenda.families.contains(Family::Simplify) {
                add("`simplify`".into(), law as usize);
            }
            add("`evaluate`".into(), Stats::EVALUATE_SLOT);
        }
        parts
    }

    /// The entry of a law that applies, with nothing counted.
    pub(super) fn blank_law(&self, law: Law) -> LawReport {
        let subject = match law.subject() {
            Subject::Engine if self.engine.is_none() => Subject::Derivation,
            subject => subject,
        };
        LawReport { law: law.into(), subject: subject.into(), applies: true, ..LawReport::default() }
    }
}

pub fn coverage(session: &Session<'_, '_>, stats: &Stats) -> Coverage {
    let Session { language, scope, .. } = session;
    let arena = &language.arena;
    let outcomes = arena.outcomes().iter().map(|name| name.to_string()).chain(["cut".into()]);
    let has_loops = language.can_loop();
    let size_buckets: Vec<u64> = (0..stats.sizes.len() as u64).map(|bucket| bucket * SIZE_BUCKET).collect();
    let pairs = &scope.pairs;
    let missed = pairs.iter().filter(|pair| !stats.pairs.contains(pair));
    let roles = session.grammar.named_roles().into_iter();
    Coverage {
        sweep: sweep_progress(session, stats),
        rewrites: session.lessons.as_ref().map_or(0, Lessons::count),
        prover: session.prover.map(|solver| solver.name().into()),
        proofs: if session.prover.is_some() { proofs(language, stats) } else { Vec::new() },
        roles: roles.map(|(name, statements)| Role { name: name.into(), statements }).collect(),
        rules: language.rules.keys().map(|rule| rule_count(language, rule, stats)).collect(),
        outcomes: outcomes.zip(&stats.outcomes).map(|(name, &count)| Count { name, count }).collect(),
        loops: if has_loops { histogram(&ROUND_BUCKETS, &stats.rounds) } else { Vec::new() },
        sizes: histogram(&size_buckets, &stats.sizes),
        pairs: pairs.len() as u64,
        pairs_missed: missed.map(|&(outer, inner)| format!("{} in {}", arena.name(inner), arena.name(outer))).collect(),
        pairs_excused: scope.pairs_excused as u64,
        reach: reach(session, stats),
        decided: stats.decided,
        early_cut: stats.early_cut.clone(),
        nodes: stats.nodes,
        requests: stats.requests,
        unsupported: stats.unsupported.iter().map(|(name, &count)| Count { name: name.clone(), count }).collect(),
    }
}

fn sweep_progress(session: &Session<'_, '_>, stats: &Stats) -> SweepProgress {
    let [singles, pairs] = Stage::ALL.map(|stage| session.grammar.sweep.length(stage));
    let [singles_done, pairs_done] = stats.swept;
    SweepProgress { singles_done, singles, pairs_done, pairs, brief_cases: stats.brief_cases }
}

/// Every shard has the same rows, also those with no count.
fn proofs(language: &LanguageDef, stats: &Stats) -> Vec<ProofCount> {
    let statements = language.operators.keys().map(ProofSubject::Statement);
    let claims = language.claims.keys().map(ProofSubject::Claim);
    let subjects = statements.chain([ProofSubject::Terms]).chain(claims).chain([ProofSubject::Definedness]);
    let row = |subject: ProofSubject| {
        let (kind, name) = match subject {
            ProofSubject::Statement(operator) => ("statement", language.arena.name(Head::Stmt(operator))),
            ProofSubject::Terms => ("terms", "terms"),
            ProofSubject::Claim(claim) => ("claim", &*language.claims[claim].label),
            ProofSubject::Definedness => ("definedness", "definedness"),
        };
        let ProofTally { proved, tested } = stats.proofs.get(&subject).copied().unwrap_or_default();
        ProofCount { kind: kind.into(), name: name.into(), proved, tested }
    };
    subjects.map(row).collect()
}

fn reach(session: &Session<'_, '_>, stats: &Stats) -> Vec<Reach> {
    let language = session.language;
    let mut fates: FxHashMap<Item, Vec<(Operation, Fate)>> = FxHashMap::default();
    for (&(item, operation), &fate) in &stats.fates {
        fates.entry(item).or_default().push((operation, fate));
    }
    if session.check.under_test.is_derived() {
        let applied = language.rules.iter_enumerated().filter(|&(id, _)| stats.rules[id] > 0);
        let mut items: Vec<Item> = Vec::new();
        for (id, rule) in applied {
            items.push(Item::Rule(id));
            items.extend(outcome_item(language, rule.target));
        }
        // Flat code also ends where no rule names the outcome: after its last instruction, and by a jump that goes astray.
        for (place, &(outcome, _)) in language.outcomes.iter().enumerate() {
            if stats.outcomes[place] + stats.last_steps[place] > 0 {
                items.extend(outcome_item(language, outcome));
            }
        }
        for item in items {
            fates.insert(item, vec![(Operation::Step, Fate { is_decided: true, ..Fate::default() })]);
        }
    }
    let of_item = |&(item, excuse): &(Item, Option<Why>)| {
        let (kind, name) = match item {
            Item::Rule(rule) => (ItemKind::Rule, &*language.rules[rule].label),
            Item::Outcome(outcome) => (ItemKind::Outcome, language.arena.name(Head::Outcome(outcome))),
            Item::Operator(head) => (ItemKind::Operator, language.arena.name(head)),
        };
        let mut reach =
            Reach { kind: kind.into(), name: name.into(), excuse: excuse.map(Into::into), ..Reach::default() };
        for &(operation, fate) in fates.get(&item).into_iter().flatten() {
            add_fate(&mut reach, operation.name(), fate);
        }
        reach
    };
    session.scope.items.iter().map(of_item).collect()
}

fn add_fate(reach: &mut Reach, operation: &str, fate: Fate) {
    if fate.is_decided {
        return reach.add(vec![operation.into()], Vec::new());
    }
    let counts = Miss::ALL.into_iter().zip(fate.missed).filter(|&(_, cases)| cases > 0);
    reach.add(
        Vec::new(),
        counts.map(|(why, cases)| Missed { operation: operation.into(), why: why.into(), cases }).collect(),
    );
}

/// A trigger was false as often as another rule with the same premises applied.
fn rule_count(language: &LanguageDef, id: RuleId, stats: &Stats) -> RuleCount {
    let rule = &language.rules[id];
    let siblings = &language.operators[rule.operator].rules;
    let rivals = siblings.iter().filter(|&&other| other != id && rule.compatible(&language.rules[other]));
    let is_counted = rule.trigger != Id::TRUE && siblings.len() <= MOST_RIVALS;
    let refused = is_counted.then(|| rivals.map(|&rival| stats.rules[rival]).sum());
    RuleCount { name: rule.label.to_string(), count: stats.rules[id], refused }
}

/// Names each count after its bucket. `starts` has the least number in each, and the last has no end.
fn histogram(starts: &[u64], counts: &[u64]) -> Vec<Count> {
    let name = |bucket: usize| match (starts[bucket], starts.get(bucket + 1)) {
        (least, Some(&next)) if next == least + 1 => least.to_string(),
        (least, Some(&next)) => format!("{least}-{}", next - 1),
        (least, None) => format!("{least}+"),
    };
    counts.iter().enumerate().map(|(bucket, &count)| Count { name: name(bucket), count }).collect()
}
