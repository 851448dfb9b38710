//! Results as text, JSON, XML and pictures.

mod diagnostics;
mod summary;
mod text;
mod untrusted;
mod words;

pub use diagnostics::diagnostic_json;
pub use untrusted::Untrusted;
pub use words::{clip, count, grouped};

#[cfg(feature = "cli")]
mod annotations;
#[cfg(feature = "cli")]
mod html;
#[cfg(feature = "cli")]
mod json;
#[cfg(feature = "cli")]
mod junit;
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
    annotations::{annotation, annotations},
    html::html,
    json::json,
    junit::junit,
    latex::rules_latex,
    paths::{Explored, Texts},
    text::text,
    typeset::rules_text,
    words::printable,
};
