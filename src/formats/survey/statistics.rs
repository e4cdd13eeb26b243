//! Summarises the values of the pairs in one pass and in bounded memory, for `doubts` and `histogram`.
//!
//! Counts and ranges are exact. Values are compared within a sample that is chosen by a hash of the unordered pair, and is
//! halved whenever it overflows (distinct sampling). So a sampled pair has all its listings in the sample, in both
//! directions, which is what the tests for repeats and for asymmetry need.
//!
//! The one exception is a sample of so few pairs that a halving would leave none: that sample drops its later listings instead.
//! A fault outside the sample may raise no doubt. The edges of the graph never depend on the sample.

use crate::base::graph::{Measure, Vertex};
use crate::formats::ReadOptions;
use crate::host::memory::List;

/// The most values in the sample, and the most self-pairs that are held. A larger sample finds rarer faults, but takes longer
/// to sort.
pub(super) const SAMPLE_SIZE: usize = 1 << 13;
/// The size of the sample for an inspection, whose histogram must resolve the few closest pairs.
const HISTOGRAM_SAMPLE_SIZE: usize = 1 << 20;
/// The *corner* is the matrix of this many first vertices. It is held whatever the sample is, so that its rows can be compared.
pub(super) const CORNER_SIZE: usize = 32;

/// How the values are given, which decides what is ordinary among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrangement {
    /// Weights of edges or arcs. A pair may have several weights, and a vertex may have a weighted loop.
    #[default]
    Network,
    /// A value for each cell of a square or a triangle.
    Matrix,
    /// A pair and its value in each row.
    Pairs,
    /// As `Pairs`, with further columns, which may tell several hits of one pair apart.
    WidePairs,
}

#[derive(Default)]
pub(in crate::formats) struct ValueStatistics {
    pub arrangement: Arrangement,
    /// The user's threshold on scores or maximum on distances. A value *passes* if it meets the limit.
    pub(super) limit: Option<(Measure, f64)>,
    /// Whether a pair must pass in both directions to be an edge.
    pub(super) is_mutual: bool,
    /// Indexed by *side*: 0 for the pairs `[u, v]` below the diagonal, where `u > v`, and 1 for those above it.
    pub halves: [Half; 2],
    /// The first `SAMPLE_SIZE` values that are listed for a vertex with itself.
    pub(super) self_pairs: List<(Vertex, f64)>,
    /// All values of the pairs whose hash is below `2^(64 − halvings)`. Self-pairs are not sampled.
    pub(super) sample: List<SampledValue>,
    pub(super) halvings: u32,
    sample_size: usize,
    /// The latest value of each cell of the corner, row by row, with NaN on the diagonal and where none is listed. Empty until
    /// a value falls in the corner.
    pub(super) corner: List<f64>,
    /// The sum of the hashes of the passing pairs above the diagonal, minus the sum below it. This is 0 if each pair passes
    /// equally often in both directions, and otherwise almost never.
    pub(super) imbalance: u64,
    /// Whether a pair of two different vertices has the value −∞, which the ranges leave out.
    pub(super) has_minus_infinity: bool,
    /// How many values were added, including those of self-pairs.
    count: u64,
    /// One more than the greatest vertex.
    pub(super) order: u64,
}

/// The counts for the values on one side of the diagonal.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Half {
    pub count: u64,
    /// How many values meet the limit.
    pub passing: u64,
    pub zeros: u64,
    pub ones: u64,
    /// The least and the greatest of the finite values.
    pub range: [f64; 2],
    /// The earliest value on this side.
    first: Option<SampledValue>,
}

