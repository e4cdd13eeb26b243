//! The public [`Graph`], which a caller builds and edits. `limits.rs` and `bytes.rs` have more of its methods.
//!
//! A graph holds its edges up to twice:
//!
//! - `edges` is the original. It is a plain list, or a sorted row for each vertex while small edits alternate with *queries*
//!   (`edge_count` and `neighbours`). `prepare_edit` chooses the form, which affects only the speed (`edges.rs`).
//! - `adjacency` is a cache, which the algorithms read. It is built on first use. A query reads the sorted rows if `edges` has
//!   that form, and otherwise this cache.
//!
//! A call that fails must change nothing. So each method validates and allocates first, and only then modifies the graph.
//! A lack of memory unwinds, and `guard` turns that into an error. The `pub(crate)` methods leave the `guard` to their callers.

use std::fmt::Display;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::edges::Edges;
use super::values::{SecondLimit, Values};
use super::{Adjacency, Vertex};
use crate::base::cost::{Cost, Costs, IntoCost};
use crate::error::{Error, Result};
use crate::host::memory::{List, Shared, guard, shared};

// The near-clique reduction may double the vertices, whose numbers must still fit a `u32`.
/// The most vertices that a graph may have.
pub const MAX_VERTICES: u32 = i32::MAX as u32;

/// An undirected graph with a cost on each vertex, 1 unless it is set.
///
/// A repeated edge is one edge, and a self-loop is ignored. A call that fails changes nothing.
/// Many threads may solve one graph at once.
///
/// ```
/// let mut graph = cvd::Graph::from_edges(3, &[[0, 1], [1, 2]])?.with_costs([2.0, 0.5, 2.0])?;
/// assert_eq!(graph.cost(1)?.to_string(), "1/2");
/// let newcomer = graph.add_vertices(1)?;
/// graph.add_edge(newcomer, 1)?;
/// assert_eq!(graph.neighbours(1)?, [0, 2, 3]);
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Graph {
    vertex_count: u32,
    pub(super) edges: Edges,
    costs: Costs,
    /// The distances or scores of pairs, if the caller gave any.
    pub(super) values: Option<Shared<Values>>,
    /// The looser limit, if the graph has two. An edit of the edges changes neither this nor `values`.
    pub(super) within: Option<SecondLimit>,
    /// The cache. Every change of the edges or of the number of vertices must clear it.
    pub(super) adjacency: OnceLock<Shared<Adjacency>>,
    /// Held while the adjacency is built, so that only one thread builds it. Building may run out of memory and unwind, so
    /// it happens outside the `OnceLock`.
    building: Mutex<()>,
}

impl Graph {
    /// A graph with the vertices `0..vertex_count` and no edge.
    pub fn new(vertex_count: u32) -> Result<Self> {
        let mut graph = Self::default();
        graph.add_vertices(vertex_count)?;
        Ok(graph)
    }

    /// A graph with the vertices `0..vertex_count` and these edges.
    pub fn from_edges(vertex_count: u32, edges: &[[Vertex; 2]]) -> Result<Self> {
        let mut graph = Self::new(vertex_count)?;
        graph.add_edges(edges)?;
        Ok(graph)
    }

    /// A graph from compressed sparse rows: `v` is adjacent to `targets[offsets[v]..offsets[v + 1]]`.
    /// An edge may be listed from one end or from both.
    pub fn from_csr(offsets: &[usize], targets: &[Vertex]) -> Result<Self> {
        validate_offsets(offsets, targets.len())?;
        // A count past `u32` becomes `u32::MAX`, which `new` refuses too.
        let graph = Self::new(u32::try_from(offsets.len() - 1).unwrap_or(u32::MAX))?;
        graph.validate_all(targets)?;
        guard(|| {
            let mut edges = List::with_capacity(targets.len());
            for (u, row) in (0..).zip(offsets.windows(2)) {
                let others = targets[row[0]..row[1]].iter().filter(|&&v| v != u);
                edges.extend(others.map(|&v| [u, v]));
            }
            Ok(Self { edges: Edges::Listed(edges), ..graph })
        })
    }

    /// Checks nothing: the ends of `edges` must be in range, and no edge may be a loop.
    pub(crate) fn from_parts(vertex_count: u32, edges: List<[Vertex; 2]>, costs: Costs) -> Self {
        Self { vertex_count, edges: Edges::Listed(edges), costs, ..Self::default() }
    }

    /// An independent copy. It fails only when memory runs out.
    pub fn try_clone(&self) -> Result<Self> {
        guard(|| {
            Ok(Self {
                edges: Edges::Listed(self.edges.to_list()),
                within: self.within.clone(),
                ..self.without_edges()
            })
        })
    }

