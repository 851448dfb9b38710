//! Splitting a check into one for each law, as a test suite runs it.

use super::builder::{Check, UnderTest};
use super::caller::Caller;
use super::session::Session;
use crate::Error;
use crate::law::{Law, Subject};

impl Check<'_> {
    /// The laws that the check would test. This starts its engine, to ask for the offer.
    pub(crate) fn applicable_laws(&self) -> Result<Vec<Law>, Error> {
        let offer = self.start_engine(None, None)?.offer().clone();
        let agenda = Session::new(self, &offer, &self.validate()?, 0).agenda;
        let laws: Vec<Law> = agenda.laws.iter().filter(|law| !law.is_pseudo()).collect();
        if !laws.iter().any(|law| self.under_test.is_derived() || law.subject() == Subject::Engine) {
            return Err(Error::Usage(format!("no law applies to `{}`", offer.name)));
        }
        Ok(laws)
    }

    /// The check of one law, which starts the engine only if the law is about it.
    pub(crate) fn only(mut self, law: Law) -> Self {
        if law.subject() != Subject::Engine {
            self.under_test = UnderTest::Derived;
        }
        // The tests run side by side already.
        self.budget.jobs.get_or_insert(1);
        self.laws([law.name()])
    }

    /// Names the test that an isolated engine's process runs. The suite's threads have no names.
    pub(crate) fn in_test(self, name: String) -> Self {
        Check { caller: Caller::Test(name), ..self }
    }
}
