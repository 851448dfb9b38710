//! Random specs, and testing the harness on them.

#[cfg(feature = "cli")]
pub mod campaign;
mod draft;
mod drafter;
mod dressing;
mod machine;
mod odd;
mod sorts;
mod violation;
mod vocabulary;

use crate::spec::Code;
use crate::term::Choices;
use crate::{Error, Spec};
use draft::Draft;
use std::fmt;
use std::ops::Range;

/// One spec in this many has flat code.
const MACHINE_ONE_IN: usize = 6;
/// The lengths of the runs of choices that shrinking changes at once.
const RUN_LENGTHS: [usize; 7] = [64, 16, 8, 4, 3, 2, 1];
/// A run starts this many times within the length of one.
const RUN_OVERLAP: usize = 4;

/// A random spec that is in the rule format, to test a tool that takes any spec. It displays as its `.sos` file.
///
/// It may have several premises in a rule, simultaneous updates, outcomes, many triggers, any mix of sorts, or
/// flat code. Its rules may be undefined or use a draw twice, so `definedness` and `fresh-samples` need not hold of it.
///
/// ```
/// let random = syncrete::RandomSpec::new(7);
/// syncrete::check(&random.spec()?).laws(["step-correct", "step-complete"]).cases(200).assert();
///
/// let (text, code) = random.violation();
/// let found = match syncrete::Spec::parse(text) {
///     Ok(spec) => spec.lint()[0].code(),
///     Err(syncrete::Error::Spec(diagnostics)) => diagnostics[0].code(),
///     Err(error) => return Err(error),
/// };
/// assert_eq!(found, code);
/// # Ok::<(), syncrete::Error>(())
/// ```
#[derive(Clone)]
pub struct RandomSpec {
    /// What it was made from.
    choices: Vec<u64>,
    draft: Draft,
    violated: String,
    code: Code,
}

impl RandomSpec {
    /// The spec that this seed gives. A later version of syncrete may give another.
    pub fn new(seed: u64) -> RandomSpec {
        RandomSpec::draw(Choices::recording(seed, 0))
    }

    fn draw(mut choices: Choices) -> RandomSpec {
        let (mut draft, violated, code) = if choices.chance(1, MACHINE_ONE_IN) {
            let (draft, is_encoded) = machine::draft(&mut choices);
            let mut violated = draft.clone();
            let code = machine::violate(&mut violated, &mut choices, is_encoded);
            (draft, violated, code)
        } else {
            let draft = drafter::draft(&mut choices);
            let mut violated = draft.clone();
            drafter::add_integers(&mut violated);
            let code = violation::violate(&mut violated, &mut choices);
            (draft, violated, code)
        };
        dressing::dress(&mut draft, &mut choices);
        RandomSpec { choices: choices.recorded().into(), draft, violated: violated.to_string(), code }
    }

    /// Reads the spec. An error here is a bug in syncrete.
    pub fn spec(&self) -> Result<Spec, Error> {
        Spec::parse(&self.to_string())
    }

    /// The text with one violation of the format put in, and the diagnostic code that must reject it.
    pub fn violation(&self) -> (&str, &'static str) {
        (&self.violated, self.code.name())
    }

    /// Simpler random specs near this one, the boldest changes first. Going from one to the next always ends.
    pub fn shrink(&self) -> impl Iterator<Item = RandomSpec> + use<> {
        let choices = self.choices.clone();
        let size = self.size();
        let changed = runs(choices.len()).flat_map(move |run| simplified(&choices, run));
        changed.map(|choices| RandomSpec::draw(Choices::replay(choices))).filter(move |simpler| simpler.size() < size)
    }

    fn size(&self) -> (usize, usize) {
        (self.to_string().len(), self.violated.len())
    }
}

fn runs(choices: usize) -> impl Iterator<Item = Range<usize>> {
    RUN_LENGTHS.into_iter().flat_map(move |length| {
        let starts = (0..choices).step_by(length.div_ceil(RUN_OVERLAP));
        starts.map(move |start| start..choices.min(start + length))
    })
}

/// The choices with a run of them deleted, zeroed, and lowered by one.
fn simplified(choices: &[u64], run: Range<usize>) -> [Vec<u64>; 3] {
    let with = |middle: &[u64]| [&choices[..run.start], middle, &choices[run.end..]].concat();
    let lowered: Vec<u64> = choices[run.clone()].iter().map(|choice| choice.saturating_sub(1)).collect();
    [with(&[]), with(&vec![0; run.len()]), with(&lowered)]
}

/// An entry of a table, with a chance in proportion to its weight.
fn weighted<T: Copy>(choices: &mut Choices, table: &[(usize, T)]) -> T {
    let entries: Vec<T> = table.iter().flat_map(|&(weight, entry)| std::iter::repeat_n(entry, weight)).collect();
    entries[choices.below(entries.len())]
}

impl fmt::Display for RandomSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.draft)
    }
}

impl fmt::Debug for RandomSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.draft)
    }
}
