//! The roles by which the [`policy`](super::policy) tells techniques apart. The policy never names a particular technique.

use crate::work::statistics::Technique;

/// What a technique contributes, which decides the rule by which it gets work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Improves the incumbent.
    LocalSearch,
    /// Raises the lower bound.
    Bound,
    /// Branch and bound. The nodes are bounded by the relaxation of the given technique.
    Tree(Technique),
    /// An exact search that needs no relaxation: the Russian dolls.
    Enumeration,
}

impl Role {
    /// Whether this is an exact search, which gains nothing until it ends.
    pub fn is_search(self) -> bool {
        matches!(self, Self::Tree(_) | Self::Enumeration)
    }
}

/// Identifies an entry of the portfolio, in this solve and in later ones. The technique alone would not do, since there is a
/// tree for each of two relaxations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TechniqueId {
    pub technique: Technique,
    pub role: Role,
}

impl TechniqueId {
    /// A bound and the tree that branches on it form a *family*, which is named by the bound. Any other technique is a family
    /// by itself.
    pub fn family(self) -> Technique {
        match self.role {
            Role::Tree(root) => root,
            _ => self.technique,
        }
    }
}
