//! Cases: generating, shrinking and saving them. This layer does not know what makes a case fail.

pub mod corpus;
mod enumerate;
mod file;
mod generate;
mod grammar;
mod input;
mod odds;
mod public;
mod relocation;
mod shape;
mod shrink;
mod swarm;
#[cfg(test)]
mod tests;
mod weights;

pub use enumerate::Enumeration;
pub use file::{Saved, parse};
pub use generate::Generator;
pub use grammar::{Grammar, LOOP_ROLE, Stage, Task};
pub use input::{Input, Parts, Start};
pub use public::{Case, Cases};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use public::{CaseOf, Language};
pub use relocation::{Edit, Labels};
pub use shape::Shape;
pub use shrink::{Editor, General, Passed, Probe, Shrinker};
