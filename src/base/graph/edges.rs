//! The edges of a `Graph` that the caller may still edit, in one of two forms.
//!
//! A plain list is the quickest form to build, but the first query after an edit must sort all of it. That would make a
//! series of small edits and queries quadratic. So such a graph changes to a sorted row for each vertex, where an edit
//! touches only the rows of its ends and a query needs no sorting. It changes back for a large edit, or after many edits
//! without a query. The form affects only the speed.
//!
//! An *arc* is an edge in one direction: `[source, target]`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;

/// Sorting one edge of a list takes about as long as moving this many entries of a row. A larger value keeps the rows for
/// longer between queries.
const MOVES_PER_SORTED_EDGE: usize = 64;
/// An edit is *small*, and is made on rows, if it touches at most about one edge in this many. A larger edit is quicker on
/// a list.
const EDGES_PER_EDITED_EDGE: usize = 16;

#[derive(Debug)]
pub(super) enum Edges {
    /// In any order and with repeats, but without a loop.
    Listed(List<[Vertex; 2]>),
    InRows(EditableRows),
}

/// Each row ascends. The vertices past the last row have no edge.
#[derive(Debug)]
pub(super) struct EditableRows {
    rows: List<List<Vertex>>,
    edge_count: usize,
    /// How many entries of rows the insertions have shifted since the last query. It is atomic because queries, which reset
    /// it, take `&self`.
    moves_since_query: AtomicUsize,
}

impl Default for Edges {
    fn default() -> Self {
        Self::Listed(List::new())
    }
}

impl Edges {
    /// Changes to the form that suits an edit of `count` edges. `adjacency` is the graph's cache, so it is `Some` if the
    /// graph has been queried or solved since its last edit.
    pub fn prepare_edit(&mut self, count: usize, adjacency: Option<&Adjacency>) {
        let is_small = |edge_count: usize| count <= 1 + edge_count / EDGES_PER_EDITED_EDGE;
        match (&*self, adjacency) {
            (Self::Listed(_), Some(built)) if is_small(built.edge_count()) => {
                *self = Self::InRows(EditableRows::new(built));
            }
            (Self::InRows(rows), _)
                if !is_small(rows.edge_count) || rows.is_slower_than_a_list() =>
            {
                *self = Self::Listed(self.to_list());
            }
            _ => {}
        }
    }

    /// Adds the `edges` that are not loops. If memory runs out, none is added.
    pub fn add(&mut self, edges: &[[Vertex; 2]]) {
        match self {
            Self::Listed(list) => {
                list.reserve(edges.len());
                list.extend(edges.iter().copied().filter(|[u, v]| u != v));
            }
            Self::InRows(rows) => rows.add(sorted_arcs(edges)),
        }
    }

    /// Removes the `edges` from a graph of `order` vertices. Returns whether any of them was present.
    pub fn remove(&mut self, edges: &[[Vertex; 2]], order: usize) -> bool {
        let arcs = sorted_arcs(edges);
        match self {
            Self::Listed(list) => {
                // The flags spare most edges the binary search.
                let (count, mut is_endpoint) = (list.len(), List::filled(order, false));
                arcs.iter().for_each(|&[source, _]| is_endpoint[source as usize] = true);
                list.retain(|edge| {
                    !is_endpoint[edge[0] as usize] || arcs.binary_search(edge).is_err()
                });
                list.len() < count
            }
            Self::InRows(rows) => rows.remove(&arcs),
        }
    }

    pub fn to_list(&self) -> List<[Vertex; 2]> {
        let rows = match self {
            Self::Listed(list) => return list.clone(),
            Self::InRows(rows) => rows,
        };
        let mut list = List::with_capacity(rows.edge_count);
        for (u, row) in (0..).zip(&rows.rows) {
            list.extend(row.iter().filter(|&&v| u < v).map(|&v| [u, v]));
        }
        list
    }

    pub fn to_adjacency(&self, order: usize) -> Adjacency {
        let rows = match self {
            Self::Listed(list) => return Adjacency::from_edges(order, list),
            Self::InRows(rows) => rows,
        };
        let mut sorted = Jagged::with_capacity(order, 2 * rows.edge_count);
        (0..order as Vertex).for_each(|vertex| sorted.push(rows.row(vertex).iter().copied()));
        Adjacency::from_sorted_rows(sorted)
    }

    /// The rows, if the edges are in that form. Also records that a query has made use of them.
    pub fn rows_for_query(&self) -> Option<&EditableRows> {
        let Self::InRows(rows) = self else { return None };
        // Store only if needed, so that threads that query at once do not contend for the cache line.
        if rows.moves_since_query.load(Relaxed) != 0 {
            rows.moves_since_query.store(0, Relaxed);
        }
        Some(rows)
    }
}

impl EditableRows {
    fn new(graph: &Adjacency) -> Self {
        let rows = graph.vertices().map(|vertex| graph.neighbours(vertex).into()).collect();
        Self { rows, edge_count: graph.edge_count(), moves_since_query: AtomicUsize::new(0) }
    }

    pub fn row(&self, vertex: Vertex) -> &[Vertex] {
        self.rows.get(vertex as usize).map_or(&[], |row| row)
    }

    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// Whether keeping the rows sorted since the last query has cost more than sorting a list would.
    fn is_slower_than_a_list(&self) -> bool {
        self.moves_since_query.load(Relaxed) / MOVES_PER_SORTED_EDGE
            > self.rows.len() + self.edge_count
    }

