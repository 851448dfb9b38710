//! Following `extends`, and running the passes in order.

use super::ast::{Exprs, Item, Name};
use super::declare::Resolver;
use super::definitions::Definitions;
use super::parser::{MAX_ERRORS, Names, Outline, outline, parse};
use super::without::Inheritance;
use super::{Code, Diagnostic, LanguageDef, Problem, Source, Spec, did_you_mean, table};
use crate::Error;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The longest chain of `extends`.
const MAX_FILES: usize = 256;

/// A spec as far as it could be resolved, and its structural faults.
pub struct Loaded {
    /// Faulty items are left out, and their operators marked. `None` if a header or an `extends` is broken.
    pub language: Option<LanguageDef>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Loaded {
    pub fn spec(self) -> Result<Spec, Error> {
        match self.language {
            Some(language) if self.diagnostics.is_empty() => Ok(Spec(Arc::new(language))),
            _ => Err(Error::Spec(self.diagnostics)),
        }
    }
}

impl LanguageDef {
    /// The items of one of the spec's sources as they are written, with their expressions added to `exprs`.
    pub fn items(&self, file: u32, exprs: &mut Exprs) -> Vec<Item> {
        let is_fun = |name: &str| self.arena.funs().iter().any(|fun| *fun.name == *name);
        let names = Names { is_fun: &is_fun, definitions: &Definitions::of(&self.sources, &mut Vec::new()) };
        parse(&self.sources[file as usize], file, names, exprs, &mut Vec::new()).items
    }
}

/// Parses and resolves a spec and those that it extends.
pub fn load(root: Source) -> Loaded {
    load_chain(vec![root])
}

/// As [`load`], where each source after the first stands for the file that the one before it extends.
pub fn load_chain(sources: Vec<Source>) -> Loaded {
    load_items(sources, |_| true)
}

/// As [`load_chain`], and quicker for a spec with many examples.
pub fn load_without_examples(sources: Vec<Source>) -> Loaded {
    load_items(sources, |item| !matches!(item, Item::Example(_)))
}

fn load_items(mut sources: Vec<Source>, is_wanted: fn(&Item) -> bool) -> Loaded {
    let mut problems = Vec::new();
    let mut outlines = Vec::new();
    let chain = follow_extends(&mut sources, &mut outlines);
    let funs: FxHashSet<&str> = outlines.iter().flat_map(|outline| &outline.funs).map(|name| &**name).collect();
    let definitions = Definitions::of(&sources[..outlines.len()], &mut problems);
    let has_definitions = problems.is_empty();
    let mut exprs = Exprs::default();
    let mut files = Vec::new();
    // Without them, each use of a name would be one more error.
    let readable = if has_definitions { outlines.len() } else { 0 };
    for (file, source) in (0..).zip(&sources[..readable]) {
        let names = Names { is_fun: &|name| funs.contains(name), definitions: &definitions };
        files.push(parse(source, file, names, &mut exprs, &mut problems));
    }
    let whole =
        chain.is_ok() && has_definitions && files.iter().all(|file| file.name.is_some()) && problems.len() < MAX_ERRORS;
    problems.extend(chain.err());

    let sources: Arc<[Source]> = sources.into();
    let mut language = None;
    if whole && let Some(name) = files[0].name.take() {
        let mut inheritance = Inheritance::new(&sources, &exprs);
        for file in files.into_iter().rev() {
            inheritance.apply(&file.without, &mut problems);
            inheritance.items.extend(file.items.into_iter().flat_map(split_propagate));
        }
        inheritance.items.retain(is_wanted);
        language = Some(Resolver::resolve(name.text, &sources, &inheritance.items, &exprs, &mut problems));
        inheritance.explain(&mut problems);
    }
    problems.sort_by_key(|problem| problem.span.reading_order());
    problems.truncate(MAX_ERRORS);
    Loaded { language, diagnostics: problems.into_iter().map(|problem| problem.locate(&sources)).collect() }
}

/// Reads the files that the last of `sources` extends, and outlines each, up to the first whose header is broken.
fn follow_extends(sources: &mut Vec<Source>, outlines: &mut Vec<Outline>) -> Result<(), Problem> {
    while let Some(source) = sources.get_mut(outlines.len()) {
        *source = table::write_out(source, outlines.len() as u32)?;
        let outline = outline(source, outlines.len() as u32);
        let is_broken = outline.header.name.is_none();
        let extends = outline.header.extends.clone();
        outlines.push(outline);
        if is_broken {
            break;
        }
        if outlines.len() == sources.len()
            && let Some(name) = extends
        {
            sources.push(find_parent(&name, sources)?);
        }
    }
    Ok(())
}

fn find_parent(name: &Name, chain: &[Source]) -> Result<Source, Problem> {
    let fault = |message: String| Problem::new(Code::BadExtends, name.span, message);
    let child = &chain[chain.len() - 1];
    let folder = child.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let path = folder.join(name.text.replace('\\', "/"));
    let identity = |source: &Source| match &source.path {
        Some(path) => path.canonicalize().unwrap_or_else(|_| path.clone()),
        None => PathBuf::from(&*source.name),
    };
    let parent = match Source::bundled(&name.text) {
        Some(bundled) if child.bundled || !path.is_file() => bundled,
        None if child.bundled => return Err(fault(format!("there is no bundled language `{}`", name.text))),
        // Reading a pipe or a terminal could wait for ever.
        _ if path.exists() && !path.is_file() => return Err(fault(format!("`{}` is not a file", path.display()))),
        _ => Source::read(&path).map_err(|error| {
            let mut problem = fault(error.to_string());
            let names = super::BUNDLED.iter().map(|(name, _)| *name);
            problem.help = did_you_mean(name.text.trim_end_matches(".sos"), names);
            problem.note("`extends` takes a path from this file's folder, or the name of a bundled language")
        })?,
    };
    let own = identity(&parent);
    if let Some(first) = chain.iter().position(|earlier| identity(earlier) == own) {
        let names: Vec<&str> = chain[first..].iter().chain([&parent]).map(|source| &*source.name).collect();
        return Err(fault(format!("`extends` forms a cycle: {}", names.join(" extends "))));
    }
    if chain.len() >= MAX_FILES {
        return Err(fault(format!("the chain of `extends` is longer than the limit of {MAX_FILES} files")));
    }
    Ok(parent)
}

/// Makes one `propagate` for each pair of an outcome and an operator, so that `without` can name it.
fn split_propagate(item: Item) -> Vec<Item> {
    let Item::Propagate { outcomes, operators, span } = item else { return vec![item] };
    let pair = |outcome: &Name, operator: &Name| Item::Propagate {
        outcomes: vec![outcome.clone()],
        operators: vec![operator.clone()],
        span,
    };
    operators.iter().flat_map(|operator| outcomes.iter().map(move |outcome| pair(outcome, operator))).collect()
}
