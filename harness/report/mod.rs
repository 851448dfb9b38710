//! Results as text, JSON and pictures.

mod diagnostics;
mod words;

pub use diagnostics::diagnostic_json;
pub use words::{clip, count, grouped};
