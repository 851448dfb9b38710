//! What the commands print and write, read back by the programs that it is meant for.

#[path = "../support/mod.rs"]
mod support;

mod ci;
mod page;
mod pictures;
mod schemas;
mod text;

use support::scene::{HOSTILE, MARKUP_SPEC, Scene};
