//! The forest move: a random induced forest is solved exactly, by dynamic programming.
//!
//! The forest has every cluster of one or two vertices, and as many deleted vertices as close no cycle and touch no
//! larger cluster. It has no edge to anything else that is kept, so any solution of it will do. One move can thus shift a
//! whole tree of vertices at once. This pays where the clusters are small, as in sparse networks.

use fastrand::Rng;

use super::kept::Kept;
use super::luck::Luck;
use crate::base::bits::Bits;
use crate::base::graph::{Adjacency, Vertex, Weighted};
use crate::host::memory::List;

const NONE: Vertex = Vertex::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    InLargeCluster,
    InForest,
    /// It is in the forest, and has its node.
    Visited,
}

/// A vertex of the forest, with what its subtree can keep.
#[derive(Clone, Copy)]
struct Node {
    vertex: Vertex,
    parent: u32,
    if_deleted: f32,
    /// If it is kept, and none of its children is.
    if_alone: f32,
    /// What keeping its best child with it adds to that, and that child.
    pairing: f32,
    partner: u32,
    is_kept: bool,
}

#[derive(Default)]
pub(super) struct ForestMoves {
    places: List<Place>,
    /// A union-find structure over the trees.
    links: List<Vertex>,
    /// For each tree, the last deleted vertex that touched it.
    touched_by: List<Vertex>,
    deleted: List<Vertex>,
    trees: List<Vertex>,
    /// Parents come before their children.
    nodes: List<Node>,
}

impl ForestMoves {
    /// About the work of one move.
    pub fn work(graph: &Adjacency) -> usize {
        35 * graph.order() + 5 * graph.edge_count()
    }

    /// Makes the move, under weights to which noise of this `temperature` is added. Returns what it lost.
    pub fn make(
        &mut self,
        problem: &Weighted<i64>,
        kept: &mut impl Kept,
        temperature: f32,
        luck: &mut Luck,
    ) -> i64 {
        self.grow(&problem.graph, kept.deleted(), &mut luck.rng);
        self.list_nodes(&problem.graph, &mut |vertex| {
            problem.weights[vertex as usize] as f32 + temperature * luck.sample()
        });
        self.solve();
        let mut loss = 0;
        for node in self.nodes.iter().filter(|node| !node.is_kept) {
            if !kept.deleted().has(node.vertex as usize) {
                kept.release(node.vertex);
                kept.note_eviction(node.vertex);
                loss += problem.weights[node.vertex as usize];
            }
        }
        for node in self.nodes.iter().filter(|node| node.is_kept) {
            if kept.deleted().has(node.vertex as usize)
                && let Some((_, host)) = kept.price(node.vertex, 0)
            {
                kept.keep(node.vertex, host);
                loss -= problem.weights[node.vertex as usize];
            }
        }
        loss
    }

    fn grow(&mut self, graph: &Adjacency, deleted: &[u64], rng: &mut Rng) {
        self.links.refill(graph.vertices());
        self.touched_by.refill(graph.vertices().map(|_| NONE));
        self.places.refill(graph.vertices().map(|_| Place::Outside));
        self.deleted.refill(deleted.ones().map(|vertex| vertex as Vertex));
        for vertex in graph.vertices().filter(|&vertex| !deleted.has(vertex as usize)) {
            let mut mates =
                graph.neighbours(vertex).iter().filter(|&&other| !deleted.has(other as usize));
            self.links[vertex as usize] = mates.next().map_or(vertex, |&mate| mate.min(vertex));
            self.places[vertex as usize] =
                if mates.next().is_none() { Place::InForest } else { Place::InLargeCluster };
        }
        rng.shuffle(&mut self.deleted);
        for index in 0..self.deleted.len() {
            graph.prefetch_along(|ahead| self.deleted.get(index + ahead).copied());
            self.try_to_add(graph, self.deleted[index]);
        }
    }

    #[inline]
    fn try_to_add(&mut self, graph: &Adjacency, vertex: Vertex) {
        self.trees.clear();
        for &other in graph.neighbours(vertex) {
            match self.places[other as usize] {
                Place::Outside => {}
                Place::InLargeCluster => return,
                Place::InForest | Place::Visited => {
                    let tree = self.tree_of(other);
                    if std::mem::replace(&mut self.touched_by[tree as usize], vertex) == vertex {
                        return;
                    }
                    self.trees.push(tree);
                }
            }
        }
        let root = self.trees.iter().copied().fold(vertex, Vertex::min);
        self.trees.iter().chain([&vertex]).for_each(|&tree| self.links[tree as usize] = root);
        self.places[vertex as usize] = Place::InForest;
    }

    #[inline]
    fn tree_of(&mut self, mut vertex: Vertex) -> Vertex {
        while self.links[vertex as usize] != vertex {
            let grandparent = self.links[self.links[vertex as usize] as usize];
            (self.links[vertex as usize], vertex) = (grandparent, grandparent);
        }
        vertex
    }

    fn list_nodes(&mut self, graph: &Adjacency, weight: &mut impl FnMut(Vertex) -> f32) {
        let Self { places, nodes, .. } = self;
        let mut visit = |nodes: &mut List<Node>, vertex: Vertex, parent: u32| {
            if places[vertex as usize] == Place::InForest {
                places[vertex as usize] = Place::Visited;
                let if_alone = weight(vertex);
                nodes.push(Node {
                    vertex,
                    parent,
                    if_deleted: 0.0,
                    if_alone,
                    pairing: 0.0,
                    partner: NONE,
                    is_kept: false,
                });
            }
        };
        nodes.clear();
        let mut next = 0;
        for root in graph.vertices() {
            visit(nodes, root, NONE);
            while let Some(&Node { vertex, .. }) = nodes.get(next) {
                graph.prefetch_along(|ahead| nodes.get(next + ahead).map(|node| node.vertex));
                graph.neighbours(vertex).iter().for_each(|&other| visit(nodes, other, next as u32));
                next += 1;
            }
        }
    }

    /// The values are differences from the subtree's own `if_deleted`, so that floats keep their precision.
    fn solve(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let child = self.nodes[index];
            let Some(parent) = self.nodes.get_mut(child.parent as usize) else { continue };
            let alone = child.if_alone - child.if_deleted;
            parent.if_deleted += (alone + child.pairing).max(0.0);
            if alone > parent.pairing {
                (parent.pairing, parent.partner) = (alone, index as u32);
            }
        }
        for index in 0..self.nodes.len() {
            let node = self.nodes[index];
            let kept_parent = self.nodes.get(node.parent as usize).filter(|parent| parent.is_kept);
            let is_partner = kept_parent.map(|parent| parent.partner == index as u32);
            self.nodes[index].is_kept =
                is_partner.unwrap_or(node.if_alone + node.pairing > node.if_deleted);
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
            let loss = moves.make(&problem, &mut kept, 0.0, &mut Luck::new(rng.u64(..)));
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
