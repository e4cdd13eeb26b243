//! Compares a new problem with the record of the last solve, and afterwards replaces that record.
//!
//! `pipeline::by_parts` calls a [`WarmStart`] three times. Before the reductions, `new` finds the [`Settled`] components, whose
//! last answer still stands and which are left out. After the reductions, `inheritances` finds the solution, bound and LP rows
//! that each part inherits. After the scheduler, `into_update` builds the next record. Without a `Solver`, all three find nothing.

use super::history::SolveRecord;
use super::settled::Settled;
use crate::base::cost::{Cost, Ratio, Scaled, WIDE_WEIGHT_BITS, Weight};
use crate::base::graph::{Adjacency, Weighted};
use crate::host::memory::List;
use crate::schedule::{Inheritance, PartRecord, RecordIndex, Tag};
use crate::work::control::{Meter, Stopped};

/// The work charged for matching a part with the last solve's parts, for each vertex and edge.
const MATCHING_WORK: usize = 20;

pub(in crate::solve) struct WarmStart<'r, W> {
    pub settled: Settled<W>,
    /// Whether the last solve's scheduler ran to its own end, and this solve is not open-ended (see `new`). An unchanged part
    /// then gets no more work, even if it is unproved.
    pub continues_last_solve: bool,
    /// The record of the last solve, if there is one and this solve can use it.
    last: Option<&'r SolveRecord>,
    /// The new problem's weights, for the next record. `None` if this solve will not be recorded.
    weights: Option<List<i128>>,
}

/// What the scheduler leaves for the next record. The fields are as in [`SolveRecord`].
pub(in crate::solve) struct SchedulerResult {
    pub solution: List<bool>,
    pub parts: List<PartRecord>,
    pub has_spent_budget: bool,
}

/// The next record, still without the parts of the settled components. Those parts are moved over from the last record, which
/// is possible only once the [`WarmStart`] no longer borrows it.
pub(in crate::solve) struct RecordUpdate<W> {
    record: SolveRecord,
    settled: Settled<W>,
}

impl<'r, W: Weight> WarmStart<'r, W> {
    /// `record` is `None` without a `Solver`, and `Some(None)` if the solver has no record yet. `is_open_ended` says that
    /// this solve runs until a proof or a limit.
    pub fn new(
        record: Option<&'r Option<SolveRecord>>,
        graph: &Adjacency,
        scaled: &Scaled<W>,
        is_open_ended: bool,
    ) -> Self {
        let weights = record.and_then(|_| wide_weights(&scaled.weights));
        let last = record.and_then(Option::as_ref).filter(|_| weights.is_some());
        let continues_last_solve = !is_open_ended && last.is_some_and(|last| last.has_spent_budget);
        // Weights can be compared only if they have the same `step`, which is the cost of a weight of 1.
        let settled = match (last, &weights) {
            (Some(last), Some(weights)) if last.step == scaled.step => {
                Settled::new(last, graph, weights, continues_last_solve)
            }
            _ => Settled::nothing(graph.order()),
        };
        Self { settled, continues_last_solve, last, weights }
    }

    /// Whether this solve will be recorded.
    pub fn keeps_records(&self) -> bool {
        self.weights.is_some()
    }

    /// What each of the reduced `parts` inherits. `tags` gives each part's vertices in a numbering that lasts across solves,
    /// and is called only if there is a record.
    pub fn inheritances(
        &self,
        parts: &[Weighted<W>],
        tags: impl FnOnce() -> List<List<Tag>>,
        scaled: &Scaled<W>,
        meter: &mut Meter,
    ) -> Result<List<Inheritance<'r>>, Stopped> {
        let Some(last) = self.last else {
            return Ok(parts.iter().map(|_| Inheritance::none()).collect());
        };
        let index = index_records(last, scaled);
        let inherit = |(part, tags): (&Weighted<W>, List<Tag>)| {
            let Some(weights) = wide_weights(&part.weights) else { return Ok(Inheritance::none()) };
            meter.spend(MATCHING_WORK * part.size())?;
            Ok(index.inheritance(&part.graph, &tags, &weights))
        };
        parts.iter().zip(tags()).map(inherit).collect()
    }

    /// The next record, or `None` if this solve is not recorded.
    pub fn into_update(
        self,
        graph: &Adjacency,
        step: Ratio,
        scheduled: SchedulerResult,
    ) -> Option<RecordUpdate<W>> {
        let (weights, SchedulerResult { solution, parts, has_spent_budget }) =
            (self.weights?, scheduled);
        let record =
            SolveRecord { graph: graph.clone(), weights, step, solution, parts, has_spent_budget };
        Some(RecordUpdate { record, settled: self.settled })
    }
}

impl<W: Weight> RecordUpdate<W> {
    /// Replaces the last `record`, and keeps those of its parts that lie in settled components.
    pub fn apply(mut self, record: &mut Option<SolveRecord>) {
        let old_parts = record.take().into_iter().flat_map(|last| last.parts);
        self.record.parts.extend(old_parts.filter(|part| self.settled.holds(part)));
        *record = Some(self.record);
    }
}

/// The weights as `i128`, or `None` if their sums could overflow. Such a problem is not recorded.
fn wide_weights<W: Weight>(weights: &[W]) -> Option<List<i128>> {
    // The extra bit is for a part's weights: the near-clique reduction adds leaves, which may double the total.
    if W::total(weights).bit_length() > u64::from(WIDE_WEIGHT_BITS) + 1 {
        return None;
    }
    weights.iter().map(W::to_i128).collect()
}

/// Indexes the parts of `last`, with the factor that converts their weights to those of `scaled`. That factor is an inexact
/// float, so the index hands on bounds only if the two steps are equal.
fn index_records<'r, W>(last: &'r SolveRecord, scaled: &Scaled<W>) -> RecordIndex<'r> {
    let scale = Cost::from_ratio(last.step.clone()).to_f64() / scaled.cost_of(1).to_f64();
    // The factor only scales the dual prices that a bound starts from, so if it overflows, any positive value is valid.
    RecordIndex::new(
        &last.parts,
        if scale.is_normal() { scale } else { 1.0 },
        last.step == scaled.step,
    )
}
