//! The laws. Each is written once, against a [`Backend`](crate::engine::Backend), with the concrete side as the truth.
//!
//! A [`Judge`] takes a case through the [`families`] of laws. Each family owns its buffers, and all of them work in
//! one [`Court`], which holds the terms, the engine and the counts.

mod agenda;
mod batches;
mod catalog;
mod choice;
mod closer;
mod court;
mod evidence;
mod exhibits;
mod expected;
mod families;
mod fates;
mod fault;
mod judge;
mod link;
pub mod ruling;
mod runs;
mod starts;
mod tally;
#[cfg(test)]
mod tests;

pub use agenda::{Agenda, Skip};
pub use catalog::{Family, Law, Subject};
pub use closer::{ProofSubject, ProofTally};
pub use court::{Court, Violation};
pub use evidence::{Evidence, Row, TraceRow};
pub use families::example::example_input;
pub use fates::{Fate, Item, Miss, Undecided};
pub use fault::Fault;
pub use judge::Judge;
pub use tally::{EarlyCut, ROUND_BUCKETS, SIZE_BUCKET, Stats, Tally};
