//! The graph that the algorithms read: immutable, with a sorted array of neighbours (a *row*) for each vertex.
//!
//! Besides the queries, this file has subgraphs, hints for prefetching, and the cheap estimates of a graph's shape by which
//! techniques are chosen.

use std::ops::Range;

use num_traits::pow;

use super::{Jagged, Vertex, scramble};
use crate::base::bits::{BitMatrix, Bits, prefetch};
use crate::host::memory::List;

/// A graph suits bit rows if they take at most this many words for each entry of its neighbour arrays. A larger value gives
/// sparser graphs constant-time adjacency tests, at the price of memory and of longer scans of a row.
const ROW_WORDS_PER_ENTRY: usize = 1;

/// From about this many vertices, the data for all vertices no longer fits a second-level cache, and prefetching begins to
/// pay.
pub(crate) const CACHED_ORDER: usize = 100_000;
/// A neighbour whose id is greater by more than this is *far*: a pass in order is unlikely to have its data in the cache.
const FAR_ID_GAP: usize = CACHED_ORDER / 8;
/// How many vertices ahead a row is prefetched. Too few, and the row arrives late. Too many, and it may be evicted again.
const PREFETCH_DISTANCE: usize = 6;

/// Each row is ascending, with no repeat and no loop. So two equal graphs are stored alike, whatever the order of their
/// input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Adjacency(Jagged);

impl Adjacency {
    /// `edges` may hold repeats, but no loop.
    pub fn from_edges(order: usize, edges: &[[Vertex; 2]]) -> Self {
        let mut rows = Jagged::default();
        rows.group(order, edges.iter().flat_map(|&[u, v]| [(u, v), (v, u)]));
        rows.sort_and_drop_repeats();
        Self(rows)
    }

    /// The rows must be strictly ascending, and each edge must be in the rows of both its ends.
    pub fn from_sorted_rows(rows: Jagged) -> Self {
        debug_assert!(rows.iter().all(|row| row.is_sorted_by(|a, b| a < b)));
        Self(rows)
    }

    /// The number of vertices.
    #[inline]
    pub fn order(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn edge_count(&self) -> usize {
        self.0.items().len() / 2
    }

    /// The number of vertices plus the number of edges. Budgets of work are proportional to this.
    pub fn size(&self) -> usize {
        self.order() + self.edge_count()
    }

    #[inline]
    pub fn vertices(&self) -> Range<Vertex> {
        0..self.order() as Vertex
    }

    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        self.0.get(vertex as usize)
    }

    #[inline]
    pub fn degree(&self, vertex: Vertex) -> usize {
        self.0.len_of(vertex as usize)
    }

    /// Prefetches for a loop that scans the rows of a queue of vertices. `queue(k)` is the vertex `k` places ahead, if
    /// there is one. A scan makes two dependent reads, of the row's start and of the row itself, so the start is prefetched
    /// from twice as far ahead.
    #[inline(always)]
    pub fn prefetch_along(&self, queue: impl Fn(usize) -> Option<Vertex>) {
        queue(2 * PREFETCH_DISTANCE).inspect(|&vertex| self.prefetch_start(vertex));
        queue(PREFETCH_DISTANCE).inspect(|&vertex| self.prefetch_row(vertex));
    }

    #[inline(always)]
    pub fn prefetch_start(&self, vertex: Vertex) {
        self.0.prefetch_start(vertex as usize);
    }

    /// Prefetches the first 16 neighbours, which lie in at most two cache lines.
    #[inline(always)]
    pub fn prefetch_row(&self, vertex: Vertex) {
        let row = self.neighbours(vertex).as_ptr();
        prefetch(row);
        prefetch(row.wrapping_add(15));
    }

    pub fn outgrows_cache(&self) -> bool {
        self.order() >= CACHED_ORDER
    }

