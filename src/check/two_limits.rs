//! The check of a solution under two limits. The edges are the pairs that meet the strict limit, and the *near* pairs are
//! those that meet the looser limit. A solution is valid if every pair in each component of the kept vertices is near.

use crate::base::graph::{Adjacency, DELETED, Vertex};
use crate::host::memory::List;

/// The components that a deletion leaves, numbered in the order of their least vertices.
pub(super) struct KeptComponents<'a> {
    graph: &'a Adjacency,
    near: &'a Adjacency,
    /// For each vertex, the number of its component, or `DELETED`.
    pub labels: List<u32>,
    /// For each component, its vertices.
    pub members: List<List<Vertex>>,
}

impl<'a> KeptComponents<'a> {
    pub fn new(graph: &'a Adjacency, near: &'a Adjacency, is_deleted: &[bool]) -> Self {
        let (mut labels, mut members) = (List::filled(graph.order(), DELETED), List::new());
        let mut is_unvisited: List<bool> =
            is_deleted.iter().map(|is_deleted| !is_deleted).collect();
        for seed in graph.vertices() {
            if is_unvisited[seed as usize] {
                let component: List<_> = breadth_first(graph, seed, &mut is_unvisited)
                    .iter()
                    .map(|&[vertex, _]| vertex)
                    .collect();
                component.iter().for_each(|&member| labels[member as usize] = members.len() as u32);
                members.push(component);
            }
        }
        Self { graph, near, labels, members }
    }

    /// `[start, middle, end]`: two vertices of one component that are not near, and the vertex before `end` on a shortest path
    /// between them. `None` if the solution is valid.
    pub fn far_pair(&self) -> Option<[Vertex; 3]> {
        let start = self.graph.vertices().find(|&vertex| {
            let label = self.labels[vertex as usize];
            label != DELETED
                && self.count_near(vertex, &[label]) + 1 != self.members[label as usize].len()
        })?;
        let mut is_unvisited: List<bool> =
            self.labels.iter().map(|&label| label != DELETED).collect();
        let is_far =
            |vertex| vertex != start && self.near.neighbours(start).binary_search(&vertex).is_err();
        let [end, middle] = breadth_first(self.graph, start, &mut is_unvisited)
            .into_iter()
            .find(|&[vertex, _]| is_far(vertex))?;
        Some([start, middle, end])
    }

    /// Whether a deleted vertex could be kept. It would merge the components of its neighbours, so every pair of the merged
    /// component must be near.
    pub fn can_restore(&self, vertex: Vertex) -> bool {
        let around = self.graph.neighbours(vertex).iter().map(|&other| self.labels[other as usize]);
        let mut touched: List<u32> = around.filter(|&label| label != DELETED).collect();
        touched.sort_unstable();
        let touched: List<u32> = touched.chunk_by(u32::eq).map(|run| run[0]).collect();
        let components = || touched.iter().map(|&label| &self.members[label as usize]);
        let size: usize = components().map(|members| members.len()).sum();
        self.count_near(vertex, &touched) == size
            && components().flatten().all(|&member| self.count_near(member, &touched) + 1 == size)
    }

    /// How many of the vertices near `vertex` have one of the `labels`, which ascend.
    fn count_near(&self, vertex: Vertex, labels: &[u32]) -> usize {
        let has_label =
            |other: &&Vertex| labels.binary_search(&self.labels[**other as usize]).is_ok();
        self.near.neighbours(vertex).iter().filter(has_label).count()
    }
}

/// The unvisited vertices that `seed` reaches, in breadth-first order, as `[vertex, parent]`. Marks them as visited.
fn breadth_first(graph: &Adjacency, seed: Vertex, is_unvisited: &mut [bool]) -> List<[Vertex; 2]> {
    let (mut visited, mut next) = (List::from_iter([[seed; 2]]), 0);
    is_unvisited[seed as usize] = false;
    while let Some(&[vertex, _]) = visited.get(next) {
        let new = graph
            .neighbours(vertex)
            .iter()
            .filter(|&&other| std::mem::take(&mut is_unvisited[other as usize]));
        visited.extend(new.map(|&other| [other, vertex]));
        next += 1;
    }
    visited
}
