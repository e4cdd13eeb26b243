//! Runs the scheduler, and translates between its parts and the caller's problem.

use super::fixings::Problem;
use super::kernel::Kernel;
use super::monitor::Monitor;
use super::settled::Settled;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, Weight};
use crate::base::graph::Clusters;
use crate::host::memory::List;
use crate::schedule::Scheduler;
use crate::work::statistics::Technique;

/// Announcing a solution passes over the graph. On a large one it waits for this much work for each vertex
/// and edge.
const WORK_BETWEEN_ANNOUNCEMENTS: u64 = 50;

pub(super) struct Rounds<'a, W> {
    pub problem: &'a Problem<'a>,
    pub scaled: &'a Scaled<W>,
    pub kernel: &'a Kernel<W>,
    pub settled: &'a Settled<W>,
}

impl<W: Weight> Rounds<'_, W> {
    /// Runs rounds until the monitor, the budget or a proof ends them.
    pub fn schedule(
        &self,
        scheduler: &mut Scheduler<W>,
        budget: u64,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) {
        let Self { problem, scaled, kernel, settled, .. } = self;
        let (cost_offset, bound_offset) =
            (kernel.offset.plus(&settled.cost), kernel.offset.plus(&settled.bound));
        let known_weight = best.cost.to_f64() / monitor.cost_of_a_weight;
        if known_weight.is_finite() {
            let start_weight = cost_offset.plus(&scheduler.cost()).approximate();
            monitor.statistics.of(Technique::Reductions).cost_gain =
                (known_weight - start_weight).max(0.0);
        }
        // A cutoff that does not fit the weights is above every solution.
        let cutoff =
            monitor.cutoff().and_then(|cutoff| W::try_from(cutoff.in_steps_up(&scaled.step)).ok());
        scheduler.cutoff = cutoff.map(|cutoff| cutoff.minus(&bound_offset));
        // Each cost is less than a step above its weight.
        let rounding = W::from(if scaled.is_exact { 0 } else { problem.graph.order() as i64 });
        let size = (problem.graph.order() + problem.graph.edge_count()) as u64;
        let mut next_announcement = 0;
        loop {
            let cost = scaled.cost_of(cost_offset.plus(&scheduler.cost()).plus(&rounding));
            best.raise_bound(scaled.cost_of(bound_offset.plus(&scheduler.bound())));
            if monitor.has_solution_callback()
                && cost < best.cost
                && scheduler.work() >= next_announcement
            {
                best.offer(&problem.costs, self.lift(scheduler));
                monitor.announce(problem, best);
                next_announcement = scheduler.work() + WORK_BETWEEN_ANNOUNCEMENTS * size;
            }
            let goes_on = monitor.report(&cost.min(best.cost.clone()), &best.bound);
            if !goes_on || scheduler.work() >= budget || scheduler.is_done() {
                return;
            }
            let most_work = monitor.work_left().min(budget - scheduler.work());
            let work = scheduler.run_round(
                most_work,
                &mut monitor.pool,
                monitor.halt,
                &mut monitor.statistics,
            );
            monitor.charge(work);
        }
    }

    /// A minimal solution of the whole problem.
    pub fn lift(&self, scheduler: &Scheduler<W>) -> List<bool> {
        let mut deleted = self.kernel.lift(scheduler.solutions());
        self.settled.deleted.iter().for_each(|&vertex| deleted[vertex as usize] = true);
        Clusters::maximal(&self.problem.graph, std::iter::empty(), &deleted)
    }
}
