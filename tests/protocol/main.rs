//! Engines in child processes: every form of reply, and every fault.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod added;
mod batches;
mod evaluate;
mod faults;
mod mass;
mod mock;
mod notes;
mod respell;
mod restarts;
mod serve;
mod variety;

use support::engines::{check, finding, laws, passes, text};
