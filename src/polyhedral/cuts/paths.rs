//! Exact separation of the inequalities `x(a) + x(b) + x(c) ≥ 1` for induced paths. The Sherali-Adams separation in `relax`
//! uses it too.
//!
//! For one middle vertex, the neighbours are sorted by their shares. The best partner of an end is then the first later
//! neighbour that is not adjacent to it. The scan for that partner stops once the pair cannot beat the best pair so far.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// With more candidate ends than this, the twins of the middle vertex are dropped first. A twin is in no induced path with
/// the middle, and trying all pairs of a large clique may take longer than finding the twins of the whole graph.
const MOST_ENDS_WITH_TWINS: usize = 32;

/// A separator caches the twins of a graph, so every call must pass the same graph.
#[derive(Default)]
pub(crate) struct PathSeparator {
    /// Scratch: the neighbours that could be an end of a light enough path.
    ends: List<Vertex>,
    /// For each vertex, the least vertex with the same closed neighbourhood. Computed on first use.
    least_twins: Option<List<Vertex>>,
}

impl PathSeparator {
    /// The induced path through `middle` whose `shares` have the least sum, if that sum is below `limit`.
    pub fn lightest(
        &mut self,
        graph: &Adjacency,
        shares: &[f64],
        middle: Vertex,
        limit: f64,
    ) -> Option<[Vertex; 3]> {
        let share = |vertex: Vertex| shares[vertex as usize];
        let neighbours = graph.neighbours(middle).iter().copied();
        // The two ends must sum to less than this. It falls with each path that is found.
        let mut ends_limit = limit - share(middle);
        let least = neighbours.clone().map(share).fold(f64::INFINITY, f64::min);
        self.ends.refill(neighbours.filter(|&end| share(end) + least < ends_limit));
        if self.ends.len() > MOST_ENDS_WITH_TWINS {
            let twins = self.least_twins.get_or_insert_with(|| graph.least_twins());
            self.ends.retain(|&end| twins[end as usize] != twins[middle as usize]);
        }
        self.ends.sort_unstable_by(|&a, &b| share(a).total_cmp(&share(b)));
        let mut lightest = None;
        for (index, &first) in self.ends.iter().enumerate() {
            let mut light_enough = self.ends[index + 1..]
                .iter()
                .take_while(|&&last| share(first) + share(last) < ends_limit);
            if let Some(&last) = light_enough.find(|&&last| !graph.adjacent(first, last)) {
                ends_limit = share(first) + share(last);
                lightest = Some([first, middle, last]);
            }
        }
        lightest
    }
}