    /// `arcs` comes from `sorted_arcs`.
    fn add(&mut self, mut arcs: List<[Vertex; 2]>) {
        arcs.retain(|&[u, v]| self.row(u).binary_search(&v).is_err());
        let Some(&[last, _]) = arcs.last() else { return };
        // Allocate everything before the first change, so that a lack of memory leaves the edges as they were.
        self.rows.resize(self.rows.len().max(last as usize + 1), List::new());
        for from_source in arcs.chunk_by(|a, b| a[0] == b[0]) {
            self.rows[from_source[0][0] as usize].reserve(from_source.len());
        }
        for from_source in arcs.chunk_by(|a, b| a[0] == b[0]) {
            let row = &mut self.rows[from_source[0][0] as usize];
            // Merge from the back, so that each old entry moves at most once. `row[..unmerged]` has not moved yet, and
            // `earlier` counts the new targets that are still to be placed before this target.
            let mut unmerged = row.len();
            row.resize(unmerged + from_source.len(), 0);
            for (earlier, &[_, target]) in from_source.iter().enumerate().rev() {
                let place = row[..unmerged].partition_point(|&other| other < target);
                row.copy_within(place..unmerged, place + earlier + 1);
                (row[place + earlier], unmerged) = (target, place);
            }
            *self.moves_since_query.get_mut() += row.len() - unmerged;
        }
        self.edge_count += arcs.len() / 2;
    }

    /// `arcs` comes from `sorted_arcs`. Returns whether any of them was present.
    fn remove(&mut self, arcs: &[[Vertex; 2]]) -> bool {
        let mut removed_arcs = 0;
        for from_source in arcs.chunk_by(|a, b| a[0] == b[0]) {
            let Some(row) = self.rows.get_mut(from_source[0][0] as usize) else { continue };
            let degree = row.len();
            row.retain(|&other| {
                from_source.binary_search_by_key(&other, |&[_, target]| target).is_err()
            });
            removed_arcs += degree - row.len();
        }
        self.edge_count -= removed_arcs / 2;
        removed_arcs > 0
    }
}

/// Both arcs of each edge that is not a loop, ascending and without repeats.
fn sorted_arcs(edges: &[[Vertex; 2]]) -> List<[Vertex; 2]> {
    let proper = edges.iter().filter(|[u, v]| u != v);
    let mut arcs: List<_> = proper.flat_map(|&[u, v]| [[u, v], [v, u]]).collect();
    arcs.sort_unstable();
    arcs.drop_repeats();
    arcs
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::Graph;

    #[test]
    fn any_series_of_edits_and_queries_gives_the_edges_of_a_plain_set() {
        let mut rng = fastrand::Rng::with_seed(35);
        let mut forms = [0; 2];
        for _ in 0..200 {
            let (mut graph, mut arcs) = (Graph::new(5).unwrap(), BTreeSet::new());
            for _ in 0..100 {
                let (order, count) = (graph.vertex_count(), [1, 1, 1, 2, 3, 20][rng.usize(..6)]);
                let edges: Vec<_> = (0..count).map(|_| [0; 2].map(|_| rng.u32(..order))).collect();
                let both_ways = edges.iter().flat_map(|&[u, v]| [[u, v], [v, u]]);
                match rng.u8(..8) {
                    0 => _ = graph.add_vertices(1).unwrap(),
                    1 | 2 => {
                        graph.remove_edges(&edges).unwrap();
                        both_ways.for_each(|arc| _ = arcs.remove(&arc));
                    }
                    3..6 => {
                        graph.add_edges(&edges).unwrap();
                        arcs.extend(both_ways.filter(|[u, v]| u != v));
                    }
                    _ => {
                        let copy = Graph::from_bytes(&graph.to_bytes().unwrap()).unwrap();
                        assert_eq!(graph.edge_count().unwrap(), arcs.len() / 2);
                        for u in 0..order {
                            let row =
                                Vec::from_iter(arcs.range([u, 0]..[u + 1, 0]).map(|&[_, v]| v));
                            assert_eq!(graph.neighbours(u).unwrap(), row);
                        }
                        assert_eq!(graph.adjacency(), copy.adjacency());
                    }
                }
                forms[usize::from(matches!(graph.edges, Edges::InRows(_)))] += 1;
            }
        }
        assert!(forms.iter().all(|&count| count > 2000), "{forms:?}");
    }

    #[test]
    fn queries_between_edits_sort_nothing_and_edits_without_queries_go_back_to_a_list() {
        let mut graph = Graph::new(4000).unwrap();
        for leaf in (2000..4000).rev() {
            assert_eq!(graph.neighbours(0).unwrap().len() as u32, 3999 - leaf);
            // Only the first query finds a list, and so builds the adjacency. The later queries read the rows.
            assert_eq!(graph.adjacency.get().is_some(), leaf == 3999);
            graph.add_edge(0, leaf).unwrap();
        }
        // Each edit shifts over 2000 entries of row 0, so some 200 pass the limit of 64 × (4000 rows + 2200 edges) moves.
        (1..2000).rev().for_each(|leaf| graph.add_edge(0, leaf).unwrap());
        assert!(matches!(graph.edges, Edges::Listed(_)));
        assert!(graph.neighbours(0).unwrap().iter().copied().eq(1..4000));
    }
}
