//! The distances or scores from which a graph's edges were made.

use super::{CutTable, Vertex};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::host::memory::List;

/// What the value of a pair is, and so which way a limit goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A pair meets a limit if its value is that or less.
    Distance,
    /// A pair meets a limit if its value is that or more.
    Score,
}

impl Measure {
    #[inline]
    pub(crate) fn meets(self, value: f64, limit: f64) -> bool {
        match self {
            Self::Distance => value <= limit,
            Self::Score => value >= limit,
        }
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

    /// The read option that gives the limit.
    pub(crate) fn limit_name(self) -> &'static str {
        match self {
            Self::Distance => "max-distance",
            Self::Score => "threshold",
        }
    }

    /// Fails unless both are numbers, and every pair that meets `limit` meets `within`.
    pub(crate) fn check_limits(self, limit: f64, within: Option<f64>) -> Result<()> {
        let fault = match within {
            _ if limit.is_nan() => "the limit is not a number".to_owned(),
            Some(within) if within.is_nan() => "within is not a number".to_owned(),
            Some(within) if !self.meets(limit, within) => {
                let way = if self == Self::Distance { "more" } else { "less" };
                format!("within {within} is tighter than the limit {limit}: give {limit} or {way}")
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidArgument(fault))
    }
}

/// A pair in the direction in which it was listed, and its value, which is a number.
pub(crate) type Listing = ([Vertex; 2], f64);

#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub measure: Measure,
    /// No pair that meets this limit is missing.
    pub reach: f64,
    /// Ascending, each with its lesser end first.
    pairs: List<Listing>,
}

impl Values {
    /// A pair has the best of its values. If `is_mutual`, it needs both directions, and has the worse of
    /// their best. So it meets a limit exactly if its listings would.
    pub fn new(measure: Measure, reach: f64, mut listings: List<Listing>, is_mutual: bool) -> Self {
        let ordered = |&([u, v], _): &Listing| [u.min(v), u.max(v)];
        let better = |a: f64, b: f64| if measure.meets(a, b) { a } else { b };
        listings.retain(|([u, v], _)| u != v);
        listings.sort_unstable_by_key(ordered);
        let settle = |same: &[Listing]| {
            let pair = ordered(&same[0]);
            let [forth, back] = [true, false].map(|is_forth| {
                let one_way = same.iter().filter(|listing| (listing.0 == pair) == is_forth);
                one_way.map(|listing| listing.1).reduce(better)
            });
            let value = match (forth, back) {
                (Some(a), Some(b)) if measure.meets(a, b) == is_mutual => b,
                (Some(a), Some(_)) => a,
                _ if is_mutual => return None,
                _ => forth.or(back)?,
            };
            Some((pair, value))
        };
        let pairs = listings.chunk_by(|a, b| ordered(a) == ordered(b)).filter_map(settle).collect();
        Self { measure, reach, pairs }
    }

    /// `images` has the new id of each vertex, and ascends.
    pub fn renamed(&self, images: &[Vertex]) -> Self {
        let renamed = |&(ends, value): &Listing| (ends.map(|end| images[end as usize]), value);
        Self { pairs: self.pairs.iter().map(renamed).collect(), ..*self }
    }

    pub fn listings(&self) -> &[Listing] {
        &self.pairs
    }

    /// A warning if these are the values of a table of `order` vertices that was cut before `limit`.
    pub fn cut_warning(&self, limit: f64, order: u32) -> Option<Diagnostic> {
        let is_complete = 2 * self.pairs.len() as u64 + u64::from(order) == u64::from(order).pow(2);
        if is_complete || self.reach != self.measure.loosest() {
            return None;
        }
        let sample: List<f64> = self.pairs.iter().map(|listing| listing.1).collect();
        let range =
            [sample.iter().copied().reduce(f64::min)?, sample.iter().copied().reduce(f64::max)?];
        CutTable { measure: self.measure, range, sample }.warning(limit, true)
    }

    pub fn get(&self, u: Vertex, v: Vertex) -> Option<f64> {
        let place = self.pairs.binary_search_by_key(&[u.min(v), u.max(v)], |listing| listing.0);
        place.ok().map(|place| self.pairs[place].1)
    }

    /// Fails if some pair that meets `limit` may be missing.
    pub fn check_reach(&self, limit: f64) -> Result<()> {
        if !self.measure.meets(limit, self.reach) {
            return Err(Error::InvalidArgument(format!(
                "the values were kept only as far as {}: read the file at the limit {limit}",
                self.reach
            )));
        }
        Ok(())
    }

    pub fn meeting(&self, limit: f64) -> Result<List<[Vertex; 2]>> {
        self.check_reach(limit)?;
        let passing = self.pairs.iter().filter(|listing| self.measure.meets(listing.1, limit));
        Ok(passing.map(|listing| listing.0).collect())
    }
}

/// The looser of two limits. A pair that meets it, or is an edge, may share a cluster.
#[derive(Clone, Debug)]
pub(crate) struct Within {
    pub limit: f64,
    pub pairs: List<[Vertex; 2]>,
}
