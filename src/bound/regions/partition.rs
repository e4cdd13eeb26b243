//! Partitions a graph into regions whose optima are high, and whose orders differ by at most 1. Any partition gives a valid
//! bound, so all of this is a heuristic, and rounding in its floats does no harm.
//!
//! In a sparse graph a region's optimum is high if it has many edges. In a dense graph a solution keeps little more than one
//! clique, so the optimum is high if the region has many missing edges. Two vertices are *partners* if they are a pair of the
//! kind that matters. The *pair weight* is the lesser of their weights, which is what deleting one of the two costs.
//!
//! The aim is a high total pair weight of the partners that share a region. A vertex's *affinity* for a region is what it would
//! add to that total there: the sum of its pair weights with its partners in the region.

use fastrand::Rng;

use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Past this density, the partners are the pairs without an edge.
const MOST_SPARSE_DENSITY: f64 = 0.55;
/// Limits the swapping, each pass of which may take quadratic time.
const MOST_SWAP_PASSES: usize = 8;
/// While a region grows, a vertex scores its affinity plus this fraction of its weight, so that the heavier vertex wins a tie.
const TIE_BREAK: f32 = 1e-3;
const UNPLACED: u32 = u32::MAX;

pub(super) struct Partitioner {
    /// Each vertex's partners, in ascending order.
    partners: Jagged,
    weights: List<f32>,
    /// At `region × order + vertex`: the vertex's affinity for the region. `assign` keeps it up to date.
    affinities: List<f32>,
    /// Each vertex's region, or [`UNPLACED`].
    region_of: List<u32>,
}

impl Partitioner {
    pub fn new(problem: &Weighted<i64>) -> Self {
        let (graph, mut partners) = (&problem.graph, Jagged::default());
        let is_dense = graph.density() > MOST_SPARSE_DENSITY;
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
        Self { partners, weights, affinities: List::new(), region_of: List::new() }
    }

    /// Makes a new partition into `count` regions, and returns each vertex's region. It cannot pause, so it runs past the meter's
    /// allowance. It fails only if the whole solve is halted, which is all that `ensure_time_for(0)` tests.
    pub fn regions(
        &mut self,
        count: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<&[u32], Stopped> {
        self.grow_regions(count, rng, meter)?;
        for _ in 0..MOST_SWAP_PASSES {
            let mut has_swapped = false;
            for vertex in 0..self.weights.len() as Vertex {
                meter.ensure_time_for(0)?;
                has_swapped |= self.try_swap(vertex, count, meter);
            }
            if !has_swapped {
                break;
            }
        }
        Ok(&self.region_of)
    }

    /// Fills one region after another, each time with the unplaced vertex of greatest affinity.
    fn grow_regions(
        &mut self,
        count: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let order = self.weights.len();
        self.affinities.refill(std::iter::repeat_n(0.0, count * order));
        self.region_of.refill(std::iter::repeat_n(UNPLACED, order));
        let mut unplaced: List<Vertex> = (0..order as Vertex).collect();
        // The shuffle breaks the remaining ties at random.
        rng.shuffle(&mut unplaced);
        for region in 0..count {
            // An even share of what is left, rounded down. The last region takes all the rest.
            let region_order = unplaced.len() / (count - region);
            for _ in 0..region_order {
                let affinities = &self.affinities[region * order..];
                let score = |place: usize| {
                    let vertex = unplaced[place] as usize;
                    // No affinity has fallen yet, so no score is negative. Such floats compare as their bits do.
                    (affinities[vertex] + TIE_BREAK * self.weights[vertex]).to_bits()
                };
                let best = (0..unplaced.len())
                    .max_by_key(|&place| score(place))
                    .expect("a vertex is left");
                meter.charge(2 * unplaced.len());
                meter.ensure_time_for(0)?;
                self.assign(unplaced.swap_remove(best), region as u32, meter);
            }
        }
        Ok(())
    }

    fn affinity(&self, vertex: Vertex, region: u32) -> f32 {
        self.affinities[region as usize * self.weights.len() + vertex as usize]
    }

    /// Puts `vertex` in `region`, or moves it there, and updates the affinities of its partners.
    fn assign(&mut self, vertex: Vertex, region: u32, meter: &mut Meter) {
        let (order, partners) = (self.weights.len(), self.partners.get(vertex as usize));
        let old_region = std::mem::replace(&mut self.region_of[vertex as usize], region);
        for &other in partners {
            let pair_weight = self.weights[vertex as usize].min(self.weights[other as usize]);
            self.affinities[region as usize * order + other as usize] += pair_weight;
            if old_region != UNPLACED {
                self.affinities[old_region as usize * order + other as usize] -= pair_weight;
            }
        }
        meter.charge(3 * partners.len());
    }

    /// Tries to move `vertex` from its region, `home`, to the other region for which it has most affinity, `away`. A member of
    /// `away` goes the other way, so that the orders stay. Makes the swap that gains most, and returns false if none gains.
    fn try_swap(&mut self, vertex: Vertex, count: usize, meter: &mut Meter) -> bool {
        let home = self.region_of[vertex as usize];
        let others = (0..count as u32).filter(|&region| region != home);
        let Some(away) =
            others.max_by(|&a, &b| self.affinity(vertex, a).total_cmp(&self.affinity(vertex, b)))
        else {
            return false;
        };
        meter.charge(3 * count);
        let own_gain = self.affinity(vertex, away) - self.affinity(vertex, home);
        // This spares the scan below. A swap that only the other vertex gains from is left to that vertex's turn.
        if own_gain <= 0.0 {
            return false;
        }
        meter.charge(2 * self.region_of.len());
        let (mut best_gain, mut best_other) = (0.0, None);
        let vertices = 0..self.region_of.len() as Vertex;
        for other in vertices.filter(|&other| self.region_of[other as usize] == away) {
            let mut gain = own_gain + self.affinity(other, home) - self.affinity(other, away);
            // Two partners that swap stay apart, but each one's affinity for its new region has counted the other. The correction
            // only lowers the gain, so the first test spares the search where it cannot matter.
            if gain > best_gain && self.partners.get(vertex as usize).binary_search(&other).is_ok()
            {
                gain -= 2.0 * self.weights[vertex as usize].min(self.weights[other as usize]);
            }
            if gain > best_gain {
                (best_gain, best_other) = (gain, Some(other));
            }
        }
        let Some(other) = best_other else { return false };
        self.assign(vertex, away, meter);
        self.assign(other, home, meter);
        true
    }
}
