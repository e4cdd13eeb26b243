//! The *values* of pairs of vertices: the distances or scores from which a graph's edges are made.
//!
//! A pair is an edge if its value *meets* the limit. A graph keeps its values so that its edges can be made again at another
//! limit, as a *sweep* does for a list of limits, and to report the values inside clusters. Of two values the *better* is the
//! lesser distance, or the greater score. Of two limits the *looser* is met by more values, and the other is the *tighter*.

use super::{CutTable, Vertex};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::host::memory::List;

/// What the value of a pair is, and so which way a limit goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A pair meets a limit if its value is at most the limit.
    Distance,
    /// A pair meets a limit if its value is at least the limit.
    Score,
}

impl Measure {
    /// Whether `value` meets `limit`. For two values it says that the first is at least as good, and for two limits that
    /// the first is at least as tight. A NaN meets nothing, and is met by nothing.
    #[inline]
    pub(crate) fn meets(self, value: f64, limit: f64) -> bool {
        match self {
            Self::Distance => value <= limit,
            Self::Score => value >= limit,
        }
    }

    /// Whether `limit` is strictly looser than `other`, or either is NaN.
    fn is_looser(self, limit: f64, other: f64) -> bool {
        !self.meets(limit, other)
    }

    /// The limit that every value meets.
    pub(crate) fn loosest(self) -> f64 {
        match self {
            Self::Distance => f64::INFINITY,
            Self::Score => f64::NEG_INFINITY,
        }
    }

    /// The measure whose limit points the other way.
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Distance { Self::Score } else { Self::Distance }
    }

    /// The name of the readers' option that gives the limit, for messages.
    pub(crate) fn limit_name(self) -> &'static str {
        match self {
            Self::Distance => "max-distance",
            Self::Score => "threshold",
        }
    }

    /// Fails if a limit is NaN, or if the second limit `within` is tighter than `limit`.
    pub(crate) fn check_limits(self, limit: f64, within: Option<f64>) -> Result<()> {
        let fault = match within {
            _ if limit.is_nan() => "the limit is not a number".to_owned(),
            Some(within) if within.is_nan() => "within is not a number".to_owned(),
            Some(within) if self.is_looser(limit, within) => {
                let way = if self == Self::Distance { "more" } else { "less" };
                format!("within {within} is tighter than the limit {limit}: give {limit} or {way}")
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidArgument(fault))
    }
}

/// One row of a table of values: a pair, in the direction in which it was listed, and its value, which is not NaN.
pub(crate) type Listing = ([Vertex; 2], f64);

/// At most one value for each unordered pair.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub measure: Measure,
    /// The loosest limit for which `pairs` is complete. To save memory, our reader may drop the listings that fail this limit.
    /// If it keeps them all, this is `measure.loosest()`.
    pub reach: f64,
    /// Sorted by pair, each pair with its lesser end first.
    pairs: List<Listing>,
}

impl Values {
    /// Merges the `listings` of each pair into one value, and drops the pairs of a vertex with itself.
    ///
    /// A pair gets the best of its values. If `is_mutual`, it must be listed in both directions, and gets the worse of the
    /// two directions' best values. So the pair meets a limit exactly if some listing does, or with `is_mutual` some
    /// listing in each direction. Listings that were dropped for failing `reach` thus matter at no limit up to `reach`.
    pub fn new(measure: Measure, reach: f64, mut listings: List<Listing>, is_mutual: bool) -> Self {
        let ordered = |&([u, v], _): &Listing| [u.min(v), u.max(v)];
        let better = |a: f64, b: f64| if measure.meets(a, b) { a } else { b };
        let worse = |a: f64, b: f64| if measure.meets(a, b) { b } else { a };
        listings.retain(|([u, v], _)| u != v);
        listings.sort_unstable_by_key(ordered);
        let merge_listings = |same: &[Listing]| {
            let pair = ordered(&same[0]);
            let [forward, backward] = [true, false].map(|is_forward| {
                let one_way = same.iter().filter(|&&(ends, _)| (ends == pair) == is_forward);
                one_way.map(|&(_, value)| value).reduce(better)
            });
            let value = match (forward, backward, is_mutual) {
                (Some(a), Some(b), true) => worse(a, b),
                (Some(a), Some(b), false) => better(a, b),
                (Some(only), None, false) | (None, Some(only), false) => only,
                _ => return None,
            };
            Some((pair, value))
        };
        let pairs =
            listings.chunk_by(|a, b| ordered(a) == ordered(b)).filter_map(merge_listings).collect();
        Self { measure, reach, pairs }
    }

    /// A copy in which vertex `v` has the id `images[v]`. The `images` must ascend, so that the pairs stay sorted.
    pub fn renamed(&self, images: &[Vertex]) -> Self {
        let renamed = |&(ends, value): &Listing| (ends.map(|end| images[end as usize]), value);
        Self { pairs: self.pairs.iter().map(renamed).collect(), ..*self }
    }

    /// Each pair once, ascending, with its lesser end first.
    pub fn listings(&self) -> &[Listing] {
        &self.pairs
    }

    /// For a sweep whose loosest limit is `limit`, on `order` vertices: a warning if the table seems to have been *cut*. That
    /// means that the tool that wrote it left out pairs that meet `limit`. The sign is that all values end well short of `limit`.
    pub fn cut_warning(&self, limit: f64, order: u32) -> Option<Diagnostic> {
        let all_pairs = u64::from(order) * u64::from(order.saturating_sub(1)) / 2;
        let lacks_no_pair = self.pairs.len() as u64 == all_pairs;
        // If our reader dropped listings, the values that are left do not show where the tool's table ended.
        let may_have_dropped = self.reach != self.measure.loosest();
        if lacks_no_pair || may_have_dropped {
            return None;
        }
        let all_values: List<f64> = self.pairs.iter().map(|&(_, value)| value).collect();
        let range = [
            all_values.iter().copied().reduce(f64::min)?,
            all_values.iter().copied().reduce(f64::max)?,
        ];
        // The values near `limit` are what a sweep is for. This flag makes `CutTable` warn of a smaller shortfall than usual.
        let is_relied_on = true;
        CutTable { measure: self.measure, range, sample: all_values }.warning(limit, is_relied_on)
    }

    pub fn get(&self, u: Vertex, v: Vertex) -> Option<f64> {
        let place = self.pairs.binary_search_by_key(&[u.min(v), u.max(v)], |&(ends, _)| ends);
        let (_, value) = self.pairs[place.ok()?];
        Some(value)
    }

    /// Fails if `limit` is looser than `reach`, so that pairs that meet it may have been dropped.
    pub fn check_reach(&self, limit: f64) -> Result<()> {
        if self.measure.is_looser(limit, self.reach) {
            return Err(Error::InvalidArgument(format!(
                "the values were kept only as far as {}: read the file at the limit {limit}",
                self.reach
            )));
        }
        Ok(())
    }

    /// The pairs that meet `limit`. Fails as `check_reach` does.
    pub fn meeting(&self, limit: f64) -> Result<List<[Vertex; 2]>> {
        self.check_reach(limit)?;
        let passing = self.pairs.iter().filter(|&&(_, value)| self.measure.meets(value, limit));
        Ok(passing.map(|&(ends, _)| ends).collect())
    }
}

/// The looser of two limits, which the API calls `within`. Two vertices may share a cluster if their value meets this
/// limit, or if they are adjacent.
#[derive(Clone, Debug)]
pub(crate) struct SecondLimit {
    pub limit: f64,
    /// The pairs that met `limit` when it was set. New values do not change them.
    pub pairs: List<[Vertex; 2]>,
}
