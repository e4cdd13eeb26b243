//! The evidence on the values, gathered in one pass and in bounded memory.

use crate::base::graph::{Measure, Vertex};
use crate::formats::ReadOptions;
use crate::host::memory::List;

/// How many values are held to be compared, unless a histogram is wanted.
pub(super) const SAMPLE_SIZE: usize = 1 << 13;
const HISTOGRAM_SAMPLE_SIZE: usize = 1 << 20;
/// All values among this many vertices are held, to compare their rows.
pub(super) const CORNER: usize = 32;

/// How the values are given, which decides what is ordinary among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrangement {
    /// Weights of edges or arcs. A pair may have several, and a vertex one of its own.
    #[default]
    Network,
    /// A value for each cell of a square or a triangle.
    Matrix,
    /// A pair and its value in each row.
    Pairs,
    /// The same with further columns, which may tell several hits of one pair apart.
    WidePairs,
}

#[derive(Default)]
pub(in crate::formats) struct Statistics {
    pub arrangement: Arrangement,
    pub(super) limit: Option<(Measure, f64)>,
    pub(super) is_mutual: bool,
    /// Of the pairs whose first end is the greater, and of the others.
    pub halves: [Half; 2],
    /// The first values that vertices have with themselves.
    pub(super) selves: List<(Vertex, f64)>,
    /// All values of the pairs whose hash is below `2^(64 − halvings)`.
    pub(super) sample: List<Sampled>,
    pub(super) halvings: u32,
    sample_size: usize,
    pub(super) corner: List<f64>,
    /// The hashes of the pairs that pass, added for one half and taken off for the other.
    pub(super) imbalance: u64,
    pub(super) has_minus_infinity: bool,
    count: u64,
    /// One more than the greatest vertex.
    pub(super) order: u64,
}

#[derive(Clone, Copy)]
pub(in crate::formats) struct Half {
    pub count: u64,
    pub passing: u64,
    pub zeros: u64,
    pub ones: u64,
    /// The least and the greatest of the finite values.
    pub range: [f64; 2],
    first: Option<Sampled>,
}

impl Default for Half {
    fn default() -> Self {
        let range = [f64::INFINITY, f64::NEG_INFINITY];
        Self { count: 0, passing: 0, zeros: 0, ones: 0, range, first: None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sampled {
    pub pair: [Vertex; 2],
    pub value: f64,
    /// How many values came before it.
    pub place: u64,
}

#[inline]
pub(super) fn unordered([u, v]: [Vertex; 2]) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

#[inline]
fn hash(pair: [Vertex; 2]) -> u64 {
    let mixed = unordered(pair).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

impl Statistics {
    pub fn new(options: &ReadOptions) -> Self {
        let sample_size = if options.inspect { HISTOGRAM_SAMPLE_SIZE } else { SAMPLE_SIZE };
        Self { limit: options.limit(), is_mutual: options.mutual, sample_size, ..Self::default() }
    }

    /// Forgets the half of a matrix that only pads a triangle.
    pub fn forget(&mut self, side: usize) {
        self.halves[side] = Half::default();
        self.sample.retain(|held| usize::from(held.pair[0] < held.pair[1]) != side);
        for (at, cell) in self.corner.iter_mut().enumerate() {
            *cell = if usize::from(at / CORNER < at % CORNER) == side { f64::NAN } else { *cell };
        }
    }

    #[inline(always)]
    pub fn add(&mut self, pair: [Vertex; 2], value: f64) {
        let ([u, v], own) = (pair, Sampled { pair, value, place: self.count });
        self.count += 1;
        self.order = self.order.max(u64::from(u.max(v)) + 1);
        if u == v {
            self.selves.extend((self.selves.len() < SAMPLE_SIZE).then_some((u, value)));
            return;
        }
        let (passes, hash) = (self.passes(value), hash(pair));
        let half = &mut self.halves[usize::from(u < v)];
        half.count += 1;
        half.passing += u64::from(passes);
        half.zeros += u64::from(value == 0.0);
        half.ones += u64::from(value == 1.0);
        if !(half.range[0]..=half.range[1]).contains(&value) {
            half.first.get_or_insert(own);
            self.has_minus_infinity |= value == f64::NEG_INFINITY;
            if value.is_finite() {
                half.range = [half.range[0].min(value), half.range[1].max(value)];
            }
        }
        self.imbalance = self
            .imbalance
            .wrapping_add(u64::from(passes) * if u < v { hash } else { hash.wrapping_neg() });
        if hash.leading_zeros() >= self.halvings {
            self.hold(own);
        }
        if (u.max(v) as usize) < CORNER {
            self.corner.resize(CORNER * CORNER, f64::NAN);
            self.corner[u as usize * CORNER + v as usize] = value;
        }
    }

    #[inline(never)]
    fn hold(&mut self, sampled: Sampled) {
        self.sample.push(sampled);
        while self.sample.len() > self.sample_size {
            self.halvings += 1;
            self.sample.retain(|held| hash(held.pair).leading_zeros() >= self.halvings);
        }
    }

    #[inline]
    pub(super) fn passes(&self, value: f64) -> bool {
        self.limit.is_some_and(|(measure, limit)| measure.meets(value, limit))
    }

    pub(super) fn total(&self, of: impl Fn(&Half) -> u64) -> u64 {
        self.halves.iter().map(of).sum()
    }

    /// Of the values of two different vertices.
    pub fn value_count(&self) -> u64 {
        self.total(|half| half.count)
    }

    /// The least and the greatest of those that are finite.
    pub fn range(&self) -> Option<[f64; 2]> {
        let [below, above] = self.halves.map(|half| half.range);
        Some([below[0].min(above[0]), below[1].max(above[1])]).filter(|range| range[0] <= range[1])
    }

    pub fn first(&self) -> Option<([Vertex; 2], f64)> {
        let firsts = self.halves.iter().filter_map(|half| half.first);
        firsts.min_by_key(|first| first.place).map(|first| (first.pair, first.value))
    }
}