    /// A copy with `vertex_count` vertices, in which our vertex `v` has the id `images[v]`. The `images` must ascend, so
    /// that the values stay sorted by pair. The added vertices are isolated, and cost 1.
    pub(crate) fn embedded(&self, vertex_count: u32, images: &[Vertex]) -> Result<Self> {
        let (mut edges, mut costs) = (self.edges.to_list(), Costs::default());
        edges.iter_mut().for_each(|ends| *ends = ends.map(|end| images[end as usize]));
        for (&image, cost) in images.iter().zip(self.costs.listed()) {
            costs.set(image as usize, cost.clone());
        }
        let mut graph = Self::from_parts(vertex_count, edges, costs);
        if let Some(values) = &self.values {
            graph.store_values(values.renamed(images));
        }
        // This finds the pairs that meet the second limit anew, from the renamed values.
        graph.set_within(self.within())?;
        Ok(graph)
    }

    /// A copy with the same vertices, costs and values, but with no edge and no second limit.
    pub(crate) fn without_edges(&self) -> Self {
        let (vertex_count, costs, values) =
            (self.vertex_count, self.costs.clone(), self.values.clone());
        Self { vertex_count, costs, values, ..Self::default() }
    }

    /// Adds `count` vertices, and returns the id of the first.
    pub fn add_vertices(&mut self, count: u32) -> Result<Vertex> {
        let total = u64::from(self.vertex_count) + u64::from(count);
        if total > u64::from(MAX_VERTICES) {
            return Err(Error::TooLarge(format!(
                "{total} vertices are past the limit of {MAX_VERTICES}"
            )));
        }
        // A graph with a cache has been queried or solved, and may be again. So `edges` first takes the cache's sorted rows, and
        // the next query need not sort all edges. That only saves time, so a lack of memory here is no error.
        if self.adjacency.get().is_some() {
            _ = guard(|| {
                self.prepare_edit(0);
                Ok(())
            });
        }
        self.adjacency.take();
        let first_new = self.vertex_count;
        self.vertex_count = total as u32;
        Ok(first_new)
    }

    /// Adds the edge between `u` and `v`.
    pub fn add_edge(&mut self, u: Vertex, v: Vertex) -> Result<()> {
        self.add_edges(&[[u, v]])
    }

    /// Adds all of these edges, or none of them.
    pub fn add_edges(&mut self, edges: &[[Vertex; 2]]) -> Result<()> {
        self.validate_all(edges.as_flattened())?;
        guard(|| {
            self.prepare_edit(edges.len());
            self.edges.add(edges);
            self.adjacency.take();
            Ok(())
        })
    }

    /// Removes all of these edges, or none of them if an end is out of range. An absent edge is fine. Unless the graph has
    /// been queried or solved, each call passes over all edges, so remove many in one call.
    pub fn remove_edges(&mut self, edges: &[[Vertex; 2]]) -> Result<()> {
        self.validate_all(edges.as_flattened())?;
        guard(|| {
            self.prepare_edit(edges.len());
            // The cache stays valid if none of the edges was present.
            if self.edges.remove(edges, self.vertex_count as usize) {
                self.adjacency.take();
            }
            Ok(())
        })
    }

    /// Puts `edges` in the form that suits an edit of `count` edges. The graph stays the same, so the edit may still fail.
    fn prepare_edit(&mut self, count: usize) {
        self.edges.prepare_edit(count, self.adjacency.get().map(|built| &**built));
    }

    /// Sets what it costs to delete `vertex`.
    pub fn set_cost(&mut self, vertex: Vertex, cost: Cost) -> Result<()> {
        self.validate(vertex)?;
        guard(|| {
            self.costs.set(vertex as usize, cost);
            Ok(())
        })
    }

    /// The same graph with these costs, one for each vertex in order.
    pub fn with_costs(mut self, costs: impl IntoIterator<Item: IntoCost>) -> Result<Self> {
        self.replace_costs(costs).map(|()| self)
    }

    /// Sets the cost of every vertex, in order. Fails if a cost is invalid, or if there are too few or too many.
    pub fn replace_costs(&mut self, costs: impl IntoIterator<Item: IntoCost>) -> Result<()> {
        // The iterator may be endless, so at most one cost too many is read.
        let (needed, mut costs) = (self.vertex_count as usize, costs.into_iter().fuse());
        let mut given = 0;
        let counted = costs.by_ref().take(needed).inspect(|_| given += 1);
        let table = guard(|| counted.map(IntoCost::into_cost).collect())?;
        if costs.next().is_some() {
            return Err(self.miscounted(format_args!("more than {needed}")));
        }
        if given < needed {
            return Err(self.miscounted(given));
        }
        self.costs = table;
        Ok(())
    }

