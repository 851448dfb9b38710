//! `const` and `type`. Sorts are settled as they are parsed, so these are worked out for all files of a spec first.
//!
//! A file that defines a name again changes it everywhere, also in the files that it extends.

use super::ast::{Exprs, Name};
use super::cursor::Cursor;
use super::lexer::TokenKind;
use super::parser::{SORTS, spec_cursor};
use super::{Code, Problem, Source};
use crate::term::Sort;
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
enum Meaning {
    Const(IBig),
    Type(Sort),
}

/// Each name with the innermost file that defines it, and its meaning.
#[derive(Clone, Default)]
pub struct Definitions(FxHashMap<Arc<str>, (u32, Meaning)>);

/// Those of one file, and of the files that it extends.
#[derive(Clone, Copy)]
pub struct Visible<'a> {
    all: &'a Definitions,
    file: u32,
}

impl<'a> Visible<'a> {
    fn meaning(self, name: &str) -> Option<&'a Meaning> {
        self.all.0.get(name).filter(|(file, _)| *file >= self.file).map(|(_, meaning)| meaning)
    }

    pub fn constant(self, name: &str) -> Option<&'a IBig> {
        if let Meaning::Const(value) = self.meaning(name)? { Some(value) } else { None }
    }

    pub fn sort(self, name: &str) -> Option<Sort> {
        if let Meaning::Type(sort) = self.meaning(name)? { Some(*sort) } else { None }
    }
}

/// Where a definition stands.
#[derive(Clone)]
struct Place {
    name: Name,
    is_const: bool,
    /// Its text, up to the next definition.
    span: super::Span,
}

impl Definitions {
    /// Those of a chain of files. A definition sees the ones before it.
    pub fn of(sources: &[Source], problems: &mut Vec<Problem>) -> Definitions {
        // For each name, in the order of first definition: the file of that, and the definition that counts.
        let mut standing: Vec<(u32, Place)> = Vec::new();
        let mut positions: FxHashMap<Arc<str>, usize> = FxHashMap::default();
        for (file, source) in sources.iter().enumerate().rev() {
            for place in places(source, file as u32) {
                let position = *positions.entry(place.name.text.clone()).or_insert(standing.len());
                match standing.get_mut(position) {
                    None => standing.push((file as u32, place)),
                    Some((_, old)) => match clash(old, &place) {
                        Some(problem) => problems.push(problem),
                        None => *old = place,
                    },
                }
            }
        }
        let mut definitions = Definitions::default();
        for (first_file, Place { name, span, .. }) in standing {
            let mut exprs = Exprs::default();
            let mut cursor = spec_cursor(&sources[span.file as usize].text, span, &mut exprs);
            cursor.definitions = Some(definitions.seen_from(span.file));
            match cursor.meaning() {
                Some(meaning) => drop(definitions.0.insert(name.text, (first_file, meaning))),
                None => problems.push(cursor.problem(&SORTS)),
            }
        }
        definitions
    }

    pub fn seen_from(&self, file: u32) -> Visible<'_> {
        Visible { all: self, file }
    }
}

fn clash(old: &Place, new: &Place) -> Option<Problem> {
    let name = &new.name.text;
    let message = if old.span.file == new.span.file {
        format!("`{name}` is defined twice")
    } else if old.is_const != new.is_const {
        format!("`{name}` is a `const` in one file and a `type` in another")
    } else {
        return None;
    };
    Some(Problem::new(Code::DuplicateName, new.name.span, message).related(old.name.span, "first defined here"))
}

fn places(source: &Source, file: u32) -> Vec<Place> {
    let mut exprs = Exprs::default();
    let whole = source.whole(file);
    let mut cursor = spec_cursor(&source.text, whole, &mut exprs);
    let mut places: Vec<Place> = Vec::new();
    while cursor.kind() != TokenKind::End {
        let is_definition = cursor.at_definition();
        let keyword = cursor.take();
        if is_definition {
            if let Some(last) = places.last_mut() {
                last.span.end = keyword.span.start;
            }
            places.push(Place {
                name: cursor.take(),
                is_const: &*keyword.text == "const",
                span: keyword.span.to(whole),
            });
        }
    }
    places
}

impl Cursor<'_> {
    pub(super) fn at_definition(&self) -> bool {
        (self.is("const") || self.is("type")) && self.is_free_name(self.at + 1) && &**self.word(self.at + 2) == "="
    }

    /// Passes over a definition, which [`Definitions::of`] has read.
    pub(super) fn skip_definition(&mut self) -> Option<()> {
        let is_const = self.is("const");
        self.at += 3;
        if is_const { self.expression().map(drop) } else { self.sort().map(drop) }
    }

    fn meaning(&mut self) -> Option<Meaning> {
        let is_const = &*self.take().text == "const";
        let name = self.take();
        if SORTS.contains(&&*name.text) {
            return self.refuse(Problem::new(Code::DuplicateName, name.span, format!("`{}` is a sort", name.text)));
        }
        self.expect("=")?;
        if !is_const {
            return self.sort().map(Meaning::Type);
        }
        let value = self.expression()?;
        self.exprs.constant(value).map(Meaning::Const).or_else(|| {
            let message = "a `const` is an integer, made of numbers, earlier `const`s and `+ - * / %`";
            self.refuse(Problem::new(Code::SortMismatch, self.exprs[value].span, message))
        })
    }
}
