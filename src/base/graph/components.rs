//! Connected components, by breadth-first search, and each component as a graph of its own.

use super::{Adjacency, Vertex};
use crate::host::memory::List;

/// The components of a graph, in the order of their least vertices.
pub(crate) struct Components {
    /// All vertices, one component after another, each ascending.
    members: List<Vertex>,
    /// Indexed by component: where it ends in `members`.
    ends: List<usize>,
    /// Indexed by vertex: its position among the members of its component, which is its id in that component's subgraph.
    ranks: List<Vertex>,
}

const UNSEEN: Vertex = Vertex::MAX;

impl Components {
    pub fn new(graph: &Adjacency) -> Self {
        let mut members = List::with_capacity(graph.order());
        let mut ends = List::new();
        let mut ranks = List::filled(graph.order(), UNSEEN);
        for seed in graph.vertices() {
            if ranks[seed as usize] != UNSEEN {
                continue;
            }
            let start = members.len();
            // During the search, a rank of 0 only marks a vertex as seen, and the tail of `members` is the queue.
            ranks[seed as usize] = 0;
            members.push(seed);
            let mut next = start;
            while let Some(&vertex) = members.get(next) {
                for &neighbour in graph.neighbours(vertex) {
                    if ranks[neighbour as usize] == UNSEEN {
                        ranks[neighbour as usize] = 0;
                        members.push(neighbour);
                    }
                }
                next += 1;
            }
            members[start..].sort_unstable();
            for (rank, &member) in (0..).zip(&members[start..]) {
                ranks[member as usize] = rank;
            }
            ends.push(members.len());
        }
        Self { members, ends, ranks }
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn members(&self, component: usize) -> &[Vertex] {
        let start = component.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.members[start..self.ends[component]]
    }

    /// The index of each vertex's component.
    pub fn labels(&self) -> List<u32> {
        let mut labels = List::filled(self.members.len(), 0);
        for (label, members) in (0..).zip(self.iter()) {
            members.iter().for_each(|&member| labels[member as usize] = label);
        }
        labels
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Vertex]> {
        (0..self.count()).map(|component| self.members(component))
    }

    /// As `subgraph`, but for an `other` graph on the same vertices, whose edges may leave the component. Those edges are
    /// dropped.
    pub fn restriction(&self, other: &Adjacency, members: &[Vertex]) -> Adjacency {
        other.induced(members, |vertex| {
            let rank = self.ranks[vertex as usize];
            // The rank is in the vertex's own component, so it leads back to the vertex only if that component is `members`.
            (members.get(rank as usize) == Some(&vertex)).then_some(rank)
        })
    }

    /// The component `members` as a graph of its own, whose vertex `i` is `members[i]`. `graph` must be the graph whose
    /// components these are.
    pub fn subgraph(&self, graph: &Adjacency, members: &[Vertex]) -> Adjacency {
        graph.induced(members, |vertex| Some(self.ranks[vertex as usize]))
    }
}
