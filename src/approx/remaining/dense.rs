//! The remaining graph of a dense input: an adjacency matrix that never changes, masked by the set of vertices that are left.
//!
//! The 2-approximation builds each inequality around one vertex, the *root*, and asks three things there:
//!
//! - `find_square`: an induced 4-cycle through the root. This is only a shortcut, so the search may miss a cycle. The caller
//!   then builds its inequality from the root's neighbourhood.
//! - `neighbourhood`: the subgraph on the root's neighbours, and whether it has an edge. This must be exact.
//! - `distinguisher`: a vertex that is adjacent to just one of two adjacent vertices. This must be exact too, since two
//!   vertices without a distinguisher are merged as true twins.

use super::Remaining;
use crate::base::bits::{BitMatrix, BitSet, Bits, count_where, first_where, ones_where};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(crate) struct DenseRemaining {
    /// The closed neighbourhood of each vertex in the whole graph.
    rows: BitMatrix,
    /// The vertices that have not been removed.
    alive: BitSet,
    root: usize,
    /// The neighbour through which the last square at this root was found. The next search resumes there, and wraps around.
    cursor: usize,
    /// The root's neighbours at the last call of `neighbourhood`, as a set and as a list.
    neighbour_set: BitSet,
    neighbours: List<Vertex>,
    /// By vertex: its index in `neighbours`. The entries of all other vertices are stale.
    indices: List<u32>,
}

impl DenseRemaining {
    pub fn new(graph: &Adjacency) -> Self {
        Self {
            rows: graph.bit_rows(),
            alive: BitSet::full(graph.order()),
            root: 0,
            cursor: 0,
            neighbour_set: BitSet::default(),
            neighbours: List::new(),
            indices: List::filled(graph.order(), 0),
        }
    }
}

impl Remaining for DenseRemaining {
    fn contains(&self, vertex: Vertex) -> bool {
        self.alive.has(vertex as usize)
    }

    fn remove(&mut self, vertex: Vertex) {
        self.alive.remove(vertex as usize);
    }

    fn adjacent(&mut self, u: Vertex, v: Vertex) -> bool {
        self.rows.row(u as usize).has(v as usize)
    }

    fn set_root(&mut self, root: Vertex) {
        (self.root, self.cursor) = (root as usize, 0);
    }

    fn find_square(&mut self) -> Option<[Vertex; 4]> {
        let (root_row, alive) = (self.rows.row(self.root), &*self.alive);
        let neighbours = || ones_where([root_row, alive], |[root_row, alive]| root_row & alive);
        // The square is `root – left – opposite – right – root`. For each `left`, only one `right` is tried: the root's first
        // neighbour that is not adjacent to `left`. The root itself fails as `left`, since it is adjacent to every `right`.
        let square_through = |left| {
            let left_row = self.rows.row(left);
            let right = first_where([root_row, alive, left_row], |[root_row, alive, left]| {
                root_row & alive & !left
            })?;
            let rows = [left_row, self.rows.row(right), alive, root_row];
            let opposite = first_where(rows, |[left, right, alive, root_row]| {
                left & right & alive & !root_row
            })?;
            Some([self.root, left, opposite, right])
        };
        let square = (neighbours().skip_while(|&left| left < self.cursor).find_map(square_through))
            .or_else(|| {
                neighbours().take_while(|&left| left < self.cursor).find_map(square_through)
            })?;
        self.cursor = square[1];
        Some(square.map(|vertex| vertex as Vertex))
    }

    fn neighbourhood(&mut self, subgraph: &mut BitMatrix) -> (&[Vertex], bool) {
        self.neighbour_set.assign(self.rows.row(self.root));
        self.neighbour_set.intersect(&self.alive);
        self.neighbour_set.remove(self.root);
        self.neighbours.refill(self.neighbour_set.ones().map(|vertex| vertex as Vertex));
        for (index, &vertex) in (0..).zip(&self.neighbours) {
            self.indices[vertex as usize] = index;
        }
        let degree = self.neighbours.len();
        subgraph.reset(degree);
        let mut has_edge = false;
        for (index, &vertex) in self.neighbours.iter().enumerate() {
            let rows = [self.rows.row(vertex as usize), &self.neighbour_set];
            let closed_degree = count_where(rows, |[row, neighbour_set]| row & neighbour_set);
            // The row of `vertex` holds `vertex` itself.
            has_edge |= closed_degree > 1;
            // Copy the neighbours into an empty row, or strike the non-neighbours from a full row, whichever are fewer.
            let subgraph_row = subgraph.row_mut(index);
            if 2 * closed_degree <= degree {
                ones_where(rows, |[row, neighbour_set]| row & neighbour_set)
                    .for_each(|other| subgraph_row.insert(self.indices[other] as usize));
            } else {
                subgraph_row.insert_all(degree);
                ones_where(rows, |[row, neighbour_set]| !row & neighbour_set)
                    .for_each(|other| subgraph_row.remove(self.indices[other] as usize));
            }
        }
        (&self.neighbours, has_edge)
    }

    /// The least remaining vertex at which the two rows differ. Both rows hold `u` and `v`, so it is a third vertex.
    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex> {
        self.rows.distinguisher(u as usize, v as usize, &self.alive).map(|vertex| vertex as Vertex)
    }
}
