//! The remaining graph on bit rows.

use super::Remaining;
use crate::base::bits::{BitMatrix, BitSet, Bits, count_where, first_where, ones_where};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

pub(crate) struct Rows {
    rows: BitMatrix,
    alive: BitSet,
    root: usize,
    /// Where the search for a square through this root last succeeded. The next one resumes there.
    cursor: usize,
    /// The root's neighbours as a set and as a list, and the place of each in that list.
    near: BitSet,
    neighbours: List<Vertex>,
    places: List<u32>,
}

impl Rows {
    pub fn new(graph: &Adjacency) -> Self {
        Self {
            rows: graph.bit_rows(),
            alive: BitSet::full(graph.order()),
            root: 0,
            cursor: 0,
            near: BitSet::default(),
            neighbours: List::new(),
            places: List::filled(graph.order(), 0),
        }
    }
}

impl Remaining for Rows {
    fn contains(&self, vertex: Vertex) -> bool {
        self.alive.has(vertex as usize)
    }

    fn remove(&mut self, vertex: Vertex) {
        self.alive.remove(vertex as usize);
    }

    fn adjacent(&mut self, anchor: Vertex, other: Vertex) -> bool {
        self.rows.row(anchor as usize).has(other as usize)
    }

    fn focus(&mut self, root: Vertex) {
        (self.root, self.cursor) = (root as usize, 0);
    }

    fn square(&mut self) -> Option<[Vertex; 4]> {
        let (around, alive) = (self.rows.row(self.root), &*self.alive);
        let lefts = || ones_where([around, alive], |[around, alive]| around & alive);
        let through = |left| {
            let left_row = self.rows.row(left);
            let right = first_where([around, alive, left_row], |[around, alive, left]| {
                around & alive & !left
            })?;
            let rows = [left_row, self.rows.row(right), alive, around];
            let far =
                first_where(rows, |[left, right, alive, around]| left & right & alive & !around)?;
            Some([self.root, left, far, right])
        };
        let square = (lefts().skip_while(|&left| left < self.cursor).find_map(through))
            .or_else(|| lefts().take_while(|&left| left < self.cursor).find_map(through))?;
        self.cursor = square[1];
        Some(square.map(|vertex| vertex as Vertex))
    }

    fn neighbourhood(&mut self, links: &mut BitMatrix) -> (&[Vertex], bool) {
        self.near.assign(self.rows.row(self.root));
        self.near.intersect(&self.alive);
        self.near.remove(self.root);
        self.neighbours.refill(self.near.ones().map(|vertex| vertex as Vertex));
        for (place, &vertex) in (0..).zip(&self.neighbours) {
            self.places[vertex as usize] = place;
        }
        let degree = self.neighbours.len();
        links.reset(degree);
        let mut has_link = false;
        for (place, &vertex) in self.neighbours.iter().enumerate() {
            let rows = [self.rows.row(vertex as usize), &self.near];
            let linked = count_where(rows, |[row, near]| row & near);
            has_link |= linked > 1;
            // Walk the ones or the zeros, whichever are fewer.
            let local = links.row_mut(place);
            if 2 * linked <= degree {
                ones_where(rows, |[row, near]| row & near)
                    .for_each(|other| local.insert(self.places[other] as usize));
            } else {
                local.insert_all(degree);
                ones_where(rows, |[row, near]| !row & near)
                    .for_each(|other| local.remove(self.places[other] as usize));
            }
        }
        (&self.neighbours, has_link)
    }

    fn distinguisher(&mut self, u: Vertex, v: Vertex) -> Option<Vertex> {
        self.rows.distinguisher(u as usize, v as usize, &self.alive).map(|vertex| vertex as Vertex)
    }
}
