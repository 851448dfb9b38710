//! Engines in child processes: every form of reply, and every fault.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod added;
mod avoidance;
mod batches;
mod bugs;
mod evaluate;
mod faults;
mod maps;
mod mass;
mod mock;
mod notes;
mod respell;
mod restarts;
mod serve;
mod shirk;
mod variety;
mod verdicts;

use support::engines::{check, finding, laws, passes, text, untested};
