//! Brings back the vertices that are twins only inside the root's closed neighbourhood.

use std::ops::Range;

use super::contacts::Contacts;
use super::remaining::Remaining;
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::List;

/// A part of this size is split by the outsider's contacts, if it is this many times as long as those.
const LEAST_LARGE_PART: usize = 16;
const PART_PER_CONTACT: usize = 4;

#[derive(Default)]
pub(crate) struct Distinguishers {
    pub contacts: Contacts,
    pending: List<Range<usize>>,
    /// Each distinguisher with a weight, once for every split that it made.
    found: List<(Vertex, u64)>,
}

impl Distinguishers {
    /// Adds `group` to the inequality, in which its first member stands for all with `weight`.
    /// It lies among the root and its `neighbours`. True twins leave the graph and go
    /// to `merged`, each with its representative.
    ///
    /// The group is split by distinguishers until every part is one vertex. Keeping `k` members
    /// means deleting the distinguishers of the `k − 1` splits between them. So a split adds
    /// `weight` to the bound, and twice that to the total: once on a member, once on the outsider.
    #[inline]
    pub fn expand(
        &mut self,
        graph: &mut impl Remaining,
        (group, neighbours): (&mut [Vertex], &[Vertex]),
        weight: u64,
        inequality: &mut Inequality,
        merged: &mut List<[Vertex; 2]>,
    ) {
        let mut part = 0..group.len();
        loop {
            let first = group[part.start];
            if part.len() == 1 {
                inequality.terms.push((first, weight));
                match self.pending.pop() {
                    Some(next) => part = next,
                    None => return,
                }
                continue;
            }
            let (end, last) = (part.end, group[part.end - 1]);
            let Some(outsider) = graph.distinguisher(first, last) else {
                part.end -= 1;
                graph.remove(last);
                merged.push([last, first]);
                continue;
            };
            part.end =
                part.start + self.split(graph, (&mut group[part.clone()], neighbours), outsider);
            self.pending.push(part.end..end);
            self.found.push((outsider, weight));
            inequality.bound += weight;
        }
    }

    /// Puts the members that are adjacent to `outsider` at one end, and returns where the two sides meet. The
    /// first and the last are on different sides.
    #[inline]
    fn split(
        &mut self,
        graph: &mut impl Remaining,
        (part, neighbours): (&mut [Vertex], &[Vertex]),
        outsider: Vertex,
    ) -> usize {
        let mut border = part.len();
        if part.len() >= LEAST_LARGE_PART
            && let contacts = self.contacts.of(outsider, neighbours, graph)
            && PART_PER_CONTACT * contacts.len() <= part.len()
        {
            for contact in contacts {
                if let Some(place) = part[..border].iter().position(|member| member == contact) {
                    border -= 1;
                    part.swap(place, border);
                }
            }
            return border;
        }
        border -= 1;
        if border > 1 {
            let side = graph.adjacent(outsider, part[0]);
            for place in (1..border).rev() {
                if graph.adjacent(outsider, part[place]) != side {
                    border -= 1;
                    part.swap(place, border);
                }
            }
        }
        border
    }

    /// Adds the distinguishers of all groups to the inequality, each of them once.
    #[inline]
    pub fn finish(&mut self, inequality: &mut Inequality) {
        self.found.sort_unstable();
        let runs = self.found.chunk_by(|a, b| a.0 == b.0);
        inequality.terms.extend(runs.map(|run| (run[0].0, run.iter().map(|split| split.1).sum())));
        self.found.clear();
    }
}
