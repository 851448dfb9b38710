//! Results as text, JSON and pictures.

mod words;

pub use words::{clip, count, grouped};
