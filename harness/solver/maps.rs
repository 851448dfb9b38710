//! The arrays of SMT-LIB that stand for an `Array`. They are total and it is not, so each use becomes ordinary terms.

use super::read::{Meaning, Read, SmtReader, malformed};
use crate::term::{Head, Id, Op, Scalar, Sort, Val, grow};
use rustc_hash::{FxHashMap, FxHashSet};

/// A constant array up to this length is read as a literal, which every engine can read back.
const LONGEST_LITERAL: u32 = 64;

pub(super) type MapId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Map {
    /// An array's elements, and zero beyond them.
    Base(Id),
    Const(Id),
    Store(MapId, Id, Id),
    Ite(Id, MapId, MapId),
}

/// What is asked of a map.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aspect {
    At(Id),
    /// The value at all but finitely many indexes.
    Default,
    /// The array of its first so many values.
    Sized(Id),
}

#[derive(Default)]
pub(super) struct Maps {
    all: Vec<(Map, Scalar)>,
    ids: FxHashMap<Map, MapId>,
    aspects: FxHashMap<(MapId, Aspect), Id>,
    /// Those that have turned out to be a `Map`, as terms.
    pub terms: FxHashMap<MapId, Id>,
    /// Steps that may have built no new node, which count towards the limit all the same.
    work: usize,
}

impl Maps {
    pub fn add(&mut self, map: Map, element: Scalar) -> MapId {
        *self.ids.entry(map).or_insert_with(|| {
            self.all.push((map, element));
            self.all.len() - 1
        })
    }

    pub fn get(&self, map: MapId) -> Map {
        self.all[map].0
    }

    pub fn element(&self, map: MapId) -> Scalar {
        self.all[map].1
    }
}

impl SmtReader<'_, '_> {
    /// `item` as a value of the given sort.
    pub(super) fn element(&mut self, item: Meaning, sort: Scalar) -> Read<Id> {
        let Meaning::Term(id) = item else { return malformed("an array stands where a scalar must") };
        let id = if sort == Scalar::Rat { self.real(id) } else { id };
        match (self.arena.sort(id), Sort::from(sort)) {
            (given, wanted) if given == wanted => Ok(id),
            (given, wanted) => malformed(format!("an array operator needs `{wanted}`, but is given `{given}`")),
        }
    }

