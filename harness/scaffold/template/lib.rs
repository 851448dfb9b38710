//! Your symbolic engine goes here. `tests/engine/mod.rs` is where syncrete calls it.