impl Default for Half {
    fn default() -> Self {
        let range = [f64::INFINITY, f64::NEG_INFINITY];
        Self { count: 0, passing: 0, zeros: 0, ones: 0, range, first: None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct SampledValue {
    pub pair: [Vertex; 2],
    pub value: f64,
    /// How many values were added before this one.
    pub place: u64,
}

/// A key that is the same for both directions of a pair.
#[inline]
pub(super) fn unordered([u, v]: [Vertex; 2]) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

/// A bijection of the keys that fixes 0. Only a self-pair has the key 0, so no sampled hash is 0, and `halvings` stays below 64.
#[inline]
fn hash(pair: [Vertex; 2]) -> u64 {
    let mixed = unordered(pair).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

impl ValueStatistics {
    pub fn new(options: &ReadOptions) -> Self {
        let sample_size = if options.inspect { HISTOGRAM_SAMPLE_SIZE } else { SAMPLE_SIZE };
        Self { limit: options.limit(), is_mutual: options.mutual, sample_size, ..Self::default() }
    }

    /// Forgets the values on one side of a matrix, which proved to be the padding of a triangle. That side holds only zeros, and
    /// the other side is not empty.
    ///
    /// `has_minus_infinity` stays right, since no zero set it. The rest of the sample is still that of `halvings`. `imbalance`
    /// goes stale, but `doubts` uses it only if both sides have equally many values, which they no longer do.
    pub fn forget(&mut self, side: usize) {
        debug_assert!(self.halves[side].count == self.halves[side].zeros);
        debug_assert!(self.halves[1 - side].count > 0);
        self.halves[side] = Half::default();
        self.sample.retain(|held| usize::from(held.pair[0] < held.pair[1]) != side);
        for (at, cell) in self.corner.iter_mut().enumerate() {
            let (row, column) = (at / CORNER_SIZE, at % CORNER_SIZE);
            if usize::from(row < column) == side {
                *cell = f64::NAN;
            }
        }
    }

    #[inline(always)]
    pub fn add(&mut self, pair: [Vertex; 2], value: f64) {
        let ([u, v], listing) = (pair, SampledValue { pair, value, place: self.count });
        self.count += 1;
        self.order = self.order.max(u64::from(u.max(v)) + 1);
        if u == v {
            self.self_pairs.extend((self.self_pairs.len() < SAMPLE_SIZE).then_some((u, value)));
            return;
        }
        let (passes, hash) = (self.passes(value), hash(pair));
        let half = &mut self.halves[usize::from(u < v)];
        half.count += 1;
        half.passing += u64::from(passes);
        half.zeros += u64::from(value == 0.0);
        half.ones += u64::from(value == 1.0);
        // The range starts empty, so the first value comes here too.
        if !(half.range[0]..=half.range[1]).contains(&value) {
            half.first.get_or_insert(listing);
            self.has_minus_infinity |= value == f64::NEG_INFINITY;
            if value.is_finite() {
                half.range = [half.range[0].min(value), half.range[1].max(value)];
            }
        }
        self.imbalance = self
            .imbalance
            .wrapping_add(u64::from(passes) * if u < v { hash } else { hash.wrapping_neg() });
        if hash.leading_zeros() >= self.halvings {
            self.hold(listing);
        }
        if (u.max(v) as usize) < CORNER_SIZE {
            self.corner.resize(CORNER_SIZE * CORNER_SIZE, f64::NAN);
            self.corner[u as usize * CORNER_SIZE + v as usize] = value;
        }
    }

    /// Adds a value to the sample, and halves the sample while it is too large.
    #[inline(never)]
    fn hold(&mut self, sampled: SampledValue) {
        self.sample.push(sampled);
        while self.sample.len() > self.sample_size {
            let halvings = self.halvings + 1;
            let survives = |held: &SampledValue| hash(held.pair).leading_zeros() >= halvings;
            if self.sample.iter().any(survives) {
                self.sample.retain(survives);
                self.halvings = halvings;
            } else {
                self.sample.truncate(self.sample_size / 2);
            }
        }
    }

    #[inline]
    pub(super) fn passes(&self, value: f64) -> bool {
        self.limit.is_some_and(|(measure, limit)| measure.meets(value, limit))
    }

    pub(super) fn total(&self, of: impl Fn(&Half) -> u64) -> u64 {
        self.halves.iter().map(of).sum()
    }

    /// How many values were added for pairs of two different vertices.
    pub fn value_count(&self) -> u64 {
        self.total(|half| half.count)
    }

    /// The least and the greatest finite value of such pairs.
    pub fn range(&self) -> Option<[f64; 2]> {
        let [below, above] = self.halves.map(|half| half.range);
        Some([below[0].min(above[0]), below[1].max(above[1])]).filter(|range| range[0] <= range[1])
    }

    /// The earliest pair of two different vertices, with its value.
    pub fn first(&self) -> Option<([Vertex; 2], f64)> {
        let firsts = self.halves.iter().filter_map(|half| half.first);
        firsts.min_by_key(|first| first.place).map(|first| (first.pair, first.value))
    }
}
