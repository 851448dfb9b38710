//! Each law fails when what it tests is broken.
