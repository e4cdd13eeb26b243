//! The bounds of earlier solves of one graph under one cost vector, indexed by their fixings.
//!
//! More fixings never lower the optimum. So a bound holds for every later problem whose fixings include the bound's own. In a
//! caller's branch and bound, a node thus gets the bounds of all its ancestors, in whatever order the nodes are visited.

use crate::base::cost::Cost;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// `2 × vertex` if the vertex is fixed as kept, and `2 × vertex + 1` if it is fixed as deleted.
type Fixing = u32;

/// The fixings of one problem, ascending.
#[derive(Clone)]
pub(super) struct Fixings(List<Fixing>);

impl Fixings {
    pub fn new(keep: &[Vertex], delete: &[Vertex]) -> Self {
        let kept = keep.iter().map(|vertex| 2 * vertex);
        let mut all: List<_> = kept.chain(delete.iter().map(|vertex| 2 * vertex + 1)).collect();
        all.sort_unstable();
        Self(all)
    }

    /// The vertices that are fixed as deleted in `self`, but not in `later`. A repair of the solution of `self` may keep them.
    pub fn released_by(&self, later: &Self) -> impl Iterator<Item = Vertex> {
        self.0
            .iter()
            .filter(|&&fixing| fixing % 2 == 1 && !later.include(&[fixing]))
            .map(|fixing| fixing / 2)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// Whether all of `fixings` are among these.
    fn include(&self, fixings: &[Fixing]) -> bool {
        fixings.iter().all(|fixing| self.0.binary_search(fixing).is_ok())
    }
}

/// A trie of sets of fixings, each with a bound. A node's set is the union of the fixings on its path from the root, and its
/// bound is above its parent's. A lookup skips the whole subtree of a node that has a fixing which the query lacks.
pub(super) struct BoundTree {
    /// The first node is the root, with no fixings and a bound of zero.
    nodes: List<Node>,
    /// The fixings that each node adds to its parent's, one node after another.
    fixings: List<Fixing>,
}

struct Node {
    bound: Cost,
    /// Where in `BoundTree::fixings` this node's added fixings are.
    fixings: std::ops::Range<usize>,
    parent: Option<usize>,
    first_child: Option<usize>,
    next_sibling: Option<usize>,
}

impl BoundTree {
    pub fn new() -> Self {
        let root = Node {
            bound: Cost::ZERO,
            fixings: 0..0,
            parent: None,
            first_child: None,
            next_sibling: None,
        };
        Self { nodes: List::from_iter([root]), fixings: List::new() }
    }

    /// The greatest bound that holds under these fixings.
    pub fn best(&self, fixings: &Fixings) -> &Cost {
        &self.nodes[self.best_node(fixings)].bound
    }

    fn added_by(&self, node: usize) -> &[Fixing] {
        &self.fixings[self.nodes[node].fixings.clone()]
    }

    /// The node with the greatest bound, among those whose fixings are all in `fixings`.
    fn best_node(&self, fixings: &Fixings) -> usize {
        let (mut best, mut stack) = (0, List::from_iter([0]));
        while let Some(node) = stack.pop() {
            if self.nodes[node].bound > self.nodes[best].bound {
                best = node;
            }
            let children = std::iter::successors(self.nodes[node].first_child, |&child| {
                self.nodes[child].next_sibling
            });
            stack.extend(children.filter(|&child| fixings.include(self.added_by(child))));
        }
        best
    }

    /// Adds `bound` as a child of the best node that holds under `fixings`. A bound that is no better than that node's is not
    /// stored.
    pub fn insert(&mut self, fixings: &Fixings, bound: &Cost) {
        let parent = self.best_node(fixings);
        if *bound <= self.nodes[parent].bound {
            return;
        }
        let mut inherited = List::new();
        for ancestor in std::iter::successors(Some(parent), |&node| self.nodes[node].parent) {
            inherited.extend_from_slice(self.added_by(ancestor));
        }
        inherited.sort_unstable();
        let start = self.fixings.len();
        let is_new = |fixing: &Fixing| inherited.binary_search(fixing).is_err();
        self.fixings.extend(fixings.0.iter().copied().filter(is_new));
        self.nodes.push(Node {
            bound: bound.clone(),
            fixings: start..self.fixings.len(),
            parent: Some(parent),
            first_child: None,
            next_sibling: self.nodes[parent].first_child,
        });
        // The link comes last, so a lack of memory leaves the tree as it was.
        self.nodes[parent].first_child = Some(self.nodes.len() - 1);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.fixings)
    }
}
