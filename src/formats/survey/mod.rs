//! Checks of the values of pairs, whatever held them. A wrong guess at a layout nearly always leaves a trace there.
//!
//! This file gathers the evidence in one pass and in bounded memory. `doubts` weighs it.

mod doubts;
mod histogram;

pub use doubts::Doubt;
pub use histogram::Bin;

use crate::base::graph::{Measure, Vertex};
use crate::host::memory::List;

/// How many values are held to be compared, unless a histogram is wanted.
const SAMPLE_SIZE: usize = 1 << 13;
/// All values among this many vertices are held, to compare their rows.
const CORNER: usize = 32;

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

/// Looks at the distances or scores of pairs for signs that they are not what they are taken for. The readers of files do
/// that themselves.
///
/// ```
/// use cvd::Measure;
/// use cvd::formats::{Arrangement, Survey};
///
/// let mut survey = Survey::new(Arrangement::Pairs, Measure::Score, 90.0, false);
/// survey.add_pairs(&[[0, 1], [1, 2]], &[0.95, 0.4])?;
/// assert!(survey.doubts("")?[0].text.starts_with("no pair passes"));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Survey {
    pub(super) arrangement: Arrangement,
    limit: Option<(Measure, f64)>,
    /// As far as this limit the caller relies on the values, and not only on the edges.
    reach: Option<f64>,
    is_mutual: bool,
    /// Whether a half of zeros has been taken as padding, and so joins no pair.
    pub(super) allows_padding: bool,
    /// Of the pairs whose first end is the greater, and of the others.
    halves: [Half; 2],
    /// The first values that vertices have with themselves.
    selves: List<(Vertex, f64)>,
    /// All values of the pairs whose hash is below `2^(64 − halvings)`.
    sample: List<Sampled>,
    halvings: u32,
    pub(super) sample_size: usize,
    corner: List<f64>,
    /// The hashes of the pairs that pass, added for one half and taken off for the other.
    imbalance: u64,
    has_minus_infinity: bool,
    count: u64,
    /// One more than the greatest vertex.
    order: u64,
}

#[derive(Clone, Copy, Debug)]
struct Half {
    count: u64,
    passing: u64,
    zeros: u64,
    ones: u64,
    /// Of the finite values.
    least: f64,
    greatest: f64,
    first: Option<Sampled>,
}

impl Default for Half {
    fn default() -> Self {
        Self {
            count: 0,
            passing: 0,
            zeros: 0,
            ones: 0,
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
            first: None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Sampled {
    pair: [Vertex; 2],
    value: f64,
    /// How many values came before it.
    place: u64,
}

#[inline]
fn unordered([u, v]: [Vertex; 2]) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

#[inline]
fn hash(pair: [Vertex; 2]) -> u64 {
    let mixed = unordered(pair).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

impl Survey {
    /// For pairs that are edges if their value meets `limit`: in either direction, or if `mutual` in both.
    pub fn new(arrangement: Arrangement, measure: Measure, limit: f64, mutual: bool) -> Self {
        Self { arrangement, ..Self::with_limit(Some((measure, limit)), mutual) }
    }

    pub(super) fn with_limit(limit: Option<(Measure, f64)>, is_mutual: bool) -> Self {
        Self { limit, is_mutual, sample_size: SAMPLE_SIZE, ..Self::default() }
    }

    /// Says that the values will be relied on as far as `limit`: for a second limit, a sweep or reasons. There is then a
    /// warning if pairs are missing and the values end before it, as in a table that was cut when it was written.
    pub fn set_reach(&mut self, limit: f64) {
        self.reach = Some(limit);
    }

    /// Takes note of pairs in the order in which they were listed, up to the end of the shorter list. NaN is no value.
    /// It fails only when memory runs out.
    pub fn add_pairs(&mut self, pairs: &[[Vertex; 2]], values: &[f64]) -> crate::Result<()> {
        self.add_all(pairs.iter().copied().zip(values.iter().copied()))
    }

    /// The same for the cells of one row, from `first_column` on.
    pub fn add_row(
        &mut self,
        row: Vertex,
        first_column: Vertex,
        values: &[f64],
    ) -> crate::Result<()> {
        self.add_all(
            (first_column..=Vertex::MAX).map(|column| [row, column]).zip(values.iter().copied()),
        )
    }

    fn add_all(&mut self, listings: impl Iterator<Item = ([Vertex; 2], f64)>) -> crate::Result<()> {
        crate::host::memory::guard(|| {
            listings
                .filter(|listing| !listing.1.is_nan())
                .for_each(|(pair, value)| self.add(pair, value));
            Ok(())
        })
    }

    #[inline]
    pub(super) fn add(&mut self, pair: [Vertex; 2], value: f64) {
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
        if !(half.least..=half.greatest).contains(&value) {
            half.first.get_or_insert(own);
            self.has_minus_infinity |= value == f64::NEG_INFINITY;
            if value.is_finite() {
                (half.least, half.greatest) = (half.least.min(value), half.greatest.max(value));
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
    fn passes(&self, value: f64) -> bool {
        self.limit.is_some_and(|(measure, limit)| measure.meets(value, limit))
    }

    fn total(&self, of: impl Fn(&Half) -> u64) -> u64 {
        self.halves.iter().map(of).sum()
    }

    /// Of the values of two different vertices.
    pub(super) fn value_count(&self) -> u64 {
        self.total(|half| half.count)
    }

    /// The least and the greatest of those that are finite.
    pub(super) fn range(&self) -> Option<[f64; 2]> {
        let [below, above] = self.halves;
        Some([below.least.min(above.least), below.greatest.max(above.greatest)])
            .filter(|range| range[0] <= range[1])
    }

    pub(super) fn first(&self) -> Option<([Vertex; 2], f64)> {
        let firsts = self.halves.iter().filter_map(|half| half.first);
        firsts.min_by_key(|first| first.place).map(|first| (first.pair, first.value))
    }
}
