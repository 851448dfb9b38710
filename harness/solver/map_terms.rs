//! The arrays of SMT-LIB that stand for terms of a sort `Map<K, V>`.
//!
//! One that is indexed by anything but `Int` can be nothing else. One that is indexed by `Int` and built on a constant
//! is read as in `maps.rs`, until it meets a `Map` or is the whole term.

use super::maps::{Map, MapId};
use super::read::{Meaning, Read, SmtReader, malformed, unknown};
use crate::term::{self, Id, Op, Scalar, Sort, Val, grow};

impl SmtReader<'_, '_> {
    /// The map that holds `value` at every key.
    pub(super) fn constant_map(&mut self, key: Scalar, value: Id) -> Read<Id> {
        match self.arena.value(value).and_then(|default| term::Map::new(key, default, [])) {
            Some(map) => Ok(self.arena.lit(Val::Map(map))),
            None => unknown("const of what is no literal"),
        }
    }

    /// `None` if no argument is a `Map`, or if this is no operation on one.
    pub(super) fn on_map_terms(&mut self, name: &str, args: &[Meaning]) -> Read<Option<Id>> {
        let is_map = |arg: &Meaning| matches!(*arg, Meaning::Term(id) if self.arena.sort(id).is_map());
        if !args.iter().any(is_map) {
            return Ok(None);
        }
        let terms = args.iter().map(|&arg| self.map_term(arg)).collect::<Read<Vec<Id>>>()?;
        let id = match (name, self.arena.sort(terms[0]), args) {
            ("select", Sort::Map(key, _), &[_, at]) => {
                let at = self.element(at, key)?;
                self.op(Op::Select, &[terms[0], at])?
            }
            ("store", Sort::Map(key, value), &[_, at, held]) => {
                let args = [terms[0], self.element(at, key)?, self.element(held, value)?];
                self.op(Op::Store, &args)?
            }
            _ => self.scalar(name, &terms)?,
        };
        Ok(Some(id))
    }

    /// An array that is the whole term, and has no length. It is a `Map` if the spec has a variable of that sort.
    pub(super) fn whole_map(&mut self, map: MapId) -> Read<Id> {
        let sort = Sort::Map(Scalar::Int, self.maps.element(map));
        if !self.arena.vars().iter().any(|var| var.sort == sort) {
            return malformed(NO_LENGTH);
        }
        self.map_term(Meaning::Map(map))
    }

    fn map_term(&mut self, meaning: Meaning) -> Read<Id> {
        let map = match meaning {
            Meaning::Term(id) => return Ok(id),
            Meaning::Map(map) => map,
        };
        if let Some(&known) = self.maps.terms.get(&map) {
            return Ok(known);
        }
        let id = grow(|| match self.maps.get(map) {
            Map::Base(_) => malformed(NO_LENGTH),
            Map::Const(value) => self.constant_map(Scalar::Int, value),
            Map::Store(inner, key, value) => {
                let inner = self.map_term(Meaning::Map(inner))?;
                self.op(Op::Store, &[inner, key, value])
            }
            Map::Ite(test, yes, no) => {
                let args = [test, self.map_term(Meaning::Map(yes))?, self.map_term(Meaning::Map(no))?];
                self.op(Op::Ite, &args)
            }
        })?;
        self.maps.terms.insert(map, id);
        Ok(id)
    }
}

const NO_LENGTH: &str = "an SMT-LIB array has no length; give it one with `sized`";
