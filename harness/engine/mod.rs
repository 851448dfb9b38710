//! Engines: the trait that authors implement, the derived engine, and the protocol for engines in other languages.
//!
//! The laws see all of them as a [`Backend`].

mod backend;
mod batch;
mod bridge;
mod child;
mod decode;
mod derived;
mod encode;
mod fresh;
mod functions;
mod interface;
mod json;
mod launcher;
mod loose;
mod operators;
mod panics;
mod reply;
mod serve;
mod transcript;
mod watch;

pub use backend::{Answer, Backend, Failure, MALFORMED, Request, StateResult, Stored};
pub use bridge::{Bridge, Factory};
pub use child::{Child, Launch, SLOW_START};
pub use derived::Derived;
pub use encode::{history_line, request_line};
pub use interface::{Engine, Mode, Offer, Operation, Path, Refusal, Reply, Successor};
pub use operators::offered_operators;
pub use panics::catch;
pub use reply::{read_reply, read_request};
#[cfg(feature = "cli")]
pub use serve::serve_derived;
pub use serve::{serve, serve_and_exit};
pub use transcript::Transcript;
pub use watch::{Question, Watch};
