//! The commands that a language author uses on a spec: `lint`, `run`, `fuzz`, `mutate` and `explain`.

#[path = "../support/mod.rs"]
mod support;

mod code;
mod explain;
mod format;
mod fuzz;
mod hard;
mod laws;
mod mutate;
mod run;
mod shorthands;
mod variants;
