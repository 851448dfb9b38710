//! Why a step or a run stops short. Each limit is a count, never a clock, so results repeat.

use crate::term::Id;
use std::fmt;

/// Rule applications in one run of `check`.
pub const CHECK_FUEL: u64 = 1 << 10;
/// Rule applications in an example, or in a case that is long on purpose.
pub const LONG_FUEL: u64 = 1_000_000;
/// Rule applications in `run`.
pub const RUN_FUEL: u64 = 10_000_000;
/// Nodes that one run or exploration may add to the arena.
pub const MAX_NODES: usize = 1 << 22;
/// Successors of one symbolic step.
pub const MAX_SUCCESSORS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    /// A number, an array or a map grew too long.
    Value,
    /// The run's values and expressions are so large that its steps cost far more than their fuel.
    Work,
    Nodes,
    Successors,
    /// A jump to a symbolic address would have too many successors.
    Landings,
    /// The run came back to a configuration that it had been in.
    Cycle,
    /// Its choices lead to too many different configurations.
    Configurations,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::Fuel => "the fuel ran out",
            Limit::Value => "a value grew past the limit on its size",
            Limit::Work => "its values and expressions grew too large for the fuel",
            Limit::Nodes => "its terms grew past the limit of 2^22 nodes",
            Limit::Successors => "one step has over 4,096 successors",
            Limit::Landings => "it jumps to a symbolic address, and the code has over 4,095 places to land on",
            Limit::Cycle => "it repeats a configuration, so it never ends",
            Limit::Configurations => "its choices lead to more configurations than the limit",
        })
    }
}

/// Why there is no concrete step. An outcome such as `error` is not among these: it is a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Limit(Limit),
    /// No rule applies to this statement, so the spec has a gap.
    Stuck(Id),
}
