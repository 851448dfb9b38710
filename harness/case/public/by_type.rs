//! Cases for the libraries that generate by type: quickcheck and `arbitrary`.

use super::{Case, Cases};
use std::marker::PhantomData;

/// Names a spec as a type, since quickcheck and `arbitrary` generate by type alone.
pub trait Language: 'static {
    /// The generator. Keep it in a `static`, so that the spec is read once.
    fn cases() -> &'static Cases;
}

/// A [`Case`] of the language `L`, as a quickcheck `Arbitrary` that shrinks and as an `arbitrary::Arbitrary`.
pub struct CaseOf<L>(Case, PhantomData<fn() -> L>);

impl<L> std::ops::Deref for CaseOf<L> {
    type Target = Case;
    fn deref(&self) -> &Case {
        &self.0
    }
}

impl<L> Clone for CaseOf<L> {
    fn clone(&self) -> Self {
        CaseOf(self.0.clone(), PhantomData)
    }
}

impl<L> std::fmt::Debug for CaseOf<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "quickcheck")]
impl<L: Language> quickcheck::Arbitrary for CaseOf<L> {
    fn arbitrary(random: &mut quickcheck::Gen) -> Self {
        // quickcheck's own integers favour a few special values, which would make a few special cases.
        let bytes: Vec<u64> = (0..256).collect();
        let seed = (0..8).fold(0, |seed, _| seed << 8 | random.choose(&bytes).unwrap_or(&0));
        CaseOf(L::cases().sample(seed), PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(|case| CaseOf(case, PhantomData)))
    }
}

#[cfg(feature = "arbitrary")]
impl<'a, L: Language> arbitrary::Arbitrary<'a> for CaseOf<L> {
    fn arbitrary(bytes: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(CaseOf(L::cases().arbitrary(bytes)?, PhantomData))
    }
}
