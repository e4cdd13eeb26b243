//! Partitions a graph into regions whose optima are high, and whose orders differ by at most 1: greedy growth, and then swaps
//! of pairs. Any partition gives a valid bound.
//!
//! In a sparse graph a region's optimum is high if it has many edges. In a dense graph, where a single clique is kept, it is
//! high if the region has many missing edges. The pairs of the kind that matters are *partners*, and the partition tries to
//! keep partners together. A pair counts for its lighter weight, which is what deleting one of the two costs.

use fastrand::Rng;

use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Past this density, the partners are the pairs without an edge.
const LEAST_DENSE: f64 = 0.55;
/// Limits the swapping, each pass of which may take quadratic time.
const MOST_SWAP_PASSES: usize = 8;
const UNPLACED: u32 = u32::MAX;

pub(super) struct Partitioner {
    /// Each vertex's partners, in ascending order.
    partners: Jagged,
    weights: List<f32>,
    /// At `region × order + vertex`: the total weight of the pairs of the vertex with its partners in the region.
    affinities: List<f32>,
    /// Each vertex's region, or [`UNPLACED`].
    labels: List<u32>,
}

impl Partitioner {
    pub fn new(problem: &Weighted<i64>) -> Self {
        let (graph, mut partners) = (&problem.graph, Jagged::default());
        let is_dense = graph.density() > LEAST_DENSE;
        for vertex in graph.vertices() {
            if is_dense {
                partners.push(
                    graph
                        .vertices()
                        .filter(|&other| other != vertex && !problem.adjacent(vertex, other)),
                );
            } else {
                partners.push(graph.neighbours(vertex).iter().copied());
            }
        }
        let weights = problem.weights.iter().map(|&weight| weight as f32).collect();
        Self { partners, weights, affinities: List::new(), labels: List::new() }
    }

    /// Makes a new partition into `count` regions, and returns each vertex's region. It cannot pause, and fails only if the
    /// solve is halted, which `ensure_time_for(0)` tests.
    pub fn regions(
        &mut self,
        count: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<&[u32], Stopped> {
        let order = self.weights.len();
        self.affinities.refill(std::iter::repeat_n(0.0, count * order));
        self.labels.refill(std::iter::repeat_n(UNPLACED, order));
        let mut unplaced: List<Vertex> = (0..order as Vertex).collect();
        rng.shuffle(&mut unplaced);
        // Fill one region after another, each time with the unplaced vertex of greatest affinity.
        for region in 0..count {
            for _ in 0..unplaced.len() / (count - region) {
                let affinities = &self.affinities[region * order..];
                let score = |place: usize| {
                    let vertex = unplaced[place] as usize;
                    // Non-negative floats compare as their bits do. The small term breaks ties for the heavier vertex.
                    (affinities[vertex] + 1e-3 * self.weights[vertex]).to_bits()
                };
                let best = (0..unplaced.len())
                    .max_by_key(|&place| score(place))
                    .expect("a vertex is left");
                meter.charge(2 * unplaced.len());
                meter.ensure_time_for(0)?;
                self.place(unplaced.swap_remove(best), region as u32, meter);
            }
        }
        for _ in 0..MOST_SWAP_PASSES {
            let mut has_swapped = false;
            for vertex in 0..order as Vertex {
                meter.ensure_time_for(0)?;
                has_swapped |= self.try_swap(vertex, count, meter);
            }
            if !has_swapped {
                break;
            }
        }
        Ok(&self.labels)
    }

    fn affinity(&self, vertex: Vertex, region: u32) -> f32 {
        self.affinities[region as usize * self.weights.len() + vertex as usize]
    }

    /// Puts `vertex` in `region`, or moves it there, and updates the affinities of its partners.
    fn place(&mut self, vertex: Vertex, region: u32, meter: &mut Meter) {
        let (order, partners) = (self.weights.len(), self.partners.get(vertex as usize));
        let old_region = std::mem::replace(&mut self.labels[vertex as usize], region);
        for &other in partners {
            let pair_weight = self.weights[vertex as usize].min(self.weights[other as usize]);
            self.affinities[region as usize * order + other as usize] += pair_weight;
            if old_region != UNPLACED {
                self.affinities[old_region as usize * order + other as usize] -= pair_weight;
            }
        }
        meter.charge(3 * partners.len());
    }

    /// Finds the other region for which `vertex` has most affinity, and makes the best swap with a member of it, if any
    /// swap gains. Returns whether it swapped.
    fn try_swap(&mut self, vertex: Vertex, count: usize, meter: &mut Meter) -> bool {
        let home = self.labels[vertex as usize];
        let others = (0..count as u32).filter(|&region| region != home);
        let Some(away) =
            others.max_by(|&a, &b| self.affinity(vertex, a).total_cmp(&self.affinity(vertex, b)))
        else {
            return false;
        };
        meter.charge(3 * count);
        let own_gain = self.affinity(vertex, away) - self.affinity(vertex, home);
        if own_gain <= 0.0 {
            return false;
        }
        meter.charge(2 * self.labels.len());
        let mut best = (0.0, None);
        for other in
            (0..self.labels.len() as Vertex).filter(|&other| self.labels[other as usize] == away)
        {
            let mut gain = own_gain + self.affinity(other, home) - self.affinity(other, away);
            // Two partners that swap stay apart, but each one's affinity has counted the other.
            if gain > best.0 && self.partners.get(vertex as usize).binary_search(&other).is_ok() {
                gain -= 2.0 * self.weights[vertex as usize].min(self.weights[other as usize]);
            }
            if gain > best.0 {
                best = (gain, Some(other));
            }
        }
        let Some(other) = best.1 else { return false };
        self.place(vertex, away, meter);
        self.place(other, home, meter);
        true
    }
}
