//! Hand-written symbolic engines for syncrete's bundled languages and those in `specs/`, on its public API alone.
//!
//! To read one as an example, start at `executor.rs`, then a file in `languages/`; for flat code, at `machines/`.
//! Nothing there knows of a fault: each fault in `faults/` swaps one part of a correct engine for a wrong one.
//!
//! ```
//! use syncrete_engines::Language;
//!
//! let spec = Language::Arrays.spec();
//! syncrete::check(&spec).engine(|| Language::Arrays.engine(&spec)).cases(500).assert();
//! ```

mod any;
mod defined;
mod executor;
mod explore;
pub mod faults;
mod languages;
mod machines;
mod model;
mod parts;
mod plain;
mod prune;
mod simplify;

pub use any::AnyExecutor as Executor;
pub use languages::Language;
