//! What the engine has decided of a spec, and so what a pass leaves out.

use super::Named;
use crate::law::Miss;

/// An operation that has avoided an item in this many cases, and decided it in none, leaves it untested even if
/// another operation has decided it.
const AVOIDED_FROM: u64 = 8;
/// After this many cases that missed an item, more of them are not expected to help.
const HOPELESS_FROM: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Rule,
    Outcome,
    Operator,
}

/// Why an item is untested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    Refused,
    Cut,
    Dropped,
    Limit,
    Unreached,
    Declared,
    Excluded,
    Known,
    Dead,
}

impl Why {
    pub fn is_excuse(self) -> bool {
        match self {
            Why::Refused | Why::Cut | Why::Dropped | Why::Limit | Why::Unreached => false,
            Why::Declared | Why::Excluded | Why::Known | Why::Dead => true,
        }
    }
}

impl From<Miss> for Why {
    fn from(miss: Miss) -> Why {
        match miss {
            Miss::Refused => Why::Refused,
            Miss::Cut => Why::Cut,
            Miss::Dropped => Why::Dropped,
            Miss::Huge | Miss::Limit => Why::Limit,
            Miss::Known => Why::Known,
        }
    }
}

/// A rule, an outcome or an operator of which the engine decided no state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Untested {
    pub(crate) kind: Named<ItemKind>,
    pub(crate) name: String,
    pub(crate) why: Named<Why>,
}

impl Untested {
    /// `rule`, `outcome` or `operator`.
    pub fn kind(&self) -> &str {
        self.kind.name()
    }

    /// Its name in the spec.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `refused`, `cut`, `dropped`, `limit` or `unreached`; or one of the excuses `declared`, `excluded`, `known` and
    /// `dead`.
    pub fn why(&self) -> &str {
        self.why.name()
    }

    pub(crate) fn is_excused(&self) -> bool {
        self.why.known().is_some_and(Why::is_excuse)
    }
}

/// The cases in which an operation missed an item in one way.
#[derive(Clone, Debug, PartialEq)]
pub struct Missed {
    pub operation: String,
    pub why: Named<Miss>,
    pub cases: u64,
}

/// What has become of one item in a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reach {
    pub kind: Named<ItemKind>,
    pub name: String,
    /// Why no case can reach it, if that was known before the run.
    pub excuse: Option<Named<Why>>,
    /// The operations that decided a state of it.
    pub decided: Vec<String>,
    /// How the other operations missed it.
    pub missed: Vec<Missed>,
}

impl Reach {
    /// Adds what other cases have shown of the same item. The result does not depend on the order of adding.
    pub fn add(&mut self, decided: Vec<String>, missed: Vec<Missed>) {
        self.decided.extend(decided);
        self.decided.sort();
        self.decided.dedup();
        for new in missed {
            match self.missed.iter_mut().find(|own| own.operation == new.operation && own.why == new.why) {
                Some(own) => own.cases = own.cases.saturating_add(new.cases),
                None => self.missed.push(new),
            }
        }
        self.missed.retain(|missed| !self.decided.contains(&missed.operation));
        self.missed.sort_by(|a, b| (&a.operation, a.why.name()).cmp(&(&b.operation, b.why.name())));
    }

    pub fn untested(&self) -> Option<Untested> {
        Some(Untested { kind: self.kind.clone(), name: self.name.clone(), why: self.why()? })
    }

    /// Whether it is untested for want of cases.
    pub fn needs_more_cases(&self) -> bool {
        let missed = self.missed.iter().fold(0u64, |sum, missed| sum.saturating_add(missed.cases));
        missed < HOPELESS_FROM && self.untested().is_some_and(|untested| !untested.is_excused())
    }

    fn why(&self) -> Option<Named<Why>> {
        let is_avoiding = |missed: &&Missed| missed.why.known().is_some_and(Miss::is_engines_doing);
        let commonest = self.missed.iter().filter(is_avoiding).max_by_key(|missed| missed.cases);
        let is_avoided = commonest.is_some_and(|missed| missed.cases >= AVOIDED_FROM);
        if !self.decided.is_empty() && !is_avoided {
            return None;
        }
        if let Some(excuse) = &self.excuse {
            return Some(excuse.clone());
        }
        let was = |why: Miss| self.missed.iter().any(|missed| missed.why == why);
        let why = match commonest.and_then(|missed| missed.why.known()) {
            Some(miss) if is_avoided || !was(Miss::Known) => miss.into(),
            _ if was(Miss::Known) => Why::Known,
            _ if was(Miss::Limit) => Why::Limit,
            _ => Why::Unreached,
        };
        Some(why.into())
    }
}
