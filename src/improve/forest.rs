//! The forest move, a large-neighbourhood search: a random induced forest is solved exactly, by dynamic programming.
//!
//! The forest starts with every cluster of one or two vertices. Deleted vertices are added in random order, unless they would
//! close a cycle or touch a larger cluster. So the forest has no edge to a kept vertex outside it, and any solution of the
//! forest fits the rest. One move can thus change a whole tree of vertices. This pays where the clusters are small, as in
//! sparse networks.

use fastrand::Rng;

use super::kept::Kept;
use super::noise::Noise;
use crate::base::bits::Bits;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::host::memory::List;

const NONE: Vertex = Vertex::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Membership {
    /// A deleted vertex that is not in the forest.
    Outside,
    InLargeCluster,
    InForest,
    /// In the forest, and already listed in `nodes`.
    Visited,
}

/// A vertex of the rooted forest, with the values of the dynamic programme. A cluster in a forest is a vertex or an edge.
///
/// A value is the greatest weight that the vertex's subtree can keep in one case. It is measured from a baseline, the best that
/// the subtree can keep with this vertex and its children all deleted. Such differences stay small, and so precise in a float.
/// With `gain(c) = c.if_alone − c.if_deleted` for each child `c`:
///
/// - `if_deleted = Σ max(0, gain(c) + c.partner_gain)`, since under a deleted vertex each child takes its best case.
/// - `partner_gain = max(0, max gain(c))`, since a kept vertex keeps at most one child, and that child keeps none.
#[derive(Clone, Copy)]
struct TreeNode {
    vertex: Vertex,
    /// The parent's index in `nodes`, or for a root `NONE`, which is past the end of `nodes`.
    parent: u32,
    /// The value if this vertex is deleted.
    if_deleted: f32,
    /// The value if this vertex is kept and its children are deleted, which is the vertex's own weight.
    if_alone: f32,
    /// What keeping the best child as well adds to `if_alone`.
    partner_gain: f32,
    /// That child's index in `nodes`, or `NONE` if no child gains.
    partner: u32,
    /// The vertex's fate in the optimal solution.
    is_kept: bool,
}

#[derive(Default)]
pub(super) struct ForestMoves {
    /// Indexed by vertex.
    memberships: List<Membership>,
    /// The parent pointers of a union-find structure whose sets are the trees. A tree is named by its representative.
    union_find: List<Vertex>,
    /// For each tree, the last deleted vertex that was found adjacent to it. A second edge to one tree would close a cycle.
    touched_by: List<Vertex>,
    /// The deleted vertices, in the order in which they are tried.
    deleted: List<Vertex>,
    /// Scratch: the trees next to the vertex that is being tried.
    adjacent_trees: List<Vertex>,
    /// The forest in breadth-first order, so that parents come before their children.
    nodes: List<TreeNode>,
}

impl ForestMoves {
    /// An estimate of the work of one move.
    pub fn work(graph: &Adjacency) -> usize {
        35 * graph.order() + 5 * graph.edge_count()
    }

    /// Makes the move, and returns the change in cost. The forest is solved under weights with noise of the given
    /// `temperature`, so the cost may rise.
    pub fn make(
        &mut self,
        problem: &Weighted<i64>,
        kept: &mut impl Kept,
        temperature: f32,
        noise: &mut Noise,
    ) -> i64 {
        self.grow(&problem.graph, kept.deleted(), &mut noise.rng);
        self.list_nodes(&problem.graph, &mut |vertex| {
            problem.weights[vertex as usize] as f32 + temperature * noise.sample()
        });
        self.solve();
        let mut loss = 0;
        // Delete first, so that no newly kept vertex evicts another. `note_eviction` updates the prices that `kept` remembers.
        for node in self.nodes.iter().filter(|node| !node.is_kept) {
            if !kept.deleted().has(node.vertex as usize) {
                kept.release(node.vertex);
                kept.note_eviction(node.vertex);
                loss += problem.weights[node.vertex as usize];
            }
        }
        for node in self.nodes.iter().filter(|node| node.is_kept) {
            if kept.deleted().has(node.vertex as usize)
                // The new solution keeps all that is kept now, so this move evicts nothing, and succeeds at the price 0.
                // `mate` is the vertex's kept neighbour, if any.
                && let Some((_, mate)) = kept.price(node.vertex, 0)
            {
                kept.keep(node.vertex, mate);
                loss -= problem.weights[node.vertex as usize];
            }
        }
        loss
    }

    /// Chooses the forest, and marks it in `memberships`.
    fn grow(&mut self, graph: &Adjacency, deleted: &[u64], rng: &mut Rng) {
        self.union_find.refill(graph.vertices());
        self.touched_by.refill(graph.vertices().map(|_| NONE));
        self.memberships.refill(graph.vertices().map(|_| Membership::Outside));
        self.deleted.refill(deleted.ones().map(|vertex| vertex as Vertex));
        for vertex in graph.vertices().filter(|&vertex| !deleted.has(vertex as usize)) {
            // The cluster is small if the vertex has at most one kept neighbour. The lesser of the two then names the tree.
            let mut mates =
                graph.neighbours(vertex).iter().filter(|&&other| !deleted.has(other as usize));
            self.union_find[vertex as usize] =
                mates.next().map_or(vertex, |&mate| mate.min(vertex));
            self.memberships[vertex as usize] = if mates.next().is_none() {
                Membership::InForest
            } else {
                Membership::InLargeCluster
            };
        }
        rng.shuffle(&mut self.deleted);
        for index in 0..self.deleted.len() {
            graph.prefetch_along(|ahead| self.deleted.get(index + ahead).copied());
            self.try_to_add(graph, self.deleted[index]);
        }
    }

