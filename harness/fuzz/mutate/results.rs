//! What became of each mutant, and the verdict on them all.

use super::Mutation;
use super::faults::Mutant;
use super::tell::Distinction;
use crate::Spec;
use crate::law::Law;
use crate::spec::{Code, LanguageDef};
use rustc_hash::FxHashSet;

/// What the spec's own checks make of a mutant.
#[derive(PartialEq, Eq)]
pub enum Fate {
    /// The lint notices it, so it is not run.
    Linted(Code),
    /// A law of the language notices it.
    Noticed(Law),
    /// Nothing notices it, although this run tells it from the spec.
    Survived(Distinction),
    /// Nothing notices it, and no run was found that tells it from the spec.
    Alike,
    /// The same, but too few cases of the search came by the fault for that to mean much.
    BarelyTried { reached: u64 },
}

impl Fate {
    /// The name of the code or of the law.
    pub fn noticed_by(&self) -> Option<&'static str> {
        match self {
            Fate::Linted(code) => Some(code.name()),
            Fate::Noticed(law) => Some(law.name()),
            Fate::Survived(_) | Fate::Alike | Fate::BarelyTried { .. } => None,
        }
    }

    pub fn distinction(&self) -> Option<&Distinction> {
        match self {
            Fate::Survived(distinction) => Some(distinction),
            Fate::Linted(_) | Fate::Noticed(_) | Fate::Alike | Fate::BarelyTried { .. } => None,
        }
    }
}

/// A mutant that is well sorted, with what became of it.
pub struct Tried {
    pub mutant: Mutant,
    pub fate: Fate,
    /// The law that fails when the engine is checked against the mutant.
    pub engine_fails: Option<Law>,
}

/// An example that would notice one or more survivors.
pub struct Suggestion {
    pub distinction: Distinction,
    /// The line to paste into the spec. Its label is free there.
    pub line: String,
}

#[cfg(feature = "cli")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MutationVerdict {
    Passed,
    Interrupted,
    NothingToChange,
    /// This many mutants survive, and can be told from the spec.
    Survivors(u64),
    /// The engine's check passes this many mutants that differ from the spec.
    Escapes(u64),
    /// This many mutants survive, and were barely tried.
    TriedTooLittle(u64),
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a test has a fixed seed, and is not interrupted"))]
pub struct MutationReport {
    /// With each `propagate` written out, as the places of the mutants assume.
    pub spec: Spec,
    pub seed: u64,
    pub tried: Vec<Tried>,
    pub suggestions: Vec<Suggestion>,
    pub has_engine: bool,
    interrupted: bool,
}

impl MutationReport {
    pub(super) fn new(spec: Spec, tried: Vec<Tried>, mutation: &Mutation<'_>) -> MutationReport {
        MutationReport {
            suggestions: suggest(&spec.0, &tried),
            spec,
            seed: mutation.seed,
            tried,
            has_engine: mutation.engine.is_some(),
            interrupted: mutation.cancel.is_set(),
        }
    }

    pub fn having(&self, test: impl Fn(&Fate) -> bool) -> Vec<&Tried> {
        self.tried.iter().filter(|tried| test(&tried.fate)).collect()
    }

    pub fn survivors(&self) -> Vec<&Tried> {
        self.having(|fate| matches!(fate, Fate::Survived(_)))
    }

    pub fn barely_tried(&self) -> Vec<&Tried> {
        self.having(|fate| matches!(fate, Fate::BarelyTried { .. }))
    }

    /// The mutants that are known to differ from the spec, and that the engine's check passes.
    pub fn escapes(&self) -> Vec<&Tried> {
        if !self.has_engine {
            return Vec::new();
        }
        let mut differing = self.having(|fate| matches!(fate, Fate::Noticed(_) | Fate::Survived(_)));
        differing.retain(|tried| tried.engine_fails.is_none());
        differing
    }

    #[cfg(feature = "cli")]
    pub fn verdict(&self) -> MutationVerdict {
        let survivors = self.survivors().len() as u64;
        let escapes = self.escapes().len() as u64;
        let barely_tried = self.barely_tried().len() as u64;
        if self.interrupted {
            MutationVerdict::Interrupted
        } else if self.tried.is_empty() {
            MutationVerdict::NothingToChange
        } else if survivors > 0 {
            MutationVerdict::Survivors(survivors)
        } else if escapes > 0 {
            MutationVerdict::Escapes(escapes)
        } else if barely_tried > 0 {
            MutationVerdict::TriedTooLittle(barely_tried)
        } else {
            MutationVerdict::Passed
        }
    }

    #[cfg(feature = "cli")]
    pub fn ok(&self) -> bool {
        self.verdict() == MutationVerdict::Passed
    }
}

/// One example for each distinct run that ends, and tells a survivor from the spec.
fn suggest(language: &LanguageDef, tried: &[Tried]) -> Vec<Suggestion> {
    let mut taken = FxHashSet::default();
    taken.extend(language.rules.iter().map(|rule| rule.label.to_string()));
    taken.extend(language.claims.iter().map(|claim| claim.label.to_string()));
    taken.extend(language.examples.iter().map(|example| example.label.to_string()));
    let mut suggestions: Vec<Suggestion> = Vec::new();
    for Tried { mutant, fate, .. } in tried {
        if let Some(distinction) = fate.distinction()
            && !distinction.is_endless
            && suggestions.iter().all(|known| known.distinction != *distinction)
        {
            let mut labels = (1..).map(|number| format!("{}-{number}", mutant.owner));
            let label = labels.find(|label| !taken.contains(label)).unwrap_or_default();
            let line = format!("example {label}: {}", distinction.run);
            taken.insert(label);
            suggestions.push(Suggestion { distinction: distinction.clone(), line });
        }
    }
    suggestions
}
