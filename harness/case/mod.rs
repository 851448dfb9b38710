//! Cases: generating, shrinking and saving them. This layer does not know what makes a case fail.

mod aim;
pub mod corpus;
mod edits;
mod enumerate;
mod expressions;
mod file;
mod generator;
mod grammar;
mod input;
mod programs;
mod public;
mod roles;
mod shrink;
mod values;

pub use edits::{Editor, Pass, resembles};
pub use enumerate::Enumeration;
pub use file::{Saved, parse};
pub use generator::Generator;
pub use grammar::Grammar;
pub use input::{Input, Parts};
pub use public::{Case, Cases};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use public::{CaseOf, Language};
pub use shrink::{Probe, Shrinker};
