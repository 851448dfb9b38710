//! The flags, exit statuses and JSON keys of every command.

mod flags;
mod keys;
mod results;
mod shape;
