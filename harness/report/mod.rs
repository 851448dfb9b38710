//! Results as text, JSON and pictures.

mod annotations;
mod diagnostics;
mod json;
mod text;
mod words;

pub use annotations::annotation;
pub use diagnostics::diagnostic_json;
pub use json::json;
pub use text::text;
pub use words::{clip, count, grouped};

#[cfg(feature = "cli")]
mod latex;
#[cfg(feature = "cli")]
mod paths;
#[cfg(feature = "cli")]
mod svg;
#[cfg(feature = "cli")]
mod tree;
#[cfg(feature = "cli")]
mod typeset;

#[cfg(feature = "cli")]
pub use {
    latex::rules_latex,
    paths::{Explored, Texts},
    typeset::rules_text,
    words::printable,
};
