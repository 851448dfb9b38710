//! What is wrong with a text, where, and what to try.

use super::{Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;
use std::sync::Arc;

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($variant,)* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax", UnknownName "unknown-name", DuplicateName "duplicate-name", SortMismatch "sort-mismatch",
    Arity "arity", BadExtends "bad-extends", BadNotation "bad-notation", SourceShape "source-shape",
    PremiseSource "premise-source", PremiseInput "premise-input", PremiseShape "premise-shape",
    StateInTarget "state-in-target", BareVariable "bare-variable", NestedFinal "nested-final", RuleGap "rule-gap",
    RuleOverlap "rule-overlap", BeyondPaper "beyond-paper", Limit "limit", UnprovedPartition "unproved-partition",
    DeadRule "dead-rule", BadFlat "bad-code", BadEncoding "bad-encoding", EncodingOverlap "encoding-overlap",
}

/// Whether a [`Diagnostic`] fails the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// A diagnostic that has not been joined with its sources yet.
#[derive(Clone, Debug)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    pub message: String,
    pub span: Span,
    /// What stands at the caret.
    pub label: String,
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// A program and a state that show the fault, as text.
    pub witness: Option<(String, Vec<(String, String)>)>,
    /// The name that is unknown. If its declaration is broken, this is only an echo of that fault.
    pub missing: Option<Arc<str>>,
}

impl std::ops::Deref for Problem {
    type Target = Details;
    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Problem {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Problem {
        Problem(Box::new(Details {
            code,
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            witness: None,
            missing: None,
        }))
    }

    /// An `unknown-name`, with the nearest of `known` as a suggestion.
    pub fn unknown<'a>(what: &str, name: &str, span: Span, known: impl IntoIterator<Item = &'a str>) -> Problem {
        let mut problem = Problem::new(Code::UnknownName, span, format!("unknown {what} `{name}`"));
        problem.missing = Some(name.into());
        problem.help = did_you_mean(name, known);
        problem
    }

    pub fn label(mut self, label: impl Into<String>) -> Problem {
        self.label = label.into();
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Problem {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Problem {
        self.help = Some(help.into());
        self
    }

    pub fn locate(mut self, sources: &Arc<[Source]>) -> Diagnostic {
        let stretch = sources.get(self.span.file as usize).and_then(|source| source.stretch(self.span.start));
        if let Some(row) = stretch.and_then(|stretch| stretch.row.as_ref()) {
            self.message += &format!(", in {row}");
        }
        Diagnostic { problem: self, sources: sources.clone() }
    }
}

/// The known name that `name` is most likely a misspelling of.
pub(super) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let alike =
        known.into_iter().filter(|known| *known != name && known.len().abs_diff(name.len()) <= 4 && length < 80);
    let scored = alike.map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known));
    let close = |&(distance, known): &(usize, &str)| {
        distance <= length.div_ceil(3).min(length.saturating_sub(1)) || (known.len() > 3 && lower.starts_with(known))
    };
    scored.filter(close).min_by_key(|(distance, _)| *distance).map(|(_, known)| known)
}

/// A suggestion for a misspelt name, if one of `known` is close.
pub fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, known).map(|nearest| format!("did you mean `{nearest}`?"))
}

/// A fault at a place in a spec, a program or a case. It displays with the source line and a caret.
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) problem: Problem,
    sources: Arc<[Source]>,
}

impl Diagnostic {
    /// The code, such as `rule-gap`, which `syncrete explain` describes.
    pub fn code(&self) -> &'static str {
        self.problem.code.name()
    }

    /// Whether this fails the run.
    pub fn severity(&self) -> Severity {
        match self.problem.code {
            Code::UnprovedPartition | Code::DeadRule => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.problem.message
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.source().name
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.source().position(self.problem.span.start).0
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.source().position(self.problem.span.start).1
    }

    fn source(&self) -> &Source {
        &self.sources[self.problem.span.file as usize]
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    /// The file of a span, and the start of its stretch. Lines follow one another only within that.
    fn part(&self, span: Span) -> (u32, usize) {
        (span.file, self.sources[span.file as usize].stretch(span.start).map_or(0, |stretch| stretch.start))
    }

    /// The annotations that lie in one part, over just the lines that they span.
    fn snippet(&self, part @ (file, _): (u32, usize)) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        let source = &self.sources[file as usize];
        let problem = &self.problem;
        let related = problem.related.iter().map(|(span, label)| (AnnotationKind::Context, *span, label));
        let all = [(AnnotationKind::Primary, problem.span, &problem.label)].into_iter().chain(related);
        let marks: Vec<_> = all.filter(|(_, span, _)| self.part(*span) == part).collect();
        let first = marks.iter().map(|(_, span, _)| span.start).min().unwrap_or(0);
        let last = marks.iter().map(|(_, span, _)| span.end as usize).max().unwrap_or(0);
        let start = source.text[..first as usize].rfind('\n').map_or(0, |at| at + 1);
        // The renderer shows little of a long line, but lays out all of it.
        let rest = source.text[last..].char_indices().enumerate().find(|&(count, (_, c))| c == '\n' || count > 1000);
        let end = rest.map_or(source.text.len(), |(_, (at, _))| last + at);
        let annotations = marks.into_iter().map(|(kind, span, label)| {
            kind.span(span.start as usize - start..span.end as usize - start)
                .label((!label.is_empty()).then_some(label.as_str()))
        });
        Snippet::source(&source.text[start..end])
            .line_start(source.position(first).0)
            .path(&*source.name)
            .annotations(annotations)
    }

    /// The message with its source lines; with ANSI colours if `styled`.
    pub(crate) fn render(&self, styled: bool) -> String {
        let problem = &self.problem;
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut parts = vec![self.part(problem.span)];
        for (span, _) in &problem.related {
            if !parts.contains(&self.part(*span)) {
                parts.push(self.part(*span));
            }
        }
        let group = Group::with_title(level.primary_title(&problem.message).id(self.code()))
            .elements(parts.into_iter().map(|part| self.snippet(part)))
            .elements(problem.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(problem.help.iter().map(|help| Level::HELP.message(help)));
        if styled { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
