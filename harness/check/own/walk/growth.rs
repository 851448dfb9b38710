//! A bound on σ and φ. As trees they may double with each round of a loop, and their text is all that shows it.

use std::fmt::{self, Debug, Write};

/// The first steps are not measured, since measuring costs as much as a step.
const MEASURED_FROM: usize = 4;
/// What one step may add to the text, besides some copies of the program.
const BYTES_IN_A_STEP: usize = 1024;
const COPIES: usize = 4;

pub struct Growth<'g> {
    programs: &'g dyn Debug,
    identity: &'g dyn Debug,
    steps: usize,
    /// It is worked out only once a text is long enough for that to matter.
    limit: Option<usize>,
}

impl<'g> Growth<'g> {
    pub fn new(programs: &'g dyn Debug, identity: &'g dyn Debug, steps: usize) -> Growth<'g> {
        Growth { programs, identity, steps, limit: None }
    }

    /// Whether `terms` are larger than steady growth would make them in all the steps that there are.
    pub fn is_too_large(&mut self, depth: usize, terms: &dyn Debug) -> bool {
        if depth < MEASURED_FROM {
            return false;
        }
        if self.limit.is_none() && !is_longer(terms, self.steps.saturating_mul(BYTES_IN_A_STEP)) {
            return false;
        }
        let limit = self.limit.get_or_insert_with(|| {
            let step = BYTES_IN_A_STEP + COPIES * format!("{:?}", self.programs).len();
            step.saturating_mul(self.steps).saturating_add(COPIES * format!("{:?}", self.identity).len())
        });
        is_longer(terms, *limit)
    }
}

/// Formats no more of `value` than it takes to tell.
fn is_longer(value: &dyn Debug, bytes: usize) -> bool {
    struct Room(usize);

    impl Write for Room {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
            Ok(())
        }
    }

    write!(Room(bytes), "{value:?}").is_err()
}
