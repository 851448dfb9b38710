//! Engines for the languages of flat code. They work from a program's bytes, as an engine for real binaries does.
//!
//! `executor.rs` answers syncrete's requests, `control.rs` forks and jumps, and `riscv/` and `evm/` each run one
//! instruction. A concrete run is the same code on literals, where every term folds.

pub mod control;
pub mod evm;
mod executor;
pub mod explore;
pub mod memory;
mod parts;
pub mod riscv;
pub mod thread;
pub mod words;

pub use executor::Machine;
pub use parts::Parts;
