//! The laws. Each is written once, against a [`Backend`](crate::engine::Backend), with the concrete side as the truth.

mod catalog;
mod derivation;
mod evidence;
mod interpreter;
mod judge;
mod language;
mod mass;
mod paths;
mod step;
mod tally;
mod terms;
pub mod verdict;

pub use catalog::{Family, Law, Plan, Set, Subject};
pub use evidence::{Evidence, TraceRow};
pub use judge::{Judge, Violation};
pub use tally::{ROUND_BUCKETS, SIZE_BUCKET, Stats, Tally};
