//! Results as text, JSON, XML and pictures.

mod execution;
mod mutation;
mod page;
pub mod paths;
mod proofs;
mod summary;
mod text;
mod timings;
mod untested;
mod untrusted;
mod wide;
mod words;

pub use untrusted::Untrusted;
#[cfg(feature = "cli")]
pub use untrusted::without_runner_commands;
pub use words::{clip, count, grouped};

#[cfg(feature = "cli")]
mod annotations;
#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
mod html;
#[cfg(feature = "cli")]
mod json;
#[cfg(feature = "cli")]
mod junit;
#[cfg(feature = "cli")]
mod latex;
#[cfg(feature = "cli")]
pub mod linted;
#[cfg(feature = "cli")]
mod manual;
#[cfg(feature = "cli")]
mod mutate_command;
#[cfg(feature = "cli")]
pub mod trace;
#[cfg(feature = "cli")]
mod typeset;

#[cfg(feature = "cli")]
pub use {
    annotations::{annotation, annotations},
    campaign::{campaign_json, campaign_text},
    html::html,
    json::{diagnostic_json, json},
    junit::junit,
    latex::rules_latex,
    manual::{explanation, explanations},
    mutate_command::{mutation_json, mutation_text},
    text::{closing_text, finding_text, text},
    timings::{timings_json, timings_text},
    typeset::rules_text,
};
