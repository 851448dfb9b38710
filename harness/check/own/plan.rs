//! All that a check of an author's own types has been told, whichever way it came in.

use super::source::Supply;
use super::subject::Factory;
use crate::Error;
use crate::check::builder::DEFAULT_MIN_DECIDED;
use crate::engine::Mode;
use crate::law::{Agenda, Family, Law, Skip};
use enumset::EnumSet;
use std::path::PathBuf;

/// Terms that are trees, and numbers that have no bound, may grow by a factor with each round of a loop.
const DEFAULT_STEPS: usize = 12;

/// The function that began a check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// σ, φ and one state come with each program.
    Samples,
    Executor,
    Explorer,
    Substitution,
}

impl Way {
    pub const ALL: [Way; 4] = [Way::Samples, Way::Executor, Way::Explorer, Way::Substitution];

    pub fn name(self) -> &'static str {
        match self {
            Way::Samples => "check_semantics",
            Way::Executor => "check_executor",
            Way::Explorer => "check_explorer",
            Way::Substitution => "check_substitution",
        }
    }

    fn laws(self) -> EnumSet<Law> {
        let families = match self {
            Way::Samples | Way::Executor => Family::Step | Family::Iterate,
            Way::Explorer => Family::Iterate.into(),
            Way::Substitution => Family::Substitute.into(),
        };
        families.iter().flat_map(Family::laws).copied().collect()
    }
}

pub struct Plan<'a, P, S> {
    pub way: Way,
    /// The name of the type under test.
    pub name: &'static str,
    pub factory: Factory<'a, P, S>,
    pub programs: Supply<'a, P>,
    pub states: Supply<'a, S>,
    /// The part of `P` that a finding calls its program.
    pub show: fn(&P) -> String,
    /// Lines for what else of `P` a finding must show.
    pub details: fn(&P) -> Vec<String>,
}

pub struct Settings {
    pub corpus: Option<PathBuf>,
    pub mode: Mode,
    /// Empty for every law.
    pub laws: Vec<String>,
    pub steps: usize,
    pub min_decided: f64,
    pub shrink: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            corpus: None,
            mode: Mode::Exact,
            laws: Vec::new(),
            steps: DEFAULT_STEPS,
            min_decided: DEFAULT_MIN_DECIDED,
            shrink: true,
        }
    }
}

/// What a case is judged by.
#[derive(Clone, Copy)]
pub struct Rules {
    pub way: Way,
    pub laws: EnumSet<Law>,
    pub mode: Mode,
    pub steps: usize,
}

impl Settings {
    /// Refuses a setting that makes no sense, and gives the laws that are on.
    pub fn agenda(&self, way: Way) -> Result<Agenda, Error> {
        if self.steps == 0 {
            return Err(Error::Usage("`steps` must be at least 1".into()));
        }
        if !(0.0..=1.0).contains(&self.min_decided) {
            return Err(Error::Usage("`min_decided` is a share, from 0 to 1".into()));
        }
        let chosen = self.chosen_laws(way)?;
        let mut agenda = Agenda::default();
        for &law in Law::ALL {
            if !chosen.contains(law) {
                agenda.skipped.push((law, Skip::NotSelected));
            } else if law.is_excused_by(self.mode) {
                let skip = if self.mode == Mode::Under { Skip::MayDropPaths } else { Skip::MayAddPaths };
                agenda.skipped.push((law, skip));
            } else {
                agenda.laws |= law;
            }
        }
        Ok(agenda)
    }

    fn chosen_laws(&self, way: Way) -> Result<EnumSet<Law>, Error> {
        let all = way.laws();
        if self.laws.is_empty() {
            return Ok(all);
        }
        let unknown = |name: &str| {
            let names: Vec<&str> = all.iter().map(Law::name).collect();
            Error::Usage(format!("`{}` has no law `{name}`; its laws are {}", way.name(), names.join(", ")))
        };
        self.laws.iter().map(|name| all.iter().find(|law| law.name() == name).ok_or_else(|| unknown(name))).collect()
    }
}

/// The name of a type, without its module and its parameters.
pub fn short_name<T>() -> &'static str {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or_default()
}

/// Writes the methods that change [`Settings`], for a builder with the field `settings`.
macro_rules! settings_methods {
    () => {
        /// Replays the cases in this folder first, and saves findings there. Unless [`serde`](Self::serde) is called
        /// too, a case is saved as the input of its generators, and lasts only while they stay the same.
        pub fn corpus(mut self, folder: impl Into<std::path::PathBuf>) -> Self {
            self.settings.corpus = Some(folder.into());
            self
        }

        /// Declares that the symbolic side may drop or add paths.
        pub fn mode(mut self, mode: crate::Mode) -> Self {
            self.settings.mode = mode;
            self
        }

        /// Checks only these laws.
        pub fn laws<N: Into<String>>(mut self, names: impl IntoIterator<Item = N>) -> Self {
            self.settings.laws = names.into_iter().map(Into::into).collect();
            self
        }

        /// Follows each run for this many steps. The default is 12. The report says how many runs went on.
        pub fn steps(mut self, steps: usize) -> Self {
            self.settings.steps = steps;
            self
        }

        /// The share of a law's states that the symbolic side must decide, and not drop or cut, or the law is vacuous.
        /// The default is 0.5.
        pub fn min_decided(mut self, share: f64) -> Self {
            self.settings.min_decided = share;
            self
        }

        /// Whether a failing case is confirmed and shrunk, as it is by default, or reported as it came.
        pub fn shrink(mut self, shrink: bool) -> Self {
            self.settings.shrink = shrink;
            self
        }
    };
}
pub(super) use settings_methods;
