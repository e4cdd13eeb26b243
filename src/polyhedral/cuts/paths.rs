//! Violated P3s, found exactly.

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// With more candidates for the ends, trying their pairs may take longer than finding all twins.
const MOST_ENDS_WITH_TWINS: usize = 32;

/// It serves one graph.
#[derive(Default)]
pub(crate) struct Paths {
    ends: List<Vertex>,
    least_twins: Option<List<Vertex>>,
}

impl Paths {
    /// The induced P3 around `middle` of least total share, if that is below `limit`.
    pub fn lightest(
        &mut self,
        graph: &Adjacency,
        shares: &[f64],
        middle: Vertex,
        limit: f64,
    ) -> Option<[Vertex; 3]> {
        let share = |vertex: Vertex| shares[vertex as usize];
        let neighbours = graph.neighbours(middle).iter().copied();
        let mut room = limit - share(middle);
        let least = neighbours.clone().map(share).fold(f64::INFINITY, f64::min);
        self.ends.refill(neighbours.filter(|&end| share(end) + least < room));
        if self.ends.len() > MOST_ENDS_WITH_TWINS {
            let twins = self.least_twins.get_or_insert_with(|| graph.least_twins());
            self.ends.retain(|&end| twins[end as usize] != twins[middle as usize]);
        }
        self.ends.sort_unstable_by(|&a, &b| share(a).total_cmp(&share(b)));
        let mut lightest = None;
        for (index, &first) in self.ends.iter().enumerate() {
            let mut affordable = self.ends[index + 1..]
                .iter()
                .take_while(|&&last| share(first) + share(last) < room);
            if let Some(&last) = affordable.find(|&&last| !graph.adjacent(first, last)) {
                room = share(first) + share(last);
                lightest = Some([first, middle, last]);
            }
        }
        lightest
    }
}
