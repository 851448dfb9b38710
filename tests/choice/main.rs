//! Languages that choose, and the notations of the textbooks.

#[path = "../support/mod.rs"]
mod support;

mod brute_force;
mod claims;
mod laws;
mod notation;
mod runs;
