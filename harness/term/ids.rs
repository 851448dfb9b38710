//! The numbers of what a spec declares. Each kind has its own type, so that one cannot index the list of another.

/// Defines a number that indexes a [`TiVec`](typed_index_collections::TiVec) of one kind of thing.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        impl $name {
            /// Its place in the order of declaration.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            #[inline(always)]
            fn from(index: usize) -> $name {
                $name(index as u32)
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(id: $name) -> usize {
                id.index()
            }
        }
    };
}
pub(crate) use id_type;

id_type! {
    /// A statement operator.
    OperatorId
}

id_type! {
    /// A `fun`.
    FunId
}

id_type! {
    /// An outcome. The first is `done`.
    OutcomeId
}
