//! Symbolic execution of one program with the derived semantics.
