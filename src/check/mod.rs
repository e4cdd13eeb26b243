//! An independent check of a solution, in linear time. It shares no logic with the solver, so that a bug there cannot hide
//! itself.
//!
//! The public [`check`] also explains its verdict. [`label_kept`] is the quicker test that a solve applies to its own
//! answer, and it numbers the clusters on the way.

mod two_limits;

use two_limits::KeptComponents;

use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, DELETED, Graph, Vertex};
use crate::error::Result;
use crate::host::memory::{List, guard};

/// What [`check`] found.
///
/// ```
/// use cvd::{Cost, Graph, Verdict};
///
/// let path = Graph::from_edges(3, &[[0, 1], [1, 2]])?;
/// assert_eq!(cvd::check(&path, &[1])?, Verdict::Valid { cost: Cost::ONE, restorable: None });
/// assert_eq!(cvd::check(&path, &[])?, Verdict::Invalid { path: [0, 1, 2] });
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// What is left is disjoint cliques. With [two limits](Graph::set_limit), it is components without a far pair.
    Valid {
        /// The cost of the deleted vertices.
        cost: Cost,
        /// A deleted vertex that could be kept, or `None` if the solution is minimal.
        restorable: Option<Vertex>,
    },
    /// An induced path on three vertices survives. With [two limits](Graph::set_limit), a far pair shares a
    /// cluster: those are the ends, and the middle lies on a path between them.
    Invalid {
        /// An end, the middle, and the other end.
        path: [Vertex; 3],
    },
}

/// Checks, in linear time, whether deleting these vertices leaves disjoint cliques, or with two limits, components without a
/// far pair. The vertices may come in any order, and a repeated one counts once.
pub fn check(graph: &Graph, deleted: &[Vertex]) -> Result<Verdict> {
    guard(|| {
        let is_deleted = graph.marks(deleted)?;
        let verdict = |path, can_restore: &dyn Fn(Vertex) -> bool| match path {
            Some(path) => Verdict::Invalid { path },
            None => Verdict::Valid {
                cost: graph.costs().total(&is_deleted),
                restorable: deleted.iter().copied().filter(|&vertex| can_restore(vertex)).min(),
            },
        };
        if let Some(near) = graph.near_pairs() {
            let components = KeptComponents::new(graph.adjacency(), &near, &is_deleted);
            return Ok(verdict(components.far_pair(), &|vertex| components.can_restore(vertex)));
        }
        let kept = KeptGraph::new(graph.adjacency(), &is_deleted);
        Ok(verdict(kept.surviving_path(), &|vertex| kept.can_restore(vertex)))
    })
}

/// As [`label_cliques`]. With two limits, `near` has the pairs that may share a cluster, and the clusters need not be
/// cliques.
pub(crate) fn label_kept(
    graph: &Adjacency,
    near: Option<&Adjacency>,
    is_deleted: &[bool],
) -> Option<(List<u32>, u32)> {
    let Some(near) = near else { return label_cliques(graph, is_deleted) };
    let components = KeptComponents::new(graph, near, is_deleted);
    components.far_pair().is_none().then(|| (components.labels, components.members.len() as u32))
}

/// With two limits, the witness that [`Verdict::Invalid`] would hold, or `None` for a valid solution.
pub(crate) fn far_pair(
    graph: &Adjacency,
    near: &Adjacency,
    is_deleted: &[bool],
) -> Option<[Vertex; 3]> {
    KeptComponents::new(graph, near, is_deleted).far_pair()
}

/// Returns the label of the cluster of each vertex, or `DELETED`, and the count of clusters. Clusters are labelled in the
/// order of their least vertices. `None` if the kept vertices are not disjoint cliques.
///
/// The vertices are added in ascending order. The graph so far stays disjoint cliques exactly if the lesser kept neighbours
/// of the new vertex are none, or are one whole cluster: they all have the same label, and are as many as that cluster has
/// members.
pub(crate) fn label_cliques(graph: &Adjacency, is_deleted: &[bool]) -> Option<(List<u32>, u32)> {
    let mut labels = List::filled(graph.order(), DELETED);
    let mut sizes = List::<u32>::new();
    for vertex in graph.vertices().filter(|&vertex| !is_deleted[vertex as usize]) {
        // For the maximum, labels are raised by 1. That wraps `DELETED` to 0, so the loop needs no branch.
        let (mut least, mut greatest_raised, mut count) = (DELETED, 0, 0);
        for &other in graph.neighbours(vertex).iter().take_while(|&&other| other < vertex) {
            let label = labels[other as usize];
            least = least.min(label);
            greatest_raised = greatest_raised.max(label.wrapping_add(1));
            count += u32::from(label != DELETED);
        }
        if count == 0 {
            least = sizes.len() as u32;
            sizes.push(0);
        } else if greatest_raised != least + 1 || count != sizes[least as usize] {
            return None;
        }
        labels[vertex as usize] = least;
        sizes[least as usize] += 1;
    }
    Some((labels, sizes.len() as u32))
}

