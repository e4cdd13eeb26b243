//! The residual prices of a dual certificate's cliques, for the search in `clusters`.
//!
//! Each vertex has a *demand*, and that search shows that the demands of any cluster are covered by the prices of the cliques
//! that it touches. A vertex can *take* from the price of any clique that contains it, and what is left is the *residual*. So no
//! price is counted twice, whichever clique a vertex takes from first. A trail lets the search undo this when it backtracks.
//!
//! Vertices are *places*: indices into the certificate's vertices or, in the result of `restricted_to`, into the list that it
//! was given. A price is at most 2⁹⁰, so sums of prices fit an `i128`.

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
    /// Scratch for `traces_on`: the index of each clique's [`Trace`]. All are `EMPTY` between calls, so that a call need not
    /// pass over all cliques.
    trace_of: List<u32>,
}

/// The *trace* of a clique is its intersection with some list of places. Traces form a trie, so equal traces have one index:
/// the trace `{0, 2, 5}` has the `last` member 5, and its `parent` is `{0, 2}`.
struct Trace {
    /// As an index into the list of places.
    last: u32,
    parent: u32,
    /// The index of the newest trace whose parent this is, or `EMPTY` if there is none.
    newest_child: u32,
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

    /// A smaller copy for the clusters within `places`, in which `places[i]` is the place `i`. Such a cluster touches all
    /// cliques with the same trace on `places`, or none of them. So those merge, and their residuals add up.
    ///
    /// A clique whose trace is a single vertex can serve only that vertex, and is left out of the copy. The second result has,
    /// for each new place, the total residual of such *private* cliques, which the caller takes off the vertex's demand.
    pub fn restricted_to(&mut self, places: &[usize], meter: &mut Meter) -> (Self, List<i128>) {
        let (traces, sums) = self.traces_on(places, meter);
        let (mut cliques, mut prices, mut private) =
            (Jagged::default(), List::new(), List::filled(places.len(), 0));
        // The empty trace has the sum zero, and so has a trace that is only the beginning of others.
        for (trace, &sum) in traces.iter().zip(&sums).filter(|(_, sum)| **sum > 0) {
            let is_single_vertex = trace.parent == EMPTY;
            if is_single_vertex {
                private[trace.last as usize] = sum;
            } else {
                let parent = |trace: &&Trace| {
                    (trace.parent != EMPTY).then(|| &traces[trace.parent as usize])
                };
                cliques.push(std::iter::successors(Some(trace), parent).map(|trace| trace.last));
                prices.push(sum);
            }
        }
        meter.charge(10 * cliques.items().len());
        (Self::new(places.len(), &cliques, &prices), private)
    }

    /// The trie of the available cliques' traces on `places`, and for each trace the total residual of the cliques that have it.
    fn traces_on(&mut self, places: &[usize], meter: &mut Meter) -> (List<Trace>, List<i128>) {
        // The scratch is moved out, since `available_cliques` borrows all of `self`.
        let mut trace_of = std::mem::take(&mut self.trace_of);
        trace_of.resize(self.residuals.len(), EMPTY);
        let empty = Trace { last: u32::MAX, parent: EMPTY, newest_child: EMPTY };
        let mut traces: List<Trace> = List::from_iter([empty]);
        let mut cliques_met: List<usize> = List::new();
        // Each place in turn joins the traces of its cliques. Cliques that had the same trace move to the same child.
        for (last, &place) in (0..).zip(places) {
            let first_of_this_place = traces.len() as u32;
            for clique in self.available_cliques(place) {
                let parent = trace_of[clique];
                cliques_met.extend((parent == EMPTY).then_some(clique));
                let has_child_here = traces[parent as usize].newest_child >= first_of_this_place;
                if !has_child_here {
                    traces[parent as usize].newest_child = traces.len() as u32;
                    traces.push(Trace { last, parent, newest_child: EMPTY });
                }
                trace_of[clique] = traces[parent as usize].newest_child;
            }
            meter.charge(10 + 6 * self.cliques_at.len_of(place));
        }
        let mut sums: List<i128> = List::filled(traces.len(), 0);
        for &clique in &cliques_met {
            sums[trace_of[clique] as usize] += self.residuals[clique];
            trace_of[clique] = EMPTY;
        }
        self.trace_of = trace_of;
        (traces, sums)
    }

    /// Takes up to `wanted`, which must not be negative, from the cliques that contain `place`. Returns how much was taken.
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
