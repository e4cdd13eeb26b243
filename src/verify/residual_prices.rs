//! The residual prices of a dual certificate's cliques, for the search in `clusters`.
//!
//! That search shows that the prices cover the *demands* (positive reduced costs) of a cluster's members. A vertex can take from
//! the price of any clique that contains it, and what is left is the *residual*, so no price is counted twice. A trail lets the
//! search undo this when it backtracks. A *place* is a vertex's index in the certificate.

use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) struct ResidualPrices {
    /// For each place, the cliques that contain it.
    cliques_at: Jagged,
    /// For each clique, what is left of its price.
    residuals: List<i128>,
    /// What has been taken, with the latest last.
    trail: List<TrailEntry>,
    /// Scratch for [`restricted_to`](Self::restricted_to): the index of the trace of each clique. All are `EMPTY` between
    /// calls.
    trace_of: List<u32>,
}

/// The *trace* of a clique is its intersection with the places that `restricted_to` has visited so far. Traces form a trie, so
/// equal traces have one index.
struct Trace {
    /// The last vertex of the trace, in the new numbering.
    last: u32,
    /// The index of the trace without that vertex.
    earlier: u32,
    /// The index of the newest trace that extends this trace by one vertex.
    latest_extension: u32,
}

/// The index of the empty trace.
const EMPTY: u32 = 0;

struct TrailEntry {
    clique: usize,
    amount: i128,
}

impl ResidualPrices {
    pub fn new(place_count: usize, cliques: &Jagged, prices: &[i128]) -> Self {
        let mut cliques_at = Jagged::default();
        cliques_at.invert(place_count, (0..).zip(cliques.iter()));
        Self { cliques_at, residuals: prices.into(), trail: List::new(), trace_of: List::new() }
    }

    pub fn residuals(&self) -> &[i128] {
        &self.residuals
    }

    /// The cliques that contain `place`, and have a positive residual.
    pub fn available_cliques(&self, place: usize) -> impl Iterator<Item = usize> {
        let cliques = self.cliques_at.get(place).iter().map(|&clique| clique as usize);
        cliques.filter(|&clique| self.residuals[clique] > 0)
    }

    /// An equivalent but smaller instance on `places` alone, which are renumbered from 0. Cliques with the same trace on
    /// `places` merge, and their residuals add up.
    ///
    /// A clique whose trace is a single vertex can serve only that vertex, and is left out. The second result has, for each
    /// new number, the total residual of such *private* cliques.
    pub fn restricted_to(&mut self, places: &[usize], meter: &mut Meter) -> (Self, List<i128>) {
        let mut trace_of = std::mem::take(&mut self.trace_of);
        trace_of.resize(self.residuals.len(), EMPTY);
        let empty = Trace { last: u32::MAX, earlier: EMPTY, latest_extension: EMPTY };
        let (mut traces, mut cliques_met) = (List::from_iter([empty]), List::new());
        // Partition refinement: each place extends the traces of its cliques, and cliques with equal traces share the
        // extension.
        for (last, &place) in (0..).zip(places) {
            let first_new = traces.len() as u32;
            for clique in self.available_cliques(place) {
                let earlier = trace_of[clique];
                cliques_met.extend((earlier == EMPTY).then_some(clique));
                // The traces from `first_new` on end in this place. So an older extension is for another place.
                if traces[earlier as usize].latest_extension < first_new {
                    traces[earlier as usize].latest_extension = traces.len() as u32;
                    traces.push(Trace { last, earlier, latest_extension: EMPTY });
                }
                trace_of[clique] = traces[earlier as usize].latest_extension;
            }
            meter.charge(10 + 6 * self.cliques_at.len_of(place));
        }
        // Sums the residuals by trace, and clears the scratch.
        let mut sums = List::filled(traces.len(), 0);
        for &clique in &cliques_met {
            sums[std::mem::replace(&mut trace_of[clique], EMPTY) as usize] +=
                self.residuals[clique];
        }
        self.trace_of = trace_of;

        let (mut cliques, mut prices, mut private) =
            (Jagged::default(), List::new(), List::filled(places.len(), 0));
        for (trace, &sum) in traces.iter().zip(&sums).filter(|(_, sum)| **sum > 0) {
            if trace.earlier == EMPTY {
                private[trace.last as usize] = sum;
            } else {
                let earlier = |trace: &&Trace| {
                    (trace.earlier != EMPTY).then(|| &traces[trace.earlier as usize])
                };
                cliques.push(std::iter::successors(Some(trace), earlier).map(|trace| trace.last));
                prices.push(sum);
            }
        }
        meter.charge(10 * cliques.items().len());
        (Self::new(places.len(), &cliques, &prices), private)
    }

    /// Takes up to `wanted` from the cliques that contain `place`, and returns how much was taken.
    pub fn take(&mut self, place: usize, wanted: i128, meter: &mut Meter) -> i128 {
        let mut taken = 0;
        for clique in self.cliques_at.get(place).iter().map(|&clique| clique as usize) {
            if taken == wanted {
                break;
            }
            meter.charge(4);
            if self.residuals[clique] > 0 {
                let amount = self.residuals[clique].min(wanted - taken);
                self.residuals[clique] -= amount;
                taken += amount;
                self.trail.push(TrailEntry { clique, amount });
            }
        }
        taken
    }

    /// Takes all that the cliques that contain `place` have left, and returns the amount.
    pub fn take_all(&mut self, place: usize, meter: &mut Meter) -> i128 {
        self.take(place, i128::MAX, meter)
    }

    /// The current length of the trail, for [`undo_to`](Self::undo_to).
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Puts back all that was taken since `mark`.
    pub fn undo_to(&mut self, mark: usize) {
        for &TrailEntry { clique, amount } in &self.trail[mark..] {
            self.residuals[clique] += amount;
        }
        self.trail.truncate(mark);
    }
}