    /// Whether a pass over the vertices in order would often miss the cache at their neighbours: the graph is large, and
    /// over a quarter of a sample of its vertices reach far. A mesh in breadth-first order is not scattered, however large
    /// it is.
    pub fn is_scattered(&self) -> bool {
        const SAMPLES: usize = 64;
        let sample = self.vertices().step_by(self.order() / SAMPLES + 1);
        self.outgrows_cache()
            && 4 * sample.filter(|&vertex| self.reaches_far(vertex)).count() > SAMPLES
    }

    /// Whether `vertex` has a neighbour that is more than [`FAR_ID_GAP`] ahead.
    #[inline(always)]
    pub fn reaches_far(&self, vertex: Vertex) -> bool {
        self.neighbours(vertex)
            .last()
            .is_some_and(|&last| last as usize > vertex as usize + FAR_ID_GAP)
    }

    #[inline]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        let (short, long) = if self.degree(u) <= self.degree(v) { (u, v) } else { (v, u) };
        self.neighbours(short).binary_search(&long).is_ok()
    }

    /// Whether `u` comes before `v` in [`by_degree`](Self::by_degree).
    #[inline]
    pub fn precedes(&self, u: Vertex, v: Vertex) -> bool {
        (self.degree(u), u) < (self.degree(v), v)
    }

    /// The subgraph on `members`, which ascend and are numbered from 0 in that order.
    /// `renumber` gives a member's new number, and `None` for any other vertex.
    pub fn induced(&self, members: &[Vertex], renumber: impl Fn(Vertex) -> Option<Vertex>) -> Self {
        Self(Jagged::filtered(members.iter().map(|&member| self.neighbours(member)), renumber))
    }

    /// As `induced`, for a caller that has no `renumber` at hand. It fills an array as long as the whole graph's order.
    pub fn subgraph(&self, members: &[Vertex]) -> Self {
        let mut numbers = List::filled(self.order(), None);
        for (number, &member) in (0..).zip(members) {
            numbers[member as usize] = Some(number);
        }
        self.induced(members, |vertex| numbers[vertex as usize])
    }

    /// The same vertices, with the marked ones isolated.
    pub fn without_edges_of(&self, marked: &[bool]) -> Self {
        let is_unmarked = |vertex: Vertex| !marked[vertex as usize];
        let row = |vertex| if is_unmarked(vertex) { self.neighbours(vertex) } else { &[] };
        Self(Jagged::filtered(self.vertices().map(row), |other| {
            is_unmarked(other).then_some(other)
        }))
    }

    /// For each vertex, the least vertex with the same closed neighbourhood, which may be the vertex itself. No induced P3
    /// holds two such *true twins*.
    pub fn least_twins(&self) -> List<Vertex> {
        let closed = |vertex: Vertex| {
            let row = self.neighbours(vertex);
            let (before, after) = row.split_at(row.partition_point(|&other| other < vertex));
            before.iter().copied().chain([vertex]).chain(after.iter().copied())
        };
        let hash = |vertex| closed(vertex).map(scramble).fold(0, u32::wrapping_add);
        let hashes: List<u32> = self.vertices().map(hash).collect();
        // Twins are adjacent, so only the lesser neighbours are candidates. The hashes spare most comparisons of rows.
        let least_twin = |vertex: Vertex| {
            let is_twin = |&other: &Vertex| {
                hashes[other as usize] == hashes[vertex as usize]
                    && closed(other).eq(closed(vertex))
            };
            closed(vertex).take_while(|&other| other < vertex).find(is_twin).unwrap_or(vertex)
        };
        self.vertices().map(least_twin).collect()
    }

    /// The weights, each capped at the total weight of the vertex's neighbours. The optimal cost stays the same: a solution
    /// that deletes a capped vertex can delete its neighbours instead, and keep the vertex alone. Those neighbours are not
    /// capped themselves, since of two adjacent vertices only one can outweigh all its neighbours.
    pub fn capped_by_neighbours(&self, weights: &[i64]) -> List<i64> {
        let capped = |vertex: Vertex| {
            let around = self.neighbours(vertex).iter().map(|&other| weights[other as usize]);
            weights[vertex as usize].min(around.sum())
        };
        self.vertices().map(capped).collect()
    }

    /// About the share of all pairs that are edges: `2m / n²`.
    pub fn density(&self) -> f64 {
        self.0.items().len() as f64 / pow(self.order() as f64, 2).max(1.0)
    }

    /// An estimate of the average clustering coefficient: how likely two neighbours of a random vertex are to be adjacent.
    pub fn clustering(&self) -> f64 {
        const SAMPLES: usize = 128;
        const MAX_SAMPLES_PER_VERTEX: usize = 4;
        let samples = SAMPLES.min(MAX_SAMPLES_PER_VERTEX * self.order());
        let mut rng = fastrand::Rng::with_seed(1);
        self.clustering_at((0..samples).map(|_| rng.u32(self.vertices())))
    }

    /// As `clustering`, with each vertex drawn in proportion to its capped weight times its degree. The result is low if
    /// the heavy vertices are hubs in few triangles.
    pub fn weighted_clustering(&self, weights: &[i64]) -> f64 {
        const SAMPLES: usize = 1024;
        let weights = self.capped_by_neighbours(weights);
        let sampling_weight =
            |vertex: Vertex| weights[vertex as usize] as f64 * self.degree(vertex) as f64;
        let scale = SAMPLES.min(self.order()) as f64
            / self.vertices().map(sampling_weight).sum::<f64>().max(1.0);
        // Systematic sampling: the scaled weights sum to the number of samples, and a vertex is drawn once for each whole
        // number that their running total passes. Starting at a half rounds the total to the nearest number.
        let mut samples_due = 0.5;
        self.clustering_at(self.vertices().flat_map(|vertex| {
            let before = samples_due as usize;
            samples_due += scale * sampling_weight(vertex);
            std::iter::repeat_n(vertex, samples_due as usize - before)
        }))
    }

    /// Draws one random pair of neighbours of each of the `centres`, and returns the share of those pairs that are
    /// adjacent.
    fn clustering_at(&self, centres: impl Iterator<Item = Vertex>) -> f64 {
        let mut rng = fastrand::Rng::with_seed(0);
        let (mut wedges, mut triangles) = (0, 0);
        for around in
            centres.map(|centre| self.neighbours(centre)).filter(|around| around.len() >= 2)
        {
            let first = rng.usize(..around.len());
            let second = (first + rng.usize(1..around.len())) % around.len();
            wedges += 1;
            triangles += u32::from(self.adjacent(around[first], around[second]));
        }
        f64::from(triangles) / f64::from(wedges.max(1))
    }

    /// Whether the graph is dense enough, or small enough, to be stored as a [`BitMatrix`] too.
    pub fn suits_bit_rows(&self) -> bool {
        self.order().saturating_mul(self.order().div_ceil(64))
            <= ROW_WORDS_PER_ENTRY * self.0.items().len()
    }

    /// The rows are closed neighbourhoods: `reset` has already put each vertex in its own row.
    pub fn bit_rows(&self) -> BitMatrix {
        let mut rows = BitMatrix::default();
        rows.reset(self.order());
        for vertex in self.vertices() {
            let row = rows.row_mut(vertex as usize);
            for &neighbour in self.neighbours(vertex) {
                row.insert(neighbour as usize);
            }
        }
        rows
    }

    /// All vertices, by rising degree and then by id. This is a counting sort.
    pub fn by_degree(&self) -> List<Vertex> {
        let greatest = self.vertices().map(|vertex| self.degree(vertex)).max().unwrap_or(0);
        // After the prefix sums, `starts[d]` is the place of the first vertex of degree `d`.
        let mut starts = List::filled(greatest + 2, 0u32);
        for vertex in self.vertices() {
            starts[self.degree(vertex) + 1] += 1;
        }
        for degree in 1..starts.len() {
            starts[degree] += starts[degree - 1];
        }
        let mut sorted = List::filled(self.order(), 0);
        for vertex in self.vertices() {
            let slot = &mut starts[self.degree(vertex)];
            sorted[*slot as usize] = vertex;
            *slot += 1;
        }
        sorted
    }
}
