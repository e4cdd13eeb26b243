//! The result of the option `ties` for one vertex.

/// The fate of a vertex over all optimal solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tie {
    /// The vertex is kept in every optimal solution.
    Kept,
    /// The vertex is deleted in every optimal solution.
    Forced,
    /// The vertex is deleted in some optimal solutions, and kept in others.
    Either,
    /// The solve stopped before the vertex was decided.
    Unknown,
}

impl Tie {
    pub(crate) const ALL: [Self; 4] = [Self::Kept, Self::Forced, Self::Either, Self::Unknown];

    /// The variant's name in lower case, such as `forced`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Forced => "forced",
            Self::Either => "either",
            Self::Unknown => "unknown",
        }
    }
}
