//! The values of a file's pairs, for a graph that needs more than its edges.

use super::ReadOptions;
use super::limit::Limit;
use crate::base::graph::{Graph, Listing, Measure, Values, Vertex};
use crate::error::Result;
use crate::host::memory::List;

/// Past this many pairs, which take 256 MiB, only those that meet a limit are kept.
const MOST_LISTINGS: usize = 1 << 24;

pub(super) struct KeptValues {
    pub listings: List<Listing>,
    measure: Measure,
    /// The looser of the limits.
    needed: f64,
    /// What is kept at present.
    reach: f64,
    within: Option<f64>,
}

impl KeptValues {
    /// `None` if the options need none.
    pub fn new(options: &ReadOptions) -> Option<Self> {
        let (measure, limit) = Limit::of(options)?.parts();
        let (within, needed) = (options.within, options.within.unwrap_or(limit));
        let reach = if options.values { measure.loosest() } else { within? };
        Some(Self { listings: List::new(), measure, needed, reach, within })
    }

    pub fn add(&mut self, u: Vertex, v: Vertex, value: f64) {
        if self.listings.len() == MOST_LISTINGS && self.reach != self.needed {
            self.reach = self.needed;
            self.listings.retain(|listing| self.measure.meets(listing.1, self.needed));
        }
        if self.measure.meets(value, self.reach) {
            self.listings.push(([u, v], value));
        }
    }

    pub fn give_to(self, graph: &mut Graph, is_mutual: bool) -> Result<()> {
        graph.keep_values(Values::new(self.measure, self.reach, self.listings, is_mutual));
        graph.set_within(self.within)
    }
}