    /// Adds the deleted `vertex` to the forest, unless it touches a large cluster, or touches one tree twice.
    #[inline]
    fn try_to_add(&mut self, graph: &Adjacency, vertex: Vertex) {
        self.adjacent_trees.clear();
        for &other in graph.neighbours(vertex) {
            match self.memberships[other as usize] {
                Membership::Outside => {}
                Membership::InLargeCluster => return,
                // No vertex is `Visited` before `list_nodes`.
                Membership::InForest | Membership::Visited => {
                    let tree = self.tree_of(other);
                    if std::mem::replace(&mut self.touched_by[tree as usize], vertex) == vertex {
                        return;
                    }
                    self.adjacent_trees.push(tree);
                }
            }
        }
        let root = self.adjacent_trees.iter().copied().fold(vertex, Vertex::min);
        self.adjacent_trees
            .iter()
            .chain([&vertex])
            .for_each(|&tree| self.union_find[tree as usize] = root);
        self.memberships[vertex as usize] = Membership::InForest;
    }

    /// The find operation, with path halving.
    #[inline]
    fn tree_of(&mut self, mut vertex: Vertex) -> Vertex {
        while self.union_find[vertex as usize] != vertex {
            let grandparent = self.union_find[self.union_find[vertex as usize] as usize];
            (self.union_find[vertex as usize], vertex) = (grandparent, grandparent);
        }
        vertex
    }

    /// Roots each tree, and fills `nodes`.
    fn list_nodes(&mut self, graph: &Adjacency, weight: &mut impl FnMut(Vertex) -> f32) {
        let Self { memberships, nodes, .. } = self;
        let mut visit = |nodes: &mut List<TreeNode>, vertex: Vertex, parent: u32| {
            if memberships[vertex as usize] == Membership::InForest {
                memberships[vertex as usize] = Membership::Visited;
                let if_alone = weight(vertex);
                nodes.push(TreeNode {
                    vertex,
                    parent,
                    if_deleted: 0.0,
                    if_alone,
                    partner_gain: 0.0,
                    partner: NONE,
                    is_kept: false,
                });
            }
        };
        nodes.clear();
        let mut next = 0;
        for root in graph.vertices() {
            visit(nodes, root, NONE);
            while let Some(&TreeNode { vertex, .. }) = nodes.get(next) {
                graph.prefetch_along(|ahead| nodes.get(next + ahead).map(|node| node.vertex));
                graph.neighbours(vertex).iter().for_each(|&other| visit(nodes, other, next as u32));
                next += 1;
            }
        }
    }

    /// Computes the values from the leaves up, and then sets `is_kept` from the roots down.
    fn solve(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let child = self.nodes[index];
            let Some(parent) = self.nodes.get_mut(child.parent as usize) else { continue };
            let gain_alone = child.if_alone - child.if_deleted;
            parent.if_deleted += (gain_alone + child.partner_gain).max(0.0);
            if gain_alone > parent.partner_gain {
                (parent.partner_gain, parent.partner) = (gain_alone, index as u32);
            }
        }
        for index in 0..self.nodes.len() {
            let node = self.nodes[index];
            // Under a kept parent, only the partner is kept, and it has no room for a partner of its own. Any other vertex
            // takes its best case.
            let kept_parent = self.nodes.get(node.parent as usize).filter(|parent| parent.is_kept);
            let is_partner = kept_parent.map(|parent| parent.partner == index as u32);
            self.nodes[index].is_kept =
                is_partner.unwrap_or(node.if_alone + node.partner_gain > node.if_deleted);
            if is_partner.is_some() {
                self.nodes[index].partner = NONE;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::kept::KeptLists;
    use crate::testing::{Small, flags, set_of};

    #[test]
    fn the_move_leaves_an_optimal_solution_of_its_forest() {
        let (mut rng, mut moves, mut gains) = (Rng::with_seed(362), ForestMoves::default(), 0);
        for _ in 0..2000 {
            let small = Small::random_positive(&mut rng, 12);
            let (problem, before) =
                (small.weighted(), *rng.choice(&small.minimal_solutions(small.all())).unwrap());
            if small.order() == 0 {
                continue;
            }
            let mut kept = KeptLists::new(&problem.graph, &problem.weights);
            kept.load(&flags(before, small.order()));
            let loss = moves.make(&problem, &mut kept, 0.0, &mut Noise::new(rng.u64(..)));
            let after = kept.deleted()[0] as u32;
            let forest = set_of(&Vec::from_iter(moves.nodes.iter().map(|node| node.vertex)));
            let weight = |set| problem.weight_of(&flags(set, small.order()));
            assert!(
                small.is_cluster(!after) && weight(after) == weight(before) + loss,
                "{small:?}"
            );
            assert_eq!((after ^ before) & !forest, 0);
            assert_eq!(
                Some(weight(after & forest)),
                small.minimal_solutions(forest).into_iter().map(weight).min()
            );
            gains += usize::from(loss < 0);
        }
        assert!(gains > 200, "{gains}");
    }
}