/// The subgraph that a deletion leaves. It is disjoint cliques exactly if the ends of every edge have the same summary: the
/// least vertex of a component is then adjacent to all the others, and they all have its degree.
struct KeptGraph<'a> {
    graph: &'a Adjacency,
    is_deleted: &'a [bool],
    /// For each vertex, even a deleted one: the least kept vertex of its closed neighbourhood, and how many neighbours are
    /// kept.
    summaries: List<(Option<Vertex>, u32)>,
}

impl<'a> KeptGraph<'a> {
    fn new(graph: &'a Adjacency, is_deleted: &'a [bool]) -> Self {
        let mut kept = Self { graph, is_deleted, summaries: List::new() };
        let summary = |vertex| {
            let least =
                kept.kept_neighbours(vertex).chain(kept.is_kept(vertex).then_some(vertex)).min();
            (least, kept.kept_neighbours(vertex).count() as u32)
        };
        kept.summaries = graph.vertices().map(summary).collect();
        kept
    }

    fn is_kept(&self, vertex: Vertex) -> bool {
        !self.is_deleted[vertex as usize]
    }

    fn kept_neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.graph.neighbours(vertex).iter().copied().filter(|&other| self.is_kept(other))
    }

    /// An induced path of kept vertices, if there is any. Adjacent vertices with different summaries have different closed
    /// neighbourhoods, so one of them has a neighbour that the other lacks.
    fn surviving_path(&self) -> Option<[Vertex; 3]> {
        let (u, v) = self.graph.vertices().filter(|&u| self.is_kept(u)).find_map(|u| {
            let differs = |&v: &Vertex| self.summaries[u as usize] != self.summaries[v as usize];
            Some((u, self.kept_neighbours(u).find(differs)?))
        })?;
        let path_through = |end: Vertex, middle: Vertex| {
            let is_far = |&far: &Vertex| {
                far != end && self.graph.neighbours(end).binary_search(&far).is_err()
            };
            Some([end, middle, self.kept_neighbours(middle).find(is_far)?])
        };
        path_through(u, v).or_else(|| path_through(v, u))
    }

    /// Whether a deleted vertex could be kept: its kept neighbours are none, or one whole cluster. The solution must be
    /// valid, so that a kept vertex's summary is the least member of its cluster, and the cluster's size less 1.
    fn can_restore(&self, vertex: Vertex) -> bool {
        let (least, count) = self.summaries[vertex as usize];
        self.kept_neighbours(vertex)
            .all(|other| self.summaries[other as usize] == (least, count - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, flags, members};

    #[test]
    fn verdicts_match_the_definition() {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut seen = [0; 3];
        for _ in 0..4000 {
            let small = Small::random(&mut rng, 9);
            let deleted = rng.u32(..) & small.all();
            let kept = small.all() & !deleted;
            let labels = label_cliques(&small.adjacency(), &flags(deleted, small.order()));
            assert_eq!(labels.is_some(), small.is_cluster(kept));
            match check(&small.graph(), &members(deleted)).unwrap() {
                Verdict::Invalid { path: [a, b, c] } => {
                    assert!(a != c && [a, b, c].iter().all(|vertex| kept >> vertex & 1 == 1));
                    assert!(small.adjacent(a, b) && small.adjacent(b, c) && !small.adjacent(a, c));
                    seen[0] += 1;
                }
                Verdict::Valid { cost, restorable } => {
                    assert!(small.is_cluster(kept));
                    assert_eq!(cost, small.cost_of(deleted));
                    let expected = members(deleted)
                        .into_iter()
                        .find(|vertex| small.is_cluster(kept | 1 << vertex));
                    assert_eq!(restorable, expected);
                    seen[1 + usize::from(expected.is_some())] += 1;
                }
            }
        }
        assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    }
}
