//! What the first release promised, as tests that are never edited.
//!
//! 1. A program that was written against its Rust API, its commands, its spec language or its engine protocol keeps
//!    working: `api`, `commands` and `engine`.
//! 2. The specs, cases, reports and baselines that were stored with it open whole: `stored` and `workload`.
//!
//! If one of these tests fails, a user's program or file has broken too, so mend syncrete and not the test. They let
//! later releases add things. None rests on the wording of a message, on the cases that a seed gives, or on the case
//! that shrinking ends at. They read no file outside this folder but the manifest.

// Neither a deprecation nor a later compiler's lints may force an edit here.
#![allow(deprecated, clippy::all)]

mod api;
mod commands;
mod engine;
mod stored;
mod support;
mod workload;
