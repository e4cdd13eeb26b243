//! A solution for two limits, held as its clusters, with one move: keep a deleted vertex, the *newcomer*, and *evict* (delete)
//! the kept vertices that conflict with it. The evicted weight is the move's *price*.
//!
//! `graphs.close` has the edges, which meet the tight limit. `graphs.near` has those and the other pairs that meet the loose
//! limit. All other pairs are *far*. A cluster is a component of the kept vertices, and must be *narrow*: it holds no far pair.
//!
//! The newcomer would merge all clusters that it *touches*, by an edge. So the move takes the cheaper of two choices for each:
//!
//! - *Cut* the cluster off, by evicting the newcomer's neighbours in it. What is left of it is narrow, as any subset is.
//! - *Join* it, by evicting its members that are far from the newcomer or from a member that has joined from another cluster. So
//!   the newcomer and all that join are pairwise near.
//!
//! The choices are greedy, so a move may evict more than it must. But the test whether a vertex *fits*, at the price zero, is
//! exact: every touched cluster must then join whole, and each pair of the merged cluster is tested or was near already.
//!
//! The annealer makes these moves. The tree and the pipeline use the exact test to build solutions greedily.

use fastrand::Rng;

use super::PairGraphs;
use crate::base::graph::{DELETED, Vertex};
use crate::host::memory::List;

/// During a move, the label of a kept vertex whose cluster has been dissolved.
const UNASSIGNED: u32 = DELETED - 1;
/// The work charged for one binary search in a list of neighbours.
const SEARCH_WORK: usize = 20;

/// Kept vertices whose clusters are all narrow.
pub(crate) struct NarrowClusters {
    /// For each vertex, the label of its cluster, or `DELETED`.
    labels: List<u32>,
    /// For each label, the members of that cluster.
    members: List<List<Vertex>>,
    /// The labels of dissolved clusters, for reuse.
    unused_labels: List<u32>,
    /// Scratch for `plan_move`: for each label, the weight of the members that have an edge to the newcomer, which is the
    /// price of a cut. All zero between calls.
    cut_prices: List<i64>,
    /// Scratch for `plan_move`: whether each vertex is near the newcomer. All false between calls.
    is_near_newcomer: List<bool>,
    /// The planned move: the labels of the touched clusters, the members that join, and those that are evicted.
    touched: List<u32>,
    joined: List<Vertex>,
    evicted: List<Vertex>,
    /// The work done so far, which the caller charges to its meter.
    pub(super) work: usize,
}

impl NarrowClusters {
    /// The state in which every vertex is deleted.
    pub fn new(order: usize) -> Self {
        Self {
            labels: List::filled(order, DELETED),
            members: List::new(),
            unused_labels: List::new(),
            cut_prices: List::new(),
            is_near_newcomer: List::filled(order, false),
            touched: List::new(),
            joined: List::new(),
            evicted: List::new(),
            work: order,
        }
    }

    /// An estimate of the work of trying to keep each vertex once.
    pub fn setup_work(graphs: PairGraphs) -> usize {
        30 * graphs.near.graph.size()
    }

    /// Starts with nothing kept, and keeps each of `vertices` that fits, in their order.
    pub fn keeping(graphs: PairGraphs, vertices: impl Iterator<Item = Vertex>) -> Self {
        let mut narrow = Self::new(graphs.close.graph.order());
        vertices.for_each(|vertex| _ = narrow.try_keep(graphs, vertex));
        narrow
    }

