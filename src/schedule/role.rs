//! What the policy knows of a technique, whichever it is.

use crate::work::statistics::Technique;

/// How a technique gains, and so how it earns its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    LocalSearch,
    Bound,
    /// Branch and bound, whose root is the relaxation of this technique.
    Tree(Technique),
    /// An exact search that needs no relaxation.
    Enumeration,
}

impl Role {
    /// An exact search gains nothing until it ends.
    pub fn is_search(self) -> bool {
        matches!(self, Self::Tree(_) | Self::Enumeration)
    }
}

/// Tells the rows of the portfolio apart, in this solve and in later ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Member {
    pub technique: Technique,
    pub role: Role,
}

impl Member {
    /// A tree is of one family with the bound at its root.
    pub fn family(self) -> Technique {
        match self.role {
            Role::Tree(root) => root,
            _ => self.technique,
        }
    }
}
