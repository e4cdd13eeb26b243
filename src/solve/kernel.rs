//! The reduced problem, and the way back from it to the caller's graph and costs.

use super::fixings::Problem;
use super::monitor::Monitor;
use crate::answer::Answer;
use crate::cost::{Cost, Ratio, Scaled, Weight};
use crate::graph::{Clusters, Weighted};
use crate::memory::List;
use crate::reduce::{Reduction, reduce};

/// The work of the first round, for each vertex and edge of the kernel. A round ends with a few passes
/// over the kernel, which must stay a small part of it.
const FIRST_SLICE_PER_ELEMENT: u64 = 20;

pub(super) struct Kernel<'a, W> {
    pub problem: Weighted<W>,
    original: &'a Problem<'a>,
    reduction: Reduction<W>,
    step: Ratio,
    is_exact: bool,
}

impl<'a, W: Weight> Kernel<'a, W> {
    pub fn new(original: &'a Problem, scaled: Scaled<W>, monitor: &mut Monitor) -> Self {
        let mut meter = monitor.halt.meter(monitor.work_left());
        let (problem, reduction) = reduce(&original.graph, scaled.weights, &mut meter);
        monitor.charge(meter.spent());
        Self { problem, original, reduction, step: scaled.step, is_exact: scaled.is_exact }
    }

    /// Runs rounds from the solution `best`, and leaves their result there. `play` gets the work that
    /// a lane may do, improves the kernel's solution, and returns a bound, or `None` to stop.
    pub fn run_rounds(
        &self,
        best: &mut Answer,
        monitor: &mut Monitor,
        longest_slice: u64,
        mut play: impl FnMut(u64, &mut [bool], &mut Monitor) -> Option<W>,
    ) {
        let mut deleted = self.restrict(best);
        let (mut bound, mut lifted_weight) = (W::zero(), None);
        let mut slice = FIRST_SLICE_PER_ELEMENT * self.problem.size() as u64;
        loop {
            let weight = self.problem.weight_of(&deleted);
            best.raise_bound(self.cost_of(&bound));
            // Exact weights tell the cost without a pass over the whole graph.
            if !self.is_exact && lifted_weight.replace(weight.clone()).as_ref() != Some(&weight) {
                self.lift(&deleted, best);
            }
            let cost = if self.is_exact {
                self.cost_of(&weight).min(best.cost.clone())
            } else {
                best.cost.clone()
            };
            if !monitor.report(&cost, &best.bound) || bound >= weight {
                break;
            }
            let Some(raised) = play(slice, &mut deleted, monitor) else { break };
            bound = raised;
            slice = longest_slice.min(slice + slice / 2).max(slice);
        }
        self.lift(&deleted, best);
    }

    pub fn restrict(&self, answer: &Answer) -> List<bool> {
        self.reduction.restrict(&answer.deleted)
    }

    fn cost_of(&self, weight: &W) -> Cost {
        Cost::from_ratio(&self.step * weight.plus(&self.reduction.offset).into())
    }

    fn lift(&self, deleted: &[bool], best: &mut Answer) {
        let lifted = self.reduction.lift(deleted);
        best.offer(
            &self.original.costs,
            Clusters::maximal(&self.original.graph, std::iter::empty(), &lifted),
        );
    }
}