    /// Keeps what fits of `first`, then of the vertices that are not `deleted`, and then of the others. The solution is minimal,
    /// since clusters only grow here: a vertex that does not fit at its turn cannot fit later.
    pub fn minimal_solution(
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

    /// Whether the deleted `vertex` fits. It changes no cluster, but leaves the plan for `make_move`.
    pub fn admits(&mut self, graphs: PairGraphs, vertex: Vertex) -> bool {
        // Under unit weights, the price zero allows no eviction.
        let (unit_weight, max_price, no_rng) = (|_| 1, 0, None);
        self.plan_move(graphs, vertex, &unit_weight, max_price, no_rng).is_some()
    }

    /// Keeps `vertex` if it fits. Returns whether it is kept now.
    pub fn try_keep(&mut self, graphs: PairGraphs, vertex: Vertex) -> bool {
        if !self.keeps(vertex) && self.admits(graphs, vertex) {
            self.make_move(graphs, vertex);
        }
        self.keeps(vertex)
    }

    /// Keeps the deleted `vertex` if the move's price is at most `max_price`, and returns that price. `None` means that nothing
    /// has changed. The weights must be positive.
    pub(super) fn try_insert(
        &mut self,
        graphs: PairGraphs,
        vertex: Vertex,
        weights: &[i64],
        max_price: i64,
        rng: &mut Rng,
    ) -> Option<i64> {
        let weight = |member: Vertex| weights[member as usize];
        let price = self.plan_move(graphs, vertex, &weight, max_price, Some(rng))?;
        self.make_move(graphs, vertex);
        Some(price)
    }

    /// Plans the move with `vertex` as the newcomer. Returns its price, or `None` if that is above `max_price`. An earlier cluster
    /// restricts which members of a later one can join, so `rng` varies the move: it shuffles the clusters, and breaks ties.
    fn plan_move(
        &mut self,
        graphs: PairGraphs,
        vertex: Vertex,
        weight: &impl Fn(Vertex) -> i64,
        max_price: i64,
        mut rng: Option<&mut Rng>,
    ) -> Option<i64> {
        let (close, near) =
            (graphs.close.graph.neighbours(vertex), graphs.near.graph.neighbours(vertex));
        self.touched.clear();
        for &other in close.iter().filter(|&&other| self.labels[other as usize] != DELETED) {
            let label = self.labels[other as usize];
            // The weights are positive, so a zero means that this cluster is met for the first time.
            if self.cut_prices[label as usize] == 0 {
                self.touched.push(label);
            }
            self.cut_prices[label as usize] += weight(other);
        }
        if let Some(rng) = &mut rng {
            rng.shuffle(&mut self.touched);
        }
        near.iter().for_each(|&other| self.is_near_newcomer[other as usize] = true);
        self.work += 40 + 4 * close.len() + 2 * near.len();
        self.joined.clear();
        self.evicted.clear();
        let mut price = 0;
        for index in 0..self.touched.len() {
            let label = self.touched[index];
            let cut_price = std::mem::take(&mut self.cut_prices[label as usize]);
            // The move is refused. The loop goes on only so that the line above resets every cut price.
            if price > max_price {
                continue;
            }
            // Joining wins a tie with cutting, except half of the time if there is an `rng`.
            let cut_wins_tie = rng.as_mut().is_some_and(|rng| rng.bool());
            let most_to_beat_cut = cut_price - i64::from(cut_wins_tie);
            // The second cap only saves work: a join above it would get the move refused, and so does a cut that is no cheaper.
            let max_join_price = most_to_beat_cut.min(max_price - price);
            price += match self.plan_join(graphs, label, weight, max_join_price) {
                Some(join_price) => join_price,
                None => {
                    self.plan_cut(label, close);
                    cut_price
                }
            };
        }
        near.iter().for_each(|&other| self.is_near_newcomer[other as usize] = false);
        (price <= max_price).then_some(price)
    }

    /// Plans to evict the members of the cluster `label` that are in `close`, the sorted neighbours of the newcomer.
    #[inline]
    fn plan_cut(&mut self, label: u32, close: &[Vertex]) {
        let members = &self.members[label as usize];
        // Both branches find the same vertices. The first spares a hub a pass over all its neighbours for each small cluster.
        if SEARCH_WORK * members.len() < close.len() {
            let is_close = |member: &Vertex| close.binary_search(member).is_ok();
            self.evicted.extend(members.iter().copied().filter(is_close));
        } else {
            let is_member = |other: &Vertex| self.labels[*other as usize] == label;
            self.evicted.extend(close.iter().copied().filter(is_member));
        }
        self.work += close.len().min(SEARCH_WORK * members.len());
    }

    /// Plans to join the cluster `label`, and returns the price of that. Above `max_price`, it plans nothing and gives `None`.
    fn plan_join(
        &mut self,
        graphs: PairGraphs,
        label: u32,
        weight: &impl Fn(Vertex) -> i64,
        max_price: i64,
    ) -> Option<i64> {
        let (joined_before, evicted_before, mut price) = (self.joined.len(), self.evicted.len(), 0);
        for &member in &self.members[label as usize] {
            let mut is_near_member = |&other: &Vertex| {
                self.work += if graphs.near.rows.is_some() { 2 } else { SEARCH_WORK };
                graphs.near.adjacent(member, other)
            };
            // Only those that joined from earlier clusters are tested, since this cluster is narrow itself.
            let can_join = self.is_near_newcomer[member as usize]
                && self.joined[..joined_before].iter().all(&mut is_near_member);
            if can_join {
                self.joined.push(member);
            } else {
                self.evicted.push(member);
                price += weight(member);
            }
            self.work += 5;
            if price > max_price {
                self.joined.truncate(joined_before);
                self.evicted.truncate(evicted_before);
                return None;
            }
        }
        Some(price)
    }

    /// Makes the move that has just been planned. The touched clusters are dissolved, and what is kept of them is clustered
    /// anew.
    fn make_move(&mut self, graphs: PairGraphs, vertex: Vertex) {
        let mut dissolved = List::new();
        while let Some(label) = self.touched.pop() {
            dissolved.extend_from_slice(&self.members[label as usize]);
            self.members[label as usize].clear();
            self.unused_labels.push(label);
        }
        dissolved.push(vertex);
        self.work += 100 + 3 * dissolved.len();
        if self.evicted.is_empty() {
            // A cut always evicts, so every touched cluster joins whole. They make one cluster, which needs no search.
            let label = self.open_cluster();
            dissolved.iter().for_each(|&member| self.labels[member as usize] = label);
            self.members[label as usize] = dissolved;
            return;
        }
        // The evictions may have split the clusters, so the components are searched for.
        dissolved.iter().for_each(|&member| self.labels[member as usize] = UNASSIGNED);
        self.evicted.iter().for_each(|&member| self.labels[member as usize] = DELETED);
        let mut unassigned = dissolved.len() - self.evicted.len();
        for &seed in &dissolved {
            if self.labels[seed as usize] == UNASSIGNED {
                unassigned -= self.gather_cluster(graphs, seed, unassigned);
            }
        }
    }

    /// Makes a cluster of the unassigned vertices that `seed` reaches, and returns their number. To save work, the search stops
    /// once it holds all unassigned vertices, of which there are `unassigned`.
    fn gather_cluster(&mut self, graphs: PairGraphs, seed: Vertex, unassigned: usize) -> usize {
        let label = self.open_cluster();
        let (members, mut next) = (&mut self.members[label as usize], 0);
        self.labels[seed as usize] = label;
        members.push(seed);
        while let Some(&member) = members.get(next).filter(|_| members.len() < unassigned) {
            for &other in graphs.close.graph.neighbours(member) {
                if self.labels[other as usize] == UNASSIGNED {
                    self.labels[other as usize] = label;
                    members.push(other);
                }
            }
            self.work += 10 + 2 * graphs.close.graph.degree(member);
            next += 1;
        }
        members.len()
    }

    /// The label for a new cluster, which has no members yet.
    fn open_cluster(&mut self) -> u32 {
        self.unused_labels.pop().unwrap_or_else(|| {
            self.members.push(List::new());
            self.cut_prices.push(0);
            self.members.len() as u32 - 1
        })
    }
}
