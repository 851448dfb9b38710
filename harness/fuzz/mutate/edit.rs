//! Changing the text of a spec.

use crate::Spec;
use crate::spec::{LanguageDef, Source, Span, load_chain, load_without_examples};

/// New text for a part of one of a spec's files.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// The spec with edits that do not overlap, or `None` if it then does not resolve.
pub fn apply(language: &LanguageDef, edits: &[TextEdit]) -> Option<Spec> {
    load_chain(edited(language, edits)).spec().ok()
}

pub fn apply_without_examples(language: &LanguageDef, edits: &[TextEdit]) -> Option<Spec> {
    load_without_examples(edited(language, edits)).spec().ok()
}

fn edited(language: &LanguageDef, edits: &[TextEdit]) -> Vec<Source> {
    let mut edits: Vec<&TextEdit> = edits.iter().collect();
    // From the end, so that no edit moves the place of another.
    edits.sort_unstable_by_key(|edit| std::cmp::Reverse(edit.span));
    let mut sources = language.sources.to_vec();
    for (file, source) in (0..).zip(&mut sources) {
        for edit in edits.iter().filter(|edit| edit.span.file == file) {
            source.replace(edit.span.range(), &edit.text);
        }
    }
    sources
}
