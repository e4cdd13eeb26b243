//! Which of the root's neighbours an outsider is adjacent to.
//!
//! A root may last for many steps, which meet the same outsiders again. So each is looked up once.

use super::remaining::Remaining;
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct Contacts {
    /// Ascending, each with the number of its list.
    outsiders: List<(Vertex, u32)>,
    lists: Jagged,
}

impl Contacts {
    /// For a new root.
    #[inline]
    pub fn clear(&mut self) {
        if !self.outsiders.is_empty() {
            self.outsiders.clear();
            self.lists.clear();
        }
    }

    /// The list may hold vertices that have left `neighbours` since.
    pub fn of(
        &mut self,
        outsider: Vertex,
        neighbours: &[Vertex],
        graph: &mut impl Remaining,
    ) -> &[Vertex] {
        let place = self.outsiders.partition_point(|entry| entry.0 < outsider);
        if self.outsiders.get(place).is_none_or(|entry| entry.0 != outsider) {
            self.outsiders.push((outsider, self.lists.len() as u32));
            self.outsiders[place..].rotate_right(1);
            self.lists.push(
                neighbours.iter().copied().filter(|&neighbour| graph.adjacent(outsider, neighbour)),
            );
        }
        self.lists.get(self.outsiders[place].1 as usize)
    }
}
