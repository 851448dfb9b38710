//! The one way to go along the paths of a program.

use super::Config;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    DepthFirst,
    BreadthFirst,
}

/// The paths that are still open: where each has got to, and what its user keeps about the way there.
///
/// A user takes the [next](Walk::next) path, and either ends it or [forks](Walk::fork) it into its successors.
#[derive(Debug)]
pub struct Walk<Trail> {
    order: Order,
    open: VecDeque<(Config, Trail)>,
}

impl<Trail> Walk<Trail> {
    pub fn new(order: Order) -> Walk<Trail> {
        Walk { order, open: VecDeque::new() }
    }

    /// Forgets any open path, and starts one at `root`.
    #[inline]
    pub fn start(&mut self, root: Config, trail: Trail) {
        self.open.clear();
        self.open.push_back((root, trail));
    }

    #[inline]
    pub fn next(&mut self) -> Option<(Config, Trail)> {
        self.open.pop_back()
    }

    /// Opens a path for each successor. In either order, the first of them is taken before the others.
    #[inline]
    pub fn fork(&mut self, successors: impl DoubleEndedIterator<Item = (Config, Trail)>) {
        match self.order {
            Order::DepthFirst => successors.rev().for_each(|path| self.open.push_back(path)),
            Order::BreadthFirst => successors.for_each(|path| self.open.push_front(path)),
        }
    }

    pub fn open_paths(&self) -> usize {
        self.open.len()
    }
}
