//! The mutants that `mutate` makes, as files that an engine can serve.

use crate::Spec;
use crate::fuzz::mutate::{edit, faults};
use crate::spec::Source;
use crate::term::Choices;
use std::path::Path;

pub struct MutantFiles {
    /// The rule, and the fault in words.
    pub fault: String,
    /// The name and the text of its own file, and then of each that the one before extends.
    pub files: Vec<(String, String)>,
}

/// Those that pass the lint, in an order that `seed` gives.
pub fn mutants(spec: &Spec, seed: u64) -> impl Iterator<Item = MutantFiles> {
    let mut left = faults::mutants(&spec.0);
    let mut choices = Choices::seeded(seed, 0);
    let shuffled = std::iter::from_fn(move || (!left.is_empty()).then(|| left.swap_remove(choices.below(left.len()))));
    shuffled.filter_map(|mutant| {
        let changed = edit::apply(&spec.0, &mutant.edits)?;
        let file = |source: &Source| {
            let name = Path::new(&*source.name).with_extension("sos");
            (name.file_name().unwrap_or_default().to_string_lossy().into_owned(), source.text.to_string())
        };
        let files = changed.0.sources.iter().map(file).collect();
        let is_in_format = !changed.lint().iter().any(|diagnostic| diagnostic.is_error());
        is_in_format.then(|| MutantFiles { fault: format!("{}: {}", mutant.owner, mutant.change), files })
    })
}
