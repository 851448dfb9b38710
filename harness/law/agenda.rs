//! Which laws apply to a given spec and engine.

use super::{Family, Law};
use crate::case::Grammar;
use crate::engine::{Mode, Offer, Operation};
use crate::spec::LanguageDef;
use crate::term::Head;
use enumset::EnumSet;
use std::fmt;

/// Why a law does not apply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Skip {
    NotSelected,
    NoExample,
    NoClaim,
    NoStatement,
    NoDraw,
    NoDistribution,
    NarrowOutcome,
    OnlyConditions,
    NoInterpreter,
    NoModels,
    /// The engine offers none of these.
    NotOffered(Vec<Operation>),
    MayDropPaths,
    MayAddPaths,
    Untracked,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Skip::NotSelected => "not selected",
            Skip::NoExample => "the spec has no example",
            Skip::NoClaim => "the spec has no claim",
            Skip::NoStatement => "the spec has no statement",
            Skip::NoDraw => "no rule draws from a stream",
            Skip::NoDistribution => "no stream has a law",
            Skip::NarrowOutcome => "an outcome leaves the last state open",
            Skip::OnlyConditions => "the spec has only conditions",
            Skip::NoInterpreter => "there is no interpreter but the spec's own",
            Skip::NoModels => "the derived engine gives no models",
            Skip::MayDropPaths => "the engine may drop paths",
            Skip::MayAddPaths => "the engine may add paths",
            Skip::Untracked => "the engine does not track every variable",
            Skip::NotOffered(operations) => {
                let names: Vec<&str> = operations.iter().map(|operation| operation.name()).collect();
                return write!(f, "the engine does not offer `{}`", names.join("` or `"));
            }
        })
    }
}

/// What a run checks, and why it skips the rest.
#[derive(Clone, Debug, Default)]
pub struct Agenda {
    pub laws: EnumSet<Law>,
    pub families: EnumSet<Family>,
    pub skipped: Vec<(Law, Skip)>,
}

impl Agenda {
    /// `chosen` is empty for every law. `derived` says that the engine is the harness's own.
    pub fn new(language: &LanguageDef, grammar: &Grammar, offer: &Offer, derived: bool, chosen: &[Law]) -> Agenda {
        let mut agenda = Agenda::default();
        for &law in Law::ALL {
            let skip = if law.is_pseudo() {
                None
            } else if !chosen.is_empty() && !chosen.contains(&law) {
                Some(Skip::NotSelected)
            } else {
                missing_in_spec(law, language, grammar).or_else(|| missing_in_engine(law, offer, derived))
            };
            match skip {
                Some(skip) => agenda.skipped.push((law, skip)),
                None => agenda.laws |= law,
            }
        }
        for family in Family::ALL {
            if family.is_offered(offer) && family.laws().iter().any(|&law| agenda.laws.contains(law)) {
                agenda.families |= family;
            }
        }
        if !grammar.has_programs() {
            agenda.families -= Family::Oracle;
        }
        agenda
    }

    /// Whether some law is to be checked on programs, though none can be generated.
    pub fn lacks_programs(&self, grammar: &Grammar) -> bool {
        !grammar.has_programs() && self.families.iter().any(Family::needs_programs)
    }
}

fn missing_in_spec(law: Law, language: &LanguageDef, grammar: &Grammar) -> Option<Skip> {
    match law {
        Law::Example if language.examples.is_empty() => Some(Skip::NoExample),
        Law::Claim if language.claims.is_empty() => Some(Skip::NoClaim),
        Law::FreshSamples | Law::PathMass if !draws(language) => Some(Skip::NoDraw),
        Law::PathMass if !has_random_stream(language) => Some(Skip::NoDistribution),
        Law::PathMass if language.arena.has_narrow_outcomes() => Some(Skip::NarrowOutcome),
        Law::SubstExpr if grammar.has_only_conditions() => Some(Skip::OnlyConditions),
        _ if language.operators.is_empty() && needs_programs(law) => Some(Skip::NoStatement),
        _ => None,
    }
}

fn needs_programs(law: Law) -> bool {
    Family::ALL.iter().any(|family| family.laws().contains(&law) && family.needs_programs())
}

fn missing_in_engine(law: Law, offer: &Offer, derived: bool) -> Option<Skip> {
    let families: Vec<Family> = Family::ALL.iter().filter(|family| family.laws().contains(&law)).collect();
    if derived && law == Law::ConcreteAgreement {
        Some(Skip::NoInterpreter)
    } else if derived && law == Law::PathModel {
        Some(Skip::NoModels)
    } else if !families.is_empty() && !families.iter().any(|family| family.is_offered(offer)) {
        Some(Skip::NotOffered(families.iter().flat_map(|family| family.needs()).copied().collect()))
    } else if law == Law::PathMass && !offer.untracked.is_empty() {
        Some(Skip::Untracked)
    } else if law.is_excused_by(offer.mode) {
        Some(if offer.mode == Mode::Under { Skip::MayDropPaths } else { Skip::MayAddPaths })
    } else {
        None
    }
}

/// Whether a rule or a `fun` reads an element of a stream.
fn draws(language: &LanguageDef) -> bool {
    let arena = &language.arena;
    let mut terms: Vec<_> = arena.funs().iter().map(|fun| fun.body).collect();
    for rule in &language.rules {
        terms.extend([rule.trigger, rule.target]);
        terms.extend(rule.updates.iter().map(|update| update.value));
    }
    terms.into_iter().any(|term| arena.mentions(term, &|head| matches!(head, Head::Op(op) if op.draws())))
}

fn has_random_stream(language: &LanguageDef) -> bool {
    language.arena.vars().iter().any(|variable| variable.sort.is_stream() && variable.distribution.is_some())
}
