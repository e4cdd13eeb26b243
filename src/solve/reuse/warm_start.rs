//! Compares a new problem with the record of the last solve, and afterwards replaces that record.
//!
//! `pipeline::by_parts` calls a [`WarmStart`] three times. Before the reductions, `new` finds the [`Settled`] components, whose
//! last answer still stands and which are left out. After the reductions, `inheritances` finds the solution, bound and LP rows
//! that each part inherits. After the scheduler, `into_update` builds the next record. Without a `Solver`, all three find nothing.
//!
//! A record holds weights, whose *unit* is the cost of a weight of 1 (the fields named `step`). Settled components and inherited
//! bounds need the same unit in both solves. Solutions and LP rows carry over whatever the unit is. Fixings need no case of their
//! own: they are encoded in the graph and the weights, so a changed fixing shows as a changed vertex.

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
    /// Whether this solve has only the default budget, and the last solve was not cut short. An unchanged part has then had
    /// that budget already, and gets no more work even if it is unproved.
    pub continues_last_solve: bool,
    /// The record of the last solve, if there is one. A solve that is not recorded does not read it either.
    last: Option<&'r SolveRecord>,
    /// The new problem's weights, for the next record. `None` without a `Solver`, or if the weights are too large.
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
    /// this solve runs until optimality or the caller's time or work limit, and not on the default budget.
    pub fn new(
        record: Option<&'r Option<SolveRecord>>,
        graph: &Adjacency,
        scaled: &Scaled<W>,
        is_open_ended: bool,
    ) -> Self {
        let weights = record.and_then(|_| wide_weights(&scaled.weights));
        let last = record.and_then(Option::as_ref).filter(|_| weights.is_some());
        let continues_last_solve = !is_open_ended && last.is_some_and(|last| last.has_spent_budget);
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

    /// The next record, or `None` if this solve is not recorded. The last record then stays, which is safe because every solve
    /// compares the record with its own problem.
    pub fn into_update(
        self,
        graph: &Adjacency,
        unit: Ratio,
        scheduled: SchedulerResult,
    ) -> Option<RecordUpdate<W>> {
        let weights = self.weights?;
        let SchedulerResult { solution, parts, has_spent_budget } = scheduled;
        let graph = graph.clone();
        let record = SolveRecord { graph, weights, step: unit, solution, parts, has_spent_budget };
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

/// The weights of a problem or of a part as `i128`, or `None` if their sums could overflow. Only big integers are that large.
fn wide_weights<W: Weight>(weights: &[W]) -> Option<List<i128>> {
    // A problem's `i128` weights sum to at most `WIDE_WEIGHT_BITS` bits. Its parts may need one more, since the near-clique
    // reduction may double the total.
    if W::total(weights).bit_length() > u64::from(WIDE_WEIGHT_BITS) + 1 {
        return None;
    }
    weights.iter().map(W::to_i128).collect()
}

/// Indexes the parts of `last`, with the factor that converts their weights to those of `scaled`.
fn index_records<'r, W>(last: &'r SolveRecord, scaled: &Scaled<W>) -> RecordIndex<'r> {
    let (old_unit, new_unit) = (Cost::from_ratio(last.step.clone()), scaled.cost_of(1));
    let factor = old_unit.to_f64() / new_unit.to_f64();
    // The factor only scales the dual values that a bound starts from. Any start is valid, so 1 serves if the float is unusable.
    let factor = if factor.is_normal() { factor } else { 1.0 };
    // A bound times an inexact factor would be no bound, so the index hands on bounds only if the units are exactly equal.
    let has_same_unit = last.step == scaled.step;
    RecordIndex::new(&last.parts, factor, has_same_unit)
}
