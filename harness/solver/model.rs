//! From a solver's model to a state. An array is asked for its length, and its elements at the indexes that are read.
//! A map is asked for its default, and for each key that is read with its value.

use super::encode::Encoding;
use super::keys::Keys;
use crate::term::{Arena, Map, Scalar, Sort, Val, Variable};

/// The longest array or period of a stream in a model.
pub const MAX_LENGTH: u64 = 1 << 16;

pub struct SolverModel {
    /// `None` if it is too large.
    pub state: Option<Vec<Val>>,
    /// The largest of the encoding's sizes.
    pub largest_size: u64,
}

/// The terms whose values make up a state, with their sorts: the sizes, the indexes, and then each variable's own.
pub fn questions(arena: &Arena, encoding: &Encoding) -> Vec<(String, Sort)> {
    let integers = encoding.sizes.iter().chain(&encoding.indexes);
    let mut asked: Vec<(String, Sort)> = integers.map(|term| (term.clone(), Sort::Int)).collect();
    for &var in &encoding.variables {
        match arena.vars()[var].sort {
            Sort::Array(element) => {
                asked.push((format!("v{var}_len"), Sort::Int));
                asked.extend(encoding.indexes.iter().map(|index| (format!("(v{var} {index})"), element.into())));
            }
            Sort::Stream(element) => {
                asked.extend((0..encoding.draws.max(1)).map(|draw| (format!("(v{var} {draw})"), element.into())));
            }
            Sort::Map(key, value) => {
                let Some(keys) = encoding.keys.get(&key) else { continue };
                asked.extend(keys.spare.iter().map(|spare| (format!("(v{var} {spare})"), value.into())));
                for at in &keys.asked {
                    asked.extend([(at.clone(), key.into()), (format!("(v{var} {at})"), value.into())]);
                }
            }
            sort @ (Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_)) => asked.push((format!("v{var}"), sort)),
        }
    }
    asked
}

/// Reads the answers to [`questions`]. A variable that the query does not name has its default value.
pub fn assemble(arena: &Arena, encoding: &Encoding, answers: Vec<Val>) -> SolverModel {
    let mut answers = answers.into_iter();
    let sizes = answers.by_ref().take(encoding.sizes.len());
    let largest_size = sizes.map(|size| size.count().map_or(u64::MAX, |size| size as u64)).max().unwrap_or(0);
    if largest_size > MAX_LENGTH {
        return SolverModel { state: None, largest_size };
    }
    let indexes: Vec<Option<usize>> =
        answers.by_ref().take(encoding.indexes.len()).map(|index| index.count()).collect();
    let mut state: Vec<Val> = arena.vars().iter().map(Variable::default_value).collect();
    for &var in &encoding.variables {
        let sort = arena.vars()[var].sort;
        state[var] = match sort {
            Sort::Array(element) => Val::list(sort, array_items(element.into(), &indexes, &mut answers)),
            Sort::Stream(_) => Val::list(sort, answers.by_ref().take(encoding.draws.max(1) as usize).collect()),
            Sort::Map(key, value) => {
                let map = encoding.keys.get(&key).and_then(|keys| map_of(key, value, keys, &mut answers));
                map.map_or(Val::zero(sort), Val::Map)
            }
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) => answers.next().unwrap_or(Val::zero(sort)),
        };
    }
    SolverModel { state: Some(state), largest_size }
}

/// Takes a length, and an element for each index. The elements that are never read are zero.
fn array_items(element: Sort, indexes: &[Option<usize>], answers: &mut impl Iterator<Item = Val>) -> Vec<Val> {
    let length = answers.next().and_then(|length| length.count()).unwrap_or(0);
    let mut items = vec![Val::zero(element); length];
    for (index, value) in indexes.iter().zip(answers) {
        if let Some(item) = index.and_then(|index| items.get_mut(index)) {
            *item = value;
        }
    }
    items
}

/// Takes a default if there is a spare key, and then each key with its value.
fn map_of(key: Scalar, value: Scalar, keys: &Keys, answers: &mut impl Iterator<Item = Val>) -> Option<Map> {
    let default = if keys.spare.is_some() { answers.next()? } else { Val::zero(value.into()) };
    let entries: Vec<(Val, Val)> = keys.asked.iter().filter_map(|_| answers.next().zip(answers.next())).collect();
    Map::new(key, default, entries)
}
