//! The part of an encoding that is about maps.
//!
//! A map is a function of its key, which every solver takes, where they differ on constant arrays. Maps differ only at
//! the keys that a query names or in their defaults, so an equality is stated at those keys and at one that is none of
//! them. Where a sort has no key to spare, it is stated at all.

use super::encode::{Application, Encoding, MOST_STATED};
use crate::term::{CellOrder, Map, Scalar, Sort, Val};

/// The keys of one sort that a query names.
#[derive(Default)]
pub struct Keys {
    /// Those at which a model needs the value of each map.
    pub asked: Vec<String>,
    /// A key that is none of those, at which each map holds its default. Without one, any default will do.
    pub spare: Option<String>,
    /// Those that are written, or are a literal's. They matter only to an equality.
    written: Vec<String>,
    equalities: Vec<MapEquality>,
}

/// A constant that says whether two maps are equal. If they are not, they differ at `{name}_at`.
struct MapEquality {
    name: String,
    left: String,
    right: String,
}

fn every_value(sort: Scalar, count: usize) -> Vec<String> {
    let value = |number: usize| match sort {
        Scalar::Bool => Val::Bool(number == 1),
        Scalar::Int | Scalar::Rat | Scalar::Bv(_) => Val::number(sort.into(), number),
    };
    (0..count).map(|number| value(number).smt()).collect()
}

impl Encoding {
    fn keys_of(&mut self, sort: Scalar) -> &mut Keys {
        self.keys.entry(sort).or_default()
    }

    pub(super) fn note_entries(&mut self, map: &Map) {
        let keys = map.entries().take(MOST_STATED as usize).map(|(key, _)| key.smt());
        self.keys_of(map.key_sort()).written.extend(keys);
    }

    /// `select` or `store`.
    pub(super) fn one_key(&mut self, key: Scalar, application: &Application<'_>) -> String {
        let keys = self.keys_of(key);
        if application.sort.is_map() {
            keys.written.push(application.args[1].clone());
            application.fill("(ite (= i {b}) {c} ({a} i))")
        } else {
            keys.asked.push(application.args[1].clone());
            application.fill("({a} {b})")
        }
    }

    /// A load or a store of the cells of a word of the sort `word`.
    pub(super) fn cells(&mut self, order: CellOrder, word: Sort, application: &Application<'_>) -> Option<String> {
        let Sort::Map(key, Scalar::Bv(width)) = application.operand_sort else { return None };
        let width = usize::from(width);
        let count = word.width()? as usize / width;
        let [map, first, value] = application.args else { return None };
        let address = |offset: usize| format!("(bvadd {first} {})", Val::number(key.into(), offset).smt());
        let keys = self.keys_of(key);
        if !application.sort.is_map() {
            keys.asked.extend((0..count).map(address));
            let from_low_end = (0..count).map(|place| format!("({map} {})", address(order.place(place, count))));
            return from_low_end.reduce(|low, high| format!("(concat {high} {low})"));
        }
        keys.written.extend((0..count).map(address));
        let mut text = String::new();
        for offset in (0..count).rev() {
            let low = order.place(offset, count) * width;
            text += &format!("(ite (= i {}) ((_ extract {} {low}) {value}) ", address(offset), low + width - 1);
        }
        Some(format!("{text}({map} i){}", ")".repeat(count)))
    }

    /// Declares the constant `name`, which says whether the two operands are equal.
    pub(super) fn map_equality(&mut self, name: &str, key: Scalar, application: &Application<'_>) {
        self.line(format!("(declare-const {name} Bool) (declare-const {name}_at {})", Sort::from(key).smt()));
        let [left, right] = [0, 1].map(|place| application.args[place].clone());
        let keys = self.keys_of(key);
        keys.asked.push(format!("{name}_at"));
        keys.equalities.push(MapEquality { name: name.into(), left, right });
    }

    pub(super) fn state_map_equalities(&mut self) {
        let mut all = std::mem::take(&mut self.keys);
        for (number, (&sort, keys)) in all.iter_mut().enumerate() {
            if !keys.equalities.is_empty() {
                keys.asked.append(&mut keys.written);
            }
            keys.asked.sort_unstable();
            keys.asked.dedup();
            if !keys.equalities.is_empty() {
                self.cover_other_keys(sort, format!("spare{number}"), keys);
            }
            for MapEquality { name, left, right } in &keys.equalities {
                let same = |key: &String| format!("(= ({left} {key}) ({right} {key}))");
                let everywhere: Vec<String> = keys.asked.iter().chain(&keys.spare).map(same).collect();
                let at_witness = same(&format!("{name}_at"));
                self.line(format!("(assert (ite {name} (and true {}) (not {at_witness})))", everywhere.join(" ")));
            }
        }
        self.keys = all;
    }

    /// A spare key exists whatever the named ones are, so asking for one rules out no model.
    fn cover_other_keys(&mut self, sort: Scalar, spare: String, keys: &mut Keys) {
        if let Some(count) = sort.value_count().filter(|&count| count <= keys.asked.len()) {
            keys.asked = every_value(sort, count);
            return;
        }
        self.line(format!("(declare-const {spare} {})", Sort::from(sort).smt()));
        for key in &keys.asked {
            self.line(format!("(assert (distinct {spare} {key}))"));
        }
        keys.spare = Some(spare);
    }
}
