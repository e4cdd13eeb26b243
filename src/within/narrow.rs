//! Kept vertices whose clusters are narrow enough, under one move: force a vertex in, and evict what
//! conflicts.

use fastrand::Rng;

use super::PairGraphs;
use crate::base::graph::{DELETED, Vertex};
use crate::host::memory::List;

/// The label of a kept vertex whose cluster has been dissolved.
const LOOSE: u32 = DELETED - 1;
/// The work charged for one binary search in a list of neighbours.
const SEARCH_WORK: usize = 20;

/// Each cluster is a component of what is kept.
pub(crate) struct Narrow {
    labels: List<u32>,
    members: List<List<Vertex>>,
    unused_labels: List<u32>,
    /// For each label, the weight of its members next to the vertex in hand. Zero between moves.
    shares: List<i64>,
    /// Whether each vertex is near the vertex in hand. All false between moves.
    is_near: List<bool>,
    /// The move in hand: the clusters that it touches, and what it would join and evict of them.
    touched: List<u32>,
    joined: List<Vertex>,
    evicted: List<Vertex>,
    pub(super) work: usize,
}

impl Narrow {
    /// It keeps nothing.
    pub fn new(order: usize) -> Self {
        Self {
            labels: List::filled(order, DELETED),
            members: List::new(),
            unused_labels: List::new(),
            shares: List::new(),
            is_near: List::filled(order, false),
            touched: List::new(),
            joined: List::new(),
            evicted: List::new(),
            work: order,
        }
    }

    /// About what it takes to try each vertex once.
    pub fn setup_work(graphs: PairGraphs) -> usize {
        30 * graphs.near.graph.size()
    }

    /// Keeps what fits of `vertices`, in their order.
    pub fn keeping(graphs: PairGraphs, vertices: impl Iterator<Item = Vertex>) -> Self {
        let mut narrow = Self::new(graphs.close.graph.order());
        vertices.for_each(|vertex| _ = narrow.try_keep(graphs, vertex));
        narrow
    }

    /// The minimal solution that keeps `first`, then what fits of the vertices that are not `deleted`, then
    /// what fits of the others.
    pub fn maximal(
        graphs: PairGraphs,
        first: impl Iterator<Item = Vertex>,
        deleted: &[bool],
    ) -> List<bool> {
        let vertices = || graphs.close.graph.vertices();
        let marked = |mark| vertices().filter(move |&vertex| deleted[vertex as usize] == mark);
        Self::keeping(graphs, first.chain(marked(false)).chain(marked(true))).deleted()
    }

    pub fn keeps(&self, vertex: Vertex) -> bool {
        self.labels[vertex as usize] != DELETED
    }

    pub fn deleted(&self) -> List<bool> {
        self.labels.iter().map(|&label| label == DELETED).collect()
    }

    /// Whether `vertex`, which is not kept, could be.
    pub fn admits(&mut self, graphs: PairGraphs, vertex: Vertex) -> bool {
        self.price(graphs, vertex, &|_| 1, 0, None).is_some()
    }

    /// Tells whether `vertex` is kept now.
    pub fn try_keep(&mut self, graphs: PairGraphs, vertex: Vertex) -> bool {
        if !self.keeps(vertex) && self.admits(graphs, vertex) {
            self.make_move(graphs, vertex);
        }
        self.keeps(vertex)
    }

    /// Keeps `vertex` if it finds a way that evicts a weight of at most `allowance`, and returns that weight.
    /// The weights are positive.
    pub(super) fn try_insert(
        &mut self,
        graphs: PairGraphs,
        vertex: Vertex,
        weights: &[i64],
        allowance: i64,
        rng: &mut Rng,
    ) -> Option<i64> {
        let weight = |member: Vertex| weights[member as usize];
        let loss = self.price(graphs, vertex, &weight, allowance, Some(rng))?;
        self.make_move(graphs, vertex);
        Some(loss)
    }

