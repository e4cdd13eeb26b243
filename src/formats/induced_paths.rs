//! Lists all induced paths on three vertices (P3s), for the rows of the exported programme.
//!
//! Trying every pair of neighbours would be slow on a large clique, which has few P3s and very many pairs. But most members
//! of such a clique are *twins*, with the same closed neighbourhood, and no P3 holds two twins. So the twins of a middle
//! vertex are skipped. The other pairs are tried 64 at a time if the graph is dense.

use crate::base::bits::{BitMatrix, ones_where};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(super) struct InducedPaths<'g> {
    graph: &'g Adjacency,
    /// The adjacency matrix, if the graph is dense enough for one.
    rows: Option<BitMatrix>,
    /// For each vertex, the least of its twins and itself. Two vertices are twins exactly if these are equal.
    least_twins: List<Vertex>,
}

impl<'g> InducedPaths<'g> {
    pub fn new(graph: &'g Adjacency) -> Self {
        let rows = graph.suits_bit_rows().then(|| graph.bit_rows());
        Self { graph, rows, least_twins: graph.least_twins() }
    }

    /// Visits each path as its lesser end, its middle and its greater end, by rising middle.
    pub fn try_for_each<E>(
        &self,
        mut visit: impl FnMut([Vertex; 3]) -> Result<(), E>,
    ) -> Result<(), E> {
        let class = |vertex: Vertex| self.least_twins[vertex as usize];
        for middle in self.graph.vertices() {
            let mut ends = self
                .graph
                .neighbours(middle)
                .iter()
                .copied()
                .filter(|&end| class(end) != class(middle));
            while let Some(first) = ends.next() {
                let mut visit_with = |last: Vertex| visit([first, middle, last]);
                let Some(rows) = &self.rows else {
                    let mut apart = ends.clone().filter(|&last| !self.graph.adjacent(first, last));
                    apart.try_for_each(visit_with)?;
                    continue;
                };
                let pair = [middle, first].map(|vertex| rows.row(vertex as usize));
                let apart =
                    ones_where(pair, |[middle, first]| middle & !first).map(|last| last as Vertex);
                apart.filter(|&last| last > first).try_for_each(&mut visit_with)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Small;

    #[test]
    fn the_paths_are_those_of_all_triples_on_rows_and_on_lists() {
        let mut rng = fastrand::Rng::with_seed(351);
        for round in 0..1000 {
            let small = Small::random(&mut rng, 14);
            let (graph, mut found) = (small.adjacency(), Vec::new());
            let rows = (round % 2 == 0).then(|| graph.bit_rows());
            _ = InducedPaths { rows, ..InducedPaths::new(&graph) }.try_for_each(|path| {
                found.push(path);
                Ok::<_, ()>(())
            });
            let all = || graph.vertices();
            let triples =
                all().flat_map(|b| all().flat_map(move |a| all().map(move |c| [a, b, c])));
            let is_path = |&[a, b, c]: &[Vertex; 3]| {
                let is_edge = |u, v| u != v && small.adjacent(u, v);
                a < c && is_edge(a, b) && is_edge(b, c) && !is_edge(a, c)
            };
            assert_eq!(found, Vec::from_iter(triples.filter(is_path)));
        }
    }

    #[test]
    fn all_but_one_member_of_a_clique_with_a_leaf_are_twins() {
        let pairs = (0..300).flat_map(|v| (0..v).map(move |u| [u, v]));
        let graph = Adjacency::from_edges(301, &Vec::from_iter(pairs.chain([[0, 300]])));
        assert_eq!(*graph.least_twins(), [&[0][..], &[1; 299], &[300]].concat());
    }
}
