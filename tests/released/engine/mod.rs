//! Engines that were written for the first release. They pass, and are asked nothing that they could not read.

// The child's replies need a descriptor of their own, which takes a Unix shell.
#[cfg(unix)]
mod child;
mod in_process;
#[cfg(unix)]
mod protocol;
#[cfg(unix)]
mod while_json;

/// The laws that an engine with every operation is held to on While.
const ENGINE_LAWS: [&str; 12] = [
    "subst-expr",
    "subst-bool",
    "step-complete",
    "step-correct",
    "pc-coverage",
    "pc-refinement",
    "pc-disjoint",
    "run-complete",
    "run-correct",
    "run-disjoint",
    "concrete-agreement",
    "simplify-sound",
];

/// The `fun`s of the bundled languages.
const FUNS: [&str; 2] = ["quotient", "overflows"];
