//! A clique that hits every P3 of a chordal graph, and the weights that it gives.

use std::cmp::Reverse;

use crate::base::bits::{BitMatrix, BitSet, Bits, count_where, ones_where};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct HittingClique {
    clique: BitSet,
    rest: BitSet,
    reach: BitSet,
    queue: List<usize>,
    staircase: List<(Reverse<usize>, usize)>,
}

impl HittingClique {
    /// Finds a maximal clique that hits every P3 of the chordal graph on `within`, or else returns
    /// two P3s with no edge between them.
    ///
    /// This walks the clique tree without building it. If a component beyond the clique holds a
    /// P3, and the other side of its border holds none, the next clique takes that border and a
    /// vertex of the component. The side that may hold a P3 shrinks at every move.
    pub fn find(&mut self, graph: &BitMatrix, within: &[u64]) -> Result<(), [[usize; 3]; 2]> {
        self.clique.reset(graph.order());
        self.rest.assign(within);
        loop {
            // Here `rest` holds the vertices that may still join the clique.
            while let Some(vertex) = self.rest.least() {
                self.clique.insert(vertex);
                self.rest.intersect(graph.row(vertex));
                self.rest.remove(vertex);
            }
            self.rest.assign(within);
            self.rest.subtract(&self.clique);
            let Some(path) = graph.find_path(&self.rest) else {
                return Ok(());
            };
            graph.spread(path[0], &self.rest, &mut self.reach, &mut self.queue);
            self.rest.assign(within);
            self.rest.subtract(&self.reach);
            if let Some(other) = graph.find_path(&self.rest) {
                return Err([path, other]);
            }
            // In a chordal graph, some vertex of the component is adjacent to its whole border.
            self.clique.intersect(&self.reach);
            self.rest.assign(&self.reach);
            self.rest.intersect(within);
            self.rest.subtract(&self.clique);
            self.clique.ones().for_each(|vertex| self.rest.intersect(graph.row(vertex)));
        }
    }

    /// Gives each vertex of `within` its weight, after a successful [`find`](Self::find) on a
    /// graph without twins. Returns the size of the clique.
    ///
    /// Each clique vertex `v` makes a stable set: itself and, from each cluster, the non-neighbour
    /// of `v` with most neighbours in the clique. A weight counts the sets that hold the vertex.
    /// A cluster's neighbourhoods in the clique are nested, so those counts are their differences.
    pub fn weigh(&mut self, graph: &BitMatrix, mut set_weight: impl FnMut(usize, u64)) -> u64 {
        let size = self.clique.size();
        self.clique.ones().for_each(|vertex| set_weight(vertex, 1));
        while let Some(first) = self.rest.least() {
            let cluster = ones_where([graph.row(first), &self.rest], |[row, rest]| row & rest);
            let height = |vertex| {
                count_where([graph.row(vertex), &self.clique], |[row, clique]| row & clique)
            };
            self.staircase.refill(cluster.map(|vertex| (Reverse(height(vertex)), vertex)));
            self.staircase.sort_unstable();
            let mut above = size;
            for &(Reverse(height), vertex) in &self.staircase {
                set_weight(vertex, (above - height) as u64);
                above = height;
            }
            self.rest.subtract(graph.row(first));
        }
        size as u64
    }
}
