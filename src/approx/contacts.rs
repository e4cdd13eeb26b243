//! A cache for `distinguishers.rs`. The *root* is the vertex around which the 2-approximation builds its inequalities. An
//! *outsider* is a vertex at distance 2 from the root, and its *contacts* are the root's neighbours that are adjacent to it.
//!
//! A root may last for many steps, which meet the same outsiders again. The root only loses neighbours meanwhile, so a list of
//! contacts stays complete, and is made only once.

use super::remaining::Remaining;
use crate::base::graph::{Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct Contacts {
    /// The outsiders seen so far, in ascending order, each with the index of its contacts in `lists`.
    outsiders: List<(Vertex, u32)>,
    lists: Jagged,
}

impl Contacts {
    /// Must be called when the root changes.
    #[inline]
    pub fn clear(&mut self) {
        if !self.outsiders.is_empty() {
            self.outsiders.clear();
            self.lists.clear();
        }
    }

    /// The contacts of `outsider` among the root's `neighbours`. A cached list may hold vertices that have since been removed.
    pub fn of(
        &mut self,
        outsider: Vertex,
        neighbours: &[Vertex],
        graph: &mut impl Remaining,
    ) -> &[Vertex] {
        let place = self.outsiders.partition_point(|&(known, _)| known < outsider);
        if self.outsiders.get(place).is_none_or(|&(known, _)| known != outsider) {
            self.outsiders.push((outsider, self.lists.len() as u32));
            self.outsiders[place..].rotate_right(1);
            self.lists.push(
                neighbours.iter().copied().filter(|&neighbour| graph.adjacent(outsider, neighbour)),
            );
        }
        let (_, list) = self.outsiders[place];
        self.lists.get(list as usize)
    }
}