    /// As [`replace_costs`](Self::replace_costs), for costs that come as results. The first error among them is returned.
    pub fn set_costs(&mut self, costs: impl ExactSizeIterator<Item = Result<Cost>>) -> Result<()> {
        if costs.len() != self.vertex_count as usize {
            return Err(self.miscounted(costs.len()));
        }
        self.costs = guard(|| costs.collect())?;
        Ok(())
    }

    fn miscounted(&self, given: impl Display) -> Error {
        let needed = self.vertex_count;
        Error::InvalidArgument(format!("{given} costs were given for {needed} vertices"))
    }

    /// Sets the cost of each vertex for which `given` has one. It works on a copy of the table, so a lack of memory changes
    /// nothing.
    pub(crate) fn overlay_costs(&mut self, given: List<Option<Cost>>) {
        let mut costs = self.costs.clone();
        for (vertex, cost) in given.into_iter().enumerate() {
            if let Some(cost) = cost {
                costs.set(vertex, cost);
            }
        }
        self.costs = costs;
    }

    /// What it costs to delete `vertex`.
    pub fn cost(&self, vertex: Vertex) -> Result<&Cost> {
        self.validate(vertex)?;
        Ok(self.costs.get(vertex as usize))
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// The number of distinct edges. It fails only when memory runs out.
    pub fn edge_count(&self) -> Result<usize> {
        match self.edges.rows_for_query() {
            Some(rows) => Ok(rows.edge_count()),
            None => guard(|| Ok(self.adjacency().edge_count())),
        }
    }

    /// The neighbours of `vertex`, ascending.
    pub fn neighbours(&self, vertex: Vertex) -> Result<&[Vertex]> {
        self.validate(vertex)?;
        match self.edges.rows_for_query() {
            Some(rows) => Ok(rows.row(vertex)),
            None => guard(|| Ok(self.adjacency().neighbours(vertex))),
        }
    }

    /// The number of vertices, the number of edges, and a fingerprint of the edges and the costs. A proof stores these, so
    /// that a mix-up of files gets a plain message. A collision is harmless, since each step is verified against the graph
    /// itself. The mixing is arbitrary, but changing it would invalidate stored proofs.
    pub(crate) fn identity(&self) -> [u64; 3] {
        let graph = self.adjacency();
        let mix =
            |hash: u64, word: u64| (hash.rotate_left(5) ^ word).wrapping_mul(0x517c_c1b7_2722_0a95);
        let fingerprint = graph.vertices().fold(0, |hash, vertex| {
            // The neighbours count from 1, or vertex 0 would add nothing to the sum.
            let around = graph.neighbours(vertex).iter().map(|&other| u64::from(other) + 1);
            let squares = around.fold(0u64, |sum, number| sum.wrapping_add(number * number));
            mix(mix(hash, squares), self.costs.get(vertex as usize).to_f64().to_bits())
        });
        [self.vertex_count.into(), graph.edge_count() as u64, fingerprint]
    }

    pub(crate) fn costs(&self) -> &Costs {
        &self.costs
    }

    /// Builds the adjacency if it is not cached. That allocates, so call this inside a `guard`.
    pub(crate) fn adjacency(&self) -> &Adjacency {
        self.shared_adjacency()
    }

    /// The adjacency stays the same allocation until the next edit. So a holder of a clone can tell by comparing pointers
    /// that no edge has changed.
    pub(crate) fn shared_adjacency(&self) -> &Shared<Adjacency> {
        if let Some(built) = self.adjacency.get() {
            return built;
        }
        // A build that unwound has poisoned the lock, but stored nothing.
        let _building = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have built the adjacency while this one waited.
        if let Some(built) = self.adjacency.get() {
            return built;
        }
        let built = shared(self.edges.to_adjacency(self.vertex_count as usize));
        self.adjacency.get_or_init(|| built)
    }

    fn validate(&self, vertex: Vertex) -> Result<()> {
        if vertex >= self.vertex_count {
            return Err(Error::VertexOutOfRange { vertex, vertex_count: self.vertex_count });
        }
        Ok(())
    }

    /// A flag for each vertex: whether it is among `vertices`. Fails if one of those is out of range.
    pub(crate) fn marks(&self, vertices: &[Vertex]) -> Result<List<bool>> {
        self.validate_all(vertices)?;
        let mut marks = List::filled(self.vertex_count as usize, false);
        vertices.iter().for_each(|&vertex| marks[vertex as usize] = true);
        Ok(marks)
    }

    pub(super) fn validate_all(&self, vertices: &[Vertex]) -> Result<()> {
        vertices.iter().try_for_each(|&vertex| self.validate(vertex))
    }
}

fn validate_offsets(offsets: &[usize], target_count: usize) -> Result<()> {
    let refuse = |fault: String| -> Result<()> { Err(Error::InvalidArgument(fault)) };
    let (Some(&first), Some(&last)) = (offsets.first(), offsets.last()) else {
        return refuse("there are no offsets: n vertices need n + 1".to_owned());
    };
    if first != 0 {
        return refuse(format!("the first offset is {first}, not 0"));
    }
    if last != target_count {
        return refuse(format!("the last offset is {last}, but there are {target_count} targets"));
    }
    if let Some(row) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        let (start, end) = (offsets[row], offsets[row + 1]);
        return refuse(format!("offsets fall from {start} to {end} at vertex {row}"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_loops_and_edge_order_do_not_change_the_graph() {
        let tidy = Graph::from_edges(5, &[[0, 1], [0, 3], [1, 3], [3, 4]]).unwrap();
        let messy = Graph::from_edges(5, &[[4, 3], [3, 1], [1, 0], [2, 2], [0, 1], [3, 0], [1, 3]])
            .unwrap();
        let rows = Graph::from_csr(&[0, 2, 4, 5, 6, 6], &[3, 1, 0, 3, 2, 4]).unwrap();
        assert_eq!(tidy.neighbours(3).unwrap(), [0, 1, 4]);
        assert_eq!(tidy.adjacency(), messy.adjacency());
        assert_eq!(tidy.adjacency(), rows.adjacency());
    }

    #[test]
    fn a_change_after_a_query_is_seen() {
        let mut graph = Graph::from_edges(2, &[[0, 1]]).unwrap();
        assert_eq!(graph.edge_count().unwrap(), 1);
        assert_eq!(graph.add_vertices(1).unwrap(), 2);
        assert_eq!(graph.neighbours(2).unwrap(), [0; 0]);
        graph.add_edge(2, 1).unwrap();
        assert_eq!(graph.neighbours(1).unwrap(), [0, 2]);
    }

    #[test]
    fn an_edge_is_removed_however_it_was_added() {
        let mut graph = Graph::from_edges(4, &[[0, 1], [1, 0], [1, 2], [0, 1], [2, 3]]).unwrap();
        assert_eq!(graph.edge_count().unwrap(), 3);
        assert!(graph.remove_edges(&[[2, 3], [0, 4]]).is_err());
        graph.remove_edges(&[[1, 0], [0, 3], [2, 2]]).unwrap();
        assert_eq!(graph.adjacency(), Graph::from_edges(4, &[[1, 2], [2, 3]]).unwrap().adjacency());
    }

    #[test]
    fn a_call_that_fails_changes_nothing() {
        let mut graph = Graph::new(2).unwrap();
        let error = graph.add_edges(&[[0, 1], [1, 2]]).unwrap_err();
        assert_eq!(error.to_string(), "vertex 2 is out of range: the graph has 2 vertices");
        assert!(graph.set_costs([Ok(Cost::ZERO), Cost::from_f64(-1.0)].into_iter()).is_err());
        assert!(graph.set_costs([Ok(Cost::ZERO)].into_iter()).is_err());
        assert!(graph.add_vertices(MAX_VERTICES - 1).is_err());
        assert_eq!((graph.vertex_count(), graph.edge_count().unwrap()), (2, 0));
        assert_eq!(graph.cost(0).unwrap(), &Cost::ONE);
    }

    #[test]
    fn costs_of_any_type_are_taken_exactly_or_not_at_all() {
        let mut graph = Graph::new(2).unwrap().with_costs(["1/3", "0.1"]).unwrap();
        let message = |result: Result<()>| result.unwrap_err().to_string();
        assert!(message(graph.replace_costs([1, -2])).starts_with("cost -2 is negative"));
        assert_eq!(message(graph.replace_costs([1.5])), "1 costs were given for 2 vertices");
        assert!(message(graph.replace_costs(std::iter::repeat(1u8))).starts_with("more than 2"));
        assert_eq!(graph.costs().total(&[true; 2]).to_string(), "13/30");
        graph.replace_costs([u64::MAX, 0].iter().filter(|_| true)).unwrap();
        assert_eq!(graph.costs().total(&[true; 2]), u64::MAX.into());
    }

    #[test]
    fn broken_rows_are_refused() {
        for (offsets, fault) in [
            (&[][..], "no offsets"),
            (&[1, 2], "first offset"),
            (&[0, 1], "last offset"),
            (&[0, 3, 2], "fall from 3 to 2"),
            (&[0, 2], "vertex 1 is out of range"),
        ] {
            assert!(Graph::from_csr(offsets, &[0, 1]).unwrap_err().to_string().contains(fault));
        }
    }
}
