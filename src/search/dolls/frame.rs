//! One level of the search: what is kept so far, and what is left to try.

use super::word_set::WordSet;

#[derive(Clone)]
pub(super) struct Frame<W, const N: usize> {
    pub kept: WordSet<N>,
    pub weight: W,
    /// The kept vertices and their neighbours.
    pub reach: WordSet<N>,
    /// The vertices that could each be kept as well.
    pub candidates: WordSet<N>,
    /// Candidates of which a better solution must keep one.
    pub branches: WordSet<N>,
}

impl<W, const N: usize> Frame<W, N> {
    /// Takes the next branch out, so that later ones go without it. New clusters come first.
    #[inline(always)]
    pub fn take_branch(&mut self) -> Option<usize> {
        let vertex =
            (self.branches & !self.reach).greatest().or_else(|| self.branches.greatest())?;
        (self.branches, self.candidates) =
            (self.branches.without(vertex), self.candidates.without(vertex));
        Some(vertex)
    }
}
