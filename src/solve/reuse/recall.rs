//! Sets a new problem against the last: what is settled, what its parts inherit, and what is remembered
//! of it in turn.

use super::history::SolveRecord;
use super::settled::Settled;
use crate::base::cost::{Cost, Ratio, Scaled, WIDE_WEIGHT_BITS, Weight};
use crate::base::graph::{Adjacency, Weighted};
use crate::host::memory::List;
use crate::schedule::{Ancestry, Inheritance, PartRecord, Tag};
use crate::solve::pipeline::reduced::Reduced;
use crate::work::control::{Meter, Stopped};

pub(in crate::solve) struct Recall<'r, W> {
    pub settled: Settled<W>,
    /// Whether what was open in the last solve has had its work.
    pub may_rest: bool,
    last: Option<&'r SolveRecord>,
    /// The new weights, if this problem will be remembered.
    weights: Option<List<i128>>,
}

/// What the scheduler leaves to be remembered.
pub(in crate::solve) struct Scheduled {
    pub solution: List<bool>,
    pub parts: List<PartRecord>,
    pub is_mature: bool,
}

/// The next record, but for the parts of the settled components, which are still in the last.
pub(in crate::solve) struct Update<W> {
    record: SolveRecord,
    settled: Settled<W>,
}

impl<'r, W: Weight> Recall<'r, W> {
    /// `record` is `None` in a solve that remembers nothing.
    pub fn new(
        record: Option<&'r Option<SolveRecord>>,
        graph: &Adjacency,
        scaled: &Scaled<W>,
        is_open_ended: bool,
    ) -> Self {
        let weights = record.and_then(|_| wide_weights(&scaled.weights));
        let last = record.and_then(Option::as_ref).filter(|_| weights.is_some());
        let may_rest = !is_open_ended && last.is_some_and(|last| last.is_mature);
        let settled = match (last, &weights) {
            (Some(last), Some(weights)) if last.step == scaled.step => {
                Settled::new(last, graph, weights, may_rest)
            }
            _ => Settled::nothing(graph.order()),
        };
        Self { settled, may_rest, last, weights }
    }

    pub fn remembers(&self) -> bool {
        self.weights.is_some()
    }

    /// One for each part of `reduced`.
    pub fn inheritances(
        &self,
        reduced: &Reduced<W>,
        scaled: &Scaled<W>,
        meter: &mut Meter,
    ) -> Result<List<Inheritance<'r>>, Stopped> {
        let Some(last) = self.last else {
            return Ok(reduced.parts.iter().map(|_| Inheritance::none()).collect());
        };
        let ancestry = ancestry(last, scaled);
        let inherit = |(part, tags): (&Weighted<W>, List<Tag>)| {
            let Some(weights) = wide_weights(&part.weights) else { return Ok(Inheritance::none()) };
            meter.spend(20 * part.size())?;
            Ok(ancestry.inheritance(&part.graph, &tags, &weights))
        };
        reduced.parts.iter().zip(reduced.tags()).map(inherit).collect()
    }

    pub fn into_update(
        self,
        graph: &Adjacency,
        step: Ratio,
        scheduled: Scheduled,
    ) -> Option<Update<W>> {
        let (weights, Scheduled { solution, parts, is_mature }) = (self.weights?, scheduled);
        let record =
            SolveRecord { graph: graph.clone(), weights, step, solution, parts, is_mature };
        Some(Update { record, settled: self.settled })
    }
}

impl<W: Weight> Update<W> {
    pub fn apply(mut self, record: &mut Option<SolveRecord>) {
        let old_parts = record.take().into_iter().flat_map(|last| last.parts);
        self.record.parts.extend(old_parts.filter(|part| self.settled.holds(part)));
        *record = Some(self.record);
    }
}

/// `None` for weights whose sums could overflow. Those are not remembered.
fn wide_weights<W: Weight>(weights: &[W]) -> Option<List<i128>> {
    // Near-cliques may have doubled the total.
    if W::total(weights).bit_length() > u64::from(WIDE_WEIGHT_BITS) + 1 {
        return None;
    }
    weights.iter().map(W::to_i128).collect()
}

fn ancestry<'r, W>(last: &'r SolveRecord, scaled: &Scaled<W>) -> Ancestry<'r> {
    let scale = Cost::from_ratio(last.step.clone()).to_f64() / scaled.cost_of(1).to_f64();
    // Prices only steer, so any positive scale will do.
    Ancestry::new(
        &last.parts,
        if scale.is_normal() { scale } else { 1.0 },
        last.step == scaled.step,
    )
}
