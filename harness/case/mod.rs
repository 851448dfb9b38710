//! Cases: generating, shrinking and saving them. This layer does not know what makes a case fail.

mod aim;
mod conditions;
pub mod corpus;
mod edits;
mod enumerate;
mod expressions;
mod file;
mod generator;
mod grammar;
mod idioms;
mod input;
mod moves;
mod patterns;
mod programs;
mod public;
mod resemble;
mod roles;
mod shrink;
mod simpler;
mod values;

pub use edits::{Editor, Pass};
pub use enumerate::Enumeration;
pub use file::{Saved, parse};
pub use generator::Generator;
pub use grammar::Grammar;
pub use input::{Input, Parts};
pub use public::{Case, Cases};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use public::{CaseOf, Language};
pub use resemble::{is_alike, resembles};
pub use shrink::{Probe, Shrinker};
