//! Engines in child processes: every form of reply, and every fault.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod added;
mod avoidance;
mod batches;
mod bugs;
mod choice;
mod concrete;
mod evaluate;
mod faults;
mod hello;
mod machines;
mod maps;
mod mass;
mod meanings;
mod mock;
mod notes;
mod respell;
mod rest;
mod restarts;
mod roles;
mod serve;
mod shirk;
mod variety;
mod verdicts;

use support::engines::{check, finding, laws, passes, text, untested};