    /// `None` if this is not an operation on maps.
    pub(super) fn on_maps(&mut self, name: &str, args: &[Meaning]) -> Read<Option<Meaning>> {
        Ok(Some(match (name, args) {
            ("select", &[Meaning::Map(map), index]) => {
                let index = self.element(index, Scalar::Int)?;
                Meaning::Term(self.aspect(map, Aspect::At(index))?)
            }
            ("store", &[Meaning::Map(map), index, value]) => {
                let element = self.maps.element(map);
                let stored = Map::Store(map, self.element(index, Scalar::Int)?, self.element(value, element)?);
                Meaning::Map(self.maps.add(stored, element))
            }
            ("ite" | "if", &[test, Meaning::Map(yes), Meaning::Map(no)])
                if self.maps.element(yes) == self.maps.element(no) =>
            {
                let test = self.element(test, Scalar::Bool)?;
                Meaning::Map(self.maps.add(Map::Ite(test, yes, no), self.maps.element(yes)))
            }
            ("=" | "distinct", [Meaning::Map(_), _, ..]) => {
                let mut links = Vec::new();
                for second in 1..args.len() {
                    for &first in &args[if name == "=" { second - 1 } else { 0 }..second] {
                        let equal = self.equal(first, args[second])?;
                        links.push(if name == "=" { equal } else { self.op(Op::Not, &[equal])? });
                    }
                }
                Meaning::Term(self.all(&links)?)
            }
            ("select" | "store" | "ite" | "=" | "distinct" | "+" | "-" | "*" | "<" | "<=" | ">" | ">=" | "not", _)
                if args.iter().any(|arg| matches!(arg, Meaning::Map(_))) =>
            {
                return malformed(format!("the arguments of `{name}` do not fit it"));
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn sized(&mut self, map: MapId, length: Id) -> Read<Id> {
        self.aspect(map, Aspect::Sized(length))
    }

    fn work(&mut self) -> Read<()> {
        self.maps.work += 1;
        self.within_limit(self.maps.work)
    }

    fn aspect(&mut self, id: MapId, aspect: Aspect) -> Read<Id> {
        if let Some(&known) = self.maps.aspects.get(&(id, aspect)) {
            return Ok(known);
        }
        self.work()?;
        let (map, element) = self.maps.all[id];
        let result = grow(|| match (map, aspect) {
            (Map::Ite(test, yes, no), _) => {
                let yes = self.aspect(yes, aspect)?;
                let no = self.aspect(no, aspect)?;
                if yes == no { Ok(yes) } else { self.op(Op::Ite, &[test, yes, no]) }
            }
            (Map::Base(array), Aspect::At(index)) => self.op(Op::Select, &[array, index]),
            (Map::Base(_), Aspect::Default) => Ok(self.arena.zero(element.into())),
            (Map::Base(array), Aspect::Sized(length)) if length == self.arena.op(Op::Len, &[array]) => Ok(array),
            (Map::Base(array), Aspect::Sized(length)) => {
                let zero = self.arena.zero(element.into());
                self.op(Op::Sized, &[array, length, zero])
            }
            (Map::Const(value), Aspect::Sized(length)) => {
                let count = self.arena.count(length).filter(|&count| count <= LONGEST_LITERAL);
                if let Some((item, count)) = self.arena.value(value).zip(count) {
                    return Ok(self.arena.lit(Val::list(Sort::Array(element), vec![item; count as usize])));
                }
                let empty = self.arena.zero(Sort::Array(element));
                self.op(Op::Sized, &[empty, length, value])
            }
            (Map::Const(value), _) => Ok(value),
            (Map::Store(_, place, value), Aspect::At(index)) if place == index => Ok(value),
            (Map::Store(inner, place, value), _) => {
                let before = self.aspect(inner, aspect)?;
                match aspect {
                    Aspect::At(index) if [index, place].iter().any(|&id| self.arena.head(id) != Head::Lit) => {
                        let hit = self.op(Op::Eq, &[index, place])?;
                        self.op(Op::Ite, &[hit, value, before])
                    }
                    Aspect::Sized(_) => self.op(Op::Store, &[before, place, value]),
                    _ => Ok(before),
                }
            }
        })?;
        self.maps.aspects.insert((id, aspect), result);
        Ok(result)
    }

    /// An index is stored to, or lies within a base, or holds the default. Maps are equal if they are at all three.
    fn equal(&mut self, left: Meaning, right: Meaning) -> Read<Id> {
        let (left, right) = match (left, right) {
            (Meaning::Map(left), Meaning::Map(right)) if self.maps.element(left) == self.maps.element(right) => {
                (left, right)
            }
            _ => return malformed("an array is compared with a value of another sort"),
        };
        let mut aspects = vec![Aspect::Default];
        let mut lengths = Vec::new();
        let mut pending = vec![right, left];
        let mut seen = FxHashSet::default();
        while let Some(map) = pending.pop() {
            self.work()?;
            match self.maps.all[map].0 {
                _ if !seen.insert(map) => {}
                Map::Base(array) => lengths.push(self.op(Op::Len, &[array])?),
                Map::Const(_) => {}
                Map::Store(inner, index, _) => {
                    aspects.push(Aspect::At(index));
                    pending.push(inner);
                }
                Map::Ite(_, yes, no) => pending.extend([no, yes]),
            }
        }
        if !lengths.is_empty() {
            aspects.push(Aspect::Sized(self.fold("+", Op::Add, &lengths)?));
        }
        let mut parts = Vec::new();
        for aspect in aspects {
            let sides = [self.aspect(left, aspect)?, self.aspect(right, aspect)?];
            if sides[0] != sides[1] {
                parts.push(self.op(Op::Eq, &sides)?);
            }
        }
        self.all(&parts)
    }
}
