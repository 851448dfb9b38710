//! Hand-written engines.
