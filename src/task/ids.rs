//! Indices that cannot be mixed up.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in a list.
            pub fn index(self) -> usize {
                self.0 as usize
            }

            pub(crate) fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count as u32).map(Self)
            }
        }
    };
}

index_type! {
    /// A label of a task, numbered from 0.
    Label
}
index_type! {
    /// A state of one factor, numbered from 0.
    State
}
index_type! {
    /// A factor of a task, numbered from 0.
    FactorId
}
index_type! {
    /// A goal of the user's task. No transformed task has any.
    GoalId
}
index_type! {
    /// A state of a factor, numbered across all factors of a task.
    Fact
}

impl Fact {
    /// The digest of a set of facts is the exclusive or of theirs.
    pub fn digest(self) -> u64 {
        super::scramble(self.0.into())
    }
}

/// A factor that has changed, with the state that it has left.
pub(crate) type Change = (FactorId, State);
