//! Where programs and states come from, and how one is made again.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;

/// What a library's generator and its shrinker are given to arrive at one value. Each library has its own meaning
/// for the numbers.
pub type Input = Vec<u64>;

/// A library's generator and its shrinker.
///
/// A value depends only on `seed`, which is new for each, and on `number`, by which a source may vary the size of its
/// values. There is none if the author's generator rejects what it has drawn.
pub trait Source<T> {
    /// The library's name in a saved case.
    fn library(&self) -> &'static str;

    fn draw(&self, seed: u64, number: u64) -> Option<(T, Input)>;

    /// A value that has been simplified at random. Its parts are often zero, small or equal to each other.
    fn draw_simple(&self, seed: u64, number: u64) -> Option<(T, Input)>;

    /// The value of an input, which may come from a damaged file.
    fn build(&self, input: &[u64]) -> Option<T>;

    /// Offers values that are simpler than that of `input` by the library's lights, and goes on from each that is kept.
    fn shrink(&self, input: &[u64], offer: &mut dyn FnMut(T, Input) -> Answer);
}

/// What becomes of a value that a shrinker offers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Kept,
    Refused,
    /// It is refused, and no more are wanted.
    Enough,
}

/// Makes the source for one thread, since a proptest strategy need not be `Sync`.
pub type MakeSource<'a, T> = Box<dyn Fn() -> Box<dyn Source<T> + 'a> + Sync + 'a>;

/// A program or a state.
pub struct Item<T> {
    pub value: T,
    /// Its `Debug` form, which another thread can show, and whose length stands for its size.
    pub text: Arc<str>,
    /// `None` for one that no generator gave.
    pub input: Option<Input>,
}

impl<T: Debug> Item<T> {
    pub fn drawn((value, input): (T, Input)) -> Rc<Item<T>> {
        Rc::new(Item { text: format!("{value:?}").into(), value, input: Some(input) })
    }

    pub fn of(value: T) -> Rc<Item<T>> {
        Rc::new(Item { text: format!("{value:?}").into(), value, input: None })
    }
}

/// A type's serde impls, kept so that nothing else needs the bound.
pub struct Json<T> {
    pub write: fn(&T) -> serde_json::Result<String>,
    pub read: fn(&str) -> serde_json::Result<T>,
}

impl<T: Serialize + DeserializeOwned> Json<T> {
    pub fn new() -> Json<T> {
        Json { write: serde_json::to_string, read: |text| serde_json::from_str(text) }
    }
}

/// What the author has said of one type.
pub struct Supply<'a, T> {
    pub source: Option<MakeSource<'a, T>>,
    pub json: Option<Json<T>>,
}

impl<T> Default for Supply<'_, T> {
    fn default() -> Self {
        Supply { source: None, json: None }
    }
}

impl<'a, T> Supply<'a, T> {
    pub fn start(&self) -> Option<Box<dyn Source<T> + 'a>> {
        self.source.as_ref().map(|make| make())
    }
}
