//! The settings and reports that only the commands need. What is public is promised for ever, so these are not.

use super::{Check, Finding, Report, RunProblem, Shard};
use crate::case::corpus;
use crate::solver::Choice;
use crate::{Error, Spec};
use std::path::{Path, PathBuf};

impl<'a> Check<'a> {
    pub(crate) fn shard(self, shard: Option<Shard>) -> Self {
        Check { shard, ..self }
    }

    /// As [`Check::prove`], with this solver.
    pub(crate) fn prove_with(self, prove: Option<Choice>) -> Self {
        Check { prove, ..self }
    }

    /// The most rule applications in one run, if not the usual number.
    pub(crate) fn fuel(self, fuel: Option<u64>) -> Self {
        Check { fuel, ..self }
    }

    /// Writes the traffic of an engine in a child process to this file.
    pub(crate) fn transcript(self, transcript: Option<PathBuf>) -> Self {
        Check { transcript, ..self }
    }

    /// Writes a line about each case to this file.
    pub(crate) fn observations(self, observations: Option<PathBuf>) -> Self {
        Check { observations, ..self }
    }

    /// `progress` is told how many cases are done.
    pub(crate) fn progress(self, progress: impl Fn(u64) + Sync + 'a) -> Self {
        Check { progress: Some(Box::new(progress)), ..self }
    }

    /// `show` is given each finding as soon as it is ready.
    pub(crate) fn on_finding(self, show: impl Fn(&Finding) + Sync + 'a) -> Self {
        Check { on_finding: Some(Box::new(show)), ..self }
    }

    /// Whether a replayed case that fails is shrunk further, and saved beside the old one.
    pub(crate) fn shrink_given(self, shrink_given: bool) -> Self {
        Check { shrink_given, ..self }
    }

    /// Derives the symbolic side from other rules, whose arena extends the spec's. That is how tests break it.
    pub(crate) fn derivation(self, derivation: Spec) -> Self {
        Check { derivation: Some(derivation), ..self }
    }

    /// Uses the spec's own folder in a corpus that has one for each spec. `root` may be that folder already.
    pub(crate) fn corpus_under(self, root: &Path) -> Self {
        let folder = self.own_folder(root);
        self.corpus(folder)
    }

    /// As [`Check::known`]. If `root` has a folder for the spec, as a corpus does, the cases in that count too.
    pub(crate) fn known_under(self, root: &Path) -> Self {
        let folder = self.own_folder(root);
        if folder != root && folder.is_dir() { self.known(root).known(folder) } else { self.known(root) }
    }

    fn own_folder(&self, root: &Path) -> PathBuf {
        let stem = Path::new(self.spec.0.argument()).file_stem().unwrap_or_default();
        if root.file_name() == Some(stem) { root.into() } else { root.join(stem) }
    }

    /// Replays the cases of this folder too, after those of the corpus.
    pub(crate) fn also_corpus(mut self, folder: &Path) -> Self {
        if !self.corpus.iter().any(|known| known == folder) {
            self.corpus.push(folder.into());
        }
        self
    }

    /// As [`Check::replay`], for a file or for each case in a folder.
    pub(crate) fn replay_all(self, path: &Path) -> Result<Self, Error> {
        if !path.is_dir() {
            return Ok(self.replay(path));
        }
        let files = corpus::list(path)?;
        if files.is_empty() {
            return Err(Error::Usage(format!("the folder `{}` holds no .case file", path.display())));
        }
        Ok(files.into_iter().fold(self, Check::replay))
    }

    /// About how many cases this process will check, or `None` if only time bounds it.
    pub(crate) fn expected_cases(&self) -> Option<u64> {
        Some(self.settled_budget().most_cases()? / self.shard.unwrap_or(Shard::WHOLE).of)
    }
}

impl Report {
    /// The language, or the file if it did not load.
    pub(crate) fn title(&self) -> &str {
        if self.language.is_empty() { &self.spec } else { &self.language }
    }

    /// The report of a spec whose turn never came. It fails, so that no file says that all has passed.
    pub(crate) fn of_unreached(spec: &str, seed: u64) -> Report {
        let problem = RunProblem::Other(format!("the run was interrupted before `{spec}` was checked"));
        Report { interrupted: true, problems: vec![problem], ..Report::start(spec, seed) }
    }

    /// Marks a report of a check that never started as that of a shard, so that it merges.
    pub(crate) fn in_shard(self, shard: Option<Shard>) -> Report {
        Report { shard, ..self }
    }
}
