//! The hitting clique of the root's neighbourhood, and the weights that it gives: the second and third lemmas of Section 2.2.
//!
//! A *hitting clique* is a clique that meets every P3, so that only *clusters* (disjoint cliques) are left without it. A
//! chordal graph has either a hitting clique `K0`, or a *2P3*: two P3s with no edge between them.
//!
//! The *root* `v0` is the vertex around which `step.rs` builds an inequality. The graph here is the paper's `H − v0`: the subgraph
//! on the root's neighbours, of which the set `within` holds one from each class of twins. Its rows are closed neighbourhoods.

use std::cmp::Reverse;

use crate::base::bits::{BitMatrix, BitSet, Bits, count_where, ones_where};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct HittingClique {
    /// The current clique of the search, and `K0` once the search has succeeded.
    clique: BitSet,
    /// The vertices that may still join `clique`.
    candidates: BitSet,
    /// The graph without `clique`.
    outside_clique: BitSet,
    /// A component of `outside_clique` that holds a P3, together with the component's neighbours, even those not in `within`.
    component_and_border: BitSet,
    /// The graph without `component_and_border`.
    other_side: BitSet,
    /// Scratch for the breadth-first search of the component.
    queue: List<usize>,
    /// `(number of neighbours in K0, vertex)` for the vertices of one cluster, the greatest number first.
    staircase: List<(Reverse<usize>, usize)>,
}

impl HittingClique {
    /// Finds a maximal hitting clique of the chordal graph on `within`, or else returns a 2P3.
    ///
    /// The paper orients each edge of a clique tree towards the side that holds a P3, and takes a sink. This walks to the sink
    /// without building the tree. While a component outside the clique holds a P3, the clique moves towards that component: it
    /// keeps the component's neighbours, the *border*, and adds vertices of the component. Any P3 that the new clique misses
    /// lies in the rest of that component, so the component shrinks at every move.
    pub fn find(&mut self, graph: &BitMatrix, within: &[u64]) -> Result<(), [[usize; 3]; 2]> {
        self.clique.reset(graph.order());
        self.candidates.assign(within);
        loop {
            // Grow the clique until it is maximal.
            while let Some(vertex) = self.candidates.least() {
                self.clique.insert(vertex);
                self.candidates.intersect(graph.row(vertex));
                self.candidates.remove(vertex);
            }
            self.outside_clique.assign(within);
            self.outside_clique.subtract(&self.clique);
            let Some(path) = graph.find_path(&self.outside_clique) else {
                return Ok(());
            };

            // No edge joins the path's component to the other side of its border, so a P3 there completes a 2P3.
            graph.search_component(
                path[0],
                &self.outside_clique,
                &mut self.component_and_border,
                &mut self.queue,
            );
            self.other_side.assign(within);
            self.other_side.subtract(&self.component_and_border);
            if let Some(other_path) = graph.find_path(&self.other_side) {
                return Err([path, other_path]);
            }

            // The clique shrinks to the border. The candidates are the vertices of the component that are adjacent to the whole
            // border, and a chordal graph always has such a vertex. The loop needs one to end, so `step.rs` rules out holes first.
            self.clique.intersect(&self.component_and_border);
            self.candidates.assign(&self.component_and_border);
            self.candidates.intersect(within);
            self.candidates.subtract(&self.clique);
            self.clique.ones().for_each(|vertex| self.candidates.intersect(graph.row(vertex)));
        }
    }

    /// Reports the weight of each vertex of `within`, and returns the size of `K0`. It may be called once after a successful
    /// [`find`](Self::find), on a graph without twins.
    ///
    /// The paper gives each vertex `v` of `K0` a stable set `S_v`. That set holds `v` and, from each cluster, the non-neighbour
    /// of `v` that has most neighbours in `K0`. The weight of a vertex is the number of sets `S_v` that hold the vertex.
    ///
    /// The sets need not be built. In a chordal graph, the neighbourhoods that the vertices of a cluster have in `K0` are nested,
    /// which is the paper's staircase. Going down the staircase, a vertex is in `S_v` for exactly those `v` that are adjacent
    /// to the previous vertex and not to this vertex. So its weight is the difference between the two numbers of neighbours.
    /// For example, with `|K0| = 5`, a cluster whose vertices have 4 and 1 neighbours in `K0` gets the weights 5 − 4 and 4 − 1.
    pub fn weigh(&mut self, graph: &BitMatrix, mut set_weight: impl FnMut(usize, u64)) -> u64 {
        let clique_size = self.clique.size();
        self.clique.ones().for_each(|vertex| set_weight(vertex, 1));
        // Each turn weighs one cluster, and takes the cluster out of `outside_clique`.
        while let Some(first) = self.outside_clique.least() {
            let cluster = ones_where([graph.row(first), &self.outside_clique], |[row, outside]| {
                row & outside
            });
            let neighbours_in_clique = |vertex| {
                count_where([graph.row(vertex), &self.clique], |[row, clique]| row & clique)
            };
            self.staircase
                .refill(cluster.map(|vertex| (Reverse(neighbours_in_clique(vertex)), vertex)));
            self.staircase.sort_unstable();
            let mut previous_count = clique_size;
            for &(Reverse(count), vertex) in &self.staircase {
                set_weight(vertex, (previous_count - count) as u64);
                previous_count = count;
            }
            self.outside_clique.subtract(graph.row(first));
        }
        clique_size as u64
    }
}
