//! The result of the option `ties` for one vertex.

/// The fate of a vertex over all optimal solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tie {
    /// It is kept in all of them.
    Kept,
    /// It is deleted in all of them.
    Forced,
    /// It is deleted in some, and kept in others.
    Either,
    /// A limit came first.
    Unknown,
}

impl Tie {
    pub(crate) const ALL: [Self; 4] = [Self::Kept, Self::Forced, Self::Either, Self::Unknown];

    /// Such as `forced`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Forced => "forced",
            Self::Either => "either",
            Self::Unknown => "unknown",
        }
    }
}
