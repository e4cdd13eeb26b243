//! The check for two limits: in each component of what is kept, every pair is near.

use crate::base::graph::{Adjacency, DELETED, Vertex};
use crate::host::memory::List;

/// The components that a deletion leaves, numbered by their least vertices.
pub(super) struct Remains<'a> {
    close: &'a Adjacency,
    near: &'a Adjacency,
    pub labels: List<u32>,
    pub members: List<List<Vertex>>,
}

impl<'a> Remains<'a> {
    pub fn new(close: &'a Adjacency, near: &'a Adjacency, is_deleted: &[bool]) -> Self {
        let (mut labels, mut members) = (List::filled(close.order(), DELETED), List::new());
        let mut is_open: List<bool> = is_deleted.iter().map(|is_deleted| !is_deleted).collect();
        for seed in close.vertices() {
            if is_open[seed as usize] {
                let component: List<_> =
                    spread(close, seed, &mut is_open).iter().map(|step| step[0]).collect();
                component.iter().for_each(|&member| labels[member as usize] = members.len() as u32);
                members.push(component);
            }
        }
        Self { close, near, labels, members }
    }

    /// A far pair in one component, with a vertex of a path between them in the middle.
    pub fn far_pair(&self) -> Option<[Vertex; 3]> {
        let start = self.close.vertices().find(|&vertex| {
            let label = self.labels[vertex as usize];
            label != DELETED
                && self.near_in(vertex, &[label]) + 1 != self.members[label as usize].len()
        })?;
        let mut is_open: List<bool> = self.labels.iter().map(|&label| label != DELETED).collect();
        let is_far =
            |vertex| vertex != start && self.near.neighbours(start).binary_search(&vertex).is_err();
        let [end, middle] =
            spread(self.close, start, &mut is_open).into_iter().find(|step| is_far(step[0]))?;
        Some([start, middle, end])
    }

    /// Whether a deleted vertex and the components that it touches are all near each other.
    pub fn admits(&self, vertex: Vertex) -> bool {
        let around = self.close.neighbours(vertex).iter().map(|&other| self.labels[other as usize]);
        let mut touched: List<u32> = around.filter(|&label| label != DELETED).collect();
        touched.sort_unstable();
        let touched: List<u32> = touched.chunk_by(u32::eq).map(|run| run[0]).collect();
        let components = || touched.iter().map(|&label| &self.members[label as usize]);
        let size: usize = components().map(|members| members.len()).sum();
        self.near_in(vertex, &touched) == size
            && components().flatten().all(|&member| self.near_in(member, &touched) + 1 == size)
    }

    /// How many of the vertices near `vertex` have one of the `labels`, which ascend.
    fn near_in(&self, vertex: Vertex, labels: &[u32]) -> usize {
        let has_label =
            |other: &&Vertex| labels.binary_search(&self.labels[**other as usize]).is_ok();
        self.near.neighbours(vertex).iter().filter(has_label).count()
    }
}

/// The open vertices that `seed` reaches, breadth first, each with the one before it. They are then closed.
fn spread(graph: &Adjacency, seed: Vertex, is_open: &mut [bool]) -> List<[Vertex; 2]> {
    let (mut steps, mut next) = (List::from_iter([[seed; 2]]), 0);
    is_open[seed as usize] = false;
    while let Some(&[vertex, _]) = steps.get(next) {
        let new = graph
            .neighbours(vertex)
            .iter()
            .filter(|&&other| std::mem::take(&mut is_open[other as usize]));
        steps.extend(new.map(|&other| [other, vertex]));
        next += 1;
    }
    steps
}