    /// Each touched cluster either loses its neighbours of `vertex`, or joins without its members that are far
    /// from what has joined so far, whichever is cheaper. `rng` varies their order, and breaks ties.
    fn price(
        &mut self,
        graphs: PairGraphs,
        vertex: Vertex,
        weight: &impl Fn(Vertex) -> i64,
        allowance: i64,
        mut rng: Option<&mut Rng>,
    ) -> Option<i64> {
        let (close, near) =
            (graphs.close.graph.neighbours(vertex), graphs.near.graph.neighbours(vertex));
        self.touched.clear();
        for &other in close.iter().filter(|&&other| self.labels[other as usize] != DELETED) {
            let label = self.labels[other as usize];
            if self.shares[label as usize] == 0 {
                self.touched.push(label);
            }
            self.shares[label as usize] += weight(other);
        }
        if let Some(rng) = &mut rng {
            rng.shuffle(&mut self.touched);
        }
        near.iter().for_each(|&other| self.is_near[other as usize] = true);
        self.work += 40 + 4 * close.len() + 2 * near.len();
        self.joined.clear();
        self.evicted.clear();
        let mut loss = 0;
        for index in 0..self.touched.len() {
            let label = self.touched[index];
            let cut = std::mem::take(&mut self.shares[label as usize]);
            if loss > allowance {
                continue;
            }
            let most = cut - i64::from(rng.as_mut().is_some_and(|rng| rng.bool()));
            loss +=
                self.join(graphs, label, weight, most.min(allowance - loss)).unwrap_or_else(|| {
                    // A hub touches many clusters, and must not pass over its neighbours for each.
                    let members = &self.members[label as usize];
                    if SEARCH_WORK * members.len() < close.len() {
                        let is_close = |member: &Vertex| close.binary_search(member).is_ok();
                        self.evicted.extend(members.iter().copied().filter(is_close));
                    } else {
                        let is_member = |other: &Vertex| self.labels[*other as usize] == label;
                        self.evicted.extend(close.iter().copied().filter(is_member));
                    }
                    self.work += close.len().min(SEARCH_WORK * members.len());
                    cut
                });
        }
        near.iter().for_each(|&other| self.is_near[other as usize] = false);
        (loss <= allowance).then_some(loss)
    }

    /// Adds a cluster to the move, unless that evicts more than `most` of it.
    fn join(
        &mut self,
        graphs: PairGraphs,
        label: u32,
        weight: &impl Fn(Vertex) -> i64,
        most: i64,
    ) -> Option<i64> {
        let (joined, evicted, mut loss) = (self.joined.len(), self.evicted.len(), 0);
        for &member in &self.members[label as usize] {
            let mut is_near = |&other: &Vertex| {
                self.work += if graphs.near.rows.is_some() { 2 } else { SEARCH_WORK };
                graphs.near.adjacent(member, other)
            };
            if self.is_near[member as usize] && self.joined[..joined].iter().all(&mut is_near) {
                self.joined.push(member);
            } else {
                self.evicted.push(member);
                loss += weight(member);
            }
            self.work += 5;
            if loss > most {
                self.joined.truncate(joined);
                self.evicted.truncate(evicted);
                return None;
            }
        }
        Some(loss)
    }

    /// Makes the move that has just been priced.
    fn make_move(&mut self, graphs: PairGraphs, vertex: Vertex) {
        let mut loose = List::new();
        while let Some(label) = self.touched.pop() {
            loose.extend_from_slice(&self.members[label as usize]);
            self.members[label as usize].clear();
            self.unused_labels.push(label);
        }
        loose.push(vertex);
        self.work += 100 + 3 * loose.len();
        if self.evicted.is_empty() {
            let label = self.open_cluster();
            loose.iter().for_each(|&member| self.labels[member as usize] = label);
            self.members[label as usize] = loose;
            return;
        }
        // What is left of the clusters may have fallen apart.
        loose.iter().for_each(|&member| self.labels[member as usize] = LOOSE);
        self.evicted.iter().for_each(|&member| self.labels[member as usize] = DELETED);
        let mut left = loose.len() - self.evicted.len();
        for &seed in &loose {
            if self.labels[seed as usize] == LOOSE {
                left -= self.gather(graphs, seed, left);
            }
        }
    }

    /// Makes a cluster of the loose vertices that `seed` reaches, of which there are at most `left`, and counts
    /// them.
    fn gather(&mut self, graphs: PairGraphs, seed: Vertex, left: usize) -> usize {
        let label = self.open_cluster();
        let (members, mut next) = (&mut self.members[label as usize], 0);
        self.labels[seed as usize] = label;
        members.push(seed);
        while let Some(&member) = members.get(next).filter(|_| members.len() < left) {
            for &other in graphs.close.graph.neighbours(member) {
                if self.labels[other as usize] == LOOSE {
                    self.labels[other as usize] = label;
                    members.push(other);
                }
            }
            self.work += 10 + 2 * graphs.close.graph.degree(member);
            next += 1;
        }
        members.len()
    }

    fn open_cluster(&mut self) -> u32 {
        self.unused_labels.pop().unwrap_or_else(|| {
            self.members.push(List::new());
            self.shares.push(0);
            self.members.len() as u32 - 1
        })
    }
}
