//! Results as text, JSON and pictures.

mod diagnostics;
mod words;

pub use diagnostics::diagnostic_json;
mod annotations;
mod words;

pub use annotations::annotation;
pub use words::{clip, count, grouped};
