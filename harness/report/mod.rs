//! Results as text, JSON and pictures.

mod annotations;
mod diagnostics;
mod words;

pub use annotations::annotation;
pub use diagnostics::diagnostic_json;
pub use words::{clip, count, grouped};
