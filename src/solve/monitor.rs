//! The calling thread's watch over a solve: limits, the gap and the callback.

use std::time::{Duration, Instant};

use super::listener::Listener;
use super::options::{Options, Progress};
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, Vertex};
use crate::check::label_cliques;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::{Halt, Meter, StopReason, Stopped};
use crate::work::statistics::{Statistics, Technique};

/// Without news, the callback is called this often, so that it can stop the solve.
const HEARTBEAT: Duration = Duration::from_millis(100);

pub(super) struct Monitor<'a> {
    pub options: &'a Options,
    pub halt: &'a Halt,
    pub pool: ThreadPool,
    pub statistics: Statistics,
    /// The scale of the gains in `statistics` that are weights.
    pub cost_of_a_weight: f64,
    listener: Listener<'a>,
    started: Instant,
    /// The cost of the vertices fixed as deleted, which the algorithms do not see.
    fixed_cost: Cost,
    spent: u64,
    reported: Option<Progress>,
    /// The cost of the last solution that the callback for solutions has heard, and whether it asked to stop.
    announced: Option<Cost>,
    has_been_dismissed: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(
        options: &'a Options,
        listener: Listener<'a>,
        halt: &'a Halt,
        started: Instant,
        fixed_cost: Cost,
    ) -> Self {
        Self {
            options,
            halt,
            pool: ThreadPool::new(options.threads),
            statistics: Statistics::default(),
            cost_of_a_weight: 0.0,
            listener,
            started,
            fixed_cost,
            spent: 0,
            reported: None,
            announced: None,
            has_been_dismissed: false,
        }
    }

    pub fn work_left(&self) -> u64 {
        self.options.work_limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.spent))
    }

    pub fn charge(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn time<T>(&mut self, technique: Technique, step: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = step();
        self.statistics.of(technique).time += started.elapsed();
        result
    }

    /// Runs a step on this thread, with all of the work that is left. Its result is dropped if the solve
    /// must stop.
    pub fn run<T>(
        &mut self,
        technique: Technique,
        step: impl FnOnce(&mut Meter) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let mut meter = self.halt.meter(self.work_left());
        let result = self.time(technique, || step(&mut meter));
        self.charge(meter.spent());
        if self.must_stop() { Err(Stopped) } else { result }
    }

    fn must_stop(&self) -> bool {
        if self.work_left() == 0 {
            self.halt.stop(StopReason::WorkLimit);
        }
        self.halt.is_due()
    }

    /// Takes note of the best cost and bound, and tells whether the solve goes on.
    pub fn report(&mut self, cost: &Cost, bound: &Cost) -> bool {
        if let Some(reason) = self.goal_reached(cost, bound) {
            self.halt.stop(reason);
        }
        self.tell(cost, bound);
        !self.must_stop()
    }

    /// The last report. A goal that is met is the reason, unless there is an earlier one.
    pub fn finish(&mut self, cost: &Cost, bound: &Cost) {
        self.halt.stop(self.goal_reached(cost, bound).unwrap_or(StopReason::Finished));
        self.tell(cost, bound);
    }

    fn goal_reached(&self, cost: &Cost, bound: &Cost) -> Option<StopReason> {
        let Options { gap, absolute_gap, cutoff, target, .. } = *self.options;
        let in_full = |amount: &Cost| amount + &self.fixed_cost;
        if cost == bound {
            Some(StopReason::Optimal)
        } else if target.is_some_and(|target| in_full(cost).to_f64() <= target) {
            Some(StopReason::Target)
        } else if cutoff.is_some_and(|cutoff| in_full(bound).to_f64_down() >= cutoff) {
            Some(StopReason::Cutoff)
        } else if gap > 0.0 && in_full(cost).excess_over(&in_full(bound)) <= gap
            || absolute_gap > 0.0 && cost.saturating_minus(bound).to_f64() <= absolute_gap
        {
            Some(StopReason::Gap)
        } else {
            None
        }
    }

    /// The cutoff as the algorithms see it, if it is finite and not below zero.
    pub fn cutoff(&self) -> Option<Cost> {
        Some(Cost::from_f64(self.options.cutoff?).ok()?.saturating_minus(&self.fixed_cost))
    }

    pub fn has_solution_callback(&self) -> bool {
        self.options.solution_callback.is_some() || self.listener.solution.is_some()
    }

    /// Gives the solution of `best` to the callback, if that has heard of none as cheap.
    pub fn announce(&mut self, graph: &Adjacency, best: &Answer) {
        if !self.has_solution_callback()
            || self.has_been_dismissed
            || self.announced.as_ref().is_some_and(|cost| *cost <= best.cost)
        {
            return;
        }
        assert!(label_cliques(graph, &best.deleted).is_some(), "a solution leaves an induced path");
        let mut is_deleted = best.deleted.clone();
        self.options.delete.iter().for_each(|&vertex| is_deleted[vertex as usize] = true);
        let deleted: List<Vertex> =
            graph.vertices().filter(|&vertex| is_deleted[vertex as usize]).collect();
        self.announced = Some(best.cost.clone());
        let cost = &best.cost + &self.fixed_cost;
        if self.options.solution_callback.as_ref().is_some_and(|hear| hear.0(&deleted, &cost))
            | self.listener.solution.as_mut().is_some_and(|hear| hear(&deleted, &cost))
        {
            self.has_been_dismissed = true;
            self.halt.stop(StopReason::Callback);
        }
    }

    /// Calls the callback, if there is news or its time has come.
    pub fn tell(&mut self, cost: &Cost, bound: &Cost) {
        if self.options.callback.is_none() && self.listener.progress.is_none() {
            return;
        }
        let progress = Progress {
            cost: (cost + &self.fixed_cost).to_f64(),
            lower_bound: (bound + &self.fixed_cost).to_f64_down(),
            elapsed: self.started.elapsed(),
        };
        let is_stale = self.reported.is_none_or(|last| {
            (last.cost, last.lower_bound) != (progress.cost, progress.lower_bound)
                || progress.elapsed >= last.elapsed + HEARTBEAT
        });
        if is_stale && self.halt.reason() != Some(StopReason::Callback) {
            self.reported = Some(progress);
            if self.options.callback.as_ref().is_some_and(|hear| hear.0(&progress))
                | self.listener.progress.as_mut().is_some_and(|hear| hear(&progress))
            {
                self.halt.stop(StopReason::Callback);
            }
        }
    }
}
