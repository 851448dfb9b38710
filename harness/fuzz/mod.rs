//! Not built yet.

pub mod public {}
