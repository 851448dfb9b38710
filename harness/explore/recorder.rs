//! Watching the execution tree, which an exploration does not keep.

use crate::semantics::Transition;

/// Is told how the execution tree grows. It numbers the nodes as it likes, but the root is 0.
pub trait TreeRecorder {
    /// One side of a fork. Gives the node that it leads to.
    fn fork(&mut self, from: usize, step: &Transition) -> usize;

    /// A step that every input which comes this far takes. Gives the node that it leads to.
    fn go_straight(&mut self, from: usize, step: &Transition) -> usize;

    /// The next of the exploration's paths ends here.
    fn end(&mut self, at: usize);
}
