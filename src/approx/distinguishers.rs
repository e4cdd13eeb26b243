//! Brings back the vertices that are twins only inside the root's closed neighbourhood.

use std::ops::Range;

use super::remaining::Remaining;
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(crate) struct Distinguishers {
    pending: List<Range<usize>>,
    /// Each distinguisher with a weight, once for every split that it made.
    found: List<(Vertex, u64)>,
}

impl Distinguishers {
    /// Adds `group` to the inequality, in which its first member stands for all with `weight`.
    /// True twins leave the graph and go to `merged`, each with its representative.
    ///
    /// The group is split by distinguishers until every part is one vertex. Keeping `k` members
    /// means deleting the distinguishers of the `k − 1` splits between them. So a split adds
    /// `weight` to the bound, and twice that to the total: once on a member, once on the outsider.
    #[inline]
    pub fn expand(
        &mut self,
        graph: &mut impl Remaining,
        group: &mut [Vertex],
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
            part.end -= 1;
            let last = group[part.end];
            let Some(outsider) = graph.distinguisher(first, last) else {
                graph.remove(last);
                merged.push([last, first]);
                continue;
            };
            let end = part.end + 1;
            if part.len() > 1 {
                let side = graph.adjacent(first, outsider);
                for index in (part.start + 1..part.end).rev() {
                    if graph.adjacent(group[index], outsider) != side {
                        part.end -= 1;
                        group.swap(index, part.end);
                    }
                }
            }
            self.pending.push(part.end..end);
            self.found.push((outsider, weight));
            inequality.bound += weight;
        }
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
