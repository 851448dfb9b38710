//! Symbolic execution of one program with the derived semantics.
//!
//! The [`explorer`] follows paths. At a fork it asks the path's [`facts`], and then looks for [`inputs`] that take each
//! side. When a path has ended, a concrete run has to [`confirm`] it, and it is given its [`chance`].

mod assumption;
mod cells;
mod chance;
mod choosing;
mod confirm;
mod exploration;
mod explorer;
mod facts;
mod inputs;
mod public;
mod recorder;
mod settings;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use assumption::UndefinedAssumption;
pub use cells::cells;
pub use chance::{CONFIDENCE, Chance, Chances, UndefinedQuery};
pub use exploration::{Cutoff, Exploration, FollowedPath, Reachability};
pub use explorer::explore;
pub use public::{ExploreOptions, ExploredPath};
pub use recorder::TreeRecorder;
#[cfg(feature = "cli")]
pub use settings::PosteriorQuery;
pub use settings::{ExploreSettings, PathLimits};
