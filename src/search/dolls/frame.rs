//! One level of the doll search's stack: what is kept so far, and what is left to try.

use super::word_set::WordSet;

#[derive(Clone)]
pub(super) struct Frame<W, const N: usize> {
    pub kept: WordSet<N>,
    /// The weight of `kept`.
    pub weight: W,
    /// The kept vertices and their neighbours.
    pub reach: WordSet<N>,
    /// The undecided vertices that make no P3 with the kept ones.
    pub candidates: WordSet<N>,
    /// The candidates left to branch on. A better solution must keep at least one of them.
    pub branches: WordSet<N>,
}

impl<W, const N: usize> Frame<W, N> {
    /// Returns the next vertex to keep, and removes it from the candidates, so that later branches delete it. Vertices that
    /// would start a new cluster come first.
    #[inline(always)]
    pub fn take_branch(&mut self) -> Option<usize> {
        let vertex =
            (self.branches & !self.reach).greatest().or_else(|| self.branches.greatest())?;
        (self.branches, self.candidates) =
            (self.branches.without(vertex), self.candidates.without(vertex));
        Some(vertex)
    }
}
